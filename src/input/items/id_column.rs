//! Finds the items file's column of ids, by what it holds.

use crate::base::text::{listing, quoted};
use crate::data::ItemTable;
use crate::data::cell::folded;
use crate::feedback::{Error, Result};
use crate::input::comparisons::Aliases;
use crate::settings::{Input, flags};
use foldhash::HashSet;

/// How many of the ids a column holds, and what its name is worth.
#[derive(Clone, Copy)]
struct Match {
    column: usize,
    found: usize,
    weight: usize,
}

impl Match {
    fn merit(self) -> usize {
        self.found * self.weight
    }
}

fn is_named_like_an_id(table: &ItemTable, column: usize) -> bool {
    const KEYS: [&str; 10] = ["#", "no", "number", "key", "code", "name", "item", "team", "player", "model"];
    let key = table.header.keys[column].as_str();
    key.ends_with("id") || KEYS.contains(&key)
}

/// With no results to go by: the first that tells the rows apart, and among those one that is named like an id.
fn by_itself(table: &ItemTable) -> usize {
    let is_distinct = |column: &usize| table.columns[*column].cells.iter().collect::<HashSet<_>>().len() == table.len();
    let distinct = table.header.all().into_iter().filter(is_distinct);
    distinct.min_by_key(|column| (!is_named_like_an_id(table, *column), table.header.is_unnamed(*column))).unwrap_or(0)
}

/// The best first. A column named like an id needs only half as many as another.
fn matches<'a>(table: &ItemTable, columns: &[usize], ids: impl Iterator<Item = &'a String>) -> Vec<Match> {
    let wanted: HashSet<String> = ids.map(|id| folded(id)).collect();
    let mut matches = Vec::new();
    for column in columns.iter().copied() {
        let found: HashSet<String> =
            table.columns[column].cells.iter().map(folded).filter(|id| wanted.contains(id)).collect();
        let weight = if is_named_like_an_id(table, column) {
            4
        } else if table.header.is_unnamed(column) {
            1
        } else {
            2
        };
        matches.push(Match { column, found: found.len(), weight });
    }
    matches.sort_by_key(|found| (std::cmp::Reverse(found.merit()), found.column));
    matches
}

/// The column, and the other names that it holds if it does not hold the compared ids themselves.
pub fn choose<'a>(
    table: &ItemTable,
    input: &Input,
    compared: &[String],
    aliases: &'a [Aliases],
) -> Result<(usize, Option<&'a Aliases>)> {
    let header = &table.header;
    let columns = match &input.id {
        Some(name) => vec![table.column(name)?],
        None if compared.is_empty() => return Ok((by_itself(table), None)),
        None => header.all(),
    };
    let (mut found, mut through) = (matches(table, &columns, compared.iter()), None);
    for other in aliases {
        let theirs = matches(table, &columns, compared.iter().filter_map(|id| other.of_id.get(id)));
        // Any column of small numbers holds some numeric ids, so its name must say that they are.
        let is_plain = other.are_names || theirs[0].weight == 4 || input.id.is_some();
        if is_plain && theirs[0].found > found[0].found {
            (found, through) = (theirs, Some(other));
        }
    }
    let best = found[0];
    let differs = |other: &Match| {
        let [own, others] = [best, *other].map(|found| table.columns[found.column].cells.iter().map(folded));
        !own.eq(others)
    };
    // An index that lost its name may be the ids, and a column that holds as many may only be ranks.
    let is_rival = |other: &&Match| {
        let is_index = other.weight == 1 && best.weight == 2 && other.found >= best.found;
        (is_index || (other.merit() == best.merit() && best.column != 0)) && differs(other)
    };
    let cause = if input.id.is_some() {
        return Ok((best.column, through));
    } else if best.found == 0 {
        // A filter may leave only items that the file lacks; they are then listed as usual.
        if (!input.filters.is_empty() || input.as_of.is_some()) && !header.is_unnamed(0) {
            return Ok((0, None));
        }
        format!(
            "none of its columns ({}) holds the compared ids ({})",
            listing(&header.names, 12),
            listing(compared, 3)
        )
    } else if let Some(other) = found[1..].iter().find(is_rival) {
        format!(
            "both {} and {} could hold the ids",
            quoted(&header.names[best.column]),
            quoted(&header.names[other.column])
        )
    } else {
        return Ok((best.column, through));
    };
    Err(Error::data(cause).advise("check the file, or", &flags::ID).in_file(&table.name))
}
