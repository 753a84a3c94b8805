//! What `--auto` chooses by evidence: groups of rows, a side's advantage and time.

use crate::support::*;
use carerank::{Bootstrap, Input, Model, Spec, Tuned};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

fn normals(rng: &mut ChaCha8Rng, count: usize, spread: f64) -> Vec<f64> {
    (0..count).map(|_| spread * rng.sample::<f64, _>(StandardNormal)).collect()
}

fn pair(rng: &mut ChaCha8Rng, items: usize) -> [usize; 2] {
    let first = rng.random_range(0..items);
    [first, (first + rng.random_range(1..items)) % items]
}

fn game(rng: &mut ChaCha8Rng, [a, b]: [usize; 2], lead: f64) -> String {
    format!("m{a},m{b},{}", u8::from(rng.random_bool(1.0 / (1.0 + (-lead).exp()))))
}

fn choices(input: &Input, spec: &Spec) -> Vec<String> {
    let flags = |notice: &carerank::Notice| notice.to_string()["chose ".len()..].split(',').next().map(String::from);
    Tuned::new(input, spec).unwrap().choices.iter().filter_map(flags).collect()
}

fn chosen(text: String) -> Vec<String> {
    choices(&games(text), &Spec::default())
}

/// Votes with five columns of 12 to 400 groups. Each group of a column has its own tastes, of these spreads.
fn votes(seed: u64, tastes: [f64; 5], rows: usize) -> String {
    let (mut rng, sizes) = (ChaCha8Rng::seed_from_u64(seed), [12, 40, 60, 150, 400]);
    let truth = normals(&mut rng, 12, 0.7);
    let tastes = [0, 1, 2, 3, 4].map(|column| normals(&mut rng, 12 * sizes[column], tastes[column]));
    let mut text = "model_a,model_b,result,region,topic,ip,task,visit\n".to_owned();
    for _ in 0..rows {
        let ([a, b], groups) = (pair(&mut rng, 12), sizes.map(|size| rng.random_range(0..size)));
        let taste: f64 = tastes.iter().zip(groups).map(|(own, group)| own[12 * group + a] - own[12 * group + b]).sum();
        text += &game(&mut rng, [a, b], truth[a] - truth[b] + taste);
        text.extend(groups.map(|group| format!(",g{group}")));
        text.push('\n');
    }
    text
}

#[test]
#[ignore = "a long simulation"]
fn decoy_columns_are_seldom_clustered() {
    let is_clustered = |seed: &u64| chosen(votes(*seed, [0.0; 5], 900)).concat().contains("--cluster");
    let count = (0..200).filter(is_clustered).count();
    assert!(count < 20, "{count} of 200");
}

#[test]
fn the_columns_whose_rows_agree_are_found_whatever_their_names() {
    assert_eq!(chosen(votes(1, [0.0, 0.0, 0.8, 0.0, 0.0], 3000)), ["--cluster ip"]);
    assert_eq!(chosen(votes(2, [0.0, 0.8, 0.0, 0.8, 0.0], 4000)), ["--cluster topic --cluster task"]);
    let asked = games(votes(1, [0.0, 0.0, 0.8, 0.0, 0.0], 3000)).cluster("visit");
    assert!(choices(&asked, &Spec::default()).is_empty());
}

#[test]
fn rows_are_tested_in_a_file_too_long_to_hold() {
    assert_eq!(chosen(votes(3, [0.0, 0.0, 0.0, 0.0, 0.2], 250_000)), ["--cluster visit"]);
}

#[test]
fn a_column_that_tells_the_result_groups_nothing() {
    let mut text = "model_a,model_b,result,player_of_match,next\n".to_owned();
    for line in votes(4, [0.0; 5], 900).lines().skip(1) {
        let cells = Vec::from_iter(line.split(',').take(3));
        let winner = cells[usize::from(cells[2] == "0")];
        text += &format!("{},{winner} {},{winner}\n", cells.join(","), text.len() % 3);
    }
    assert!(chosen(text).is_empty());
}

#[test]
fn openings_played_from_both_sides_sharpen_a_match() {
    let (mut rng, mut text) = (ChaCha8Rng::seed_from_u64(5), "white,black,result,opening\n".to_owned());
    for (opening, edge) in normals(&mut rng, 300, 2.5).into_iter().enumerate() {
        for (sides, lead) in [([0, 1], 0.3), ([1, 0], -0.3)] {
            text += &format!("{},line {opening}\n", game(&mut rng, sides, lead + edge));
        }
    }
    let (loose, tuned) = (plain(games(text.clone())), Tuned::new(&games(text), &Spec::default()).unwrap());
    assert!(codes(&loose.notices()).contains(&"paired-rows"));
    assert!(score(&tuned.fit, "m0").se < 0.85 * score(&loose, "m0").se);
}

/// `hosts` says whether the first of two with these scores is to be side a.
fn league(seed: u64, advantage: f64, hosts: impl Fn(f64, f64) -> bool) -> String {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let (truth, mut text) = (normals(&mut rng, 12, 0.7), "a,b,result,neutral\n".to_owned());
    for row in 0..2500 {
        let [one, other] = pair(&mut rng, 12);
        let [a, b] = if hosts(truth[one], truth[other]) || row % 5 == 0 { [one, other] } else { [other, one] };
        let lead = truth[a] - truth[b] + if row % 4 == 0 { 0.0 } else { advantage };
        text += &format!("{},{}\n", game(&mut rng, [a, b], lead), row % 4 == 0);
    }
    text
}

#[test]
fn an_advantage_is_taken_with_its_neutral_column_and_is_not_the_better_listed_first() {
    assert_eq!(chosen(league(6, 0.6, |_, _| true)), ["--advantage", "--neutral neutral"]);
    for model in [Model::Care, Model::Shrunk] {
        let spec = Spec::default().model(model);
        let is_taken = |seed: &u64| !choices(&games(league(*seed, 0.0, |own, other| own > other)), &spec).is_empty();
        assert!((0..40).filter(is_taken).count() <= 1);
    }
    // Without `--auto` it is worth a warning only where it moves the scores.
    assert!(plain(games(league(6, 0.6, |_, _| true))).notices().is_empty());
    assert_eq!(codes(&plain(games(league(6, 0.6, |own, other| own < other))).notices()), ["unused-advantage"]);
}

fn years(seed: u64, drift: f64) -> String {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let (mut truth, mut text) = (normals(&mut rng, 12, 0.7), "a,b,result,played\n".to_owned());
    for year in 2001..2021 {
        for (score, step) in truth.iter_mut().zip(normals(&mut rng, 12, drift)) {
            *score += step;
        }
        for _ in 0..150 {
            let [a, b] = pair(&mut rng, 12);
            text += &format!("{},{year}-06-01\n", game(&mut rng, [a, b], truth[a] - truth[b]));
        }
    }
    text
}

#[test]
fn time_is_taken_where_scores_move_unless_care_was_asked_for() {
    assert_eq!(chosen(years(7, 0.3)), ["--time played"]);
    assert!(choices(&games(years(7, 0.3)), &Spec::default().model(Model::Care)).is_empty());
    assert!((0..40).filter(|seed| !chosen(years(*seed, 0.0)).is_empty()).count() <= 2);
}

#[test]
fn every_command_takes_the_time_that_auto_chose() {
    let desk = Desk::new();
    desk.file("years.csv", years(7, 0.3));
    for command in ["fit", "top-k --k 3", "check", "next", "cross-validate", "history", "backtest"] {
        let run = desk.run(&format!("{command} years.csv --auto"));
        assert_eq!(run.code, 0, "{command}: {}", run.err);
        mentions(&run.err, &["note: chose --time played"]);
    }
}

#[test]
fn a_command_says_in_one_warning_what_auto_would_change() {
    let desk = Desk::new();
    desk.file("years.csv", years(7, 0.3) + "m0,newcomer,1,2020-06-01\n");
    let told = desk.run("fit years.csv").err;
    assert_eq!(told.matches("warning:").count(), 1, "{told}");
    mentions(&told, &["--auto would change this answer", "(--time played)", "(--model guided)"]);
}

#[test]
fn tiers_join_equals_and_part_the_rest() {
    let mut text = "a,b,wins_a,wins_b\n".to_owned();
    for (a, b, wins) in [("A", "B", 101), ("A", "C", 170), ("B", "D", 170), ("C", "D", 101), ("D", "E", 180)] {
        text += &format!("{a},{b},{wins},{}\n", 200 - wins);
    }
    let likely = plain(games(text)).likely_ranks(&Bootstrap::default()).unwrap();
    assert_eq!(["A", "B", "C", "D", "E"].map(|item| likely.tier(item).unwrap().unwrap()), [1, 1, 2, 2, 3]);
}

#[test]
fn a_flag_stays_even_at_its_default_value() {
    let desk = Desk::new();
    mentions(&desk.run("fit @demo --auto").err, &["chose --ties model"]);
    assert!(!desk.run("fit @demo --auto --ties half").err.contains("chose --ties"));
}

#[test]
fn an_advantage_is_found_in_counts_and_in_teams() {
    let counts = "home,away,wins_home,wins_away\nA,B,70,30\nB,A,60,40\nB,C,65,35\nC,B,66,34\nA,C,75,25\n";
    assert_eq!(chosen(counts.to_owned()), ["--advantage"]);
    let mut teams = "home,away,result\n".to_owned();
    for (sides, wins) in [("A/B,C/D", 70), ("C/D,A/B", 62), ("A/C,B/D", 68), ("B/D,A/C", 64), ("A/D,B/C", 66)] {
        teams.extend((0..101).map(|game| format!("{sides},{}\n", u8::from(game < wins))));
    }
    assert_eq!(choices(&games(teams).separator("/"), &Spec::default()), ["--advantage"]);
}
