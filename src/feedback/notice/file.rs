//! What was assumed about a file's form.

use super::{Explanation, Finding, Notice, note, serious, warning};
use crate::base::text::{counted, grouped, listing, quoted};
use crate::feedback::Position;
use crate::settings::{Decimal, FileRole, flags};

#[derive(Clone, Debug)]
pub enum FileNote {
    TitleRows {
        header_line: u64,
        count: usize,
        first: String,
    },
    RowNames,
    RepeatedColumn {
        name: String,
        renamed: String,
    },
    GuessedEncoding {
        encoding: &'static str,
        position: Position,
        example: String,
    },
    GuessedDecimal {
        cell: String,
        column: String,
        value: f64,
        other: Decimal,
    },
    ChosenSheet {
        name: String,
        all: Vec<String>,
    },
    QuotedRows {
        first: u64,
        last: u64,
    },
    ShortYears {
        cell: String,
        day: String,
        may_be_year_first: bool,
    },
    ItemsAcross,
    UnfinishedLine,
    LeftOut {
        names: Vec<String>,
    },
    Copies {
        names: Vec<String>,
        are_left_out: bool,
    },
    TwoHeaders {
        last_line: u64,
    },
    /// As the file's header states them, and as they were found.
    MissingBallots {
        stated: f64,
        found: f64,
    },
}

#[derive(Debug)]
struct InFile {
    file: String,
    role: FileRole,
    note: FileNote,
}

impl FileNote {
    pub fn in_file(self, file: &str, role: FileRole) -> Notice {
        Notice::new(InFile { file: file.to_owned(), role, note: self })
    }
}

impl Finding for InFile {
    fn explain(&self) -> Explanation {
        let (header_setting, sheet_setting) = match self.role {
            FileRole::Comparisons => (&flags::HEADER_LINE, &flags::SHEET),
            FileRole::Items => (&flags::ITEMS_HEADER_LINE, &flags::ITEMS_SHEET),
        };
        let mut explanation = match &self.note {
            FileNote::TitleRows { header_line, count, first } => {
                let (rows, first) = (counted(*count, "title row"), quoted(first));
                note("title-rows", format!("line {header_line} was taken as the header, below {rows} ({first})"))
                    .advise("to choose another,", header_setting)
            }
            FileNote::QuotedRows { first, last } => serious(
                "quoted-rows",
                format!(
                    "lines {first} to {last} are one quoted cell, though they look like rows; if they are, remove the \
                     stray quotes at both ends"
                ),
            ),
            FileNote::ShortYears { cell, day, may_be_year_first } => {
                let short =
                    note("short-years", format!("years have two digits, and {} was read as {day}", quoted(cell)));
                if *may_be_year_first { short.advise("if that is wrong,", &flags::DATE_ORDER) } else { short }
            }
            FileNote::LeftOut { names } => {
                note("files-left-out", format!("left out {}; to read one too, name it", listing(names, 6)))
            }
            FileNote::Copies { names, are_left_out: true } => {
                let text = "which another file's name shows to be the same data; to read one too, name it";
                note("copies", format!("left out {}, {text}", listing(names, 6)))
            }
            FileNote::Copies { names, are_left_out: false } => warning(
                "copies",
                format!(
                    "another file has this name in another format ({} in all); if they hold the same data it counts \
                     twice, so name one",
                    counted(names.len(), "such file")
                ),
            ),
            FileNote::TwoHeaders { last_line } => {
                note("two-headers", format!("the columns' names were put together from the lines up to {last_line}"))
                    .advise("to choose one line,", header_setting)
            }
            FileNote::MissingBallots { stated, found } => {
                let [stated, found] = [stated, found].map(|count| grouped(*count));
                let text = format!(
                    "its header counts {stated} voters, and its ballots {found}; if it was cut short, fetch it again"
                );
                warning("missing-ballots", text)
            }
            FileNote::UnfinishedLine => {
                note("unfinished-line", "the last line has no end yet, and is left out until it has one")
            }
            FileNote::ItemsAcross => {
                note("items-across", "the items' ids are across the top, so each row was taken as a covariate")
            }
            FileNote::RowNames => {
                note("row-names", "the header is one cell short, so the first column was taken as row names")
            }
            FileNote::RepeatedColumn { name, renamed } => {
                let (name, renamed) = (quoted(name), quoted(renamed));
                note(
                    "repeated-column",
                    format!("the column {name} is there more than once; this one is called {renamed}"),
                )
            }
            FileNote::GuessedEncoding { encoding, position, example } => {
                let example = quoted(example);
                let text = format!("the text is not UTF-8 and was read as {encoding} ({position} has {example})");
                warning("guessed-encoding", text).advise("if that looks wrong,", &flags::ENCODING)
            }
            FileNote::GuessedDecimal { cell, column, value, other } => {
                let text = format!("{} in the column {} was read as {value}", quoted(cell), quoted(column));
                warning("guessed-decimal", text).advise("if that is wrong,", flags::DECIMAL.to(*other))
            }
            FileNote::ChosenSheet { name, all } => {
                note("chosen-sheet", format!("read the sheet {} of {}", quoted(name), listing(all, 8)))
                    .advise("to choose another,", sheet_setting)
            }
        };
        explanation.text = format!("{}: {}", self.file, explanation.text);
        explanation
    }
}
