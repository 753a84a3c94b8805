//! A setting that was chosen to suit the data, and why.

use super::{Explanation, Finding, Notice, note};
use crate::settings::{Audience, Remedy};

#[derive(Debug)]
pub struct Choice {
    pub remedy: Remedy,
    pub reason: Notice,
}

impl Choice {
    pub(super) fn sentence(&self, audience: Audience) -> String {
        format!("chose {}, to mend this: {}", self.remedy.arguments(audience), self.reason.cause())
    }
}

impl Finding for Choice {
    fn explain(&self) -> Explanation {
        note("auto", self.sentence(Audience::CommandLine))
    }
}
