//! Scores that move with time.

use crate::support::*;
use carerank::internal::Seasons;
use carerank::{Backtest, Bootstrap, Fit, Input, Model, Period, Spec, Status};
use nalgebra::{DMatrix, DVector};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

const LEAGUE: Seasons = Seasons { teams: 20, months: 48, games_a_month: 60, drift: 0.4 };

fn league(seed: u64) -> Input {
    games(LEAGUE.play(seed).0).time("date")
}

/// The model as a Gaussian process over every item and round, with its covariance written out.
#[test]
fn a_small_case_equals_the_dense_posterior() {
    const ITEMS: usize = 5;
    const ROUNDS: usize = 6;
    const SIZE: usize = ITEMS * (ROUNDS + 1) + 1;
    let (mut random, mut text, mut played) =
        (ChaCha8Rng::seed_from_u64(1), "round,home,away,winner\n".to_owned(), Vec::new());
    for round in 0..ROUNDS {
        // Item 4 enters late, and item 3 misses two rounds.
        let present: Vec<usize> = (0..ITEMS).filter(|item| !matches!((item, round), (4, ..2) | (3, 2 | 5))).collect();
        for game in 0..12 {
            let (a, b) = (present[game % present.len()], present[(game + 1 + game / 6) % present.len()]);
            // Each is at home as often as away, so its usual value of the advantage is 0.
            for (a, b) in [(a, b), (b, a)] {
                let won = random.random_bool(if a > b { 0.8 } else { 0.4 });
                text += &format!("{round},i{a},i{b},i{}\n", if won { a } else { b });
                played.push((round, a, b, f64::from(won)));
            }
        }
    }
    let items = "id,x\ni0,-3\ni1,1\ni2,0\ni3,0\ni4,2";
    let input = games(text).items_bytes("items", items).time("round").as_of("6").advantage(None);
    for limit in [6000, 0] {
        let fit = fit(input.clone(), with(&["x"]).drift(0.5).dense_limit(limit));
        let (tau, x) = (fit.tau().unwrap(), [-3.0, 1.0, 0.0, 0.0, 2.0].map(|x: f64| x / 2.8_f64.sqrt()));
        let age = |item: usize, round: usize| round.saturating_sub(if item == 4 { 2 } else { 0 }) as f64;
        let career = |item: usize, round: usize| {
            let before = |end| played.iter().filter(|(when, a, b, _)| *when < end && [*a, *b].contains(&item)).count();
            // Those who are in the first round have a past.
            let earlier = 5 * before(1) + before(round);
            DVector::from_vec(vec![(earlier as f64).ln_1p(), age(item, round.min(5)) / 1.25])
        };
        let prior = DMatrix::from_fn(SIZE, SIZE, |one, other| {
            if one.max(other) == SIZE - 1 {
                return if one == other { 100.0 } else { 0.0 };
            }
            let ((i, s), (j, t)) = ((one % ITEMS, one / ITEMS), (other % ITEMS, other / ITEMS));
            let walk = if i == j { tau * tau + 0.25 * age(i, s.min(t)) } else { 0.0 };
            walk + 100.0 * x[i] * x[j] + 0.25 * career(i, s).dot(&career(j, t))
        });
        let (mut mode, mut covariance) = (DVector::zeros(SIZE), prior.clone());
        for _ in 0..30 {
            let (mut gradient, mut information) = (DVector::zeros(SIZE), DMatrix::zeros(SIZE, SIZE));
            for (round, a, b, won) in &played {
                let mut lead = DVector::<f64>::zeros(SIZE);
                (lead[round * ITEMS + a], lead[round * ITEMS + b], lead[SIZE - 1]) = (1.0, -1.0, 1.0);
                let chance = 1.0 / (1.0 + (-lead.dot(&mode)).exp());
                gradient += &lead * (won - chance);
                information += &lead * lead.transpose() * (chance * (1.0 - chance));
            }
            covariance = (DMatrix::identity(SIZE, SIZE) + &prior * &information).try_inverse().unwrap() * &prior;
            mode = &covariance * (information * &mode + gradient);
        }
        let holds = |found: carerank::Estimate, weights: &dyn Fn(usize) -> f64, tolerance: f64| {
            let weights = DVector::from_fn(SIZE, |index, _| weights(index));
            close(found.value, weights.dot(&mode), 1e-6);
            close(found.se / (&covariance * &weights).dot(&weights).sqrt(), 1.0, tolerance);
        };
        let against_mean = |item: usize, round: usize| {
            move |index: usize| if index / ITEMS == round { f64::from(index % ITEMS == item) - 0.2 } else { 0.0 }
        };
        for item in 0..ITEMS {
            // On the sparse path the items' errors are estimates.
            holds(score(&fit, &format!("i{item}")), &against_mean(item, ROUNDS), if limit > 0 { 1e-6 } else { 0.15 });
        }
        holds(fit.history("i3", level()).unwrap()[2].score, &against_mean(3, 2), 1e-6);
        holds(fit.coefficients(level())[1].estimate, &|index| f64::from(index == SIZE - 1), 1e-6);
        let gap = |index: usize| f64::from(index == ROUNDS * ITEMS) - f64::from(index == ROUNDS * ITEMS + 3);
        holds(fit.compare("i0", "i3", level()).unwrap().difference, &gap, 1e-6);
    }
}

#[test]
#[ignore = "a long simulation"]
fn intervals_cover_now_and_in_the_past_and_the_drift_is_found() {
    let run = |seed: u64| {
        let (fit, truth) = (plain(league(seed)), LEAGUE.play(seed).1);
        let covers = |found: carerank::Estimate, truth: f64| f64::from((found.lower..=found.upper).contains(&truth));
        let now = (0..20).map(|team| covers(score(&fit, &Seasons::name(team)), truth[47][team])).sum::<f64>();
        let mut past = Vec::new();
        for point in (0..2).flat_map(|team| {
            fit.history(&Seasons::name(team), level()).unwrap().into_iter().map(move |point| (team, point))
        }) {
            let [year, month] = [0..4, 5..7].map(|part| point.1.time[part].parse::<usize>().unwrap());
            past.push(covers(point.1.score, truth[(year - 2015) * 12 + month - 1][point.0]));
        }
        [now / 20.0, past.iter().sum::<f64>() / past.len() as f64, fit.drift().unwrap()]
    };
    let runs: Vec<[f64; 3]> = (0..150).into_par_iter().map(run).collect();
    let [now, past, drift] = [0, 1, 2].map(|part| runs.iter().map(|run| run[part]).sum::<f64>() / 150.0);
    println!("now {now}, past {past}, drift {drift}");
    assert!((0.93..=0.97).contains(&now) && (0.93..=0.97).contains(&past), "{now} {past}");
    assert!((drift / LEAGUE.drift - 1.0).abs() < 0.1, "{drift}");
}

#[test]
fn without_drift_the_result_is_near_shrunks_and_a_note_says_that_none_shows() {
    let is_noted = |seed: &u64| {
        let input = games(Seasons { drift: 0.0, ..LEAGUE }.play(*seed).0);
        let (timed, shrunk) = (plain(input.clone().time("date")), fit(input, Spec::default().model(Model::Shrunk)));
        assert_eq!(shrunk.notices(), []);
        let is_noted = codes(&timed.notices()).contains(&"no-drift");
        for name in (0..20).map(Seasons::name).filter(|_| is_noted) {
            let (moving, fixed) = (score(&timed, &name), score(&shrunk, &name));
            assert!(moving.se > fixed.se && (moving.lower..moving.upper).contains(&fixed.value), "{seed}");
        }
        is_noted
    };
    // The test of drift has the size 10%.
    assert!((0..60).into_par_iter().filter(is_noted).count() >= 48);
}

#[test]
fn fixed_scores_that_drift_get_a_notice_whose_remedy_ranks_as_of_today() {
    let (mut input, mut spec) = (tempting("drift.csv"), Spec::default());
    let notices = plain(input.clone()).notices();
    assert_eq!(codes(&notices), ["drifting-scores"]);
    notices[0].remedy().unwrap().apply(&mut input, &mut spec);
    assert_eq!(ranking(&fit(input, spec)).last().unwrap().name, "Fading");
}

#[test]
fn nothing_from_after_a_date_reaches_its_fit_or_its_forecasts() {
    let text = LEAGUE.play(1).0;
    let (earlier, later) = text.split_at(text.find("2018-01").unwrap());
    same(&plain(league(1).as_of("2017")), &plain(games(earlier).time("date").as_of("2017-12-31")));
    let desk = Desk::new();
    let first_cut = |later: &str| {
        desk.file("games.csv", format!("{earlier}{later}"));
        desk.json("backtest games.csv --time date --from 2017-01-01 --every year")["cuts"].clone()
    };
    let (real, wild) =
        (first_cut(later), first_cut(&later.replace(&Seasons::name(0), "Newcomer").replace("2018-", "2031-")));
    assert_eq!((&real[0], &real[1]["tau"], &real[1]["drift"]), (&wild[0], &wild[1]["tau"], &wild[1]["drift"]));
    assert_ne!(real[1]["log_loss"], wild[1]["log_loss"]);
}

#[test]
#[ignore = "a long simulation"]
fn moving_scores_forecast_a_drifting_league_better_than_fixed_ones() {
    let data = games(Seasons { drift: 0.8, ..LEAGUE }.play(2).0).time("date").load().unwrap();
    let found = Backtest::default().from("2017").every(Period::Quarter).run(&data, &Spec::default()).unwrap();
    assert_eq!(found.count, 24.0 * 60.0);
    assert!(found.moving.gain > 2.0 * found.moving.gain_se, "{found:?}");
    let sets = carerank::Validation::default().run(&data, &Spec::default()).unwrap().sets;
    assert!(sets[1].comparisons.gain > 0.0);
}

#[test]
fn an_idle_item_grows_unsure_and_is_listed_apart() {
    let name = Seasons::name(0);
    let text = LEAGUE.play(3).0;
    let kept: Vec<&str> = text.lines().filter(|row| !row.contains(&name) || row.starts_with("2015")).collect();
    let [then, now] = ["2016-06-30", "2018"].map(|date| plain(games(kept.join("\n")).time("date").as_of(date)));
    let [then_item, now_item] = [&then, &now].map(|fit: &Fit| fit.item(&name, level()).unwrap());
    assert_eq!((then_item.status, now_item.status, now_item.rank), (Status::Fitted, Status::Idle, None));
    assert!(score(&now, &name).se > 1.3 * score(&then, &name).se);
    assert_eq!(
        now.rank_tests(&Bootstrap::default())
            .unwrap()
            .top_k(3)
            .unwrap()
            .iter()
            .filter(|row| row.test.is_some())
            .count(),
        19
    );
}

#[test]
fn every_spelling_of_time_and_every_kind_of_contest_gives_the_same_scores() {
    let text = Seasons { months: 12, drift: 1.5, ..LEAGUE }.play(4).0;
    let rows: Vec<(usize, Vec<&str>)> =
        text.lines().skip(1).map(|row| (row[5..7].parse().unwrap(), row[11..].split(',').collect())).collect();
    let file = |header: &str, row: &dyn Fn(usize, usize, &[&str]) -> String| {
        let lines: String =
            rows.iter().enumerate().map(|(game, (round, sides))| row(game, *round, sides) + "\n").collect();
        games(format!("{header}\n{lines}")).time("when")
    };
    let pairs = |time: &dyn Fn(usize) -> String| {
        file("when,winner,loser", &|_, round, sides| format!("{},{}", time(round), sides.join(",")))
    };
    let expected = plain(pairs(&|round| round.to_string()));
    assert!(expected.drift() > Some(0.0));
    same(&plain(pairs(&|round| format!("Round {round}"))), &expected);
    same(&plain(pairs(&|round| format!("{}/{:02}", 2000 + round, round + 1))), &expected);
    same(&plain(pairs(&|round| round.to_string()).separator("/")), &expected);
    let orders = file("when,race,driver,position", &|game, round, sides| {
        format!("{round},{game},{},1\n{round},{game},{},2", sides[0], sides[1])
    });
    same(&plain(orders), &expected);
}

#[test]
fn what_does_not_go_with_time_is_refused() {
    mentions(&refusal(league(1), Spec::default().model(Model::Care)), &["need a prior"]);
    mentions(&refusal(league(1).as_of("soon"), Spec::default()), &["soon", "2023-12-31"]);
    mentions(&refusal(games(LEAGUE.play(1).0), Spec::default().drift(0.1)), &["Input::time"]);
    let text = "date,winner,loser,w_ace,l_ace\n2020-01-01,A,B,3,1\n2020-02-01,B,A,1,2\n";
    warns(&plain(games(text).time("date").contest("ace")), &["only after"]);
    mentions(&refusal(games(format!("{text},A,B,1,1")).time("date"), Spec::default()), &["line 4", "not a date"]);
}

#[test]
fn a_history_is_a_table_and_a_figure_that_ends_at_the_ranking() {
    let desk = Desk::new();
    let (history, fit) =
        (desk.json("history @seasons --time date"), desk.json("fit @seasons --time date --bootstrap 0"));
    let last = history["history"].as_array().unwrap().iter().rfind(|row| row["id"] == fit["items"][0]["id"]).unwrap();
    assert_eq!(last["time"], fit["as_of"]);
    close(last["se"].as_f64().unwrap(), fit["items"][0]["se"].as_f64().unwrap(), 1e-6);
    assert_eq!(desk.out("history @seasons --time date --format svg").matches("<polyline").count(), 3);
}

#[test]
fn a_spreadsheets_day_numbers_and_unix_times_are_dates() {
    let dated = |[first, last]: [&str; 2]| {
        let input = games(format!("date,winner,loser\n{first},A,B\n{first},A,B\n{last},B,A")).time("date");
        fit(input, Spec::default().drift(1.0))
    };
    same(&dated(["43831", "44197"]), &dated(["2020-01-01", "2021-01-01"]));
    same(&dated(["1577836800", "1609459200"]), &dated(["2020-01", "2021-01"]));
}
