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
    /// Like [`Self::Shrunk`], but each item is shrunk toward those that the schedule makes it like, such as its
    /// division, and one that stands far out is left there. It suits leagues, Swiss rounds and ladders.
    Guided,
}

/// What set who met whom, from the least that the rows show to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Pairing {
    /// The rows show no order of play.
    Untold,
    /// Chance, or knowledge from outside the results.
    Beforehand,
    PerhapsByResults,
    ByResults,
}

impl Model {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Care => "care",
            Self::Shrunk => "shrunk",
            Self::Guided => "guided",
        }
    }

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

impl StandardErrors {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Model => "model",
            Self::Robust => "robust",
            Self::Sandwich => "sandwich",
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
    /// A column of side a's score less side b's.
    Difference(String),
    /// Two columns like [`Self::Column`], from judging the pair in both orders. A split is a tie.
    Twice(String, String),
    /// The column of a side's own score, where each side has a row.
    OwnScore(String),
}

/// How several rows tell of one game.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repeats {
    /// Rows with the same game id and sides are one game, however many they are.
    SameGame,
    /// A game has a row from each side's view. Two games on one date stay two.
    Mirrored,
    /// A pair is judged once in each order, and a split is a tie.
    BothOrders,
}

/// Where the sides are named. In a name, `+` joins the columns of an id that has several.
#[derive(Clone, Debug, PartialEq)]
pub enum SideColumns {
    Two([String; 2]),
    /// `A vs B`.
    OneCell(String),
    /// Each side has a row of its own.
    Own(String),
    Matrix,
    /// A column for each member of each side.
    Teams([Vec<String>; 2]),
    Orders(OrderColumns),
}

/// Where a table holds finishing orders.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OrderColumns {
    /// A row for each entrant of an event.
    Entrants {
        /// What the rows of one event share; `season+race` is two columns.
        event: String,
        /// Who the row is about.
        entrant: String,
        /// Its place or time. The lowest is the best, and a word such as `DNF` is unplaced.
        place: String,
    },
    /// A row for each order, with a rank under each item's name.
    Ranks(Vec<String>),
    /// A row for each order, with a name under each place, from the first.
    Places(Vec<String>),
    /// A cell such as `A > B = C`.
    OneCell(String),
    /// A choice among options.
    Choice {
        /// The columns that name the options.
        options: Vec<String>,
        /// The one that names the best of them.
        best: String,
        /// Any that names the worst.
        worst: Option<String>,
    },
}

/// A layout by the names of its columns. What is not given is detected.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Columns {
    pub sides: Option<SideColumns>,
    pub outcome: Option<Outcome>,
    pub outcome_values: Vec<String>,
    /// The outcome's values, from side a's clearest win to side b's.
    pub grades: Vec<String>,
    /// What stands between the members of a team in one cell.
    pub separator: Option<String>,
    /// Every result is for the other side.
    pub is_reversed: bool,
    pub game: Option<String>,
    pub repeats: Option<Repeats>,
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

impl Ties {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Half => "half",
            Self::Drop => "drop",
            Self::Model => "model",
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
    pub(crate) const NAMED: &[(&str, Self)] = &[("point", Self::Point), ("comma", Self::Comma)];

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
    /// For years of two digits: 24/01/02 is 2 January 2024.
    YearFirst,
}

impl DateOrder {
    pub(crate) const NAMED: &[(&str, Self)] =
        &[("dmy", Self::DayFirst), ("mdy", Self::MonthFirst), ("ymd", Self::YearFirst)];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::DayFirst => "dmy",
            Self::MonthFirst => "mdy",
            Self::YearFirst => "ymd",
        }
    }
}
