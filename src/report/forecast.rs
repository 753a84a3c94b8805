//! The report of `forecast`.

use super::document::{Block, Field, Grid, Report, Role, Value};
use super::numbers::{percent, plain};
use crate::base::text::{amount, counted, grouped};
use crate::feedback::Notice;
use crate::inference::{Entrant, Fixture, Outlook, Prospect};

pub struct ForecastReport<'a> {
    pub outlook: &'a Outlook,
    /// How many fixtures or entrants the text lists.
    pub listed: usize,
}

impl ForecastReport<'_> {
    fn top(&self) -> String {
        format!("Top {}", self.outlook.k)
    }

    /// Blank where the top is the first place, or all of them.
    fn in_top(&self, chance: f64, field: usize) -> String {
        if (2..field).contains(&self.outlook.k) { percent(chance) } else { String::new() }
    }

    fn about_runs(&self) -> String {
        let (runs, error) = (self.outlook.runs as f64, 100.0 / (self.outlook.runs as f64).sqrt());
        format!("These come from {} runs, and more would move a chance by up to {error:.1} in 100.", grouped(runs))
    }

    /// The chances in each fixture, or of each event's entrants.
    fn contests(&self) -> Vec<Block> {
        let Outlook { fixtures, entrants, .. } = self.outlook;
        let mut blocks = Vec::new();
        if !fixtures.is_empty() {
            let row = |own: &Fixture| {
                let ([a, b], tie) = (own.names.clone(), own.tie_probability.map(percent).unwrap_or_default());
                let date = own.date.clone().unwrap_or_default();
                vec![date, a, percent(own.win_probability), tie, percent(own.loss_probability), b]
            };
            let headings = ["<When", "<Side a", "a wins", "Tie", "b wins", "<Side b"];
            blocks.push(Block::Heading(format!("The chances in {}", counted(fixtures.len(), "fixture"))));
            let grid = Grid::new(&headings, fixtures.iter().take(self.listed).map(row));
            blocks.push(Block::Grid(grid.explained(vec![Role::Band.of("When", "")])));
        }
        let mut listed = fixtures.len().min(self.listed);
        for event in entrants.chunk_by(|x, y| x.cell == y.cell) {
            if listed >= self.listed {
                break;
            }
            listed += event.len();
            let mut field = Vec::from_iter(event);
            field.sort_by(|x, y| y.win_probability.total_cmp(&x.win_probability));
            let row = |own: &Entrant| {
                let (win, top) = (percent(own.win_probability), self.in_top(own.chance, event.len()));
                vec![own.name.clone(), win, top, format!("{:.1}", own.expected_place)]
            };
            let headings = ["<Entrant", "Wins", &self.top(), "Mean place"];
            blocks.push(Block::Heading(format!(
                "The chances of {}: {}",
                counted(event.len(), "entrant"),
                event[0].event
            )));
            blocks.push(Block::Grid(Grid::new(&headings, field.into_iter().map(row))));
        }
        if let more @ 1.. = fixtures.len() + entrants.len() - listed {
            blocks.push(Block::Paragraph(format!("An export has {} too.", counted(more, "more row"))));
        }
        if !entrants.is_empty() {
            blocks.push(Block::Paragraph(self.about_runs()));
        }
        blocks
    }

    fn standings(&self) -> Vec<Block> {
        let standings = &self.outlook.standings;
        let row = |own: &Prospect| {
            vec![
                own.name.clone(),
                grouped(own.played),
                own.left.to_string(),
                if own.points.fract() == 0.0 { grouped(own.points) } else { plain(own.points, 5) },
                format!("{:.1}", own.expected_points),
                percent(own.first),
                self.in_top(own.chance, standings.len()),
                percent(own.last),
            ]
        };
        let headings = ["<Item", "Played", "Left", "Points", "Expected", "First", &self.top(), "Last"];
        let left = amount(self.outlook.coming.contests().cells() as f64, "more fixture");
        let legends = vec![
            Role::Minor.of("Played", ""),
            Role::Minor.of("Left", ""),
            Role::Minor.of("Points", "The points so far."),
            Role::Main.of("Expected", "The points to expect at the end of the season."),
            Role::Main.of("First", "The chance of the title."),
            Role::Main.of(&self.top(), format!("The chance of ending among the first {}.", self.outlook.k)),
            Role::Main.of("Last", "The chance of ending last."),
        ];
        vec![
            Block::Heading(format!("The standings after {left}")),
            Block::Grid(Grid::new(&headings, standings.iter().map(row)).explained(legends)),
            Block::Paragraph(format!("Those who end level on points share their places. {}", self.about_runs())),
        ]
    }
}

impl Report for ForecastReport<'_> {
    fn name(&self) -> &'static str {
        "Forecasts"
    }

    fn fields(&self) -> Vec<Field> {
        let outlook = self.outlook;
        let fixtures = Value::sheet(
            &outlook.fixtures,
            &[
                ("a", &|own| own.ids[0].as_str().into()),
                ("b", &|own| own.ids[1].as_str().into()),
                ("a_name", &|own| own.names[0].as_str().into()),
                ("b_name", &|own| own.names[1].as_str().into()),
                ("date", &|own| own.date.as_deref().into()),
                ("win_probability", &|own| own.win_probability.into()),
                ("tie_probability", &|own| own.tie_probability.into()),
                ("loss_probability", &|own| own.loss_probability.into()),
            ],
        );
        let entrants = Value::sheet(
            &outlook.entrants,
            &[
                ("event", &|own| own.event.as_str().into()),
                ("id", &|own| own.id.as_str().into()),
                ("name", &|own| own.name.as_str().into()),
                ("win_probability", &|own| own.win_probability.into()),
                ("chance", &|own| own.chance.into()),
                ("expected_place", &|own| own.expected_place.into()),
            ],
        );
        let standings = Value::sheet(
            &outlook.standings,
            &[
                ("id", &|own| own.id.as_str().into()),
                ("name", &|own| own.name.as_str().into()),
                ("played", &|own| Value::Count(own.played)),
                ("left", &|own| own.left.into()),
                ("points", &|own| Value::Count(own.points)),
                ("expected_points", &|own| own.expected_points.into()),
                ("first", &|own| own.first.into()),
                ("chance", &|own| own.chance.into()),
                ("last", &|own| own.last.into()),
            ],
        );
        // CSV is the last table, so the empty ones come first.
        let mut sheets = vec![("entrants", entrants), ("fixtures", fixtures), ("standings", standings)];
        sheets.sort_by_key(|(_, sheet)| matches!(sheet, Value::Sheet(sheet) if !sheet.rows.is_empty()));
        let about = [("model", outlook.model.name().into()), ("k", outlook.k.into()), ("runs", outlook.runs.into())];
        about.into_iter().chain(sheets).collect()
    }

    fn blocks(&self) -> Vec<Block> {
        if self.outlook.standings.is_empty() { self.contests() } else { self.standings() }
    }

    fn notices(&self) -> Vec<Notice> {
        self.outlook.notices.clone()
    }
}
