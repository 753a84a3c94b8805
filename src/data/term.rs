//! Terms as users write them: `Speed`, `log(Attack)`.

use super::header;
use crate::error::{Error, Result};
use crate::notice::Change;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transform {
    Identity,
    Log,
    Log1p,
    /// Each distinct value is a level, numbers too.
    Factor,
}

const FUNCTIONS: [(&str, Transform); 3] =
    [("log", Transform::Log), ("log1p", Transform::Log1p), ("factor", Transform::Factor)];

impl Transform {
    /// The transform that `text` asks for, and what it is applied to.
    pub fn strip(text: &str) -> (Self, &str) {
        let text = text.trim();
        let call = text.strip_suffix(')').and_then(|call| call.split_once('('));
        let known = |(name, inside): (&str, _)| {
            FUNCTIONS
                .iter()
                .find(|(known, _)| name.trim().eq_ignore_ascii_case(known))
                .map(|(_, transform)| (*transform, inside))
        };
        call.and_then(known).map_or((Self::Identity, text), |(transform, inside): (_, &str)| (transform, inside.trim()))
    }

    pub fn name(self, column: &str) -> String {
        FUNCTIONS
            .iter()
            .find(|(_, transform)| *transform == self)
            .map_or_else(|| column.to_owned(), |(name, _)| format!("{name}({column})"))
    }

    /// None where the transform has no finite value.
    pub fn apply(self, value: f64) -> Option<f64> {
        let transformed = match self {
            Self::Identity | Self::Factor => value,
            Self::Log => value.ln(),
            Self::Log1p => value.ln_1p(),
        };
        if transformed.is_finite() { Some(transformed) } else { None }
    }

    /// Adds what to do about values outside the transform's domain, the least of them being `least`.
    pub fn advise(self, error: Error, column: &str, least: f64) -> Error {
        let other = if self == Self::Log && least > -1.0 { Self::Log1p } else { Self::Identity };
        error.advise("", Change::Term { column: column.to_owned(), transform: other })
    }
}

/// A transform of one of a list of columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Term {
    pub column: usize,
    pub transform: Transform,
}

impl Term {
    /// A column that is itself called `log(x)` goes before the log of the column `x`.
    pub fn find<'a>(noun: &str, text: &str, names: impl Iterator<Item = &'a str> + Clone) -> Result<Self> {
        let is_literal = names.clone().any(|name| name == text.trim());
        let (transform, name) = if is_literal { (Transform::Identity, text) } else { Transform::strip(text) };
        Ok(Self { column: header::find(noun, name, names)?, transform })
    }
}
