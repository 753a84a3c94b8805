//! Lets the user choose how the file is read: one of the likely readings, or column by column.

use super::App;
use super::page::{Page, View};
use crate::settings::{Columns, OrderColumns, Outcome, SideColumns};
use crate::tui::jobs::preview::Preview;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    WinnerLoser,
    Outcome,
    Scores,
    Difference,
    Counts,
    OwnRows,
    Doubles,
    Entrants,
}

const SIDE_A: &str = "names the first side (a)";
const SIDE_B: &str = "names the second side (b)";
/// Each shape of row, in words, with what its columns are asked for as.
const SHAPES: [(Shape, &str, &[&str]); 8] = [
    (Shape::WinnerLoser, "a winner and a loser", &["names the winner", "names the loser"]),
    (Shape::Outcome, "two sides, and a column that says who won", &[SIDE_A, SIDE_B, "says who won"]),
    (
        Shape::Scores,
        "two sides, and a score for each",
        &[SIDE_A, SIDE_B, "holds the first side's score", "holds the second side's score"],
    ),
    (Shape::Difference, "two sides, and the first one's lead", &[SIDE_A, SIDE_B, "holds the first side's lead"]),
    (
        Shape::Counts,
        "two sides, and a count of wins for each",
        &[SIDE_A, SIDE_B, "counts the first side's wins", "counts the second side's wins", "counts the ties"],
    ),
    (
        Shape::OwnRows,
        "one side of a game, and its result",
        &["names the side", "names the game", "says whether it won"],
    ),
    (
        Shape::Doubles,
        "two winners and two losers",
        &["names one winner", "names the other winner", "names one loser", "names the other loser"],
    ),
    (
        Shape::Entrants,
        "one entrant of an event, and its place",
        &["names the entrant", "names the event", "holds its place or time"],
    ),
];

#[derive(Clone)]
enum Step {
    Start,
    Columns {
        shape: usize,
        picked: Vec<String>,
    },
    /// The outcome's values: side a's, side b's, then those of a tie.
    Values {
        columns: Box<Columns>,
        picked: Vec<String>,
    },
}

#[derive(Clone)]
enum Answer {
    Next(Step),
    Read(Box<Columns>),
}

fn read(columns: Columns) -> Answer {
    Answer::Read(Box::new(columns))
}

pub struct Picker {
    /// The last is the present one.
    steps: Vec<Step>,
}

pub struct Question {
    pub text: String,
    pub answers: Vec<String>,
    outcomes: Vec<Answer>,
}

impl Question {
    fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), answers: Vec::new(), outcomes: Vec::new() }
    }

    fn offer(&mut self, words: impl Into<String>, answer: Answer) {
        self.answers.push(words.into());
        self.outcomes.push(answer);
    }
}

fn with(picked: &[String], next: &str) -> Vec<String> {
    [picked, &[next.to_owned()]].concat()
}

fn layout(shape: Shape, picked: &[String]) -> Columns {
    let column = |index: usize| picked[index].clone();
    let outcome = match shape {
        Shape::Entrants => {
            let orders = OrderColumns::Entrants { entrant: column(0), event: column(1), place: column(2) };
            return Columns { sides: Some(SideColumns::Orders(orders)), ..Columns::default() };
        }
        Shape::WinnerLoser | Shape::Doubles => Outcome::SideAWins,
        Shape::Outcome | Shape::OwnRows => Outcome::Column(column(2)),
        Shape::Scores => Outcome::Scores(column(2), column(3)),
        Shape::Difference => Outcome::Difference(column(2)),
        Shape::Counts => Outcome::Counts(column(2), column(3), picked[4..].to_vec()),
    };
    let (sides, game) = match shape {
        Shape::OwnRows => (SideColumns::Own(column(0)), Some(column(1))),
        Shape::Doubles => (SideColumns::Teams([picked[..2].to_vec(), picked[2..].to_vec()]), None),
        _ => (SideColumns::Two([column(0), column(1)]), None),
    };
    Columns { sides: Some(sides), outcome: Some(outcome), game, ..Columns::default() }
}

impl Picker {
    pub fn new() -> Self {
        Self { steps: vec![Step::Start] }
    }

    /// False if it is at its first question.
    pub fn step_back(&mut self) -> bool {
        self.steps.len() > 1 && self.steps.pop().is_some()
    }

    pub fn picked(&self) -> &[String] {
        match self.steps.last() {
            Some(Step::Columns { picked, .. } | Step::Values { picked, .. }) => picked,
            _ => &[],
        }
    }

    /// `present` is how the file is read now, if it is.
    pub fn question(&self, preview: &Preview, present: Option<&Columns>) -> Question {
        match self.steps.last().unwrap_or(&Step::Start) {
            Step::Start => start(preview, present),
            Step::Columns { shape, picked } => which_column(preview, *shape, picked),
            Step::Values { columns, picked } => which_value(preview, columns, picked),
        }
    }
}

fn values_step(preview: &Preview, columns: &Columns) -> Option<Answer> {
    if preview.values(columns).len() < 2 {
        return None;
    }
    Some(Answer::Next(Step::Values { columns: Box::new(columns.clone()), picked: Vec::new() }))
}

fn start(preview: &Preview, present: Option<&Columns>) -> Question {
    let mut question = Question::new("How should it be read?");
    if let Some(columns) = present {
        let turned = Columns { is_reversed: !columns.is_reversed, ..columns.clone() };
        question.offer("The other way round: each winner is the loser", read(turned));
        if let Some(step) = values_step(preview, columns) {
            question.offer("With other meanings for the outcome's values…", step);
        }
    }
    for proposal in preview.proposals.iter().filter(|proposal| Some(&proposal.columns) != present) {
        question.offer(format!("{}: {}", proposal.example, proposal.description), read(proposal.columns.clone()));
    }
    for (shape, (_, words, _)) in SHAPES.iter().enumerate() {
        question.offer(format!("A row holds {words}…"), Answer::Next(Step::Columns { shape, picked: Vec::new() }));
    }
    question
}

fn which_column(preview: &Preview, index: usize, picked: &[String]) -> Question {
    let (shape, _, roles) = SHAPES[index];
    let mut question = Question::new(format!("Which column {}?", roles[picked.len()]));
    if shape == Shape::Counts && picked.len() == 4 {
        question.offer("(none)", read(layout(shape, picked)));
    }
    for name in preview.names().iter().filter(|name| !picked.contains(name)) {
        let picked = with(picked, name);
        let answer = if picked.len() < roles.len() {
            Answer::Next(Step::Columns { shape: index, picked })
        } else {
            let columns = layout(shape, &picked);
            values_step(preview, &columns).unwrap_or(read(columns))
        };
        question.offer(name, answer);
    }
    question
}

fn which_value(preview: &Preview, columns: &Columns, picked: &[String]) -> Question {
    let read = |values: &[String]| {
        read(Columns { outcome_values: values.to_vec(), grades: Vec::new(), is_reversed: false, ..columns.clone() })
    };
    let meaning = ["that the first side won", "that the second side won"].get(picked.len()).unwrap_or(&"a tie");
    let mut question = Question::new(format!("Which value means {meaning}?"));
    match picked.len() {
        0 => question.offer("(tell from the values)", read(&[])),
        1 => {}
        _ => question.offer("(no more)", read(picked)),
    }
    let values = preview.values(columns);
    for value in values.iter().filter(|value| !picked.contains(value)) {
        let picked = with(picked, value);
        let is_last = picked.len() == values.len();
        let answer = if is_last {
            read(&picked)
        } else {
            Answer::Next(Step::Values { columns: Box::new(columns.clone()), picked })
        };
        question.offer(value, answer);
    }
    question
}

impl App {
    /// How the file on screen was read.
    pub fn present_columns(&self) -> Option<&Columns> {
        Some(&self.shown.as_ref()?.estimates().dataset().reading.columns)
    }

    pub(super) fn pick(&mut self, row: usize) {
        let (Some(preview), present) = (self.tasks.preview.value(), self.present_columns().cloned()) else { return };
        let Some(View { page: Page::Picker(picker), window }) = self.pages.last_mut() else { return };
        let Some(answer) = picker.question(&preview, present.as_ref()).outcomes.into_iter().nth(row) else { return };
        (window.cursor, window.length) = (0, usize::MAX);
        match answer {
            Answer::Next(step) => picker.steps.push(step),
            Answer::Read(columns) => {
                *picker = Picker::new();
                self.change(|recipe| recipe.input.columns = *columns);
                if self.shown.is_some() {
                    self.pages.clear();
                }
            }
        }
    }
}
