//! Most files have lines that differ only in their plain values. Once the parser has read one, the others are matched
//! to it, which is several times as fast. Whatever does not match goes to the parser.

use wide::u8x16;

/// Where a value stands in a text, and whether it is a number.
#[derive(Clone, Copy, Default)]
pub struct Found {
    pub span: (usize, usize),
    pub is_number: bool,
}

/// A record with no list or object inside it.
pub struct Form {
    /// What stands before each value, and after the last.
    joints: Vec<Vec<u8>>,
    pub names: Vec<String>,
}

/// Whether the parser would give this number back as it is written.
fn is_plain_number(word: &[u8]) -> bool {
    let unsigned = word.strip_prefix(b"-").unwrap_or(word);
    let (whole, rest) = unsigned.split_at(unsigned.iter().take_while(|byte| byte.is_ascii_digit()).count());
    match (whole, rest) {
        ([] | [b'0', _, ..], _) => false,
        (_, []) => whole.len() <= 18 && word != b"-0",
        (_, [b'.', b'0']) => whole.len() < 16,
        (_, [b'.', digits @ .., b'1'..=b'9']) => {
            whole.len() + digits.len() < 15 && digits.iter().all(u8::is_ascii_digit) && !unsigned.starts_with(b"0.0000")
        }
        _ => false,
    }
}

/// Most texts are so short that a call would cost more than the search.
#[inline(always)]
fn quote_or_escape(bytes: &[u8]) -> Option<usize> {
    let mut passed = 0;
    for part in bytes.as_chunks::<16>().0.iter().take(3) {
        let is = |byte: u8| u8x16::from_array(*part).simd_eq(u8x16::splat(byte));
        if let marks @ 1.. = (is(b'"') | is(b'\\')).to_bitmask() {
            return Some(passed + marks.trailing_zeros() as usize);
        }
        passed += part.len();
    }
    Some(passed + memchr::memchr2(b'"', b'\\', &bytes[passed..])?)
}

/// The same for a comparison, which two words settle if it is of 8 to 16 bytes.
#[inline(always)]
fn starts_with(bytes: &[u8], joint: &[u8]) -> bool {
    let Some(own) = bytes.get(..joint.len()) else { return false };
    match joint.len() {
        8..=16 => own.first_chunk::<8>() == joint.first_chunk() && own.last_chunk::<8>() == joint.last_chunk(),
        _ => own.iter().eq(joint),
    }
}

/// The value that starts here, and where it ends. A text with escapes, or an odd number, is none if it is `wanted`.
#[inline(always)]
fn value(bytes: &[u8], start: usize, is_wanted: bool) -> Option<(Found, usize)> {
    if *bytes.get(start)? == b'"' {
        let mut end = start + 1;
        loop {
            end += quote_or_escape(bytes.get(end..)?)?;
            if bytes[end] == b'"' {
                return Some((Found { span: (start + 1, end), is_number: false }, end + 1));
            } else if is_wanted {
                return None;
            }
            end += 2;
        }
    }
    let is_part = |byte: &&u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.');
    let end = start + bytes[start..].iter().take_while(is_part).count();
    let is_number = |word: &[u8]| str::from_utf8(word).is_ok_and(|own| own.parse::<serde_json::Number>().is_ok());
    let found = match &bytes[start..end] {
        b"null" => Found::default(),
        b"true" | b"false" => Found { span: (start, end), is_number: false },
        word if is_plain_number(word) || (!is_wanted && is_number(word)) => {
            Found { span: (start, end), is_number: true }
        }
        _ => return None,
    };
    Some((found, end))
}

impl Form {
    /// The line is a valid object.
    pub fn of(line: &str) -> Option<Self> {
        let (bytes, mut form, mut end) = (line.as_bytes(), Self { joints: Vec::new(), names: Vec::new() }, 0);
        while let Some(quote) = memchr::memchr(b'"', &bytes[end..]) {
            let (Found { span, .. }, after) = value(bytes, end + quote, true)?;
            let start = after + bytes[after..].iter().position(|byte| *byte != b':' && !byte.is_ascii_whitespace())?;
            form.joints.push(bytes[end..start].to_vec());
            form.names.push(line[span.0..span.1].to_owned());
            end = value(bytes, start, false)?.1;
        }
        form.joints.push(bytes[end..].to_vec());
        Some(form)
    }

    /// Whether `bytes`, from `start` to their end, are of this form. `take` is given the fields that have a column.
    #[inline(always)]
    pub fn fits(
        &self,
        bytes: &[u8],
        mut start: usize,
        columns: &[Option<usize>],
        mut take: impl FnMut(usize, Found),
    ) -> bool {
        for (joint, column) in self.joints.iter().zip(columns) {
            let found =
                starts_with(&bytes[start..], joint).then(|| value(bytes, start + joint.len(), column.is_some()));
            let Some((found, end)) = found.flatten() else { return false };
            column.iter().for_each(|column| take(*column, found));
            start = end;
        }
        bytes[start..].iter().eq(&self.joints[columns.len()])
    }
}

#[cfg(test)]
mod tests {
    use super::Form;
    use proptest::prelude::*;
    use serde_json::Value;

    proptest! {
        #![proptest_config(crate::base::testing::seeded(4096))]

        #[test]
        fn what_fits_is_what_the_parser_reads(
            value in r#"-?[0-9]{0,20}(\.0{0,6}[0-9]{0,4})?(e5)?|"[aé ,:}"\\]{0,4}"|null|true|NaN|\[1\]"#,
        ) {
            let (form, line) = (Form::of(r#"{"a": 1, "b":"x"}"#).unwrap(), format!(r#"{{"a": {value}, "b":"y"}}"#));
            let mut cells = [""; 2];
            let take = |column: usize, found: super::Found| cells[column] = &line[found.span.0..found.span.1];
            if form.fits(line.as_bytes(), 0, &[Some(0), Some(1)], take) {
                let expected = match &serde_json::from_str::<Value>(&line).unwrap()["a"] {
                    Value::Null => String::new(),
                    Value::String(text) => text.clone(),
                    other => other.to_string(),
                };
                prop_assert_eq!(cells, [&expected, "y"]);
            }
        }
    }
}
