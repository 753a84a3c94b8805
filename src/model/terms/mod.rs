//! Item covariates as the columns of a matrix over the fitted items.

mod active;
mod spline;

pub use active::{Active, Coded, Coding, Factor};

use super::collinear::dependencies;
use super::design::Design;
use crate::base::text::counted;
use crate::data::{ByPlace, Dataset, formula};
use crate::feedback::{Error, FitNote, Notice, Result, SetAside, Unestimable};
use crate::settings::Model;
use active::{Raw, check_size};
use nalgebra::DMatrix;
use std::sync::Arc;

/// One column of the matrix: (value − centre)/scale.
#[derive(Clone, Debug)]
pub struct Feature {
    pub name: String,
    /// Which of the active covariates it comes from.
    pub active: usize,
    /// Its level or knot of each of that covariate's factors.
    pub parts: Vec<usize>,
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

impl Terms {
    pub fn new(dataset: &Dataset, design: &Design, names: &[String]) -> Result<Self> {
        let (mut raws, mut set_aside): (Vec<Raw>, _) = (Vec::new(), Vec::new());
        let products = formula::expand(dataset, names)?;
        for product in &products {
            let raw = Raw::new(dataset, design.fitted(), product, &products)?;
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
                    for notice in raws.iter().flat_map(|raw| &raw.active.factors).filter_map(Factor::twin_levels) {
                        if !notices.contains(&notice) {
                            notices.push(notice);
                        }
                    }
                    notices.extend(left_out_of_all(dataset, names));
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
            .map(|place| design.model().has_prior() || raws.iter().all(|raw| !raw.is_missing(place.row())))
            .collect();
        let count = complete.iter().filter(|complete| **complete).count().max(1) as f64;
        let mut entries: Vec<f64> =
            Vec::with_capacity(items * (1 + raws.iter().map(|raw| raw.columns.len()).sum::<usize>()));
        entries.extend(complete.iter().map(|complete| f64::from(*complete)));
        let mut features = Vec::new();
        for (active, raw) in raws.iter().enumerate() {
            for (parts, values) in &raw.columns {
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
                let (name, parts) = (raw.active.part_name(parts), parts.clone());
                features.push(Feature { name, active, parts, centre, scale, range });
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

    /// The columns of X̄ that come from the wanted covariates.
    pub fn columns_of(&self, is_wanted: impl Fn(usize) -> bool) -> Vec<usize> {
        (1..=self.features.len()).filter(|column| is_wanted(self.features[column - 1].active)).collect()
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
    let gappy: Vec<&Raw> = raws.iter().filter(|raw| design.places().any(|place| raw.is_missing(place.row()))).collect();
    if gappy.is_empty() {
        return None;
    }
    let items = design.places().filter(|place| gappy.iter().any(|raw| raw.is_missing(place.row()))).count();
    let terms = gappy.iter().map(|raw| raw.active.name.clone()).collect();
    Some(Notice::new(FitNote::MissingValues { terms, items, model: design.model() }))
}

fn left_out_of_all(dataset: &Dataset, names: &[String]) -> Option<Notice> {
    let unusable = dataset.covariates.iter().filter(|covariate| formula::has_dot(names) && !covariate.is_usable());
    let columns = Vec::from_iter(unusable.map(|covariate| covariate.name().to_owned()));
    if columns.is_empty() { None } else { Some(Notice::new(FitNote::Unusable { columns })) }
}
