//! What the text of one cell means.

pub mod date;
pub mod number;

use std::borrow::Cow;
use unicode_normalization::{UnicodeNormalization, is_nfc};

pub fn is_any_of(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// What stands for a workbook's formula that has no value.
pub const UNCOMPUTED: &str = "#FORMULA!";

/// Whether the cell is a spreadsheet's word for a failed formula, which is never a name.
pub fn is_spreadsheet_error(text: &str) -> bool {
    const ERRORS: [&str; 10] =
        ["#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#DATA!", UNCOMPUTED];
    text.starts_with('#') && ERRORS.contains(&text)
}

/// Why a cell may hold what it does, where a spreadsheet is the likely cause.
pub fn spreadsheet_hint(text: &str) -> Option<&'static str> {
    if text == UNCOMPUTED {
        Some("it is a formula with no value: open the workbook in a spreadsheet and save it")
    } else if is_spreadsheet_error(text) {
        Some("it is a spreadsheet's error: mend its formula")
    } else {
        None
    }
}

/// The spellings of "not known" that hold in a text column too.
pub fn is_unknown(text: &str) -> bool {
    is_any_of(text, &["NA", "N/A", "#N/A", "<NA>", "null", "NaN"])
}

/// Whether a cell that should hold a number, a date or a result holds none.
pub fn is_missing(text: &str) -> bool {
    matches!(text, "" | "-" | "–" | "—" | "*" | "None") || is_unknown(text)
}

pub fn boolean(text: &str) -> Option<bool> {
    if is_any_of(text, &["true", "yes"]) {
        Some(true)
    } else if is_any_of(text, &["false", "no"]) {
        Some(false)
    } else {
        None
    }
}

/// Text in Unicode's composed form, so that the two ways of writing é are one.
pub fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) { Cow::Borrowed(text) } else { Cow::Owned(text.nfc().collect()) }
}

/// Text without the white space, visible or not, at its ends.
#[inline(always)]
pub fn trimmed(text: &str) -> &str {
    let bytes = text.as_bytes();
    match (bytes.first(), bytes.last()) {
        (Some(first), Some(last)) if first.is_ascii_graphic() && last.is_ascii_graphic() => text,
        _ => trimmed_slowly(text),
    }
}

#[inline(never)]
fn trimmed_slowly(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'))
}

/// Without the apostrophe that keeps a spreadsheet from taking the text for a formula.
pub fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(text)
}

/// What ids share when they differ only in case or letter forms, or as `7.0` differs from `7`.
pub fn folded(id: &str) -> String {
    let id = unguarded(id);
    let whole_number = id.split_once('.').filter(|(whole, zeros)| {
        let digits = whole.strip_prefix('-').unwrap_or(whole);
        !digits.is_empty()
            && digits.bytes().all(|b| b.is_ascii_digit())
            && !zeros.is_empty()
            && zeros.bytes().all(|b| b == b'0')
    });
    match whole_number {
        Some((whole, _)) => whole.to_owned(),
        None if id.is_ascii() => id.to_ascii_lowercase(),
        // The compatibility form also joins a no-break space with a space, and full-width letters with plain ones.
        None => id.nfkc().collect::<String>().to_lowercase(),
    }
}
