//! A table's layout, by the names of its columns.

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
    /// A row for each entrant, with its place under each event or voter.
    Events {
        /// Who the row is about.
        entrant: String,
        /// The columns of places.
        events: Vec<String>,
    },
    /// A row for each order, with a name and a rank in each of its slots.
    Slots {
        /// The columns of names.
        names: Vec<String>,
        /// Those of their ranks, in the same order.
        ranks: Vec<String>,
    },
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
    /// Where a side has a row for each member: the column that names it.
    pub member: Option<String>,
    /// Every result is for the other side.
    pub is_reversed: bool,
    pub game: Option<String>,
    pub repeats: Option<Repeats>,
}
