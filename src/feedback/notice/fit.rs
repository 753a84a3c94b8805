//! What the fit left out, or had to stand in for.

use super::{Explanation, Finding, note, serious, warning};
use crate::base::text::{counted, grouped, listing, quoted};
use crate::settings::{Model, flags};

/// Why a term has no estimate.
#[derive(Clone, Debug, PartialEq)]
pub enum Unestimable {
    Constant,
    ConstantWhereComplete,
    Duplicates(Vec<String>),
    AlwaysZero,
    AlikeInEvents,
    AlwaysWins,
    AlwaysLoses,
    AbsorbedByScores,
    Separates,
}

impl std::fmt::Display for Unestimable {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Constant => "it is constant, or missing, over the fitted items",
            Self::ConstantWhereComplete => "it is constant over the items that have every covariate",
            Self::Duplicates(others) => return write!(f, "it duplicates {}", listing(others, 4)),
            Self::AlikeInEvents => "it is the same for all entrants of each event",
            Self::AlwaysZero => "it is 0 in every fitted comparison",
            Self::AlwaysWins => {
                "the side that it favours always wins (as in any winner/loser file), so its effect has no finite \
                 estimate"
            }
            Self::AlwaysLoses => "the side that it favours always loses, so its effect has no finite estimate",
            Self::AbsorbedByScores => {
                "the items' own scores account for it wholly; if it describes the items, use it as an item covariate"
            }
            Self::Separates => {
                "with the items' scores it predicts some results perfectly, so its effect has no finite estimate"
            }
        })
    }
}

/// A term that cannot be estimated, and why.
#[derive(Clone, Debug)]
pub struct SetAside {
    pub name: String,
    pub cause: Unestimable,
}

impl Finding for SetAside {
    fn explain(&self) -> Explanation {
        warning("term-set-aside", format!("{} is set aside: {}; leave it out", quoted(&self.name), self.cause))
    }
}

/// Why `care` could not serve.
#[derive(Clone, Copy, Debug)]
pub enum Unrankable {
    Items { rankable: usize, compared: usize },
    Grades,
}

#[derive(Debug)]
pub enum FitNote {
    FellBack { model: Model, cause: Unrankable },
    SeparateGroups { sizes: Vec<usize>, model: Model, touches_ranks: bool },
    MissingValues { terms: Vec<String>, items: usize, model: Model },
    TwinLevels { term: String, levels: [String; 2] },
    SmallLevels { term: String, levels: usize, items: usize },
    FoldsSimplified { fits: usize },
    NotTried { term: String, cause: String },
    Unusable { columns: Vec<String> },
    MatchupGaps { term: String, items: usize },
    Inseparable { groups: Vec<Vec<String>> },
    NothingToPredictFrom,
    PredictionNotes { names: Vec<String> },
}

impl Finding for FitNote {
    fn concerns(&self, item: &str) -> bool {
        if let Self::Inseparable { groups } = self {
            return groups.iter().flatten().any(|name| name == item);
        }
        !matches!(
            self,
            Self::MissingValues { model: Model::Care, .. } | Self::SeparateGroups { model: Model::Care, .. }
        )
    }
    fn explain(&self) -> Explanation {
        match self {
            Self::FellBack { model, cause: Unrankable::Items { rankable, compared } } => {
                let rankable =
                    if *rankable < 2 { "none".to_owned() } else { format!("only {}", grouped(*rankable as f64)) };
                let (model, compared) = (model.name(), counted(*compared, "item"));
                let text = format!(
                    "using the model {model}: care could rank {rankable} of the {compared}, as wins do not lead both \
                     ways between them"
                );
                note("fell-back-to-shrunk", text)
            }
            Self::SeparateGroups { sizes, model, touches_ranks } => {
                let order = match model {
                    Model::Care => "only one of them is ranked",
                    _ => "no result says which group is the stronger",
                };
                let (count, sizes) = (grouped(sizes.len() as f64), listing(sizes.iter().map(usize::to_string), 6));
                let text = format!("{count} groups never met (of {sizes} items); {order}");
                match touches_ranks {
                    true => serious("separate-groups", text).advise("to rank one at a time,", &flags::WHERE),
                    false => note("separate-groups", text),
                }
            }
            Self::MissingValues { terms, items, model } => {
                let effect = match model {
                    Model::Care => "each keeps its score, has no intrinsic score, and does not inform the coefficients",
                    _ => "the column's mean stands in",
                };
                let (terms, items) = (listing(terms, 4), counted(*items, "fitted item"));
                let text = format!("a value of {terms} is missing for {items}: {effect}; fill them in if you can");
                warning("missing-covariates", text)
            }
            Self::TwinLevels { term, levels } => {
                let (term, [one, other]) = (quoted(term), levels.each_ref().map(|level| quoted(level)));
                let text = format!("{one} and {other} are two levels of {term}; if they are one, spell them alike");
                warning("twin-levels", text)
            }
            Self::SmallLevels { term, levels, items } => {
                let text = format!(
                    "{} has {levels} levels for {items} items, so an intrinsic score is only the gap to the few others \
                     of its level",
                    quoted(term)
                );
                note("small-levels", text)
            }
            Self::FoldsSimplified { fits } => {
                let fits = counted(*fits, "fit");
                let text =
                    format!("in {fits} a fold had too little left for its covariates, so they were left out there");
                note("folds-simplified", text)
            }
            Self::Unusable { columns } => {
                let columns = listing(columns, 6);
                note("columns-not-usable", format!("'.' leaves out {columns}, for too many levels or a stray cell"))
            }
            Self::MatchupGaps { term, items } => {
                let items = counted(*items, "compared item");
                let text = format!("{term} lacks a value for {items}, whose contests are on even terms; fill them in");
                warning("missing-matchup-values", text)
            }
            Self::NotTried { term, cause } => note("covariate-not-tried", format!("{term} was not tried: {cause}")),
            Self::FellBack { model, cause: Unrankable::Grades } => {
                let cause = "in care the ties or grades have no finite estimate, as wins and losses never cross";
                note("fell-back-to-shrunk", format!("using the model {}: {cause}", model.name()))
            }
            Self::Inseparable { groups } => {
                let (count, names) =
                    (counted(groups.len(), "group"), listing(groups.iter().map(|group| group.join(" & ")), 3));
                note(
                    "inseparable-members",
                    format!("in {count} the members only ever play together, and are inseparable ({names})"),
                )
            }
            Self::NothingToPredictFrom => {
                warning("no-covariates", "no covariate is in use, so every new item gets the average score")
                    .advise("to name some,", &flags::COVARIATES)
            }
            Self::PredictionNotes { names } => {
                let count = counted(names.len(), "prediction");
                note("prediction-notes", format!("see the note on {count}: {}", listing(names, 4)))
            }
        }
    }
}
