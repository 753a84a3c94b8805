//! Finds the layout from the header and the first rows.

use super::outcome::{Coding, best_codings};
use super::pairs::{Pair, Sides};
use super::{Layout, ResultColumns, is_swapped, side_names};
use crate::data::cell::number::all_quantities;
use crate::data::cell::{folded, is_missing};
use crate::data::header::key;
use crate::error::{Error, ErrorKind, Result};
use crate::input::table::{SAMPLE_ROWS, Table};
use crate::notice::{Change, Setting};
use crate::text::{listing, quoted};
use foldhash::{HashMap, HashSet};

/// Stems of the columns that name a side.
const SIDE_STEMS: [&str; 24] = [
    "name",
    "teamname",
    "playername",
    "modelname",
    "",
    "team",
    "player",
    "model",
    "item",
    "candidate",
    "pokemon",
    "fighter",
    "option",
    "side",
    "system",
    "competitor",
    "entity",
    "p",
    "teamid",
    "playerid",
    "modelid",
    "itemid",
    "id",
    "t",
];
const SCORE_STEMS: [&str; 12] = [
    "score",
    "ftg",
    "goals",
    "goal",
    "points",
    "pts",
    "runs",
    "teamscore",
    "playerscore",
    "teamgoal",
    "teamgoals",
    "g",
];
const OUTCOME_KEYS: [&str; 27] = [
    "winner",
    "outcome",
    "result",
    "matchwinner",
    "gamewinner",
    "ftr",
    "res",
    "winnerid",
    "winnername",
    "verdict",
    "preference",
    "preferred",
    "choice",
    "chosen",
    "vote",
    "judgement",
    "judgment",
    "label",
    "win",
    "won",
    "awins",
    "homewin",
    "awaywin",
    "bwins",
    "selected",
    "y",
    "score",
];
pub const TIE_KEYS: [&str; 17] = [
    "isdraw",
    "istie",
    "ties",
    "tie",
    "draws",
    "draw",
    "tied",
    "drawn",
    "winnertie",
    "tiecount",
    "tiecounts",
    "nties",
    "numties",
    "tiebothbad",
    "tiesbothbad",
    "bothbad",
    "winnertiebothbad",
];
/// Tables wider than this are not searched by their values alone.
const SEARCHED_COLUMNS: usize = 24;

struct Detector<'a> {
    table: &'a Table,
    pairs: &'a [Pair],
    sample: HashMap<usize, Vec<String>>,
    /// The user has said what the outcome's values mean, so they need not be recognised.
    values_given: bool,
}

/// Completes a layout of which the sides, the result or nothing is known.
pub fn layout(
    table: &Table,
    pairs: &[Pair],
    sides: Option<[usize; 2]>,
    result: Option<ResultColumns>,
    values_given: bool,
) -> Result<Layout> {
    let header = &table.header;
    let mut detector = Detector { table, pairs, sample: HashMap::default(), values_given };
    let is_telling =
        |pair: &&Pair| [&SIDE_STEMS[..], &SCORE_STEMS].concat().contains(&key(&pair.stem).as_str()) || is_wins(pair);
    let telling: Vec<[usize; 2]> = pairs.iter().filter(is_telling).map(|pair| pair.columns).collect();
    let given = sides.into_iter().flatten().chain(result.iter().flat_map(ResultColumns::columns));
    // The columns with telling names come first, so that the others are read only if need be.
    detector.look_at(telling.concat().into_iter().chain(header.with_keys(&OUTCOME_KEYS)).chain(given))?;
    // A matrix has text in its first column alone.
    let has_text = |(column, cells): (&usize, &Vec<String>)| {
        *column > 0 && !detector.is_numeric(*column) && cells.iter().any(|cell| !is_missing(cell))
    };
    if !detector.sample.iter().any(has_text) {
        detector.look_at(0..1)?;
    }
    if detector.sample.values().all(Vec::is_empty) {
        return Err(Error::data("there is a header but no rows").in_file(&table.name));
    }
    if sides.is_none() && result.is_none() && detector.is_matrix() {
        return Ok(Layout::Matrix);
    }
    let named: Vec<[usize; 2]> = pairs
        .iter()
        .filter(|pair| SIDE_STEMS.contains(&key(&pair.stem).as_str()) && !is_wins(pair))
        .map(|pair| pair.columns)
        .collect();
    if let Some(layout) = detector.best(sides.map_or(named, |sides| vec![sides]), result.as_ref(), &[]) {
        return Ok(layout);
    }
    let others: Vec<usize> = header.all().into_iter().take(SEARCHED_COLUMNS).collect();
    detector.look_at(others.iter().copied())?;
    let candidates = sides.map_or_else(|| detector.possible_sides(&others), |sides| vec![sides]);
    let likeliest = candidates.iter().copied().find(|sides| !detector.is_numeric(sides[0]));
    detector.best(candidates, result.as_ref(), &others).ok_or_else(|| undetected(table, likeliest))
}

fn is_wins(pair: &Pair) -> bool {
    let stem = key(&pair.stem);
    let counts_by_mark = stem.is_empty() && matches!(pair.marks[0], "wins" | "won" | "win");
    let is_one_hot = stem.strip_prefix("winner").is_some_and(|rest| SIDE_STEMS.contains(&rest));
    let bare = ["win", "wins", "won", "votes", "nwins", "numwins", "wincount"].iter().find_map(|word| {
        stem.strip_prefix(word)
            .filter(|rest| SIDE_STEMS.contains(rest))
            .or_else(|| stem.strip_suffix(word).filter(|rest| SIDE_STEMS.contains(rest)))
    });
    counts_by_mark || is_one_hot || bare.is_some()
}

/// It names only the columns that look right: a guess that runs could rank the wrong thing.
fn undetected(table: &Table, sides: Option<[usize; 2]>) -> Error {
    let names = &table.header.names;
    if names.len() == 1 {
        let error = Error::data("it has one column, and comparisons need two or more");
        return error.advise("if another character separates them,", Setting::Delimiter).in_file(&table.name);
    }
    let mut cause = format!("cannot tell which columns hold the comparisons among {}", listing(names, 30));
    if let Some([a, b]) = sides {
        cause += &format!("; {} and {} look like the sides", quoted(&names[a]), quoted(&names[b]));
    }
    let error = Error::new(ErrorKind::Layout, cause).advise("to name them,", Setting::Layout);
    error.advise("if there is no header,", Change::NoHeader).in_file(&table.name)
}

impl Detector<'_> {
    fn look_at(&mut self, columns: impl Iterator<Item = usize>) -> Result<()> {
        let mut columns: Vec<usize> = columns.filter(|column| !self.sample.contains_key(column)).collect();
        columns.sort_unstable();
        columns.dedup();
        if !columns.is_empty() {
            let sample = self.table.sample(&columns, SAMPLE_ROWS)?;
            self.sample.extend(columns.into_iter().zip(sample));
        }
        Ok(())
    }

    fn cells(&self, column: usize) -> &[String] {
        self.sample.get(&column).map_or(&[], Vec::as_slice)
    }

    fn is_numeric(&self, column: usize) -> bool {
        all_quantities(self.cells(column).iter().map(String::as_str))
    }

    fn is_matrix(&self) -> bool {
        let header = &self.table.header;
        let named: Vec<usize> = (1..header.len()).filter(|column| !header.is_unnamed(*column)).collect();
        let names: HashSet<String> = named.iter().map(|column| folded(&header.names[*column])).collect();
        let rows: HashSet<String> = self.cells(0).iter().map(|id| folded(id)).collect();
        named.len() >= 2
            && rows.len() == self.cells(0).len()
            && rows.len() == named.len().min(SAMPLE_ROWS)
            && rows.is_subset(&names)
    }

    /// Pairs of text by their names, then any two columns that hold some of the same values.
    fn possible_sides(&self, columns: &[usize]) -> Vec<[usize; 2]> {
        let values: Vec<HashSet<&String>> =
            columns.iter().map(|column| self.cells(*column).iter().filter(|cell| !cell.is_empty()).collect()).collect();
        let mut sides: Vec<[usize; 2]> = self
            .pairs
            .iter()
            .map(|pair| pair.columns)
            .filter(|[a, b]| self.sample.contains_key(b.max(a)) && !self.is_numeric(*a))
            .collect();
        for (first, a) in columns.iter().enumerate() {
            let overlapping = columns
                .iter()
                .enumerate()
                .skip(first + 1)
                .filter(|(second, _)| !values[first].is_disjoint(&values[*second]));
            sides.extend(overlapping.map(|(_, b)| [*a, *b]));
        }
        sides
    }

    /// The likeliest of the candidate sides that has a result. `others` may be the outcome
    /// whatever their names, if they hold the winner's id.
    fn best(&self, candidates: Vec<[usize; 2]>, given: Option<&ResultColumns>, others: &[usize]) -> Option<Layout> {
        let taken = given.map(ResultColumns::columns).unwrap_or_default();
        let scored =
            candidates.into_iter().filter(|sides| sides.iter().all(|side| !taken.contains(side))).filter_map(|sides| {
                let result = given.cloned().or_else(|| self.result(sides, others))?;
                let pair = self.pairs.iter().find(|pair| pair.columns == sides);
                let stem_rank = pair
                    .and_then(|pair| SIDE_STEMS.iter().position(|stem| *stem == key(&pair.stem)))
                    .unwrap_or(SIDE_STEMS.len());
                let names_the_sides =
                    matches!(result, ResultColumns::Outcome(column) if self.names_the_sides(sides, column));
                let merit = (
                    names_the_sides,
                    result != ResultColumns::SideAWins,
                    !self.is_numeric(sides[0]),
                    std::cmp::Reverse(stem_rank),
                );
                Some((merit, Layout::Rows { sides, result }))
            });
        scored.rev().max_by_key(|(merit, _)| *merit).map(|(_, layout)| layout)
    }

    /// Whether the outcome holds these sides' ids or their columns' names.
    fn names_the_sides(&self, sides: [usize; 2], outcome: usize) -> bool {
        let keys = &self.table.header.keys;
        let (codings, share) = self.codings(sides, outcome);
        (codings[0] == Coding::Ids && share > 0.5)
            || self.cells(outcome).iter().take(50).any(|cell| sides.iter().any(|side| keys[*side] == key(cell)))
    }

    fn codings(&self, sides: [usize; 2], outcome: usize) -> (Vec<Coding>, f64) {
        let [a, b] = sides.map(|side| self.cells(side));
        let rows: Vec<[&str; 3]> = a
            .iter()
            .zip(b)
            .zip(self.cells(outcome))
            .take(200)
            .map(|((a, b), outcome)| [a.as_str(), b, outcome])
            .collect();
        best_codings(&rows, &side_names(&self.table.header, self.pairs, sides, outcome))
    }

    fn result(&self, sides: [usize; 2], others: &[usize]) -> Option<ResultColumns> {
        let header = &self.table.header;
        let is_free = |column: &usize| !sides.contains(column);
        let outcomes: Vec<(usize, f64)> = header
            .with_keys(&OUTCOME_KEYS)
            .filter(is_free)
            .map(|column| (column, self.codings(sides, column).1))
            .collect();
        let outcome = |least: f64| {
            outcomes.iter().find(|(_, share)| *share >= least).map(|(column, _)| ResultColumns::Outcome(*column))
        };
        if self.pairs.iter().any(|pair| pair.columns == sides && pair.sides == Sides::WinnerFirst) {
            // Draws are sometimes flagged beside a nominal winner.
            return Some(header.with_keys(&TIE_KEYS).next().map_or(ResultColumns::SideAWins, ResultColumns::Outcome));
        }
        let swapped = is_swapped(self.pairs, sides);
        let oriented = |pair: &Pair| if swapped { [pair.columns[1], pair.columns[0]] } else { pair.columns };
        let free_pairs = || self.pairs.iter().filter(|pair| pair.columns.iter().all(is_free));
        let counts = free_pairs().find(|pair| is_wins(pair)).map(|pair| ResultColumns::Counts {
            wins: if pair.sides == Sides::WinnerFirst { pair.columns } else { oriented(pair) },
            ties: header.with_keys(&TIE_KEYS).collect(),
        });
        let scores = SCORE_STEMS
            .iter()
            .find_map(|stem| free_pairs().find(|pair| pair.sides == Sides::Either && key(&pair.stem) == *stem));
        let holds_ids = |column: &usize| {
            let (codings, share) = self.codings(sides, *column);
            codings == [Coding::Ids] && share >= 0.9
        };
        let is_sure_name =
            |column: usize| self.values_given || OUTCOME_KEYS[..3].contains(&header.keys[column].as_str());
        let is_named_pair = self.pairs.iter().any(|pair| pair.columns == sides || pair.columns == [sides[1], sides[0]]);
        outcome(0.9)
            .or(counts)
            .or(scores.map(|pair| ResultColumns::Scores(oriented(pair))))
            .or_else(|| outcome(0.5))
            // Reading it will then name the value that is not understood, and its line.
            .or_else(|| {
                outcomes
                    .iter()
                    .find(|(column, _)| is_named_pair && is_sure_name(*column))
                    .map(|(column, _)| ResultColumns::Outcome(*column))
            })
            .or_else(|| {
                // Of two such columns, a toss's winner and the match's, only the user knows which counts.
                let found: Vec<usize> = others
                    .iter()
                    .copied()
                    .filter(is_free)
                    .filter(|column| holds_ids(column) && self.is_mixed(sides, *column))
                    .collect();
                if let [only] = found[..] { Some(ResultColumns::Outcome(only)) } else { None }
            })
    }

    /// Whether the column repeats now one side and now the other, unlike a venue that repeats the host.
    fn is_mixed(&self, sides: [usize; 2], column: usize) -> bool {
        sides.iter().all(|side| self.cells(*side).iter().zip(self.cells(column)).any(|(id, cell)| id == cell))
    }
}
