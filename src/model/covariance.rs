//! C, the covariance of the centred scores and the contest coefficients: S = H⁺, or S·J·S.

use super::algebra::dense::{Lower, outer};
use super::algebra::{Multiplier, WIDTH, by_blocks, centre_columns, write_columns};
use super::design::Design;
use super::meat::Meat;
use super::newton::Optimum;
use super::score_fit::Algebra;
use super::variances::{self, Accuracy};
use crate::choice::StandardErrors;
use crate::control::{Control, lock};
use crate::data::{ByPlace, Place};
use crate::error::Result;
use crate::random::{Stream, generator, normal};
use foldhash::HashMap;
use nalgebra::DMatrix;
use rayon::prelude::*;
use std::hash::{BuildHasher, Hasher};
use std::sync::{Arc, Mutex, OnceLock};

/// Of the solves behind every figure that is called exact.
const EXACT: f64 = 1e-9;
/// An item whose gradient varies by under this share of what the model expects has no real robust error.
const STARVED: f64 = 0.05;
/// How many numbers each of the caches may hold.
const CACHED_NUMBERS: usize = 16_000_000;

type Batch = Arc<DMatrix<f64>>;

pub struct Covariance {
    design: Arc<Design>,
    optimum: Arc<Optimum>,
    /// L⁻¹ for the grounded information L·Lᵀ. None on the sparse path.
    inverse_factor: Option<Lower>,
    /// J, if the errors are robust.
    robust: Option<Meat>,
    variances: ByPlace<f64>,
    term_variances: Vec<f64>,
    /// The Monte Carlo error of each variance and their summary, if they are estimates.
    estimated: Option<(ByPlace<f64>, Accuracy)>,
    lacks_residuals: bool,
    starved: Vec<Place>,
    full: OnceLock<DMatrix<f64>>,
    bootstrap: OnceLock<Meat>,
    bootstrap_factor: OnceLock<Lower>,
    /// C·x by the hash of x, so that a toggle solves nothing twice.
    products: Mutex<HashMap<u64, Vec<f64>>>,
    /// Batches of draws by seed and first draw.
    draws: Mutex<HashMap<(u64, usize), Batch>>,
}

fn get_or_try<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}

/// The observed meat, unless it is nil, as when every game is a tie.
fn informative_meat(design: &Design, optimum: &Optimum) -> Result<Option<Meat>> {
    let meat = Meat::observed(design, optimum)?;
    let trace = |diagonal: Vec<f64>| diagonal[..design.items()].iter().sum::<f64>();
    let is_nil = trace(meat.diagonal()) <= 1e-12 * trace(optimum.information().diagonal());
    Ok(if is_nil { None } else { Some(meat) })
}

impl Covariance {
    pub fn new(
        design: Arc<Design>,
        optimum: Arc<Optimum>,
        errors: StandardErrors,
        algebra: Algebra,
        control: &Control,
    ) -> Result<Self> {
        control.begin("standard errors")?;
        let is_robust = errors == StandardErrors::Robust;
        let robust = if is_robust { informative_meat(&design, &optimum)? } else { None };
        let inverse_factor = match algebra {
            Algebra::Dense => Some(optimum.solver().factor(control)?.inverse(control)?),
            Algebra::Sparse => None,
        };
        let mut starved = Vec::new();
        if let Some(meat) = &robust {
            let (observed, expected) = (meat.diagonal(), optimum.own_information());
            starved.extend(design.places().filter(|place| observed[place.row()] < STARVED * expected[place.row()]));
        }
        let mut this = Self {
            design,
            starved,
            lacks_residuals: is_robust && robust.is_none(),
            optimum,
            inverse_factor,
            robust,
            variances: ByPlace::new(),
            term_variances: Vec::new(),
            estimated: None,
            full: OnceLock::new(),
            bootstrap: OnceLock::new(),
            bootstrap_factor: OnceLock::new(),
            products: Mutex::default(),
            draws: Mutex::default(),
        };
        let items = this.items();
        this.variances = match (&this.inverse_factor, &this.robust) {
            (Some(inverse), None) => {
                inverse.squared_column_norms()[..items].iter().map(|norm| norm - this.grounding()).collect()
            }
            (Some(_), Some(_)) => {
                this.full(control)?.map(|full| (0..items).map(|item| full[(item, item)]).collect()).unwrap_or_default()
            }
            (None, robust) => {
                let estimated = variances::estimate(this.optimum.solver(), robust.as_ref(), control)?;
                this.estimated = Some((estimated.errors.into(), estimated.accuracy));
                estimated.variances.into()
            }
        };
        let contest: Vec<usize> = (items..this.size()).collect();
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

    /// The places whose residuals all but cancel, so that their robust errors mean little.
    pub fn starved(&self) -> &[Place] {
        &self.starved
    }

    pub fn is_robust(&self) -> bool {
        self.robust.is_some()
    }

    pub fn clusters(&self) -> Option<usize> {
        self.robust.as_ref().and_then(Meat::clusters)
    }

    /// What the ones contribute to each entry of the grounded inverse.
    fn grounding(&self) -> f64 {
        1.0 / (self.items() as f64 * self.optimum.solver().grounded_eigenvalue())
    }

    /// S·right.
    fn solve(&self, mut right: DMatrix<f64>, control: &Control) -> Result<DMatrix<f64>> {
        let solver = self.optimum.solver();
        match &self.inverse_factor {
            Some(inverse) => {
                centre_columns(&mut right, self.items());
                let solved = inverse.gram_times(&right, control);
                control.check().map(|()| solved)
            }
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
        let solved = self.solve(right, control)?;
        match &self.robust {
            Some(meat) => self.solve(by_blocks(&solved, |block| Ok(meat.times(&block)))?, control),
            None => Ok(solved),
        }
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
        match self.full.get() {
            Some(full) => Ok(full.select_columns(indices)),
            None if indices.is_empty() => Ok(DMatrix::zeros(self.size(), 0)),
            None => self.times(
                DMatrix::from_fn(self.size(), indices.len(), |row, column| f64::from(row == indices[column])),
                control,
            ),
        }
    }

    /// All of C, on the dense path.
    pub fn full(&self, control: &Control) -> Result<Option<&DMatrix<f64>>> {
        let Some(inverse) = &self.inverse_factor else { return Ok(None) };
        let make = || {
            if self.robust.is_some() {
                return outer(&self.solve(self.bootstrap_factor(control)?.to_matrix(), control)?, control);
            }
            let mut full = inverse.gram(control)?;
            full.view_mut((0, 0), (self.items(), self.items())).add_scalar_mut(-self.grounding());
            Ok(full)
        };
        get_or_try(&self.full, make).map(Some)
    }

    /// J of the bootstrap: the residuals' in `care` and with robust errors, the posterior's in
    /// `shrunk`, and the model's where the residuals are all 0 and would make every rank certain.
    fn bootstrap_meat(&self) -> Result<&Meat> {
        if let Some(meat) = &self.robust {
            return Ok(meat);
        }
        let information = self.optimum.information();
        get_or_try(&self.bootstrap, || {
            let observed = match information.prior {
                None => informative_meat(&self.design, &self.optimum)?,
                Some(_) => None,
            };
            Ok(observed.unwrap_or_else(|| Meat::Single(information.clone())))
        })
    }

    fn bootstrap_factor(&self, control: &Control) -> Result<&Lower> {
        get_or_try(&self.bootstrap_factor, || self.bootstrap_meat()?.factor(self.optimum.information(), control))
    }

    /// How many draws [`Self::draws`] makes at a time.
    pub fn batch(&self) -> usize {
        if self.inverse_factor.is_some() { 512 } else { 4 * WIDTH }
    }

    /// The bootstrap's ξ = S·(noise of covariance J), a column for each draw from `first`.
    /// Given the data the paper's multiplier sum is Gaussian with just that law.
    pub fn draws(&self, seed: u64, first: usize, count: usize, control: &Control) -> Result<Batch> {
        if let Some(known) = lock(&self.draws).get(&(seed, first)).filter(|known| known.ncols() == count) {
            return Ok(known.clone());
        }
        let mut drawn = DMatrix::zeros(self.size(), count);
        let blocks = drawn.as_mut_slice().par_chunks_mut(self.size() * WIDTH).enumerate();
        let blocks = blocks
            .map(|(block, columns)| (generator(seed, Stream::Bootstrap, (first / WIDTH + block) as u64), columns));
        if self.inverse_factor.is_some() {
            blocks.for_each(|(mut rng, columns)| columns.fill_with(|| normal(&mut rng)));
            drawn = self.solve(self.bootstrap_factor(control)?.times(&drawn), control)?;
        } else {
            let meat = self.bootstrap_meat()?;
            blocks.try_for_each(|(mut rng, columns)| {
                control.check()?;
                let solved = self.optimum.solver().solve(meat.noise(Multiplier::Normal, &mut rng), 1e-3, control)?;
                write_columns(&solved, columns);
                Ok(())
            })?;
        }
        let (drawn, mut cache) = (Arc::new(drawn), lock(&self.draws));
        if (cache.len() + 1) * self.size() * self.batch() <= CACHED_NUMBERS {
            cache.insert((seed, first), drawn.clone());
        }
        Ok(drawn)
    }
}
