//! `--alias`: names that the user says are one item, and names that might be.

use crate::base::text::{plain_letters, quoted};
use crate::data::cell::folded;
use crate::data::{Contests, ItemIndex};
use crate::feedback::{Error, Result, RowNote};
use crate::input::layout::{BETWEEN_MEMBERS, parts, with_share};
use foldhash::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};

struct Rename {
    old: String,
    new: String,
    is_used: AtomicBool,
}

/// By the old name, folded.
pub struct Renames(HashMap<String, Rename>);

impl Renames {
    pub fn new(rules: &[String]) -> Result<Self> {
        let mut renames = HashMap::default();
        for rule in rules {
            let halves = rule.split_once('=').map(|(old, new)| [old, new].map(|name| name.trim().to_owned()));
            let Some([old, new]) = halves.filter(|names| names.iter().all(|name| !name.is_empty())) else {
                return Err(Error::usage(format!(
                    "the alias {} needs two names, as in 'Zaire=DR Congo'",
                    quoted(rule)
                )));
            };
            renames.insert(folded(&old), Rename { old, new, is_used: AtomicBool::new(false) });
        }
        Ok(Self(renames))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// A club may have been renamed twice.
    fn latest<'a>(&'a self, mut name: &'a str) -> &'a str {
        for _ in 0..self.0.len() {
            let Some(rename) = self.0.get(&folded(name)) else { break };
            rename.is_used.store(true, Ordering::Relaxed);
            name = &rename.new;
        }
        name
    }

    /// A side's id with each member under its latest name.
    pub fn applied(&self, side: &str, separator: Option<&str>) -> String {
        let Some(separator) = separator else { return self.latest(side).to_owned() };
        let member =
            |(name, share)| with_share(self.latest(name), Some(share).filter(|_| separator == BETWEEN_MEMBERS));
        Vec::from_iter(parts(side, separator).map(member)).join(separator)
    }

    pub fn idle(&self) -> Option<RowNote> {
        let idle = self.0.values().filter(|rename| !rename.is_used.load(Ordering::Relaxed));
        let mut names = Vec::from_iter(idle.map(|rename| rename.old.clone()));
        names.sort();
        if names.is_empty() { None } else { Some(RowNote::IdleAlias { names }) }
    }
}

/// Ids that differ only in accents or punctuation, and that never meet.
pub fn likely(ids: &[String], contests: &Contests) -> Option<RowNote> {
    const MOST: usize = 20;
    let (mut firsts, mut twins) = (HashMap::default(), Vec::new());
    for (id, item) in ids.iter().zip(0..) {
        let first = *firsts.entry(plain_letters(id)).or_insert(item);
        if first != item && twins.len() < MOST && folded(id) != folded(&ids[first as usize]) {
            twins.push([first, item]);
        }
    }
    twins.retain(|[one, other]| contests.head_to_head([&[ItemIndex(*one)], &[ItemIndex(*other)]]).games() == 0.0);
    let names = Vec::from_iter(twins.iter().map(|twins| twins.map(|item| ids[item as usize].clone())));
    if names.is_empty() { None } else { Some(RowNote::AlikeNames { names }) }
}
