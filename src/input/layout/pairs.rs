//! Columns that come in twos, one for each side: `len_a` and `len_b`, `home_x` and `away_x`.

use crate::data::header::{Header, is_key_char};
use foldhash::HashMap;

/// What the marks of a pair say about its sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sides {
    Either,
    /// The first column belongs to the winner.
    WinnerFirst,
}

/// Longer marks come first, so that they name the stem.
const MARKS: [(&str, &str, Sides); 29] = [
    ("winner", "loser", Sides::WinnerFirst),
    ("winning", "losing", Sides::WinnerFirst),
    ("chosen", "notchosen", Sides::WinnerFirst),
    ("chosen", "rejected", Sides::WinnerFirst),
    ("preferred", "notpreferred", Sides::WinnerFirst),
    ("preferred", "rejected", Sides::WinnerFirst),
    ("better", "worse", Sides::WinnerFirst),
    ("wins", "losses", Sides::WinnerFirst),
    ("won", "lost", Sides::WinnerFirst),
    ("win", "loss", Sides::WinnerFirst),
    ("home", "away", Sides::Either),
    ("home", "visitor", Sides::Either),
    ("home", "visiting", Sides::Either),
    ("home", "road", Sides::Either),
    ("host", "guest", Sides::Either),
    ("left", "right", Sides::Either),
    ("first", "second", Sides::Either),
    ("white", "black", Sides::Either),
    ("red", "blue", Sides::Either),
    ("one", "two", Sides::Either),
    ("player", "opponent", Sides::Either),
    ("team", "opponent", Sides::Either),
    ("a", "b", Sides::Either),
    ("1", "2", Sides::Either),
    ("h", "a", Sides::Either),
    ("w", "l", Sides::WinnerFirst),
    ("x", "y", Sides::Either),
    ("i", "j", Sides::Either),
    ("r", "b", Sides::Either),
];

#[derive(Clone, Debug)]
pub struct Pair {
    pub columns: [usize; 2],
    /// The name that the two share, as written; blank if they are the bare marks.
    pub stem: String,
    pub marks: [&'static str; 2],
    pub sides: Sides,
}

/// Every two columns whose names differ only by the marks of the two sides.
pub fn find(header: &Header) -> Vec<Pair> {
    let by_key: HashMap<&str, usize> =
        header.keys.iter().enumerate().rev().map(|(column, key)| (key.as_str(), column)).collect();
    let mut pairs: Vec<Pair> = Vec::new();
    for (first, second, sides) in MARKS {
        for (column, key) in
            header.keys.iter().enumerate().filter(|(column, key)| !header.is_unnamed(*column) && key.len() <= 100)
        {
            for (at, _) in key.match_indices(first) {
                let partner = format!("{}{second}{}", &key[..at], &key[at + first.len()..]);
                let Some(&other) = by_key.get(partner.as_str()) else { continue };
                if pairs.iter().all(|pair| pair.columns != [column, other]) {
                    let stem = without_mark(&header.names[column], key[..at].chars().count(), first.len());
                    pairs.push(Pair { columns: [column, other], stem, marks: [first, second], sides });
                }
            }
        }
    }
    pairs.sort_by_key(|pair| pair.columns);
    pairs
}

/// The name less `length` of its letters and digits, after the first `skip` of them.
fn without_mark(name: &str, skip: usize, length: usize) -> String {
    let letter =
        |index: usize| name.char_indices().filter(|(_, c)| is_key_char(*c)).nth(index).map_or(name.len(), |(at, _)| at);
    let joined = format!("{}{}", &name[..letter(skip)], &name[letter(skip + length)..]);
    joined.trim_matches(['_', ' ', '.', '-']).to_owned()
}
