//! What joins the contests once the items are known: the pools of the rows' categories, and the items' matchups.

use super::Plan;
use crate::base::limits;
use crate::base::text::{counted, grouped, quoted, unknown};
use crate::data::cell::folded;
use crate::data::matchups::{ItemMatchup, versus};
use crate::data::pools::{Pool, PoolKind, Pooled, edge};
use crate::data::{Contests, Dataset, ItemIndex, Observations, Part, header};
use crate::feedback::{Error, ForecastNote, Notice, Result};
use foldhash::HashMap;
use std::sync::Arc;

/// A contest term whose values are codes, and the pool that they stand for.
struct Coded {
    term: String,
    pool: Arc<Pool>,
    indices: HashMap<u64, Vec<usize>>,
}

impl Coded {
    /// For each entry of a cell. `codes` are by entry.
    fn parts(&self, contests: &Contests, cell: usize, codes: &[f64]) -> Vec<Vec<Part>> {
        let (entries, sides) = (contests.entries(cell), contests.of_sides().entrants(cell));
        let mut all = vec![Vec::new(); sides.len()];
        for (seat, parts) in all.iter_mut().enumerate() {
            let code = codes[entries.start + if contests.orders().is_some() { seat } else { 0 }];
            match self.indices.get(&(code.abs() as u64)).map(Vec::as_slice) {
                Some([setting]) => {
                    let gap = |(member, share): Part| Some((self.pool.gap(*setting, ItemIndex(member))? as u32, share));
                    parts.extend(contests.parts(sides[seat]).into_iter().filter_map(gap));
                }
                Some([one, other]) if seat == 0 => {
                    parts.extend(edge(*one, *other).map(|(index, sign)| (index, sign * code.signum())));
                }
                _ => {}
            }
        }
        all
    }
}

#[derive(Default)]
pub struct Additions {
    coded: Vec<Coded>,
    matchups: Vec<ItemMatchup>,
}

fn settings(term: &str, column: &str, names: Vec<String>, dataset: &Dataset) -> Result<Arc<Pool>> {
    let items = dataset.compared().last().map_or(0, |last| last.row() + 1);
    let (count, quoted) = (counted(names.len(), "setting"), quoted(column));
    if names.len() < 2 {
        return Err(Error::data(format!("{quoted} has {count} in the rows that are used; name a column with more")));
    }
    if names.len() * items > limits::SETTING_SCORES {
        let (items, limit) = (counted(items, "item"), grouped(limits::SETTING_SCORES as f64));
        return Err(Error::data(format!(
            "{count} of {quoted} for {items} pass the limit of {limit} scores; use fewer"
        )));
    }
    Ok(Arc::new(Pool { name: term.to_owned(), column: column.to_owned(), kind: PoolKind::Settings { names, items } }))
}

impl Additions {
    /// The dataset is the one that the plan has read.
    pub fn new(plan: &Plan, dataset: &Dataset) -> Result<Self> {
        let mut this = Self::default();
        for (term, categories) in plan.contest.iter().filter_map(|term| Some((&term.name, term.categories()?))) {
            let ((names, indices), column) = (categories.names(), &categories.name);
            let pool = match categories.columns[..] {
                [_] => settings(term, column, names, dataset)?,
                _ => versus(column, names, dataset.covariates().any(|own| own == column))?,
            };
            this.coded.push(Coded { term: term.clone(), pool, indices });
        }
        for (matchup, column) in &plan.item_matchups {
            this.matchups.push(ItemMatchup::new(dataset, *matchup, column)?);
        }
        Ok(this)
    }

    /// For fixtures that `plan` has read, with the pools that the dataset has already. Where a fixture names no
    /// setting, it has this one. The notices name the values that no result has.
    pub fn for_fixtures(plan: &Plan, dataset: &Dataset, setting: Option<&str>) -> Result<(Self, Vec<Notice>)> {
        let (mut this, mut notices) = (Self::default(), Vec::new());
        let pool_named = |name: &str| dataset.contests().pools().find(|pool| pool.name == name).cloned();
        for (term, categories) in plan.contest.iter().filter_map(|term| Some((&term.name, term.categories()?))) {
            let Some(pool) = pool_named(term) else { continue };
            let known = Vec::from_iter(pool.settings().iter().chain(pool.levels()).map(|name| folded(name)));
            let index = |name: &str| known.iter().position(|own| *own == folded(name));
            let (names, own_indices) = categories.names();
            let mut indices = HashMap::default();
            for (code, own) in own_indices {
                let found: Option<Vec<usize>> = own.iter().map(|name| index(&names[*name])).collect();
                indices.extend(found.map(|found| (code, found)));
            }
            if let Some(setting) = setting.filter(|_| !pool.settings().is_empty()) {
                let choices = pool.settings().iter().map(String::as_str);
                let found = index(setting).ok_or_else(|| Error::usage(unknown("setting", setting, choices)))?;
                indices.insert(0, vec![found]);
            }
            let values = Vec::from_iter(names.into_iter().filter(|name| index(name).is_none()));
            if !values.is_empty() {
                notices.push(Notice::new(ForecastNote::NewValues { column: categories.name.clone(), values }));
            }
            this.coded.push(Coded { term: term.clone(), pool, indices });
        }
        for (matchup, column) in &plan.item_matchups {
            let column = header::find("item covariate", column, dataset.covariates())?;
            let pool = pool_named(&matchup.name(dataset.covariates[column].name()));
            this.matchups.push(ItemMatchup::with(dataset, column, pool));
        }
        Ok((this, notices))
    }

    /// `terms` names those of the contests, which any reading of the same rows may have given.
    pub fn add_to(&self, mut contests: Contests, terms: &mut Vec<String>) -> Result<Contests> {
        for coded in &self.coded {
            let Some(term) = terms.iter().position(|name| *name == coded.term) else { continue };
            let codes = contests.term(term);
            let entries = (0..contests.cells()).flat_map(|cell| coded.parts(&contests, cell, &codes));
            let pooled = [contests.pooled(), &[Pooled::new(coded.pool.clone(), entries)]].concat();
            let others = Vec::from_iter((0..terms.len()).filter(|other| *other != term));
            contests = contests.with_terms(&others).with_pooled(pooled);
            terms.remove(term);
        }
        for matchup in &self.matchups {
            contests = matchup.add_to(&contests, terms)?;
        }
        Ok(contests)
    }

    pub fn complete(&self, dataset: &mut Dataset) -> Result<()> {
        if self.coded.is_empty() && self.matchups.is_empty() {
            return Ok(());
        }
        let mut terms = dataset.contest_terms().to_vec();
        let contests = self.add_to(dataset.contests().clone(), &mut terms)?;
        dataset.observations = Observations::new(contests, dataset.len(), terms);
        let notices = Vec::from_iter(self.matchups.iter().filter_map(|matchup| matchup.missing_values(dataset)));
        Arc::make_mut(&mut dataset.reading).notices.extend(notices);
        Ok(())
    }
}
