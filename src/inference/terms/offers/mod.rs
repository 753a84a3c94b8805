//! Terms that are not in a fit and would help it, each judged on data that did not choose it.

pub mod of_contests;
pub mod of_items;

use crate::data::Dataset;
use crate::data::formula;
use crate::inference::CoefficientKind;
use crate::settings::{Input, Spec};

/// A term that helps.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Offer {
    /// As it is written, such as `higher(Speed)` or `curve(age)`.
    pub term: String,
    /// Whether it is an item covariate, or a contest covariate such as a matchup.
    pub kind: CoefficientKind,
    /// The held-out loss without it. For a contest term that is the log loss of comparisons, and for an item term
    /// the share of the scores' variance that is missed when each item is predicted from the others.
    pub before: f64,
    /// The same with it.
    pub after: f64,
    /// The item terms that come with it, as a product's factors do.
    pub(crate) margins: Vec<String>,
}

/// The terms that help, the best first, and all that were tried.
#[derive(Clone, Debug, Default)]
pub struct Offers {
    pub found: Vec<Offer>,
    pub tried: Vec<String>,
}

impl Offers {
    fn add(&mut self, offer: Offer) {
        let gain = |offer: &Offer| offer.before - offer.after;
        self.found.insert(self.found.partition_point(|better| gain(better) >= gain(&offer)), offer);
    }
}

impl Offer {
    pub(crate) fn apply(&self, input: &mut Input, spec: &mut Spec, dataset: &Dataset) {
        if self.kind == CoefficientKind::Contest {
            return input.contest.push(self.term.clone());
        }
        let all = [&spec.covariates[..], &self.margins, std::slice::from_ref(&self.term)].concat();
        let Ok(products) = formula::expand(dataset, &all) else { return };
        // A curve takes the place of its line.
        let is_held =
            |own: &&formula::Product| products.iter().any(|other| other != *own && other.straightened() == **own);
        spec.covariates = products.iter().filter(|own| !is_held(own)).map(|own| own.name(dataset)).collect();
    }
}

/// A p-value that allows for having been picked among so many terms that were tried, by Bonferroni's rule.
pub fn adjusted_p(p: f64, tried: usize) -> f64 {
    (p * tried.max(1) as f64).min(1.0)
}
