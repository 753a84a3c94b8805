//! Turns entrants' finishes into [`Orders`].

use super::aggregate::{self, Context, Packing};
use super::counts::Skipped;
use crate::base::limits;
use crate::base::text::{grouped, quoted};
use crate::data::{Crossing, Orders, Record};
use crate::feedback::{Error, Result};
use crate::input::interner::Interner;
use crate::input::layout::example::order_in_words;
use crate::input::layout::place::{ABSENT, UNPLACED};
use crate::input::table::RowNumber;
use rayon::prelude::*;
use std::collections::BTreeSet;

#[derive(Clone, Copy)]
pub struct Finish {
    pub event: u32,
    pub entrant: u32,
    pub context: u32,
    /// The lowest is the best.
    pub place: f64,
    pub row: RowNumber,
}

/// Numbers the events, where each row is one.
pub fn number_by_row(finishes: &mut [Finish]) {
    finishes.sort_by_key(|finish| finish.row);
    for (event, own) in finishes.chunk_by_mut(|x, y| x.row == y.row).enumerate() {
        for finish in own {
            finish.event = event as u32;
        }
    }
}

/// Adds to each event, as unplaced, the entrants of other events that it does not list.
pub fn add_unlisted(finishes: &mut Vec<Finish>) -> Result<()> {
    finishes.par_sort_unstable_by_key(|finish| (finish.event, finish.entrant));
    let mut everyone = Vec::from_iter(finishes.iter().map(|finish| finish.entrant));
    everyone.par_sort_unstable();
    everyone.dedup();
    let events = finishes.chunk_by(|x, y| x.event == y.event);
    super::entries::check_distinct(events.clone().count() * everyone.len())?;
    let mut unlisted = Vec::new();
    for event in events {
        let is_unlisted = |entrant: &&u32| event.binary_search_by_key(*entrant, |finish| finish.entrant).is_err();
        let last = |entrant: &u32| Finish { entrant: *entrant, place: UNPLACED, ..event[0] };
        unlisted.extend(everyone.iter().filter(is_unlisted).map(last));
    }
    finishes.extend(unlisted);
    Ok(())
}

#[derive(Default)]
pub struct Remarks {
    /// The rows of the events that have no result.
    pub idle: Skipped,
    /// How often an entrant was listed again: with the same place, or later in one row.
    pub repeated: usize,
    /// The first event that is kept, in words.
    pub first_order: String,
}

pub struct Placed {
    pub orders: Orders,
    pub crossing: Crossing,
    /// Of each event that is kept.
    pub first_rows: Vec<u64>,
    pub remarks: Remarks,
}

/// `name` gives an entrant's, and `locate` says where a row stands.
pub fn gather(
    mut finishes: Vec<Finish>,
    name: impl Fn(u32) -> String,
    contexts: &Interner,
    packing: Packing,
    locate: impl Fn(RowNumber) -> String,
) -> Result<Placed> {
    finishes.retain(|finish| finish.place != ABSENT);
    finishes.par_sort_unstable_by(|x, y| {
        x.event.cmp(&y.event).then(x.place.total_cmp(&y.place)).then(x.entrant.cmp(&y.entrant))
    });
    let listed = finishes.len();
    let mut seen = foldhash::HashMap::<u32, Finish>::default();
    finishes.retain(|finish| match seen.get(&finish.entrant).filter(|earlier| earlier.event == finish.event) {
        Some(earlier) => {
            earlier.row != finish.row && (earlier.place, earlier.context) != (finish.place, finish.context)
        }
        None => {
            seen.insert(finish.entrant, *finish);
            true
        }
    });
    let context = |finish: &Finish| Context::numbered(finish.context, contexts, packing);
    let whole = |finish: &Finish| {
        let own = context(finish);
        (own.unit, own.cluster, if packing.has_weight { Some(own.unsigned(0)) } else { None })
    };
    let mut orders = Orders { terms: vec![Vec::new(); packing.terms], ..Orders::default() };
    let (mut idle, mut clusters, mut entrants) = (Skipped::default(), Vec::new(), Vec::new());
    let (mut first_rows, mut earliest) = (Vec::new(), None);
    let mut latest: Vec<Option<&Finish>> =
        vec![None; finishes.iter().map(|finish| finish.entrant as usize + 1).max().unwrap_or(0)];
    for event in finishes.chunk_by(|x, y| x.event == y.event) {
        let first = &event[0];
        if event.len() > limits::ENTRANTS {
            let (place, limit) = (locate(first.row), grouped(limits::ENTRANTS as f64));
            return Err(Error::data(format!(
                "the event at {place} has over {limit} entrants, the limit; check what names the events"
            )));
        }
        for finish in event {
            if let Some(earlier) =
                latest[finish.entrant as usize].replace(finish).filter(|earlier| earlier.event == finish.event)
            {
                let (id, one, other) = (quoted(&name(finish.entrant)), locate(earlier.row), locate(finish.row));
                return Err(Error::data(format!(
                    "{id} is in one event twice ({one} and {other}); correct it, or name the events by more columns, \
                     as in season+race"
                )));
            }
            if finish.context != first.context && whole(finish) != whole(first) {
                let (one, other) = (locate(first.row), locate(finish.row));
                return Err(Error::data(format!(
                    "{one} and {other} are one event, and differ in their weight or cluster; choose a column that \
                     describes whole events"
                )));
            }
        }
        entrants.clear();
        entrants.extend(event.iter().map(|finish| (finish.entrant, finish.place)));
        let ((times, cluster, weight), term) =
            (whole(first), |term, entrant: usize| context(&event[entrant]).values(1.0).nth(term).unwrap_or(0.0));
        if event.len() > 1 && first.place != UNPLACED {
            orders.push(&entrants, term, Record::WIN.times(times));
            let first_row = event.iter().map(|finish| finish.row.serial()).min().unwrap_or(0);
            first_rows.push(first_row);
            earliest = earliest.filter(|(row, _)| *row <= first_row).or(Some((first_row, event)));
            orders.tags.weights.extend(weight);
            if packing.has_time {
                orders.tags.times.extend(event.iter().map(|finish| context(finish).time()).reduce(f64::max));
            }
            clusters.extend(Some(cluster).filter(|cluster| !cluster.is_empty()));
        } else {
            for (row, index) in BTreeSet::from_iter(event.iter().map(|finish| finish.row)).into_iter().zip(0..) {
                idle.add(row, if index == 0 { times } else { 0.0 });
            }
        }
    }
    let mut names = clusters.clone();
    names.sort_unstable();
    names.dedup();
    orders.tags.clusters = clusters.iter().map(|cluster| names.partition_point(|name| name < cluster) as u32).collect();
    aggregate::normalise(&mut orders.tags.weights, &orders.records);
    let placings = earliest.iter().flat_map(|(_, event)| *event).map(|finish| (name(finish.entrant), finish.place));
    let (first_order, repeated) = (order_in_words(placings.collect()), listed - finishes.len());
    Ok(Placed {
        orders,
        crossing: aggregate::crossing(&names),
        first_rows,
        remarks: Remarks { idle, repeated, first_order },
    })
}
