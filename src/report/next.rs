//! The report of `next`.

use super::document::{Block, Field, Grid, Report, Sheet, Value};
use super::numbers::chance;
use crate::choice::{Outcome, SideColumns};
use crate::data::Dataset;
use crate::inference::Suggestions;
use crate::notice::Notice;

pub struct NextReport<'a> {
    pub dataset: &'a Dataset,
    pub suggestions: &'a Suggestions,
}

impl NextReport<'_> {
    /// The two sides, and blanks for the result. It has the file's own column names where they take both sides in
    /// either order, so that the two files can be read as one.
    fn form(&self) -> Value {
        let columns = &self.dataset.reading.columns;
        let results = match &columns.outcome {
            Some(Outcome::Column(one) | Outcome::Difference(one)) => vec![one.clone()],
            Some(Outcome::Scores(a, b)) => vec![a.clone(), b.clone()],
            Some(Outcome::Counts(a, b, ties)) => [&[a.clone(), b.clone()], &ties[..]].concat(),
            _ => Vec::new(),
        };
        let columns = match &columns.sides {
            Some(SideColumns::Two(sides)) if !results.is_empty() => [&sides[..], &results].concat(),
            _ => ["item_a", "item_b", "winner"].map(String::from).to_vec(),
        };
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
        let rows = self.suggestions.items.iter().zip(1..).map(|((sides, points), number)| {
            [vec![format!("{number}")], self.dataset.labels(*sides), vec![chance(*points)]].concat()
        });
        vec![
            Block::Heading("What to compare next, the most useful first".to_owned()),
            Block::Grid(Grid::new(&["#", "<Side a", "<Side b", "a expects"], rows)),
        ]
    }

    fn notices(&self) -> Vec<Notice> {
        self.suggestions.notices.clone()
    }
}
