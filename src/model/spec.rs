//! Which model to fit, with which item covariates.

use crate::limits;

/// How intrinsic scores are identified.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// The constrained maximum-likelihood estimate of Fan, Hou and Yu: intrinsic scores are
    /// orthogonal to the covariates. Item covariates split each score and cannot move it.
    Care,
    /// Intrinsic scores are drawn from a normal law whose spread is estimated. Every compared
    /// item gets a score, and covariates move it.
    Shrunk,
}

impl Model {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Care => "care",
            Self::Shrunk => "shrunk",
        }
    }
}

/// Where standard errors come from. With a cluster column they are always cluster-robust.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum StandardErrors {
    /// The inverse information.
    #[default]
    Model,
    /// The sandwich over single comparisons.
    Robust,
}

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
