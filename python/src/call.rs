//! Runs a command away from the interpreter.

use crate::frame::Frame;
use crate::results::{Results, exception};
use carerank::internal::embedded::{Call, Given, Stopper};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use std::ffi::OsString;
use std::time::Duration;

/// Between looks for Ctrl-C.
const PAUSE: Duration = Duration::from_millis(40);
/// As much as a program's main thread has.
const STACK_BYTES: usize = 8 << 20;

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
    let (call, stopper) = (call(Some(command), positional, keywords), Stopper::default());
    // A pool for this call alone: the global one would have no threads in a process that was forked.
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
    let pool = pool.map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?;
    let (mut outcome, mut signals) = (None, Ok(()));
    py.detach(|| {
        let (running, ended) = std::sync::mpsc::channel::<()>();
        pool.in_place_scope(|scope| {
            scope.spawn(|_| {
                let _running = running;
                outcome = Some(call.answer(typed, &stopper));
            });
            while signals.is_ok() && ended.recv_timeout(PAUSE) == Err(std::sync::mpsc::RecvTimeoutError::Timeout) {
                signals = Python::attach(|py| py.check_signals());
            }
            stopper.stop();
        });
    });
    signals?;
    match outcome {
        Some(Ok(results)) => Ok(Results(results)),
        Some(Err(failure)) => Err(exception(py, failure)),
        None => Err(PyRuntimeError::new_err("the command ended with no answer")),
    }
}

#[pyfunction]
pub fn explore(py: Python, positional: Vec<Argument>, keywords: Vec<(String, Argument)>) -> PyResult<()> {
    let call = call(None, positional, keywords);
    py.detach(|| call.explore()).map_err(|failure| exception(py, failure))
}
