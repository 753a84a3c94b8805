//! The model `care`, against closed forms and the paper's literal formulas.

use crate::literal::World;
use crate::support::*;
use carerank::{Contrast, Spec, StandardErrors, Ties};
use nalgebra::{DMatrix, DVector};
use proptest::prelude::*;
use statrs::distribution::{ChiSquared, ContinuousCDF, StudentsT};

#[test]
fn seven_wins_to_three_differ_by_the_log_odds() {
    let fit = plain(games("a,b,wins_a,wins_b\nA,B,7,3"));
    let comparison = fit.compare("A", "B", level()).unwrap();
    close(comparison.difference.value, (7.0_f64 / 3.0).ln(), 1e-10);
    close(comparison.difference.se, (1.0_f64 / 7.0 + 1.0 / 3.0).sqrt(), 1e-10);
    close(comparison.difference.p, 0.219_502_8, 1e-6);
    close(comparison.win_probability.value, 0.7, 1e-10);
    close(comparison.win_probability.lower, 0.376_318_0, 1e-6);
    close(fit.log_likelihood(), 7.0 * 0.7_f64.ln() + 3.0 * 0.3_f64.ln(), 1e-10);
    assert_eq!((comparison.record.wins, fit.compare("B", "A", level()).unwrap().record.wins), (7.0, 3.0));
}

#[test]
fn a_tie_is_half_a_win_or_nothing() {
    let input = games("a,b,wins_a,wins_b,ties\nA,B,6,2,4");
    close(2.0 * score(&plain(input.clone()), "A").value, 2.0_f64.ln(), 1e-10);
    close(2.0 * score(&plain(input.clone().ties(Ties::Drop)), "A").value, 3.0_f64.ln(), 1e-10);
    // Σr² = 6/9 + 8/9 + 4/36, over the information 12·2/9 squared.
    // The corrected errors add one game's information, 2/9.
    for (errors, squares) in [(StandardErrors::Sandwich, 15.0_f64 / 9.0), (StandardErrors::Robust, 17.0 / 9.0)] {
        let robust = fit(input.clone(), Spec::default().standard_errors(errors));
        close(robust.compare("A", "B", level()).unwrap().difference.se, squares.sqrt() / (24.0 / 9.0), 1e-9);
    }
}

#[test]
fn the_fast_path_equals_the_papers_pseudo_inverse() {
    let world = World::new(9, 400);
    let (fit, literal) = (fit(world.input(), with(&["x0", "x1"])), world.care(false));
    world.check(&fit, &literal.values, &literal.covariance);
    close(fit.log_likelihood(), literal.log_likelihood, 1e-10);
    let scores = world.to_scores(11) * &literal.values;
    close(fit.explained_share().unwrap(), 1.0 - literal.values.rows(0, 9).norm_squared() / scores.norm_squared(), 1e-8);
}

#[test]
fn the_p_value_for_new_items_adds_the_spread_of_intrinsic_scores() {
    let world = World::new(12, 2000);
    let (fit, literal) = (fit(world.input(), with(&["x0", "x1"])), world.care(false));
    let spread = (literal.values.rows(0, 12).norm_squared() - literal.covariance.view((0, 0), (12, 12)).trace()) / 9.0;
    assert!(spread > 0.01);
    let basis = world.x.clone().insert_column(0, 1.0);
    let inverse = basis.tr_mul(&basis).try_inverse().unwrap();
    for (term, row) in fit.coefficients(level()).iter().enumerate() {
        let se = (literal.covariance[(12 + term, 12 + term)] + spread * inverse[(term + 1, term + 1)]).sqrt();
        close(row.new_items.unwrap().se, se, 1e-8);
        close(
            row.new_items.unwrap().p,
            2.0 * StudentsT::new(0.0, 1.0, 9.0).unwrap().sf(literal.values[12 + term].abs() / se),
            1e-7,
        );
    }
}

#[test]
fn adequacy_is_the_likelihood_ratio_against_covariates_alone() {
    let world = World::new(9, 400);
    let alone = world.newton(&world.design(true).columns(9, 4).into(), &DMatrix::identity(4, 4), &DVector::zeros(4));
    let statistic = 2.0 * (world.care(true).log_likelihood - alone.log_likelihood);
    let test = fit(world.input().advantage(None).contest("lead"), with(&["x0", "x1"])).adequacy().unwrap().unwrap();
    close(test.statistic, statistic, 1e-8);
    close(test.p, ChiSquared::new(6.0).unwrap().sf(statistic), 1e-8);
    assert_eq!(test.df, 6);
}

#[test]
fn contrasts_and_joint_tests_follow_the_literal_covariance() {
    let world = World::new(9, 400);
    let (fit, literal) = (fit(world.input().advantage(None).contest("lead"), with(&["x0", "x1"])), world.care(true));
    let contrast = Contrast::default()
        .intrinsic("i0", 1.0)
        .intrinsic("i3", -2.0)
        .coefficient("x1", 3.0)
        .coefficient("advantage", 0.5);
    let weights = DVector::from_fn(13, |index, _| {
        [(0, 1.0), (3, -2.0), (10, 3.0), (11, 0.5)]
            .iter()
            .find(|(at, _)| *at == index)
            .map_or(0.0, |(_, weight)| *weight)
    });
    let found = fit.contrast(&contrast, level()).unwrap();
    close(found.value, weights.dot(&literal.values), 1e-8);
    close(found.se, (&literal.covariance * &weights).dot(&weights).sqrt(), 1e-8);
    let (values, block) =
        (literal.values.rows(0, 3).into_owned(), literal.covariance.view((0, 0), (3, 3)).into_owned());
    let test = fit.intrinsic_test(&["i0", "i1", "i2"]).unwrap();
    close(test.statistic, (block.try_inverse().unwrap() * &values).dot(&values), 1e-7);
    assert_eq!(test.df, 3);
    let all: Vec<String> = (0..9).map(|item| format!("i{item}")).collect();
    assert_eq!(fit.intrinsic_test(&all.iter().map(String::as_str).collect::<Vec<_>>()).unwrap().df, 6);
}

const KINDS: &str = "id,x,twice,one,flag,kind,is_b,is_blank,gappy
i0,1,2,7,yes,c,0,0,3
i1,4,8,7,no,c,0,0,NA
i2,2,4,7,TRUE,b,1,0,1
i3,8,16,7,false,b,1,0,
i4,5,10,7,no,c,0,0,4
i5,7,14,7,yes,,0,1,1
i6,3,6,7,no,,0,1,5
i7,9,18,7,no,c,0,0,9";

fn kinds() -> carerank::Input {
    games(World::new(8, 400).games_file()).items_bytes("items", KINDS)
}

#[test]
fn a_text_column_is_its_dummies_against_the_commonest_level() {
    let by_level = fit(kinds(), with(&["kind", "flag"]));
    same(&by_level, &fit(kinds(), with(&["is_blank", "is_b", "flag"])));
    let rows = by_level.coefficients(level());
    assert_eq!(rows.iter().map(|row| row.name.as_str()).collect::<Vec<_>>(), ["kind=(blank)", "kind=b", "flag"]);
    // The covariance of the two, from the variance of their sum.
    let [one, other] = [rows[0].estimate, rows[1].estimate];
    let sum = by_level
        .contrast(&Contrast::default().coefficient("kind=(blank)", 1.0).coefficient("kind=b", 1.0), level())
        .unwrap();
    let shared = (sum.se.powi(2) - one.se.powi(2) - other.se.powi(2)) / 2.0;
    let (values, covariance) = (
        nalgebra::Vector2::new(one.value, other.value),
        nalgebra::Matrix2::new(one.se.powi(2), shared, shared, other.se.powi(2)),
    );
    let joint = &by_level.joint_tests()[0];
    close(joint.test.statistic, (covariance.try_inverse().unwrap() * values).dot(&values), 1e-8);
    assert_eq!((joint.base.as_str(), joint.test.df), ("c", 2));
}

#[test]
fn levels_that_differ_only_in_case_are_pointed_out() {
    let input =
        games(World::new(8, 400).games_file()).items_bytes("items", KINDS.replace("i4,5,10,7,no,c", "i4,5,10,7,no,C"));
    warns(&fit(input, with(&["kind"])), &["`c` and `C`"]);
}

#[test]
fn constant_and_collinear_columns_are_set_aside_by_name() {
    let crowded = fit(kinds(), with(&["x", "one", "twice"]));
    same(&crowded, &fit(kinds(), with(&["x"])));
    warns(&crowded, &["`one`", "constant"]);
    warns(&crowded, &["`twice`", "duplicates x"]);
}

#[test]
fn an_item_with_a_missing_value_keeps_its_score_and_stays_out_of_the_line() {
    let (gappy, whole) = (fit(kinds(), with(&["gappy"])), plain(kinds()));
    assert_eq!(score(&gappy, "i1"), score(&whole, "i1"));
    assert_eq!(gappy.item("i1", level()).unwrap().intrinsic, None);
    warns(&gappy, &["gappy", "2 fitted items"]);
    let points = [(0, 3.0), (2, 1.0), (4, 4.0), (5, 1.0), (6, 5.0), (7, 9.0)]
        .map(|(item, x)| (x - 23.0 / 6.0, score(&whole, &format!("i{item}")).value));
    let slope = points.iter().map(|(x, y)| x * y).sum::<f64>() / points.iter().map(|(x, _)| x * x).sum::<f64>();
    close(gappy.coefficients(level())[0].estimate.value, slope, 1e-10);
    assert_eq!(gappy.adequacy().unwrap().unwrap().df, 4);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn row_order_and_swapped_sides_change_nothing(
        order in Just((0..150).collect::<Vec<usize>>()).prop_shuffle(),
        swaps in prop::collection::vec(any::<bool>(), 150),
    ) {
        let (world, mut other) = (World::new(6, 150), World::new(6, 150));
        for (game, _) in other.games.iter_mut().zip(swaps).filter(|(_, swap)| *swap) {
            (game.a, game.b, game.y, game.lead) = (game.b, game.a, 1.0 - game.y, -game.lead);
        }
        let mut games: Vec<_> = order.into_iter().zip(other.games).collect();
        games.sort_by_key(|(place, _)| *place);
        other.games = games.into_iter().map(|(_, game)| game).collect();
        let ranked = |world: &World| ranking(&fit(world.input().contest("lead").cluster("voter"), with(&["x0"])));
        prop_assert_eq!(ranked(&world), ranked(&other));
    }

    #[test]
    fn counts_and_weights_are_repeated_rows(counts in prop::collection::vec([1..6_usize, 1..6, 0..3], 4)) {
        let (mut counted, mut weighted, mut repeated) =
            ("a,b,wins_a,wins_b,ties\n".to_owned(), "a,b,outcome,times\n".to_owned(), "a,b,outcome\n".to_owned());
        for (pair, counts) in ["P,Q", "Q,R", "S,R", "P,S"].into_iter().zip(counts) {
            counted += &format!("{pair},{},{},{}\n", counts[0], counts[1], counts[2]);
            for (outcome, count) in ["1", "0", "0.5"].into_iter().zip(counts) {
                weighted += &format!("{pair},{outcome},{count}\n");
                repeated += &format!("{pair},{outcome}\n").repeat(count);
            }
        }
        let ranked = |input| ranking(&fit(input, Spec::default().standard_errors(StandardErrors::Robust)));
        prop_assert_eq!(ranked(games(counted)), ranked(games(repeated.clone())));
        prop_assert_eq!(ranked(games(weighted).weight("times")), ranked(games(repeated)));
    }

    #[test]
    fn units_change_only_the_coefficients_scale(power in -9..9, offset in -100.0..100.0, shrunk in any::<bool>()) {
        let (world, mut other, factor) = (World::new(8, 300), World::new(8, 300), 10_f64.powi(power));
        other.x.column_mut(0).apply(|x| *x = (*x + offset) * factor);
        let spec = if shrunk { with(&["x0", "x1"]).model(carerank::Model::Shrunk) } else { with(&["x0", "x1"]) };
        let [one, other] = [world, other].map(|world| fit(world.input(), spec.clone()));
        let [before, after] = [&one, &other].map(|fit| fit.coefficients(level()).remove(0));
        close(after.estimate.value * factor, before.estimate.value, 1e-7);
        close(after.new_items.unwrap().p, before.new_items.unwrap().p, 1e-7);
        for (x, y) in ranking(&one).iter().zip(ranking(&other)) {
close(x.intrinsic.unwrap().value, y.intrinsic.unwrap().value, 1e-7);
}
    }
}
