//! Bytes to text: byte-order marks, UTF-16 and code pages.

use crate::base::limits;
use crate::base::text::quoted;
use crate::feedback::{Control, Error, FileNote, Position, Result};
use crate::input::source::{Odometer, Source, io_error};
use crate::settings::flags;
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{BufRead, BufReader, Read};
use std::ops::ControlFlow;

pub fn named(label: &str) -> Result<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        Error::usage(format!("no encoding {}; try utf-8, utf-16le, windows-1252 or shift_jis", quoted(label)))
    })
}

/// The encoding that the first bytes show: by a mark, or by the zero bytes of UTF-16.
pub fn marked(head: &[u8]) -> Option<&'static Encoding> {
    let zeros = |parity: usize| head.iter().skip(parity).step_by(2).filter(|byte| **byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if let Some((encoding, _)) = Encoding::for_bom(head) {
        return Some(encoding);
    }
    let is_wide = even.max(odd) * 5 > head.len() && even.min(odd) * 20 < even.max(odd);
    match (is_wide, odd > even) {
        (false, _) => None,
        (true, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
    }
}

/// The source without its mark, and as UTF-8 if its encoding is known.
pub fn transcoded(source: &Source, encoding: Option<&'static Encoding>) -> Result<(Box<dyn Read + Send>, Odometer)> {
    let (bytes, odometer) = source.read()?;
    let mut builder = DecodeReaderBytesBuilder::new();
    builder.encoding(encoding.filter(|encoding| *encoding != UTF_8)).utf8_passthru(true).strip_bom(true);
    Ok((Box::new(builder.build(bytes)), odometer))
}

/// The encoding of a format whose parser takes the text whole: as known, or by its first bytes past ASCII.
pub fn settle(
    source: &Source,
    known: Option<&'static Encoding>,
    notes: &mut Vec<FileNote>,
) -> Result<Option<&'static Encoding>> {
    const PIECE: usize = 1 << 16;
    if known.is_some() {
        return Ok(known);
    }
    let (mut reader, mut line) = (transcoded(source, None)?.0, 1);
    loop {
        let mut bytes = Vec::new();
        reader.by_ref().take(PIECE as u64).read_to_end(&mut bytes).map_err(io_error)?;
        if bytes.is_empty() {
            return Ok(None);
        } else if bytes.is_ascii() {
            line += super::blocks::count_lines(&bytes);
            continue;
        }
        // Up to a byte of ASCII, so that no character is cut.
        reader.by_ref().take(PIECE as u64).read_to_end(&mut bytes).map_err(io_error)?;
        if bytes.len() == 2 * PIECE {
            bytes.truncate(bytes.iter().rposition(|byte| *byte < b'0').unwrap_or(0));
        }
        let mut decoder = Decoder::new(None);
        decoder.decode(bytes, line)?;
        notes.extend(decoder.notice);
        return Ok(decoder.settled);
    }
}

/// Visits each line of a text with its number, until `visit` breaks.
pub fn lines(
    source: &Source,
    encoding: Option<&'static Encoding>,
    control: &Control,
    mut visit: impl FnMut(u64, &str) -> Result<ControlFlow<()>>,
) -> Result<ControlFlow<()>> {
    let (reader, odometer) = transcoded(source, encoding)?;
    let (mut reader, mut bytes, mut number) = (BufReader::new(reader), Vec::new(), 0);
    loop {
        bytes.clear();
        let here = Position::Line(number + 1);
        let count = reader.by_ref().take(limits::ROW_BYTES as u64).read_until(b'\n', &mut bytes).map_err(io_error)?;
        if count == 0 {
            return Ok(ControlFlow::Continue(()));
        } else if count == limits::ROW_BYTES {
            let cause = format!("this line is longer than {} MiB, the limit", limits::ROW_BYTES >> 20);
            return Err(Error::data(cause).at(here));
        }
        let text = std::str::from_utf8(&bytes).map_err(|_| not_utf8().at(here))?;
        for line in text.trim_end_matches(['\r', '\n']).split('\r') {
            number += 1;
            if visit(number, line.trim())?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        if number % 4096 == 0 {
            odometer.report(control)?;
        }
    }
}

fn not_utf8() -> Error {
    Error::data("a byte here is not UTF-8, though the text before it is").advise("mend it, or", &flags::ENCODING)
}

/// Decodes blocks in order. The first one that is not ASCII settles the encoding.
pub struct Decoder {
    settled: Option<&'static Encoding>,
    /// Set when a code page had to be guessed.
    pub notice: Option<FileNote>,
}

impl Decoder {
    /// A decoder for the output of [`transcoded`].
    pub fn new(known: Option<&'static Encoding>) -> Self {
        Self { settled: known.map(|_| UTF_8), notice: None }
    }

    pub fn decode(&mut self, bytes: Vec<u8>, first_line: u64) -> Result<String> {
        if let Some(code_page) = self.settled.filter(|encoding| *encoding != UTF_8) {
            let text = code_page.decode_without_bom_handling_and_without_replacement(&bytes);
            let fault = || {
                Error::data(format!("the text from here on is not all {}", code_page.name()))
                    .advise("", &flags::ENCODING)
            };
            return text.map(String::from).ok_or_else(|| fault().at(Position::Line(first_line)));
        }
        let invalid = match String::from_utf8(bytes) {
            Ok(text) => {
                if self.settled.is_none() && !text.is_ascii() {
                    self.settled = Some(UTF_8);
                }
                return Ok(text);
            }
            Err(invalid) => invalid,
        };
        let before = &invalid.as_bytes()[..invalid.utf8_error().valid_up_to()];
        let position = Position::Line(first_line + super::blocks::count_lines(before));
        let bytes = invalid.into_bytes();
        if self.settled.is_some() || is_mostly_utf8(&bytes) {
            return Err(not_utf8().at(position));
        }
        let code_page = guess(&bytes);
        self.settled = Some(code_page);
        let text = self.decode(bytes, first_line)?;
        let example =
            text.split([',', ';', '\t', '|', '"', '\n', '\r']).find(|cell| !cell.is_ascii()).unwrap_or_default();
        self.notice =
            Some(FileNote::GuessedEncoding { encoding: code_page.name(), position, example: example.to_owned() });
        Ok(text)
    }
}

fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let wide: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    wide >= bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count()
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    // A few accented letters are too little for the detector, and are nearly always Western.
    let high: std::collections::BTreeSet<u8> = bytes.iter().copied().filter(|byte| !byte.is_ascii()).collect();
    let has_runs = bytes.windows(4).any(|run| run.iter().all(|byte| !byte.is_ascii()));
    if high.len() < 5 && !has_runs {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}
