//! Checks, groups and suggestions: their size on clean data, and their power on planted faults.

use crate::support::*;
use carerank::{Audit, Fit, Goal, Groups, Input, Model, Spec};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rayon::prelude::*;

/// Votes between random pairs of items whose scores are standard normal.
#[derive(Clone, Copy)]
struct Votes {
    items: usize,
    count: usize,
    ties: f64,
    /// What it adds to the log-odds of a vote by this judge between these items, given the scores' own.
    fault: fn(usize, [usize; 2], f64) -> f64,
}

const CLEAN: Votes = Votes { items: 20, count: 1200, ties: 0.0, fault: |_, _, _| 0.0 };
const JUDGES: usize = 24;

fn scores(count: usize, random: &mut ChaCha8Rng) -> Vec<f64> {
    (0..count).map(|_| random.sample(StandardNormal)).collect()
}

fn pair(items: usize, random: &mut ChaCha8Rng) -> [usize; 2] {
    rand::seq::index::sample_array(random, items).unwrap()
}

impl Votes {
    /// `judge` is the name of their column.
    fn text(self, seed: u64, judge: &str) -> String {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let (scores, mut text) = (scores(self.items, &mut random), format!("{judge},group,left,right,winner\n"));
        for vote in 0..self.count {
            let ([a, b], judge) = (pair(self.items, &mut random), vote % JUDGES);
            let lead = scores[a] - scores[b];
            let points = 1.0 / (1.0 + (-lead - (self.fault)(judge, [a, b], lead)).exp());
            let (tie, luck) = (4.0 * self.ties * points * (1.0 - points), random.random::<f64>());
            let winner = if luck < tie {
                "tie"
            } else if luck < points + tie / 2.0 {
                "left"
            } else {
                "right"
            };
            text += &format!("j{judge},{},i{a},i{b},{winner}\n", if judge < 8 { "few" } else { "many" });
        }
        text
    }

    /// The share of seeded data sets in which each thing is found.
    fn rates<const N: usize>(self, runs: u64, judge: &str, found: impl Fn(Input) -> [bool; N] + Sync) -> [f64; N] {
        let all: Vec<[bool; N]> = (0..runs).into_par_iter().map(|seed| found(games(self.text(seed, judge)))).collect();
        let rates = std::array::from_fn(|index| all.iter().filter(|own| own[index]).count() as f64 / runs as f64);
        println!("{} items, {} votes, ties {}: {rates:?}", self.items, self.count, self.ties);
        rates
    }
}

/// Fails if a rate is surely above 5%: by over two of its standard errors.
#[track_caller]
fn keeps_size(rates: &[f64], runs: u64) {
    assert!(rates.iter().all(|rate| *rate <= 0.05 + 2.0 * (0.0475 / runs as f64).sqrt()), "{rates:?}");
}

fn misfit(input: Input) -> [bool; 2] {
    let fit = plain(input);
    let contradicts =
        fit.compare("i0", "i1", level()).is_ok_and(|pair| codes(&pair.notices).contains(&"contradicted-pair"));
    [fit.scale_test().unwrap().is_some_and(|test| test.p <= 0.05), contradicts]
}

#[test]
#[ignore = "a long simulation"]
fn the_test_of_one_scale_keeps_its_size_and_finds_cycles() {
    for (items, count, ties) in [(4, 600, 0.0), (20, 1200, 0.0), (20, 1200, 0.4), (40, 500, 0.0)] {
        keeps_size(&Votes { items, count, ties, ..CLEAN }.rates(1000, "who", misfit), 1000);
    }
    // Each third of the items has an edge over the next.
    let fault = |_, [a, b]: [usize; 2], _| [0.0, 0.6, -0.6][(3 + b % 3 - a % 3) % 3];
    assert!(Votes { fault, ..CLEAN }.rates(200, "who", misfit)[0] > 0.5);
    let findings = Audit::default().run(&tempting("cycle.csv"), &Spec::default()).unwrap();
    assert_eq!((codes(&findings.notices)[0], findings.scale.unwrap().cycles.len()), ("misfit", 1));
    assert_eq!(
        codes(&plain(tempting("cycle.csv")).compare("Rock", "Paper", level()).unwrap().notices)[0],
        "contradicted-pair"
    );
}

#[test]
#[ignore = "a long simulation"]
fn judges_are_flagged_for_faults_and_seldom_otherwise() {
    let flags = |input: Input| {
        let judges = Audit::default().k(1).run(&input, &Spec::default()).unwrap().judges;
        let is_flagged = |id: &str| judges.iter().any(|judge| judge.id == id && judge.is_flagged());
        [judges.iter().any(|judge| judge.is_flagged()), is_flagged("j0"), is_flagged("j1")]
    };
    keeps_size(&CLEAN.rates(200, "judge", flags), 200);
    // One judge leans to the left, and one tosses a coin.
    let fault = |judge, _, lead: f64| [2.0, -lead].get(judge).copied().unwrap_or(0.0);
    assert!(Votes { fault, ..CLEAN }.rates(60, "judge", flags).iter().all(|power| *power > 0.5));
}

#[test]
fn leaving_out_the_flagged_leaves_the_others() {
    let (mut input, mut spec) = (tempting("left-clickers.csv"), Spec::default());
    let findings = Audit::default().run(&input, &spec).unwrap();
    let mut flagged: Vec<&str> =
        findings.judges.iter().filter(|judge| judge.is_flagged()).map(|judge| &*judge.id).collect();
    flagged.sort_unstable();
    assert_eq!(flagged, ["w0", "w1", "w2", "w3", "w4", "w5", "w6", "w7", "w8"]);
    findings.notices.iter().find_map(|notice| notice.remedy()).unwrap().apply(&mut input, &mut spec);
    assert_eq!(Audit::default().run(&input, &spec).unwrap().judges.len(), 27);
    let desk = Desk::new();
    desk.file("votes.csv", std::fs::read(sample("statistics/left-clickers.csv")).unwrap());
    let comparisons = desk.json("fit votes.csv --without-flagged")["data"]["comparisons"].as_f64();
    assert_eq!(comparisons, Some(input.load().unwrap().comparisons()));
}

#[test]
fn fragility_and_reliability_of_two_items_have_closed_forms() {
    let findings = Audit::default().run(&games("a,b,wins_a,wins_b\nAsh,Elm,60,40"), &Spec::default()).unwrap();
    assert_eq!(findings.fragility[0].count, Some(21.0));
    assert_eq!(findings.fragility[0].change, Some(["Elm".to_owned(), "Ash".to_owned()]));
    close(findings.separation, 1.0 - (1.0 / 24.0 / 4.0) / (1.5_f64.ln().powi(2) / 2.0), 1e-9);
    let findings = Audit::default().run(&games(Votes { items: 60, ..CLEAN }.text(1, "who")), &Spec::default()).unwrap();
    let half = findings.split_half.unwrap();
    assert!((2.0 * half / (1.0 + half) - findings.separation).abs() < 0.08);
}

#[test]
#[ignore = "a long simulation"]
fn groups_differ_where_they_do_and_seldom_otherwise() {
    let differ = |input: Input| {
        let groups = Groups::new(&input.advantage(None), &Spec::default(), "group", level()).unwrap();
        let named: Vec<&str> =
            groups.items.iter().filter(|own| own.p.is_some_and(|p| p <= 0.05)).map(|own| &*own.id).collect();
        [groups.p <= Some(0.05), !named.is_empty(), groups.coefficients[0].p <= Some(0.05), named.contains(&"i0")]
    };
    keeps_size(&CLEAN.rates(600, "who", differ), 600);
    let fault = |judge, [a, b]: [usize; 2], _| f64::from(judge < 8) * 2.0 * (f64::from(a == 0) - f64::from(b == 0));
    let [overall, _, _, named] = Votes { fault, ..CLEAN }.rates(200, "who", differ);
    assert!(overall > 0.3 && named > 0.3);
    let by_age = Groups::new(&tempting("judge-age.csv"), &Spec::default(), "age", level()).unwrap();
    assert!(by_age.names.len() == 3 && by_age.p < Some(1e-10));
    assert_eq!(by_age.comparisons.iter().sum::<f64>(), tempting("judge-age.csv").load().unwrap().comparisons());
    mentions(&refusal(tempting("judge-age.csv"), with(&["age"])), &["Groups::new"]);
}

/// The true top 10 that are missed, and the mean error of a rank, after so many games among 50 items.
fn errors(seed: u64, goal: Option<Goal>, count: usize) -> [f64; 2] {
    let (mut random, spec) = (ChaCha8Rng::seed_from_u64(seed), Spec::default().model(Model::Shrunk));
    let (scores, mut text) = (scores(50, &mut random), "winner,loser\n".to_owned());
    let items: String = (0..50).map(|item| format!("i{item}\n")).collect();
    let load = |text: &str| games(text).items_bytes("items", format!("id\n{items}")).load().unwrap();
    for batch in 0..count / 50 {
        let pairs: Vec<[usize; 2]> = match &goal {
            Some(goal) if batch > 0 => {
                let pairs = goal.suggest(&load(&text), &spec, 50).unwrap().pairs;
                pairs.into_iter().map(|ids| ids.map(|id| id[1..].parse().unwrap())).collect()
            }
            _ => (0..50).map(|_| pair(50, &mut random)).collect(),
        };
        for [a, b] in pairs {
            let [a, b] =
                if random.random_bool(1.0 / (1.0 + f64::exp(scores[b] - scores[a]))) { [a, b] } else { [b, a] };
            text += &format!("i{a},i{b}\n");
        }
    }
    let truth = |id: &str| scores.iter().filter(|score| **score > scores[id[1..].parse::<usize>().unwrap()]).count();
    let ranks: Vec<usize> =
        ranking(&Fit::new(&load(&text), &spec).unwrap()).iter().map(|item| truth(&item.id)).collect();
    let off = ranks.iter().enumerate().map(|(found, truth)| found.abs_diff(*truth)).sum::<usize>();
    [ranks[..10].iter().filter(|truth| **truth >= 10).count() as f64, off as f64 / 50.0]
}

#[test]
#[ignore = "a long simulation"]
fn following_the_suggestions_finds_the_top_as_three_times_the_random_games_do() {
    let mean = |goal: Option<Goal>, count: usize| {
        let runs: Vec<[f64; 2]> = (0..100).into_par_iter().map(|seed| errors(seed, goal.clone(), count)).collect();
        [0, 1].map(|part| runs.iter().map(|run| run[part]).sum::<f64>() / 100.0)
    };
    let found = [mean(Some(Goal::Top(10)), 1000), mean(None, 3000), mean(Some(Goal::Ranking), 1000), mean(None, 1000)];
    println!("top, thrice random, whole, random: {found:?}");
    assert!(found[0][0] <= found[1][0] && found[2][1] < found[3][1], "{found:?}");
}

#[test]
fn suggestions_join_groups_and_newcomers_balance_the_sides_and_can_be_read_back() {
    let desk = Desk::new();
    desk.file("games.csv", "left,right,winner\nA,B,left\nB,A,left\nC,D,left\nD,C,left\n");
    desk.file("items.csv", "id,x\nA,1\nB,2\nC,3\nD,4\nE,5\n");
    let form = desk.out("next games.csv --items items.csv --count 20 --format csv");
    let rows: Vec<&str> = form.lines().skip(1).collect();
    for item in ['A', 'B', 'C', 'D', 'E'] {
        let [first, second] = [0, 2].map(|at| rows.iter().filter(|row| row[at..].starts_with(item)).count());
        assert!(first.abs_diff(second) <= 2, "{form}");
    }
    desk.file("more.csv", format!("{}\n{}tie\n{}tie\n", form.lines().next().unwrap(), rows[0], rows[1]));
    assert_eq!(desk.json("fit games.csv more.csv --model care")["data"]["fitted_items"], 5);
    let data = games(CLEAN.text(1, "who")).load().unwrap();
    let pairs = Goal::Item("i3".to_owned()).suggest(&data, &Spec::default(), 10).unwrap().pairs;
    assert!(pairs.iter().all(|pair| pair.contains(&"i3".to_owned())));
}

#[test]
fn the_games_that_would_decide_do() {
    let pair = |wins: f64| {
        plain(games(format!("a,b,wins_a,wins_b\nAsh,Elm,{},{}", 3.0 * wins, 2.0 * wins)))
            .compare("Ash", "Elm", level())
            .unwrap()
    };
    let more = pair(4.0).games_to_decide.unwrap();
    assert!(pair(4.0 + more / 5.0).difference.p <= 0.05 && pair(4.0 + (more - 2.0) / 5.0).difference.p > 0.05);
    let even = plain(games("a,b,wins_a,wins_b\nAsh,Elm,5,5")).compare("Ash", "Elm", level()).unwrap();
    assert_eq!((even.games_to_decide, pair(100.0).games_to_decide), (Some(f64::INFINITY), None));
}
