//! What a column's first cells look like.

use crate::data::cell::date::{Reading, reading};
use crate::data::cell::{boolean, is_missing};
use crate::settings::Decimal;
use foldhash::HashMap;

/// By nearly all of the cells, so that a stray one changes nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holds {
    Nothing,
    Integers,
    Fractions,
    Flags,
    Dates,
    Text,
}

pub struct Profile<'a> {
    pub cells: Vec<&'a str>,
    /// How often each value occurs; missing ones are left out.
    pub counts: HashMap<&'a str, usize>,
    pub filled: usize,
    pub holds: Holds,
    /// The least and the greatest number.
    pub range: (f64, f64),
}

pub fn number(cell: &str) -> Option<f64> {
    if !cell.bytes().any(|byte| byte.is_ascii_digit()) {
        return None;
    }
    Decimal::Point.parse(cell).or_else(|| Decimal::Comma.parse(cell))
}

pub fn share(count: usize, of: usize) -> f64 {
    count as f64 / of.max(1) as f64
}

impl<'a> Profile<'a> {
    pub fn new(cells: Vec<&'a str>) -> Self {
        let mut counts: HashMap<&str, usize> = HashMap::default();
        for cell in &cells {
            *counts.entry(cell).or_default() += 1;
        }
        counts.retain(|cell, _| !is_missing(cell));
        let (mut numbers, mut fractions, mut flags, mut range) = (0, 0, 0, (f64::INFINITY, f64::NEG_INFINITY));
        for (cell, count) in &counts {
            if let Some(number) = number(cell) {
                numbers += count;
                fractions += count * usize::from(number.fract() != 0.0);
                range = (range.0.min(number), range.1.max(number));
            } else if boolean(cell).is_some() {
                flags += count;
            }
        }
        let filled = counts.values().sum();
        let is_nearly_all = |count: usize| count * 2 > filled && filled - count <= (filled / 10).max(1);
        let first = cells.iter().filter(|cell| !is_missing(cell)).take(5);
        let holds = if filled == 0 {
            Holds::Nothing
        } else if is_nearly_all(numbers) {
            if fractions > 1 || fractions * 2 > filled { Holds::Fractions } else { Holds::Integers }
        } else if is_nearly_all(flags) {
            Holds::Flags
        } else if first.filter(|cell| reading(cell) != Reading::NotADate).count() * 2 > filled.min(5) {
            Holds::Dates
        } else {
            Holds::Text
        };
        Self { cells, counts, filled, holds, range }
    }

    pub fn is_numeric(&self) -> bool {
        matches!(self.holds, Holds::Integers | Holds::Fractions)
    }

    /// Whether its cells could be ids.
    pub fn may_name(&self) -> bool {
        matches!(self.holds, Holds::Text | Holds::Integers)
    }

    pub fn is_zero_or_one(&self) -> bool {
        self.holds == Holds::Flags || (self.holds == Holds::Integers && self.range.0 >= 0.0 && self.range.1 <= 1.0)
    }

    /// The share of both columns' cells whose value the other has too.
    pub fn overlap(&self, other: &Self) -> f64 {
        let mut shared = 0;
        for (cell, count) in &self.counts {
            shared += other.counts.get(cell).map_or(0, |others| count + others);
        }
        share(shared, self.filled + other.filled)
    }
}

/// The share of the pairs whose value is the commonest for its key.
pub fn determination<'a>(pairs: impl Iterator<Item = (&'a str, &'a str)>) -> f64 {
    let (mut counts, mut commonest) = (HashMap::<_, usize>::default(), HashMap::<_, usize>::default());
    for (key, value) in pairs {
        let count = counts.entry((key, value)).or_default();
        *count += 1;
        let most = commonest.entry(key).or_default();
        *most = (*most).max(*count);
    }
    share(commonest.values().sum(), counts.values().sum())
}
