//! Counts equal results as they stream in, so that memory grows with distinct ones and not with rows.

use crate::base::limits;
use crate::base::text::grouped;
use crate::feedback::{Error, Result};
use crate::input::layout::played::Verdict;
use crate::settings::flags;

#[derive(Clone, Copy)]
pub struct Entry {
    /// Side a, side b (20 bits each), then the verdict (2 bits), so that one comparison sorts them.
    key: u64,
    pub context: u32,
    pub count: u32,
}

const ID_BITS: u32 = 20;
const _: () = assert!(limits::ITEMS < 1 << ID_BITS);

impl Entry {
    pub fn new([a, b]: [u32; 2], context: u32, verdict: Verdict, count: u32) -> Self {
        Self { key: (u64::from(a) << ID_BITS | u64::from(b)) << 2 | verdict as u64, context, count }
    }

    #[inline]
    pub fn pair(&self) -> [u32; 2] {
        [(self.key >> (ID_BITS + 2)) as u32, (self.key >> 2) as u32 & ((1 << ID_BITS) - 1)]
    }

    pub fn verdict(&self) -> Verdict {
        Verdict::ALL[(self.key & 3).min(2) as usize]
    }

    /// By pair, then context, then verdict.
    #[inline]
    pub fn order(&self) -> u128 {
        u128::from(self.key >> 2) << 34 | u128::from(self.context) << 2 | u128::from(self.key & 3)
    }

    fn absorbs(&mut self, other: &Self) -> bool {
        if (self.key, self.context) != (other.key, other.context) {
            return false;
        }
        let Some(sum) = self.count.checked_add(other.count) else { return false };
        self.count = sum;
        true
    }
}

/// The first ids to be seen are counted in place, in a table of this many rows and columns.
const GRID: usize = 256;

/// A list that is sorted and merged whenever it has grown enough, beside a table that takes every
/// plain row of a file with few items.
pub struct Entries {
    grid: Vec<[u32; 3]>,
    list: Vec<Entry>,
    merge_at: usize,
}

impl Default for Entries {
    fn default() -> Self {
        Self { grid: Vec::with_capacity(GRID * GRID), list: Vec::new(), merge_at: 1 << 20 }
    }
}

impl Entries {
    #[inline(always)]
    pub fn push(&mut self, [a, b]: [u32; 2], context: u32, verdict: Verdict, count: u32) -> Result<()> {
        if context == 0 && ((a | b) as usize) < GRID {
            let cell = a as usize * GRID + b as usize;
            if cell >= self.grid.len() {
                self.grid.resize((a as usize + 1) * GRID, [0; 3]);
            }
            let total = &mut self.grid[cell][verdict as usize];
            if let Some(sum) = total.checked_add(count) {
                *total = sum;
                return Ok(());
            }
        }
        self.list.push(Entry::new([a, b], context, verdict, count));
        if self.list.len() >= self.merge_at { self.merge() } else { Ok(()) }
    }

    #[cold]
    fn merge(&mut self) -> Result<()> {
        self.list.sort_unstable_by_key(Entry::order);
        self.list.dedup_by(|next, kept| kept.absorbs(next));
        // Sorting is wasted on rows that do not repeat, so it is then put off for longer.
        let growth = if self.list.len() * 10 > self.merge_at * 9 { 8 } else { 2 };
        self.merge_at = self.merge_at.max(self.list.len() * growth).min(limits::DISTINCT_RESULTS * 5 / 4);
        check_distinct(self.list.len())
    }

    pub fn into_vec(mut self) -> Vec<Entry> {
        for (cell, counts) in self.grid.iter().enumerate().filter(|(_, counts)| **counts != [0; 3]) {
            let pair = [(cell / GRID) as u32, (cell % GRID) as u32];
            for (verdict, count) in Verdict::ALL.into_iter().zip(*counts) {
                if count > 0 {
                    self.list.push(Entry::new(pair, 0, verdict, count));
                }
            }
        }
        self.list
    }
}

pub fn check_distinct(count: usize) -> Result<()> {
    if count > limits::DISTINCT_RESULTS {
        let limit = grouped(limits::DISTINCT_RESULTS as f64);
        let error = Error::data(format!("there are more than {limit} distinct results, the limit"));
        return Err(error.advise("use no cluster or contest column, or for fewer rows", &flags::WHERE));
    }
    Ok(())
}
