//! Everything that decides the numbers in a view, shared by the commands and the explorer.

use super::Scale;
use crate::audit::Audit;
use crate::inference::{Bootstrap, Level, Threshold};
use crate::input::Input;
use crate::model::{RankBy, Spec};

#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub input: Input,
    pub spec: Spec,
    /// With the level and the part of the score that is ranked. No draws means no rank intervals.
    pub bootstrap: Bootstrap,
    pub scale: Scale,
    pub threshold: Threshold,
    pub k: usize,
    /// The columns that name judges, and that divide the rows into groups.
    pub judge: Option<String>,
    pub groups: Option<String>,
    /// Whether the settings are still to be tuned to the data.
    pub is_auto: bool,
}

impl Settings {
    pub fn new(input: Input) -> Self {
        Self {
            input,
            spec: Spec::default(),
            bootstrap: Bootstrap::default(),
            scale: Scale::Logit,
            threshold: Threshold::None,
            k: 10,
            judge: None,
            groups: None,
            is_auto: false,
        }
    }

    pub fn audit(&self) -> Audit {
        Audit { k: self.k, judge: self.judge.clone(), seed: self.bootstrap.seed }
    }

    pub fn level(&self) -> Level {
        self.bootstrap.level
    }

    pub fn by(&self) -> RankBy {
        self.bootstrap.by
    }
}
