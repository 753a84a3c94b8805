//! Quick runs of the studies in docs/. Each bound is the aim, widened by three Monte Carlo errors.

#[path = "../../examples/studies/calibration.rs"]
mod calibration;
#[path = "../../examples/studies/contest.rs"]
pub mod contest;
#[path = "../../examples/studies/measure.rs"]
pub mod measure;
#[path = "../../examples/studies/paper.rs"]
mod paper;
#[path = "../../examples/studies/schedules.rs"]
pub mod schedules;
#[allow(dead_code, reason = "only some of the worlds are run here")]
#[path = "../../examples/studies/world.rs"]
mod world;

use calibration::{Cell, Options, Outcome};
use carerank::Model;
use carerank::internal::Paper;
use measure::{Summary, summarise};
use paper::{COVARIATES, DESIGNS, ITEMS, Schedule};
use rayon::prelude::*;
use world::{Twist, World};

#[track_caller]
fn within(summary: Summary, low: f64, high: f64, what: &str) {
    assert!((low - 3.0 * summary.error..=high + 3.0 * summary.error).contains(&summary.mean), "{what}: {summary:?}");
}

fn replicates(options: Options, games: usize, twist: Twist) -> Vec<Outcome> {
    let cell = Cell { world: World { items: 15, games, twist }, options };
    (0..300).into_par_iter().map(|seed| cell.replicate(seed).unwrap()).collect()
}

#[test]
#[ignore = "a long simulation"]
fn intervals_cover_and_tests_keep_their_size_with_no_warning() {
    for (options, games, twist) in [
        (Options::Auto, 200, Twist::None),
        (Options::Suited(Model::Care), 300, Twist::Uneven),
        (Options::Suited(Model::Care), 200, Twist::Ties),
        (Options::Suited(Model::Care), 300, Twist::Voters(10)),
        (Options::Suited(Model::Shrunk), 100, Twist::None),
        (Options::Suited(Model::Care), 150, Twist::Davidson),
        (Options::Suited(Model::Care), 60, Twist::Margins),
        (Options::Suited(Model::Care), 50, Twist::Orders),
        (Options::Suited(Model::Care), 200, Twist::Doubles),
    ] {
        let (runs, cell) = (replicates(options, games, twist), format!("{options:?} {twist:?}"));
        let of = |value: &dyn Fn(&Outcome) -> f64| summarise(runs.iter().map(value));
        for part in 0..5 {
            within(of(&|run| run.coverage[part]), 0.94, 0.96, &format!("{cell}, coverage {part}"));
        }
        for part in 5..7 {
            within(of(&|run| run.coverage[part]), 0.95, 1.0, &format!("{cell}, ranks {part}"));
        }
        for part in 0..3 {
            within(of(&|run| run.size[part]), 0.0, 0.06, &format!("{cell}, size {part}"));
        }
        within(
            of(&|run| (run.chances[2][2] - run.chances[2][1]) / run.chances[2][0]),
            -0.03,
            0.03,
            &format!("{cell}, even chances"),
        );
        within(of(&|run| run.noise), 0.0, 0.06, &format!("{cell}, noise"));
        within(of(&|run| run.warned), 0.0, 0.1, &format!("{cell}, warnings"));
        assert!(of(&|run| run.power[1]).mean > 0.2, "{cell}");
    }
}

#[test]
#[ignore = "a long simulation"]
fn where_the_intervals_fail_the_fit_warns() {
    for twist in [Twist::Voters(10), Twist::Ties] {
        let runs = replicates(Options::Unsuited, 200, twist);
        assert!((summarise(runs.iter().map(|run| run.coverage[0])).mean - 0.95).abs() > 0.02, "{twist:?}");
        assert!(runs.iter().all(|run| run.warned == 1.0), "{twist:?}");
    }
}

#[test]
fn errors_shrink_at_the_papers_rate_and_predictions_come_within_six_percent_of_its_own() {
    let instance = Paper::new(ITEMS, COVARIATES, 1).unwrap();
    let [rich, poor] = [DESIGNS[1], DESIGNS[5]].map(|(density, games, published)| {
        let runs: Vec<_> = (0..40)
            .into_par_iter()
            .map(|seed| paper::errors(&instance, Schedule { density, games, seed }, 0.0).unwrap())
            .collect();
        within(summarise(runs.iter().map(|run| run.prediction[0] / published)), 0.94, 1.06, "prediction");
        assert!(runs.iter().all(|run| run.prediction[0] < run.prediction[1]));
        let root = (density * games as f64).sqrt();
        [
            summarise(runs.iter().map(|run| run.intrinsic * root)),
            summarise(runs.iter().map(|run| run.coefficients * root)),
            summarise(runs.iter().map(|run| run.explained_share)),
        ]
    });
    for part in 0..2 {
        within(
            Summary { error: rich[part].error.hypot(poor[part].error), ..rich[part] },
            poor[part].mean,
            poor[part].mean,
            "error times √(pL)",
        );
    }
    assert!(poor[2].mean < rich[2].mean);
}

#[test]
#[ignore = "a long simulation"]
fn the_standardised_contrast_is_standard_normal() {
    let instance = Paper::new(ITEMS, COVARIATES, 1).unwrap();
    let runs: Vec<_> = (0..150)
        .into_par_iter()
        .map(|seed| paper::standardised(&instance, Schedule { density: 0.2, games: 6, seed }).unwrap())
        .collect();
    for part in [1, 2] {
        let summary = summarise(runs.iter().map(|run| run[part]));
        within(summary, 0.0, 0.0, "mean");
        within(
            Summary { mean: summary.deviation, error: (2.0 * 150.0_f64).sqrt().recip(), ..summary },
            1.0,
            1.0,
            "deviation",
        );
    }
}

#[test]
fn intervals_allow_for_the_bias_that_is_found_and_the_warning_states_it() {
    let stated_and_found = |seed: u64| {
        let scores: Vec<f64> = (0..120).map(|item| f64::from(item) / 60.0).collect();
        let games: String = carerank::internal::play_pairs(&scores, 0.3, 1, seed)
            .map(|(a, b, wins)| format!("{a},{b},{wins},{}\n", 1 - wins))
            .collect();
        let items: String = scores.iter().enumerate().map(|(item, x)| format!("{item},{x}\n")).collect();
        let input =
            crate::support::games(format!("a,b,wins_a,wins_b\n{games}")).items_bytes("items", format!("id,x\n{items}"));
        let fit = crate::support::fit(input, crate::support::with(&["x"]));
        let estimate = fit.coefficients(carerank::Level::default())[0].estimate;
        let stated = 100.0 * ((estimate.value - 1.959964 * estimate.se) / estimate.lower - 1.0);
        let is_told = fit.warnings().concat().contains(&format!("by about {stated:.0}%"));
        assert_eq!(is_told, stated / 100.0 * estimate.value > estimate.se);
        [stated, 100.0 * (estimate.value - 1.0)]
    };
    let runs: Vec<[f64; 2]> = (0..400).into_par_iter().map(stated_and_found).collect();
    let [stated, found] = [0, 1].map(|part| summarise(runs.iter().map(|run| run[part])));
    // The warning gives it in whole percent.
    within(found, stated.mean - 0.5, stated.mean + 0.5, "bias in percent");
}
