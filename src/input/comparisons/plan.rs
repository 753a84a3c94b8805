//! The options resolved against one table: which columns are read, and how.

use super::filter::Filter;
use super::quantity::{ContestTerm, Quantity};
use super::rule::{self, Rule};
use super::unused;
use crate::choice::Ties;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::input::Input;
use crate::input::layout::pairs::{self, Pair};
use crate::input::layout::{Layout, is_swapped};
use crate::input::table::Table;
use crate::notice::{Notice, RowNote};
use crate::text::quoted;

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
    pub notices: Vec<Notice>,
}

impl Plan {
    pub fn new(table: &Table, input: &Input, control: &Control) -> Result<Self> {
        let header = &table.header;
        let mut pairs = pairs::find(header);
        let layout = Layout::resolve(table, &pairs, input)?;
        let mut notices = Vec::new();
        let (sides, rule) = rule::find(table, &pairs, &layout, input, &mut notices)?;
        if is_swapped(&pairs, sides) {
            for pair in &mut pairs {
                pair.columns.reverse();
            }
        }
        let mut filters = Vec::new();
        for rule in &input.filters {
            filters.push(Filter::new(table, rule, &sides, input.date_order, control, &mut notices)?);
        }
        let mut plan = Self {
            layout,
            sides,
            rule,
            pairs,
            filters,
            weight: Quantity::named(table, input.weight.as_deref(), &mut notices)?,
            cluster: input.cluster.as_ref().map(|name| table.column(name)).transpose()?,
            contest: Vec::new(),
            header: header.names.clone(),
            ties: input.ties,
            skip_bad_rows: input.skip_bad_rows,
            exact_ids: input.exact_ids,
            notices,
        };
        plan.add_contest_terms(table, input)?;
        let unused = unused::notes(header, &plan, input);
        plan.notices.extend(unused.into_iter().map(Notice::new));
        Ok(plan)
    }

    fn add_contest_terms(&mut self, table: &Table, input: &Input) -> Result<()> {
        if input.advantage {
            let neutral = Quantity::named(table, input.neutral.as_deref(), &mut self.notices)?;
            if self.rule.has_places() || matches!(self.rule, Rule::SideAWins) {
                self.contest.push(ContestTerm::advantage(neutral));
            } else {
                self.notices.push(Notice::new(RowNote::NoPlaces));
            }
        }
        let taken = self.layout.columns(&table.header);
        for text in &input.contest {
            let term = ContestTerm::find(table, &self.pairs, text, &mut self.notices)?;
            if term.columns().iter().any(|column| taken.contains(column)) {
                return Err(Error::usage(format!(
                    "{} names the sides or defines the outcome, so it cannot be a contest covariate",
                    quoted(text)
                )));
            }
            if self.contest.iter().all(|earlier| earlier.name != term.name) {
                self.contest.push(term);
            }
        }
        Ok(())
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
