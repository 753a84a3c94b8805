//! The alternatives that settings choose among.

use super::value::named;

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
    /// Like [`Self::Shrunk`], but each item is shrunk toward those that the schedule makes it like, such as its
    /// division, and one that stands far out is left there. It suits leagues, Swiss rounds and ladders.
    Guided,
}

impl Model {
    /// Whether every compared item gets a score, and covariates move it.
    pub(crate) fn has_prior(self) -> bool {
        self != Self::Care
    }
}

/// Where standard errors come from. With a cluster column or reweighted rows they are never the model's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum StandardErrors {
    /// The inverse information.
    #[default]
    Model,
    /// The sandwich, with what the fit absorbed of the residuals put back.
    Robust,
    /// The textbook sandwich, for matching other programs. It claims certainty where a link or an
    /// item rests on one game or one cluster.
    Sandwich,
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
    /// A result of its own, whose chance is estimated: Davidson's model.
    Model,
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

/// Which comes first in a date such as 01/02/2024.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// 1 February.
    DayFirst,
    /// 2 January.
    MonthFirst,
    /// For years of two digits: 24/01/02 is 2 January 2024.
    YearFirst,
}

/// Which part of the score orders the items.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RankBy {
    /// θ, the whole strength.
    #[default]
    Score,
    /// α, what the covariates do not explain.
    Intrinsic,
    /// (x − x̄)ᵀβ, what they do.
    Explained,
}

/// What a changed item inherits of its base's intrinsic score.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Threshold {
    /// All of it.
    #[default]
    None,
    /// What passes the paper's threshold Φ⁻¹(1 − 0.025/n)·se.
    Soft,
}

/// The unit of scores.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    Logit,
    /// 1000 + 400/ln 10 × the log-odds of the expected points.
    Elo,
}

/// What it means that an order leaves an item out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unlisted {
    /// It came below all those that are listed, as on a ballot.
    Last,
    /// It took no part, as in a race.
    Absent,
}

/// The points of Elo's scale to one of log-odds, and those of an average item.
pub const ELO_UNIT: f64 = 400.0 / std::f64::consts::LN_10;
pub const ELO_ORIGIN: f64 = 1000.0;

named!(Model: "care" = Care, "shrunk" = Shrunk, "guided" = Guided);
named!(StandardErrors: "model" = Model, "robust" = Robust, "sandwich" = Sandwich);
named!(Ties: "half" = Half, "model" = Model, "drop" = Drop);
named!(Decimal: "point" = Point, "comma" = Comma);
named!(DateOrder: "dmy" = DayFirst, "mdy" = MonthFirst, "ymd" = YearFirst);
named!(RankBy: "score" = Score, "intrinsic" = Intrinsic, "explained" = Explained);
named!(Scale: "logit" = Logit, "elo" = Elo);
named!(Unlisted: "last" = Last, "absent" = Absent);
