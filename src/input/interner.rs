//! Numbers distinct byte strings in order of first sight, with no allocation for each.

use crate::base::limits;
use crate::feedback::{Error, Result};
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use std::hash::{BuildHasher, Hasher};

#[derive(Clone, Copy)]
struct Slot {
    /// Enough of the string to tell short ids apart without leaving the table.
    head: u64,
    length: u32,
    number: u32,
}

pub struct Interner {
    table: HashTable<Slot>,
    bytes: Vec<u8>,
    /// String i is `bytes[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<u32>,
    hasher: RandomState,
}

impl Default for Interner {
    fn default() -> Self {
        Self { table: HashTable::new(), bytes: Vec::new(), bounds: vec![0], hasher: RandomState::default() }
    }
}

/// With the length, this determines a string of up to eight bytes.
#[inline]
fn head(key: &[u8]) -> u64 {
    match (key.first_chunk::<4>(), key.last_chunk::<4>(), key) {
        (Some(first), Some(last), _) => {
            u64::from(u32::from_le_bytes(*first)) << 32 | u64::from(u32::from_le_bytes(*last))
        }
        (_, _, []) => 0,
        _ => u64::from(key[0]) << 16 | u64::from(key[key.len() / 2]) << 8 | u64::from(key[key.len() - 1]),
    }
}

#[inline]
fn hash(state: &RandomState, key: &[u8]) -> u64 {
    let mut hasher = state.build_hasher();
    hasher.write(key);
    hasher.finish()
}

fn stored<'a>(bytes: &'a [u8], bounds: &[u32], number: u32) -> &'a [u8] {
    &bytes[bounds[number as usize] as usize..bounds[number as usize + 1] as usize]
}

impl Interner {
    pub fn len(&self) -> usize {
        self.table.len()
    }

    pub fn get(&self, number: u32) -> &[u8] {
        stored(&self.bytes, &self.bounds, number)
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.len() as u32).map(|number| self.get(number))
    }

    #[inline(always)]
    pub fn find(&self, key: &[u8]) -> Option<u32> {
        let head = head(key);
        let is_key = |slot: &Slot| {
            slot.head == head && slot.length as usize == key.len() && (key.len() <= 8 || self.get(slot.number) == key)
        };
        self.table.find(hash(&self.hasher, key), is_key).map(|slot| slot.number)
    }

    #[inline]
    pub fn intern(&mut self, key: &[u8]) -> Result<u32> {
        self.find(key).map_or_else(|| self.insert(key), Ok)
    }

    #[cold]
    fn insert(&mut self, key: &[u8]) -> Result<u32> {
        if self.bytes.len() + key.len() > limits::INTERNED_BYTES {
            return Err(Error::data(format!(
                "the distinct ids, clusters, weights or contest values pass {} MiB, the limit; shorten or round them",
                limits::INTERNED_BYTES >> 20
            )));
        }
        let number = self.len() as u32;
        self.bytes.extend_from_slice(key);
        self.bounds.push(self.bytes.len() as u32);
        let slot = Slot { head: head(key), length: key.len() as u32, number };
        let Self { table, bytes, bounds, hasher } = self;
        table.insert_unique(hash(hasher, key), slot, |slot| hash(hasher, stored(bytes, bounds, slot.number)));
        Ok(number)
    }
}
