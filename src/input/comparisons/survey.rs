//! Finds covariates among the comparisons' own columns, so that one file is enough.

use super::contest_term::{length_name, pair_name};
use super::families::Part;
use super::plan::Plan;
use super::reader::Reader;
use super::unused::NEUTRAL_KEYS;
use crate::data::cell::number::all_quantities;
use crate::data::cell::{boolean, composed, folded, is_missing};
use crate::data::header::words;
use crate::data::{Cells, Column, Covariate, Dataset};
use crate::feedback::{Control, Result};
use crate::input::layout::played::Verdict;
use crate::input::quantity::{Quantity, venue};
use crate::input::table::Table;
use crate::settings::Decimal;
use foldhash::HashMap;
use std::sync::Arc;

/// Wider tables are not searched beyond this column; any column can still be named.
const SURVEYED_COLUMNS: usize = 300;

/// What the explorer can offer besides item covariates.
#[derive(Clone, Debug, Default)]
pub struct Offers {
    pub contest: Vec<String>,
    /// Those of them that seem to be known only once the contest is over.
    pub hindsight: Vec<String>,
    /// Those of them that are a column for each side.
    pub paired: Vec<String>,
    /// Whether side a is a place, such as home or left, rather than the winner.
    pub advantage: bool,
    pub neutral: Option<String>,
    /// The column that seems to hold times.
    pub time: Option<String>,
    /// The columns that name no side and give no result, and whether each holds numbers.
    pub spare: Vec<(String, bool)>,
}

/// A pair or a family of columns, or one signed or boolean column, that might be a covariate.
struct Candidate {
    name: String,
    parts: Vec<Part>,
    /// Empty if the cells are text.
    quantities: Vec<Quantity>,
}

/// What one thread has seen of a candidate.
#[derive(Clone)]
pub struct Evidence {
    /// Each item's value, for as long as none has had two.
    pub values: Option<HashMap<usize, String>>,
    /// The rows in which the value favours the winner, and the loser.
    pub favours: [u64; 2],
}

impl Evidence {
    pub fn note(&mut self, item: usize, cell: &str) {
        let Some(values) = &mut self.values else { return };
        if is_missing(cell) {
            return;
        }
        let known = values.entry(item).or_insert_with(|| cell.to_owned());
        if known != cell && Decimal::Point.parse(known).is_none_or(|number| Some(number) != Decimal::Point.parse(cell))
        {
            self.values = None;
        }
    }

    fn absorb(&mut self, other: Self) {
        self.favours = [0, 1].map(|side| self.favours[side] + other.favours[side]);
        match other.values {
            Some(values) => {
                for (item, cell) in &values {
                    self.note(*item, cell);
                }
            }
            None => self.values = None,
        }
    }

    /// A value that (all but) always points to the winner, or to the loser, is the result itself.
    pub fn defines_outcome(&self) -> bool {
        let [with, against] = self.favours;
        with.min(against) * 100 <= with + against
    }
}

pub fn survey(table: &Table, plan: &Plan, dataset: &Dataset, control: &Control) -> Result<(Vec<Covariate>, Offers)> {
    let (covariates, mut offers) = search(table, plan, dataset, control)?;
    (offers.hindsight, offers.contest) = offers.contest.into_iter().partition(|name| plan.is_hindsight(name));
    for name in plan.pairs.iter().map(|pair| pair_name(&table.header, &plan.pairs, pair)) {
        offers.paired.extend([length_name(&name), name].into_iter().filter(|name| offers.contest.contains(name)));
    }
    // With time the aim is to forecast, to which they are no help.
    if plan.time.is_none() {
        offers.contest.extend(offers.hindsight.clone());
    }
    Ok((covariates, offers))
}

fn search(table: &Table, plan: &Plan, dataset: &Dataset, control: &Control) -> Result<(Vec<Covariate>, Offers)> {
    let header = &table.header;
    let taken = plan.layout_columns();
    let spare: Vec<usize> = header
        .all()
        .into_iter()
        .take(SURVEYED_COLUMNS)
        .filter(|column| !taken.contains(column) && !header.is_unnamed(*column))
        .collect();
    let advantage = plan.has_places();
    let neutral = header.with_keys(&NEUTRAL_KEYS).next();
    let mut offers =
        Offers { advantage, neutral: neutral.map(|column| header.names[column].clone()), ..Offers::default() };
    if spare.is_empty() {
        return Ok((Vec::new(), offers));
    }
    offers.time = super::times::likely_column(table, plan).cloned();
    let sample = table.sample()?;
    let cells = |column: &usize| sample.cells(*column);
    offers.spare = spare.iter().map(|column| (header.names[*column].clone(), all_quantities(cells(column)))).collect();
    if matches!(plan.reader, Reader::Orders(_)) || plan.rosters().is_some() {
        let covariates = super::entrant_survey::survey(table, plan, dataset, &spare, &mut offers, control)?;
        return Ok((covariates, offers));
    }
    let is_venue = |column: &usize| {
        cells(column).all(|cell| venue(cell).is_some()) && cells(column).any(|cell| venue(cell) == Some(1.0))
    };
    let candidate = |name: String, parts: Vec<Part>| {
        let columns: Vec<usize> = parts.iter().map(|part| part.column).collect();
        let is_numeric = all_quantities(columns.iter().flat_map(cells)) || is_venue(&columns[0]);
        let mut quantities = Vec::new();
        if is_numeric {
            for column in columns {
                quantities.extend(Quantity::new(table, column, &mut Vec::new()).ok());
            }
        }
        Candidate { name, parts, quantities }
    };
    // A column that is blank here may be one of Parquet that cannot be read.
    let is_short = |column: &usize| {
        spare.contains(column)
            && (table.is_text() || cells(column).any(|cell| !cell.is_empty()))
            && cells(column).all(|cell| cell.len() < 200)
    };
    let is_prose = |column: &usize| spare.contains(column) && cells(column).any(|cell| cell.len() >= 200);
    for pair in plan.pairs.iter().filter(|pair| pair.columns.iter().all(is_prose)) {
        offers.contest.push(length_name(&pair_name(header, &plan.pairs, pair)));
    }
    let pairs = plan.pairs.iter().filter(|pair| pair.columns.iter().all(is_short));
    let mut candidates: Vec<Candidate> =
        pairs.map(|pair| candidate(pair_name(header, &plan.pairs, pair), Part::difference(&pair.columns))).collect();
    let families = plan.families.iter().filter(|family| family.parts.iter().all(|part| is_short(&part.column)));
    candidates.extend(families.map(|family| candidate(family.name.clone(), family.parts.clone())));
    // An unsigned number, such as a row's id or year, seldom favours a side.
    let is_sided = |column: &&usize| {
        is_venue(column)
            || cells(column).any(|cell| boolean(cell).is_some() || (cell.starts_with(['-', '−']) && !is_missing(cell)))
    };
    let is_alone =
        |column: &&usize| Some(**column) != neutral && plan.pairs.iter().all(|pair| !pair.columns.contains(column));
    let singles = spare
        .iter()
        .filter(is_alone)
        .filter(is_sided)
        .map(|column| candidate(header.names[*column].clone(), Part::difference(&[*column])));
    candidates.extend(singles.filter(|single| !single.quantities.is_empty()));
    let mut covariates = Vec::new();
    for (candidate, evidence) in candidates.iter().zip(gather(table, plan, dataset, &candidates, control)?) {
        match &evidence.values {
            Some(values) if !is_another_id(candidate, values) => {
                covariates.push(covariate(table, &candidate.name, candidate.parts[0].column, values, dataset)?);
            }
            None if words(&candidate.name).last().is_some_and(|word| word == "id") => {}

            None if !evidence.defines_outcome() => offers.contest.push(candidate.name.clone()),
            _ => {}
        }
    }
    Ok((covariates, offers))
}

/// An item covariate from each item's value, which came from `column` or its like.
pub fn covariate(
    table: &Table,
    name: &str,
    column: usize,
    values: &HashMap<usize, String>,
    dataset: &Dataset,
) -> Result<Covariate> {
    let (mut cells, is_typed) = (Cells::default(), table.sample()?.rows().any(|row| row.is_typed(column)));
    for item in 0..dataset.len() {
        let cell = values.get(&item).map_or("NA", String::as_str);
        if is_typed { cells.push_typed(cell) } else { cells.push(cell) }
    }
    let mark = table.decimal(column, cells.texts(), None, &mut Vec::new());
    let rows = Arc::new((0..dataset.len() as u32).map(Some).collect());
    Ok(Covariate::new(Arc::new(Column::new(name, &table.name, cells, &[], mark)), rows))
}

/// Finds the item of a spelling.
pub fn finder(dataset: &Dataset) -> impl Fn(&str) -> Option<usize> + Sync {
    let exact: HashMap<&str, usize> = dataset.ids().zip(0..).collect();
    let loose: HashMap<String, usize> = dataset.ids().map(folded).zip(0..).collect();
    move |id: &str| exact.get(&*composed(id)).or_else(|| loose.get(&folded(id))).copied()
}

/// Whether the pair names the items a second time, like `winner_id` beside `winner_name`.
fn is_another_id(candidate: &Candidate, values: &HashMap<usize, String>) -> bool {
    let is_distinct = values.values().collect::<foldhash::HashSet<_>>().len() == values.len();
    let is_named_so = ["id", "model"].iter().any(|word| candidate.name.to_lowercase().ends_with(word));
    is_distinct && (candidate.quantities.is_empty() || is_named_so)
}

fn gather(
    table: &Table,
    plan: &Plan,
    dataset: &Dataset,
    candidates: &[Candidate],
    control: &Control,
) -> Result<Vec<Evidence>> {
    let describes_items = |parts: &[Part]| match plan.kind.separator {
        Some(_) => parts[0].member.is_some() && !plan.kind.whole_teams,
        None => parts.len() == 2,
    };
    let start = || {
        let evidence = |candidate: &Candidate| Evidence {
            values: if describes_items(&candidate.parts) { Some(HashMap::default()) } else { None },
            favours: [0; 2],
        };
        candidates.iter().map(evidence).collect::<Vec<_>>()
    };
    let (Some(duels), false) = (plan.duels(), candidates.is_empty()) else { return Ok(Vec::new()) };
    let (item, are_teams) = (finder(dataset), plan.kind.separator.is_some());
    let mut needed = plan.needed_columns();
    needed.extend(candidates.iter().flat_map(|candidate| &candidate.parts).map(|part| part.column));
    table.prepare(&needed, control)?;
    let parts = table.scan(&needed, control, start, |evidence, row| {
        let Ok(game) = duels.told(row, &plan.header, None) else { return Ok(()) };
        let items = game.ids.each_ref().map(|id| item(id));
        if !plan.passes_filters(row) || (!are_teams && items.contains(&None)) {
            return Ok(());
        }
        let verdict = game.played.verdict();
        for (candidate, evidence) in candidates.iter().zip(evidence) {
            for (index, part) in candidate.parts.iter().enumerate() {
                if let Some(item) = part.member.map_or_else(|| items[index], |member| item(row.get(member))) {
                    evidence.note(item, row.get(part.column));
                }
            }
            let signed = candidate
                .quantities
                .iter()
                .zip(&candidate.parts)
                .map(|(quantity, part)| Some(part.sign * quantity.read_sided(row).ok()??));
            if let Some(value) = signed.sum::<Option<f64>>().filter(|value| *value != 0.0 && verdict != Verdict::Tie) {
                evidence.favours[usize::from((value > 0.0) != (verdict == Verdict::Win))] += 1;
            }
        }
        Ok(())
    })?;
    Ok(parts.into_iter().fold(start(), |mut all, part| {
        for (all, part) in all.iter_mut().zip(part) {
            all.absorb(part);
        }
        all
    }))
}
