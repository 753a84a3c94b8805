//! Does work away from the interpreter, and stops it on Ctrl-C.

use carerank::ErrorKind;
use carerank::internal::embedded::{Failure, Stopper};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// Between looks for Ctrl-C.
const PAUSE: Duration = Duration::from_millis(40);
/// As much as a program's main thread has.
const STACK_BYTES: usize = 8 << 20;

pub fn exception(py: Python, failure: Failure) -> PyErr {
    let class = match failure.kind {
        ErrorKind::Usage => "UsageError",
        ErrorKind::Data | ErrorKind::Layout => "DataError",
        _ => "Error",
    };
    let Failure { message, cause, source, line, row, .. } = failure;
    let made =
        py.import("carerank._errors").and_then(|own| own.call_method1(class, (message, cause, source, line, row)));
    made.map_or_else(|error| error, PyErr::from_value)
}

pub fn away<T: Send>(py: Python, work: impl FnOnce(&Stopper) -> Result<T, Failure> + Send) -> PyResult<T> {
    // A pool for this work alone: the global one would have no threads in a process that was forked.
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
    let pool = pool.map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?;
    let (stopper, mut outcome, mut signals) = (Stopper::default(), None, Ok(()));
    py.detach(|| {
        let (running, ended) = channel::<()>();
        pool.in_place_scope(|scope| {
            scope.spawn(|_| {
                let _running = running;
                outcome = Some(work(&stopper));
            });
            while signals.is_ok() && ended.recv_timeout(PAUSE) == Err(RecvTimeoutError::Timeout) {
                signals = Python::attach(|py| py.check_signals());
            }
            stopper.stop();
        });
    });
    signals?;
    let outcome = outcome.ok_or_else(|| PyRuntimeError::new_err("the work ended with no answer"))?;
    outcome.map_err(|failure| exception(py, failure))
}
