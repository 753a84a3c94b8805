//! Reads the comparisons: plan → a row counter on each thread → counted rows → contests.

mod aggregate;
mod counts;
mod entries;
mod filter;
mod ids;
mod memory;
mod namesakes;
mod plan;
mod quantity;
mod row_counter;
mod rule;
mod survey;
mod unused;

pub use memory::{Contest, DatasetBuilder};
pub use plan::Plan;
pub use row_counter::check_items;
pub use survey::{Offers, survey};

use super::Input;
use super::interner::Interner;
use super::items::Listing;
use super::layout::outcome::{Coding, Verdict, is_tie_word};
use super::table::Table;
use crate::control::Control;
use crate::data::{Pairs, Reading, Record, Skip};
use crate::error::{Error, ErrorKind, Result};
use crate::notice::{Notice, RowNote};
use crate::text::counted;
use counts::Counts;
use entries::Entry;
use ids::Identities;
use rayon::prelude::*;
use row_counter::RowCounter;
use rule::Rule;

/// Every row of the file, counted, before it is known which spellings are one item.
pub struct CountedRows {
    pub plan: Plan,
    /// In byte order.
    pub spellings: Vec<String>,
    entries: Vec<Entry>,
    contexts: Interner,
    counts: Counts,
    detected: String,
}

pub fn read(table: &Table, input: &Input, control: &Control) -> Result<CountedRows> {
    let mut plan = Plan::new(table, input, control)?;
    let needed = plan.needed_columns(table);
    let scan = |plan: &Plan| {
        table.scan(
            &needed,
            control,
            || RowCounter::new(plan),
            #[inline(always)]
            |counter, row| counter.visit(plan, row),
        )
    };
    let bad_rows = |counters: &Result<Vec<RowCounter>>| match counters {
        Ok(counters) => counters.iter().map(|counter| counter.counts.skipped[Skip::Bad as usize].0).sum(),
        Err(error) if error.kind() == ErrorKind::Cancelled => 0,
        Err(_) => u64::MAX,
    };
    let mut counters = scan(&plan);
    // The first rows may suit several vocabularies (1 and 0, with −1 further down); the file decides.
    let rivals = if let Rule::Outcome { codings, .. } = &plan.rule { codings.len() } else { 0 };
    for rival in 1..rivals {
        if bad_rows(&counters) == 0 {
            break;
        }
        let swap = |plan: &mut Plan| {
            if let Rule::Outcome { codings, .. } = &mut plan.rule {
                codings.swap(0, rival);
            }
        };
        swap(&mut plan);
        let other = scan(&plan);
        if bad_rows(&other) < bad_rows(&counters) {
            counters = other;
            plan.notices.push(Notice::new(RowNote::LateCoding { reading: plan.describe(table) }));
        } else {
            swap(&mut plan);
        }
    }
    let counters = counters?;
    plan.notices.extend(namesakes::notice(table, &plan, control)?);
    control.begin("counting")?;
    CountedRows::merge(table, plan, counters).map_err(|error| error.in_file(&table.name))
}

impl CountedRows {
    fn merge(table: &Table, plan: Plan, counters: Vec<RowCounter>) -> Result<Self> {
        let mut sorted: Vec<&[u8]> = counters.iter().flat_map(|counter| counter.ids.iter()).collect();
        sorted.sort_unstable();
        sorted.dedup();
        check_items(sorted.len())?;
        let spellings: Vec<String> = sorted.iter().map(|id| String::from_utf8_lossy(id).into_owned()).collect();
        let (mut entries, mut contexts, mut counts) = (Vec::new(), Interner::default(), Counts::default());
        for counter in counters {
            counts.absorb(&counter.counts);
            let ids: Vec<u32> = counter
                .ids
                .iter()
                .map(|id| spellings.partition_point(|spelling| spelling.as_bytes() < id) as u32)
                .collect();
            let mut numbers = vec![0];
            for context in counter.contexts.iter() {
                numbers.push(contexts.intern(context)? + 1);
            }
            let mut own = counter.entries.into_vec(ids.len());
            own.par_iter_mut().with_min_len(1 << 14).for_each(|entry| {
                *entry = Entry::new(
                    entry.pair().map(|id| ids[id as usize]),
                    numbers[entry.context as usize],
                    entry.verdict(),
                    entry.count,
                );
            });
            if entries.is_empty() {
                entries = own;
            } else {
                entries.reserve_exact(own.len());
                entries.par_extend(own.par_iter().with_min_len(1 << 14).copied());
            }
        }
        Ok(Self { detected: plan.describe(table), plan, spellings, entries, contexts, counts })
    }

    /// The items' ids and their games. What was skipped or assumed goes into `reading`.
    pub fn finish(self, items: Option<&Listing>, reading: &mut Reading) -> Result<(Vec<String>, Pairs)> {
        self.report(reading);
        if self.entries.is_empty() {
            let causes: Vec<String> = reading
                .skipped
                .iter()
                .map(|(count, reason)| format!("{} {}", counted(*count as usize, "row"), reason.name()))
                .collect();
            return Err(Error::data(if causes.is_empty() {
                "there is a header but no rows".to_owned()
            } else {
                format!("no comparison is left: {}", causes.join(", "))
            }));
        }
        let identities = if self.plan.exact_ids {
            Identities::exact(self.spellings)
        } else {
            Identities::folded(self.spellings, &self.entries, items, &mut reading.notices)
        };
        let games = aggregate::pairs(self.entries, &identities.of_spelling, &self.contexts, self.plan.contest.len())?;
        let is_doubled =
            |record: &Record| [record.wins, record.losses, record.ties].iter().all(|count| count % 2.0 == 0.0);
        // By chance, each pair's counts would all be even less than half of the time.
        if self.plan.weight.is_none()
            && !matches!(self.plan.rule, Rule::Counts(_) | Rule::Matrix(..))
            && games.len() >= 8
            && games.records.iter().all(is_doubled)
        {
            reading.notices.push(Notice::new(RowNote::DoubledRows));
        }
        Ok((identities.ids, games))
    }

    fn report(&self, reading: &mut Reading) {
        let Self { plan, counts, .. } = self;
        reading.rows = counts.rows;
        reading.detected.push(format!("{}: {}", reading.file, self.detected));
        reading.notices.extend_from_slice(&plan.notices);
        let mut notify = |note: RowNote| reading.notices.push(Notice::new(note));
        for (reason, (count, first)) in Skip::ALL.into_iter().zip(counts.skipped) {
            let Some(first) = first else { continue };
            reading.skipped.push((count, reason));
            match reason {
                // The rows that the user asked to leave out are counted, and need no notice.
                Skip::Filtered | Skip::DroppedTie => {}
                Skip::Bad => {
                    let cause = counts.first_bad.clone().map(|(_, cause)| cause);
                    notify(RowNote::Skipped { reason, count, first, cause });
                }
                _ => notify(RowNote::Skipped { reason, count, first, cause: None }),
            }
        }
        for (term, missing) in plan.contest.iter().zip(&counts.missing_contest) {
            if *missing > 0 {
                notify(RowNote::MissingContestValues { term: term.name.clone(), count: *missing });
            }
        }
        for (filter, rejected) in plan.filters.iter().zip(&counts.rejected) {
            if *rejected == 0 {
                notify(RowNote::IdleFilter { rule: filter.rule.clone() });
            }
        }
        if matches!(&plan.rule, Rule::Outcome { codings, .. } if codings[0] == Coding::Ids)
            && self.entries.iter().any(|entry| entry.verdict() == Verdict::Tie)
            && let Some(id) = self.spellings.iter().find(|id| is_tie_word(id))
        {
            notify(RowNote::ItemCalledTie { id: id.clone() });
        }
    }
}
