//! Proposes a column that names each row's own side, where a game's rows have two of them.

use super::Evidence;
use super::names::{self, Naming};
use super::sides::{Candidate, pool_score};
use crate::feedback::Result;
use crate::input::layout::opponents::Opponents;
use crate::input::layout::{Id, Log, Sides};
use crate::input::quantity::Quantity;
use crate::input::table::Sample;
use crate::settings::Repeats;
use std::borrow::Cow;

/// A file that is sorted by team has a game's two rows far apart.
pub const LONG_SAMPLE_ROWS: usize = 200_000;

/// The sides of each game, over as much of the file as a long sample holds.
pub fn opponents(evidence: &Evidence, side: &Id, game: &Id, score: Option<usize>) -> Result<Opponents> {
    let columns = [&side.0[..], &game.0, score.as_slice()].concat();
    let score = score.map(|column| Quantity::new(evidence.table, column, &mut Vec::new())).transpose()?;
    let mut opponents = Opponents::new(side.clone(), game.clone(), score);
    for row in Sample::new(evidence.table, &columns, LONG_SAMPLE_ROWS)?.rows() {
        opponents.learn(&row);
    }
    Ok(opponents)
}

pub fn candidate<'a>(evidence: &Evidence<'a>, side: Id, log: Log) -> Result<Candidate<'a>> {
    let opponents = opponents(evidence, &side, &log.game, None)?;
    let name = side.name(evidence.header);
    let mut candidate = Candidate::new(evidence, Sides::Own(side), Naming::Hinted, 0.0);
    for (row, [_, other]) in evidence.sample.rows().zip(&mut candidate.ids) {
        if let Ok(Some((opponent, _))) = opponents.of(&row) {
            *other = Cow::Owned(opponent.to_owned());
        }
    }
    let readability = if candidate.is_readable { 0.6 } else { 0.0 } + 0.2 * names::readability(&name);
    let named = if names::as_side(&name) > Naming::Silent { 2.5 } else { 0.5 };
    candidate.score = named + readability + pool_score(&candidate.ids);
    candidate.own_rows = Some((log, opponents));
    Ok(candidate)
}

pub fn propose<'a>(evidence: &Evidence<'a>) -> Result<Vec<Candidate<'a>>> {
    let name = |column: &usize| evidence.header.names[*column].as_str();
    let is_key = |column: &usize| names::is_game(name(column)) || names::is_question(name(column));
    let may_be_side = |column: &usize| {
        let Some(profile) = evidence.profile(*column) else { return false };
        let is_result = names::as_outcome(name(column)) > Naming::Silent;
        let is_named = names::as_side(name(column)) > Naming::Silent;
        profile.may_name()
            && !is_key(column)
            && !is_result
            && (is_named || (!profile.is_numeric() && profile.counts.len() > 2))
    };
    let mut sides: Vec<usize> = evidence.columns().filter(may_be_side).collect();
    sides.sort_by_key(|column| std::cmp::Reverse(names::as_side(name(column))));
    let mut candidates = Vec::new();
    for game in evidence.columns().filter(is_key).take(2) {
        for side in sides.iter().take(4) {
            // Game numbers may start again in each file.
            let game = evidence.with_restarts(game);
            for game in [game.clone(), [&game, evidence.table.file_column().as_slice()].concat()] {
                let log = Log { game: Id(game), repeats: Repeats::SameGame };
                let found = candidate(evidence, Id(vec![*side]), log)?;
                let is_paired = |(_, games): &(Log, Opponents)| games.paired_share() > 0.5 && !games.has_crowds();
                if found.own_rows.as_ref().is_some_and(is_paired) {
                    candidates.push(found);
                    break;
                } else if evidence.table.file_column().is_none() {
                    break;
                }
            }
        }
    }
    Ok(candidates)
}
