//! Finds covariates among the columns of a table that has a row for each entrant or member.

use super::Plan;
use super::reader::Reader;
use super::survey::{Evidence, Offers, covariate, finder};
use crate::data::cell::is_any_of;
use crate::data::header::key;
use crate::data::{Covariate, Dataset};
use crate::feedback::{Control, Result};
use crate::input::layout::place::UNPLACED;
use crate::input::quantity::Quantity;
use crate::input::table::Table;
use foldhash::{HashMap, HashSet};
use std::ops::ControlFlow;

/// Returns the columns that describe the entrants; those that vary within an event join the offers.
pub fn survey(
    table: &Table,
    plan: &Plan,
    dataset: &Dataset,
    spare: &[usize],
    offers: &mut Offers,
    control: &Control,
) -> Result<Vec<Covariate>> {
    let Some([event, side]) = plan.layout.own_side() else { return Ok(Vec::new()) };
    let entrant = plan.rosters().map_or(side, |rosters| &rosters.member);
    let sample = table.sample()?;
    let mut columns = Vec::new();
    for (column, (name, is_numeric)) in spare.iter().zip(&offers.spare) {
        if sample.cells(*column).any(|cell| !cell.is_empty()) && sample.cells(*column).all(|cell| cell.len() < 200) {
            let quantity = if *is_numeric { Quantity::new(table, *column, &mut Vec::new()).ok() } else { None };
            columns.push((*column, name, quantity, Evidence { values: Some(HashMap::default()), favours: [0; 2] }));
        }
    }
    let needed = [plan.needed_columns(), columns.iter().map(|(column, ..)| *column).collect()].concat();
    // Each row is set against the one before it, if that is of the same event.
    let (item, mut before) = (finder(dataset), (String::new(), UNPLACED, vec![None; columns.len()]));
    table.prepare(&needed, control)?;
    table.each(&needed, control, |row| {
        if plan.passes_filters(row)
            && let Some(item) = item(&entrant.read(row))
        {
            let placings =
                if let Reader::Orders(orders) = &plan.reader { orders.read(row, &plan.header).ok() } else { None };
            let (own, place) = (event.read(row), placings.iter().flatten().next().map_or(UNPLACED, |own| own.place));
            for ((column, _, quantity, evidence), last) in columns.iter_mut().zip(&mut before.2) {
                evidence.note(item, row.get(*column));
                let value = quantity.as_ref().and_then(|quantity| quantity.read(row).ok()?);
                if let (Some(value), Some(last)) = (value, std::mem::replace(last, value))
                    && own == before.0
                    && place != before.1
                    && value != last
                {
                    evidence.favours[usize::from((value > last) == (place > before.1))] += 1;
                }
            }
            (before.0, before.1) = (own.into_owned(), place);
        }
        Ok(ControlFlow::Continue(()))
    })?;
    let mut covariates = Vec::new();
    for (column, name, quantity, evidence) in &columns {
        match &evidence.values {
            Some(values) => {
                let distinct = values.values().collect::<HashSet<_>>().len();
                // Text that is each entrant's own is another name for it, and so is the number on its car or bib.
                let is_measure = quantity.is_some() && !is_any_of(&key(name), &["no", "num", "number", "bib", "id"]);
                if distinct > 1 && (is_measure || distinct < values.len()) {
                    covariates.push(covariate(table, name, *column, values, dataset)?);
                }
            }
            None if !evidence.defines_outcome() && plan.rosters().is_none() => offers.contest.push((*name).clone()),
            None => {}
        }
    }
    Ok(covariates)
}
