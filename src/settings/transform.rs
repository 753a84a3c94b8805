//! The functions of a column that a term can be.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transform {
    Identity,
    Log,
    Log1p,
    /// Each distinct value is a level, numbers too.
    Factor,
    /// A natural cubic spline.
    Curve,
}

/// The first spelling of each is the one that is printed.
const FUNCTIONS: [(&str, Transform); 5] = [
    ("log", Transform::Log),
    ("log1p", Transform::Log1p),
    ("factor", Transform::Factor),
    ("as.factor", Transform::Factor),
    ("curve", Transform::Curve),
];

/// The function that `text` calls, if it is one of these, and what it is applied to.
fn call<'a, T: Copy>(text: &'a str, functions: &[(&str, T)]) -> Option<(T, &'a str)> {
    let (name, inside) = text.trim().strip_suffix(')')?.split_once('(')?;
    let (_, function) = functions.iter().find(|(known, _)| name.trim().eq_ignore_ascii_case(known))?;
    Some((*function, inside.trim()))
}

/// How one side's value of a column is set against the other's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Matchup {
    /// The higher number has an edge.
    Higher,
    /// Each level has an edge of its own against each other.
    Versus,
}

impl Matchup {
    /// The matchup that `text` asks for, and its column.
    pub fn strip(text: &str) -> Option<(Self, &str)> {
        call(text, &[("higher", Self::Higher), ("versus", Self::Versus)])
    }

    pub fn name(self, column: &str) -> String {
        match self {
            Self::Higher => format!("higher({column})"),
            Self::Versus => format!("versus({column})"),
        }
    }
}

impl Transform {
    /// The transform that `text` asks for, and what it is applied to.
    pub fn strip(text: &str) -> (Self, &str) {
        call(text, &FUNCTIONS).unwrap_or((Self::Identity, text.trim()))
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
            Self::Identity | Self::Factor | Self::Curve => value,
            Self::Log => value.ln(),
            Self::Log1p => value.ln_1p(),
        };
        if transformed.is_finite() { Some(transformed) } else { None }
    }
}
