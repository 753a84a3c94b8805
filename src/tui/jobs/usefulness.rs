//! The order of the covariates pane: the item covariates that explain most come first.

use super::toggles::{Source, Toggle};
use crate::model::{PointEstimates, ScoreFit};
use foldhash::HashMap;
use std::sync::{Arc, Weak};

/// A column whose items times levels² pass this would hold up the first ranking, and goes last.
const MOST_WORK: usize = 50_000_000;

#[derive(Default)]
pub struct Usefulness {
    /// By name: what each explains alone, beyond chance.
    shares: HashMap<String, f64>,
    of: Weak<ScoreFit>,
}

impl Usefulness {
    /// It is measured again only while no covariate is on, so that rows do not move as they are toggled.
    pub fn sorted(&mut self, toggles: &[Toggle], estimates: &PointEstimates) -> Vec<Toggle> {
        let is_outdated = !estimates.has_covariates() && self.of.as_ptr() != Arc::as_ptr(estimates.score_fit());
        if is_outdated || self.shares.is_empty() {
            let share = |toggle: &Toggle| {
                let levels = if let Source::Text(_, levels) = toggle.source { levels } else { 1 };
                if toggle.column().is_none() || levels * levels * estimates.design().items() > MOST_WORK {
                    return None;
                }
                let alone = estimates.with_covariates(std::slice::from_ref(&toggle.name)).ok()?;
                Some((toggle.name.clone(), alone.share_beyond_chance()?))
            };
            (self.shares, self.of) =
                (toggles.iter().filter_map(share).collect(), Arc::downgrade(estimates.score_fit()));
        }
        let (mut sorted, items) = (toggles.to_vec(), toggles.partition_point(|toggle| toggle.column().is_some()));
        let share = |toggle: &Toggle| self.shares.get(&toggle.name).copied().unwrap_or(f64::NEG_INFINITY);
        sorted[..items].sort_by(|x, y| share(y).total_cmp(&share(x)));
        sorted
    }
}
