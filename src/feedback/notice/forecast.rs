//! Findings about contests that are still to be played.

use super::{Explanation, Finding, note, warning};
use crate::base::text::{counted, listing, quoted};
use crate::feedback::Skip;
use crate::settings::{Ties, flags};

#[derive(Debug)]
pub enum ForecastNote {
    Newcomers {
        names: Vec<String>,
        have_covariates: bool,
        /// They are most of the entrants, and a filter may have taken their results.
        seem_filtered: bool,
    },
    NewValues {
        column: String,
        values: Vec<String>,
    },
    LackingColumn {
        column: String,
    },
    MissingValues {
        term: String,
        count: usize,
    },
    OtherSides {
        columns: [String; 2],
    },
    Skipped {
        reason: Skip,
        count: usize,
        first: String,
    },
    HalfTies,
    ModelledTies,
    EvenTerms,
    /// Nothing says that side a is at home.
    NoHosts,
    AddedAdvantage,
    Season {
        rule: String,
    },
    SeveralSeasons,
    /// With the comparisons that it would still take to join all the items.
    FirstPairs {
        lacking: usize,
    },
}

impl Finding for ForecastNote {
    fn explain(&self) -> Explanation {
        match self {
            Self::Newcomers { names, have_covariates, seem_filtered } => {
                let (count, names) = (counted(names.len(), "entrant"), listing(names, 6));
                let guess = if *have_covariates { "what its covariates predict" } else { "a usual newcomer's score" };
                let text = format!("no result tells of {count} ({names}); each has {guess}, with a wide error");
                if *seem_filtered {
                    return warning(
                        "newcomers",
                        text + "; a filter applies to results too, so let it keep the earlier rows",
                    );
                }
                note("newcomers", text)
            }
            Self::NewValues { column, values } => {
                let (column, values) = (quoted(column), listing(values.iter().map(|value| quoted(value)), 4));
                warning("new-values", format!("no result has {values} in {column}, so there it favours nobody"))
            }
            Self::LackingColumn { column } => warning(
                "fixture-values",
                format!("the fixtures have no column {}, which the fit uses, so it counts as blank", quoted(column)),
            ),
            Self::MissingValues { term, count } => warning(
                "fixture-values",
                format!("{} is missing in {}, where it favours nobody", quoted(term), counted(*count, "fixture")),
            ),
            Self::OtherSides { columns: [a, b] } => {
                note("fixture-sides", format!("in the fixtures, side a is {} and side b is {}", quoted(a), quoted(b)))
            }
            Self::Skipped { reason, count, first } => {
                let count = counted(*count, "fixture");
                warning("skipped-fixtures", format!("skipped {count} {} (the first at {first})", reason.name()))
            }
            Self::FirstPairs { lacking: 0 } => {
                note("first-pairs", "there are no results yet, so these pairs are drawn to join all the items evenly")
            }
            Self::FirstPairs { lacking } => {
                let more = counted(*lacking, "more comparison");
                note(
                    "first-pairs",
                    format!("there are no results yet; it takes {more} than these to join all the items"),
                )
            }
            Self::HalfTies => note("half-ties", "a tie counts as half a win, so the chances are of the points")
                .advise("to give a tie its own chance,", flags::TIES.to(Ties::Model)),
            Self::ModelledTies => note("added-for-forecasts", "a tie has a chance of its own in these forecasts"),
            Self::EvenTerms => warning("even-terms", "the home side has no advantage in these forecasts")
                .advise("to give it one,", flags::ADVANTAGE.on()),
            Self::NoHosts => note("even-terms", "neither side has an advantage in these forecasts")
                .advise("if side a plays at home,", flags::ADVANTAGE.on()),
            Self::AddedAdvantage => note("added-for-forecasts", "the home side has its advantage in these forecasts"),
            Self::Season { rule } => note("season", format!("the points so far are those of {}", quoted(rule)))
                .advise("for other rows,", &flags::SEASON),
            Self::SeveralSeasons => {
                warning("several-seasons", "the points so far count every row, and those seem to be of several seasons")
                    .advise("to count one,", &flags::SEASON)
            }
        }
    }
}
