//! The paper's formulas as written: dense, one row for each comparison, in the parameters
//! (α, β, γ). It shares no code with the library, and is what the fast paths are held to.

use crate::support::games;
use carerank::Input;
use nalgebra::{DMatrix, DVector};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

pub struct Game {
    pub a: usize,
    pub b: usize,
    /// Side a's share: 1, 0 or 0.5.
    pub y: f64,
    pub lead: f64,
    pub voter: usize,
}

/// Items `i0`, `i1`, … with two covariates `x0` and `x1`, and their games.
pub struct World {
    pub x: DMatrix<f64>,
    pub games: Vec<Game>,
}

pub struct Solution {
    pub values: DVector<f64>,
    /// [P·∇²L·P]⁺.
    pub covariance: DMatrix<f64>,
    pub log_likelihood: f64,
    /// Each comparison's row of the design, times its residual.
    pub gradients: DMatrix<f64>,
}

pub fn logistic(x: f64) -> f64 {
    1.0 / (1.0 + (-x).exp())
}

impl World {
    pub fn new(items: usize, count: usize) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let x = DMatrix::from_fn(items, 2, |_, column| rng.random_range(0.0..2.0) * (1 + 4 * column) as f64);
        let scores: Vec<f64> =
            (0..items).map(|item| 0.6 * x[(item, 0)] - 0.05 * x[(item, 1)] + rng.random_range(-0.6..0.6)).collect();
        let game = |_| {
            let a = rng.random_range(0..items);
            let (b, lead) = ((a + rng.random_range(1..items)) % items, f64::from(rng.random_range(-3..=3)));
            let y = if rng.random_bool(0.1) {
                0.5
            } else {
                f64::from(rng.random_bool(logistic(scores[a] - scores[b] + 0.3 + 0.2 * lead)))
            };
            Game { a, b, y, lead, voter: rng.random_range(0..40) }
        };
        Self { x, games: (0..count).map(game).collect() }
    }

    pub fn items(&self) -> usize {
        self.x.nrows()
    }

    pub fn games_file(&self) -> String {
        let row = |game: &Game| format!("i{},i{},{},{},v{}\n", game.a, game.b, game.y, game.lead, game.voter);
        "item_a,item_b,outcome,lead,voter\n".to_owned() + &self.games.iter().map(row).collect::<String>()
    }

    pub fn items_file(&self) -> String {
        "id,x0,x1\n".to_owned()
            + &(0..self.items())
                .map(|item| format!("i{item},{},{}\n", self.x[(item, 0)], self.x[(item, 1)]))
                .collect::<String>()
    }

    pub fn input(&self) -> Input {
        games(self.games_file()).items_bytes("items", self.items_file())
    }

    /// The centred score of each item as a function of the parameters.
    pub fn to_scores(&self, size: usize) -> DMatrix<f64> {
        let n = self.items();
        let mut map = DMatrix::from_fn(n, size, |item, column| {
            if column < n {
                f64::from(column == item)
            } else if column < n + 2 {
                self.x[(item, column - n)]
            } else {
                0.0
            }
        });
        for mut column in map.column_iter_mut() {
            column.add_scalar_mut(-column.mean());
        }
        map
    }

    /// With `contest`, the last two columns are the advantage and the lead.
    pub fn design(&self, contest: bool) -> DMatrix<f64> {
        let (n, scores) = (self.items(), self.to_scores(self.items() + 2));
        DMatrix::from_fn(self.games.len(), n + if contest { 4 } else { 2 }, |row, column| {
            let game = &self.games[row];
            if column < n + 2 {
                scores[(game.a, column)] - scores[(game.b, column)]
            } else {
                [1.0, game.lead][column - n - 2]
            }
        })
    }

    /// The constrained maximum-likelihood estimate: X̄ᵀα = 0.
    pub fn care(&self, contest: bool) -> Solution {
        let design = self.design(contest);
        let size = design.ncols();
        let constraints = self.x.clone().insert_column(0, 1.0).resize_vertically(size, 0.0);
        let projector =
            DMatrix::identity(size, size) - &constraints * constraints.clone().pseudo_inverse(1e-12).unwrap();
        self.newton(&design, &projector, &DVector::zeros(size))
    }

    /// The prior precision of each parameter in `shrunk`.
    pub fn precisions(&self, tau: f64, contest: bool) -> DVector<f64> {
        let leads = self.games.iter().map(|game| game.lead * game.lead).sum::<f64>() / self.games.len() as f64;
        let squares = [self.x.column(0).variance(), self.x.column(1).variance(), 1.0, leads];
        DVector::from_fn(self.items() + if contest { 4 } else { 2 }, |index, _| {
            index.checked_sub(self.items()).map_or(tau.powi(-2), |term| squares[term] / 100.0)
        })
    }

    pub fn shrunk(&self, tau: f64, contest: bool) -> Solution {
        let design = self.design(contest);
        self.newton(&design, &DMatrix::identity(design.ncols(), design.ncols()), &self.precisions(tau, contest))
    }

    pub fn newton(&self, design: &DMatrix<f64>, projector: &DMatrix<f64>, precisions: &DVector<f64>) -> Solution {
        let y = DVector::from_iterator(self.games.len(), self.games.iter().map(|game| game.y));
        let scaled = |by: DVector<f64>| {
            DMatrix::from_fn(design.nrows(), design.ncols(), |row, column| design[(row, column)] * by[row])
        };
        let mut values = DVector::zeros(design.ncols());
        for _ in 0..100 {
            let p = (design * &values).map(logistic);
            let hessian = design.tr_mul(&scaled(p.map(|p| p * (1.0 - p)))) + DMatrix::from_diagonal(precisions);
            let covariance = (projector * hessian * projector).pseudo_inverse(1e-9).unwrap();
            let step = &covariance * (design.tr_mul(&(&y - &p)) - precisions.component_mul(&values));
            if step.amax() < 1e-11 {
                let log_likelihood = y.zip_map(&p, |y, p| y * p.ln() + (1.0 - y) * (1.0 - p).ln()).sum();
                return Solution { values, covariance, log_likelihood, gradients: scaled(&y - p) };
            }
            values += step;
        }
        panic!("the literal fit did not converge");
    }

    /// Σ g·gᵀ over comparisons, or over voters times G/(G − 1).
    pub fn meat(&self, solution: &Solution, by_voter: bool) -> DMatrix<f64> {
        let sums = DMatrix::from_fn(40, self.games.len(), |voter, game| f64::from(self.games[game].voter == voter))
            * &solution.gradients;
        if by_voter { sums.tr_mul(&sums) * 40.0 / 39.0 } else { solution.gradients.tr_mul(&solution.gradients) }
    }

    /// Holds every score, intrinsic score and coefficient of a fit, with its error, to a solution.
    #[track_caller]
    pub fn check(&self, fit: &carerank::Fit, values: &DVector<f64>, covariance: &DMatrix<f64>) {
        use crate::support::{close, level};
        let check = |found: carerank::Estimate, weights: DVector<f64>| {
            close(found.value, weights.dot(values), 1e-7);
            close(found.se, (covariance * &weights).dot(&weights).sqrt(), 1e-7);
        };
        let (n, scores) = (self.items(), self.to_scores(values.len()));
        for index in 0..n {
            let (item, whole) = (fit.item(&format!("i{index}"), level()).unwrap(), scores.row(index).transpose());
            let intrinsic = whole.map_with_location(|row, _, weight| if row < n { weight } else { 0.0 });
            check(item.explained.unwrap(), &whole - &intrinsic);
            check(item.intrinsic.unwrap(), intrinsic);
            check(item.score.unwrap(), whole);
        }
        let coefficients = fit.coefficients(level());
        assert_eq!(coefficients.len(), values.len() - n);
        for (row, index) in coefficients.iter().zip(n..) {
            check(row.estimate, DVector::from_fn(values.len(), |row, _| f64::from(row == index)));
        }
    }
}
