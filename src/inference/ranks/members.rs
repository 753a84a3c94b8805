//! The items that one ranking orders, and draws of their values' errors.

use crate::base::random::{Stream, generator, normal};
use crate::data::{ByMember, ItemIndex, Member, Place};
use crate::feedback::{Control, Result};
use crate::model::algebra::dense::{inner, zeros};
use crate::model::{Fit, PointEstimates};
use crate::settings::RankBy;
use nalgebra::DMatrix;
use rayon::prelude::*;
use std::sync::Arc;

/// The slack of the coefficients is drawn for this many draws at a time.
const PIECE: usize = 32;

/// In the order of their items.
pub struct Members {
    pub by: RankBy,
    pub places: ByMember<Place>,
    pub items: ByMember<ItemIndex>,
    pub values: ByMember<f64>,
}

impl Members {
    pub fn new(estimates: &PointEstimates, by: RankBy) -> Self {
        let (places, values): (Vec<Place>, Vec<f64>) = estimates.ranked(by).unzip();
        let items = places.iter().map(|place| estimates.design().item(*place)).collect();
        Self { by, places: places.into(), items, values: values.into() }
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn find(&self, item: ItemIndex) -> Option<Member> {
        self.items.binary_search(&item).ok()
    }

    /// Draws of the values' errors, with a row for each member: ξ itself, or the part of it that is being ranked.
    pub fn errors(
        &self,
        fit: &Fit,
        seed: u64,
        first: usize,
        count: usize,
        control: &Control,
    ) -> Result<Arc<DMatrix<f32>>> {
        let drawn = fit.covariance().draws(seed, first, count, control)?;
        if self.by == RankBy::Score && self.len() == drawn.nrows() {
            return Ok(drawn);
        }
        let projection = fit.estimates().projection();
        let (basis, features) = (projection.basis(), projection.terms.features.len());
        let slack = projection.slack.view((1, 1), (features, features)).into_owned().cholesky();
        let slack = slack.map(|factor| factor.unpack());
        let mut all = zeros(self.len(), count);
        all.as_mut_slice().par_chunks_mut(self.len().max(1) * PIECE).enumerate().for_each(|(piece, columns)| {
            let (start, width) = (piece * PIECE, columns.len() / self.len());
            let mut errors = drawn.view((0, start), (basis.nrows(), width)).map(f64::from);
            if self.by != RankBy::Score {
                let mut coefficients = &projection.inverse_gram * inner(basis, &errors);
                if let Some(root) = &slack {
                    let mut rng = generator(seed, Stream::Coefficients, (first + start) as u64);
                    let mut slopes = coefficients.rows_mut(1, features);
                    slopes += root * DMatrix::from_fn(features, width, |_, _| normal(&mut rng));
                }
                // The intercept shifts all alike, so it drops out of every difference.
                let (kept, sign) = if self.by == RankBy::Intrinsic { (1.0, -1.0) } else { (0.0, 1.0) };
                errors.gemm(sign, basis, &coefficients, kept);
            }
            for (to, from) in columns.chunks_mut(self.len()).zip(errors.as_slice().chunks(basis.nrows())) {
                for (to, place) in to.iter_mut().zip(&self.places) {
                    *to = from[place.row()] as f32;
                }
            }
        });
        Ok(Arc::new(all))
    }
}
