//! Several files as one table.

use crate::support::*;

fn seasons() -> Desk {
    let desk = Desk::new();
    std::fs::create_dir(desk.0.path().join("seasons")).unwrap();
    desk.file("seasons/2023.csv", "winner,loser,court\nA,B,clay\nB,A,clay\nA,B,grass");
    desk.file("seasons/2024.json", r#"[{"Loser": "B", "Winner": "A"}, {"Loser": "A", "Winner": "B"}]"#);
    desk.file("seasons/README.md", "# Results");
    desk
}

#[test]
fn files_a_folder_and_a_pattern_are_joined_by_column_name() {
    let desk = seasons();
    for files in ["seasons/2023.csv seasons/2024.json", "seasons", "'seasons/20*'"] {
        let first = &desk.json(&format!("fit {files}"))["items"][0];
        assert_eq!((first["wins"].as_f64(), first["losses"].as_f64()), (Some(3.0), Some(2.0)), "{files}");
        assert_eq!(desk.json(&format!("compare {files} A B"))["pairs"][0]["wins"].as_f64(), Some(3.0));
        desk.out(&format!("top-k {files} --k 1"));
    }
}

#[test]
fn the_files_name_is_a_column() {
    assert_eq!(seasons().json("fit seasons --where file=2024.json")["data"]["comparisons"], 2);
}

#[test]
fn a_fault_names_its_own_file() {
    let desk = seasons();
    desk.file("seasons/2025.csv", "winner,loser\nA,B\nA,");
    desk.fails("fit seasons", 1, &["2025.csv", "line 3"]);
    desk.file("seasons/2025.csv", "player,height\nA,180");
    desk.fails("fit seasons", 1, &["2025.csv", "`winner`"]);
    desk.fails("fit 'seasons/19*'", 1, &["19*"]);
}
