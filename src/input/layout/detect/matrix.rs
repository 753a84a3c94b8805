//! Recognises a square table of wins.

use super::Evidence;
use super::profile::number;
use crate::data::cell::{folded, is_missing};
use crate::input::layout::{Matrix, is_total};
use foldhash::HashSet;

/// Whether the first column names the items of the header.
pub fn has_row_names(evidence: &Evidence) -> bool {
    let items = Matrix::WithRowNames.items(evidence.header);
    let names: HashSet<String> = items.iter().map(|column| folded(&evidence.header.names[*column])).collect();
    let down = || evidence.sample.cells(0).filter(|name| !is_total(name));
    if items.len() < 2 || down().next().is_none_or(|first| !names.contains(&folded(first))) {
        return false;
    }
    let rows: HashSet<String> = down().map(folded).collect();
    let is_whole = rows.len() == items.len() || items.len() > evidence.sample.len() && evidence.sample.len() >= 200;
    is_whole && rows.len() == down().count() && rows.is_subset(&names)
}

/// Whether it has a row of counts for each column, and nothing down its diagonal.
pub fn is_bare(evidence: &Evidence) -> bool {
    let items = Matrix::Bare.items(evidence.header);
    let is_count = |cell: &str| is_missing(cell) || number(cell).is_some_and(|count| count >= 0.0);
    let is_nothing = |cell: &str| is_missing(cell) || number(cell) == Some(0.0);
    items.len() >= 3
        && items.len() == evidence.sample.len()
        && evidence
            .sample
            .rows()
            .zip(&items)
            .all(|(row, own)| is_nothing(row.get(*own)) && items.iter().all(|column| is_count(row.get(*column))))
}
