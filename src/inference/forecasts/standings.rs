//! A table of points: what results are worth, what has been won, and where the rest of a season may lead.

use crate::data::{Contests, ItemIndex};
use crate::feedback::{Error, Result};

pub enum Points {
    /// For a win, a loss and a tie.
    Results([f64; 3]),
    /// From the first place; later places have none.
    Places(Vec<f64>),
    /// One for each entrant that comes later.
    Rivals,
}

impl Points {
    pub fn new(given: &[f64], are_orders: bool) -> Result<Self> {
        if !given.iter().all(|points| points.abs() <= 1e9) || !given.is_sorted_by(|x, y| x >= y) {
            return Err(Error::usage("list the points from the best result to the worst, as in 3,1,0"));
        }
        Ok(match (given, are_orders) {
            ([], true) => Self::Rivals,
            (_, true) => Self::Places(given.to_vec()),
            ([], false) => Self::Results([3.0, 0.0, 1.0]),
            ([win, loss], false) => Self::Results([*win, *loss, (win + loss) / 2.0]),
            ([win, tie, loss], false) => Self::Results([*win, *loss, *tie]),
            _ => return Err(Error::usage("give the points of a win, a tie and a loss, as in 3,1,0")),
        })
    }

    /// Places count from 0. Between two sides, the third is a tie.
    #[inline]
    pub fn of(&self, place: usize, field: usize) -> f64 {
        match self {
            Self::Results(points) => points[place],
            Self::Places(points) => points.get(place).copied().unwrap_or(0.0),
            Self::Rivals => (field - 1 - place) as f64,
        }
    }

    /// Calls `add` with each entrant of each contest, its points and the number of times.
    pub fn award(&self, contests: &Contests, mut add: impl FnMut(ItemIndex, f64, f64)) {
        let mut to_side = |side: u32, points: f64, times: f64| {
            contests.parts(side).into_iter().for_each(|(member, _)| add(ItemIndex(member), points, times));
        };
        for (cell, record) in contests.records().iter().enumerate() {
            let sides = contests.of_sides().entrants(cell);
            let Some(orders) = contests.orders() else {
                for (side, own) in sides.iter().zip([*record, record.reversed()]) {
                    for (result, times) in own.amounts().into_iter().enumerate() {
                        to_side(*side, self.of(result, 2), times);
                    }
                }
                continue;
            };
            let span = orders.events.span(cell);
            for tier in orders.tiers(cell) {
                // Those who share a place share its points, but several in the last are the unplaced.
                let are_unplaced = tier.end == span.end && tier.len() > 1 && !orders.is_tie(cell);
                let places = tier.clone().map(|entry| self.of(entry - span.start, span.len()));
                let each = if are_unplaced { 0.0 } else { places.sum::<f64>() / tier.len() as f64 };
                tier.for_each(|entry| to_side(orders.events.entries[entry], each, record.wins));
            }
        }
    }
}

/// The items that have played in a season or still will, in their order.
pub struct Season {
    pub prices: Points,
    pub items: Vec<ItemIndex>,
    pub points: Vec<f64>,
    pub played: Vec<f64>,
}

/// Sums over runs, for one item: its points, and its chances of the first place, the top and the last place.
pub type Fortune = [f64; 4];

/// Adds one run's final table. Those who are level on points share their places. `order` holds each row once.
pub fn add_table(points: &[f64], k: usize, order: &mut [usize], fortunes: &mut [Fortune]) {
    order.sort_unstable_by(|x, y| points[*y].total_cmp(&points[*x]).then(x.cmp(y)));
    let mut above = 0;
    for level in order.chunk_by(|x, y| points[*x] - points[*y] < 1e-9) {
        let (share, in_top) = (1.0 / level.len() as f64, k.saturating_sub(above).min(level.len()));
        let places = [usize::from(above == 0), in_top, usize::from(above + level.len() == points.len())];
        for row in level {
            fortunes[*row][0] += points[*row];
            for (sum, count) in fortunes[*row][1..].iter_mut().zip(places) {
                *sum += share * count as f64;
            }
        }
        above += level.len();
    }
}
