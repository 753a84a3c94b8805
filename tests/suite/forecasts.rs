//! Fixtures, fields and seasons: against the backtest, enumeration and simulated seasons, and in every layout.

use crate::support::*;
use carerank::{Backtest, Fixtures, Input, Model, Outlook, Spec, Suggestions, Ties};
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rayon::prelude::*;
use std::collections::BTreeSet;

const HEADER: &str = "date,home,away,home_score,away_score,surface,rest\n";

fn logistic(lead: f64) -> f64 {
    1.0 / (1.0 + (-lead).exp())
}

/// Davidson's law, as two scores.
fn play(rng: &mut ChaCha8Rng, lead: f64, tie: f64) -> &'static str {
    let [win, loss] = [lead, -lead].map(|own| (own / 2.0).exp());
    match rng.random::<f64>() * (win + loss + tie) {
        lot if lot < win => "1,0",
        lot if lot < win + loss => "0,1",
        _ => "1,1",
    }
}

/// The rows of each of eight quarters, with scores that drift. One team first plays in the last.
fn quarters() -> Vec<String> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut scores = Vec::from_iter((0..13).map(|_| rng.sample::<f64, _>(StandardNormal)));
    let mut all = vec![String::new(); 8];
    for month in 0..24 {
        scores.iter_mut().for_each(|score| *score += 0.15 * rng.sample::<f64, _>(StandardNormal));
        for _ in 0..60 {
            let teams = if month < 21 { 12 } else { 13 };
            let (a, step, surface) = (rng.random_range(0..teams), rng.random_range(1..teams), rng.random_range(0..2));
            let (b, rest, day) = ((a + step) % teams, rng.random_range(-2..=2), rng.random_range(1..=28));
            let liking = |team: usize| 0.4 * (team % 3) as f64 * f64::from(surface);
            let result =
                play(&mut rng, scores[a] + liking(a) - scores[b] - liking(b) + 0.4 + 0.2 * f64::from(rest), 0.6);
            let date = format!("{}-{:02}-{day:02}", 2021 + month / 12, month % 12 + 1);
            all[month / 3] += &format!("{date},T{a},T{b},{result},s{surface},{rest}\n");
        }
    }
    all
}

fn log_loss(outlook: &Outlook, rows: &str) -> f64 {
    let loss = |(fixture, row): (&carerank::Fixture, &str)| {
        let [win, loss] = [fixture.win_probability, fixture.loss_probability].map(|chance| -chance.ln());
        match row.split(',').skip(3).take(2).collect::<String>().as_str() {
            "10" => win,
            "01" => loss,
            _ => fixture.tie_probability.map_or((win + loss) / 2.0, |chance| -chance.ln()),
        }
    };
    assert_eq!(outlook.fixtures.len(), rows.lines().count());
    outlook.fixtures.iter().zip(rows.lines()).map(loss).sum::<f64>() / outlook.fixtures.len() as f64
}

#[test]
fn the_fixtures_of_a_quarter_have_the_backtests_loss() {
    let (all, plain) = (quarters(), |text: String| games(HEADER.to_owned() + &text).time("date"));
    let speeds = String::from_iter((0..13).map(|team| format!("T{team},{}\n", team * 7 % 13)));
    let rich = |text: String| {
        let input = plain(text).advantage(None).contest("rest").contest("higher(speed)");
        input.ties(Ties::Model).items_bytes("teams", "team,speed\n".to_owned() + &speeds)
    };
    for (read, spec) in [(&plain as &dyn Fn(String) -> Input, Spec::default()), (&rich, with(&["speed"]))] {
        let tested = Backtest::default().from("2022-10-01").run(&read(all.concat()).load().unwrap(), &spec).unwrap();
        let fixtures = Fixtures::default().bytes("fixtures", HEADER.to_owned() + &all[7]);
        let outlook = fixtures.forecast(&read(all[..7].concat()), &spec).unwrap();
        close(log_loss(&outlook, &all[7]), tested.moving.loss, 1e-9);
        assert!(codes(&outlook.notices).contains(&"newcomers"));
        // Rows after the ranking's time are fixtures too. The periods of the walks then end on another day.
        let later = Fixtures::default().forecast(&read(all.concat()).as_of("2022-09-30"), &spec).unwrap();
        close(log_loss(&later, &all[7]), tested.moving.loss, 1e-3);
    }
    // With settings, a newcomer adds parameters to the backtest's fit, and so other random probes to its estimates.
    let per = |quarters: &[String]| rich(quarters.concat()).per("surface");
    let tested = Backtest::default().from("2022-07-01").run(&per(&all[..7]).load().unwrap(), &Spec::default()).unwrap();
    let fixtures = Fixtures::default().bytes("fixtures", HEADER.to_owned() + &all[6]);
    close(log_loss(&fixtures.forecast(&per(&all[..6]), &Spec::default()).unwrap(), &all[6]), tested.moving.loss, 1e-5);
}

/// Four items with the strengths 8, 4, 2 and 1, which so many games leave in no doubt.
const KNOWN: &str = "a,b,wins_a,wins_b\nA,B,2e7,1e7\nB,C,2e7,1e7\nC,D,2e7,1e7\nA,D,8e7,1e7\n";
const STRENGTHS: [f64; 4] = [8.0, 4.0, 2.0, 1.0];

/// Each order of the entrants that are left, with its chance.
fn orders(left: &[usize]) -> Vec<(Vec<usize>, f64)> {
    let (total, mut all) = (left.iter().map(|own| STRENGTHS[*own]).sum::<f64>(), Vec::new());
    for first in left {
        for (rest, chance) in orders(&Vec::from_iter(left.iter().copied().filter(|own| own != first))) {
            all.push(([vec![*first], rest].concat(), chance * STRENGTHS[*first] / total));
        }
    }
    if left.is_empty() { vec![(Vec::new(), 1.0)] } else { all }
}

#[test]
fn a_field_agrees_with_enumeration() {
    let mut races = "race,driver,place,weight\n".to_owned();
    for (race, (order, chance)) in orders(&[0, 1, 2, 3]).into_iter().enumerate() {
        for (own, place) in order.into_iter().zip(1..) {
            races += &format!("{race},{},{place},{}\n", ["A", "B", "C", "D"][own], (chance * 1e9).round());
        }
    }
    let races = games(races + "next,A,,1\nnext,B,,1\nnext,C,,1\nnext,D,,1\n").weight("weight");
    let top = Fixtures::default().top(2);
    for (fixtures, input) in [(top.clone().among(["A", "B", "C", "D"]), games(KNOWN)), (top, races)] {
        let outlook = fixtures.forecast(&input, &Spec::default()).unwrap();
        let error = 4.0 / (outlook.runs as f64).sqrt();
        assert_eq!((outlook.entrants.len(), outlook.fixtures.len()), (4, 0));
        for (own, entrant) in outlook.entrants.iter().enumerate() {
            let place = |order: &[usize]| order.iter().position(|other| *other == own).unwrap();
            let mean = |value: fn(usize) -> f64| -> f64 {
                orders(&[0, 1, 2, 3]).iter().map(|(order, chance)| chance * value(place(order))).sum()
            };
            close(entrant.win_probability, STRENGTHS[own] / 15.0, 1e-4);
            close(entrant.chance, mean(|place| f64::from(place < 2)), error / 2.0);
            assert!((entrant.expected_place - mean(|place| place as f64 + 1.0)).abs() < error);
        }
    }
}

#[test]
fn a_short_season_agrees_with_enumeration() {
    let old = String::from_iter(KNOWN.lines().skip(1).map(|row| format!("old,{row}\n")));
    let input = games(format!("season,a,b,wins_a,wins_b\n{old}new,C,A,1,0\nnew,A,B,,\nnew,B,C,,\n"));
    let outlook =
        Fixtures::default().standings().points(&[1.0, 0.0]).top(2).forecast(&input, &Spec::default()).unwrap();
    assert!(codes(&outlook.notices).contains(&"season"));
    // A beats B, and B beats C, two times in three. In ninths, (A, B, C) end on 111 in 4, 102 in 2, 021 in 2, 012 in 1.
    let expected = [
        ("A", 0.0, [6.0, 4.0 / 3.0, 8.0 / 3.0 + 2.0, 4.0 / 3.0 + 3.0]),
        ("B", 0.0, [9.0, 4.0 / 3.0 + 2.0, 8.0 / 3.0 + 3.0, 4.0 / 3.0 + 2.0]),
        ("C", 1.0, [12.0, 4.0 / 3.0 + 3.0, 8.0 / 3.0 + 5.0, 4.0 / 3.0]),
    ];
    assert_eq!(outlook.standings.len(), 3);
    for (found, (id, points, ninths)) in outlook.standings.iter().rev().zip(expected) {
        assert_eq!((found.id.as_str(), found.points), (id, points));
        for (found, ninths) in [found.expected_points, found.first, found.chance, found.last].into_iter().zip(ninths) {
            close(found, ninths / 9.0, 3.0 / (outlook.runs as f64).sqrt());
        }
    }
}

/// Each team's stated chance of the title at half way, and its share of the title in the end.
fn half_played(seed: u64) -> Vec<(f64, f64)> {
    const TEAMS: usize = 12;
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let scores = [(); TEAMS].map(|()| 0.7 * rng.sample::<f64, _>(StandardNormal));
    let mut pairs = Vec::from_iter((0..TEAMS * TEAMS).map(|own| [own / TEAMS, own % TEAMS]).filter(|[a, b]| a != b));
    pairs.shuffle(&mut rng);
    let (mut text, mut points) = ("home,away,home_score,away_score\n".to_owned(), [0; TEAMS]);
    for (index, [a, b]) in pairs.iter().enumerate() {
        let result = play(&mut rng, scores[*a] - scores[*b] + 0.4, 0.7);
        let [own, other] = match result {
            "1,0" => [3, 0],
            "0,1" => [0, 3],
            _ => [1, 1],
        };
        (points[*a], points[*b]) = (points[*a] + own, points[*b] + other);
        text += &format!("{a},{b},{}\n", if 2 * index < pairs.len() { result } else { "," });
    }
    let fixtures = Fixtures::default().standings().runs(1024).seed(seed);
    let outlook = fixtures.forecast(&games(text).advantage(None), &Spec::default()).unwrap();
    let best = points.into_iter().max().unwrap();
    let share = |id: &str| {
        f64::from(points[id.parse::<usize>().unwrap()] == best)
            / points.iter().filter(|own| **own == best).count() as f64
    };
    outlook.standings.iter().map(|own| (own.first, share(&own.id))).collect()
}

#[test]
#[ignore = "a long simulation"]
fn chances_of_the_title_come_true_as_often_as_they_say() {
    let all: Vec<(f64, f64)> = (0..600).into_par_iter().flat_map(half_played).collect();
    for [low, high] in [0.0, 0.02, 0.1, 0.3, 0.6, 1.01].array_windows() {
        let group = Vec::from_iter(all.iter().filter(|(chance, _)| (low..high).contains(&chance)));
        let sum = |value: fn(f64, f64) -> f64| group.iter().map(|(chance, won)| value(*chance, *won)).sum::<f64>();
        let (stated, won, variance) = (sum(|p, _| p), sum(|_, won| won), sum(|p, _| p * (1.0 - p)));
        let count = group.len() as f64;
        println!("{low} to {high}: {count} teams, stated {:.3}, won {:.3}", stated / count, won / count);
        assert!((stated - won).abs() < 3.0 * variance.sqrt(), "{low} to {high}: {won} titles for {stated}");
    }
}

#[test]
fn chances_are_averaged_over_the_error_of_the_difference() {
    let input = games("a,b,wins_a,wins_b\nAsh,Elm,6,2\nAsh,Elm,,\n");
    let outlook = Fixtures::default().forecast(&input, &Spec::default().model(Model::Care)).unwrap();
    let (lead, error) = (3_f64.ln(), (1.0 / 6.0 + 1.0 / 2.0_f64).sqrt());
    let points = (-600..=600).map(|step| f64::from(step) / 100.0);
    let mean: f64 = points.map(|z| logistic(lead + error * z) * (-z * z / 2.0).exp() / 100.0).sum();
    close(outlook.fixtures[0].win_probability, mean / std::f64::consts::TAU.sqrt(), 1e-4);
}

const PAIRS: [(&str, &str, u32, u32); 4] = [
    ("Ashford", "Birchley", 9, 3),
    ("Birchley", "Cedarton", 7, 5),
    ("Cedarton", "Ashford", 2, 8),
    ("Elmwick", "Ashford", 4, 6),
];

/// A file in which `row` tells of each game, by its number, its sides and whether the first won.
fn league(header: &str, row: impl Fn(usize, &str, &str, bool) -> String) -> String {
    let all = PAIRS.iter().flat_map(|(a, b, wins, losses)| (0..wins + losses).map(move |game| (a, b, game < *wins)));
    all.enumerate().fold(format!("{header}\n"), |text, (game, (a, b, won))| text + &row(game, a, b, won) + "\n")
}

fn scored() -> String {
    league("home,away,home_score,away_score", |_, a, b, won| format!("{a},{b},{},{}", u8::from(won), u8::from(!won)))
}

#[test]
fn every_layout_gives_the_same_forecast() {
    let (desk, winner) = (Desk::new(), |a: &str, b: &str, won: bool| if won { a.to_owned() } else { b.to_owned() });
    desk.file("scores.csv", scored() + "Elmwick,Birchley,,\n");
    let named = league("model_a,model_b,winner", |_, a, b, won| format!("{a},{b},{}", winner(a, b, won)));
    desk.file("named.csv", named + "Ashford,Elmwick,no contest\nelmwick,Birchley,\n");
    let own =
        |game, a: &str, b: &str, won: bool| format!("{game},{a},{}\n{game},{b},{}", u8::from(won), u8::from(!won));
    desk.file("own.csv", league("game_id,team,score", own) + "x,Elmwick,\nx,Birchley,\n");
    desk.file(
        "won.csv",
        league("winner,loser", |_, a, b, won| format!("{},{}", winner(a, b, won), winner(a, b, !won))),
    );
    desk.file("next.csv", "one,other\nElmwick,Birchley\n");
    desk.file("form.csv", "compare,with,winner,loser\nElmwick,Birchley,,\n");
    desk.file("next.json", r#"[{"away": "Birchley", "home": "Elmwick"}]"#);
    let expected = desk.json("forecast scores.csv")["fixtures"].clone();
    assert_eq!((expected[0]["a"].as_str(), expected.as_array().unwrap().len()), (Some("Elmwick"), 1));
    for arguments in [
        "named.csv",
        "own.csv --side team --game game_id --score score",
        "won.csv --fixtures next.csv",
        "won.csv form.csv",
        "scores.csv --fixtures next.json",
    ] {
        let found = desk.json(&format!("forecast {arguments}"))["fixtures"].clone();
        assert_eq!((&found[0]["b"], found.as_array().unwrap().len()), (&expected[0]["b"], 1), "{arguments}");
        close(found[0]["win_probability"].as_f64().unwrap(), expected[0]["win_probability"].as_f64().unwrap(), 1e-9);
    }
    mentions(&desk.run("fit scores.csv").err, &["1 row with no result", "carerank forecast"]);
    assert!(desk.out("forecast scores.csv --format csv").starts_with("a,b,"));
    assert!(desk.out("forecast scores.csv --standings --format csv").starts_with("id,name,played"));
}

#[test]
fn line_ups_and_choices_are_forecast() {
    let desk = Desk::new();
    desk.out("simulate --kind teams --n 12 --games 60 --out teams");
    let text = std::fs::read_to_string(desk.0.path().join("teams/comparisons.csv")).unwrap();
    desk.file("next.csv", Vec::from_iter(text.lines().take(2)).join("\n"));
    let fixture = desk.json("forecast teams/comparisons.csv --fixtures next.csv")["fixtures"][0].clone();
    let sides = ["a", "b"].map(|side| fixture[side].as_str().unwrap().to_owned());
    assert!(sides.iter().all(|side| side.contains(" + ")));
    let field = desk.json(&format!("forecast teams/comparisons.csv --among '{}'", sides.join(",")));
    let [found, expected] = [&field["entrants"][0], &fixture].map(|own| own["win_probability"].as_f64().unwrap());
    close(found, expected, 0.002);
    desk.file(
        "picks.csv",
        "option_1,option_2,option_3,best\n".to_owned() + &"A,B,C,A\nB,C,D,B\nA,C,D,D\n".repeat(4) + "A,B,D,\n",
    );
    let entrants = desk.json("forecast picks.csv")["entrants"].clone();
    assert_eq!((entrants[2]["id"].as_str(), entrants[2]["event"].as_str()), (Some("D"), Some("line 14")));
}

#[test]
fn a_newcomer_is_noted_and_a_misspelling_is_an_error() {
    let desk = Desk::new();
    desk.file("games.csv", scored());
    desk.file("teams.csv", "team,budget\nAshford,9\nBirchley,5\nCedarton,3\nElmwick,7\nRich,12\nPoor,1\n");
    desk.file("new.csv", "home,away\nRich,Birchley\nPoor,Birchley\nUnheard,Birchley\n");
    let arguments = "forecast games.csv --items teams.csv --covariates budget --fixtures new.csv";
    let chances = [0, 2, 1].map(|row| desk.json(arguments)["fixtures"][row]["win_probability"].as_f64().unwrap());
    assert!(chances[0] > chances[1] + 0.1 && chances[1] > chances[2] + 0.1, "{chances:?}");
    mentions(&desk.run(arguments).err, &["3 entrants", "Unheard"]);
    desk.file("slip.csv", "home,away\nAshford,Elmwick\nBirchly,Elmwick\n");
    desk.fails("forecast games.csv --fixtures slip.csv", 1, &["slip.csv, line 3", "--alias 'Birchly=Birchley'"]);
    assert_eq!(
        desk.json("forecast games.csv --fixtures slip.csv --alias Birchly=Birchley")["fixtures"][1]["a"],
        "Birchley"
    );
    assert_eq!(desk.json("forecast games.csv --fixtures slip.csv --exact-ids")["fixtures"][1]["a"], "Birchly");
    // Most of the races are still to come.
    let mut races = "race,driver,place\n".to_owned();
    for seat in 0..40 {
        let (race, driver) = (seat / 4, PAIRS[(seat + seat / 4) % 4].0);
        races += &format!("{race},{driver},{}\n", if race < 3 { (seat % 4 + 1).to_string() } else { String::new() });
    }
    desk.file("race.csv", races + "10,Ashford,\n10,Birchly,\n");
    desk.fails("forecast race.csv", 1, &["line 43", "looks like `Birchley`"]);
}

#[test]
fn what_cannot_be_forecast_is_refused() {
    let desk = Desk::new();
    desk.file("games.csv", scored());
    desk.fails("forecast games.csv", 1, &["every row has a result", "--fixtures"]);
    desk.file("odd.csv", "x,y,z\n1,2,3\n");
    desk.fails("forecast games.csv --fixtures odd.csv", 1, &["odd.csv", "no column `home`"]);
    desk.file("half.csv", "home,away\nAshford,\n");
    desk.fails("forecast games.csv --fixtures half.csv", 1, &["half.csv, line 2", "blank"]);
    desk.file("open.csv", scored() + "Unbeaten,Ashford,1,0\nUnbeaten,Elmwick,,\nTBD,Elmwick,,\n");
    desk.fails("forecast open.csv --model care", 1, &["`Unbeaten` has results, but no score", "--model guided"]);
    mentions(&desk.run("forecast open.csv").err, &["skipped 1 fixture with an unknown side"]);
    desk.fails("forecast open.csv --standings --points 0,1,3", 2, &["from the best result"]);
    desk.fails("forecast games.csv --among Ashford,ashford", 2, &["twice"]);
    desk.fails("forecast games.csv --among Ashford,Nobody", 2, &["no item `Nobody`"]);
}

#[test]
fn seasons_are_the_same_on_any_number_of_threads() {
    let desk = Desk::new();
    desk.file("games.csv", HEADER.to_owned() + &quarters().concat());
    let arguments =
        "forecast games.csv --time date --as-of 2022-10-31 --standings --season date>=2022-07-01 --runs 4000";
    let [one, three] =
        ["1", "3"].map(|count| desk.command(arguments).env("RAYON_NUM_THREADS", count).output().unwrap());
    assert!(one.status.success() && one.stdout == three.stdout);
    mentions(&desk.run(&arguments.replace("--season date>=2022-07-01", "")).err, &["several seasons", "--season RULE"]);
}

#[test]
fn the_home_side_gains_the_advantage() {
    let fitted = plain(games(HEADER.to_owned() + &quarters().concat()).advantage(None));
    let odds = |chance: f64| (chance / (1.0 - chance)).ln();
    let (even, home) =
        (fitted.compare("T1", "T2", level()).unwrap(), fitted.compare_at_home("T1", "T2", level()).unwrap());
    let advantage = fitted.coefficients(level())[0].estimate.value;
    close(odds(home.win_probability.value), even.difference.value + advantage, 1e-9);
    assert_eq!(home.difference, even.difference);
    let desk = Desk::new();
    mentions(&desk.out("compare @demo Irongate Fenmere --advantage --home Fenmere"), &[", away"]);
    desk.file("games.csv", scored() + "Elmwick,Birchley,,\n");
    mentions(&desk.run("forecast games.csv").err, &["no advantage", "--advantage"]);
    mentions(&desk.run("forecast games.csv --auto").err, &["has its advantage"]);
    desk.fails("compare @demo Irongate Fenmere --home Fenmere", 2, &["--advantage"]);
}

#[test]
fn a_study_starts_from_its_items_alone() {
    let items = (0..9).fold("length,id\n".to_owned(), |text, own| text + &format!("{},script {own}\n", 100 + own));
    let pairs = Suggestions::to_start(&games("").items_bytes("scripts", items.clone()), 36).unwrap().pairs;
    assert_eq!(BTreeSet::from_iter(pairs.iter().map(BTreeSet::from_iter)).len(), 36);
    for round in pairs.chunks(9) {
        assert_eq!([0, 1].map(|side| BTreeSet::from_iter(round.iter().map(|pair| &pair[side])).len()), [9, 9]);
    }
    let desk = Desk::new();
    desk.file("scripts.csv", items);
    let form = desk.out("next --items scripts.csv --format csv");
    desk.file("blank.csv", &form);
    desk.file("header.csv", "item_a,item_b,winner\n");
    for results in ["blank.csv", "header.csv"] {
        assert_eq!(desk.out(&format!("next {results} --items scripts.csv --format csv")), form);
    }
    let filled = form
        .lines()
        .skip(1)
        .map(|row| format!("{row}{}\n", row.split(',').min_by_key(|id| (id.is_empty(), *id)).unwrap()));
    desk.file("results.csv", "item_a,item_b,winner\n".to_owned() + &String::from_iter(filled));
    let next = desk.run("next results.csv --items scripts.csv");
    assert!(next.code == 0 && !next.err.contains("never met") && !next.err.contains("no results yet"), "{}", next.err);
}

#[test]
fn a_missing_advantage_and_a_filter_that_takes_the_results_away_are_told() {
    let desk = Desk::new();
    let played = "1,A,B,2,0\n1,C,D,1,0\n1,E,F,0,1\n2,B,C,1,0\n2,D,E,0,2\n2,F,A,1,0\n3,B,A,3,1\n";
    desk.file("league.csv", format!("round,team1,team2,score1,score2\n{played}3,D,C,,\n3,F,E,,\n4,A,C,,\n"));
    let told = desk.run("forecast league.csv --where round<=3").err;
    mentions(&told, &["note: neither side has an advantage", "--advantage"]);
    assert!(!told.contains("a filter applies"), "{told}");
    mentions(&desk.run("forecast league.csv --where round=3").err, &["warning: no result tells", "a filter applies"]);
}
