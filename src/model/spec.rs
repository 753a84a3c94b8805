//! Which model to fit, with which item covariates.

use crate::choice::{Model, StandardErrors};
use crate::limits;

/// What to fit. The default is plain Bradley-Terry: [`Model::Care`] with no covariates, or
/// [`Model::Shrunk`] where that could rank under half of the items.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Spec {
    pub(crate) model: Option<Model>,
    pub(crate) covariates: Vec<String>,
    pub(crate) errors: StandardErrors,
    pub(crate) dense_limit: usize,
}

impl Default for Spec {
    fn default() -> Self {
        Self { model: None, covariates: Vec::new(), errors: StandardErrors::Model, dense_limit: limits::DENSE_ITEMS }
    }
}

impl Spec {
    /// Fits this model, with no fallback.
    pub fn model(self, model: Model) -> Self {
        Self { model: Some(model), ..self }
    }

    /// Adds item covariates: `Speed`, `log(Attack)`, `log1p(x)` or `factor(x)`.
    pub fn covariates<S: Into<String>>(mut self, terms: impl IntoIterator<Item = S>) -> Self {
        self.covariates.extend(terms.into_iter().map(Into::into));
        self
    }

    /// Where standard errors come from.
    pub fn standard_errors(self, errors: StandardErrors) -> Self {
        Self { errors, ..self }
    }

    /// Above this many fitted items no n×n matrix is formed, and items' errors are estimates.
    /// The default is 6,000, and the most is 20,000.
    pub fn dense_limit(self, items: usize) -> Self {
        Self { dense_limit: items.min(limits::MOST_DENSE_ITEMS), ..self }
    }
}
