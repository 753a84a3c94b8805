//! A snapshot of every screen.

use super::{THREE_ON, demo, explore, file};
use crate::base::text::width;
use crate::tui::bindings::BINDINGS;

#[test]
fn panes() {
    let mut explorer = demo();
    insta::assert_snapshot!("opening", explorer.text());
    for (name, keys) in [
        ("toggled", THREE_ON),
        ("intrinsic", "r"),
        ("explained", "r"),
        ("shrunk", "rmm"),
        ("head_to_head", "uxjj"),
        ("zoomed", "\x1b3z"),
        ("search", "z/mere"),
        ("filter", "\nf"),
        ("export", "\x1be"),
    ] {
        insta::assert_snapshot!(name, explorer.calmly(keys).text());
    }
    insta::assert_snapshot!("wide", explore(&[], 170, 34).calmly(THREE_ON).calmly("G 2jj").text());
}

#[test]
fn pages() {
    for (name, keys) in [
        ("history", "h"),
        ("validation", "v"),
        ("forest", "c"),
        ("scatter", "3\n"),
        ("command", "y"),
        ("options", "o"),
        ("columns", "ojj\n"),
        ("what_if", "w90↓↓→"),
    ] {
        insta::assert_snapshot!(name, demo().calmly(THREE_ON).calmly(keys).text());
    }
    for (name, keys) in [("details", "2jjjj\n"), ("check", "d"), ("help", "?")] {
        insta::assert_snapshot!(name, explore(&[], 150, 56).calmly(THREE_ON).calmly(keys).text());
    }
}

#[test]
fn the_picker_opens_a_file_whose_columns_are_not_detected() {
    let folder = tempfile::tempdir().unwrap();
    let mut explorer =
        explore(&[&file(&folder, "odd.csv", "when,this,that,n1,m2\nMon,A,B,3,1\nTue,B,C,2,2\nWed,C,A,1,0\n")], 80, 24);
    insta::assert_snapshot!("picker", explorer.calmly("").text());
    explorer.calmly("Gkkkkk\nj\nj\n\n\n").shows("is not a number").shows("How should it be read?");
    explorer.calmly("Gkkkkk\nj\nj\nj\nj\n").shows("3 items · 3 comparisons").calmly("y").shows("--score-a");
}

#[test]
fn the_reading_and_its_coding_can_be_changed_at_any_time() {
    let folder = tempfile::tempdir().unwrap();
    let games = file(&folder, "games.csv", "left,right,label\nAsh,Elm,1\nAsh,Elm,1\nAsh,Elm,0\n");
    let mut explorer = explore(&[&games], 80, 24);
    explorer.shows("1 ┌ Ash").calmly("i\n").shows("▲1 Elm").calmly("u").shows("▲1 Ash");
    explorer.calmly("ij\n").shows("Which value means that the first side won?").calmly("G\n\n").shows("▲1 Elm");
    explorer.calmly("y").shows("--outcome-values 0,1");
}

#[test]
fn wide_and_combining_characters_keep_the_columns_aligned() {
    let folder = tempfile::tempdir().unwrap();
    let names = ["東京ヴェルディとても長い名前のチームです", "Zoe\u{308}\u{301}", "👍🏽 thumbs"];
    let rows: String =
        (0..3).map(|item| format!("{},{},{},2\n", names[item], names[(item + 1) % 3], 3 * item + 1)).collect();
    let screen = explore(&[&file(&folder, "names.csv", &format!("a,b,wins_a,wins_b\n{rows}"))], 80, 24).text();
    assert!(screen.lines().filter(|line| line.ends_with(['┃', '│'])).all(|line| width(line) == 80), "{screen}");
    insta::assert_snapshot!("wide_characters", screen);
}

#[test]
fn ascii_needs_no_other_character_on_any_screen() {
    let mut explorer = explore(&["--ascii"], 150, 50);
    for keys in [THREE_ON, "2\n", "G", "w", "\x1bd", "h", "v", "c", "3\n", "y", "o", "?", "2xj", "/e"] {
        let screen = explorer.calmly(keys).text();
        assert!(screen.is_ascii(), "{screen}");
    }
}

#[test]
fn the_docs_list_every_key_as_the_help_does() {
    let page = include_str!("../../../docs/keys.md");
    for binding in BINDINGS {
        assert!(page.contains(&format!("| `{}` | {} |", binding.label, binding.help)), "{}", binding.label);
    }
    let keys: Vec<_> = BINDINGS.iter().flat_map(|binding| binding.keys).map(|(key, _)| key).collect();
    assert!((1..keys.len()).all(|index| !keys[..index].contains(&keys[index])));
}
