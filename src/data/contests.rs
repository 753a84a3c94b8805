//! Contests of any kind, as cells: each cell holds the contests that are alike but for their result.

use super::grades::Grades;
use super::orders::Orders;
use super::pools::{Pool, Pooled};
use super::tags::Tags;
use super::teams::Teams;
use super::{ByItem, ItemIndex, Pairs, Part, Record, merged};
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

/// What every kind of contest can say without a model. Entrants are numbered from 0: by item in a
/// dataset, and by place in a design.
pub trait ContestKind {
    /// By cell: how often it ended as it is written, the other way round, and level.
    fn records(&self) -> &[Record];

    fn tags(&self) -> &Tags;

    fn entrants(&self, cell: usize) -> Cow<'_, [u32]>;

    /// The root mean square of each contest term.
    fn term_spreads(&self) -> Vec<f64>;

    /// Each entrant's record over all its contests.
    fn totals(&self, entrants: usize) -> ByItem<Record>;

    /// The record of the sides of one sort against those of another.
    fn meetings(&self, is_own: &dyn Fn(u32) -> bool, is_other: &dyn Fn(u32) -> bool) -> Record;

    /// Where ties and grades are modelled.
    fn grades(&self) -> Option<Grades> {
        None
    }

    /// How many differences of scores the cells could tell apart, at most.
    fn differences(&self) -> usize {
        self.records().len()
    }

    /// Pairs along which a win leads from one entrant to another just where one does here.
    /// Numbers from `entrants` up stand for no entrant, and only pass a chain on.
    fn chains_of_wins(&self, entrants: usize) -> Cow<'_, Pairs>;

    /// The same cells with other records. Those left with no contest go.
    fn with_records(&self, records: &[Record]) -> Contests;

    /// With only these contest terms. The pools stay.
    fn with_terms(&self, terms: &[usize]) -> Contests;

    /// With `count` more contest terms. `value` takes one of them, a cell and an entrant.
    fn with_entrant_terms(&self, count: usize, value: &dyn Fn(usize, usize, u32) -> f64) -> Contests;

    /// The contests among the entrants that have a new number, under that number.
    fn among(&self, numbers: &[Option<u32>]) -> Contests;

    /// With each entrant of each cell under another number.
    fn renumbered(&self, number: &dyn Fn(usize, u32) -> u32) -> Contests;
}

/// Cheap to clone.
#[derive(Clone, Debug)]
pub enum Contests {
    Pairs(Arc<Pairs>),
    Teams(Arc<Teams>),
    Orders(Arc<Orders>),
}

impl Contests {
    pub fn cells(&self) -> usize {
        self.records().len()
    }

    pub fn teams(&self) -> Option<&Teams> {
        if let Self::Teams(teams) = self { Some(teams) } else { None }
    }

    /// The same contests with their sides as the entrants: line-ups where there are teams, and else the items.
    pub fn of_sides(&self) -> &Self {
        self.teams().map_or(self, |teams| &teams.events)
    }

    /// Of sides.
    pub fn orders(&self) -> Option<&Orders> {
        if let Self::Orders(orders) = self.of_sides() { Some(orders) } else { None }
    }

    /// The numbers of a cell's entries, one for each of its sides.
    pub fn entries(&self, cell: usize) -> Range<usize> {
        self.orders().map_or(2 * cell..2 * cell + 2, |orders| orders.events.span(cell))
    }

    pub fn pooled(&self) -> &[Pooled] {
        match self {
            Self::Pairs(pairs) => &pairs.pooled,
            Self::Orders(orders) => &orders.pooled,
            Self::Teams(teams) => teams.events.pooled(),
        }
    }

    pub fn pools(&self) -> impl Iterator<Item = &Arc<Pool>> + Clone {
        self.pooled().iter().map(|pooled| &pooled.pool)
    }

    /// With these in the place of its own.
    pub fn with_pooled(&self, pooled: Vec<Pooled>) -> Self {
        match self {
            _ if pooled.is_empty() && self.pooled().is_empty() => self.clone(),
            Self::Pairs(pairs) => Pairs { pooled, ..(**pairs).clone() }.into(),
            Self::Orders(orders) => Orders { pooled, ..(**orders).clone() }.into(),
            Self::Teams(teams) => teams.with(teams.events.with_pooled(pooled)),
        }
    }

    /// With neither terms nor pools.
    pub fn bare(&self) -> Self {
        self.with_terms(&[]).with_pooled(Vec::new())
    }

    /// A contest term's value for each entry. Of two sides, the first has it all.
    pub fn term(&self, term: usize) -> Vec<f64> {
        match self {
            Self::Pairs(pairs) => pairs.terms[term].iter().flat_map(|value| [*value, 0.0]).collect(),
            Self::Orders(orders) => orders.terms[term].clone(),
            Self::Teams(teams) => teams.events.term(term),
        }
    }

    /// With one more contest term, from its value for each entry.
    pub fn with_term(&self, values: Vec<f64>) -> Self {
        match self {
            Self::Pairs(pairs) => {
                let mut pairs = (**pairs).clone();
                pairs.terms.push(values.as_chunks().0.iter().map(|[own, other]| own - other).collect());
                pairs.into()
            }
            Self::Orders(orders) => {
                let mut orders = (**orders).clone();
                orders.terms.push(values);
                orders.into()
            }
            Self::Teams(teams) => teams.with(teams.events.with_term(values)),
        }
    }

    /// The contests of sides, with no pools and with this side in each entry.
    pub fn reseated(&self, sides: Vec<u32>) -> Self {
        match self {
            Self::Pairs(pairs) => {
                Pairs { sides: sides.as_chunks().0.to_vec(), pooled: Vec::new(), ..(**pairs).clone() }.into()
            }
            Self::Orders(orders) => {
                let mut orders = Orders { pooled: Vec::new(), ..(**orders).clone() };
                orders.events.entries = sides;
                orders.into()
            }
            Self::Teams(teams) => teams.events.reseated(sides),
        }
    }

    /// The members of a side.
    pub fn parts(&self, side: u32) -> Vec<Part> {
        self.teams().map_or(vec![(side, 1.0)], |teams| teams.line_ups.parts(side).collect())
    }

    /// The weights that take scores to one side's lead over another.
    pub fn lead(&self, [own, other]: [u32; 2]) -> Vec<Part> {
        let against = self.parts(other).into_iter().map(|(member, share)| (member, -share));
        merged(self.parts(own).into_iter().chain(against))
    }

    /// The same for the pools' coefficients, numbered from 0, and two entries. One alone has its whole strength.
    pub fn pooled_lead<const SIDES: usize>(&self, entries: [usize; SIDES]) -> Vec<Part> {
        let (mut parts, mut first) = (Vec::new(), 0);
        for pooled in self.pooled() {
            for (entry, sign) in entries.into_iter().zip([1.0, -1.0]) {
                let own = pooled.parts(entry).flat_map(|part| pooled.pool.balanced(part));
                parts.extend(own.map(|(index, weight)| (first + index, sign * weight)));
            }
            first += pooled.pool.len() as u32;
        }
        merged(parts)
    }

    /// In an order that says nothing about how they did.
    pub fn sorted_entrants(&self, cell: usize) -> Vec<u32> {
        let mut entrants = self.entrants(cell).into_owned();
        entrants.sort_unstable();
        entrants
    }

    /// The record of the sides that hold the first items against those that hold the second.
    pub fn head_to_head(&self, [own, others]: [&[ItemIndex]; 2]) -> Record {
        let holds = |side: u32, items: &[ItemIndex]| match self.teams() {
            Some(teams) => items.iter().all(|item| teams.line_ups.members(side).contains(&item.0)),
            None => side == items[0].0,
        };
        self.meetings(&|side| holds(side, own), &|side| holds(side, others))
    }

    /// The pairs of entrants that share a cell, which an n×n matrix takes one by one. It counts for large cells only.
    pub fn crowding(&self) -> f64 {
        match self {
            Self::Pairs(_) => 0.0,
            _ => (0..self.cells())
                .map(|cell| self.entrants(cell).len())
                .filter(|count| *count > 30)
                .map(|count| (count as f64).powi(2))
                .sum(),
        }
    }

    /// The contests that are left without some entrants, under the same numbers.
    pub fn without(&self, entrants: usize, is_out: impl Fn(usize) -> bool) -> Self {
        self.among(&Vec::from_iter(
            (0..entrants).map(|entrant| if is_out(entrant) { None } else { Some(entrant as u32) }),
        ))
    }

    /// By cell; empty unless the rows are clustered.
    pub fn clusters(&self) -> &[u32] {
        &self.tags().clusters
    }

    /// With each record times its contests' weight.
    pub fn weighted(&self) -> Self {
        if self.tags().weights.is_empty() {
            return self.clone();
        }
        let records = self.records().iter().zip(&self.tags().weights);
        self.with_records(&Vec::from_iter(records.map(|(record, weight)| record.times(*weight))))
    }
}

impl std::ops::Deref for Contests {
    type Target = dyn ContestKind;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::Pairs(pairs) => &**pairs,
            Self::Teams(teams) => &**teams,
            Self::Orders(orders) => &**orders,
        }
    }
}
