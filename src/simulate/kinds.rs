//! A league's contests of the other kinds, each drawn from its model.

use super::{Cell, Rows};
use crate::base::random::{Generator, Stream, generator};
use rand::RngExt;

const ADVANTAGE: f64 = 0.3;
/// δ of a tie, and of a win by 1, 2 and 3.
const GRADES: [f64; 4] = [0.2, 0.0, -0.8, -1.6];
const FIELD: usize = 8;
const PER_GRID_PLACE: f64 = -0.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Contested {
    /// Wins, and draws that are half a win
    Pairs,
    /// Wins and draws, for --ties model
    Ties,
    /// Scores, for --margins 2,3
    Margins,
    /// Races of eight, with a starting grid
    Orders,
    /// Doubles
    Teams,
}

/// The alternatives, the best first, once each utility has had Gumbel noise added.
fn by_luck(utilities: impl Iterator<Item = f64>, rng: &mut Generator) -> Vec<usize> {
    let drawn: Vec<f64> = utilities.map(|utility| utility - (-rng.random::<f64>().ln()).ln()).collect();
    let mut order: Vec<usize> = (0..drawn.len()).collect();
    order.sort_by(|x, y| drawn[*y].total_cmp(&drawn[*x]));
    order
}

impl Contested {
    pub(super) fn coefficients(self) -> &'static [(&'static str, f64)] {
        const GRADED: [(&str, f64); 4] =
            [("advantage", ADVANTAGE), ("tie", GRADES[0]), ("margin>=2", GRADES[2]), ("margin>=3", GRADES[3])];
        match self {
            Self::Ties => &GRADED[..2],
            Self::Margins => &GRADED,
            Self::Orders => &[("grid", PER_GRID_PLACE)],
            Self::Pairs | Self::Teams => &[],
        }
    }

    /// `appearances` counts each entrant of each contest.
    pub(super) fn play(self, names: &[String], scores: &[f64], appearances: usize, seed: u64) -> Rows {
        let (header, size): (&[&str], usize) = match self {
            Self::Orders => (&["race", "team", "grid", "position"], FIELD),
            Self::Teams => (&["winner1", "winner2", "loser1", "loser2"], 4),
            _ => (&["home", "away", "home_score", "away_score"], 2),
        };
        let (mut rng, mut rows) = (generator(seed, Stream::Games, 0), Vec::new());
        let (name, number) = (|item: usize| Cell::Text(names[item].clone()), |value: usize| Cell::Number(value as f64));
        for contest in 1..=appearances.div_ceil(size) {
            let field = rand::seq::index::sample(&mut rng, names.len(), size).into_vec();
            match self {
                Self::Orders => {
                    let utilities =
                        field.iter().zip(1..).map(|(item, grid)| scores[*item] + PER_GRID_PLACE * f64::from(grid));
                    for (index, place) in by_luck(utilities, &mut rng).into_iter().zip(1..) {
                        rows.push(vec![number(contest), name(field[index]), number(index + 1), number(place)]);
                    }
                }
                Self::Teams => {
                    let winner = by_luck(field.chunks(2).map(|side| scores[side[0]] + scores[side[1]]), &mut rng)[0];
                    rows.push((0..4).map(|index| name(field[(2 * winner + index) % 4])).collect());
                }
                _ => {
                    let (top, lead) =
                        (if self == Self::Margins { 3 } else { 1 }, scores[field[0]] - scores[field[1]] + ADVANTAGE);
                    let utility = |index: usize| (index as f64 - top as f64) * lead / 2.0 + GRADES[index.abs_diff(top)];
                    let (index, both) = (by_luck((0..=2 * top).map(utility), &mut rng)[0], rng.random_range(0..3));
                    let [home, away] =
                        [index.saturating_sub(top), top.saturating_sub(index)].map(|goals| number(both + goals));
                    rows.push(vec![name(field[0]), name(field[1]), home, away]);
                }
            }
        }
        Rows::new(header, rows)
    }
}
