//! Turns entrants' finishes into [`Orders`].

use super::aggregate::{self, Context, Packing};
use crate::base::limits;
use crate::base::text::{grouped, quoted};
use crate::data::{Crossing, Orders, Record};
use crate::feedback::{Error, Result};
use crate::input::interner::Interner;
use crate::input::layout::orders::{ABSENT, UNPLACED};
use crate::input::table::RowNumber;
use rayon::prelude::*;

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

pub struct Placed {
    pub orders: Orders,
    pub crossing: Crossing,
    /// The rows of the events that have no result.
    pub idle: Vec<RowNumber>,
    /// Of each event that is kept.
    pub first_rows: Vec<u64>,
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
    let context = |finish: &Finish| Context::numbered(finish.context, contexts, packing);
    let whole = |finish: &Finish| {
        let own = context(finish);
        (own.unit, own.cluster, if packing.has_weight { Some(own.unsigned(0)) } else { None })
    };
    let mut orders = Orders { terms: vec![Vec::new(); packing.terms], ..Orders::default() };
    let (mut idle, mut clusters, mut entrants) = (Vec::new(), Vec::new(), Vec::new());
    let mut first_rows = Vec::new();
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
                let places = if one == other { one } else { format!("{one} and {other}") };
                return Err(Error::data(format!(
                    "{id} is in one event twice ({places}); correct it, or name the events by more columns, as in \
                     season+race"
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
            first_rows.extend(event.iter().map(|finish| finish.row.serial()).min());
            orders.tags.weights.extend(weight);
            if packing.has_time {
                orders.tags.times.extend(event.iter().map(|finish| context(finish).time()).reduce(f64::max));
            }
            clusters.extend(Some(cluster).filter(|cluster| !cluster.is_empty()));
        } else {
            idle.extend(event.iter().map(|finish| finish.row));
        }
    }
    let mut names = clusters.clone();
    names.sort_unstable();
    names.dedup();
    orders.tags.clusters = clusters.iter().map(|cluster| names.partition_point(|name| name < cluster) as u32).collect();
    aggregate::normalise(&mut orders.tags.weights, &orders.records);
    idle.sort_unstable();
    idle.dedup();
    Ok(Placed { orders, crossing: aggregate::crossing(&names), idle, first_rows })
}
