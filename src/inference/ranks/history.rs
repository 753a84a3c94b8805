//! How scores came about, where they move with time.

use crate::base::text::quoted;
use crate::data::clock::needs_time;
use crate::data::{ItemIndex, Place};
use crate::feedback::{Control, Error, Result};
use crate::inference::Estimate;
use crate::inference::intervals::error_law::ErrorLaw;
use crate::model::Fit;
use crate::model::lens::Lens;
use crate::model::time::{Form, Timeline};
use crate::settings::{Level, RankBy};

/// An item's score at one time, in the light of all the contests.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PastScore {
    /// A date such as `2024-03-15`, or the season or round.
    pub time: String,
    /// Against the anchor, or the mean of the items that were active then.
    pub score: Estimate,
    pub(crate) at: f64,
}

impl PastScore {
    /// In a whole history.
    pub(crate) const MOST: usize = 64;
}

impl Fit {
    /// The standard deviation of a score's change in a year, or in one season or round. None without
    /// [`Input::time`](crate::Input::time), and 0 where it was fixed so or all contests are of one time.
    pub fn drift(&self) -> Option<f64> {
        self.dataset().clock.as_ref().map(|_| self.score_fit().timeline().map_or(0.0, Timeline::drift))
    }

    /// The factor on a lead in scores that forecasts take: 1, unless moving scores proved too sure before.
    pub(crate) fn sharpness(&self, control: &Control) -> Result<f64> {
        self.score_fit().timeline().map_or(Ok(1.0), |timeline| timeline.sharpness(control))
    }

    /// The drift's interval, where it was estimated.
    pub(crate) fn drift_interval(&self, level: Level) -> Option<[f64; 2]> {
        let timeline = self.score_fit().timeline()?;
        let factor = (ErrorLaw::NORMAL.critical(level.alpha()) * timeline.log_drift_se?).exp();
        Some([timeline.drift() / factor, timeline.drift() * factor])
    }

    /// The score of an item, given by id or name, at up to 64 times from its first contest to the ranking's, or
    /// if it is idle, to its last contest.
    pub fn history(&self, item: &str, level: Level) -> Result<Vec<PastScore>> {
        self.history_of(self.dataset().find(item)?, level, &Control::default())
    }

    /// A score less the zero point at a time.
    fn past_form(&self, timeline: &Timeline, place: Place, time: f64) -> Form {
        let (zero, items) = (self.estimates().zero_point(), self.design().items());
        let mut weights = zero.weights.clone().unwrap_or_else(|| vec![1.0 / items as f64; items]);
        let has_games = |item: usize| zero.is_idle.raw[item] || !zero.is_provisional.raw[item];
        // In the first months only the busiest have played yet, and their mean is too high.
        let seen = time.max(timeline.settled_time());
        let active: Vec<bool> = (0..items).map(|item| has_games(item) && timeline.is_active(item, seen)).collect();
        let count = active.iter().filter(|is_active| **is_active).count();
        if zero.anchor.is_none() && time < timeline.clock.now && count > 0 {
            weights = active.iter().map(|is_active| f64::from(*is_active) / count as f64).collect();
        }
        weights[place.row()] -= 1.0;
        let weights = weights.iter().map(|weight| -weight).enumerate().filter(|(_, weight)| *weight != 0.0);
        let mut form = timeline.form(weights.clone(), time);
        if let Some(Lens::Setting { gaps, .. }) = self.score_fit().lens() {
            timeline.add_coefficients(&mut form, weights.map(|(item, weight)| (gaps[item], weight)));
        }
        form
    }

    pub(crate) fn history_of(&self, item: ItemIndex, level: Level, control: &Control) -> Result<Vec<PastScore>> {
        self.history_in(PastScore::MOST, item, level, control)
    }

    /// In up to so many points, each of which takes a solve.
    pub(crate) fn history_in(
        &self,
        points: usize,
        item: ItemIndex,
        level: Level,
        control: &Control,
    ) -> Result<Vec<PastScore>> {
        if self.score_fit().field_level().is_some() {
            return Err(Error::usage("the field is that of now, so a history is of scores alone; rank by score"));
        }
        let clock = self.dataset().clock.as_ref().ok_or_else(|| needs_time("a history", Some(self.dataset())))?;
        let Some(place) = self.design().place(item) else {
            return Err(Error::data(format!(
                "{} is in no contest, so it has no history",
                quoted(self.dataset().label(item))
            )));
        };
        control.begin("tracing")?;
        let point = |at: f64, score: Estimate| PastScore { time: clock.kind.text((at * 1e6).round() / 1e6), score, at };
        let (Some(timeline), Some(errors)) = (self.score_fit().timeline(), self.covariance().moving()) else {
            let score =
                self.row(item, &crate::inference::Order::new(self.estimates(), RankBy::Score), level, None).score;
            return Ok(score
                .into_iter()
                .flat_map(|score| [clock.first, clock.now].map(|at| point(at, score)))
                .collect());
        };
        let is_idle = self.estimates().zero_point().is_idle[place];
        let end = if is_idle { timeline.last_time(place.row()) } else { clock.now };
        let is_own = |time: &f64| (timeline.first_time(place.row())..end).contains(time);
        let all: Vec<f64> = timeline.times().iter().copied().filter(is_own).collect();
        let stride = all.len().div_ceil(points - 1).max(1);
        let times: Vec<f64> = all.into_iter().step_by(stride).chain([end]).collect();
        let forms: Vec<Form> = times.iter().map(|time| self.past_form(timeline, place, *time)).collect();
        let base = self.estimates().spec().anchor.as_ref().map_or(0.0, |(_, score)| *score);
        let scores = errors.evaluate(&forms, control)?.into_iter();
        let doubt = self.allowance_of(Some(place.row()));
        let scores = scores.map(|(value, variance)| Estimate::new(base + value, variance, doubt, level));
        Ok(times.into_iter().zip(scores).map(|(at, score)| point(at, score)).collect())
    }
}
