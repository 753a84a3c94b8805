//! The alternatives that settings choose among. Remedies name them, so they stand below every layer.

/// How intrinsic scores are identified.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// The constrained maximum-likelihood estimate of Fan, Hou and Yu: intrinsic scores are
    /// orthogonal to the covariates. Item covariates split each score and cannot move it.
    Care,
    /// Intrinsic scores are drawn from a normal law whose spread is estimated. Every compared
    /// item gets a score, and covariates move it.
    Shrunk,
}

impl Model {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Care => "care",
            Self::Shrunk => "shrunk",
        }
    }
}

/// Where standard errors come from. With a cluster column they are always cluster-robust.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum StandardErrors {
    /// The inverse information.
    #[default]
    Model,
    /// The sandwich over single comparisons.
    Robust,
}

impl StandardErrors {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Model => "model",
            Self::Robust => "robust",
        }
    }
}

/// How a row says who won.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// Side a is the winner and side b the loser.
    SideAWins,
    /// A column that names the winner, its side, or a tie.
    Column(String),
    /// The columns of side a's and side b's score; the higher wins.
    Scores(String, String),
    /// The columns that count side a's wins, side b's wins, and any ties.
    Counts(String, String, Vec<String>),
}

/// What a tie counts for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ties {
    /// Half a win for each side.
    #[default]
    Half,
    /// Nothing: ties are left out.
    Drop,
}

impl Ties {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Half => "half",
            Self::Drop => "drop",
        }
    }
}

/// The mark between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decimal {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

impl Decimal {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Comma => "comma",
        }
    }
}

/// Which comes first in a date such as 01/02/2024.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// 1 February.
    DayFirst,
    /// 2 January.
    MonthFirst,
}

impl DateOrder {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::DayFirst => "dmy",
            Self::MonthFirst => "mdy",
        }
    }
}
