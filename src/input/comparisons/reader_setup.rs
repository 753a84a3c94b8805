//! Makes the reader of a layout, from the first rows.

use super::reader::{DuelReader, MatrixReader, Reader};
use crate::data::cell::is_missing;
use crate::feedback::{Control, Error, LayoutNote, Notice, Result};
use crate::input::layout::outcome::{Coding, TIE_KEYS, is_tie_word};
use crate::input::layout::paired_columns::Pair;
use crate::input::layout::played::Verdict;
use crate::input::layout::rule::{Rule, Setup, with_outcomes};
use crate::input::layout::{Duels, Matrix, Sides, detect};
use crate::input::quantity::Quantity;
use crate::input::table::Table;
use crate::settings::{Columns, Decimal};
use std::ops::ControlFlow;

/// The columns beside an outcome that mark draws: flags named so, and words where the outcome is blank.
fn draw_marks(table: &Table, duels: &Duels, rule: &Rule) -> Result<Vec<usize>> {
    let (Rule::Outcome(outcome), sample) = (rule, table.sample()?) else { return Ok(Vec::new()) };
    let is_flag = |cell: &str| is_missing(cell) || matches!(Decimal::Point.quantity(cell), Some(0.0 | 1.0));
    // A row of totals lacks a side.
    let contests = sample.rows().filter(|row| duels.sides.columns().iter().all(|side| !is_missing(row.get(*side))));
    let holds_flags = |column: &usize| contests.clone().all(|row| is_flag(row.get(*column)));
    let flags = table.header.with_keys(&TIE_KEYS).filter(holds_flags);
    let explains_blanks =
        |column: &usize| sample.rows().any(|row| is_missing(row.get(outcome.column)) && is_tie_word(row.get(*column)));
    let words = table.own_columns().filter(|column| detect::says_result(&table.header.names[*column]));
    let taken = [duels.sides.columns(), vec![outcome.column]].concat();
    Ok(flags.chain(words.filter(explains_blanks)).filter(|column| !taken.contains(column)).collect())
}

pub fn duel_reader(
    table: &Table,
    pairs: &[Pair],
    duels: &Duels,
    columns: &Columns,
    notices: &mut Vec<Notice>,
) -> Result<Reader> {
    let ids = detect::sampled_ids(table, pairs, duels)?;
    let setup = Setup { table, pairs, sides: &duels.sides, ids: &ids, given: columns };
    let rule = setup.rule(&duels.result, notices)?;
    match &rule {
        Rule::OwnScore(_) if !matches!(duels.sides, Sides::Own(_)) => {
            return Err(Error::usage("one column of scores needs a row for each side"));
        }
        // Whoever turns the results round has said what they mean.
        Rule::Outcome(outcome) if !columns.is_reversed => {
            let (rows, name) = (with_outcomes(table, &ids, outcome.column)?, &table.header.names[outcome.column]);
            notices.extend(outcome.choice.doubt(&rows, &outcome.names, name, columns).map(Notice::new));
        }
        Rule::Twice(both) => {
            let played =
                table.sample()?.rows().zip(&ids).filter_map(|(row, [a, b])| rule.read(&row, [a, b], None, None).ok());
            let verdicts: Vec<Verdict> = played.map(|played| played.verdict()).collect();
            let ties = verdicts.iter().filter(|verdict| **verdict == Verdict::Tie).count();
            if verdicts.len() >= 20 && ties * 3 > verdicts.len() * 2 && *both[1].coding() != Coding::Ids {
                let column = table.header.names[both[1].column].clone();
                notices.push(Notice::new(LayoutNote::SecondJudgement { column }));
            }
        }
        _ => {}
    }
    let draws = draw_marks(table, duels, &rule)?;
    let (sides, is_reversed) = (duels.sides.clone(), columns.is_reversed);
    Ok(Reader::Duels(Box::new(DuelReader { sides, rule, is_reversed, draws, opponents: None, log: None })))
}

pub fn matrix_reader(table: &Table, matrix: Matrix, columns: &Columns, notices: &mut Vec<Notice>) -> Result<Reader> {
    let mut reader = MatrixReader {
        columns: Vec::new(),
        is_reversed: matrix.has_losers_down(&table.header) != columns.is_reversed,
        rows: None,
    };
    for column in matrix.items(&table.header) {
        reader.columns.push(Quantity::new(table, column, notices)?);
    }
    if matrix == Matrix::Bare {
        let rows = reader.rows.insert(Vec::new());
        table.each(&[], &Control::default(), |row| {
            rows.push(row.number());
            Ok(ControlFlow::Continue(()))
        })?;
    }
    Ok(Reader::Matrix(reader))
}
