//! Between a layout's columns by name, as options give them, and by number.

use super::orders::OrderLayout;
use super::{Duels, Id, Layout, Log, ResultColumns, Sides};
use crate::data::Header;
use crate::feedback::{Error, Result};
use crate::input::table::Table;
use crate::settings::{Columns, Outcome, Repeats, SideColumns};

impl Id {
    /// A column that is itself called `a+b` goes before the two columns `a` and `b`.
    pub fn named(table: &Table, name: &str) -> Result<Self> {
        if name.contains('+') && !table.header.names.iter().any(|own| own == name) {
            return Ok(Self(name.split('+').map(|part| table.column(part)).collect::<Result<_>>()?));
        }
        Ok(Self(vec![table.column(name)?]))
    }
}

impl Sides {
    /// None for a layout that has no columns of sides.
    pub fn named(table: &Table, sides: &SideColumns) -> Result<Option<Self>> {
        Ok(Some(match sides {
            SideColumns::Two([a, b]) => Self::Two([Id::named(table, a)?, Id::named(table, b)?]),
            SideColumns::OneCell(name) => Self::OneCell(table.column(name)?),
            SideColumns::Own(name) => Self::Own(Id::named(table, name)?),
            SideColumns::Teams(sides) if sides.iter().any(Vec::is_empty) => {
                return Err(Error::usage("each side needs a column"));
            }
            SideColumns::Teams([a, b]) => {
                let side = |names: &[String]| names.iter().map(|name| table.column(name)).collect::<Result<_>>();
                Self::Teams([side(a)?, side(b)?])
            }
            SideColumns::Matrix | SideColumns::Orders(_) => return Ok(None),
        }))
    }

    fn names(&self, header: &Header) -> SideColumns {
        match self {
            Self::Two([a, b]) => SideColumns::Two([a.name(header), b.name(header)]),
            Self::OneCell(column) => SideColumns::OneCell(header.names[*column].clone()),
            Self::Own(id) => SideColumns::Own(id.name(header)),
            Self::Teams(sides) => SideColumns::Teams(
                sides.each_ref().map(|side| side.iter().map(|column| header.names[*column].clone()).collect()),
            ),
        }
    }
}

impl ResultColumns {
    pub fn named(table: &Table, outcome: &Outcome) -> Result<Self> {
        Ok(match outcome {
            Outcome::SideAWins => Self::SideAWins,
            Outcome::Column(name) => Self::Outcome(table.column(name)?),
            Outcome::Twice(one, other) => Self::Twice([table.column(one)?, table.column(other)?]),
            Outcome::Scores(a, b) => Self::Scores([table.column(a)?, table.column(b)?]),
            Outcome::OwnScore(name) => Self::OwnScore(table.column(name)?),
            Outcome::Difference(name) => Self::Difference(table.column(name)?),
            Outcome::Counts(a, b, ties) => Self::Counts {
                wins: [table.column(a)?, table.column(b)?],
                ties: ties.iter().map(|name| table.column(name)).collect::<Result<_>>()?,
            },
        })
    }

    fn names(&self, header: &Header) -> Outcome {
        let name = |column: &usize| header.names[*column].clone();
        match self {
            Self::SideAWins => Outcome::SideAWins,
            Self::Outcome(column) => Outcome::Column(name(column)),
            Self::Twice([one, other]) => Outcome::Twice(name(one), name(other)),
            Self::Scores([a, b]) => Outcome::Scores(name(a), name(b)),
            Self::OwnScore(column) => Outcome::OwnScore(name(column)),
            Self::Difference(column) => Outcome::Difference(name(column)),
            Self::Counts { wins: [a, b], ties } => Outcome::Counts(name(a), name(b), ties.iter().map(name).collect()),
        }
    }
}

impl Log {
    pub fn named(table: &Table, columns: &Columns) -> Result<Option<Self>> {
        match (&columns.game, columns.repeats) {
            (None, None) => Ok(None),
            (None, Some(Repeats::SameGame)) => Err(Error::usage("no column says which rows are one game")),
            (None, Some(repeats)) => Ok(Some(Self { game: Id(Vec::new()), repeats })),
            (Some(name), repeats) => {
                Ok(Some(Self { game: Id::named(table, name)?, repeats: repeats.unwrap_or(Repeats::SameGame) }))
            }
        }
    }
}

impl Layout {
    /// The options that give this layout, with what `given` says about its values.
    pub fn names(&self, header: &Header, given: &Columns) -> Columns {
        let Columns { is_reversed, separator, member, .. } = given.clone();
        let mut columns = Columns { is_reversed, separator, member, ..Columns::default() };
        match self {
            Self::Orders(orders) => {
                columns.sides = Some(SideColumns::Orders(orders.names(header)));
                if let OrderLayout::Events { within, .. } = orders {
                    columns.game = Some(within.name(header)).filter(|name| !name.is_empty());
                }
            }
            Self::Matrix(_) => columns.sides = Some(SideColumns::Matrix),
            Self::Duels(Duels { sides, result, log }) => {
                columns.sides = Some(sides.names(header));
                columns.outcome = Some(result.names(header));
                if matches!(result, ResultColumns::Outcome(_) | ResultColumns::Twice(_)) {
                    columns.outcome_values = given.outcome_values.clone();
                }
                if matches!(result, ResultColumns::Outcome(_)) {
                    columns.grades = given.grades.clone();
                }
                if let Some(Log { game, repeats }) = log {
                    columns.game = if game.0.is_empty() { None } else { Some(game.name(header)) };
                    columns.repeats = Some(*repeats);
                }
            }
        }
        columns
    }
}
