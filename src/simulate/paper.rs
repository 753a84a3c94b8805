//! The design of Fan, Hou and Yu's section 5.1.

use super::{Cell, Rows, Simulation, check_rows, coefficients, orthogonal_part, truth};
use crate::base::random::{Stream, generator, normal};
use crate::feedback::{Error, Result};
use crate::model::likelihood::chances;
use nalgebra::{DMatrix, DVector};
use rand::RngExt;
use rand_distr::Binomial;

/// One instance of the covariates and parameters.
#[derive(Clone, Debug)]
pub struct Paper {
    /// X: standardised columns, scaled so that the longest row has length √((d+1)/n).
    pub covariates: DMatrix<f64>,
    /// α: uniform on [0.5, ln 5 − 0.5], then projected onto X̄ᵀα = 0.
    pub intrinsic: DVector<f64>,
    /// β: uniform on the sphere of radius 0.5·√(n/(d+1)).
    pub coefficients: DVector<f64>,
}

impl Paper {
    /// An instance with `items` items and `covariates` covariates.
    pub fn new(items: usize, covariates: usize, seed: u64) -> Result<Self> {
        if !(3..=20_000).contains(&items) || !(1..=(items - 2).min(100)).contains(&covariates) {
            return Err(Error::usage(
                "the paper's design takes 3 to 20,000 items, and 1 to 100 covariates, at least two fewer than the \
                 items",
            ));
        }
        let mut rng = generator(seed, Stream::Truth, 0);
        let mut matrix = DMatrix::from_fn(items, covariates, |_, _| rng.random_range(-0.5..0.5_f64));
        for mut column in matrix.column_iter_mut() {
            column.add_scalar_mut(-column.mean());
            column.unscale_mut(column.variance().sqrt());
        }
        let radius = ((covariates + 1) as f64 / items as f64).sqrt();
        matrix *= radius / matrix.row_iter().map(|row| row.norm()).fold(0.0, f64::max);
        let intrinsic =
            orthogonal_part((0..items).map(|_| rng.random_range(0.5..5.0_f64.ln() - 0.5)).collect(), &matrix);
        let coefficients = DVector::from_fn(covariates, |_, _| normal(&mut rng)).normalize() * (0.5 / radius);
        Ok(Self { covariates: matrix, intrinsic: intrinsic.into(), coefficients })
    }

    /// θ = α + Xβ.
    pub fn scores(&self) -> DVector<f64> {
        &self.intrinsic + &self.covariates * &self.coefficients
    }

    /// Each pair meets with chance `density`, and then plays `games` times.
    pub fn simulate(&self, density: f64, games: u64, seed: u64) -> Result<Simulation> {
        if !(density > 0.0 && density <= 1.0 && (1..=1_000_000_000).contains(&games)) {
            return Err(Error::usage("--density must be above 0 and at most 1, and --games from 1 to a billion"));
        }
        let scores = self.scores();
        check_rows(density * (scores.len() * scores.len()) as f64 / 2.0)?;
        let names: Vec<String> = (1..=scores.len()).map(|number| format!("item{number}")).collect();
        let name = |item: usize| Cell::Text(names[item].clone());
        let meetings = play_pairs(scores.as_slice(), density, games, seed)
            .map(|(a, b, wins)| vec![name(a), name(b), Cell::Number(wins as f64), Cell::Number((games - wins) as f64)]);
        let columns: Vec<String> = (1..=self.coefficients.len()).map(|number| format!("x{number}")).collect();
        let item = |item: usize| {
            std::iter::once(name(item)).chain(self.covariates.row(item).iter().copied().map(Cell::Number)).collect()
        };
        Ok(Simulation {
            comparisons: Rows::new(&["item_a", "item_b", "wins_a", "wins_b"], meetings),
            items: Rows {
                header: [vec!["id".to_owned()], columns.clone()].concat(),
                rows: (0..names.len()).map(item).collect(),
            },
            truth: truth(&names, scores.as_slice(), self.intrinsic.as_slice()),
            coefficients: coefficients(columns.into_iter().zip(self.coefficients.iter().copied())),
        })
    }
}

/// An Erdős–Rényi schedule played out: each pair that meets, and the first one's wins.
pub fn play_pairs(scores: &[f64], density: f64, games: u64, seed: u64) -> impl Iterator<Item = (usize, usize, u64)> {
    let mut rng = generator(seed, Stream::Games, 0);
    let pairs = (0..scores.len()).flat_map(move |a| (a + 1..scores.len()).map(move |b| (a, b)));
    pairs.filter_map(move |(a, b)| {
        if !rng.random_bool(density) {
            return None;
        }
        let law = Binomial::new(games, chances(scores[a] - scores[b]).0).ok()?;
        Some((a, b, rng.sample(law)))
    })
}
