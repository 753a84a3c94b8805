//! An item covariate in the fit: a product of lines, curves and categories, and the columns that it makes.

use super::spline::Spline;
use crate::base::limits;
use crate::base::text::{counted, grouped, listing, quoted};
use crate::data::cell::folded;
use crate::data::formula::Product;
use crate::data::term::Term;
use crate::data::{ByPlace, Covariate, Dataset, ItemIndex};
use crate::feedback::{Error, FitNote, Notice, Result};
use crate::settings::Transform;
use std::collections::BTreeMap;

#[derive(Clone, Debug)]
pub enum Coding {
    Line,
    /// The commonest is first.
    Levels(Vec<String>),
    Curve(Spline),
}

/// A factor's value: a number after its transform, or the index of a level.
#[derive(Clone, Copy)]
pub enum Coded {
    Number(f64),
    Level(usize),
}

#[derive(Clone, Debug)]
pub struct Factor {
    pub name: String,
    pub term: Term,
    pub coding: Coding,
}

fn levels(covariate: &Covariate, fitted: &ByPlace<ItemIndex>, name: &str) -> Result<Vec<String>> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for level in fitted.iter().filter_map(|item| covariate.level(*item)) {
        *counts.entry(level).or_default() += 1;
    }
    if counts.len() > limits::LEVELS {
        let (name, levels) = (quoted(name), grouped(counts.len() as f64));
        return Err(Error::data(format!(
            "{name} has {levels} levels and the limit is {}; group its values into fewer",
            limits::LEVELS
        )));
    }
    let base = counts.iter().rev().max_by_key(|(_, count)| **count).map(|(level, _)| *level);
    let others = counts.keys().copied().filter(|level| Some(*level) != base);
    Ok(base.into_iter().chain(others).map(String::from).collect())
}

impl Factor {
    /// With its value at each place.
    fn new(dataset: &Dataset, fitted: &ByPlace<ItemIndex>, term: Term) -> Result<(Self, Vec<Option<Coded>>)> {
        let covariate = &dataset.covariates[term.column];
        let name = term.transform.name(covariate.name());
        if covariate.is_categorical(term.transform) {
            let levels = levels(covariate, fitted, &name)?;
            let numbers: foldhash::HashMap<&str, usize> = levels.iter().map(String::as_str).zip(0..).collect();
            let values = fitted.iter().map(|item| Some(Coded::Level(numbers[covariate.level(*item)?]))).collect();
            return Ok((Self { name, term, coding: Coding::Levels(levels) }, values));
        }
        covariate.column.check_numeric()?;
        let (mut values, mut outside, mut least) = (Vec::new(), Vec::new(), f64::INFINITY);
        for item in fitted {
            let number = covariate.number(*item);
            let value = number.and_then(|number| term.transform.apply(number));
            if let (Some(number), None) = (number, value) {
                outside.push(dataset.label(*item));
                least = least.min(number);
            }
            values.push(value);
        }
        if !outside.is_empty() {
            let (count, names) = (counted(outside.len(), "item"), listing(outside, 3));
            let cause = format!("{name} has no value for {count} ({names}), where the column is as low as {least}");
            return Err(term.transform.advise(Error::data(cause), covariate.name(), least));
        }
        let mut coding = Coding::Line;
        if term.transform == Transform::Curve {
            coding = Spline::over(values.iter().flatten().copied().collect()).map_or(Coding::Line, Coding::Curve);
        }
        Ok((Self { name, term, coding }, values.into_iter().map(|value| value.map(Coded::Number)).collect()))
    }

    /// Empty unless it is categorical.
    pub fn levels(&self) -> &[String] {
        if let Coding::Levels(levels) = &self.coding { levels } else { &[] }
    }

    /// Its levels or knots that have a column. The others are measured from the first, unless `keeps_base`.
    fn parts(&self, keeps_base: bool) -> std::ops::Range<usize> {
        match &self.coding {
            Coding::Line => 0..1,
            Coding::Levels(levels) => usize::from(!keeps_base)..levels.len(),
            Coding::Curve(spline) => 1..spline.knots.len(),
        }
    }

    /// A level or a knot in words.
    fn label(&self, part: usize) -> Option<String> {
        match &self.coding {
            Coding::Line => None,
            Coding::Levels(levels) => levels.get(part).cloned(),
            Coding::Curve(spline) => Some(format!("{:.5e}", spline.knots[part]).parse::<f64>().ok()?.to_string()),
        }
    }

    fn part_name(&self, part: usize) -> String {
        match (&self.coding, self.label(part)) {
            (Coding::Curve(_), Some(knot)) => format!("{} at {knot}", self.name),
            (_, Some(level)) => format!("{}={level}", self.name),
            (_, None) => self.name.clone(),
        }
    }

    fn value(&self, part: usize, coded: Coded) -> f64 {
        match (coded, &self.coding) {
            (Coded::Level(level), _) => f64::from(level == part),
            (Coded::Number(number), Coding::Curve(spline)) => spline.basis(part, number),
            (Coded::Number(number), _) => number,
        }
    }

    pub fn twin_levels(&self) -> Option<Notice> {
        let mut seen = BTreeMap::new();
        for level in self.levels() {
            if let Some(twin) = seen.insert(folded(level), level) {
                let levels = [twin.clone(), level.clone()];
                return Some(Notice::new(FitNote::TwinLevels { term: self.name.clone(), levels }));
            }
        }
        None
    }
}

#[derive(Clone, Debug)]
pub struct Active {
    pub name: String,
    pub factors: Vec<Factor>,
}

impl Active {
    /// That of the column which takes one part of each factor.
    pub fn value(&self, parts: &[usize], coded: impl Fn(usize) -> Coded) -> f64 {
        self.factors.iter().enumerate().map(|(index, factor)| factor.value(parts[index], coded(index))).product()
    }

    pub fn part_name(&self, parts: &[usize]) -> String {
        Vec::from_iter(self.factors.iter().zip(parts).map(|(factor, part)| factor.part_name(*part))).join(":")
    }

    /// The levels and knots that its coefficients are measured from. None if it is all lines, and so one column.
    pub fn base(&self) -> Option<String> {
        let labels = Vec::from_iter(self.factors.iter().filter_map(|factor| factor.label(0)));
        if labels.is_empty() { None } else { Some(labels.join(":")) }
    }

    /// The column of numbers of which it is a function, if it is of one alone.
    pub fn sole_column(&self) -> Option<usize> {
        let column = self.factors[0].term.column;
        let is_of_it = |factor: &Factor| factor.term.column == column && factor.levels().is_empty();
        if self.factors.iter().all(is_of_it) { Some(column) } else { None }
    }
}

/// A covariate's columns before scaling.
pub struct Raw {
    pub active: Active,
    /// Each with its part of each factor. NaN stands for a missing value.
    pub columns: Vec<(Vec<usize>, Vec<f64>)>,
}

pub fn check_size(items: usize, terms: usize) -> Result<()> {
    let most = limits::TERMS.min(limits::COVARIATE_CELLS / items.max(1));
    if terms > most {
        return Err(Error::usage(format!(
            "{terms} terms are more than the limit of {most} for {}; use fewer covariates or levels",
            counted(items, "item")
        )));
    }
    Ok(())
}

impl Raw {
    /// As in R, a category keeps its base level unless the rest of the product is among `all`.
    pub fn new(dataset: &Dataset, fitted: &ByPlace<ItemIndex>, product: &Product, all: &[Product]) -> Result<Self> {
        let (mut factors, mut values, mut combinations) = (Vec::new(), Vec::new(), vec![Vec::new()]);
        for (index, term) in product.0.iter().enumerate() {
            let (factor, own) = Factor::new(dataset, fitted, *term)?;
            let rest = product.without(index);
            let has_margin = rest.0.is_empty() || all.iter().any(|own| *own == rest || own.straightened() == rest);
            let parts = factor.parts(!has_margin);
            check_size(fitted.len(), combinations.len() * parts.len())?;
            let longer =
                |earlier: &Vec<usize>| Vec::from_iter(parts.clone().map(|part| [&earlier[..], &[part]].concat()));
            combinations = combinations.iter().flat_map(longer).collect();
            factors.push(factor);
            values.push(own);
        }
        let (active, mut columns) = (Active { name: product.name(dataset), factors }, Vec::new());
        for parts in combinations {
            let value =
                |row: usize| active.value(&parts, |factor| values[factor][row].unwrap_or(Coded::Number(f64::NAN)));
            let column = Vec::from_iter((0..fitted.len()).map(value));
            if column.iter().any(|value| value.abs() > 1e100) {
                return Err(Error::data(format!("{} is too large; rescale its columns", quoted(&active.name))));
            }
            // Levels that no item has together have nothing to estimate.
            if column.iter().any(|value| value.abs() > 0.0) {
                columns.push((parts, column));
            }
        }
        Ok(Self { active, columns })
    }

    pub fn is_missing(&self, row: usize) -> bool {
        self.columns[0].1[row].is_nan()
    }

    /// A level's coefficient takes its items' mean, so with two or three a level little is left as intrinsic.
    pub fn small_levels(&self) -> Option<Notice> {
        let [factor] = &self.active.factors[..] else { return None };
        let levels = factor.levels().len();
        let items = self.columns[0].1.iter().filter(|value| !value.is_nan()).count();
        if levels < 3 || items > 3 * levels {
            return None;
        }
        Some(Notice::new(FitNote::SmallLevels { term: self.active.name.clone(), levels, items }))
    }

    pub fn varies(&self) -> bool {
        self.columns.iter().any(|(_, values)| {
            let mut known = values.iter().filter(|value| !value.is_nan());
            known.next().is_some_and(|first| known.any(|value| value != first))
        })
    }
}
