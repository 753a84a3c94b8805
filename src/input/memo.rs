//! Remembers what short cells mean.
//!
//! A cell is compared as four machine words, whatever its length. Ordinary string handling
//! branches on the length, and in a file of mixed names most of those branches are mispredicted.

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use std::hash::BuildHasher;

const BYTES: usize = 32;

/// A cell of under 32 bytes, padded with zeros, with its length in the last byte.
#[derive(Clone, Copy)]
pub struct Short([u128; 2]);

impl PartialEq for Short {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        (self.0[0] ^ other.0[0]) | (self.0[1] ^ other.0[1]) == 0
    }
}

#[inline(always)]
fn halves(bytes: &[u8; BYTES]) -> [u128; 2] {
    let halves = bytes.as_chunks::<16>().0;
    [u128::from_le_bytes(halves[0]), u128::from_le_bytes(halves[1])]
}

impl Short {
    /// The first `length` of these bytes.
    #[inline(always)]
    pub fn new(bytes: &[u8; BYTES], length: usize) -> Option<Self> {
        static MASKS: [[u8; BYTES]; 2] = [[0xff; BYTES], [0; BYTES]];
        let mask = halves(MASKS.as_flattened()[(BYTES - 1).checked_sub(length)? + 1..].first_chunk()?);
        let [low, high] = halves(bytes);
        Some(Self([low & mask[0], high & mask[1] | (length as u128) << 120]))
    }
}

pub struct Memo<T> {
    table: HashTable<(Short, T)>,
    hasher: RandomState,
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self { table: HashTable::new(), hasher: RandomState::default() }
    }
}

#[inline(always)]
fn hash(state: &RandomState, cell: &Short) -> u64 {
    state.hash_one((cell.0[0], cell.0[1]))
}

impl<T: Copy> Memo<T> {
    /// Past this it stops learning; it would no longer fit in any cache.
    const CAPACITY: usize = 200_000;

    #[inline(always)]
    pub fn get(&self, cell: &Short) -> Option<T> {
        self.table.find(hash(&self.hasher, cell), |(known, _)| known == cell).map(|(_, meaning)| *meaning)
    }

    pub fn insert(&mut self, cell: Short, meaning: T) {
        if self.table.len() < Self::CAPACITY && self.get(&cell).is_none() {
            self.table
                .insert_unique(hash(&self.hasher, &cell), (cell, meaning), |(known, _)| hash(&self.hasher, known));
        }
    }
}
