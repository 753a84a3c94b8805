//! Checks of a fit against its data.

use crate::data::{ItemIndex, Place, Record};
use crate::feedback::cached;
use crate::model::PointEstimates;
use crate::model::likelihood::{HeadToHead, chances};
use std::collections::BTreeMap;

/// Games between two fitted items or line-ups, from the first one's side.
#[derive(Clone, Copy, Debug, Default)]
pub struct Meeting {
    /// See [`PointEstimates::side_name`].
    pub sides: [u32; 2],
    pub record: Record,
    /// The points that the fit expects of the first.
    pub expected: f64,
    /// Σ p(1 − p) over the games.
    pub variance: f64,
    /// The derivative of `expected` by the first one's lead.
    pub slope: f64,
    /// The ties that the fit expects, where they are modelled.
    pub ties: f64,
}

/// The games in which the favourite's chance fell in one range.
#[derive(Clone, Copy, Debug, Default)]
pub struct CalibrationBin {
    pub games: f64,
    pub expected: f64,
    pub observed: f64,
}

pub const CALIBRATION_BINS: usize = 5;

/// Adds contests in which the first side was expected to take this share of the points.
pub fn tally(bins: &mut [CalibrationBin; CALIBRATION_BINS], record: Record, expected: f64) {
    let (chance, record) = if expected >= 0.5 { (expected, record) } else { (1.0 - expected, record.reversed()) };
    let index = ((chance - 0.5) * 2.0 * CALIBRATION_BINS as f64) as usize;
    let bin = &mut bins[index.min(CALIBRATION_BINS - 1)];
    bin.games += record.games();
    bin.expected += record.games() * chance;
    bin.observed += record.points();
}

impl PointEstimates {
    fn head_to_heads(&self, mut visit: impl FnMut(HeadToHead)) {
        match self.score_fit().timeline() {
            Some(timeline) => timeline.head_to_heads().into_iter().for_each(visit),
            None => self.design().likelihood().head_to_heads(self.score_fit().parameters(), &mut visit),
        }
    }

    /// The log-odds of the expected points for each unit of score: 1, unless ties or grades are modelled. It is the
    /// slope that best matches them over the contests, each weighted by its information.
    pub fn points_scale(&self) -> f64 {
        if self.design().grades().is_none() {
            return 1.0;
        }
        cached(&self.score_fit().points_scale, || {
            // A faint contest between near equals settles it where all scores are alike.
            const NEAR: f64 = 1e-3;
            let [win, loss, _] = self.chances(NEAR);
            let (mut products, mut squares) = (2.0 * (win - loss) * NEAR, NEAR * NEAR);
            self.head_to_heads(|HeadToHead { record, log_odds, lead, .. }| {
                let (win, loss) = chances(log_odds);
                products += record.games() * win * loss * lead * log_odds;
                squares += record.games() * win * loss * lead * lead;
            });
            products / squares
        })
    }

    /// Visits the meeting of each pair of places that is `wanted`.
    pub fn meetings(&self, wanted: impl Fn([u32; 2]) -> bool, mut visit: impl FnMut(Meeting)) {
        let mut open: Option<Meeting> = None;
        self.head_to_heads(|HeadToHead { sides, record, log_odds, slope, tie, .. }| {
            if !wanted(sides) {
                return;
            }

            if let Some(finished) = open.take_if(|meeting| meeting.sides != sides) {
                visit(finished);
            }
            let meeting = open.get_or_insert(Meeting { sides, ..Meeting::default() });
            meeting.record.add(record);
            let (win, loss) = chances(log_odds);
            meeting.expected += record.games() * win;
            meeting.variance += record.games() * win * loss;
            meeting.slope += record.games() * slope;
            meeting.ties += record.games() * tie;
        });
        if let Some(last) = open {
            visit(last);
        }
    }

    pub fn side_name(&self, side: u32) -> String {
        self.dataset().labels(self.design().side(side).into_iter().map(|place| self.design().item(place))).join(" & ")
    }

    /// The item's meetings with each fitted opponent, the most played first.
    pub fn opponents(&self, item: ItemIndex) -> Vec<Meeting> {
        let Some(place) = self.design().place(item) else { return Vec::new() };
        let mut meetings = Vec::new();
        self.meetings(|sides| sides.contains(&place.0), |meeting| meetings.push(meeting.seen_by(place.0)));
        meetings.sort_by(|x, y| {
            let by_games = y.record.games().total_cmp(&x.record.games());
            by_games.then(y.deviance().total_cmp(&x.deviance()))
        });
        meetings
    }

    /// The meetings that went furthest from expectation, each from the side that did better.
    pub fn surprises(&self, count: usize) -> Vec<Meeting> {
        let mut most = BTreeMap::new();
        let keep = |meeting: Meeting| {
            // The bits of positive numbers sort as the numbers do.
            let key = (meeting.deviance().max(0.0).to_bits(), meeting.sides);
            if most.len() < count || most.first_key_value().is_some_and(|(least, _)| key > *least) {
                let better = meeting.sides[usize::from(meeting.record.points() < meeting.expected)];
                most.insert(key, meeting.seen_by(better));
            }
            if most.len() > count {
                most.pop_first();
            }
        };
        self.meetings(|_| true, keep);
        most.into_values().rev().collect()
    }

    /// How often favourites won, in equal ranges of their chance from one half to 1.
    pub fn calibration(&self) -> [CalibrationBin; CALIBRATION_BINS] {
        let mut bins = [CalibrationBin::default(); CALIBRATION_BINS];
        self.head_to_heads(|HeadToHead { record, log_odds, .. }| tally(&mut bins, record, chances(log_odds).0));
        bins
    }

    /// The correlation of every two features of different covariates, the strongest first.
    pub fn correlations(&self) -> Vec<([&str; 2], f64)> {
        let terms = self.terms();
        let mut all = Vec::new();
        for (first, one) in terms.features.iter().enumerate() {
            let others =
                terms.features.iter().enumerate().skip(first + 1).filter(|(_, other)| other.active != one.active);
            all.extend(others.map(|(second, other)| {
                ([one.name.as_str(), &other.name], terms.gram[(first + 1, second + 1)] / terms.gram[(0, 0)])
            }));
        }
        all.sort_by(|x, y| y.1.abs().total_cmp(&x.1.abs()));
        all
    }

    /// What each active covariate adds to the explained score at a place.
    pub fn contributions(&self, place: Place) -> Vec<f64> {
        let terms = self.terms();
        let mut parts = vec![0.0; terms.active.len()];
        for (column, feature) in (1..).zip(&terms.features) {
            parts[feature.active] += terms.basis[(place.row(), column)] * self.coefficients()[column];
        }
        parts
    }
}

impl Meeting {
    /// The log-likelihood that the observed share of points has beyond the expected one, doubled.
    pub fn deviance(&self) -> f64 {
        let part = |observed: f64, expected: f64| {
            if observed > 0.0 { 2.0 * observed * (observed / expected.max(1e-300)).ln() } else { 0.0 }
        };
        let record = self.record;
        part(record.points(), self.expected) + part(record.reversed().points(), record.games() - self.expected)
    }
    pub fn seen_by(self, side: u32) -> Self {
        if self.sides[0] == side {
            return self;
        }
        Self {
            sides: [self.sides[1], self.sides[0]],
            record: self.record.reversed(),
            expected: self.record.games() - self.expected,
            ..self
        }
    }
}
