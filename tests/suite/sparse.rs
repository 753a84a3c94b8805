//! The path without an n×n matrix, held to the dense one.

use crate::literal::{World, logistic};
use crate::support::*;
use carerank::{Bootstrap, Fit, Input, Model, Spec, StandardErrors};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

fn both(input: Input, spec: Spec) -> (Fit, Fit) {
    (fit(input.clone(), spec.clone().dense_limit(0)), fit(input, spec))
}

/// The relative error of each item's standard error.
fn errors(sparse: &Fit, dense: &Fit) -> Vec<f64> {
    let by_id = |fit: &Fit| {
        ranking(fit)
            .into_iter()
            .filter_map(|item| Some((item.id, item.score?.se)))
            .collect::<std::collections::BTreeMap<_, _>>()
    };
    by_id(sparse).values().zip(by_id(dense).values()).map(|(sparse, dense)| (sparse / dense - 1.0).abs()).collect()
}

#[test]
fn estimates_agree_coefficients_are_exact_and_items_errors_are_within_two_percent() {
    let input = World::new(200, 20_000).input().advantage(None).contest("lead");
    for model in [Model::Care, Model::Shrunk] {
        for kind in [StandardErrors::Model, StandardErrors::Sandwich, StandardErrors::Robust] {
            let (sparse, dense) = both(input.clone(), with(&["x0", "x1"]).model(model).standard_errors(kind));
            // In shrunk τ rests on an estimated determinant, and everything else on τ.
            let tolerance = if model == Model::Care { 1e-7 } else { 2e-3 };
            warns(&sparse, &["standard errors are estimates"]);
            close(sparse.tau().unwrap_or(0.0), dense.tau().unwrap_or(0.0), tolerance);
            let exact = |fit: &Fit| {
                fit.coefficients(level())
                    .into_iter()
                    .map(|row| row.estimate)
                    .chain([fit.compare("i1", "i2", level()).unwrap().difference])
            };
            for (sparse, dense) in exact(&sparse).zip(exact(&dense)) {
                close(sparse.value, dense.value, tolerance);
                // What the fit absorbed, here 1% of the variance, comes from 32 draws.
                close(sparse.se / dense.se, 1.0, if kind == StandardErrors::Robust { 2e-3 } else { tolerance });
            }
            assert!(errors(&sparse, &dense).iter().all(|error| *error < 0.02), "{model:?} {kind:?}");
        }
    }
}

#[test]
fn the_top_k_test_agrees_for_chosen_items() {
    let world = World::new(60, 6000);
    for (input, model) in [
        (world.input(), Model::Care),
        (world.input().cluster("voter"), Model::Care),
        (world.input().advantage(None), Model::Shrunk),
    ] {
        let (sparse, dense) = both(input, with(&["x0"]).model(model));
        let test = |fit: &Fit| {
            fit.rank_tests(&Bootstrap::default().item("i3").draws(8000))
                .unwrap()
                .standing("i3")
                .unwrap()
                .unwrap()
                .critical
        };
        // A 95% quantile of 8,000 draws has a standard error of about 0.02.
        assert!((test(&sparse) - test(&dense)).abs() < 0.1, "{model:?}: {} against {}", test(&sparse), test(&dense));
    }
}

#[test]
#[ignore = "a long simulation"]
fn a_ladder_converges_and_its_estimated_errors_say_how_good_they_are() {
    let (desk, mut rng) = (Desk::new(), ChaCha8Rng::seed_from_u64(1));
    let mut text = "a,b,wins_a,wins_b\n".to_owned();
    for (a, step) in (0..1500).flat_map(|a| (1..=3).map(move |step| (a, step))).filter(|(a, step)| a + step < 1500) {
        let wins = (0..20).filter(|_| rng.random_bool(logistic(0.01 * f64::from(step)))).count();
        text += &format!("p{a},p{},{wins},{}\n", a + step, 20 - wins);
    }
    let (sparse, dense) = both(Input::file(desk.file("ladder.csv", text)), Spec::default());
    // At the optimum each player's points equal those expected, whatever solved for it.
    let scores: std::collections::HashMap<String, f64> =
        ranking(&sparse).into_iter().map(|item| (item.id, item.score.unwrap().value)).collect();
    let expected: f64 = [697, 698, 699, 701, 702, 703]
        .iter()
        .map(|other| 20.0 * logistic(scores["p700"] - scores[&format!("p{other}")]))
        .sum();
    close(sparse.item("p700", level()).unwrap().record.wins, expected, 1e-9);
    let report = desk.json("fit ladder.csv --dense-limit 0");
    let stated = report["fit"]["se_accuracy"]["worst"].as_f64().unwrap();
    assert!(stated > 0.02 && errors(&sparse, &dense).iter().all(|error| *error < 4.0 * stated), "{stated}");
    assert_eq!(report["items"][0]["se_estimated"], true);
    for format in ["table", "markdown", "svg"] {
        mentions(&desk.out(&format!("fit ladder.csv --dense-limit 0 --top 3 --format {format}")), &["estimate"]);
    }
}
