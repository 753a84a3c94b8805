//! Layouts that are found without flags.

use crate::support::*;
use carerank::{ErrorKind, Outcome, Spec};

/// Each game as its two sides and side a's result.
const GAMES: [(&str, &str, usize); 8] = [
    ("Ash", "Elm", WIN),
    ("Elm", "Ash", WIN),
    ("Ash", "Oak", WIN),
    ("Oak", "Ash", LOSS),
    ("Oak", "Elm", WIN),
    ("Oak", "Elm", LOSS),
    ("Ash", "Elm", TIE),
    ("Oak", "Ash", TIE),
];
const WIN: usize = 0;
const LOSS: usize = 1;
const TIE: usize = 2;

/// A row for each game from the template of its result; an empty template leaves the game out.
fn file(header: &str, templates: [&str; 3]) -> String {
    GAMES.iter().fold(format!("{header}\n"), |file, (a, b, result)| {
        file + &templates[*result].replace("{a}", a).replace("{b}", b) + "\n"
    })
}

#[test]
fn layouts_with_ties() {
    let expected = plain(games("a,b,wins_a,wins_b,ties\nAsh,Elm,1,1,1\nAsh,Oak,2,0,1\nElm,Oak,1,1,0"));
    let words = |header, words: [&str; 3]| {
        file(header, words.map(|word| format!("{{a}},{{b}},{word}")).each_ref().map(String::as_str))
    };
    for text in [
        words("model_a,model_b,winner", ["model_a", "model_b", "tie"]),
        words("model_a,model_b,winner", ["MODEL_A", "Model B", "tie (bothbad)"]),
        words("Model A, Model B, WINNER", ["model_a", "model_b", "both_bad"]),
        words("model_b,model_a,winner", ["model_b", "model_a", "tie"]),
        words("model_a,model_b,winner_model_a,winner_model_b,winner_tie", ["1,0,0", "0,1,0", "0,0,1"]),
        words("left,right,winner", ["left", "right", "tie"]),
        words("White,Black,Result", ["1-0", "0-1", "1/2-1/2"]),
        words("home,away,home_score,away_score", ["10,9", "0,1", "2,2"]),
        words("away_team,home_team,away_goals,home_goals", ["10,9", "0,1", "2,2"]),
        words("HomeTeam,AwayTeam,FTHG,FTAG,FTR", ["1,0,H", "0,1,A", "0,0,D"]),
        words("home,away,result", ["H", "A", "D"]),
        words("away,home,result", ["A", "H", "D"]),
        words("home,away,result", ["1", "0", "0.5"]),
        words("home,away,result", ["1.0", "-1.0", "0.0"]),
        words("team1,team2,result", ["1", "2", "X"]),
        words("player1,player2,win1,win2,draws", ["1,0,0", "0,1,0", "0,0,1"]),
        words("first,second,winner", ["{a}", "{b}", "draw"]),
        words("player1,player2,loser", ["{b}", "{a}", "draw"]),
        words("home,away,away_win", ["0", "1", "0.5"]),
        words("away_team,home_team,score", ["4-2", "0:1", "1-1"]),
        words("Black,White,Result", ["0-1", "1-0", "1/2-1/2"]),
        words("team1,team2,toss_winner,match_winner", ["{b},{a}", "{a},{b}", "{a},tie"]),
        file("winner,loser,draw", ["{a},{b},False", "{b},{a},", "{a},{b},True"]),
        "loser,Ash,Elm,Oak,All\nAsh,0,1.5,0.5,2\nElm,1.5,0,1,2.5\nOak,2.5,1,0,3.5\nAll,4,2.5,1.5,8".to_owned(),
        words("p,q,r", ["{a}", "{b}", "draw"]),
        ",Ash,Elm,Oak\nAsh,-,1.5,2.5\nOak,0.5,1,\nElm,1.5,,1".to_owned(),
    ] {
        println!("{text}");
        same(&plain(games(text)), &expected);
    }
}

#[test]
fn layouts_of_winners_and_losers() {
    let expected = plain(games("player1,player2,win1,win2\nAsh,Elm,1,1\nAsh,Oak,2,0\nElm,Oak,1,1"));
    for header in [
        "winner,loser",
        "winner_name,loser_name",
        "WTeamID,LTeamID",
        "chosen,notChosen",
        "candidate_chosen,candidate_not_chosen",
        "WINNER , Loser",
    ] {
        same(&plain(games(file(header, ["{a},{b}", "{b},{a}", ""]))), &expected);
    }
    same(&plain(games(file("loser,winner", ["{b},{a}", "{a},{b}", ""]))), &expected);
    same(
        &plain(games(file("Season,WTeamID,WScore,LTeamID,LScore", ["2020,{a},70,{b},60", "2020,{b},80,{a},61", ""]))),
        &expected,
    );
    same(
        &plain(games(file("winner_id,winner_name,loser_id,loser_name", ["1,{a},2,{b}", "3,{b},4,{a}", ""]))),
        &expected,
    );
}

#[test]
fn a_winner_column_of_ids_is_not_fooled_by_their_names() {
    for [one, other] in [["a", "b"], ["1", "2"], ["0", "1"], ["draw", "left"], ["NA", "tie"]] {
        let fit = plain(games(format!(
            "left,right,winner\n{one},{other},{one}\n{other},{one},{one}\n{other},{one},{one}\n{one},{other},{other}"
        )));
        let record = fit.item(one, level()).unwrap().record;
        assert_eq!((record.wins, record.losses, record.ties), (3.0, 1.0, 0.0), "{one}");
    }
    let sides = plain(games("left,right,winner\na,c,a\nc,a,a\nc,d,b\nd,c,b\nc,a,a"));
    assert_eq!(sides.item("c", level()).unwrap().record.wins, 3.0);
}

#[test]
fn a_value_far_down_the_file_settles_what_zero_means() {
    let fit = plain(games(format!("home,away,result\n{}A,B,-1\n", "A,B,1\nA,B,0\n".repeat(2000))));
    let record = fit.item("A", level()).unwrap().record;
    assert_eq!((record.wins, record.losses, record.ties), (2000.0, 1.0, 2000.0));
    warns(&fit, &["far down the file", "0 tie"]);
}

#[test]
fn values_that_could_mean_anything_must_be_named() {
    let input = games("left,right,winner\nA,B,0\nA,B,1\nA,B,2\nA,B,0");
    mentions(&refusal(input.clone(), Spec::default()), &["line 4", "`2`", "Input::outcome_values"]);
    close(score(&plain(input.outcome_values("0", "1", &["2"])), "A").value, (2.5_f64 / 1.5).ln() / 2.0, 1e-9);
    warns(&plain(games("left,right,label\nA,B,0\nA,B,1")), &["--outcome-values 0,1"]);
}

#[test]
fn fixtures_not_yet_played_are_skipped_and_counted() {
    for text in [
        "home,away,home_score,away_score\nA,B,1,0\nB,A,1,0\nA,B,,\nA,C,NA,NA",
        "White,Black,Result\nA,B,1-0\nB,A,1-0\nA,B,*\nA,C,*",
    ] {
        warns(&plain(games(text)), &["skipped 2 rows with no result", "line 4"]);
    }
}

#[test]
fn when_detection_fails_the_message_lists_the_columns_and_flags() {
    let input = games("this,that,mood\nA,B,up\nB,A,down");
    let error = input.load().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Layout);
    mentions(&error.to_string(), &["this, that, mood", "`this` and `that`"]);
    assert_eq!(input.sides("this", "that").outcome(Outcome::SideAWins).load().unwrap().comparisons(), 2.0);
}

#[test]
fn readings_that_could_be_wrong_are_refused_or_announced() {
    let two_winners = file("team1,team2,north,south", ["{a},{b},{b},{a}", "{a},{b},{a},{b}", ""]);
    assert_eq!(games(two_winners).load().unwrap_err().kind(), ErrorKind::Layout);
    warns(&plain(games("away,home,result\nA,B,1\nB,A,1")), &["`1`", "a win for B over A"]);
    warns(
        &plain(games("winner,loser,draw\nA,B,0\nB,A,1").sides("winner", "loser").outcome(Outcome::SideAWins)),
        &["`draw` is not used"],
    );
    warns(
        &plain(games("winner_id,winner_name,loser_id,loser_name\n1,Ash,2,Elm\n2,Elm,3,Ash")),
        &["Ash", "--winner winner_id --loser loser_id"],
    );
    let mirrored: String = (0..9).map(|team| format!("t{team},t{0},W\nt{0},t{team},L\n", (team + 1) % 9)).collect();
    let log = games(format!("team,opponent,result\n{mirrored}"));
    assert_eq!(log.load().unwrap().comparisons(), 9.0);
    warns(&plain(log.sides("team", "opponent").outcome(Outcome::Column("result".into()))), &["once for each side"]);
}

#[test]
fn the_winners_venue_gives_the_home_advantage() {
    let rows = ["A,B,H\n".repeat(8), "B,A,A\n".repeat(2), "B,A,H\n".repeat(6), "A,B,A\n".repeat(4)].concat();
    let fit = plain(games(format!("WTeamID,LTeamID,WLoc\n{rows}")).contest("WLoc"));
    close(fit.coefficients(level())[0].estimate.value, (4.0_f64.ln() + 1.5_f64.ln()) / 2.0, 1e-9);
}
