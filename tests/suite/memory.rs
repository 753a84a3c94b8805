//! The library with no files: contests from memory, and a setter for each reading option.

use crate::support::*;
use carerank::{Contest, DatasetBuilder, DateOrder, Decimal, Fit};

#[test]
fn contests_from_memory_fit_as_the_same_file_does() {
    let names = ["Ash", "Bay", "Elm", "Fir", "Oak", "Yew"];
    let (mut text, mut contests) = ("a,b,wins_a,wins_b,ties,rest,voter\n".to_owned(), Vec::new());
    for row in 0..90_u32 {
        let (a, b) = (names[row as usize % 6], names[(row + 1 + row / 6 % 5) as usize % 6]);
        let [wins, losses, ties, rest] = [row % 4, 1 + row % 3, row % 2, row % 7].map(|count| f64::from(count) / 2.0);
        text += &format!("{a},{b},{wins},{losses},{ties},{rest},v{}\n", row % 11);
        contests.push(Contest::counts(a, b, wins, losses, ties).term("rest", rest).cluster(&format!("v{}", row % 11)));
    }
    let items = "id,size,kind\nAsh,1,p\nBay,4,q\nElm,2,p\nFir,NA,p\nOak,8,q\nYew,3,p\nIdle,5,q";
    let built = DatasetBuilder::default()
        .contests(contests)
        .numbers("size", [("Ash", 1.0), ("Bay", 4.0), ("Elm", 2.0), ("Oak", 8.0), ("Yew", 3.0), ("Idle", 5.0)])
        .levels("kind", names.into_iter().zip(["p", "q", "p", "p", "q", "p"]).chain([("Idle", "q")]));
    let spec = with(&["log(size)", "kind"]);
    let from_file = fit(games(text).items_bytes("items", items).contest("rest").cluster("voter"), spec.clone());
    same(&Fit::new(&built.build().unwrap(), &spec).unwrap(), &from_file);
}

#[test]
fn a_contest_that_makes_no_sense_is_refused_by_its_number() {
    for (bad, cause) in [
        (Contest::win("A", "A"), "itself"),
        (Contest::counts("A", "B", -1.0, 0.0, 0.0), "count"),
        (Contest::counts("A", "B", f64::NAN, 0.0, 0.0), "count"),
        (Contest::tie("A", "B").term("rest", f64::INFINITY), "term"),
    ] {
        let error = DatasetBuilder::default().contests([Contest::win("A", "B"), bad]).build().unwrap_err();
        assert!(error.line() == Some(2) && error.to_string().contains(cause), "{error}");
    }
    let mixed = DatasetBuilder::default().contests([Contest::win("A", "B"), Contest::win("B", "A").cluster("v")]);
    mentions(&mixed.build().unwrap_err().to_string(), &["record 1", "cluster"]);
    mentions(&DatasetBuilder::default().build().unwrap_err().to_string(), &["no contests"]);
}

#[test]
fn each_reading_option_has_a_setter() {
    let text = b"title!x!y!z\nwinner!loser!times!day\n\xa3!B!1,500!01/02/2024\nB!\xa3!2,500!02/01/2024\n";
    let input = games(&text[..]).delimiter(b'!').encoding("windows-1250").header_line(2).weight("times");
    let input = input.decimal(Decimal::Comma).date_order(DateOrder::MonthFirst).filter("day>=2024-02-01");
    let data = input.items_bytes("items", "B,3\nC,4").items_header_line(0).load().unwrap();
    assert_eq!((data.comparisons(), data.ids().collect::<Vec<_>>()), (2.5, vec!["B", "Ł", "C"]));

    let mut book = rust_xlsxwriter::Workbook::new();
    for rows in [[["winner", "loser"], ["X", "Y"]], [["winner", "loser"], ["A", "B"]], [["id", "size"], ["A", "1"]]] {
        book.add_worksheet().write_row_matrix(0, 0, rows).unwrap();
    }
    let bytes = book.save_to_buffer().unwrap();
    let data = games(bytes.clone()).sheet("2").items_bytes("items", bytes).items_sheet("Sheet3").load().unwrap();
    assert_eq!(data.ids().chain(data.covariates()).collect::<Vec<_>>(), ["A", "B", "size"]);
}
