//! Shapes beyond a plain row for each game.

use crate::support::*;
use carerank::{Input, Outcome, Repeats, Spec};

fn shape(name: &str) -> Input {
    Input::file(sample("layouts").join(name))
}

#[test]
fn each_shape_gives_the_record_that_a_person_would_count() {
    for (file, contests, item, expected) in [
        ("answers-and-generators.json", 4.0, "tuned", [3.0, 1.0, 0.0]),
        ("chess.pgn", 2.0, "Alder", [1.0, 0.0, 1.0]),
        ("full-time.csv", 3.0, "Alderton", [1.0, 0.0, 1.0]),
        ("is-a-selected.csv", 4.0, "soft", [1.0, 2.0, 0.0]),
        ("judged-twice.jsonl", 3.0, "base", [1.0, 1.0, 1.0]),
        ("margin.csv", 6.0, "Alderton", [1.0, 2.0, 1.0]),
        ("matrix-without-row-names.csv", 23.0, "a", [10.0, 2.0, 0.0]),
        ("row-per-player.csv", 3.0, "Owls", [2.0, 1.0, 0.0]),
        ("row-per-side.csv", 2.0, "ALD", [1.0, 1.0, 0.0]),
        ("score-array.json", 3.0, "Cedarby", [0.0, 1.0, 1.0]),
        ("soft-preference.json", 3.0, "tuned", [1.8, 1.2, 0.0]),
        ("two-legs.csv", 8.0, "Cedarby", [2.0, 2.0, 1.0]),
    ] {
        println!("{file}");
        close(shape(file).load().unwrap().comparisons(), contests, 1e-9);
        for (found, expected) in record(&plain(shape(file)), item).into_iter().zip(expected) {
            close(found, expected, 1e-9);
        }
    }
}

#[test]
fn an_id_may_be_made_of_several_columns() {
    assert_eq!(shape("type-and-level.csv").load().unwrap().ids().len(), 4);
    let named = games("f,l,g,m\nAl,Oak,Al,Elm\nAl,Elm,Al,Oak").sides("f+l", "g+m").outcome(Outcome::SideAWins);
    assert_eq!(named.load().unwrap().ids().collect::<Vec<_>>(), ["Al Elm", "Al Oak"]);
}

#[test]
fn mirrored_rows_show_two_spellings_of_one_item() {
    assert_eq!(shape("team-log-two-spellings.csv").load().unwrap().comparisons(), 6.0);
    warns(&plain(shape("team-log-two-spellings.csv")), &["Birch Utd", "Birch United"]);
}

#[test]
fn a_pair_judged_in_both_orders_is_one_contest_and_a_split_is_a_tie() {
    let text = "question,model_a,model_b,winner\n1,A,B,model_a\n1,B,A,model_b\n2,A,B,model_a\n2,B,A,model_a";
    assert_eq!(record(&plain(games(text)), "A"), [1.0, 0.0, 1.0]);
    let named = games(text.replace("question", "n")).game("n").repeats(Repeats::BothOrders);
    assert_eq!(record(&plain(named), "A"), [1.0, 0.0, 1.0]);
}

#[test]
fn a_lower_score_can_win() {
    let ranks = games("a,b,rank_a,rank_b\nA,B,1,2\nB,A,3,1\nA,B,2,1").sides("a", "b");
    let fit = plain(ranks.outcome(Outcome::Scores("rank_a".into(), "rank_b".into())).reverse());
    assert_eq!(record(&fit, "A"), [2.0, 1.0, 0.0]);
}

#[test]
fn a_shoot_out_is_named_as_another_reading() {
    warns(&plain(shape("shoot-out.csv")), &["`result`", "to read it so"]);
}

#[test]
fn the_items_file_joins_on_ids_or_names() {
    let by_id = shape("ids-and-names.csv").items_file(sample("layouts/players.csv"));
    assert_eq!(fit(by_id, with(&["height"])).coefficients(level()).len(), 1);
    let by_code = plain(shape("readable-names.csv").items_file(sample("layouts/federations.csv")));
    assert_eq!(by_code.item("Alderton", level()).unwrap().name, "Alderton");
}

#[test]
fn teams_come_from_numbered_columns_or_one_cell() {
    assert_eq!(record(&plain(shape("doubles.csv")), "Alder"), [4.0, 2.0, 0.0]);
    assert_eq!(record(&plain(shape("pairs-with-countries.csv")), "Dogwood"), [2.0, 1.0, 0.0]);
    let cells = games("team1,team2,winner\nA / B,C / D,A / B\nC / A,D / B,D / B\nB / A,D / C,D / C\nB / C,A / D,B / C");
    assert_eq!(
        (record(&plain(cells.clone()), "A"), plain(cells.clone()).model()),
        ([1.0, 3.0, 0.0], carerank::Model::Shrunk)
    );
    assert_eq!(record(&fit(cells.whole_teams(), Spec::default()), "A / B"), [1.0, 1.0, 0.0]);
}
