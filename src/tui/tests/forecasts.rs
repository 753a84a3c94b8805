//! Fixtures, standings and the home side, on the simulated league.

use super::{demo, explore, file};
use crate::report::command::{self, Command};

#[test]
fn unplayed_rows_are_forecast_on_a_page_and_in_the_details() {
    let (folder, rows) = (tempfile::tempdir().unwrap(), include_str!("../../../assets/demo/comparisons.csv"));
    let columns = Vec::from_iter(rows.lines().next().unwrap().split(','));
    let blanked = |row: &str| {
        let cells = row.split(',').zip(&columns).map(|(cell, name)| if *name == "result" { "" } else { cell });
        Vec::from_iter(cells).join(",") + "\n"
    };
    let path =
        file(&folder, "games.csv", &(rows.to_owned() + &String::from_iter(rows.lines().skip(1).take(90).map(blanked))));
    let mut explorer = explore(&[&path], 80, 24);
    insta::assert_snapshot!(explorer.shows("F forecasts").calmly("F").shows("in 90 fixtures").text());
    insta::assert_snapshot!(explorer.calmly("→").shows("standings after").text());
    let answer = crate::cli::answer_in_json(&command::line(&explorer.app.settings, Command::Forecast));
    assert_eq!(answer["standings"][0]["first"], explorer.app.tasks.outlook.value().unwrap().standings[0].first);
    let saved = folder.path().join("table.csv");
    explorer.calmly(&format!("e{}\n", saved.display())).shows("Wrote the forecasts");
    assert!(std::fs::read_to_string(saved).unwrap().starts_with("id,name,played"));
    explorer.calmly("2\n").shows("Its chances in").shows("It can expect");
}

#[test]
fn either_side_of_a_head_to_head_can_be_at_home() {
    let mut explorer = demo();
    explorer.calmly("H").shows("First mark an item").calmly("2xj");
    let mut chance = |keys: &str| explorer.calmly(keys).app.tasks.duel.value().unwrap().win_probability.value;
    let [even, home, away] = ["", "H", "H"].map(&mut chance);
    assert!(home > even + 0.05 && even > away + 0.05);
    explorer.shows(", away").calmly("F").shows("every row has a result");
}

#[test]
fn anytime_widens_what_is_on_screen() {
    let mut explorer = demo();
    let undecided = |explorer: &super::Headless| {
        let verdicts = explorer.app.all_tests().unwrap().top_k(10).unwrap();
        verdicts.iter().filter(|own| own.test.unwrap().verdict == crate::Verdict::Undecided).count()
    };
    let once = undecided(&explorer);
    assert!(undecided(explorer.calmly(":anytime\n").shows("· anytime")) > once);
    explorer.calmly(":follow\n").shows("only files and folders can be followed");
    assert!(!explorer.app.settings.input.is_growing);
}
