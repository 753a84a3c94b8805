//! Contests between two entrants.

use super::grades::Grades;
use super::pools::Pooled;
use super::tags::Tags;
use super::{ByItem, ContestKind, Contests, Record};
use std::borrow::Cow;
use std::sync::Arc;

/// One cell for each distinct pair, contest values and cluster.
///
/// Cells are sorted by their pair and the lower entrant comes first, so the same games give the
/// same cells whatever the order of the rows and of the sides.
#[derive(Clone, Debug, Default)]
pub struct Pairs {
    pub sides: Vec<[u32; 2]>,
    pub records: Vec<Record>,
    /// A column for each contest term, in favour of the first side.
    pub terms: Vec<Vec<f64>>,
    pub pooled: Vec<Pooled>,
    pub tags: Tags,
    /// Where ties and grades are modelled: the margins at which a win moves up a grade.
    pub margins: Option<Vec<f64>>,
}

impl Pairs {
    pub fn len(&self) -> usize {
        self.sides.len()
    }

    /// Adds a cell that has no terms and no tags, in no order.
    pub fn link(&mut self, sides: [u32; 2], record: Record) {
        self.sides.push(sides);
        self.records.push(record);
    }

    /// The cells for which `record` gives one with games in it.
    fn select(&self, record: impl Fn(usize) -> Record) -> Self {
        let mut kept =
            Self { terms: vec![Vec::new(); self.terms.len()], margins: self.margins.clone(), ..Self::default() };
        let mut entries = Vec::new();
        for cell in 0..self.len() {
            let record = record(cell);
            if record.games() == 0.0 {
                continue;
            }
            kept.sides.push(self.sides[cell]);
            kept.records.push(record);
            kept.tags.push_like(&self.tags, cell);
            for (to, from) in kept.terms.iter_mut().zip(&self.terms) {
                to.push(from[cell]);
            }
            if !self.pooled.is_empty() {
                entries.extend([2 * cell, 2 * cell + 1]);
            }
        }
        kept.pooled = self.pooled.iter().map(|pooled| pooled.select(&entries)).collect();
        kept
    }
}

impl From<Pairs> for Contests {
    fn from(pairs: Pairs) -> Self {
        Self::Pairs(Arc::new(pairs))
    }
}

impl ContestKind for Pairs {
    fn records(&self) -> &[Record] {
        &self.records
    }

    fn tags(&self) -> &Tags {
        &self.tags
    }

    fn entrants(&self, cell: usize) -> Cow<'_, [u32]> {
        Cow::Borrowed(&self.sides[cell])
    }

    fn term_spreads(&self) -> Vec<f64> {
        let mut spreads = Vec::new();
        for values in &self.terms {
            let (mut squares, mut games) = (0.0, 0.0);
            for (record, value) in self.records.iter().zip(values) {
                squares += record.games() * value * value;
                games += record.games();
            }
            spreads.push(f64::sqrt(squares / games));
        }
        spreads
    }

    fn totals(&self, entrants: usize) -> ByItem<Record> {
        let mut totals = vec![Record::default(); entrants];
        for ([a, b], record) in self.sides.iter().zip(&self.records) {
            totals[*a as usize].add(*record);
            totals[*b as usize].add(record.reversed());
        }
        totals.into()
    }

    fn meetings(&self, is_own: &dyn Fn(u32) -> bool, is_other: &dyn Fn(u32) -> bool) -> Record {
        let mut total = Record::default();
        for ([a, b], record) in self.sides.iter().zip(&self.records) {
            if is_own(*a) && is_other(*b) {
                total.add(*record);
            } else if is_own(*b) && is_other(*a) {
                total.add(record.reversed());
            }
        }
        total
    }

    fn chains_of_wins(&self, _: usize) -> Cow<'_, Pairs> {
        Cow::Borrowed(self)
    }

    fn with_records(&self, records: &[Record]) -> Contests {
        self.select(|cell| records[cell]).into()
    }

    fn with_terms(&self, terms: &[usize]) -> Contests {
        let (sides, records, tags) = (self.sides.clone(), self.records.clone(), self.tags.clone());
        let terms = terms.iter().map(|term| self.terms[*term].clone()).collect();
        Self { sides, records, terms, tags, pooled: self.pooled.clone(), margins: self.margins.clone() }.into()
    }

    fn with_entrant_terms(&self, count: usize, value: &dyn Fn(usize, usize, u32) -> f64) -> Contests {
        let mut pairs = self.clone();
        for term in 0..count {
            let lead = |(cell, [a, b]): (usize, &[u32; 2])| value(term, cell, *a) - value(term, cell, *b);
            pairs.terms.push(self.sides.iter().enumerate().map(lead).collect());
        }
        pairs.into()
    }

    fn renumbered(&self, number: &dyn Fn(usize, u32) -> u32) -> Contests {
        let sides = self.sides.iter().enumerate().map(|(cell, sides)| sides.map(|side| number(cell, side))).collect();
        Self { sides, ..self.clone() }.into()
    }

    fn grades(&self) -> Option<Grades> {
        Some(Grades::new(self, self.margins.as_ref()?))
    }

    fn among(&self, numbers: &[Option<u32>]) -> Contests {
        let is_kept = |cell: usize| self.sides[cell].iter().all(|side| numbers[*side as usize].is_some());
        let mut kept = self.select(|cell| if is_kept(cell) { self.records[cell] } else { Record::default() });
        for side in kept.sides.iter_mut().flatten() {
            *side = numbers[*side as usize].unwrap_or_default();
        }
        kept.into()
    }
}
