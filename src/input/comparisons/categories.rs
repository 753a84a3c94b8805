//! Categories of a row, carried as a contest value: a setting, or the two levels of `versus`.
//!
//! The value is a hash of the names, so it is the same on every thread and in every reading. Seen from side b it
//! changes its sign, which tells whose level is whose.

use crate::base::limits;
use crate::base::text::quoted;
use crate::data::cell::{composed, folded, is_unknown};
use crate::feedback::{Error, Result};
use crate::input::table::Row;
use foldhash::HashMap;
use std::hash::BuildHasher;
use std::sync::{PoisonError, RwLock};

pub struct Categories {
    /// What the columns are called together.
    pub name: String,
    /// One, or side a's and side b's.
    pub columns: Vec<usize>,
    /// By code, in the least of the spellings that were met.
    known: RwLock<HashMap<u64, Vec<String>>>,
}

impl Categories {
    pub fn new(name: &str, columns: Vec<usize>) -> Self {
        Self { name: name.to_owned(), columns, known: RwLock::default() }
    }

    /// None where a cell is blank.
    pub fn read(&self, row: &Row) -> Result<Option<f64>> {
        let mut cells = Vec::from_iter(self.columns.iter().map(|column| (folded(row.get(*column)), row.get(*column))));
        if cells.iter().any(|(_, cell)| cell.is_empty() || is_unknown(cell)) {
            return Ok(None);
        }
        let sign = if cells.is_sorted() { 1.0 } else { -1.0 };
        cells.sort_unstable();
        let keys = Vec::from_iter(cells.iter().map(|(key, _)| key));
        // A float holds 53 bits exactly.
        let code = (foldhash::quality::FixedState::default().hash_one(keys) >> 12) + 1;
        let is_least = |known: &Vec<String>| known.iter().map(String::as_str).le(cells.iter().map(|(_, cell)| *cell));
        if !self.known.read().unwrap_or_else(PoisonError::into_inner).get(&code).is_some_and(is_least) {
            let mut known = self.known.write().unwrap_or_else(PoisonError::into_inner);
            if !known.get(&code).is_some_and(is_least) {
                known.insert(code, cells.iter().map(|(_, cell)| (*cell).to_owned()).collect());
            }
            if known.len() > limits::SETTINGS.pow(self.columns.len() as u32) {
                let (name, limit) = (quoted(&self.name), limits::SETTINGS);
                return Err(Error::data(format!("{name} has over {limit} values, the limit; group them into fewer")));
            }
        }
        Ok(Some(sign * code as f64))
    }

    /// The names that were met, in order; and for each code, those of its cells as indices among them.
    pub fn names(&self) -> (Vec<String>, HashMap<u64, Vec<usize>>) {
        let known = self.known.read().unwrap_or_else(PoisonError::into_inner);
        let mut all = Vec::from_iter(known.values().flatten().map(|name| (folded(name), composed(name).into_owned())));
        all.sort_unstable();
        all.dedup_by(|next, kept| next.0 == kept.0);
        let index = |name: &String| all.partition_point(|(key, _)| *key < folded(name));
        let indices = known.iter().map(|(code, names)| (*code, names.iter().map(index).collect())).collect();
        (all.into_iter().map(|(_, name)| name).collect(), indices)
    }
}
