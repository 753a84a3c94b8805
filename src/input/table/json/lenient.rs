//! Makes valid JSON of what Python writes, and keeps long integers whole.

use std::io::{self, BufRead, Read};

/// An integer with more digits may not fit in 64 bits, and would be rounded.
const MOST_DIGITS: usize = 18;
/// Longer than any word or id; what follows is left to the parser.
const LONGEST_WORD: usize = 1000;

/// Writes null for `NaN` and `Infinity`, puts long integers in quotes, and replaces half of a surrogate pair.
pub struct Lenient<R> {
    inner: R,
    ready: io::Cursor<Vec<u8>>,
    /// A number, a word or a run of escapes that may go on.
    word: Vec<u8>,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Outside,
    InString,
    InEscapes,
}

/// The length of the escapes at the start, as far as they are whole.
fn whole_escapes(escapes: &[u8]) -> usize {
    let mut at = 0;
    while let Some(length) = escapes.get(at + 1).map(|kind| if *kind == b'u' { 6 } else { 2 }) {
        if at + length > escapes.len() {
            break;
        }
        at += length;
    }
    at
}

/// 0xD8 for the first half of a surrogate pair, and 0xDC for the second.
fn half(escapes: &[u8]) -> Option<u8> {
    let digits = std::str::from_utf8(escapes.strip_prefix(b"\\u")?.get(..2)?).ok()?;
    Some(u8::from_str_radix(digits, 16).ok()? & 0xfc).filter(|half| [0xd8, 0xdc].contains(half))
}

/// Text that was cut by length can end in half of a pair, which is no character.
fn flush_escapes(escapes: &mut Vec<u8>, to: &mut Vec<u8>) {
    let is_pair = half(escapes) == Some(0xd8) && half(escapes.get(6..).unwrap_or_default()) == Some(0xdc);
    for escape in escapes.chunks(6) {
        to.extend(if half(escape).is_some() && !is_pair { b"\\ufffd" } else { escape });
    }
    escapes.clear();
}

fn flush(word: &mut Vec<u8>, to: &mut Vec<u8>) {
    let unsigned = word.strip_prefix(b"-").unwrap_or(word);
    if unsigned == b"NaN" || unsigned == b"Infinity" {
        to.extend(b"null");
    } else if unsigned.len() > MOST_DIGITS && unsigned.iter().all(u8::is_ascii_digit) {
        to.extend([b"\"", &word[..], b"\""].concat());
    } else {
        to.extend(&*word);
    }
    word.clear();
}

impl<R: BufRead> Lenient<R> {
    pub fn new(inner: R) -> Self {
        Self { inner, ready: io::Cursor::default(), word: Vec::new(), state: State::Outside }
    }

    /// False at the end of the text.
    fn refill(&mut self) -> io::Result<bool> {
        let bytes = self.inner.fill_buf()?;
        self.ready.set_position(0);
        let to = self.ready.get_mut();
        to.clear();
        if bytes.is_empty() {
            flush(&mut self.word, to);
            return Ok(!to.is_empty());
        }
        let mut rest = bytes;
        while let Some((&byte, after)) = rest.split_first() {
            match self.state {
                State::InString if byte != b'"' && byte != b'\\' => {
                    let (text, after) = rest.split_at(memchr::memchr2(b'"', b'\\', rest).unwrap_or(rest.len()));
                    to.extend(text);
                    rest = after;
                    continue;
                }
                State::InString if byte == b'"' => self.state = State::Outside,
                State::InEscapes if whole_escapes(&self.word) == self.word.len() => {
                    if byte == b'\\' && self.word.len() == 6 && half(&self.word) == Some(0xd8) {
                        self.word.push(byte);
                        rest = after;
                    } else {
                        flush_escapes(&mut self.word, to);
                        self.state = State::InString;
                    }
                    continue;
                }
                State::InString | State::InEscapes => {
                    self.word.push(byte);
                    (self.state, rest) = (State::InEscapes, after);
                    continue;
                }
                State::Outside
                    if (byte.is_ascii_alphanumeric() || b"+-.".contains(&byte)) && self.word.len() < LONGEST_WORD =>
                {
                    self.word.push(byte);
                    rest = after;
                    continue;
                }
                State::Outside => {
                    flush(&mut self.word, to);
                    if byte == b'"' {
                        self.state = State::InString;
                    }
                }
            }
            to.push(byte);
            rest = after;
        }
        let length = bytes.len();
        self.inner.consume(length);
        Ok(true)
    }
}

impl<R: BufRead> Read for Lenient<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.ready.read(buffer)?;
            if count > 0 || buffer.is_empty() || !self.refill()? {
                return Ok(count);
            }
        }
    }
}
