//! Counts equal results as they stream in, so that memory grows with distinct ones and not with rows.

use crate::error::{Error, Result};
use crate::input::layout::outcome::Verdict;
use crate::limits;
use crate::text::grouped;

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

    pub fn pair(&self) -> [u32; 2] {
        [(self.key >> (ID_BITS + 2)) as u32, (self.key >> 2) as u32 & ((1 << ID_BITS) - 1)]
    }

    pub fn verdict(&self) -> Verdict {
        [Verdict::Win, Verdict::Loss, Verdict::Tie][(self.key & 3).min(2) as usize]
    }

    /// By pair, then context, then verdict.
    pub fn order(&self) -> u128 {
        u128::from(self.key >> 2) << 34 | u128::from(self.context) << 2 | u128::from(self.key & 3)
    }

    fn absorbs(&mut self, other: &Self) -> bool {
        let sum =
            self.count.checked_add(other.count).filter(|_| (self.key, self.context) == (other.key, other.context));
        self.count = sum.unwrap_or(self.count);
        sum.is_some()
    }
}

const RECENT_BITS: u32 = 16;

/// A list of entries behind a small cache of recent ones. Where few pairs repeat often the cache
/// takes nearly every row; where most pairs are new the list is merged only when it has grown.
pub struct Entries {
    recent: Vec<Entry>,
    list: Vec<Entry>,
    merge_at: usize,
}

impl Default for Entries {
    fn default() -> Self {
        Self { recent: Vec::new(), list: Vec::new(), merge_at: 1 << 20 }
    }
}

impl Entries {
    #[inline]
    pub fn push(&mut self, pair: [u32; 2], context: u32, verdict: Verdict, count: u32) -> Result<()> {
        let mut entry = Entry::new(pair, context, verdict, count);
        if self.recent.is_empty() {
            // A small file is done before the cache would pay for its memory.
            if self.list.len() == 1 << RECENT_BITS {
                self.recent = self.list.iter().map(|entry| Entry { count: 0, ..*entry }).collect();
            }
        } else {
            let hash = (entry.key ^ u64::from(context) << 42).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            let slot = &mut self.recent[(hash >> (64 - RECENT_BITS)) as usize];
            if slot.absorbs(&entry) {
                return Ok(());
            }
            std::mem::swap(slot, &mut entry);
        }
        if entry.count > 0 {
            self.list.push(entry);
        }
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
        self.list.extend(self.recent.iter().filter(|entry| entry.count > 0));
        self.list
    }
}

pub fn check_distinct(count: usize) -> Result<()> {
    if count > limits::DISTINCT_RESULTS {
        return Err(Error::data(format!(
            "there are more than {} distinct results, the limit; use fewer rows (--where), or no cluster or contest column",
            grouped(limits::DISTINCT_RESULTS as f64)
        )));
    }
    Ok(())
}
