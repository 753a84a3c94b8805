//! JSON, xlsx, Parquet, gzip and standard input.

use crate::forms::answers_in_a_line;
use crate::support::*;
use parquet::data_type::{ByteArrayType, DoubleType, Int32Type};
use parquet::file::writer::SerializedFileWriter;
use proptest::prelude::*;
use std::io::Write;

const CSV: &str = "winner,loser,meta.times,day\n7,B,2,2024-01-31\nB,7,1.5,2024-02-01\nB,7,3,2023-01-01\n";

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn workbook() -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet().set_name("Games").unwrap();
    sheet.write(0, 1, "Season, in full").unwrap();
    let date = rust_xlsxwriter::Format::new().set_num_format("dd/mm/yyyy");
    for (row, line) in (2..).zip(CSV.lines()) {
        for (column, cell) in (1..).zip(line.split(',')) {
            match (cell.parse::<f64>(), rust_xlsxwriter::ExcelDateTime::parse_from_str(cell)) {
                (Ok(number), _) => sheet.write(row, column, number),
                (_, Ok(day)) if cell.contains('-') => sheet.write_with_format(row, column, &day, &date),
                _ => sheet.write(row, column, cell),
            }
            .unwrap();
        }
    }
    let teams = book.add_worksheet().set_name("Teams").unwrap();
    teams.write_row_matrix(0, 0, [["id", "name"], ["7", "Seven"], ["B", "Bee"]]).unwrap();
    book.save_to_buffer().unwrap()
}

/// With a long text column first, which no fit needs.
fn parquet() -> Vec<u8> {
    let schema = "message m { required binary essay (UTF8); required binary winner (UTF8); required binary loser \
                  (UTF8);
                  required group meta { required double times; } required int32 day (DATE); }";
    let mut bytes = Vec::new();
    let mut file = SerializedFileWriter::new(
        &mut bytes,
        parquet::schema::parser::parse_message_type(schema).unwrap().into(),
        Default::default(),
    )
    .unwrap();
    let mut group = file.next_row_group().unwrap();
    for texts in [["x", "y", "z"], ["7", "B", "B"], ["B", "7", "7"]] {
        let mut column = group.next_column().unwrap().unwrap();
        column.typed::<ByteArrayType>().write_batch(&texts.map(Into::into), None, None).unwrap();
        column.close().unwrap();
    }
    let mut column = group.next_column().unwrap().unwrap();
    column.typed::<DoubleType>().write_batch(&[2.0, 1.5, 3.0], None, None).unwrap();
    column.close().unwrap();
    let mut column = group.next_column().unwrap().unwrap();
    column.typed::<Int32Type>().write_batch(&[19_753, 19_754, 19_358], None, None).unwrap();
    column.close().unwrap();
    group.close().unwrap();
    file.close().unwrap();
    bytes
}

fn json() -> [String; 3] {
    let record = |winner, loser, times, day| {
        format!(
            r#"{{"winner": {winner}, "loser": {loser}, "meta": {{"times": {times}}}, "day": "{day}", "talk": [1]}}"#
        )
    };
    [
        record("7", "\"B\"", 2.0, "2024-01-31"),
        record("\"B\"", "7.0", 1.5, "2024-02-01"),
        record("\"B\"", "\"7\"", 3.0, "2023-01-01"),
    ]
}

#[test]
fn every_format_gives_what_csv_gives() {
    let read = |bytes: Vec<u8>| ranking(&plain(games(bytes).weight("meta.times").filter("day>=2024-01-31")));
    let columns = r#"{"winner": {"0": 7, "1": "B"}, "loser": {"0": "B", "1": 7},
        "meta.times": [2, 1.5], "day": ["2024-01-31", "2024-02-01"]}"#;
    let texts = [
        json().join("\n"),
        format!("[\n{}\n]", json().join(",\n")),
        format!(r#"{{"count": 3, "data": [{}]}}"#, json().join(",")),
        columns.to_owned(),
        format!(r#"{{"0": {}, "1": {}}}"#, json()[0], json()[1]),
        r#"{"columns": ["winner", "loser", "meta.times", "day"], "index": [0, 1],
            "data": [[7, "B", 2, "2024-01-31"], ["B", 7, 1.5, "2024-02-01"]]}"#
            .to_owned(),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain([workbook(), parquet(), CSV.into()]) {
        assert_eq!(read(gzip(&bytes)), read(CSV.into()));
        assert_eq!(read(bytes), read(CSV.into()));
    }
}

#[test]
fn sheets_are_chosen_by_name_or_number() {
    let desk = Desk::new();
    desk.file("book.xlsx", workbook());
    mentions(&desk.out("fit book.xlsx --sheet games --items book.xlsx --items-sheet 2"), &["Seven", "Bee"]);
    mentions(&desk.run("fit book.xlsx").err, &["`Games` of Games, Teams", "line 3 was taken as the header"]);
    desk.fails("fit book.xlsx --sheet Game", 2, &["`Games`"]);
}

#[test]
fn parquet_columns_that_are_not_needed_are_not_read() {
    let (desk, mut bytes) = (Desk::new(), parquet());
    bytes[5..20].fill(0xff);
    desk.file("games.parquet", bytes);
    assert_eq!(desk.json("fit games.parquet")["data"]["rows"], 3);
    desk.fails("fit games.parquet --where essay=x", 1, &["games.parquet"]);
}

#[test]
fn standard_input_is_a_file_like_any_other() {
    let desk = Desk::new();
    desk.file("games.csv", CSV);
    for bytes in [CSV.into(), gzip(CSV.as_bytes()), parquet()] {
        desk.command("fit - --format csv")
            .write_stdin(bytes)
            .assert()
            .success()
            .stdout(desk.out("fit games.csv --format csv"));
    }
}

#[test]
fn standard_input_too_long_for_memory_is_read_whole() {
    let rows = format!("A,B,{0}\nB,A,{0}\n", "x".repeat(1000)).repeat(20_000);
    let output =
        Desk::new().command("fit - --format json").write_stdin(format!("winner,loser,note\n{rows}")).output().unwrap();
    assert_eq!(serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()["data"]["comparisons"], 40_000);
}

#[test]
fn faults_in_json_have_a_place() {
    let desk = Desk::new();
    desk.file("lines.jsonl", json().join("\n") + "\n{\"winner\": oops}");
    desk.fails("fit lines.jsonl", 1, &["line 4", "not valid JSON"]);
    desk.file("array.json", format!("[{}, {{\"winner\": \"B\"}}]", json().join(",")));
    desk.fails("fit array.json", 1, &["record 4", "`loser` is blank"]);
    desk.file("cut.csv.gz", &gzip(CSV.as_bytes())[..40]);
    desk.fails("fit cut.csv.gz", 1, &["cut.csv.gz"]);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn damaged_binary_files_are_errors(damage in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..4)) {
        for mut bytes in [parquet(), workbook(), json().join("\n").into_bytes()] {
            for (index, byte) in damage.iter() {
*index.get_mut(&mut bytes) = *byte;
}
            answers_in_a_line(games(bytes));
        }
    }
}
