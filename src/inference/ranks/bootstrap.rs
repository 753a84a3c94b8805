//! The p-values that a number of draws can give.

use crate::base::limits;
use crate::base::text::counted;
use crate::feedback::{Error, Result};
use crate::settings::{Bootstrap, flags};

impl Bootstrap {
    pub(crate) fn check(&self) -> Result<()> {
        if self.draws > limits::DRAWS {
            let cause = format!("the limit is {}", counted(limits::DRAWS, "draw"));
            return Err(Error::usage(cause).advise("for fewer,", &flags::BOOTSTRAP));
        }
        self.allowed_hits().map(drop)
    }

    pub(crate) fn fewest_draws(&self) -> usize {
        (1.0 / self.level.alpha()).ceil() as usize
    }

    /// How many draws may reach a statistic for (1 + hits)/(1 + draws) to stay within 1 − level.
    pub(crate) fn allowed_hits(&self) -> Result<usize> {
        let alpha = self.level.alpha();
        let is_allowed = |hits: &usize| p_value(*hits, self.draws) <= alpha;
        let too_few = || {
            let cause = format!("{} cannot reach the level {}", counted(self.draws, "draw"), self.level.percent());
            Error::usage(cause).advise("for the fewest that can,", flags::BOOTSTRAP.to(self.fewest_draws()))
        };
        (0..=(alpha * self.draws as f64) as usize + 1).rfind(is_allowed).ok_or_else(too_few)
    }
}

pub fn p_value(hits: usize, draws: usize) -> f64 {
    (1 + hits) as f64 / (1 + draws) as f64
}
