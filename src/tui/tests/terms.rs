//! Offers, matchups, settings and the search, on the simulated cards.

use super::{Headless, explore};
use crate::report::command::{self, Command};

fn cards(more: &[&str]) -> Headless {
    explore(&[&["@cards"], more].concat(), 80, 24)
}

fn command(explorer: &Headless) -> String {
    command::line(&explorer.app.settings, Command::Fit)
}

#[test]
fn offers_arrive_above_the_cursor_and_keep_their_rows_once_taken() {
    let mut explorer = cards(&[]);
    let rows = Vec::from_iter(explorer.app.toggles().map(|toggle| toggle.name.clone()));
    assert_eq!(rows[..4], ["higher(speed)", "versus(element)", "curve(cost)", "speed"]);
    explorer.shows(">[ ] speed").calmly("g").shows("Found: higher(speed) takes the held-out log loss");
    explorer.calmly(" ").shows(">[x] higher(speed)").shows("A score is strength on even terms");
    explorer.calmly(" ").shows(">[ ] higher(speed)").calmly("jj ").shows(">[x] curve(cost)");
    assert!(command(&explorer).contains("--covariates 'curve(cost)'"), "{}", command(&explorer));
    explorer.calmly("3\n").shows("Score against cost").shows("░");
}

#[test]
fn the_count_of_what_was_tried_grows_with_toggles_and_offers() {
    let mut explorer = cards(&["--covariates", "art"]);
    assert_eq!(explorer.app.settings.tried, None);
    explorer.calmly(" ").shows("of 4").calmly("l").shows("of 5").calmly(":art*cost\n").shows("[x] art:cost");
    assert_eq!(explorer.app.settings.tried, Some(6));
    explorer.calmly(":higher(speed)\n");
    assert!(explorer.app.settings.tried > Some(15) && command(&explorer).contains("--tried"));
    assert_eq!(explorer.calmly("A").app.settings.input.contest, Vec::<String>::new());
    assert_eq!(explorer.app.settings.spec.covariates, Vec::<String>::new());
}

#[test]
fn the_search_is_applied_and_its_edges_are_mapped() {
    let mut explorer = cards(&[]);
    explorer.calmly("v\n").shows("versus(element)").calmly("\n").shows("Added 3 terms");
    assert!(command(&explorer).contains("--contest 'higher(speed),versus(element)'"), "{}", command(&explorer));
    insta::assert_snapshot!(explorer.calmly("3j\n").text());
    explorer.calmly("\x1b2r").shows("Ranking by result against the field").calmly("\n").shows("it can expect");
    assert!(command(&explorer).contains("--field"));
    explorer.calmly("\x1bxj").shows("with a matchup of").calmly("r").shows("Ranking by intrinsic score,");
}

#[test]
fn the_misfit_is_mended_from_its_notice() {
    let mut explorer = cards(&[]);
    explorer.calmly("d").shows("enter applies --contest 'higher(speed)'").calmly("\n").shows("[x] higher(speed)");
}

#[test]
fn braces_step_through_the_settings_without_a_refit() {
    let mut explorer = cards(&["--per", "format"]);
    let plain =
        |explorer: &Headless| explorer.app.shown.as_ref().unwrap().estimates().score_fit().parameters().as_ptr();
    let first = plain(explorer.shows("Ranking by usual score"));
    explorer.calmly("}").shows("Ranking by score for Blitz").calmly("{{").shows("for Standard");
    assert!(command(&explorer).contains("--per 'format=Standard'") && plain(&explorer) == first);
    insta::assert_snapshot!(explorer.calmly("2\n").text());
}
