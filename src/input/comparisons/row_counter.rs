//! One thread's pass over rows: each becomes a counted entry, or is skipped for a stated reason.

use super::counts::Counts;
use super::entries::Entries;
use super::plan::Plan;
use super::quantity::Quantity;
use super::rule::Rule;
use crate::choice::Ties;
use crate::data::Skip;
use crate::data::cell::{composed, is_missing, is_unknown};
use crate::error::{Error, Result};
use crate::input::interner::Interner;
use crate::input::layout::is_total;
use crate::input::layout::outcome::{Coding, SideNames, Verdict};
use crate::input::memo::Memo;
use crate::input::table::Row;
use crate::limits;
use crate::notice::{Change, Setting};
use crate::text::{grouped, quoted};

/// Why a row gives no entry.
enum Stop {
    Skip(Skip),
    /// A fault of this row alone, with its remedy.
    Bad(Error),
    Fatal(Error),
}

impl From<Error> for Stop {
    fn from(fault: Error) -> Self {
        Self::Bad(fault)
    }
}

#[derive(Default)]
pub struct RowCounter {
    pub ids: Interner,
    /// The weight, the contest values and the cluster of a row, as bytes.
    pub contexts: Interner,
    pub entries: Entries,
    pub counts: Counts,
    /// What cells of the sides and of the outcome were found to mean in earlier rows.
    known_ids: Memo<u32>,
    known_outcomes: Memo<Verdict>,
    /// Whether a row is no more than two sides and an outcome, so that it can be counted from memory.
    is_plain: bool,
    context: Vec<u8>,
}

impl RowCounter {
    pub fn new(plan: &Plan) -> Self {
        let counts = Counts {
            missing_contest: vec![0; plan.contest.len()],
            rejected: vec![0; plan.filters.len()],
            ..Counts::default()
        };
        let has_extras =
            !plan.filters.is_empty() || plan.weight.is_some() || plan.cluster.is_some() || !plan.contest.is_empty();
        let is_plain = !has_extras && matches!(plan.rule, Rule::SideAWins | Rule::Outcome { .. });
        Self { counts, is_plain, ..Self::default() }
    }

    #[inline(always)]
    pub fn visit(&mut self, plan: &Plan, row: &Row) -> Result<()> {
        self.counts.rows += 1;
        match self.recall(plan, row) {
            Some((pair, verdict)) => self.entries.push(pair, 0, verdict, 1),
            None => self.examine(plan, row),
        }
    }

    /// The fast path: a plain row whose ids and outcome have all stood in earlier rows.
    #[inline(always)]
    fn recall(&self, plan: &Plan, row: &Row) -> Option<([u32; 2], Verdict)> {
        if !self.is_plain || row.len() != plan.header.len() {
            return None;
        }
        let [a, b] = plan.sides;
        // With many ids, waiting for memory costs more than branches do, and the smaller table wins.
        let pair = if self.known_ids.is_crowded() {
            [self.ids.find(row.get(a).as_bytes())?, self.ids.find(row.get(b).as_bytes())?]
        } else {
            [self.known_ids.get(&row.short(a)?)?, self.known_ids.get(&row.short(b)?)?]
        };
        let verdict = match &plan.rule {
            Rule::Outcome { column, codings, names } => match (row.short(*column)?, &codings[0]) {
                (winner, Coding::Ids) => {
                    let is_a = winner == row.short(a)?;
                    if !is_a && winner != row.short(b)? {
                        return None;
                    }
                    if is_a != names.reverses(&Coding::Ids) { Verdict::Win } else { Verdict::Loss }
                }
                (word, _) => self.known_outcomes.get(&word)?,
            },
            _ => Verdict::Win,
        };
        if pair[0] == pair[1] { None } else { Some((pair, verdict)) }
    }

    #[inline(never)]
    fn examine(&mut self, plan: &Plan, row: &Row) -> Result<()> {
        let skip = match self.tally(plan, row) {
            Ok(()) => return Ok(()),
            Err(Stop::Fatal(error)) => return Err(error.at(row.position)),
            Err(Stop::Skip(skip)) => skip,
            Err(Stop::Bad(fault)) if plan.skip_bad_rows => {
                self.counts.first_bad.get_or_insert_with(|| (row.position, fault.cause().to_owned()));
                Skip::Bad
            }
            Err(Stop::Bad(fault)) => return Err(fault.advise("or", Change::SkipBadRows).at(row.position)),
        };
        let (count, first) = &mut self.counts.skipped[skip as usize];
        *count += 1;
        first.get_or_insert(row.position);
        Ok(())
    }

    #[inline]
    fn tally(&mut self, plan: &Plan, row: &Row) -> Result<(), Stop> {
        let ids = [row.get(plan.sides[0]), row.get(plan.sides[1])];
        if ids[0] == plan.header[plan.sides[0]] && is_header(plan, row) {
            return Err(Stop::Skip(Skip::RepeatedHeader));
        }
        if let Some(cause) = row.overflow(plan.header.len()) {
            return Err(Error::data(cause).into());
        }
        if !plan.filters.is_empty() {
            self.filter(plan, row)?;
        }
        let verdict = match &plan.rule {
            Rule::SideAWins if ids == ["", ""] => return Err(Stop::Skip(Skip::Unplayed)),
            Rule::SideAWins => Verdict::Win,
            Rule::Outcome { column, codings, names } => self.outcome(plan, row, *column, &codings[0], names, ids)?,
            Rule::Scores([a, b]) => match (a.read(row)?, b.read(row)?) {
                (Some(a), Some(b)) => Verdict::of_scores(a, b),
                (None, None) => return Err(Stop::Skip(Skip::Unplayed)),
                _ => return Err(Error::data("one side has a score and the other has none; fill it in").into()),
            },
            Rule::Counts(columns) => {
                let mut amounts = [None; 3];
                for (index, column) in columns.iter().enumerate() {
                    let total: &mut Option<f64> = &mut amounts[index.min(2)];
                    *total = column.read_amount(row)?.map(|amount| amount + total.unwrap_or(0.0)).or(*total);
                }
                // Beside a filled count a blank is 0, but NA says that the count is not known.
                if let Some(unknown) =
                    columns.iter().find(|column| amounts != [None; 3] && is_unknown(row.get(column.column)))
                {
                    return Err(unknown.fault(row, "is not a count; fill it in").into());
                }
                let results =
                    Verdict::ALL.into_iter().zip(amounts).filter_map(|(verdict, amount)| Some((verdict, amount?)));
                return if amounts == [None; 3] {
                    Err(Stop::Skip(Skip::Unplayed))
                } else {
                    self.record(plan, row, ids, results)
                };
            }
            Rule::Matrix(..) if is_total(ids[0]) => return Err(Stop::Skip(Skip::Total)),
            Rule::Matrix(columns, verdict) => return self.matrix_row(plan, row, columns, *verdict),
        };
        self.record(plan, row, ids, [(verdict, 1.0)].into_iter())
    }

    fn filter(&mut self, plan: &Plan, row: &Row) -> Result<(), Stop> {
        let (mut rejected, mut fault) = (false, None);
        for (filter, count) in plan.filters.iter().zip(&mut self.counts.rejected) {
            match filter.keeps(row) {
                Ok(true) => {}
                Ok(false) => (rejected, *count) = (true, *count + 1),
                Err(cause) => fault = fault.or(Some(cause)),
            }
        }
        if rejected { Err(Stop::Skip(Skip::Filtered)) } else { fault.map_or(Ok(()), |cause| Err(cause.into())) }
    }

    #[inline]
    fn outcome(
        &mut self,
        plan: &Plan,
        row: &Row,
        column: usize,
        coding: &Coding,
        names: &SideNames,
        ids: [&str; 2],
    ) -> Result<Verdict, Stop> {
        let text = row.get(column);
        let word = if *coding == Coding::Ids { None } else { row.short(column) };
        if let Some(known) = word.and_then(|word| self.known_outcomes.get(&word)) {
            return Ok(known);
        }
        let verdict = coding.decode(text, ids, names);
        // A tie that is dropped has to be counted as skipped, which the fast path does not do.
        if let Some((word, verdict)) =
            word.zip(verdict).filter(|(_, verdict)| *verdict != Verdict::Tie || plan.ties == Ties::Half)
        {
            self.known_outcomes.insert(word, verdict);
        }
        if let Some(verdict) = verdict {
            return Ok(verdict);
        }
        let name = quoted(&plan.header[column]);
        if column >= row.len() {
            return Err(Error::data(format!("this row ends before the column {name}; complete it")).into());
        }
        if is_missing(text) {
            return Err(Stop::Skip(Skip::Unplayed));
        }
        let (text, holds) = (quoted(text), coding.describe(names));
        let error = Error::data(format!("the outcome {text} is not understood (the column {name} holds {holds})"));
        Err(error.advise("correct it, or", Setting::OutcomeValues).into())
    }

    fn matrix_row(&mut self, plan: &Plan, row: &Row, columns: &[Quantity], verdict: Verdict) -> Result<(), Stop> {
        let id = row.get(0);
        let is_diagonal = |column: &&Quantity| composed(id) == plan.header[column.column];
        for column in columns.iter().filter(|column| !is_diagonal(column)) {
            column.read_amount(row)?;
        }
        for column in columns.iter().filter(|column| !is_diagonal(column)) {
            let wins = column.read_amount(row)?.unwrap_or(0.0);
            match self.record(plan, row, [id, &plan.header[column.column]], [(verdict, wins)].into_iter()) {
                Ok(()) | Err(Stop::Skip(_)) => {}
                Err(stop) => return Err(stop),
            }
        }
        Ok(())
    }

    #[inline]
    fn record(
        &mut self,
        plan: &Plan,
        row: &Row,
        ids: [&str; 2],
        results: impl Iterator<Item = (Verdict, f64)> + Clone,
    ) -> Result<(), Stop> {
        if let Some(blank) = ids.iter().position(|id| id.is_empty()) {
            let name = quoted(&plan.header[plan.sides[blank]]);
            return Err(
                Error::data(format!("the column {name} is blank, where an item should be named; fill it in")).into()
            );
        }
        let weight = match &plan.weight {
            Some(weight) => weight.read_amount(row)?.ok_or_else(|| weight.fault(row, "is not a weight; fill it in"))?,
            None => 1.0,
        };
        if weight == 0.0 || results.clone().all(|(_, amount)| amount == 0.0) {
            return Err(Stop::Skip(Skip::Weightless));
        }
        if ids[0] == ids[1] {
            return Err(Stop::Skip(Skip::SelfComparison));
        }
        let has_context = !plan.contest.is_empty() || plan.cluster.is_some();
        if has_context {
            self.read_context(plan, row)?;
        }
        let pair = [self.id(ids[0]).map_err(Stop::Fatal)?, self.id(ids[1]).map_err(Stop::Fatal)?];
        if pair[0] == pair[1] {
            return Err(Stop::Skip(Skip::SelfComparison));
        }
        let learns = self.is_plain && !self.known_ids.is_crowded();
        for side in (0..2).filter(|side| learns && ids[*side] != plan.header[plan.sides[0]]) {
            if let Some(cell) = row.short(plan.sides[side]) {
                self.known_ids.insert(cell, pair[side]);
            }
        }
        let mut outcome = Err(Stop::Skip(Skip::DroppedTie));
        for (verdict, amount) in
            results.filter(|(verdict, amount)| *amount > 0.0 && (*verdict != Verdict::Tie || plan.ties == Ties::Half))
        {
            let amount = amount * weight;
            // Whole amounts are counted; others go into the context. So no sum depends on the rows' order.
            let (unit, count) = if f64::from(amount as u16) == amount { (1.0, amount as u32) } else { (amount, 1) };
            let context = if has_context || unit != 1.0 { self.context_number(unit).map_err(Stop::Fatal)? } else { 0 };
            self.entries.push(pair, context, verdict, count).map_err(Stop::Fatal)?;
            outcome = Ok(());
        }
        outcome
    }

    #[inline]
    fn id(&mut self, id: &str) -> Result<u32> {
        if let Some(known) = self.ids.find(id.as_bytes()) {
            return Ok(known);
        }
        let number = self.ids.intern(composed(id).as_bytes())?;
        check_items(self.ids.len()).map(|()| number)
    }

    fn read_context(&mut self, plan: &Plan, row: &Row) -> Result<()> {
        self.context.clear();
        for (term, missing) in plan.contest.iter().zip(&mut self.counts.missing_contest) {
            let value = term.read(row)?;
            *missing += u64::from(value.is_none());
            self.context.extend(value.unwrap_or(0.0).to_le_bytes());
        }
        if let Some(column) = plan.cluster {
            if row.get(column).is_empty() {
                let name = quoted(&plan.header[column]);
                return Err(Error::data(format!("the cluster column {name} is blank; fill it in")));
            }
            self.context.extend(composed(row.get(column)).as_bytes());
        }
        Ok(())
    }

    /// Context 0 is a bare row of weight 1; the others are numbered from 1.
    fn context_number(&mut self, unit: f64) -> Result<u32> {
        self.context.extend(unit.to_le_bytes());
        let number = self.contexts.intern(&self.context);
        self.context.truncate(self.context.len() - size_of::<f64>());
        Ok(number? + 1)
    }
}

/// Files that were joined end to end repeat their header.
fn is_header(plan: &Plan, row: &Row) -> bool {
    let is_same = |column: usize| row.get(column) == plan.header[column];
    let rest = match &plan.rule {
        Rule::SideAWins => true,
        Rule::Outcome { column, .. } => is_same(*column),
        Rule::Scores([first, _]) => is_same(first.column),
        Rule::Counts(columns) | Rule::Matrix(columns, _) => columns.first().is_some_and(|first| is_same(first.column)),
    };
    // Under the header `a,b` this row may well be a game between a and b.
    rest && is_same(plan.sides[1]) && (plan.header[plan.sides[0]].len() > 1 || !matches!(plan.rule, Rule::SideAWins))
}

pub fn check_items(count: usize) -> Result<()> {
    if count > limits::ITEMS {
        return Err(Error::data(format!(
            "there are more than {} items, the limit; check that the right columns name the sides",
            grouped(limits::ITEMS as f64)
        )));
    }
    Ok(())
}
