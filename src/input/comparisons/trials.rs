//! The same contests by columns that nobody named, so that a fit can test whether it should have used them.

use super::{Plan, times};
use crate::base::limits;
use crate::data::{Dataset, Trial};
use crate::feedback::{Control, Notice, Result, RowNote};
use crate::input::table::Table;
use crate::settings::Input;
use std::sync::Arc;

fn time(plan: &Plan) -> Option<&String> {
    times::likely_column(&plan.header).filter(|_| plan.time.is_none())
}

pub fn columns(table: &Table, plan: &Plan) -> Vec<usize> {
    let names = plan.voter().into_iter().chain(time(plan)).filter(|_| !plan.is_trial);
    names.filter_map(|name| table.column(name).ok()).collect()
}

/// Gives the dataset, which `plan` read, its contests by voter and by time.
pub fn add(table: &Table, input: &Input, plan: &Plan, dataset: &mut Dataset, control: &Control) -> Result<()> {
    let share = if plan.has_linked_rows() { 1.0 } else { (limits::TESTED_ROWS / dataset.reading.rows as f64).min(1.0) };
    let (table, quiet) = (table.thinned(share), control.quiet());
    let trial = |column: &String, input: Input| -> Result<Option<Arc<Trial>>> {
        let input = Input { columns: plan.columns.clone(), ..input };
        let plan = Plan { is_trial: true, ..Plan::new(&table, &input, &quiet)? };
        let found = super::tally(&table, plan, &quiet)?.among(&table, dataset)?;
        let is_alike = found.terms == dataset.contest_terms() && found.contests.cells() > 0;
        let trial = Trial { column: column.clone(), contests: found.contests, clock: found.clock, share };
        Ok(if is_alike { Some(Arc::new(trial)) } else { None })
    };
    let (by_time, by_voter) = rayon::join(
        || time(plan).and_then(|column| trial(column, input.clone().time(column)).ok()?),
        || plan.voter().map(|column| (column, trial(column, input.clone().cluster(column)))),
    );
    dataset.by_time = by_time;
    match by_voter {
        Some((_, Ok(trial))) => dataset.by_voter = trial,
        Some((column, Err(error))) => {
            let note = RowNote::UnreadVoter { column: column.clone(), fault: error.without_advice().to_string() };
            Arc::make_mut(&mut dataset.reading).notices.push(Notice::new(note));
        }
        None => {}
    }
    control.check()
}
