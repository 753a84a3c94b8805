//! C, the covariance of the centred scores and the contest coefficients: S = H⁺, or S·J·S.

mod dense;
mod draws;
mod meat;
mod moving;
mod pools;
mod seen;
mod variances;

use super::algebra::by_blocks;
use super::algebra::dense::{Lower, Symmetric};
use super::design::Design;
use super::lens::Lens;
use super::newton::Optimum;
use super::sandwich::{Clusters, Meat};
use super::score_fit::Algebra;
use super::time::{MovingErrors, Timeline};
use crate::base::limits;
use crate::data::{ByPlace, Place};
use crate::feedback::{Control, Error, Result, get_or_try, lock};
use crate::settings::StandardErrors;
use dense::Dense;
use foldhash::HashMap;
use nalgebra::{DMatrix, DVector};
use std::hash::{BuildHasher, Hasher};
use std::sync::{Arc, Mutex, OnceLock};
use variances::Accuracy;

pub use pools::PoolErrors;

/// Of the solves behind every figure that is called exact.
const EXACT: f64 = 1e-9;

/// How many numbers each of the caches may hold.
const CACHED_NUMBERS: usize = 16_000_000;

pub struct Covariance {
    design: Arc<Design>,
    optimum: Arc<Optimum>,
    /// Where scores move, it stands in for the optimum.
    moving: Option<MovingErrors>,
    /// Where this is L·C·Lᵀ: that C, which answers for all that is not known here.
    seen: Option<(Arc<Covariance>, Arc<Lens>)>,
    /// d, where C has d·dᵀ more: for two readings of the schedule, or an estimated drift.
    between: Option<DVector<f64>>,
    /// None on the sparse path, and where scores move.
    dense: Option<Dense>,
    errors: StandardErrors,
    /// By cluster column; empty with the model's errors.
    ways: Vec<Clusters>,
    /// t's degrees of freedom for each score, and last for all else; empty where errors are normal.
    degrees: Vec<f64>,
    variances: ByPlace<f64>,
    term_variances: Vec<f64>,
    /// The Monte Carlo error of each variance and their summary, if they are estimates.
    estimated: Option<(ByPlace<f64>, Accuracy)>,
    lacks_residuals: bool,
    pools: OnceLock<Vec<PoolErrors>>,
    /// C, where it is not S.
    full: OnceLock<Symmetric>,
    /// The same in single precision; and J·S, until that has been made from it.
    sandwich: OnceLock<Symmetric<f32>>,
    half_sandwich: Mutex<Option<DMatrix<f32>>>,
    meat: OnceLock<Meat>,
    root: OnceLock<Lower>,
    /// S·F, which takes standard normal numbers to a draw.
    drawer: OnceLock<DMatrix<f32>>,
    /// C·x by the hash of x, so that a toggle solves nothing twice.
    products: Mutex<HashMap<u64, Vec<f64>>>,
    /// Batches of draws by seed and first draw.
    draws: Mutex<HashMap<(u64, usize), draws::Batch>>,
}

fn degrees(design: &Design, ways: &[Clusters]) -> Vec<f64> {
    let each = ways.iter().map(|clusters| clusters.degrees(design.contests(), design.items()));
    each.reduce(|one, other| one.into_iter().zip(other).map(|(x, y)| x.min(y)).collect()).unwrap_or_default()
}

fn widened(mut matrix: Symmetric, between: Option<&DVector<f64>>) -> Symmetric {
    if let Some(between) = between {
        matrix.add_square(between.as_slice());
    }
    matrix
}

impl Covariance {
    pub fn new(
        design: Arc<Design>,
        optimum: Arc<Optimum>,
        timeline: Option<Arc<Timeline>>,
        between: Option<Vec<f64>>,
        errors: StandardErrors,
        algebra: Algebra,
        control: &Control,
    ) -> Result<Self> {
        control.begin("standard errors")?;
        let lacks_residuals = errors != StandardErrors::Model && !design.has_residuals(&optimum);
        let errors = if lacks_residuals { StandardErrors::Model } else { errors };
        let ways = if errors == StandardErrors::Model { Vec::new() } else { design.clusters() };
        if ways.iter().any(|clusters| clusters.count() < 2) {
            return Err(Error::data(
                "a cluster column has one value, so clustered errors do not exist; choose another column",
            ));
        }
        let dense = match algebra {
            Algebra::Dense if timeline.is_none() => Some(Dense::new(optimum.solver(), control)?),
            _ => None,
        };
        let between = between.map(DVector::from_vec);
        let moving = match (timeline, errors) {
            (None, _) => None,
            (Some(timeline), StandardErrors::Model) => Some(MovingErrors::of_model(timeline)),
            (Some(timeline), _) => {
                Some(MovingErrors::robust(timeline, &ways, errors == StandardErrors::Robust, control)?)
            }
        };
        let full = match &moving {
            Some(moving) if algebra == Algebra::Dense && moving.is_affordable() => {
                OnceLock::from(widened(Symmetric::of(&moving.whole(control)?), between.as_ref()))
            }
            _ => OnceLock::new(),
        };
        let mut this = Self {
            degrees: if errors == StandardErrors::Robust { degrees(&design, &ways) } else { Vec::new() },
            design,
            errors,
            ways,
            lacks_residuals,
            optimum,
            dense,
            drawer: OnceLock::new(),
            variances: ByPlace::new(),
            term_variances: Vec::new(),
            estimated: None,
            full,
            seen: None,
            pools: OnceLock::new(),
            moving,
            between,
            sandwich: OnceLock::new(),
            half_sandwich: Default::default(),
            meat: OnceLock::new(),
            root: OnceLock::new(),
            products: Mutex::default(),
            draws: Mutex::default(),
        };
        let items = this.items();
        let between = this.between.clone().unwrap_or_else(|| DVector::zeros(items));
        let widen = |variances: &[f64]| (0..items).map(|item| variances[item] + between[item].powi(2)).collect();
        this.variances = match (&this.dense, this.is_robust()) {
            (Some(dense), false) => widen(&dense.variances),
            (Some(dense), true) if this.has_sparse_meat() => widen(&this.robust_variances(dense, control)?),
            _ if let Some(full) = this.full(control)? => (0..items).map(|item| full.get(item, item)).collect(),
            (_, is_robust) => {
                let estimated = match &this.moving {
                    Some(moving) => this.estimate_moving(moving, control)?,
                    None if is_robust => {
                        variances::estimate(this.optimum.solver(), Some(this.meat(control)?), control)?
                    }
                    None => variances::estimate(this.optimum.solver(), None, control)?,
                };
                this.estimated = Some((estimated.errors.into(), estimated.accuracy));
                widen(&estimated.variances)
            }
        };
        let contest: Vec<usize> = (items..this.design.first_pooled()).collect();
        this.term_variances =
            this.columns(&contest, control)?.rows(items, contest.len()).diagonal().as_slice().to_vec();
        Ok(this)
    }

    fn items(&self) -> usize {
        self.optimum.scores().len()
    }

    pub fn size(&self) -> usize {
        self.optimum.shape().size()
    }

    /// Of a score; an estimate on the sparse path.
    pub fn variance(&self, place: Place) -> f64 {
        self.variances[place]
    }

    /// The Monte Carlo error of that variance.
    pub fn variance_error(&self, place: Place) -> f64 {
        self.estimated.as_ref().map_or(0.0, |(errors, _)| errors[place])
    }

    /// Of a contest coefficient, exactly.
    pub fn term_variance(&self, term: usize) -> f64 {
        self.term_variances[term]
    }

    /// None where the scores' variances are exact.
    pub fn accuracy(&self) -> Option<Accuracy> {
        self.estimated.as_ref().map(|(_, accuracy)| *accuracy)
    }

    /// Robust errors were asked for, but the residuals are all 0.
    pub fn lacks_residuals(&self) -> bool {
        self.lacks_residuals
    }

    pub fn moving(&self) -> Option<&MovingErrors> {
        self.plain().moving.as_ref()
    }

    pub fn errors(&self) -> StandardErrors {
        self.errors
    }

    pub fn is_robust(&self) -> bool {
        self.errors != StandardErrors::Model
    }

    /// Of two cluster columns, in the one with fewer.
    pub fn clusters(&self) -> Option<usize> {
        self.plain().ways.iter().map(Clusters::count).min()
    }

    /// Whether contests that share both of two clusters count in J twice.
    pub fn counts_twice(&self) -> bool {
        self.plain().ways.len() == 2 && (self.plain().dense.is_none() || self.size() > limits::TWO_WAY_PARAMETERS)
    }

    /// The degrees of freedom that clusters leave to a parameter, or with None to the whole fit.
    pub fn degrees(&self, parameter: Option<usize>) -> f64 {
        let index = parameter.map_or(self.items(), |parameter| parameter.min(self.items()));
        self.degrees.get(index).copied().unwrap_or(f64::INFINITY)
    }

    /// S·right.
    fn solve(&self, right: DMatrix<f64>, control: &Control) -> Result<DMatrix<f64>> {
        let solver = self.optimum.solver();
        match &self.dense {
            Some(dense) => dense.times(right, control),
            None if right.ncols() == 1 => Ok(DMatrix::from_vec(
                self.size(),
                1,
                solver.solve::<1>(right.as_slice().as_chunks().0.to_vec(), EXACT, control)?.into_flattened(),
            )),
            None => by_blocks(&right, |block| solver.solve(block, EXACT, control)),
        }
    }

    /// C·right, exactly.
    pub fn times(&self, right: DMatrix<f64>, control: &Control) -> Result<DMatrix<f64>> {
        if let Some((beneath, lens)) = &self.seen {
            return Ok(lens.apply(beneath.times(lens.apply_transposed(right), control)?));
        }
        let is_whole = self.moving.is_some() || (self.is_robust() && !self.has_sparse_meat());
        if is_whole && let Some(full) = self.full(control)? {
            return full.times(&right, control);
        }
        let along = self.between.as_ref().map(|between| (between, right.tr_mul(between)));
        let mut product = match &self.moving {
            Some(moving) => by_blocks(&right, |block| moving.times(block, control))?,
            None if self.is_robust() => {
                let (solved, meat) = (self.solve(right, control)?, self.meat(control)?);
                self.solve(by_blocks(&solved, |block| Ok(meat.times(&block)))?, control)?
            }
            None => self.solve(right, control)?,
        };
        if let Some((between, along)) = along {
            product.ger(1.0, between, &along, 1.0);
        }
        Ok(product)
    }

    /// Whether C is S.
    fn is_plain(&self) -> bool {
        !self.is_robust() && self.between.is_none()
    }

    /// The items' rows of C·x for each column x over the items. Columns seen before cost nothing.
    pub fn times_features<'a>(
        &self,
        columns: impl Iterator<Item = &'a [f64]>,
        control: &Control,
    ) -> Result<DMatrix<f64>> {
        let items = self.items();
        let hash = |column: &[f64]| {
            let mut hasher = foldhash::quality::FixedState::default().build_hasher();
            for value in column.iter() {
                hasher.write_u64(value.to_bits());
            }
            hasher.finish()
        };
        let columns: Vec<(u64, &[f64])> = columns.map(|column| (hash(column), column)).collect();
        let mut product = DMatrix::zeros(items, columns.len());
        let mut missing = Vec::new();
        for (index, (key, column)) in columns.iter().enumerate() {
            match lock(&self.products).get(key) {
                Some(known) => product.column_mut(index).copy_from_slice(known),
                // C·1 = 0.
                None if column.iter().all(|value| *value == column[0]) => {}
                None => missing.push(index),
            }
        }
        if !missing.is_empty() {
            let right = DMatrix::from_fn(self.size(), missing.len(), |row, index| {
                columns[missing[index]].1.get(row).copied().unwrap_or(0.0)
            });
            let solved = self.times(right, control)?;
            let mut products = lock(&self.products);
            if products.len() * items > CACHED_NUMBERS {
                products.clear();
            }
            for (index, solved) in missing.into_iter().zip(solved.as_slice().chunks(self.size())) {
                product.column_mut(index).copy_from_slice(&solved[..items]);
                products.insert(columns[index].0, solved[..items].to_vec());
            }
        }
        Ok(product)
    }

    /// The columns of C for these parameters, exactly.
    pub fn columns(&self, indices: &[usize], control: &Control) -> Result<DMatrix<f64>> {
        let model = self.dense.as_ref().filter(|_| self.is_plain()).and_then(Dense::known);
        match self.full.get().or(model) {
            Some(full) => Ok(full.columns(indices)),
            None if indices.is_empty() => Ok(DMatrix::zeros(self.size(), 0)),
            None => self.times(
                DMatrix::from_fn(self.size(), indices.len(), |row, column| f64::from(row == indices[column])),
                control,
            ),
        }
    }

    /// All of C, on the dense path.
    pub fn full(&self, control: &Control) -> Result<Option<&Symmetric>> {
        let Some(dense) = &self.dense else { return Ok(self.full.get()) };
        let model = dense.whole(control)?;
        if self.is_plain() {
            return Ok(Some(model));
        }
        let full = || {
            let own = if self.is_robust() { model.around(self.root(dense, control)?, control)? } else { model.cast() };
            Ok(widened(own, self.between.as_ref()))
        };
        get_or_try(&self.full, full).map(Some)
    }

    /// All of C in single precision, where the draws need no other form of it.
    pub fn single(&self, control: &Control) -> Result<Option<&Symmetric<f32>>> {
        match &self.dense {
            Some(dense) if self.has_single_sandwich(dense) => self.single_sandwich(dense, control).map(Some),
            _ => self.plain_single(control),
        }
    }

    /// The same, only where C is S.
    fn plain_single(&self, control: &Control) -> Result<Option<&Symmetric<f32>>> {
        match &self.dense {
            Some(dense) if dense.is_well_conditioned && self.is_plain() => dense.single(control).map(Some),
            _ => Ok(None),
        }
    }
}
