//! Divides the rows by a column, into groups that filters select.

use crate::base::limits;
use crate::base::text::quoted;
use crate::data::cell::{composed, is_missing};
use crate::data::term::Term;
use crate::feedback::{Control, Error, Result};
use crate::input::comparisons::filter::{IS, rule};
use crate::input::{Files, Plan};
use crate::settings::{Decimal, Input, Transform};
use std::collections::BTreeMap;
use std::ops::ControlFlow;

/// A column of more distinct numbers is cut into thirds.
const MOST_NUMBERS: usize = 12;

/// Three ranges with about as many rows each.
fn thirds(column: &str, mut numbers: Vec<(f64, u64)>) -> Vec<(String, Vec<String>)> {
    numbers.sort_by(|x, y| x.0.total_cmp(&y.0));
    let (total, mut passed, mut bands) = (numbers.iter().map(|(_, rows)| rows).sum::<u64>(), 0, Vec::new());
    let mut first = numbers[0].0;
    for (index, (last, rows)) in numbers.iter().enumerate() {
        passed += rows;
        if passed * 3 >= total * (bands.len() as u64 + 1) {
            let ends =
                [(!bands.is_empty(), format!("{column}>={first}")), (passed < total, format!("{column}<={last}"))];
            let rules = ends.into_iter().filter(|(binds, _)| *binds).map(|(_, rule)| rule).collect();
            bands.push((if first == *last { first.to_string() } else { format!("{first} to {last}") }, rules));
            first = numbers.get(index + 1).map_or(first, |next| next.0);
        }
    }
    bands
}

/// Each group's name and filters: numbers in order, and texts with the most rows first.
pub fn find(files: &Files, input: &Input, name: &str, control: &Control) -> Result<Vec<(String, Vec<String>)>> {
    let (table, plan) = (&files.table, Plan::new(&files.table, input, control)?);
    let term = Term::find("column", name, table.header.names.iter().map(String::as_str));
    let is_factor = term.is_ok_and(|term| term.transform == Transform::Factor);
    let column = table.column(if is_factor { Transform::strip(name).1 } else { name })?;
    let (name, mut values) = (&table.header.names[column], BTreeMap::<String, (String, u64)>::new());
    let needed = [plan.needed_columns(), vec![column]].concat();
    table.expect_many_passes();
    table.prepare(&needed, control)?;
    table.each(&needed, control, |row| {
        let cell = if is_missing(row.get(column)) { "" } else { row.get(column) };
        if plan.passes_filters(row) && cell != name {
            values.entry(composed(cell).to_lowercase()).or_insert_with(|| (cell.to_owned(), 0)).1 += 1;
        }
        Ok(if values.len() > limits::ITEMS { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    })?;
    let blank = values.remove("").map(|_| ("(blank)".to_owned(), vec![rule(name, IS, "")]));
    let mark = values.values().find_map(|(cell, _)| Decimal::shown_by(cell)).unwrap_or(Decimal::Point);
    let mut cells = Vec::from_iter(values.into_values());
    let as_written = |(cell, _): (String, u64)| (cell.clone(), vec![rule(name, IS, &cell)]);
    let numbers: Option<Vec<(f64, u64)>> = cells.iter().map(|(cell, rows)| Some((mark.parse(cell)?, *rows))).collect();
    let mut groups = match numbers {
        Some(numbers) if numbers.len() > MOST_NUMBERS && !is_factor => thirds(name, numbers),
        Some(_) => {
            let number = |cell: &(String, u64)| mark.parse(&cell.0).unwrap_or_default();
            cells.sort_by(|x, y| number(x).total_cmp(&number(y)));
            let mut groups = Vec::new();
            for alike in cells.chunk_by(|x, y| number(x) == number(y)) {
                // 7 and 7.0 are one group, but 3.1 and 3.10 may be two versions.
                if alike.len() > 1 && number(&alike[0]).fract() == 0.0 {
                    groups.push((number(&alike[0]).to_string(), vec![format!("{name}={}", number(&alike[0]))]));
                } else {
                    groups.extend(alike.iter().cloned().map(as_written));
                }
            }
            groups
        }
        None => {
            cells.sort_by_key(|(_, rows)| std::cmp::Reverse(*rows));
            cells.into_iter().map(as_written).collect()
        }
    };
    groups.extend(blank);
    if !(2..=limits::GROUPS).contains(&groups.len()) {
        let cause = format!("groups need 2 to {} values, and {} has {}", limits::GROUPS, quoted(name), groups.len());
        return Err(Error::usage(cause + "; choose another column, or filter the rows"));
    }
    Ok(groups)
}
