//! A table that another program holds in memory, such as a data frame.

use std::fmt::Debug;
use std::ops::Range;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// Where a cell stands in the text of its batch.
pub type Span = (usize, usize);

/// A column of a frame, with one value in each row.
pub trait FrameColumn: Debug + Send + Sync + RefUnwindSafe {
    /// Its heading.
    fn name(&self) -> &str;

    /// Whether its cells are numbers with a decimal point.
    fn holds_fractions(&self) -> bool;

    /// Appends the cells of these rows to the text, and a span for each. A missing value is blank.
    fn read(&self, rows: Range<usize>, text: &mut String, spans: &mut Vec<Span>) -> Result<(), String>;
}

/// Columns of one length. Its clones share them.
#[derive(Clone, Debug)]
pub struct Frame {
    /// What messages call it.
    pub name: String,
    /// The length of each column.
    pub rows: usize,
    /// In their order.
    pub columns: Arc<[Box<dyn FrameColumn>]>,
}

impl PartialEq for Frame {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.columns, &other.columns)
    }
}
