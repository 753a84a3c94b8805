//! Do the covariates explain everything?

use crate::feedback::{Control, Result};
use crate::inference::Test;
use crate::model::newton::{Problem, Start};
use crate::model::{Fit, PointEstimates};
use crate::settings::Model;

impl Fit {
    /// The likelihood-ratio test of α = 0 against the fit with the covariates alone, which this
    /// has to make. None without item covariates, with reweighted rows, with `versus` or settings, and in
    /// [`Model::Shrunk`].
    pub fn adequacy(&self) -> Result<Option<Test>> {
        self.estimates().adequacy(&Control::default())
    }
}

impl PointEstimates {
    pub(crate) fn adequacy(&self, control: &Control) -> Result<Option<Test>> {
        let (design, projection) = (self.design(), self.projection());
        let is_likelihood = design.model() == Model::Care && design.pooled() == 0 && self.score_fit().lens().is_none();
        if !is_likelihood || design.is_reweighted() || projection.terms.features.is_empty() {
            return Ok(None);
        }
        control.begin("testing adequacy")?;
        let confine = |parameters: &mut [f64]| projection.confine(parameters);
        let problem = Problem { within: Some(&confine), ..Problem::new(design.likelihood()) };
        // The start must lie in the subspace, which 0 does.
        let confined = problem.maximise(Start::default(), control)?;
        let gain = self.score_fit().log_likelihood() - design.likelihood().log_likelihood(confined.parameters());
        Ok(Some(Test::chi_squared(2.0 * gain, self.residual_df())))
    }
}
