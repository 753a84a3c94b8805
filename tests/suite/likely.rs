//! Likely ranks, provisional items and the anchor.

use crate::support::*;
use carerank::{Bootstrap, Contrast, Spec, Status};
use statrs::distribution::{ContinuousCDF, Normal};

#[test]
fn the_chance_of_first_of_two_is_the_normal_one() {
    for limit in [6000, 0] {
        let fit = fit(games("a,b,wins_a,wins_b\nA,B,220,180"), Spec::default().dense_limit(limit));
        let likely = fit.likely_ranks(&Bootstrap::default().draws(40_000)).unwrap();
        let z = (220.0_f64 / 180.0).ln() / (1.0 / 220.0 + 1.0 / 180.0_f64).sqrt();
        close(likely.chance("A", 1).unwrap().unwrap(), Normal::standard().cdf(z), 3e-3);
    }
}

#[test]
fn chances_add_up_to_k_and_likely_ranks_lie_within_the_strict_ones() {
    let document = Desk::new().json("top-k @demo --k 7");
    let items = document["items"].as_array().unwrap();
    close(items.iter().map(|item| item["chance"].as_f64().unwrap()).sum(), 7.0, 1e-9);
    for item in items {
        let ranks = ["rank_lower", "likely_rank_lower", "rank", "likely_rank_upper", "rank_upper"];
        assert!(ranks.map(|field| item[field].as_u64().unwrap()).is_sorted(), "{item}");
    }
}

#[test]
fn provisional_items_inform_the_fit_and_are_neither_rivals_nor_in_the_zero_point() {
    let [all, apart] = [0, 5].map(|games| {
        fit(tempting("guest-on-top.csv").weight("n"), Spec::default().model(carerank::Model::Shrunk).min_games(games))
    });
    let (ranked, provisional): (Vec<_>, Vec<_>) =
        ranking(&apart).into_iter().filter(|item| item.score.is_some()).partition(|item| item.rank.is_some());
    assert!(!provisional.is_empty() && provisional.iter().all(|item| item.status == Status::Provisional));
    for item in ranked.iter().chain(&provisional) {
        let share = -1.0 / ranked.len() as f64;
        let lead =
            ranked.iter().fold(Contrast::default().score(&item.id, 1.0), |sum, other| sum.score(&other.id, share));
        let expected = all.contrast(&lead, level()).unwrap();
        close(item.score.unwrap().value, expected.value, 1e-9);
        close(item.score.unwrap().se, expected.se, 1e-9);
    }
    let likely = apart.likely_ranks(&Bootstrap::default()).unwrap();
    assert_eq!(likely.range(&provisional[0].id).unwrap(), None);
    assert_eq!(likely.chance(&ranked[0].id, ranked.len()).unwrap(), Some(1.0));
}

#[test]
fn anchored_scores_are_differences_and_a_newcomer_moves_none() {
    let expected = plain(tempting("pool.csv")).compare("Alder", "Cedar", level()).unwrap().difference;
    for file in ["pool.csv", "pool-with-newcomer.csv"] {
        let fit = fit(tempting(file), Spec::default().anchor("Cedar", 2.0));
        let (alder, cedar) = (score(&fit, "Alder"), score(&fit, "Cedar"));
        assert_eq!((cedar.lower, cedar.se, cedar.upper), (2.0, 0.0, 2.0));
        close(alder.lower, 2.0 + expected.lower, 1e-8);
        close(fit.contrast(&Contrast::default().score("Alder", 1.0), level()).unwrap().lower, alder.lower, 1e-8);
    }
}

#[test]
fn unscored_items_take_one_line_and_no_place_of_the_top() {
    let desk = Desk::new();
    desk.file("games.csv", results("A>B A>B B>A B>C C>B X>A Y>A C>Z"));
    let table = desk.out("fit games.csv --top 2");
    assert_eq!(
        table.lines().filter(|line| line.contains('X')).collect::<Vec<_>>(),
        ["No score: 2 unbeaten (X, Y), 1 winless."]
    );
    let first = desk.json("fit games.csv --top 1");
    assert_eq!((first["items"][0]["id"].as_str(), first["items"][1].is_null()), (Some("A"), true));
}
