//! Contests of any kind, as cells: each cell holds the contests that are alike but for their result.

use super::grades::Grades;
use super::orders::Orders;
use super::tags::Tags;
use super::teams::Teams;
use super::{ByItem, ItemIndex, Pairs, Record};
use std::borrow::Cow;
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

    /// Each side is one item, or in contests of teams some members.
    fn head_to_head(&self, sides: [&[ItemIndex]; 2]) -> Record;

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

    /// With only these contest terms.
    fn with_terms(&self, terms: &[usize]) -> Contests;

    /// The contests among the entrants that have a new number, under that number.
    fn among(&self, numbers: &[Option<u32>]) -> Contests;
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

    pub fn orders(&self) -> Option<&Orders> {
        if let Self::Orders(orders) = self { Some(orders) } else { None }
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

    /// With `count` contest terms in the place of its own. `value` takes a term, a cell and an entrant.
    pub fn with_entrant_terms(&self, count: usize, value: &dyn Fn(usize, usize, u32) -> f64) -> Self {
        let of_sides = |term: usize| {
            let lead = |cell: usize| {
                let entrants = self.entrants(cell);
                let (own, others) = entrants.split_at(self.teams().map_or(1, |teams| teams.sides(cell)[0].len()));
                let total = |side: &[u32]| side.iter().map(|entrant| value(term, cell, *entrant)).sum::<f64>();
                total(own) - total(others)
            };
            (0..self.cells()).map(lead).collect()
        };
        let with_terms = |pairs: &Pairs| Pairs { terms: (0..count).map(of_sides).collect(), ..pairs.clone() };
        match self {
            Self::Pairs(pairs) => with_terms(pairs).into(),
            Self::Teams(teams) => teams.with(with_terms(&teams.matches)),
            Self::Orders(orders) => {
                let mut terms = vec![Vec::new(); count];
                for (term, values) in terms.iter_mut().enumerate() {
                    for (cell, event) in orders.events.iter().enumerate() {
                        values.extend(event.iter().map(|entrant| value(term, cell, *entrant)));
                    }
                }
                Self::Orders(Arc::new(Orders { terms, ..(**orders).clone() }))
            }
        }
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
