//! The covariance of scores that move with time, as they are now.

use super::draws::Blocks;
use super::variances::{Estimated, from_samples};
use crate::base::random::{Stream, generator};
use crate::feedback::{Control, Result, get_or_try};
use crate::model::algebra::centre_columns;
use crate::model::algebra::dense::Lower;
use crate::model::time::MovingErrors;
use nalgebra::DMatrix;

impl super::Covariance {
    /// Each score's variance, where no n×n matrix is formed.
    pub(super) fn estimate_moving(&self, moving: &MovingErrors, control: &Control) -> Result<Estimated> {
        let block = |index: usize| moving.variance_samples(&mut generator(0, Stream::Variances, index as u64), control);
        moving.prepare_draws(control)?;
        from_samples(&vec![0.0; self.items()], moving.most_samples(), moving.pace(), block, control)
    }

    pub(super) fn moving_draws(
        &self,
        moving: &MovingErrors,
        blocks: Blocks,
        control: &Control,
    ) -> Result<DMatrix<f32>> {
        let Some(full) = self.full.get() else {
            moving.prepare_draws(control)?;
            return blocks.each(moving.pace(), control, |seed| moving.draws(seed, control));
        };
        // A common shift of the scores makes the matrix regular, and centring takes it out again.
        let root = get_or_try(&self.root, || {
            let mut regular = full.cast::<f64>();
            regular.shift(self.items(), full.get(0, 0) / self.items() as f64);
            Lower::of(&regular.to_matrix()).factor(control)
        })?;
        let mut drawn = root.times(&blocks.normals());
        centre_columns(&mut drawn, self.items());
        Ok(drawn.map(|value| value as f32))
    }
}
