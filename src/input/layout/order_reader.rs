//! What a row of finishing orders says.

use super::orders::OrderLayout;
use super::place::{self, ABSENT, UNPLACED};
use super::played::Stop;
use super::{Id, members};
use crate::base::text::quoted;
use crate::data::Header;
use crate::data::cell::{is_any_of, is_missing};
use crate::data::header::{key, words};
use crate::feedback::{Error, Notice, Result, Skip};
use crate::input::table::{Row, Sample, Table};
use crate::settings::{Decimal, Unlisted};
use foldhash::HashMap;
use std::borrow::Cow;

/// What an election's records write where a rank names no candidate.
const VOIDS: [&str; 8] = ["undervote", "overvote", "skipped", "blank", "uwi", "undeclared write-ins", "under", "over"];

pub struct Placing<'a> {
    /// What it shares with the others of its event, unless each row is one.
    pub event: Option<Cow<'a, str>>,
    pub side: Cow<'a, str>,
    /// The lowest is the best.
    pub place: f64,
}

pub struct OrderReader {
    pub layout: OrderLayout,
    mark: Decimal,
    /// The highest is the best, as with points.
    is_reversed: bool,
    unlisted: Option<Unlisted>,
    /// Whether a place of 0 says that there is none.
    is_zero_blank: bool,
    /// Where the options' cells only describe them: their names, from the header.
    labels: Vec<String>,
    /// Between the names of an order in one cell.
    between: &'static str,
}

/// The columns' names, less the words with which they all start or end.
pub fn distinct_parts(header: &Header, columns: &[usize]) -> Vec<String> {
    let is_gap = |c: char| !c.is_alphanumeric();
    let mut names = Vec::from_iter(columns.iter().map(|column| header.names[*column].as_str()));
    while let Some((word, _)) = names[0].split_once(is_gap)
        && names.iter().all(|name| name.split_once(is_gap).is_some_and(|(own, _)| own == word))
    {
        names = Vec::from_iter(names.iter().filter_map(|name| Some(name.split_once(is_gap)?.1)));
    }
    while let Some((_, word)) = names[0].rsplit_once(is_gap)
        && names.iter().all(|name| name.rsplit_once(is_gap).is_some_and(|(_, own)| own == word))
    {
        names = Vec::from_iter(names.iter().filter_map(|name| Some(name.rsplit_once(is_gap)?.0)));
    }
    names.into_iter().map(String::from).collect()
}

fn named<'a>(id: &Id, row: &Row<'a>, header: &Header) -> Result<Cow<'a, str>> {
    let blank = || Error::data(format!("the column {} is blank; fill it in", quoted(&id.name(header))));
    Some(id.read(row)).filter(|name| !name.is_empty()).ok_or_else(blank)
}

impl OrderReader {
    pub fn new(
        table: &Table,
        layout: &OrderLayout,
        (is_reversed, unlisted): (bool, Option<Unlisted>),
        notices: &mut Vec<Notice>,
    ) -> Result<Self> {
        let (sample, layout) = (table.sample()?, layout.clone());
        let (mut mark, mut labels, mut between) = (Decimal::Point, Vec::new(), ">");
        match &layout {
            OrderLayout::Entrants { place, .. } => mark = table.decimal(*place, sample.texts(*place), None, notices),
            OrderLayout::Choice { options, best, .. } => {
                let parts = distinct_parts(&table.header, options);
                let is_number = |cell: &str| is_missing(cell) || Decimal::Point.quantity(cell).is_some();
                let is_label = |cell: &str| cell.len() > 1 && parts.iter().any(|part| key(part) == key(cell));
                let are_described = options.iter().all(|option| sample.cells(*option).all(is_number));
                if are_described && sample.cells(*best).any(|cell| !is_number(cell) && is_label(cell)) {
                    labels = parts;
                }
            }
            OrderLayout::OneCell(column) => {
                let is_used = |mark: &&str| sample.cells(*column).any(|cell| cell.contains(mark));
                between = [">", ";", "|", ","].into_iter().find(is_used).unwrap_or(between);
            }
            _ => {}
        }
        let mut this = Self { layout, mark, is_reversed, unlisted, is_zero_blank: false, labels, between };
        this.is_zero_blank = !is_reversed && (unlisted.is_some() || !this.counts_from_zero(sample, &table.header));
        Ok(this)
    }

    /// Whether 0 is the first place: nearly every event has one, and few have several.
    fn counts_from_zero(&self, sample: &Sample, header: &Header) -> bool {
        let (mut zeros, mut has_negatives) = (HashMap::<_, usize>::default(), false);
        for row in sample.rows() {
            for placing in self.read(&row, header).unwrap_or_default().into_iter().filter(|own| own.place.is_finite()) {
                let event = placing.event.ok_or(row.number());
                *zeros.entry(event).or_default() += usize::from(placing.place == 0.0);
                has_negatives |= placing.place < 0.0;
            }
        }
        let with = |least: usize| zeros.values().filter(|count| **count >= least).count();
        has_negatives || (with(1) * 10 >= zeros.len() * 9 && with(2) * 4 <= zeros.len())
    }

    fn oriented(&self, place: f64) -> f64 {
        if self.is_reversed && place.is_finite() { 0.0 - place } else { place }
    }

    fn place(&self, row: &Row, column: usize, header: &Header) -> Result<f64, Stop> {
        let cell = row.get(column);
        let number = row.quantity(column, self.mark).filter(|_| !cell.starts_with(['+', '(']) || self.is_reversed);
        match number.filter(|_| self.is_reversed || !cell.starts_with(char::is_alphabetic)) {
            number if is_missing(cell) || (number == Some(0.0) && self.is_zero_blank) => {
                Ok(if self.unlisted == Some(Unlisted::Absent) { ABSENT } else { UNPLACED })
            }
            number if let Some(place) = number.or_else(|| place::parse(cell, self.mark)) => Ok(self.oriented(place)),
            _ => {
                let (cell, name) = (quoted(cell), quoted(&header.names[column]));
                Err(Error::data(format!("{cell} in the column {name} is no place, time or number; correct it")).into())
            }
        }
    }

    /// Which of the options a cell picks: by its name, its column's name, or that name's letter or number.
    fn picked(&self, row: &Row, options: &[usize], column: usize, header: &Header) -> Result<Option<usize>, Stop> {
        let (cell, wanted) = (row.get(column), key(row.get(column)));
        let offered = || (0..options.len()).filter(|index| !row.get(options[*index]).is_empty() && !cell.is_empty());
        let is_column = |index: &usize| {
            let name = &header.names[options[*index]];
            key(name) == wanted
                || words(name).last() == Some(&wanted)
                || self.labels.get(*index).is_some_and(|own| key(own) == wanted)
        };
        match offered().find(|index| row.get(options[*index]) == cell).or_else(|| offered().find(is_column)) {
            None if !is_missing(cell) => {
                let (cell, name) = (quoted(cell), quoted(&header.names[column]));
                Err(Error::data(format!("{cell} in the column {name} is none of the row's options; correct it")).into())
            }
            found => Ok(found),
        }
    }

    /// As [`Self::read`], but a choice that is still to be made lists its options.
    pub fn entrants<'a>(&'a self, row: &Row<'a>, header: &'a Header) -> Result<Vec<Placing<'a>>, Stop> {
        match (self.read(row, header), &self.layout) {
            (Err(Stop::Skip(Skip::Unplayed)), OrderLayout::Choice { options, .. }) => {
                let unplaced =
                    |(_, side): (usize, &'a str)| Placing { event: None, side: side.into(), place: UNPLACED };
                Ok(self.offered(row, options).map(unplaced).collect())
            }
            (read, _) => read,
        }
    }

    /// The options that a row offers, each with its index and its name.
    fn offered<'a>(&'a self, row: &Row<'a>, options: &[usize]) -> impl Iterator<Item = (usize, &'a str)> {
        let cells = options.iter().map(|option| row.get(*option)).enumerate().filter(|(_, cell)| !is_missing(cell));
        cells.map(|(index, cell)| (index, self.labels.get(index).map_or(cell, String::as_str)))
    }

    pub fn read<'a>(&'a self, row: &Row<'a>, header: &'a Header) -> Result<Vec<Placing<'a>>, Stop> {
        let mut placings = Vec::new();
        let mut add = |side: &'a str, place: f64| placings.push(Placing { event: None, side: side.into(), place });
        match &self.layout {
            // A ballot that names nobody.
            OrderLayout::Entrants { entrant, place, .. }
                if entrant.read(row).is_empty() && row.get(*place).is_empty() => {}
            OrderLayout::Entrants { event, entrant, place } => {
                let (name, side) = (named(event, row, header)?, named(entrant, row, header)?);
                let place = self.place(row, *place, header)?;
                // A jury that is an entrant too gives itself nothing.
                let is_own_jury = side.parse::<f64>().is_err() && event.0.iter().any(|column| row.get(*column) == side);
                if is_own_jury && [0.0, UNPLACED].contains(&place) {
                    return Err(Stop::Skip(Skip::SelfComparison));
                }
                placings.push(Placing { event: Some(name), side, place });
            }
            OrderLayout::Events { entrant, events, within } => {
                let side = named(entrant, row, header)?;
                if super::is_total(&side) {
                    return Err(Stop::Skip(Skip::Total));
                }
                for column in events {
                    let event = Some(format!("{column} {} {}", row.number().file, within.read(row)).into());
                    placings.push(Placing { event, side: side.clone(), place: self.place(row, *column, header)? });
                }
            }
            OrderLayout::Slots { names, ranks } => {
                for (name, rank) in names.iter().zip(ranks).filter(|(name, _)| !is_missing(row.get(**name))) {
                    // A judge who gives up leaves −1.
                    let is_void = row.get(*rank) == "-1" && !self.is_reversed;
                    add(row.get(*name), if is_void { ABSENT } else { self.place(row, *rank, header)? });
                }
            }
            OrderLayout::Ranks(columns) => {
                for column in columns {
                    add(&header.names[*column], self.place(row, *column, header)?);
                }
            }
            OrderLayout::Places(columns) => {
                for (name, place) in columns.iter().map(|column| row.get(*column)).zip(1..) {
                    if !is_missing(name) && !is_any_of(name, &VOIDS) {
                        add(name, self.oriented(f64::from(place)));
                    }
                }
            }
            OrderLayout::OneCell(column) => {
                for (tier, place) in members(row.get(*column), self.between).zip(1..) {
                    for name in tier.split(['=', '~']).map(str::trim).filter(|name| !name.is_empty()) {
                        add(name, self.oriented(f64::from(place)));
                    }
                }
            }
            OrderLayout::Choice { options, best, worst } => {
                let best = self.picked(row, options, *best, header)?;
                let worst = worst.map(|worst| self.picked(row, options, worst, header)).transpose()?.flatten();
                if best.is_none() && worst.is_none() {
                    return Err(Stop::Skip(Skip::Unplayed));
                } else if best == worst {
                    return Err(Error::data("one option is both the best and the worst; correct it").into());
                }
                for (index, name) in self.offered(row, options) {
                    add(name, self.oriented(f64::from(Some(index) == worst) - f64::from(Some(index) == best)));
                }
            }
        }
        Ok(placings)
    }
}
