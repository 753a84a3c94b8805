//! What a report gives the formats: typed fields for programs, and blocks of text for people.

use crate::feedback::{Control, Error, Notice, Result};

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

    fn figures(&self, control: &Control) -> Result<Vec<String>> {
        self.report.figures(control)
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

    /// All that a page shows.
    fn figures(&self, _control: &Control) -> Result<Vec<String>> {
        Ok(Vec::from_iter(self.figure().ok()))
    }
}

fn no_figure() -> Error {
    Error::usage("only fit without --by, history and check have a figure; any command can give a page of html")
}

/// A report that owns all its parts, and so outlives its fit.
pub struct Kept {
    name: &'static str,
    pub fields: Vec<Field>,
    pub blocks: Vec<Block>,
    pub notices: Vec<Notice>,
    pub figures: Vec<String>,
}

impl Kept {
    pub fn of(report: &dyn Report, control: &Control) -> Result<Self> {
        let (name, figures) = (report.name(), report.figures(control)?);
        Ok(Self { name, fields: report.fields(), blocks: report.blocks(), notices: report.notices(), figures })
    }
}

impl Report for Kept {
    fn name(&self) -> &'static str {
        self.name
    }

    fn fields(&self) -> Vec<Field> {
        self.fields.clone()
    }

    fn blocks(&self) -> Vec<Block> {
        self.blocks.clone()
    }

    fn notices(&self) -> Vec<Notice> {
        self.notices.clone()
    }

    fn figure(&self) -> Result<String> {
        self.figures.first().cloned().ok_or_else(no_figure)
    }

    fn figures(&self, _control: &Control) -> Result<Vec<String>> {
        Ok(self.figures.clone())
    }
}
