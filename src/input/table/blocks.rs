//! Cuts text into blocks of whole rows, which threads can parse apart.

use super::encoding::Decoder;
use crate::base::limits;
use crate::feedback::{Error, FileNote, Position, Result, lock};
use crate::input::source::io_error;
use memchr::{memchr, memchr_iter, memrchr, memrchr2};
use rayon::prelude::*;
use std::io::Read;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

/// Small enough to stay in a core's cache between reading and parsing.
const BLOCK_BYTES: usize = 256 << 10;

#[derive(Default)]
pub struct Block {
    pub text: String,
    pub first_line: u64,
}

impl Block {
    /// With one space between cells that are aligned by many, and none at the ends of lines.
    #[cold]
    pub fn squeezed(&self) -> Self {
        let (mut text, mut is_quoted, mut has_gap) = (String::new(), false, false);
        for c in self.text.chars() {
            if c == ' ' && !is_quoted {
                has_gap = true;
                continue;
            }
            let starts_cell = has_gap || text.is_empty() || text.ends_with(['\n', '\r', '"']);
            if has_gap && !matches!(c, '\n' | '\r') && !text.is_empty() && !text.ends_with(['\n', '\r']) {
                text.push(' ');
            }
            is_quoted ^= c == '"' && (is_quoted || starts_cell);
            has_gap = false;
            text.push(c);
        }
        Self { text, first_line: self.first_line }
    }
}

pub struct Blocks {
    reader: Box<dyn Read + Send>,
    /// None where each line is a row, whatever its quotes.
    delimiter: Option<u8>,
    /// The start of a row that the last block cut.
    carried: Vec<u8>,
    next_line: u64,
    pub decoder: Decoder,
}

/// Counts line ends of all three kinds.
pub fn count_lines(bytes: &[u8]) -> u64 {
    let lone_returns = memchr_iter(b'\r', bytes).filter(|at| bytes.get(at + 1) != Some(&b'\n')).count();
    (memchr_iter(b'\n', bytes).count() + lone_returns) as u64
}

/// The quote that closes a cell whose text starts at `from`; doubled quotes are text.
pub fn closing_quote(bytes: &[u8], mut from: usize) -> Option<usize> {
    loop {
        let quote = from + memchr(b'"', &bytes[from..])?;
        if bytes.get(quote + 1) != Some(&b'"') {
            return Some(quote);
        }
        from = quote + 2;
    }
}

/// The end of the last whole row, and where a quoted cell opens that the bytes do not close.
fn last_row_end(bytes: &[u8], delimiter: u8) -> (Option<usize>, Option<usize>) {
    let line_end = |from: usize, to: usize| memrchr2(b'\n', b'\r', &bytes[from..to]).map(|at| from + at + 1);
    let (mut end, mut from) = (None, 0);
    while let Some(quote) = memchr(b'"', &bytes[from..]).map(|at| from + at) {
        end = line_end(from, quote).or(end);
        let opens = bytes[..quote]
            .iter()
            .rfind(|byte| **byte != b' ' || delimiter == b' ')
            .is_none_or(|byte| [delimiter, b'\n', b'\r'].contains(byte));
        let closing = if opens { closing_quote(bytes, quote + 1) } else { Some(quote) };
        let Some(closing) = closing else { return (end, Some(quote)) };
        from = closing + 1;
    }
    // A final \r may be half of \r\n.
    let stop = (bytes.len() - usize::from(bytes.ends_with(b"\r"))).max(from);
    (line_end(from, stop).or(end), None)
}

impl Blocks {
    pub fn new(reader: Box<dyn Read + Send>, delimiter: Option<u8>, decoder: Decoder) -> Self {
        Self { reader, delimiter, carried: Vec::new(), next_line: 1, decoder }
    }

    /// Reads up to `wanted` bytes after the first `filled`. They overwrite the last block's, so
    /// that its memory need not be cleared first.
    fn read_more(&mut self, bytes: &mut Vec<u8>, filled: usize, wanted: usize) -> std::io::Result<usize> {
        bytes.resize(filled + wanted, 0);
        let mut end = filled;
        while end < bytes.len() {
            match self.reader.read(&mut bytes[end..]) {
                Ok(0) => bytes.truncate(end),
                Ok(count) => end += count,
                Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(end - filled)
    }

    /// Refills `block`, reusing its memory. False at the end of the text.
    pub fn fill(&mut self, block: &mut Block) -> Result<bool> {
        let mut bytes = std::mem::take(&mut block.text).into_bytes();
        let mut filled = self.carried.len();
        bytes.splice(..filled.min(bytes.len()), self.carried.drain(..));
        let end = loop {
            // The first block is short, since most passes want only the first rows.
            let wanted = if self.next_line == 1 { BLOCK_BYTES / 4 } else { BLOCK_BYTES }.max(filled);
            let count = self.read_more(&mut bytes, filled, wanted).map_err(io_error)?;
            filled += count;
            let line_of = |at: usize| Position::Line(self.next_line + count_lines(&bytes[..at]));
            let too_long = bytes.len() >= limits::ROW_BYTES;
            let by_line = || (memrchr(b'\n', &bytes).map(|at| at + 1), None);
            match self.delimiter.map_or_else(by_line, |delimiter| last_row_end(&bytes, delimiter)) {
                (_, None) if count < wanted => break bytes.len(),
                (Some(end), _) => break end,
                (None, Some(quote)) if count < wanted || too_long => {
                    return Err(Error::data(
                        "a quoted cell opens here and is not closed; add the missing \", or double a \" that is text",
                    )
                    .at(line_of(quote)));
                }
                _ if too_long => {
                    let limit = limits::ROW_BYTES >> 20;
                    return Err(Error::data(format!(
                        "this row is longer than {limit} MiB, the limit; leave out its long cells"
                    ))
                    .at(line_of(0)));
                }
                _ => {}
            }
        };
        self.carried.extend_from_slice(&bytes[end..]);
        bytes.truncate(end);
        block.first_line = self.next_line;
        self.next_line += count_lines(&bytes);
        block.text = self.decoder.decode(bytes, block.first_line)?;
        Ok(end > 0)
    }

    /// Hands the blocks to one state a thread. They go out in order and a state finishes the one it has, so the error
    /// returned is the first in the file. Otherwise it returns any note on the encoding.
    pub fn share_out<S: Send>(
        self,
        states: &mut [S],
        work: impl Fn(&mut S, &Block) -> Result<()> + Sync,
    ) -> Result<Option<FileNote>> {
        let (shared, is_over) = (Mutex::new(self), AtomicBool::new(false));
        let fill = |block: &mut Block| {
            let mut blocks = lock(&shared);
            let filled = if is_over.load(Ordering::Relaxed) { Ok(false) } else { blocks.fill(block) };
            is_over.fetch_or(!matches!(filled, Ok(true)), Ordering::Relaxed);
            filled
        };
        let run = |state: &mut S| -> Result<()> {
            let mut block = Block::default();
            while fill(&mut block)? {
                work(state, &block).inspect_err(|_| is_over.store(true, Ordering::Relaxed))?;
            }
            Ok(())
        };
        let errors: Vec<Error> = states.par_iter_mut().with_max_len(1).filter_map(|state| run(state).err()).collect();
        let note = lock(&shared).decoder.notice.take();
        errors.into_iter().min_by_key(Error::line).map_or(Ok(note), Err)
    }
}
