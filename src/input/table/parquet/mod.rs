//! Parquet, read in batches of rows from the needed columns alone. Nested fields get dotted names.

mod cells;
mod chunk;
mod meaning;

use super::batch::{Batch, share_out};
use super::file::{Opened, Rows, contained};
use super::{Visit, Visitor};
use crate::base::limits::HELD_BYTES;
use crate::data::header::UNNAMED_INDEX;
use crate::feedback::{Control, Error, Position, Result};
use crate::input::source::{Source, too_large_to_hold};
use bytes::Bytes;
use cells::Leaf;
use chunk::Chunk;
use parquet::basic::ConvertedType;
use parquet::file::metadata::FileMetaData;
use parquet::file::reader::{FileReader, RowGroupReader, SerializedFileReader};
use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicUsize, Ordering};

struct Parquet {
    source: Source,
    columns: Vec<Leaf>,
    /// It is the last column.
    index: Option<RangeIndex>,
    rows: usize,
}

/// An index of evenly spaced numbers, which pandas keeps in the file's metadata alone.
struct RangeIndex {
    name: String,
    start: i64,
    step: i64,
}

impl RangeIndex {
    fn of(file: &FileMetaData) -> Option<Self> {
        let metadata = meaning::json(file, "pandas");
        let index = &metadata["index_columns"][0];
        let name = index["name"].as_str().unwrap_or(UNNAMED_INDEX).to_owned();
        Some(Self { name, start: index["start"].as_i64()?, step: index["step"].as_i64()? })
    }
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::data(format!("the Parquet file is damaged ({cause}); export it again"))
}

/// Each has its own place in the file.
fn readers(source: &Source, count: usize) -> Result<Vec<Box<dyn FileReader>>> {
    let is_direct = source.on_disk()?.is_some() && !source.is_gzip()?;
    let held = if is_direct { Bytes::new() } else { Bytes::from(source.whole(HELD_BYTES)?) };
    let reader = |_| -> Result<Box<dyn FileReader>> {
        Ok(match source.on_disk()?.filter(|_| is_direct) {
            Some(file) => Box::new(SerializedFileReader::new(file).map_err(damaged)?),
            None => Box::new(SerializedFileReader::new(held.clone()).map_err(damaged)?),
        })
    };
    (0..count).map(reader).collect()
}

pub fn open(source: &Source) -> Result<Opened> {
    let reader = readers(source, 1)?.remove(0);
    let file = reader.metadata().file_metadata();
    let all = file.schema_descr().columns().iter().enumerate();
    let kept = all.filter(|(_, kind)| kind.max_rep_level() == 0 && kind.converted_type() != ConvertedType::INTERVAL);
    let mut header = Vec::from_iter(kept.clone().map(|(_, kind)| kind.path().string()));
    let leaf = |((index, kind), meaning): ((usize, &_), _)| Leaf { index, kind: Clone::clone(kind), meaning };
    let columns = kept.zip(meaning::of_columns(file, &header)).map(leaf).collect();
    let index = RangeIndex::of(file).filter(|index| !header.contains(&index.name));
    header.extend(index.iter().map(|index| index.name.clone()));
    let sizes =
        reader.metadata().row_groups().iter().map(|group| u32::try_from(group.num_rows()).map(|own| own as usize));
    let rows = sizes.sum::<Result<usize, _>>().map_err(|_| damaged("a row group's size is out of range"))?;
    Ok((Box::new(Parquet { source: source.clone(), columns, index, rows }), header))
}

impl Rows for Parquet {
    fn least_count(&self) -> usize {
        self.rows
    }

    fn each(&self, needed: &[usize], control: &Control, visit: Visit) -> Result<()> {
        let reader = contained(|| readers(&self.source, 1))?.remove(0);
        contained(|| Pass::new(self, &*reader, needed, control)?.read(&*reader, 0..usize::MAX, visit))
    }

    fn scan(&self, needed: &[usize], control: &Control, visitors: &mut [Visitor]) -> Result<()> {
        let readers = contained(|| readers(&self.source, visitors.len()))?;
        let pass = Pass::new(self, &*readers[0], needed, control)?;
        share_out(self.rows, visitors, |part, rows, visit| contained(|| pass.read(&*readers[part], rows, visit)))
    }
}

struct Pass<'a> {
    file: &'a Parquet,
    /// The needed columns that are stored, and the index if that is needed.
    stored: Vec<usize>,
    index: Option<&'a RangeIndex>,
    done: AtomicUsize,
    control: &'a Control,
}

impl<'a> Pass<'a> {
    fn new(file: &'a Parquet, reader: &dyn FileReader, needed: &[usize], control: &'a Control) -> Result<Self> {
        let stored = Vec::from_iter((0..file.columns.len()).filter(|column| needed.contains(column)));
        for group in reader.metadata().row_groups() {
            let size =
                |column: &usize| group.columns().get(file.columns[*column].index).map(|own| own.uncompressed_size());
            if stored.iter().filter_map(size).any(|size| size > HELD_BYTES as i64) {
                return Err(too_large_to_hold(HELD_BYTES));
            }
        }
        let index = file.index.as_ref().filter(|_| needed.contains(&file.columns.len()));
        Ok(Self { file, stored, index, done: AtomicUsize::new(0), control })
    }

    /// Visits these rows of the file, which are counted from 0.
    fn read(&self, reader: &dyn FileReader, rows: Range<usize>, visit: Visit) -> Result<()> {
        let mut first = 0;
        for (index, group) in reader.metadata().row_groups().iter().enumerate() {
            let end = first + group.num_rows() as usize;
            let own = rows.start.max(first)..rows.end.min(end);
            if !own.is_empty() {
                let group = reader.get_row_group(index).map_err(damaged)?;
                if self.read_group(&*group, own.start - first, own, visit)?.is_break() {
                    break;
                }
            }
            first = end;
        }
        Ok(())
    }

    /// So many of the group's rows come before these.
    fn read_group(
        &self,
        group: &dyn RowGroupReader,
        skipped: usize,
        rows: Range<usize>,
        visit: Visit,
    ) -> Result<ControlFlow<()>> {
        let (leaves, mut text, mut chunks) = (&self.file.columns, String::new(), Vec::new());
        for leaf in self.stored.iter().map(|column| &leaves[*column]) {
            let pages = group.get_column_page_reader(leaf.index).map_err(damaged)?;
            let mut chunk = Chunk::new(leaf, pages, &mut text).map_err(damaged)?;
            chunk.skip(skipped).map_err(damaged)?;
            chunks.push(chunk);
        }
        let typed = Vec::from_iter(leaves.iter().map(Leaf::is_typed).chain(self.file.index.iter().map(|_| true)));
        let columns = Vec::from_iter(self.stored.iter().copied().chain(self.index.map(|_| leaves.len())));
        let fill = |batch: &mut Batch, next: Range<usize>| {
            self.control.advance(self.done.fetch_add(next.len(), Ordering::Relaxed), self.file.rows)?;
            for chunk in &mut chunks {
                chunk.read(next.len(), &mut batch.text, &mut batch.cells).map_err(damaged)?;
            }
            if let Some(RangeIndex { start, step, .. }) = self.index {
                let number = |row: usize| i128::from(*start) + i128::from(*step) * row as i128;
                batch.cells.extend(next.map(|row| cells::push(&mut batch.text, number(row))));
            }
            Ok(())
        };
        Batch::new(text, columns, typed).each(rows, Position::Record, fill, visit)
    }
}
