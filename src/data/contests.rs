//! Contests of any kind, as cells: each cell holds the contests that are alike but for their result.

use super::tags::Tags;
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

    fn head_to_head(&self, item: ItemIndex, other: ItemIndex) -> Record;

    /// Pairs along which a win leads from one entrant to another just where one does here.
    fn chains_of_wins(&self) -> Cow<'_, Pairs>;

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
}

impl Contests {
    pub fn cells(&self) -> usize {
        self.records().len()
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
        }
    }
}
