//! The worlds of the calibration study, and the files that they give.

use super::measure::logistic;
use nalgebra::DVector;
use rand::RngExt;
use rand::distr::weighted::WeightedIndex;
use rand::rngs::ChaCha8Rng;
use rand::seq::index::sample;
use rand_distr::StandardNormal;
use statrs::distribution::{ContinuousCDF, Normal};

/// The chance of a tie between equals that makes 35% of all games ties.
const TIES: f64 = 0.43;
/// The share of a game's luck that is its voter's taste for the two items.
const TASTE: f64 = 0.3;
const BRIDGE_GAMES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Twist {
    None,
    /// Some items play many times as often as others.
    Uneven,
    Ties,
    Voters(usize),
    /// A fifth of the items have one to three games.
    Newcomers,
    /// Two halves of the items meet in a few games only.
    Bridge,
    /// Ties as in Davidson's model.
    Davidson,
    /// Ties, and wins by one, two or three.
    Margins,
    /// Races of six, of whom the last two are unplaced.
    Orders,
    /// The same, with the second and the third sharing their place.
    Shared,
    Doubles,
}

#[derive(Clone, Copy, Debug)]
pub struct World {
    pub items: usize,
    /// For each item, on average.
    pub games: usize,
    pub twist: Twist,
}

pub fn normal(rng: &mut ChaCha8Rng) -> f64 {
    rng.sample(StandardNormal)
}

/// The alternatives, the best first, once each utility has had Gumbel noise added.
pub fn by_luck(utilities: impl Iterator<Item = f64>, rng: &mut ChaCha8Rng) -> Vec<usize> {
    let mut drawn: Vec<(f64, usize)> =
        utilities.map(|utility| utility - (-rng.random::<f64>().ln()).ln()).zip(0..).collect();
    drawn.sort_by(|x, y| y.0.total_cmp(&x.0));
    drawn.into_iter().map(|(_, index)| index).collect()
}

impl World {
    fn schedule(&self, rng: &mut ChaCha8Rng) -> Vec<[usize; 2]> {
        let regulars = if self.twist == Twist::Newcomers { self.items * 4 / 5 } else { self.items };
        let activity = (0..regulars).map(|_| if self.twist == Twist::Uneven { normal(rng).exp() } else { 1.0 });
        let activity = WeightedIndex::new(activity).expect("activities are positive");
        let (mut pairs, mut bridges) = (Vec::new(), 0);
        while pairs.len() < regulars * self.games / 2 {
            let [a, b]: [usize; 2] = [rng.sample(&activity), rng.sample(&activity)];
            let crosses = self.twist == Twist::Bridge && a % 2 != b % 2;
            if a != b && (!crosses || bridges < BRIDGE_GAMES) {
                bridges += usize::from(crosses);
                pairs.push([a, b]);
            }
        }
        for newcomer in regulars..self.items {
            for _ in 0..=newcomer % 3 {
                pairs.push([newcomer, rng.sample(&activity)]);
            }
        }
        pairs
    }

    fn races(&self, scores: &DVector<f64>, rng: &mut ChaCha8Rng) -> String {
        let places =
            if self.twist == Twist::Shared { ["1", "2", "2", "4", "", ""] } else { ["1", "2", "3", "4", "", ""] };
        let mut text = "race,driver,place\n".to_owned();
        for race in 0..self.items * self.games / places.len() {
            let field = sample(rng, self.items, places.len()).into_vec();
            for (index, place) in by_luck(field.iter().map(|item| scores[*item]), rng).into_iter().zip(places) {
                text += &format!("{race},i{},{place}\n", field[index]);
            }
        }
        text
    }

    fn doubles(&self, scores: &DVector<f64>, rng: &mut ChaCha8Rng) -> String {
        let mut text = "winner1,winner2,loser1,loser2\n".to_owned();
        for _ in 0..self.items * self.games / 4 {
            let mut field = sample(rng, self.items, 4).into_vec();
            let winner = by_luck(field.chunks(2).map(|side| scores[side[0]] + scores[side[1]]), rng)[0];
            field.rotate_left(2 * winner);
            text += &format!("i{},i{},i{},i{}\n", field[0], field[1], field[2], field[3]);
        }
        text
    }

    /// `grades` are δ of a tie and of each win.
    fn graded(&self, grades: &[f64], scores: &DVector<f64>, rng: &mut ChaCha8Rng) -> String {
        let (mut text, top) = ("a,b,score_a,score_b\n".to_owned(), grades.len() - 1);
        for [a, b] in self.schedule(rng) {
            let utility = |index: usize| {
                (index as f64 - top as f64) * (scores[a] - scores[b]) / 2.0 + grades[index.abs_diff(top)]
            };
            text += &format!("i{a},i{b},{},{top}\n", by_luck((0..=2 * top).map(utility), rng)[0]);
        }
        text
    }

    pub fn file(&self, scores: &DVector<f64>, rng: &mut ChaCha8Rng) -> String {
        match self.twist {
            Twist::Davidson => self.graded(&[0.2, 0.0], scores, rng),
            Twist::Margins => self.graded(&[0.2, 0.0, -0.8, -1.6], scores, rng),
            Twist::Orders | Twist::Shared => self.races(scores, rng),
            Twist::Doubles => self.doubles(scores, rng),
            _ => self.pairs(scores, rng),
        }
    }

    fn pairs(&self, scores: &DVector<f64>, rng: &mut ChaCha8Rng) -> String {
        let voters = if let Twist::Voters(count) = self.twist { count } else { 0 };
        let tastes = nalgebra::DMatrix::from_fn(voters, self.items, |_, _| normal(rng));
        let mut games = if voters > 0 { "a,b,outcome,voter\n" } else { "a,b,outcome\n" }.to_owned();
        for [a, b] in self.schedule(rng) {
            let (chance, mut luck, mut label) = (logistic(scores[a] - scores[b]), rng.random(), String::new());
            if voters > 0 {
                // Uniform still, so tastes make games dependent and leave each one's chance as it is.
                let voter = rng.random_range(0..voters);
                let taste = (TASTE / 2.0).sqrt() * (tastes[(voter, a)] - tastes[(voter, b)]);
                (luck, label) =
                    (Normal::standard().cdf(taste + (1.0 - TASTE).sqrt() * normal(rng)), format!(",{voter}"));
            }
            let tie = if self.twist == Twist::Ties { TIES * 4.0 * chance * (1.0 - chance) } else { 0.0 };
            let outcome = if luck < tie { 0.5 } else { f64::from(luck < chance + tie / 2.0) };
            games += &format!("i{a},i{b},{outcome}{label}\n");
        }
        games
    }
}
