//! Every setting, declared once. A printed command has them in this order, and they take effect in it.

use super::Group::{Columns, Command, Covariates, Fit, Forecast, Form, Orders, Rows, Time};
use super::Takes::{Each, List, Nothing, One};
use super::setting::Role;
use super::{ELO_ORIGIN, ELO_UNIT, Scale, Setting, Settings, Takes};
use crate::base::limits;

macro_rules! settings {
    ($($name:ident = $setting:expr;)+) => {
        $(pub static $name: Setting = $setting;)+
        pub static ALL: &[&Setting] = &[$(&$name),+];
    };
}

const COLUMN: Takes = One("COLUMN");
const WHOLE_LAYOUT: &[Role] = &[Role::Sides, Role::Result];

settings! {
    WINNER = Columns.flag("winner", Each("COLUMN"), "The column that names each row's winner; for teams, once for \
        each member").needs(&[&LOSER]).says(WHOLE_LAYOUT);
    LOSER = Columns.flag("loser", Each("COLUMN"), "The column that names its loser").needs(&[&WINNER]);
    A = Columns.flag("a", Each("COLUMN"), "The column that names side a (home, left, first); kind+level is an id made \
        of two; for teams, once for each member").needs(&[&B]).says(&[Role::Sides]);
    B = Columns.flag("b", Each("COLUMN"), "The column that names side b").needs(&[&A]);
    SIDES = Columns.flag("sides", COLUMN, "The column that names both sides, as in 'A vs B'").says(&[Role::Sides]);
    SIDE = Columns.flag("side", COLUMN, "The column that names a row's own side, where each side has a row")
        .needs(&[&GAME]).says(&[Role::Sides]);
    MATRIX = Columns.flag("matrix", Nothing, "The table is a square matrix of its rows' wins over its columns")
        .says(WHOLE_LAYOUT);

    EVENT = Orders.flag("event", COLUMN, "The column that the rows of one event share; season+race is two")
        .needs(&[&ENTRANT, &PLACE]).says(WHOLE_LAYOUT);
    ENTRANT = Orders.flag("entrant", COLUMN, "The column that names each row's entrant");
    PLACE = Orders.flag("place", COLUMN, "Its place or time; with --reverse, its points").needs(&[&EVENT]);
    EVENTS = Orders.flag("events", List("LIST"), "The columns that are each an event or a voter, and hold the places \
        of the rows' entrants; --game parts the rows into fleets").needs(&[&ENTRANT]).says(WHOLE_LAYOUT);
    RANKS = Orders.flag("ranks", List("LIST"), "The columns that are named for the items, and hold their ranks")
        .says(WHOLE_LAYOUT);
    PLACES = Orders.flag("places", List("LIST"), "The columns that stand for the places, from the first, and hold \
        names").says(WHOLE_LAYOUT);
    SLOTS = Orders.flag("slots", List("LIST"), "The columns that name a row's entrants, in no order")
        .needs(&[&SLOT_RANKS]).says(WHOLE_LAYOUT);
    SLOT_RANKS = Orders.flag("slot-ranks", List("LIST"), "The columns of their ranks; with --reverse, their points")
        .needs(&[&SLOTS]);
    ORDER = Orders.flag("order", COLUMN, "The column that holds whole orders, such as 'A > B = C'").says(WHOLE_LAYOUT);
    OPTIONS = Orders.flag("options", List("LIST"), "The columns that name the options of a choice")
        .needs(&[&BEST]).says(WHOLE_LAYOUT);
    BEST = Orders.flag("best", COLUMN, "The column that names the best of them").needs(&[&OPTIONS]);
    WORST = Orders.flag("worst", COLUMN, "The column that names the worst").needs(&[&OPTIONS]);

    OUTCOME = Columns.flag("outcome", Each("COLUMN"), "The column that names the winner, its side, or a tie; twice for \
        a pair judged in both orders").says(&[Role::Result]).method("Input::outcome");
    SCORE_A = Columns.flag("score-a", COLUMN, "Side a's score; the higher score wins")
        .needs(&[&SCORE_B]).says(&[Role::Result]);
    SCORE_B = Columns.flag("score-b", COLUMN, "Side b's score").needs(&[&SCORE_A]);
    SCORE = Columns.flag("score", COLUMN, "A side's own score, where each side has a row")
        .needs(&[&SIDE]).says(&[Role::Result]);
    DIFFERENCE = Columns.flag("difference", COLUMN, "Side a's score less side b's").says(&[Role::Result]);
    WINS_A = Columns.flag("wins-a", COLUMN, "The count of side a's wins").needs(&[&WINS_B]).says(&[Role::Result]);
    WINS_B = Columns.flag("wins-b", COLUMN, "The count of side b's wins").needs(&[&WINS_A]);
    TIE_COUNTS = Columns.flag("tie-counts", Each("COLUMN"), "The count of ties (repeatable)")
        .needs(&[&WINS_A]).method("Input::outcome");
    GAME = Columns.flag("game", COLUMN, "The column that the rows of one game share, which then counts once")
        .sets("Input::game", |all| &mut all.input.columns.game);
    MEMBER = Columns.flag("member", COLUMN, "The column that names each row's member, where a team has a row for each")
        .sets("Input::member", |all| &mut all.input.columns.member).keys("");
    SEPARATOR = Columns.flag("separator", One("TEXT"), "What stands between the members of a team in one cell, such \
        as /").sets("Input::separator", |all| &mut all.input.columns.separator).keys("");
    OUTCOME_VALUES = Columns.flag("outcome-values", List("A,B,TIE"), "The outcome's values for a win of a, a win of b, \
        and a tie").sets("Input::outcome_values", |all| &mut all.input.columns.outcome_values)
        .checked(|all| check_values(&all.input.columns.outcome_values)).says(&[Role::Values]);
    GRADES = Columns.flag("grades", List("LIST"), "The outcome's values from a's clearest win to b's, such as \
        'A>>B,A>B,A=B,B>A,B>>A'").sets("Input::grades(&[{}])", |all| &mut all.input.columns.grades)
        .checked(|all| check_values(&all.input.columns.grades)).says(&[Role::Values]);
    MIRRORED = Columns.flag("mirrored", Nothing, "Each game has a row from each side's view; --game may name its date")
        .says(&[Role::Repeats]);
    BOTH_ORDERS = Columns.flag("both-orders", Nothing, "Each pair has a row for each order, and a split is a tie; \
        --game names the question").says(&[Role::Repeats]);
    REVERSE = Columns.flag("reverse", Nothing, "Turn every result round: the lower score wins, or the side that is not \
        named").sets("Input::reverse", |all| &mut all.input.columns.is_reversed);

    DELIMITER = Form.flag("delimiter", One("CHAR"), "The character between cells, tab or space")
        .sets("Input::delimiter", |all| &mut all.input.dialect.delimiter);
    ENCODING = Form.flag("encoding", One("NAME"), "The text encoding, such as windows-1250")
        .sets("Input::encoding", |all| &mut all.input.dialect.encoding);
    DECIMAL = Form.flag("decimal", One("MARK"), "The decimal mark")
        .sets("Input::decimal", |all| &mut all.input.dialect.decimal);
    DATE_ORDER = Form.flag("date-order", One("ORDER"), "The order of day and month in dates such as 01/02/2024")
        .sets("Input::date_order", |all| &mut all.input.date_order);
    HEADER_LINE = Form.flag("header-line", One("N"), "The header's line; 0 if there is none, and the columns are then \
        column1, column2, …").sets("Input::header_line", |all| &mut all.input.dialect.header_line);
    SHEET = Form.flag("sheet", One("NAME"), "The workbook's sheet, by name or number")
        .sets("Input::sheet", |all| &mut all.input.dialect.sheet);
    ITEMS_HEADER_LINE = Form.flag("items-header-line", One("N"), "The header's line in the items file")
        .sets("Input::items_header_line", |all| &mut all.input.items_header_line).needs(&[&ITEMS]);
    ITEMS_SHEET = Form.flag("items-sheet", One("NAME"), "The sheet of the items' workbook")
        .sets("Input::items_sheet", |all| &mut all.input.items_sheet).needs(&[&ITEMS]);

    ITEMS = Covariates.flag("items", One("FILE"), "A file of covariates, with a row for each item")
        .sets("Input::items_file", |all| &mut all.input.items).common();
    ID = Covariates.flag("id", COLUMN, "The items file's column of ids").sets("Input::id", |all| &mut all.input.id);
    LABEL = Covariates.flag("label", COLUMN, "The items file's column of names to show")
        .sets("Input::label", |all| &mut all.input.label);
    COVARIATES = Covariates.flag("covariates", List("LIST"), "Item covariates, such as 'log(Attack),Type 1'; also \
        log1p(x), factor(x), curve(x), the products a:b and a*b, and . for every column")
        .sets("Spec::covariates", |all| &mut all.spec.covariates)
        .keys("toggle one in pane 1").common();
    CONTEST = Covariates.flag("contest", List("LIST"), "Contest covariates in favour of side a: columns, or the stems \
        of paired columns (len for len_a and len_b); or the matchups higher(x) and versus(x)")
        .sets("Input::contest", |all| &mut all.input.contest)
        .keys("toggle it in pane 1");
    ADVANTAGE = Covariates.flag("advantage", Nothing, "Estimate side a's advantage, such as playing at home")
        .sets("Input::advantage(None)", |all| &mut all.input.advantage).keys("toggle advantage in pane 1").common();
    NEUTRAL = Covariates.flag("neutral", COLUMN, "The column that is true where there is no advantage")
        .sets("Input::advantage(Some({}))", |all| &mut all.input.neutral).needs(&[&ADVANTAGE]);
    PER = Covariates.flag("per", One("COLUMN[=VALUE]"), "Give each item a score in each of this column's settings, \
        such as a surface; with a value, rank for that one").computed(per, set_per).method("Input::per")
        .rows(&[("Scores for each", "of a column's settings, such as a surface")]);
    FIELD = Covariates.flag("field", Nothing, "Rank by the expected result against all the others, with the matchups")
        .sets("Spec::against_field", |all| &mut all.spec.is_against_field).keys("press r");
    TRIED = Covariates.flag("tried", One("N"), "How many terms were tried in choosing these; adds p-values that allow \
        for it").sets("adjusted_p", |all| &mut all.tried);

    MODEL = Fit.flag("model", One("MODEL"), "[default: care; but for teams, with --time, and where care could rank \
        under half of the items, shrunk, or guided if the schedule calls for it]")
        .sets("Spec::model", |all| &mut all.spec.model)
        .rows(&[("Model", "guided and shrunk score every item")]).keys("press m");
    SE = Fit.flag("se", One("KIND"), "Standard errors: robust suits data with many ties; sandwich is its textbook \
        form, to match other programs").sets("Spec::standard_errors", |all| &mut all.spec.errors)
        .rows(&[("Standard errors", "robust suits data with many ties")]);
    CLUSTER = Fit.flag("cluster", Each("COLUMN"), "Make standard errors robust to dependence within this column's \
        values, such as a voter (once or twice)").sets("Input::cluster", |all| &mut all.input.clusters).common()
        .rows(&[
            ("Cluster by", "rows that hang together, like one voter's"),
            ("And cluster by", "a second such column, like the prompt"),
        ]);

    WHERE = Rows.flag("where", Each("RULE"), "Keep the rows that pass, such as 'date>=2010-01-01' (repeatable; = != < \
        <= > >=, or 'is' and 'is not' for text as written)").sets("Input::filter", |all| &mut all.input.filters)
        .keys("press f").common();
    WEIGHT = Rows.flag("weight", COLUMN, "The column that says how many times a row counts")
        .sets("Input::weight", |all| &mut all.input.weight).rows(&[("Weight by", "how many times each row counts")]);
    REWEIGHT = Rows.flag("reweight", COLUMN, "The column of weights that are not repeats, such as those that balance \
        the pairs").sets("Input::reweight", |all| &mut all.input.reweight)
        .rows(&[("Reweight by", "weights that are not repeats")]);
    TIES = Rows.flag("ties", One("TIES"), "Count a tie as half a win each, give it a chance of its own in the model, \
        or leave it out").sets("Input::ties", |all| &mut all.input.ties)
        .rows(&[("Ties", "half a win each, a chance of their own, or left out")]);
    MARGINS = Rows.flag("margins", List("LIST"), "Move a win up a grade at each of these margins of score, such as \
        2,3; ties are then modelled").sets("Input::margins", |all| &mut all.input.margins)
        .rows(&[("Margins", "the leads at which a win counts for more")])
        .steps(&["", "2", "2,3", "2,3,4", "4,8,15", "10,20"]);
    WHOLE_TEAMS = Rows.flag("whole-teams", Nothing, "Rank each line-up as one item, and not its members")
        .sets("Input::whole_teams", |all| &mut all.input.whole_teams)
        .rows(&[("Teams", "rank the members, or each line-up whole")]).steps(&["members", "whole"]);
    SHARE = Rows.flag("share", COLUMN, "The column that says how much each member of a team played, such as minutes")
        .sets("Input::share", |all| &mut all.input.share);
    UNLISTED = Rows.flag("unlisted", One("PLACE"), "Whether the items that an order leaves out, or gives a blank or 0 \
        for a rank, came last or took no part").sets("Input::unlisted", |all| &mut all.input.unlisted);
    ALIAS = Rows.flag("alias", Each("OLD=NEW"), "Take two names as one item, such as a club that was renamed \
        (repeatable)").sets("Input::alias", |all| &mut all.input.aliases);
    SKIP_BAD_ROWS = Rows.flag("skip-bad-rows", Nothing, "Count and pass over the rows that are not understood")
        .sets("Input::skip_bad_rows", |all| &mut all.input.skip_bad_rows);
    EXACT_IDS = Rows.flag("exact-ids", Nothing, "Keep ids apart that differ only in case, or as 7.0 does from 7")
        .sets("Input::exact_ids", |all| &mut all.input.exact_ids);

    TIME = Time.flag("time", COLUMN, "Let scores move with this column of dates, seasons or round numbers")
        .sets("Input::time", |all| &mut all.input.time).common();
    AS_OF = Time.flag("as-of", One("DATE"), "Rank as of this time, and use nothing later [default: the last]")
        .sets("Input::as_of", |all| &mut all.input.as_of).needs(&[&TIME]);
    DRIFT = Time.flag("drift", One("LOG-ODDS"), "The standard deviation of a score's change in a year, season or round \
        [default: estimated]").sets("Spec::drift", |all| &mut all.spec.drift).needs(&[&TIME]);

    AUTO = Fit.flag("auto", Nothing, "Choose the settings that suit the data, and say which and why")
        .sets("Tuned::new", |all| &mut all.is_auto).keys("press !").common().unprinted();
    MIN_GAMES = Fit.flag("min-games", One("N"), "List items with fewer games apart, as provisional; they still inform \
        the fit").sets("Spec::min_games", |all| &mut all.spec.min_games)
        .rows(&[("Least games", "items with fewer are listed apart")])
        .steps(&["0", "2", "3", "5", "10", "20", "50", "100"]);
    SCALE = Fit.flag("scale", One("SCALE"), "Show scores in log-odds, or as 1000 + 400/ln 10 × score")
        .sets("", |all| &mut all.scale).rows(&[("Scale", "log-odds, or Elo points around 1000")]).common();
    ANCHOR = Fit.flag("anchor", One("ITEM[=VALUE]"), "Fix this item's score, on the scale in use, and measure the \
        others from it [default value: 0, or 1000 in Elo]").computed(anchor, set_anchor).method("Spec::anchor");
    DENSE_LIMIT = Fit.flag("dense-limit", One("N"), "Above this many items, estimate their standard errors and form no \
        n×n matrix").sets("Spec::dense_limit", |all| &mut all.spec.dense_limit).checked(check_dense_limit);
    LEVEL = Fit.flag("level", One("LEVEL"), "The confidence level")
        .sets("Level::new", |all| &mut all.bootstrap.level)
        .rows(&[("Level", "of every interval and verdict")]).steps(&["0.68", "0.8", "0.9", "0.95", "0.99", "0.999"]);
    BOOTSTRAP = Fit.flag("bootstrap", One("N"), "The bootstrap's draws; 0 skips likely ranks and rank intervals")
        .sets("Bootstrap::draws", |all| &mut all.bootstrap.draws);
    SEED = Fit.flag("seed", One("N"), "The same seed gives the same output")
        .sets("Bootstrap::seed", |all| &mut all.bootstrap.seed);
    RANK_BY = Fit.flag("rank-by", One("PART"), "The part of the score that is ranked")
        .sets("Bootstrap::rank_by", |all| &mut all.bootstrap.by).keys("press r");
    SIMULTANEOUS = Fit.flag("simultaneous", Nothing, "Make rank intervals and verdicts hold for all tested items \
        together").sets("Bootstrap::simultaneous", |all| &mut all.bootstrap.simultaneous)
        .rows(&[("Rank tests", "for each item alone, or for all together")]).steps(&["each alone", "together"]);
    ANYTIME = Fit.flag("anytime", Nothing, "Make intervals and verdicts hold however often you look as results arrive")
        .sets("Spec::anytime", |all| &mut all.spec.is_anytime);
    FOLLOW = Fit.flag("follow", Nothing, "Answer again whenever the files change; turns on --anytime")
        .sets("", |all| &mut all.input.is_growing).unprinted();

    K = Command.flag("k", One("K"), "How many places the top has").sets("", |all| &mut all.k).unprinted();
    SOFT_THRESHOLD = Command.flag("soft-threshold", Nothing, "Inherit only what passes the paper's soft threshold")
        .sets("Predictions::threshold", |all| &mut all.threshold).unprinted()
        .rows(&[("What-if keeps", "the intrinsic score, or what passes a threshold")]).steps(&["all", "soft part"]);
    FIXTURES = Forecast.flag("fixtures", One("FILE"), "Forecast this file's rows, whose columns are named as those of \
        the results [default: the rows with no result]").sets("Fixtures::file", |all| &mut all.fixtures.origin);
    AMONG = Forecast.flag("among", List("LIST"), "Forecast one event between these entrants; a line-up is like Ash+Elm")
        .sets("Fixtures::among", |all| &mut all.fixtures.among);
    STANDINGS = Forecast.flag("standings", Nothing, "Play out the rest of the season, for the chances of the title, \
        the top K and last place").sets("Fixtures::standings", |all| &mut all.fixtures.has_standings);
    POINTS = Forecast.flag("points", List("LIST"), "The points for a win, a tie and a loss, or for each place from the \
        first [default: 3,1,0, or one for each entrant beaten]")
        .sets("Fixtures::points", |all| &mut all.fixtures.points);
    SEASON = Forecast.flag("season", Each("RULE"), "Count the points of these rows only, such as 'date>=2024-08-01'; \
        the fit still uses the others").sets("Fixtures::season", |all| &mut all.fixtures.season);
    RUNS = Forecast.flag("runs", One("N"), "How often the fixtures are played, for events and standings \
        [default: 2,048 to about 100,000, by their number]").sets("Fixtures::runs", |all| &mut all.fixtures.runs);
    JUDGE = Rows.flag("judge", COLUMN, "The column that names each row's judge [default: one named like judge, voter \
        or worker]").sets("Audit::judge", |all| &mut all.judge).unprinted()
        .rows(&[("Judges by", "the column whose values the page d checks")]);
    WITHOUT_FLAGGED = Rows.flag("without-flagged", Nothing, "Leave out the judges that check flags, and say what moves")
        .sets("", |all| &mut all.leaves_out_flagged).keys("press d").unprinted();
    BY = Rows.flag("by", COLUMN, "Rank each group of this column side by side, and test whether they differ (fit and \
        the explorer)").sets("Groups::new", |all| &mut all.groups).keys("press b").common().unprinted()
        .rows(&[("Group by", "rank each of a column's values apart")]);
}

fn check_values(values: &[String]) -> Result<(), String> {
    let is_distinct = (1..values.len()).all(|index| !values[..index].contains(&values[index]));
    if values.len() < 2 || !is_distinct {
        return Err("give side a's value, side b's value and any values of a tie, such as 0,1,2".to_owned());
    }
    Ok(())
}

fn check_dense_limit(all: &Settings) -> Result<(), String> {
    if all.spec.dense_limit > limits::MOST_DENSE_ITEMS {
        return Err(format!("the most is {}", limits::MOST_DENSE_ITEMS));
    }
    Ok(())
}

/// The origin and the unit of the scale in use.
fn axis(all: &Settings) -> (f64, f64) {
    if all.scale == Scale::Elo { (ELO_ORIGIN, ELO_UNIT) } else { (0.0, 1.0) }
}

fn anchor(all: &Settings) -> Vec<String> {
    let (origin, unit) = axis(all);
    let shown = |score: f64| ((origin + unit * score) * 1e9).round() / 1e9;
    all.spec.anchor.iter().map(|(item, score)| format!("{item}={}", shown(*score))).collect()
}

fn set_anchor(all: &mut Settings, text: &str) {
    let (origin, unit) = axis(all);
    all.spec.anchor = match text.rsplit_once('=').map(|(item, value)| (item, value.trim().parse::<f64>())) {
        Some((item, Ok(value))) => Some((item.to_owned(), (value - origin) / unit)),
        _ if text.is_empty() => None,
        _ => Some((text.to_owned(), 0.0)),
    };
}

fn per(all: &Settings) -> Vec<String> {
    let value = all.spec.setting.as_ref().map(|setting| format!("={setting}")).unwrap_or_default();
    all.input.per.iter().map(|column| format!("{column}{value}")).collect()
}

fn set_per(all: &mut Settings, text: &str) {
    let (column, setting) = text.split_once('=').unwrap_or((text, ""));
    let given = |text: &str| Some(text.trim().to_owned()).filter(|text| !text.is_empty());
    (all.input.per, all.spec.setting) = (given(column), given(setting));
}
