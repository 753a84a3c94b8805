//! What a call gives back.

use super::{Stopper, Value};
use crate::base::text::printable;
use crate::cli::answer::Answer;
use crate::feedback::{Error, ErrorKind, Position, Severity};
use crate::report::document::Block;
use crate::report::save::{Existing, save, unwritable};
use crate::report::{self, Context, Format, Kept, Report};
use crate::settings::Audience::Python;
use std::path::Path;

/// An error, in Python's words.
pub struct Failure {
    /// What went wrong, broadly.
    pub kind: ErrorKind,
    /// The place, the cause and the remedy.
    pub message: String,
    /// What is wrong, alone.
    pub cause: String,
    /// The file or the frame at fault.
    pub source: Option<String>,
    /// A file's line or record, from 1.
    pub line: Option<u64>,
    /// A frame's row, from 0.
    pub row: Option<u64>,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let (source, position) = error.place();
        let (line, row) = match position {
            Some(Position::Row(row)) => (None, Some(row - 1)),
            in_a_file => (in_a_file.map(Position::number), None),
        };
        let (message, cause) = (error.message(Python), Python.reworded(error.cause()));
        Self { kind: error.kind(), message, cause, source: source.map(String::from), line, row }
    }
}

impl From<anyhow::Error> for Failure {
    fn from(error: anyhow::Error) -> Self {
        error.downcast::<Error>().unwrap_or_else(|other| Error::data(format!("{other:#}"))).into()
    }
}

/// A command's answer, which can still be written in any format.
pub struct Results {
    kept: Kept,
    command: String,
    reading: Vec<String>,
    /// What a shell would be warned of: each code with its message.
    pub warnings: Vec<(&'static str, String)>,
}

impl Results {
    pub(super) fn new(answer: Answer, command: &str) -> Result<Self, Failure> {
        let mut warnings = Vec::new();
        for notice in answer.notices.iter().filter(|notice| notice.severity() > Severity::Note) {
            warnings.push((notice.code(), printable(&notice.message(Python)).into_owned()));
        }
        warnings.extend(answer.auto_warning(Python).map(|warning| ("auto", printable(&warning).into_owned())));
        let mut kept = answer.kept.ok_or_else(|| Error::usage("that command belongs to the shell"))?;
        for block in &mut kept.blocks {
            if let Block::Paragraph(paragraph) = block {
                *paragraph = Python.reworded(paragraph);
            }
        }
        Ok(Self { kept, command: command.to_owned(), reading: answer.remarks, warnings })
    }

    /// Those of the JSON.
    pub fn fields(&self) -> Value {
        report::all_fields(self.kept.fields(), &self.kept.notices(), Python)
    }

    fn context<'a>(&'a self, sheet: Option<&'a str>, stopper: &'a Stopper) -> Context<'a> {
        Context { sheet, command: &self.command, reading: &self.reading, audience: Python, control: &stopper.0 }
    }

    /// In a format of the command line. `table` names the one that CSV holds.
    pub fn text(&self, format: &str, table: Option<&str>, stopper: &Stopper) -> Result<String, Failure> {
        let known = Format::ALL.iter().find(|(name, _)| *name == format);
        let names = Format::ALL.iter().map(|(name, _)| *name);
        let (_, format) = known.ok_or_else(|| Error::usage(crate::base::text::unknown("format", format, names)))?;
        self.write(*format, table, stopper)
    }

    fn write(&self, format: Format, table: Option<&str>, stopper: &Stopper) -> Result<String, Failure> {
        if table.is_some() && format != Format::Csv {
            return Err(Error::usage("--table chooses the table of a CSV; leave it out").into());
        }
        Ok(report::write(&self.kept, format, &self.context(table, stopper))?)
    }

    /// The start of each table, with the figures.
    pub fn for_a_notebook(&self, stopper: &Stopper) -> Result<String, Failure> {
        Ok(report::html::for_a_notebook(&self.kept, &self.context(None, stopper))?)
    }

    /// In the format that the file's ending stands for. It is written whole or not at all.
    pub fn save(&self, path: &Path, table: Option<&str>, stopper: &Stopper) -> Result<(), Failure> {
        let format =
            Format::of_file(path).ok_or_else(|| Error::usage("end the name in .html, .csv, .json, .md or .svg"))?;
        let saved = save(path, &self.write(format, table, stopper)?, Existing::Replace);
        Ok(saved.map_err(|error| Error::data(unwritable(path, &error)))?)
    }
}
