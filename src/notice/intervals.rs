//! Where intervals and verdicts should not be taken at their word.

use super::{Change, Explanation, Finding, Setting, note, serious, warning};
use crate::choice::{Model, StandardErrors};
use crate::text::{counted, listing};

#[derive(Debug)]
pub enum Caution {
    EstimatedErrors { draws: usize, typical: f64, worst: f64, model: Model },
    FewClusters { clusters: usize, enough: usize },
    CollapsedErrors { names: Vec<String> },
    NoVariation,
    ManyTies { share: f64 },
    UncertainSpread { items: usize, model: Model },
    UnderratedSpread,
    Overstated { share: f64, terms: Vec<String> },
    ThinItems { names: Vec<String>, model: Model },
    FewClustersForRanks { clusters: usize, enough: usize },
    RobustTogether,
    UncountedAbove { names: Vec<String> },
    UncountedIncomplete { items: usize },
    NoRankIntervals,
}

impl Finding for Caution {
    fn explain(&self) -> Explanation {
        let shrunk = Change::Model(Model::Shrunk);
        match self {
            Self::EstimatedErrors { draws, typical, worst, model } => {
                let given =
                    if *model == Model::Shrunk { " given tau, which rests on an estimated determinant" } else { "" };
                let (draws, typical, worst) = (counted(*draws, "draw"), 100.0 * typical, 100.0 * worst);
                let text = format!(
                    "items' standard errors are estimates from {draws}: typically within {typical:.2}%, and \
                     {worst:.2}% for the worst item (one Monte Carlo standard error); coefficients' errors are \
                     exact{given}"
                );
                note("estimated-errors", text)
            }
            Self::FewClusters { clusters, enough } => {
                let clusters = counted(*clusters, "cluster");
                let text =
                    format!("there are only {clusters}; under about {enough}, clustered intervals are too narrow");
                warning("few-clusters", text)
            }
            Self::CollapsedErrors { names } => {
                let (count, names) = (counted(names.len(), "item"), listing(names, 3));
                let text = format!(
                    "the robust intervals of {count} ({names}) are far too narrow, as their games lie in one or two \
                     clusters or are nearly all ties"
                );
                serious("collapsed-errors", text)
            }
            Self::NoVariation => note(
                "no-variation",
                "the results show no variation, so robust errors and the bootstrap would claim certainty; the model's \
                 variance is used for both",
            ),
            Self::ManyTies { share } => {
                let text =
                    format!("{:.0}% of the comparisons are ties, so the model's intervals are too wide", 100.0 * share);
                warning("many-ties", text).advise("to allow for ties,", Change::Errors(StandardErrors::Robust))
            }
            Self::UncertainSpread { items, model } => {
                let whose = if *model == Model::Shrunk { "shrunk's intervals" } else { "intervals for new items" };
                let items = counted(*items, "item");
                let text = format!("with only {items} their spread is uncertain, so {whose} may be a little narrow");
                warning("uncertain-spread", text)
            }
            Self::UnderratedSpread => warning(
                "uncertain-spread",
                "with many ties shrunk underrates the items' spread, so its robust intervals are a little narrow",
            ),
            Self::Overstated { share, terms } => {
                let (percent, terms) = ((100.0 * share).max(1.0), listing(terms, 3));
                let text = format!(
                    "care overstates coefficients by about {percent:.0}% with this many games an item, which the \
                     intervals of {terms} do not allow for"
                );
                warning("overstated-coefficients", text).advise("to avoid most of it,", shrunk)
            }
            Self::ThinItems { names, model } => {
                let (count, names) = (counted(names.len(), "item"), listing(names, 3));
                let text = format!("too few or too one-sided games for {count} ({names})");
                match model {
                    Model::Shrunk => note("few-games", text + ": their scores lean on the prior"),
                    Model::Care => warning("few-games", text + ": their scores and intervals are rough")
                        .advise("for steadier ones,", shrunk),
                }
            }
            Self::FewClustersForRanks { clusters, enough } => {
                let clusters = counted(*clusters, "cluster");
                let text = format!(
                    "with {clusters}, top-K verdicts are wrong more often than the level says; about {enough} are \
                     needed"
                );
                warning("rough-verdicts", text)
            }
            Self::RobustTogether => warning(
                "rough-verdicts",
                "with robust errors, simultaneous verdicts are wrong a little more often than the level says",
            ),
            Self::UncountedAbove { names } => {
                let (count, names) = (counted(names.len(), "item"), listing(names, 4));
                let text = format!("the ranks do not count {count} marked above, which may well be better: {names}");
                warning("uncounted-items", text)
            }
            Self::UncountedIncomplete { items } => {
                let items = counted(*items, "fitted item");
                warning("uncounted-items", format!("the ranks do not count {items} lacking a covariate"))
            }
            Self::NoRankIntervals => {
                note("no-rank-intervals", "there are too many items or draws for rank intervals for all")
                    .advise("for chosen items,", Setting::TestedItem)
            }
        }
    }
}
