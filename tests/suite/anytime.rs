//! Intervals and verdicts that hold however often one looks.

use crate::support::*;
use carerank::{Bootstrap, Contest, DatasetBuilder, Fit, Model, Spec, StandardErrors, Verdict};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

fn match_of([wins, losses, ties]: [u32; 3], spec: &Spec) -> Fit {
    let games = Contest::counts("New", "Old", wins.into(), losses.into(), ties.into());
    Fit::new(&DatasetBuilder::default().contests([games]).build().unwrap(), spec).unwrap()
}

/// The games after which a winner is first named, with a look after every 50.
fn games_to_a_winner(seed: u64, [win, tie]: [f64; 2], looks: u32, spec: &Spec) -> Option<u32> {
    let (mut rng, mut counts) = (ChaCha8Rng::seed_from_u64(seed), [0; 3]);
    (1..=looks).map(|look| 50 * look).find(|_| {
        for _ in 0..50 {
            counts[if rng.random_bool(tie) { 2 } else { usize::from(!rng.random_bool(win)) }] += 1;
        }
        match_of(counts, spec).compare("New", "Old", level()).unwrap().difference.p <= 0.05
    })
}

#[test]
fn the_interval_is_that_of_the_normal_mixture() {
    let found = match_of([120, 80, 0], &Spec::default().anytime()).compare("New", "Old", level()).unwrap();
    let (gap, variance) = (found.difference, 1.0 / 120.0 + 1.0 / 80.0);
    let ratio: f64 = 0.25 / variance;
    close(gap.upper - gap.value, (variance * (1.0 + 1.0 / ratio) * ((1.0 + ratio) / 0.0025).ln()).sqrt(), 1e-9);
    assert!(gap.lower < 0.0 && gap.p > 0.05);
    // So many more games, in the same proportion, reach the edge.
    let grown = |games: f64| [0.6, 0.4, 0.0].map(|share| (share * 100.0 * (200.0 + games)) as u32);
    let edge = |games: f64| {
        let gap = match_of(grown(games), &Spec::default()).compare("New", "Old", level()).unwrap().difference;
        let variance = 100.0 * gap.se * gap.se;
        gap.value - (variance * (1.0 + 4.0 * variance) * ((1.0 + 0.25 / variance) / 0.0025).ln()).sqrt()
    };
    let more = found.games_to_decide.unwrap();
    assert!(edge(more - 1.0) < 0.0 && edge(more) > 0.0);
}

#[test]
#[ignore = "a long simulation"]
fn a_winner_is_named_in_few_fair_matches_however_often_one_looks() {
    let robust = Spec::default().standard_errors(StandardErrors::Robust);
    let named = |tie: f64, spec: Spec| {
        (0..500).into_par_iter().filter_map(|seed| games_to_a_winner(seed, [0.5, tie], 60, &spec)).count() as f64
            / 500.0
    };
    let shares = [
        named(0.0, Spec::default()),
        named(0.0, Spec::default().anytime()),
        named(0.6, robust.anytime()),
        named(0.0, Spec::default().model(Model::Shrunk).anytime()),
    ];
    println!("named: {shares:?}");
    assert!(shares[0] > 0.2 && shares[1..].iter().all(|share| *share <= 0.05), "{shares:?}");
}

#[test]
#[ignore = "a long simulation"]
fn verdicts_ranks_and_coefficients_allow_for_the_looks_too() {
    let verdict = |counts: [u32; 3], spec: &Spec| {
        let tests = match_of(counts, spec).rank_tests(&Bootstrap::default().draws(20_000)).unwrap();
        tests.top_k(1).unwrap()[0].test.unwrap().verdict
    };
    let anytime = Spec::default().anytime();
    assert_eq!(verdict([120, 80, 0], &Spec::default()), Verdict::In);
    assert_eq!([[120, 80, 0], [124, 76, 0]].map(|counts| verdict(counts, &anytime)), [Verdict::Undecided, Verdict::In]);
    let desk = Desk::new();
    let [once, always] = ["", "--anytime"]
        .map(|flag| desk.json(&format!("fit @demo --covariates payroll,squad_age --advantage {flag}")));
    for (table, ends) in [
        ("coefficients", ["lower", "upper"]),
        ("items", ["intrinsic_lower", "intrinsic_upper"]),
        ("items", ["likely_rank_lower", "likely_rank_upper"]),
        ("items", ["rank_lower", "rank_upper"]),
    ] {
        let width = |row: &serde_json::Value| row[ends[1]].as_f64().unwrap() - row[ends[0]].as_f64().unwrap();
        let [once, always] = [&once, &always].map(|fit| fit[table].as_array().unwrap().iter().map(width).sum::<f64>());
        assert!((1.1..2.0).contains(&(always / once)), "{ends:?}: {always} for {once}");
    }
    assert_eq!(always["fit"]["anytime"], true);
}

/// For the table in docs/forecasts.md.
#[test]
#[ignore = "a study, which takes minutes"]
fn the_cost_in_games() {
    let anytime = Spec::default().anytime();
    let named =
        (0..2000).into_par_iter().filter_map(|seed| games_to_a_winner(seed, [0.5, 0.0], 2000, &anytime)).count();
    println!("a winner in {named} of 2,000 fair matches of 100,000 games");
    assert!(named <= 100);
    for win in [0.6_f64, 0.55, 0.52] {
        let needed = |seed| games_to_a_winner(seed, [win, 0.0], 4000, &anytime).unwrap();
        let mut games: Vec<u32> = (0..1000).into_par_iter().map(needed).collect();
        games.sort_unstable();
        let planned = (1.96 + 0.8416_f64).powi(2) / (win * (1.0 - win) * (win / (1.0 - win)).ln().powi(2));
        println!("{win}: planned {planned:.0}, median {}, four in five {}", games[500], games[800]);
    }
}
