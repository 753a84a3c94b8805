//! The shorter ways that many items take, each held to a longer one.

use crate::literal::logistic;
use crate::support::*;
use carerank::{Bootstrap, Fit, Model, Spec, StandardErrors};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

/// Random opponents within each league, and between neighbouring leagues two wins each way.
fn leagues(count: usize, items: usize, games_each: usize) -> String {
    let (mut rng, mut text) = (ChaCha8Rng::seed_from_u64(1), "a,b,result,row,lead,vast\n".to_owned());
    let score = |item: usize| (item % 7) as f64 / 6.0;
    for row in 0..count * games_each {
        let (first, a) = (row % count * items, rng.random_range(0..items));
        let [a, b] = [first + a, first + (a + rng.random_range(1..items)) % items];
        let lead = f64::from(rng.random_range(-1..=1));
        let result = u8::from(rng.random_bool(logistic(score(a) - score(b) + 0.3 * lead)));
        text += &format!("p{a},p{b},{result},r{row},{lead},{}\n", 1e13 * lead);
    }
    for (first, game) in (0..count - 1).flat_map(|league| (0..4).map(move |game| (league * items, game))) {
        text += &format!("p{},p{},{},link,0,0\n", first + game, first + items + game, game % 2);
    }
    text
}

fn critical(fit: &Fit, options: &Bootstrap, item: &str) -> f64 {
    fit.rank_tests(options).unwrap().standing(item).unwrap().unwrap().critical
}

#[test]
fn a_few_games_between_two_leagues_leave_every_score_unsure_on_the_sparse_path_too() {
    let input = games(leagues(2, 600, 60_000));
    let (sparse, dense) = (fit(input.clone(), Spec::default().dense_limit(0)), plain(input));
    // Four even games give the gap a variance of 1, and a score has half of the gap.
    assert!(score(&dense, "p9").se > 0.5);
    close(score(&sparse, "p9").se / score(&dense, "p9").se, 1.0, 0.1);
    let width = |fit: &Fit| {
        let (best, worst) = fit.likely_ranks(&Bootstrap::default().draws(400)).unwrap().range("p6").unwrap().unwrap();
        (worst - best) as f64
    };
    close(width(&sparse) / width(&dense), 1.0, 0.15);
}

#[test]
fn robust_errors_are_those_with_each_row_as_a_cluster() {
    let input = games(leagues(1, 1520, 40_000)).contest("lead");
    let robust = fit(input.clone(), Spec::default().standard_errors(StandardErrors::Robust));
    let clustered = plain(input.cluster("row"));
    for (found, expected) in ranking(&robust).iter().zip(ranking(&clustered)) {
        close(found.score.map_or(0.0, |score| score.se), expected.score.map_or(0.0, |score| score.se), 1e-9);
    }
    close(robust.coefficients(level())[0].estimate.se, clustered.coefficients(level())[0].estimate.se, 1e-9);
}

#[test]
fn draws_in_single_precision_have_the_law_of_those_in_double() {
    let (input, options) = (games(leagues(1, 1520, 40_000)), Bootstrap::default());
    // A term of this size is beyond single precision.
    let [single, double] = ["lead", "vast"].map(|term| plain(input.clone().contest(term)));
    let [found, expected] = [&single, &double].map(|fit| fit.rank_tests(&options).unwrap());
    let mean = |tests: &carerank::RankTests| {
        (0..500).map(|item| tests.standing(&format!("p{item}")).unwrap().unwrap().critical).sum::<f64>() / 500.0
    };
    // The items share their rivals' noise, which leaves the difference a standard error of about 0.006.
    assert!((mean(&found) - mean(&expected)).abs() < 0.025, "{} against {}", mean(&found), mean(&expected));
    // One item alone takes exact errors, and meets all its rivals.
    close(found.standing("p5").unwrap().unwrap().critical, critical(&single, &options.item("p5"), "p5"), 1e-5);
}

#[test]
fn the_spread_of_many_items_is_that_of_the_estimated_determinant() {
    let (input, spec) = (games(leagues(1, 1520, 40_000)), Spec::default().model(Model::Shrunk));
    let (sparse, dense) = (fit(input.clone(), spec.clone().dense_limit(0)), fit(input, spec));
    close(dense.tau().unwrap(), sparse.tau().unwrap(), 1e-3);
    // The scores are 0 to 1 in sixths.
    close(dense.tau().unwrap(), 1.0 / 3.0, 0.03);
}

#[test]
fn many_items_give_the_same_bytes_on_any_number_of_threads() {
    let desk = Desk::new();
    desk.file("games.csv", leagues(1, 1520, 40_000));
    let output = |threads: &str| {
        let mut command = desk.command("fit games.csv --bootstrap 200 --format json");
        command.env("RAYON_NUM_THREADS", threads).assert().success().get_output().stdout.clone()
    };
    assert!(output("1") == output("5"));
}

/// With so many periods of play, the draws take out the weak directions and are solved two at a time.
#[test]
#[ignore = "a long simulation"]
fn the_errors_of_long_walks_are_those_of_exact_solves() {
    let seasons = carerank::internal::Seasons { teams: 4000, months: 120, games_a_month: 2200, drift: 0.3 };
    let moving = fit(games(seasons.play(1).0).time("date"), Spec::default());
    close(moving.drift().unwrap(), 0.3, 0.02);
    let items = ranking(&moving);
    for item in items.iter().step_by(500) {
        let exact = moving.contrast(&carerank::Contrast::default().score(&item.id, 1.0), level()).unwrap();
        close(item.score.unwrap().se / exact.se, 1.0, 0.02);
    }
}
