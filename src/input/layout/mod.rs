//! Which columns hold the comparisons, as given or as detected, and what a row of them says.

pub mod coding;
pub mod detect;
pub mod example;
mod named;
pub mod opponents;
pub mod order_reader;
pub mod orders;
pub mod outcome;
pub mod paired_columns;
pub mod place;
pub mod played;
pub mod rule;
mod scoreline;
mod sides;

pub use sides::{BETWEEN_MEMBERS, Id, Sides, members, parts, shown, with_share};

use crate::base::text::quoted;
use crate::data::Header;
use crate::data::cell::is_any_of;
use crate::settings::Repeats;
use orders::OrderLayout;

/// The columns that give a row's result.
#[derive(Clone, Debug, PartialEq)]
pub enum ResultColumns {
    SideAWins,
    Outcome(usize),
    Twice([usize; 2]),
    Scores([usize; 2]),
    OwnScore(usize),
    Difference(usize),
    Counts { wins: [usize; 2], ties: Vec<usize> },
}

/// How the rows of one game are known.
#[derive(Clone, Debug, PartialEq)]
pub struct Log {
    /// What they have in common besides their sides; it may be no column at all.
    pub game: Id,
    pub repeats: Repeats,
}

/// A row tells of a contest between two sides.
#[derive(Clone, Debug, PartialEq)]
pub struct Duels {
    pub sides: Sides,
    pub result: ResultColumns,
    pub log: Option<Log>,
}

/// The header names the items; a cell counts its row's wins over its column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Matrix {
    /// The first column names them too.
    WithRowNames,
    /// The rows are in the header's order.
    Bare,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Layout {
    Duels(Duels),
    Matrix(Matrix),
    Orders(OrderLayout),
}

impl ResultColumns {
    pub fn columns(&self) -> Vec<usize> {
        match self {
            Self::SideAWins => Vec::new(),
            Self::Outcome(column) | Self::OwnScore(column) | Self::Difference(column) => vec![*column],
            Self::Twice(columns) | Self::Scores(columns) => columns.to_vec(),
            Self::Counts { wins, ties } => [&wins[..], ties].concat(),
        }
    }

    pub fn describe(&self, header: &Header) -> String {
        let name = |column: &usize| quoted(&header.names[*column]);
        match self {
            Self::SideAWins => "the first side as the winner".to_owned(),
            Self::Outcome(column) => format!("outcome {}", name(column)),
            Self::Twice([one, other]) => format!("outcomes {} and {}, a split being a tie", name(one), name(other)),
            Self::Scores([a, b]) => format!("scores {} and {}", name(a), name(b)),
            Self::OwnScore(column) => format!("score {}", name(column)),
            Self::Difference(column) => format!("side a's lead {}", name(column)),
            Self::Counts { wins: [a, b], ties } => {
                let ties: String = ties.iter().map(|column| format!(", ties {}", name(column))).collect();
                format!("wins {} and {}{ties}", name(a), name(b))
            }
        }
    }
}

impl Matrix {
    /// Whether its corner says that its rows are the losers.
    pub fn has_losers_down(self, header: &Header) -> bool {
        self == Self::WithRowNames && header.keys[0].starts_with("los")
    }

    /// The columns that stand for items.
    pub fn items(self, header: &Header) -> Vec<usize> {
        let first = usize::from(self == Self::WithRowNames);
        (first..header.len())
            .filter(|column| !header.is_unnamed(*column) && !is_total(&header.names[*column]))
            .collect()
    }
}

impl Layout {
    /// The columns that name the sides or define the outcome.
    pub fn columns(&self, header: &Header) -> Vec<usize> {
        match self {
            Self::Duels(Duels { sides, result, .. }) => [sides.columns(), result.columns()].concat(),
            Self::Matrix(Matrix::WithRowNames) => [vec![0], Matrix::WithRowNames.items(header)].concat(),
            Self::Orders(orders) => orders.columns(),
            Self::Matrix(Matrix::Bare) => Matrix::Bare.items(header),
        }
    }

    /// Where a side can have a row for each member: what names the contest, and the row's own side.
    pub fn own_side(&self) -> Option<[&Id; 2]> {
        match self {
            Self::Orders(OrderLayout::Entrants { event, entrant, .. }) => Some([event, entrant]),
            Self::Duels(Duels { sides: Sides::Own(side) | Sides::Two([side, _]), log: Some(log), .. })
                if log.repeats == Repeats::SameGame =>
            {
                Some([&log.game, side])
            }
            _ => None,
        }
    }

    /// The layout in words; side a comes first.
    pub fn describe(&self, header: &Header) -> String {
        match self {
            Self::Orders(orders) => orders.describe(header),
            Self::Matrix(matrix) => {
                let [winner, loser] =
                    if matrix.has_losers_down(header) { ["column", "row"] } else { ["row", "column"] };
                format!("a matrix, each cell the wins of its {winner} over its {loser}")
            }
            Self::Duels(Duels { sides: Sides::Two([a, b]), result: ResultColumns::SideAWins, .. }) => {
                format!("winner {}, loser {}", quoted(&a.name(header)), quoted(&b.name(header)))
            }
            Self::Duels(Duels { sides, result, .. }) => {
                format!("{}, {}", sides.describe(header), result.describe(header))
            }
        }
    }
}

/// A row or column that sums the others.
pub fn is_total(name: &str) -> bool {
    is_any_of(name.trim_end_matches(':'), &["all", "total", "totals", "sum", "grand total"])
}
