//! Delimited text: finds the delimiter and the header, and scans the rows on every core.

use super::blocks::{Block, Blocks};
use super::encoding::{Decoder, transcoded};
use super::file::Rows;
use super::heading::{self, OPENING_ROWS, OpeningRow};
use super::{Row, split};
use crate::feedback::{Control, FileNote, Position, Result, lock};
use crate::input::source::{Odometer, Source, io_error};
use crate::settings::Dialect;
use encoding_rs::Encoding;
use std::io::Read;
use std::ops::ControlFlow;
use std::sync::Mutex;

const DELIMITERS: [u8; 4] = *b",;\t|";

pub struct Delimited {
    source: Source,
    encoding: Option<&'static Encoding>,
    pub delimiter: u8,
    /// Rows up to this line are titles or the header.
    header_line: u64,
    /// Set by the scan that has to guess a code page.
    encoding_notice: Mutex<Option<FileNote>>,
    /// The first and last line of the first quoted cell that looks like whole rows.
    swallowed: Mutex<Option<(u64, u64)>>,
}

impl Delimited {
    /// Opens the text and returns its header beside it.
    pub fn open(
        source: Source,
        encoding: Option<&'static Encoding>,
        dialect: &Dialect,
        notes: &mut Vec<FileNote>,
    ) -> Result<(Self, Vec<String>)> {
        let mut first = Vec::new();
        transcoded(&source, encoding)?.0.take(8).read_to_end(&mut first).map_err(io_error)?;
        let declared = declared_delimiter(&first);
        let mut text = Self {
            source,
            encoding,
            delimiter: b',',
            header_line: u64::from(declared.is_some()),
            encoding_notice: Mutex::default(),
            swallowed: Mutex::default(),
        };
        let candidates = dialect.delimiter.or(declared).map_or(DELIMITERS.to_vec(), |delimiter| vec![delimiter]);
        let mut best: Option<(u8, Result<Vec<OpeningRow>>)> = None;
        let merit = |rows: &Result<Vec<OpeningRow>>| rows.as_deref().map_or((1, 0), regularity);
        for delimiter in candidates {
            text.delimiter = delimiter;
            let rows = text.opening_rows(dialect.header_line.map_or(0, |line| line.saturating_sub(1)));
            if best.as_ref().is_none_or(|(_, best)| merit(&rows) > merit(best)) {
                best = Some((delimiter, rows));
            }
        }
        let (mut delimiter, mut rows) = best.unwrap_or((b',', Ok(Vec::new())));
        if dialect.delimiter.is_none() && merit(&rows).0 == 0 {
            text.delimiter = b' ';
            let spaced = text.opening_rows(dialect.header_line.map_or(0, |line| line.saturating_sub(1)));
            if spaced.as_deref().is_ok_and(is_table) {
                (delimiter, rows) = (b' ', spaced);
            }
        }
        let rows = rows?;
        text.delimiter = delimiter;
        let (line, header) = heading::find(&rows, dialect, notes)?;
        text.header_line = text.header_line.max(line);
        // Another delimiter may have raised it.
        *lock(&text.swallowed) = None;
        Ok((text, header))
    }

    fn opening_rows(&self, after_line: u64) -> Result<Vec<OpeningRow>> {
        let mut rows = Vec::new();
        self.each(&[], &Control::default(), &mut |row| {
            if let Position::Line(line) = row.position
                && line > after_line
            {
                rows.push((line, row.cells().map(|cell| cell[..cell.floor_char_boundary(1000)].to_owned()).collect()));
            }
            Ok(if rows.len() < OPENING_ROWS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        })?;
        Ok(rows)
    }

    fn blocks(&self) -> Result<(Blocks, Odometer)> {
        let (reader, odometer) = transcoded(&self.source, self.encoding)?;
        Ok((Blocks::new(reader, Some(self.delimiter), Decoder::new(self.encoding)), odometer))
    }

    #[inline(always)]
    fn data_rows(
        &self,
        block: &Block,
        mut visit: impl FnMut(&Row) -> Result<ControlFlow<()>>,
    ) -> Result<ControlFlow<()>> {
        let header = Position::Line(self.header_line);
        let suspect = |lines| {
            let mut first = lock(&self.swallowed);
            *first = Some(first.unwrap_or(lines).min(lines));
        };
        let squeezed = if self.delimiter == b' ' { Some(block.squeezed()) } else { None };
        split::rows(
            squeezed.as_ref().unwrap_or(block),
            self.delimiter,
            &suspect,
            #[inline(always)]
            |row| {
                if row.position <= header || row.is_blank() { Ok(ControlFlow::Continue(())) } else { visit(row) }
            },
        )
    }

    /// Visits the rows with one state a thread.
    pub fn scan<S: Send>(
        &self,
        control: &Control,
        states: &mut [S],
        visit: impl Fn(&mut S, &Row) -> Result<()> + Sync,
    ) -> Result<()> {
        let (blocks, odometer) = self.blocks()?;
        *lock(&self.encoding_notice) = blocks.share_out(states, |state, block| {
            let _ = self.data_rows(
                block,
                #[inline(always)]
                |row| visit(state, row).map(ControlFlow::Continue),
            )?;
            odometer.report(control)
        })?;
        Ok(())
    }
}

impl Rows for Delimited {
    fn each(&self, _: &[usize], control: &Control, visit: super::Visit) -> Result<()> {
        let (mut blocks, odometer) = self.blocks()?;
        let mut block = Block::default();
        while blocks.fill(&mut block)? && self.data_rows(&block, &mut *visit)?.is_continue() {
            odometer.report(control)?;
        }
        if blocks.decoder.notice.is_some() {
            *lock(&self.encoding_notice) = blocks.decoder.notice;
        }
        Ok(())
    }

    fn notes(&self) -> Vec<FileNote> {
        let swallowed = lock(&self.swallowed).map(|(first, last)| FileNote::QuotedRows { first, last });
        lock(&self.encoding_notice).clone().into_iter().chain(swallowed).collect()
    }

    fn as_delimited(&self) -> Option<&Delimited> {
        Some(self)
    }
}

/// Excel's `sep=;` first line.
fn declared_delimiter(first: &[u8]) -> Option<u8> {
    let first = first.strip_prefix(b"\"").unwrap_or(first);
    let (word, rest) = first.split_first_chunk::<4>()?;
    if !word.eq_ignore_ascii_case(b"sep=") {
        return None;
    }
    rest.first().copied().filter(|byte| byte.is_ascii_punctuation() || *byte == b'\t')
}

/// How many rows have the commonest width above one (doubled, to outrank a failed parse), and that width.
fn regularity(rows: &[OpeningRow]) -> (usize, usize) {
    let widths = || rows.iter().map(|(_, cells)| cells.len()).filter(|width| *width > 1);
    widths().map(|width| (2 * widths().filter(|other| *other == width).count(), width)).max().unwrap_or_default()
}

/// Whether all rows have as many words, and the header as many or one less. Names with spaces seldom do.
fn is_table(rows: &[OpeningRow]) -> bool {
    let [(_, header), (_, first), rest @ ..] = rows else { return false };
    let is_alike = |(_, cells): &OpeningRow| cells.len() == first.len();
    header.len() > 1 && (header.len()..=header.len() + 1).contains(&first.len()) && rest.iter().all(is_alike)
}
