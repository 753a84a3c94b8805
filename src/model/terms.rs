//! Item covariates as the columns of a matrix over the fitted items.

use super::collinear::dependencies;
use super::design::Design;
use crate::base::limits;
use crate::base::text::{counted, grouped, listing, quoted};
use crate::data::cell::folded;
use crate::data::term::Term;
use crate::data::{ByPlace, Covariate, Dataset, ItemIndex, Kind, Place};
use crate::feedback::{Error, FitNote, Notice, Result, SetAside, Unestimable};
use crate::settings::{Model, Transform, flags};
use nalgebra::DMatrix;
use std::collections::BTreeMap;
use std::sync::Arc;

/// A covariate in the fit: one column, or one for each level but the commonest.
#[derive(Clone, Debug)]
pub struct Active {
    pub name: String,
    pub term: Term,
    /// Empty unless it is categorical. The first is the base, which has no column.
    pub levels: Vec<String>,
}

impl Active {
    fn twin_levels(&self) -> Option<Notice> {
        let mut seen = BTreeMap::new();
        for level in &self.levels {
            if let Some(twin) = seen.insert(folded(level), level) {
                let levels = [twin.clone(), level.clone()];
                return Some(Notice::new(FitNote::TwinLevels { term: self.name.clone(), levels }));
            }
        }
        None
    }
}

/// One column of the matrix: (value − centre)/scale.
#[derive(Clone, Debug)]
pub struct Feature {
    pub name: String,
    /// Which of the active covariates it comes from.
    pub active: usize,
    pub level: Option<String>,
    pub centre: f64,
    pub scale: f64,
    /// The least and the greatest value among the fitted items.
    pub range: (f64, f64),
}

pub struct Terms {
    pub active: Vec<Active>,
    pub features: Vec<Feature>,
    /// X̄: a column of ones, then the features. The rows of incomplete items are 0.
    pub basis: Arc<DMatrix<f64>>,
    /// X̄ᵀX̄.
    pub gram: DMatrix<f64>,
    /// Which fitted items take part in the split of scores. In `shrunk` all do.
    pub complete: ByPlace<bool>,
    pub set_aside: Vec<SetAside>,
    pub notices: Vec<Notice>,
}

/// A covariate's columns before scaling. NaN stands for a missing value.
struct Raw {
    active: Active,
    columns: Vec<(Option<String>, Vec<f64>)>,
}

pub fn is_categorical(covariate: &Covariate, transform: Transform) -> bool {
    transform == Transform::Factor || (transform == Transform::Identity && matches!(covariate.column.kind, Kind::Text))
}

/// The term that `text` names, and its name as the outputs write it.
pub fn resolve(dataset: &Dataset, text: &str) -> Result<(Term, String)> {
    if dataset.covariates.is_empty() {
        let error = Error::usage(format!("there is no item covariate {}, nor any other", quoted(text)));
        let error = error.advise("for a file of them,", &flags::ITEMS);
        let error = error.advise("for a column that favours side a,", &flags::CONTEST);
        return Err(error.advise("for one that describes the judge or the setting,", &flags::BY));
    }
    let term = Term::find("item covariate", text, dataset.covariates())
        .map_err(|error| error.advise("for a column that describes the judge or the setting,", &flags::BY))?;
    Ok((term, term.transform.name(dataset.covariates[term.column].name())))
}

impl Raw {
    fn new(dataset: &Dataset, fitted: &ByPlace<ItemIndex>, term: Term, name: String) -> Result<Self> {
        let covariate = &dataset.covariates[term.column];
        if is_categorical(covariate, term.transform) {
            return Self::categorical(covariate, fitted, Active { name, term, levels: Vec::new() });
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
            values.push(value.unwrap_or(f64::NAN));
        }
        if !outside.is_empty() {
            let (count, names) = (counted(outside.len(), "item"), listing(outside, 3));
            let cause = format!("{name} has no value for {count} ({names}), where the column is as low as {least}");
            return Err(term.transform.advise(Error::data(cause), covariate.name(), least));
        }
        Ok(Self { active: Active { name, term, levels: Vec::new() }, columns: vec![(None, values)] })
    }

    fn categorical(covariate: &Covariate, fitted: &ByPlace<ItemIndex>, mut active: Active) -> Result<Self> {
        let cells: Vec<Option<&str>> = fitted.iter().map(|item| covariate.level(*item)).collect();
        let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
        for level in cells.iter().flatten() {
            *counts.entry(level).or_default() += 1;
        }
        if counts.len() > limits::LEVELS {
            let (name, levels) = (quoted(&active.name), grouped(counts.len() as f64));
            return Err(Error::data(format!(
                "{name} has {levels} levels and the limit is {}; group its values into fewer",
                limits::LEVELS
            )));
        }
        check_size(fitted.len(), counts.len())?;
        let base = counts.iter().rev().max_by_key(|(_, count)| **count).map(|(level, _)| *level);
        let others = || counts.keys().copied().filter(|level| Some(*level) != base);
        active.levels = base.into_iter().chain(others()).map(String::from).collect();
        let column =
            |level: &str| cells.iter().map(|cell| cell.map_or(f64::NAN, |cell| f64::from(cell == level))).collect();
        Ok(Self { active, columns: others().map(|level| (Some(level.to_owned()), column(level))).collect() })
    }

    fn is_missing(&self, place: Place) -> bool {
        self.columns[0].1[place.row()].is_nan()
    }

    /// A level's coefficient takes its items' mean, so with two or three a level little is left as intrinsic.
    fn small_levels(&self) -> Option<Notice> {
        let levels = self.active.levels.len();
        let items = self.columns[0].1.iter().filter(|value| !value.is_nan()).count();
        if levels < 3 || items > 3 * levels {
            return None;
        }
        Some(Notice::new(FitNote::SmallLevels { term: self.active.name.clone(), levels, items }))
    }

    fn varies(&self) -> bool {
        let mut known = self.columns.iter().take(1).flat_map(|(_, values)| values).filter(|value| !value.is_nan());
        known.next().is_some_and(|first| known.any(|value| value != first))
    }
}

fn check_size(items: usize, terms: usize) -> Result<()> {
    let most = limits::TERMS.min(limits::COVARIATE_CELLS / items.max(1));
    if terms > most {
        return Err(Error::usage(format!(
            "{terms} terms are more than the limit of {most} for {}; use fewer covariates or levels",
            counted(items, "item")
        )));
    }
    Ok(())
}

impl Terms {
    pub fn new(dataset: &Dataset, design: &Design, names: &[String]) -> Result<Self> {
        let (mut raws, mut set_aside): (Vec<Raw>, _) = (Vec::new(), Vec::new());
        for text in names {
            let (term, name) = resolve(dataset, text)?;
            if raws.iter().any(|raw| raw.active.term == term) {
                continue;
            }
            let raw = Raw::new(dataset, design.fitted(), term, name)?;
            if raw.varies() {
                raws.push(raw);
            } else {
                set_aside.push(SetAside { name: raw.active.name, cause: Unestimable::Constant });
            }
            check_size(design.items(), raws.iter().map(|raw| raw.columns.len()).sum())?;
        }
        let wanted: usize = raws.iter().map(|raw| raw.columns.len()).sum();
        loop {
            let mut terms = Self::assemble(&raws, design);
            let (kept, complete) = (terms.features.len(), terms.complete_items());
            let is_saturated = kept + 1 >= complete && wanted > 0;
            if is_saturated && (design.model() == Model::Care || wanted > complete) {
                let (terms, items) = (counted(wanted, "term"), counted(complete, "fitted item"));
                return Err(Error::data(format!(
                    "too many terms: {terms} for {items} with values would leave no intrinsic scores; use fewer \
                     covariates or levels"
                )));
            }
            // A covariate that is set aside whole must not cost other items their place for its gaps.
            match (0..raws.len()).find(|active| terms.features.iter().all(|feature| feature.active != *active)) {
                Some(idle) => {
                    let name = raws.remove(idle).active.name;
                    if let Some((_, aside)) = terms.set_aside.into_iter().find(|(active, _)| *active == idle) {
                        set_aside.push(SetAside { name, ..aside });
                    }
                }
                None => {
                    set_aside.extend(terms.set_aside.drain(..).map(|(_, aside)| aside));
                    let mut notices = Vec::from_iter(missing_values(&raws, design));
                    notices.extend(raws.iter().filter_map(|raw| raw.active.twin_levels()));
                    notices.extend(raws.iter().filter_map(|raw| raw.small_levels()));
                    let Assembly { features, basis, gram, complete, .. } = terms;
                    let active = raws.into_iter().map(|raw| raw.active).collect();
                    return Ok(Self { active, features, basis: Arc::new(basis), gram, complete, set_aside, notices });
                }
            }
        }
    }

    fn assemble(raws: &[Raw], design: &Design) -> Assembly {
        let items = design.items();
        let complete: ByPlace<bool> = design
            .places()
            .map(|place| design.model().has_prior() || raws.iter().all(|raw| !raw.is_missing(place)))
            .collect();
        let count = complete.iter().filter(|complete| **complete).count().max(1) as f64;
        let mut entries: Vec<f64> =
            Vec::with_capacity(items * (1 + raws.iter().map(|raw| raw.columns.len()).sum::<usize>()));
        entries.extend(complete.iter().map(|complete| f64::from(*complete)));
        let mut features = Vec::new();
        for (active, raw) in raws.iter().enumerate() {
            for (level, values) in &raw.columns {
                let used = || {
                    values
                        .iter()
                        .zip(&complete)
                        .map(|(value, complete)| if *complete && !value.is_nan() { Some(*value) } else { None })
                };
                let (mut sum, mut known, mut range) = (0.0, 0_u32, (f64::INFINITY, f64::NEG_INFINITY));
                for value in used().flatten() {
                    (sum, known, range) = (sum + value, known + 1, (range.0.min(value), range.1.max(value)));
                }
                let centre = sum / f64::from(known.max(1));
                let spread = (used().flatten().map(|value| (value - centre).powi(2)).sum::<f64>() / count).sqrt();
                // What rounding leaves of a constant is no spread.
                let scale = if spread > 1e-12 * centre.abs() { spread } else { f64::INFINITY };
                entries.extend(used().map(|value| value.map_or(0.0, |value| (value - centre) / scale)));
                let name = level
                    .as_ref()
                    .map_or_else(|| raw.active.name.clone(), |level| format!("{}={level}", raw.active.name));
                features.push(Feature { name, active, level: level.clone(), centre, scale, range });
            }
        }
        let basis = DMatrix::from_vec(items, features.len() + 1, entries);
        let gram = super::algebra::dense::inner(&basis, &basis);
        let (mut kept, mut set_aside) = (vec![0], Vec::new());
        for (column, earlier) in dependencies(&gram, |_| 1e-10 * count).into_iter().enumerate().skip(1) {
            let Some(earlier) = earlier else {
                kept.push(column);
                continue;
            };
            // Column 0 is the intercept.
            let others = earlier.iter().filter(|other| **other > 0);
            let names: Vec<String> = others.map(|other| features[other - 1].name.clone()).collect();
            let cause =
                if names.is_empty() { Unestimable::ConstantWhereComplete } else { Unestimable::Duplicates(names) };
            set_aside.push((features[column - 1].active, SetAside { name: features[column - 1].name.clone(), cause }));
        }
        let basis = if set_aside.is_empty() { basis } else { basis.select_columns(&kept) };
        let features = kept[1..].iter().map(|column| features[column - 1].clone()).collect();
        Assembly { features, basis, gram: gram.select_columns(&kept).select_rows(&kept), complete, set_aside }
    }

    pub fn complete_items(&self) -> usize {
        self.gram[(0, 0)].round() as usize
    }
}

/// One attempt at the matrix. Each feature that is set aside comes with its covariate's index.
struct Assembly {
    features: Vec<Feature>,
    basis: DMatrix<f64>,
    gram: DMatrix<f64>,
    complete: ByPlace<bool>,
    set_aside: Vec<(usize, SetAside)>,
}

impl Assembly {
    fn complete_items(&self) -> usize {
        self.complete.iter().filter(|complete| **complete).count()
    }
}

fn missing_values(raws: &[Raw], design: &Design) -> Option<Notice> {
    let gappy: Vec<&Raw> = raws.iter().filter(|raw| design.places().any(|place| raw.is_missing(place))).collect();
    if gappy.is_empty() {
        return None;
    }
    let items = design.places().filter(|place| gappy.iter().any(|raw| raw.is_missing(*place))).count();
    let terms = gappy.iter().map(|raw| raw.active.name.clone()).collect();
    Some(Notice::new(FitNote::MissingValues { terms, items, model: design.model() }))
}
