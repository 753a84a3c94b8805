//! Columns whose names say that they matter, and that no option names.

use super::plan::Plan;
use crate::feedback::{Result, RowNote};
use crate::input::layout::outcome::TIE_KEYS;
use crate::input::layout::rule::Rule;
use crate::input::layout::{Duels, Id, Layout, ResultColumns};
use crate::input::table::{BALLOT_COLUMNS, Table};
use crate::settings::{Decimal, Input, flags};
use foldhash::HashSet;

pub const NEUTRAL_KEYS: [&str; 6] =
    ["neutral", "neutralsite", "neutralvenue", "neutralground", "isneutral", "stadiumneutral"];

/// pandas calls the sizes of groups `0`, and Arrow `count_all`.
pub const WEIGHT_KEYS: [&str; 8] = ["weight", "weights", "count", "freq", "frequency", "n", "0", "countall"];
/// What pandas and Polars also call them. Beside rows that repeat, these mean something else.
const SIZE_KEYS: [&str; 2] = ["size", "len"];

/// Whether the rows seem to be groups of equal results.
fn has_each_result_once(table: &Table, layout: &Layout) -> Result<bool> {
    let (sample, taken) = (table.sample()?, Id(layout.columns(&table.header)));
    Ok(sample.len() >= 6 && HashSet::from_iter(sample.rows().map(|row| taken.read(&row))).len() == sample.len())
}

/// The column that plainly says how often each row occurred: in ballots, or a table with each result once.
pub fn counts<'a>(table: &'a Table, layout: &Layout) -> Result<Option<&'a str>> {
    if table.holds_ballots() {
        return Ok(BALLOT_COLUMNS.last().copied());
    }
    let (sample, taken) = (table.sample()?, Id(layout.columns(&table.header)));
    let keys: &[&str] = match layout {
        Layout::Orders(orders) if orders.has_a_row_an_event() => &["count", "freq", "frequency", "votes", "voters"],
        Layout::Duels(Duels { result: ResultColumns::SideAWins | ResultColumns::Outcome(_), log: None, .. }) => {
            &["count", "freq", "frequency", "0", "countall"]
        }
        _ => &[],
    };
    let is_count = |column: &usize| sample.cells(*column).all(|cell| cell.parse::<u32>().is_ok());
    let column = table.header.with_keys(keys).filter(|column| !taken.0.contains(column)).find(is_count);
    let Some(column) = column else { return Ok(None) };
    let is_plain = matches!(layout, Layout::Orders(_)) || has_each_result_once(table, layout)?;
    Ok(Some(table.header.names[column].as_str()).filter(|_| is_plain))
}

pub fn notes(table: &Table, plan: &Plan, input: &Input) -> Result<Vec<RowNote>> {
    let header = &plan.header;
    let first = |keys: &[&str]| header.with_keys(keys).next().map(|column| header.names[column].clone());
    let mut notes = Vec::new();
    for column in plan.other_columns() {
        if let Some(file) = table.lacking(column) {
            notes.push(RowNote::AbsentColumn { file: file.to_owned(), column: header.names[column].clone() });
        }
    }
    if let Some(column) = header.with_keys(&TIE_KEYS).next()
        && !plan.layout.columns(header).contains(&column)
    {
        let column = header.names[column].clone();
        match plan.rule() {
            Some(Rule::Counts(_) | Rule::Flags(_)) => {
                notes.push(RowNote::UnusedTies { column, setting: &flags::TIE_COUNTS })
            }
            Some(Rule::SideAWins) => notes.push(RowNote::UnusedTies { column, setting: &flags::OUTCOME }),
            _ => {}
        }
    }
    if input.advantage
        && input.neutral.is_none()
        && let Some(column) = first(&NEUTRAL_KEYS)
    {
        notes.push(RowNote::UnusedNeutral { column });
    }
    let mut weight_keys = WEIGHT_KEYS.to_vec();
    if header.with_keys(&SIZE_KEYS).next().is_some() && has_each_result_once(table, &plan.layout)? {
        weight_keys.extend(SIZE_KEYS);
    }
    if plan.weight.is_none()
        && input.reweight.is_none()
        && (matches!(plan.rule(), Some(Rule::SideAWins | Rule::Outcome(_))) || matches!(plan.layout, Layout::Orders(_)))
        && let Some(column) = header.with_keys(&weight_keys).find(|column| !plan.layout_columns().contains(column))
    {
        let weights: Option<Vec<f64>> = table
            .sample()?
            .cells(column)
            .map(|cell| Decimal::Point.parse(cell).or(Decimal::Comma.parse(cell)))
            .collect();
        // A column that could be no weight, or would change nothing, is not worth a word.
        if let Some(weights) = weights
            && weights.iter().all(|weight| *weight >= 0.0)
            && weights.iter().any(|weight| *weight != 1.0)
        {
            let are_counts = weights.iter().all(|weight| weight.fract() == 0.0);
            notes.push(RowNote::UnusedWeight { column: header.names[column].clone(), are_counts });
        }
    }
    Ok(notes)
}
