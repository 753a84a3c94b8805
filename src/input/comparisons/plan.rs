//! The options resolved against one table: which columns are read, and how.

use super::aggregate::Packing;
use super::contest_term::ContestTerm;
use super::families::Family;
use super::filter::Filter;
use super::kinds::Kind;
use super::members::Members;
use super::reader::{DuelReader, Reader};
use super::reader_setup::{duel_reader, matrix_reader};
use super::renames::Renames;
use super::{times, unused, whole_name};
use crate::base::text::quoted;
use crate::data::Header;
use crate::data::cell::{folded, is_any_of};
use crate::data::reading::ASKED_COLUMNS;
use crate::feedback::{Control, Error, Notice, Result, RowNote, TimeNote};
use crate::input::layout::detect::{self, Detected};
use crate::input::layout::order_reader::OrderReader;
use crate::input::layout::outcome::Coding;
use crate::input::layout::paired_columns::{self, Marks, Pair};
use crate::input::layout::played::Stop;
use crate::input::layout::rule::Rule;
use crate::input::layout::{Duels, Layout, Sides};
use crate::input::quantity::Quantity;
use crate::input::table::{Row, Table};
use crate::settings::{Columns, Input, Matchup, Ties, flags};
use foldhash::HashSet;
use std::borrow::Cow;

pub struct Plan {
    pub layout: Layout,
    /// The layout as options would give it.
    pub columns: Columns,
    pub is_guess: bool,
    /// Whether the reading only serves a test of another.
    pub is_trial: bool,
    pub kind: Kind,
    pub reader: Reader,
    pub members: Option<Members>,
    /// The share of a member that counts as 1, once the rows are counted.
    pub largest_share: f64,
    /// The paired columns, side a's first.
    pub pairs: Vec<Pair>,
    pub families: Vec<Family>,
    pub filters: Vec<Filter>,
    pub weight: Option<Quantity>,
    pub reweight: Option<Quantity>,
    pub clusters: Vec<usize>,
    pub time: Option<times::TimeColumn>,
    pub contest: Vec<ContestTerm>,
    /// Those that are of no pair of columns, each with its covariate.
    pub item_matchups: Vec<(Matchup, String)>,
    /// In a filled form, the columns of the pair that was to be compared.
    pub asked: Option<[usize; 2]>,
    pub header: Header,
    pub renames: Renames,
    pub ties: Ties,
    pub skip_bad_rows: bool,
    pub exact_ids: bool,
    pub notices: Vec<Notice>,
}

impl Plan {
    pub fn new(table: &Table, input: &Input, control: &Control) -> Result<Self> {
        let (header, mut pairs) = (&table.header, detect::pairs(table)?);
        let Detected { layout, mut columns, is_guess, notes } = detect::resolve(table, &pairs, &input.columns)?;
        if columns.member.is_none() && (input.columns.sides.is_none() || input.share.is_some()) {
            columns.member = detect::member(table, &layout, input.share.is_some())?;
        }
        let mut notices: Vec<Notice> = notes.into_iter().map(Notice::new).collect();
        let kind = Kind::new(input, &layout, &columns)?;
        if columns.outcome_values != input.columns.outcome_values || columns.grades != input.columns.grades {
            return Err(
                Error::usage("the outcome's values are given, but no column holds them").advise("", &flags::OUTCOME)
            );
        }
        let (reader, ids) = match &layout {
            Layout::Duels(duels) => (duel_reader(table, &pairs, duels, &columns, &mut notices)?, duels.sides.columns()),
            Layout::Matrix(matrix) => (matrix_reader(table, *matrix, &columns, &mut notices)?, vec![0]),
            Layout::Orders(orders) => {
                let meanings = (columns.is_reversed, input.unlisted);
                (Reader::Orders(OrderReader::new(table, orders, meanings, &mut notices)?), Vec::new())
            }
        };
        let counts = if input.reweight.is_none() { unused::counts(table, &layout)? } else { None };
        let weight = input.weight.as_deref().or(counts);
        if let Layout::Duels(Duels { sides, .. }) = &layout
            && let Some(sides) = sides.leading()
            && paired_columns::of(&pairs, sides).is_some_and(|pair| pair.columns != sides)
        {
            for pair in &mut pairs {
                pair.columns.reverse();
            }
        }
        let mut filters = Vec::new();
        for rule in &input.filters {
            filters.push(Filter::new(table, rule, &ids, input.date_order, control, &mut notices)?);
        }
        let families = match &layout {
            Layout::Duels(Duels { sides: Sides::Teams(sides), .. }) => super::families::find(header, sides),
            _ => Vec::new(),
        };
        for part in families.iter().flat_map(|family| &family.parts) {
            pairs.retain(|pair| !pair.columns.contains(&part.column));
        }
        let named = [columns.member.as_deref(), input.share.as_deref()];
        let mut plan = Self {
            members: Members::new(table, &layout, &families, named, &mut notices)?,
            largest_share: 1.0,
            families,
            layout,
            columns,
            is_guess,
            is_trial: false,
            kind,
            reader,
            pairs,
            filters,
            weight: Quantity::named(table, weight, &mut notices)?,
            reweight: Quantity::named(table, input.reweight.as_deref(), &mut notices)?,
            clusters: cluster_columns(table, &input.clusters)?,
            time: times::TimeColumn::new(table, input, control, &mut notices)?,
            contest: Vec::new(),
            item_matchups: Vec::new(),
            asked: None,
            header: header.clone(),
            renames: Renames::new(&input.aliases)?,
            ties: input.ties,
            skip_bad_rows: input.skip_bad_rows,
            exact_ids: input.exact_ids,
            notices,
        };
        plan.add_contest_terms(table, input)?;
        let asked = ASKED_COLUMNS.map(|name| header.names.iter().position(|own| own == name));
        if let ([Some(one), Some(other)], Some(Rule::SideAWins)) = (asked, plan.rule()) {
            plan.asked = Some([one, other]);
        }
        let unused = unused::notes(table, &plan, input)?;
        plan.notices.extend(unused.into_iter().map(Notice::new));
        Ok(plan)
    }

    fn add_contest_terms(&mut self, table: &Table, input: &Input) -> Result<()> {
        if input.advantage {
            let neutral = Quantity::named(table, input.neutral.as_deref(), &mut self.notices)?;
            if self.has_places() || matches!(self.rule(), Some(Rule::SideAWins)) {
                self.contest.push(ContestTerm::advantage(table, neutral)?);
            } else {
                self.notices.push(Notice::new(RowNote::NoPlaces));
            }
        }
        let (taken, mut terms) = (self.layout_columns(), Vec::new());
        for text in &input.contest {
            let Some((matchup, stem)) = Matchup::strip(text).filter(|_| !self.header.names.contains(text)) else {
                terms.push((text, ContestTerm::find(table, &self.pairs, &self.families, text, &mut self.notices)?));
                continue;
            };
            let pairs = if self.duels().is_some() && self.rosters().is_none() { &self.pairs[..] } else { &[] };
            match ContestTerm::matchup(table, pairs, (matchup, stem), &mut self.notices)? {
                Some(term) => terms.push((text, term)),
                None => self.item_matchups.push((matchup, stem.to_owned())),
            }
        }
        if let Some(column) = &input.per {
            terms.push((column, ContestTerm::per(table, column)?));
        }
        for (text, term) in terms {
            if term.columns().iter().any(|column| taken.contains(column)) {
                let text = quoted(text);
                let cause =
                    format!("{text} names the sides or defines the outcome, so it cannot be a contest covariate");
                return Err(Error::usage(cause));
            }
            term.check_numbers(table)?;
            if self.is_hindsight(&term.name) {
                self.notices.push(Notice::new(TimeNote::Hindsight { term: term.name.clone() }));
            }
            if self.contest.iter().all(|earlier| earlier.name != term.name) {
                self.contest.push(term);
            }
        }
        Ok(())
    }

    /// Whether a term is named like a match's own statistic, in a file that looks like one of matches or races.
    pub fn is_hindsight(&self, term: &str) -> bool {
        let is_dated = self.time.is_some() || times::named_column(&self.header).is_some();
        (is_dated || matches!(self.reader, Reader::Orders(_))) && times::is_hindsight(term)
    }

    pub fn duels(&self) -> Option<&DuelReader> {
        if let Reader::Duels(duels) = &self.reader { Some(duels) } else { None }
    }

    pub fn rule(&self) -> Option<&Rule> {
        Some(&self.duels()?.rule)
    }

    pub fn marks(&self) -> Option<Marks> {
        Some(paired_columns::of(&self.pairs, self.duels()?.sides.leading()?)?.sides)
    }

    /// Whether side a is a place, such as home or left, rather than the winner or whoever's row it is.
    pub fn has_places(&self) -> bool {
        match (&self.layout, self.rule()) {
            (Layout::Duels(Duels { log: Some(_), .. }), _) => self.marks() == Some(Marks::HomeFirst),
            (_, None | Some(Rule::SideAWins | Rule::Twice(_))) => false,
            (_, Some(Rule::Outcome(outcome))) => *outcome.coding() != Coding::Drawn,
            (_, Some(_)) => true,
        }
    }

    pub fn contest_names(&self) -> Vec<String> {
        self.contest.iter().map(|term| term.name.clone()).collect()
    }

    pub fn packing(&self) -> Packing {
        Packing {
            terms: self.contest.len(),
            has_weight: self.reweight.is_some(),
            has_grade: self.kind.has_grades(),
            has_share: self.has_shares(),
            has_time: self.time.is_some(),
        }
    }

    /// Whether rows of one pair and result can differ in anything that the fit uses.
    pub fn has_context(&self) -> bool {
        self.time.is_some()
            || !self.contest.is_empty()
            || !self.clusters.is_empty()
            || self.reweight.is_some()
            || self.kind.has_grades()
            || self.has_shares()
    }

    /// Whether a result may be a share of a win.
    pub fn has_shares(&self) -> bool {
        self.rule().and_then(Rule::outcome).is_some_and(|outcome| matches!(outcome.coding(), Coding::Soft { .. }))
    }

    /// The column that seems to name voters, if no cluster is asked for.
    pub fn voter(&self) -> Option<&String> {
        let column = self.header.with_keys(&detect::VOTER_KEYS).next()?;
        let is_free = self.clusters.is_empty() && !self.layout_columns().contains(&column);
        if is_free { Some(&self.header.names[column]) } else { None }
    }

    pub fn layout_columns(&self) -> Vec<usize> {
        let mut columns = self.layout.columns(&self.header);
        columns.extend(self.members.iter().flat_map(Members::columns));
        columns.extend(self.duels().iter().flat_map(|duels| &duels.draws));
        columns
    }

    /// Those that are no part of the layout, and belong to no side.
    pub fn spare_columns(&self) -> Vec<usize> {
        let mut taken = HashSet::from_iter(self.layout_columns());
        taken.extend(self.pairs.iter().flat_map(|pair| pair.columns));
        taken.extend(self.families.iter().flat_map(|family| &family.parts).map(|part| part.column));
        let all = self.header.all().into_iter();
        all.filter(|column| !taken.contains(column) && !self.header.is_unnamed(*column)).collect()
    }

    pub fn needed_columns(&self) -> Vec<usize> {
        let mut columns = self.layout_columns();
        if let Layout::Duels(Duels { log: Some(log), .. }) = &self.layout {
            columns.extend(&log.game.0);
        }
        columns.extend(self.asked.iter().flatten().copied().chain(self.neutral()));
        columns.extend(self.other_columns());
        columns
    }

    /// Those in use that are no part of the layout.
    pub fn other_columns(&self) -> Vec<usize> {
        let mut columns = self.context_columns();
        columns.extend(self.filters.iter().map(|filter| filter.column));
        columns.sort_unstable();
        columns.dedup();
        columns
    }

    /// Those that say more of a contest than its sides and result.
    pub fn context_columns(&self) -> Vec<usize> {
        let mut columns = Vec::new();
        columns.extend(self.weight.iter().chain(&self.reweight).map(|weight| weight.column));
        columns.extend(&self.clusters);
        columns.extend(self.time.iter().map(|time| time.column));
        columns.extend(self.contest.iter().flat_map(ContestTerm::columns));
        columns
    }

    /// Fails if a filled form's winner and loser are not the pair that its row asked about.
    pub fn check_asked(&self, row: &Row, ids: [&str; 2]) -> Result<()> {
        let Some(asked) = self.asked.map(|columns| columns.map(|column| row.get(column))) else { return Ok(()) };
        // A form's cell has an apostrophe before what a spreadsheet would take for a formula.
        let plain =
            |id: &str| folded(&self.kind.separator.as_ref().map_or_else(|| id.to_owned(), |mark| whole_name(id, mark)));
        match ids.into_iter().find(|id| asked.iter().all(|own| !own.is_empty() && plain(own) != plain(id))) {
            Some(stray) => {
                let [stray, one, other] = [stray, asked[0], asked[1]].map(quoted);
                Err(Error::data(format!("{stray} is neither {one} nor {other}, which this row compares; correct it")))
            }
            None => Ok(()),
        }
    }

    /// Puts the members, under their latest names, in place of what a row's own cells call its sides.
    #[inline]
    pub fn line_up<'a, 'b: 'a>(
        &self,
        row: &Row,
        sides: impl IntoIterator<Item = &'a mut Cow<'b, str>>,
    ) -> Result<(), Stop> {
        for (index, side) in sides.into_iter().enumerate() {
            if let Some(members) = &self.members {
                *side = Cow::Owned(members.of_side(row, index, side)?);
            }
            if !self.renames.is_empty() {
                *side = Cow::Owned(self.renames.applied(side, self.kind.separator.as_deref()));
            }
        }
        Ok(())
    }

    pub fn neutral(&self) -> Option<usize> {
        self.header.with_keys(&unused::NEUTRAL_KEYS).next()
    }

    /// Whether side a is the home side, but on neutral ground.
    pub fn has_hosts(&self) -> bool {
        let is_host = |column: usize| ["home", "host"].iter().any(|word| self.header.keys[column].contains(word));
        self.duels().is_some_and(|duels| is_host(duels.sides.first_column())) && self.marks() == Some(Marks::HomeFirst)
    }

    /// Of side a.
    pub fn is_at_home(&self, row: &Row) -> bool {
        self.has_hosts() && self.neutral().is_none_or(|column| is_any_of(row.get(column), &["", "0", "false", "no"]))
    }

    pub fn passes_filters(&self, row: &Row) -> bool {
        self.filters.iter().all(|filter| matches!(filter.keeps(row), Ok(true)))
            && self.time.as_ref().is_none_or(|time| time.if_too_late(row, &self.header).is_none())
    }

    /// The layout, with the meaning of the outcome's values.
    pub fn describe(&self) -> String {
        let mut layout = self.layout.describe(&self.header);
        if let Some(member) = &self.columns.member {
            layout += &format!(", a row for each member in {}", quoted(member));
        }
        for column in self.duels().iter().flat_map(|duels| &duels.draws) {
            layout = format!("{layout} with draws in {}", quoted(&self.header.names[*column]));
        }
        if let Some(weight) = &self.weight {
            layout = format!("{layout}, each row times {}", quoted(&self.header.names[weight.column]));
        }
        match self.rule().and_then(Rule::outcome) {
            Some(outcome) => format!("{layout} ({})", outcome.describe()),
            None if self.columns.is_reversed && matches!(self.reader, Reader::Orders(_)) => {
                layout + ", the highest first"
            }
            None => layout,
        }
    }
}

fn cluster_columns(table: &Table, names: &[String]) -> Result<Vec<usize>> {
    let mut columns = names.iter().map(|name| table.column(name)).collect::<Result<Vec<_>>>()?;
    columns.dedup();
    if columns.len() > 2 {
        return Err(Error::usage("errors can be clustered by one column or by two; leave the others out"));
    }
    Ok(columns)
}
