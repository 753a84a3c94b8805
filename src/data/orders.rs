//! Finishing orders: each cell is an event, with its entrants from the first to the last.

use super::contests::ContestKind;
use super::pools::Pooled;
use super::{ByItem, Contests, ItemIndex, Lists, Pairs, Record, Tags};
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

/// Entrants who share a place form a tier. The last tier is below all others and in no order,
/// which is also how the unplaced stand. An event of one tier is a tie: each entrant has an equal part of the win.
#[derive(Clone, Debug, Default)]
pub struct Orders {
    pub events: Lists,
    /// By entry: whether the next entrant shares its place.
    pub shares_next: Vec<bool>,
    /// A column for each contest term, by entry.
    pub terms: Vec<Vec<f64>>,
    pub pooled: Vec<Pooled>,
    /// `wins` is how often the order occurs.
    pub records: Vec<Record>,
    pub tags: Tags,
}

/// How one entrant did in one event.
#[derive(Clone, Copy, Debug)]
pub struct Finish {
    /// From 1; the first of the places that it shares.
    pub place: usize,
    /// How many share it, itself included.
    pub sharing: usize,
    pub field: usize,
    pub times: f64,
}

impl Orders {
    /// The entries of each tier of an event.
    #[inline]
    pub fn tiers(&self, event: usize) -> impl DoubleEndedIterator<Item = Range<usize>> {
        let flags = &self.shares_next[self.events.span(event)];
        let first = self.events.span(event).start;
        let ends = (0..flags.len()).filter(move |index| !flags[*index]);
        ends.map(move |last| {
            let size = 1 + flags[..last].iter().rev().take_while(|shares| **shares).count();
            first + last + 1 - size..first + last + 1
        })
    }

    /// Whether all the entrants of an event tied.
    pub fn is_tie(&self, event: usize) -> bool {
        self.tiers(event).nth(1).is_none()
    }

    /// Adds an event from each entrant's number, tier and terms, in order.
    pub fn push<T: PartialEq>(&mut self, entrants: &[(u32, T)], term: impl Fn(usize, usize) -> f64, record: Record) {
        self.events.push(entrants.iter().map(|(entrant, _)| *entrant));
        self.shares_next.extend(entrants.windows(2).map(|two| two[0].1 == two[1].1).chain([false]));
        for (index, values) in self.terms.iter_mut().enumerate() {
            values.extend((0..entrants.len()).map(|entrant| term(index, entrant)));
        }
        self.records.push(record);
    }

    fn select(&self, record: impl Fn(usize) -> Record, number: impl Fn(u32) -> Option<u32>) -> Contests {
        let mut kept = Self { terms: vec![Vec::new(); self.terms.len()], ..Self::default() };
        let (mut entrants, mut entries, mut kept_entries) = (Vec::new(), Vec::new(), Vec::new());
        for event in 0..self.events.len() {
            entrants.clear();
            entries.clear();
            for (tier, span) in self.tiers(event).enumerate() {
                for entry in span {
                    if let Some(number) = number(self.events.entries[entry]) {
                        entrants.push((number, tier));
                        entries.push(entry);
                    }
                }
            }
            // Those who are left of one place are in no order, which is not a tie.
            let has_order = entrants.first().map(|first| first.1) != entrants.last().map(|last| last.1);
            if (has_order || (entrants.len() > 1 && self.is_tie(event))) && record(event).games() > 0.0 {
                kept.push(&entrants, |term, entrant| self.terms[term][entries[entrant]], record(event));
                kept.tags.push_like(&self.tags, event);
                kept_entries.extend(&entries);
            }
        }
        kept.pooled = self.pooled.iter().map(|pooled| pooled.select(&kept_entries)).collect();
        kept.into()
    }

    fn finish(&self, event: usize, is_wanted: impl Fn(u32) -> bool) -> Option<Finish> {
        let span = self.events.span(event);
        let entry = span.start + self.events.get(event).iter().position(|entrant| is_wanted(*entrant))?;
        let tier = self.tiers(event).find(|tier| tier.contains(&entry))?;
        let (place, times) = (tier.start - span.start + 1, self.records[event].wins);
        Some(Finish { place, sharing: tier.len(), field: span.len(), times })
    }

    pub fn finishes(&self, item: ItemIndex) -> Vec<Finish> {
        (0..self.events.len()).filter_map(|event| self.finish(event, |entrant| entrant == item.0)).collect()
    }
}

impl From<Orders> for Contests {
    fn from(orders: Orders) -> Self {
        Self::Orders(Arc::new(orders))
    }
}

impl ContestKind for Orders {
    fn records(&self) -> &[Record] {
        &self.records
    }

    fn tags(&self) -> &Tags {
        &self.tags
    }

    fn entrants(&self, cell: usize) -> Cow<'_, [u32]> {
        Cow::Borrowed(self.events.get(cell))
    }

    /// Of the difference between two entrants of an event, as for pairs.
    fn term_spreads(&self) -> Vec<f64> {
        let spread = |values: &Vec<f64>| {
            let (mut squares, mut events) = (0.0, 0.0);
            for (event, record) in self.records.iter().enumerate() {
                let own = &values[self.events.span(event)];
                let mean = own.iter().sum::<f64>() / own.len() as f64;
                let variance = own.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (own.len() - 1) as f64;
                (squares, events) = (squares + 2.0 * record.wins * variance, events + record.wins);
            }
            f64::sqrt(squares / events)
        };
        self.terms.iter().map(spread).collect()
    }

    /// First place is a win, a share of it a tie, and any other a loss.
    fn totals(&self, entrants: usize) -> ByItem<Record> {
        let mut totals = vec![Record::default(); entrants];
        for (event, record) in self.records.iter().enumerate() {
            let winners = self.tiers(event).next().map_or(0, |tier| tier.len());
            for (index, entrant) in self.events.get(event).iter().enumerate() {
                let total = &mut totals[*entrant as usize];
                match winners {
                    _ if index >= winners => total.losses += record.wins,
                    1 => total.wins += record.wins,
                    _ => total.ties += record.wins,
                }
            }
        }
        totals.into()
    }

    /// By who finished ahead.
    fn meetings(&self, is_own: &dyn Fn(u32) -> bool, is_other: &dyn Fn(u32) -> bool) -> Record {
        let mut total = Record::default();
        for event in 0..self.events.len() {
            let Some(own) = self.finish(event, is_own) else { continue };
            let Some(other) = self.finish(event, |side| is_other(side) && !is_own(side)) else { continue };
            match own.place.cmp(&other.place) {
                std::cmp::Ordering::Less => total.wins += own.times,
                std::cmp::Ordering::Greater => total.losses += own.times,
                std::cmp::Ordering::Equal => total.ties += own.times,
            }
        }
        total
    }

    fn differences(&self) -> usize {
        self.events.entries.len() - self.events.len()
    }

    /// Those who share a place are in no order, so no chain leads from one to another, unless all tied.
    fn chains_of_wins(&self, entrants: usize) -> Cow<'_, Pairs> {
        let (mut chains, mut spare) = (Pairs::default(), entrants as u32);
        for event in 0..self.events.len() {
            if self.is_tie(event) {
                self.events.get(event).windows(2).for_each(|two| chains.link([two[0], two[1]], Record::TIE));
            }
            for (upper, lower) in self.tiers(event).zip(self.tiers(event).skip(1)) {
                let (upper, lower) = (&self.events.entries[upper], &self.events.entries[lower]);
                let mut through = upper[0];
                if upper.len() > 1 {
                    (through, spare) = (spare, spare + 1);
                    upper.iter().for_each(|winner| chains.link([*winner, through], Record::WIN));
                }
                lower.iter().for_each(|loser| chains.link([through, *loser], Record::WIN));
            }
        }
        Cow::Owned(chains)
    }

    fn with_records(&self, records: &[Record]) -> Contests {
        self.select(|event| records[event], Some)
    }

    fn with_terms(&self, terms: &[usize]) -> Contests {
        let terms = terms.iter().map(|term| self.terms[*term].clone()).collect();
        Self { terms, ..self.clone() }.into()
    }

    fn with_entrant_terms(&self, count: usize, value: &dyn Fn(usize, usize, u32) -> f64) -> Contests {
        let mut orders = self.clone();
        for term in 0..count {
            let mut values = Vec::new();
            for (cell, event) in self.events.iter().enumerate() {
                values.extend(event.iter().map(|entrant| value(term, cell, *entrant)));
            }
            orders.terms.push(values);
        }
        orders.into()
    }

    fn renumbered(&self, number: &dyn Fn(usize, u32) -> u32) -> Contests {
        let mut events = Lists::default();
        for (cell, event) in self.events.iter().enumerate() {
            events.push(event.iter().map(|entrant| number(cell, *entrant)));
        }
        Self { events, ..self.clone() }.into()
    }

    /// The others' order is a contest still.
    fn among(&self, numbers: &[Option<u32>]) -> Contests {
        self.select(|event| self.records[event], |entrant| numbers[entrant as usize])
    }
}
