//! The shapes in which tables hold finishing orders, and what a row of each says.

use super::Id;
use super::played::Stop;
use crate::base::text::{clip, listing, quoted};
use crate::data::Header;
use crate::data::cell::{is_any_of, is_missing};
use crate::data::header::key;
use crate::feedback::{Error, Result, Skip};
use crate::input::table::{Row, Table};
use crate::settings::{Decimal, OrderColumns, Unlisted};
use std::borrow::Cow;

/// The place of those who have none.
pub const UNPLACED: f64 = f64::INFINITY;
/// The place of those who were listed and took no part.
pub const ABSENT: f64 = f64::NEG_INFINITY;
/// Beyond any time in seconds, so that gaps to the winner come after a time, and laps behind after those.
const BEHIND: f64 = 1e10;

#[derive(Clone, Debug, PartialEq)]
pub enum OrderLayout {
    /// A row for each entrant of an event.
    Entrants {
        event: Id,
        entrant: Id,
        place: usize,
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

/// An entrant with its place. The lowest is the best.
pub type Placing<'a> = (Cow<'a, str>, f64);

/// `3`, `3rd`, `T3`, `=3`, `1:33:56.7`, `+11.9`, `+1 lap`.
fn place_value(cell: &str, mark: Decimal) -> Option<f64> {
    if let Some(gap) = cell.strip_prefix('+') {
        return match gap.to_lowercase().split_once("lap") {
            Some((laps, _)) => Some(2.0 * BEHIND + mark.parse(laps.trim())?),
            None => Some(BEHIND + place_value(gap.trim_end_matches('s'), mark)?),
        };
    }
    let bare = ["st", "nd", "rd", "th", "."].iter().find_map(|end| cell.strip_suffix(end)).unwrap_or(cell);
    bare.trim_matches(['=', 'T', ' ']).split(':').try_fold(0.0, |sum, part| Some(60.0 * sum + mark.parse(part)?))
}

impl OrderLayout {
    pub fn columns(&self) -> Vec<usize> {
        match self {
            Self::Entrants { event, entrant, place } => [&entrant.0[..], &event.0, &[*place]].concat(),
            Self::Ranks(columns) | Self::Places(columns) => columns.clone(),
            Self::OneCell(column) => vec![*column],
            Self::Choice { options, best, worst } => [&options[..], &[*best], worst.as_slice()].concat(),
        }
    }

    /// What the rows of one event share, unless each row is an event.
    pub fn event(&self) -> Option<&Id> {
        if let Self::Entrants { event, .. } = self { Some(event) } else { None }
    }

    pub fn named(table: &Table, columns: &OrderColumns) -> Result<Self> {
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

pub struct OrderReader {
    pub layout: OrderLayout,
    pub mark: Decimal,
    /// The highest is the best, as with points.
    pub is_reversed: bool,
    pub unlisted: Option<Unlisted>,
}

impl OrderReader {
    fn oriented(&self, place: f64) -> f64 {
        if self.is_reversed { 0.0 - place } else { place }
    }

    fn place(&self, row: &Row, column: usize, header: &Header) -> Result<f64, Stop> {
        let cell = row.get(column);
        let number = row.quantity(column, self.mark).filter(|_| !cell.starts_with('+') || self.is_reversed);
        let is_blank = is_missing(cell) || (number == Some(0.0) && self.unlisted.is_some() && !self.is_reversed);
        match number.or_else(|| place_value(cell, self.mark)) {
            _ if is_any_of(cell, &["dns", "did not start", "scr", "scratched"]) => Ok(ABSENT),
            _ if is_blank && self.unlisted == Some(Unlisted::Absent) => Ok(ABSENT),
            _ if is_blank || !cell.bytes().any(|byte| byte.is_ascii_digit()) => Ok(UNPLACED),
            Some(place) => Ok(self.oriented(place)),
            _ => {
                let (cell, name) = (quoted(cell), quoted(&header.names[column]));
                Err(Error::data(format!("{cell} in the column {name} is no place, time or number; correct it")).into())
            }
        }
    }

    /// The option that a cell picks, by its name or by its column's.
    fn picked(row: &Row, options: &[usize], column: usize, header: &Header) -> Result<Option<usize>, Stop> {
        let cell = row.get(column);
        let by_column =
            || options.iter().find(|option| header.keys[**option] == key(cell) && !row.get(**option).is_empty());
        match options.iter().find(|option| row.get(**option) == cell && !cell.is_empty()).or_else(by_column) {
            None if !is_missing(cell) => {
                let (cell, name) = (quoted(cell), quoted(&header.names[column]));
                Err(Error::data(format!("{cell} in the column {name} is none of the row's options; correct it")).into())
            }
            found => Ok(found.copied()),
        }
    }

    pub fn read<'a>(&self, row: &Row<'a>, header: &'a Header, placings: &mut Vec<Placing<'a>>) -> Result<(), Stop> {
        match &self.layout {
            OrderLayout::Entrants { event, entrant, place } => {
                if let Some(blank) = [event, entrant].into_iter().find(|id| id.read(row).is_empty()) {
                    return Err(Error::data(format!(
                        "the column {} is blank; fill it in",
                        quoted(&blank.name(header))
                    ))
                    .into());
                }
                placings.push((entrant.read(row), self.place(row, *place, header)?));
            }
            OrderLayout::Ranks(columns) => {
                for column in columns {
                    placings.push((Cow::Borrowed(&header.names[*column]), self.place(row, *column, header)?));
                }
            }
            OrderLayout::Places(columns) => {
                let named =
                    columns.iter().map(|column| row.get(*column)).zip(1..).filter(|(name, _)| !is_missing(name));
                placings.extend(named.map(|(name, place)| (Cow::Borrowed(name), self.oriented(f64::from(place)))));
            }
            OrderLayout::OneCell(column) => {
                for (tier, place) in row.get(*column).split('>').zip(1..) {
                    let names = tier.split(['=', '~']).map(str::trim).filter(|name| !name.is_empty());
                    placings.extend(names.map(|name| (Cow::Borrowed(name), self.oriented(f64::from(place)))));
                }
            }
            OrderLayout::Choice { options, best, worst } => {
                let best = Self::picked(row, options, *best, header)?;
                let worst = worst.map(|worst| Self::picked(row, options, worst, header)).transpose()?.flatten();
                if best.is_some() && best == worst {
                    return Err(Error::data("one option is both the best and the worst; correct it").into());
                }
                if best.is_none() && worst.is_none() {
                    return Err(Stop::Skip(Skip::Unplayed));
                }
                for option in options.iter().filter(|option| !is_missing(row.get(**option))) {
                    let place = f64::from(Some(*option) == worst) - f64::from(Some(*option) == best);
                    placings.push((Cow::Borrowed(row.get(*option)), self.oriented(place)));
                }
            }
        }
        Ok(())
    }
}

/// "Alder, then Birch = Cedar, then 17 more".
pub fn in_words(mut placings: Vec<Placing>) -> String {
    placings.retain(|(_, place)| *place != ABSENT);
    placings.sort_by(|x, y| x.1.total_cmp(&y.1));
    let shown = &placings[..placings.len().min(3)];
    let tier =
        |tier: &[Placing]| Vec::from_iter(tier.iter().map(|(side, _)| clip(&super::shown(side), 24))).join(" = ");
    let mut parts: Vec<String> = shown.chunk_by(|x, y| x.1 == y.1).map(tier).collect();
    if placings.len() > shown.len() {
        parts.push(format!("{} more", placings.len() - shown.len()));
    }
    parts.join(", then ")
}
