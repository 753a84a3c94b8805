//! One replicate of each of the paper's simulations (section 5).

use super::measure::logistic;
use carerank::internal::{Paper, play_pairs};
use carerank::{Contrast, Fit, Input, Level, RankBy, Result, Spec};
use nalgebra::{DMatrix, DVector};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

pub const ITEMS: usize = 200;
pub const COVARIATES: usize = 5;
/// The paper's (p, L), with its prediction error with covariates.
pub const DESIGNS: [(f64, u64, f64); 6] =
    [(1.0, 50, 0.970), (0.5, 25, 3.909), (0.222, 25, 8.975), (0.625, 5, 15.537), (0.4, 5, 24.874), (0.278, 5, 36.487)];

/// How the pairs meet, and the seed of their games.
#[derive(Clone, Copy)]
pub struct Schedule {
    pub density: f64,
    pub games: u64,
    pub seed: u64,
}

fn fit(paper: &Paper, games: u64, meetings: impl Iterator<Item = (usize, usize, f64)>) -> Result<Fit> {
    let rows: String = meetings.map(|(a, b, wins)| format!("{a},{b},{wins},{}\n", games as f64 - wins)).collect();
    let item =
        |item: usize| paper.covariates.row(item).iter().fold(item.to_string(), |row, x| format!("{row},{x}")) + "\n";
    let input = Input::bytes("games", format!("a,b,wins_a,wins_b\n{rows}"))
        .items_bytes("items", "id,x1,x2,x3,x4,x5\n".to_owned() + &(0..ITEMS).map(item).collect::<String>());
    Fit::new(&input.id("id").load()?, &Spec::default().covariates(["x1", "x2", "x3", "x4", "x5"]))
}

fn play(paper: &Paper, scores: &DVector<f64>, Schedule { density, games, seed }: Schedule) -> Result<Fit> {
    fit(paper, games, play_pairs(scores.as_slice(), density, games, seed).map(|(a, b, wins)| (a, b, wins as f64)))
}

pub struct Errors {
    /// ‖α̂ − α‖∞.
    pub intrinsic: f64,
    /// ‖β̂ − β‖/‖β‖.
    pub coefficients: f64,
    pub explained_share: f64,
    /// Σ (p̂ − p)² over all pairs under new covariates, with the covariates and without.
    pub prediction: [f64; 2],
}

/// `bend` is the paper's c, the weight of a term that is not linear in the covariates.
pub fn errors(paper: &Paper, schedule: Schedule, bend: f64) -> Result<Errors> {
    let truth = |x: &DMatrix<f64>| {
        let bent = DVector::from_fn(ITEMS, |item, _| {
            bend * (0.1 * x[(item, 0)] * x[(item, 1)]
                + 0.2 * x[(item, 1)] * x[(item, 2)]
                + 0.3 * x[(item, 3)] * x[(item, 4)])
        });
        &paper.intrinsic + x * &paper.coefficients + bent
    };
    let fit = play(paper, &truth(&paper.covariates), schedule)?;
    let mut intrinsic = DVector::from_element(ITEMS, f64::NAN);
    for item in fit.ranking(RankBy::Score, Level::default()) {
        intrinsic[item.id.parse::<usize>().unwrap_or(0)] = item.intrinsic.map_or(f64::NAN, |estimate| estimate.value);
    }
    let coefficients =
        DVector::from_iterator(COVARIATES, fit.coefficients(Level::default()).iter().map(|row| row.estimate.value));
    // New covariates in the same column space: a uniformly random rotation of X's columns.
    let mut rng = ChaCha8Rng::seed_from_u64(schedule.seed);
    let (q, r) = DMatrix::from_fn(COVARIATES, COVARIATES, |_, _| rng.sample::<f64, _>(StandardNormal)).qr().unpack();
    let signs = DMatrix::from_diagonal(&DVector::from_fn(COVARIATES, |index, _| {
        r[(index, index)].signum() * if rng.random() { 1.0 } else { -1.0 }
    }));
    let new = &paper.covariates * q * signs;
    let target = truth(&new);
    let squared_error = |x: &DMatrix<f64>| {
        let scores = &intrinsic + x * &coefficients;
        (0..ITEMS)
            .flat_map(|a| (0..a).map(move |b| (a, b)))
            .map(|(a, b)| (logistic(scores[a] - scores[b]) - logistic(target[a] - target[b])).powi(2))
            .sum()
    };
    Ok(Errors {
        intrinsic: (&intrinsic - &paper.intrinsic).amax(),
        coefficients: (&coefficients - &paper.coefficients).norm() / paper.coefficients.norm(),
        explained_share: fit.explained_share().unwrap_or(f64::NAN),
        prediction: [squared_error(&new), squared_error(&paper.covariates)],
    })
}

/// α̂₁ − α₁, then α̂₁ + β̂₁ standardised by its true error (the paper's A) and by its estimated one (B).
pub fn standardised(paper: &Paper, schedule: Schedule) -> Result<[f64; 3]> {
    let (scores, level) = (paper.scores(), Level::default());
    let observed = play(paper, &scores, schedule)?;
    // Fitted to the expected wins, the estimate is the truth, and so is the information.
    let meetings = play_pairs(scores.as_slice(), schedule.density, schedule.games, schedule.seed);
    let ideal = fit(
        paper,
        schedule.games,
        meetings.map(|(a, b, _)| (a, b, schedule.games as f64 * logistic(scores[a] - scores[b]))),
    )?;
    let first = Contrast::default().intrinsic("0", 1.0);
    let sum = first.clone().coefficient("x1", 1.0);
    let estimate = observed.contrast(&sum, level)?;
    let error = estimate.value - paper.intrinsic[0] - paper.coefficients[0];
    Ok([
        observed.contrast(&first, level)?.value - paper.intrinsic[0],
        error / ideal.contrast(&sum, level)?.se,
        error / estimate.se,
    ])
}
