//! How the cells of a row give its result.

use super::quantity::Quantity;
use crate::error::{Error, Result};
use crate::input::Input;
use crate::input::layout::outcome::{Coding, SideNames, Verdict, best_codings, scoreline};
use crate::input::layout::pairs::Pair;
use crate::input::layout::{Layout, ResultColumns, is_total, side_names};
use crate::input::table::{SAMPLE_ROWS, Table};
use crate::notice::{Notice, RowNote, Setting};

/// How a row's cells give its result.
pub enum Rule {
    SideAWins,
    /// `codings` are those that explain the sample equally well; the first is in use.
    Outcome {
        column: usize,
        codings: Vec<Coding>,
        names: SideNames,
    },
    Scores([Quantity; 2]),
    /// Side a's wins, side b's wins, then the ties.
    Counts(Vec<Quantity>),
    /// A column against each item, and what its cells count for the row's item.
    Matrix(Vec<Quantity>, Verdict),
}

impl Rule {
    /// Whether side a is a place, such as home or left, rather than the winner.
    pub fn has_places(&self) -> bool {
        match self {
            Self::SideAWins | Self::Matrix(..) => false,
            Self::Outcome { codings, .. } => codings[0] != Coding::Drawn,
            Self::Scores(_) | Self::Counts(_) => true,
        }
    }
}

/// The columns of the sides, and the rule.
pub fn find(
    table: &Table,
    pairs: &[Pair],
    layout: &Layout,
    input: &Input,
    notices: &mut Vec<Notice>,
) -> Result<([usize; 2], Rule)> {
    let header = &table.header;
    let mut quantities = |columns: &[usize]| -> Result<Vec<Quantity>> {
        let sample = table.sample(columns, SAMPLE_ROWS)?;
        Ok(columns
            .iter()
            .zip(&sample)
            .map(|(column, cells)| Quantity::sampled(table, *column, cells, notices))
            .collect())
    };
    if !input.outcome_values.is_empty() && !matches!(layout, Layout::Rows { result: ResultColumns::Outcome(_), .. }) {
        return Err(
            Error::usage("the outcome's values are given, but no column holds them").advise("", Setting::Outcome)
        );
    }
    let Layout::Rows { sides, result } = layout else {
        let items: Vec<usize> = (1..header.len())
            .filter(|column| !header.is_unnamed(*column) && !is_total(&header.names[*column]))
            .collect();
        return Ok((
            [0, 0],
            Rule::Matrix(
                quantities(&items)?,
                if Layout::has_losers_down(header) { Verdict::Loss } else { Verdict::Win },
            ),
        ));
    };
    let rule = match result {
        ResultColumns::SideAWins => Rule::SideAWins,
        ResultColumns::Counts { .. } => Rule::Counts(quantities(&result.columns())?),
        ResultColumns::Scores(columns) => {
            let scores = quantities(columns)?;
            Rule::Scores([scores[0].clone(), scores[1].clone()])
        }
        ResultColumns::Outcome(column) => {
            let names = side_names(header, pairs, *sides, *column);
            let codings = if input.outcome_values.is_empty() {
                let sample = table.sample(&[sides[0], sides[1], *column], SAMPLE_ROWS)?;
                let rows: Vec<[&str; 3]> =
                    (0..sample[0].len()).map(|row| [0, 1, 2].map(|part| sample[part][row].as_str())).collect();
                let codings = best_codings(&rows, &names).0;
                notices.extend(doubt(&codings, &rows, &names, &header.names[*column]).map(Notice::new));
                codings
            } else {
                vec![Coding::Given(input.outcome_values.clone())]
            };
            Rule::Outcome { column: *column, codings, names }
        }
    };
    Ok((*sides, rule))
}

/// Says so where the sample can be read in two ways that give different winners.
fn doubt(codings: &[Coding], rows: &[[&str; 3]], names: &SideNames, column: &str) -> Option<RowNote> {
    let decode = |coding: &Coding, [a, b, outcome]: &[&str; 3]| coding.decode(outcome, [a, b], names);
    let differs = |other: &Coding| {
        rows.iter().any(|row| decode(other, row).is_some_and(|verdict| Some(verdict) != decode(&codings[0], row)))
    };
    if codings[0] == Coding::Ids && codings[1..].iter().any(differs) {
        return Some(RowNote::IdOrSide { column: column.to_owned() });
    }
    let is_by_position = matches!(codings[0], Coding::Share | Coding::Signed | Coding::OneTwo)
        || rows.iter().any(|row| scoreline(row[2]).is_some());
    let names_its_side = names.keys.iter().any(|key| key.contains("white"))
        || column.to_lowercase().contains("win") && !column.to_lowercase().contains("winner");
    let is_turned = names.is_a_later && is_by_position && !names_its_side && codings[0] != Coding::Ids;
    if is_turned && let Some(row) = rows.iter().find(|row| decode(&codings[0], row) == Some(Verdict::Win)) {
        let [winner, loser, value] = row.map(String::from);
        return Some(RowNote::SidesTurned { column: column.to_owned(), value, winner, loser });
    }
    let is_binary = rows.iter().all(|row| matches!(row[2], "0" | "1")) && codings[0] == Coding::Share;
    let may_be_index = ["winner", "label", "choice", "preference", "preferred", "chosen", "selected"]
        .contains(&column.to_lowercase().as_str());
    if is_binary && may_be_index { Some(RowNote::FlagOrIndex { column: column.to_owned() }) } else { None }
}
