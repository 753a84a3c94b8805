//! Finds each row's opponent, where a game has a row for each side and no row names both.

use super::Id;
use crate::base::text::quoted;
use crate::feedback::{Error, Result};
use crate::input::quantity::Quantity;
use crate::input::table::Row;
use foldhash::HashMap;

/// A side of a game, with its score if the rows have one.
type Entrant = (String, Option<f64>);

pub struct Opponents {
    side: Id,
    game: Id,
    score: Option<Quantity>,
    /// No more than three for a game, which is enough to show that it has too many.
    games: HashMap<String, Vec<Entrant>>,
}

impl Opponents {
    pub fn new(side: Id, game: Id, score: Option<Quantity>) -> Self {
        Self { side, game, score, games: HashMap::default() }
    }

    pub fn learn(&mut self, row: &Row) {
        let (side, game) = (self.side.read(row), self.game.read(row));
        if side.is_empty() || game.is_empty() {
            return;
        }
        let entrants = self.games.entry(game.into_owned()).or_default();
        if entrants.len() < 3 && entrants.iter().all(|(known, _)| *known != side) {
            let score = self.score.as_ref().and_then(|score| score.read(row).ok()?);
            entrants.push((side.into_owned(), score));
        }
    }

    /// The share of the games that have just two sides.
    pub fn paired_share(&self) -> f64 {
        self.games.values().filter(|entrants| entrants.len() == 2).count() as f64 / self.games.len().max(1) as f64
    }

    pub fn has_crowds(&self) -> bool {
        self.games.values().filter(|entrants| entrants.len() > 2).count() * 50 > self.games.len()
    }

    /// The other side of the row's game; None if it has no row.
    pub fn of(&self, row: &Row) -> Result<Option<(&str, Option<f64>)>> {
        let (side, game) = (self.side.read(row), self.game.read(row));
        let entrants = self.games.get(&*game).map_or(&[][..], Vec::as_slice);
        if entrants.len() > 2 {
            return Err(Error::data(format!("the game {} has more than two sides; correct it", quoted(&game))));
        }
        Ok(entrants.iter().find(|(other, _)| *other != side).map(|(other, score)| (other.as_str(), *score)))
    }
}
