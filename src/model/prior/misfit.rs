//! Where `shrunk` would be wrong about these items, as `guided` sees them.

use super::guided::Guided;
use crate::feedback::{Misfit, Pairing};
use crate::model::newton::Optimum;
use crate::model::schedule::Schedule;

/// Among fewer items the two models differ mostly by their priors on τ.
pub const LEAST_ITEMS: usize = 15;
/// Errors with this much more variance than is stated take a 95% interval down to 93%.
const NOTABLE_RATIO: f64 = 1.15;
/// In standard errors: a leader that is held back by this much has an interval that covers under 90%.
const NOTABLE_SHIFT: f64 = 0.7;

pub fn find(shrunk: &Optimum, guided: &Guided, schedule: &Schedule) -> Option<Misfit> {
    let (stated, due) = (shrunk.information().diagonal(), guided.optimum.information().diagonal());
    let scores = guided.optimum.scores();
    let shift = |item: usize| (scores[item] - shrunk.scores()[item]) * stated[item].sqrt();
    let ratios = (0..scores.len()).map(|item| shift(item).powi(2) + stated[item] / due[item]);
    if !schedule.is_plain() && ratios.sum::<f64>() > NOTABLE_RATIO * scores.len() as f64 {
        let has_circles = !schedule.most.as_ref().unwrap_or(&schedule.least).circles.is_empty();
        return Some(match schedule.pairing {
            _ if has_circles => Misfit::LikeMeetsLike,
            Pairing::ByResults => Misfit::ChosenByResults,
            _ => Misfit::UnevenActivity,
        });
    }
    let leader = (0..scores.len()).max_by(|x, y| scores[*x].total_cmp(&scores[*y]))?;
    if shift(leader) > NOTABLE_SHIFT { Some(Misfit::FarAhead) } else { None }
}
