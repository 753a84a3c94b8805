//! Which items are ranked, and what their scores are measured from.

use super::ScoreFit;
use crate::base::text::{counted, quoted};
use crate::data::{ByPlace, Dataset, ItemIndex, Place, Status};
use crate::feedback::{Error, Result};
use crate::settings::{Model, Spec, flags};

pub struct ZeroPoint {
    /// Whether it has no rank: it has too few games, or is idle.
    pub is_provisional: ByPlace<bool>,
    pub is_idle: ByPlace<bool>,
    /// z, with scores shown as θ − zᵀθ plus any anchor's value. None where that is θ itself.
    pub weights: Option<Vec<f64>>,
    pub anchor: Option<Place>,
    /// What is added to every θ.
    pub shift: f64,
}

impl ZeroPoint {
    /// By place: whether it is idle, and whether it has no rank.
    pub fn unranked(dataset: &Dataset, spec: &Spec, score_fit: &ScoreFit) -> [ByPlace<bool>; 2] {
        let design = score_fit.design();
        let has_few = |item: &ItemIndex| dataset.record(*item).games() < f64::from(spec.min_games);
        let is_idle = |place: Place| {
            score_fit.timeline().is_some_and(|timeline| !timeline.is_active(place.row(), timeline.clock.now))
        };
        let is_idle: ByPlace<bool> = design.places().map(is_idle).collect();
        let is_provisional = design.places().map(|place| is_idle[place] || has_few(&design.item(place))).collect();
        [is_idle, is_provisional]
    }

    pub fn new(dataset: &Dataset, spec: &Spec, score_fit: &ScoreFit) -> Result<Self> {
        let (design, [is_idle, is_provisional]) = (score_fit.design(), Self::unranked(dataset, spec, score_fit));
        let ranked = is_provisional.iter().filter(|is_provisional| !**is_provisional).count();
        if ranked < 2 {
            let games = counted(spec.min_games as usize, "game");
            return Err(Error::data(format!("under two items with a score have {games} or more; ask for fewer")));
        }
        let (mut weights, mut anchor, mut value) = (None, None, 0.0);
        if let Some((name, score)) = &spec.anchor {
            let item = dataset.find(name)?;
            let Some(place) = design.place(item) else {
                let status = design.status(item);
                let error = Error::data(format!("the anchor {} has no score ({})", quoted(name), status.meaning()));
                return Err(if status == Status::Unseen {
                    error
                } else {
                    error.advise("to give it one,", flags::MODEL.to(Model::Guided))
                });
            };
            if !score.is_finite() {
                return Err(Error::usage("the anchor's score must be a finite number"));
            }
            weights = Some(design.places().map(|other| f64::from(other == place)).collect::<Vec<_>>());
            (anchor, value) = (Some(place), *score);
        } else if let Some(level) = score_fit.field_level() {
            value = level;
        } else if ranked < design.items() {
            weights =
                Some(is_provisional.iter().map(|is_provisional| f64::from(!is_provisional) / ranked as f64).collect());
        }
        let zero = weights.as_ref().map_or(0.0, |weights| super::algebra::dot(weights, score_fit.scores()));
        Ok(Self { is_provisional, is_idle, weights, anchor, shift: value - zero })
    }
}
