//! The covariance of every item's last node, given the coefficients: a Kalman filter over the periods.

use super::system::{Spreads, System};
use crate::feedback::{Control, Result};
use crate::model::algebra::dense::{Lower, Symmetric, add_inner, inner};
use nalgebra::DMatrix;

fn inverse(matrix: Lower, control: &Control) -> Result<DMatrix<f64>> {
    Ok(Symmetric::gram(&matrix.factor(control)?.inverse(control)?, control)?.to_matrix())
}

pub fn last_nodes(system: &System, spreads: Spreads, control: &Control) -> Result<DMatrix<f64>> {
    let nodes = &system.walks.nodes;
    // Items take their rows as they enter, so that early periods work on a small corner.
    let mut entering: Vec<usize> = (0..nodes.items()).collect();
    entering.sort_by_key(|item| nodes.period(nodes.chain(*item).start));
    let (mut active, mut seats, mut rows) =
        (vec![Vec::new(); nodes.times.len()], vec![0; nodes.len()], entering.clone());
    for (row, item) in entering.into_iter().enumerate() {
        rows[item] = row;
        for node in nodes.chain(item) {
            let is_first = node == nodes.chain(item).start;
            let gained =
                if is_first { spreads.tau.powi(2) } else { spreads.rate * (nodes.time(node) - nodes.time(node - 1)) };
            seats[node] = active[nodes.period(node)].len();
            active[nodes.period(node)].push((row, gained));
        }
    }
    let mut told = vec![Vec::new(); active.len()];
    system.curvature.entries(&mut |one, other, value| {
        if one.max(other) < nodes.len() && nodes.period(one) == nodes.period(other) {
            told[nodes.period(one)].push((seats[one] as u32, seats[other] as u32, spreads.softening * value));
        }
    });
    let (mut covariance, mut live) = (DMatrix::zeros(nodes.items(), nodes.items()), 0);
    let entry = |matrix: &DMatrix<f64>, one: usize, other: usize| matrix[(one.max(other), one.min(other))];
    for (period, (active, told)) in active.iter().zip(told).enumerate() {
        control.advance(period, nodes.times.len())?;
        for (row, gained) in active {
            covariance[(*row, *row)] += gained;
            live = live.max(row + 1);
        }
        let with_all = DMatrix::from_fn(active.len(), live, |seat, row| entry(&covariance, active[seat].0, row));
        let before = DMatrix::from_fn(active.len(), active.len(), |seat, other| with_all[(seat, active[other].0)]);
        let precision = inverse(Lower::of(&before), control)?;
        let mut after = Lower::of(&precision);
        for (one, other, value) in told {
            after.add(one as usize, other as usize, value);
        }
        let change = inverse(after, control)? - before;
        // Every other item changes by its regression on the active ones.
        let weights = inner(&precision, &inner(&change, &precision));
        add_inner(&mut covariance, &with_all, &inner(&weights, &with_all));
    }
    Ok(DMatrix::from_fn(rows.len(), rows.len(), |one, other| entry(&covariance, rows[one], rows[other])))
}
