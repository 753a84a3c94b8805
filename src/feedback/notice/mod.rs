//! What a reader of the results must know, as values: a finding, how serious it is, and its remedy.
//!
//! Each file beside this one holds the findings of one topic, with their words. None of them knows
//! who will read it: `settings` turns a remedy into a flag, a key or a method.

mod audit;
mod choice;
mod file;
mod fit;
mod forecast;
mod intervals;
mod items;
mod layout;
mod omission;
mod rows;
mod scarcity;
mod schedule;
mod skip;
mod time;

pub use audit::{AuditNote, GroupNote, Mend};
pub use choice::Choice;
pub use file::FileNote;
pub use fit::{FitNote, SetAside, Unestimable, Unrankable};
pub use forecast::ForecastNote;
pub use intervals::Caution;
pub use items::JoinNote;
pub use layout::LayoutNote;
pub use omission::Omission;
pub use rows::RowNote;
pub use scarcity::{Scarcity, Sparing};
pub use schedule::{Misfit, Pairing, ScheduleNote};
pub use skip::Skip;
pub use time::TimeNote;

use crate::base::text::printable;
use crate::settings::{Advice, Audience, Remedy, Settings, advised};
use std::any::Any;
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// How much a notice matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// Something was assumed or left out, most likely as it should be.
    Note,
    /// Some figures are rough or missing.
    Warning,
    /// The ranking itself may be wrong.
    Serious,
}

impl Severity {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Serious => "serious",
        }
    }
}

/// Something found in the data or the fit, with the facts that its message needs.
pub trait Finding: fmt::Debug + Send + Sync + RefUnwindSafe + Any {
    fn explain(&self) -> Explanation;

    /// Whether it bears on a comparison of the item with this name.
    fn concerns(&self, _item: &str) -> bool {
        true
    }
}

#[derive(PartialEq)]
pub struct Explanation {
    code: &'static str,
    severity: Severity,
    text: String,
    advice: Option<Advice>,
    /// Whether the data alone show that the remedy suits them.
    is_automatic: bool,
}

fn note(code: &'static str, text: impl Into<String>) -> Explanation {
    Explanation { code, severity: Severity::Note, text: text.into(), advice: None, is_automatic: false }
}

fn warning(code: &'static str, text: impl Into<String>) -> Explanation {
    Explanation { severity: Severity::Warning, ..note(code, text) }
}

fn serious(code: &'static str, text: impl Into<String>) -> Explanation {
    Explanation { severity: Severity::Serious, ..note(code, text) }
}

impl Explanation {
    fn advise(self, lead: impl Into<String>, remedy: impl Into<Remedy>) -> Self {
        Self { advice: Some(Advice::new(lead, remedy)), ..self }
    }

    fn automatic(self) -> Self {
        Self { is_automatic: true, ..self }
    }
}

/// Something that was skipped, assumed or set aside, or a reason to doubt a figure.
/// It displays as a sentence that names the method which would mend it.
#[derive(Clone, Debug)]
pub struct Notice {
    finding: Arc<dyn Finding>,
}

impl Notice {
    pub(crate) fn new(finding: impl Finding) -> Self {
        Self { finding: Arc::new(finding) }
    }

    /// The kind, such as `many-ties`. Codes are stable; messages are not.
    pub fn code(&self) -> &'static str {
        self.finding.explain().code
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.finding.explain().severity
    }

    /// The change of settings that deals with it, where there is one that needs nothing filled in.
    pub fn remedy(&self) -> Option<Remedy> {
        self.finding.explain().advice?.ready()
    }

    /// The finding, if it is of this type.
    pub(crate) fn finding<T: Finding>(&self) -> Option<&T> {
        (&*self.finding as &dyn Any).downcast_ref()
    }

    /// The remedy, if the data alone call for it and it undoes nothing that was asked for.
    pub(crate) fn automatic_remedy(&self, asked: &Settings) -> Option<Remedy> {
        self.remedy().filter(|remedy| self.finding.explain().is_automatic && !remedy.overrides(asked))
    }

    pub(crate) fn concerns(&self, item: &str) -> bool {
        self.finding.concerns(item)
    }

    /// The message without its advice.
    pub(crate) fn cause(&self) -> String {
        self.finding.explain().text
    }

    pub(crate) fn message(&self, audience: Audience) -> String {
        if let Some(choice) = self.finding::<Choice>() {
            return choice.sentence(audience);
        }
        let Explanation { text, advice, .. } = self.finding.explain();
        advised(&text, advice.as_slice(), audience)
    }
}

/// The sentences of `warnings`, which name flags wherever they are read.
pub fn warnings(notices: &[Notice]) -> Vec<String> {
    messages(notices, Audience::CommandLine)
}

pub fn messages(notices: &[Notice], audience: Audience) -> Vec<String> {
    notices.iter().map(|notice| notice.message(audience)).collect()
}

impl PartialEq for Notice {
    fn eq(&self, other: &Self) -> bool {
        self.finding.explain() == other.finding.explain()
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.message(Audience::Library)))
    }
}
