//! Recognises finishing orders, in the shapes that they come in.

use super::Evidence;
use super::names::{self, Naming};
use super::profile::{Holds, number, share};
use crate::data::cell::is_missing;
use crate::data::header::key;
use crate::input::layout::Id;
use crate::input::layout::orders::OrderLayout;
use crate::input::table::Row;
use foldhash::{HashMap, HashSet};

/// The shapes in which two of the columns could be mistaken for a pair of sides.
pub fn among_columns(evidence: &Evidence) -> Option<OrderLayout> {
    places(evidence).or_else(|| choice(evidence))
}

/// The other shapes, each with whether the highest is the best.
pub fn otherwise(evidence: &Evidence) -> Option<(OrderLayout, bool)> {
    let lowest_first = |orders| (orders, false);
    one_cell(evidence).map(lowest_first).or_else(|| entrants(evidence)).or_else(|| ranks(evidence).map(lowest_first))
}

/// Whether each row holds different names in these columns, which come from one pool.
fn share_a_pool(evidence: &Evidence, columns: &[usize]) -> bool {
    let profiles: Vec<_> = columns.iter().filter_map(|column| evidence.profile(*column)).collect();
    let is_distinct = |row: &Row| {
        let cells: Vec<&str> = columns.iter().map(|column| row.get(*column)).filter(|cell| !is_missing(cell)).collect();
        cells.iter().collect::<HashSet<_>>().len() == cells.len()
    };
    let overlaps = |index: usize| {
        (0..profiles.len()).any(|other| other != index && profiles[index].overlap(profiles[other]) > 0.0)
    };
    columns.len() >= 3
        && profiles.iter().take(3).all(|profile| profile.may_name())
        && (0..3).all(overlaps)
        && share(evidence.sample.rows().filter(is_distinct).count(), evidence.sample.len()) > 0.7
}

fn places(evidence: &Evidence) -> Option<OrderLayout> {
    let mut found: Vec<(usize, usize)> = evidence
        .columns()
        .filter_map(|column| Some((names::place_number(&evidence.header.names[column])?, column)))
        .collect();
    found.sort_unstable();
    let is_consecutive = found.iter().zip(1..).all(|((place, _), expected)| *place == expected);
    let columns: Vec<usize> = found.into_iter().map(|(_, column)| column).collect();
    let is_text = columns.first().is_some_and(|first| evidence.holds(*first) == Holds::Text);
    // Under `choice1`, `choice2`, … with a column that picks one, they are options.
    let is_picked = || pick(evidence, &columns, &[]).is_some();
    if is_consecutive && is_text && share_a_pool(evidence, &columns) && !is_picked() {
        Some(OrderLayout::Places(columns))
    } else {
        None
    }
}

/// A column, not one of `taken`, that nearly always holds one of the row's options.
fn pick(evidence: &Evidence, options: &[usize], taken: &[usize]) -> Option<usize> {
    evidence.columns().filter(|column| !options.contains(column) && !taken.contains(column)).find(|column| {
        let picks = evidence.sample.rows().filter(|row| {
            let cell = row.get(*column);
            let is_option =
                |option: &usize| row.get(*option) == cell || key(&evidence.header.names[*option]) == key(cell);
            !cell.is_empty() && options.iter().any(is_option)
        });
        let filled = evidence.sample.rows().filter(|row| !row.get(*column).is_empty()).count();
        3 * filled >= evidence.sample.len() && share(picks.count(), filled) > 0.8
    })
}

fn choice(evidence: &Evidence) -> Option<OrderLayout> {
    let stem = |column: usize| {
        let mut words = crate::data::header::words(&evidence.header.names[column]);
        let index = words.pop()?;
        if index.len() == 1 || index.parse::<u8>().is_ok() { Some(words) } else { None }
    };
    let mut families: Vec<Vec<usize>> = Vec::new();
    for column in evidence.columns().filter(|column| stem(*column).is_some()) {
        match families.iter_mut().find(|family| stem(family[0]) == stem(column)) {
            Some(family) => family.push(column),
            None => families.push(vec![column]),
        }
    }
    let says_worst =
        |column: &usize| ["worst", "least"].iter().any(|word| evidence.header.keys[*column].contains(word));
    let worst = evidence.columns().find(says_worst);
    for options in families.into_iter().filter(|options| share_a_pool(evidence, options)) {
        if let Some(best) = pick(evidence, &options, worst.as_slice()) {
            return Some(OrderLayout::Choice { options, best, worst });
        }
    }
    None
}

fn one_cell(evidence: &Evidence) -> Option<OrderLayout> {
    let is_order = |cell: &&str| {
        cell.contains(['>', '='])
            && cell.len() < 499
            && cell.split(['>', '=']).all(|name| name.len() < 100 && !name.contains('<'))
    };
    evidence.columns().find_map(|column| {
        let profile = evidence.profile(column).filter(|profile| profile.holds == Holds::Text)?;
        let orders: Vec<&str> = profile.cells.iter().copied().filter(is_order).collect();
        let named: Vec<&str> = orders.iter().flat_map(|order| order.split(['>', '='])).map(str::trim).collect();
        let recurs = named.iter().collect::<HashSet<_>>().len() < named.len() || orders.len() == 1;
        let is_ordered = orders.iter().any(|order| order.contains('>'));
        if share(orders.len(), profile.filled) > 0.8 && recurs && is_ordered {
            Some(OrderLayout::OneCell(column))
        } else {
            None
        }
    })
}

fn ranks(evidence: &Evidence) -> Option<OrderLayout> {
    let width = evidence.header.len() as f64;
    let holds_ranks = |column: &usize| {
        let is_small = evidence
            .profile(*column)
            .is_some_and(|own| own.holds == Holds::Integers && own.range.0 >= 1.0 && own.range.1 <= width);
        is_small
            && !names::is_code(&evidence.header.names[*column])
            && !names::is_event(&evidence.header.names[*column])
    };
    let columns: Vec<usize> = evidence.columns().filter(holds_ranks).collect();
    // Shared places leave gaps, and never lift a rank above the number of items before it.
    let is_ranking = |row: &Row| {
        let mut ranks: Vec<f64> = columns.iter().filter_map(|column| number(row.get(*column))).collect();
        ranks.sort_by(f64::total_cmp);
        ranks.iter().zip(1..).all(|(rank, most)| *rank <= f64::from(most)) && ranks.last() > Some(&1.0)
    };
    let is_survey =
        columns.len() >= 3 && share(evidence.sample.rows().filter(is_ranking).count(), evidence.sample.len()) > 0.85;
    if is_survey { Some(OrderLayout::Ranks(columns)) } else { None }
}

/// The share of the rows that stand in an event of several, under a value of `column` that is their own there.
fn distinct_within(evidence: &Evidence, event: &Id, column: usize) -> f64 {
    let mut events: HashMap<_, Vec<&str>> = HashMap::default();
    for row in evidence.sample.rows().filter(|row| !is_missing(row.get(column))) {
        events.entry(event.read(&row)).or_default().push(row.get(column));
    }
    let own = events.values().filter(|cells| cells.len() > 1).map(|cells| cells.iter().collect::<HashSet<_>>().len());
    share(own.sum(), events.values().map(Vec::len).sum())
}

/// The share of the events that have a first place.
fn with_a_winner(evidence: &Evidence, event: &Id, place: usize) -> f64 {
    let mut events: HashMap<_, bool> = HashMap::default();
    for row in evidence.sample.rows() {
        *events.entry(event.read(&row)).or_default() |=
            matches!(row.get(place).trim_matches(['=', 'T', '.']), "0" | "1" | "1.0" | "1st");
    }
    share(events.values().filter(|has| **has).count(), events.len())
}

/// Whether this column names squads: the rows of one share their place, and squads seldom do.
fn names_squads(evidence: &Evidence, event: &Id, column: usize, place: usize) -> bool {
    let distinct = |columns: &[usize]| {
        let key = Id([&event.0[..], columns].concat());
        HashSet::from_iter(evidence.sample.rows().map(|row| key.read(&row))).len()
    };
    let name = &evidence.header.names[column];
    let is_named = ["team", "squad", "crew", "side", "party"].iter().any(|word| key(name).contains(word));
    is_named
        && names::as_place(name) == Naming::Silent
        && distinct(&[column]) == distinct(&[column, place])
        && share(distinct(&[column]), evidence.sample.len()) < 0.9
        && share(distinct(&[place]), distinct(&[column])) >= 0.6
}

fn entrants(evidence: &Evidence) -> Option<(OrderLayout, bool)> {
    let name = |column: usize| evidence.header.names[column].as_str();
    let has_numbers = |column: &usize| {
        evidence.sample.cells(*column).take(50).any(|cell| cell.starts_with(|c: char| c.is_ascii_digit()))
    };
    let by_place =
        evidence.columns().filter(has_numbers).filter(|column| names::as_place(name(*column)) > Naming::Silent);
    let by_time = || {
        evidence
            .columns()
            .filter(has_numbers)
            .find(|column| ["time", "finishtime", "seconds"].contains(&key(name(*column)).as_str()))
    };
    let by_points =
        || evidence.columns().filter(has_numbers).find(|column| names::as_score(name(*column)) == Naming::Sure);
    let placed = by_place.min_by_key(|column| std::cmp::Reverse(names::as_place(name(*column))));
    let (place, is_reversed) = match placed.or_else(by_time) {
        Some(place) => (place, false),
        None => (by_points()?, true),
    };
    let others: Vec<usize> = evidence
        .columns()
        .filter(|column| *column != place && evidence.holds(*column) != Holds::Nothing)
        .take(30)
        .collect();
    let mut keys: Vec<usize> =
        others.iter().copied().filter(|column| placed.is_some() || names::is_event(name(*column))).collect();
    keys.extend(evidence.table.file_column());
    keys.sort_by_key(|column| !names::is_event(name(*column)));
    let mut events: Vec<Id> = keys.iter().map(|column| Id(vec![*column])).collect();
    for (index, one) in keys.iter().enumerate().take(6) {
        events.extend(keys[index + 1..].iter().map(|other| Id(vec![*one, *other])));
    }
    let merit =
        |column: &usize| (names::as_side(name(*column)).min(Naming::Hinted), evidence.holds(*column) == Holds::Text);
    for event in events {
        if placed.is_some() && with_a_winner(evidence, &event, place) < 0.8 {
            continue;
        }
        let is_squad = |column: &usize| !event.0.contains(column) && names_squads(evidence, &event, *column, place);
        let squad = others.iter().copied().find(is_squad);
        if placed.is_some() && squad.is_none() && distinct_within(evidence, &event, place) < 0.6 {
            continue;
        }
        let names_entrants = |column: &usize| {
            let Some(profile) = evidence.profile(*column) else { return false };
            let is_named = merit(column).0 > Naming::Silent;
            let recurs = profile.counts.len() < profile.filled;
            !event.0.contains(column)
                && profile.may_name()
                && (is_named || (recurs && (merit(column).1 || names::is_code(name(*column)))))
                && distinct_within(evidence, &event, *column) > 0.97
        };
        if let Some(entrant) =
            others.iter().copied().filter(names_entrants).min_by_key(|column| std::cmp::Reverse(merit(column)))
        {
            // A season of its own for each file does not make one event of two years' races.
            let event =
                Id([&event.0[..], evidence.table.file_column().filter(|file| !event.0.contains(file)).as_slice()]
                    .concat());
            return Some((
                OrderLayout::Entrants { event, entrant: Id(vec![squad.unwrap_or(entrant)]), place },
                is_reversed,
            ));
        }
    }
    None
}
