//! The search for terms: it finds those that were simulated, and takes noise for a term only rarely.

use crate::support::*;
use carerank::{Input, Model, Spec, Validation};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rayon::prelude::*;

/// Items with eight columns of numbers and two of levels, of which only the first may have a slope.
fn noise(seed: u64, items: usize, contests: usize, slope: f64) -> Input {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let (mut listing, mut scores) = ("id,x0,x1,x2,x3,x4,x5,x6,x7,few,many\n".to_owned(), Vec::new());
    for item in 0..items {
        let [own, first] = [(); 2].map(|()| rng.sample::<f64, _>(StandardNormal));
        // Half of the columns are skewed, and so have items of great leverage.
        let number = |column: usize| match rng.sample::<f64, _>(StandardNormal) {
            value if column < 4 => format!("{value:.3}"),
            value => format!("{:.3}", value.exp()),
        };
        let numbers = Vec::from_iter((1..8).map(number)).join(",");
        listing += &format!("i{item},{first:.3},{numbers},f{},m{}\n", rng.random_range(0..3), rng.random_range(0..6));
        scores.push(0.7 * own + slope * first);
    }
    let mut text = "winner,loser\n".to_owned();
    for _ in 0..contests {
        let [a, b] = rand::seq::index::sample(&mut rng, items, 2).into_vec()[..] else { unreachable!() };
        let (winner, loser) =
            if rng.random_bool(1.0 / (1.0 + f64::exp(scores[b] - scores[a]))) { (a, b) } else { (b, a) };
        text += &format!("i{winner},i{loser}\n");
    }
    games(text).items_bytes("items", listing)
}

fn chosen(input: &Input, spec: &Spec) -> Vec<String> {
    Validation::default().search(input, spec).unwrap().steps.into_iter().map(|step| step.term).collect()
}

#[test]
#[ignore = "a long simulation"]
fn of_ten_columns_of_noise_it_mostly_chooses_nothing() {
    for (items, contests) in [(40, 2000), (150, 1500)] {
        let run = |seed: u64| chosen(&noise(seed, items, contests, 0.0), &Spec::default());
        let runs: Vec<Vec<String>> = (0..150).into_par_iter().map(run).filter(|terms| !terms.is_empty()).collect();
        println!("{items} items: {} of 150 chose {runs:?}", runs.len());
        assert!(runs.len() <= 15, "{runs:?}");
    }
}

#[test]
fn a_column_that_makes_items_strong_is_not_taken_for_a_matchup() {
    let run = |seed: u64| chosen(&noise(seed, 200, 1200, 1.0), &Spec::default().model(Model::Shrunk));
    let runs: Vec<Vec<String>> = (0..20).into_par_iter().map(run).collect();
    assert!(runs.iter().all(|terms| terms.contains(&"x0".to_owned())), "{runs:?}");
    assert!(runs.iter().filter(|terms| terms.contains(&"higher(x0)".to_owned())).count() <= 1, "{runs:?}");
}

#[test]
fn it_finds_the_terms_of_the_simulated_cards_and_its_flags_give_them() {
    let desk = Desk::new();
    let report = desk.json("cv @cards --search");
    let terms = Vec::from_iter(report["steps"].as_array().unwrap().iter().map(|step| step["term"].as_str().unwrap()));
    assert_eq!(terms, ["higher(speed)", "versus(element)", "curve(cost)"]);
    let again = desk.json(&format!("cv @cards {}", report["flags"].as_str().unwrap()));
    assert_eq!(again["sets"][1], report["sets"][1]);
    let league = desk.json("cv @demo --search");
    mentions(league["flags"].as_str().unwrap(), &["payroll", "squad_age", "--advantage --neutral neutral", "--tried"]);
    assert!(!league["flags"].as_str().unwrap().contains("kit_hue"));
}
