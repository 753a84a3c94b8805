//! Users' text made safe to show, and small pieces of wording.

use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

/// Control characters, and the marks that reorder the text around them.
pub fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// The text with every character that a terminal would act on written as an escape.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.chars().any(is_unprintable) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::new();
    for c in text.chars() {
        if is_unprintable(c) {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    Cow::Owned(shown)
}

/// Printable text of at most `width` terminal cells, ending in … where it was cut.
pub fn clip(text: &str, width: usize) -> String {
    let text = printable(text);
    if text.width() <= width {
        return text.into_owned();
    }
    let mut used = 1;
    let fits = |grapheme: &&str| {
        used += grapheme.width();
        used <= width
    };
    let mut kept: String = text.graphemes(true).take_while(fits).collect();
    if width > 0 {
        kept.push('…');
    }
    kept
}

/// Like [`clip`], but the cut is in the middle.
#[cfg(feature = "cli")]
pub fn clip_middle(text: &str, width: usize) -> String {
    let (text, mut used) = (printable(text), 0);
    if text.width() <= width {
        return text.into_owned();
    }
    let fits = |(_, grapheme): &(usize, &str)| {
        used += grapheme.width();
        used <= width / 2
    };
    let end = text.grapheme_indices(true).rev().take_while(fits).last().map_or("", |(at, _)| &text[at..]);
    clip(&text, width - end.width()) + end
}

/// Printable text of exactly `width` terminal cells, aligned left.
pub fn pad(text: &str, width: usize) -> String {
    let text = clip(text, width);
    let gap = width.saturating_sub(text.width());
    text + &" ".repeat(gap)
}

pub fn width(text: &str) -> usize {
    printable(text).width()
}

/// The file's name without its folders.
pub fn file_name(path: &str) -> &str {
    std::path::Path::new(path).file_name().and_then(|name| name.to_str()).unwrap_or(path)
}

/// A value as messages show it: in backticks, and cut if long.
pub fn quoted(text: &str) -> String {
    format!("`{}`", clip(text, 60))
}

/// The first `most` names, and how many more there are.
pub fn listing<S: AsRef<str>>(names: impl IntoIterator<Item = S>, most: usize) -> String {
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(most).map(|name| clip(name.as_ref(), 70)).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {} more", shown.join(", "), grouped(more as f64)),
    }
}

/// A count with thousands separators; a fractional one keeps up to two decimals.
pub fn grouped(count: f64) -> String {
    let text = format!("{count:.2}");
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let mut grouped = String::new();
    for (index, digit) in whole.chars().enumerate() {
        if index > 0 && (whole.len() - index) % 3 == 0 {
            grouped.push(',');
        }
        grouped.push(digit);
    }
    match fraction.trim_end_matches('0') {
        "" => grouped,
        fraction => format!("{grouped}.{fraction}"),
    }
}

/// "1 item", "1,200 items".
pub fn counted(count: usize, noun: &str) -> String {
    amount(count as f64, noun)
}

/// Like [`counted`], for counts that weights can make fractional.
pub fn amount(count: f64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1.0 { "" } else { "s" })
}

/// In lower case, without accents, and without spaces and punctuation unless they part two digits or end a name.
pub fn plain_letters(name: &str) -> String {
    let (mut plain, mut gap) = (String::new(), None);
    for c in name.nfkd().filter(|c| !is_combining_mark(*c)).flat_map(char::to_lowercase) {
        if !matches!(c, ' ' | '-' | '_' | '.' | '\'' | '’' | ',') {
            let parts_digits =
                c.is_ascii_digit() && (plain.is_empty() || plain.ends_with(|c: char| c.is_ascii_digit()));
            plain.extend(gap.take().filter(|_| parts_digits));
            plain.push(c);
        } else {
            gap = Some(c);
        }
    }
    plain.extend(gap.filter(|c| *c != '.'));
    plain
}

/// Whether two names could be one thing's: a slip of one letter in seven, or the same words with some left out.
pub fn could_be_one(one: &str, other: &str) -> bool {
    let words = |name: &str| Vec::from_iter(name.split([' ', '-']).map(plain_letters));
    let holds = |long: &str, short: &str| words(short).iter().all(|word| words(long).contains(word));
    let [a, b] = [one, other].map(plain_letters);
    let digits = |name: &str| String::from_iter(name.chars().filter(char::is_ascii_digit));
    let is_slip = strsim::damerau_levenshtein(&a, &b) <= (a.len().max(b.len()) / 7).max(usize::from(a.len() > 3));
    digits(&a) == digits(&b) && (is_slip || holds(one, other) || holds(other, one))
}

/// Up to three candidates that resemble `wanted`, the closest first.
pub fn near_matches<'a>(wanted: &str, candidates: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let head = |text: &str| text.chars().take(80).collect::<String>().to_lowercase();
    let wanted = head(wanted);
    let likeness = |candidate: &str| {
        let candidate = head(candidate);
        let nested =
            wanted.len().min(candidate.len()) >= 3 && (candidate.contains(&wanted) || wanted.contains(&candidate));
        strsim::normalized_damerau_levenshtein(&wanted, &candidate) + if nested { 0.4 } else { 0.0 }
    };
    let mut near: Vec<(f64, &str)> =
        candidates.into_iter().map(|name| (likeness(name), name)).filter(|(score, _)| *score >= 0.65).collect();
    near.sort_by(|x, y| y.0.total_cmp(&x.0).then(x.1.cmp(y.1)));
    near.dedup_by_key(|(_, name)| *name);
    near.into_iter().take(3).map(|(_, name)| name).collect()
}

/// "no column `x`; did you mean `y`?", or the choices where none is near.
pub fn unknown<'a>(noun: &str, wanted: &str, choices: impl Iterator<Item = &'a str> + Clone) -> String {
    let near = near_matches(wanted, choices.clone());
    let hint = if near.is_empty() {
        format!("the choices are {}", listing(choices, 12))
    } else {
        format!("did you mean {}?", near.into_iter().map(quoted).collect::<Vec<_>>().join(" or "))
    };
    format!("no {noun} {}; {hint}", quoted(wanted))
}

/// Splits a comma-separated list, in which `\,` is a comma inside a name.
pub fn split_list(list: &str) -> Vec<String> {
    let parts = list.replace("\\,", "\0");
    parts.split(',').map(|part| part.trim().replace('\0', ",")).filter(|part| !part.is_empty()).collect()
}

pub fn join_list(names: &[String]) -> String {
    names.iter().map(|name| name.replace(',', "\\,")).collect::<Vec<_>>().join(",")
}

/// Words of a POSIX shell command, with spaces between them.
pub fn shell_words(words: &[String]) -> String {
    Vec::from_iter(words.iter().map(|word| shell_word(word))).join(" ")
}

/// One word of a POSIX shell command.
pub fn shell_word(word: &str) -> String {
    if !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_.,-".contains(&byte)) {
        return word.to_owned();
    }
    if !word.chars().any(is_unprintable) {
        return shlex::try_quote(word).map_or_else(|_| String::new(), Cow::into_owned);
    }
    // Plain quotes would carry the control characters raw; $'…' spells them out.
    let escape = |byte: u8| match byte {
        b' '..=b'~' if !matches!(byte, b'\'' | b'\\' | b'!') => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("$'{}'", word.bytes().map(escape).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_become_visible() {
        assert_eq!(printable("a\x1b[2J\u{9b}\n"), "a\\u{1b}[2J\\u{9b}\\n");
    }

    #[test]
    fn text_is_cut_by_display_width() {
        assert_eq!(pad("東京ヴェルディ", 6), "東京… ");
        assert_eq!(pad("e\u{301}e\u{301}", 3), "e\u{301}e\u{301} ");
        assert_eq!(clip("abc", 0), "");
    }

    #[test]
    fn counts_are_grouped() {
        assert_eq!(grouped(1_670_250.0), "1,670,250");
        assert_eq!(amount(1.3, "game"), "1.3 games");
    }

    #[cfg(unix)]
    #[test]
    fn a_shell_reads_quoted_words_back() {
        for word in ["log(Sp. Atk),it's", "$(touch x) `y` \"z\" !", "a\x1b[0m\n1'é", ""] {
            let script = format!("printf %s {}", shell_word(word));
            assert!(!script.chars().any(is_unprintable));
            let output = std::process::Command::new("bash").args(["-c", &script]).output().unwrap();
            assert_eq!(String::from_utf8(output.stdout).unwrap(), word);
        }
    }
}
