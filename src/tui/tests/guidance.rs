//! What leads a newcomer on: the key bar, the palette, and exports of what is in view.

use super::{Headless, THREE_ON, demo, explore, file};
use crate::tui::view::hints::hints;

/// The keys that a hint names, of which one at least has to do something.
fn keys_of(hint: &str) -> Vec<char> {
    match hint {
        "esc" => vec!['\x1b'],
        "enter" => vec!['\n'],
        "space" => vec![' '],
        "tab" => vec!['\t'],
        "+/-" => vec!['+', '-'],
        keys => keys.chars().filter(|key| *key != ' ').collect(),
    }
}

#[test]
fn every_hinted_key_does_something_where_it_is_hinted() {
    let folder = tempfile::tempdir().unwrap();
    let rows: String = (0..90).map(|row| format!("p{},p{}\n", row % 13, (row % 13 + 1 + row % 5) % 13)).collect();
    let bare = file(&folder, "bare.csv", &format!("winner,loser\n{rows}"));
    let on_bare =
        ["1", "2", "3", "4", "2\n", "d", "o", "p", "h", "i", "?", "y"].map(|keys| (&bare[..], keys.to_owned()));
    let on_demo = ["", "3", "3\n", "2\n", "2w", "c", "bj\n"].map(|keys| ("@demo", format!("{THREE_ON}{keys}")));
    for (path, keys) in on_bare.into_iter().chain(on_demo) {
        let open = || -> Headless {
            let mut explorer = explore(&[path, "--bootstrap", "40"], 80, 24);
            explorer.press(&keys).idle();
            explorer
        };
        let mut start = open();
        let before = start.text();
        for hint in hints(&start.app) {
            let is_on_bar = before.lines().last().unwrap().contains(&format!("{} {}", hint.keys, hint.word));
            let acts = |key: char| open().press(&key.to_string()).idle().text() != before;
            assert!(!is_on_bar || keys_of(hint.keys).into_iter().any(acts), "{hint:?} in\n{before}");
        }
    }
}

#[test]
fn the_palette_finds_actions_covariates_and_columns_by_everyday_words() {
    for (typed, result) in [
        ("save", "Export to:"),
        ("infit", "Check the data"),
        ("versus", "Marked."),
        ("squad", "[x] squad_age"),
        ("home", "[x] advantage"),
        ("time", "as of"),
        ("group by neutral", "By neutral"),
        ("log payroll", "[x] log(payroll)"),
        ("lower k", "top 9,"),
        ("raise confidence", "top 10, 99%"),
        ("turn all off", "None yet"),
    ] {
        demo().press(&format!(":{typed}\n")).idle().shows(result);
    }
    demo().press(":xylophone").shows("Nothing has that name");
}

#[test]
fn a_page_exports_what_it_shows() {
    let folder = tempfile::tempdir().unwrap();
    for (keys, name, start) in
        [("p", "pairs.csv", "home,away,"), ("bjj\n", "groups.csv", "id,name,group,"), ("d", "checks.md", "simulated")]
    {
        let path = folder.path().join(name);
        demo().calmly(keys).press(&format!("e{}\n", path.display())).idle().shows("Wrote the");
        let written = std::fs::read_to_string(path).unwrap();
        assert!(written.starts_with(start), "{written}");
    }
}

#[test]
fn names_that_differ_only_at_their_ends_stay_apart() {
    let folder = tempfile::tempdir().unwrap();
    let [one, other] = ["0409", "0514"].map(|end| format!("a-model-with-a-very-long-name-of-{end}"));
    let path = file(&folder, "votes.csv", &format!("winner,loser\n{one},{other}\n{other},{one}\n"));
    explore(&[&path], 80, 24).shows("-0409 ").shows("-0514 ");
}
