//! Sentences that the reports and the explorer share.

use super::numbers::{p_value, percent};
use crate::base::text::{amount, counted, file_name, grouped, listing};
use crate::data::{Dataset, Reading, Status};
use crate::inference::ranks::next_contests::PRACTICAL_GAMES;
use crate::inference::{Estimate, Order, Test, TopK, Verdict};
use crate::model::{Fit, PointEstimates};
use crate::settings::{Audience, Level, Model, RankBy, Remedy, StandardErrors};

/// The data and the model, in short parts.
pub fn headline(estimates: &PointEstimates) -> Vec<String> {
    let mut parts = vec![
        file_name(&estimates.dataset().reading.file).to_owned(),
        counted(estimates.design().items(), "item"),
        amount(estimates.dataset().comparisons(), contest(estimates.dataset())),
        estimates.model().name().to_owned(),
    ];
    if errors(estimates) != StandardErrors::Model.name() {
        parts.push(errors(estimates).to_owned());
    }
    if estimates.spec().is_anytime {
        parts.push("anytime".to_owned());
    }
    parts.extend(setting(estimates).map(|setting| format!("for {setting}")));
    parts.extend(as_of(estimates.dataset()).map(|time| format!("as of {time}")));
    if let Some(grades) = estimates.design().grades() {
        parts.push(if grades.others.iter().any(|(grade, _)| *grade > 0) { "graded" } else { "ties" }.to_owned());
    }
    parts.extend(estimates.explained_share().map(|share| format!("covariates explain {}", percent(share))));
    parts
}

/// The same as a report's first line, with the filters, so that a part of the rows is not taken for all.
pub fn title(estimates: &PointEstimates) -> String {
    let (mut parts, filters) = (headline(estimates), &estimates.dataset().reading.filters);
    if !filters.is_empty() {
        parts.push(format!("where {}", filters.join(" and ")));
    }
    parts.join(" · ")
}

/// The one whose scores are shown.
pub fn setting(estimates: &PointEstimates) -> Option<&str> {
    let (_, pool, _) = estimates.design().settings()?;
    Some(&pool.settings()[estimates.score_fit().setting()?])
}

/// What is ranked, as in "ranking by score".
pub fn ranked(estimates: &PointEstimates, by: RankBy) -> String {
    let mut words = match (estimates.score_fit().field_level(), by) {
        (Some(_), RankBy::Score) => "result against the field".to_owned(),
        (Some(_), _) => format!("{} against the field", part(by)),
        (None, RankBy::Score) if estimates.design().settings().is_some() && setting(estimates).is_none() => {
            "usual score".to_owned()
        }
        (None, _) => part(by).to_owned(),
    };
    words.extend(setting(estimates).map(|setting| format!(" for {setting}")));
    words
}

/// What a score is, where matchups or the field make it other than who beats whom.
pub fn meaning(estimates: &PointEstimates) -> Option<String> {
    let matchups = estimates.design().matchup_names();
    if estimates.score_fit().field_level().is_some() {
        Some("A score is the log-odds of the result to expect against all the others.".to_owned())
    } else if matchups.is_empty() {
        None
    } else {
        Some(format!("A score is strength on even terms, apart from {}.", listing(matchups, 2)))
    }
}

/// An edge as a cell of a heat map.
pub fn heat(edge: Estimate) -> &'static str {
    match edge.value {
        _ if edge.lower <= 0.0 && edge.upper >= 0.0 => "·",
        0.7.. => "++",
        0.0.. => "+",
        -0.7.. => "-",
        _ => "--",
    }
}

pub const HEAT_KEY: &str = "Each row's level against each column's: ++ is an edge of over 2 to 1, + a smaller one, - \
                            and -- the same against it, and · one whose interval holds 0.";

pub fn as_of(dataset: &Dataset) -> Option<String> {
    dataset.clock.as_ref().map(|clock| clock.kind.text(clock.now))
}

pub fn drift(fit: &Fit, level: Level) -> Option<String> {
    let timeline = fit.score_fit().timeline()?;
    let interval = fit.drift_interval(level).map(|[lower, upper]| format!(" ({lower:.3} to {upper:.3})"));
    let [experience, ageing] = timeline.trends().map(|trend| super::numbers::signed(trend, 2));
    let (drift, interval, unit) = (timeline.drift(), interval.unwrap_or_default(), timeline.clock.kind.unit().1);
    Some(format!(
        "Scores drift by {drift:.3}{interval} log-odds in a {unit}. They change by {experience} as the contests \
         played double, and by {ageing} for each {unit} since the first."
    ))
}

/// The kind of standard errors that was asked for.
pub fn errors(estimates: &PointEstimates) -> &'static str {
    match estimates.errors() {
        StandardErrors::Robust if estimates.design().is_clustered() => "clustered",
        errors => errors.name(),
    }
}

pub fn contest(dataset: &Dataset) -> &'static str {
    if dataset.contests().orders().is_some() { "order" } else { "comparison" }
}

/// What the chance of a win is called, since a tie that is half a win makes it none.
pub fn chance(estimates: &PointEstimates) -> &'static str {
    let dataset = estimates.dataset();
    if dataset.contests().orders().is_some() {
        "Chance to be ahead"
    } else if estimates.design().grades().is_none() && dataset.overall().ties > 0.0 {
        "Expected points"
    } else {
        "Chance to win"
    }
}

pub fn record_heading(dataset: &Dataset) -> &'static str {
    if dataset.contests().orders().is_some() {
        "1st–not"
    } else if dataset.overall().ties > 0.0 {
        "W–L–T"
    } else {
        "W–L"
    }
}

/// Where over a fifth of the scores' variance is error. `care` has a notice of its own for that.
pub fn low_reliability(fit: &Fit) -> Option<String> {
    if fit.model() == Model::Care || fit.dataset().clock.is_some() {
        return None;
    }
    let reliability = Some(fit.separation()).filter(|reliability| *reliability < 0.795)?;
    Some(format!("Reliability is only {reliability:.2}: another round could give quite another order."))
}

/// How likely ranks differ from the paper's.
pub const LIKELY_AND_STRICT: &str = "Likely ranks say where an item probably stands. Strict ranks are wider, because \
                                     they must hold against every rival at once.";

/// What to call the items that no ranked one has beaten.
pub fn above(estimates: &PointEstimates, order: &Order) -> &'static str {
    if order.have_lost_above(estimates.dataset()) { "above the ranked" } else { "unbeaten" }
}

/// The items that have no score, in one line.
pub fn unscored(estimates: &PointEstimates, order: &Order) -> Option<String> {
    let (dataset, design) = (estimates.dataset(), estimates.design());
    let mut parts = Vec::new();
    if !order.above.is_empty() {
        let names = listing(order.above.iter().take(3).map(|item| dataset.label(*item)), 3);
        let more = if order.above.len() > 3 { ", …" } else { "" };
        parts.push(format!("{} {} ({names}{more})", grouped(order.above.len() as f64), above(estimates, order)));
    }
    for (status, words) in
        [(Status::Below, "winless"), (Status::Unlinked, "unlinked"), (Status::Unseen, "with no games")]
    {
        let count = design.with_status(status).count();
        if count > 0 && design.model() == Model::Care {
            parts.push(format!("{} {words}", grouped(count as f64)));
        }
    }
    if parts.is_empty() { None } else { Some(format!("No score: {}", parts.join(", "))) }
}

/// What scores are measured from, unless it is their mean.
pub fn zero_point(estimates: &PointEstimates) -> Option<String> {
    let anchor = estimates.design().item(estimates.zero_point().anchor?);
    Some(format!("against {}", estimates.dataset().label(anchor)))
}

pub fn part(by: RankBy) -> &'static str {
    match by {
        RankBy::Score => "score",
        RankBy::Intrinsic => "intrinsic score",
        RankBy::Explained => "explained score",
    }
}

pub fn heading(by: RankBy) -> &'static str {
    match by {
        RankBy::Score => "Score",
        RankBy::Intrinsic => "Intrinsic",
        RankBy::Explained => "Explained",
    }
}

pub fn adequacy(test: Test, level: Level) -> String {
    let answer = if test.p <= level.alpha() { "no" } else { "they may" };
    format!(
        "Do the covariates explain everything? {answer} (χ² {:.1} on {} df, p {})",
        test.statistic,
        test.df,
        p_value(test.p)
    )
}

pub fn verdict(name: &str, test: &TopK, k: usize, level: Level) -> String {
    let (level, standing) = (level.percent(), test.standing);
    match test.verdict {
        Verdict::In => format!(
            "{name} is in the top {k}: with {level} confidence its rank is no worse than {} (p {}).",
            standing.worst_rank,
            p_value(test.p_in)
        ),
        Verdict::Out => format!(
            "{name} is not in the top {k}: with {level} confidence its rank is no better than {} (p {}).",
            standing.best_rank,
            p_value(test.p_out)
        ),
        Verdict::Undecided => format!(
            "At {level} the data cannot say whether {name} is in the top {k}: its rank could be as good as {} or as \
             bad as {}.",
            standing.best_rank, standing.worst_rank
        ),
    }
}

/// The flags that fix how the file is read.
pub fn layout_flags(reading: &Reading) -> String {
    Remedy::from(reading.columns.clone()).flags()
}

/// What a person needs in order to check the reading.
pub fn reading(reading: &Reading, audience: Audience) -> Vec<String> {
    let mut lines = reading.detected.clone();
    let first =
        if reading.first_contest.is_empty() { String::new() } else { format!("first, {}; ", reading.first_contest) };
    let spelling = if audience == Audience::Python { "keywords" } else { "flags" };
    lines.insert(1, format!("{first}as {spelling}: {}", Remedy::from(reading.columns.clone()).arguments(audience)));
    lines
}

/// To two digits, which is more than the estimate knows.
pub fn rough_games(games: f64) -> Option<String> {
    let step = 10_f64.powf((games.log10().floor() - 1.0).max(0.0));
    if games > PRACTICAL_GAMES { None } else { Some(amount((games / step).ceil() * step, "more game")) }
}

pub fn more_games(games: f64, whose: &str) -> String {
    match rough_games(games) {
        Some(games) => format!("If the gap is as estimated, about {games} {whose} would decide."),
        None => "If the gap is as estimated, no practical number of games would decide.".to_owned(),
    }
}
