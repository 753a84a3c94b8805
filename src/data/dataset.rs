//! Contests, aggregated, with the items that they are about.

use super::cell::{composed, folded};
use super::tags::Crossing;
use super::trials::Trials;
use super::{ByItem, Contests, Covariate, ItemIndex, Reading, Record};
use crate::base::text::{listing, quoted, unknown};
use crate::feedback::{Error, Result};
use std::sync::Arc;

/// All that was observed: the contests, and each item's record in them.
#[derive(Debug)]
pub struct Observations {
    pub contests: Contests,
    /// The names of the contest terms.
    pub terms: Vec<String>,
    pub records: ByItem<Record>,
    /// Of all contests together: each is a win for somebody, or a tie.
    pub overall: Record,
}

impl Observations {
    pub fn new(contests: Contests, items: usize, terms: Vec<String>) -> Arc<Self> {
        let mut overall = Record::default();
        for record in contests.records() {
            overall.wins += record.wins + record.losses;
            overall.ties += record.ties;
        }
        Arc::new(Self { records: contests.totals(items), contests, terms, overall })
    }
}

#[derive(Debug, Default)]
pub struct Names {
    pub ids: ByItem<String>,
    pub labels: ByItem<String>,
}

/// Contests and item covariates, from an [`Input`](crate::Input) or a
/// [`DatasetBuilder`](crate::DatasetBuilder). Cheap to clone.
#[derive(Clone, Debug)]
pub struct Dataset {
    pub(crate) names: Arc<Names>,
    pub(crate) observations: Arc<Observations>,
    pub(crate) covariates: Vec<Covariate>,
    pub(crate) crossing: Arc<Crossing>,
    pub(crate) trials: Arc<Trials>,
    pub(crate) row_order: Arc<super::RowOrder>,
    /// Where scores move with time.
    pub(crate) clock: Option<super::clock::Clock>,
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
        self.overall().games()
    }

    pub(crate) fn len(&self) -> usize {
        self.names.ids.len()
    }

    pub(crate) fn items(&self) -> impl Iterator<Item = ItemIndex> + Clone + use<> {
        (0..self.len()).map(ItemIndex::from)
    }

    /// The items that are in some contest.
    pub(crate) fn compared(&self) -> impl Iterator<Item = ItemIndex> + Clone {
        self.items().filter(|item| self.record(*item).games() > 0.0)
    }

    pub(crate) fn id(&self, item: ItemIndex) -> &str {
        &self.names.ids[item]
    }

    pub(crate) fn label(&self, item: ItemIndex) -> &str {
        &self.names.labels[item]
    }

    pub(crate) fn labels(&self, items: impl IntoIterator<Item = ItemIndex>) -> Vec<String> {
        items.into_iter().map(|item| self.label(item).to_owned()).collect()
    }

    pub(crate) fn by_id(&self) -> foldhash::HashMap<&str, ItemIndex> {
        self.ids().zip(self.items()).collect()
    }

    pub(crate) fn record(&self, item: ItemIndex) -> Record {
        self.observations.records[item]
    }

    pub(crate) fn overall(&self) -> Record {
        self.observations.overall
    }

    pub(crate) fn contests(&self) -> &Contests {
        &self.observations.contests
    }

    pub(crate) fn contest_terms(&self) -> &[String] {
        &self.observations.terms
    }

    /// Those of the contest terms, then those of the pools.
    pub(crate) fn term_names(&self) -> Vec<String> {
        self.contest_terms().iter().chain(self.contests().pools().map(|pool| &pool.name)).cloned().collect()
    }

    /// With only the contest terms and the pools that have these names.
    pub(crate) fn keeping(&self, names: &[String]) -> Self {
        let (all, pooled) = (self.contest_terms(), self.contests().pooled());
        let terms = Vec::from_iter((0..all.len()).filter(|term| names.contains(&all[*term])));
        let pooled = pooled.iter().filter(|own| names.contains(&own.pool.name)).cloned().collect();
        let contests = self.contests().with_terms(&terms).with_pooled(pooled);
        self.with_contests(contests, terms.iter().map(|term| all[*term].clone()).collect())
    }

    /// The same items and covariates, with other contests.
    pub(crate) fn with_contests(&self, contests: Contests, terms: Vec<String>) -> Self {
        Self { observations: Observations::new(contests, self.len(), terms), trials: Arc::default(), ..self.clone() }
    }

    /// With more items, of which nothing is known.
    pub(crate) fn with_items(&self, added: &[String]) -> Self {
        if added.is_empty() {
            return self.clone();
        }
        let [ids, labels] = [&self.names.ids, &self.names.labels].map(|own| [&own.raw[..], added].concat().into());
        let (names, items) = (Arc::new(Names { ids, labels }), self.len() + added.len());
        let covariates = self.covariates.iter().map(|covariate| covariate.widened(items)).collect();
        let observations = Observations::new(self.contests().clone(), items, self.contest_terms().to_vec());
        Self { names, covariates, observations, trials: Arc::default(), ..self.clone() }
    }

    /// The same contests, with these results. Those left with none are dropped.
    pub(crate) fn with_records(&self, records: &[Record]) -> Self {
        self.with_contests(self.contests().with_records(records), self.contest_terms().to_vec())
    }

    /// With only the contests before a time, as of that time.
    pub(crate) fn before(&self, cut: f64) -> Self {
        let cells = self.contests().records().iter().zip(&self.contests().tags().times);
        let records: Vec<Record> =
            cells.map(|(record, time)| if *time < cut { *record } else { Record::default() }).collect();
        let mut earlier = self.with_records(&records);
        earlier.row_order = Arc::default();
        let times = &earlier.contests().tags().times;
        earlier.clock = self.clock.as_ref().map(|clock| super::clock::Clock::new(clock.kind, times, None, clock.end));
        earlier
    }

    /// The item with this id or name; exactly if there is one, or else in any case.
    pub(crate) fn find(&self, wanted: &str) -> Result<ItemIndex> {
        let Names { ids, labels } = &*self.names;
        let exact = composed(wanted.trim());
        let loose = folded(&exact);
        let is_exact = |name: &str| name == exact;
        let is_loose = |name: &str| folded(name) == loose;
        for is_wanted in [&is_exact as &dyn Fn(&str) -> bool, &is_loose] {
            for names in [ids, labels] {
                let found: Vec<ItemIndex> = self.items().filter(|item| is_wanted(&names[*item])).collect();
                if let [only] = found[..] {
                    return Ok(only);
                }
                if found.len() > 1 {
                    let (wanted, ids) = (quoted(wanted), listing(found.iter().map(|item| &ids[*item]), 6));
                    return Err(Error::usage(format!("{wanted} names several items; give one of the ids {ids}")));
                }
            }
        }
        let other_ids = ids.iter().zip(labels).filter(|(id, label)| id != label).map(|(id, _)| id);
        Err(Error::usage(unknown("item", wanted, labels.iter().chain(other_ids).map(String::as_str))))
    }
}
