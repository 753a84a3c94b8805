//! Where a row names its sides.

use super::played::Stop;
use crate::base::text::{listing, quoted};
use crate::data::Header;
use crate::data::cell::{is_missing, spreadsheet_hint, unguarded};
use crate::feedback::{Error, Skip};
use crate::input::table::Row;
use std::borrow::Cow;

/// What may stand between the sides in one cell, the surest first.
const JOINTS: [&str; 12] =
    [" vs. ", " vs ", " VS ", " Vs ", " Vs. ", " versus ", " v. ", " v ", " @ ", " at ", " - ", " – "];

/// Between the members of a team that were read from several columns.
pub const BETWEEN_MEMBERS: &str = "\u{1f}";

/// Between a member and its share, where it has one.
const BEFORE_SHARE: char = '\u{1e}';

/// A member as a side's id holds it.
pub fn with_share(member: &str, share: Option<f64>) -> String {
    share.map_or_else(|| member.to_owned(), |share| format!("{member}{BEFORE_SHARE}{share}"))
}

/// The members of a side, each with its share.
pub fn parts<'a>(side: &'a str, separator: &'a str) -> impl Iterator<Item = (&'a str, f64)> + Clone {
    let part = move |member: &'a str| match member.rsplit_once(BEFORE_SHARE) {
        Some((name, share)) if separator == BETWEEN_MEMBERS => (name, share.parse().unwrap_or(1.0)),
        _ => (member, 1.0),
    };
    members(side, separator).map(part)
}

/// A side's id as people read it.
pub fn shown(side: &str) -> String {
    Vec::from_iter(parts(side, BETWEEN_MEMBERS).map(|(name, _)| name)).join(" & ")
}

/// The names in a cell such as `Ash / Elm` or `["Ash","Elm"]`.
pub fn members<'a>(cell: &'a str, separator: &'a str) -> impl Iterator<Item = &'a str> + Clone {
    let list = cell.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).filter(|_| separator != BETWEEN_MEMBERS);
    let marks: &[char] = if list.is_some() { &['"', '\''] } else { &[] };
    list.unwrap_or(cell)
        .split(separator)
        .map(move |name| unguarded(name.trim().trim_matches(marks)))
        .filter(|name| !name.is_empty())
}

/// The columns of one id: mostly one, but `blur` and `4` may name an item together.
#[derive(Clone, Debug, PartialEq)]
pub struct Id(pub Vec<usize>);

impl Id {
    /// Blank if every part is.
    #[inline]
    pub fn read<'a>(&self, row: &Row<'a>) -> Cow<'a, str> {
        if let [only] = self.0[..] {
            return Cow::Borrowed(row.get(only));
        }
        let parts: Vec<&str> = self.0.iter().map(|column| row.get(*column)).collect();
        Cow::Owned(parts.join(" ").trim().to_owned())
    }

    pub fn name(&self, header: &Header) -> String {
        self.0.iter().map(|column| header.names[*column].as_str()).collect::<Vec<_>>().join("+")
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Sides {
    Two([Id; 2]),
    /// `A vs B`.
    OneCell(usize),
    /// The row's own side; another row of its game names the other.
    Own(Id),
    /// A column for each member.
    Teams([Vec<usize>; 2]),
}

pub fn split(cell: &str) -> Option<[&str; 2]> {
    let joint = JOINTS.into_iter().find(|joint| cell.contains(joint))?;
    let (a, b) = cell.split_once(joint)?;
    if b.contains(joint) { None } else { Some([a.trim(), b.trim()]) }
}

impl Sides {
    pub fn plain([a, b]: [usize; 2]) -> Self {
        Self::Two([Id(vec![a]), Id(vec![b])])
    }

    /// The first column of each side, where each has its own.
    pub fn leading(&self) -> Option<[usize; 2]> {
        match self {
            Self::Two([a, b]) => Some([a.0[0], b.0[0]]),
            Self::Teams([a, b]) => Some([a[0], b[0]]),
            Self::OneCell(_) | Self::Own(_) => None,
        }
    }

    pub fn first_column(&self) -> usize {
        match self {
            Self::Two([id, _]) | Self::Own(id) => id.0[0],
            Self::OneCell(column) => *column,
            Self::Teams([a, _]) => a[0],
        }
    }

    /// The two columns, where a side is just one cell.
    pub fn as_plain(&self) -> Option<[usize; 2]> {
        if self.columns().len() == 2 { self.leading() } else { None }
    }

    pub fn columns(&self) -> Vec<usize> {
        match self {
            Self::Two([a, b]) => [&a.0[..], &b.0].concat(),
            Self::OneCell(column) => vec![*column],
            Self::Own(id) => id.0.clone(),
            Self::Teams(sides) => sides.concat(),
        }
    }

    /// The ids as they stand. One that the row does not give is blank.
    #[inline]
    pub fn read<'a>(&self, row: &Row<'a>) -> [Cow<'a, str>; 2] {
        match self {
            Self::Two([a, b]) => [a.read(row), b.read(row)],
            Self::OneCell(column) => split(row.get(*column)).unwrap_or_default().map(Cow::Borrowed),
            Self::Own(id) => [id.read(row), Cow::Borrowed("")],
            Self::Teams(sides) => sides.each_ref().map(|side| {
                let names: Vec<&str> =
                    side.iter().map(|column| row.get(*column)).filter(|name| !is_missing(name)).collect();
                Cow::Owned(names.join(BETWEEN_MEMBERS))
            }),
        }
    }

    /// Fails unless both ids are names.
    #[inline]
    pub fn check(&self, ids: [&str; 2], row: &Row, header: &Header) -> Result<(), Stop> {
        for (side, id) in ids.into_iter().enumerate() {
            if id == "?" {
                return Err(Stop::Skip(Skip::Unnamed));
            } else if !id.is_empty() && spreadsheet_hint(id).is_none() {
                continue;
            }
            let name = quoted(&match self {
                Self::Two(columns) => columns[side].name(header),
                Self::OneCell(column) => header.names[*column].clone(),
                Self::Own(id) => id.name(header),
                Self::Teams(sides) => header.names[sides[side][0]].clone(),
            });
            let cause = match (self, spreadsheet_hint(id)) {
                (_, Some(hint)) => format!("{} in the column {name} names no item; {hint}", quoted(id)),
                (Self::OneCell(column), _) => {
                    format!(
                        "{} in the column {name} is not two sides, as `A vs B` is; correct it",
                        quoted(row.get(*column))
                    )
                }
                _ => format!("the column {name} is blank, where an item should be named; fill it in"),
            };
            return Err(Error::data(cause).into());
        }
        Ok(())
    }

    pub fn describe(&self, header: &Header) -> String {
        match self {
            Self::Two([a, b]) => format!("sides {} and {}", quoted(&a.name(header)), quoted(&b.name(header))),
            Self::Teams(sides) => {
                let [a, b] =
                    sides.each_ref().map(|side| listing(side.iter().map(|column| quoted(&header.names[*column])), 3));
                format!("teams of {a} against {b}")
            }
            Self::OneCell(column) => format!("both sides in {}", quoted(&header.names[*column])),
            Self::Own(id) => format!("a row for each side, named in {}", quoted(&id.name(header))),
        }
    }
}
