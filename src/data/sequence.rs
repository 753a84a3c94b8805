//! Contests in the order of their rows or dates, from which one can tell whether results chose the pairs.

use super::{Contests, Pairs, Record};
use crate::base::limits;

/// Contests with a time for each cell, of which only the order matters.
pub type Sequence = Contests;

/// One row's contest between two sides.
#[derive(Clone, Copy, Debug)]
pub struct Turn {
    /// The row's place among all rows, times three, plus 0 for a win of side a, 1 for a loss and 2 for a tie.
    key: u64,
    sides: [u32; 2],
}

impl Turn {
    #[inline(always)]
    pub fn new(row: u64, sides: [u32; 2], result: u64) -> Self {
        Self { key: 3 * row + result, sides }
    }

    fn record(self) -> Record {
        [Record::WIN, Record::WIN.reversed(), Record::TIE][(self.key % 3) as usize]
    }
}

/// The first turns that one thread read, and the side that each of their numbers stands for.
#[derive(Debug, Default)]
pub struct Turns {
    pub turns: Vec<Turn>,
    pub sides: Vec<u32>,
}

impl Turns {
    pub fn renumber(&mut self, numbers: &[u32]) {
        for side in &mut self.sides {
            *side = numbers[*side as usize];
        }
    }
}

/// What a reading keeps of the rows' order. Most fits never ask for it, so it is put together on demand.
#[derive(Debug, Default)]
pub enum RowOrder {
    #[default]
    Unknown,
    /// With the contests whose sides the turns name.
    Matches(Vec<Turns>, Contests),
    /// Each event's first row.
    Events(Vec<u64>, Contests),
}

impl RowOrder {
    pub fn sequence(&self) -> Option<Sequence> {
        let (of_sides, contests): (Contests, _) = match self {
            Self::Unknown => return None,
            Self::Matches(parts, contests) => (in_order(parts).into(), contests),
            Self::Events(rows, contests) => {
                let mut orders = contests.orders()?.clone();
                orders.tags.times = rows.iter().map(|row| *row as f64).collect();
                (orders.into(), contests)
            }
        };
        Some(match contests.teams() {
            Some(teams) => teams.with(of_sides),
            None => of_sides,
        })
    }
}

fn in_order(parts: &[Turns]) -> Pairs {
    let mut all = Vec::new();
    for part in parts {
        for turn in &part.turns {
            all.push(Turn { sides: turn.sides.map(|side| part.sides[side as usize]), ..*turn });
        }
    }
    // Each thread kept its own first rows, so the first of them all are the same on any number of threads.
    all.sort_by_key(|turn| turn.key);
    all.truncate(limits::ORDERED_ROWS);
    let mut matches = Pairs::default();
    for turn in all.into_iter().filter(|turn| turn.sides[0] != turn.sides[1]) {
        matches.link(turn.sides, turn.record());
        matches.tags.times.push(matches.len() as f64);
    }
    matches
}
