//! How sure intervals are to be, and how ranks are drawn.

use super::RankBy;
use crate::base::random::DEFAULT_SEED;

/// A confidence level.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Level(f64);

impl Default for Level {
    /// 95%.
    fn default() -> Self {
        Self(0.95)
    }
}

impl Level {
    pub(crate) fn checked(level: f64) -> Result<Self, String> {
        if level > 0.5 && level < 1.0 - 1e-12 {
            Ok(Self(level))
        } else {
            Err(format!("the level must be above 0.5 and below 1, such as 0.95, and is {level}"))
        }
    }

    /// The level as a probability.
    pub fn get(self) -> f64 {
        self.0
    }

    /// 1 − level, with 0.05 as exact as the literal.
    pub(crate) fn alpha(self) -> f64 {
        ((1.0 - self.0) * 1e14).round() / 1e14
    }

    pub(crate) fn percent(self) -> String {
        format!("{}%", (self.0 * 1e8).round() / 1e6)
    }
}

/// What to bootstrap. The default is 2,000 draws for every item's score, one item at a time.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Bootstrap {
    pub(crate) draws: usize,
    pub(crate) seed: u64,
    pub(crate) by: RankBy,
    pub(crate) level: Level,
    pub(crate) simultaneous: bool,
    pub(crate) items: Vec<String>,
}

impl Default for Bootstrap {
    fn default() -> Self {
        Self {
            draws: 2000,
            seed: DEFAULT_SEED,
            by: RankBy::Score,
            level: Level::default(),
            simultaneous: false,
            items: Vec::new(),
        }
    }
}

impl Bootstrap {
    /// The number of draws.
    pub fn draws(self, draws: usize) -> Self {
        Self { draws, ..self }
    }

    /// The same seed gives the same results, on any number of threads.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The part of the score that is ranked.
    pub fn rank_by(self, by: RankBy) -> Self {
        Self { by, ..self }
    }

    /// The level of the intervals and verdicts.
    pub fn level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Makes the level hold for all tested items together.
    pub fn simultaneous(self) -> Self {
        Self { simultaneous: true, ..self }
    }

    /// Tests only the items that are named this way, by id or name.
    pub fn item(mut self, item: &str) -> Self {
        self.items.push(item.to_owned());
        self
    }
}
