//! A table on its way from Python to the crate.

use crate::arrow::{Cells, Column};
use arrow_array::ffi_stream::RecordBatchStreamReader;
use arrow_array::{RecordBatch, RecordBatchReader};
use arrow_ipc::reader::StreamReader;
use arrow_ipc::writer::StreamWriter;
use arrow_pyarrow::FromPyArrow;
use arrow_schema::{ArrowError, Schema};
use carerank::internal::embedded::{self, FrameColumn};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList};
use std::sync::Arc;

#[pyclass(module = "carerank._native")]
pub struct Frame {
    name: String,
    columns: Vec<Column>,
}

/// A column as an Arrow stream of its own, since columns may be cut into chunks differently.
fn packed(column: &Column) -> Result<Vec<u8>, ArrowError> {
    let schema = Arc::new(Schema::new(vec![column.field()]));
    let mut writer = StreamWriter::try_new(Vec::new(), &schema)?;
    for chunk in &column.chunks {
        writer.write(&RecordBatch::try_new(schema.clone(), vec![chunk.clone()])?)?;
    }
    writer.into_inner()
}

fn columns_of(stream: impl RecordBatchReader) -> Result<Vec<Column>, ArrowError> {
    let schema = stream.schema();
    let (batches, mut columns) = (stream.collect::<Result<Vec<_>, _>>()?, Vec::new());
    for (index, field) in schema.fields().iter().enumerate() {
        let chunks = batches.iter().map(|batch| batch.column(index).clone()).collect();
        columns.extend(Column { name: field.name().clone(), kind: field.data_type().clone(), chunks }.flattened()?);
    }
    Ok(columns)
}

impl Frame {
    fn unreadable(&self, error: &ArrowError) -> PyErr {
        PyValueError::new_err(format!("{} cannot be read as a table: {error}", self.name))
    }

    fn add(&mut self, column: Column) -> PyResult<()> {
        if let Some(first) = self.columns.first().filter(|first| first.rows() != column.rows()) {
            let [one, other] = [first, &column].map(|own| format!("`{}` has {}", own.name, own.rows()));
            return Err(PyValueError::new_err(format!("{}: the columns differ in length: {one}, {other}", self.name)));
        }
        self.columns.push(column);
        Ok(())
    }

    fn add_all(&mut self, columns: Result<Vec<Column>, ArrowError>) -> PyResult<()> {
        columns.map_err(|error| self.unreadable(&error))?.into_iter().try_for_each(|column| self.add(column))
    }

    pub fn shared(&self) -> embedded::Frame {
        let cells = |column: &Column| -> Box<dyn FrameColumn> { Box::new(Cells::new(column.clone())) };
        let rows = self.columns.first().map_or(0, Column::rows);
        embedded::Frame { name: self.name.clone(), rows, columns: self.columns.iter().map(cells).collect() }
    }
}

#[pymethods]
impl Frame {
    #[new]
    fn new(name: String) -> Self {
        Self { name, columns: Vec::new() }
    }

    /// Adds the columns of anything that has `__arrow_c_stream__`.
    fn add_stream(&mut self, py: Python, table: &Bound<PyAny>) -> PyResult<()> {
        let stream = RecordBatchStreamReader::from_pyarrow_bound(table)?;
        // A stream's maker may need the interpreter on another thread.
        self.add_all(py.detach(|| columns_of(stream)))
    }

    fn add_list(&mut self, name: &str, values: &Bound<PyList>) -> PyResult<()> {
        self.add(Column::of(name, crate::objects::array(values)?))
    }

    // Pickling takes a frame to the explorer's process.
    fn __getnewargs__(&self) -> (&str,) {
        (&self.name,)
    }

    fn __getstate__<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyBytes>>> {
        let bytes = |column| packed(column).map(|own| PyBytes::new(py, &own)).map_err(|error| self.unreadable(&error));
        self.columns.iter().map(bytes).collect()
    }

    fn __setstate__(&mut self, columns: Vec<Bound<PyBytes>>) -> PyResult<()> {
        for column in columns {
            self.add_all(StreamReader::try_new(column.as_bytes(), None).and_then(columns_of))?;
        }
        Ok(())
    }
}
