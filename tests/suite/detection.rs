//! Headers like those of public files, filled with one simulated season: each must give that season.

use crate::support::*;
use carerank::{Dataset, ErrorKind, Fit, Spec};
use proptest::prelude::*;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

const TEAMS: [&str; 8] = ["Alder", "Birch", "Cedar", "Dogwood", "Elm", "Fir", "Ginkgo", "Hazel"];

/// A header, and the pattern of a game's rows. `{a}` and `{b}` are the sides, `{x}` and `{y}` their scores,
/// `{w}` and `{l}` the winner and the loser, and `{one|other|tie}` goes by the result.
const WITH_TIES: [(&str, &str); 9] = [
    (
        "game_id,gameday,away_team,away_score,home_team,home_score,result,total,spread_line,away_coach,home_coach",
        "{game},{date},{b},{y},{a},{x},{lead},{any},-{any},Coach {b},Coach {a}",
    ),
    (
        "id,status,winner,white_id,white_rating,black_id,black_rating",
        "{game},{mate|resign|draw},{white|black|draw},{a},15{any},{b},15{any}",
    ),
    (
        "R_fighter,B_fighter,date,Winner,B_wins,B_losses,R_wins,R_losses",
        "{a},{b},{date},{Red|Blue|Draw},{any},{any},{any},{any}",
    ),
    ("left_id,right_id,winner,left_lat,right_lat", "{a},{b},{left|right|equal},{ida}.5,{idb}.5"),
    (
        "user,image_0_uid,image_1_uid,model_0,model_1,label_0,label_1",
        "u{any},p{game},q{game},{a},{b},{1.0,0.0|0.0,1.0|0.5,0.5}",
    ),
    ("data,mandante,visitante,vencedor,mandante_Placar,visitante_Placar", "{date},{a},{b},{w},{x},{y}"),
    ("Date,HomeTeam,AwayTeam,FTHG,FTAG,FTR,HTHG,HTAG,HTR,HS,AS", "{date},{a},{b},{x},{y},{H|A|D},0,0,D,{any},{any}"),
    ("date,fixture,score", "{date},{a} vs {b},{x}-{y}"),
    ("match_id,team,goals,shots", "{game},{a},{x},{any}\n{game},{b},{y},{any}"),
];
const WITHOUT_TIES: [(&str, &str); 8] = [
    (
        "date,team1,team2,elo1_pre,elo2_pre,elo_prob1,elo_prob2,score1,score2",
        "{date},{a},{b},15{any}.2,15{any}.7,0.6,0.4,{x},{y}",
    ),
    ("id,team1,team2,toss_winner,result,winner,umpire1,umpire2", "{game},{a},{b},{b},normal,{w},U{any},U{any}"),
    ("Vote ID,Winner ID,Winner Text,Loser ID,Loser Text", "{game},{idw},{w},{idl},{l}"),
    ("team_1,team_2,result_1,result_2,map_winner,starting_ct,rank_1,rank_2", "{a},{b},{x},{y},{1|2|},1,{any},{any}"),
    (
        "basho,day,rikishi1_id,rikishi1_shikona,rikishi1_result,rikishi1_win,rikishi2_id,rikishi2_shikona,\
         rikishi2_result,rikishi2_win",
        "B{game},1,{ida},{a},{any}-{any},{1|0|},{idb},{b},{any}-{any},{0|1|}\nB{game},1,{idb},{b},{any}-{any},{0|1|},\
         {ida},{a},{any}-{any},{1|0|}",
    ),
    ("game_id,team,HoA,won,shots", "{game},{b},away,{FALSE|TRUE|},{any}\n{game},{a},home,{TRUE|FALSE|},{any}"),
    ("prompt,chosen,chosen-model,rejected,rejected-model", "p{game},{essay},{w},{essay},{l}"),
    ("date,team,opponent,result,pts,opp_pts", "{date},{a},{b},{W|L|},{x},{y}\n{date},{b},{a},{L|W|},{y},{x}"),
];

struct Season {
    /// The header, then the rows.
    table: Vec<Vec<String>>,
    records: [[f64; 3]; TEAMS.len()],
}

fn season(index: usize, seed: u64) -> Season {
    let (header, pattern) = [&WITH_TIES[..], &WITHOUT_TIES].concat()[index];
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let (mut text, mut records) = (header.to_owned(), [[0.0; 3]; TEAMS.len()]);
    for game in 0..80 {
        let a = random.random_range(0..TEAMS.len());
        let b = (a + random.random_range(1..TEAMS.len())) % TEAMS.len();
        let result = random.random_range(0..if index < WITH_TIES.len() { 3 } else { 2 });
        let (low, gap): (i32, i32) = (random.random_range(0..3), random.random_range(1..9));
        let [x, y] = [[low + gap, low], [low, low + gap], [low, low]][result];
        let [winner, loser] = if result == 1 { [b, a] } else { [a, b] };
        records[a][result] += 1.0;
        records[b][[1, 0, 2][result]] += 1.0;
        text.push('\n');
        for (index, part) in pattern.split(['{', '}']).enumerate() {
            text += &match part {
                _ if index % 2 == 0 => part.to_owned(),
                "w" if result == 2 => "-".to_owned(),
                "a" => TEAMS[a].to_owned(),
                "b" => TEAMS[b].to_owned(),
                "w" => TEAMS[winner].to_owned(),
                "l" => TEAMS[loser].to_owned(),
                "ida" => (101 + a).to_string(),
                "idb" => (101 + b).to_string(),
                "idw" => (101 + winner).to_string(),
                "idl" => (101 + loser).to_string(),
                "x" => x.to_string(),
                "y" => y.to_string(),
                "lead" => (x - y).to_string(),
                "game" => (5000 + game).to_string(),
                "date" => format!("2024-{:02}-{:02}", 1 + game / 28, 1 + game % 28),
                "any" => random.random_range(10..30).to_string(),
                "essay" => format!("an answer of a good many words that ends in {}", random.random::<u32>()),
                choices => choices.split('|').nth(result).unwrap().to_owned(),
            };
        }
    }
    Season { table: text.lines().map(|line| line.split(',').map(str::to_owned).collect()).collect(), records }
}

impl Season {
    fn load(&self) -> carerank::Result<Dataset> {
        games(self.table.iter().map(|row| row.join(",")).collect::<Vec<_>>().join("\n")).load()
    }

    /// How many wins, losses and ties the reading has wrong; all of them if it has other items.
    fn faults(&self, fit: &Fit) -> f64 {
        let mut faults = 0.0;
        for (team, expected) in TEAMS.iter().zip(self.records) {
            let found = if fit.item(team, level()).is_ok() { record(fit, team) } else { [0.0; 3] };
            faults += (0..3).map(|kind| (found[kind] - expected[kind]).abs()).sum::<f64>();
        }
        faults
    }

    #[track_caller]
    fn is_read_right(&self) {
        let data = self.load().unwrap_or_else(|error| panic!("{:?}: {error}", self.table[0]));
        assert_eq!(self.faults(&Fit::new(&data, &Spec::default()).unwrap()), 0.0, "{:?}", self.table[0]);
    }

    /// The reading is right but for so many faults, or else it is refused or doubted aloud.
    #[track_caller]
    fn is_not_misread_in_silence(&self, allowed: f64) {
        let Ok(data) = self.load() else { return };
        let fit = Fit::new(&data, &Spec::default()).unwrap();
        let is_doubted = fit
            .notices()
            .iter()
            .any(|notice| ["rival-reading", "doubtful-coding", "doubled-rows"].contains(&notice.code()));
        assert!(self.faults(&fit) <= allowed || is_doubted, "{:?}\n{:?}", &self.table[..3], fit.warnings());
    }
}

const HEADERS: usize = WITH_TIES.len() + WITHOUT_TIES.len();

#[test]
fn each_header_gives_the_season() {
    for index in 0..HEADERS {
        season(index, 1).is_read_right();
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_order_of_the_columns_changes_nothing(index in 0..HEADERS, seed: u64, keys: [u8; 12]) {
        let mut season = season(index, seed);
        let mut order: Vec<usize> = (0..season.table[0].len()).collect();
        order.sort_by_key(|column| keys[*column]);
        for row in &mut season.table {
            *row = order.iter().map(|column| row[*column].clone()).collect();
        }
        season.is_read_right();
    }

    #[test]
    fn decoy_columns_change_nothing_in_silence(index in 0..HEADERS, seed: u64, decoy in 0..6_usize, is_first: bool) {
        let (names, values): (&[&str], &[&str]) = [
            (&["seed_a", "seed_b"][..], &["1", "2", "3", "4", "5"][..]),
            (&["wins_a", "wins_b"], &["0", "3", "4", "9"]),
            (&["home_city", "away_city"], &["Ayr", "Bath", "Cork", "Derry"]),
            (&["label"], &["0", "1"]),
            (&["half_time_result"], &["H", "D", "A"]),
            (&["umpire_1", "umpire_2"], &["Oak", "Yew", "Box", "Bay", "Fig", "Gum"]),
        ][decoy];
        let (mut season, mut random) = (season(index, seed), ChaCha8Rng::seed_from_u64(seed));
        for (line, row) in season.table.iter_mut().enumerate() {
            for name in names {
                let cell = if line == 0 { name } else { values[random.random_range(0..values.len())] };
                row.insert(if is_first { 0 } else { row.len() }, cell.to_owned());
            }
        }
        season.is_not_misread_in_silence(0.0);
    }

    #[test]
    fn one_stray_cell_changes_one_game_at_most(
        index in 0..HEADERS,
        seed: u64,
        place: (prop::sample::Index, prop::sample::Index),
        stray in prop::sample::select(vec!["", "n/a", "postponed", "-1", "99", "0.5", "2-1"]),
    ) {
        let mut season = season(index, seed);
        *place.1.get_mut(place.0.get_mut(&mut season.table[1..]).as_mut_slice()) = stray.to_owned();
        season.is_not_misread_in_silence(4.0);
    }
}

#[test]
fn readings_that_disagree_are_named() {
    let rows = "A,B,A,B\nB,C,C,B\nA,C,A,A\nC,B,C,B\nB,A,B,A\n".repeat(3);
    let desk = Desk::new();
    desk.file("games.csv", format!("team1,team2,north,south\n{rows}"));
    desk.fails("fit games.csv", 1, &["--a team1 --b team2 --outcome north", "--a team1 --b team2 --outcome south"]);
    warns(&plain(games(format!("team1,team2,winner,south\n{rows}"))), &["`winner`", "--outcome south"]);
}

#[test]
fn a_guess_that_fails_further_down_is_blamed() {
    let error = games(format!("p,q,r\n{}A,B,rain", "A,B,A\nB,C,C\nC,A,C\n".repeat(500))).load().unwrap_err();
    assert_eq!((error.kind(), error.line()), (ErrorKind::Layout, Some(1502)));
    assert!(!error.to_string().contains("skip"), "{error}");
}

#[test]
fn the_flags_shown_give_the_same_reading() {
    let desk = Desk::new();
    for index in 0..HEADERS {
        let rows: Vec<String> = season(index, 2).table.iter().map(|row| row.join(",")).collect();
        desk.file("games.csv", rows.join("\n"));
        let detected = desk.json("fit games.csv --bootstrap 0");
        let flags = detected["data"]["layout"].as_str().unwrap();
        assert_eq!(desk.json(&format!("fit games.csv --bootstrap 0 {flags}"))["items"], detected["items"], "{flags}");
    }
}

#[test]
fn the_first_contest_is_told_in_words() {
    let desk = Desk::new();
    desk.file("games.csv", "home,away,home_score,away_score\nAlder,Birch,2,1\nBirch,Alder,1,0");
    assert_eq!(desk.json("fit games.csv")["data"]["first_contest"], "Alder beat Birch 2–1, at home");
}
