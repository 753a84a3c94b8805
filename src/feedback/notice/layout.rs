//! Doubts about which columns hold the comparisons, and what their values mean.

use super::{Explanation, Finding, note, serious, warning};
use crate::base::text::{counted, grouped, listing, quoted};
use crate::settings::{Columns, Repeats, flags};

#[derive(Debug)]
pub enum LayoutNote {
    /// `used` and `other` name the columns of each reading.
    Rival {
        used: String,
        other: String,
        differing: usize,
        of: usize,
        only_ties: bool,
        columns: Columns,
    },
    OtherOrders {
        description: String,
        columns: Columns,
    },
    UnusedScores {
        used: String,
        unused: String,
    },
    CountedOnce {
        rows: u64,
        repeats: Repeats,
    },
    CountedTwice {
        columns: Columns,
    },
    /// Each spelling, and the one that it joined.
    Spellings {
        joined: Vec<[String; 2]>,
    },
    LateCoding {
        reading: String,
    },
    RareValue {
        column: String,
        value: String,
        reading: String,
    },
    IdOrSide {
        column: String,
    },
    /// Only the order or the custom says whose `value` is.
    WhoseValue {
        column: String,
        value: String,
        winner: String,
        loser: String,
    },
    FlagOrIndex {
        column: String,
        columns: Columns,
    },
    SecondJudgement {
        column: String,
    },
}

impl Finding for LayoutNote {
    fn explain(&self) -> Explanation {
        match self {
            Self::Rival { used, other, differing, of, only_ties, columns } => {
                let (differing, of) = (grouped(*differing as f64), counted(*of, "row"));
                let text = format!(
                    "the results were taken from {used}; {other} would give others in {differing} of the first {of}"
                );
                let found = if *only_ties {
                    warning("rival-reading", text + ", where one of them has a tie")
                } else {
                    serious("rival-reading", text)
                };
                found.advise("to read it so,", columns.clone())
            }
            Self::OtherOrders { description, columns } => {
                warning("rival-reading", format!("the file also holds {description}"))
                    .advise("to read that,", columns.clone())
            }
            Self::UnusedScores { used, unused } => {
                let text =
                    format!("the results were taken from {used} alone, though {} adds to a score", quoted(unused));
                serious("rival-reading", text).advise("add columns of the totals, and", &flags::SCORE_A)
            }
            Self::CountedOnce { rows, repeats } => {
                let rows = counted(*rows as usize, "row");
                note(
                    "counted-once",
                    match repeats {
                        Repeats::BothOrders => format!(
                            "{rows} judge a pair again in the other order, so each pair counts once, and a split as a \
                             tie"
                        ),
                        Repeats::SameGame | Repeats::Mirrored => {
                            format!("{rows} tell of a game that another row does, so each game counts once")
                        }
                    },
                )
            }
            Self::CountedTwice { columns } => serious(
                "doubled-rows",
                "games seem to be listed once for each side or player, and every row counts, so the intervals are too \
                 narrow",
            )
            .advise("to count each once,", columns.clone()),
            Self::Spellings { joined } => {
                let list = listing(joined.iter().map(|[spelling, kept]| format!("{spelling} is {kept}")), 12);
                note("joined-spellings", format!("mirrored rows show that {list}, so each is one item"))
                    .advise("to keep them apart,", flags::EXACT_IDS.on())
            }
            Self::LateCoding { reading } => {
                warning("late-coding", format!("values far down the file settled how it was read: {reading}"))
                    .advise("to say otherwise,", &flags::OUTCOME_VALUES)
            }
            Self::RareValue { column, value, reading } => {
                let text = format!(
                    "one or two cells of {}, such as {}, settled what the others mean: {reading}",
                    quoted(column),
                    quoted(value)
                );
                serious("doubtful-coding", text).advise("if they are slips, correct them, or", &flags::OUTCOME_VALUES)
            }
            Self::IdOrSide { column } => {
                let text =
                    format!("{} was read as the winner's id, though it could name the winning side", quoted(column));
                serious("doubtful-coding", text).advise("to say which values mean a side,", &flags::OUTCOME_VALUES)
            }
            Self::WhoseValue { column, value, winner, loser } => {
                let (value, column) = (quoted(value), quoted(column));
                let text = format!(
                    "no name says whose side {column} takes, and {value} was read as a win for {winner} over {loser}"
                );
                serious("doubtful-coding", text).advise("if it is the other way round,", flags::REVERSE.on())
            }
            Self::FlagOrIndex { column, columns } => {
                let text = format!("in {}, 1 was read as a win for side a and 0 for side b", quoted(column));
                serious("doubtful-coding", text).advise("if it is the other way round,", columns.clone())
            }
            Self::SecondJudgement { column } => serious(
                "doubtful-coding",
                format!(
                    "{} mostly contradicts the first judgement; if it names places in the swapped order, turn its \
                     values round in the file",
                    quoted(column)
                ),
            ),
        }
    }
}
