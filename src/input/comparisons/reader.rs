//! Reads the contests of one row, whatever the layout.

use super::repeated_rows::{Action, GameLog};
use crate::data::cell::composed;
use crate::data::{Header, Record};
use crate::feedback::{Error, Skip};
use crate::input::layout::opponents::Opponents;
use crate::input::layout::order_reader::OrderReader;
use crate::input::layout::outcome::is_tie_word;
use crate::input::layout::played::{Played, Stop, Verdict};
use crate::input::layout::rule::Rule;
use crate::input::layout::{Sides, is_total};
use crate::input::memo::Memo;
use crate::input::quantity::Quantity;
use crate::input::table::{Row, RowNumber};
use crate::settings::Decimal;
use std::borrow::Cow;

pub struct Game<'a> {
    pub ids: [Cow<'a, str>; 2],
    pub played: Played,
}

pub enum Reader {
    Duels(Box<DuelReader>),
    Matrix(MatrixReader),
    Orders(OrderReader),
}

pub struct DuelReader {
    pub sides: Sides,
    pub rule: Rule,
    pub is_reversed: bool,
    /// Columns beside the outcome that mark draws.
    pub draws: Vec<usize>,
    pub opponents: Option<Opponents>,
    pub log: Option<GameLog>,
}

impl DuelReader {
    /// The game as this row alone tells it. `known` remembers what an outcome's words mean.
    #[inline]
    pub fn told<'a>(
        &'a self,
        row: &Row<'a>,
        header: &Header,
        known: Option<&mut Memo<Played>>,
    ) -> Result<Game<'a>, Stop> {
        let (mut ids, mut opposing) = (self.sides.read(row), None);
        if let Some(opponents) = &self.opponents
            && !ids[0].is_empty()
        {
            let (opponent, score) = opponents.of(row)?.ok_or(Stop::Skip(Skip::Alone))?;
            (ids[1], opposing) = (Cow::Borrowed(opponent), score);
        }
        let read = self.rule.read(row, [&ids[0], &ids[1]], opposing, known);
        let is_drawn = |column: &usize| {
            row.quantity(*column, Decimal::Point) == Some(1.0) || (read.is_err() && is_tie_word(row.get(*column)))
        };
        let played = if self.draws.iter().any(is_drawn) { Played::Decided(Verdict::Tie) } else { read? };
        self.sides.check([&ids[0], &ids[1]], row, header)?;
        Ok(Game { ids, played: played.reversed_if(self.is_reversed) })
    }

    /// The game, unless another row stands for it.
    #[inline]
    pub fn game<'a>(
        &'a self,
        row: &Row<'a>,
        header: &Header,
        known: Option<&mut Memo<Played>>,
    ) -> Result<Game<'a>, Stop> {
        let mut game = self.told(row, header, known)?;
        let Some(log) = &self.log else { return Ok(game) };
        if let Some(kept) = log.spellings.get(&*game.ids[1]) {
            game.ids[1] = Cow::Borrowed(kept);
        }
        match log.actions.get(&row.number()) {
            None => {}
            Some(Action::Repeat) => return Err(Stop::Skip(Skip::Repeat)),
            Some(Action::Split) => game.played = Played::Decided(Verdict::Tie),
            Some(Action::Contradict(other)) => {
                return Err(Error::data(format!("this row and {other} give one game two results; correct one")).into());
            }
        }
        Ok(game)
    }
}

pub struct MatrixReader {
    pub columns: Vec<Quantity>,
    /// Whether a cell counts its row's losses.
    pub is_reversed: bool,
    /// Where the rows have no names: each row, in the order of the columns.
    pub rows: Option<Vec<RowNumber>>,
}

impl MatrixReader {
    pub fn games<'a>(&self, row: &Row<'a>, header: &'a Header) -> Result<Vec<Game<'a>>, Stop> {
        let id = match &self.rows {
            Some(rows) => {
                let own = rows.binary_search(&row.number()).ok().and_then(|index| self.columns.get(index));
                let surplus = || Stop::Fatal(Error::data("a matrix has a row for each column, and this is one more"));
                header.names[own.ok_or_else(surplus)?.column].as_str()
            }
            None if is_total(row.get(0)) => return Err(Stop::Skip(Skip::Total)),
            None if row.get(0).is_empty() => return Err(Error::data("this row has no name; fill it in").into()),
            None => row.get(0),
        };
        let mut games = Vec::new();
        for column in self.columns.iter().filter(|column| composed(id) != header.names[column.column]) {
            if let Some(wins) = column.read_amount(row)?.filter(|wins| *wins > 0.0) {
                let played = Played::Counted(Record { wins, ..Record::default() }).reversed_if(self.is_reversed);
                games.push(Game { ids: [id, &header.names[column.column]].map(Cow::Borrowed), played });
            }
        }
        Ok(games)
    }
}
