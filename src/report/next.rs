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
    /// that the two files can be read as one.
    fn form(&self) -> Value {
        let (read, pair) = (&self.dataset.reading.columns, ["item_a", "item_b"].map(String::from));
        let results = match &read.outcome {
            Some(Outcome::Column(one) | Outcome::Difference(one)) => vec![one.clone()],
            Some(Outcome::Scores(a, b)) => vec![a.clone(), b.clone()],
            Some(Outcome::Counts(a, b, ties)) => [&[a.clone(), b.clone()], &ties[..]].concat(),
            _ => Vec::new(),
        };
        let own = match &read.sides {
            Some(SideColumns::Two(sides)) if read.member.is_none() => sides.clone().map(|column| vec![column]),
            Some(SideColumns::Teams(sides)) => sides.clone(),
            _ => Default::default(),
        };
        let (named, blank) = match &read.outcome {
            _ if own[0].is_empty() => (pair.map(|column| vec![column]), vec!["winner".to_owned()]),
            // The winner and the loser are the result, so the pair stands beside them.
            Some(Outcome::SideAWins) => (ASKED_COLUMNS.map(|column| vec![column.to_owned()]), own.concat()),
            _ if results.is_empty() => (pair.map(|column| vec![column]), vec!["winner".to_owned()]),
            _ => (own, results),
        };
        let mut columns = [named.concat(), blank].concat();
        let voter = self.dataset.trials.voter();
        for more in self.dataset.reading.other_columns.iter().chain(voter) {
            if !columns.contains(more) {
                columns.push(more.clone());
            }
        }
        let row = |(sides, _): &([Vec<ItemIndex>; 2], f64)| {
            let mut cells = Vec::new();
            for (side, own) in sides.iter().zip(&named) {
                let mut ids = Vec::from_iter(side.iter().map(|item| self.dataset.id(*item).to_owned()));
                if ids.len() > own.len() {
                    ids = vec![ids.join(read.separator.as_deref().unwrap_or(" / "))];
                }
                cells.extend((0..own.len()).map(|seat| ids.get(seat).cloned()));
            }
            cells.resize(columns.len(), None);
            cells.iter().map(|cell| cell.as_deref().into()).collect()
        };
        Value::Sheet(Box::new(Sheet { rows: self.suggestions.items.iter().map(row).collect(), columns }))
    }

    fn names(&self, side: &[ItemIndex]) -> String {
        self.dataset.labels(side.iter().copied()).join(" / ")
    }
}

impl Report for NextReport<'_> {
    fn name(&self) -> &'static str {
        "What to compare next"
    }

    fn fields(&self) -> Vec<Field> {
        let pairs = Value::sheet(
            &Vec::from_iter(self.suggestions.pairs.iter().zip(&self.suggestions.items)),
            &[
                ("a", &|(ids, _)| ids[0].as_str().into()),
                ("b", &|(ids, _)| ids[1].as_str().into()),
                ("a_name", &|(_, (sides, _))| self.names(&sides[0]).as_str().into()),
                ("b_name", &|(_, (sides, _))| self.names(&sides[1]).as_str().into()),
                ("expected_points", &|(_, (_, points))| (*points).into()),
            ],
        );
        vec![("pairs", pairs), ("form", self.form())]
    }

    fn blocks(&self) -> Vec<Block> {
        // A pair that recurs has one row.
        let mut pairs: Vec<([&Vec<ItemIndex>; 2], f64, usize)> = Vec::new();
        for ([a, b], points) in &self.suggestions.items {
            match pairs.iter_mut().find(|(sides, ..)| *sides == [a, b] || *sides == [b, a]) {
                Some((.., times)) => *times += 1,
                None => pairs.push(([a, b], *points, 1)),
            }
        }
        let rows = pairs.into_iter().zip(1..).map(|((sides, points, times), number)| {
            let times = if times > 1 { format!("{times} times") } else { String::new() };
            vec![number.to_string(), self.names(sides[0]), self.names(sides[1]), chance(points), times]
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
