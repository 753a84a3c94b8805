//! Chooses an outcome column's vocabulary from its first rows, and says where that is in doubt.

use super::outcome::{Coding, SideNames, Subject};
use super::paired_columns::Marks;
use super::played::{Played, Verdict};
use super::scoreline::scoreline;
use crate::data::cell::is_missing;
use crate::data::header::key;
use crate::feedback::LayoutNote;
use crate::settings::Columns;

/// Side a, side b and the outcome.
pub type Cells<'a> = [&'a str; 3];

/// So few cells could be slips.
const FEW_CELLS: usize = 2;

pub struct Choice {
    /// Those that explain the most rows; the first is in use.
    pub codings: Vec<Coding>,
    /// The share of the rows with an outcome that they explain.
    pub explained: f64,
    /// One that explains all but a few of those.
    runner_up: Option<Coding>,
}

fn decode(coding: &Coding, [a, b, outcome]: &Cells, names: &SideNames) -> Option<Played> {
    coding.decode(outcome, [a, b], names)
}

/// How many rows a coding understands. Those with the same outcome are in a run.
fn explained(coding: &Coding, runs: &[&[Cells]], names: &SideNames) -> usize {
    let is_understood = |row: &&Cells| decode(coding, row, names).is_some();
    let mut count = 0;
    for run in runs {
        count += if *coding != Coding::Ids {
            run.len() * usize::from(is_understood(&&run[0]))
        } else if run.iter().take(8).any(|row| is_understood(&row)) {
            run.iter().filter(is_understood).count()
        } else {
            // Once a word has failed a few times, the rest of its run is not folded in vain.
            run.iter().filter(|row| row[..2].contains(&row[2])).count()
        };
    }
    count
}

pub fn choose(rows: &[Cells], names: &SideNames) -> Choice {
    let has_outcome = |[a, b, outcome]: &Cells| {
        names.subject == Subject::Draw || !is_missing(outcome) || outcome == a || outcome == b
    };
    let mut played: Vec<Cells> = rows.iter().copied().filter(has_outcome).collect();
    played.sort_unstable_by_key(|row| row[2]);
    let runs: Vec<&[Cells]> = played.chunk_by(|x, y| x[2] == y[2]).collect();
    let counts: Vec<(usize, Coding)> =
        Coding::candidates(names).into_iter().map(|coding| (explained(&coding, &runs, names), coding)).collect();
    let most = counts.iter().map(|(count, _)| *count).max().unwrap_or(0);
    let is_close = |count: usize| count < most && count + FEW_CELLS >= most && count >= 10 * (most - count);
    let runner_up = counts.iter().find(|(count, _)| is_close(*count)).map(|(_, coding)| coding.clone());
    let mut codings: Vec<Coding> =
        counts.into_iter().filter(|(count, _)| *count == most).map(|(_, coding)| coding).collect();
    // `a` in a row between A and B is a side rather than a careless id.
    if codings[0] == Coding::Ids && !played.iter().any(|[a, b, outcome]| outcome == a || outcome == b) {
        codings.rotate_left(1);
    }
    Choice { codings, explained: most as f64 / played.len().max(1) as f64, runner_up }
}

impl Choice {
    pub fn given(coding: Coding, rows: &[Cells], names: &SideNames) -> Self {
        let filled = rows.iter().filter(|row| !is_missing(row[2]));
        let understood = filled.clone().filter(|row| decode(&coding, row, names).is_some()).count();
        Self { codings: vec![coding], explained: understood as f64 / filled.count().max(1) as f64, runner_up: None }
    }
    /// Where the rows can be read in two ways that give different winners. `columns` is the layout.
    pub fn doubt(&self, rows: &[Cells], names: &SideNames, column: &str, columns: &Columns) -> Option<LayoutNote> {
        const INDEX_KEYS: [&str; 7] = ["winner", "label", "choice", "preference", "preferred", "chosen", "selected"];
        let (used, column) = (&self.codings[0], column.to_owned());
        let verdict = |coding: &Coding, row: &Cells| decode(coding, row, names).map(Played::verdict);
        let differs = |other: &Coding| {
            let is_other = |row: &Cells| verdict(other, row).is_some_and(|found| Some(found) != verdict(used, row));
            rows.iter().take(200).any(is_other)
        };
        if *used == Coding::Ids && self.codings[1..].iter().any(differs) {
            return Some(LayoutNote::IdOrSide { column });
        }
        if let Some(other) = self.runner_up.as_ref().filter(|other| differs(other))
            && let Some(row) = rows.iter().find(|row| verdict(used, row).is_some() && verdict(other, row).is_none())
        {
            return Some(LayoutNote::RareValue { column, value: row[2].to_owned(), reading: used.describe(names) });
        }
        let is_scoreline = *used == Coding::Sides && rows.iter().take(50).any(|row| scoreline(row[2]).is_some());
        let is_named = matches!(names.subject, Subject::SideA | Subject::SideB);
        let rests_on_order = match names.marked {
            None => !names.is_one_cell,
            Some(Marks::HomeFirst | Marks::Ordered) => names.is_a_later,
            Some(_) => false,
        };
        if rests_on_order
            && (is_scoreline || (used.is_by_position() && !is_named))
            && let Some(row) = rows.iter().find(|row| verdict(used, row) == Some(Verdict::Win))
        {
            let [winner, loser, value] = row.map(String::from);
            return Some(LayoutNote::WhoseValue { column, value, winner, loser });
        }
        let is_zero_to_one = match used {
            Coding::Share => rows.iter().all(|row| matches!(row[2], "0" | "1" | "0.0" | "1.0") || is_missing(row[2])),
            Coding::Soft { b, .. } => *b == 0.0,
            _ => false,
        };
        if is_zero_to_one && INDEX_KEYS.contains(&key(&column).as_str()) {
            let columns = match used {
                Coding::Share => Columns { outcome_values: vec!["0".to_owned(), "1".to_owned()], ..columns.clone() },
                _ => Columns { is_reversed: true, ..columns.clone() },
            };
            return Some(LayoutNote::FlagOrIndex { column, columns });
        }
        None
    }
}
