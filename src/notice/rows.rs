//! How the rows of the comparisons were read, and what was left out.

use super::{Change, Explanation, Finding, Setting, note, serious, warning};
use crate::data::Skip;
use crate::error::Position;
use crate::text::{counted, listing, quoted};

#[derive(Debug)]
pub enum RowNote {
    Skipped { reason: Skip, count: u64, first: Position, cause: Option<String> },
    MissingContestValues { term: String, count: u64 },
    IdleFilter { rule: String },
    JoinedIds { joined: Vec<[String; 2]> },
    Namesakes { names: Vec<String>, by_ids: Change },
    DoubledRows,
    ItemCalledTie { id: String },
    LateCoding { reading: String },
    IdOrSide { column: String },
    SidesTurned { column: String, value: String, winner: String, loser: String },
    FlagOrIndex { column: String },
    NoPlaces,
    UnusedTies { column: String, setting: Setting },
    UnusedNeutral { column: String },
    UnusedWeight { column: String },
    UnusedVoter { column: String },
}

impl Finding for RowNote {
    fn explain(&self) -> Explanation {
        match self {
            Self::Skipped { reason, count, first, cause } => {
                let cause = cause.as_ref().map_or(String::new(), |cause| format!(": {cause}"));
                let rows = counted(*count as usize, "row");
                note("skipped-rows", format!("skipped {rows} {} (the first at {first}{cause})", reason.name()))
            }
            Self::MissingContestValues { term, count } => {
                let rows = counted(*count as usize, "row");
                let text = format!("{} is missing in {rows}, where it favours neither side", quoted(term));
                warning("missing-contest-values", text)
            }
            Self::IdleFilter { rule } => {
                warning("idle-filter", format!("the filter {} leaves out no row; check its value", quoted(rule)))
            }
            Self::JoinedIds { joined } => {
                let count = counted(joined.len(), "id");
                let list = listing(joined.iter().map(|[spelling, kept]| format!("{spelling} as {kept}")), 4);
                note(
                    "joined-ids",
                    format!("{count} differing only in case, letter forms or by .0 joined another ({list})"),
                )
                .advise("to keep them apart,", Change::ExactIds)
            }
            Self::Namesakes { names, by_ids } => {
                let (count, names) = (counted(names.len(), "name"), listing(names, 4));
                warning("namesakes", format!("several ids go by {count} ({names}), each taken as one item"))
                    .advise("to keep them apart,", by_ids.clone())
            }
            Self::DoubledRows => serious(
                "doubled-rows",
                "every result occurs an even number of times; if each game is listed once for each side, the \
                 intervals are 30% too narrow: keep one row a game",
            ),
            Self::ItemCalledTie { id } => {
                let id = quoted(id);
                let text = format!(
                    "an item is called {id}; in its own rows the outcome {id} was read as its win, not as a tie"
                );
                warning("item-called-tie", text)
            }
            Self::LateCoding { reading } => {
                warning("late-coding", format!("values far down the file settled how it was read: {reading}"))
                    .advise("to say otherwise,", Setting::OutcomeValues)
            }
            Self::IdOrSide { column } => {
                let text =
                    format!("{} was read as the winner's id, though it could name the winning side", quoted(column));
                serious("doubtful-coding", text).advise("to say which values mean a side,", Setting::OutcomeValues)
            }
            Self::SidesTurned { column, value, winner, loser } => {
                let (value, column) = (quoted(value), quoted(column));
                let text = format!(
                    "side a's column comes second, and {value} in {column} was read as a win for {winner} over {loser}"
                );
                serious("doubtful-coding", text).advise("if that is wrong,", Setting::OutcomeValues)
            }
            Self::FlagOrIndex { column } => {
                let text = format!("in {}, 1 was read as a win for side a and 0 for side b", quoted(column));
                let turned = Change::OutcomeValues(vec!["0".to_owned(), "1".to_owned()]);
                serious("doubtful-coding", text).advise("if it is the other way round,", turned)
            }
            Self::NoPlaces => {
                warning("term-set-aside", "`advantage` is set aside: in this layout side a is no place, such as home")
            }
            Self::UnusedTies { column, setting } => {
                warning("unused-ties", format!("the column {} is not used", quoted(column)))
                    .advise("if it marks ties,", *setting)
            }
            Self::UnusedNeutral { column } => warning("unused-neutral", "the advantage counts on every row").advise(
                format!("to take it off the rows marked in {},", quoted(column)),
                Change::Neutral(column.clone()),
            ),
            Self::UnusedWeight { column } => warning("unused-weight", "each row counts once").advise(
                format!("if the column {} says how often it counts,", quoted(column)),
                Change::Weight(column.clone()),
            ),
            Self::UnusedVoter { column } => warning("dependent-rows", "rows count as independent").advise(
                format!("if those of one {} tend to agree, the intervals are too narrow:", quoted(column)),
                Change::Cluster(column.clone()),
            ),
        }
    }
}
