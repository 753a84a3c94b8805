//! The same table, as people and programs save it.

use crate::support::*;
use carerank::{Fit, Input, Spec};
use proptest::prelude::*;

const GAMES: [[&str; 4]; 7] = [
    ["home", "away", "result", "times"],
    ["Curaçao", "Côte d'Ivoire", "H", "2.5"],
    ["Côte d'Ivoire", "Curaçao", "H", "1"],
    ["NA", "Curaçao", "A", "1200.25"],
    ["Say \"hi\"; or, not", "NA", "D", "3"],
    ["NA", "Côte d'Ivoire", "H", "0.5"],
    ["Curaçao", "Say \"hi\"; or, not", "A", "4"],
];
const ITEMS: [[&str; 3]; 5] = [
    ["team", "size", "note"],
    ["Curaçao", "1500.5", "two\nlines"],
    ["NA", "20", ""],
    ["Côte d'Ivoire", "0.25", "a|b\tc"],
    ["Say \"hi\"; or, not", "-3", "x"],
];

#[derive(Clone, Debug)]
struct Form {
    delimiter: char,
    line_end: &'static str,
    encoding: &'static str,
    /// How 1234.5 is written, as a prefix, a thousands separator, a decimal mark and a suffix.
    numbers: [&'static str; 4],
    preamble: &'static str,
    index: bool,
    blanks: bool,
    shouting: bool,
    gzip: bool,
}

const CLEAN: Form = Form {
    delimiter: ',',
    line_end: "\n",
    encoding: "utf-8",
    numbers: ["", "", ".", ""],
    preamble: "",
    index: false,
    blanks: false,
    shouting: false,
    gzip: false,
};

impl Form {
    fn cell(&self, text: &str) -> String {
        let [prefix, thousands, mark, suffix] = self.numbers;
        let text = match text.parse::<f64>() {
            Ok(number) if number >= 1000.0 => {
                format!("{prefix}{}{thousands}{}{suffix}", &text[..1], text[1..].replace('.', mark))
            }
            Ok(_) => format!("{prefix}{}{suffix}", text.replace('.', mark)),
            Err(_) => text.to_owned(),
        };
        if text.contains([self.delimiter, '"', '\n']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
    }

    fn write<const N: usize>(&self, rows: &[[&str; N]]) -> Vec<u8> {
        let delimiter = self.delimiter.to_string();
        let mut lines: Vec<String> = self.preamble.lines().map(|line| line.replace("{}", &delimiter)).collect();
        for (number, row) in rows.iter().enumerate() {
            let mut cells: Vec<String> =
                row.iter()
                    .map(|cell| {
                        if number == 0 && self.shouting {
                            format!(" {} ", cell.to_uppercase())
                        } else {
                            self.cell(cell)
                        }
                    })
                    .collect();
            cells.splice(
                ..0,
                self.index.then(|| number.checked_sub(1).map(|index| index.to_string()).unwrap_or_default()),
            );
            cells.extend(self.blanks.then(String::new));
            lines.push(cells.join(&delimiter));
            lines.extend(
                (self.blanks && number == 2).then(|| [String::new(), delimiter.repeat(N)]).into_iter().flatten(),
            );
        }
        let text = lines.join(self.line_end);
        let bytes = match self.encoding {
            "utf-8" => text.into_bytes(),
            "utf-8 with a mark" => format!("\u{feff}{text}").into_bytes(),
            "utf-16le" => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            "utf-16be with no mark" => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            _ => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
        };
        if self.gzip { crate::formats::gzip(&bytes) } else { bytes }
    }

    fn fit(&self) -> Fit {
        fit(
            Input::bytes("games", self.write(&GAMES)).weight("times").items_bytes("items", self.write(&ITEMS)),
            with(&["size"]),
        )
    }
}

fn forms() -> impl Strategy<Value = Form> {
    use prop::sample::select;
    let numbers =
        vec![["", "", ".", ""], ["", "", ",", ""], ["$", ",", ".", ""], ["", ".", ",", " €"], ["", " ", ",", "%"]];
    let encodings = vec!["utf-8", "utf-8 with a mark", "utf-16le", "utf-16be with no mark", "windows-1252"];
    let preambles = vec!["", "sep={}", "Results of 2024", "Results{}{}\nExported by the club\n{}{}"];
    (
        select(vec![',', ';', '\t', '|']),
        select(vec!["\n", "\r\n", "\r"]),
        select(encodings),
        select(numbers),
        select(preambles),
        any::<[bool; 4]>(),
    )
        .prop_map(|(delimiter, line_end, encoding, numbers, preamble, [index, blanks, shouting, gzip])| Form {
            delimiter,
            line_end,
            encoding,
            numbers,
            preamble,
            index,
            blanks,
            shouting,
            gzip,
        })
}

const MAGIC: [&[u8]; 7] = [b"", b"PAR1\0", b"PK\x03\x04", b"\x1f\x8b", b"\xff\xfe", b"[{\"a\":", b"winner,loser\n"];
const HARMFUL: &[u8] = b"\",;\n\r\0-.e9 \xff";

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_table_in_any_form_reads_back_the_same(form in forms()) {
        prop_assert_eq!(ranking(&form.fit()), ranking(&CLEAN.fit()));
    }

    #[test]
    fn no_bytes_make_the_loader_panic(
        bytes in prop::collection::vec(any::<u8>(), 0..200),
        magic in prop::sample::select(&MAGIC[..]),
    ) {
        answers_in_a_line(games([magic, &bytes].concat()));
    }

    #[test]
    fn no_damage_makes_the_loader_panic(
        form in forms(),
        damage in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(HARMFUL)), 1..6),
    ) {
        let [games, items] = [form.write(&GAMES), form.write(&ITEMS)].map(|mut bytes| {
            for (index, byte) in damage.iter() {
*index.get_mut(&mut bytes) = *byte;
}
            bytes
        });
        answers_in_a_line(Input::bytes("games", games).weight("times").skip_bad_rows());
        answers_in_a_line(Input::bytes("games", form.write(&GAMES)).items_bytes("items", items));
    }
}

/// Either a fit with finite scores, or an error of one line.
pub fn answers_in_a_line(input: Input) {
    match input.load().and_then(|data| Fit::new(&data, &Spec::default())) {
        Ok(fit) => assert!(
            ranking(&fit)
                .iter()
                .filter_map(|item| item.score)
                .all(|score| score.value.is_finite() && score.se.is_finite())
        ),
        Err(error) => assert!(!error.to_string().contains(char::is_control), "{error:?}"),
    }
}

#[test]
fn rows_that_straddle_blocks_are_read_once_and_keep_their_lines() {
    for line_end in ["\n", "\r\n", "\r"] {
        let rows =
            format!("A,B,model_a,\"a \"\"note\"\",{line_end}in two lines\"{line_end}B,A,model_a,5'10\"{line_end}")
                .repeat(30_000);
        let text = format!("model_a,model_b,winner,note{line_end}{rows}");
        assert_eq!(games(text.clone()).load().unwrap().comparisons(), 60_000.0);
        assert_eq!(
            games(format!("{text}A,B,oops,{line_end}{rows}A,B,later,")).load().unwrap_err().line(),
            Some(90_002)
        );
    }
}

#[test]
fn numbers_that_are_missing_stray_or_ambiguous() {
    let input = |sizes: [&str; 6]| {
        let rows: String = sizes.iter().enumerate().map(|(item, size)| format!("i{item},\"{size}\"\n")).collect();
        games(crate::literal::World::new(6, 200).games_file()).items_bytes("items.csv", format!("id,size\n{rows}"))
    };
    for missing in ["NA", "n/a", "null", "-", ""] {
        warns(&fit(input(["1", "2", missing, "5", "3", "8"]), with(&["size"])), &["missing for 1"]);
    }
    mentions(
        &refusal(input(["1", "2", "big", "5", "3", "8"]), with(&["size"])),
        &["items.csv, line 4", "`big`", "factor(size)"],
    );
    warns(
        &fit(input(["1,200", "2,500", "900", "5,000", "3,100", "8,250"]), with(&["size"])),
        &["read as 1200", "--decimal comma"],
    );
}

#[test]
fn a_guessed_code_page_is_announced_and_can_be_named() {
    let desk = Desk::new();
    desk.file(
        "games.csv",
        encoding_rs::WINDOWS_1251.encode("winner,loser\nСпартак Москва,Динамо Киев\nДинамо Киев,Спартак Москва\n").0,
    );
    mentions(&desk.run("fit games.csv").err, &["windows-1251", "--encoding"]);
    desk.file("polish.csv", encoding_rs::WINDOWS_1250.encode("winner,loser\nŁódź,B\nB,Łódź\n").0);
    mentions(&desk.out("fit polish.csv --encoding windows-1250"), &["Łódź"]);
    desk.file("mixed.csv", b"winner,loser\nCaf\xc3\xa9,B\nB,Caf\xc3\xa9\nB,C\xff\n");
    desk.fails("fit mixed.csv", 1, &["line 4", "not UTF-8"]);
}

#[test]
fn headers_that_are_short_repeated_or_absent() {
    let expected = plain(games("winner,loser\nA,B\nB,A\nA,B"));
    same(
        &plain(games("\"winner\"\t\"loser\"\n\"1\"\t\"A\"\t\"B\"\n\"2\"\t\"B\"\t\"A\"\n\"3\"\t\"A\"\t\"B\"")),
        &expected,
    );
    same(&plain(games("winner,loser\nA,B\nB,A\nwinner,loser\nA,B")), &expected);
    same(&plain(games("winner, loser\n\"A\", \"B\"\nB, \"A\"\nA, B")), &expected);
    let desk = Desk::new();
    desk.file("bare.csv", "A,B\nB,A\nA,B\n");
    assert_eq!(desk.json("fit bare.csv --header-line 0 --winner column1 --loser column2")["data"]["rows"], 3);
    mentions(&refusal(games("winner,loser\nA,B\nB,A\nSmith, J,A\nA,B"), Spec::default()), &["line 4", "3 cells"]);
    mentions(&refusal(games("winner,loser\nA,B\n\"B,A\nA,B"), Spec::default()), &["line 3", "not closed"]);
}
