//! A league whose teams' scores drift.

use super::league::{ENDINGS, STEMS};
use crate::base::random::{Stream, generator, normal};
use rand::RngExt;

const FIRST_YEAR: usize = 2015;

/// Its size, and how fast it changes.
#[derive(Clone, Copy)]
pub struct Seasons {
    /// All play from the start.
    pub teams: usize,
    /// From January 2015.
    pub months: usize,
    /// Each between two random teams.
    pub games_a_month: usize,
    /// The standard deviation of a score's change in a year.
    pub drift: f64,
}

impl Seasons {
    pub(crate) const DEMO: Self = Self { teams: 24, months: 120, games_a_month: 60, drift: 0.25 };

    /// A team's id.
    pub fn name(team: usize) -> String {
        let town = format!("{}{}", STEMS[team % STEMS.len()], ENDINGS[(team + team / STEMS.len()) % ENDINGS.len()]);
        match team / (STEMS.len() * ENDINGS.len()) {
            0 => town,
            round => format!("{town} {}", round + 1),
        }
    }

    /// The games as CSV, on the 15th of each month; and each month's true scores, with mean zero.
    pub fn play(self, seed: u64) -> (String, Vec<Vec<f64>>) {
        let (mut rng, mut games, mut truth) =
            (generator(seed, Stream::Games, 0), "date,winner,loser\n".to_owned(), Vec::new());
        let mut scores: Vec<f64> = (0..self.teams).map(|_| 0.6 * normal(&mut rng)).collect();
        for month in 0..self.months {
            for _ in 0..self.games_a_month {
                let two = rand::seq::index::sample(&mut rng, self.teams, 2);
                let (a, b) = (two.index(0), two.index(1));
                let sides =
                    if rng.random_bool(1.0 / (1.0 + f64::exp(scores[b] - scores[a]))) { [a, b] } else { [b, a] };
                games += &format!(
                    "{}-{:02}-15,{}\n",
                    FIRST_YEAR + month / 12,
                    1 + month % 12,
                    sides.map(Self::name).join(",")
                );
            }
            let mean = scores.iter().sum::<f64>() / self.teams as f64;
            truth.push(scores.iter().map(|score| score - mean).collect());
            for score in &mut scores {
                *score += self.drift / 12_f64.sqrt() * normal(&mut rng);
            }
        }
        (games, truth)
    }
}
