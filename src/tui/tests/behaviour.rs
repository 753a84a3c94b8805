//! What keys do, and what the numbers on screen are.

use super::{THREE_ON, demo, explore, file};
use crate::base::testing::seeded;
use crate::cli::answer_in_json;
use crate::report::command::{Command, line};
use crate::report::numbers::{p_value, rank_range, signed, significant};
use crate::tui::app::Request;
use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use proptest::prelude::*;
use ratatui::style::{Color, Modifier};

#[test]
fn every_toggle_changes_the_ranking_pane_in_each_order() {
    let pane = |explorer: &mut super::Headless| {
        explorer
            .text()
            .lines()
            .skip(3)
            .take(9)
            .map(|line| line.chars().skip(22).collect::<String>())
            .collect::<Vec<_>>()
    };
    for order in ["", "r", "rr"] {
        let mut explorer = demo();
        explorer.calmly(" ").calmly(order);
        for keys in ["l", "j ", "j ", "j ", " "] {
            let before = pane(&mut explorer);
            assert_ne!(before, pane(explorer.calmly(keys).shows("Scores stay")), "{order} {keys}");
        }
    }
}

const CHANGES: [&str; 13] = ["j ", "k ", "l", "G ", "m", "r", "u", "a", "s", "]", "+", "oj\n\x1b", "fdate>=2022\n"];

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn the_numbers_on_screen_are_those_of_the_printed_command(
        keys in prop::collection::vec(prop::sample::select(&CHANGES[..]), 1..10),
    ) {
        let mut explorer = explore(&[], 200, 80);
        let screen = explorer.press(&keys.concat()).idle().press("y\x1b").idle().text();
        let Some(Request::Copy(command)) = explorer.requests.pop() else { panic!("nothing was copied") };
        let report = answer_in_json(&command);
        let verdicts = answer_in_json(&line(&explorer.app.settings, Command::TopK));
        let by = explorer.app.settings.by().name();
        for (item, test) in report["items"].as_array().unwrap().iter().zip(verdicts["items"].as_array().unwrap()) {
            let row = screen
                .lines()
                .map(|line| line.chars().skip(56).collect::<String>())
                .find(|line| line.contains(&format!(" {} ", item["name"].as_str().unwrap())))
                .unwrap();
            let ranks = rank_range(
                item["rank_lower"].as_u64().unwrap() as usize,
                item["rank_upper"].as_u64().unwrap() as usize,
            );
            let figure = |field: &str| signed(item[field].as_f64().unwrap(), 2);
            let mut expected =
                vec![item["rank"].to_string(), figure(by), ranks, test["verdict"].as_str().unwrap().to_owned()];
            if by == "score" {
                expected.extend(["lower", "upper"].map(figure));
            }
            prop_assert!(
                expected.iter().all(|text| row.split([' ', '>', '*']).any(|word| word == text)),
                "{expected:?} in {row}\n{command}"
            );
        }
        for coefficient in report["coefficients"].as_array().unwrap() {
            let row = screen
                .lines()
                .find(|line| line.contains(&format!("│ {} ", coefficient["name"].as_str().unwrap())))
                .unwrap();
            prop_assert!(
                row.contains(&significant(coefficient["estimate"].as_f64().unwrap(), 3)),
                "{row}"
            );
            prop_assert!(row.contains(&p_value(coefficient["p"].as_f64().unwrap())), "{row}");
        }
    }
}

#[test]
fn a_fit_that_is_being_replaced_is_marked_and_its_verdicts_do_not_outlive_it() {
    let mut explorer = demo();
    let engine = explorer.app.engine.clone();
    let busy = engine.lock().unwrap();
    explorer.press("m2jj").shows("old fit shown").shows("> 3").press("e\n").shows("Nothing was written");
    assert!(explorer.draw()[(30, 5)].modifier.contains(Modifier::DIM));
    drop(busy);
    let old = explorer.app.all_tests().unwrap();
    assert!(
        explorer.fitted().shows("guided").app.all_tests().is_none_or(|tests| !std::sync::Arc::ptr_eq(&tests, &old))
    );
}

#[test]
fn toggling_back_and_changing_k_compute_nothing_again() {
    let mut explorer = demo();
    let core = |explorer: &mut super::Headless| explorer.app.shown.as_ref().unwrap().estimates().score_fit().clone();
    let (care, tests) = (core(&mut explorer), explorer.app.all_tests().unwrap());
    assert!(std::sync::Arc::ptr_eq(&care, &core(explorer.calmly(" ++-"))));
    assert!(std::sync::Arc::ptr_eq(&tests, &explorer.app.all_tests().unwrap()));
    let guided = core(explorer.calmly("m"));
    assert!(std::sync::Arc::ptr_eq(&guided, &core(explorer.calmly("j  "))));
}

#[test]
fn undo_history_and_all_on_and_off() {
    let mut explorer = demo();
    explorer
        .plainly()
        .calmly(THREE_ON)
        .calmly("u")
        .shows("[ ] region")
        .calmly("a")
        .shows("[x] kit_hue")
        .shows("[x] log(payroll)")
        .shows("[x] advantage");
    explorer.calmly("A").shows("None yet").calmly("hjj\n").shows("[x] squad_age").shows("[ ] region");
}

#[test]
fn a_failed_fit_or_reload_keeps_the_last_fit_and_a_good_reload_the_selection() {
    let folder = tempfile::tempdir().unwrap();
    let games = "a,b,wins_a,wins_b\nAsh,Elm,8,2\nElm,Oak,7,3\nOak,Yew,6,4\n";
    let mut explorer = explore(
        &[
            &file(&folder, "games.csv", games),
            "--items",
            &file(&folder, "items.csv", "id,x\nAsh,4\nElm,0\nOak,2\nYew,1"),
        ],
        120,
        30,
    );
    explorer.calmly(" l").shows("press L for log1p").shows("[x] x").calmly("L").shows("[x] log1p(x)");
    file(&folder, "games.csv", &format!("{games}Ash,Yew,many,1\n"));
    explorer.calmly("/oak\nR").shows("line 5").shows("30 comparisons").calmly("m").shows("guided");
    file(&folder, "games.csv", &format!("{games}Oak,Ash,90,1\nAlder,Yew,1,1"));
    explorer.calmly("R").shows("123 comparisons").shows("│ Oak: ").shows("rank 1,");
}

#[test]
fn exports_equal_the_commands_and_never_overwrite_unasked() {
    let folder = tempfile::tempdir().unwrap();
    let (mut explorer, path) = (demo(), file(&folder, "view.json", "mine"));
    explorer.calmly("l").press(&format!("e{path}\n")).shows("Replace it?").calmly("n");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "mine");
    explorer.press(&format!("e{path}\ny")).idle().shows("Wrote the ranking");
    // The explorer solves for all covariates at once, which can round the last bits differently.
    let rounded = |text: String| {
        text.lines()
            .map(|line| {
                line.split([' ', ','])
                    .map(|word| word.parse::<f64>().map_or_else(|_| word.to_owned(), |number| format!("{number:.8}")))
                    .collect::<String>()
            })
            .collect::<Vec<_>>()
    };
    let printed = answer_in_json(&line(&explorer.app.settings, Command::Fit));
    assert_eq!(rounded(std::fs::read_to_string(&path).unwrap()), rounded(format!("{printed:#}")));
    for (keys, name, start) in [
        ("2", "a.csv", "id,name"),
        ("3", "b.csv", "name,kind"),
        ("4", "c.md", "simulated league"),
        ("2", "d.svg", "<svg"),
    ] {
        explorer.press(&format!("{keys}e{}\n", folder.path().join(name).display())).idle();
        assert!(std::fs::read_to_string(folder.path().join(name)).unwrap().starts_with(start), "{name}");
    }
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 5);
    explorer.press(&format!("e{}\n", folder.path().join("no/such.csv").display())).idle().shows("cannot write");
}

#[test]
fn the_wheel_and_clicks_move_and_key_releases_do_nothing() {
    let mouse = |kind, column, row| Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE });
    let mut explorer = demo();
    explorer
        .send(&Event::Key(KeyEvent::new_with_kind(KeyCode::Char(' '), KeyModifiers::NONE, KeyEventKind::Release)))
        .idle()
        .shows("[ ] payroll");
    explorer.send(&mouse(MouseEventKind::ScrollDown, 40, 8)).shows("rank 2,");
    let click = mouse(MouseEventKind::Down(MouseButton::Left), 40, 7);
    explorer.send(&click).shows("rank 5,").send(&click).idle().shows("Strength in log-odds");
}

#[test]
fn without_colour_the_selection_and_the_verdict_still_show() {
    let mut explorer = demo();
    explorer.app.look.colour = false;
    let screen = explorer.calmly("2").shows("surely in").shows("┃> 1").draw();
    assert!(screen.content.iter().all(|cell| cell.fg == Color::Reset && cell.bg == Color::Reset));
    assert!(screen[(30, 3)].modifier.contains(Modifier::REVERSED));
}

#[test]
fn without_the_dense_matrix_the_rows_on_screen_get_exact_intervals_and_a_test_on_demand() {
    let interval = |explorer: &mut super::Headless| {
        explorer.text().lines().find(|line| line.contains("score +")).unwrap().to_owned()
    };
    let mut sparse = explore(&["--dense-limit", "0"], 80, 24);
    assert_eq!(interval(sparse.calmly("2jjjjjjjjjjjjjjj")), interval(demo().calmly("2jjjjjjjjjjjjjjj")));
    assert!(sparse.app.shown.as_ref().unwrap().exact.len() < 30 && !sparse.text().contains('~'));
    sparse.shows("Enter runs the test").calmly("\n\x1b").shows("in? p");
    assert!(!sparse.calmly("s").text().contains(", together"));
    demo().calmly("s").shows(", together");
}

#[test]
fn a_remedy_is_a_key_away() {
    let folder = tempfile::tempdir().unwrap();
    let games = file(&folder, "games.csv", "winner,loser\nAsh,Elm\nAsh,Elm\nElm,Ash\nOak,Ash\n");
    let mut explorer = explore(&[&games], 80, 24);
    explorer.shows("Chose --model guided: d says why").calmly("d").shows("What was chosen, and why").calmly("\x1bu");
    explorer.shows("press ! for").shows("No score: 1 unbeaten (Oak)");
    explorer.calmly("d").shows("--model guided").calmly("\n").shows("3 items · 4 comparisons · guided");
    explorer.calmly("u").shows("· care").calmly("!").shows("Chose --model guided").shows("· guided");
    explore(&[&games, "--auto"], 80, 24).shows("· guided");
}

#[test]
fn any_item_can_be_the_anchor() {
    let mut explorer = explore(&[], 80, 24);
    explorer.calmly("2j0").shows("against Irongate").shows("0.00 (0.00 to 0.00)").calmly("y").shows("--anchor");
}

#[test]
fn time_is_a_toggle_whose_date_steps_and_whose_history_is_drawn() {
    let mut explorer = explore(&["@seasons"], 120, 40);
    explorer.shows("Chose --time date").calmly("1 ").shows("[ ] time");
    explorer.calmly(" ").shows("as of 2024-12-15").calmly("<<").shows("as of 2024-06-15").shows("▲");
    explorer.calmly(">>").shows("as of 2024-12-15").calmly("2xj\n").shows("score over time").shows("◆◆");
}

#[test]
fn the_flagged_leave_with_one_key_and_groups_step() {
    let sample = |name: &str| format!("{}/tests/data/statistics/{name}", env!("CARGO_MANIFEST_DIR"));
    let mut explorer = explore(&[&sample("left-clickers.csv")], 120, 40);
    explorer
        .calmly("d")
        .shows("9 of 36 judges")
        .calmly("\n")
        .shows("Applied --where")
        .calmly("p")
        .shows("What to compare next");
    let mut explorer = explore(&[&sample("judge-age.csv")], 120, 40);
    explorer.calmly("bjj\n").shows("The groups differ").calmly("}").shows("Group 1 of 3").shows("age<=");
    assert!(explorer.calmly("}}}").shows("All groups").app.settings.input.filters.is_empty());
}

#[test]
fn actions_and_settings_are_found_by_name_and_alt_gr_types() {
    let mut explorer = demo();
    explorer.calmly(":elo poin\n\n\x1b").shows("in Elo").calmly(":raise k\n").shows("top 11");
    explorer.app.handle(&Event::Key(KeyEvent::new(KeyCode::Char(']'), KeyModifiers::CONTROL | KeyModifiers::ALT)));
    explorer.idle().shows("99%");
}

#[test]
fn the_opening_yields_to_the_user_and_leaves_plain_data_alone() {
    let mut explorer = crate::cli::headless(&["@seasons"], 80, 24).unwrap();
    assert!(explorer.ranked().press("m").idle().app.settings.input.time.is_none());
    assert!(explore(&["@seasons", "--model", "care"], 80, 24).app.settings.input.time.is_none());
    let folder = tempfile::tempdir().unwrap();
    let games = file(&folder, "games.csv", "a,b,wins_a,wins_b\nAsh,Elm,80,60\nElm,Oak,70,70\nOak,Ash,60,70\n");
    assert!(!explore(&[&games], 80, 24).shows("· care").app.can_undo());
}

#[test]
fn the_most_useful_covariate_comes_first_and_many_levels_earn_nothing_by_chance() {
    let (folder, mut games) = (tempfile::tempdir().unwrap(), "a,b,wins_a,wins_b\n".to_owned());
    let mut items = "id,club,size\n".to_owned();
    for item in 0..40 {
        games += &format!("p{item},base,{},500\n", 200 + 20 * item);
        items += &format!("p{item},c{},{item}\n", item.min(39 - item));
    }
    let (games, items) = (file(&folder, "games.csv", &games), file(&folder, "items.csv", &items));
    let screen = explore(&[&games, "--items", &items], 80, 24).text();
    assert!(screen.find("] size").unwrap() < screen.find("] club").unwrap(), "{screen}");
    assert!(screen.lines().any(|line| line.contains("] club (20)  -")), "{screen}");
}
