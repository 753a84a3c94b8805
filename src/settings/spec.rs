//! Which model to fit, with which item covariates.

use super::{Model, StandardErrors};
use crate::base::limits;

/// What to fit. The default is plain Bradley-Terry: [`Model::Care`] with no covariates, or
/// [`Model::Shrunk`] where that could rank under half of the items, or [`Model::Guided`] where the schedule would
/// then make that wrong.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Spec {
    pub(crate) model: Option<Model>,
    /// Whether, with no model given, `care` is passed over.
    pub(crate) needs_prior: bool,
    pub(crate) covariates: Vec<String>,
    pub(crate) errors: StandardErrors,
    pub(crate) dense_limit: usize,
    pub(crate) min_games: u32,
    pub(crate) drift: Option<f64>,
    pub(crate) anchor: Option<(String, f64)>,
    pub(crate) setting: Option<String>,
    pub(crate) is_against_field: bool,
    pub(crate) is_anytime: bool,
    /// By name: those that are not estimated again.
    pub(crate) pool_spreads: Vec<(String, f64)>,
}

impl Default for Spec {
    fn default() -> Self {
        Self {
            model: None,
            needs_prior: false,
            covariates: Vec::new(),
            errors: StandardErrors::Model,
            dense_limit: limits::DENSE_ITEMS,
            min_games: 0,
            drift: None,
            anchor: None,
            setting: None,
            is_against_field: false,
            is_anytime: false,
            pool_spreads: Vec::new(),
        }
    }
}

impl Spec {
    /// For a refit to part of the data, which may lack the anchor.
    pub(crate) fn unanchored(&self) -> Self {
        Self { anchor: None, ..self.clone() }
    }

    /// For a refit that is asked only for differences of the model's own scores, of every item.
    pub(crate) fn for_differences(&self) -> Self {
        Self { setting: None, is_against_field: false, ..self.unanchored().min_games(0) }
    }

    /// For a fit that must score every item.
    pub(crate) fn with_prior(self) -> Self {
        Self { model: self.model.filter(|model| model.has_prior()), needs_prior: true, ..self }
    }

    /// Fits this model, with no fallback.
    pub fn model(self, model: Model) -> Self {
        Self { model: Some(model), ..self }
    }

    /// Adds item covariates: `Speed`, `log(Attack)`, `log1p(x)`, `factor(x)` or `curve(x)`; the product `a:b`, or
    /// `a*b` for that with both alone; or `.` for every usable column.
    pub fn covariates<S: Into<String>>(mut self, terms: impl IntoIterator<Item = S>) -> Self {
        self.covariates.extend(terms.into_iter().map(Into::into));
        self
    }

    /// Where standard errors come from.
    pub fn standard_errors(self, errors: StandardErrors) -> Self {
        Self { errors, ..self }
    }

    /// Items with fewer games still inform the fit, but are [`Status::Provisional`](crate::Status):
    /// they have no rank, and count neither as rivals nor in the scores' zero point.
    pub fn min_games(self, games: u32) -> Self {
        Self { min_games: games, ..self }
    }

    /// Fixes the drift, which is otherwise estimated: the standard deviation of a score's change in a year, or
    /// in one season or round. It needs [`Input::time`](crate::Input::time).
    pub fn drift(self, drift: f64) -> Self {
        Self { drift: Some(drift), ..self }
    }

    /// Fixes one item's score, in log-odds. The others' scores and intervals are then relative to it.
    pub fn anchor(self, item: &str, score: f64) -> Self {
        Self { anchor: Some((item.to_owned(), score)), ..self }
    }

    /// Gives the scores in this one of the settings that [`Input::per`](crate::Input::per) names.
    pub fn setting(self, setting: &str) -> Self {
        Self { setting: Some(setting.to_owned()), ..self }
    }

    /// Makes each score the log-odds of the item's expected result against all other ranked items, with its matchups.
    pub fn against_field(self) -> Self {
        Self { is_against_field: true, ..self }
    }

    /// Makes intervals, their p-values and the verdicts hold however often one looks as results arrive. They are
    /// then about half as wide again. Joint tests and checks stay those of one look.
    pub fn anytime(self) -> Self {
        Self { is_anytime: true, ..self }
    }

    /// Above this many fitted items no n×n matrix is formed, and items' errors are estimates.
    /// The default is 6,000, and the most is 20,000.
    pub fn dense_limit(self, items: usize) -> Self {
        Self { dense_limit: items.min(limits::MOST_DENSE_ITEMS), ..self }
    }
}
