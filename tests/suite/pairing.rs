//! Pairs that earlier results choose, as in adaptive judging, and the round trip through `next`.

use crate::literal::logistic;
use crate::support::*;
use carerank::{Bootstrap, Fit, Spec, Tuned};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

const ITEMS: usize = 100;

/// Item i is the (i + 1)th best. In each of 20 rounds neighbours meet: by their ratings so far, or at random.
fn rounds(is_adaptive: bool, seed: u64) -> String {
    let (mut rng, mut text, mut ratings) = (ChaCha8Rng::seed_from_u64(seed), "winner,loser\n".to_owned(), [0.0; ITEMS]);
    let spread = if is_adaptive { 3.5 } else { 6.0 };
    for _ in 0..20 {
        let keys = ratings.map(|rating| f64::from(is_adaptive) * rating + 0.05 * rng.random::<f64>());
        let mut order = Vec::from_iter(0..ITEMS);
        order.sort_by(|x, y| keys[*x].total_cmp(&keys[*y]));
        for [a, b] in order.as_chunks().0.iter().copied() {
            let lead = spread * (b as f64 - a as f64) / ITEMS as f64;
            let [winner, loser] = if rng.random_bool(logistic(lead)) { [a, b] } else { [b, a] };
            let gain = 0.5 * logistic(ratings[loser] - ratings[winner]);
            (ratings[winner], ratings[loser]) = (ratings[winner] + gain, ratings[loser] - gain);
            text += &format!("{winner},{loser}\n");
        }
    }
    text
}

/// The share of the ranked items whose likely ranks hold their true rank among them.
fn coverage(fit: &Fit) -> f64 {
    let likely = fit.likely_ranks(&Bootstrap::default().draws(400)).unwrap();
    let ranges: Vec<_> = (0..ITEMS).filter_map(|item| likely.range(&item.to_string()).unwrap()).collect();
    ranges.iter().zip(1..).filter(|((best, worst), rank)| (best..=worst).contains(&rank)).count() as f64
        / ranges.len() as f64
}

#[test]
#[ignore = "a long simulation"]
fn adaptive_pairs_are_noticed_and_auto_restores_the_likely_ranks() {
    let (mut plain_coverage, mut tuned_coverage) = (0.0, 0.0);
    let is_noticed = |fit: &Fit| fit.warnings().iter().any(|warning| warning.contains("results chose the pairs"));
    for seed in 0..100 {
        let input = games(rounds(true, seed));
        let fit = plain(input.clone());
        assert!(is_noticed(&fit) && !is_noticed(&plain(games(rounds(false, seed)))), "{seed}");
        plain_coverage += coverage(&fit) / 100.0;
        tuned_coverage += coverage(&Tuned::new(&input, &Spec::default()).unwrap().fit) / 100.0;
    }
    println!("likely ranks cover {plain_coverage:.3} in care, and {tuned_coverage:.3} with auto");
    assert!(plain_coverage < 0.85 && tuned_coverage > 0.935);
}

#[test]
fn the_form_for_winners_and_losers_is_read_with_their_file() {
    let desk = Desk::new();
    desk.file("marks.csv", "judge,chosen,not_chosen\n1,A,B\n1,B,C\n2,C,A\n2,A,B\n");
    let form = desk.out("next marks.csv --count 3 --format csv");
    let (header, rows) = form.split_once('\n').unwrap();
    assert_eq!(header, "compare,with,chosen,not_chosen,judge");
    let fill = |row: &str| format!("{0},{0},3\n", row.trim_end_matches(','));
    desk.file("round.csv", format!("{header}\n{}", rows.lines().map(fill).collect::<String>()));
    assert_eq!(desk.json("fit marks.csv round.csv")["data"]["comparisons"], 7);
    desk.file("slip.csv", format!("{header}\nA,B,A,C,3\n"));
    desk.fails("fit marks.csv slip.csv", 1, &["slip.csv", "line 2", "`C` is neither `A` nor `B`"]);
}

#[test]
fn a_form_has_every_column_in_use_and_what_a_file_lacks_is_said() {
    let desk = Desk::new();
    desk.file("votes.csv", "left,right,winner,topic,worker\nA,B,left,x,1\nA,B,right,x,2\nB,C,tie,x,1\nA,C,tie,y,2\n");
    assert!(desk.out("next votes.csv --where topic=x --format csv").starts_with("left,right,winner,topic,worker\n"));
    desk.file("more.csv", "left,right,winner,worker\nA,C,left,\n");
    mentions(&desk.run("fit votes.csv more.csv --where topic=x").err, &["more.csv has no column `topic`"]);
    mentions(&desk.out("fit votes.csv --where topic=x"), &["where topic=x"]);
    for command in ["fit", "check"] {
        let run = desk.run(&format!("{command} votes.csv more.csv"));
        assert_eq!(run.code, 0);
        mentions(&run.err, &["`worker` count as independent", "more.csv", "line 2"]);
    }
}

#[test]
fn numbers_can_be_groups_of_their_own_and_whole_teams_be_named_in_any_order() {
    let desk = Desk::new();
    let rows: String = (0..14).map(|prompt| format!("A/B,C/D,{prompt}\nC/D,A/B,{prompt}\n")).collect();
    desk.file("games.csv", format!("winner,loser,prompt\n{rows}"));
    let whole = "games.csv --winner winner --loser loser --separator / --whole-teams";
    let groups = |by: &str| desk.json(&format!("fit {whole} --by '{by}'"))["groups"].as_array().unwrap().len();
    assert_eq!([groups("prompt"), groups("factor(prompt)")], [3, 14]);
    assert_eq!(desk.json(&format!("compare {whole} B/A 'D + C'"))["pairs"][0]["a"], "A / B");
}

#[test]
fn items_without_contests_meet_the_ranked_ones_and_not_each_other() {
    let desk = Desk::new();
    desk.file("games.csv", results("A>B B>C C>A A>B"));
    desk.file("items.csv", "id\nA\nB\nC\nX\nY\nZ\n");
    let report = desk.json("next games.csv --items items.csv --count 1");
    assert!(["a", "b"].iter().any(|side| "ABC".contains(report["pairs"][0][side].as_str().unwrap())), "{report}");
    mentions(&report["warnings"].to_string(), &["3 items with no contests"]);
}
