//! Who asks, and what a command tells them.

use super::options::Output;
use crate::data::Dataset;
use crate::feedback::{Control, Error, Notice, Result};
use crate::report::{self, Context, Format, Kept, Report};
use crate::settings::{Audience, Frame, Remedy, Settings, flags};

/// A shell, or Python.
#[derive(Clone, Copy)]
pub struct Caller<'a> {
    pub audience: Audience,
    /// As it was typed.
    pub command: &'a str,
    /// Those that stand in for files.
    pub frames: &'a [Frame],
    pub control: &'a Control,
}

/// What a command has to say: results for standard output, the rest for standard error.
#[derive(Default)]
pub struct Answer {
    pub results: String,
    /// In place of the results, for Python, which chooses its formats later.
    pub kept: Option<Kept>,
    /// What was detected or done.
    pub remarks: Vec<String>,
    pub notices: Vec<Notice>,
    /// What `--auto` would mend, and how.
    for_auto: Vec<(String, Remedy)>,
}

impl Output {
    pub fn resolve(&self) -> Result<Format> {
        match (self.format, &self.table) {
            (None | Some(Format::Csv), Some(_)) => Ok(Format::Csv),
            (Some(_), Some(_)) => Err(Error::usage("--table chooses the table of --format csv; leave one of them out")),
            (format, None) => Ok(format.unwrap_or(Format::Table)),
        }
    }

    pub fn answer(&self, report: &dyn Report, dataset: Option<&Dataset>, caller: Caller) -> Result<Answer> {
        let Caller { audience, command, control, .. } = caller;
        let remarks = dataset.map(|dataset| report::wording::reading(&dataset.reading, audience)).unwrap_or_default();
        let mut answer = Answer { remarks, notices: report.notices(), ..Answer::default() };
        if audience == Audience::Python {
            answer.kept = Some(Kept::of(report));
        } else {
            let context =
                Context { sheet: self.table.as_deref(), command, reading: &answer.remarks, audience, control };
            answer.results = report::write(report, self.resolve()?, &context)?;
        }
        Ok(answer)
    }
}

impl Answer {
    pub fn of(results: String) -> Self {
        Self { results, ..Self::default() }
    }

    /// With the notices that `--auto` would act on set apart, to be told as one.
    pub fn under(mut self, settings: &Settings) -> Self {
        for notice in std::mem::take(&mut self.notices) {
            match notice.automatic_remedy(settings).filter(|_| !settings.is_auto) {
                Some(remedy) => self.for_auto.push((notice.cause(), remedy)),
                None => self.notices.push(notice),
            }
        }
        self
    }

    pub fn auto_warning(&self, audience: Audience) -> Option<String> {
        if self.for_auto.is_empty() {
            return None;
        }
        let reason = |(cause, remedy): &(String, Remedy)| format!("{cause} ({})", remedy.arguments(audience));
        let reasons = Vec::from_iter(self.for_auto.iter().map(reason)).join("; ");
        Some(format!("{} would change this answer: {reasons}", flags::AUTO.on().arguments(audience)))
    }
}
