//! Delimited text: finds the delimiter and the header, and scans the rows on every core.

use super::blocks::{Block, Blocks};
use super::encoding::{Decoder, transcoded};
use super::{Dialect, Row, split};
use crate::control::{Control, lock};
use crate::error::{Error, Position, Result};
use crate::input::source::{Odometer, Source, io_error};
use crate::notice::FileNote;
use encoding_rs::Encoding;
use rayon::prelude::*;
use std::io::Read;
use std::ops::ControlFlow;
use std::sync::Mutex;

const DELIMITERS: [u8; 4] = *b",;\t|";
/// How many rows are looked at to find the delimiter and the header.
const OPENING_ROWS: usize = 60;

type OpeningRow = (u64, Vec<String>);

pub struct Delimited {
    source: Source,
    encoding: Option<&'static Encoding>,
    pub delimiter: u8,
    /// Rows up to this line are titles or the header.
    header_line: u64,
    /// Set by the scan that has to guess a code page.
    pub encoding_notice: Mutex<Option<FileNote>>,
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
        let (delimiter, rows) = best.unwrap_or((b',', Ok(Vec::new())));
        let rows = rows?;
        text.delimiter = delimiter;
        let index = if dialect.header_line.is_some() { 0 } else { header_index(&rows) };
        let (line, header) = rows.get(index).ok_or_else(super::empty)?;
        if dialect.header_line == Some(0) {
            return Ok((text, vec![String::new(); rows.iter().map(|(_, cells)| cells.len()).max().unwrap_or(0)]));
        }
        if index > 0 {
            let title = rows[0].1.iter().find(|cell| !cell.is_empty()).map_or("", String::as_str);
            notes.push(FileNote::TitleRows { header_line: *line, count: index, first: title.to_owned() });
        }
        text.header_line = *line;
        let mut header = header.clone();
        // R's write.table leaves the header one cell short, over the row names.
        let body = &rows[index + 1..];
        let is_one_longer = |(_, cells): &OpeningRow| cells.len() == header.len() + 1;
        let has_text_there = body.iter().any(|(_, cells)| cells.last().is_some_and(|cell| !cell.is_empty()));
        let first_cells: std::collections::HashSet<_> = body.iter().map(|(_, cells)| &cells[0]).collect();
        if body.len() > 1 && body.iter().all(is_one_longer) && has_text_there && first_cells.len() == body.len() {
            notes.push(FileNote::RowNames);
            header.insert(0, String::new());
        }
        Ok((text, header))
    }

    fn opening_rows(&self, after_line: u64) -> Result<Vec<OpeningRow>> {
        let mut rows = Vec::new();
        self.each(&Control::default(), &mut |row| {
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
        Ok((Blocks::new(reader, self.delimiter, Decoder::new(self.encoding)), odometer))
    }

    #[inline(always)]
    fn data_rows(
        &self,
        block: &Block,
        mut visit: impl FnMut(&Row) -> Result<ControlFlow<()>>,
    ) -> Result<ControlFlow<()>> {
        let header = Position::Line(self.header_line);
        split::rows(
            block,
            self.delimiter,
            #[inline(always)]
            |row| {
                if row.position <= header || row.is_blank() { Ok(ControlFlow::Continue(())) } else { visit(row) }
            },
        )
    }

    pub fn each(&self, control: &Control, visit: super::Visit) -> Result<()> {
        let (mut blocks, odometer) = self.blocks()?;
        let mut block = Block::default();
        while blocks.fill(&mut block)? && self.data_rows(&block, &mut *visit)?.is_continue() {
            odometer.report(control)?;
        }
        *lock(&self.encoding_notice) = blocks.decoder.notice;
        Ok(())
    }

    /// Hands blocks to one lane a thread. Blocks go out in order and a lane finishes the one it
    /// has, so the error returned is the first in the file.
    pub fn scan<S: Send>(
        &self,
        control: &Control,
        lanes: &mut [S],
        visit: impl Fn(&mut S, &Row) -> Result<()> + Sync,
    ) -> Result<()> {
        let (blocks, odometer) = self.blocks()?;
        let shared = Mutex::new(Some(blocks));
        let fill = |block: &mut Block| {
            let mut blocks = lock(&shared);
            let filled = blocks.as_mut().map_or(Ok(false), |blocks| blocks.fill(block));
            if !matches!(filled, Ok(true))
                && let Some(finished) = blocks.take()
            {
                *lock(&self.encoding_notice) = finished.decoder.notice;
            }
            filled
        };
        let run = |lane: &mut S| -> Result<()> {
            let mut block = Block::default();
            while fill(&mut block)? {
                let _ = self.data_rows(
                    &block,
                    #[inline(always)]
                    |row| visit(lane, row).map(ControlFlow::Continue),
                )?;
                odometer.report(control)?;
            }
            Ok(())
        };
        let errors: Vec<Error> = lanes
            .par_iter_mut()
            .with_max_len(1)
            .filter_map(|lane| run(lane).inspect_err(|_| *lock(&shared) = None).err())
            .collect();
        errors.into_iter().min_by_key(Error::line).map_or(Ok(()), Err)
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

/// The first row that is about as full as the rows usually are.
fn header_index(rows: &[OpeningRow]) -> usize {
    let filled = |cells: &[String]| cells.iter().filter(|cell| !cell.is_empty()).count();
    let mut counts: Vec<usize> = rows.iter().map(|(_, cells)| filled(cells)).filter(|count| *count > 1).collect();
    counts.sort_unstable();
    let usual = counts.get(counts.len() / 2).copied().unwrap_or(0);
    let is_header = |index: &usize| {
        let cells = &rows[*index].1;
        // An index column has no name, or no cell at all, in the header.
        let is_one_short = filled(cells) + 1 == usual;
        let next_is_numbered = rows.get(index + 1).is_some_and(|(_, next)| matches!(next[0].as_str(), "0" | "1"));
        let over_index = is_one_short && (cells[0].is_empty() || (usual > 2 && next_is_numbered));
        let is_comment = cells[0].starts_with("# ") && cells.len() != rows[rows.len() - 1].1.len();
        !is_comment && (filled(cells) * 3 > usual * 2 || over_index)
    };
    (0..rows.len()).find(is_header).unwrap_or(0)
}
