//! The bootstrap's options, and the p-values that its draws can give.

use super::Level;
use crate::error::{Error, Result};
use crate::limits;
use crate::model::RankBy;
use crate::notice::{Change, Setting};
use crate::random::DEFAULT_SEED;
use crate::text::counted;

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

    pub(crate) fn check(&self) -> Result<()> {
        if self.draws > limits::DRAWS {
            let cause = format!("the limit is {}", counted(limits::DRAWS, "draw"));
            return Err(Error::usage(cause).advise("", Setting::Draws));
        }
        self.allowed_hits().map(drop)
    }

    pub(crate) fn fewest_draws(&self) -> usize {
        (1.0 / self.level.alpha()).ceil() as usize
    }

    /// How many draws may reach a statistic for (1 + hits)/(1 + draws) to stay within 1 − level.
    pub(super) fn allowed_hits(&self) -> Result<usize> {
        let alpha = self.level.alpha();
        let is_allowed = |hits: &usize| p_value(*hits, self.draws) <= alpha;
        let too_few = || {
            let cause = format!("{} cannot reach the level {}", counted(self.draws, "draw"), self.level.percent());
            Error::usage(cause).advise("for the fewest that can,", Change::Draws(self.fewest_draws()))
        };
        (0..=(alpha * self.draws as f64) as usize + 1).rfind(is_allowed).ok_or_else(too_few)
    }
}

pub fn p_value(hits: usize, draws: usize) -> f64 {
    (1 + hits) as f64 / (1 + draws) as f64
}
