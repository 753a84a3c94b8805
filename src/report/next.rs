//! The report of `next`.

use super::document::{Block, Field, Grid, Report, Sheet, Value};
use super::numbers::chance;
use crate::data::reading::ASKED_COLUMNS;
use crate::data::{Dataset, ItemIndex};
use crate::feedback::Notice;
use crate::inference::Suggestions;
use crate::settings::{Outcome, SideColumns};

pub struct NextReport<'a> {
    pub dataset: &'a Dataset,
    pub suggestions: &'a Suggestions,
}

impl NextReport<'_> {
    /// The two sides, and blanks for the result and for all else that the fit uses. It has the file's own columns, so
    /// that the two
    /// files can be read as one.
    fn form(&self) -> Value {
        let (read, pair) = (&self.dataset.reading.columns, ["item_a", "item_b"].map(String::from));
        let results = match &read.outcome {
            Some(Outcome::Column(one) | Outcome::Difference(one)) => vec![one.clone()],
            Some(Outcome::Scores(a, b)) => vec![a.clone(), b.clone()],
            Some(Outcome::Counts(a, b, ties)) => [&[a.clone(), b.clone()], &ties[..]].concat(),
            _ => Vec::new(),
        };
        let mut columns = match (&read.sides, &read.outcome) {
            (Some(SideColumns::Two(sides)), _) if !results.is_empty() => [&sides[..], &results].concat(),
            // The winner and the loser are the result, so the pair stands beside them.
            (Some(SideColumns::Two(sides)), Some(Outcome::SideAWins)) => {
                [&ASKED_COLUMNS.map(String::from), &sides[..]].concat()
            }
            _ => [&pair[..], &["winner".to_owned()]].concat(),
        };
        let voter = self.dataset.by_voter.as_ref().map(|voter| &voter.0);
        for more in self.dataset.reading.other_columns.iter().chain(voter) {
            if !columns.contains(more) {
                columns.push(more.clone());
            }
        }
        let row =
            |ids: &[String; 2]| (0..columns.len()).map(|column| ids.get(column).map(String::as_str).into()).collect();
        Value::Sheet(Box::new(Sheet { rows: self.suggestions.pairs.iter().map(row).collect(), columns }))
    }
}

impl Report for NextReport<'_> {
    fn fields(&self) -> Vec<Field> {
        let pairs = Value::sheet(
            &self.suggestions.items,
            &[
                ("a", &|(sides, _)| self.dataset.id(sides[0]).into()),
                ("b", &|(sides, _)| self.dataset.id(sides[1]).into()),
                ("a_name", &|(sides, _)| self.dataset.label(sides[0]).into()),
                ("b_name", &|(sides, _)| self.dataset.label(sides[1]).into()),
                ("expected_points", &|(_, points)| (*points).into()),
            ],
        );
        vec![("pairs", pairs), ("form", self.form())]
    }

    fn blocks(&self) -> Vec<Block> {
        // A pair that recurs has one row.
        let mut pairs: Vec<([ItemIndex; 2], f64, usize)> = Vec::new();
        for ([a, b], points) in &self.suggestions.items {
            match pairs.iter_mut().find(|(sides, ..)| *sides == [*a, *b] || *sides == [*b, *a]) {
                Some((.., times)) => *times += 1,
                None => pairs.push(([*a, *b], *points, 1)),
            }
        }
        let rows = pairs.into_iter().zip(1..).map(|((sides, points, times), number)| {
            let times = if times > 1 { format!("{times} times") } else { String::new() };
            [vec![format!("{number}")], self.dataset.labels(sides), vec![chance(points), times]].concat()
        });
        vec![
            Block::Heading("What to compare next, the most useful first".to_owned()),
            Block::Grid(Grid::new(&["#", "<Side a", "<Side b", "a expects", ""], rows)),
        ]
    }

    fn notices(&self) -> Vec<Notice> {
        self.suggestions.notices.clone()
    }
}
