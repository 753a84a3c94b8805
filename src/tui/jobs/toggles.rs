//! The rows of the covariates pane, and what switching one does to a recipe.

use super::fitting::Recipe;
use crate::base::limits;
use crate::data::header::key;
use crate::data::{Covariate, Dataset, Kind};
use crate::input::Offers;
use crate::model::terms::resolve;
use crate::settings::{Input, Transform, flags};

#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    Number(usize),
    Boolean(usize),
    /// With its number of levels.
    Text(usize, usize),
    /// A column that cannot be used as it is; switching it on says why.
    Unusable(usize),
    Advantage {
        neutral: Option<String>,
    },
    Contest,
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
    for name in
        offers.contest.iter().map(String::as_str).chain(input.contest.iter().map(|term| Transform::strip(term).1))
    {
        if !toggles.iter().any(|toggle| toggle.source == Source::Contest && key(&toggle.name) == key(name)) {
            toggles.push(Toggle { name: name.to_owned(), source: Source::Contest });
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
            Source::Advantage { .. } | Source::Contest | Source::Time(_) => None,
        }
    }

    /// The transform with which a term of the recipe uses this toggle, if it does.
    fn use_in(&self, term: &str, dataset: &Dataset) -> Option<Transform> {
        match self.column() {
            Some(column) => {
                resolve(dataset, term).ok().filter(|(term, _)| term.column == column).map(|(term, _)| term.transform)
            }
            None => {
                let (transform, name) = Transform::strip(term);
                if key(name) == key(&self.name) { Some(transform) } else { None }
            }
        }
    }

    /// None when it is off.
    pub fn state(&self, input: &Input, covariates: &[String], dataset: &Dataset) -> Option<Transform> {
        match self.source {
            Source::Advantage { .. } if input.advantage => Some(Transform::Identity),
            Source::Advantage { .. } => None,
            Source::Time(_) => input.time.as_ref().map(|_| Transform::Identity),
            Source::Contest => input.contest.iter().find_map(|term| self.use_in(term, dataset)),
            _ => covariates.iter().find_map(|term| self.use_in(term, dataset)),
        }
    }

    pub fn set(&self, recipe: &mut Recipe, state: Option<Transform>, dataset: &Dataset) {
        let terms = match &self.source {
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
            Source::Contest => &mut recipe.input.contest,
            _ => &mut recipe.spec.covariates,
        };
        let place = terms.iter().position(|term| self.use_in(term, dataset).is_some()).unwrap_or(terms.len());
        terms.retain(|term| self.use_in(term, dataset).is_none());
        terms.splice(place..place, state.map(|transform| transform.name(&self.name)));
    }
}
