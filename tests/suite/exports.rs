//! Files as pandas, Python, jq and spreadsheets write them.

use crate::support::*;
use carerank::{Decimal, Input, Spec};

fn export(name: &str) -> Input {
    Input::file(sample("formats").join(name))
}

fn contests(input: Input) -> f64 {
    input.load().unwrap().comparisons()
}

#[test]
fn each_holds_the_same_games() {
    for name in ["hidden.xlsx", "base.xls", "base.ods", "nan.json", "pretty-stream.json", "index-str.json"] {
        same(&plain(export(name)), &plain(export("base.csv")));
    }
    assert_eq!(contests(export("latin1.jsonl")), 120.0);
}

#[test]
fn the_index_of_pandas_holds_the_ids() {
    let joined = |games: &str, items: &str| fit(export(games).items_file(sample("formats").join(items)), with(&["x"]));
    same(&joined("base.csv", "items-index.json"), &joined("base.csv", "items.csv"));
    same(
        &joined("base-ids.csv", "rangeindex-seed-items.parquet"),
        &joined("base-ids.csv", "rangeindex-seed-items.csv"),
    );
}

#[test]
fn parquet_types_and_checksums_are_honoured() {
    assert_eq!(export("uuid-merge.parquet").load().unwrap().ids().len(), 6);
    assert_eq!(export("dec0.parquet").items_file(sample("formats/dec0-items.csv")).load().unwrap().ids().len(), 6);
    assert_eq!(contests(export("base.csv").items_file(sample("formats/interval-items.parquet"))), 120.0);
    mentions(&refusal(export("checksum-flipped.parquet"), Spec::default()), &["damaged"]);
}

#[test]
fn long_json_integers_stay_apart() {
    let text = r#"[{"winner": 123456789012345678901234, "loser": 123456789012345678901235}]"#;
    assert_eq!(games(text).load().unwrap().ids().len(), 2);
}

#[test]
fn typed_numbers_need_no_guess() {
    let typed = export("base.csv").items_file(sample("formats/typed-items.xlsx"));
    same(&fit(typed.clone(), with(&["x"])), &fit(typed.decimal(Decimal::Point), with(&["x"])));
}

#[test]
fn a_workbooks_cells_mean_what_they_show() {
    assert_eq!(contests(export("percent.xlsx").filter("share>=50%")), 60.0);
    assert_eq!(export("error-ids.xlsx").skip_bad_rows().load().unwrap().ids().len(), 6);
    mentions(&refusal(export("scorelines-as-dates.xlsx"), Spec::default()), &["date", "spreadsheet"]);
}

#[test]
fn a_cover_sheet_does_not_hide_the_data() {
    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet().write_column(0, 0, ["Results", "Compiled by the club"]).unwrap();
    book.add_worksheet().write_row_matrix(0, 0, [["winner", "loser"], ["A", "B"], ["B", "A"]]).unwrap();
    assert_eq!(contests(games(book.save_to_buffer().unwrap())), 2.0);
}

#[test]
fn stray_quotes_swallow_no_rows() {
    mentions(&refusal(export("tsv-quote.tsv"), Spec::default()), &["line 12", "line 72", "quote"]);
    warns(&plain(games("winner,loser,note\nA,B,\"tall\nB,A,x\nA,B,y\nB,A,6 ft 2\"\nB,A,z")), &["quote"]);
}

#[test]
fn dates_in_their_many_forms() {
    assert_eq!(contests(export("pm-frac.csv").filter("date<=2024-02-01 12:00")), 31.0);
    assert_eq!(contests(export("epoch1971.json").filter("date>=1990-01-01")), 44.0);
    for (early, late, cut) in [
        ("20240101113000", "20240101123000", "2024-01-01 12:00"),
        ("2024-01-01 7:30 a.m.", "2024-01-01 7:30 p.m.", "2024-01-01 12:00"),
        ("31/12/99", "13/01/01", "2000-06-01"),
        ("-631152000000", "946684800000", "1960-01-01"),
    ] {
        let text = format!("winner,loser,date\nA,B,{early}\nB,A,{late}\nA,B,{late}");
        assert_eq!(contests(games(text).filter(&format!("date>={cut}"))), 2.0, "{late}");
    }
}

#[test]
fn a_closing_line_does_not_stop_a_date_filter() {
    for last in ["Total,,", "```"] {
        let text = format!("date,winner,loser\n2023-01-01,A,B\n2024-01-01,B,A\n{last}");
        assert_eq!(contests(games(text).filter("date>=2024-01-01")), 1.0, "{last}");
    }
}
