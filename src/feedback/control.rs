//! Progress and cancellation of a long computation.

use crate::feedback::{Error, ErrorKind, Result};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    pub stage: &'static str,
    pub fraction: Option<f64>,
}

impl Default for Progress {
    fn default() -> Self {
        Self { stage: "working", fraction: None }
    }
}

/// Shared between a computation and whoever waits for it.
#[derive(Debug, Default)]
pub struct Control {
    cancelled: std::sync::Arc<AtomicBool>,
    progress: Mutex<Progress>,
}

impl Control {
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// For a part of the work: it is cancelled with the whole, and its progress is not shown.
    pub fn quiet(&self) -> Self {
        Self { cancelled: self.cancelled.clone(), ..Self::default() }
    }

    /// Fails once the computation is no longer wanted.
    pub fn check(&self) -> Result<()> {
        if self.cancelled.load(Ordering::Relaxed) {
            return Err(Error::new(ErrorKind::Cancelled, "cancelled"));
        }
        Ok(())
    }

    pub fn begin(&self, stage: &'static str) -> Result<()> {
        *lock(&self.progress) = Progress { stage, fraction: None };
        self.check()
    }

    pub fn advance(&self, done: usize, total: usize) -> Result<()> {
        lock(&self.progress).fraction = Some((done as f64 / total.max(1) as f64).min(1.0));
        self.check()
    }

    pub fn progress(&self) -> Progress {
        *lock(&self.progress)
    }
}

/// Not `get_or_init`: a thread that waits on rayon may take up a task that comes to the same cell.
pub(crate) fn get_or_try<T>(cell: &std::sync::OnceLock<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}

/// The same, for what cannot fail.
pub(crate) fn cached<T: Copy>(cell: &std::sync::OnceLock<T>, make: impl FnOnce() -> T) -> T {
    let value = cell.get().copied().unwrap_or_else(make);
    *cell.get_or_init(|| value)
}

/// Locks a mutex. A panic elsewhere is reported where it happened, so poison is passed over.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl std::fmt::Display for Progress {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.fraction {
            Some(fraction) => write!(f, "{} {:.0}%", self.stage, 100.0 * fraction),
            None => write!(f, "{}…", self.stage),
        }
    }
}
