//! Every row of the files, counted, and the contests and notices that follow from the counts.

use super::aggregate;
use super::aliases::Aliases;
use super::counts::Counts;
use super::entries::Entry;
use super::ids::Identities;
use super::plan::Plan;
use super::row_counter::{RowCounter, blame_the_guess, check_items};
use crate::data::{Crossing, Pairs, Reading, Record, Skip};
use crate::error::{Error, Result};
use crate::input::interner::Interner;
use crate::input::items::Listing;
use crate::input::layout::outcome::{Coding, is_tie_word};
use crate::input::layout::played::Verdict;
use crate::input::layout::rule::Rule;
use crate::input::table::Table;
use crate::notice::{LayoutNote, Notice, RowNote};
use crate::text::counted;
use rayon::prelude::*;
use std::sync::Arc;

/// It is not yet known which spellings are one item.
pub struct CountedRows {
    pub plan: Arc<Plan>,
    /// In byte order.
    pub spellings: Vec<String>,
    pub aliases: Vec<Aliases>,
    entries: Vec<Entry>,
    contexts: Interner,
    counts: Counts,
    first_contest: String,
}

impl CountedRows {
    pub fn merge(first_contest: String, plan: Plan, aliases: Vec<Aliases>, counters: Vec<RowCounter>) -> Result<Self> {
        let mut sorted: Vec<&[u8]> = counters.iter().flat_map(|counter| counter.ids.iter()).collect();
        sorted.sort_unstable();
        sorted.dedup();
        check_items(sorted.len())?;
        let spellings: Vec<String> = sorted.iter().map(|id| String::from_utf8_lossy(id).into_owned()).collect();
        let (mut entries, mut contexts, mut counts) = (Vec::new(), Interner::default(), Counts::default());
        for counter in counters {
            counts.absorb(&counter.counts);
            let number = |id: &[u8]| spellings.partition_point(|spelling| spelling.as_bytes() < id) as u32;
            let ids: Vec<u32> = counter.ids.iter().map(number).collect();
            let mut numbers = vec![0];
            for context in counter.contexts.iter() {
                numbers.push(contexts.intern(context)? + 1);
            }
            let mut own = counter.entries.into_vec(ids.len());
            own.par_iter_mut().with_min_len(1 << 14).for_each(|entry| {
                let pair = entry.pair().map(|id| ids[id as usize]);
                *entry = Entry::new(pair, numbers[entry.context as usize], entry.verdict(), entry.count);
            });
            if entries.is_empty() {
                entries = own;
            } else {
                entries.reserve_exact(own.len());
                entries.par_extend(own.par_iter().with_min_len(1 << 14).copied());
            }
        }
        if let Some((row, cause)) = &counts.first_bad
            && plan.is_guess
            && counts.skipped[Skip::Bad as usize].0 * 10 > counts.rows
        {
            let cause = format!(
                "over a tenth of the rows do not fit, the first since {}",
                cause.split(", so the reading").next().unwrap_or(cause)
            );
            return Err(blame_the_guess(&plan, &Error::data(cause)).at(row.position));
        }
        Ok(Self { plan: Arc::new(plan), spellings, aliases, entries, contexts, counts, first_contest })
    }

    /// The items' ids and their contests. What was skipped or assumed goes into `reading`.
    pub fn finish(
        self,
        table: &Table,
        items: Option<&Listing>,
        reading: &mut Reading,
    ) -> Result<(Vec<String>, Pairs, Crossing)> {
        self.report(table, reading);
        if self.entries.is_empty() {
            let cause =
                |(count, reason): &(u64, Skip)| format!("{} {}", counted(*count as usize, "row"), reason.name());
            let causes: Vec<String> = reading.skipped.iter().map(cause).collect();
            return Err(Error::data(match causes[..] {
                [] => "no row holds a comparison".to_owned(),
                _ => format!("no comparison is left: {}", causes.join(", ")),
            }));
        }
        let identities = if self.plan.exact_ids {
            Identities::exact(self.spellings)
        } else {
            Identities::folded(self.spellings, &self.entries, items, &mut reading.notices)
        };
        let (pairs, crossing) =
            aggregate::pairs(self.entries, &identities.of_spelling, &self.contexts, self.plan.packing())?;
        let is_doubled =
            |record: &Record| [record.wins, record.losses, record.ties].iter().all(|count| count % 2.0 == 0.0);
        let is_one_a_row = self.plan.weight.is_none() && !matches!(self.plan.rule(), None | Some(Rule::Counts(_)));
        // By chance, each pair's counts would all be even less than half of the time.
        let is_known = reading.notices.iter().any(|notice| matches!(notice.code(), "doubled-rows" | "counted-once"));
        if is_one_a_row && !is_known && pairs.len() >= 8 && pairs.records.iter().all(is_doubled) {
            reading.notices.push(Notice::new(RowNote::DoubledRows));
        }
        Ok((identities.ids, pairs, crossing))
    }

    fn report(&self, table: &Table, reading: &mut Reading) {
        let Self { plan, counts, .. } = self;
        (reading.rows, reading.first_contest, reading.columns) =
            (counts.rows, self.first_contest.clone(), plan.columns.clone());
        reading.detected.push(format!("{}: {}", reading.file, plan.describe()));
        reading.notices.extend_from_slice(&plan.notices);
        for (reason, (count, first)) in Skip::ALL.into_iter().zip(counts.skipped) {
            let Some(first) = first.map(|row| table.locate(row)) else { continue };
            reading.skipped.push((count, reason));
            reading.notices.push(match (reason, plan.columns.repeats) {
                // The rows that the user asked to leave out are counted, and need no notice.
                (Skip::Filtered | Skip::DroppedTie, _) => continue,
                (Skip::Repeat, Some(repeats)) => Notice::new(LayoutNote::CountedOnce { rows: count, repeats }),
                (Skip::Bad, _) => {
                    let cause = counts.first_bad.clone().map(|(_, cause)| cause);
                    Notice::new(RowNote::Skipped { reason, count, first, cause })
                }
                _ => Notice::new(RowNote::Skipped { reason, count, first, cause: None }),
            });
        }
        if let Some(log) = plan.duels().and_then(|duels| duels.log.as_ref()).filter(|log| !log.spellings.is_empty()) {
            let joined = log.spellings.iter().map(|(spelling, kept)| [spelling.clone(), kept.clone()]).collect();
            reading.notices.push(Notice::new(LayoutNote::Spellings { joined }));
        }
        let mut notify = |note: RowNote| reading.notices.push(Notice::new(note));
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
        if plan.rule().and_then(Rule::outcome).is_some_and(|outcome| *outcome.coding() == Coding::Ids)
            && self.entries.iter().any(|entry| entry.verdict() == Verdict::Tie)
            && let Some(id) = self.spellings.iter().find(|id| is_tie_word(id))
        {
            notify(RowNote::ItemCalledTie { id: id.clone() });
        }
    }
}
