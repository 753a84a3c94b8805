//! Every kind of contest as a list of choices, fitted densely and as written, to hold the fast paths to.

use crate::support::*;
use carerank::{Fit, Input, Model, Spec, StandardErrors};
use nalgebra::{DMatrix, DVector};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

const ITEMS: usize = 8;

/// Each alternative's utility, as weights on the parameters and a constant; and the chosen one's weights.
struct Choice {
    alternatives: Vec<(DVector<f64>, f64)>,
    chosen: DVector<f64>,
}

fn weights(size: usize, entries: impl IntoIterator<Item = (usize, f64)>) -> DVector<f64> {
    let mut weights = DVector::<f64>::zeros(size);
    for (index, value) in entries {
        weights[index] += value;
    }
    // Scores have mean zero.
    let mean = weights.rows(0, ITEMS).mean();
    weights.rows_mut(0, ITEMS).add_scalar_mut(-mean);
    weights
}

/// A contest's log-likelihood, gradient and information.
fn derivatives(contest: &[Choice], values: &DVector<f64>) -> (f64, DVector<f64>, DMatrix<f64>) {
    let mut sums = (0.0, values * 0.0, DMatrix::zeros(values.len(), values.len()));
    for Choice { alternatives, chosen } in contest {
        let odds = |(row, constant): &(DVector<f64>, f64)| (row.dot(values) + constant).exp();
        let total: f64 = alternatives.iter().map(odds).sum();
        let mean: DVector<f64> = alternatives.iter().map(|own| &own.0 * (odds(own) / total)).sum();
        sums.0 += chosen.dot(values) - total.ln();
        sums.1 += chosen - &mean;
        sums.2 += alternatives
            .iter()
            .map(|own| (&own.0 - &mean) * (&own.0 - &mean).transpose() * (odds(own) / total))
            .sum::<DMatrix<f64>>();
    }
    sums
}

/// Contest number c is in cluster c mod 25.
#[track_caller]
fn holds(input: Input, contests: &[Vec<Choice>], names: &[&str]) {
    let mut values = DVector::zeros(ITEMS + names.len());
    let at = |values: &DVector<f64>| Vec::from_iter(contests.iter().map(|contest| derivatives(contest, values)));
    // The information is singular along a shift of all scores, and this projects onto it.
    let shift = DMatrix::from_fn(values.len(), values.len(), |x, y| f64::from(x.max(y) < ITEMS) / ITEMS as f64);
    let inverse = |values: &DVector<f64>| {
        (at(values).into_iter().map(|own| own.2).sum::<DMatrix<f64>>() + &shift).try_inverse().unwrap() - &shift
    };
    for _ in 0..12 {
        values += inverse(&values) * at(&values).into_iter().map(|own| own.1).sum::<DVector<f64>>();
    }
    let (model, parts) = (inverse(&values), at(&values));
    let corrected = |groups: usize| {
        let of_group = |group: usize| {
            let own = parts.iter().skip(group).step_by(groups);
            let (u, h): (DVector<f64>, DMatrix<f64>) =
                (own.clone().map(|own| &own.1).sum(), own.map(|own| &own.2).sum());
            &u * u.transpose() + &h * &model * &h
        };
        &model * (0..groups).map(of_group).sum::<DMatrix<f64>>() * &model
    };
    let care = Spec::default().model(Model::Care);
    for (input, spec, covariance) in [
        (input.clone(), care.clone(), model.clone()),
        (input.clone(), care.clone().standard_errors(StandardErrors::Robust), corrected(parts.len())),
        (input.cluster("judge"), care, corrected(25)),
    ] {
        // On the sparse path items' errors are estimates, and so is what the fit absorbed.
        for (limit, tolerance) in [(6000, 1e-7), (0, 0.1)] {
            let fit: Fit = fit(input.clone(), spec.clone().dense_limit(limit));
            close(fit.log_likelihood(), parts.iter().map(|own| own.0).sum(), 1e-9);
            let coefficients = fit.coefficients(level());
            assert_eq!(coefficients.iter().map(|row| &row.name).collect::<Vec<_>>(), names);
            let scores = (0..ITEMS).map(|item| score(&fit, &format!("i{item}")));
            for (index, found) in scores.chain(coefficients.iter().map(|row| row.estimate)).enumerate() {
                close(found.value, values[index], 1e-7);
                close(found.se / covariance[(index, index)].sqrt(), 1.0, tolerance);
            }
        }
    }
}

fn field(size: usize, random: &mut ChaCha8Rng) -> Vec<usize> {
    rand::seq::index::sample(random, ITEMS, size).into_vec()
}

#[test]
fn margins_between_teams_of_any_size() {
    for (most, names) in [
        (1, &["advantage", "tie", "margin>=2", "margin>=3"][..]),
        (3, &["advantage", "extra member", "tie", "margin>=2", "margin>=3"]),
    ] {
        let (mut random, mut text, mut contests) =
            (ChaCha8Rng::seed_from_u64(1), "home,away,margin,judge\n".to_owned(), Vec::new());
        for contest in 0..400 {
            let [size, others] = [(); 2].map(|()| random.random_range(1..=most));
            let field = field(size + others, &mut random);
            let (a, b) = field.split_at(size);
            let margin: i32 = random.random_range(-3..=4) - i32::from(a[0] > b[0]);
            let [home, away] =
                [a, b].map(|side| side.iter().map(|item| format!("i{item}")).collect::<Vec<_>>().join("/"));
            text += &format!("{home},{away},{margin},j{}\n", contest % 25);
            let utility = |grade: i32| {
                let (half, first) = (f64::from(grade) / 2.0, ITEMS + names.len() - 3);
                let members = a.iter().map(|item| (*item, half)).chain(b.iter().map(|item| (*item, -half)));
                let terms = [(ITEMS, half), (ITEMS + 1, half * (size as f64 - others as f64))];
                let own = [Some(first), None, Some(first + 1), Some(first + 2)][grade.unsigned_abs() as usize];
                weights(ITEMS + names.len(), members.chain(terms).chain(own.map(|index| (index, 1.0))))
            };
            contests.push(vec![Choice {
                alternatives: (-3..=3).map(|grade| (utility(grade), 0.0)).collect(),
                chosen: utility(margin.clamp(-3, 3)),
            }]);
        }
        holds(games(text).advantage(None).margins(&[2.0, 3.0]), &contests, names);
    }
}

#[test]
fn orders_with_a_grid_and_the_unplaced() {
    let (mut random, mut text, mut contests) =
        (ChaCha8Rng::seed_from_u64(1), "race,driver,place,grid,judge\n".to_owned(), Vec::new());
    for race in 0..150 {
        let mut place = 0;
        let mut entrants = Vec::new();
        for (index, item) in field(random.random_range(2..=ITEMS), &mut random).into_iter().enumerate() {
            place += 1;
            let grid = random.random_range(0..6) + index / 2;
            text += &format!(
                "{race},i{item},{},{grid},j{}\n",
                if place > 3 { "DNF".to_owned() } else { place.to_string() },
                race % 25
            );
            entrants.push((weights(ITEMS + 1, [(item, 1.0), (ITEMS, grid as f64)]), place.min(4)));
        }
        let mut choices = Vec::new();
        for (chosen, own) in entrants.iter().filter(|(_, own)| *own < place.min(4)) {
            let left = entrants.iter().filter(|(_, other)| other >= own);
            let alternatives = left.map(|(row, _)| (row.clone(), 0.0)).collect();
            choices.push(Choice { alternatives, chosen: chosen.clone() });
        }
        contests.push(choices);
    }
    holds(games(text).contest("grid"), &contests, &["grid"]);
}
