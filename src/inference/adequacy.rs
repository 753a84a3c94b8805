//! Do the covariates explain everything?

use super::Test;
use crate::control::Control;
use crate::error::Result;
use crate::model::likelihood::log_likelihood;
use crate::model::newton::{Problem, Start};
use crate::model::{Estimates, Fit, Model};

impl Fit {
    /// The likelihood-ratio test of α = 0 against the fit with the covariates alone, which this
    /// has to make. None without item covariates, and in [`Model::Shrunk`].
    pub fn adequacy(&self) -> Result<Option<Test>> {
        self.point.adequacy(&Control::default())
    }
}

impl Estimates {
    pub(crate) fn adequacy(&self, control: &Control) -> Result<Option<Test>> {
        let (design, projection) = (self.design(), &self.projection);
        if design.model != Model::Care || projection.terms.features.is_empty() {
            return Ok(None);
        }
        control.begin("testing adequacy")?;
        let confine = |parameters: &mut [f64]| projection.confine(parameters);
        let problem = Problem { games: &design.games, items: design.items(), prior: None, within: Some(&confine) };
        // The start must lie in the subspace, which 0 does.
        let confined = problem.maximise(Start::default(), control)?;
        Ok(Some(Test::chi_squared(
            2.0 * (self.core.log_likelihood() - log_likelihood(&design.games, &confined.parameters)),
            self.residual_df(),
        )))
    }
}
