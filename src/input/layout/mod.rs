//! Which columns hold the comparisons, as given or as detected.

mod detect;
pub mod outcome;
pub mod pairs;

use super::Input;
use super::table::Table;
use crate::choice::Outcome;
use crate::data::Header;
use crate::error::{Error, Result};
use crate::text::quoted;
use outcome::{SideNames, Subject};
use pairs::Pair;

pub use detect::TIE_KEYS;

/// The columns that give a row's result.
#[derive(Clone, Debug, PartialEq)]
pub enum ResultColumns {
    SideAWins,
    Outcome(usize),
    Scores([usize; 2]),
    Counts { wins: [usize; 2], ties: Vec<usize> },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Layout {
    Rows {
        sides: [usize; 2],
        result: ResultColumns,
    },
    /// The first column and the header name the items; a cell counts its row's wins over its column.
    Matrix,
}

impl ResultColumns {
    fn given(table: &Table, outcome: &Outcome) -> Result<Self> {
        Ok(match outcome {
            Outcome::SideAWins => Self::SideAWins,
            Outcome::Column(name) => Self::Outcome(table.column(name)?),
            Outcome::Scores(a, b) => Self::Scores([table.column(a)?, table.column(b)?]),
            Outcome::Counts(a, b, ties) => Self::Counts {
                wins: [table.column(a)?, table.column(b)?],
                ties: ties.iter().map(|name| table.column(name)).collect::<Result<_>>()?,
            },
        })
    }

    pub fn named(&self, header: &Header) -> Outcome {
        let name = |column: &usize| header.names[*column].clone();
        match self {
            Self::SideAWins => Outcome::SideAWins,
            Self::Outcome(column) => Outcome::Column(name(column)),
            Self::Scores([a, b]) => Outcome::Scores(name(a), name(b)),
            Self::Counts { wins: [a, b], ties } => Outcome::Counts(name(a), name(b), ties.iter().map(name).collect()),
        }
    }

    pub fn columns(&self) -> Vec<usize> {
        match self {
            Self::SideAWins => Vec::new(),
            Self::Outcome(column) => vec![*column],
            Self::Scores(columns) => columns.to_vec(),
            Self::Counts { wins, ties } => [&wins[..], ties].concat(),
        }
    }
}

impl Layout {
    pub fn resolve(table: &Table, pairs: &[Pair], input: &Input) -> Result<Self> {
        let sides =
            input.sides.as_ref().map(|(a, b)| Ok::<_, Error>([table.column(a)?, table.column(b)?])).transpose()?;
        let result = input.outcome.as_ref().map(|outcome| ResultColumns::given(table, outcome)).transpose()?;
        let layout = match (sides, result) {
            (Some(sides), Some(result)) => Self::Rows { sides, result },
            (sides, result) => detect::layout(table, pairs, sides, result, !input.outcome_values.is_empty())?,
        };
        let mut columns = layout.columns(&table.header);
        columns.sort_unstable();
        if let Some(twice) = columns.windows(2).find(|two| two[0] == two[1]) {
            return Err(Error::usage(format!(
                "the column {} is given two roles; name a different column for each",
                quoted(&table.header.names[twice[0]])
            )));
        }
        Ok(layout)
    }

    /// The columns that name the sides or define the outcome.
    pub fn columns(&self, header: &Header) -> Vec<usize> {
        match self {
            Self::Rows { sides, result } => [sides.to_vec(), result.columns()].concat(),
            Self::Matrix => header.all(),
        }
    }

    /// Whether a matrix's corner says that its rows are the losers.
    pub fn has_losers_down(header: &Header) -> bool {
        header.keys[0].starts_with("los")
    }

    /// The layout in words; side a comes first.
    pub fn describe(&self, header: &Header) -> String {
        let Self::Rows { sides, result } = self else {
            let [winner, loser] = if Self::has_losers_down(header) { ["column", "row"] } else { ["row", "column"] };
            return format!("a matrix, each cell the wins of its {winner} over its {loser}");
        };
        let name = |column: &usize| quoted(&header.names[*column]);
        let [a, b] = sides.each_ref().map(name);
        match result {
            ResultColumns::SideAWins => format!("winner {a}, loser {b}"),
            ResultColumns::Outcome(column) => format!("sides {a} and {b}, outcome {}", name(column)),
            ResultColumns::Scores([first, second]) => {
                format!("sides {a} and {b}, scores {} and {}", name(first), name(second))
            }
            ResultColumns::Counts { wins: [first, second], ties } => {
                let ties: String = ties.iter().map(|column| format!(", ties {}", name(column))).collect();
                format!("sides {a} and {b}, wins {} and {}{ties}", name(first), name(second))
            }
        }
    }
}

/// Whether side a is the one that its name would put second.
pub fn is_swapped(pairs: &[Pair], [a, b]: [usize; 2]) -> bool {
    let is_pair = |columns| pairs.iter().any(|pair| pair.columns == columns);
    is_pair([b, a]) && !is_pair([a, b])
}

pub fn side_names(header: &Header, pairs: &[Pair], sides: [usize; 2], outcome: usize) -> SideNames {
    const LOSER: [&str; 8] = ["loser", "losing", "lost", "reject", "worse", "worst", "notchosen", "defeated"];
    let (keys, name, swapped) =
        (sides.map(|column| header.keys[column].clone()), header.keys[outcome].as_str(), is_swapped(pairs, sides));
    let mark = pairs
        .iter()
        .find(|pair| sides.iter().all(|side| pair.columns.contains(side)))
        .map(|pair| pair.marks[usize::from(!swapped)]);
    let winning_side = ["wins", "win", "won"].iter().find_map(|word| name.strip_suffix(word));
    let outcome = match name {
        _ if TIE_KEYS.contains(&name) => Subject::Draw,
        _ if LOSER.iter().any(|word| name.contains(word)) && !name.contains("won") && !name.contains("win") => {
            Subject::Loser
        }
        _ if winning_side.is_some_and(|side| side == keys[1] || Some(side) == mark) => Subject::SideB,
        _ => Subject::Winner,
    };
    SideNames { keys, swapped, is_a_later: sides[0] > sides[1], outcome }
}

/// A row or column of a matrix that sums the others.
pub fn is_total(name: &str) -> bool {
    crate::data::cell::is_any_of(name, &["all", "total", "sum", "grand total"])
}
