//! A setting that was chosen to suit the data, and why.

use super::{Explanation, Finding, Notice, note};
use crate::settings::Remedy;

#[derive(Debug)]
pub struct Choice {
    pub remedy: Remedy,
    pub reason: Notice,
}

impl Finding for Choice {
    fn explain(&self) -> Explanation {
        note("auto", format!("chose {}, since {}", self.remedy.flags(), self.reason.cause()))
    }
}
