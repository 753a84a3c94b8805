//! Contests and covariates that a program already holds.

use super::aggregate::Packing;
use super::entries::Entry;
use super::events::Finish;
use super::row_counter::check_items;
use super::tally::{Gathered, Tally};
use super::{aggregate, kinds};
use crate::base::text::quoted;
use crate::data::{
    ByItem, Cells, Column, Covariate, Dataset, LineUps, Names, Observations, Reading, Record, Turn, Turns,
};
use crate::feedback::{Error, Position, Result};
use crate::input::layout::played::Verdict;
use crate::input::table::RowNumber;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// One or more contests, for a [`DatasetBuilder`].
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Contest {
    /// Each with its place, from 0.
    sides: Vec<(Vec<String>, usize)>,
    is_order: bool,
    shares: BTreeMap<String, f64>,
    record: Record,
    margin: f64,
    terms: Vec<(String, f64)>,
    weight: Option<f64>,
    cluster: Vec<u8>,
}

fn owned(names: &[&str]) -> Vec<String> {
    names.iter().map(|name| (*name).to_owned()).collect()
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
        Self::teams(&[a], &[b], wins_a, wins_b, ties)
    }

    /// Games between two teams, given by their members.
    pub fn teams(a: &[&str], b: &[&str], wins_a: f64, wins_b: f64, ties: f64) -> Self {
        Self::new(vec![(owned(a), 0), (owned(b), 1)], false, Record { wins: wins_a, losses: wins_b, ties })
    }

    /// A finishing order: those who share each place, from the first. The last place can hold all the unplaced.
    pub fn order(places: &[&[&str]]) -> Self {
        let mut sides = Vec::new();
        for (place, names) in places.iter().enumerate() {
            sides.extend(names.iter().map(|name| (owned(&[name]), place)));
            // A place with nobody in it is a fault, which a side with nobody in it shows.
            sides.extend(names.is_empty().then(|| (Vec::new(), place)));
        }
        Self::new(sides, true, Record::WIN)
    }

    /// A finishing order of teams: each one's members, with its place. Equal places are shared.
    pub fn order_of_teams(teams: &[(&[&str], usize)]) -> Self {
        Self::new(teams.iter().map(|(members, place)| (owned(members), *place)).collect(), true, Record::WIN)
    }

    fn new(sides: Vec<(Vec<String>, usize)>, is_order: bool, record: Record) -> Self {
        let (shares, terms, cluster) = Default::default();
        Self { sides, is_order, shares, record, margin: 0.0, terms, weight: None, cluster }
    }

    /// How much of this contest a member played. Where it is not set it is 1.
    pub fn share(mut self, member: &str, share: f64) -> Self {
        self.shares.insert(member.to_owned(), share);
        self
    }

    /// By how much its wins and losses were decided; see [`DatasetBuilder::margins`].
    pub fn margin(self, margin: f64) -> Self {
        Self { margin, ..self }
    }

    fn members(&self) -> impl Iterator<Item = &String> {
        self.sides.iter().flat_map(|(members, _)| members)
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

    fn fault(&self, is_clustered: bool, are_orders: bool) -> Option<&'static str> {
        let line_up = |(members, _): &(Vec<String>, usize)| {
            let mut sorted = members.clone();
            sorted.sort_unstable();
            sorted
        };
        let is_share = |(member, share): (&String, &f64)| {
            (1e-30..=1e15).contains(share) && self.members().any(|own| own == member)
        };
        if self.sides.len() < 2 || self.sides.iter().any(|(members, _)| members.is_empty()) {
            Some("a side or a place has nobody in it, or an order has under two entrants")
        } else if self.is_order != are_orders || (are_orders && !self.terms.is_empty()) {
            Some("finishing orders go with no other kind of contest, and in memory they have no terms")
        } else if BTreeSet::from_iter(self.sides.iter().map(line_up)).len() < self.sides.len() {
            Some("an item is compared with itself; leave the contest out")
        } else if !self.shares.iter().all(is_share) {
            Some("a share must be from 1e-30 to 1e15, and be that of a member")
        } else if self.record.amounts().iter().any(|count| *count != 0.0 && !(1e-30..=1e15).contains(count)) {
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
    margins: Option<Vec<f64>>,
}

impl DatasetBuilder {
    /// Adds contests.
    pub fn contests(mut self, contests: impl IntoIterator<Item = Contest>) -> Self {
        self.contests.extend(contests);
        self
    }

    /// Models ties, and moves a win up a grade at each of these margins. With none, this is Davidson's model.
    pub fn margins(self, margins: &[f64]) -> Self {
        Self { margins: Some(margins.to_vec()), ..self }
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
        let ids: Vec<String> = ids.into_iter().map(String::from).collect();
        let Gathered { contests, crossing, row_order, .. } = self.gather(&ids, &mut terms)?;
        if contests.cells() == 0 {
            return Err(Error::data("there are no contests"));
        }
        let mut covariates: Vec<Covariate> = Vec::new();
        for (name, values) in &self.covariates {
            if covariates.iter().any(|earlier| earlier.name() == name) {
                return Err(Error::usage(format!("the covariate {} is given twice", quoted(name))));
            }
            covariates.push(covariate(name, values, &ids)?);
        }
        let ids: ByItem<String> = ids.into();
        Ok(Dataset {
            observations: Observations::new(contests, ids.len(), terms),
            names: Arc::new(Names { labels: ids.clone(), ids }),
            covariates,
            crossing: Arc::new(crossing),
            trials: Arc::default(),
            row_order: Arc::new(row_order),
            clock: None,
            reading: Arc::new(Reading { rows: self.contests.len() as u64, ..Reading::default() }),
        })
    }

    /// The compared ones, then those that only a covariate knows; each in byte order, as from a file.
    fn ids(&self) -> Vec<&str> {
        let compared: BTreeSet<&str> = self.contests.iter().flat_map(Contest::members).map(String::as_str).collect();
        let mut listed = BTreeSet::new();
        for (_, values) in &self.covariates {
            match values {
                Values::Numbers(numbers) => listed.extend(numbers.keys().map(String::as_str)),
                Values::Levels(levels) => listed.extend(levels.keys().map(String::as_str)),
            }
        }
        compared.iter().chain(listed.difference(&compared)).copied().collect()
    }

    fn context(&self, contest: &Contest, terms: &[String], packing: Packing, amount: f64) -> Vec<u8> {
        let value =
            |term: &String| contest.terms.iter().rfind(|(name, _)| name == term).map_or(0.0, |(_, value)| *value);
        let mut numbers: Vec<f64> = terms.iter().map(value).collect();
        if packing.has_weight {
            numbers.push(contest.weight.unwrap_or(1.0));
        }
        if packing.has_grade {
            numbers.push(kinds::grade(self.margins.as_deref().unwrap_or_default(), contest.margin));
        }
        let mut context = Vec::from_iter(numbers.into_iter().flat_map(f64::to_le_bytes));
        context.extend(&contest.cluster);
        super::aggregate::push_unit(&mut context, amount);
        context
    }

    fn gather(&self, ids: &[String], terms: &mut Vec<String>) -> Result<Gathered> {
        let numbers: foldhash::HashMap<&String, u32> = ids.iter().zip(0..).collect();
        let any = |has: fn(&Contest) -> bool| self.contests.iter().any(has);
        let (is_clustered, are_orders) = (any(|contest| !contest.cluster.is_empty()), any(|contest| contest.is_order));
        let are_teams = any(|contest| contest.members().count() > contest.sides.len() || !contest.shares.is_empty());
        kinds::check_margins(self.margins.as_deref().unwrap_or_default())?;
        if are_orders && self.margins.is_some() {
            return Err(Error::usage("finishing orders have shared places, and no ties or margins"));
        }
        let packing = Packing {
            has_share: false,
            has_time: false,
            terms: terms.len(),
            has_weight: any(|contest| contest.weight.is_some()),
            has_grade: self.margins.is_some(),
        };
        let mut tally = Tally { packing, margins: self.margins.clone(), ..Tally::default() };
        let (mut line_ups, mut known, mut turns) = (LineUps::default(), foldhash::HashMap::default(), Vec::new());
        for (contest, number) in self.contests.iter().zip(1..) {
            let row = RowNumber { file: 0, position: Position::Record(number) };
            if let Some(fault) = contest.fault(is_clustered, are_orders) {
                return Err(Error::data(fault).at(row.position));
            }
            let mut sides = Vec::new();
            for (members, _) in &contest.sides {
                let part = |name: &String| (numbers[name], contest.shares.get(name).copied().unwrap_or(1.0));
                let key = Vec::from_iter(members.iter().map(part).map(|(member, share)| (member, share.to_bits())));
                let add = || {
                    line_ups.push(members.iter().map(part));
                    line_ups.len() as u32 - 1
                };
                sides.push(if are_teams { *known.entry(key).or_insert_with(add) } else { key[0].0 });
            }
            check_items(line_ups.len())?;
            let amounts = Verdict::ALL.into_iter().zip(contest.record.amounts());
            for (verdict, amount) in amounts.filter(|(_, amount)| *amount > 0.0) {
                let context = tally.contexts.intern(&self.context(contest, terms, packing, amount))? + 1;
                if are_orders {
                    for (entrant, (_, place)) in sides.iter().copied().zip(&contest.sides) {
                        tally.finishes.push(Finish {
                            event: number as u32,
                            entrant,
                            context,
                            place: *place as f64,
                            row,
                        });
                    }
                    continue;
                }
                tally.entries.push(Entry::new([sides[0], sides[1]], context, verdict, 1));
                if contest.record.games() == amount {
                    turns.push(Turn::new(number, [sides[0], sides[1]], verdict as u64));
                }
            }
        }
        let items = Vec::from_iter(0..ids.len() as u32);
        let sides = if are_teams { Vec::from_iter(0..line_ups.len() as u32) } else { items.clone() };
        tally.turns.push(Turns { turns, sides });
        tally.line_ups = Some(line_ups).filter(|_| are_teams);
        tally.gather(&items, ids, terms, |row| row.position.to_string())
    }
}

fn covariate(name: &str, values: &Values, ids: &[String]) -> Result<Covariate> {
    let column = match values {
        Values::Numbers(numbers) => {
            if let Some((id, _)) = numbers.iter().find(|(_, value)| value.abs() > 1e100) {
                return Err(Error::data(format!("{} of {} is beyond ±1e100, the limit", quoted(name), quoted(id))));
            }
            let numbers: Vec<f64> = ids.iter().map(|id| numbers.get(id).copied().unwrap_or(f64::NAN)).collect();
            Column::of_numbers(name, &numbers)
        }
        Values::Levels(levels) => {
            let mut cells = Cells::default();
            for id in ids {
                cells.push(levels.get(id).map_or("NA", String::as_str));
            }
            Column::of_levels(name, cells)
        }
    };
    Ok(Covariate::new(Arc::new(column), Arc::new((0..ids.len() as u32).map(Some).collect())))
}
