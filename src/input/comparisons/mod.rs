//! Reads the comparisons: plan → a row counter on each thread → counted rows → contests.

mod additions;
mod aggregate;
mod aliases;
mod categories;
mod contest_term;
mod counted;
mod counts;
mod cut_orders;
mod dates;
mod entrant_survey;
mod entries;
mod events;
mod families;
pub mod filter;
mod groupings;
mod ids;
mod kinds;
mod line_ups;
mod linking;
mod members;
mod memory;
mod plan;
mod reader;
mod reader_setup;
mod renames;
mod repeated_rows;
mod row_counter;
mod survey;
mod tally;
pub mod times;
pub mod trials;
mod unlisted;
mod unused;

pub use additions::Additions;
pub use aliases::Aliases;
pub use counted::{CountedRows, Finished};
pub use line_ups::whole_name;
pub use memory::{Contest, DatasetBuilder};
pub use plan::Plan;
pub use reader::{DuelReader, Reader};
pub use row_counter::{check_items, is_header};
pub use survey::{Offers, finder, survey};

use super::layout::rule::Rule;
use super::table::{Holder, Table};
use crate::base::limits;
use crate::feedback::{Control, ErrorKind, LayoutNote, Notice, Result, Skip};
use crate::settings::Input;
use row_counter::RowCounter;

pub fn read(table: &Table, input: &Input, control: &Control) -> Result<CountedRows> {
    let mut rows = tally(table, Plan::new(table, input, control)?, control)?;
    rows.aliases = aliases::find(table, &rows.plan, control, &mut rows.notices)?;
    rows.notices.extend(cut_orders::find(table, &rows.plan)?.map(Notice::new));
    Ok(rows)
}

fn tally(table: &Table, mut plan: Plan, control: &Control) -> Result<CountedRows> {
    let bad_rows = |counters: &Result<Vec<RowCounter>>| match counters {
        Ok(counters) => counters.iter().map(|counter| counter.counts.skipped[Skip::Bad as usize].rows).sum(),
        Err(error) if error.kind() == ErrorKind::Cancelled => 0,
        Err(_) => u64::MAX,
    };
    let mut counters = count(table, &mut plan, control);
    // The first rows may suit several vocabularies (1 and 0, with −1 further down); the file decides.
    let rivals = plan.rule().and_then(Rule::outcome).map_or(0, |outcome| outcome.choice.codings.len());
    for rival in 1..rivals {
        if bad_rows(&counters) == 0 {
            break;
        }
        swap_coding(&mut plan, rival);
        let other = count(table, &mut plan, control);
        if bad_rows(&other) < bad_rows(&counters) {
            counters = other;
            plan.notices.push(Notice::new(LayoutNote::LateCoding { reading: plan.describe() }));
        } else {
            swap_coding(&mut plan, rival);
        }
    }
    let counters = counters?;
    control.begin("counting")?;
    CountedRows::merge(plan, counters).map_err(|error| error.in_file(&table.name))
}

/// Counts the rows, and keeps on the way what the trials of other groupings will need of them.
fn count(table: &Table, plan: &mut Plan, control: &Control) -> Result<Vec<RowCounter>> {
    let tried = trials::columns(table, plan);
    let columns = [plan.needed_columns(), tried.clone()].concat();
    if plan.has_linked_rows() || !aliases::columns(plan).is_empty() {
        table.hold(&[columns.clone(), aliases::columns(plan)].concat(), control)?;
    }
    table.prepare(&columns, control)?;
    plan.link_rows(table, control)?;
    let (plan, width) = (&*plan, table.row_width(&columns));
    let holder = || table.holder(&columns, limits::TESTED_ROWS).filter(|_| !tried.is_empty());
    let states = table.scan(
        &columns,
        control,
        || (RowCounter::new(plan, width), holder()),
        #[inline(always)]
        |(counter, holder), row| {
            if let Some(holder) = holder {
                holder.visit(row);
            }
            counter.visit(plan, row)
        },
    )?;
    let (counters, holders): (Vec<RowCounter>, Vec<Option<Holder>>) = states.into_iter().unzip();
    table.keep(holders.into_iter().flatten().collect());
    Ok(counters)
}

fn swap_coding(plan: &mut Plan, rival: usize) {
    if let Reader::Duels(duels) = &mut plan.reader
        && let Rule::Outcome(outcome) = &mut duels.rule
    {
        outcome.choice.codings.swap(0, rival);
    }
}
