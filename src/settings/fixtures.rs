//! Which contests to forecast, and what their results are worth.

use super::Origin;
use crate::base::random::DEFAULT_SEED;
use std::path::PathBuf;

/// What to forecast. The default is the rows that have no result yet, and with [`Input::as_of`](crate::Input::as_of)
/// also those that come later.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Fixtures {
    pub(crate) origin: Option<Origin>,
    pub(crate) among: Vec<String>,
    pub(crate) k: usize,
    pub(crate) has_standings: bool,
    pub(crate) points: Vec<f64>,
    pub(crate) season: Vec<String>,
    pub(crate) runs: Option<usize>,
    pub(crate) is_auto: bool,
    pub(crate) seed: u64,
}

impl Default for Fixtures {
    fn default() -> Self {
        let (among, points, season) = Default::default();
        Self {
            origin: None,
            among,
            k: 3,
            has_standings: false,
            points,
            season,
            runs: None,
            is_auto: false,
            seed: DEFAULT_SEED,
        }
    }
}

impl Fixtures {
    /// The rows of another file, whose columns are named as those of the results. It needs none for the result.
    pub fn file(self, path: impl Into<PathBuf>) -> Self {
        Self { origin: Some(Origin::Path(path.into())), ..self }
    }

    /// The same from memory. Messages call the bytes `name`.
    pub fn bytes(self, name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self { origin: Some(Origin::Memory { name: name.to_owned(), bytes: bytes.into().into() }), ..self }
    }

    /// One event between these entrants, each by id or name, on even terms. A line-up is like `Ash+Elm`.
    pub fn among<S: Into<String>>(self, entrants: impl IntoIterator<Item = S>) -> Self {
        Self { among: entrants.into_iter().map(Into::into).collect(), ..self }
    }

    /// How many places the top of an event or of the standings has. The default is 3.
    pub fn top(self, k: usize) -> Self {
        Self { k, ..self }
    }

    /// Plays out the rest of the season too.
    pub fn standings(self) -> Self {
        Self { has_standings: true, ..self }
    }

    /// The points for a win, a tie and a loss, which are otherwise 3, 1 and 0. In finishing orders they are those
    /// of the places from the first, and otherwise an entrant has a point for each one that it is ahead of.
    pub fn points(self, points: &[f64]) -> Self {
        Self { points: points.to_vec(), ..self }
    }

    /// Counts only the rows that pass this rule toward the points so far. The fit still uses the others.
    pub fn season(mut self, rule: &str) -> Self {
        self.season.push(rule.to_owned());
        self
    }

    /// Plays the fixtures at least so many times, up to ten million. The default is as many as a moment allows.
    pub fn runs(self, runs: usize) -> Self {
        Self { runs: Some(runs), ..self }
    }

    /// Gives a home side its advantage, and ties their own chance, wherever the results have them.
    pub fn auto(self) -> Self {
        Self { is_auto: true, ..self }
    }

    /// The same seed plays the same seasons.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }
}
