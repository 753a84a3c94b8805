//! Tries each reading as finishing orders on the first rows, and doubts it by what it yields.

use super::profile::{number, share};
use super::{Evidence, entrants, names, order_rows};
use crate::data::cell::folded;
use crate::input::layout::example::order_in_words;
use crate::input::layout::order_reader::{OrderReader, Placing};
use crate::input::layout::orders::OrderLayout;
use crate::input::layout::place::ABSENT;
use crate::input::layout::played::Stop;
use crate::settings::Decimal;
use foldhash::{HashMap, HashSet};

/// A reading that the columns suggest, and what their names are worth.
pub struct Suggestion {
    pub layout: OrderLayout,
    /// The highest is the best.
    pub is_reversed: bool,
    pub prior: f64,
}

impl Suggestion {
    pub fn new(layout: OrderLayout, prior: f64) -> Self {
        Self { layout, is_reversed: false, prior }
    }
}

pub struct Found {
    pub layout: OrderLayout,
    pub is_reversed: bool,
    pub score: f64,
    /// Its first order in words.
    pub example: String,
}

/// Fragments of JSON or of lists, times, measures, slots and voters are no items.
fn is_item(name: &str) -> bool {
    let is_fragment =
        name.contains(['{', '}', '"', '[', ']']) && name.contains([':', ','].as_slice()) || name.ends_with(['-', ',']);
    let has_letters = name.contains(char::is_alphabetic);
    let is_measure =
        !has_letters && (name.contains([':', ',', '(']) || number(name).is_some_and(|own| own.fract() != 0.0));
    let is_numbered = name.ends_with(|c: char| c.is_ascii_digit()) && name.len() < 20;
    let is_role = is_numbered && (names::place_number(name).is_some() || names::is_voter(name));
    !is_fragment && !is_measure && !is_role
}

/// The sample's events in their order, and the share of its rows that are not understood.
fn events<'a>(evidence: &'a Evidence, reader: &'a OrderReader) -> (Vec<Vec<Placing<'a>>>, f64) {
    let (mut events, mut numbers, mut bad) = (Vec::<Vec<Placing>>::new(), HashMap::default(), 0);
    for row in evidence.sample.rows() {
        let read = reader.read(&row, evidence.header);
        bad += usize::from(matches!(read, Err(Stop::Bad(_) | Stop::Fatal(_))));
        for placing in read.unwrap_or_default().into_iter().filter(|placing| placing.place != ABSENT) {
            let event = placing.event.as_deref().map(folded).ok_or(row.number());
            let number = *numbers.entry(event).or_insert(events.len());
            events.resize_with(events.len().max(number + 1), Vec::new);
            events[number].push(placing);
        }
    }
    (events, share(bad, evidence.sample.len()))
}

fn tried(evidence: &Evidence, Suggestion { layout, is_reversed, prior }: Suggestion) -> Option<Found> {
    let reader = OrderReader::new(evidence.table, &layout, (is_reversed, None), &mut Vec::new()).ok()?;
    let (mut events, bad) = events(evidence, &reader);
    // A respondent may pass over a question, and a race may be still to come.
    let is_named_place = |column: usize| names::as_place(evidence.name(column)) != names::Naming::Silent;
    if layout.has_a_row_an_event() || matches!(layout, OrderLayout::Entrants { place, .. } if is_named_place(place)) {
        events.retain(|event| event.iter().any(|placing| placing.place.is_finite()));
    }
    let is_ordered = |event: &&Vec<Placing>| event.iter().any(|placing| placing.place != event[0].place);
    let is_ballot = |event: &&Vec<Placing>| event.len() == 1 && layout.has_a_row_an_event();
    let is_tie = |event: &&Vec<Placing>| event.len() > 1 && event[0].place == 1.0 && !layout.has_a_row_an_event();
    let has_result = |event: &&Vec<Placing>| is_ordered(event) || is_ballot(event) || is_tie(event);
    let decided = share(events.iter().filter(has_result).count(), events.len());
    let sides = Vec::from_iter(events.iter().flatten().map(|placing| &*placing.side));
    let pool = HashSet::from_iter(sides.iter().copied());
    let recurs = pool.len() < sides.len() || events.len() <= 2 || !layout.has_a_row_an_event();
    let are_items = share(pool.iter().filter(|name| is_item(name)).count(), pool.len()) > 0.7;
    let first = events.iter().find(is_ordered)?;
    if bad > 0.1 || decided <= 0.5 || !recurs || !are_items {
        return None;
    }
    let example = order_in_words(first.iter().map(|placing| (placing.side.to_string(), placing.place)).collect());
    Some(Found { layout, is_reversed, score: prior + 3.0 * decided - 10.0 * bad, example })
}

/// The plausible readings, the best first: all, or only those whose columns could be mistaken for sides.
pub fn find(evidence: &Evidence, is_whole: bool) -> Vec<Found> {
    let mut suggestions = order_rows::among_sides(evidence);
    if is_whole {
        suggestions.extend(order_rows::others(evidence).into_iter().chain(entrants::suggest(evidence)));
    }
    let mut found = Vec::from_iter(suggestions.into_iter().filter_map(|suggestion| tried(evidence, suggestion)));
    found.sort_by(|x, y| y.score.total_cmp(&x.score));
    found
}

impl Found {
    /// Whether two of its columns could be mistaken for a pair of sides.
    pub fn lies_among_sides(&self) -> bool {
        matches!(self.layout, OrderLayout::Places(_) | OrderLayout::Choice { .. } | OrderLayout::Slots { .. })
    }
}

/// A cell's place, if it has one.
pub fn place(cell: &str) -> Option<f64> {
    crate::input::layout::place::parse(cell, Decimal::Point).filter(|place| place.is_finite())
}
