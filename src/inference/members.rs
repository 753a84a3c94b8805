//! The items that one ranking orders, and draws of their values' errors.

use crate::control::Control;
use crate::data::{ByMember, ItemIndex, Member, Place};
use crate::error::Result;
use crate::model::algebra::dense::inner;
use crate::model::{Fit, PointEstimates, RankBy};
use crate::random::{Stream, generator, normal};
use nalgebra::DMatrix;
use rayon::prelude::*;

pub const LANES: usize = 32;

/// One value for each member, in each of [`LANES`] draws.
pub type Tile = Vec<[f32; LANES]>;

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

    /// Draws of the values' errors: ξ itself, or the part of it that is being ranked.
    pub fn tiles(&self, fit: &Fit, seed: u64, first: usize, count: usize, control: &Control) -> Result<Vec<Tile>> {
        let drawn = fit.covariance().draws(seed, first, count, control)?;
        let projection = fit.estimates().projection();
        let (basis, features) = (projection.basis(), projection.terms.features.len());
        let slack =
            projection.slack.view((1, 1), (features, features)).into_owned().cholesky().map(|factor| factor.unpack());
        let tile = |start: usize| {
            let lanes = LANES.min(count - start);
            let mut errors = drawn.view((0, start), (basis.nrows(), lanes)).into_owned();
            if self.by != RankBy::Score {
                let mut coefficients = &projection.inverse_gram * inner(basis, &errors);
                if let Some(root) = &slack {
                    let mut rng = generator(seed, Stream::Coefficients, (first + start) as u64);
                    let mut slopes = coefficients.rows_mut(1, features);
                    slopes += root * DMatrix::from_fn(features, lanes, |_, _| normal(&mut rng));
                }
                // The intercept shifts all alike, so it drops out of every difference.
                let (kept, sign) = if self.by == RankBy::Intrinsic { (1.0, -1.0) } else { (0.0, 1.0) };
                errors.gemm(sign, basis, &coefficients, kept);
            }
            let row = |place: &Place| std::array::from_fn(|lane| errors[(place.row(), lane.min(lanes - 1))] as f32);
            self.places.iter().map(row).collect()
        };
        Ok((0..count).into_par_iter().step_by(LANES).map(tile).collect())
    }
}
