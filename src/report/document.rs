//! What a report gives the formats: typed fields for programs, and blocks of text for people.

use crate::feedback::{Error, Notice, Result};
use crate::model::Fit;
use crate::settings::Settings;

/// A field of the JSON, or a cell of a table.
#[derive(Clone, Debug)]
#[expect(missing_docs)]
pub enum Value {
    Null,
    Flag(bool),
    Integer(u64),
    Number(f64),
    /// A number that is written without a fraction when it has none.
    Count(f64),
    Text(String),
    List(Vec<Value>),
    Object(Vec<Field>),
    Sheet(Box<Sheet>),
}

pub type Field = (&'static str, Value);

/// Records of the same fields: an array of objects in JSON, and the table in CSV.
#[derive(Clone, Debug, Default)]
#[expect(missing_docs)]
pub struct Sheet {
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Value>>,
}

/// A column's name, and its value in a record.
pub type Column<'a, T> = (&'static str, &'a dyn Fn(&T) -> Value);

impl Value {
    pub(crate) fn sheet<T>(records: &[T], columns: &[Column<T>]) -> Self {
        let rows = records.iter().map(|record| columns.iter().map(|(_, value)| value(record)).collect()).collect();
        Self::Sheet(Box::new(Sheet { columns: columns.iter().map(|(name, _)| (*name).to_owned()).collect(), rows }))
    }

    pub(crate) fn texts(texts: &[String]) -> Self {
        Self::List(texts.iter().cloned().map(Self::Text).collect())
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        if number.is_finite() { Self::Number(number + 0.0) } else { Self::Null }
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        Self::Integer(count as u64)
    }
}

impl From<bool> for Value {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Align {
    Left,
    Right,
}

/// What a page does with a column.
#[derive(Clone, PartialEq)]
pub enum Role {
    Main,
    /// A narrow screen shows it only on request.
    Minor,
    /// Rows with the same text in it are shaded together.
    Band,
    /// Each row's lower end, estimate and upper end are drawn, on one axis that marks this origin.
    Bars(Vec<Option<[f64; 3]>>, f64),
}

/// What a column means, for a reader who has never used the program.
#[derive(Clone)]
pub struct Legend {
    pub heading: String,
    pub meaning: String,
    pub role: Role,
}

impl Role {
    pub fn of(self, heading: &str, meaning: impl Into<String>) -> Legend {
        Legend { heading: heading.to_owned(), meaning: meaning.into(), role: self }
    }
}

/// Cells of text under headings. A column that is blank throughout is not shown.
#[derive(Clone)]
pub struct Grid {
    pub columns: Vec<(String, Align)>,
    pub rows: Vec<Vec<String>>,
    pub legends: Vec<Legend>,
}

impl Grid {
    /// A heading that starts with `<` marks a column of text, aligned left.
    pub fn new(headings: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> Self {
        let mut rows: Vec<Vec<String>> = rows.into_iter().collect();
        let shown: Vec<usize> =
            (0..headings.len()).filter(|column| rows.iter().any(|row| !row[*column].is_empty())).collect();
        for row in rows.iter_mut() {
            *row = shown.iter().map(|column| std::mem::take(&mut row[*column])).collect();
        }
        let column = |heading: &str| {
            heading
                .strip_prefix('<')
                .map_or((heading.to_owned(), Align::Right), |heading| (heading.to_owned(), Align::Left))
        };
        Self { columns: shown.iter().map(|index| column(headings[*index])).collect(), rows, legends: Vec::new() }
    }

    pub fn explained(self, legends: Vec<Legend>) -> Self {
        Self { legends, ..self }
    }
}

#[derive(Clone)]
pub enum Block {
    Heading(String),
    Paragraph(String),
    Grid(Grid),
}

/// A report that first says which settings were chosen for it.
pub struct Chosen<'a> {
    pub report: &'a dyn Report,
    pub choices: &'a [Notice],
}

impl Report for Chosen<'_> {
    fn name(&self) -> &'static str {
        self.report.name()
    }

    fn fields(&self) -> Vec<Field> {
        self.report.fields()
    }

    fn sheets(&self) -> Vec<Field> {
        self.report.sheets()
    }

    fn blocks(&self) -> Vec<Block> {
        self.report.blocks()
    }

    fn notices(&self) -> Vec<Notice> {
        [self.choices, &self.report.notices()].concat()
    }

    fn figure(&self) -> Result<String> {
        self.report.figure()
    }

    fn figures(&self) -> Vec<String> {
        self.report.figures()
    }

    fn moving_fit(&self) -> Option<(&Fit, &Settings)> {
        self.report.moving_fit()
    }
}

pub trait Report {
    /// The title of its page.
    fn name(&self) -> &'static str;

    /// The JSON document, less `schema`, `warnings` and `notices`. CSV is its last sheet, or the one named.
    fn fields(&self) -> Vec<Field>;

    /// The fields that CSV can hold, where the others are costly.
    fn sheets(&self) -> Vec<Field> {
        self.fields()
    }

    fn blocks(&self) -> Vec<Block>;

    fn notices(&self) -> Vec<Notice>;

    fn figure(&self) -> Result<String> {
        Err(no_figure())
    }

    /// Those that a page shows.
    fn figures(&self) -> Vec<String> {
        Vec::from_iter(self.figure().ok())
    }

    /// The fit whose leaders a page traces over time. That takes a while, so it waits until a page is written.
    fn moving_fit(&self) -> Option<(&Fit, &Settings)> {
        None
    }
}

pub(super) fn no_figure() -> Error {
    Error::usage("only fit without --by, history and check have a figure; any command can give a page of html")
}
