//! Suggests the shapes in which each row is an entrant: of one event, or of an event in each column.

use super::Evidence;
use super::names::{self, Naming};
use super::order_rows::{are_ranks, holds_ranks};
use super::orders::{Suggestion, place};
use super::profile::{Holds, share};
use crate::data::cell::{folded, is_missing};
use crate::data::header::{key, words};
use crate::input::layout::orders::OrderLayout;
use crate::input::layout::{Id, is_total};
use foldhash::{HashMap, HashSet};

/// Columns past these neither name events nor entrants.
const SEARCHED_COLUMNS: usize = 30;

/// What a column says of an entrant's finish.
#[derive(Clone, Copy, PartialEq)]
enum Measure {
    Place,
    Time,
    Points,
    /// 1 for the one that was chosen.
    Pick,
}

pub fn suggest(evidence: &Evidence) -> Vec<Suggestion> {
    let mut measures =
        Vec::from_iter(evidence.columns().filter_map(|column| Some((column, measure(evidence, column)?))));
    measures.sort_by(|x, y| y.1.1.total_cmp(&x.1.1));
    let of_measure = |(column, (measure, prior)): (usize, (Measure, f64))| by(evidence, column, measure, prior);
    measures.into_iter().take(4).flat_map(of_measure).chain(events_across(evidence)).collect()
}

/// With what its name is worth.
fn measure(evidence: &Evidence, column: usize) -> Option<(Measure, f64)> {
    let (name, profile) = (evidence.name(column), evidence.profile(column)?);
    let has_word = |list: &[&str]| words(name).iter().any(|word| list.contains(&word.as_str()));
    let is_time = has_word(&["time", "seconds"]) && !has_word(&["start", "lap", "avg", "split", "date", "taken"]);
    if profile.is_zero_or_one() && names::says_result(name) {
        return Some((Measure::Pick, 1.5));
    } else if !profile.counts.keys().any(|cell| cell.starts_with(|c: char| c.is_ascii_digit()))
        || profile.holds == Holds::Dates
    {
        return None;
    }
    match (names::as_place(name), names::as_score(name)) {
        (Naming::Sure, _) => Some((Measure::Place, 3.2)),
        (Naming::Hinted, _) => Some((Measure::Place, 3.0)),
        _ if is_time || key(name) == "finishtime" => Some((Measure::Time, 2.0)),
        (_, Naming::Sure) => Some((Measure::Points, 1.5)),
        _ if has_word(&["points", "pts", "score"]) => {
            Some((Measure::Points, if has_word(&["total"]) { 1.2 } else { 1.0 }))
        }
        _ => None,
    }
}

/// Of the rows with a value in `columns`, the share that stand in an event of several; and the share that do so
/// under a value that is their own there.
fn distinct_within(evidence: &Evidence, event: &Id, columns: &Id) -> [f64; 2] {
    let mut events: HashMap<_, Vec<_>> = HashMap::default();
    for row in evidence.sample.rows().filter(|row| !is_missing(&columns.read(row))) {
        events.entry(folded(&event.read(&row))).or_default().push(columns.read(&row));
    }
    let (rows, several) = (events.values().map(Vec::len).sum(), events.values().filter(|cells| cells.len() > 1));
    let own = several.clone().map(|cells| HashSet::from_iter(cells).len());
    [share(several.map(Vec::len).sum(), rows), share(own.sum(), rows)]
}

/// The share of the events that have a first place. One with no place at all is still to come.
fn with_a_winner(evidence: &Evidence, event: &Id, column: usize) -> f64 {
    let mut events: HashMap<_, bool> = HashMap::default();
    for row in evidence.sample.rows().filter(|row| !is_missing(row.get(column))) {
        let is_first = place(row.get(column)).is_some_and(|place| place <= 1.0);
        *events.entry(folded(&event.read(&row))).or_default() |= is_first;
    }
    share(events.values().filter(|has| **has).count(), events.len())
}

/// Whether this column names squads: the rows of one share their place, and squads seldom do.
fn names_squads(evidence: &Evidence, event: &Id, column: usize, place: usize) -> bool {
    let distinct = |columns: &[usize]| evidence.distinct(&[&event.0[..], columns].concat());
    let name = evidence.name(column);
    ["team", "squad", "crew", "side", "party"].iter().any(|word| key(name).contains(word))
        && names::as_place(name) == Naming::Silent
        && distinct(&[column]) == distinct(&[column, place])
        && share(distinct(&[column]), evidence.sample.len()) < 0.9
        && share(distinct(&[place]), distinct(&[column])) >= 0.6
}

/// Columns that might name the events, the fewest first.
fn events(evidence: &Evidence, others: &[usize], place: usize, measure: Measure) -> Vec<Id> {
    let is_named = |column: &usize| names::is_event(evidence.name(*column));
    let is_period = |column: &usize| names::is_period(evidence.name(*column));
    let may_name = |column: &usize| {
        (measure == Measure::Place || is_named(column) || is_period(column))
            && evidence.distinct(&[*column]) * 3 <= evidence.sample.len() * 2
    };
    let mut keys = Vec::from_iter(others.iter().copied().filter(may_name).chain(evidence.table.file_column()));
    keys.sort_by_key(|column| (!is_named(column), !is_period(column), names::is_code(evidence.name(*column))));
    let mut events = Vec::from_iter(keys.iter().map(|column| Id(vec![*column])));
    for (index, one) in keys.iter().enumerate().take(6) {
        events.extend(keys[index + 1..].iter().map(|other| Id(vec![*one, *other])));
    }
    // Where it takes more, a column joins if it parts events and leaves each a winner.
    let mut many = Id(Vec::new());
    for column in keys.iter().filter(|_| measure == Measure::Place) {
        let more = Id([&many.0[..], &[*column]].concat());
        if evidence.distinct(&more.0) > evidence.distinct(&many.0) && with_a_winner(evidence, &more, place) > 0.95 {
            many = more;
        }
    }
    events.extend(Some(many).filter(|many| many.0.len() > 2));
    events.retain(|event| measure == Measure::Place || event.0.iter().any(is_named));
    events
}

/// The columns that might name an entrant, the likeliest first.
fn entrants(evidence: &Evidence, others: &[usize]) -> Vec<Id> {
    let says = |column: &&usize, list: &[&str]| list.iter().any(|word| key(evidence.name(**column)).contains(word));
    let given = others.iter().find(|column| says(column, &["firstname", "givenname", "forename"]));
    let family = others.iter().find(|column| says(column, &["lastname", "familyname", "surname"]));
    let merit = |column: &usize| {
        let (name, is_text) = (evidence.name(*column), evidence.holds(*column) == Holds::Text);
        let is_group = says(&column, &["team", "club", "constructor", "country", "nation"]);
        (names::as_side(name).min(Naming::Hinted), is_text, !is_group, !names::is_code(name))
    };
    let may_name = |column: &usize| {
        let Some(profile) = evidence.profile(*column).filter(|profile| profile.may_name()) else { return false };
        let (name, recurs) = (evidence.name(*column), profile.counts.len() < profile.filled);
        let is_event = names::is_event(name) && merit(column).0 == Naming::Silent;
        let is_role = is_event || names::is_voter(name) || says(&column, &["colour", "color", "lane", "seat"]);
        !is_role && (merit(column).0 > Naming::Silent || (recurs && (merit(column).1 || names::is_code(name))))
    };
    let mut columns = Vec::from_iter(others.iter().copied().filter(may_name));
    columns.sort_by_key(|column| std::cmp::Reverse(merit(column)));
    let whole_name = given.zip(family).map(|(given, family)| Id(vec![*given, *family]));
    whole_name.into_iter().chain(columns.into_iter().map(|column| Id(vec![column]))).collect()
}

/// The readings that place the entrants by this column: the best, and then that of the next likeliest entrants.
fn by(evidence: &Evidence, column: usize, measure: Measure, prior: f64) -> Vec<Suggestion> {
    let is_other = |other: &usize| *other != column && evidence.holds(*other) != Holds::Nothing;
    let others = Vec::from_iter(evidence.columns().filter(is_other).take(SEARCHED_COLUMNS));
    let (entrants, mut best) = (entrants(evidence, &others), None);
    for event in events(evidence, &others, column, measure) {
        let is_squad = |own: &usize| !event.0.contains(own) && names_squads(evidence, &event, *own, column);
        let (mut squad, mut apart) = (None, 1.0);
        if measure == Measure::Place {
            if with_a_winner(evidence, &event, column) < 0.8 {
                continue;
            }
            squad = others.iter().copied().find(is_squad);
            apart = if squad.is_some() { 0.97 } else { distinct_within(evidence, &event, &Id(vec![column]))[1] };
        }
        if apart < 0.5 || best.as_ref().is_some_and(|(known, _, _)| apart < known + 0.03) {
            continue;
        }
        let is_free = |entrant: &&Id| entrant.0.iter().all(|own| !event.0.contains(own));
        let fits = |entrant: &&Id| {
            let [in_company, distinct] = distinct_within(evidence, &event, entrant);
            in_company > 0.8 && distinct > 0.95 * in_company
        };
        let mut fitting = Vec::from_iter(entrants.iter().filter(is_free).filter(fits).take(2).cloned());
        if let (Some(squad), false) = (squad, fitting.is_empty()) {
            fitting = vec![Id(vec![squad])];
        }
        if !fitting.is_empty() {
            best = Some((apart, event, fitting));
        }
    }
    let Some((_, mut event, fitting)) = best else { return Vec::new() };
    // Races may be numbered anew in each season and file, beyond the first rows.
    let is_season = |own: &usize| {
        ["season", "year"].contains(&key(evidence.name(*own)).as_str())
            && evidence.distinct(&[&event.0[..], &[*own]].concat()) == evidence.distinct(&event.0)
    };
    let wider = Vec::from_iter(others.iter().copied().filter(is_season).chain(evidence.table.file_column()));
    event.0.extend(Vec::from_iter(wider.into_iter().filter(|own| !event.0.contains(own))));
    let suggestion = |(entrant, behind): (Id, u8)| Suggestion {
        layout: OrderLayout::Entrants { event: event.clone(), entrant, place: column },
        is_reversed: matches!(measure, Measure::Points | Measure::Pick),
        prior: prior - 1.5 * f64::from(behind),
    };
    fitting.into_iter().zip(0..).map(suggestion).collect()
}

/// Entrants in rows, and an event or a voter in each column.
fn events_across(evidence: &Evidence) -> Option<Suggestion> {
    let rows = evidence.sample.len();
    let is_summary = |name: &str| {
        is_total(name) || ["rank", "place", "pos", "position", "overall", "nett", "net"].contains(&key(name).as_str())
    };
    let is_event = |column: &usize| holds_ranks(evidence, *column, rows + 2) && !is_summary(evidence.name(*column));
    let columns = Vec::from_iter(evidence.columns().filter(is_event));
    let is_text = |column: &usize| evidence.holds(*column) == Holds::Text && !columns.contains(column);
    let texts = Vec::from_iter(evidence.columns().filter(is_text).filter(|column| !is_summary(evidence.name(*column))));
    let named = texts
        .iter()
        .filter(|column| evidence.distinct(&[**column]) == rows && !names::is_voter(evidence.name(**column)));
    let entrant = named.min_by_key(|column| names::as_side(evidence.name(**column)) == Naming::Silent)?;
    // In a small table rows and columns may both look like orders, and rows usually are.
    let rows_are_orders =
        are_ranks(evidence.sample.rows().map(|row| columns.iter().map(|own| row.get(*own)).collect()), 0.9);
    let are_voters = columns.iter().all(|column| names::is_event(evidence.name(*column)));
    let prior = if rows_are_orders && !are_voters { 1.0 } else { 3.4 };
    let groups =
        texts.iter().filter(|column| 2 * evidence.distinct(&[**column]) <= rows).map(|column| Id(vec![*column]));
    for within in [Id(Vec::new())].into_iter().chain(groups) {
        let are_orders = |column: &usize| {
            let mut orders = HashMap::<_, Vec<&str>>::default();
            for row in evidence.sample.rows() {
                orders.entry(within.read(&row)).or_default().push(row.get(*column));
            }
            are_ranks(orders.into_values(), 0.75)
        };
        let events = Vec::from_iter(columns.iter().copied().filter(are_orders));
        if events.len() >= 3 && events.len() * 5 >= columns.len() * 4 {
            return Some(Suggestion::new(
                OrderLayout::Events { entrant: Id(vec![*entrant]), events: columns, within },
                prior,
            ));
        }
    }
    None
}
