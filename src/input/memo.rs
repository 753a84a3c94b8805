//! Remembers what short cells mean.
//!
//! A cell is compared as four machine words, whatever its length. Ordinary string handling
//! branches on the length, and in a file of mixed names most of those branches are mispredicted.

use foldhash::fast::RandomState;
use std::hash::BuildHasher;

const BYTES: usize = 32;
/// What must follow a text for all of its cells to be compared so.
pub const PADDING: &str = "                                ";

/// A cell of up to 32 bytes, padded with 0xff, which no text has.
#[derive(Clone, Copy)]
pub struct Short([u64; 4]);

impl PartialEq for Short {
    #[inline(always)]
    fn eq(&self, Self(other): &Self) -> bool {
        (self.0[0] ^ other[0]) | (self.0[1] ^ other[1]) | (self.0[2] ^ other[2]) | (self.0[3] ^ other[3]) == 0
    }
}

impl Short {
    /// The first `length` of these bytes.
    #[inline(always)]
    pub fn new(bytes: &[u8; BYTES], length: usize) -> Option<Self> {
        static FILLING: [[u8; BYTES]; 2] = [[0; BYTES], [0xff; BYTES]];
        let padding = FILLING.as_flattened()[BYTES.checked_sub(length)?..].first_chunk::<BYTES>()?;
        let word = |index: usize| {
            u64::from_le_bytes(bytes.as_chunks().0[index]) | u64::from_le_bytes(padding.as_chunks().0[index])
        };
        Some(Self([word(0), word(1), word(2), word(3)]))
    }
}

/// A cache, so a cell that finds no free slot near its own is simply not remembered.
pub struct Memo<T> {
    slots: Vec<Option<(Short, T)>>,
    filled: usize,
    /// Random odd multipliers.
    keys: [u64; 4],
}

const PROBES: usize = 8;
/// Past this it stops growing, as it would not stay in a core's cache.
const MOST_SLOTS: usize = 1 << 12;

impl<T: Copy> Default for Memo<T> {
    fn default() -> Self {
        let random = RandomState::default();
        Self { slots: vec![None; 256], filled: 0, keys: [0, 1, 2, 3].map(|index| random.hash_one(index) | 1) }
    }
}

impl<T: Copy> Memo<T> {
    /// Whether it has more to remember than it can find quickly.
    #[inline(always)]
    pub fn is_crowded(&self) -> bool {
        self.filled * 4 > MOST_SLOTS
    }

    /// The first slot where a cell may be.
    #[inline(always)]
    fn home(&self, Short(words): &Short) -> usize {
        let fold = |index: usize| {
            let product =
                u128::from(words[index] ^ self.keys[index]) * u128::from(words[index + 1] ^ self.keys[index + 1]);
            product as u64 ^ (product >> 64) as u64
        };
        ((fold(0) ^ fold(2)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize & (self.slots.len() - 1)
    }

    /// The slot that holds the cell, or else is free for it.
    #[cold]
    fn probe(&self, cell: Short) -> Option<usize> {
        let (home, mask) = (self.home(&cell), self.slots.len() - 1);
        let mut places = (home..home + PROBES).map(|place| place & mask);
        places.find(|place| self.slots[*place].is_none_or(|(known, _)| known == cell))
    }

    #[inline(always)]
    pub fn get(&self, cell: &Short) -> Option<T> {
        let (known, meaning) = self.slots[self.home(cell)].as_ref()?;
        if known == cell { Some(*meaning) } else { Some(self.slots[self.probe(*cell)?]?.1) }
    }

    pub fn insert(&mut self, cell: Short, meaning: T) {
        // While it can grow it is kept nearly empty, so that the first slot tried is the right one.
        if self.filled * 16 > self.slots.len() && self.slots.len() < MOST_SLOTS {
            let doubled = vec![None; 2 * self.slots.len()];
            self.filled = 0;
            for (cell, meaning) in std::mem::replace(&mut self.slots, doubled).into_iter().flatten() {
                self.insert(cell, meaning);
            }
        }
        if let Some(place) = self.probe(cell) {
            self.filled += usize::from(self.slots[place].replace((cell, meaning)).is_none());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{BYTES, Memo, Short};

    #[test]
    fn a_cell_is_recalled_by_its_own_bytes_alone() {
        let short = |text: &str, after: u8| {
            let mut bytes = [after; BYTES];
            bytes[..text.len()].copy_from_slice(text.as_bytes());
            Short::new(&bytes, text.len()).unwrap()
        };
        let mut cells: Vec<String> = (0..200).map(|number| format!("item {number}")).collect();
        cells.extend((0..=BYTES).map(|length| "\0".repeat(length)));
        let mut memo = Memo::default();
        for (meaning, cell) in cells.iter().enumerate() {
            assert_eq!(memo.get(&short(cell, b',')), None);
            memo.insert(short(cell, b','), meaning);
        }
        for (meaning, cell) in cells.iter().enumerate() {
            assert_eq!(memo.get(&short(cell, b'\n')), Some(meaning));
        }
        assert!(Short::new(&[b'a'; BYTES], BYTES + 1).is_none());
    }
}
