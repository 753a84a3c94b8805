//! Files of any format as one header and rows of text. Several files are joined by column name.

mod ballots;
mod batch;
mod blocks;
mod delimited;
mod encoding;
mod file;
mod frame;
mod heading;
mod held;
mod json;
mod labels;
#[cfg(feature = "parquet")]
mod parquet;
mod passes;
mod pgn;
mod row;
mod sample;
mod split;
#[cfg(feature = "workbooks")]
mod workbook;

pub use ballots::COLUMNS as BALLOT_COLUMNS;
pub use file::panic_is_contained;
pub use held::Holder;
pub use row::{Row, RowBuffer, RowNumber};
pub use sample::Sample;

use super::source::Source;
use crate::base::limits;
use crate::base::text::{counted, quoted};
use crate::data::Header;
use crate::data::header::key;
use crate::feedback::{Control, Error, FileNote, Notice, Result};
use crate::settings::{Decimal, Dialect};
use file::File;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, OnceLock};

type Visit<'a> = &'a mut dyn FnMut(&Row) -> Result<ControlFlow<()>>;

type Visitor<'a> = Box<dyn FnMut(&Row) -> Result<ControlFlow<()>> + Send + 'a>;

struct Part {
    file: File,
    /// The file's own column for each of the table's.
    columns: Vec<Option<usize>>,
    /// The cells of the columns that follow those: its name, and its partitions' values.
    labels: Vec<String>,
}

/// Its clones share the files and the held rows.
#[derive(Clone)]
pub struct Table {
    pub name: String,
    pub header: Header,
    parts: Arc<[Part]>,
    /// The column of the files' names, which follows their own.
    file_column: Option<usize>,
    /// Whether every file has the table's columns, in its order.
    is_in_order: bool,
    dialect: Dialect,
    sample: Arc<OnceLock<Result<Sample>>>,
    memory: Arc<Mutex<passes::Memory>>,
    /// The share of the rows that a pass visits.
    share: f64,
}

fn empty() -> Error {
    Error::no_results("the file is empty; it needs a header and rows")
}

fn check_width(columns: usize) -> Result<()> {
    if columns > limits::COLUMNS {
        let limit = limits::COLUMNS;
        return Err(Error::data(format!("it has more than {limit} columns, the limit; keep the columns in use")));
    }
    Ok(())
}

impl Table {
    pub fn open(source: &Source, dialect: &Dialect, control: &Control) -> Result<Self> {
        Self::join(std::slice::from_ref(source), dialect, control)
    }

    pub fn join(sources: &[Source], dialect: &Dialect, control: &Control) -> Result<Self> {
        let (mut parts, mut names): (Vec<Part>, Vec<String>) = (Vec::new(), Vec::new());
        for source in sources {
            let file = File::open(source, dialect, control).map_err(|error| error.in_file(&source.name))?;
            let columns = match_columns(&mut names, &file.header);
            parts.push(Part { file, columns, labels: Vec::new() });
        }
        check_width(names.len())?;
        let (mut name, mut header, mut file_column) = (sources[0].name.clone(), parts[0].file.header.clone(), None);
        for added in &names[header.len()..] {
            header.push(added);
        }
        if let Some(others) = sources.len().checked_sub(1).filter(|others| *others > 0) {
            name = format!("{name} and {}", counted(others, "more file"));
        }
        if sources.len() > 1 || sources[0].is_one_of_many {
            file_column = Some(header.len());
            header.push(if header.keys.iter().any(|key| key == "file") { "source_file" } else { "file" });
            label(&mut parts, &mut header);
        }
        for part in &mut parts {
            part.columns.resize(names.len(), None);
        }
        let is_in_order = parts.iter().all(|part| part.columns.iter().zip(0..).all(|(own, index)| *own == Some(index)));
        let (parts, dialect, (sample, memory)) = (parts.into(), dialect.clone(), Default::default());
        Ok(Self { name, header, parts, file_column, is_in_order, dialect, sample, memory, share: 1.0 })
    }

    /// Another file, under this table's columns. Those that it lacks are blank. If it lacks both `sides` and has
    /// just two columns of its own, those stand for them, and their names are returned.
    pub fn open_alike(
        &self,
        source: &Source,
        sides: Option<[usize; 2]>,
        control: &Control,
    ) -> Result<(Self, Option<[String; 2]>)> {
        let dialect = Dialect { sheet: None, ..self.dialect.clone() };
        let file = File::open(source, &dialect, control).map_err(|error| error.in_file(&source.name))?;
        let (mut columns, mut taken) = (match_columns(&mut self.header.names.clone(), &file.header), None);
        if let (Some([a, b]), [Some(one), Some(other)]) = (sides, columns.split_off(self.header.len()).as_slice())
            && [columns[a], columns[b]] == [None; 2]
        {
            (columns[a], columns[b]) = (Some(*one), Some(*other));
            taken = Some([one, other].map(|own| file.header.names[*own].clone()));
        }
        let (parts, (sample, memory)) = (Arc::from([Part { file, columns, labels: Vec::new() }]), Default::default());
        let (name, header) = (source.name.clone(), self.header.clone());
        let is_in_order = false;
        Ok((Self { name, header, parts, file_column: None, is_in_order, dialect, sample, memory, share: 1.0 }, taken))
    }

    /// In a wrong encoding the ends of lines go unseen, and all the text is the header.
    pub fn no_rows(&self) -> Error {
        let cause = match &self.dialect.encoding {
            Some(name) => format!("read as {}, there is a header but no rows; check the encoding", quoted(name)),
            None => "there is a header but no rows".to_owned(),
        };
        Error::no_results(cause).in_file(&self.name)
    }

    pub fn column(&self, name: &str) -> Result<usize> {
        self.header.find(name).map_err(|error| error.in_file(&self.name))
    }

    /// The columns that the files themselves have.
    pub fn own_columns(&self) -> std::ops::Range<usize> {
        0..self.file_column.unwrap_or(self.header.len())
    }

    pub fn file_column(&self) -> Option<usize> {
        self.file_column
    }

    /// Whether every file is delimited text, in which no column can be unreadable alone.
    pub fn is_text(&self) -> bool {
        self.parts.iter().all(|part| part.file.as_delimited().is_some())
    }

    /// Whether every file is in a format of ballots, whose layout is known.
    pub fn holds_ballots(&self) -> bool {
        self.parts.iter().all(|part| part.file.holds_ballots())
    }

    /// For each file, whether it has these two columns in the other order than the table.
    pub fn turned_files(&self, [a, b]: [usize; 2]) -> Vec<bool> {
        self.parts.iter().map(|part| (part.columns.get(a) < part.columns.get(b)) != (a < b)).collect()
    }

    pub fn files(&self) -> usize {
        self.parts.len()
    }

    pub fn file_name(&self, row: RowNumber) -> &str {
        &self.parts[row.file].file.name
    }

    /// Where a row stands, in words; with its file if there are several.
    pub fn locate(&self, row: RowNumber) -> String {
        match self.files() {
            1 => row.position.to_string(),
            _ => format!("{} of {}", row.position, self.file_name(row)),
        }
    }

    /// The first of the files that lacks a column.
    pub fn lacking(&self, column: usize) -> Option<&str> {
        self.parts.iter().find(|part| part.columns.get(column) == Some(&None)).map(|part| part.file.name.as_str())
    }

    /// Fails if one of the files lacks one of these columns.
    pub fn require(&self, columns: &[usize]) -> Result<()> {
        for column in columns {
            if let Some(file) = self.lacking(*column) {
                let name = quoted(&self.header.names[*column]);
                let cause = format!("it has no column {name}, as other files do; rename one, or leave the file out");
                return Err(Error::data(cause).in_file(file));
            }
        }
        Ok(())
    }

    /// The first rows, of each file alike.
    pub fn sample(&self) -> Result<&Sample> {
        self.sample.get_or_init(|| Sample::of_table(self)).as_ref().map_err(Error::clone)
    }

    /// The decimal mark of a column with these cells of text: as told, as they show, as `elsewhere`
    /// in the file shows, or by the delimiter's custom, with a notice if that changes a value.
    pub fn decimal<'a>(
        &self,
        column: usize,
        mut cells: impl Iterator<Item = &'a str> + Clone,
        elsewhere: Option<Decimal>,
        notices: &mut Vec<Notice>,
    ) -> Decimal {
        if let Some(mark) = self.dialect.decimal.or_else(|| Decimal::shown_by_most(cells.clone())).or(elsewhere) {
            return mark;
        }
        let by_semicolons = self.parts[0].file.as_delimited().is_some_and(|text| text.delimiter == b';');
        let mark = if by_semicolons { Decimal::Comma } else { Decimal::Point };
        let is_doubtful =
            |cell: &&str| (by_semicolons || cell.contains(',')) && mark.parse(cell) != mark.other().parse(cell);
        if let Some(cell) = cells.find(is_doubtful)
            && let Some(value) = mark.parse(cell)
        {
            let (cell, column) = (cell.to_owned(), self.header.names[column].clone());
            let note = FileNote::GuessedDecimal { cell, column, value, other: mark.other() };
            notices.push(self.notice(note));
        }
        mark
    }

    pub fn notice(&self, note: FileNote) -> Notice {
        note.in_file(&self.name, self.dialect.role)
    }

    /// What was assumed about the files' form, up to the last pass over them.
    pub fn notices(&self) -> Vec<Notice> {
        let mut notices = Vec::new();
        for Part { file, .. } in self.parts.iter() {
            notices.extend(file.notes().into_iter().map(|note| note.in_file(&file.name, self.dialect.role)));
        }
        notices
    }
}

/// Gives each file its labels, and the header a column for each partition that the files themselves lack.
fn label(parts: &mut [Part], header: &mut Header) {
    let names = labels::names(&Vec::from_iter(parts.iter().map(|part| part.file.name.as_str())));
    let first = header.len();
    for (part, name) in parts.iter_mut().zip(names) {
        part.labels.push(name);
        for (name, value) in labels::partitions(&part.file.name) {
            if !header.names.iter().any(|known| known == name) {
                header.push(name);
            }
            if let Some(index) = header.names[first..].iter().position(|known| known == name) {
                part.labels.resize(part.labels.len().max(index + 2), String::new());
                part.labels[index + 1] = value;
            }
        }
    }
}

/// The header's column for each of `names`, which gains those that are new. Case and spacing may differ.
fn match_columns(names: &mut Vec<String>, header: &Header) -> Vec<Option<usize>> {
    let exact: foldhash::HashMap<&str, usize> = header.names.iter().map(String::as_str).zip(0..).collect();
    let mut columns: Vec<Option<usize>> = names.iter().map(|name| exact.get(name.as_str()).copied()).collect();
    let mut is_taken = vec![false; header.len()];
    for own in columns.iter().flatten() {
        is_taken[*own] = true;
    }
    let mut free: Vec<(usize, String)> = (0..names.len())
        .filter(|column| columns[*column].is_none())
        .map(|column| (column, key(&names[column])))
        .collect();
    for own in (0..header.len()).filter(|own| !is_taken[*own]) {
        match free.iter().position(|(_, key)| *key == header.keys[own]) {
            Some(index) => columns[free.remove(index).0] = Some(own),
            None => {
                names.push(header.names[own].clone());
                columns.push(Some(own));
            }
        }
    }
    columns
}
