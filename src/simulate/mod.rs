//! Data drawn from the model, with the truth beside it.

mod cards;
pub mod demo;
mod kinds;
mod league;
mod paper;
mod seasons;

pub use kinds::Contested;
pub use league::league;
pub use paper::{Paper, play_pairs};
pub use seasons::Seasons;

use crate::base::text::grouped;
use crate::feedback::{Error, Result};

/// The most rows that one simulation writes.
const MOST_ROWS: usize = 5_000_000;

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Text(String),
    Number(f64),
    Flag(bool),
}

/// Rows under a header, as a file would hold them.
#[derive(Clone, Debug, Default)]
pub struct Rows {
    pub header: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

impl Rows {
    fn new(header: &[&str], rows: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        Self { header: header.iter().map(|name| (*name).to_owned()).collect(), rows: rows.into_iter().collect() }
    }
}

#[derive(Clone, Debug)]
pub struct Simulation {
    pub comparisons: Rows,
    pub items: Rows,
    /// Each item's true score, with mean zero, and its true intrinsic score.
    pub truth: Rows,
    pub coefficients: Rows,
}

fn truth(names: &[String], scores: &[f64], intrinsic: &[f64]) -> Rows {
    let row =
        |item: usize| vec![Cell::Text(names[item].clone()), Cell::Number(scores[item]), Cell::Number(intrinsic[item])];
    Rows::new(&["id", "score", "intrinsic"], (0..names.len()).map(row))
}

fn coefficients<S: Into<String>>(terms: impl IntoIterator<Item = (S, f64)>) -> Rows {
    Rows::new(
        &["name", "value"],
        terms.into_iter().map(|(name, value)| vec![Cell::Text(name.into()), Cell::Number(value)]),
    )
}

fn check_rows(rows: f64) -> Result<()> {
    if rows > MOST_ROWS as f64 {
        return Err(Error::usage(format!(
            "that would be about {} rows, and the limit is {}",
            grouped(rows.round()),
            grouped(MOST_ROWS as f64)
        )));
    }
    Ok(())
}

/// What least squares on a constant and `columns` leaves of `values`: the constraint X̄ᵀα = 0.
fn orthogonal_part(values: Vec<f64>, columns: &nalgebra::DMatrix<f64>) -> Vec<f64> {
    let basis = columns.clone().insert_column(0, 1.0).qr().q();
    let values = nalgebra::DVector::from_vec(values);
    (&values - &basis * basis.tr_mul(&values)).as_slice().to_vec()
}
