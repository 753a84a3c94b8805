//! What the text of one cell means.

pub mod date;
pub mod number;

use std::borrow::Cow;
use unicode_normalization::{UnicodeNormalization, is_nfc};

pub fn is_any_of(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| text.eq_ignore_ascii_case(word))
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

/// What ids share when they differ only in case or letter forms, or as `7.0` differs from `7`.
pub fn folded(id: &str) -> String {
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
