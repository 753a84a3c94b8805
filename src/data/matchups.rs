//! Matchups: what one item's covariate is worth against another's, beyond their scores.

use super::pools::{Pool, PoolKind, Pooled, edge};
use super::{ByItem, Contests, Covariate, Dataset, ItemIndex, Part, header};
use crate::base::limits;
use crate::base::text::{counted, quoted};
use crate::feedback::{Error, FitNote, Notice, Result};
use crate::settings::{Matchup, flags};
use std::collections::BTreeSet;
use std::sync::Arc;

/// A matchup with each item's value: its number, or the index of its level.
pub struct ItemMatchup {
    pub name: String,
    pub column: usize,
    /// None for `higher`, which is a contest term.
    pub pool: Option<Arc<Pool>>,
    pub values: ByItem<Option<f64>>,
}

/// Fails unless `versus` has edges to estimate, and not too many.
pub fn versus(column: &str, levels: Vec<String>, is_balanced: bool) -> Result<Arc<Pool>> {
    let (name, count) = (Matchup::Versus.name(column), counted(levels.len(), "level"));
    if levels.len() > limits::VERSUS_LEVELS {
        let limit = limits::VERSUS_LEVELS;
        return Err(Error::data(format!("{name} has {count} and the limit is {limit}; group its values into fewer")));
    }
    if levels.len() < if is_balanced { 3 } else { 2 } {
        let error = Error::data(format!("{name} has {count}, and the scores account for any edge among so few"));
        return Err(error.advise("to see what a level is worth,", &flags::COVARIATES));
    }
    Ok(Arc::new(Pool { name, column: column.to_owned(), kind: PoolKind::Versus { levels, is_balanced } }))
}

impl ItemMatchup {
    pub fn new(dataset: &Dataset, matchup: Matchup, column: &str) -> Result<Self> {
        if dataset.covariates.is_empty() {
            let cause = format!("{} needs an item covariate, or a column for each side", matchup.name(column));
            return Err(Error::usage(cause).advise("for a file of item covariates,", &flags::ITEMS));
        }
        let column = header::find("item covariate or pair of columns", column, dataset.covariates())?;
        let covariate = &dataset.covariates[column];
        if matchup == Matchup::Higher {
            covariate.column.check_numeric()?;
            return Ok(Self::with(dataset, column, None));
        }
        let levels = BTreeSet::from_iter(dataset.compared().filter_map(|item| covariate.level(item)));
        let pool = versus(covariate.name(), levels.into_iter().map(String::from).collect(), true)?;
        Ok(Self::with(dataset, column, Some(pool)))
    }

    pub fn with(dataset: &Dataset, column: usize, pool: Option<Arc<Pool>>) -> Self {
        let covariate: &Covariate = &dataset.covariates[column];
        let name = if pool.is_some() { Matchup::Versus } else { Matchup::Higher }.name(covariate.name());
        let mut this = Self { name, column, pool, values: ByItem::new() };
        this.values = dataset.items().map(|item| this.value(covariate.number(item), covariate.level(item))).collect();
        this
    }

    /// That of a cell which is this number and this level.
    pub fn value(&self, number: Option<f64>, level: Option<&str>) -> Option<f64> {
        let Some(pool) = &self.pool else { return number };
        let (levels, level) = (pool.levels(), level?);
        let exact = levels.iter().position(|known| known == level);
        Some(exact.or_else(|| levels.iter().position(|known| known.eq_ignore_ascii_case(level)))? as f64)
    }

    /// The coefficient that one value has against another, with its sign. None on even terms.
    pub fn lead(&self, own: Option<f64>, other: Option<f64>) -> Option<Part> {
        let (own, other) = (own?, other?);
        match self.pool {
            Some(_) => edge(own as usize, other as usize),
            None if own == other => None,
            None => Some((0, (own - other).signum())),
        }
    }

    /// Appends the mean over the pairs of a member of one side and one of the other, times `weight`.
    pub fn add_lead(&self, [own, others]: [&[Part]; 2], weight: f64, parts: &mut Vec<Part>) {
        let [own_size, size] = [own, others].map(|side| side.iter().map(|(_, share)| share).sum::<f64>());
        for (member, own_share) in own {
            for (rival, share) in others {
                let lead = self.lead(self.values[ItemIndex(*member)], self.values[ItemIndex(*rival)]);
                parts.extend(lead.map(|(index, sign)| (index, weight * sign * own_share * share / (own_size * size))));
            }
        }
    }

    /// By entry. Of two sides the first has it all; in an order each has half of its mean lead over its rivals.
    fn entries(&self, contests: &Contests, cell: usize) -> Vec<Vec<Part>> {
        let sides = Vec::from_iter(contests.of_sides().entrants(cell).iter().map(|side| contests.parts(*side)));
        let mut entries = vec![Vec::new(); sides.len()];
        if contests.orders().is_none() {
            self.add_lead([&sides[0], &sides[1]], 1.0, &mut entries[0]);
            return entries;
        }
        for (seat, parts) in entries.iter_mut().enumerate() {
            for rival in (0..sides.len()).filter(|rival| *rival != seat) {
                self.add_lead([&sides[seat], &sides[rival]], 0.5 / (sides.len() - 1) as f64, parts);
            }
            super::consolidate(parts);
        }
        entries
    }

    /// `terms` names those of the contests.
    pub fn add_to(&self, contests: &Contests, terms: &mut Vec<String>) -> Result<Contests> {
        if terms.contains(&self.name) || contests.pools().any(|pool| pool.name == self.name) {
            return Ok(contests.clone());
        }
        if contests.crowding() > limits::DENSE_CROWDING {
            let name = quoted(&self.name);
            return Err(Error::data(format!("the events have too many pairs of entrants for {name}; leave it out")));
        }
        let entries = (0..contests.cells()).flat_map(|cell| self.entries(contests, cell));
        let Some(pool) = &self.pool else {
            terms.push(self.name.clone());
            return Ok(contests.with_term(entries.map(|parts| parts.iter().map(|(_, sign)| sign).sum()).collect()));
        };
        Ok(contests.with_pooled([contests.pooled(), &[Pooled::new(pool.clone(), entries)]].concat()))
    }

    pub fn missing_values(&self, dataset: &Dataset) -> Option<Notice> {
        let items = dataset.compared().filter(|item| self.values[*item].is_none()).count();
        if items == 0 { None } else { Some(Notice::new(FitNote::MatchupGaps { term: self.name.clone(), items })) }
    }
}

impl Dataset {
    /// Adds a matchup of an item covariate, such as `higher(Speed)` or `versus(Type)`, as
    /// [`Input::contest`](crate::Input::contest) does while reading.
    pub fn with_matchup(&self, term: &str) -> Result<Self> {
        let Some((matchup, column)) = Matchup::strip(term) else {
            return Err(Error::usage(format!("{} is no matchup; write higher(x) or versus(x)", quoted(term))));
        };
        let (matchup, mut terms) = (ItemMatchup::new(self, matchup, column)?, self.contest_terms().to_vec());
        let mut dataset = self.with_contests(matchup.add_to(self.contests(), &mut terms)?, terms);
        Arc::make_mut(&mut dataset.reading).notices.extend(matchup.missing_values(self));
        Ok(dataset)
    }
}
