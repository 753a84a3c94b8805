//! Contest covariates, robust errors and clusters.

use crate::literal::World;
use crate::support::*;
use carerank::{Bootstrap, ErrorKind, Fit, Model, Spec, StandardErrors};
use proptest::prelude::*;

#[test]
fn contest_terms_and_every_kind_of_error_equal_the_literal_ones() {
    let world = World::new(9, 500);
    let (input, spec, literal) = (world.input().advantage(None).contest("lead"), with(&["x0", "x1"]), world.care(true));
    let sandwich = |by_voter| &literal.covariance * world.meat(&literal, by_voter) * &literal.covariance;
    world.check(&fit(input.clone(), spec.clone()), &literal.values, &literal.covariance);
    world.check(
        &fit(input.clone(), spec.clone().standard_errors(StandardErrors::Sandwich)),
        &literal.values,
        &sandwich(false),
    );
    world.check(
        &fit(input.cluster("voter"), spec.standard_errors(StandardErrors::Sandwich)),
        &literal.values,
        &sandwich(true),
    );
}

#[test]
fn a_home_and_away_series_has_a_closed_form_and_neutral_games_no_advantage() {
    let series = "home,away,home_wins,away_wins,neutral\nA,B,8,2,no\nB,A,6,4,no\n";
    let advantage = plain(games(series).advantage(Some("neutral"))).coefficients(level())[0].estimate;
    close(advantage.value, (4.0_f64.ln() + 1.5_f64.ln()) / 2.0, 1e-9);
    close(advantage.se, (1.0_f64 / 8.0 + 1.0 / 2.0 + 1.0 / 6.0 + 1.0 / 4.0).sqrt() / 2.0, 1e-9);
    let input = games(series.replace("B,A,6,4,no", "A,B,6,4,yes"));
    close(
        plain(input.clone().advantage(Some("neutral"))).coefficients(level())[0].estimate.value,
        4.0_f64.ln() - 1.5_f64.ln(),
        1e-9,
    );
    warns(&plain(input.advantage(None)), &["--neutral"]);
}

/// `len` varies by game, `height` by item, and `goals` is the result.
fn paired(world: &World) -> String {
    let row = |(index, game): (usize, &crate::literal::Game)| {
        let (length, height) = (10.0 + (index % 7) as f64, |item: usize| world.x[(item, 0)]);
        format!(
            "i{},i{},{},{},{length},{},{},{},{}\n",
            game.a,
            game.b,
            game.y,
            length + game.lead,
            height(game.a),
            height(game.b),
            2.0 * game.y,
            1
        )
    };
    "item_a,item_b,outcome,len_a,len_b,height_a,height_b,goals_a,goals_b\n".to_owned()
        + &world.games.iter().enumerate().map(row).collect::<String>()
}

#[test]
fn paired_columns_are_a_difference_or_an_item_covariate() {
    let world = World::new(9, 500);
    let input = games(paired(&world));
    assert_eq!(input.load().unwrap().covariates().collect::<Vec<_>>(), ["height"]);
    let expected = fit(world.input().contest("lead"), with(&["x0"]));
    same(&fit(input.clone().contest("len"), with(&["height"])), &expected);
    same(&fit(input.contest("len_a-len_b"), with(&["height"])), &expected);
}

#[test]
fn the_explorer_offers_no_column_that_gives_the_result_away() {
    let desk = Desk::new();
    let path = desk.file("games.csv", paired(&World::new(9, 500)));
    let screen = carerank::internal::headless(&[path.to_str().unwrap()], 100, 30).unwrap().idle().text();
    mentions(&screen, &["[ ] height", "[ ] advantage", "[ ] len"]);
    assert!(!screen.contains("goals"), "{screen}");
    let scores = games("home,away,home_score,away_score\nA,B,1,0\nB,A,2,1");
    mentions(&refusal(scores.contest("score"), Spec::default()), &["defines the outcome"]);
}

#[test]
fn a_term_that_cannot_be_estimated_is_set_aside_with_its_cause() {
    let world = World::new(9, 500);
    let separated = "home,away,home_wins,away_wins\nA,B,3,2\nB,A,4,0\nB,C,2,2\n";
    for (input, term, cause) in [
        (games("winner,loser\nA,B\nB,A\nA,B").advantage(None), "advantage", "always wins"),
        (games(results("A>B B>C C>A")).advantage(None), "advantage", "always wins"),
        (games(paired(&world)).contest("goals"), "goals", "always wins"),
        (games(paired(&world)).contest("height"), "height", "item covariate"),
        (games("a,b,wins_a,wins_b,zero\nA,B,2,1,0").contest("zero"), "zero", "is 0"),
        (games(separated).advantage(None), "advantage", "predicts some results perfectly"),
    ] {
        let fit = plain(input);
        assert!(fit.coefficients(level()).is_empty(), "{term}");
        warns(&fit, &[term, cause]);
    }
    let twice = plain(games(paired(&world)).contest("len").contest("len_b-len_a"));
    warns(&twice, &["len_b-len_a", "duplicates len"]);
    same(&twice, &plain(games(paired(&world)).contest("len")));
    warns(
        &fit(games("winner,loser\nA,B\nB,C").advantage(None), Spec::default().model(Model::Shrunk)),
        &["advantage", "always wins"],
    );
}

#[test]
fn a_missing_contest_value_favours_neither_side_and_is_counted() {
    let fitted = |value: &str| {
        plain(games(format!("a,b,wins_a,wins_b,lead\nA,B,5,2,1\nA,B,3,4,-1\nA,B,4,4,{value}")).contest("lead"))
    };
    same(&fitted("NA"), &fitted("0"));
    warns(&fitted("NA"), &["`lead` is missing in 1 row"]);
}

#[test]
fn an_item_that_lies_in_one_cluster_has_a_wide_interval_or_a_warning() {
    let visitor = "guest,i0,1,0,v3\nguest,i1,0,0,v3\n".repeat(30);
    let input = games(World::new(6, 300).games_file() + &visitor);
    let [own, clustered] = [input.clone(), input.clone().cluster("voter")].map(|input| score(&plain(input), "guest"));
    assert!(clustered.lower < own.lower && clustered.upper > own.upper);
    warns(
        &fit(input.cluster("voter"), Spec::default().standard_errors(StandardErrors::Sandwich)),
        &["guest", "far too narrow"],
    );
}

#[test]
fn few_clusters_are_warned_of_and_one_is_refused() {
    let world = World::new(6, 300);
    warns(&plain(world.input().cluster("lead").filter("lead>0")), &["only 3 clusters"]);
    assert!(!plain(world.input().cluster("voter")).warnings().concat().contains("cluster"));
    mentions(&refusal(world.input().cluster("lead").filter("lead=1"), Spec::default()), &["one value"]);
}

proptest! {
#![proptest_config(seeded(300))]

/// Scarce games break the graph apart and let terms predict results perfectly.
#[test]
fn scarce_data_never_defeats_the_solver(
    items in prop::sample::select(vec![3, 6, 15, 150]),
    games_each in 1..8_usize,
    leagues in 1..4_usize,
    model in 0..3_usize,
    is_clustered: bool,
    is_sparse: bool,
) {
let mut world = World::new(items, items * games_each);
world.games.retain(|game| game.a % leagues == game.b % leagues);
let input = world.input().advantage(None).contest("lead");
let spec = [with(&["x0"]), with(&["x0"]).model(Model::Care), with(&["x0"]).model(Model::Shrunk)][model].clone();
let answer = if is_clustered { input.cluster("voter") } else { input }.load().and_then(|data| {
let fit = Fit::new(&data, &if is_sparse { spec.dense_limit(0) } else { spec })?;
fit.adequacy()?;
fit.rank_tests(&Bootstrap::default().draws(40))?;
Ok(ranking(&fit)
    .iter()
    .filter_map(|item| item.score)
    .chain(fit.coefficients(level()).iter().map(|row| row.estimate))
    .all(|estimate| estimate.value.abs() < 50.0 && estimate.se.is_finite()))
});
prop_assert!(
    answer.as_ref().map_or_else(|error| error.kind() != ErrorKind::Numerical, |is_finite| *is_finite),
    "{answer:?}"
);
}
}

#[test]
fn the_length_of_two_texts_is_a_term_and_the_texts_themselves_are_refused() {
    let row = |game: usize| {
        let [a, b] = [1 + game * 7 % 11, 1 + game * 5 % 13];
        let (winner, topic) = (["model_a", "model_b"][usize::from((a < b) != game.is_multiple_of(3))], game % 2);
        let (first, second) = ("é".repeat(a), "x".repeat(b));
        format!("m{},m{},{winner},{first},{second},{a},{b},topic {topic}\n", game % 4, (game + 1 + game / 4 % 3) % 4)
    };
    let header = "model_a,model_b,winner,answer_a,answer_b,size_a,size_b,topic\n";
    let input = games(header.to_owned() + &(0..80).map(row).collect::<String>());
    let slope = |term: &str| plain(input.clone().contest(term)).coefficients(level())[0].estimate.value;
    close(slope("len(answer)"), slope("size"), 1e-12);
    close(slope("log(len(answer))"), slope("log(size)"), 1e-12);
    mentions(
        &refusal(input.clone().contest("answer").skip_bad_rows(), Spec::default()),
        &["holds text", "len(answer)"],
    );
    mentions(&refusal(input.contest("topic"), Spec::default()), &["holds text", "Groups::new"]);
}
