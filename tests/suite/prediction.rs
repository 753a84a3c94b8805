//! Predictions, and the cross-validation that scores them.

use crate::literal::{World, logistic};
use crate::support::*;
use carerank::{Candidate, Predictions, Spec, Threshold, Validation};
use nalgebra::DVector;
use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

#[test]
fn new_and_changed_items_follow_the_literal_formulas() {
    let world = World::new(12, 3000);
    let (fit, literal) = (fit(world.input(), with(&["x0", "x1"])), world.care(false));
    let spread = (literal.values.rows(0, 12).norm_squared() - literal.covariance.view((0, 0), (12, 12)).trace()) / 9.0;
    let centred = world.to_scores(14).columns(12, 2).into_owned();
    let leverage = |x: &DVector<f64>| (centred.tr_mul(&centred).try_inverse().unwrap() * x).dot(x);
    let variance = |weights: &DVector<f64>| (&literal.covariance * weights).dot(weights);
    let candidates = [
        Candidate::new("new").set("x0", 2.5).set("x1", 4),
        Candidate::new("changed").base("i2").set("x0", world.x[(2, 0)] + 1.0),
    ];
    let [new, changed] = fit.predict(&candidates, &Predictions::default().against("i5")).unwrap().try_into().unwrap();

    let x = DVector::from_fn(2, |term, _| [2.5, 4.0][term] - world.x.column(term).mean());
    let weights = x.clone().insert_rows(0, 12, 0.0);
    let se = (variance(&weights) + spread * (1.0 + 1.0 / 12.0 + leverage(&x))).sqrt();
    close(new.score.value, weights.dot(&literal.values), 1e-8);
    close(new.score.se, se, 1e-8);

    let step = DVector::from_vec(vec![1.0, 0.0]);
    let weights = world.to_scores(14).row(2).transpose() + step.clone().insert_rows(0, 12, 0.0);
    close(changed.score.value, weights.dot(&literal.values), 1e-8);
    close(changed.score.se, (variance(&weights) + spread * leverage(&step)).sqrt(), 1e-8);
    let gap = weights - world.to_scores(14).row(5).transpose();
    let (odds, se) = (gap.dot(&literal.values), (variance(&gap) + spread * leverage(&step)).sqrt());
    close(changed.win_probability.value, logistic(odds), 1e-8);
    close(changed.win_probability.se, se * logistic(odds) * logistic(-odds), 1e-8);
    // The interval also allows for the spread's own uncertainty.
    assert!(changed.win_probability.lower < logistic(odds - 1.959_963_985 * se));
}

#[test]
fn the_soft_threshold_keeps_only_what_passes_it() {
    let fit = fit(World::new(12, 3000).input(), with(&["x0", "x1"]));
    let (items, quantile) = (ranking(&fit), Normal::standard().inverse_cdf(1.0 - 0.025 / 12.0));
    let candidates: Vec<Candidate> = items.iter().map(|item| Candidate::new("same").base(&item.id)).collect();
    for (item, prediction) in
        items.iter().zip(fit.predict(&candidates, &Predictions::default().threshold(Threshold::Soft)).unwrap())
    {
        let intrinsic = item.intrinsic.unwrap();
        let kept = intrinsic.value.signum() * (intrinsic.value.abs() - quantile * intrinsic.se).max(0.0);
        close(prediction.score.value, item.explained.unwrap().value + kept, 1e-8);
        assert_eq!([item.unexplained, prediction.unexplained], [Some(kept != 0.0); 2]);
    }
    assert!([true, false].iter().all(|mark| items.iter().any(|item| item.unexplained == Some(*mark))));
}

#[test]
fn the_command_reads_a_base_column_and_notes_what_it_assumes() {
    let (desk, world) = (Desk::new(), World::new(12, 1000));
    desk.file("games.csv", world.games_file());
    desk.file("items.csv", world.items_file());
    desk.file("new.csv", "id,Base,x0,x1\nmega,i2,3,\nfresh,,NA,400\n");
    let command = "predict games.csv --items items.csv --covariates x0,x1 --new";
    let rows = desk.json(&format!("{command} new.csv"))["items"].take();
    let expected = fit(world.input(), with(&["x0", "x1"]))
        .predict(&[Candidate::new("").base("i2").set("x0", 3)], &Predictions::default())
        .unwrap();
    close(rows[0]["score"].as_f64().unwrap(), expected[0].score.value, 1e-12);
    assert_eq!((&rows[0]["base"], &rows[1]["base"]), (&"i2".into(), &serde_json::Value::Null));
    mentions(rows[1]["note"].as_str().unwrap(), &["x0 is missing", "mean", "x1 is far outside"]);
    desk.file("lost.csv", "id,Base,x0,x1\nmega,i22,3,1\n");
    desk.fails(&format!("{command} lost.csv"), 1, &["lost.csv, line 2", "`i22`", "`i2`"]);
}

#[test]
fn held_out_loss_is_the_entropy_and_a_coin_for_an_unknown_item() {
    let data = games("a,b,wins_a,wins_b\nA,B,80000,20000").load().unwrap();
    let plain = Validation::default().run(&data, &Spec::default()).unwrap().sets.remove(0);
    close(plain.comparisons.loss, -0.8 * 0.8_f64.ln() - 0.2 * 0.2_f64.ln(), 1e-4);
    // The loss takes two values, ln 4 apart, with chances 0.8 and 0.2.
    close(plain.comparisons.se * 100_000_f64.sqrt(), 0.4 * 4.0_f64.ln(), 2e-3);
    close(plain.items.loss, 2.0_f64.ln(), 1e-12);
}

#[test]
fn a_real_covariate_helps_with_new_items_and_a_contest_term_with_games() {
    let data = World::new(60, 12_000).input().contest("lead").load().unwrap();
    let sets = Validation::default().run(&data, &with(&["x0"])).unwrap().sets;
    let [_, chosen, no_item, no_contest] = sets.try_into().unwrap();
    assert_eq!([no_item.name, no_contest.name], ["without x0", "without lead"]);
    assert!(no_item.items.cost.unwrap() > 2.0 * no_item.items.cost_se.unwrap());
    assert!(chosen.comparisons.gain > 2.0 * chosen.comparisons.gain_se);
    close(no_item.comparisons.cost.unwrap(), 0.0, 1e-9);
    close(no_contest.comparisons.gain, 0.0, 1e-9);
}

#[test]
fn a_fold_that_loses_an_items_only_games_does_not_fail() {
    for list in ["A>B", "A>B B>C", "A>B B>A A>C C>D D>A E>A B>F"] {
        let data = games(results(list)).items_bytes("items", "id,x\nA,1\nB,2\nC,4\nD,3\nE,7\nF,0").load().unwrap();
        for set in
            Validation::default().run(&data, &if list.len() > 3 { with(&["x"]) } else { Spec::default() }).unwrap().sets
        {
            assert!(
                [set.items, set.comparisons]
                    .iter()
                    .all(|loss| loss.loss > 0.0 && loss.loss.is_finite() && loss.se.is_finite()),
                "{list}: {set:?}"
            );
        }
    }
}

#[test]
fn with_scores_known_exactly_a_new_items_interval_is_students() {
    let rows = "A,B,3e9,1e9\nB,C,2e9,3e9\nC,D,5e9,1e9\nD,E,1e9,2e9";
    let input = games(format!("a,b,wins_a,wins_b\n{rows}")).items_bytes("items", "id,x\nA,1\nB,4\nC,2\nD,8\nE,5");
    let new = fit(input, with(&["x"])).predict(&[Candidate::new("new").set("x", 3)], &Predictions::default()).unwrap()
        [0]
    .score;
    close((new.upper - new.value) / new.se, StudentsT::new(0.0, 1.0, 3.0).unwrap().inverse_cdf(0.975), 1e-4);
}

#[test]
fn held_out_items_are_forecast_no_worse_than_by_a_coin_where_like_meets_like() {
    // A ladder: each item takes 7 of 10 from the next, and 8 of 10 from the one after.
    let rungs = (0..60).map(|item| format!("{item},{},7,3\n{item},{},8,2\n", item + 1, item + 2));
    let data = games(format!("a,b,wins_a,wins_b\n{}", rungs.collect::<String>())).load().unwrap();
    let items = carerank::Validation::default().run(&data, &Spec::default()).unwrap().sets[0].items;
    assert!(items.loss < std::f64::consts::LN_2 + 2.0 * items.se, "{items:?}");
}
