//! Makes valid JSON of what Python writes, and keeps long integers whole.

use std::io::{self, BufRead, Read};

/// An integer with more digits may not fit in 64 bits, and would be rounded.
const MOST_DIGITS: usize = 18;
/// Longer than any word or id; what follows is left to the parser.
const LONGEST_WORD: usize = 1000;

/// Writes null for `NaN` and `Infinity`, and puts long integers in quotes.
pub struct Lenient<R> {
    inner: R,
    ready: io::Cursor<Vec<u8>>,
    /// A number or a word that may go on.
    word: Vec<u8>,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Outside,
    InString,
    AfterBackslash,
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
                State::InString => self.state = if byte == b'"' { State::Outside } else { State::AfterBackslash },
                State::AfterBackslash => self.state = State::InString,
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
