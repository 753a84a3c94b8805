//! Columns that hold one thing for each member of two teams, such as `winner1_age` to `loser2_age`.

use crate::data::Header;
use crate::data::header::words;

/// One column of a value that sets side a against side b.
#[derive(Clone, Copy)]
pub struct Part {
    pub column: usize,
    /// 1 for side a, and −1 for side b.
    pub sign: f64,
    /// The column that names the member whose value this is.
    pub member: Option<usize>,
}

impl Part {
    /// The first column, less the second if there is one.
    pub fn difference(columns: &[usize]) -> Vec<Self> {
        columns.iter().zip([1.0, -1.0]).map(|(column, sign)| Self { column: *column, sign, member: None }).collect()
    }
}

pub struct Family {
    pub name: String,
    pub parts: Vec<Part>,
}

/// `sides` are the columns that name the members.
pub fn find(header: &Header, sides: &[Vec<usize>; 2]) -> Vec<Family> {
    let names: Vec<Vec<String>> = header.names.iter().map(|name| words(name)).collect();
    let prefix = |member: usize| {
        let number = names[member].iter().rposition(|word| word.parse::<u8>().is_ok())?;
        Some(&names[member][..=number])
    };
    let family = |stem: &[String]| {
        let mut parts = Vec::new();
        for (side, sign) in sides.iter().zip([1.0, -1.0]) {
            for member in side {
                let wanted = [prefix(*member)?, stem].concat();
                parts.push(Part {
                    column: names.iter().position(|name| *name == wanted)?,
                    sign,
                    member: Some(*member),
                });
            }
        }
        Some(Family { name: stem.join("_"), parts })
    };
    let Some(first) = sides[0].first().and_then(|member| prefix(*member)) else { return Vec::new() };
    let stems = names.iter().filter_map(|name| name.strip_prefix(first));
    stems.filter(|stem| !stem.is_empty()).filter_map(family).collect()
}
