//! Finds a side's members where its own cell does not tell: in a row for each, or with their shares beside them.

use super::families::Family;
use crate::base::text::quoted;
use crate::data::Header;
use crate::data::cell::is_missing;
use crate::feedback::{Error, Notice, Result, Skip};
use crate::input::layout::played::Stop;
use crate::input::layout::{BETWEEN_MEMBERS, Id, Layout, with_share};
use crate::input::quantity::Quantity;
use crate::input::table::{Row, RowNumber, Table};
use crate::settings::flags;
use foldhash::HashMap;

pub enum Members {
    /// A row for each member.
    Rows(Box<Rosters>),
    /// For each side, each member's column with that of its share.
    Columns([Vec<(usize, Quantity)>; 2]),
}

pub struct Rosters {
    contest: Id,
    side: Id,
    pub member: Id,
    share: Option<Quantity>,
    /// By contest and side.
    rosters: HashMap<[String; 2], Roster>,
}

struct Roster {
    first: RowNumber,
    /// What the first row says of the whole side.
    cells: Vec<String>,
    members: Vec<String>,
}

/// None for a member who took no part.
fn part(row: &Row, member: &str, share: Option<&Quantity>) -> Result<Option<String>> {
    let Some(column) = share else { return Ok(Some(with_share(member, None))) };
    let share = column.read_amount(row)?.ok_or_else(|| column.fault(row, "is not a share; fill it in, or write 0"))?;
    Ok(Some(with_share(member, Some(share))).filter(|_| share > 0.0))
}

impl Members {
    pub fn new(
        table: &Table,
        layout: &Layout,
        families: &[Family],
        [member, share]: [Option<&str>; 2],
        notices: &mut Vec<Notice>,
    ) -> Result<Option<Self>> {
        if member.is_none() && share.is_none() {
            return Ok(None);
        }
        if let Some([contest, side]) = layout.own_side() {
            return Ok(Some(Self::Rows(Box::new(Rosters {
                contest: contest.clone(),
                side: side.clone(),
                member: member.map_or(Ok(side.clone()), |name| Id::named(table, name))?,
                share: Quantity::named(table, share, notices)?,
                rosters: HashMap::default(),
            }))));
        }
        let (None, Some(stem), false) = (member, share, families.is_empty()) else {
            let cause = "members and their shares need a row for each member, or numbered columns such as a1_minutes";
            return Err(Error::usage(cause).advise("to say which rows are one game,", &flags::GAME));
        };
        let names = families.iter().map(|family| family.name.as_str());
        let family = &families[crate::data::header::find("stem of the members' columns", stem, names)?];
        let mut sides = [Vec::new(), Vec::new()];
        for part in &family.parts {
            let share = Quantity::new(table, part.column, notices)?;
            sides[usize::from(part.sign < 0.0)].extend(part.member.map(|member| (member, share)));
        }
        Ok(Some(Self::Columns(sides)))
    }

    pub fn columns(&self) -> Vec<usize> {
        match self {
            Self::Rows(rows) => rows.member.0.iter().copied().chain(rows.share.iter().map(|own| own.column)).collect(),
            Self::Columns(sides) => sides.iter().flatten().map(|(_, share)| share.column).collect(),
        }
    }

    /// The id of side a or b of a row, whose own cells call it `label`.
    pub fn of_side(&self, row: &Row, side: usize, label: &str) -> Result<String, Stop> {
        let mut members = Vec::new();
        match self {
            Self::Rows(rows) => members.clone_from(&rows.roster(row, label).ok_or(Stop::Skip(Skip::Alone))?.members),
            Self::Columns(sides) => {
                for (member, share) in sides[side].iter().filter(|(member, _)| !is_missing(row.get(*member))) {
                    members.extend(part(row, row.get(*member), Some(share))?);
                }
            }
        }
        Ok(members.join(BETWEEN_MEMBERS))
    }
}

impl Rosters {
    fn roster(&self, row: &Row, side: &str) -> Option<&Roster> {
        self.rosters.get(&[self.contest.read(row).into_owned(), side.to_owned()])
    }

    /// The row's own member.
    pub fn part(&self, row: &Row, header: &Header) -> Result<Option<String>> {
        if let Some(blank) = [&self.contest, &self.member].into_iter().find(|id| id.read(row).is_empty()) {
            return Err(Error::data(format!("the column {} is blank; fill it in", quoted(&blank.name(header)))));
        }
        part(row, &self.member.read(row), self.share.as_ref())
    }

    pub fn clear(&mut self) {
        self.rosters.clear();
    }

    /// Adds the row's member to its side. `whole` are the columns that describe whole sides.
    pub fn learn(&mut self, table: &Table, row: &Row, whole: &[usize]) -> Result<()> {
        let Ok(part) = self.part(row, &table.header) else { return Ok(()) };
        let cells = || whole.iter().map(|column| row.get(*column).to_owned()).collect();
        let start = || Roster { first: row.number(), cells: cells(), members: Vec::new() };
        let key = [&self.contest, &self.side].map(|id| id.read(row).into_owned());
        let roster = self.rosters.entry(key).or_insert_with(start);
        roster.members.extend(part);
        let Some((column, _)) = whole.iter().zip(&roster.cells).find(|(column, cell)| row.get(**column) != *cell)
        else {
            return Ok(());
        };
        let (other, name) = (table.locate(roster.first), quoted(&table.header.names[*column]));
        let cause = format!("this row and {other} are of one side, and differ in {name}, which describes whole sides");
        Err(Error::data(cause + "; correct one, or use another column").at(row.position))
    }

    /// Whether this row stands for its side.
    pub fn is_first(&self, row: &Row) -> bool {
        self.roster(row, &self.side.read(row)).is_some_and(|roster| roster.first == row.number())
    }
}
