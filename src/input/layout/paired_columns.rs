//! Columns that come in twos, one for each side: `len_a` and `len_b`, `home_x` and `away_x`.

use crate::data::header::{Header, is_key_char};
use foldhash::HashMap;

/// What the marks of a pair say about its sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marks {
    /// A first and a second, and no more.
    Ordered,
    Colours,
    HomeFirst,
    /// The first column is the side whose row it is, and the second its opponent.
    OwnFirst,
    /// The first column belongs to the winner.
    WinnerFirst,
}

/// Longer marks come first, so that they name the stem.
const MARKS: &[(&str, &str, Marks)] = &[
    ("winner", "loser", Marks::WinnerFirst),
    ("winner", "opponent", Marks::WinnerFirst),
    ("winner", "runnerup", Marks::WinnerFirst),
    ("winning", "losing", Marks::WinnerFirst),
    ("chosen", "notchosen", Marks::WinnerFirst),
    ("chosen", "rejected", Marks::WinnerFirst),
    ("selected", "notselected", Marks::WinnerFirst),
    ("selected", "rejected", Marks::WinnerFirst),
    ("preferred", "notpreferred", Marks::WinnerFirst),
    ("preferred", "rejected", Marks::WinnerFirst),
    ("better", "worse", Marks::WinnerFirst),
    ("wins", "losses", Marks::WinnerFirst),
    ("won", "lost", Marks::WinnerFirst),
    ("win", "loss", Marks::WinnerFirst),
    ("win", "lose", Marks::WinnerFirst),
    ("home", "away", Marks::HomeFirst),
    ("home", "visitor", Marks::HomeFirst),
    ("home", "visiting", Marks::HomeFirst),
    ("home", "road", Marks::HomeFirst),
    ("host", "guest", Marks::HomeFirst),
    ("left", "right", Marks::Ordered),
    ("first", "second", Marks::Ordered),
    ("white", "black", Marks::Colours),
    ("red", "blue", Marks::Colours),
    ("one", "two", Marks::Ordered),
    ("player", "opponent", Marks::OwnFirst),
    ("team", "opponent", Marks::OwnFirst),
    ("team", "enemy", Marks::OwnFirst),
    ("team", "opp", Marks::OwnFirst),
    ("tm", "opp", Marks::OwnFirst),
    ("for", "against", Marks::OwnFirst),
    ("scored", "conceded", Marks::OwnFirst),
    ("gf", "ga", Marks::OwnFirst),
    ("pf", "pa", Marks::OwnFirst),
    ("a", "b", Marks::Ordered),
    ("1", "2", Marks::Ordered),
    ("0", "1", Marks::Ordered),
    ("h", "a", Marks::HomeFirst),
    ("h", "v", Marks::HomeFirst),
    ("w", "l", Marks::WinnerFirst),
    ("x", "y", Marks::Ordered),
    ("i", "j", Marks::Ordered),
    ("r", "b", Marks::Colours),
];
/// `points` and `opp_points`: only the second column is marked.
const OPPONENT_MARKS: [&str; 2] = ["opponent", "opp"];

#[derive(Clone, Debug)]
pub struct Pair {
    pub columns: [usize; 2],
    /// The name that the two share, as written; blank if they are the bare marks.
    pub stem: String,
    /// The stem as a covariate's name, with no gap where the mark stood.
    pub term: String,
    pub marks: [String; 2],
    pub sides: Marks,
}

/// Every two columns whose names differ only by the marks of the two sides.
pub fn find(header: &Header) -> Vec<Pair> {
    let mut pairs = with_marks(header, MARKS);
    for (other, key) in header.keys.iter().enumerate() {
        for mark in OPPONENT_MARKS {
            let Some(own) = key.strip_prefix(mark).or(key.strip_suffix(mark)) else { continue };
            if let Some(column) = header.keys.iter().position(|key| key == own)
                && pairs.iter().all(|pair| pair.columns[1] != other || pair.sides != Marks::OwnFirst)
            {
                let (stem, marks) = (header.names[column].clone(), [String::new(), mark.to_owned()]);
                pairs.push(Pair { columns: [column, other], term: stem.clone(), stem, marks, sides: Marks::OwnFirst });
            }
        }
    }
    // Beside `player` and `opponent`, a `winner` is the outcome.
    let opposed = Vec::from_iter(pairs.iter().filter(|pair| pair.sides == Marks::OwnFirst).map(|pair| pair.columns[1]));
    let has_others = pairs.iter().any(|pair| pair.stem.is_empty() && pair.marks[0] != "winner");
    let is_alone = |pair: &Pair| !has_others && !opposed.contains(&pair.columns[1]);
    pairs.retain(|pair| pair.marks != ["winner", "opponent"] || is_alone(pair));
    pairs.sort_by_key(|pair| pair.columns);
    pairs
}

pub fn with_marks(header: &Header, marks: &[(&str, &str, Marks)]) -> Vec<Pair> {
    let by_key: HashMap<&str, usize> =
        header.keys.iter().enumerate().rev().map(|(column, key)| (key.as_str(), column)).collect();
    let (mut pairs, mut seen) = (Vec::new(), foldhash::HashSet::default());
    for (first, second, sides) in marks {
        for (column, key) in header.keys.iter().enumerate() {
            if header.is_unnamed(column) || key.len() > 100 || first.is_empty() {
                continue;
            }
            for (at, _) in key.match_indices(first) {
                let partner = format!("{}{second}{}", &key[..at], &key[at + first.len()..]);
                let Some(&other) = by_key.get(partner.as_str()) else { continue };
                if other != column && seen.insert([column, other]) {
                    let parts = around_mark(&header.names[column], key[..at].chars().count(), first.chars().count());
                    let [stem, term] =
                        [" ", ""].map(|gap| parts.join(gap).trim_matches(['_', ' ', '.', '-']).to_owned());
                    let marks = [first, second].map(|mark| (*mark).to_owned());
                    pairs.push(Pair { columns: [column, other], stem, term, marks, sides: *sides });
                }
            }
        }
    }
    pairs
}

/// The pair of these two columns, in either order.
pub fn of(pairs: &[Pair], [a, b]: [usize; 2]) -> Option<&Pair> {
    let exactly = |columns| pairs.iter().find(|pair| pair.columns == columns);
    exactly([a, b]).or(exactly([b, a]))
}

/// What stands before and after `length` of the name's letters and digits, past the first `skip` of them.
fn around_mark(name: &str, skip: usize, length: usize) -> [&str; 2] {
    let letter =
        |index: usize| name.char_indices().filter(|(_, c)| is_key_char(*c)).nth(index).map_or(name.len(), |(at, _)| at);
    [&name[..letter(skip)], &name[letter(skip + length)..]]
}
