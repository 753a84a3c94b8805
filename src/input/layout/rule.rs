//! How the cells of a row give its result.

use super::coding::{self, Cells, Choice};
use super::outcome::{Coding, SideNames};
use super::paired_columns::Pair;
use super::played::{Played, Stop, Verdict};
use super::{ResultColumns, Sides};
use crate::base::text::quoted;
use crate::data::Record;
use crate::data::cell::date::{Reading, reading};
use crate::data::cell::{boolean, is_any_of, is_missing, is_unknown, spreadsheet_hint};
use crate::feedback::{Error, Notice, Result, Skip};
use crate::input::memo::Memo;
use crate::input::quantity::Quantity;
use crate::input::table::{Row, Table};
use crate::settings::{Columns, Decimal, flags};
use std::borrow::Cow;

/// The outcomes of contests that began, and will never have a result.
pub const ABANDONED: [&str; 4] = ["nc", "nc/nc", "no contest", "no result"];

/// A column that says who won, with its vocabulary.
pub struct OutcomeColumn {
    pub column: usize,
    name: String,
    pub names: SideNames,
    pub choice: Choice,
    /// By file: whether its scorelines follow another order of the sides' columns. Empty if none does.
    pub turned_files: Vec<bool>,
}

pub enum Rule {
    SideAWins,
    Outcome(OutcomeColumn),
    Twice(Box<[OutcomeColumn; 2]>),
    Scores([Quantity; 2]),
    /// The other side's is in another row.
    OwnScore(Quantity),
    Difference(Quantity),
    /// Side a's wins, side b's wins, then the ties.
    Counts(Vec<Quantity>),
    /// Whether side a won, and whether side b did. If neither, it is a draw.
    Flags(Vec<Quantity>),
}

/// The sample's sides, row by row.
pub type SampledIds<'a> = [[Cow<'a, str>; 2]];

pub fn with_outcomes<'a>(table: &'a Table, ids: &'a SampledIds, column: usize) -> Result<Vec<Cells<'a>>> {
    Ok(ids.iter().zip(table.sample()?.cells(column)).map(|([a, b], outcome)| [&**a, &**b, outcome]).collect())
}

/// What a rule is built from.
pub struct Setup<'a> {
    pub table: &'a Table,
    pub pairs: &'a [Pair],
    pub sides: &'a Sides,
    pub ids: &'a SampledIds<'a>,
    pub given: &'a Columns,
}

impl Setup<'_> {
    fn outcome(&self, column: usize) -> Result<OutcomeColumn> {
        let names = SideNames::new(&self.table.header, self.pairs, self.sides.leading(), column);
        let rows = with_outcomes(self.table, self.ids, column)?;
        let choice = match (&self.given.grades[..], &self.given.outcome_values[..]) {
            ([], []) => coding::choose(&rows, &names),
            ([], values) => Choice::given(Coding::Given(values.to_vec()), &rows, &names),
            (grades, _) => Choice::given(Coding::Grades(grades.to_vec()), &rows, &names),
        };
        let sides = self.sides.leading().filter(|_| names.follows_the_columns());
        let turned_files = sides.map(|sides| self.table.turned_files(sides)).filter(|all| all.contains(&true));
        let (name, turned_files) = (self.table.header.names[column].clone(), turned_files.unwrap_or_default());
        Ok(OutcomeColumn { column, name, names, choice, turned_files })
    }

    /// Words show it; and so does it when, of many rows, none counts more than one win.
    fn are_flags(&self, columns: [usize; 2]) -> Result<bool> {
        let sample = self.table.sample()?;
        let wins = |row: &Row| columns.map(|column| row.quantity(column, Decimal::Point).unwrap_or(0.0));
        let is_one = sample.rows().all(|row| matches!(wins(&row), [0.0, 0.0 | 1.0] | [1.0, 0.0]));
        Ok(is_one && (sample.len() >= 20 || sample.cells(columns[0]).any(|cell| boolean(cell).is_some())))
    }

    pub fn rule(&self, result: &ResultColumns, notices: &mut Vec<Notice>) -> Result<Rule> {
        let mut quantity = |column: &usize| Quantity::new(self.table, *column, notices);
        Ok(match result {
            ResultColumns::SideAWins => Rule::SideAWins,
            ResultColumns::Outcome(column) => Rule::Outcome(self.outcome(*column)?),
            ResultColumns::Twice([one, other]) => Rule::Twice(Box::new([self.outcome(*one)?, self.outcome(*other)?])),
            ResultColumns::Scores([a, b]) => Rule::Scores([quantity(a)?, quantity(b)?]),
            ResultColumns::OwnScore(column) => Rule::OwnScore(quantity(column)?),
            ResultColumns::Difference(column) => Rule::Difference(quantity(column)?),
            ResultColumns::Counts { wins, ties } => {
                let columns = result.columns().iter().map(quantity).collect::<Result<_>>()?;
                if ties.is_empty() && self.are_flags(*wins)? { Rule::Flags(columns) } else { Rule::Counts(columns) }
            }
        })
    }
}

impl OutcomeColumn {
    pub fn coding(&self) -> &Coding {
        &self.choice.codings[0]
    }

    pub fn describe(&self) -> String {
        self.coding().describe(&self.names)
    }

    #[inline]
    fn read(&self, row: &Row, ids: [&str; 2], known: Option<&mut Memo<Played>>) -> Result<Played, Stop> {
        let text = row.get(self.column);
        let memo = match (known, row.short(self.column)) {
            (Some(known), Some(word)) if *self.coding() != Coding::Ids && self.turned_files.is_empty() => {
                Some((known, word))
            }
            _ => None,
        };
        if let Some(played) = memo.as_ref().and_then(|(known, word)| known.get(word)) {
            return Ok(played);
        }
        let played = self.coding().decode(text, ids, &self.names).ok_or_else(|| self.fault(row))?;
        if let Some((known, word)) = memo {
            known.insert(word, played);
        }
        let is_turned = matches!(played, Played::Scored(_)) && self.turned_files.get(row.number().file) == Some(&true);
        Ok(played.reversed_if(is_turned))
    }

    fn fault(&self, row: &Row) -> Stop {
        let (text, name) = (row.get(self.column), quoted(&self.name));
        if self.column >= row.len() {
            return Error::data(format!("this row ends before the column {name}; complete it")).into();
        }
        if is_missing(text) || is_any_of(text, &ABANDONED) {
            return Stop::Skip(Skip::Unplayed);
        }
        let cause = format!("the outcome {} in the column {name} is not understood", quoted(text));
        let error = match spreadsheet_hint(text) {
            Some(hint) => Error::data(format!("{cause}; {hint}")),
            // It is no slip of one row: every such score is lost, and skipping them would keep one side's wins.
            None if reading(text) != Reading::NotADate && self.choice.explained > 0.0 => {
                return Stop::Fatal(Error::data(format!(
                    "{cause}: a spreadsheet has turned a score such as 1-0 into a date; format the column as text, \
                     and enter or import the scores again"
                )));
            }
            None if self.choice.explained == 0.0 => {
                Error::data(cause).advise("to say what it means,", &flags::OUTCOME_VALUES)
            }
            None => Error::data(format!("{cause} (it holds {})", self.describe()))
                .advise("correct it, or", &flags::OUTCOME_VALUES),
        };
        error.into()
    }
}

impl Rule {
    /// `known` remembers what an outcome's words mean. `opposing` is the other side's score, where it has its own row.
    #[inline]
    pub fn read(
        &self,
        row: &Row,
        ids: [&str; 2],
        opposing: Option<f64>,
        known: Option<&mut Memo<Played>>,
    ) -> Result<Played, Stop> {
        let unplayed = || Stop::Skip(Skip::Unplayed);
        match self {
            Self::SideAWins if ids == ["", ""] => Err(unplayed()),
            Self::SideAWins => Ok(Played::Decided(Verdict::Win)),
            Self::Outcome(outcome) => outcome.read(row, ids, known),
            Self::Twice(both) => {
                let (one, other) = (both[0].read(row, ids, None)?.verdict(), both[1].read(row, ids, None)?.verdict());
                Ok(Played::Decided(if one == other { one } else { Verdict::Tie }))
            }
            Self::Scores([a, b]) => scored(a.read(row)?, b.read(row)?),
            Self::OwnScore(own) => scored(own.read(row)?, opposing),
            Self::Difference(lead) => lead.read(row)?.map(Played::Lead).ok_or_else(unplayed),
            Self::Counts(columns) => counted(columns, row),
            Self::Flags(columns) => {
                let played = counted(columns, row)?;
                Ok(if played.amounts() == [0.0; 3] { Played::Decided(Verdict::Tie) } else { played })
            }
        }
    }

    pub fn outcome(&self) -> Option<&OutcomeColumn> {
        if let Self::Outcome(outcome) = self { Some(outcome) } else { None }
    }
}

fn scored(a: Option<f64>, b: Option<f64>) -> Result<Played, Stop> {
    match (a, b) {
        (Some(a), Some(b)) => Ok(Played::Scored([a, b])),
        (None, None) => Err(Stop::Skip(Skip::Unplayed)),
        _ => Err(Error::data("one side has a score and the other has none; fill it in").into()),
    }
}

fn counted(columns: &[Quantity], row: &Row) -> Result<Played, Stop> {
    let (mut amounts, mut is_filled) = ([0.0; 3], false);
    for (index, column) in columns.iter().enumerate() {
        if let Some(amount) = column.read_amount(row)? {
            amounts[index.min(2)] += amount;
            is_filled = true;
        }
    }
    if !is_filled {
        return Err(Stop::Skip(Skip::Unplayed));
    }
    // Beside a filled count a blank is 0, but NA says that the count is not known.
    if let Some(unknown) = columns.iter().find(|column| is_unknown(row.get(column.column))) {
        return Err(unknown.fault(row, "is not a count; fill it in").into());
    }
    let [wins, losses, ties] = amounts;
    Ok(Played::Counted(Record { wins, losses, ties }))
}
