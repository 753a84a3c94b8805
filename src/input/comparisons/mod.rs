//! Reads the comparisons: plan → lanes of rows → one tally → games.

mod aggregate;
mod counts;
mod entries;
mod filter;
mod ids;
mod lane;
mod namesakes;
mod plan;
mod quantity;
mod survey;

pub use lane::check_items;
pub use plan::Plan;
pub use survey::{Offers, survey};

use super::dataset::Reading;
use super::interner::Interner;
use super::items::Listing;
use super::layout::outcome::{Coding, Verdict, is_tie_word};
use super::table::Table;
use super::{Games, Input, Record};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::text::{counted, quoted};
use counts::{Counts, Skip};
use entries::Entry;
use ids::Identities;
use lane::Lane;
use plan::Rule;
use rayon::prelude::*;

/// Every row of the file, counted, before it is known which spellings are one item.
pub struct Tally {
    pub plan: Plan,
    /// In byte order.
    pub spellings: Vec<String>,
    entries: Vec<Entry>,
    contexts: Interner,
    counts: Counts,
    detected: String,
}

pub fn read(table: &Table, input: &Input, control: &Control) -> Result<Tally> {
    let mut plan = Plan::new(table, input, control)?;
    let needed = plan.needed_columns(table);
    let scan = |plan: &Plan| {
        table.scan(
            &needed,
            control,
            || Lane::new(plan),
            #[inline(always)]
            |lane, row| lane.visit(plan, row),
        )
    };
    let bad_rows = |lanes: &Result<Vec<Lane>>| match lanes {
        Ok(lanes) => lanes.iter().map(|lane| lane.counts.skipped[Skip::Bad as usize].0).sum(),
        Err(error) if error.kind() == ErrorKind::Cancelled => 0,
        Err(_) => u64::MAX,
    };
    let mut lanes = scan(&plan);
    // The first rows may suit several vocabularies (1 and 0, with −1 further down); the file decides.
    let rivals = if let Rule::Outcome { codings, .. } = &plan.rule { codings.len() } else { 0 };
    for rival in 1..rivals {
        if bad_rows(&lanes) == 0 {
            break;
        }
        let swap = |plan: &mut Plan| {
            if let Rule::Outcome { codings, .. } = &mut plan.rule {
                codings.swap(0, rival);
            }
        };
        swap(&mut plan);
        let other = scan(&plan);
        if bad_rows(&other) < bad_rows(&lanes) {
            lanes = other;
            plan.notices.push(format!(
                "values far down the file settled how it was read: {}; --outcome-values says otherwise",
                plan.describe(table)
            ));
        } else {
            swap(&mut plan);
        }
    }
    let lanes = lanes?;
    plan.notices.extend(namesakes::warning(table, &plan, control)?);
    control.begin("counting")?;
    Tally::merge(table, plan, lanes).map_err(|error| error.in_file(&table.name))
}

impl Tally {
    fn merge(table: &Table, plan: Plan, lanes: Vec<Lane>) -> Result<Self> {
        let mut sorted: Vec<&[u8]> = lanes.iter().flat_map(|lane| lane.ids.iter()).collect();
        sorted.sort_unstable();
        sorted.dedup();
        check_items(sorted.len())?;
        let spellings: Vec<String> = sorted.iter().map(|id| String::from_utf8_lossy(id).into_owned()).collect();
        let (mut entries, mut contexts, mut counts) = (Vec::new(), Interner::default(), Counts::default());
        for lane in lanes {
            counts.absorb(&lane.counts);
            let ids: Vec<u32> = lane
                .ids
                .iter()
                .map(|id| spellings.partition_point(|spelling| spelling.as_bytes() < id) as u32)
                .collect();
            let mut numbers = vec![0];
            for context in lane.contexts.iter() {
                numbers.push(contexts.intern(context)? + 1);
            }
            let mut own = lane.entries.into_vec(ids.len());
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
    pub fn finish(self, items: Option<&Listing>, reading: &mut Reading) -> Result<(Vec<String>, Games)> {
        self.report(reading);
        if self.entries.is_empty() {
            let causes: Vec<String> = reading
                .skipped
                .iter()
                .map(|(count, reason)| format!("{} {reason}", counted(*count as usize, "row")))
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
            Identities::folded(self.spellings, &self.entries, items, &mut reading.warnings)
        };
        let games = aggregate::games(self.entries, &identities.of_spelling, &self.contexts, self.plan.contest.len())?;
        let is_doubled =
            |record: &Record| [record.wins, record.losses, record.ties].iter().all(|count| count % 2.0 == 0.0);
        // By chance, each pair's counts would all be even less than half of the time.
        if self.plan.weight.is_none()
            && !matches!(self.plan.rule, Rule::Counts(_) | Rule::Matrix(..))
            && games.len() >= 8
            && games.records.iter().all(is_doubled)
        {
            reading.warnings.push("every result occurs an even number of times; if each game is listed once for each side, the intervals are 30% too narrow: keep one row a game".to_owned());
        }
        Ok((identities.ids, games))
    }

    fn report(&self, reading: &mut Reading) {
        let Self { plan, counts, .. } = self;
        reading.rows = counts.rows;
        reading.detected.push(format!("{}: {}", reading.file, self.detected));
        reading.warnings.extend(plan.notices.iter().cloned());
        for (skip, (count, first)) in Skip::ALL.into_iter().zip(counts.skipped) {
            let Some(first) = first else { continue };
            reading.skipped.push((count, skip.reason()));
            let cause = counts
                .first_bad
                .as_ref()
                .filter(|_| skip == Skip::Bad)
                .map(|(_, cause)| format!(": {}", cause.split(';').next().unwrap_or(cause)));
            // The rows that the user asked to leave out are counted, and need no warning.
            if !matches!(skip, Skip::Filtered | Skip::DroppedTie) {
                reading.warnings.push(format!(
                    "skipped {} {} (the first at {first}{})",
                    counted(count as usize, "row"),
                    skip.reason(),
                    cause.unwrap_or_default()
                ));
            }
        }
        for (term, missing) in plan.contest.iter().zip(&counts.missing_contest).filter(|(_, missing)| **missing > 0) {
            reading.warnings.push(format!(
                "{} is missing in {}, where it favours neither side",
                quoted(&term.name),
                counted(*missing as usize, "row")
            ));
        }
        for (filter, _) in plan.filters.iter().zip(&counts.rejected).filter(|(_, rejected)| **rejected == 0) {
            reading.warnings.push(format!("the filter {} leaves out no row; check its value", quoted(&filter.rule)));
        }
        if matches!(&plan.rule, Rule::Outcome { codings, .. } if codings[0] == Coding::Ids)
            && self.entries.iter().any(|entry| entry.verdict() == Verdict::Tie)
            && let Some(id) = self.spellings.iter().find(|id| is_tie_word(id))
        {
            reading.warnings.push(format!(
                "an item is called {0}; in its own rows the outcome {0} was read as its win, not as a tie",
                quoted(id)
            ));
        }
    }
}
