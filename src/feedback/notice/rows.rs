//! How the rows of the comparisons were read, and what was left out.

use super::{Explanation, Finding, note, serious, warning};
use crate::base::text::{amount, counted, listing, quoted};
use crate::feedback::Skip;
use crate::settings::{Columns, Setting, Step, Unlisted, flags};

#[derive(Debug)]
pub enum RowNote {
    Skipped {
        reason: Skip,
        count: u64,
        contests: Option<f64>,
        first: String,
        cause: Option<String>,
    },
    MissingContestValues {
        term: String,
        count: u64,
    },
    MissingSettings {
        column: String,
        count: u64,
    },
    IdleFilter {
        rule: String,
    },
    JoinedIds {
        joined: Vec<[String; 2]>,
    },
    Namesakes {
        names: Vec<String>,
        by_ids: Box<Columns>,
        are_ranked: bool,
    },
    CutOrders {
        column: String,
    },
    Unplaced {
        count: usize,
    },
    UnlistedLast {
        singles: f64,
        /// Who may lead instead, if they took no part.
        rival: Option<String>,
    },
    /// Who would lead under the other meaning.
    UnlistedUnclear {
        other: Unlisted,
        leader: String,
    },
    ListedAgain {
        count: usize,
    },
    IdleAlias {
        names: Vec<String>,
    },
    AlikeNames {
        names: Vec<[String; 2]>,
    },
    DoubledRows,
    ItemCalledTie {
        id: String,
    },

    NoPlaces,
    UnusedTies {
        column: String,
        setting: &'static Setting,
    },
    UnusedNeutral {
        column: String,
    },
    UnusedWeight {
        column: String,
        are_counts: bool,
    },
    UnreadVoter {
        column: String,
        fault: String,
    },
    AbsentColumn {
        file: String,
        column: String,
    },
}

impl Finding for RowNote {
    fn concerns(&self, item: &str) -> bool {
        match self {
            Self::JoinedIds { joined } => joined.iter().flatten().any(|id| id == item),
            Self::Namesakes { names, .. } => names.iter().any(|name| name == item),
            Self::AlikeNames { names } => names.iter().flatten().any(|name| name == item),
            _ => true,
        }
    }
    fn explain(&self) -> Explanation {
        match self {
            Self::Skipped { reason, count, contests, first, cause } => {
                let cause = cause.as_ref().map_or(String::new(), |cause| format!(": {cause}"));
                let rows = counted(*count as usize, "row");
                let contests = contests.map_or(String::new(), |count| format!("{} in all, ", amount(count, "contest")));
                let text = format!("skipped {rows} {} ({contests}the first at {first}{cause})", reason.name());
                match reason {
                    Skip::Unplayed => note("skipped-rows", text).advise("for forecasts,", Step::Forecast),
                    _ => note("skipped-rows", text),
                }
            }
            Self::MissingContestValues { term, count } => {
                let rows = counted(*count as usize, "row");
                let text = format!("{} is missing in {rows}, where it favours neither side", quoted(term));
                warning("missing-contest-values", text).advise("to leave those rows out,", &flags::WHERE)
            }
            Self::MissingSettings { column, count } => {
                let (column, rows) = (quoted(column), counted(*count as usize, "row"));
                note(
                    "missing-settings",
                    format!("{column} is blank in {rows}, where the items have their usual scores"),
                )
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
                .advise("to keep them apart,", flags::EXACT_IDS.on())
            }
            Self::Namesakes { names, by_ids, are_ranked } => {
                let tell = if *are_ranked { warning } else { note };
                let (count, names) = (counted(names.len(), "name"), listing(names, 4));
                tell(
                    "namesakes",
                    format!("items that share a name but not an id are taken as one, for {count} ({names})"),
                )
                .advise("to keep them apart,", (**by_ids).clone())
            }
            Self::CutOrders { column } => {
                let text = format!(
                    "the pairs of each {} were cut from one order, so the intervals are too narrow",
                    quoted(column)
                );
                warning("cut-orders", text)
                    .advise("give the orders themselves, or", flags::CLUSTER.to(column.clone()))
                    .automatic()
            }
            Self::Unplaced { count } => note(
                "unplaced",
                format!("{} had no place, and count as below all the placed, in no order", counted(*count, "result")),
            ),
            Self::UnlistedLast { singles, rival } => {
                let singles = amount(*singles, "ballot");
                let text = format!("on every ballot the unlisted count as last, since {singles} name one item alone");
                let remedy = flags::UNLISTED.to(Unlisted::Absent);
                match rival {
                    None => note("unlisted", text).advise("if they took no part,", remedy),
                    Some(rival) => warning("unlisted", format!("{text}; if they took no part, {rival} may lead"))
                        .advise("for that,", remedy),
                }
            }
            Self::UnlistedUnclear { other, leader } => {
                let [used, rival] = if *other == Unlisted::Last {
                    ["took no part", "came last"]
                } else {
                    ["came last", "took no part"]
                };
                let text = format!("it was assumed that items with no rank {used}; if they {rival}, {leader} may lead");
                serious("unlisted", text).advise("for that,", flags::UNLISTED.to(*other))
            }
            Self::ListedAgain { count } => note(
                "listed-again",
                format!("{} an entrant was listed again in its event, and counts once", counted(*count, "time")),
            ),
            Self::IdleAlias { names } => warning(
                "idle-alias",
                format!("no row names {}; check the alias", listing(names.iter().map(|name| quoted(name)), 4)),
            ),
            Self::AlikeNames { names } => {
                let rules = Vec::from_iter(names.iter().map(|names| names.join("=")));
                let list = listing(names.iter().map(|names| names.join(" and ")), 4);
                warning("alike-names", format!("these never meet, and differ only in accents or punctuation: {list}"))
                    .advise("if they are one item,", flags::ALIAS.with_each(&rules))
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
                warning("item-called-tie", text + "; if it meant a tie, rename the item")
            }
            Self::NoPlaces => {
                let text = "`advantage` is set aside: in this layout side a is no place, such as home; leave it out";
                warning("term-set-aside", text)
            }
            Self::UnusedTies { column, setting } => {
                warning("unused-ties", format!("the column {} is not used", quoted(column)))
                    .advise("if it marks ties,", *setting)
            }
            Self::UnusedNeutral { column } => warning("unused-neutral", "the advantage counts on every row")
                .advise(
                    format!("to take it off the rows marked in {},", quoted(column)),
                    flags::NEUTRAL.to(column.clone()),
                )
                .automatic(),
            Self::UnusedWeight { column, are_counts: false } => warning("unused-weight", "all rows weigh the same")
                .advise(
                    format!("if the column {} holds their weights,", quoted(column)),
                    flags::REWEIGHT.to(column.clone()),
                ),
            Self::UnusedWeight { column, are_counts: true } => warning("unused-weight", "each row counts once").advise(
                format!("if the column {} says how often it counts,", quoted(column)),
                flags::WEIGHT.to(column.clone()),
            ),
            Self::UnreadVoter { column, fault } => {
                let text = format!("the rows of one {} count as independent, which cannot be tested", quoted(column));
                warning("dependent-rows", format!("{text}: {fault}; mend that row"))
            }
            Self::AbsentColumn { file, column } => {
                let text =
                    format!("{file} has no column {}, which is in use, so it is blank in those rows", quoted(column));
                warning("absent-column", text + "; add it, or leave that file out")
            }
        }
    }
}
