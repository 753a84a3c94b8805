//! Where intervals and verdicts should not be taken at their word.

use super::{Explanation, Finding, note, serious, warning};
use crate::base::text::{counted, listing};
use crate::settings::{Model, Remedy, StandardErrors, Step, Ties, flags};

#[derive(Debug)]
pub enum Caution {
    EstimatedErrors { draws: usize, typical: f64, worst: f64, model: Model, is_corrected: bool },
    TextbookClusters { clusters: usize },
    FewClusters { clusters: usize },
    CrossedClusters,
    CollapsedErrors { names: Vec<String> },
    NoVariation,
    ManyTies { share: f64 },
    UnderratedSpread,
    Overstated { share: f64, terms: Vec<String> },
    ThinItem { name: String },
    TextbookVerdicts,
    UncountedIncomplete { items: usize },
    SoftResults,
    NoRankIntervals,
    FewRankDraws { draws: usize },
}

fn corrected() -> Remedy {
    flags::SE.to(StandardErrors::Robust)
}

impl Finding for Caution {
    fn explain(&self) -> Explanation {
        match self {
            Self::EstimatedErrors { draws, typical, worst, model, is_corrected } => {
                let nearly = if *is_corrected { "nearly " } else { "" };
                let given =
                    if *model == Model::Shrunk { " given tau, which rests on an estimated determinant" } else { "" };
                let (draws, typical, worst) = (counted(*draws, "draw"), 100.0 * typical, 100.0 * worst);
                let text = format!(
                    "items' standard errors are estimates from {draws}: typically within {typical:.2}%, and \
                     {worst:.2}% for the worst item (one Monte Carlo standard error); coefficients' errors are \
                     {nearly}exact{given}"
                );
                note("estimated-errors", text)
            }
            Self::TextbookClusters { clusters } => {
                let text =
                    format!("with only {} the textbook's intervals are too narrow", counted(*clusters, "cluster"));
                warning("few-clusters", text).advise("to correct them,", corrected())
            }
            Self::FewClusters { clusters } => {
                let text =
                    format!("there are only {}, so the intervals are wide and rough", counted(*clusters, "cluster"));
                warning("few-clusters", text).advise("for a column that has more,", &flags::CLUSTER)
            }
            Self::CrossedClusters => note(
                "crossed-clusters",
                "at this size the variances by the two cluster columns are added, so intervals are up to 41% too wide",
            ),
            Self::CollapsedErrors { names } => {
                let (count, names) = (counted(names.len(), "item"), listing(names, 3));
                let text = format!(
                    "the textbook's intervals of {count} ({names}) are far too narrow, as they rest on one or two \
                     games or clusters"
                );
                serious("collapsed-errors", text).advise("to correct them,", corrected())
            }
            Self::NoVariation => note(
                "no-variation",
                "the results show no variation, so robust errors and the bootstrap would claim certainty; the model's \
                 variance is used for both",
            ),
            Self::ManyTies { share } => {
                let text =
                    format!("{:.0}% of the comparisons are ties, so the model's intervals are too wide", 100.0 * share);
                warning("many-ties", text)
                    .advise("to give ties their own chance,", flags::TIES.to(Ties::Model))
                    .automatic()
            }
            Self::SoftResults => {
                warning("soft-results", "shares of a win vary less than wins do, so the model's intervals are too wide")
                    .advise("to measure how much,", flags::SE.to(StandardErrors::Robust))
                    .automatic()
            }
            Self::UnderratedSpread => warning(
                "uncertain-spread",
                "with many ties the prior underrates the items' spread, so its robust intervals are a little narrow",
            )
            .advise("to give ties their own chance,", flags::TIES.to(Ties::Model))
            .automatic(),
            Self::Overstated { share, terms } => {
                let (percent, terms) = ((100.0 * share).max(1.0), listing(terms, 3));
                let text = format!(
                    "with this many games an item, the model care overstates coefficients by about {percent:.0}%; \
                     the intervals of {terms} are corrected for that, and so lie nearer 0 than the estimates"
                );
                note("overstated-coefficients", text)
            }
            Self::ThinItem { name } => {
                note("few-games", format!("the games of {name} are few or one-sided, so its figures are rough"))
            }
            Self::TextbookVerdicts => warning(
                "rough-verdicts",
                "with the textbook's errors, these verdicts are wrong more often than the level says",
            )
            .advise("to correct them,", corrected()),
            Self::UncountedIncomplete { items } => {
                let items = counted(*items, "fitted item");
                warning("uncounted-items", format!("the ranks do not count {items} lacking a covariate"))
                    .advise("to count all,", flags::MODEL.to(Model::Guided))
            }
            Self::NoRankIntervals => {
                note("no-rank-intervals", "there are too many items or draws for the strict test of all")
                    .advise("for chosen items,", Step::TestedItem)
            }
            Self::FewRankDraws { draws } => {
                note("few-draws", format!("at this size, likely ranks and chances rest on {}", counted(*draws, "draw")))
            }
        }
    }

    fn concerns(&self, item: &str) -> bool {
        match self {
            Self::CollapsedErrors { names } => names.iter().any(|name| name == item),
            Self::EstimatedErrors { .. } | Self::Overstated { .. } => false,
            _ => true,
        }
    }
}
