//! What a cell says of how an entrant finished.

use crate::data::cell::is_any_of;
use crate::settings::Decimal;

/// The place of those who have none.
pub const UNPLACED: f64 = f64::INFINITY;
/// The place of those who were listed and took no part.
pub const ABSENT: f64 = f64::NEG_INFINITY;
/// Beyond any time in seconds, so that gaps to the winner come after a time, and laps behind after those.
const BEHIND: f64 = 1e10;

const NOT_STARTED: [&str; 12] =
    ["dns", "did not start", "scr", "scratched", "dnc", "ood", "wd", "wv", "wv-a", "wx", "wx-a", "non-runner"];
const NOT_FINISHED: [&str; 8] = ["dnf", "dsq", "dq", "ret", "raf", "ocs", "bfd", "ufd"];
/// What may follow a place and leave it as it is.
const REMARKS: [&str; 6] = ["dh", "choice", "place", "preference", "pref", "rank"];

/// `3`, `3rd`, `T3`, `=3`, `1:33:56.7`, `+11.9`, `+1 lap`.
fn value(cell: &str, mark: Decimal) -> Option<f64> {
    if let Some(gap) = cell.strip_prefix('+') {
        return match gap.to_lowercase().split_once("lap") {
            Some((laps, _)) => Some(2.0 * BEHIND + mark.parse(laps.trim())?),
            None => Some(BEHIND + value(gap.trim_end_matches('s'), mark)?),
        };
    }
    let bare = ["st", "nd", "rd", "th", "."].iter().find_map(|end| cell.strip_suffix(end)).unwrap_or(cell);
    bare.trim_matches(['=', 'T', ' ']).split(':').try_fold(0.0, |sum, part| Some(60.0 * sum + mark.parse(part)?))
}

/// The cell less its brackets and remarks, or the place that a code gives it, as in `(8 DNF)`.
fn bare(cell: &str) -> Result<&str, f64> {
    let cell = cell.trim_matches(['(', ')']);
    let (first, last) = cell.rsplit_once(' ').unwrap_or(("", cell));
    if is_any_of(cell, &NOT_STARTED) || is_any_of(last, &NOT_STARTED) {
        Err(ABSENT)
    } else if is_any_of(last, &NOT_FINISHED) || !cell.contains(char::is_numeric) {
        Err(UNPLACED)
    } else {
        Ok(if is_any_of(last, &REMARKS) { first } else { cell.strip_prefix("Rank ").unwrap_or(cell) })
    }
}

/// None for what is no place, time or code.
pub fn parse(cell: &str, mark: Decimal) -> Option<f64> {
    bare(cell).map_or_else(Some, |bare| value(bare, mark))
}
