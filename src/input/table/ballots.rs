//! Ballots in PrefLib's formats and in BLT, as a row for each alternative on each ballot.

use super::file::{Opened, Rows};
use super::{RowBuffer, Visit, encoding};
use crate::feedback::{Control, Error, FileNote, Position, Result};
use crate::input::source::Source;
use encoding_rs::Encoding;
use foldhash::{HashMap, HashSet};
use std::ops::ControlFlow;

pub const COLUMNS: [&str; 4] = ["ballot", "alternative", "place", "voters"];

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    /// Lines of `# KEY: value`, then ballots like `3: 1,{2,4}`.
    PrefLib,
    /// The number of alternatives, a line for each, the voters' counts, then ballots like `3,1,{2,4}`.
    OldPrefLib(u64),
    /// The numbers of candidates and seats, ballots like `3 1 2=4 0`, a 0, and then the names.
    Blt(u64),
}

struct Ballots {
    source: Source,
    encoding: Option<&'static Encoding>,
    format: Format,
    /// By number.
    names: HashMap<String, String>,
    withdrawn: HashSet<String>,
    /// The lines that hold ballots.
    lines: std::ops::Range<u64>,
    note: Option<FileNote>,
}

/// How many cast it, and each alternative with its place.
type Ballot<'a> = (&'a str, Vec<(&'a str, usize)>);

/// Of text that starts like this.
pub fn format(opening: &str) -> Option<Format> {
    let is_telling =
        |line: &str| ["# FILE NAME:", "# DATA TYPE:", "# ALTERNATIVE NAME"].iter().any(|key| line.starts_with(key));
    if opening.starts_with('#') && opening.lines().any(is_telling) {
        return Some(Format::PrefLib);
    }
    let mut lines = opening.lines().map(uncommented).filter(|line| !line.is_empty());
    let first: Vec<u64> = lines.next()?.split_whitespace().map(|word| word.parse().ok()).collect::<Option<_>>()?;
    let second = lines.find(|line| !line.starts_with(['-', '[']))?;
    match first[..] {
        [count] if second.starts_with("1,") && lines.next()?.starts_with("2,") => Some(Format::OldPrefLib(count)),
        [count, _] if second.ends_with(" 0") && second.split_whitespace().count() > 1 => {
            let has_order = |line: &str| line.split_whitespace().count() > 2;
            if has_order(second) || lines.any(has_order) { Some(Format::Blt(count)) } else { None }
        }
        _ => None,
    }
}

fn uncommented(line: &str) -> &str {
    if line.starts_with('"') { line } else { line.split('#').next().unwrap_or(line).trim() }
}

impl Format {
    fn ballot(self, line: &str) -> Result<Ballot<'_>> {
        let (mut places, mut place) = (Vec::new(), 0);
        if let Self::Blt(_) = self {
            // A ballot may start with its id in brackets.
            let mut words = line.split_once(')').map_or(line, |(_, rest)| rest).split_whitespace();
            let (Some(voters), Some("0")) = (words.next(), words.next_back()) else {
                return Err(Error::data("a ballot must be like `3 1 2 4 0`, and end in 0"));
            };
            for (tier, place) in words.filter(|word| *word != "-").zip(1..) {
                places.extend(tier.split('=').map(|candidate| (candidate, place)));
            }
            return Ok((voters, places));
        }
        let (mark, like) = if self == Self::PrefLib { (':', "3: 1,2,4") } else { (',', "3,1,2,4") };
        let (voters, order) =
            line.split_once(mark).ok_or_else(|| Error::data(format!("a ballot must be like `{like}`")))?;
        let mut is_shared = false;
        for piece in order.split(',').map(str::trim) {
            place += usize::from(!is_shared);
            is_shared = (is_shared || piece.starts_with('{')) && !piece.ends_with('}');
            places.push((piece.trim_matches(['{', '}', ' ']), place));
        }
        places.retain(|(alternative, _)| !alternative.is_empty());
        Ok((voters.trim(), places))
    }
}

/// What the lines that are no ballots say.
#[derive(Default)]
struct Metadata {
    /// With their numbers.
    names: Vec<(String, String)>,
    withdrawn: HashSet<String>,
    voters: Option<f64>,
    /// Of those that are not blank.
    lines: u64,
    are_ballots_over: bool,
}

impl Metadata {
    /// False for a ballot.
    fn takes(&mut self, format: Format, line: &str) -> Result<bool> {
        self.lines += 1;
        let mut name = |number: &str, name: &str| self.names.push((number.trim().to_owned(), name.trim().to_owned()));
        match format {
            Format::PrefLib if line.starts_with('#') => match line[1..].trim().split_once(':') {
                Some((key, own)) if let Some(number) = key.strip_prefix("ALTERNATIVE NAME") => name(number, own),
                Some(("NUMBER VOTERS", count)) => self.voters = count.trim().parse().ok(),
                Some(("DATA TYPE", kind)) if !["soc", "soi", "toc", "toi", "cat"].contains(&kind.trim()) => {
                    return Err(Error::data(
                        "of PrefLib's kinds of data, only soc, soi, toc, toi and cat hold ballots",
                    ));
                }
                _ => {}
            },
            Format::OldPrefLib(_) | Format::Blt(_) if self.lines == 1 => {}
            Format::OldPrefLib(count) if self.lines <= count + 1 => {
                let (number, own) =
                    line.split_once(',').ok_or_else(|| Error::data("an alternative must be like `1,Plum`"))?;
                name(number, own);
            }
            Format::OldPrefLib(count) if self.lines == count + 2 => {
                self.voters = line.split(',').nth(1).and_then(|sum| sum.trim().parse().ok());
            }
            Format::Blt(count) if self.are_ballots_over => {
                let quoted = line.split('"').skip(1).step_by(2);
                let own = if line.starts_with('"') && !line.contains("\"\"") { quoted.collect() } else { vec![line] };
                // After the names comes the title.
                for own in own.into_iter().take(count as usize - self.names.len()) {
                    let own = own.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(own);
                    self.names.push(((self.names.len() + 1).to_string(), own.replace("\"\"", "\"")));
                }
            }
            Format::Blt(_) if uncommented(line) == "0" => self.are_ballots_over = true,
            Format::Blt(_) if line.starts_with(['-', '[']) => {
                self.withdrawn
                    .extend(line.split_whitespace().filter_map(|word| word.strip_prefix('-')).map(String::from));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}

pub fn open(source: &Source, encoding: Option<&'static Encoding>, format: Format, control: &Control) -> Result<Opened> {
    let (mut metadata, mut lines, mut found) = (Metadata::default(), 0..0, 0.0);
    let _ = encoding::lines(source, encoding, control, |number, line| {
        let at = |error: Error| error.at(Position::Line(number));
        let is_blank = line.is_empty() || (format != Format::PrefLib && line.starts_with('#'));
        if !is_blank && !metadata.takes(format, line).map_err(at)? {
            lines = if lines.is_empty() { number } else { lines.start }..number + 1;
            found += format.ballot(uncommented(line)).map_err(at)?.0.parse().unwrap_or(0.0);
        }
        Ok(ControlFlow::Continue(()))
    })?;
    if matches!(format, Format::Blt(_)) && !metadata.are_ballots_over {
        return Err(Error::data("the ballots do not end in a line of 0 and the names; the file may be cut short"));
    }
    let (mut names, mut taken) = (HashMap::default(), HashSet::default());
    for (number, name) in metadata.names {
        // Alternatives that share a name are still two.
        let is_new = !name.is_empty() && taken.insert(crate::data::cell::folded(&name));
        let name = if is_new { name } else { format!("{name} ({number})").trim().to_owned() };
        names.insert(number, name);
    }
    let note =
        metadata.voters.filter(|stated| *stated != found).map(|stated| FileNote::MissingBallots { stated, found });
    let ballots =
        Ballots { source: source.clone(), encoding, format, names, withdrawn: metadata.withdrawn, lines, note };
    Ok((Box::new(ballots), COLUMNS.map(String::from).to_vec()))
}

impl Rows for Ballots {
    fn each(&self, _: &[usize], control: &Control, visit: Visit) -> Result<()> {
        let mut row = RowBuffer::default();
        let _ = encoding::lines(&self.source, self.encoding, control, |line, text| {
            if !self.lines.contains(&line) || uncommented(text).is_empty() {
                return Ok(ControlFlow::Continue(()));
            }
            let (voters, mut places) = self.format.ballot(uncommented(text))?;
            places.retain(|(alternative, _)| !self.withdrawn.contains(*alternative));
            // A blank ballot is a row too, so that it is counted as skipped.
            for (alternative, place) in if places.is_empty() { vec![("", 0)] } else { places } {
                let name = self.names.get(alternative).map(String::as_str);
                if name.is_none() && place > 0 && !self.names.is_empty() {
                    let cause =
                        format!("no alternative has the number {}; correct it", crate::base::text::quoted(alternative));
                    return Err(Error::data(cause).at(Position::Line(line)));
                }
                row.reset(COLUMNS.len());
                row.set(0, line);
                row.set(1, name.unwrap_or(alternative));
                if place > 0 {
                    row.set_number(2, place);
                }
                row.set_number(3, voters);
                if visit(&row.as_row(Position::Line(line)))?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(())
    }

    fn notes(&self) -> Vec<FileNote> {
        self.note.iter().cloned().collect()
    }

    fn holds_ballots(&self) -> bool {
        true
    }
}
