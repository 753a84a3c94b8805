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
        demo().plainly().press(&format!(":{typed}\n")).idle().shows(result);
    }
    demo().press(":xylophone\n").shows("Nothing has that name").shows("Do: xylophone");
    demo().plainly().press(":\n").idle().shows("Chose --");
}

#[test]
fn the_palette_finds_every_flag_by_its_name() {
    let flags = crate::cli::explorer_flags();
    assert!(flags.len() > 70, "{flags:?}");
    let mut explorer = demo();
    for flag in flags {
        explorer.press(&format!(":--{flag}"));
        assert!(!explorer.app.palette().is_empty(), "nothing is called {flag}");
        explorer.press("\x1b");
    }
}

#[test]
fn a_typed_setting_gives_what_its_flag_gives() {
    let folder = tempfile::tempdir().unwrap();
    let rows: String = (0..90).map(|row| format!("p{},p{}\n", row % 13, (row % 13 + 1 + row % 5) % 13)).collect();
    let games = file(&folder, "games.csv", &format!("winner,loser\n{rows}P1,p2\n"));
    let rows: String = (0..13).map(|item| format!("p{item},N{item},{}\n", item * item % 7)).collect();
    let items = file(&folder, "items.csv", &format!("key,title,size\n{rows}"));
    let with_items = format!(":items\n{items}\n");
    for (keys, flags) in [
        (vec![":seed\n\x157\n"], vec!["--seed", "7"]),
        (vec![":bootstrap 0\n"], vec!["--bootstrap", "0"]),
        (vec![":k 4\n", ":--level=0.9\n", ":min-games 7\n"], vec!["--k", "4", "--level", "0.9", "--min-games", "7"]),
        (vec![":elo\n"], vec!["--scale", "elo"]),
        // The name is completed, and found beside the open file.
        (vec![":items\nit\t\n"], vec!["--items", &items]),
        (vec![":dense\n\x150\n"], vec!["--dense-limit", "0"]),
        (vec![":exact\n"], vec!["--exact-ids"]),
        (vec![":ascii\n"], vec!["--ascii"]),
        (vec![":decimal\ncomma\n", ":delimiter\n,\n"], vec!["--decimal", "comma", "--delimiter", ","]),
        (vec![&with_items, ":label\ntitle\n"], vec!["--items", &items, "--label", "title"]),
    ] {
        let mut typed = explore(&[&games], 80, 24);
        typed.plainly();
        for keys in keys {
            typed.press(keys).idle();
        }
        let mut flagged = explore(&[&[&games[..]], &flags[..]].concat(), 80, 24);
        assert_eq!(typed.app.settings, flagged.plainly().app.settings);
        let [typed, flagged] = [&mut typed, &mut flagged].map(|explorer| explorer.press("4z").idle().text());
        assert_eq!(typed, flagged);
    }
    explore(&[&games], 80, 24).press(&with_items).idle().shows("[ ] size").press("u").idle().shows("None. A file");
}

#[test]
fn a_bad_typed_setting_is_refused_and_the_fit_stays() {
    for (keys, complaint) in [
        (":seed\n\x15-1\n", "is not a whole number"),
        (":bootstrap\n\x155\n", "give 20 to"),
        (":k 60\n", "K must be from 1 to 59"),
        (":level 95\n", "such as 0.95"),
        (":dense\n\x1599999999\n", "the most is"),
        (":decimal\ndot\n", "type one of point, comma"),
        (":items\n-\n", "name a file"),
        (":items\nno-such-file.csv\n", "Set to: no-such-file.csv"),
        (":header-line\n3\n", "The last fit is kept"),
        (":as-of 1990\n", "no contest is that early"),
        (":encoding utf-16le\n", "check the encoding"),
    ] {
        let mut explorer = demo();
        let before = explorer.app.settings.clone();
        explorer.press(keys).idle().shows(complaint);
        assert_eq!(explorer.app.settings, before);
    }
}

#[test]
fn a_date_turns_time_on_or_says_why_it_cannot() {
    demo().press(":as-of\n2040\n").idle().shows("[x] time").shows("as of 2040-12-31 are forecasts");
    let folder = tempfile::tempdir().unwrap();
    let rows: String = (0..90).map(|row| format!("p{},p{},{}\n", row % 5, (row + 1 + row % 3) % 5, row / 9)).collect();
    let mut explorer = explore(&[&file(&folder, "games.csv", &format!("winner,loser,heat\n{rows}"))], 80, 24);
    explorer.press(":as-of\n4\n").idle().shows("type :time").shows("Set to: 4");
    explorer.press("\x1b:time heat\n").idle().press(":as-of 4\n").idle().shows("as of 4");
}

#[test]
fn figures_that_would_puzzle_are_explained_where_they_stand() {
    demo().calmly("ljjj r2j").shows("Sedgemere: undecided").shows("likely in, but not proven");
    assert!(!demo().shows("Nettlecliff: surely in").text().contains("not proven"));
    let folder = tempfile::tempdir().unwrap();
    let rows: String = (0..90).map(|row| format!("p{},p{}\n", row % 12, (row % 12 + 1 + row % 5) % 12)).collect();
    let games = file(&folder, "games.csv", &format!("winner,loser\n{rows}"));
    let rows: String = (0..12).map(|item| format!("p{item},car,t{}\n", item / 2)).collect();
    let items = file(&folder, "items.csv", &format!("id,kind,team\n{rows}"));
    let mut explorer = explore(&[&games, "--items", &items], 80, 24);
    explorer.calmly("j").shows("same: every compared item");
    explorer.press(":team\n").idle().shows("6 levels for 12 items");
    explorer.calmly(" m2").shows("Reliability is only 0.");
    assert!(!demo().calmly("m2").text().contains("Reliability"));
}

#[test]
fn scores_are_not_said_to_stay_when_they_moved_and_their_ranks_did_not() {
    let folder = tempfile::tempdir().unwrap();
    let mut rows = "winner,loser,leg\np0,p3,2\n".to_owned();
    for (better, worse) in [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)] {
        rows += &format!("p{better},p{worse},1\n").repeat(3);
        rows += &format!("p{worse},p{better},1\n");
    }
    let games = file(&folder, "games.csv", &rows);
    let items = file(&folder, "items.csv", "id,size\np0,1\np1,5\np2,2\np3,4\n");
    let mut explorer = explore(&[&games, "--items", &items, "--covariates", "size"], 80, 24);
    explorer.calmly("2").shows("Scores stay");
    explorer.press("fleg=1\n").idle().calmly("2").shows("at the last refit");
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
fn an_exported_web_page_has_the_command_that_gives_its_tables() {
    let folder = tempfile::tempdir().unwrap();
    let desks = [("lj +", "fit @demo"), ("4", "top-k"), ("d", "check"), ("bjj\n", "fit"), ("lv", "cross-validate")];
    for (number, (keys, start)) in desks.into_iter().enumerate() {
        let path = folder.path().join(format!("{number}.html"));
        demo().calmly(keys).press(&format!("e{}\n", path.display())).idle().shows("Wrote the");
        let page = std::fs::read_to_string(path).unwrap();
        let between = |text: &str, start: &str, end: &str| {
            text[text.find(start).unwrap() + start.len()..text.rfind(end).unwrap()].to_owned()
        };
        let command = between(&page, "<pre><code>", "</code></pre>");
        assert!(command.starts_with(&format!("carerank {start}")), "{command}");
        let printed = crate::cli::answer_in("html", &command);
        assert_eq!(between(&page, "<table", "</table>"), between(&printed, "<table", "</table>"), "{command}");
    }
}

#[test]
fn the_first_screen_of_help_is_for_a_newcomer_at_any_size() {
    for (width, height) in [(80, 24), (120, 40), (200, 60)] {
        let mut explorer = explore(&[], width, height);
        let first = explorer.press("?").shows("Undo, and quit").shows("Scroll down").text();
        assert!(!first.contains("Every key") && !first.contains("Intrinsic"), "{first}");
        explorer.press("G").shows("together");
    }
}

#[test]
fn names_that_differ_only_at_their_ends_stay_apart() {
    let folder = tempfile::tempdir().unwrap();
    let [one, other] = ["0409", "0514"].map(|end| format!("a-model-with-a-very-long-name-of-{end}"));
    let path = file(&folder, "votes.csv", &format!("winner,loser\n{one},{other}\n{other},{one}\n"));
    explore(&[&path], 80, 24).shows("-0409 ").shows("-0514 ");
}
