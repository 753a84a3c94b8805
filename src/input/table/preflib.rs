//! PrefLib's ballots (.soc, .soi, .toc, .toi), as a row for each alternative on each ballot.

use super::file::{Opened, Rows};
use super::{RowBuffer, Visit, encoding};
use crate::feedback::{Control, Error, Position, Result};
use crate::input::source::Source;
use encoding_rs::Encoding;
use foldhash::HashMap;
use std::ops::ControlFlow;

pub const COLUMNS: [&str; 4] = ["ballot", "alternative", "place", "voters"];

struct PrefLib {
    source: Source,
    encoding: Option<&'static Encoding>,
}

pub fn is_preflib(opening: &str) -> bool {
    let is_telling = |line: &str| ["# DATA TYPE:", "# ALTERNATIVE NAME"].iter().any(|start| line.starts_with(start));
    opening.starts_with("# ") && (opening.starts_with("# FILE NAME:") || opening.lines().any(is_telling))
}

pub fn open(source: &Source, encoding: Option<&'static Encoding>) -> Opened {
    (Box::new(PrefLib { source: source.clone(), encoding }), COLUMNS.map(String::from).to_vec())
}

/// Each alternative of `1,{2,3},4` with its place.
fn places(order: &str) -> Vec<(&str, usize)> {
    let (mut places, mut place, mut is_shared) = (Vec::new(), 0, false);
    for piece in order.split(',').map(str::trim) {
        place += usize::from(!is_shared);
        is_shared = (is_shared || piece.starts_with('{')) && !piece.ends_with('}');
        places.push((piece.trim_matches(['{', '}', ' ']), place));
    }
    places.retain(|(alternative, _)| !alternative.is_empty());
    places
}

impl Rows for PrefLib {
    fn each(&self, _: &[usize], control: &Control, visit: Visit) -> Result<()> {
        let (mut names, mut row) = (HashMap::<String, String>::default(), RowBuffer::default());
        let _ = encoding::lines(&self.source, self.encoding, control, |line, text| {
            let fault = |cause: &str| Error::data(cause).at(Position::Line(line));
            if let Some((number, name)) = text.strip_prefix("# ALTERNATIVE NAME").and_then(|rest| rest.split_once(':'))
            {
                // Alternatives that share a name are still two.
                let is_taken = names.values().any(|known| known == name.trim());
                let name =
                    if is_taken { format!("{} ({})", name.trim(), number.trim()) } else { name.trim().to_owned() };
                names.insert(number.trim().to_owned(), name);
            } else if let Some(kind) = text.strip_prefix("# DATA TYPE:") {
                if !["soc", "soi", "toc", "toi"].contains(&kind.trim()) {
                    return Err(fault("of PrefLib's kinds of data, only the orders are read: soc, soi, toc and toi"));
                }
            } else if !text.is_empty() && !text.starts_with('#') {
                let (voters, order) = text.split_once(':').ok_or_else(|| fault("a ballot must be like `3: 1,2,4`"))?;
                for (alternative, place) in places(order) {
                    row.reset(COLUMNS.len());
                    row.set(0, line);
                    row.set(1, names.get(alternative).map_or(alternative, String::as_str));
                    row.set_number(2, place);
                    row.set_number(3, voters.trim());
                    if visit(&row.as_row(Position::Line(line)))?.is_break() {
                        return Ok(ControlFlow::Break(()));
                    }
                }
            }
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(())
    }
}
