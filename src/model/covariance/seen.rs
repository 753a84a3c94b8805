//! The covariance of the scores that a lens shows.

use super::Covariance;
use super::variances::{Estimated, from_samples};
use crate::base::random::DEFAULT_SEED;
use crate::feedback::{Control, Result};
use crate::model::algebra::Pace;
use crate::model::algebra::WIDTH;
use crate::model::algebra::dense::Symmetric;
use crate::model::lens::Lens;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

/// Of an estimate from plain draws, whose standard errors are then within about 2%.
const DRAWS: usize = 960;

impl Covariance {
    pub fn through(beneath: Arc<Self>, lens: Arc<Lens>, control: &Control) -> Result<Self> {
        let mut this = Self {
            design: beneath.design.clone(),
            optimum: beneath.optimum.clone(),
            errors: beneath.errors,
            ways: Vec::new(),
            degrees: beneath.degrees.clone(),
            variances: beneath.variances.clone(),
            term_variances: beneath.term_variances.clone(),
            estimated: beneath.estimated.clone(),
            lacks_residuals: beneath.lacks_residuals,
            seen: Some((beneath.clone(), lens.clone())),
            moving: None,
            between: None,
            dense: None,
            pools: OnceLock::new(),
            full: OnceLock::new(),
            sandwich: OnceLock::new(),
            half_sandwich: Default::default(),
            meat: OnceLock::new(),
            root: OnceLock::new(),
            drawer: OnceLock::new(),
            products: Mutex::default(),
            draws: Mutex::default(),
        };
        if let Some(full) = beneath.full(control)? {
            let full = lens.apply(lens.apply(full.to_matrix()).transpose());
            this.variances = (0..this.items()).map(|item| full[(item, item)]).collect();
            this.full = Symmetric::of(&full).into();
        } else {
            let Estimated { variances, errors, accuracy } = this.by_draws(0..this.items(), control)?;
            (this.variances, this.estimated) = (variances.into(), Some((errors.into(), accuracy)));
        }
        Ok(this)
    }

    /// Without any lens.
    pub fn plain(&self) -> &Self {
        self.seen.as_ref().map_or(self, |(beneath, _)| beneath.plain())
    }

    /// The variances of some parameters, from the draws that the bootstrap will want too.
    pub(super) fn by_draws(&self, rows: Range<usize>, control: &Control) -> Result<Estimated> {
        let (batch, mut squares) = (self.batch(), Vec::new());
        for first in (0..DRAWS).step_by(batch) {
            control.advance(first, DRAWS)?;
            squares.push(self.draws(DEFAULT_SEED, first, batch, control)?.rows_range(rows.clone()).map(|x| x * x));
        }
        let block = |index: usize| {
            let (own, first) = (&squares[index * WIDTH / batch], index * WIDTH % batch);
            Ok((0..rows.len()).map(|row| std::array::from_fn(|lane| f64::from(own[(row, first + lane)]))).collect())
        };
        from_samples(&vec![0.0; rows.len()], DRAWS, Pace::Together, block, &control.quiet())
    }
}
