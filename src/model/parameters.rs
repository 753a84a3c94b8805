//! Where each coefficient stands among a design's parameters: after the scores come the terms, grades and pools.

use super::design::Design;
use crate::data::matchups::ItemMatchup;
use crate::data::pools::Pool;
use crate::data::{Dataset, Part};
use crate::settings::Matchup;
use std::ops::Range;
use std::sync::Arc;

/// A matchup of a fit, of which the items' values are known.
pub struct FittedMatchup {
    pub matchup: ItemMatchup,
    /// The index of its first coefficient.
    pub first: usize,
}

impl FittedMatchup {
    /// One of its coefficients, as weights on the parameters.
    pub fn weights(&self, part: Part) -> impl Iterator<Item = (usize, f64)> {
        let parts = self.matchup.pool.as_ref().map_or(vec![part], |pool| pool.balanced(part));
        parts.into_iter().map(|(index, weight)| (self.first + index as usize, weight))
    }
}

impl Design {
    pub fn grade_indices(&self) -> Range<usize> {
        self.items() + self.contest_terms().len()..self.first_pooled()
    }

    pub fn first_pooled(&self) -> usize {
        self.items() + self.coefficient_names().count()
    }

    /// How many coefficients the pools have.
    pub fn pooled(&self) -> usize {
        self.contests().pools().map(|pool| pool.len()).sum()
    }

    /// Each with the index of its first coefficient.
    pub fn pools(&self) -> impl Iterator<Item = (usize, &Arc<Pool>)> {
        self.contests().pools().scan(self.first_pooled(), |next, pool| {
            *next += pool.len();
            Some((*next - pool.len(), pool))
        })
    }

    /// The pool of settings, with its first index and its spread.
    pub fn settings(&self) -> Option<(usize, &Arc<Pool>, f64)> {
        let mut all = self.pools().zip(self.pool_spreads()).map(|((first, pool), spread)| (first, pool, *spread));
        all.find(|(_, pool, _)| !pool.settings().is_empty())
    }

    pub fn pool_precisions(&self) -> impl Iterator<Item = f64> {
        let pools = self.contests().pools().zip(self.pool_spreads());
        pools.flat_map(|(pool, spread)| std::iter::repeat_n(spread.powi(-2), pool.len()))
    }

    /// For each coefficient of a dataset that has this design's and perhaps more, its index here.
    pub fn indices_of(&self, dataset: &Dataset) -> Vec<Option<usize>> {
        let grades = dataset.contests().grades().into_iter().flat_map(|grades| grades.others).map(|(_, name)| name);
        let mut indices = Vec::new();
        for name in dataset.contest_terms().iter().cloned().chain(grades) {
            indices.push(self.coefficient_names().position(|kept| *kept == name).map(|term| self.items() + term));
        }
        for pool in dataset.contests().pools() {
            let first = self.pools().find(|(_, own)| own.name == pool.name).map(|(first, _)| first);
            indices.extend((0..pool.len()).map(|index| Some(first? + index)));
        }
        indices
    }

    /// Those of the terms and pools that are matchups.
    pub fn matchup_names(&self) -> Vec<&str> {
        let names = self.contest_terms().iter().chain(self.contests().pools().map(|pool| &pool.name));
        names.map(String::as_str).filter(|name| Matchup::strip(name).is_some()).collect()
    }

    /// The columns of those that are of item covariates, each with its first index and any pool.
    pub fn matchup_columns(&self, dataset: &Dataset) -> Vec<(usize, usize, Option<&Arc<Pool>>)> {
        let terms = (self.items()..).zip(self.contest_terms()).map(|(index, name)| (name, index, None));
        let mut found = Vec::new();
        for (name, first, pool) in terms.chain(self.pools().map(|(first, pool)| (&pool.name, first, Some(pool)))) {
            let Some((_, column)) = Matchup::strip(name) else { continue };
            found.extend(dataset.covariates().position(|own| own == column).map(|column| (column, first, pool)));
        }
        found
    }

    pub fn matchups(&self, dataset: &Dataset) -> Vec<FittedMatchup> {
        let fitted = |(column, first, pool): (usize, usize, Option<&Arc<Pool>>)| FittedMatchup {
            matchup: ItemMatchup::with(dataset, column, pool.cloned()),
            first,
        };
        self.matchup_columns(dataset).into_iter().map(fitted).collect()
    }
}
