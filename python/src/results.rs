//! An answer as Python's objects.

use crate::work::away;
use carerank::internal::embedded::{self, Sheet, Value};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use std::path::PathBuf;

/// A tuple of the names and the columns.
fn sheet<'py>(py: Python<'py>, sheet: &Sheet) -> PyResult<Bound<'py, PyAny>> {
    let mut columns = Vec::new();
    for column in 0..sheet.columns.len() {
        columns.push(list(py, sheet.rows.iter().map(|row| &row[column]))?);
    }
    (&sheet.columns, columns).into_bound_py_any(py)
}

fn list<'a, 'py>(py: Python<'py>, values: impl Iterator<Item = &'a Value>) -> PyResult<Bound<'py, PyList>> {
    PyList::new(py, values.map(|value| object(py, value)).collect::<PyResult<Vec<_>>>()?)
}

fn object<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Null => py.None().into_bound_py_any(py),
        Value::Flag(flag) => flag.into_bound_py_any(py),
        Value::Integer(integer) => integer.into_bound_py_any(py),
        Value::Count(count) if count.fract() == 0.0 && count.abs() < 9e15 => (*count as i64).into_bound_py_any(py),
        Value::Number(number) | Value::Count(number) => number.into_bound_py_any(py),
        Value::Text(text) => text.into_bound_py_any(py),
        Value::List(values) => list(py, values.iter())?.into_bound_py_any(py),
        Value::Sheet(own) => sheet(py, own),
        Value::Object(fields) => {
            let named = PyDict::new(py);
            for (name, value) in fields {
                named.set_item(name, object(py, value)?)?;
            }
            named.into_bound_py_any(py)
        }
    }
}

#[pyclass(frozen, module = "carerank._native")]
pub struct Results(pub embedded::Results);

#[pymethods]
impl Results {
    fn fields<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        object(py, &self.0.fields())
    }

    fn warnings(&self) -> Vec<(&str, String)> {
        self.0.warnings.clone()
    }

    fn text(&self, py: Python, format: &str, table: Option<&str>) -> PyResult<String> {
        away(py, |stopper| self.0.text(format, table, stopper))
    }

    fn for_a_notebook(&self, py: Python) -> PyResult<String> {
        away(py, |stopper| self.0.for_a_notebook(stopper))
    }

    fn save(&self, py: Python, path: PathBuf, table: Option<&str>) -> PyResult<()> {
        away(py, |stopper| self.0.save(&path, table, stopper))
    }
}
