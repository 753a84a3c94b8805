//! Comparisons, aggregated, with the items that they are about.

use super::items::Covariate;
use crate::error::{Error, Result};
use crate::text::{listing, quoted, unknown};
use std::sync::Arc;

/// What happened between two items, from the first one's side.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Record {
    /// Comparisons won, times their weights.
    pub wins: f64,
    /// Comparisons lost, times their weights.
    pub losses: f64,
    /// Comparisons tied, times their weights.
    pub ties: f64,
}

impl Record {
    #[inline]
    pub(crate) fn games(&self) -> f64 {
        self.wins + self.losses + self.ties
    }

    /// Wins, with a tie as half.
    #[inline]
    pub(crate) fn points(&self) -> f64 {
        self.wins + self.ties / 2.0
    }

    #[inline]
    pub(crate) fn reversed(self) -> Self {
        Self { wins: self.losses, losses: self.wins, ties: self.ties }
    }

    #[inline]
    pub(crate) fn add(&mut self, other: Self) {
        self.wins += other.wins;
        self.losses += other.losses;
        self.ties += other.ties;
    }
}

/// The games, one cell for each distinct pair, contest values and cluster.
///
/// Cells are sorted by their pair and the lower item comes first, so the same games give the
/// same cells whatever the order of the rows and of the sides.
#[derive(Clone, Debug, Default)]
pub struct Games {
    pub pairs: Vec<[u32; 2]>,
    pub records: Vec<Record>,
    /// A column for each contest term, in favour of the pair's first item.
    pub contest: Vec<Vec<f64>>,
    /// Empty unless the rows are clustered.
    pub clusters: Vec<u32>,
}

impl Games {
    pub fn len(&self) -> usize {
        self.pairs.len()
    }

    /// The cells for which `keep` gives a record with games in it.
    pub fn select(&self, mut keep: impl FnMut(usize) -> Option<Record>) -> Self {
        let mut kept = Self { contest: vec![Vec::new(); self.contest.len()], ..Self::default() };
        for cell in 0..self.len() {
            let Some(record) = keep(cell).filter(|record| record.games() > 0.0) else { continue };
            kept.pairs.push(self.pairs[cell]);
            kept.records.push(record);
            kept.clusters.extend(self.clusters.get(cell));
            for (to, from) in kept.contest.iter_mut().zip(&self.contest) {
                to.push(from[cell]);
            }
        }
        kept
    }

    /// Each item's record over all its games.
    pub fn totals(&self, items: usize) -> Vec<Record> {
        let mut totals = vec![Record::default(); items];
        for ([a, b], record) in self.pairs.iter().zip(&self.records) {
            totals[*a as usize].add(*record);
            totals[*b as usize].add(record.reversed());
        }
        totals
    }
}

/// The games with each item's share of them.
#[derive(Debug)]
pub struct Results {
    pub games: Arc<Games>,
    pub totals: Vec<Record>,
    /// The names of the contest terms.
    pub contest: Vec<String>,
}

impl Results {
    pub fn new(games: Games, items: usize, contest: Vec<String>) -> Arc<Self> {
        Arc::new(Self { totals: games.totals(items), games: Arc::new(games), contest })
    }

    /// The games of all items together; each is a win for one side, or a tie for both.
    pub fn overall(&self) -> Record {
        let (wins, ties) =
            self.totals.iter().fold((0.0, 0.0), |(wins, ties), record| (wins + record.wins, ties + record.ties));
        Record { wins, losses: 0.0, ties: ties / 2.0 }
    }
}

#[derive(Debug, Default)]
pub struct Names {
    pub ids: Vec<String>,
    pub labels: Vec<String>,
}

/// How the rows of the file were used.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub file: String,
    pub rows: u64,
    /// How many rows were left out, for each reason.
    pub skipped: Vec<(u64, &'static str)>,
    /// What was detected or given, a sentence for each file.
    pub detected: Vec<String>,
    pub warnings: Vec<String>,
    /// The items file's column of ids.
    pub id_column: Option<String>,
}

/// Comparisons and item covariates, read by [`Input::load`](super::Input::load). Cheap to clone.
#[derive(Clone, Debug)]
pub struct Dataset {
    pub(crate) names: Arc<Names>,
    pub(crate) results: Arc<Results>,
    pub(crate) covariates: Vec<Covariate>,
    pub(crate) reading: Arc<Reading>,
}

impl Dataset {
    /// The ids of all items, those found only in the items file too.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = &str> {
        self.names.ids.iter().map(String::as_str)
    }

    /// The names of the columns that can be item covariates.
    pub fn covariates(&self) -> impl Iterator<Item = &str> + Clone {
        self.covariates.iter().map(Covariate::name)
    }

    /// The number of comparisons in use, times their weights.
    pub fn comparisons(&self) -> f64 {
        self.results.overall().games()
    }

    pub(crate) fn len(&self) -> usize {
        self.names.ids.len()
    }

    pub(crate) fn label(&self, item: usize) -> &str {
        &self.names.labels[item]
    }

    pub(crate) fn skipped_rows(&self) -> u64 {
        self.reading.skipped.iter().map(|(count, _)| count).sum()
    }

    /// The item with this id or name; exactly if there is one, or else in any case.
    pub(crate) fn find(&self, wanted: &str) -> Result<usize> {
        let Names { ids, labels } = &*self.names;
        let exact = super::cell::composed(wanted.trim());
        let loose = super::cell::folded(&exact);
        for (names, folds) in [(ids, false), (labels, false), (ids, true), (labels, true)] {
            let is_wanted =
                |item: &usize| if folds { super::cell::folded(&names[*item]) == loose } else { names[*item] == exact };
            match &(0..names.len()).filter(is_wanted).collect::<Vec<_>>()[..] {
                [] => {}
                [only] => return Ok(*only),
                several => {
                    let ids = listing(several.iter().map(|item| &ids[*item]), 6);
                    return Err(Error::usage(format!(
                        "{} names several items; give one of the ids {ids}",
                        quoted(wanted)
                    )));
                }
            }
        }
        let other_ids = ids.iter().zip(labels).filter(|(id, label)| id != label).map(|(id, _)| id);
        Err(Error::usage(unknown("item", wanted, labels.iter().chain(other_ids).map(String::as_str))))
    }

    /// The record of `item` against `other`.
    pub(crate) fn head_to_head(&self, item: usize, other: usize) -> Record {
        let games = &self.results.games;
        let pair = [item.min(other) as u32, item.max(other) as u32];
        let mut record = Record::default();
        for cell in (games.pairs.partition_point(|found| *found < pair)..games.len())
            .take_while(|cell| games.pairs[*cell] == pair)
        {
            record.add(games.records[cell]);
        }
        if item < other { record } else { record.reversed() }
    }
}
