//! J, the covariance of the likelihood's gradient: the middle of the sandwich S·J·S.

use super::algebra::dense::Lower;
use super::algebra::{Block, Information, Multiplier, Prior, WIDTH, add_product, add_scaled};
use super::design::Design;
use super::newton::Optimum;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::random::{Generator, bulk};
use std::sync::Arc;

pub enum Meat {
    /// Each comparison is independent.
    Single(Information),
    Clusters(Clusters),
}

/// J = Σ u·uᵀ over each cluster's summed gradient u, plus any prior.
pub struct Clusters {
    gradients: Vec<Vec<(u32, f64)>>,
    size: usize,
    prior: Option<Arc<dyn Prior>>,
}

impl Meat {
    /// From the residuals at the optimum. In `shrunk` the prior's precision is added, which makes
    /// S·J·S the posterior covariance when the model holds; without it the intervals would leave
    /// out all that the data do not pin down.
    pub fn observed(design: &Design, optimum: &Optimum) -> Result<Self> {
        let (likelihood, prior) = (design.likelihood(), optimum.information().prior.clone());
        if !design.is_clustered() {
            let contests = likelihood.squared_gradients(optimum.parameters());
            return Ok(Self::Single(Information { contests, prior }));
        }
        let cluster_of = design.contests().clusters();
        let mut cells: Vec<usize> = (0..cluster_of.len()).collect();
        cells.sort_by_key(|cell| cluster_of[*cell]);
        let clusters: Vec<&[usize]> = cells.chunk_by(|x, y| cluster_of[*x] == cluster_of[*y]).collect();
        let count = clusters.len() as f64;
        if count < 2.0 {
            return Err(Error::data(
                "the cluster column has one value, so clustered errors do not exist; choose another column",
            ));
        }
        let scale = (count / (count - 1.0)).sqrt();
        let mut gradients = Vec::new();
        for cells in clusters {
            let mut entries = Vec::new();
            for cell in cells {
                likelihood.cell_gradient(*cell, optimum.parameters(), &mut entries);
            }
            entries.sort_by_key(|(index, _)| *index);
            let total = |same: &[(u32, f64)]| (same[0].0, scale * same.iter().map(|(_, value)| value).sum::<f64>());
            gradients.push(entries.chunk_by(|x, y| x.0 == y.0).map(total).collect());
        }
        Ok(Self::Clusters(Clusters { gradients, size: optimum.shape().size(), prior }))
    }

    pub fn clusters(&self) -> Option<usize> {
        match self {
            Self::Single(_) => None,
            Self::Clusters(clusters) => Some(clusters.gradients.len()),
        }
    }

    pub fn diagonal(&self) -> Vec<f64> {
        let Clusters { gradients, size, prior } = match self {
            Self::Single(matrix) => return matrix.diagonal(),
            Self::Clusters(clusters) => clusters,
        };
        let mut diagonal = vec![0.0; *size];
        for (index, value) in gradients.iter().flatten() {
            diagonal[*index as usize] += value * value;
        }
        if let Some(prior) = prior {
            prior.add_diagonal(&mut diagonal);
        }
        diagonal
    }

    pub fn times(&self, x: &[[f64; WIDTH]]) -> Block<WIDTH> {
        let Clusters { gradients, size, prior } = match self {
            Self::Single(matrix) => return matrix.times(x),
            Self::Clusters(clusters) => clusters,
        };
        let mut product = vec![[0.0; WIDTH]; *size];
        for gradient in gradients {
            let mut along = [0.0; WIDTH];
            for (index, value) in gradient {
                add_scaled(&mut along, *value, &x[*index as usize]);
            }
            for (index, value) in gradient {
                add_scaled(&mut product[*index as usize], *value, &along);
            }
        }
        if let Some(prior) = prior {
            add_product(&**prior, x, &mut product);
        }
        product
    }

    /// F with F·Fᵀ = J. J is singular, so its diagonal is first raised by a part in 10¹¹ of its
    /// own and the information's.
    pub fn factor(&self, information: &Information, control: &Control) -> Result<Lower> {
        let mut matrix = match self {
            Self::Single(matrix) => matrix.dense(0.0),
            Self::Clusters(Clusters { gradients, size, prior }) => {
                let mut matrix = Lower::new(*size, 0, 0.0);
                for gradient in gradients {
                    control.check()?;
                    for (first, (column, x)) in gradient.iter().enumerate() {
                        for (row, y) in &gradient[first..] {
                            matrix.add(*row as usize, *column as usize, x * y);
                        }
                    }
                }
                if let Some(prior) = prior {
                    prior.add_dense(&mut matrix);
                }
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
        let Clusters { gradients, size, prior } = match self {
            Self::Single(matrix) => return matrix.noise(multiplier, rng),
            Self::Clusters(clusters) => clusters,
        };
        let mut noise = vec![[0.0; WIDTH]; *size];
        for gradient in gradients {
            let drawn = multiplier.draw(rng);
            for (index, value) in gradient {
                add_scaled(&mut noise[*index as usize], *value, &drawn);
            }
        }
        if let Some(prior) = prior {
            prior.add_noise(multiplier, rng, &mut noise);
        }
        noise
    }
}
