//! Remedies: changes of settings, in no interface's words.

use crate::choice::{Columns, Decimal, Model, StandardErrors, Ties};
use crate::data::term::Transform;

/// A setting that a remedy can name without knowing its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    Contest,
    Covariates,
    DateOrder,
    Decimal,
    Delimiter,
    Draws,
    Encoding,
    Filter,
    Groups,
    HeaderLine,
    Id,
    Items,
    ItemsHeaderLine,
    ItemsSheet,
    Layout,
    Outcome,
    OutcomeValues,
    Predict,
    Reload,
    Sheet,
    TestedItem,
    TieCounts,
    Time,
}

/// One change of one setting.
#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    Cluster(String),
    Decimal(Decimal),
    Draws(usize),
    Errors(StandardErrors),
    ExactIds,
    Layout(Box<Columns>),
    /// Rules that the rows must pass.
    Filters(Vec<String>),
    MinGames(u32),
    Model(Model),
    Neutral(String),
    NoHeader,
    Reverse,
    Reweight(String),
    /// Another transform of an item or contest covariate.
    Term {
        column: String,
        transform: Transform,
    },
    SkipBadRows,
    Ties(Ties),
    Time(String),
    Weight(String),
    /// Only the user knows the value.
    Open(Setting),
}

/// A change of settings that deals with a [`Notice`](crate::Notice) or an [`Error`](crate::Error).
/// It displays as the methods to call.
#[derive(Clone, Debug, PartialEq)]
pub struct Remedy {
    pub(crate) changes: Vec<Change>,
}

impl From<Change> for Remedy {
    fn from(change: Change) -> Self {
        Self { changes: vec![change] }
    }
}

impl From<Columns> for Remedy {
    fn from(columns: Columns) -> Self {
        Change::Layout(Box::new(columns)).into()
    }
}

impl From<Setting> for Remedy {
    fn from(setting: Setting) -> Self {
        Change::Open(setting).into()
    }
}

/// A remedy with the words that lead up to it, such as "to rank every item,".
#[derive(Clone, Debug, PartialEq)]
pub struct Advice {
    pub lead: String,
    pub remedy: Remedy,
}

impl Advice {
    pub fn new(lead: impl Into<String>, remedy: impl Into<Remedy>) -> Self {
        Self { lead: lead.into(), remedy: remedy.into() }
    }

    /// The remedy, if it can be applied as it stands.
    pub fn ready(&self) -> Option<Remedy> {
        let is_open = self.remedy.changes.iter().any(|change| matches!(change, Change::Open(_)));
        if is_open { None } else { Some(self.remedy.clone()) }
    }
}
