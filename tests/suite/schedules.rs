//! Leagues, Swiss rounds, ladders and confounded terms. Each bound is the aim, widened by three Monte Carlo errors.

use crate::studies::contest::Contest;
use crate::studies::measure::{Summary, summarise};
use crate::studies::schedules::{Caught, DESIGNS, catches_slope, caught, tuned};
use crate::support::*;
use carerank::{Bootstrap, Contrast, Fit, Model, Spec, StandardErrors};
use rayon::prelude::*;

fn design(name: &str, seed: u64) -> Contest {
    DESIGNS.iter().find(|(whole, _)| whole.contains(name)).unwrap().1(seed)
}

fn over(replicates: u64, value: impl Fn(u64) -> f64 + Sync + Send) -> Summary {
    summarise((0..replicates).into_par_iter().map(value).collect::<Vec<_>>())
}

fn has(fit: &Fit, code: &str) -> f64 {
    f64::from(codes(&fit.notices()).contains(&code))
}

fn model(model: Model) -> Spec {
    Spec::default().model(model)
}

#[test]
#[ignore = "a long simulation"]
fn auto_covers_the_scores_the_leader_and_the_ranks_on_every_schedule() {
    for (name, design) in DESIGNS.iter().filter(|(name, _)| !name.starts_with("20 divisions")) {
        let run = |seed| {
            let contest = design(seed);
            caught(&contest, &tuned(&contest, Spec::default()).unwrap()).unwrap()
        };
        let runs: Vec<Caught> = (0..24).into_par_iter().map(run).collect();
        let reaches = |part: fn(&Caught) -> f64, aim: f64| {
            let found = summarise(runs.iter().map(part));
            assert!(found.mean + 3.0 * found.error >= aim, "{name}: {found:?}");
        };
        reaches(|run| run.scores, 0.93);
        reaches(|run| run.likely_ranks, 0.93);
        reaches(|run| run.leader, 0.85);
        assert!(summarise(runs.iter().map(|run| run.width)).mean < 3.6, "{name}");
    }
}

#[test]
fn a_term_that_the_strong_have_more_of_takes_no_credit_from_a_prior() {
    for name in ["seed listed first", "longer answers"] {
        for prior in [Model::Shrunk, Model::Guided] {
            let rate = over(80, |seed| {
                let coefficients = fit(design(name, seed).input(), model(prior)).coefficients(level());
                f64::from(coefficients[0].estimate.p < 0.05)
            });
            assert!(rate.mean < 0.05 + 3.0 * (0.05 * 0.95 / 80.0_f64).sqrt(), "{name}, {prior:?}: {rate:?}");
        }
    }
}

#[test]
fn a_covariate_keeps_its_whole_effect_across_divisions() {
    let slope = |prior: Model| {
        let estimate = |seed| fit(design("4 divisions", seed).input(), with(&["x"]).model(prior)).coefficients(level());
        over(30, |seed| estimate(seed)[0].estimate.value)
    };
    assert!((slope(Model::Guided).mean - 0.72).abs() < 0.12 && slope(Model::Shrunk).mean < 0.4);
    let covered = over(30, |seed| catches_slope(&design("4 divisions", seed)).unwrap());
    assert!(covered.mean >= 0.83, "{covered:?}");
}

#[test]
fn shrunk_warns_where_the_schedule_makes_it_wrong_and_not_on_random_pairs() {
    let warned = |name| over(20, |seed| has(&fit(design(name, seed).input(), model(Model::Shrunk)), "shrunk-unsuited"));
    for name in ["4 divisions", "promotion", "seeded heats", "Swiss, 64"] {
        assert!(warned(name).mean >= 0.8, "{name}");
    }
    assert_eq!(warned("at random").mean, 0.0);
}

#[test]
fn the_default_for_teams_and_for_a_fallback_is_shrunk_unless_the_schedule_speaks_against_it() {
    let random = plain(Contest::new(60, 1.0, 1).at_random(70).input());
    assert_eq!((random.model(), has(&random, "fell-back-to-shrunk")), (Model::Shrunk, 1.0));
    let matchmade = over(20, |seed| has(&plain(design("doubles", seed).input()), "guided-by-schedule"));
    assert!(matchmade.mean >= 0.5, "{matchmade:?}");
}

#[test]
fn care_is_doubted_where_results_chose_the_pairs_and_not_in_leagues() {
    let doubted = |name| {
        let says = |seed| plain(design(name, seed).input()).warnings().join(" ").contains("stretches");
        over(20, |seed| f64::from(says(seed))).mean
    };
    assert!(doubted("adaptive judging, 100") == 1.0 && doubted("heats by the standings") == 1.0);
    assert!(doubted("4 divisions") <= 0.15 && doubted("at random") == 0.0);
}

#[test]
fn shuffled_rows_cover_both_readings_and_say_so_and_their_order_narrows_that() {
    let [ordered, shuffled] = ["adaptive judging, 100", "adaptive judging, rows"].map(|name| {
        let contest = design(name, 3);
        let fit = fit(contest.input(), model(Model::Guided));
        (has(&fit, "both-readings"), caught(&contest, &fit).unwrap().width)
    });
    assert!(ordered.0 == 0.0 && shuffled.0 == 1.0 && ordered.1 < shuffled.1, "{ordered:?} {shuffled:?}");
}

#[test]
fn guided_has_one_covariance_in_intervals_contrasts_and_draws_dense_or_sparse() {
    for errors in [StandardErrors::Model, StandardErrors::Robust] {
        let input = design("adaptive judging, rows", 3).input();
        let spec = with(&["x"]).model(Model::Guided).standard_errors(errors);
        let (dense, sparse) = (fit(input.clone(), spec.clone()), fit(input, spec.dense_limit(0)));
        assert_eq!(has(&dense, "both-readings"), 1.0);
        let last = ranking(&dense).pop().unwrap().id;
        let ranges = [&dense, &sparse].map(|fit| {
            let contrast = fit.contrast(&Contrast::default().score(&last, 1.0), level()).unwrap();
            close(contrast.value, score(&dense, &last).value, 1e-9);
            close(contrast.se, score(&dense, &last).se, 0.03);
            close(score(fit, &last).se, contrast.se, 0.1);
            fit.likely_ranks(&Bootstrap::default()).unwrap().range(&last).unwrap().unwrap().0
        });
        assert!(ranges[0].abs_diff(ranges[1]) <= 3, "{ranges:?}");
    }
}
