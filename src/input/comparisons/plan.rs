//! The options resolved against one table: which columns are read, and how.

use super::filter::Filter;
use super::quantity::{ContestTerm, Quantity};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::input::layout::outcome::{Coding, SideNames, Verdict, best_codings, scoreline};
use crate::input::layout::pairs::{self, Pair};
use crate::input::layout::{Layout, ResultColumns, TIE_KEYS, is_swapped, is_total, side_names};
use crate::input::table::{SAMPLE_ROWS, Table};
use crate::input::{Input, Ties};
use crate::text::quoted;

pub const NEUTRAL_KEYS: [&str; 5] = ["neutral", "neutralsite", "neutralvenue", "neutralground", "isneutral"];
const VOTER_KEYS: [&str; 12] = [
    "voter",
    "voterid",
    "worker",
    "workerid",
    "judge",
    "rater",
    "annotator",
    "user",
    "userid",
    "subject",
    "participant",
    "respondent",
];
const WEIGHT_KEYS: [&str; 6] = ["weight", "weights", "count", "freq", "frequency", "n"];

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

pub struct Plan {
    pub layout: Layout,
    pub sides: [usize; 2],
    pub rule: Rule,
    /// The paired columns, side a's first.
    pub pairs: Vec<Pair>,
    pub filters: Vec<Filter>,
    pub weight: Option<Quantity>,
    pub cluster: Option<usize>,
    pub contest: Vec<ContestTerm>,
    pub header: Vec<String>,
    pub ties: Ties,
    pub skip_bad_rows: bool,
    pub exact_ids: bool,
    pub notices: Vec<String>,
}

impl Plan {
    pub fn new(table: &Table, input: &Input, control: &Control) -> Result<Self> {
        let header = &table.header;
        let mut pairs = pairs::find(header);
        let layout = Layout::resolve(table, &pairs, input)?;
        let mut notices = Vec::new();
        let (sides, rule) = rule(table, &pairs, &layout, input, &mut notices)?;
        if is_swapped(&pairs, sides) {
            pairs.iter_mut().for_each(|pair| pair.columns.reverse());
        }
        let filters = input
            .filters
            .iter()
            .map(|rule| Filter::new(table, rule, &sides, input.date_order, control, &mut notices))
            .collect::<Result<_>>()?;
        let mut quantity = |name: &Option<String>| {
            name.as_ref().map(|name| Quantity::new(table, table.column(name)?, &mut notices)).transpose()
        };
        let weight = quantity(&input.weight)?;
        let mut contest =
            if input.advantage { vec![ContestTerm::advantage(quantity(&input.neutral)?)] } else { Vec::new() };
        if input.advantage && !rule.has_places() && !matches!(rule, Rule::SideAWins) {
            contest.clear();
            notices.push("`advantage` is set aside: in this layout side a is no place, such as home".to_owned());
        }
        if let Some(column) =
            header.with_keys(&TIE_KEYS).next().filter(|column| !layout.columns(header).contains(column))
        {
            let flag = if matches!(rule, Rule::Counts(_)) {
                "--tie-counts"
            } else {
                "--outcome, with the sides as --a and --b"
            };
            notices.extend(matches!(rule, Rule::SideAWins | Rule::Counts(_)).then(|| {
                format!("the column {} is not used; if it marks ties, pass it to {flag}", quoted(&header.names[column]))
            }));
        }
        for text in &input.contest {
            let term = ContestTerm::find(table, &pairs, text, &mut notices)?;
            if term.columns().iter().any(|column| layout.columns(header).contains(column)) {
                return Err(Error::usage(format!(
                    "{} names the sides or defines the outcome, so it cannot be a contest covariate",
                    quoted(text)
                )));
            }
            if contest.iter().all(|earlier| earlier.name != term.name) {
                contest.push(term);
            }
        }
        if let Some(column) =
            header.with_keys(&NEUTRAL_KEYS).next().filter(|_| input.advantage && input.neutral.is_none())
        {
            notices.push(format!(
                "the advantage counts on every row; --neutral would take it off the rows marked in {}",
                quoted(&header.names[column])
            ));
        }
        if let Some(column) = header
            .with_keys(&WEIGHT_KEYS)
            .next()
            .filter(|_| weight.is_none() && matches!(rule, Rule::SideAWins | Rule::Outcome { .. }))
        {
            notices.push(format!(
                "each row counts once; if the column {} says how often it counts, pass it to --weight",
                quoted(&header.names[column])
            ));
        }
        if let Some(column) = header.with_keys(&VOTER_KEYS).next().filter(|_| input.cluster.is_none()) {
            notices.push(format!("rows count as independent; if those of one {} tend to agree, the intervals are too narrow: pass it to --cluster", quoted(&header.names[column])));
        }
        let cluster = input.cluster.as_ref().map(|name| table.column(name)).transpose()?;
        let (ties, skip_bad_rows, exact_ids) = (input.ties, input.skip_bad_rows, input.exact_ids);
        Ok(Self {
            layout,
            sides,
            rule,
            pairs,
            filters,
            weight,
            cluster,
            contest,
            header: header.names.clone(),
            ties,
            skip_bad_rows,
            exact_ids,
            notices,
        })
    }

    pub fn contest_names(&self) -> Vec<String> {
        self.contest.iter().map(|term| term.name.clone()).collect()
    }

    pub fn needed_columns(&self, table: &Table) -> Vec<usize> {
        let mut columns = self.layout.columns(&table.header);
        columns.extend(self.filters.iter().map(|filter| filter.column));
        columns.extend(self.weight.iter().map(|weight| weight.column).chain(self.cluster));
        columns.extend(self.contest.iter().flat_map(ContestTerm::columns));
        columns
    }

    /// The layout, with the meaning of the outcome's values.
    pub fn describe(&self, table: &Table) -> String {
        let layout = self.layout.describe(&table.header);
        match &self.rule {
            Rule::Outcome { codings, names, .. } => format!("{layout} ({})", codings[0].describe(names)),
            _ => layout,
        }
    }
}

fn rule(
    table: &Table,
    pairs: &[Pair],
    layout: &Layout,
    input: &Input,
    notices: &mut Vec<String>,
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
        return Err(Error::usage("--outcome-values needs an outcome column; name it with --outcome"));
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
                notices.extend(doubt(&codings, &rows, &names, &header.names[*column]));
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
fn doubt(codings: &[Coding], rows: &[[&str; 3]], names: &SideNames, column: &str) -> Option<String> {
    let decode = |coding: &Coding, [a, b, outcome]: &[&str; 3]| coding.decode(outcome, [a, b], names);
    let differs = |other: &Coding| {
        rows.iter().any(|row| decode(other, row).is_some_and(|verdict| Some(verdict) != decode(&codings[0], row)))
    };
    if codings[0] == Coding::Ids && codings[1..].iter().any(differs) {
        return Some(format!(
            "{} was read as the winner's id, though it could name the winning side; --outcome-values A,B says which values mean a side",
            quoted(column)
        ));
    }
    let is_by_position = matches!(codings[0], Coding::Share | Coding::Signed | Coding::OneTwo)
        || rows.iter().any(|row| scoreline(row[2]).is_some());
    let names_its_side = names.keys.iter().any(|key| key.contains("white"))
        || column.to_lowercase().contains("win") && !column.to_lowercase().contains("winner");
    if let Some([a, b, outcome]) = rows
        .iter()
        .find(|row| decode(&codings[0], row) == Some(Verdict::Win))
        .filter(|_| names.is_a_later && is_by_position && !names_its_side && codings[0] != Coding::Ids)
    {
        return Some(format!(
            "side a's column comes second, and {} in {} was read as a win for {a} over {b}; if that is wrong, name the values with --outcome-values",
            quoted(outcome),
            quoted(column)
        ));
    }
    let is_binary = rows.iter().all(|row| matches!(row[2], "0" | "1")) && codings[0] == Coding::Share;
    let may_be_index = ["winner", "label", "choice", "preference", "preferred", "chosen", "selected"]
        .contains(&column.to_lowercase().as_str());
    (is_binary && may_be_index).then(|| format!("in {}, 1 was read as a win for side a and 0 for side b; if it is the other way round, pass --outcome-values 0,1", quoted(column)))
}
