//! Remedies: changes of settings, in no interface's words.

use super::value::Value;
use super::{Columns, Input, Model, Setting, Settings, Spec, Takes, Transform, flags};

/// A remedy that is no setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Layout,
    Predict,
    Forecast,
    Reload,
    TestedItem,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Change {
    /// To these values; or where it can be given again, with them too.
    Set(&'static Setting, Vec<String>),
    /// Only the user knows the value.
    Open(&'static Setting),
    Layout(Box<Columns>),
    /// Another transform of an item or contest covariate.
    Term(String, Transform),
    Step(Step),
}

/// A change of settings that deals with a [`Notice`](crate::Notice) or an [`Error`](crate::Error).
/// It displays as the methods to call.
#[derive(Clone, Debug, PartialEq)]
pub struct Remedy(pub(super) Change);

impl Setting {
    pub fn to(&'static self, value: impl Value) -> Remedy {
        self.with_each(&[value.text()])
    }

    pub fn with_each(&'static self, values: &[String]) -> Remedy {
        Remedy(Change::Set(self, values.to_vec()))
    }

    pub fn on(&'static self) -> Remedy {
        self.to(String::new())
    }
}

impl From<Columns> for Remedy {
    fn from(columns: Columns) -> Self {
        Self(Change::Layout(Box::new(columns)))
    }
}

impl From<&'static Setting> for Remedy {
    fn from(setting: &'static Setting) -> Self {
        Self(Change::Open(setting))
    }
}

impl From<Step> for Remedy {
    fn from(step: Step) -> Self {
        Self(Change::Step(step))
    }
}

impl Remedy {
    pub(crate) fn for_term(column: &str, transform: Transform) -> Self {
        Self(Change::Term(column.to_owned(), transform))
    }

    /// Makes the change. One that concerns the bootstrap changes nothing here.
    pub fn apply(&self, input: &mut Input, spec: &mut Spec) {
        match &self.0 {
            Change::Set(setting, values) => {
                let mut all = Settings { input: input.clone(), spec: spec.clone(), ..Settings::default() };
                let earlier = if matches!(setting.takes, Takes::Each(_)) { setting.values(&all) } else { Vec::new() };
                if setting.set(&mut all, &[&earlier[..], values].concat()).is_ok() {
                    (*input, *spec) = (all.input, all.spec);
                }
                spec.model.take_if(|model| *model == Model::Care && **setting == flags::TIME);
            }
            Change::Layout(columns) => input.columns = (**columns).clone(),
            Change::Term(column, transform) => {
                for term in spec.covariates.iter_mut().chain(&mut input.contest) {
                    if Transform::strip(term).1 == column {
                        *term = transform.name(column);
                    }
                }
            }
            Change::Open(_) | Change::Step(_) => {}
        }
    }

    /// That of the setting which it changes.
    pub(crate) fn name(&self) -> Option<&'static str> {
        if let Change::Set(setting, _) = &self.0 { Some(setting.name) } else { None }
    }

    /// Whether it would undo something that was asked for.
    pub(crate) fn overrides(&self, asked: &Settings) -> bool {
        let Change::Set(setting, _) = &self.0 else { return false };
        if **setting == flags::TIME {
            return asked.spec.model == Some(Model::Care);
        }
        let of_the_fit = Settings { spec: asked.spec.clone(), ..Settings::default() };
        asked.kept.contains(setting) || setting.values(&of_the_fit) != setting.default_values()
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
        if matches!(self.remedy.0, Change::Open(_) | Change::Step(_)) { None } else { Some(self.remedy.clone()) }
    }
}
