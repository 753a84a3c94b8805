//! The functions of a column that a term can be.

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
}
