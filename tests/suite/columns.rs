//! Large Parquet and JSON Lines files, which are read on several threads, hold just what their CSV does.

use crate::support::*;
use parquet::basic::Compression;
use parquet::data_type::{ByteArray, ByteArrayType, Int64Type};
use parquet::file::properties::{WriterProperties, WriterVersion};
use parquet::file::writer::SerializedFileWriter;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use std::sync::Arc;

/// Side a, side b, the winner, the voter, and a lead in length. Some have no winner or no length.
type Vote = ([Option<String>; 4], Option<i64>);

fn votes(count: usize) -> Vec<Vote> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let vote = |_| {
        let (a, step) = (rng.random_range(0..9), rng.random_range(1..9));
        let [a, b] = [a, (a + step) % 9].map(|own| format!("modèle \"{own}\"").replace("\"1\"", "one"));
        let winner = ["model_a", "model_b", "tie"].get(rng.random_range(0..40) / 13).map(|own| (*own).to_owned());
        let (voter, length) = (format!("u{}", rng.random_range(0..3000)), rng.random_range(-9..9));
        ([Some(a), Some(b), winner, Some(voter)], Some(length).filter(|own| *own != 3))
    };
    (0..count).map(vote).collect()
}

fn as_csv(votes: &[Vote]) -> String {
    let cell = |text: &Option<String>| format!("\"{}\",", text.as_deref().unwrap_or_default().replace('"', "\"\""));
    let row = |(texts, length): &Vote| {
        String::from_iter(texts.iter().map(cell)) + &length.map(|own| own.to_string()).unwrap_or_default() + "\n"
    };
    "model_a,model_b,winner,voter,length\n".to_owned() + &String::from_iter(votes.iter().map(row))
}

fn as_parquet(votes: &[Vote], properties: WriterProperties) -> Vec<u8> {
    let schema = "message votes { required binary model_a (UTF8); optional binary model_b (UTF8); \
                  optional binary winner (UTF8); optional binary voter (UTF8); optional int64 length; }";
    let schema = Arc::new(parquet::schema::parser::parse_message_type(schema).unwrap());
    let mut writer = SerializedFileWriter::new(Vec::new(), schema, Arc::new(properties)).unwrap();
    for votes in votes.chunks(50_001) {
        let mut group = writer.next_row_group().unwrap();
        for index in 0..5 {
            let mut column = group.next_column().unwrap().unwrap();
            let is_there = |vote: &Vote| vote.0.get(index).map_or(vote.1.is_some(), Option::is_some);
            let levels = Vec::from_iter(votes.iter().map(|vote| i16::from(is_there(vote))));
            if index < 4 {
                let texts =
                    Vec::from_iter(votes.iter().filter_map(|vote| vote.0[index].as_deref()).map(ByteArray::from));
                column.typed::<ByteArrayType>().write_batch(&texts, Some(&levels[..]).filter(|_| index > 0), None)
            } else {
                let numbers = Vec::from_iter(votes.iter().filter_map(|vote| vote.1));
                column.typed::<Int64Type>().write_batch(&numbers, Some(&levels), None)
            }
            .unwrap();
            column.close().unwrap();
        }
        group.close().unwrap();
    }
    writer.into_inner().unwrap()
}

/// Now and then a line has another order, more fields, or what Python writes for a missing number.
fn as_lines(votes: &[Vote]) -> String {
    let line = |(row, ([a, b, winner, voter], length)): (usize, &Vote)| {
        let [a, b, winner, voter] = [a, b, winner, voter].map(|own| serde_json::json!(own));
        let length = length.map_or(if row % 2 == 0 { "null" } else { "NaN" }.to_owned(), |own| own.to_string());
        let more = if row % 997 == 996 { r#","late":{"talk":[{"text":"\ud83d }"}]}"# } else { "" };
        match row % 101 {
            100 => format!(r#"{{"model_b":{b}, "model_a":{a},"length":{length},"winner":{winner},"voter":{voter}}}"#),
            _ => {
                format!(r#"{{"model_a":{a},"model_b":{b},"winner":{winner},"voter":{voter},"length":{length}{more}}}"#)
            }
        }
    };
    Vec::from_iter(votes.iter().enumerate().map(line)).join("\n")
}

#[test]
fn pages_of_every_kind_and_lines_of_every_form_give_the_fit_of_the_csv() {
    let (desk, votes) = (Desk::new(), votes(140_000));
    let small = || WriterProperties::builder().set_data_page_row_count_limit(7000).set_compression(Compression::SNAPPY);
    desk.file("votes.csv", as_csv(&votes));
    desk.file("overflowing.parquet", as_parquet(&votes, small().set_dictionary_page_size_limit(15_000).build()));
    desk.file("plain.parquet", as_parquet(&votes, small().set_dictionary_enabled(false).build()));
    desk.file("second.parquet", as_parquet(&votes, small().set_writer_version(WriterVersion::PARQUET_2_0).build()));
    desk.file("escaped.jsonl", as_lines(&votes));
    desk.file("bare.jsonl", as_lines(&votes).replace("\\\"", "'"));
    let fitted = |file: &str, threads: &str| {
        let mut command = desk.command(&format!("fit {file} --contest length --cluster voter --format csv"));
        let output = command.env("RAYON_NUM_THREADS", threads).output().unwrap();
        String::from_utf8(output.stdout).unwrap().replace(['"', '\''], "")
    };
    let expected = fitted("votes.csv", "1");
    assert_eq!(expected.lines().count(), 10);
    for file in ["overflowing.parquet", "plain.parquet", "second.parquet", "escaped.jsonl", "bare.jsonl"] {
        assert_eq!(fitted(file, "3"), expected, "{file}");
    }
}

#[test]
fn a_fault_far_down_the_lines_is_found_at_its_line_and_a_late_field_is_a_column() {
    let mut lines = Vec::from_iter(as_lines(&votes(20_000)).lines().map(String::from));
    lines[19_000] = lines[19_000].replace("\"voter\"", "\"rare\":1,\"voter\"");
    let only = games(lines.join("\n")).filter("rare=1").load().unwrap();
    assert_eq!(only.comparisons(), 1.0);
    for line in [12_344, 17_000] {
        lines[line] = lines[line].replace(",\"winner\"", "\"winner\"");
    }
    mentions(&games(lines.join("\n")).load().unwrap_err().to_string(), &["line 12345", "not valid JSON"]);
}
