//! Small inputs that break other tools.

use crate::support::*;
use carerank::{Bootstrap, Model, Spec, StandardErrors, Status, Verdict};

fn outline(list: &str) -> Vec<(String, Status, Option<f64>)> {
    ranking(&plain(games(results(list))))
        .into_iter()
        .map(|item| (item.id, item.status, item.score.map(|score| score.value)))
        .collect()
}

#[test]
fn a_chain_falls_back_to_shrunk_and_says_so() {
    let fit = plain(games(results("A>B B>C")));
    warns(&fit, &["using the model shrunk"]);
    for (id, expected) in [("A", 0.275), ("B", 0.0), ("C", -0.275)] {
        close(score(&fit, id).value, expected, 5e-4);
    }
    assert!(score(&fit, "A").lower < score(&fit, "C").value);
    mentions(&refusal(games(results("A>B B>C")), Spec::default().model(Model::Care)), &["Model::Guided"]);
}

#[test]
fn items_outside_the_component_are_listed_without_a_score() {
    let (zero, named) = (Some(0.0), |rows: [(&str, Status, Option<f64>); 3]| {
        rows.map(|(id, status, score)| (id.to_owned(), status, score))
    });
    assert_eq!(
        outline("A>B B>C C>B"),
        named([("A", Status::Above, None), ("B", Status::Fitted, zero), ("C", Status::Fitted, zero)])
    );
    assert_eq!(
        outline("A>B B>A A>C"),
        named([("A", Status::Fitted, zero), ("B", Status::Fitted, zero), ("C", Status::Below, None)])
    );
    // E is beaten only by an item that is itself above.
    assert_eq!(outline("A>B B>C C>A D>A D>E")[4].1, Status::Unlinked);
}

#[test]
fn groups_that_never_met_get_no_confident_order() {
    let input = games("a,b,wins_a,wins_b\nA,B,600,400\nC,D,900,100");
    let care = plain(input.clone());
    warns(&care, &["2 groups never met"]);
    assert_eq!(ranking(&care).iter().filter(|item| item.status == Status::Unlinked && item.rank.is_none()).count(), 2);
    let shrunk = fit(input, Spec::default().model(Model::Shrunk));
    warns(&shrunk, &["2 groups never met", "which group is the stronger"]);
    assert!(shrunk.compare("C", "A", level()).unwrap().difference.p > 0.05);
}

#[test]
fn all_ties_share_first_place_and_nothing_is_certain() {
    for errors in [StandardErrors::Model, StandardErrors::Robust] {
        let fit = fit(games(results("A=B B=C")), Spec::default().standard_errors(errors));
        warns(&fit, &["no variation"]);
        assert!(
            ranking(&fit).iter().all(
                |item| item.rank == Some(1) && item.score.is_some_and(|score| score.value == 0.0 && score.se > 0.5)
            )
        );
        for test in fit.rank_tests(&Bootstrap::default()).unwrap().top_k(1).unwrap().iter().map(|row| row.test.unwrap())
        {
            assert_eq!((test.verdict, test.standing.rank_lower, test.standing.rank_upper), (Verdict::Undecided, 1, 3));
        }
    }
}

#[test]
fn side_a_may_win_every_row() {
    close(score(&plain(games(results("A>B A>B B>A"))), "A").value, 2.0_f64.ln() / 2.0, 1e-10);
}

#[test]
fn a_misspelt_outcome_is_an_error_and_never_a_tie() {
    let desk = Desk::new();
    desk.file("games.csv", results("A>B B>A A>B B>A A=B") + "A,B,modle_a\n");
    desk.fails("fit games.csv", 1, &["games.csv, line 7", "`modle_a`", "--skip-bad-rows"]);
    let report = desk.json("fit games.csv --skip-bad-rows");
    assert_eq!([&report["data"]["rows"], &report["data"]["skipped_rows"], &report["items"][0]["ties"]], [6, 1, 1]);
    mentions(&report["warnings"].to_string(), &["line 7", "modle_a"]);
}

#[test]
fn an_item_against_itself_is_skipped_and_counted() {
    let fit = plain(games(results("A>B A>A B>A")));
    warns(&fit, &["skipped 1 row comparing an item with itself"]);
    assert_eq!(fit.item("A", level()).unwrap().record.wins, 1.0);
}

#[test]
fn weights_may_be_fractions_or_zero_but_not_negative() {
    let input = |last: &str| games(format!("winner,loser,w\nA,B,0.3\nB,A,1\nA,C,{last}")).weight("w");
    let fit = plain(input("0"));
    close(score(&fit, "A").value, 0.3_f64.ln() / 2.0, 1e-10);
    assert_eq!(ranking(&fit).len(), 2);
    mentions(&refusal(input("-1"), Spec::default()), &["line 4", "`-1`", "negative"]);
}

#[test]
fn the_items_file_may_be_in_any_order_but_not_contradict_itself() {
    let input = |items: &str| games(results("A>B B>C C>D D>A A>C A>B")).items_bytes("items", format!("id,x\n{items}"));
    same(&fit(input("D,7\nB,2\nA,1\nC,3\nB,2.0"), with(&["x"])), &fit(input("A,1\nB,2\nC,3\nD,7"), with(&["x"])));
    mentions(&refusal(input("A,1\nB,2\nC,3\nB,5"), Spec::default()), &["line 5", "line 3", "`B`"]);
}

#[test]
fn the_log_of_zero_names_the_items_and_offers_log1p() {
    let input = games(results("A>B B>C C>D D>A A>C")).items_bytes("items", "id,x\nA,0\nB,2\nC,0\nD,7");
    mentions(&refusal(input.clone(), with(&["log(x)"])), &["A, C", "log1p(x)"]);
    assert_eq!(fit(input, with(&["log1p(x)"])).coefficients(level())[0].name, "log1p(x)");
}

#[test]
fn impossible_requests_get_a_clear_message() {
    let desk = Desk::new();
    desk.file("games.csv", results("Ash>Elm Elm>Oak Oak>Ash"));
    desk.file("items.csv", "id,height,b,c,d\nAsh,1,5,2,1\nElm,2,3,9,0\nOak,4,4,1,7");
    desk.fails("fit games.csv --items items.csv --covariates height,b,c,d", 1, &["4 terms for 3 fitted items"]);
    desk.fails("fit games.csv --items items.csv --covariates hieght", 2, &["did you mean `height`"]);
    desk.fails("fit games.csv --weight winer", 2, &["did you mean `winner`"]);
    desk.fails("compare games.csv Ashh Oak", 2, &["did you mean `Ash`"]);
    for k in ["0", "3", "99"] {
        desk.fails(&format!("top-k games.csv --k {k}"), 2, &["from 1 to 2"]);
    }
}

#[test]
fn a_chain_of_lopsided_results_converges() {
    let rows: String = (0..14).map(|item| format!("i{item},i{},1000000,1\n", item + 1)).collect();
    let fit = plain(games(format!("a,b,wins_a,wins_b\n{rows}")));
    for pair in ranking(&fit).windows(2) {
        close(pair[0].score.unwrap().value - pair[1].score.unwrap().value, 1e6_f64.ln(), 1e-9);
    }
}

#[test]
fn what_is_no_table_is_a_one_line_error() {
    let desk = Desk::new();
    for (content, cause) in [
        (&b""[..], "empty"),
        (b"\n \n", "empty"),
        (b"winner,loser\n", "no rows"),
        (b"\x7fELF\x02\x01\0\0\0\0\0\x03\xe8\x11\x90", "binary"),
    ] {
        desk.file("games.csv", content);
        desk.fails("fit games.csv", 1, &["games.csv", cause]);
    }
    Desk::new().fails("fit .", 1, &["folder"]);
    desk.fails("fit absent.csv", 1, &["absent.csv", "no such file"]);
}
