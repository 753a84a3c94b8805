//! Terms as users write them: `Speed`, `log(Attack)`.

use super::header;
use crate::feedback::{Error, Result};
use crate::settings::{Remedy, Transform};

impl Transform {
    /// Adds what to do about values outside the transform's domain, the least of them being `least`.
    pub fn advise(self, error: Error, column: &str, least: f64) -> Error {
        let other = if self == Self::Log && least > -1.0 { Self::Log1p } else { Self::Identity };
        error.advise("", Remedy::for_term(column, other))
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
