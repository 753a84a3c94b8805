//! Reads the comparisons: plan → a row counter on each thread → counted rows → contests.

mod aggregate;
mod aliases;
mod contest_term;
mod counted;
mod counts;
mod cut_orders;
mod dates;
mod entries;
mod events;
mod families;
mod filter;
mod ids;
mod kinds;
mod line_ups;
mod memory;
mod order_survey;
mod plan;
mod reader;
mod repeated_rows;
mod row_counter;
mod survey;
pub mod times;
mod unused;

pub use aliases::Aliases;
pub use counted::Finished;
pub use line_ups::whole_name;
pub use memory::{Contest, DatasetBuilder};
pub use plan::Plan;
pub use row_counter::check_items;
pub use survey::{Offers, survey};

use super::layout::example::in_words;
use super::layout::paired_columns::Marks;
use super::layout::rule::Rule;
use super::table::{Row, Table};
use crate::data::cell::is_any_of;
use crate::feedback::{Control, ErrorKind, LayoutNote, Notice, Result, Skip};
use crate::settings::Input;
use counted::CountedRows;
use reader::Reader;
use row_counter::RowCounter;

pub fn read(table: &Table, input: &Input, control: &Control) -> Result<CountedRows> {
    let mut plan = Plan::new(table, input, control)?;
    let bad_rows = |counters: &Result<Vec<RowCounter>>| match counters {
        Ok(counters) => counters.iter().map(|counter| counter.counts.skipped[Skip::Bad as usize].0).sum(),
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
    let mut notices = Vec::new();
    let aliases = aliases::find(table, &plan, control, &mut notices)?;
    plan.notices.extend(notices);
    plan.notices.extend(cut_orders::find(table, &plan)?.map(Notice::new));
    control.begin("counting")?;
    CountedRows::merge(first_contest(table, &plan)?, plan, aliases, counters)
        .map_err(|error| error.in_file(&table.name))
}

fn count(table: &Table, plan: &mut Plan, control: &Control) -> Result<Vec<RowCounter>> {
    plan.link_rows(table, control)?;
    let (plan, needed) = (&*plan, plan.needed_columns());
    table.scan(
        &needed,
        control,
        || RowCounter::new(plan, table.row_width(&needed)),
        #[inline(always)]
        |counter, row| counter.visit(plan, row),
    )
}

fn swap_coding(plan: &mut Plan, rival: usize) {
    if let Reader::Duels(duels) = &mut plan.reader
        && let Rule::Outcome(outcome) = &mut duels.rule
    {
        outcome.choice.codings.swap(0, rival);
    }
}

/// The first in the files, whatever the filters. Blank if the first rows hold none.
fn first_contest(table: &Table, plan: &Plan) -> Result<String> {
    if let Reader::Orders(orders) = &plan.reader {
        let (sample, mut placings) = (table.sample()?, Vec::new());
        let event = |row: &Row| orders.layout.event().map(|event| event.read(row).into_owned());
        let first = sample.rows().next().and_then(|row| event(&row));
        for row in sample.rows().filter(|row| event(row) == first) {
            if orders.read(&row, &plan.header, &mut placings).is_ok() && first.is_none() && placings.len() > 1 {
                break;
            }
        }
        return Ok(crate::input::layout::orders::in_words(placings));
    }
    let neutral = plan.header.with_keys(&unused::NEUTRAL_KEYS).next();
    for row in table.sample()?.rows() {
        let game = match &plan.reader {
            Reader::Duels(duels) => duels.told(&row, &plan.header, None).ok(),
            Reader::Matrix(matrix) => matrix.games(&row, &plan.header).ok().and_then(|games| games.into_iter().next()),
            Reader::Orders(_) => None,
        };
        let Some(game) = game.filter(|game| game.ids[0] != game.ids[1] && game.played.amounts() != [0.0; 3]) else {
            continue;
        };
        let is_neutral = neutral.is_some_and(|column| !is_any_of(row.get(column), &["", "0", "false", "no"]));
        let is_host = |column: usize| ["home", "host"].iter().any(|word| plan.header.keys[column].contains(word));
        let hosts = plan.marks() == Some(Marks::HomeFirst)
            && plan.duels().is_some_and(|duels| is_host(duels.sides.first_column()));
        return Ok(in_words([&game.ids[0], &game.ids[1]], game.played, hosts && !is_neutral));
    }
    Ok(String::new())
}
