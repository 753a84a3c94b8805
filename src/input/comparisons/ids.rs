//! Decides which spellings are one item: `gpt-4` and `GPT-4`, `7` and `7.0`.

use crate::data::cell::folded;
use crate::feedback::{Notice, RowNote};
use crate::input::items::Listing;
use foldhash::HashMap;

/// The items' ids in byte order, and the item of each spelling.
pub struct Identities {
    pub ids: Vec<String>,
    pub of_spelling: Vec<u32>,
}

impl Identities {
    /// Every spelling is an item. `spellings` are sorted.
    pub fn exact(spellings: Vec<String>) -> Self {
        Self { of_spelling: (0..spellings.len() as u32).collect(), ids: spellings }
    }

    /// Joins spellings that fold alike, unless two of them meet or the items file lists two.
    /// `contests` are the spellings in each, with how often it occurs.
    pub fn folded(
        spellings: Vec<String>,
        contests: impl Iterator<Item = (Vec<u32>, u32)>,
        items: Option<&Listing>,
        notices: &mut Vec<Notice>,
    ) -> Self {
        let keys: Vec<String> = spellings.iter().map(|spelling| folded(spelling)).collect();
        let mut firsts: HashMap<&str, usize> = HashMap::default();
        let group: Vec<usize> =
            keys.iter().enumerate().map(|(spelling, key)| *firsts.entry(key).or_insert(spelling)).collect();
        if firsts.len() == spellings.len() {
            return Self::exact(spellings);
        }
        let mut is_apart: Vec<bool> =
            keys.iter().map(|key| items.is_some_and(|items| items.lists_several(key))).collect();
        let mut games = vec![0_u64; spellings.len()];
        let mut last_seen = vec![(usize::MAX, 0); spellings.len()];
        for (contest, (entrants, count)) in contests.enumerate() {
            for spelling in entrants.into_iter().map(|spelling| spelling as usize) {
                let (seen_in, seen_as) = std::mem::replace(&mut last_seen[group[spelling]], (contest, spelling));
                is_apart[group[spelling]] |= seen_in == contest && seen_as != spelling;
                games[spelling] += u64::from(count);
            }
        }
        // An item keeps its commonest spelling, though never the one that a spreadsheet gave a decimal.
        let merit =
            |spelling: usize| (!spellings[spelling].ends_with(".0") || keys[spelling].ends_with(".0"), games[spelling]);
        let mut best: Vec<usize> = (0..spellings.len()).collect();
        for (spelling, first) in group.iter().enumerate() {
            if merit(spelling) > merit(best[*first]) {
                best[*first] = spelling;
            }
        }
        let kept: Vec<usize> = group
            .iter()
            .enumerate()
            .map(|(spelling, first)| if is_apart[*first] { spelling } else { best[*first] })
            .collect();
        let (mut ids, mut numbers, mut joined) = (Vec::new(), vec![0; spellings.len()], Vec::new());
        for (spelling, kept) in kept.iter().enumerate() {
            if spelling == *kept {
                numbers[spelling] = ids.len() as u32;
                ids.push(spellings[spelling].clone());
            } else {
                joined.push([spellings[spelling].clone(), spellings[*kept].clone()]);
            }
        }
        if !joined.is_empty() {
            notices.push(Notice::new(RowNote::JoinedIds { joined }));
        }
        Self { ids, of_spelling: kept.iter().map(|kept| numbers[*kept]).collect() }
    }
}
