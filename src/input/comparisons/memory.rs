//! Contests and covariates that a program already holds.

use super::aggregate::Packing;
use super::entries::Entry;
use super::events::Finish;
use super::row_counter::check_items;
use super::{aggregate, events, kinds, line_ups};
use crate::base::text::quoted;
use crate::data::{
    ByItem, Cells, Column, Contests, Covariate, Crossing, Dataset, Lists, Names, Observations, Reading, Record,
    RowOrder, Teams, Turn, Turns,
};
use crate::feedback::{Error, Position, Result};
use crate::input::interner::Interner;
use crate::input::layout::played::Verdict;
use crate::input::table::RowNumber;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// One or more contests, for a [`DatasetBuilder`].
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Contest {
    entrants: Entrants,
    record: Record,
    margin: f64,
    terms: Vec<(String, f64)>,
    weight: Option<f64>,
    cluster: Vec<u8>,
}

#[derive(Clone, Debug, PartialEq)]
enum Entrants {
    Sides([Vec<String>; 2]),
    /// Those who share each place, from the first.
    Order(Vec<Vec<String>>),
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
        Self::new(Entrants::Sides([owned(a), owned(b)]), Record { wins: wins_a, losses: wins_b, ties })
    }

    /// A finishing order: those who share each place, from the first. The last place can hold all the unplaced.
    pub fn order(places: &[&[&str]]) -> Self {
        Self::new(Entrants::Order(places.iter().map(|place| owned(place)).collect()), Record::WIN)
    }

    fn new(entrants: Entrants, record: Record) -> Self {
        Self { entrants, record, margin: 0.0, terms: Vec::new(), weight: None, cluster: Vec::new() }
    }

    /// By how much its wins and losses were decided; see [`DatasetBuilder::margins`].
    pub fn margin(self, margin: f64) -> Self {
        Self { margin, ..self }
    }

    fn groups(&self) -> &[Vec<String>] {
        match &self.entrants {
            Entrants::Sides(sides) => sides,
            Entrants::Order(places) => places,
        }
    }

    fn is_order(&self) -> bool {
        matches!(self.entrants, Entrants::Order(_))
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
        let names = self.groups().iter().flatten();
        if self.groups().len() < 2 || self.groups().iter().any(Vec::is_empty) {
            Some("a side or a place has nobody in it, or an order has under two places")
        } else if self.is_order() != are_orders || (are_orders && !self.terms.is_empty()) {
            Some("finishing orders go with no other kind of contest, and in memory they have no terms")
        } else if names.clone().collect::<BTreeSet<_>>().len() < names.count() {
            Some("an item is compared with itself; leave the contest out")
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
        let (contests, crossing, row_order) = self.gather(&ids, &mut terms)?;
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
            by_voter: None,
            by_time: None,
            row_order: Arc::new(row_order),
            clock: None,
            reading: Arc::new(Reading { rows: self.contests.len() as u64, ..Reading::default() }),
        })
    }

    /// The compared ones, then those that only a covariate knows; each in byte order, as from a file.
    fn ids(&self) -> Vec<&str> {
        let compared: BTreeSet<&str> =
            self.contests.iter().flat_map(Contest::groups).flatten().map(String::as_str).collect();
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
        numbers
            .into_iter()
            .flat_map(f64::to_le_bytes)
            .chain(contest.cluster.iter().copied())
            .chain(amount.to_le_bytes())
            .collect()
    }

    fn gather(&self, ids: &[String], terms: &mut Vec<String>) -> Result<(Contests, Crossing, RowOrder)> {
        let numbers: foldhash::HashMap<&String, u32> = ids.iter().zip(0..).collect();
        let any = |has: fn(&Contest) -> bool| self.contests.iter().any(has);
        let (is_clustered, are_orders) = (any(|contest| !contest.cluster.is_empty()), any(Contest::is_order));
        let are_teams = !are_orders && any(|contest| contest.groups().iter().any(|side| side.len() > 1));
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
        let (mut entries, mut finishes, mut contexts, mut teams) =
            (Vec::new(), Vec::new(), Interner::default(), Vec::<Vec<u32>>::new());
        let (mut known, mut turns) = (foldhash::HashMap::default(), Vec::new());
        for (contest, number) in self.contests.iter().zip(1..) {
            let row = RowNumber { file: 0, position: Position::Record(number) };
            if let Some(fault) = contest.fault(is_clustered, are_orders) {
                return Err(Error::data(fault).at(row.position));
            }
            for (verdict, amount) in
                Verdict::ALL.into_iter().zip(contest.record.amounts()).filter(|(_, amount)| *amount > 0.0)
            {
                let context = contexts.intern(&self.context(contest, terms, packing, amount))? + 1;
                let groups =
                    contest.groups().iter().map(|group| Vec::from_iter(group.iter().map(|name| numbers[name])));
                if are_orders {
                    for (group, place) in groups.zip(0..) {
                        finishes.extend(group.into_iter().map(|entrant| Finish {
                            event: number as u32,
                            entrant,
                            context,
                            place: f64::from(place),
                            row,
                        }));
                    }
                    continue;
                }
                let sides = Vec::from_iter(groups.map(|members| {
                    *known.entry(members).or_insert_with_key(|members| {
                        teams.push(members.clone());
                        teams.len() as u32 - 1
                    })
                }));
                check_items(teams.len())?;
                entries.push(Entry::new([sides[0], sides[1]], context, verdict, 1));
                if contest.record.games() == amount {
                    turns.push(Turn::new(number, [sides[0], sides[1]], verdict as u64));
                }
            }
        }
        if are_orders {
            let gathered = events::gather(finishes, ids, &contexts, packing, |row| row.position.to_string())?;
            let contests = Contests::Orders(Arc::new(gathered.orders));
            return Ok((contests.clone(), gathered.crossing, RowOrder::Events(gathered.first_rows, contests)));
        }
        let mut lists = Lists::default();
        for members in teams {
            lists.push(members);
        }
        let (line_ups, of_team) = line_ups::distinct(&lists, &Vec::from_iter(0..ids.len() as u32));
        let sides = if are_teams { of_team } else { lists.entries };
        let (mut pairs, crossing) = aggregate::pairs(entries, &sides, &contexts, packing)?;
        pairs.margins = self.margins.clone();
        let contests =
            if are_teams { Contests::Teams(Arc::new(Teams::new(pairs, line_ups, terms))) } else { pairs.into() };
        Ok((contests.clone(), crossing, RowOrder::Matches(vec![Turns { turns, sides }], contests)))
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
