//! Every layout yields one form: sides, their members with shares, and places.

use crate::literal::logistic;
use crate::support::*;
use carerank::{Contest, DatasetBuilder, Fit, Input, Model, OrderColumns, Outcome, Spec, Unlisted};
use proptest::prelude::*;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

const NAMES: [&str; 9] = ["Ash", "Box", "Elm", "Fir", "Gum", "Ivy", "Oak", "Teak", "Yew"];

/// Its sides, from the first to the last.
type Event = Vec<Vec<&'static str>>;

fn events(seed: u64, sides: usize, members: usize) -> Vec<Event> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let event = |_| {
        let mut names = NAMES;
        names.shuffle(&mut random);
        names.chunks(members).take(sides).map(<[_]>::to_vec).collect()
    };
    (0..90).map(event).collect()
}

fn file(header: &str, events: &[Event], rows: impl Fn(usize, &Event) -> Vec<String>) -> Input {
    let rows = events.iter().enumerate().flat_map(|(number, event)| rows(number, event));
    games(format!("{header}\n{}\n", Vec::from_iter(rows).join("\n")))
}

fn entrants(entrant: &str) -> OrderColumns {
    OrderColumns::Entrants { event: "race".into(), entrant: entrant.into(), place: "place".into() }
}

fn care(input: Input) -> Fit {
    fit(input, Spec::default().model(Model::Care))
}

/// The events in each layout that can hold them.
fn layouts(events: &[Event]) -> Vec<Input> {
    let (sides, members) = (events[0].len(), events[0][0].len());
    let cells = |event: &Event| Vec::from_iter(event.iter().map(|side| side.join("/")));
    let for_sides = |number: usize, event: &Event| {
        Vec::from_iter(cells(event).iter().zip(1..).map(|(side, place)| format!("{number},{side},{place}")))
    };
    let for_members = |number: usize, event: &Event| {
        let mut rows = Vec::new();
        for (side, place) in event.iter().zip(1..) {
            let (label, won) = (["red", "blue", "green"][(number + place) % sides], u8::from(place == 1));
            rows.extend(side.iter().map(|member| format!("{number},{label},{member},{place},{won},30")));
        }
        rows
    };
    let by_member = || file("race,team,player,place,won,minutes", events, for_members);
    let places = Vec::from_iter((1..=sides).map(|place| format!("p{place}")));
    let mut all = vec![
        file("race,crew,place", events, for_sides).orders(entrants("crew")).separator("/"),
        file("order,x", events, |_, event| vec![cells(event).join(" > ") + ",1"])
            .orders(OrderColumns::OneCell("order".into()))
            .separator("/"),
        file(&places.join(","), events, |_, event| vec![cells(event).join(",")])
            .orders(OrderColumns::Places(places.clone()))
            .separator("/"),
        by_member().orders(entrants("team")).member("player"),
        by_member().orders(entrants("team")).member("player").share("minutes"),
    ];
    if members == 1 {
        let rank = |event: &Event, name| event.iter().position(|side| side[0] == name).map_or(0, |index| index + 1);
        let ranks = |_, event: &Event| vec![NAMES.map(|name| rank(event, name).to_string()).join(",")];
        let columns = OrderColumns::Ranks(NAMES.map(String::from).to_vec());
        all.push(file(&NAMES.join(","), events, ranks).orders(columns).unlisted(Unlisted::Absent));
        all.push(file("race,crew,place", events, for_sides));
    }
    if sides == 2 {
        all.push(file("winner,loser", events, |_, event| vec![cells(event).join(",")]).separator("/"));
        all.push(by_member().side("team").game("race").member("player").outcome(Outcome::Column("won".into())));
    }
    if (sides, members) == (2, 2) {
        all.push(file("winner1,winner2,loser1,loser2", events, |_, event| vec![event.concat().join(",")]));
    }
    all
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn one_contest_in_any_layout_gives_one_fit(seed in 0..1000_u64, sides in 2..4_usize, members in 1..4_usize) {
        let events = events(seed, sides, members);
        let contest = |event: &Event| {
            let places = event.iter().map(Vec::as_slice).zip(0..);
            Contest::order_of_teams(&Vec::from_iter(places))
        };
        let data = DatasetBuilder::default().contests(events.iter().map(contest)).build().unwrap();
        let expected = Fit::new(&data, &Spec::default().model(Model::Care)).unwrap();
        for input in layouts(&events) {
            let found = care(input);
            for name in NAMES {
                close(score(&found, name).value, score(&expected, name).value, 1e-7);
                close(score(&found, name).se, score(&expected, name).se, 1e-7);
            }
        }
    }
}

fn gap(fit: &Fit, one: &str, other: &str) -> f64 {
    score(fit, one).value - score(fit, other).value
}

#[test]
fn a_member_counts_as_often_as_it_is_listed_and_cancels_on_both_sides() {
    let doubles = |rows: [&str; 2]| {
        let text = format!("w1,w2,l1,l2\n{}{}", format!("{}\n", rows[0]).repeat(9), format!("{}\n", rows[1]).repeat(3));
        games(text).teams(&["w1", "w2"], &["l1", "l2"]).outcome(Outcome::SideAWins)
    };
    close(gap(&care(doubles(["A,A,B,B", "B,B,A,A"])), "A", "B"), 3_f64.ln() / 2.0, 1e-9);
    close(gap(&care(doubles(["A,A,A,B", "A,B,A,A"])), "A", "B"), 3_f64.ln(), 1e-9);
    assert_eq!(doubles(["A,B,B,A", "A,A,B,B"]).load().unwrap().comparisons(), 3.0);
}

#[test]
fn shares_weigh_the_members() {
    // A and B each play half of the time beside C, so that a side's lead is half of their gap.
    let (mut rows, mut columns) = ("game,team,player,minutes,won\n".to_owned(), String::new());
    for game in 0..12 {
        let won = u8::from(game < 9);
        rows += &format!("{game},x,A,45,{won}\n{game},x,B,90,{won}\n{game},y,B,90,{0}\n{game},y,B,45,{0}\n", 1 - won);
        columns += &format!("A,45,B,90,B,90,B,45,{won}\n");
    }
    let by_rows = games(rows).side("team").game("game").member("player").share("minutes");
    let by_columns = games(format!("a1,a1_min,a2,a2_min,b1,b1_min,b2,b2_min,won\n{columns}"));
    for input in [by_rows, by_columns.teams(&["a1", "a2"], &["b1", "b2"]).share("min")] {
        close(gap(&care(input.outcome(Outcome::Column("won".into()))), "A", "B"), 2.0 * 3_f64.ln(), 1e-9);
    }
}

#[test]
fn sides_that_are_mere_labels_give_way_to_their_members_and_clubs_do_not() {
    let rows = |label: &dyn Fn(usize, usize) -> String, events: &[Event]| {
        file("match_id,team,player,won", events, |number, event| {
            let row = |side: usize, member| format!("{number},{},{member},{}", label(number, side), 1 - side);
            (0..2).flat_map(|side| event[side].iter().map(move |member| row(side, member))).collect()
        })
    };
    let colours = plain(rows(&|number, side| ["red", "blue"][(number + side) % 2].to_owned(), &events(1, 2, 3)));
    assert_eq!(NAMES.map(|name| record(&colours, name)[0]).iter().sum::<f64>(), 3.0 * 90.0);
    assert_eq!(colours.notices().iter().filter(|notice| notice.code().contains("skipped")).count(), 0);
    let club = |number: usize, side: usize| (number + side * (1 + number / 3 % 2)) % 3;
    let squad = |number, side| NAMES[3 * club(number, side)..][..3].to_vec();
    let fixed = Vec::from_iter((0..30).map(|number| vec![squad(number, 0), squad(number, 1)]));
    assert_eq!(ranking(&plain(rows(&|number, side| format!("Club {}", club(number, side)), &fixed))).len(), 3);
}

#[test]
fn members_of_one_side_must_agree_on_its_place() {
    let text = "race,team,player,place\n1,x,A,1\n1,x,B,2\n1,y,C,3\n";
    let input = games(text).orders(entrants("team")).member("player");
    mentions(&refusal(input, Spec::default()), &["line 3", "line 2", "`place`"]);
}

#[test]
fn an_event_in_which_all_tie_counts_as_a_tie_of_a_pair_does() {
    let races = "race,player,place\n1,A,1\n1,B,1\n2,A,1\n2,B,1\n3,A,1\n3,B,2\n4,A,DNF\n4,B,DNF\n";
    let fit = plain(games(races).orders(entrants("player")));
    assert_eq!(record(&fit, "A"), [1.0, 0.0, 2.0]);
    close(gap(&fit, "A", "B"), 2_f64.ln(), 1e-9);
}

#[test]
fn the_unlisted_came_last_or_took_no_part_and_who_did_not_start_took_none() {
    let ranks = |rows: &str| {
        games(format!("A,B,C\n{rows}")).orders(OrderColumns::Ranks(["A", "B", "C"].map(String::from).to_vec()))
    };
    let cells = |rows: &str| games(format!("order,x\n{rows}")).orders(OrderColumns::OneCell("order".into()));
    let short = "A>B,1\nB>C,1\nC>A,1\nA,1\nA>C,1\n";
    let blanks = "1,2,\n0,1,2\n2,,1\n1,,\n1,,2\n";
    let last = plain(cells("A>B>C,1\nB>C>A,1\nC>A>B,1\nA>B=C,1\nA>C>B,1\n"));
    same(&plain(cells(short).unlisted(Unlisted::Last)), &last);
    same(&plain(ranks(blanks).unlisted(Unlisted::Last)), &last);
    let absent = plain(cells(short).unlisted(Unlisted::Absent));
    same(&plain(ranks(blanks).unlisted(Unlisted::Absent)), &absent);
    same(&plain(ranks("1,2,DNS\nDNS,1,2\n2,DNS,1\n1,DNS,2\n").unlisted(Unlisted::Last)), &absent);
}

#[test]
fn groups_are_taken_as_they_are_written() {
    let desk = Desk::new();
    let values = [("60", "3.1", "no"), ("180", "3.10", "yes"), ("180+2", "3.2", "yes")];
    let rows = |(clock, version, adult)| format!("A,B,{clock},{version},{adult}\nB,A,{clock},{version},{adult}\n");
    desk.file("games.csv", format!("winner,loser,clock,version,age>=18\n{}", values.map(rows).concat()));
    let names = |column: &str| {
        let groups = desk.json(&format!("fit games.csv --by '{column}'"))["groups"].clone();
        Vec::from_iter(groups.as_array().unwrap().iter().map(|group| group["name"].as_str().unwrap().to_owned()))
    };
    assert_eq!(names("clock"), ["180", "180+2", "60"]);
    assert_eq!(names("version"), ["3.1", "3.10", "3.2"]);
    assert_eq!(names("age>=18"), ["yes", "no"]);
    assert_eq!(desk.json("fit games.csv --where 'version is not 3.1'")["data"]["comparisons"], 4.0);
}

/// Each voter has a taste for each item, of this size. The first item fades by `fall` over the file.
fn votes(rows: usize, taste: f64, fall: f64) -> Input {
    let (mut random, mut text) = (ChaCha8Rng::seed_from_u64(5), "winner,loser,voter,season\n".to_owned());
    let tastes = Vec::from_iter((0..500 * 6).map(|_| taste * (2.0 * random.random::<f64>() - 1.0)));
    for row in 0..rows {
        let (voter, a, passed) = (random.random_range(0..500), random.random_range(0..6), row as f64 / rows as f64);
        let b = (a + random.random_range(1..6)) % 6;
        let worth = |item: usize| tastes[6 * voter + item] - if item == 0 { fall * passed } else { 0.0 };
        let [winner, loser] = if random.random_bool(logistic(worth(a) - worth(b))) { [a, b] } else { [b, a] };
        text += &format!("{},{},v{voter},{}\n", NAMES[winner], NAMES[loser], 2000 + (20.0 * passed) as usize);
    }
    games(text)
}

#[test]
fn voters_and_drift_are_tested_in_a_file_of_any_size() {
    assert_eq!(codes(&plain(votes(300_000, 0.0, 0.0)).notices()), [""; 0]);
    assert_eq!(codes(&plain(votes(300_000, 0.3, 0.0)).notices()), ["dependent-rows"]);
    assert_eq!(codes(&plain(votes(300_000, 0.0, 1.5)).notices()), ["drifting-scores"]);
}

#[test]
fn clustered_errors_cover_with_time_where_the_models_do_not() {
    let (mut covered, runs) = ([0.0; 2], 60);
    for seed in 0..runs {
        let (mut random, mut text) = (ChaCha8Rng::seed_from_u64(seed), "winner,loser,voter,round\n".to_owned());
        for voter in 0..80 {
            let tastes = NAMES.map(|_| 2.0 * random.random::<f64>() - 1.0);
            for _ in 0..60 {
                let a = random.random_range(0..6);
                let b = (a + random.random_range(1..6)) % 6;
                // The first three are the better ones, whatever the voter's taste, in a tenth of the votes.
                let is_sure = random.random_bool(0.1) && a / 3 != b / 3;
                let wins = if is_sure { a < b } else { random.random_bool(logistic(2.0 * (tastes[a] - tastes[b]))) };
                let [winner, loser] = if wins { [a, b] } else { [b, a] };
                text += &format!("{},{},v{voter},{}\n", NAMES[winner], NAMES[loser], voter / 20);
            }
        }
        let input = games(text).time("round");
        for (input, covered) in [input.clone(), input.cluster("voter")].into_iter().zip(&mut covered) {
            let fit = fit(input, Spec::default().drift(0.05));
            for [one, other] in [[0, 1], [1, 2], [3, 4], [4, 5]] {
                let gap = fit.compare(NAMES[one], NAMES[other], level()).unwrap().difference;
                *covered += f64::from((gap.lower..gap.upper).contains(&0.0)) / (4.0 * runs as f64);
            }
        }
    }
    println!("{covered:?}");
    assert!(covered[0] < 0.85 && covered[1] > 0.92, "{covered:?}");
}
