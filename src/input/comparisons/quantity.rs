//! Columns of numbers in the comparisons, and the contest terms made from them.

use crate::choice::Decimal;
use crate::data::Header;
use crate::data::cell::{is_any_of, is_missing};
use crate::data::term::{Term, Transform};
use crate::error::{Error, Result};
use crate::input::layout::pairs::Pair;
use crate::input::table::{Row, SAMPLE_ROWS, Table};
use crate::notice::{Notice, Setting};
use crate::text::quoted;

/// A column of numbers or booleans.
#[derive(Clone, Debug)]
pub struct Quantity {
    pub column: usize,
    name: String,
    mark: Decimal,
}

impl Quantity {
    pub fn new(table: &Table, column: usize, notices: &mut Vec<Notice>) -> Result<Self> {
        Ok(Self::sampled(table, column, &table.sample(&[column], SAMPLE_ROWS)?.concat(), notices))
    }

    pub fn named(table: &Table, name: Option<&str>, notices: &mut Vec<Notice>) -> Result<Option<Self>> {
        match name {
            Some(name) => Ok(Some(Self::new(table, table.column(name)?, notices)?)),
            None => Ok(None),
        }
    }

    pub fn sampled(table: &Table, column: usize, sample: &[String], notices: &mut Vec<Notice>) -> Self {
        let mark = table.decimal(column, sample.iter().map(String::as_str), None, notices);
        Self { column, name: table.header.names[column].clone(), mark }
    }

    /// None where the cell is missing.
    #[inline]
    pub fn read(&self, row: &Row) -> Result<Option<f64>> {
        let cell = row.get(self.column);
        match self.mark.quantity(cell) {
            None if is_missing(cell) => Ok(None),
            None if self.mark.other().parse(cell).is_some() => {
                let error = self.fault(row, "has another decimal mark than the rows above it");
                Err(error.advise("correct it, or", Setting::Decimal))
            }
            None => Err(self.fault(row, "is not a number; correct it")),
            Some(value) if value.abs() > 1e100 => {
                Err(self.fault(row, "is beyond 1e100, the limit; rescale the column"))
            }
            value => Ok(value),
        }
    }

    /// A contest value, which may also be side a's venue.
    pub fn read_sided(&self, row: &Row) -> Result<Option<f64>> {
        self.read(row).or_else(|fault| venue(row.get(self.column)).map(Some).ok_or(fault))
    }

    /// A count or a weight.
    pub fn read_amount(&self, row: &Row) -> Result<Option<f64>> {
        match self.read(row)? {
            Some(value) if value < 0.0 => {
                Err(self.fault(row, "is negative, which a count or a weight cannot be; correct it"))
            }
            Some(value) if value > 0.0 && !(1e-30..=1e15).contains(&value) => {
                Err(self.fault(row, "is outside 1e-30 to 1e15, the limits of a count or a weight; rescale the column"))
            }
            amount => Ok(amount),
        }
    }

    pub fn fault(&self, row: &Row, cause: &str) -> Error {
        Error::data(format!("{} in the column {} {cause}", quoted(row.get(self.column)), quoted(&self.name)))
    }
}

/// 1 at home, −1 away, and 0 on neutral ground.
pub fn venue(cell: &str) -> Option<f64> {
    [(["h", "home"], 1.0), (["a", "away"], -1.0), (["n", "neutral"], 0.0)]
        .into_iter()
        .find(|(words, _)| is_any_of(cell, words))
        .map(|(_, value)| value)
}

/// What a pair of columns is called as one term: its stem, if nothing else has that name.
pub fn pair_name(header: &Header, pairs: &[Pair], pair: &Pair) -> String {
    let is_unique =
        pairs.iter().filter(|other| other.stem == pair.stem).count() == 1 && !header.names.contains(&pair.stem);
    if is_unique && !pair.stem.is_empty() {
        pair.stem.clone()
    } else {
        format!("{}-{}", header.names[pair.columns[0]], header.names[pair.columns[1]])
    }
}

enum Formula {
    Advantage {
        neutral: Option<Quantity>,
    },
    /// The first column, less the second if there is one.
    Difference(Vec<Quantity>, Transform),
}

/// A value of each row that favours side a.
pub struct ContestTerm {
    pub name: String,
    formula: Formula,
}

impl ContestTerm {
    pub fn advantage(neutral: Option<Quantity>) -> Self {
        Self { name: "advantage".to_owned(), formula: Formula::Advantage { neutral } }
    }

    /// A column, a pair's stem, or `one-other`; each perhaps inside `log(…)`.
    pub fn find(table: &Table, pairs: &[Pair], text: &str, notices: &mut Vec<Notice>) -> Result<Self> {
        let header = &table.header;
        let mut choices: Vec<(String, Vec<usize>)> =
            pairs.iter().map(|pair| (pair_name(header, pairs, pair), pair.columns.to_vec())).collect();
        choices.extend(header.names.iter().cloned().zip(header.all().into_iter().map(|column| vec![column])));
        let inside = Transform::strip(text).1;
        let spelled_out = inside
            .match_indices('-')
            .find_map(|(at, _)| Some(vec![header.find(&inside[..at]).ok()?, header.find(&inside[at + 1..]).ok()?]));
        choices.extend(spelled_out.map(|columns| (inside.to_owned(), columns)));
        let term = Term::find("column or pair of columns", text, choices.iter().map(|(name, _)| name.as_str()))
            .map_err(|error| error.in_file(&table.name))?;
        if term.transform == Transform::Factor {
            return Err(Error::usage(
                "a contest covariate is a number in favour of side a, so factor() does not apply",
            ));
        }
        let (name, columns) = &choices[term.column];
        let columns = columns.iter().map(|column| Quantity::new(table, *column, notices)).collect::<Result<_>>()?;
        Ok(Self { name: term.transform.name(name), formula: Formula::Difference(columns, term.transform) })
    }

    pub fn columns(&self) -> Vec<usize> {
        match &self.formula {
            Formula::Advantage { neutral } => neutral.iter().map(|quantity| quantity.column).collect(),
            Formula::Difference(columns, _) => columns.iter().map(|quantity| quantity.column).collect(),
        }
    }

    /// None where a cell is missing.
    pub fn read(&self, row: &Row) -> Result<Option<f64>> {
        match &self.formula {
            Formula::Advantage { neutral: None } => Ok(Some(1.0)),
            Formula::Advantage { neutral: Some(neutral) } => match neutral.read(row) {
                // A column that marks only the neutral rows leaves the others blank.
                Ok(None) if row.get(neutral.column).is_empty() => Ok(Some(1.0)),
                Ok(flag @ (None | Some(0.0 | 1.0))) => Ok(flag.map(|flag| 1.0 - flag)),
                _ => Err(neutral.fault(row, "is not true or false; correct it")),
            },
            Formula::Difference(columns, transform) => {
                let mut difference = 0.0;
                for (quantity, sign) in columns.iter().zip([1.0, -1.0]) {
                    let Some(value) = quantity.read_sided(row)? else { return Ok(None) };
                    let outside = || {
                        transform.advise(quantity.fault(row, "has no logarithm"), Transform::strip(&self.name).1, value)
                    };
                    difference += sign * transform.apply(value).ok_or_else(outside)?;
                }
                Ok(Some(difference))
            }
        }
    }
}
