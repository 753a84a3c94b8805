//! One thread's pass over rows: each becomes a counted entry, or is skipped for a stated reason.

use super::counts::Counts;
use super::entries::Entries;
use super::events::Finish;
use super::plan::Plan;
use super::reader::{Game, Reader};
use crate::base::limits;
use crate::base::text::{grouped, quoted};
use crate::data::Turn;
use crate::data::cell::{composed, folded, unguarded};
use crate::feedback::{Error, ErrorKind, Result, Skip};
use crate::input::interner::Interner;
use crate::input::layout::example::in_words;
use crate::input::layout::order_reader::Placing;
use crate::input::layout::orders::OrderLayout;
use crate::input::layout::outcome::Coding;
use crate::input::layout::place::ABSENT;
use crate::input::layout::played::{Played, Stop, Verdict};
use crate::input::layout::rule::Rule;
use crate::input::layout::{Layout, is_total};
use crate::input::memo::Memo;
use crate::input::table::Row;
use crate::settings::{Step, Ties, Unlisted, flags};

/// Where a row is no more than two sides and an outcome, it can be counted from memory.
#[derive(Clone, Copy)]
struct Plain {
    sides: [usize; 2],
    winner: Winner,
    is_reversed: bool,
}

#[derive(Clone, Copy)]
enum Winner {
    SideA,
    ById(usize),
    ByWord(usize),
}

impl Plain {
    fn of(plan: &Plan) -> Option<Self> {
        let duels = plan.duels()?;
        let has_extras = !plan.filters.is_empty() || plan.weight.is_some() || plan.has_context();
        if has_extras
            || plan.asked.is_some()
            || duels.log.is_some()
            || plan.kind.separator.is_some()
            || !plan.renames.is_empty()
            || !duels.draws.is_empty()
        {
            return None;
        }
        let (winner, is_turned) = match &duels.rule {
            Rule::SideAWins => (Winner::SideA, false),
            Rule::Outcome(outcome) if *outcome.coding() == Coding::Ids => {
                (Winner::ById(outcome.column), outcome.names.reverses(&Coding::Ids))
            }
            Rule::Outcome(outcome) if outcome.turned_files.is_empty() => (Winner::ByWord(outcome.column), false),
            _ => return None,
        };
        Some(Self { sides: duels.sides.as_plain()?, winner, is_reversed: duels.is_reversed != is_turned })
    }
}

#[derive(Default)]
pub struct RowCounter {
    pub ids: Interner,
    /// The weight, the contest values and the cluster of a row, as bytes.
    pub contexts: Interner,
    pub entries: Entries,
    /// The first contests, in their order.
    pub turns: Vec<Turn>,
    pub events: Interner,
    pub finishes: Vec<Finish>,
    pub counts: Counts,
    /// What cells of the sides and of the outcome were found to mean in earlier rows.
    known_ids: Memo<u32>,
    known_outcomes: Memo<Played>,
    known_verdicts: Memo<Verdict>,
    plain: Option<Plain>,
    /// The cells of a whole row.
    width: usize,
    context: Vec<u8>,
}

impl RowCounter {
    pub fn new(plan: &Plan, width: usize) -> Self {
        let counts = Counts {
            missing_contest: vec![0; plan.contest.len()],
            rejected: vec![0; plan.filters.len()],
            ..Counts::default()
        };
        Self { counts, plain: Plain::of(plan), width, ..Self::default() }
    }

    #[inline(always)]
    pub fn visit(&mut self, plan: &Plan, row: &Row) -> Result<()> {
        self.counts.rows += 1;
        match self.recall(row) {
            Some((pair, verdict)) => {
                self.keep_turn(row, pair, verdict);
                self.entries.push(pair, 0, verdict, 1)
            }
            None => {
                // With a copy here, a row that is recalled can stay in registers.
                let copy = *row;
                self.examine(plan, &copy)
            }
        }
    }

    #[inline(always)]
    fn keep_turn(&mut self, row: &Row, pair: [u32; 2], verdict: Verdict) {
        if self.turns.len() < limits::ORDERED_ROWS {
            self.turns.push(Turn::new(row.number().serial(), pair, verdict as u64));
        }
    }

    /// The fast path: a plain row whose ids and outcome have all stood in earlier rows.
    #[inline(always)]
    fn recall(&self, row: &Row) -> Option<([u32; 2], Verdict)> {
        let Plain { sides: [a, b], winner, is_reversed } = self.plain?;
        if row.len() != self.width {
            return None;
        }
        // With many ids, waiting for memory costs more than branches do, and the smaller table wins.
        let pair = if self.known_ids.is_crowded() {
            [self.ids.find(row.get(a).as_bytes())?, self.ids.find(row.get(b).as_bytes())?]
        } else {
            [self.known_ids.get(&row.short(a)?)?, self.known_ids.get(&row.short(b)?)?]
        };
        let won = |is_a: bool| if is_a != is_reversed { Verdict::Win } else { Verdict::Loss };
        let verdict = match winner {
            Winner::SideA => won(true),
            Winner::ByWord(column) => self.known_verdicts.get(&row.short(column)?)?,
            Winner::ById(column) => {
                let id = row.short(column)?;
                let is_a = id == row.short(a)?;
                if !is_a && id != row.short(b)? {
                    return None;
                }
                won(is_a)
            }
        };
        if pair[0] == pair[1] { None } else { Some((pair, verdict)) }
    }

    /// Lets later rows like this one take the fast path.
    fn learn(&mut self, plan: &Plan, row: &Row, pair: [u32; 2], played: Played) {
        let Some(Plain { sides, winner, .. }) = self.plain else { return };
        for (column, id) in sides.into_iter().zip(pair) {
            if !self.known_ids.is_crowded()
                && row.get(column) != plan.header.names[sides[0]]
                && let Some(cell) = row.short(column)
            {
                self.known_ids.insert(cell, id);
            }
        }
        // A tie that is dropped has to be counted as skipped, which the fast path does not do.
        let is_counted = played.verdict() != Verdict::Tie || plan.ties != Ties::Drop;
        if let (Winner::ByWord(column), Played::Decided(_) | Played::Scored(_)) = (winner, played)
            && is_counted
            && let Some(word) = row.short(column)
        {
            self.known_verdicts.insert(word, played.verdict());
        }
    }

    #[inline(never)]
    fn examine(&mut self, plan: &Plan, row: &Row) -> Result<()> {
        let skip = match self.count(plan, row) {
            Ok(()) => return Ok(()),
            Err(Stop::Fatal(error)) => return Err(error.at(row.position)),
            Err(Stop::Skip(skip)) => skip,
            Err(Stop::Bad(_)) if is_footer(row) => Skip::Total,
            Err(Stop::Bad(fault)) if plan.skip_bad_rows => {
                self.counts.first_bad.get_or_insert_with(|| (row.number(), fault.cause().to_owned()));
                Skip::Bad
            }
            Err(Stop::Bad(fault)) if fault.kind() == ErrorKind::Layout => return Err(fault.at(row.position)),
            Err(Stop::Bad(fault)) => return Err(fault.advise("or", flags::SKIP_BAD_ROWS.on()).at(row.position)),
        };
        self.counts.skipped[skip as usize].add(row.number(), weight(plan, row).unwrap_or(1.0));
        Ok(())
    }

    #[inline]
    fn count(&mut self, plan: &Plan, row: &Row) -> Result<(), Stop> {
        if is_header(plan, row) {
            return Err(Stop::Skip(Skip::RepeatedHeader));
        }
        if let Some(cause) = row.overflow(self.width) {
            return Err(Error::data(cause).into());
        }
        // A row that is no game need not have a date.
        let filtered = self.filter(plan, row)?;
        if let Some(rosters) = plan.rosters() {
            rosters.part(row, &plan.header)?;
        }
        let blame = |stop| match stop {
            Stop::Bad(fault) if plan.is_guess => Stop::Bad(blame_the_guess(plan, &fault)),
            other => other,
        };
        match &plan.reader {
            Reader::Duels(duels) => {
                let mut game = duels.game(row, &plan.header, Some(&mut self.known_outcomes)).map_err(blame)?;
                plan.line_up(row, &mut game.ids)?;
                plan.check_asked(row, [&game.ids[0], &game.ids[1]])?;
                filtered?;
                self.record(plan, row, &game)
            }
            Reader::Orders(orders) => {
                let mut placings = orders.read(row, &plan.header).map_err(blame)?;
                if plan.rosters().is_some_and(|rosters| !rosters.is_first(row)) {
                    return Err(Stop::Skip(Skip::Repeat));
                }
                for placing in &mut placings {
                    plan.line_up(row, [&mut placing.side])?;
                }
                filtered?;
                self.place(plan, row, &placings)
            }
            Reader::Matrix(matrix) => {
                let games = matrix.games(row, &plan.header)?;
                filtered?;
                for mut game in games {
                    plan.line_up(row, &mut game.ids)?;
                    match self.record(plan, row, &game) {
                        Ok(()) | Err(Stop::Skip(_)) => {}
                        Err(stop) => return Err(stop),
                    }
                }
                Ok(())
            }
        }
    }

    /// Stops a row that a filter rejects. Inside is any filter's failure to read it.
    fn filter(&mut self, plan: &Plan, row: &Row) -> Result<Result<()>, Stop> {
        let (mut is_rejected, mut read) = (false, Ok(()));
        for (filter, count) in plan.filters.iter().zip(&mut self.counts.rejected) {
            match filter.keeps(row) {
                Ok(true) => {}
                Ok(false) => (is_rejected, *count) = (true, *count + 1),
                Err(fault) => read = read.and(Err(fault)),
            }
        }
        if let Some(time) = &plan.time
            && time.as_of.is_some()
            && let Some(own) = time.if_too_late(row, &plan.header)
            && !is_rejected
        {
            is_rejected = true;
            self.counts.add_too_late(own);
        }
        if is_rejected { Err(Stop::Skip(Skip::Filtered)) } else { Ok(read) }
    }

    fn place(&mut self, plan: &Plan, row: &Row, placings: &[Placing]) -> Result<(), Stop> {
        let weight = weight(plan, row)?;
        // Unless it is kept, one who did not start would count among the unlisted.
        let is_kept = |placing: &Placing| placing.place != ABSENT || plan.kind.unlisted == Some(Unlisted::Last);
        if weight == 0.0 || !placings.iter().any(is_kept) {
            return Err(Stop::Skip(if weight == 0.0 { Skip::Weightless } else { Skip::Unplayed }));
        }
        self.read_context(plan, row, Played::Decided(Verdict::Win))?;
        let context =
            if plan.has_context() || weight != 1.0 { self.context_number(weight).map_err(Stop::Fatal)? } else { 0 };
        if plan.kind.separator.is_some() {
            for placing in placings {
                plan.kind.line_up(&placing.side)?;
            }
        }
        for Placing { event, side, place } in placings {
            let name =
                event.as_ref().map(|event| if plan.exact_ids { composed(event).into_owned() } else { folded(event) });
            let event = name.map_or(Ok(0), |name| self.events.intern(name.as_bytes())).map_err(Stop::Fatal)?;
            let entrant = self.id(side).map_err(Stop::Fatal)?;
            self.finishes.push(Finish { event, entrant, context, place: *place, row: row.number() });
        }
        super::entries::check_distinct(self.finishes.len()).map_err(Stop::Fatal)
    }

    #[inline]
    fn record(&mut self, plan: &Plan, row: &Row, Game { ids, played }: &Game) -> Result<(), Stop> {
        let weight = weight(plan, row)?;
        let amounts = played.amounts();
        if weight == 0.0 || amounts == [0.0; 3] {
            return Err(Stop::Skip(Skip::Weightless));
        }
        if !plan.kind.are_apart([&ids[0], &ids[1]])? {
            return Err(Stop::Skip(Skip::SelfComparison));
        }
        let has_context = plan.has_context();
        if has_context {
            self.read_context(plan, row, *played)?;
        }
        let pair = [self.id(&ids[0]).map_err(Stop::Fatal)?, self.id(&ids[1]).map_err(Stop::Fatal)?];
        if pair[0] == pair[1] {
            return Err(Stop::Skip(Skip::SelfComparison));
        }
        self.learn(plan, row, pair, *played);
        let mut outcome = Err(Stop::Skip(Skip::DroppedTie));
        for (verdict, amount) in Verdict::ALL.into_iter().zip(amounts) {
            if amount == 0.0 || (verdict == Verdict::Tie && plan.ties == Ties::Drop) {
                continue;
            }
            let amount = amount * weight;
            // Whole amounts are counted; others go into the context. So no sum depends on the rows' order.
            let (unit, count) = if f64::from(amount as u16) == amount { (1.0, amount as u32) } else { (amount, 1) };
            let context = if has_context || unit != 1.0 { self.context_number(unit).map_err(Stop::Fatal)? } else { 0 };
            self.entries.push(pair, context, verdict, count).map_err(Stop::Fatal)?;
            outcome = Ok(());
        }
        if outcome.is_ok() && self.counts.first_contest.is_none() {
            let words = in_words([&ids[0], &ids[1]], *played, plan.is_at_home(row));
            self.counts.first_contest = Some((row.number(), words));
        }
        // A row of counts sums up games whose order is lost.
        if outcome.is_ok() && amounts.iter().sum::<f64>() < 1.5 {
            self.keep_turn(row, pair, played.verdict());
        }
        outcome
    }

    #[inline]
    fn id(&mut self, id: &str) -> Result<u32> {
        if let Some(known) = self.ids.find(id.as_bytes()) {
            return Ok(known);
        }
        let number = self.ids.intern(composed(unguarded(id)).as_bytes())?;
        check_items(self.ids.len())?;
        Ok(number)
    }

    fn read_context(&mut self, plan: &Plan, row: &Row, played: Played) -> Result<(), Stop> {
        self.context.clear();
        for (term, missing) in plan.contest.iter().zip(&mut self.counts.missing_contest) {
            let value = term.read(row)?;
            *missing += u64::from(value.is_none());
            self.context.extend(value.unwrap_or(0.0).to_le_bytes());
        }
        if let Some(column) = &plan.reweight {
            let weight = column.read_amount(row)?.ok_or_else(|| column.fault(row, "is not a weight; fill it in"))?;
            if weight == 0.0 {
                return Err(Stop::Skip(Skip::Weightless));
            }
            self.context.extend(weight.to_le_bytes());
        }
        if plan.kind.has_grades() {
            self.context.extend(plan.kind.grade(played)?.to_le_bytes());
        }
        if plan.has_shares() {
            let share = if let Played::Share(share) = played { share.max(1.0 - share) } else { 1.0 };
            self.context.extend(share.to_le_bytes());
        }
        if let Some(time) = &plan.time {
            self.context.extend(time.read(row, &plan.header)?.to_le_bytes());
        }
        for (index, column) in plan.clusters.iter().enumerate() {
            if row.get(*column).is_empty() {
                let name = quoted(&plan.header.names[*column]);
                return Err(Error::data(format!("the cluster column {name} is blank; fill it in")).into());
            }
            if index > 0 {
                self.context.push(super::aggregate::BETWEEN_CLUSTERS);
            }
            self.context.extend(composed(row.get(*column)).as_bytes());
        }
        Ok(())
    }

    /// Context 0 is a bare row of weight 1; the others are numbered from 1.
    fn context_number(&mut self, unit: f64) -> Result<u32> {
        let length = self.context.len();
        super::aggregate::push_unit(&mut self.context, unit);
        let number = self.contexts.intern(&self.context);
        self.context.truncate(length);
        Ok(number? + 1)
    }
}

#[inline]
fn weight(plan: &Plan, row: &Row) -> Result<f64> {
    let Some(weight) = &plan.weight else { return Ok(1.0) };
    weight.read_amount(row)?.ok_or_else(|| weight.fault(row, "is not a weight; fill it in"))
}

/// Skipping such rows would keep just those that happen to fit a wrong reading.
pub fn blame_the_guess(plan: &Plan, fault: &Error) -> Error {
    let cause = format!("{}, so the reading that was guessed may be wrong: {}", fault.cause(), plan.describe());
    let error = Error::new(ErrorKind::Layout, cause).advise("to give the right one,", Step::Layout);
    error.advise("if it is right and the row is not,", plan.columns.clone())
}

/// A row of totals, or the fence that closes a table pasted from Markdown.
fn is_footer(row: &Row) -> bool {
    row.cells().find(|cell| !cell.is_empty()).is_some_and(|first| is_total(first) || first.starts_with("```"))
}

/// Files that were joined end to end repeat their header.
pub fn is_header(plan: &Plan, row: &Row) -> bool {
    let is_same = |column: &usize| row.get(*column) == plan.header.names[*column];
    let first = match &plan.layout {
        Layout::Duels(duels) => duels.sides.first_column(),
        Layout::Orders(OrderLayout::Entrants { place, .. }) => *place,
        // A name under each place may well be what those places are called.
        Layout::Orders(orders) if !orders.has_a_row_an_event() => orders.columns()[0],
        Layout::Orders(_) | Layout::Matrix(_) => 0,
    };
    // Under the header `a,b` this row may well be a game between a and b.
    let is_a_game = plan.header.names[first].len() == 1 && matches!(plan.rule(), Some(Rule::SideAWins));
    is_same(&first) && !is_a_game && plan.layout.columns(&plan.header).iter().all(is_same)
}

pub fn check_items(count: usize) -> Result<()> {
    if count > limits::ITEMS {
        let limit = grouped(limits::ITEMS as f64);
        let cause =
            format!("there are more than {limit} items, the limit; check that the right columns name the sides");
        return Err(Error::data(cause));
    }
    Ok(())
}
