//! Decides which rows count, where a game has several: one for each side, player or order.

use crate::feedback::Result;
use crate::input::interner::Interner;
use crate::input::layout::played::Played;
use crate::input::table::{RowNumber, Table};
use crate::settings::Repeats;
use foldhash::{HashMap, HashSet};
use std::collections::BTreeMap;

pub enum Action {
    /// Another row stands for its game.
    Repeat,
    /// The other order went the other way.
    Split,
    /// With where the other row stands.
    Contradict(String),
}

#[derive(Default)]
pub struct GameLog {
    /// Rows that are not listed count as they stand.
    pub actions: HashMap<RowNumber, Action>,
    /// Opponents' names, each with the name that the same item has in its own rows.
    pub spellings: BTreeMap<String, String>,
}

/// A row, with its game's key and its sides as numbers.
#[derive(Clone, Copy)]
struct Told {
    row: RowNumber,
    game: u32,
    sides: [u32; 2],
    played: Played,
}

impl Told {
    fn key(&self) -> [u32; 3] {
        [self.game, self.sides[0].min(self.sides[1]), self.sides[0].max(self.sides[1])]
    }

    /// For the lower side.
    fn result(&self) -> [u64; 3] {
        let amounts = self.played.reversed_if(self.sides[0] > self.sides[1]).amounts();
        amounts.map(|amount| (amount * 1e9).round() as u64)
    }
}

#[derive(Default)]
pub struct Collector {
    names: Interner,
    rows: Vec<Told>,
}

impl Collector {
    pub fn add(&mut self, row: RowNumber, game: &str, [a, b]: [&str; 2], played: Played) -> Result<()> {
        let mut number = |name: &str| self.names.intern(name.as_bytes());
        let told = Told { row, game: number(game)?, sides: [number(a)?, number(b)?], played };
        self.rows.push(told);
        super::entries::check_distinct(self.rows.len())
    }

    fn name(&self, number: u32) -> String {
        String::from_utf8_lossy(self.names.get(number)).into_owned()
    }

    /// Joins each opponent that has no rows of its own to the side whose rows mirror most of its games.
    pub fn join_spellings(&mut self) -> BTreeMap<String, String> {
        let viewers: HashSet<u32> = self.rows.iter().map(|told| told.sides[0]).collect();
        let mut joined = BTreeMap::new();
        // Two teams that are both spelled otherwise are found through the others.
        loop {
            let views: HashSet<(u32, [u32; 2])> = self.rows.iter().map(|told| (told.game, told.sides)).collect();
            let mut unmirrored: HashMap<(u32, u32), Vec<&Told>> = HashMap::default();
            for told in self.rows.iter().filter(|told| !views.contains(&(told.game, [told.sides[1], told.sides[0]]))) {
                unmirrored.entry((told.game, told.sides[1])).or_default().push(told);
            }
            let mut votes: BTreeMap<u32, Vec<Option<u32>>> = BTreeMap::new();
            for told in self.rows.iter().filter(|told| !viewers.contains(&told.sides[1])) {
                let twin = match unmirrored.get(&(told.game, told.sides[0])).map(Vec::as_slice) {
                    Some([only]) if only.played.reversed() == told.played => Some(only.sides[0]),
                    _ => None,
                };
                votes.entry(told.sides[1]).or_default().push(twin);
            }
            let mut found = HashMap::default();
            for (spelling, votes) in votes {
                let mut twins = votes.iter().flatten();
                if let Some(first) = twins.next()
                    && twins.all(|twin| twin == first)
                    && votes.iter().flatten().count() * 3 >= votes.len()
                {
                    found.insert(spelling, *first);
                    joined.insert(self.name(spelling), self.name(*first));
                }
            }
            if found.is_empty() {
                return joined;
            }
            for told in &mut self.rows {
                told.sides[1] = found.get(&told.sides[1]).copied().unwrap_or(told.sides[1]);
            }
        }
    }

    pub fn actions(mut self, table: &Table, repeats: Repeats) -> HashMap<RowNumber, Action> {
        let no_key = self.names.find(b"");
        self.rows.sort_by_key(|told| (told.key(), told.row));
        let mut actions = HashMap::default();
        for group in self.rows.chunk_by(|x, y| x.key() == y.key()) {
            let has_key = Some(group[0].game) != no_key;
            let contradiction = |other: &Told| Action::Contradict(table.locate(other.row));
            if repeats == Repeats::SameGame {
                // Rows with a blank id cannot be known to be one game.
                for told in group[1..].iter().filter(|told| Some(told.game) != no_key) {
                    let action =
                        if told.result() == group[0].result() { Action::Repeat } else { contradiction(&group[0]) };
                    actions.insert(told.row, action);
                }
                continue;
            }
            let [ones, others] = match_views(group, &mut actions);
            for (one, other) in ones.into_iter().zip(others) {
                if repeats == Repeats::BothOrders {
                    actions.extend([(one.row, Action::Split), (other.row, Action::Repeat)]);
                } else if has_key {
                    let (first, second) = if one.row < other.row { (one, other) } else { (other, one) };
                    actions.insert(second.row, contradiction(first));
                }
            }
        }
        actions
    }
}

/// Marks the later of each two rows that mirror each other, and returns those left in each view.
fn match_views<'a>(group: &'a [Told], actions: &mut HashMap<RowNumber, Action>) -> [Vec<&'a Told>; 2] {
    let mut waiting: BTreeMap<(bool, [u64; 3]), Vec<&Told>> = BTreeMap::new();
    for told in group {
        let view = told.sides[0] > told.sides[1];
        if waiting.get_mut(&(!view, told.result())).and_then(Vec::pop).is_some() {
            actions.insert(told.row, Action::Repeat);
        } else {
            waiting.entry((view, told.result())).or_default().push(told);
        }
    }
    let mut left = [Vec::new(), Vec::new()];
    for ((view, _), rows) in waiting {
        left[usize::from(view)].extend(rows);
    }
    left
}
