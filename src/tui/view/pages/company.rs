//! The part of an item's details that suits the kind of contest: its opponents, partners or finishes.

use super::{section, table};
use crate::base::text::{clip, counted, grouped};
use crate::data::{Finish, ItemIndex, Record};
use crate::inference::checks::diagnostics::Meeting;
use crate::report::document::Grid;
use crate::report::numbers::{self, signed};
use crate::tui::app::shown::Shown;
use crate::tui::jobs::studies::Company;
use crate::tui::view::style::{FAINT, Lines, line};
use std::collections::BTreeMap;

const MOST_ROWS: usize = 400;

pub fn lines(shown: &Shown, company: &Company, room: usize) -> Lines {
    match company {
        Company::Opponents(meetings) => opponents(shown, meetings, room),
        Company::Partners(records) => partners(shown, records, room),
        Company::Finishes(all) => finishes(all),
    }
}

fn listed(heading: String, headings: &[&str], rows: impl ExactSizeIterator<Item = Vec<String>>) -> Lines {
    let count = rows.len();
    let mut lines = table(&Grid::new(headings, rows.take(MOST_ROWS)));
    if count > MOST_ROWS {
        lines.push(line(format!("and {} more", count - MOST_ROWS), FAINT));
    }
    if count == 0 { Vec::new() } else { section(heading, lines) }
}

fn opponents(shown: &Shown, meetings: &[Meeting], room: usize) -> Lines {
    let row = |meeting: &Meeting| {
        let (points, name) = (meeting.record.points(), shown.estimates().side_name(meeting.sides[1]));
        vec![
            clip(&name, room.saturating_sub(46).max(10)),
            numbers::record(meeting.record),
            grouped(points),
            format!("{:.1}", meeting.expected),
            signed(points - meeting.expected, 1),
        ]
    };
    let heading = format!("Against its {} (a tie is half a win)", counted(meetings.len(), "ranked opponent"));
    listed(heading, &["<Opponent", "Record", "Wins", "Expected", "Surplus"], meetings.iter().map(row))
}

fn partners(shown: &Shown, records: &[(ItemIndex, Record)], room: usize) -> Lines {
    let row = |(partner, record): &(ItemIndex, Record)| {
        vec![clip(shown.name(*partner), room.saturating_sub(14).max(10)), numbers::record(*record)]
    };
    listed(
        format!("Beside its {}", counted(records.len(), "partner")),
        &["<Partner", "Record"],
        records.iter().map(row),
    )
}

fn finishes(all: &[Finish]) -> Lines {
    // By whether it stood among several at the bottom, and its place: how often, and the sum of the fields.
    let mut places = BTreeMap::<(bool, usize), (f64, f64)>::new();
    for finish in all {
        let is_unplaced = finish.sharing > 1 && finish.place + finish.sharing > finish.field;
        let (times, fields) = places.entry((is_unplaced, if is_unplaced { 0 } else { finish.place })).or_default();
        (*times, *fields) = (*times + finish.times, *fields + finish.times * finish.field as f64);
    }
    let row = |((is_unplaced, place), (times, fields)): ((bool, usize), (f64, f64))| {
        vec![
            if is_unplaced { "unplaced".to_owned() } else { place.to_string() },
            grouped(times),
            format!("{:.0}", fields / times),
        ]
    };
    listed("Its finishes".to_owned(), &["Place", "Times", "Entrants"], places.into_iter().map(row))
}
