//! Finds the header among the first rows of delimited text or of a sheet.

use crate::feedback::{FileNote, Result};
use crate::settings::Dialect;
use std::collections::HashSet;

/// How many rows are looked at to find the delimiter and the header.
pub const OPENING_ROWS: usize = 60;

/// A line's number and its cells.
pub type OpeningRow = (u64, Vec<String>);

/// The header's line, which is 0 if there is none, and its cells. `rows` start at any line that was named.
pub fn find(rows: &[OpeningRow], dialect: &Dialect, notes: &mut Vec<FileNote>) -> Result<OpeningRow> {
    if dialect.header_line.is_none()
        && let Some(joined) = survey_header(rows)
    {
        notes.push(FileNote::TwoHeaders { last_line: joined.0 });
        return Ok(joined);
    }
    let index = if dialect.header_line.is_some() { 0 } else { header_index(rows) };
    let (line, header) = rows.get(index).ok_or_else(super::empty)?;
    if dialect.header_line == Some(0) {
        return Ok((0, vec![String::new(); rows.iter().map(|(_, cells)| cells.len()).max().unwrap_or(0)]));
    }
    if index > 0 {
        let title = rows[0].1.iter().find(|cell| !cell.is_empty()).map_or("", String::as_str);
        notes.push(FileNote::TitleRows { header_line: *line, count: index, first: title.to_owned() });
    }
    let mut header = header.clone();
    // R's write.table leaves the header one cell short, over the row names.
    let body = &rows[index + 1..];
    let is_one_longer = |(_, cells): &OpeningRow| cells.len() == header.len() + 1;
    let has_text_there = body.iter().any(|(_, cells)| cells.last().is_some_and(|cell| !cell.is_empty()));
    let first_cells: HashSet<_> = body.iter().map(|(_, cells)| &cells[0]).collect();
    if body.len() > 1 && body.iter().all(is_one_longer) && has_text_there && first_cells.len() == body.len() {
        notes.push(FileNote::RowNames);
        header.insert(0, String::new());
    }
    Ok((*line, header))
}

/// The header of a survey's export. One kind has questions over runs of options, and another codes over questions.
fn survey_header(rows: &[OpeningRow]) -> Option<OpeningRow> {
    let [(_, upper), (line, lower), body @ ..] = rows else { return None };
    let is_number = |cell: &str| cell.trim().parse::<f64>().is_ok();
    let ids = body.first().filter(|(_, cells)| cells[0].starts_with("{\"ImportId\""));
    let has_codes = ids.is_some() || (upper[0] == "StartDate" && lower[0] == "Start Date");
    let has_runs = upper.len() == lower.len()
        && lower[0].is_empty()
        && !upper[0].is_empty()
        && upper.iter().filter(|cell| !cell.is_empty()).count() > 1
        && upper.iter().any(String::is_empty)
        && upper.iter().zip(lower).all(|(upper, lower)| !(is_number(lower) || upper.is_empty() && lower.is_empty()));
    if !has_codes && !has_runs {
        return None;
    }
    let (mut question, mut names) = ("", Vec::new());
    for (column, (upper, lower)) in upper.iter().zip(lower).enumerate() {
        question = if upper.is_empty() { question } else { upper };
        let option = match lower.rsplit_once(" - ") {
            _ if has_runs && !lower.ends_with("Response") => lower,
            Some((_, option)) if has_codes && !upper.ends_with("_TEXT") => option,
            None if has_codes && upper.rsplit_once('_').is_some_and(|(_, index)| is_number(index)) => lower,
            _ => "",
        };
        let holds_numbers = body.iter().any(|(_, cells)| cells.get(column).is_some_and(|cell| is_number(cell)));
        names.push((question, option, holds_numbers));
    }
    // An option that several questions have goes by its bare name where it is ranked, as that is then an item's.
    let name = |(column, (question, option, holds_numbers)): (usize, &(&str, &str, bool))| {
        let is_rival = |(other, (_, own, numbers)): (usize, &(&str, &str, bool))| {
            own == option && other != column && (!holds_numbers || (*numbers && other < column))
        };
        match *option {
            "" => (*question).to_owned(),
            _ if names.iter().enumerate().any(is_rival) => format!("{option} ({question})"),
            _ => (*option).to_owned(),
        }
    };
    Some((ids.map_or(*line, |(line, _)| *line), names.iter().enumerate().map(name).collect()))
}

/// The first row that is about as full as the rows usually are.
fn header_index(rows: &[OpeningRow]) -> usize {
    let filled = |cells: &[String]| cells.iter().filter(|cell| !cell.is_empty()).count();
    let mut counts: Vec<usize> = rows.iter().map(|(_, cells)| filled(cells)).filter(|count| *count > 1).collect();
    counts.sort_unstable();
    let usual = counts.get(counts.len() / 2).copied().unwrap_or(0);
    let is_header = |index: &usize| {
        let cells = &rows[*index].1;
        // An index column has no name, or no cell at all, in the header.
        let is_one_short = filled(cells) + 1 == usual;
        let next_is_numbered = rows.get(index + 1).is_some_and(|(_, next)| matches!(next[0].as_str(), "0" | "1"));
        let over_index = is_one_short && (cells[0].is_empty() || (usual > 2 && next_is_numbered));
        let is_comment = cells[0].starts_with("# ") && cells.len() != rows[rows.len() - 1].1.len();
        !is_comment && (filled(cells) * 3 > usual * 2 || over_index)
    };
    (0..rows.len()).find(is_header).unwrap_or(0)
}
