//! The compiled part of the Python module. It only passes values between Python and the `carerank` crate.

mod arrow;
mod call;
mod frame;
mod objects;
mod results;
mod work;

use carerank::internal::embedded::{self, ValueKind};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::ffi::OsString;

/// Runs the program, and gives its exit status.
#[pyfunction]
fn main(py: Python, words: Vec<OsString>) -> u8 {
    py.detach(|| carerank::internal::main(&words))
}

#[pyfunction]
fn settings(py: Python) -> PyResult<Vec<Bound<PyDict>>> {
    let mut all = Vec::new();
    for keyword in embedded::settings() {
        let kind = match keyword.kind {
            None => "switch",
            Some(ValueKind::Text) => "text",
            Some(ValueKind::Whole) => "whole",
            Some(ValueKind::Number) => "number",
            Some(ValueKind::Table) => "table",
        };
        let setting = PyDict::new(py);
        setting.set_item("name", keyword.name)?;
        setting.set_item("kind", kind)?;
        setting.set_item("is_plural", keyword.is_plural)?;
        setting.set_item("choices", keyword.choices)?;
        setting.set_item("is_of_forecasts", keyword.is_of_forecasts)?;
        setting.set_item("is_common", keyword.is_common)?;
        setting.set_item("help", keyword.help)?;
        all.push(setting);
    }
    Ok(all)
}

#[pyfunction]
fn commands() -> Vec<String> {
    embedded::commands()
}

#[pyfunction]
fn keywords(command: Option<&str>) -> Vec<String> {
    embedded::keywords(command)
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<frame::Frame>()?;
    module.add_class::<results::Results>()?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_function(wrap_pyfunction!(settings, module)?)?;
    module.add_function(wrap_pyfunction!(commands, module)?)?;
    module.add_function(wrap_pyfunction!(keywords, module)?)?;
    module.add_function(wrap_pyfunction!(call::answer, module)?)?;
    module.add_function(wrap_pyfunction!(call::explore, module)?)
}
