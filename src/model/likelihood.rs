//! The Bradley-Terry log-likelihood and its derivatives.

use super::algebra::{part_length, sum_of_parts};
use crate::input::{Games, Record};
use rayon::prelude::*;

/// P(win) and P(loss) at these log-odds, each accurate when tiny.
#[inline]
pub fn chances(log_odds: f64) -> (f64, f64) {
    let odds = (-log_odds.abs()).exp();
    let (larger, smaller) = (1.0 / (1.0 + odds), odds / (1.0 + odds));
    if log_odds >= 0.0 { (larger, smaller) } else { (smaller, larger) }
}

/// −ln P(win).
pub fn log_loss(log_odds: f64) -> f64 {
    (-log_odds.abs()).exp().ln_1p() + (-log_odds).max(0.0)
}

/// Points won less points expected, without the cancellation of that difference.
#[inline]
pub fn residual(record: &Record, (win, loss): (f64, f64)) -> f64 {
    record.points() * loss - record.reversed().points() * win
}

/// θ_a − θ_b + wᵀγ. The parameters are the scores, then the contest coefficients.
#[inline]
pub fn log_odds(games: &Games, cell: usize, parameters: &[f64]) -> f64 {
    let [a, b] = games.pairs[cell];
    let coefficients = &parameters[parameters.len() - games.contest.len()..];
    games
        .contest
        .iter()
        .zip(coefficients)
        .fold(parameters[a as usize] - parameters[b as usize], |sum, (values, gamma)| sum + values[cell] * gamma)
}

pub fn log_likelihood(games: &Games, parameters: &[f64]) -> f64 {
    let length = part_length(games.len());
    let part = |(part, records): (usize, &[Record])| -> f64 {
        let term = |(cell, record): (usize, &Record)| {
            let log_odds = log_odds(games, cell, parameters);
            let upsets = if log_odds >= 0.0 { record.reversed().points() } else { record.points() };
            -record.games() * log_loss(log_odds.abs()) - upsets * log_odds.abs()
        };
        (part * length..).zip(records).map(term).sum()
    };
    games.records.par_chunks(length).enumerate().map(part).collect::<Vec<_>>().iter().sum()
}

/// The gradient, and each cell's weight n·p(1−p) in the information. The weights overwrite
/// `spare` if it has their length, since fresh memory costs as much as they do.
pub fn derivatives(games: &Games, parameters: &[f64], spare: Vec<f64>) -> (Vec<f64>, Vec<f64>) {
    let (length, items) = (part_length(games.len()), parameters.len() - games.contest.len());
    // With no contest terms P = e^a/(e^a + e^b), which takes an exponential an item and none a cell.
    let is_plain = games.contest.is_empty() && parameters.iter().all(|score| score.abs() < 300.0);
    let strengths: Vec<f64> = parameters.iter().filter(|_| is_plain).map(|score| score.exp()).collect();
    let mut weights = if spare.len() == games.len() { spare } else { vec![0.0; games.len()] };
    let part = |(part, weights): (usize, &mut [f64])| {
        let mut gradient = vec![0.0; parameters.len()];
        let cells = games.pairs[part * length..].iter().zip(&games.records[part * length..]);
        for ((cell, weight), (pair, record)) in (part * length..).zip(weights).zip(cells) {
            let (a, b) = (pair[0] as usize, pair[1] as usize);
            let chances = if is_plain {
                let share = 1.0 / (strengths[a] + strengths[b]);
                (strengths[a] * share, strengths[b] * share)
            } else {
                chances(log_odds(games, cell, parameters))
            };
            let residual = residual(record, chances);
            *weight = record.games() * chances.0 * chances.1;
            gradient[a] += residual;
            gradient[b] -= residual;
            for (term, values) in games.contest.iter().enumerate() {
                gradient[items + term] += residual * values[cell];
            }
        }
        gradient
    };
    (sum_of_parts(weights.par_chunks_mut(length).enumerate().map(part).collect(), parameters.len()), weights)
}
