//! The covariance of scores that move with time, as they are now.

use super::variances::{Estimated, from_samples};
use crate::control::Control;
use crate::error::Result;
use crate::model::algebra::dense::{Lower, inner};
use crate::model::algebra::{WIDTH, by_blocks, centre_columns, write_columns};
use crate::model::time::Timeline;
use crate::random::{Generator, Stream, bulk, generator, normal};
use nalgebra::DMatrix;
use rayon::prelude::*;

impl super::Covariance {
    /// Each score's variance, where no n×n matrix is formed.
    pub(super) fn estimate_moving(&self, timeline: &Timeline, control: &Control) -> Result<Estimated> {
        let block = |index: usize| {
            let mut rng = bulk(&mut generator(0, Stream::Variances, index as u64));
            timeline.variance_samples(&mut rng, control)
        };
        from_samples(&vec![0.0; self.items()], 128, block, control)
    }

    pub(super) fn moving_times(
        &self,
        timeline: &Timeline,
        right: &DMatrix<f64>,
        control: &Control,
    ) -> Result<DMatrix<f64>> {
        match self.full.get() {
            Some(full) => Ok(inner(full, right)),
            None => by_blocks(right, |block| timeline.covariance_times(block, control)),
        }
    }

    /// `generator` gives that of each block of draws.
    pub(super) fn moving_draws(
        &self,
        timeline: &Timeline,
        count: usize,
        generator: impl Fn(usize) -> Generator + Sync,
        control: &Control,
    ) -> Result<DMatrix<f64>> {
        let mut drawn = DMatrix::zeros(self.size(), count);
        let blocks = drawn.as_mut_slice().par_chunks_mut(self.size() * WIDTH).enumerate();
        let blocks = blocks.map(|(block, columns)| (generator(block), columns));
        let Some(full) = self.full.get() else {
            blocks.try_for_each(|(mut rng, columns)| {
                timeline.draws(&mut bulk(&mut rng), control).map(|block| write_columns(&block, columns))
            })?;
            return Ok(drawn);
        };
        blocks.for_each(|(mut rng, columns)| columns.fill_with(|| normal(&mut rng)));
        // A common shift of the scores makes the matrix regular, and centring takes it out again.
        let root = super::get_or_try(&self.root, || {
            let mut regular = full.clone();
            regular.view_mut((0, 0), (self.items(), self.items())).add_scalar_mut(full[(0, 0)] / self.items() as f64);
            Lower::of(&regular).factor(control)
        })?;
        let mut drawn = root.times(&drawn);
        centre_columns(&mut drawn, self.items());
        Ok(drawn)
    }
}
