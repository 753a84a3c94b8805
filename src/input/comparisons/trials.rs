//! Reads the rows again under settings that nobody gave, so that a fit can test whether it should have had them.

use super::{Additions, CountedRows, Finished, Plan, groupings, times};
use crate::base::limits;
use crate::data::Dataset;
use crate::data::trials::{Grouping, TimeTrial, Trials};
use crate::feedback::{Control, Notice, Result, RowNote};
use crate::input::table::Table;
use crate::settings::Input;
use rayon::prelude::*;
use std::sync::Arc;

/// With more contests than this, the advantage is tried only if one side wins notably more often.
const ALWAYS_TRIED: f64 = 20_000.0;
const NOTABLE_SURPLUS: f64 = 0.02;

fn time<'a>(table: &'a Table, plan: &Plan) -> Option<&'a String> {
    times::likely_column(table, plan).filter(|_| plan.time.is_none())
}

/// Those that the trials need beside the plan's own.
pub fn columns(table: &Table, plan: &Plan) -> Vec<usize> {
    if plan.is_trial {
        return Vec::new();
    }
    let mut columns = groupings::candidates(table, plan);
    columns.extend(time(table, plan).and_then(|name| table.column(name).ok()));
    columns
}

/// How side a's advantage is to be tried.
pub enum Sides {
    Untried,
    Counted(Box<CountedRows>),
    ToBeRead,
}

impl Sides {
    pub fn of(rows: &CountedRows, input: &Input) -> Self {
        let record = rows.side_record();
        let is_even = (record.wins - record.losses).abs() <= NOTABLE_SURPLUS * record.games();
        if input.advantage || !rows.plan.has_places() || (is_even && record.games() > ALWAYS_TRIED) {
            return Self::Untried;
        }
        rows.with_advantage().map_or(Self::ToBeRead, |rows| Self::Counted(Box::new(rows)))
    }
}

/// Gives the dataset, which `plan` read, its trials.
pub fn add(
    table: &Table,
    input: &Input,
    (plan, additions, sides): (&Plan, &Additions, Sides),
    dataset: &mut Dataset,
    control: &Control,
) -> Result<()> {
    let share = if plan.has_linked_rows() { 1.0 } else { (limits::TESTED_ROWS / dataset.reading.rows as f64).min(1.0) };
    let (table, quiet, name) =
        (table.thinned(share), control.quiet(), |column: usize| plan.header.names[column].clone());
    let finish = |rows: CountedRows| -> Result<Finished> {
        let mut found = rows.among(&table, dataset)?;
        found.contests = additions.add_to(found.contests, &mut found.terms)?;
        Ok(found)
    };
    let read = |input: Input| -> Result<Finished> {
        let input = Input { columns: plan.columns.clone(), ..input };
        let plan = Plan { is_trial: true, ..Plan::new(&table, &input, &quiet)? };
        finish(super::tally(&table, plan, &quiet)?)
    };
    let has_terms = |found: &Finished, more: usize| {
        found.terms.get(more..) == Some(dataset.contest_terms()) && found.contests.cells() > 0
    };
    let neutral = input.neutral.clone().or(plan.neutral().map(name));
    let sided = Input { advantage: true, neutral, ..input.clone() };
    let with_advantage = || {
        let found = match sides {
            Sides::Untried => return None,
            Sides::Counted(rows) => finish(*rows),
            Sides::ToBeRead => read(sided.clone()),
        };
        Some(found.ok().filter(|own| has_terms(own, 1))?.contests)
    };
    let with_time = || {
        let column = time(&table, plan)?.clone();
        let found = read(input.clone().time(&column)).ok().filter(|own| has_terms(own, 0))?;
        Some(TimeTrial { column, contests: found.contests, clock: found.clock? })
    };
    let (advantage, time) = rayon::join(with_advantage, with_time);
    let (input, more) = if advantage.is_some() { (&sided, 1) } else { (input, 0) };
    let mut found = groupings::find(&table, plan, dataset, &quiet).unwrap_or_default();
    for notice in &dataset.reading.notices {
        if let Some(RowNote::CutOrders { column }) = notice.finding() {
            found.retain(|own| name(own.column) != *column);
        }
    }
    let readings: Vec<_> = found.par_iter().map(|own| read(input.clone().cluster(&name(own.column)))).collect();
    let (mut groupings, mut notices) = (Vec::new(), Vec::new());
    for (groupings::Found { column, names_voters, nested }, reading) in found.into_iter().zip(readings) {
        let (column, nested) = (name(column), nested.into_iter().map(name).collect());
        match reading {
            Ok(own) if has_terms(&own, more) => {
                groupings.push(Grouping { column, names_voters, nested, contests: own.contests });
            }
            Err(error) if names_voters => {
                notices.push(Notice::new(RowNote::UnreadVoter { column, fault: error.without_advice().to_string() }));
            }
            _ => {}
        }
    }
    Arc::make_mut(&mut dataset.reading).notices.extend(notices);
    dataset.trials = Arc::new(Trials { share, advantage, time, groupings });
    control.check()
}
