//! Contests and covariates that a program already holds.

use super::aggregate;
use super::aggregate::Packing;
use super::entries::Entry;
use super::row_counter::check_items;
use crate::data::{ByItem, Cells, Column, Covariate, Dataset, Names, Observations, Reading, Record};
use crate::error::{Error, Position, Result};
use crate::input::interner::Interner;
use crate::input::layout::played::Verdict;
use crate::text::quoted;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// One or more contests between two items, for a [`DatasetBuilder`].
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Contest {
    sides: [String; 2],
    record: Record,
    terms: Vec<(String, f64)>,
    weight: Option<f64>,
    cluster: Vec<u8>,
}

impl Contest {
    /// One game that `winner` won.
    pub fn win(winner: &str, loser: &str) -> Self {
        Self::counts(winner, loser, 1.0, 0.0, 0.0)
    }

    /// One tied game.
    pub fn tie(a: &str, b: &str) -> Self {
        Self::counts(a, b, 0.0, 0.0, 1.0)
    }

    /// Many games. The counts may be fractions.
    pub fn counts(a: &str, b: &str, wins_a: f64, wins_b: f64, ties: f64) -> Self {
        let record = Record { wins: wins_a, losses: wins_b, ties };
        Self { sides: [a.to_owned(), b.to_owned()], record, terms: Vec::new(), weight: None, cluster: Vec::new() }
    }

    /// The value of a contest term, in favour of the side named first. Where it is not set it is 0.
    pub fn term(mut self, name: &str, value: f64) -> Self {
        self.terms.push((name.to_owned(), value));
        self
    }

    /// Marks the contests that may depend on each other, such as one voter's. Give it for all or for none.
    pub fn cluster(self, cluster: &str) -> Self {
        Self { cluster: cluster.into(), ..self }
    }

    /// Like [`Self::cluster`], for contests that may depend on each other if they share either value.
    pub fn cluster_both(self, one: &str, other: &str) -> Self {
        Self { cluster: [one.as_bytes(), &[aggregate::BETWEEN_CLUSTERS], other.as_bytes()].concat(), ..self }
    }

    /// A weight that is no number of repeats. Where it is not set it is 1.
    pub fn reweight(self, weight: f64) -> Self {
        Self { weight: Some(weight), ..self }
    }

    fn amounts(&self) -> [f64; 3] {
        [self.record.wins, self.record.losses, self.record.ties]
    }

    fn fault(&self, is_clustered: bool) -> Option<&'static str> {
        if self.sides[0] == self.sides[1] {
            Some("an item is compared with itself; leave the contest out")
        } else if self.amounts().iter().any(|count| *count != 0.0 && !(1e-30..=1e15).contains(count)) {
            Some("a count must be 0, or from 1e-30 to 1e15")
        } else if self.terms.iter().any(|(_, value)| !(-1e100..=1e100).contains(value)) {
            Some("a term's value must be a number within ±1e100")
        } else if self.weight.is_some_and(|weight| !(1e-30..=1e15).contains(&weight)) {
            Some("a weight must be from 1e-30 to 1e15")
        } else if self.cluster.is_empty() == is_clustered {
            Some("some contests have a cluster and others none; give each one")
        } else {
            None
        }
    }
}

#[derive(Clone, Debug)]
enum Values {
    Numbers(BTreeMap<String, f64>),
    Levels(BTreeMap<String, String>),
}

/// Makes a [`Dataset`] from values in memory. Ids are taken exactly as given.
///
/// ```
/// use carerank::{Contest, DatasetBuilder, Fit, Level, Spec};
///
/// let data = DatasetBuilder::default()
///     .contests([Contest::counts("Ash", "Elm", 7.0, 3.0, 0.0), Contest::tie("Elm", "Oak")])
///     .numbers("payroll", [("Ash", 90.0), ("Elm", 40.0), ("Oak", 35.0)])
///     .build()?;
/// let fit = Fit::new(&data, &Spec::default().covariates(["log(payroll)"]))?;
/// assert!((fit.compare("Ash", "Elm", Level::default())?.win_probability.value - 0.7).abs() < 1e-9);
/// # Ok::<(), carerank::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct DatasetBuilder {
    contests: Vec<Contest>,
    covariates: Vec<(String, Values)>,
}

impl DatasetBuilder {
    /// Adds contests.
    pub fn contests(mut self, contests: impl IntoIterator<Item = Contest>) -> Self {
        self.contests.extend(contests);
        self
    }

    /// Adds an item covariate of numbers, by id. NaN, or no entry, is a missing value.
    pub fn numbers<I: Into<String>>(mut self, name: &str, values: impl IntoIterator<Item = (I, f64)>) -> Self {
        let values = values.into_iter().map(|(id, value)| (id.into(), value)).collect();
        self.covariates.push((name.to_owned(), Values::Numbers(values)));
        self
    }

    /// Adds an item covariate of categories, by id. No entry is a missing value.
    pub fn levels<I: Into<String>, L: Into<String>>(
        mut self,
        name: &str,
        values: impl IntoIterator<Item = (I, L)>,
    ) -> Self {
        let values = values.into_iter().map(|(id, level)| (id.into(), level.into())).collect();
        self.covariates.push((name.to_owned(), Values::Levels(values)));
        self
    }

    /// Fails on the first contest that makes no sense; [`Error::line`] then counts it from 1.
    pub fn build(&self) -> Result<Dataset> {
        let ids = self.ids();
        check_items(ids.len())?;
        let mut terms: Vec<String> = Vec::new();
        for (name, _) in self.contests.iter().flat_map(|contest| &contest.terms) {
            if !terms.contains(name) {
                terms.push(name.clone());
            }
        }
        let (entries, contexts) = self.entries(&ids, &terms)?;
        if entries.is_empty() {
            return Err(Error::data("there are no contests"));
        }
        let packing = Packing { terms: terms.len(), has_weight: self.is_reweighted() };
        let (pairs, crossing) = aggregate::pairs(entries, &Vec::from_iter(0..ids.len() as u32), &contexts, packing)?;
        let mut covariates: Vec<Covariate> = Vec::new();
        for (name, values) in &self.covariates {
            if covariates.iter().any(|earlier| earlier.name() == name) {
                return Err(Error::usage(format!("the covariate {} is given twice", quoted(name))));
            }
            covariates.push(covariate(name, values, &ids)?);
        }
        let ids: ByItem<String> = ids.into_iter().map(String::from).collect();
        Ok(Dataset {
            observations: Observations::new(pairs.into(), ids.len(), terms),
            names: Arc::new(Names { labels: ids.clone(), ids }),
            covariates,
            crossing: Arc::new(crossing),
            by_voter: None,
            reading: Arc::new(Reading { rows: self.contests.len() as u64, ..Reading::default() }),
        })
    }

    fn is_reweighted(&self) -> bool {
        self.contests.iter().any(|contest| contest.weight.is_some())
    }

    /// The compared ones, then those that only a covariate knows; each in byte order, as from a file.
    fn ids(&self) -> Vec<&str> {
        let compared: BTreeSet<&str> =
            self.contests.iter().flat_map(|contest| &contest.sides).map(String::as_str).collect();
        let mut listed = BTreeSet::new();
        for (_, values) in &self.covariates {
            match values {
                Values::Numbers(numbers) => listed.extend(numbers.keys().map(String::as_str)),
                Values::Levels(levels) => listed.extend(levels.keys().map(String::as_str)),
            }
        }
        compared.iter().chain(listed.difference(&compared)).copied().collect()
    }

    fn entries(&self, ids: &[&str], terms: &[String]) -> Result<(Vec<Entry>, Interner)> {
        let numbers: foldhash::HashMap<&str, u32> = ids.iter().copied().zip(0..).collect();
        let is_clustered = self.contests.iter().any(|contest| !contest.cluster.is_empty());
        let is_reweighted = self.is_reweighted();
        let (mut entries, mut contexts) = (Vec::new(), Interner::default());
        for (contest, number) in self.contests.iter().zip(1..) {
            if let Some(fault) = contest.fault(is_clustered) {
                return Err(Error::data(fault).at(Position::Record(number)));
            }
            let mut context = Vec::new();
            for term in terms {
                let value = contest.terms.iter().rfind(|(name, _)| name == term).map_or(0.0, |(_, value)| *value);
                context.extend(value.to_le_bytes());
            }
            if is_reweighted {
                context.extend(contest.weight.unwrap_or(1.0).to_le_bytes());
            }
            context.extend(&contest.cluster);
            let pair = contest.sides.each_ref().map(|side| numbers[side.as_str()]);
            for (verdict, amount) in Verdict::ALL.into_iter().zip(contest.amounts()) {
                if amount > 0.0 {
                    let context = contexts.intern(&[&context[..], &amount.to_le_bytes()].concat())?;
                    entries.push(Entry::new(pair, context + 1, verdict, 1));
                }
            }
        }
        Ok((entries, contexts))
    }
}

fn covariate(name: &str, values: &Values, ids: &[&str]) -> Result<Covariate> {
    let column = match values {
        Values::Numbers(numbers) => {
            if let Some((id, _)) = numbers.iter().find(|(_, value)| value.abs() > 1e100) {
                return Err(Error::data(format!("{} of {} is beyond ±1e100, the limit", quoted(name), quoted(id))));
            }
            let numbers: Vec<f64> = ids.iter().map(|id| numbers.get(*id).copied().unwrap_or(f64::NAN)).collect();
            Column::of_numbers(name, &numbers)
        }
        Values::Levels(levels) => {
            let mut cells = Cells::default();
            for id in ids {
                cells.push(levels.get(*id).map_or("NA", String::as_str));
            }
            Column::of_levels(name, cells)
        }
    };
    Ok(Covariate::new(Arc::new(column), Arc::new((0..ids.len() as u32).map(Some).collect())))
}
