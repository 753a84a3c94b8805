//! Times, folders and formats, read against their specifications.

use crate::support::*;
use carerank::{DateOrder, Input, Spec};
use std::io::Write;

/// A leads at the earlier times, and B at the later.
fn turning(header: &str, times: [&str; 4]) -> Input {
    let rows = |(index, time): (usize, &str)| format!("{time},{}\n", if index < 2 { "A,B" } else { "B,A" }).repeat(20);
    games(format!("{header},winner,loser\n{}", String::from_iter(times.into_iter().enumerate().map(rows)))).time(header)
}

fn count(input: Input) -> f64 {
    input.load().unwrap().comparisons()
}

#[test]
fn times_are_put_in_their_order() {
    for (header, times) in [
        ("season", ["98/99", "99/00", "00/01", "01/02"]),
        ("month", ["Nov 2023", "Dec 2023", "Jan 2024", "02/2024"]),
        ("build", ["1.8", "1.9", "1.10", "1.11"]),
        ("date", ["20230110.0", "20230610.0", "20240110.0", "20240610.0"]),
    ] {
        assert_eq!(ranking(&plain(turning(header, times)))[0].id, "B", "{times:?}");
        assert_eq!(count(turning(header, times).as_of(times[1])), 40.0, "{times:?}");
    }
    let dotted = turning("date", ["01.12.2024", "02.11.2024", "03.10.2024", "04.09.2024"]);
    assert_eq!(ranking(&plain(dotted.clone()))[0].id, "A");
    assert_eq!(ranking(&plain(dotted.date_order(DateOrder::MonthFirst)))[0].id, "B");
    mentions(
        &refusal(turning("date", ["28-Jan", "20-Feb", "15-Mar", "9-Apr"]), Spec::default()),
        &["28-Jan", "no year"],
    );
}

#[test]
fn hours_count_and_america_is_no_morning() {
    let hours = ["08:30", "10:30", "12:30", "14:30"].map(|hour| format!("2024-03-01 {hour} America/New_York"));
    let input = turning("date", hours.each_ref().map(String::as_str));
    assert_eq!(count(input.clone().as_of("2024-03-01 11:00")), 40.0);
    assert_eq!(count(input.filter("date>=2024-03-01 11:00")), 40.0);
}

#[test]
fn a_folder_says_what_it_leaves_out_and_counts_no_copy() {
    let desk = Desk::new();
    for folder in ["data/old", "data/.hidden", "hub/men", "hub/women"] {
        std::fs::create_dir_all(desk.0.path().join(folder)).unwrap();
    }
    for name in ["a.csv", "a.tsv", "licensed.csv", "b.dat", "old/c.csv", ".hidden/d.csv"] {
        desk.file(&format!("data/{name}"), results("A>B B>A"));
    }
    let folder = plain(Input::file(desk.0.path().join("data")));
    assert_eq!(record(&folder, "A"), [2.0, 2.0, 0.0]);
    warns(&folder, &["left out b.dat, old"]);
    warns(&folder, &["left out a.tsv", "same data"]);
    assert_eq!(count(Input::file(desk.0.path().join("data/**/*.csv"))), 6.0);
    desk.file("hub/README.md", "# Results");
    desk.file("hub/dataset_info.json", "{}");
    desk.file("hub/men/results.csv", results("A>B B>A"));
    desk.file("hub/women/results.csv", results("C>D D>C C>D"));
    assert_eq!(count(Input::file(desk.0.path().join("hub")).filter("file=women/results.csv")), 3.0);
    assert_eq!(count(Input::file(sample("formats/partitioned")).filter("year=2023")), 60.0);
}

#[test]
fn a_scoreline_follows_the_columns_of_its_own_file() {
    let desk = Desk::new();
    let files = [("1.csv", "home,away,score\nA,B,2-0\nB,A,1-0\n"), ("2.csv", "away,home,score\nA,B,2-0\nA,B,2-0\n")];
    assert_eq!(record(&plain(Input::files(files.map(|(name, text)| desk.file(name, text)))), "A"), [3.0, 1.0, 0.0]);
}

#[test]
fn parquet_and_workbooks_mean_what_their_writers_meant() {
    let file = |name: &str| Input::file(sample("formats").join(name));
    assert_eq!(count(file("berlin-pandas.parquet").filter("date>=2024-03-01")), 120.0);
    assert_eq!(ranking(&plain(file("classlabel-winner.parquet")))[0].id, "Alder");
    assert_eq!(count(file("period-days.parquet").filter("date<=2020-04-29").filter("date>=2020-01-01")), 120.0);
    assert_eq!(count(file("merged-year.xlsx").filter("year=2023")), 60.0);
    let budgets =
        |name: &str| fit(file("budget-games.csv").items_file(sample("formats").join(name)), with(&["budget"]));
    same(&budgets("padding-percent.xlsx"), &budgets("budget-items.csv"));
    mentions(&refusal(file("far-cell.ods"), Spec::default()), &["row 1000122", "stray cell"]);
}

#[test]
fn pgn_keeps_every_game() {
    let game = |white: &str, black: &str, result: &str| {
        format!(
            "[Event \"Cup\"]\n[Date \"2024.03.01\"] {{noted}}\n[White \"{white}\"]\n[Black \"{black}\"]\n\
             [Result \"{result}\"]\n\n1. e4 {{[%clk 1]}} {result}\n\n"
        )
    };
    let pairs = [["A", "B"], ["B", "C"], ["C", "D"], ["D", "A"], ["A", "C"]];
    let swapped = pairs.map(|[one, other]| game(one, other, "1-0") + &game(other, one, "0-1"));
    let all = swapped.concat();
    for text in
        [format!("{{The club}}\n{all}"), swapped.join("% tool {\n"), swapped.join("\u{feff}"), all.replace('\n', " ")]
    {
        assert_eq!(count(games(text)), 10.0);
    }
    warns(&plain(games(all.clone() + &game("?", "A", "1-0"))), &["skipped 1 row with an unknown side"]);
    mentions(&refusal(games(all.replacen("1]}", "1]", 1)), Spec::default()), &["line 7", "not closed"]);
}

#[test]
fn half_a_surrogate_and_padded_gzip_are_read() {
    let text = "{\"winner\":\"\\ud83d\\ude00\",\"loser\":\"B\\\\\",\"x\":\"cut \\ud83d\"}\n\
                {\"winner\":\"B\\\\\",\"loser\":\"😀\",\"x\":\"\\ude00\\ud83d\\n\\u00e9\"}\n";
    assert_eq!(record(&plain(games(text)), "😀"), [1.0, 1.0, 0.0]);
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(text.as_bytes()).unwrap();
    let member = packed.finish().unwrap();
    assert_eq!(count(games([&member[..], &[0; 700], &member, &[0; 9]].concat())), 4.0);
}

#[test]
fn a_form_reads_back_names_that_look_like_formulas() {
    let desk = Desk::new();
    desk.file("games.csv", "a,b,winner\n@al,-bo,a\n-bo,@al,a\n");
    let form = desk.out("next games.csv --count 1 --format csv");
    desk.file("form.csv", form.trim_end().to_owned() + "a\n");
    let data = desk.json("fit games.csv form.csv")["data"].clone();
    assert_eq!((data["items"].as_u64(), data["comparisons"].as_f64()), (Some(2), Some(3.0)));
}
