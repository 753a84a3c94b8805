//! Figures that a shortcut would get wrong, each against a closed form or an independent fit.

use crate::literal::logistic;
use crate::support::*;
use carerank::{Backtest, Goal, Model, Spec, StandardErrors, Status, Ties, Tuned};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

#[test]
fn large_shared_places_take_the_sum_over_their_orders() {
    // From a general optimiser on the sum over the 24 orders of each four.
    let fit = plain(tempting("pick-four.csv"));
    for (item, expected) in [("Alder", 1.844_869), ("Cedar", 0.460_662), ("Fir", -2.048_976)] {
        close(score(&fit, item).value, expected, 1e-5);
    }
}

#[test]
fn a_shared_place_orders_nobody_so_dropping_those_below_it_loses_nothing() {
    let heat = plain(tempting("dead-heat.csv"));
    assert!(heat.model() == Model::Shrunk && score(&heat, "Alder").value > score(&heat, "Birch").value);
    let orders = "order,count\nA=B>C>Z,3\nB>C>A>Z,1\nC>A>B>Z,2\nA=C>Z,5\nA>B=C>Z,1\n";
    let dropped = plain(games(orders).weight("count"));
    assert_eq!(dropped.item("Z", level()).unwrap().status, Status::Below);
    // The limit as Z's strength falls, which one faint win of its own stands in for.
    let limit = plain(games(format!("{orders}Z>A,0.000001\n")).weight("count"));
    let gap = |fit: &carerank::Fit| fit.compare("A", "C", level()).unwrap().difference.value;
    close(gap(&dropped), gap(&limit), 1e-3);
}

#[test]
fn elo_points_give_the_expected_score_whatever_the_model_of_ties() {
    let desk = Desk::new();
    desk.file("games.csv", "a,b,wins_a,wins_b,ties\nAsh,Birch,40,10,50\n");
    // 65% of the points.
    let expected = 400.0 * (0.65_f64 / 0.35).log10();
    for ties in ["half", "model"] {
        let pair = desk.json(&format!("compare games.csv Ash Birch --scale elo --ties {ties}"));
        close(pair["pairs"][0]["difference"].as_f64().unwrap(), expected, 1e-6);
        let fit = desk.json(&format!("fit games.csv --scale elo --ties {ties} --anchor Birch=1500"));
        close(fit["items"][0]["score"].as_f64().unwrap(), 1500.0 + expected, 1e-6);
    }
}

#[test]
fn robust_errors_of_shares_of_a_win_are_those_of_their_mean() {
    let shares = [0.55, 0.7, 0.62, 0.48, 0.66, 0.59, 0.38, 0.71];
    let rows: String = (0..80).map(|row| format!("A,B,{}\n", shares[row % 8])).collect();
    let input = games(format!("model_a,model_b,p_a_wins\n{rows}"));
    let mean = shares.iter().sum::<f64>() / 8.0;
    let variance = shares.iter().map(|share| (share - mean).powi(2)).sum::<f64>() / 8.0;
    let expected = (variance / 80.0).sqrt() / (mean * (1.0 - mean));
    let se = |errors| fit(input.clone(), Spec::default().standard_errors(errors)).compare("A", "B", level()).unwrap();
    close(se(StandardErrors::Sandwich).difference.se / expected, 1.0, 1e-6);
    close(se(StandardErrors::Robust).difference.se / expected, 1.0, 0.01);
    let tuned = Tuned::new(&tempting("soft-close.csv"), &Spec::default()).unwrap();
    assert!(tuned.fit.compare("Alder", "Cedar", level()).unwrap().difference.p < 1e-4);
}

#[test]
fn the_games_to_decide_are_those_that_would_bring_the_gap_to_the_level() {
    let votes: String = (0..400).map(|row| format!("A,B,{},v{}\n", u8::from(row / 10 % 40 < 23), row / 10)).collect();
    let robust = Spec::default().standard_errors(StandardErrors::Robust);
    let cases = [
        (tempting("drawish.csv").ties(Ties::Model), Spec::default(), ["Alder", "Birch"]),
        (tempting("drawish.csv"), robust, ["Alder", "Birch"]),
        (games(format!("a,b,outcome,voter\n{votes}")).cluster("voter"), Spec::default(), ["A", "B"]),
    ];
    for (input, spec, [a, b]) in cases {
        let found = fit(input, spec).compare(a, b, level()).unwrap();
        // z grows as the root of the games.
        let (gap, played) = (found.difference, found.record.wins + found.record.losses + found.record.ties);
        let needed = played * (((gap.upper - gap.value) / gap.value).powi(2) - 1.0);
        close(found.games_to_decide.unwrap(), needed, 0.08);
    }
}

#[test]
fn the_test_of_one_scale_keeps_its_level_under_a_model_of_ties() {
    let is_rejected = |seed: u64| {
        let (mut rng, mut text) = (ChaCha8Rng::seed_from_u64(seed), "a,b,wins_a,wins_b,ties\n".to_owned());
        for (a, b) in (0..10).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let half = f64::exp(0.2 * f64::from(a - b));
            let mut counts = [0; 3];
            for _ in 0..12 {
                let drawn = rng.random::<f64>() * (half + 1.0 / half + 2.5);
                counts[usize::from(drawn > half) + usize::from(drawn > half + 1.0 / half)] += 1;
            }
            text += &format!("i{a},i{b},{},{},{}\n", counts[0], counts[1], counts[2]);
        }
        plain(games(text).ties(Ties::Model)).scale_test().unwrap().unwrap().p < 0.05
    };
    // 20 are due, with a standard error of 4.4.
    let rejected = (0..400).filter(|seed| is_rejected(*seed)).count();
    assert!((7..=33).contains(&rejected), "{rejected}");
}

#[test]
fn next_leaves_out_the_items_with_too_few_games() {
    let data = games(results("A>B B>C C>A A>B B>A C>B A>C Guest>A B>Guest")).load().unwrap();
    let asks_guest =
        |spec: Spec| Goal::Ranking.suggest(&data, &spec, 6).unwrap().pairs.concat().contains(&"Guest".into());
    assert!(asks_guest(Spec::default()) && !asks_guest(Spec::default().min_games(3)));
}

#[test]
fn leaders_who_lost_to_each_other_are_not_called_unbeaten() {
    let desk = Desk::new();
    let run = desk.run(&format!("fit {}", sample("statistics/leaders-who-lost.csv").display()));
    mentions(&run.err, &["Quince", "whom no ranked item has beaten"]);
    assert!(!(run.out + &run.err).contains("unbeaten"));
}

#[test]
fn elo_forecasts_the_same_from_weighted_orders_as_from_repeated_ones() {
    let (mut weighted, mut repeated) = ("order,round,count\n".to_owned(), "order,round,count\n".to_owned());
    for round in 1..=10 {
        for (order, count) in [("A>B>C", 12), ("B>A>C", 5 + round % 3), ("C>B>A", 2)] {
            weighted += &format!("{order},{round},{count}\n");
            repeated += &format!("{order},{round},1\n").repeat(count);
        }
    }
    let [weighted, repeated] = [weighted, repeated].map(|text| {
        let data = games(text).time("round").weight("count").load().unwrap();
        Backtest::default().run(&data, &Spec::default()).unwrap()
    });
    close(weighted.elo.loss, repeated.elo.loss, 1e-9);
    assert!(weighted.elo.loss < weighted.moving.loss + 0.02);
}

#[test]
fn three_hundred_straight_wins_tell_two_players_apart() {
    let fit = plain(tempting("reversal.csv").time("date"));
    let found = fit.compare("Birch", "Alder", level()).unwrap();
    assert!(found.difference.p < 0.01 && found.difference.lower > 0.0);
    assert!(found.win_probability.value < logistic(found.difference.value));
}

#[test]
fn a_history_has_no_climb_where_the_file_starts_and_ends_with_a_career() {
    // Twelve veterans of fixed strengths, the first of whom retires, and a novice each month who learns by playing.
    let (mut rng, mut text) = (ChaCha8Rng::seed_from_u64(1), "a,b,outcome,date\n".to_owned());
    for month in 0..60_usize {
        let strength = |item: usize| match item {
            ..12 => 1.0 - item as f64 / 12.0,
            _ => -2.0 + 0.5 * (1.0 + 5.0 * (month + 12 - item) as f64).ln(),
        };
        let present = Vec::from_iter((usize::from(month >= 30)..12).chain(month.max(10) + 2..=month + 12));
        for _ in 0..120 {
            let [a, b] = [0; 2].map(|_| present[rng.random_range(0..present.len())]);
            let has_won = u8::from(rng.random_bool(logistic(strength(a) - strength(b))));
            text += &format!("i{a},i{b},{has_won},{}-{:02}-15\n", 2015 + month / 12, 1 + month % 12);
        }
    }
    let fit = plain(games(text).time("date"));
    let history = fit.history("i0", level()).unwrap();
    assert_eq!(history.last().unwrap().time, "2017-06-15");
    assert!((history[6].score.value - history[0].score.value).abs() < 0.3, "{history:?}");
}
