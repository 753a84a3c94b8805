//! Every row of the files, counted, and the contests and notices that follow from the counts.

use super::aliases::Aliases;
use super::counts::Counts;
use super::entries::Entry;
use super::events::{self, Finish};
use super::ids::Identities;
use super::line_ups;
use super::members::Members;
use super::plan::Plan;
use super::row_counter::{RowCounter, blame_the_guess, check_items};
use super::tally::{Gathered, Tally};
use crate::base::limits;
use crate::base::text::counted;
use crate::data::clock::Clock;
use crate::data::{Contests, Crossing, Reading, Record, RowOrder, Turns};
use crate::feedback::{Error, LayoutNote, Notice, Result, RowNote, Skip};
use crate::input::interner::Interner;
use crate::input::items::Listing;
use crate::input::layout::outcome::{Coding, is_tie_word};
use crate::input::layout::place::UNPLACED;
use crate::input::layout::played::Verdict;
use crate::input::layout::rule::Rule;
use crate::input::table::Table;
use crate::settings::Unlisted;
use rayon::prelude::*;
use std::sync::Arc;

/// It is not yet known which spellings are one item.
pub struct CountedRows {
    pub plan: Arc<Plan>,
    /// In byte order.
    pub spellings: Vec<String>,
    pub aliases: Vec<Aliases>,
    pub notices: Vec<Notice>,
    /// Its members are numbers among the spellings.
    tally: Tally,
    counts: Counts,
}

pub struct Finished {
    pub ids: Vec<String>,
    pub contests: Contests,
    /// The names of the contest terms.
    pub terms: Vec<String>,
    pub clock: Option<Clock>,
    pub crossing: Crossing,
    pub row_order: RowOrder,
    pub first_contest: String,
}

impl CountedRows {
    pub fn merge(mut plan: Plan, counters: Vec<RowCounter>) -> Result<Self> {
        let name = |id: &[u8]| match &plan.kind.separator {
            Some(separator) if plan.kind.whole_teams => line_ups::whole_name(&String::from_utf8_lossy(id), separator),
            _ => String::from_utf8_lossy(id).into_owned(),
        };
        let names: Vec<Vec<String>> = counters.iter().map(|counter| counter.ids.iter().map(name).collect()).collect();
        let mut spellings = names.concat();
        spellings.sort_unstable();
        spellings.dedup();
        check_items(spellings.len())?;
        let mut events: Vec<Vec<u8>> =
            counters.iter().flat_map(|counter| counter.events.iter().map(Vec::from)).collect();
        events.sort_unstable();
        let (mut finishes, mut turns) = (Vec::new(), Vec::new());
        let (mut entries, mut contexts, mut counts) = (Vec::new(), Interner::default(), Counts::default());
        for (mut counter, names) in counters.into_iter().zip(names) {
            counts.absorb(&counter.counts);
            let ids: Vec<u32> =
                names.iter().map(|name| spellings.partition_point(|spelling| spelling < name) as u32).collect();
            let mut numbers = vec![0];
            if contexts.len() == 0 {
                contexts = std::mem::take(&mut counter.contexts);
                numbers.extend(1..=contexts.len() as u32);
            }
            for context in counter.contexts.iter() {
                numbers.push(contexts.intern(context)? + 1);
            }
            let events: Vec<u32> =
                counter.events.iter().map(|own| events.partition_point(|event| &event[..] < own) as u32).collect();
            finishes.extend(counter.finishes.iter().map(|finish| Finish {
                event: events.get(finish.event as usize).copied().unwrap_or(0),
                entrant: ids[finish.entrant as usize],
                context: numbers[finish.context as usize],
                ..*finish
            }));
            let mut own = counter.entries.into_vec();
            own.par_iter_mut().with_min_len(1 << 14).for_each(|entry| {
                let pair = entry.pair().map(|id| ids[id as usize]);
                *entry = Entry::new(pair, numbers[entry.context as usize], entry.verdict(), entry.count);
            });
            turns.push(Turns { turns: counter.turns, sides: ids });
            if entries.is_empty() {
                entries = own;
            } else {
                entries.reserve_exact(own.len());
                entries.par_extend(own.par_iter().with_min_len(1 << 14).copied());
            }
        }
        if let Some((row, cause)) = &counts.first_bad
            && plan.is_guess
            && counts.skipped[Skip::Bad as usize].rows * 10 > counts.rows
        {
            let cause = format!(
                "over a tenth of the rows do not fit, the first since {}",
                cause.split(", so the reading").next().unwrap_or(cause)
            );
            return Err(blame_the_guess(&plan, &Error::data(cause)).at(row.position));
        }
        if events.is_empty() {
            events::number_by_row(&mut finishes);
        }
        finishes.par_sort_by_key(|finish| finish.event);
        let mut line_ups = None;
        if let (Some(separator), false) = (&plan.kind.separator, plan.kind.whole_teams) {
            plan.largest_share = line_ups::largest_share(&spellings, separator);
            let (members, of_sides) = line_ups::split(&spellings, separator, plan.largest_share);
            check_items(members.len())?;
            (spellings, line_ups) = (members, Some(of_sides));
        }
        let (packing, margins) = (plan.packing(), plan.kind.margins.clone());
        let are_unlisted_last = plan.kind.unlisted == Some(Unlisted::Last);
        let mut tally = Tally { entries, turns, finishes, line_ups, contexts, packing, margins, are_unlisted_last };
        let notes = [super::unlisted::judge(&plan, &mut tally, &spellings), plan.renames.idle()];
        let notices = notes.into_iter().flatten().map(Notice::new).collect();
        Ok(Self { plan: Arc::new(plan), spellings, aliases: Vec::new(), notices, tally, counts })
    }

    pub fn side_record(&self) -> Record {
        self.tally.side_record()
    }

    /// The same with side a's advantage on every row, where the counts are few and tell all that it needs.
    pub fn with_advantage(&self) -> Option<Self> {
        let Self { plan, tally, .. } = self;
        let is_plain = plan.has_places() && !plan.has_linked_rows() && plan.neutral().is_none();
        if !is_plain || tally.entries.len() as f64 > limits::TESTED_ROWS {
            return None;
        }
        let (plan, spellings, tally) = (plan.clone(), self.spellings.clone(), tally.with_leading_term()?);
        Some(Self { plan, spellings, aliases: Vec::new(), notices: Vec::new(), tally, counts: Counts::default() })
    }

    /// Whether every result occurs twice, though nothing says that games have two rows.
    fn is_doubled(&self, contests: &Contests) -> bool {
        let Self { plan, .. } = self;
        let is_even = |record: &Record| record.amounts().iter().all(|count| count % 2.0 == 0.0);
        let is_one_a_row =
            plan.weight.is_none() && !matches!(plan.rule(), None | Some(Rule::Counts(_) | Rule::Flags(_)));
        let is_told = |notice: &Notice| matches!(notice.finding(), Some(LayoutNote::CountedTwice { .. }));
        let is_known = plan.columns.repeats.is_some() || plan.notices.iter().any(is_told);
        // By chance, each pair's counts would all be even less than half of the time.
        is_one_a_row && !is_known && contests.cells() >= 8 && contests.records().iter().all(is_even)
    }

    fn gather(&mut self, table: &Table, Identities { ids, of_spelling }: Identities) -> Result<Finished> {
        let (tally, mut terms) = (std::mem::take(&mut self.tally), self.plan.contest_names());
        terms.splice(..0, (terms.len()..tally.packing.terms).map(|_| "advantage".to_owned()));
        let Gathered { contests, crossing, row_order, remarks } =
            tally.gather(&of_spelling, &ids, &mut terms, |row| table.locate(row))?;
        self.counts.skipped[Skip::Unordered as usize] = remarks.idle;
        if remarks.repeated > 0 {
            self.notices.push(Notice::new(RowNote::ListedAgain { count: remarks.repeated }));
        }
        let first_contest = self.counts.first_contest.take().map_or(remarks.first_order, |(_, words)| words);
        let end = self.counts.too_late.map_or(f64::NEG_INFINITY, |[_, last]| last);
        let time = self.plan.time.as_ref().filter(|_| contests.cells() > 0);
        let clock = time.map(|time| Clock::new(time.kind(), &contests.tags().times, time.as_of, end));
        Ok(Finished { ids, contests, terms, clock, crossing, row_order, first_contest })
    }

    /// The contests, between the items of a dataset that was read from these rows and perhaps more.
    pub fn among(mut self, table: &Table, dataset: &crate::data::Dataset) -> Result<Finished> {
        let item = super::survey::finder(dataset);
        let of_spelling: Option<Vec<u32>> = self.spellings.iter().map(|id| Some(item(id)? as u32)).collect();
        let of_spelling = of_spelling.ok_or_else(|| Error::data("the rows have changed"))?;
        self.gather(table, Identities { ids: dataset.ids().map(String::from).collect(), of_spelling })
    }

    /// The items' ids and their contests. What was skipped or assumed goes into `reading`.
    pub fn finish(mut self, table: &Table, items: Option<&Listing>, reading: &mut Reading) -> Result<Finished> {
        let (mut notices, spellings) = (Vec::new(), self.spellings.clone());
        let has_ties = self.tally.entries.iter().any(|entry| entry.verdict() == Verdict::Tie);
        let identities = if self.plan.exact_ids {
            Identities::exact(spellings)
        } else {
            Identities::folded(spellings, self.tally.fields(), items, &mut notices)
        };
        let events = self.tally.finishes.chunk_by(|x, y| x.event == y.event);
        let decided = events.filter(|event| event.iter().any(|finish| finish.place.is_finite()));
        let count = decided.flatten().filter(|finish| finish.place == UNPLACED).count();
        if count > 0 {
            notices.push(Notice::new(RowNote::Unplaced { count }));
        }
        let finished = self.gather(table, identities)?;
        if self.is_doubled(&finished.contests) {
            notices.push(Notice::new(RowNote::DoubledRows));
        }
        if !self.plan.exact_ids {
            notices.extend(super::renames::likely(&finished.ids, &finished.contests).map(Notice::new));
        }
        self.report(table, has_ties, reading);
        reading.first_contest.clone_from(&finished.first_contest);
        reading.notices.extend(notices);
        if finished.contests.cells() == 0 { Err(self.nothing_left(reading)) } else { Ok(finished) }
    }

    fn nothing_left(&self, reading: &Reading) -> Error {
        if let (Some(time), Some(span)) = (&self.plan.time, self.counts.too_late) {
            let [first, last] = span.map(|own| time.kind().text(own));
            return Error::data(format!("no contest is that early: they run from {first} to {last}"));
        }
        let cause = |(count, reason): &(u64, Skip)| format!("{} {}", counted(*count as usize, "row"), reason.name());
        let causes: Vec<String> = reading.skipped.iter().map(cause).collect();
        Error::no_results(match causes[..] {
            [] => "no row holds a comparison".to_owned(),
            _ => format!("no comparison is left: {}", causes.join(", ")),
        })
    }

    fn report(&self, table: &Table, has_ties: bool, reading: &mut Reading) {
        let Self { plan, counts, .. } = self;
        (reading.rows, reading.columns) = (counts.rows, plan.columns.clone());
        reading.other_columns =
            plan.other_columns().into_iter().map(|column| plan.header.names[column].clone()).collect();
        reading.detected.push(format!("{}: {}", reading.file, plan.describe()));
        reading.notices.extend(plan.notices.iter().chain(&self.notices).cloned());
        for (reason, skipped) in Skip::ALL.into_iter().zip(counts.skipped) {
            let Some(first) = skipped.first.map(|row| table.locate(row)) else { continue };
            let is_whole = !plan.has_linked_rows() || reason == Skip::Unordered || table.holds_ballots();
            let count = skipped.rows;
            let contests = Some(skipped.contests()).filter(|own| is_whole && ![count as f64, 0.0].contains(own));
            // Such a row gave its member to its side.
            if reason == Skip::Repeat && matches!(plan.members, Some(Members::Rows(_))) {
                continue;
            }
            reading.skipped.push((count, reason));
            reading.notices.push(match (reason, plan.columns.repeats) {
                // The rows that the user asked to leave out are counted, and need no notice.
                (Skip::Filtered | Skip::DroppedTie, _) => continue,
                (Skip::Repeat, Some(repeats)) => Notice::new(LayoutNote::CountedOnce { rows: count, repeats }),
                (Skip::Bad, _) => {
                    let cause = counts.first_bad.clone().map(|(_, cause)| cause);
                    Notice::new(RowNote::Skipped { reason, count, contests, first, cause })
                }
                _ => Notice::new(RowNote::Skipped { reason, count, contests, first, cause: None }),
            });
        }
        if let Some(log) = plan.duels().and_then(|duels| duels.log.as_ref()).filter(|log| !log.spellings.is_empty()) {
            let joined = log.spellings.iter().map(|(spelling, kept)| [spelling.clone(), kept.clone()]).collect();
            reading.notices.push(Notice::new(LayoutNote::Spellings { joined }));
        }
        let mut notify = |note: RowNote| reading.notices.push(Notice::new(note));
        for (term, missing) in plan.contest.iter().zip(&counts.missing_contest) {
            match term.categories().filter(|_| term.is_setting()) {
                _ if *missing == 0 => {}
                Some(settings) => notify(RowNote::MissingSettings { column: settings.name.clone(), count: *missing }),
                None => notify(RowNote::MissingContestValues { term: term.name.clone(), count: *missing }),
            }
        }
        for (filter, rejected) in plan.filters.iter().zip(&counts.rejected) {
            if *rejected == 0 {
                notify(RowNote::IdleFilter { rule: filter.rule.clone() });
            }
        }
        if plan.rule().and_then(Rule::outcome).is_some_and(|outcome| *outcome.coding() == Coding::Ids)
            && has_ties
            && let Some(id) = self.spellings.iter().find(|id| is_tie_word(id))
        {
            notify(RowNote::ItemCalledTie { id: id.clone() });
        }
    }
}
