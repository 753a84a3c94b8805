//! J, the covariance of the likelihood's gradient: the middle of the sandwich S·J·S.
//!
//! The textbook's is Σ u·uᵀ over the gradient u of each contest or cluster. Residuals cannot show
//! what the fit absorbed, so the corrected one adds Σ H·S·H over each one's information H.
//! In `shrunk` both add the prior's precision, which makes S·J·S the posterior covariance when the
//! model holds; without it the intervals would leave out all that the data do not pin down.

mod absorbed;
mod clusters;

pub use clusters::Clusters;

use super::algebra::dense::{Lower, Real, Symmetric};
use super::algebra::{
    Block, Curvature, Information, Multipliers, Prior, Uncertainty, WIDTH, add_product, add_scaled, cg,
};
use super::likelihood::{Likelihood, squared_gradients};
use crate::base::limits;
use crate::data::Contests;
use crate::feedback::{Control, Result};
use absorbed::Absorbed;
use nalgebra::DMatrix;
use std::sync::Arc;

/// J as a sum of parts that act on vectors, for the sparse path.
pub struct Meat {
    parts: Vec<Arc<dyn Curvature>>,
    prior: Option<Arc<dyn Prior>>,
}

/// What J is made from.
#[derive(Clone, Copy)]
pub struct Residuals<'a> {
    pub likelihood: &'a dyn Likelihood,
    pub contests: &'a Contests,
    pub parameters: &'a [f64],
    pub ways: &'a [Clusters],
}

impl<'a> Residuals<'a> {
    fn gradients(self, clusters: &Clusters, is_corrected: bool) -> Arc<dyn Curvature> {
        let count = clusters.count() as f64;
        let scale = if is_corrected { 1.0 } else { (count / (count - 1.0)).sqrt() };
        Arc::new(clusters.gradients(self.likelihood, self.contests, self.parameters, scale))
    }

    fn absorbed(self, clusters: &'a Clusters) -> Absorbed<'a> {
        let Self { likelihood, contests, parameters, ways } = self;
        let dispersion = likelihood.soft_dispersion(parameters, contests.tags());
        Absorbed { likelihood, parameters, contests, are_single: ways.is_empty(), clusters, dispersion }
    }

    /// J of independent contests; with it, the cells whose absorbed part is still to be added.
    fn squares(self, restored: Option<Uncertainty>) -> (Arc<dyn Curvature>, Option<Clusters>) {
        let Self { likelihood, contests, parameters, .. } = self;
        match likelihood.quick_squares(parameters, restored) {
            Some(squares) => (squares, None),
            None => (squared_gradients(likelihood, contests, parameters), Some(Clusters::singles(contests.cells()))),
        }
    }

    /// Corrected if it is given draws of covariance S. Two ways of clustering are added up.
    pub fn sparse(
        self,
        draws: Option<&[Block<WIDTH>]>,
        prior: Option<Arc<dyn Prior>>,
        control: &Control,
    ) -> Result<Meat> {
        let mut parts = Vec::new();
        if self.ways.is_empty() {
            let (squares, singles) = self.squares(draws.map(Uncertainty::Drawn));
            parts.push(squares);
            if let (Some(singles), Some(draws)) = (singles, draws) {
                parts.push(Arc::new(self.absorbed(&singles).drawn(draws, control)?));
            }
        }
        for clusters in self.ways {
            parts.push(self.gradients(clusters, draws.is_some()));
            if let Some(draws) = draws {
                parts.push(Arc::new(self.absorbed(clusters).drawn(draws, control)?));
            }
        }
        Ok(Meat { parts, prior })
    }

    /// Corrected, for independent contests of a kind that has [`Likelihood::quick_squares`].
    pub fn quick(self, covariance: Uncertainty, prior: Option<Arc<dyn Prior>>) -> Meat {
        Meat { parts: vec![self.squares(Some(covariance)).0], prior }
    }

    /// F with F·Fᵀ = J, which is corrected if it is given S.
    pub fn root<'s, T: Real>(
        self,
        covariance: Option<&'s Symmetric<T>>,
        information: &Information,
        control: &Control,
    ) -> Result<Lower>
    where
        Uncertainty<'s>: From<&'s Symmetric<T>>,
    {
        let size = self.parameters.len();
        let mut matrix = Lower::new(size, 0, 0.0);
        if self.ways.is_empty() {
            let (squares, singles) = self.squares(covariance.map(Uncertainty::from));
            squares.entries(&mut |one, other, value| matrix.add(one, other, value));
            if let (Some(singles), Some(covariance)) = (singles, covariance) {
                self.absorbed(&singles).add_exactly(covariance, 1.0, &mut matrix, control)?;
            }
        }
        let mut add = |clusters: &Clusters, sign: f64| {
            let gradients = self.gradients(clusters, covariance.is_some());
            gradients.entries(&mut |one, other, value| matrix.add(one, other, sign * value));
            match covariance {
                Some(covariance) => self.absorbed(clusters).add_exactly(covariance, sign, &mut matrix, control),
                None => control.check(),
            }
        };
        for clusters in self.ways {
            add(clusters, 1.0)?;
        }
        // Contests that share both values are in both sums.
        if self.ways.len() == 2 && size <= limits::TWO_WAY_PARAMETERS {
            add(&Clusters::new(self.contests.clusters().to_vec()), -1.0)?;
            matrix = positive_part(&matrix, &information.diagonal());
        }
        information.add_prior(&mut matrix);
        singular_root(matrix, information, control)
    }
}

/// The matrix without its negative eigenvalues, which are found with each parameter on the scale of its information.
fn positive_part(matrix: &Lower, information: &[f64]) -> Lower {
    let (mut scaled, size) = (matrix.to_matrix(), information.len());
    for column in 0..size {
        for row in column..size {
            scaled[(row, column)] /= (information[row] * information[column]).sqrt();
        }
    }
    let eigen = scaled.symmetric_eigen();
    let root = DMatrix::from_fn(size, size, |row, column| {
        eigen.eigenvectors[(row, column)] * (information[row] * eigen.eigenvalues[column].max(0.0)).sqrt()
    });
    let mut positive = Lower::new(size, 0, 0.0);
    positive.add_product(&root, &root);
    positive
}

/// J is singular, so its diagonal is first raised by a part in 10¹¹ of its own and the information's.
pub fn singular_root(mut matrix: Lower, information: &Information, control: &Control) -> Result<Lower> {
    let diagonal: Vec<f64> = matrix.diagonal().collect();
    for (index, (own, information)) in diagonal.into_iter().zip(information.diagonal()).enumerate() {
        matrix.add(index, index, 1e-11 * (own + information));
    }
    matrix.factor(control)
}

impl Meat {
    /// What the model expects J to be.
    pub fn expected(information: &Information) -> Self {
        Self { parts: vec![information.contests.clone()], prior: information.prior.clone() }
    }

    fn size(&self) -> usize {
        self.parts[0].shape().size()
    }

    pub fn diagonal(&self) -> Vec<f64> {
        let mut diagonal = vec![0.0; self.size()];
        for part in &self.parts {
            for (to, entry) in diagonal.iter_mut().zip(part.diagonal()) {
                *to += entry;
            }
        }
        if let Some(prior) = &self.prior {
            prior.add_diagonal(&mut diagonal);
        }
        diagonal
    }

    pub fn times(&self, x: &[[f64; WIDTH]]) -> Block<WIDTH> {
        let mut product = vec![[0.0; WIDTH]; self.size()];
        for part in &self.parts {
            add_product(&**part, x, &mut product);
        }
        if let Some(prior) = &self.prior {
            add_product(&**prior, x, &mut product);
        }
        product
    }

    /// xᵀ·J·x for each of the vectors.
    pub fn quadratic_forms(&self, x: &[[f64; WIDTH]]) -> [f64; WIDTH] {
        let mut sums = [0.0; WIDTH];
        if let Some(prior) = &self.prior {
            let mut product = vec![[0.0; WIDTH]; self.size()];
            add_product(&**prior, x, &mut product);
            sums = cg::dots(x, &product);
        }
        for part in &self.parts {
            add_scaled(&mut sums, 1.0, &part.quadratic_forms(x));
        }
        sums
    }

    /// Vectors with covariance J: a multiplier for each cell or cluster.
    pub fn noise(&self, multipliers: &mut Multipliers) -> Block<WIDTH> {
        let mut noise = vec![[0.0; WIDTH]; self.size()];
        for part in &self.parts {
            part.add_noise(multipliers, &mut noise);
        }
        if let Some(prior) = &self.prior {
            prior.add_noise(multipliers, &mut noise);
        }
        noise
    }
}
