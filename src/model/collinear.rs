//! Finds the columns that earlier ones already span.

use nalgebra::{DMatrix, DVector};

/// For each column of a Gram matrix: None if it adds something, or else the earlier kept columns
/// that make it up. It adds nothing if what they leave of its square is under its `floor`.
pub fn dependencies(gram: &DMatrix<f64>, floor: impl Fn(usize) -> f64) -> Vec<Option<Vec<usize>>> {
    let mut kept: Vec<usize> = Vec::new();
    let mut factor = DMatrix::zeros(gram.nrows(), gram.ncols());
    let examine = |column: usize| {
        let size = kept.len();
        let lower = factor.view((0, 0), (size, size));
        let mut row = DVector::from_iterator(size, kept.iter().map(|earlier| gram[(*earlier, column)]));
        lower.solve_lower_triangular_mut(&mut row);
        let left = gram[(column, column)] - row.norm_squared();
        if left > floor(column) {
            factor.view_mut((size, 0), (1, size)).tr_copy_from(&row);
            factor[(size, size)] = left.sqrt();
            kept.push(column);
            return None;
        }
        lower.tr_solve_lower_triangular_mut(&mut row);
        let matters =
            |(earlier, weight): &(&usize, &f64)| weight.powi(2) * gram[(**earlier, **earlier)] > floor(column);
        Some(kept.iter().zip(&row).filter(matters).map(|(earlier, _)| *earlier).collect())
    };
    (0..gram.ncols()).map(examine).collect()
}
