//! The chances in the fixtures: all of them as a page, and one item's among its details.

use super::{Content, pending, reports, section, table};
use crate::base::text::{clip, counted};
use crate::data::ItemIndex;
use crate::inference::Outlook;
use crate::report::ForecastReport;
use crate::report::document::Grid;
use crate::report::numbers::{chance, percent};
use crate::tui::app::App;
use crate::tui::view::style::{FAINT, Lines, PLAIN, prose};

/// The page lists no more contests than this, and an item's details fewer.
const LISTED: usize = 500;
const OF_AN_ITEM: usize = 8;

pub fn content(app: &App, room: usize) -> (String, Content) {
    let outlook = app.tasks.outlook.value();
    let report = outlook.as_deref().map(|outlook| ForecastReport { outlook, listed: LISTED });
    let title = if app.settings.fixtures.has_standings { "How the season may end" } else { "What happens next" };
    (title.to_owned(), reports::page(app, report, app.tasks.outlook.error(), "", room))
}

fn pairs(outlook: &Outlook, seats: &[(usize, usize)], room: usize) -> Grid {
    let row = |(cell, side): &(usize, usize)| {
        let fixture = &outlook.fixtures[*cell];
        let chances = [fixture.win_probability, fixture.loss_probability];
        vec![
            fixture.date.clone().unwrap_or_default(),
            clip(&fixture.names[1 - side], room / 3),
            ["a", "b"][*side].to_owned(),
            chance(chances[*side]),
            fixture.tie_probability.map(chance).unwrap_or_default(),
            chance(chances[1 - side]),
        ]
    };
    Grid::new(&["<When", "<Against", "As", "Wins", "Ties", "Loses"], seats.iter().map(row))
}

fn events(outlook: &Outlook, seats: &[(usize, usize)], room: usize) -> Grid {
    let row = |(cell, seat): &(usize, usize)| {
        let own = &outlook.entrants[outlook.coming.contests().entries(*cell).start + seat];
        let place = format!("{:.1}", own.expected_place);
        vec![clip(&own.event, room / 2), chance(own.win_probability), chance(own.chance), place]
    };
    Grid::new(&["<Event", "Wins", &format!("Top {}", outlook.k), "Mean place"], seats.iter().map(row))
}

pub fn of_item(app: &App, item: ItemIndex, room: usize) -> Lines {
    let outlook = match app.tasks.outlook.value() {
        Some(outlook) => outlook,
        None if app.has_fixtures() => return section("Its fixtures", pending(app.tasks.outlook.error(), app, room)),
        None => return Vec::new(),
    };
    let seats = Vec::from_iter(outlook.seats_of(item));
    let first = &seats[..seats.len().min(OF_AN_ITEM)];
    let mut lines = match first {
        [] => return Vec::new(),
        _ if outlook.entrants.is_empty() => table(&pairs(&outlook, first, room)),
        _ => table(&events(&outlook, first, room)),
    };
    if seats.len() > first.len() {
        lines.extend(prose(format!("And {} more; F lists them all.", seats.len() - first.len()), room, FAINT));
    }
    if let Some(own) = outlook.standings.iter().find(|own| own.id == outlook.coming.id(item)) {
        let (points, title) = (own.expected_points, percent(own.first));
        lines.extend(prose(format!("It can expect {points:.1} points, and comes first in {title}."), room, PLAIN));
    }
    section(format!("Its chances in {}", counted(seats.len(), "fixture")), lines)
}
