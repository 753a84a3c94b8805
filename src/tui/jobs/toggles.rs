//! The rows of the covariates pane, and what switching one does to a recipe.

use super::fitting::Recipe;
use crate::base::limits;
use crate::data::formula::{self, Product};
use crate::data::header::key;
use crate::data::{Covariate, Dataset, Kind};
use crate::inference::Offer;
use crate::input::Offers;
use crate::settings::{Input, Matchup, Transform, flags};

#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    Number(usize),
    Boolean(usize),
    /// With its number of levels.
    Text(usize, usize),
    /// A column that cannot be used as it is; switching it on says why.
    Unusable(usize),
    /// Of item covariates.
    Product,
    Advantage {
        neutral: Option<String>,
    },
    Contest,
    Matchup,
    /// A term that would help, and is off.
    Offer(Offer),
    /// With its column.
    Time(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Toggle {
    pub name: String,
    pub source: Source,
}

pub fn toggles(dataset: &Dataset, offers: &Offers, input: &Input) -> Vec<Toggle> {
    let item = |(column, covariate): (usize, &Covariate)| {
        let compared = dataset.compared();
        let source = match covariate.column.kind {
            Kind::Number => Source::Number(column),
            Kind::Boolean => Source::Boolean(column),
            Kind::Spoiled(_) => Source::Unusable(column),
            Kind::Text => {
                match compared.filter_map(|item| covariate.level(item)).collect::<foldhash::HashSet<_>>().len() {
                    levels if levels > limits::LEVELS => Source::Unusable(column),
                    levels => Source::Text(column, levels),
                }
            }
        };
        Toggle { name: covariate.name().to_owned(), source }
    };
    let mut toggles: Vec<Toggle> = dataset.covariates.iter().enumerate().map(item).collect();
    if let Some(column) = input.time.as_ref().or(offers.time.as_ref()) {
        toggles.push(Toggle { name: "time".to_owned(), source: Source::Time(column.clone()) });
    }
    let neutral = input.neutral.clone().or(offers.neutral.clone());
    if offers.advantage || input.advantage {
        toggles.push(Toggle { name: "advantage".to_owned(), source: Source::Advantage { neutral } });
    }
    let given = input.contest.iter().filter(|term| Matchup::strip(term).is_none());
    for name in offers.contest.iter().map(String::as_str).chain(given.map(|term| Transform::strip(term).1)) {
        if !toggles.iter().any(|toggle| toggle.source == Source::Contest && key(&toggle.name) == key(name)) {
            toggles.push(Toggle { name: name.to_owned(), source: Source::Contest });
        }
    }
    toggles
}

/// The matchups and products of a recipe, which have no column's row to stand in.
pub fn compounds(recipe: &Recipe, dataset: &Dataset) -> Vec<Toggle> {
    let matchups = recipe.input.contest.iter().filter(|term| Matchup::strip(term).is_some());
    let mut toggles = Vec::from_iter(matchups.map(|term| Toggle { name: term.clone(), source: Source::Matchup }));
    for product in formula::expand(dataset, &recipe.spec.covariates).unwrap_or_default() {
        if product.single().is_none() {
            toggles.push(Toggle { name: product.name(dataset), source: Source::Product });
        }
    }
    toggles
}

impl Toggle {
    /// Whether it is of numbers, which may be switched to their log.
    pub fn has_log(&self) -> bool {
        matches!(self.source, Source::Number(_) | Source::Contest)
    }

    pub fn is_hindsight(&self, offers: &Offers) -> bool {
        self.source == Source::Contest && offers.hindsight.contains(&self.name)
    }
    /// Its column among the dataset's item covariates.
    pub fn column(&self) -> Option<usize> {
        match self.source {
            Source::Number(column) | Source::Boolean(column) | Source::Text(column, _) | Source::Unusable(column) => {
                Some(column)
            }
            _ => None,
        }
    }

    /// The transform with which a product of the recipe uses this toggle, if it does.
    fn use_among_items(&self, product: &Product, dataset: &Dataset) -> Option<Transform> {
        match product.single() {
            Some(term) if Some(term.column) == self.column() => Some(term.transform),
            None if formula::expand(dataset, std::slice::from_ref(&self.name)).ok()? == [product.clone()] => {
                Some(Transform::Identity)
            }
            _ => None,
        }
    }

    /// The same for a contest term.
    fn use_in(&self, term: &str) -> Option<Transform> {
        let (transform, name) = Transform::strip(term);
        if key(name) == key(&self.name) { Some(transform) } else { None }
    }

    /// None when it is off.
    pub fn state(&self, input: &Input, covariates: &[String], dataset: &Dataset) -> Option<Transform> {
        match self.source {
            Source::Advantage { .. } if input.advantage => Some(Transform::Identity),
            Source::Advantage { .. } => None,
            Source::Time(_) => input.time.as_ref().map(|_| Transform::Identity),
            Source::Offer(_) => None,
            Source::Contest | Source::Matchup => input.contest.iter().find_map(|term| self.use_in(term)),
            _ => formula::expand(dataset, covariates).ok()?.iter().find_map(|own| self.use_among_items(own, dataset)),
        }
    }

    pub fn set(&self, recipe: &mut Recipe, state: Option<Transform>, dataset: &Dataset) {
        let (terms, is_own): (_, Vec<bool>) = match &self.source {
            Source::Advantage { neutral } => {
                recipe.input.advantage = state.is_some();
                recipe.input.neutral = if state.is_some() { neutral.clone() } else { None };
                return;
            }
            Source::Time(column) if state.is_some() => {
                let remedy = flags::TIME.to(column.clone());
                return remedy.apply(&mut recipe.input, &mut recipe.spec);
            }
            Source::Time(_) => {
                (recipe.input.time, recipe.input.as_of, recipe.spec.drift) = (None, None, None);
                return;
            }
            Source::Offer(_) if state.is_none() => return,
            Source::Offer(offer) => return offer.apply(&mut recipe.input, &mut recipe.spec, dataset),
            Source::Contest | Source::Matchup => {
                let is_own = recipe.input.contest.iter().map(|term| self.use_in(term).is_some()).collect();
                (&mut recipe.input.contest, is_own)
            }
            _ => {
                // A formula is spelled out, so that one of its terms can go.
                let Ok(products) = formula::expand(dataset, &recipe.spec.covariates) else { return };
                recipe.spec.covariates = products.iter().map(|product| product.name(dataset)).collect();
                let is_own = products.iter().map(|own| self.use_among_items(own, dataset).is_some()).collect();
                (&mut recipe.spec.covariates, is_own)
            }
        };
        let (place, mut flags) = (is_own.iter().position(|own| *own).unwrap_or(terms.len()), is_own.iter());
        terms.retain(|_| flags.next() != Some(&true));
        terms.splice(place..place, state.map(|transform| transform.name(&self.name)));
    }
}
