//! One column of one row group, read a page at a time.
//!
//! A dictionary's values are made text once. The pages that refer to it are then read as numbers, by giving the
//! crate's reader another dictionary, in which each value is its own code.

use super::cells::{Leaf, read_spans};
use crate::input::table::batch::BATCH_ROWS;
use crate::settings::Span;
use bytes::Bytes;
use parquet::basic::{ConvertedType, Encoding, Type as Physical};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::Int32Type;
use parquet::errors::{ParquetError, Result};
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor, Type, TypePtr};
use std::collections::VecDeque;
use std::sync::Arc;

/// Pages that have been unpacked already.
struct Queue(VecDeque<Page>);

impl Iterator for Queue {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.pop_front().map(Ok)
    }
}

impl PageReader for Queue {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        Ok(self.0.pop_front())
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        Ok(self.0.front().map(|page| {
            let (num_levels, is_dict) = (Some(page.num_values() as usize), page.is_dictionary_page());
            PageMetadata { num_rows: None, num_levels, is_dict }
        }))
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.get_next_page().map(drop)
    }
}

enum Values {
    Codes(ColumnReaderImpl<Int32Type>),
    /// Each text after its length. The reader takes those bytes for numbers, and so tells only which rows are null.
    Texts(ColumnReaderImpl<Int32Type>, Bytes, usize),
    Own(ColumnReader),
}

pub struct Chunk<'a> {
    leaf: &'a Leaf,
    pages: Box<dyn PageReader>,
    dictionary: Vec<Span>,
    codes: Option<Page>,
    /// Of the present page, with the rows that it still has.
    page: Option<(Values, usize)>,
}

fn fault(cause: &str) -> ParquetError {
    ParquetError::General(cause.to_owned())
}

/// The bytes that follow their length at this place.
#[inline]
fn sized(bytes: &[u8], start: usize) -> Option<&[u8]> {
    let (length, rest) = bytes.get(start..)?.split_first_chunk()?;
    rest.get(..u32::from_le_bytes(*length) as usize)
}

impl<'a> Chunk<'a> {
    /// Any dictionary goes into the text, and must stay there.
    pub fn new(leaf: &'a Leaf, pages: Box<dyn PageReader>, text: &mut String) -> Result<Self> {
        let mut this = Self { leaf, pages, dictionary: Vec::new(), codes: None, page: None };
        if this.pages.peek_next_page()?.is_some_and(|page| page.is_dict)
            && let Some(Page::DictionaryPage { buf, num_values, .. }) = this.pages.get_next_page()?
        {
            if num_values as usize > 8 * buf.len() {
                return Err(fault("a dictionary has too few bytes"));
            }
            let (encoding, def_level_encoding, rep_level_encoding) = (Encoding::PLAIN, Encoding::RLE, Encoding::RLE);
            let page =
                Page::DataPage { buf, num_values, encoding, def_level_encoding, rep_level_encoding, statistics: None };
            let mut reader = get_column_reader(this.kind(leaf.kind.self_type_ptr(), 0), Box::new(Queue([page].into())));
            leaf.read(&mut reader, (num_values as usize, 0), text, &mut this.dictionary)?;
            let buf = Vec::from_iter((0..num_values).flat_map(u32::to_le_bytes)).into();
            this.codes = Some(Page::DictionaryPage { buf, num_values, encoding, is_sorted: false });
        }
        Ok(this)
    }

    fn kind(&self, of_values: TypePtr, defined: i16) -> ColumnDescPtr {
        Arc::new(ColumnDescriptor::new(of_values, defined, 0, self.leaf.kind.path().clone()))
    }

    /// Where the values of a plain page start, if they are text. The crate would count a reference for each of them.
    fn start_of_texts(&self, page: &Page) -> Option<usize> {
        match page {
            _ if self.leaf.kind.converted_type() != ConvertedType::UTF8 => None,
            _ if self.leaf.kind.physical_type() != Physical::BYTE_ARRAY => None,
            Page::DataPage { .. } if self.leaf.kind.max_def_level() == 0 => Some(0),
            Page::DataPage { buf, def_level_encoding: Encoding::RLE, .. } => Some(4 + sized(buf, 0)?.len()),
            Page::DataPageV2 { def_levels_byte_len, rep_levels_byte_len: 0, .. } => Some(*def_levels_byte_len as usize),
            _ => None,
        }
    }

    fn next_page(&mut self) -> Result<(Values, usize)> {
        let page = self.pages.get_next_page()?.ok_or_else(|| fault("a column has too few rows"))?;
        let rows = page.num_values() as usize;
        let numbers = |pages: VecDeque<Page>| -> Result<_> {
            let of_numbers = Arc::new(Type::primitive_type_builder("code", Physical::INT32).build()?);
            Ok(ColumnReaderImpl::new(self.kind(of_numbers, self.leaf.kind.max_def_level()), Box::new(Queue(pages))))
        };
        let values = match (page.encoding(), &self.codes) {
            (Encoding::RLE_DICTIONARY | Encoding::PLAIN_DICTIONARY, Some(codes)) => {
                Values::Codes(numbers([codes.clone(), page].into())?)
            }
            (Encoding::PLAIN, _) if let Some(start) = self.start_of_texts(&page) => {
                let bytes = page.buffer().clone();
                Values::Texts(numbers([page].into())?, bytes, start)
            }
            _ => Values::Own(get_column_reader(self.leaf.kind.clone(), Box::new(Queue([page].into())))),
        };
        Ok((values, rows))
    }

    /// Appends the spans of so many rows.
    pub fn read(&mut self, mut rows: usize, text: &mut String, spans: &mut Vec<Span>) -> Result<()> {
        while rows > 0 {
            let (mut values, left) = self.page.take().map_or_else(|| self.next_page(), Ok)?;
            let (taken, before, defined) = (rows.min(left), spans.len(), self.leaf.kind.max_def_level());
            // The crate refuses a code that the dictionary lacks.
            let span = |code: i32| Ok(self.dictionary.get(code as usize).copied().unwrap_or_default());
            match &mut values {
                Values::Codes(reader) => read_spans(reader, (taken, defined), spans, span)?,
                Values::Texts(reader, bytes, next) => read_spans(reader, (taken, defined), spans, |_| {
                    let own = sized(bytes, *next).ok_or_else(|| fault("a text passes the end of its page"))?;
                    *next += 4 + own.len();
                    text.push_str(str::from_utf8(own)?);
                    Ok((text.len() - own.len(), text.len()))
                })?,
                Values::Own(reader) => self.leaf.read(reader, (taken, defined), text, spans)?,
            }
            if spans.len() != before + taken {
                return Err(fault("a page has too few rows"));
            }
            rows -= taken;
            self.page = Some((values, left - taken)).filter(|_| left > taken);
        }
        Ok(())
    }

    /// Passes over the first rows, and unpacks only the page in which they end.
    pub fn skip(&mut self, mut rows: usize) -> Result<()> {
        while let Some(own) = self.pages.peek_next_page()?.and_then(|page| page.num_levels).filter(|own| *own <= rows) {
            self.pages.skip_next_page()?;
            rows -= own;
        }
        for start in (0..rows).step_by(BATCH_ROWS) {
            self.read(BATCH_ROWS.min(rows - start), &mut String::new(), &mut Vec::new())?;
        }
        Ok(())
    }
}
