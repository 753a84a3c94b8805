//! Contest terms: values of each row that favour side a.

use super::categories::Categories;
use super::families::{Family, Part};
use crate::base::text::quoted;
use crate::data::cell::number::all_quantities;
use crate::data::cell::{is_any_of, is_missing};
use crate::data::term::Term;
use crate::data::{Header, header};
use crate::feedback::{Error, Notice, Result};
use crate::input::layout::paired_columns::Pair;
use crate::input::quantity::{Quantity, venue};
use crate::input::table::{Row, Table};
use crate::settings::{Matchup, Transform, flags};

/// What a pair of columns is called as one term: its stem, if nothing else has that name.
pub fn pair_name(header: &Header, pairs: &[Pair], pair: &Pair) -> String {
    let is_unique =
        pairs.iter().filter(|other| other.term == pair.term).count() == 1 && !header.names.contains(&pair.term);
    if is_unique && !pair.term.is_empty() {
        pair.term.clone()
    } else {
        format!("{}-{}", header.names[pair.columns[0]], header.names[pair.columns[1]])
    }
}

/// What an N means in a column that marks neutral ground.
#[derive(Clone, Copy)]
enum Letters {
    /// Beside H and A, it is neutral.
    Venues,
    /// Beside Y, it is not.
    YesNo,
    Unknown,
}

enum Formula {
    Advantage {
        neutral: Option<(Quantity, Letters)>,
    },
    /// Side a's columns, less side b's.
    Difference(Vec<(Part, Quantity)>, Measure, Transform),
    /// The sign of another term.
    Higher(Box<ContestTerm>),
    Coded(Categories),
}

/// What a cell gives to a term.
#[derive(Clone, Copy, PartialEq)]
enum Measure {
    Value,
    /// In characters.
    Length,
}

pub fn length_name(stem: &str) -> String {
    format!("len({stem})")
}

/// Fails if the first rows show a column of words, of which skipping bad rows would leave nothing.
fn check_numbers(table: &Table, name: &str, parts: &[Part]) -> Result<()> {
    let sample = table.sample()?;
    let mut cells = parts.iter().flat_map(|part| sample.cells(part.column)).filter(|cell| !is_missing(cell)).peekable();
    let Some(first) = cells.peek().copied() else { return Ok(()) };
    let words = cells.clone().filter(|cell| !all_quantities([*cell].into_iter()) && venue(cell).is_none()).count();
    if words < 5 || 10 * words < 9 * cells.count() {
        return Ok(());
    }
    let cause = format!("{} holds text, such as {}, and not numbers that favour side a", quoted(name), quoted(first));
    Err(match parts {
        [_] => {
            let error = Error::data(cause).advise("for a score in each of its values,", flags::PER.to(name.to_owned()));
            error.advise("to rank each apart,", &flags::BY)
        }
        _ => Error::data(format!(
            "{cause}; for its length, name {}, or for edges between its values, {}",
            quoted(&length_name(name)),
            quoted(&Matchup::Versus.name(name))
        )),
    }
    .in_file(&table.name))
}

/// A value of each row that favours side a.
pub struct ContestTerm {
    pub name: String,
    formula: Formula,
}

impl ContestTerm {
    pub fn advantage(table: &Table, neutral: Option<Quantity>) -> Result<Self> {
        let neutral = match neutral {
            Some(quantity) => {
                let cells = table.sample()?.cells(quantity.column);
                let has = |words: &[&str]| cells.clone().any(|cell| is_any_of(cell, words));
                let letters = if has(&["y"]) {
                    Letters::YesNo
                } else if has(&["h", "a", "home", "away", "neutral"]) {
                    Letters::Venues
                } else {
                    Letters::Unknown
                };
                Some((quantity, letters))
            }
            None => None,
        };
        Ok(Self { name: "advantage".to_owned(), formula: Formula::Advantage { neutral } })
    }

    /// A column, the stem of a pair or a family, or `one-other`; each perhaps inside `len(…)`, and then `log(…)`.
    pub fn find(
        table: &Table,
        pairs: &[Pair],
        families: &[Family],
        text: &str,
        notices: &mut Vec<Notice>,
    ) -> Result<Self> {
        let header = &table.header;
        let mut choices: Vec<(String, Vec<Part>)> =
            pairs.iter().map(|pair| (pair_name(header, pairs, pair), Part::difference(&pair.columns))).collect();
        choices
            .extend(header.all().into_iter().map(|column| (header.names[column].clone(), Part::difference(&[column]))));
        choices.extend(families.iter().map(|family| (family.name.clone(), family.parts.clone())));
        let (transform, mut inside) = Transform::strip(text);
        let (mut text, mut measure) = (text.to_owned(), Measure::Value);
        if let Some(stem) = inside.strip_prefix("len(").and_then(|rest| rest.strip_suffix(')'))
            && choices.iter().all(|(name, _)| name != inside)
        {
            (text, inside, measure) = (transform.name(stem), stem, Measure::Length);
        }
        let spelled_out = inside
            .match_indices('-')
            .find_map(|(at, _)| Some(vec![header.find(&inside[..at]).ok()?, header.find(&inside[at + 1..]).ok()?]));
        choices.extend(spelled_out.map(|columns| (inside.to_owned(), Part::difference(&columns))));
        let term = Term::find("column or pair of columns", &text, choices.iter().map(|(name, _)| name.as_str()))
            .map_err(|error| error.in_file(&table.name))?;
        if matches!(term.transform, Transform::Factor | Transform::Curve) {
            let function = term.transform.name("");
            let cause = format!("a contest covariate is a number in favour of side a, so {function} does not apply");
            return Err(Error::usage(cause));
        }
        let ((name, parts), mut columns) = (&choices[term.column], Vec::new());
        for part in parts {
            columns.push((*part, Quantity::new(table, part.column, notices)?));
        }
        let name = match measure {
            Measure::Value => name.clone(),
            Measure::Length => length_name(name),
        };
        Ok(Self { name: term.transform.name(&name), formula: Formula::Difference(columns, measure, term.transform) })
    }

    pub fn per(table: &Table, column: &str) -> Result<Self> {
        let column = table.column(column)?;
        let name = &table.header.names[column];
        Ok(Self { name: format!("per {name}"), formula: Formula::Coded(Categories::new(name, vec![column])) })
    }

    /// None unless `stem` names a pair of columns, or for `higher` their lengths.
    pub fn matchup(
        table: &Table,
        pairs: &[Pair],
        (matchup, stem): (Matchup, &str),
        notices: &mut Vec<Notice>,
    ) -> Result<Option<Self>> {
        let names = Vec::from_iter(pairs.iter().map(|pair| pair_name(&table.header, pairs, pair)));
        let of_length = stem.strip_prefix("len(").and_then(|rest| rest.strip_suffix(')'));
        let wanted = of_length.filter(|_| matchup == Matchup::Higher).unwrap_or(stem);
        let Ok(pair) = header::find("pair", wanted, names.iter().map(String::as_str)) else { return Ok(None) };
        Ok(Some(match matchup {
            Matchup::Higher => {
                let difference = Self::find(table, pairs, &[], stem, notices)?;
                Self { name: matchup.name(&difference.name), formula: Formula::Higher(Box::new(difference)) }
            }
            Matchup::Versus => {
                let levels = Categories::new(&names[pair], pairs[pair].columns.to_vec());
                Self { name: matchup.name(&names[pair]), formula: Formula::Coded(levels) }
            }
        }))
    }

    pub fn categories(&self) -> Option<&Categories> {
        if let Formula::Coded(categories) = &self.formula { Some(categories) } else { None }
    }

    /// Whether it names each row's setting.
    pub fn is_setting(&self) -> bool {
        self.categories().is_some_and(|categories| categories.columns.len() == 1)
    }

    pub fn check_numbers(&self, table: &Table) -> Result<()> {
        if let Formula::Higher(difference) = &self.formula {
            return difference.check_numbers(table);
        }
        let Formula::Difference(columns, Measure::Value, _) = &self.formula else { return Ok(()) };
        check_numbers(table, Transform::strip(&self.name).1, &Vec::from_iter(columns.iter().map(|(part, _)| *part)))
    }

    pub fn columns(&self) -> Vec<usize> {
        match &self.formula {
            Formula::Advantage { neutral } => neutral.iter().map(|(quantity, _)| quantity.column).collect(),
            Formula::Difference(columns, ..) => columns.iter().map(|(part, _)| part.column).collect(),
            Formula::Higher(difference) => difference.columns(),
            Formula::Coded(categories) => categories.columns.clone(),
        }
    }

    /// None where a cell is missing.
    pub fn read(&self, row: &Row) -> Result<Option<f64>> {
        match &self.formula {
            Formula::Advantage { neutral: None } => Ok(Some(1.0)),
            Formula::Advantage { neutral: Some((neutral, letters)) } => advantage(row, neutral, *letters),
            Formula::Higher(difference) => {
                Ok(difference.read(row)?.map(|value| f64::from(value > 0.0) - f64::from(value < 0.0)))
            }
            Formula::Coded(categories) => categories.read(row),
            Formula::Difference(columns, measure, transform) => {
                let mut difference = 0.0;
                for (Part { sign, member, .. }, quantity) in columns {
                    if member.is_some_and(|member| row.get(member).is_empty()) {
                        continue;
                    }
                    let value = match measure {
                        Measure::Value => quantity.read_sided(row)?,
                        Measure::Length if row.get(quantity.column).is_empty() => None,
                        Measure::Length => Some(row.get(quantity.column).chars().count() as f64),
                    };
                    let Some(value) = value else { return Ok(None) };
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

fn advantage(row: &Row, neutral: &Quantity, letters: Letters) -> Result<Option<f64>> {
    let cell = row.get(neutral.column);
    match (neutral.read(row), letters) {
        // A column that marks only the neutral rows leaves the others blank.
        (Ok(None), _) if cell.is_empty() => Ok(Some(1.0)),
        (Ok(flag @ (None | Some(0.0 | 1.0))), _) => Ok(flag.map(|flag| 1.0 - flag)),
        (_, Letters::YesNo) if is_any_of(cell, &["y", "n"]) => Ok(Some(f64::from(is_any_of(cell, &["n"])))),
        (_, Letters::Venues) if venue(cell).is_some() => Ok(venue(cell)),
        _ if is_any_of(cell, &["neutral"]) => Ok(Some(0.0)),
        _ => Err(neutral.fault(row, "is not true, false or a venue; correct it")),
    }
}
