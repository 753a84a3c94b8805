//! J, the covariance of the likelihood's gradient: the middle of the sandwich S·J·S.

use super::algebra::dense::Lower;
use super::algebra::{Block, Curvature, Prior, WIDTH, add_scaled, vectorised, weighted_sum};
use super::likelihood::{chances, log_odds, residual};
use super::newton::Optimum;
use super::projection::COEFFICIENT_PRECISION;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::random::{Bulk, Generator, bulk, normal};
use rand::RngExt;

pub enum Meat {
    /// Each comparison is independent.
    Cells(Curvature),
    Clusters(Clusters),
}

/// J = Σ u·uᵀ over each cluster's summed gradient u, plus any prior.
pub struct Clusters {
    gradients: Vec<Vec<(u32, f64)>>,
    size: usize,
    prior: Option<Prior>,
}

/// The law of the multipliers. Signs are far cheaper, and serve where only the covariance matters.
#[derive(Clone, Copy)]
pub enum Multiplier {
    Normal,
    Sign,
}

impl Multiplier {
    #[inline(always)]
    fn draw(self, rng: &mut Bulk) -> [f64; WIDTH] {
        let mut values = [0.0; WIDTH];
        match self {
            Self::Normal => values.iter_mut().for_each(|value| *value = normal(rng)),
            Self::Sign => {
                let bits = u64::from(rng.random::<u32>());
                for (lane, value) in values.iter_mut().enumerate() {
                    *value = f64::from_bits(1.0_f64.to_bits() | (bits >> lane) << 63);
                }
            }
        }
        values
    }
}

impl Meat {
    /// From the residuals at the optimum. In `shrunk` the prior's precision is added, which makes
    /// S·J·S the posterior covariance when the model holds; without it the intervals would leave
    /// out all that the data do not pin down.
    pub fn observed(optimum: &Optimum) -> Result<Self> {
        let Curvature { games, items, prior, .. } = &optimum.solver.curvature;
        let chances = |cell: usize| chances(log_odds(games, cell, &optimum.parameters));
        if games.clusters.is_empty() {
            let squares = |(cell, record): (usize, &crate::Record)| {
                let (win, loss) = chances(cell);
                record.wins * loss * loss + record.losses * win * win + record.ties * (0.5 - win).powi(2)
            };
            return Ok(Self::Cells(Curvature::new(
                games.clone(),
                *items,
                games.records.iter().enumerate().map(squares).collect(),
                prior.clone(),
            )));
        }
        let mut cells: Vec<u32> = (0..games.len() as u32).collect();
        cells.sort_by_key(|cell| games.clusters[*cell as usize]);
        let clusters = || cells.chunk_by(|x, y| games.clusters[*x as usize] == games.clusters[*y as usize]);
        let count = clusters().count() as f64;
        if count < 2.0 {
            return Err(Error::data(
                "the cluster column has one value, so clustered errors do not exist; choose another column",
            ));
        }
        let gradient = |cells: &[u32]| {
            let mut entries = Vec::new();
            for cell in cells.iter().map(|cell| *cell as usize) {
                let residual = residual(&games.records[cell], chances(cell)) * (count / (count - 1.0)).sqrt();
                entries.extend(games.pairs[cell].into_iter().zip([residual, -residual]));
                entries.extend((*items as u32..).zip(games.contest.iter().map(|values| residual * values[cell])));
            }
            entries.sort_by_key(|(index, _)| *index);
            entries
                .chunk_by(|x, y| x.0 == y.0)
                .map(|same| (same[0].0, same.iter().map(|(_, value)| value).sum()))
                .collect()
        };
        Ok(Self::Clusters(Clusters {
            gradients: clusters().map(gradient).collect(),
            size: optimum.parameters.len(),
            prior: prior.clone(),
        }))
    }

    pub fn clusters(&self) -> Option<usize> {
        match self {
            Self::Cells(_) => None,
            Self::Clusters(clusters) => Some(clusters.gradients.len()),
        }
    }

    pub fn diagonal(&self) -> Vec<f64> {
        let Clusters { gradients, size, prior } = match self {
            Self::Cells(curvature) => return curvature.diagonal(),
            Self::Clusters(clusters) => clusters,
        };
        let mut diagonal = vec![0.0; *size];
        gradients.iter().flatten().for_each(|(index, value)| diagonal[*index as usize] += value * value);
        prior.iter().for_each(|prior| prior.add_diagonal(&mut diagonal));
        diagonal
    }

    pub fn times(&self, x: &[[f64; WIDTH]]) -> Block<WIDTH> {
        let Clusters { gradients, size, prior } = match self {
            Self::Cells(curvature) => return curvature.times(x),
            Self::Clusters(clusters) => clusters,
        };
        let mut product = vec![[0.0; WIDTH]; *size];
        for gradient in gradients {
            let mut along = [0.0; WIDTH];
            gradient.iter().for_each(|(index, value)| add_scaled(&mut along, *value, &x[*index as usize]));
            gradient.iter().for_each(|(index, value)| add_scaled(&mut product[*index as usize], *value, &along));
        }
        prior.iter().for_each(|prior| prior.add_product(x, &mut product));
        product
    }

    /// F with F·Fᵀ = J. J is singular, so its diagonal is first raised by a part in 10¹¹ of its
    /// own and the information's.
    pub fn factor(&self, information: &Curvature, control: &Control) -> Result<Lower> {
        let mut matrix = match self {
            Self::Cells(curvature) => curvature.dense(0.0),
            Self::Clusters(Clusters { gradients, size, prior }) => {
                let mut matrix = Lower::new(*size, 0, 0.0);
                for gradient in gradients {
                    control.check()?;
                    for (first, (column, x)) in gradient.iter().enumerate() {
                        gradient[first..]
                            .iter()
                            .for_each(|(row, y)| matrix.add(*row as usize, *column as usize, x * y));
                    }
                }
                prior.iter().for_each(|prior| prior.add_dense(&mut matrix));
                matrix
            }
        };
        for (index, (own, information)) in self.diagonal().into_iter().zip(information.diagonal()).enumerate() {
            matrix.add(index, index, 1e-11 * (own + information));
        }
        matrix.factor(control)
    }

    /// Vectors with covariance J: a multiplier for each cell or cluster.
    pub fn noise(&self, multiplier: Multiplier, seed: &mut Generator) -> Block<WIDTH> {
        let rng = &mut bulk(seed);
        let (mut noise, prior) = match self {
            Self::Cells(curvature) => (
                vectorised(
                    #[inline(always)]
                    || cell_noise(curvature, multiplier, rng),
                ),
                &curvature.prior,
            ),
            Self::Clusters(Clusters { gradients, size, prior }) => {
                let mut noise = vec![[0.0; WIDTH]; *size];
                for gradient in gradients {
                    let drawn = multiplier.draw(rng);
                    gradient.iter().for_each(|(index, value)| add_scaled(&mut noise[*index as usize], *value, &drawn));
                }
                (noise, prior)
            }
        };
        prior.iter().for_each(|prior| add_prior_noise(prior, multiplier, rng, &mut noise));
        noise
    }
}

#[inline(always)]
fn cell_noise(curvature: &Curvature, multiplier: Multiplier, rng: &mut Bulk) -> Block<WIDTH> {
    let mut noise = vec![[0.0; WIDTH]; curvature.size()];
    for (cell, ([a, b], weight)) in curvature.games.pairs.iter().zip(curvature.weights.iter()).enumerate() {
        let (drawn, scale) = (multiplier.draw(rng), weight.sqrt());
        add_scaled(&mut noise[*a as usize], scale, &drawn);
        add_scaled(&mut noise[*b as usize], -scale, &drawn);
        for (to, values) in noise[curvature.items..].iter_mut().zip(&curvature.games.contest) {
            add_scaled(to, scale * values[cell], &drawn);
        }
    }
    noise
}

/// With P = λ(I − XKXᵀ), the vector P·(τz) + λ·XK·(z′·√β's precision) has covariance P.
fn add_prior_noise(prior: &Prior, multiplier: Multiplier, rng: &mut Bulk, noise: &mut [[f64; WIDTH]]) {
    let items = prior.basis.nrows();
    let precisions = std::iter::repeat_n(&prior.precision, items).chain(&prior.contest);
    let drawn: Block<WIDTH> =
        precisions.map(|precision| multiplier.draw(rng).map(|value| value / precision.sqrt())).collect();
    prior.add_product(&drawn, noise);
    let drawn: Block<WIDTH> = (0..prior.basis.ncols()).map(|_| multiplier.draw(rng)).collect();
    for (column, weights) in prior.basis.column_iter().zip(prior.inverse_gram.column_iter()) {
        let coefficient = weighted_sum(weights.iter().copied(), &drawn);
        noise.iter_mut().zip(&column).for_each(|(to, value)| {
            add_scaled(to, prior.precision * COEFFICIENT_PRECISION.sqrt() * value, &coefficient)
        });
    }
}
