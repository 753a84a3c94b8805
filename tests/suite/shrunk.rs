//! The model `shrunk`.

use crate::literal::World;
use crate::support::*;
use carerank::{Bootstrap, Model, Spec, StandardErrors, Status};
use nalgebra::DMatrix;

fn spec() -> Spec {
    with(&["x0", "x1"]).model(Model::Shrunk)
}

#[test]
fn estimates_are_the_posterior_mode_with_the_inverse_penalised_hessian() {
    let world = World::new(12, 300);
    let fit = fit(world.input(), spec());
    let literal = world.shrunk(fit.tau().unwrap(), false);
    world.check(&fit, &literal.values, &literal.covariance);
    let row = &fit.coefficients(level())[0];
    assert_eq!(row.new_items, Some(row.estimate));
}

#[test]
fn tau_maximises_the_laplace_approximation_times_its_prior() {
    let world = World::new(12, 300);
    let merit = |tau: f64| {
        let literal = world.shrunk(tau, false);
        let penalty = world.precisions(tau, false).dot(&literal.values.component_mul(&literal.values)) / 2.0;
        literal.log_likelihood - penalty - 12.0 * tau.ln() + literal.covariance.determinant().ln() / 2.0 + tau.ln()
            - tau
    };
    let tau = fit(world.input(), spec()).tau().unwrap();
    assert!(merit(tau) > merit(tau * 1.001) && merit(tau) > merit(tau / 1.001));
}

#[test]
fn contest_terms_give_the_prior_each_items_usual_value_of_them() {
    let world = World::new(12, 300);
    let plain = world.design(true);
    let (sides, mut terms) = (plain.columns(0, 12).into_owned(), plain.columns(14, 2).into_owned());
    for mut term in terms.column_iter_mut() {
        term *= 300_f64.sqrt() / term.norm();
    }
    // The part of each term that is a difference of item values, by least squares with a faint ridge.
    let gram = sides.tr_mul(&sides) + DMatrix::identity(12, 12) * 0.04;
    let mut design = plain.resize_horizontally(18, 0.0);
    design.columns_mut(16, 2).copy_from(&(&sides * gram.try_inverse().unwrap() * sides.tr_mul(&terms)));
    let at = |tau: f64| {
        let precisions = world.precisions(tau, true).resize_vertically(18, 1.0 / 9.0);
        let literal = world.newton(&design, &DMatrix::identity(18, 18), &precisions);
        let penalty = precisions.dot(&literal.values.component_mul(&literal.values)) / 2.0;
        (
            literal.log_likelihood - penalty - 11.0 * tau.ln() + literal.covariance.determinant().ln() / 2.0 - tau,
            literal,
        )
    };
    let (_, best) = (10..100).map(|step| at(f64::from(step) / 100.0)).max_by(|x, y| x.0.total_cmp(&y.0)).unwrap();
    let found = fit(world.input().advantage(None).contest("lead"), spec()).coefficients(level());
    for (row, index) in found[2..].iter().zip(14..) {
        close(row.estimate.value, best.values[index], 5e-4);
        close(row.estimate.se, best.covariance[(index, index)].sqrt(), 1e-4);
    }
}

#[test]
fn robust_errors_keep_the_priors_share() {
    let world = World::new(12, 300);
    for by_voter in [false, true] {
        let input = if by_voter { world.input().cluster("voter") } else { world.input() };
        let fit = fit(input, spec().standard_errors(StandardErrors::Sandwich));
        let (tau, literal) = (fit.tau().unwrap(), world.shrunk(fit.tau().unwrap(), false));
        let meat = world.meat(&literal, by_voter) + DMatrix::from_diagonal(&world.precisions(tau, false));
        world.check(&fit, &literal.values, &(&literal.covariance * meat * &literal.covariance));
    }
}

#[test]
fn a_knockout_gets_an_order_and_no_false_certainty() {
    let fit = plain(games(results("A>B C>D E>F G>H A>C E>G A>E")));
    assert_eq!(fit.model(), Model::Shrunk);
    assert_eq!(ranking(&fit).iter().take(2).map(|item| item.id.as_str()).collect::<Vec<_>>(), ["A", "E"]);
    assert!(score(&fit, "A").lower < 0.0);
    let champion = fit.rank_tests(&Bootstrap::default()).unwrap().standing("A").unwrap().unwrap();
    assert_eq!((champion.rank_lower, champion.rank_upper), (1, 8));
}

#[test]
fn an_unbeaten_champion_is_above_in_care_and_first_in_shrunk() {
    let input = games(results("X>A X>B X>C X>A A>B B>C C>A A>B"));
    let care = plain(input.clone());
    assert_eq!((ranking(&care)[0].status, ranking(&care)[0].score), (Status::Above, None));
    warns(&care, &["1 item cannot be scored", "unbeaten X"]);
    let first = ranking(&fit(input, Spec::default().model(Model::Shrunk))).remove(0);
    assert_eq!((first.id.as_str(), first.rank), ("X", Some(1)));
    assert!(first.score.unwrap().se > 0.4);
}

#[test]
fn an_unseen_item_is_predicted_and_not_ranked() {
    let world = World::new(12, 300);
    let fit = fit(games(world.games_file()).items_bytes("items", world.items_file() + "new,3,1\n"), spec());
    let (item, tau) = (fit.item("new", level()).unwrap(), fit.tau().unwrap());
    assert_eq!((item.status, item.rank), (Status::Unseen, None));
    // Its score less the fitted items' mean: (x − x̄)ᵀβ − ᾱ, plus its own α.
    let literal = world.shrunk(tau, false);
    let weights = nalgebra::DVector::from_fn(14, |index, _| {
        if index < 12 { -1.0 / 12.0 } else { [3.0, 1.0][index - 12] - world.x.column(index - 12).mean() }
    });
    close(item.score.unwrap().value, weights.dot(&literal.values), 1e-7);
    close(item.score.unwrap().se, ((&literal.covariance * &weights).dot(&weights) + tau * tau).sqrt(), 1e-7);
}

#[test]
fn a_missing_value_is_the_columns_mean() {
    let fitted = |value: &str| {
        fit(
            games(World::new(5, 100).games_file())
                .items_bytes("items", format!("id,x\ni0,1\ni1,2\ni2,{value}\ni3,4\ni4,9")),
            with(&["x"]).model(Model::Shrunk),
        )
    };
    same(&fitted("NA"), &fitted("4"));
    warns(&fitted("NA"), &["1 fitted item", "mean"]);
}
