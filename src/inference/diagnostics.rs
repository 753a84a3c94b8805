//! Checks of a fit against its data.

use crate::input::Record;
use crate::model::likelihood::{chances, log_odds};
use crate::model::{Estimates, RankBy};
use std::collections::BTreeMap;

/// Games between two fitted items, from the first one's side.
#[derive(Clone, Copy, Debug, Default)]
pub struct Meeting {
    pub items: [usize; 2],
    pub record: Record,
    /// The points that the fit expects of the first.
    pub expected: f64,
    /// The log-likelihood that the observed share of points has beyond the expected one, doubled.
    pub deviance: f64,
}

/// The games in which the favourite's chance fell in one range.
#[derive(Clone, Copy, Debug, Default)]
pub struct CalibrationBin {
    pub games: f64,
    pub expected: f64,
    pub observed: f64,
}

pub const CALIBRATION_BINS: usize = 5;

impl Estimates {
    fn meeting(&self, cells: std::ops::Range<usize>) -> Meeting {
        let design = self.design();
        let mut meeting = Meeting {
            items: design.games.pairs[cells.start].map(|place| design.fitted[place as usize]),
            ..Meeting::default()
        };
        for cell in cells {
            meeting.record.add(design.games.records[cell]);
            meeting.expected += design.games.records[cell].games()
                * chances(log_odds(&design.games, cell, &self.core.optimum.parameters)).0;
        }
        let part = |observed: f64, expected: f64| {
            if observed > 0.0 { 2.0 * observed * (observed / expected.max(1e-300)).ln() } else { 0.0 }
        };
        let record = meeting.record;
        meeting.deviance = part(record.points(), meeting.expected)
            + part(record.reversed().points(), record.games() - meeting.expected);
        meeting
    }

    /// Each pair of places with the range of its cells.
    fn pairs(&self) -> impl Iterator<Item = ([u32; 2], std::ops::Range<usize>)> {
        self.design().games.pairs.chunk_by(|x, y| x == y).scan(0, |start, same| {
            *start += same.len();
            Some((same[0], *start - same.len()..*start))
        })
    }

    /// The item's meetings with each fitted opponent, the most played first.
    pub fn opponents(&self, item: usize) -> Vec<Meeting> {
        let Some(place) = self.design().places[item] else { return Vec::new() };
        let mut meetings: Vec<Meeting> = self
            .pairs()
            .filter(|(pair, _)| pair.contains(&place))
            .map(|(_, cells)| self.meeting(cells))
            .map(|meeting| meeting.seen_by(item))
            .collect();
        meetings.sort_by(|x, y| y.record.games().total_cmp(&x.record.games()).then(y.deviance.total_cmp(&x.deviance)));
        meetings
    }

    /// The meetings that went furthest from expectation, each from the side that did better.
    pub fn surprises(&self, count: usize) -> Vec<Meeting> {
        let mut most = BTreeMap::new();
        for meeting in self.pairs().map(|(_, cells)| self.meeting(cells)) {
            // The bits of positive numbers sort as the numbers do.
            let key = (meeting.deviance.max(0.0).to_bits(), meeting.items);
            if most.len() < count || most.first_key_value().is_some_and(|(least, _)| key > *least) {
                most.insert(
                    key,
                    meeting.seen_by(meeting.items[usize::from(meeting.record.points() < meeting.expected)]),
                );
            }
            if most.len() > count {
                most.pop_first();
            }
        }
        most.into_values().rev().collect()
    }

    /// How often favourites won, in equal ranges of their chance from one half to 1.
    pub fn calibration(&self) -> [CalibrationBin; CALIBRATION_BINS] {
        let (games, mut bins) = (&self.design().games, [CalibrationBin::default(); CALIBRATION_BINS]);
        for (cell, record) in games.records.iter().enumerate() {
            let odds = log_odds(games, cell, &self.core.optimum.parameters);
            let chance = chances(odds.abs()).0;
            let bin = &mut bins[(((chance - 0.5) * 2.0 * CALIBRATION_BINS as f64) as usize).min(CALIBRATION_BINS - 1)];
            bin.games += record.games();
            bin.expected += record.games() * chance;
            bin.observed += if odds >= 0.0 { record.points() } else { record.reversed().points() };
        }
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
    pub fn contributions(&self, place: usize) -> Vec<f64> {
        let terms = self.terms();
        let mut parts = vec![0.0; terms.active.len()];
        (1..).zip(&terms.features).for_each(|(column, feature)| {
            parts[feature.active] += terms.basis[(place, column)] * self.coefficients[column]
        });
        parts
    }

    /// Each complete item with its value of a feature, and its score less the other features' parts.
    /// The fitted line through these points has the feature's coefficient as its slope.
    pub fn partial_scores(&self, feature: usize) -> Vec<(usize, f64, f64)> {
        let (terms, column) = (self.terms(), feature + 1);
        let point = |place: usize| {
            let (standard, intrinsic) = (terms.basis[(place, column)], self.value(RankBy::Intrinsic, place)?);
            let value = terms.features[feature].centre + standard * terms.features[feature].scale;
            Some((
                self.design().fitted[place],
                value,
                self.coefficients[0] + standard * self.coefficients[column] + intrinsic,
            ))
        };
        (0..self.design().items()).filter_map(point).collect()
    }
}

impl Meeting {
    fn seen_by(self, item: usize) -> Self {
        if self.items[0] == item {
            return self;
        }
        Self {
            items: [self.items[1], self.items[0]],
            record: self.record.reversed(),
            expected: self.record.games() - self.expected,
            ..self
        }
    }
}
