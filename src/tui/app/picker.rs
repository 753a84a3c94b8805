//! Lets the user name the columns of a file whose layout was not detected.

use super::App;
use super::page::{Page, View};
use crate::choice::Outcome;
use crate::tui::jobs::fitting::Preview;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    WinnerLoser,
    Outcome,
    Scores,
    Counts,
}

const SIDE_A: &str = "names the first side (a)";
const SIDE_B: &str = "names the second side (b)";
/// Each shape of row, in words, with what its columns are asked for as.
const SHAPES: [(Shape, &str, &[&str]); 4] = [
    (Shape::WinnerLoser, "A winner and a loser", &["names the winner", "names the loser"]),
    (Shape::Outcome, "Two sides, and a column that says who won", &[SIDE_A, SIDE_B, "says who won"]),
    (
        Shape::Scores,
        "Two sides, and a score for each",
        &[SIDE_A, SIDE_B, "holds the first side's score", "holds the second side's score"],
    ),
    (
        Shape::Counts,
        "Two sides, and a count of wins for each",
        &[SIDE_A, SIDE_B, "counts the first side's wins", "counts the second side's wins", "counts the ties"],
    ),
];
const NO_COLUMN: &str = "(none)";

pub struct Picker {
    pub preview: Arc<Preview>,
    shape: Option<usize>,
    pub picked: Vec<String>,
}

impl Picker {
    pub fn new(preview: Arc<Preview>) -> Self {
        Self { preview, shape: None, picked: Vec::new() }
    }

    pub fn restart(&mut self) {
        (self.shape, self.picked) = (None, Vec::new());
    }

    pub fn step_back(&mut self) {
        if self.picked.pop().is_none() {
            self.shape = None;
        }
    }

    /// The next question and its answers; no answers once all is picked.
    pub fn question(&self) -> (String, Vec<String>) {
        let Some(shape) = self.shape else {
            return (
                "What does a row hold?".to_owned(),
                SHAPES.iter().map(|(_, words, _)| (*words).to_owned()).collect(),
            );
        };
        let Some(role) = SHAPES[shape].2.get(self.picked.len()) else { return ("Reading…".to_owned(), Vec::new()) };
        let free = self.preview.files.table.header.names.iter().filter(|name| !self.picked.contains(name)).cloned();
        let mut answers = if self.picked.len() == 4 { vec![NO_COLUMN.to_owned()] } else { Vec::new() };
        answers.extend(free);
        (format!("Which column {role}?"), answers)
    }

    /// The sides and the outcome, once every column is picked.
    fn layout(&self) -> Option<((String, String), Outcome)> {
        let (shape, _, roles) = SHAPES[self.shape?];
        let column = |index: usize| self.picked[index].clone();
        let outcome = match shape {
            _ if self.picked.len() < roles.len() => return None,
            Shape::WinnerLoser => Outcome::SideAWins,
            Shape::Outcome => Outcome::Column(column(2)),
            Shape::Scores => Outcome::Scores(column(2), column(3)),
            Shape::Counts => Outcome::Counts(
                column(2),
                column(3),
                Some(column(4)).filter(|name| name != NO_COLUMN).into_iter().collect(),
            ),
        };
        Some(((column(0), column(1)), outcome))
    }
}

impl App {
    pub(super) fn pick(&mut self, row: usize) {
        let Some(View { page: Page::Picker(picker), window }) = self.pages.last_mut() else { return };
        let Some(answer) = picker.question().1.into_iter().nth(row) else { return };
        match picker.shape {
            None => picker.shape = Some(row),
            Some(_) => picker.picked.push(answer),
        }
        (window.cursor, window.length) = (0, usize::MAX);
        if let Some((sides, outcome)) = picker.layout() {
            (self.settings.input.sides, self.settings.input.outcome) = (Some(sides), Some(outcome));
        }
    }
}
