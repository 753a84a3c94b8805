//! Python's arguments as a call of a command.

use crate::frame::Frame;
use crate::results::Results;
use crate::work::{away, exception};
use carerank::internal::embedded::{Call, Given};
use pyo3::prelude::*;
use std::ffi::OsString;

#[derive(FromPyObject)]
pub enum Argument<'py> {
    Switch(bool),
    Frame(PyRef<'py, Frame>),
    Word(OsString),
    List(Vec<String>),
}

impl From<Argument<'_>> for Given {
    fn from(argument: Argument) -> Self {
        match argument {
            Argument::Switch(is_on) => Self::Switch(is_on),
            Argument::Frame(frame) => Self::Frame(frame.shared()),
            Argument::Word(word) => Self::Word(word),
            Argument::List(values) => Self::List(values),
        }
    }
}

fn call(command: Option<String>, positional: Vec<Argument>, keywords: Vec<(String, Argument)>) -> Call {
    let positional = positional.into_iter().map(Given::from).collect();
    Call { command, positional, keywords: keywords.into_iter().map(|(name, value)| (name, value.into())).collect() }
}

#[pyfunction]
pub fn answer(
    py: Python,
    command: String,
    positional: Vec<Argument>,
    keywords: Vec<(String, Argument)>,
    typed: &str,
) -> PyResult<Results> {
    let call = call(Some(command), positional, keywords);
    away(py, |stopper| call.answer(typed, stopper)).map(Results)
}

#[pyfunction]
pub fn explore(py: Python, positional: Vec<Argument>, keywords: Vec<(String, Argument)>) -> PyResult<()> {
    let call = call(None, positional, keywords);
    py.detach(|| call.explore()).map_err(|failure| exception(py, failure))
}
