//! No certainty that the data do not hold.

use crate::support::*;
use carerank::{Bootstrap, Contest, DatasetBuilder, ErrorKind, Fit, Model, Spec, StandardErrors, Verdict};
use nalgebra::{DMatrix, DVector};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use std::collections::BTreeMap;

const ITEMS: usize = 6;

fn paths(errors: StandardErrors) -> [Spec; 2] {
    [6000, 0].map(|limit| Spec::default().standard_errors(errors).dense_limit(limit))
}

struct Vote {
    sides: [usize; 2],
    points: f64,
    weight: f64,
    /// The voter and the prompt.
    labels: [usize; 2],
}

fn votes(is_weighted: bool) -> Vec<Vote> {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let vote = |_| {
        let a = random.random_range(0..ITEMS);
        Vote {
            sides: [a, (a + random.random_range(1..ITEMS)) % ITEMS],
            points: f64::from(random.random_range(0..3)) / 2.0,
            weight: if is_weighted { random.random_range(0.2..3.0) } else { 1.0 },
            labels: [random.random_range(0..30), random.random_range(0..40)],
        }
    };
    (0..300).map(vote).collect()
}

fn fitted(votes: &[Vote], mark: impl Fn(Contest, &Vote) -> Contest) -> Fit {
    let contest = |vote: &Vote| {
        let [a, b] = vote.sides.map(|side| side.to_string());
        let [wins, losses, ties] = [1.0, 0.0, 0.5].map(|points| f64::from(vote.points == points));
        mark(Contest::counts(&a, &b, wins, losses, ties), vote)
    };
    let data = DatasetBuilder::default().contests(votes.iter().map(contest)).build().unwrap();
    Fit::new(&data, &paths(StandardErrors::Robust)[0]).unwrap()
}

/// S·Σ(u·uᵀ + H·S·H)·S as it is written, over the groups that `group` gives each vote.
fn literal(fit: &Fit, votes: &[Vote], group: impl Fn(usize) -> usize) -> DMatrix<f64> {
    let (mut information, mut groups) = (DMatrix::zeros(ITEMS, ITEMS), BTreeMap::new());
    for (index, vote) in votes.iter().enumerate() {
        let [a, b] = vote.sides;
        let direction = DVector::from_fn(ITEMS, |item, _| f64::from(item == a) - f64::from(item == b));
        let chance = 1.0 / (1.0 + (score(fit, &b.to_string()).value - score(fit, &a.to_string()).value).exp());
        let own = &direction * direction.transpose() * (vote.weight * chance * (1.0 - chance));
        let sums = groups.entry(group(index)).or_insert((DVector::zeros(ITEMS), DMatrix::zeros(ITEMS, ITEMS)));
        sums.0 += direction * (vote.weight * (vote.points - chance));
        sums.1 += &own * vote.weight.sqrt();
        information += own;
    }
    let inverse = information.pseudo_inverse(1e-9).unwrap();
    let meat: DMatrix<f64> = groups.values().map(|(u, h)| u * u.transpose() + h * &inverse * h).sum();
    &inverse * meat * &inverse
}

#[track_caller]
fn has_errors(fit: &Fit, covariance: &DMatrix<f64>) {
    for item in 0..ITEMS {
        close(score(fit, &item.to_string()).se, covariance[(item, item)].sqrt(), 1e-7);
    }
}

#[test]
fn corrected_errors_are_the_formula_as_written() {
    let votes = votes(false);
    let fit = fitted(&votes, |contest, _| contest);
    has_errors(&fit, &literal(&fit, &votes, |index| index));
    let by_voter = literal(&fit, &votes, |index| votes[index].labels[0]);
    has_errors(&fitted(&votes, |contest, vote| contest.cluster(&vote.labels[0].to_string())), &by_voter);
    let by_prompt = literal(&fit, &votes, |index| votes[index].labels[1]);
    let by_both = literal(&fit, &votes, |index| 100 * votes[index].labels[0] + votes[index].labels[1]);
    let crossed =
        fitted(&votes, |contest, vote| contest.cluster_both(&vote.labels[0].to_string(), &vote.labels[1].to_string()));
    has_errors(&crossed, &(by_voter + by_prompt - by_both));
}

#[test]
fn reweighting_is_no_repetition_and_its_scale_is_nothing() {
    let votes = votes(true);
    for scale in [1.0, 1000.0] {
        let fit = fitted(&votes, |contest, vote| contest.reweight(scale * vote.weight));
        has_errors(&fit, &literal(&fit, &votes, |index| index));
    }
    let data = tempting("reweighted.csv").reweight("weight").load().unwrap();
    assert_eq!(data.comparisons(), tempting("reweighted.csv").load().unwrap().comparisons());
}

#[test]
fn a_lone_tie_makes_nothing_sure() {
    for spec in [paths(StandardErrors::Model), paths(StandardErrors::Robust)].concat() {
        let fit = fit(tempting("one-tie.csv"), spec);
        let tests = fit.rank_tests(&Bootstrap::default().item("Newt")).unwrap().top_k(2).unwrap();
        assert_eq!(tests[0].test.unwrap().verdict, Verdict::Undecided);
        // One even game has the information ¼.
        close(fit.compare("Newt", "Alder", level()).unwrap().difference.se, 2.0, 1e-2);
    }
}

#[test]
fn one_voters_bridge_has_the_models_error() {
    let bridged = |spec: Spec| fit(tempting("one-voter-bridge.csv").cluster("voter"), spec);
    for spec in paths(StandardErrors::Robust) {
        // Three games at odds of two to one have the information ⅔.
        let difference = bridged(spec).compare("Cedar", "Cedar2", level()).unwrap().difference;
        close(difference.se, 1.5_f64.sqrt(), 0.15);
    }
    for spec in paths(StandardErrors::Sandwich) {
        assert!(codes(&bridged(spec).notices()).contains(&"collapsed-errors"));
    }
}

#[test]
fn twenty_draws_show_no_difference() {
    for spec in paths(StandardErrors::Robust) {
        assert!(fit(tempting("twenty-draws.csv"), spec).compare("Hub", "Dun", level()).unwrap().difference.p > 0.99);
    }
}

#[test]
fn few_clusters_give_students_interval() {
    let rows: String = (0..5).map(|voter| format!("A,B,{},{},v{voter}\n", 4 + voter, 6 - voter)).collect();
    let fit = plain(games(format!("a,b,wins_a,wins_b,voter\n{rows}")).cluster("voter"));
    let difference = fit.compare("A", "B", level()).unwrap().difference;
    // t with 4 degrees of freedom.
    close((difference.upper - difference.value) / difference.se, 2.776_445_105, 1e-8);
}

#[test]
fn a_link_lost_in_rounding_is_an_error() {
    let data = games("a,b,wins_a,wins_b\nA,B,1e15,1e15\nC,D,1e15,1e15\nB,C,1,1").load().unwrap();
    assert_eq!(Fit::new(&data, &Spec::default()).unwrap_err().kind(), ErrorKind::Numerical);
}

#[test]
fn equal_scores_share_a_rank_whatever_the_weights() {
    let mut fitted = 0;
    for seed in 0..100 {
        let (mut random, mut rows) = (ChaCha8Rng::seed_from_u64(seed), "a,b,wins_a,wins_b\n".to_owned());
        for rung in 0..12 {
            let [wins, losses, even] = [(); 3].map(|()| [1, 2, 50, 1_000_000][random.random_range(0..4)]);
            rows += &format!("i{rung},i{},{wins},{losses}\ni{rung},twin{rung},{even},{even}\n", rung + 1);
        }
        // Some of these ladders are too steep to be fitted at all, and say so.
        let Ok(fit) = Fit::new(&games(rows).load().unwrap(), &Spec::default()) else { continue };
        fitted += 1;
        for rung in 0..12 {
            let [own, twin] = ["i", "twin"].map(|name| fit.item(&format!("{name}{rung}"), level()).unwrap().rank);
            assert_eq!(own, twin, "seed {seed}");
        }
    }
    assert!(fitted > 50);
}

#[test]
fn a_coefficients_interval_allows_for_the_bias() {
    // Many pairs, each with a game at either home: maximum likelihood is known to overstate the advantage.
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let game = |index: usize| {
        let (a, b) = (index % 300, (index % 300 + random.random_range(1..300)) % 300);
        format!("t{a},t{b},{}\n", if random.random_bool(1.0 / (1.0 + (-1.0_f64).exp())) { "H" } else { "A" })
    };
    let rows: String = (0..3000).map(game).collect();
    let advantage = plain(games(format!("home,away,result\n{rows}")).advantage(None)).coefficients(level())[0].estimate;
    assert!(
        advantage.value - 3.0 * advantage.se > 1.0 && (advantage.lower..advantage.upper).contains(&1.0),
        "{advantage:?}"
    );
}

#[test]
fn shrunks_intervals_allow_for_its_estimated_spread() {
    let width = |wins: u32| {
        let text = format!("a,b,wins_a,wins_b\nA,B,{0},{1}\nB,C,{0},{1}\nA,C,{0},{1}", 2 * wins, wins);
        let own = score(&fit(games(text), Spec::default().model(Model::Shrunk)), "A");
        (own.upper - own.value) / own.se
    };
    assert!(width(2) > 2.0);
    close(width(100_000), 1.959_964, 1e-4);
}
