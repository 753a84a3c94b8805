//! Finds the columns by which rows might go together, such as voters, prompts and openings.

use super::Plan;
use super::times::is_hindsight;
use super::unused::WEIGHT_KEYS;
use crate::data::Dataset;
use crate::data::cell::is_missing;
use crate::data::header::words;
use crate::feedback::{Control, Result};
use crate::input::interner::Interner;
use crate::input::layout::detect::{VOTER_KEYS, says_result};
use crate::input::layout::rule::Rule;
use crate::input::table::Table;
use foldhash::HashSet;
use std::ops::ControlFlow;

/// Of wider tables, the likeliest columns are tried.
const MOST_COLUMNS: usize = 16;
/// Errors by fewer groups are too rough to choose unasked.
const LEAST_GROUPS: usize = 10;
/// A cell that is longer, and never recurs in the first rows, is a text and no id.
const ID_BYTES: usize = 80;
const OUTCOME_WORDS: [&str; 12] =
    ["win", "wins", "winner", "won", "loser", "result", "outcome", "margin", "verdict", "mvp", "award", "termination"];

pub struct Found {
    pub column: usize,
    pub names_voters: bool,
    pub nested: Vec<usize>,
}

fn names_voters(plan: &Plan, column: usize) -> bool {
    VOTER_KEYS.contains(&plan.header.keys[column].as_str())
}

/// Rows that share a result agree, whether or not they are dependent.
fn tells_result(name: &str) -> bool {
    let words = words(name);
    let is_award = words.windows(2).any(|two| two[0] == "of" && ["the", "match", "game"].contains(&two[1].as_str()));
    is_award || says_result(name) || is_hindsight(name) || words.iter().any(|word| OUTCOME_WORDS.contains(&&**word))
}

/// By their names and first cells, the likeliest first.
pub fn candidates(table: &Table, plan: &Plan) -> Vec<usize> {
    let (Ok(sample), true) = (table.sample(), plan.clusters.is_empty()) else { return Vec::new() };
    // A row that stands for many contests holds those of one result.
    let are_counted = plan.weight.is_some() || matches!(plan.rule(), Some(Rule::Counts(_)));
    let (mut found, used) = (Vec::new(), plan.other_columns());
    for column in plan.spare_columns() {
        let (name, cells) = (&plan.header.names[column], sample.cells(column));
        let is_weight = WEIGHT_KEYS.contains(&plan.header.keys[column].as_str());
        if names_voters(plan, column) {
            found.push((0, column));
        } else if !are_counted && !used.contains(&column) && !tells_result(name) && !is_weight {
            let is_measure = |cell: &str| cell.contains('.') && cell.parse::<f64>().is_ok_and(|own| own.fract() != 0.0);
            if cells.clone().any(is_missing) || cells.clone().filter(|cell| is_measure(cell)).count() * 2 > sample.len()
            {
                continue;
            }
            let distinct = HashSet::from_iter(cells.clone()).len();
            if distinct < sample.len() {
                found.push((if distinct < LEAST_GROUPS { 3 } else { 1 }, column));
            } else if cells.clone().all(|cell| cell.len() <= ID_BYTES) {
                found.push((2, column));
            }
        }
    }
    found.sort_unstable();
    found.into_iter().map(|(_, column)| column).take(MOST_COLUMNS).collect()
}

/// Each row's group in one column.
#[derive(Default)]
struct Groups {
    names: Interner,
    of_row: Vec<u32>,
}

impl Groups {
    /// Whether rows that share a group here nearly always share one in the other.
    fn lie_within(&self, other: &Self) -> bool {
        let (mut firsts, mut again, mut strays) = (vec![None; self.names.len()], 0, 0);
        for (own, others) in self.of_row.iter().zip(&other.of_row) {
            match firsts[*own as usize] {
                None => firsts[*own as usize] = Some(others),
                Some(first) => (again, strays) = (again + 1, strays + usize::from(first != others)),
            }
        }
        strays * 20 <= again
    }

    fn could_cluster(&self, item: &impl Fn(&str) -> Option<usize>) -> bool {
        let names = || self.names.iter().take(1000).filter_map(|name| str::from_utf8(name).ok());
        // Numbers may be alike by chance.
        let items = names().filter(|name| name.parse::<i64>().is_err() && item(name).is_some()).count();
        (LEAST_GROUPS..self.of_row.len()).contains(&self.names.len())
            && self.names.find(b"").is_none()
            && 2 * items < names().count()
    }
}

/// Those of the candidates that part the table's rows into enough groups, and are not the items again.
pub fn find(table: &Table, plan: &Plan, dataset: &Dataset, control: &Control) -> Result<Vec<Found>> {
    let columns = candidates(table, plan);
    if columns.iter().all(|column| names_voters(plan, *column)) && columns.len() < 2 {
        return Ok(columns
            .into_iter()
            .map(|column| Found { column, names_voters: true, nested: Vec::new() })
            .collect());
    }
    let side = plan.duels().map(|duels| duels.sides.first_column());
    let columns = Vec::from_iter(columns.into_iter().chain(side));
    let mut all = Vec::from_iter(columns.iter().map(|column| (*column, Groups::default())));
    table.each(&columns, control, |row| {
        for (column, groups) in &mut all {
            groups.of_row.push(groups.names.intern(row.get(*column).as_bytes())?);
        }
        Ok(ControlFlow::Continue(()))
    })?;
    let (item, mut kept) = (super::survey::finder(dataset), Vec::<(usize, Groups)>::new());
    let sides = side.and_then(|_| all.pop());
    for (column, groups) in all {
        let is_side = sides.as_ref().is_some_and(|(_, sides)| groups.lie_within(sides) && sides.lie_within(&groups));
        let is_new = kept.iter().all(|(_, known)| known.of_row != groups.of_row);
        if is_new && (names_voters(plan, column) || (!is_side && groups.could_cluster(&item))) {
            kept.push((column, groups));
        }
    }
    let found = |(column, own): &(usize, Groups)| {
        let nested = kept.iter().filter(|(_, other)| own.lie_within(other) || other.lie_within(own));
        let nested = nested.map(|(other, _)| *other).collect();
        Found { column: *column, names_voters: names_voters(plan, *column), nested }
    };
    Ok(kept.iter().map(found).collect())
}
