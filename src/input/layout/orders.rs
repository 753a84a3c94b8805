//! The shapes in which tables hold finishing orders.

use super::Id;
use crate::base::text::{listing, quoted};
use crate::data::Header;
use crate::feedback::{Error, Result};
use crate::input::table::Table;
use crate::settings::{Columns, OrderColumns};

#[derive(Clone, Debug, PartialEq)]
pub enum OrderLayout {
    /// A row for each entrant of an event.
    Entrants {
        event: Id,
        entrant: Id,
        place: usize,
    },
    /// A row for each entrant, with its place under each event. Rows meet only `within` one group.
    Events {
        entrant: Id,
        events: Vec<usize>,
        within: Id,
    },
    /// A row for each order, with a name and a rank in each slot.
    Slots {
        names: Vec<usize>,
        ranks: Vec<usize>,
    },
    /// A row for each respondent, with a rank under each item's name.
    Ranks(Vec<usize>),
    /// The same, with a name under each place.
    Places(Vec<usize>),
    /// `A > B = C`.
    OneCell(usize),
    Choice {
        options: Vec<usize>,
        best: usize,
        worst: Option<usize>,
    },
}

impl OrderLayout {
    pub fn columns(&self) -> Vec<usize> {
        match self {
            Self::Entrants { event, entrant, place } => [&entrant.0[..], &event.0, &[*place]].concat(),
            Self::Ranks(columns) | Self::Places(columns) => columns.clone(),
            Self::Events { entrant, events, within } => [&entrant.0[..], events, &within.0].concat(),
            Self::Slots { names, ranks } => [&names[..], ranks].concat(),
            Self::OneCell(column) => vec![*column],
            // The best and the worst may stand apart from the other options, and are then options themselves.
            Self::Choice { options, best, worst } => {
                let picks = [best].into_iter().chain(worst).filter(|pick| !options.contains(pick));
                options.iter().chain(picks).copied().collect()
            }
        }
    }

    pub fn has_a_row_an_event(&self) -> bool {
        !matches!(self, Self::Entrants { .. } | Self::Events { .. })
    }

    /// Whether it holds other results in the same shape.
    pub fn is_another_question_than(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Choice { best: own, .. }, Self::Choice { best: other, .. })
            | (Self::OneCell(own), Self::OneCell(other)) => own != other,
            (Self::Ranks(own), Self::Ranks(other)) => own != other,
            _ => false,
        }
    }

    pub fn named(table: &Table, columns: &OrderColumns, given: &Columns) -> Result<Self> {
        let all = |names: &[String]| match names.len() {
            0 | 1 => Err(Error::usage("an order takes two columns or more")),
            _ => names.iter().map(|name| table.column(name)).collect::<Result<Vec<_>>>(),
        };
        Ok(match columns {
            OrderColumns::Entrants { event, entrant, place } => Self::Entrants {
                event: Id::named(table, event)?,
                entrant: Id::named(table, entrant)?,
                place: table.column(place)?,
            },
            OrderColumns::Events { entrant, events } => Self::Events {
                entrant: Id::named(table, entrant)?,
                events: all(events)?,
                within: given.game.as_ref().map_or(Ok(Id(Vec::new())), |name| Id::named(table, name))?,
            },
            OrderColumns::Slots { names, ranks } if names.len() != ranks.len() => {
                return Err(Error::usage("each slot needs a column of names and one of ranks; list as many of each"));
            }
            OrderColumns::Slots { names, ranks } => Self::Slots { names: all(names)?, ranks: all(ranks)? },
            OrderColumns::Ranks(names) => Self::Ranks(all(names)?),
            OrderColumns::Places(names) => Self::Places(all(names)?),
            OrderColumns::OneCell(name) => Self::OneCell(table.column(name)?),
            OrderColumns::Choice { options, best, worst } => {
                let worst = worst.as_ref().map(|name| table.column(name)).transpose()?;
                Self::Choice { options: all(options)?, best: table.column(best)?, worst }
            }
        })
    }

    pub fn names(&self, header: &Header) -> OrderColumns {
        let name = |column: &usize| header.names[*column].clone();
        let all = |columns: &[usize]| columns.iter().map(name).collect();
        match self {
            Self::Entrants { event, entrant, place } => {
                OrderColumns::Entrants { event: event.name(header), entrant: entrant.name(header), place: name(place) }
            }
            Self::Events { entrant, events, .. } => {
                OrderColumns::Events { entrant: entrant.name(header), events: all(events) }
            }
            Self::Slots { names, ranks } => OrderColumns::Slots { names: all(names), ranks: all(ranks) },
            Self::Ranks(columns) => OrderColumns::Ranks(all(columns)),
            Self::Places(columns) => OrderColumns::Places(all(columns)),
            Self::OneCell(column) => OrderColumns::OneCell(name(column)),
            Self::Choice { options, best, worst } => {
                OrderColumns::Choice { options: all(options), best: name(best), worst: worst.as_ref().map(name) }
            }
        }
    }

    pub fn describe(&self, header: &Header) -> String {
        let all = |names: &[String]| listing(names.iter().map(|name| quoted(name)), 5);
        match self.names(header) {
            OrderColumns::Entrants { event, entrant, place } => {
                format!(
                    "finishing orders: event {}, entrant {}, placed by {}",
                    quoted(&event),
                    quoted(&entrant),
                    quoted(&place)
                )
            }
            OrderColumns::Events { entrant, events } => {
                format!("finishing orders: entrant {}, with an order under each of {}", quoted(&entrant), all(&events))
            }
            OrderColumns::Slots { names, ranks } => {
                format!("an order in each row, with names under {}, placed by {}", all(&names), all(&ranks))
            }
            OrderColumns::Ranks(names) => format!("an order in each row, with ranks under {}", all(&names)),
            OrderColumns::Places(names) => format!("an order in each row, with names under {}", all(&names)),
            OrderColumns::OneCell(name) => format!("an order in each cell of {}", quoted(&name)),
            OrderColumns::Choice { options, best, worst } => {
                let worst = worst.map(|worst| format!(" and the worst in {}", quoted(&worst))).unwrap_or_default();
                format!("a choice among {}, with the best in {}{worst}", all(&options), quoted(&best))
            }
        }
    }
}
