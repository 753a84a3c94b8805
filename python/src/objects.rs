//! A list of Python's objects as an array, for the columns that no Arrow library has converted.

use arrow_array::{ArrayRef, Float64Array, LargeStringArray};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyList};
use std::sync::Arc;

fn fraction(value: &Bound<PyAny>) -> Option<f64> {
    value.cast::<PyFloat>().ok().map(|number| number.value())
}

fn text(value: &Bound<PyAny>) -> PyResult<Option<String>> {
    Ok(match fraction(value) {
        _ if value.is_none() => None,
        Some(number) if number.is_nan() => None,
        Some(number) => Some(number.to_string()),
        None => Some(value.str()?.to_cow()?.into_owned()),
    })
}

/// None and NaN are missing. Unless all the others are floats, each is what `str` makes of it.
pub fn array(values: &Bound<PyList>) -> PyResult<ArrayRef> {
    if values.iter().all(|value| value.is_none() || fraction(&value).is_some()) {
        return Ok(Arc::new(Float64Array::from_iter(values.iter().map(|value| fraction(&value)))));
    }
    Ok(Arc::new(values.iter().map(|value| text(&value)).collect::<PyResult<LargeStringArray>>()?))
}
