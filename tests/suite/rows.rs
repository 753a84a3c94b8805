//! Which rows count: filters, and ids.

use crate::support::*;
use carerank::{Input, Spec};

/// How many of the rows with these cells pass the rule.
fn passing(cells: &[&str], rule: &str) -> f64 {
    let rows: String = cells.iter().map(|cell| format!("A,B,\"{cell}\"\n")).collect();
    games(format!("winner,loser,x\n{rows}")).filter(rule).load().unwrap().comparisons()
}

#[test]
fn numbers_compare_as_numbers_and_the_rest_as_what_they_are() {
    assert_eq!(passing(&["9", "10", "1,200.5", "NA"], "x>9"), 2.0);
    assert_eq!(passing(&["9", "9.0", "10", ""], "x=9"), 2.0);
    assert_eq!(passing(&["9", "9.0", "10", ""], "x!=9"), 2.0);
    assert_eq!(passing(&["1,5", "2,25"], "x<=1.5"), 1.0);
    assert_eq!(passing(&["TRUE", "false", "Yes"], "x=true"), 2.0);
    assert_eq!(passing(&["Friendly", "Cup, final", "friendly"], "x != Friendly"), 1.0);
    assert_eq!(passing(&["1", "NA", ""], "x!=NA"), 1.0);
}

#[test]
fn dates_compare_as_dates_in_any_spelling() {
    for cells in [
        ["2009-12-31", "2010-01-02", "2010-11-20"],
        ["31/12/2009", "2/1/2010", "20/11/2010"],
        ["12/31/2009", "1/2/2010", "11/20/2010"],
        ["31.12.2009", "02.01.2010", "20.11.2010"],
        ["Dec 31, 2009", "January 2, 2010", "20 Nov 2010"],
        ["20091231", "20100102", "20101120"],
        ["2009-12-31T23:00:00Z", "2010-01-02 18:30:00", "2010-11-20T00:00:01+02:00"],
    ] {
        assert_eq!(
            ["x>=2010-01-01", "x<=2010-01-02", "x=2 Jan 2010", "x>=2010"].map(|rule| passing(&cells, rule)),
            [2.0, 2.0, 1.0, 2.0],
            "{cells:?}"
        );
    }
}

#[test]
fn unix_times_compare_with_dates() {
    // One second before 2024, its first moment, and a day later.
    for cells in [
        ["1704067199", "1704067200.5", "1704153600"],
        ["45291.99", "45292", "45293"],
        ["1704067199000", "1704067200000", "1704153600000"],
    ] {
        assert_eq!(["x>=2024-01-01", "x=2024-01-01"].map(|rule| passing(&cells, rule)), [2.0, 1.0]);
    }
}

#[test]
fn an_ambiguous_date_names_the_flag_that_settles_it() {
    let desk = Desk::new();
    desk.file("games.csv", "winner,loser,date\nA,B,01/02/2024\nB,A,03/01/2024\nB,A,04/01/2024\n");
    let command = "fit games.csv --where date>=2024-02-01";
    desk.fails(command, 1, &["line 2", "01/02/2024", "--date-order"]);
    assert_eq!(
        ["dmy", "mdy"].map(|order| desk.json(&format!("{command} --date-order {order}"))["data"]["comparisons"].take()),
        [1, 2]
    );
    desk.fails("fit games.csv --where date>soon", 2, &["dates", "`soon`"]);
    desk.fails("fit games.csv --where dat=1", 2, &["`date`"]);
    desk.fails(
        "fit games.csv --where date>=2030-01-01 --date-order dmy",
        1,
        &["no comparison is left", "3 rows outside the filter"],
    );
}

fn ids(input: Input) -> Vec<String> {
    input.load().unwrap().ids().map(String::from).collect()
}

#[test]
fn ids_are_trimmed_normalised_text() {
    assert_eq!(ids(games("winner,loser\n007,7\n NA ,Cafe\u{301}\nCafé,007")), ["007", "7", "Café", "NA"]);
    assert_eq!(ids(games("winner,loser\nNew York,B\nB,New\u{a0}York\nNew York,C")), ["B", "C", "New York"]);
    assert_eq!(ids(games("winner,loser\n7.0,8\n8.0,7")), ["7", "8"]);
    let joined = plain(games("winner,loser\n7,8\n8,7").items_bytes("items", "id,name\n7.0,Seven\n8.0,Eight"));
    assert_eq!(joined.item("7", level()).unwrap().name, "Seven");
}

#[test]
fn ids_that_differ_in_case_are_one_item_unless_something_says_otherwise() {
    let input = games(results("gpt>B B>gpt GPT>B"));
    assert_eq!(ids(input.clone()), ["B", "gpt"]);
    warns(&plain(input.clone()), &["GPT as gpt", "--exact-ids"]);
    assert_eq!(ids(input.clone().exact_ids()).len(), 3);
    assert_eq!(ids(input.items_bytes("items", "id,x\ngpt,1\nGPT,2\nB,3")).len(), 3);
    assert_eq!(ids(games(results("gpt>B GPT>gpt"))).len(), 3);
}

#[test]
fn ids_without_a_row_are_listed_with_near_matches() {
    let input = games(results("Brasil>Chile Chile>Brasil Peru>Chile Chile>Peru"));
    warns(
        &plain(input.clone().items_bytes("items", "country,x\nBrazil,1\nChile,2")),
        &["no row for 2", "Brasil (Brazil?)", "Peru"],
    );
    mentions(
        &refusal(input.items_bytes("items", "code,x\nBR,1\nCL,2"), Spec::default()),
        &["none of its columns", "Input::id"],
    );
}

#[test]
fn row_numbers_are_not_taken_for_ids() {
    let input = games(results("1>2 2>3 3>1")).items_bytes("items", ",number,name\n1,3,Three\n2,1,One\n3,2,Two");
    assert_eq!(plain(input).item("1", level()).unwrap().name, "One");
}

#[test]
fn the_sizes_of_a_frames_groups_are_counts_or_are_named() {
    let groups = "A,B,left,70\nA,B,right,30\nA,C,left,60\nA,C,right,20\nB,C,left,9\nB,C,right,8\n";
    let fitted = |name: &str| plain(games(format!("left,right,winner,{name}\n{groups}")));
    for name in ["0", "count_all"] {
        assert_eq!(record(&fitted(name), "A"), [130.0, 50.0, 0.0]);
    }
    for name in ["size", "len"] {
        assert!(codes(&fitted(name).notices()).contains(&"unused-weight"), "{name}");
    }
    let lengths = plain(games(format!("left,right,winner,len\n{groups}{groups}")));
    assert!(!codes(&lengths.notices()).contains(&"unused-weight"));
}
