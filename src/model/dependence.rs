//! Do the contests of one voter tend to agree?

use super::algebra::Curvature;
use super::sandwich::Clusters;
use super::{ScoreFit, likelihood};
use crate::data::Contests;

/// A variance this much too small takes a 95% interval down to 93.5%.
const NOTABLE_RATIO: f64 = 1.13;

impl ScoreFit {
    /// Whether the gradient's variance is surely and notably larger by cluster than by contest.
    /// `clustered` are this share of the design's contests, with clusters.
    pub(super) fn varies_more_by_cluster(&self, clustered: &Contests, share: f64) -> bool {
        let (items, clusters) = (self.design().items(), Clusters::new(clustered.clusters().to_vec()));
        let count = clusters.count() as f64;
        if count < 2.0 {
            return false;
        }
        let likelihood = likelihood::of(clustered, items);
        let together =
            clusters.gradients(&*likelihood, clustered, self.optimum().parameters(), (count / (count - 1.0)).sqrt());
        let apart = likelihood::squared_gradients(&*likelihood, clustered, self.optimum().parameters());
        let trace = |diagonal: &[f64]| diagonal[..items].iter().sum::<f64>();
        let ratio = trace(together.diagonal()) / trace(apart.diagonal());
        // Each item's part of the sum is about χ² on its own degrees of freedom.
        let parts = apart.diagonal().iter().map(|own| own / trace(apart.diagonal()));
        let degrees = clusters.degrees(clustered, items);
        let noise: f64 = parts.zip(&degrees).take(items).map(|(part, df)| 2.0 * part * part / df).sum();
        // Two contests of a cluster are both drawn with the share's square, so the excess falls by the share.
        ratio - 1.0 > f64::max(share * (NOTABLE_RATIO - 1.0), 2.0 * noise.sqrt())
    }
}
