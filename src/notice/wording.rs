//! The one place that words remedies: as flags, as keys, or as methods.

use super::{Advice, Change, Remedy, Setting};
use crate::choice::{Columns, OrderColumns, Outcome, Repeats, SideColumns};
use crate::data::term::Transform;
use crate::text::{join_list, shell_word};
use std::fmt;

/// Who reads a message, which decides how a remedy is put.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    CommandLine,
    Explorer,
    /// The explorer, where a key applies the remedy.
    Offer,
    Library,
}

const READING: &str = "press i";
const DECIMAL: &str = "type :decimal";

/// One change in each interface.
struct Words {
    flags: String,
    method: String,
    /// None where the explorer has to be opened again with the flags.
    keys: Option<String>,
}

fn words(flags: impl Into<String>, method: impl Into<String>) -> Words {
    Words { flags: flags.into(), method: method.into(), keys: None }
}

impl Words {
    fn keys(self, keys: impl Into<String>) -> Self {
        Self { keys: Some(keys.into()), ..self }
    }
}

/// A flag with its value, as a shell takes it.
fn flag(name: &str, value: &str) -> String {
    // Apart, a value that starts with a dash would be taken for a flag.
    let joint = if value.starts_with('-') { '=' } else { ' ' };
    format!("--{name}{joint}{}", shell_word(value))
}

impl Setting {
    fn words(self) -> Words {
        match self {
            Self::Contest => words("--contest COLUMN", "Input::contest").keys("toggle it in pane 1"),
            Self::Covariates => words("--covariates LIST", "Spec::covariates").keys("toggle one in pane 1"),
            Self::DateOrder => words("--date-order dmy, mdy or ymd", "Input::date_order").keys("type :date-order"),
            Self::Decimal => words("--decimal point or --decimal comma", "Input::decimal").keys(DECIMAL),
            Self::Delimiter => words("--delimiter CHAR", "Input::delimiter").keys("type :delimiter"),
            Self::Draws => words("a lower --bootstrap", "Bootstrap::draws").keys("type :bootstrap and lower it"),
            Self::Encoding => words("--encoding NAME", "Input::encoding").keys("type :encoding"),
            Self::Filter => words("--where RULE", "Input::filter").keys("press f"),
            Self::Groups => words("--by COLUMN", "Groups::new").keys("press b"),
            Self::HeaderLine => words("--header-line N", "Input::header_line").keys("type :header-line"),
            Self::Id => words("--id COLUMN", "Input::id").keys("type :id"),
            Self::Items => words("--items FILE", "Input::items_file").keys("type :items"),
            Self::ItemsHeaderLine => {
                words("--items-header-line N", "Input::items_header_line").keys("type :items-header-line")
            }
            Self::ItemsSheet => words("--items-sheet NAME", "Input::items_sheet").keys("type :items-sheet"),
            Self::Layout => words(
                "--winner and --loser, or --a and --b with --outcome, --score-a/--score-b or --wins-a/--wins-b",
                "Input::sides and Input::outcome",
            )
            .keys(READING),
            Self::Outcome => words("--outcome COLUMN", "Input::outcome").keys(READING),
            Self::OutcomeValues => words("--outcome-values A,B,TIE", "Input::outcome_values").keys(READING),
            Self::Predict => words("it to `carerank predict`", "Fit::predict").keys("press w"),
            Self::Reload => words("it again", "Input::load again").keys("press R"),
            Self::Sheet => words("--sheet NAME", "Input::sheet").keys("type :sheet"),
            Self::TestedItem => words("--item ID to top-k", "Bootstrap::item").keys("press enter on one"),
            Self::Time => words("--time COLUMN", "Input::time").keys("type :time"),
            Self::TieCounts => words("--tie-counts COLUMN", "Input::outcome"),
        }
    }
}

impl Change {
    fn words(&self) -> Words {
        match self {
            Self::Cluster(column) => {
                words(flag("cluster", column), format!("Input::cluster({column:?})")).keys("press o and set Cluster by")
            }
            Self::Decimal(mark) => {
                words(flag("decimal", mark.name()), format!("Input::decimal(Decimal::{mark:?})")).keys(DECIMAL)
            }
            Self::Draws(draws) => words(format!("--bootstrap {draws}"), format!("Bootstrap::draws({draws})"))
                .keys(format!("type :bootstrap and give {draws}")),
            Self::Errors(errors) => {
                let method = format!("Spec::standard_errors(StandardErrors::{errors:?})");
                words(flag("se", errors.name()), method).keys("press o and set Standard errors")
            }
            Self::ExactIds => words("--exact-ids", "Input::exact_ids()").keys("type :exact-ids"),
            Self::Layout(columns) => layout(columns),
            Self::Filters(rules) => {
                let flags: Vec<String> = rules.iter().map(|rule| flag("where", rule)).collect();
                words(flags.join(" "), format!("Input::filter with each of {rules:?}"))
                    .keys("press d, and enter on this")
            }
            Self::MinGames(games) => words(format!("--min-games {games}"), format!("Spec::min_games({games})"))
                .keys("press o and set Least games"),
            Self::Reweight(column) => words(flag("reweight", column), format!("Input::reweight({column:?})"))
                .keys("press o and set Reweight by"),
            Self::Model(model) => {
                words(flag("model", model.name()), format!("Spec::model(Model::{model:?})")).keys("press m")
            }
            Self::Neutral(column) => words(flag("neutral", column), format!("Input::advantage(Some({column:?}))"))
                .keys("toggle advantage off and on"),
            Self::NoHeader => words("--header-line 0", "Input::header_line(0)").keys("type :header-line and give 0"),
            Self::Reverse => words("--reverse", "Input::reverse()").keys(READING),
            Self::Ties(ties) => {
                words(flag("ties", ties.name()), format!("Input::ties(Ties::{ties:?})")).keys("press o and set Ties")
            }
            Self::Time(column) => {
                words(flag("time", column), format!("Input::time({column:?})")).keys("toggle time in pane 1")
            }
            Self::SkipBadRows => words("--skip-bad-rows", "Input::skip_bad_rows()").keys("type :skip-bad-rows"),
            Self::Term { column, transform } => {
                let term = transform.name(column);
                let keys = if *transform == Transform::Log1p {
                    "press L for log1p"
                } else {
                    "press space to take it as it is"
                };
                words(format!("{term} instead"), format!("it with {term:?} instead")).keys(keys)
            }
            Self::Weight(column) => {
                words(flag("weight", column), format!("Input::weight({column:?})")).keys("press o and set Weight by")
            }
            Self::Open(setting) => setting.words(),
        }
    }
}

impl Columns {
    /// Each flag's name and value, in the order in which they are printed.
    pub(crate) fn flags(&self) -> Vec<(&'static str, Option<String>)> {
        let mut valued: Vec<(&str, &String)> = Vec::new();
        let mut lists: Vec<(&str, &[String])> = Vec::new();
        match &self.sides {
            Some(SideColumns::Teams(sides)) => {
                let names = if self.outcome == Some(Outcome::SideAWins) { ["winner", "loser"] } else { ["a", "b"] };
                valued.extend(
                    names.into_iter().zip(sides).flat_map(|(name, side)| side.iter().map(move |column| (name, column))),
                );
            }
            Some(SideColumns::Orders(orders)) => match orders {
                OrderColumns::Entrants { event, entrant, place } => {
                    valued.extend([("event", event), ("entrant", entrant), ("place", place)])
                }
                OrderColumns::Ranks(columns) => lists.push(("ranks", columns)),
                OrderColumns::Places(columns) => lists.push(("places", columns)),
                OrderColumns::OneCell(column) => valued.push(("order", column)),
                OrderColumns::Choice { options, best, worst } => {
                    lists.push(("options", options));
                    valued.extend([("best", best)].into_iter().chain(worst.iter().map(|worst| ("worst", worst))));
                }
            },
            Some(SideColumns::Two([a, b])) if self.outcome == Some(Outcome::SideAWins) => {
                valued.extend([("winner", a), ("loser", b)]);
            }
            Some(SideColumns::Two([a, b])) => valued.extend([("a", a), ("b", b)]),
            Some(SideColumns::OneCell(column)) => valued.push(("sides", column)),
            Some(SideColumns::Own(column)) => valued.push(("side", column)),
            Some(SideColumns::Matrix) | None => {}
        }
        match &self.outcome {
            Some(Outcome::SideAWins) | None => {}
            Some(Outcome::Column(column)) => valued.push(("outcome", column)),
            Some(Outcome::Twice(one, other)) => valued.extend([("outcome", one), ("outcome", other)]),
            Some(Outcome::Scores(a, b)) => valued.extend([("score-a", a), ("score-b", b)]),
            Some(Outcome::OwnScore(column)) => valued.push(("score", column)),
            Some(Outcome::Difference(column)) => valued.push(("difference", column)),
            Some(Outcome::Counts(a, b, ties)) => {
                valued.extend([("wins-a", a), ("wins-b", b)]);
                valued.extend(ties.iter().map(|column| ("tie-counts", column)));
            }
        }
        valued.extend(self.game.iter().map(|column| ("game", column)));
        valued.extend(self.separator.iter().map(|separator| ("separator", separator)));
        lists.extend([("outcome-values", &self.outcome_values[..]), ("grades", &self.grades)]);
        let mut flags: Vec<_> = valued.into_iter().map(|(name, value)| (name, Some(value.clone()))).collect();
        if self.sides == Some(SideColumns::Matrix) {
            flags.push(("matrix", None));
        }
        flags.extend(
            lists.into_iter().filter(|(_, list)| !list.is_empty()).map(|(name, list)| (name, Some(join_list(list)))),
        );
        match self.repeats {
            Some(Repeats::Mirrored) => flags.push(("mirrored", None)),
            Some(Repeats::BothOrders) => flags.push(("both-orders", None)),
            Some(Repeats::SameGame) | None => {}
        }
        if self.is_reversed {
            flags.push(("reverse", None));
        }
        flags
    }
}

fn layout(columns: &Columns) -> Words {
    let word = |(name, value): (&str, Option<String>)| match value {
        Some(value) => flag(name, &value),
        None => format!("--{name}"),
    };
    let flags: Vec<String> = columns.flags().into_iter().map(word).collect();
    let mut methods = Vec::new();
    methods.extend(columns.sides.iter().map(|sides| match sides {
        SideColumns::Two([a, b]) => format!("sides({a:?}, {b:?})"),
        SideColumns::OneCell(column) => format!("sides_in({column:?})"),
        SideColumns::Own(column) => format!("side({column:?})"),
        SideColumns::Matrix => "matrix()".to_owned(),
        SideColumns::Teams([a, b]) => format!("teams(&{a:?}, &{b:?})"),
        SideColumns::Orders(orders) => format!("orders(OrderColumns::{orders:?})"),
    }));
    methods.extend(columns.outcome.iter().map(|outcome| format!("outcome(Outcome::{outcome:?})")));
    methods.extend(columns.game.iter().map(|column| format!("game({column:?})")));
    methods.extend(columns.repeats.iter().map(|repeats| format!("repeats(Repeats::{repeats:?})")));
    if let [a, b, ties @ ..] = &columns.outcome_values[..] {
        methods.push(format!("outcome_values({a:?}, {b:?}, &{ties:?})"));
    }
    methods.extend(columns.separator.iter().map(|separator| format!("separator({separator:?})")));
    if !columns.grades.is_empty() {
        methods.push(format!("grades(&{:?})", columns.grades));
    }
    if columns.is_reversed {
        methods.push("reverse()".to_owned());
    }
    words(flags.join(" "), format!("Input::{}", methods.join("."))).keys(READING)
}

impl Remedy {
    pub(crate) fn flags(&self) -> String {
        self.changes.iter().map(|change| change.words().flags).collect::<Vec<_>>().join(" ")
    }

    /// What to do, as a command.
    fn instruction(&self, audience: Audience) -> String {
        let keys: Option<Vec<String>> = self.changes.iter().map(|change| change.words().keys).collect();
        match (audience, keys) {
            (Audience::CommandLine, _) => format!("pass {}", self.flags()),
            (Audience::Explorer, Some(keys)) => keys.join(", then "),
            (Audience::Explorer, None) => format!("open it with {}", self.flags()),
            (Audience::Offer, _) => format!("enter applies {}", self.flags()),
            (Audience::Library, _) => format!("call {self}"),
        }
    }
}

impl fmt::Display for Remedy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let methods: Vec<String> = self.changes.iter().map(|change| change.words().method).collect();
        f.write_str(&methods.join(" and "))
    }
}

/// The text, then each piece of advice.
pub fn advised(text: &str, advice: &[Advice], audience: Audience) -> String {
    let mut sentence = text.to_owned();
    for Advice { lead, remedy } in advice {
        let instruction = format!("{lead} {}", remedy.instruction(audience));
        sentence = format!("{sentence}; {}", instruction.trim_start());
    }
    sentence
}
