//! Progress and cancellation of a long computation.

use crate::feedback::{Error, ErrorKind, Result};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Before this, the pace says little of the rest.
const LEAST_WATCHED: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    pub stage: &'static str,
    pub fraction: Option<f64>,
    /// Of this stage, at its pace so far.
    pub left: Option<Duration>,
}

impl Progress {
    pub fn at(stage: &'static str) -> Self {
        Self { stage, fraction: None, left: None }
    }
}

/// A fraction that was done, and when.
type Mark = (f64, Instant);

#[derive(Debug, Default)]
struct Stage {
    name: Option<&'static str>,
    /// The first and the latest.
    marks: Option<[Mark; 2]>,
}

impl Stage {
    fn advance(&mut self, mark: Mark) {
        // Threads report a little out of turn; a long way back is another pass.
        let first = self.marks.filter(|[_, last]| mark.0 > last.0 - 0.2).map_or(mark, |[first, _]| first);
        self.marks = Some([first, mark]);
    }

    fn progress(&self, now: Instant) -> Progress {
        let stage = self.name.unwrap_or("working");
        let Some([first, last]) = self.marks else { return Progress::at(stage) };
        let (gained, taken) = (last.0 - first.0, last.1 - first.1);
        let left = (gained > 0.02 && taken >= LEAST_WATCHED).then(|| taken.mul_f64((1.0 - last.0) / gained));
        Progress { stage, fraction: Some(last.0), left: left.and_then(|left| left.checked_sub(now - last.1)) }
    }
}

/// Shared between a computation and whoever waits for it.
#[derive(Debug, Default)]
pub struct Control {
    cancelled: std::sync::Arc<AtomicBool>,
    stage: Mutex<Stage>,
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
        *lock(&self.stage) = Stage { name: Some(stage), marks: None };
        self.check()
    }

    pub fn advance(&self, done: usize, total: usize) -> Result<()> {
        lock(&self.stage).advance(((done as f64 / total.max(1) as f64).min(1.0), Instant::now()));
        self.check()
    }

    pub fn progress(&self) -> Progress {
        lock(&self.stage).progress(Instant::now())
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
        let Some(fraction) = self.fraction else { return write!(f, "{}…", self.stage) };
        write!(f, "{} {:.0}%", self.stage, 100.0 * fraction)?;
        match self.left.map_or(0, |left| left.as_secs()) {
            0 => Ok(()),
            seconds @ ..90 => write!(f, ", {seconds} s left"),
            seconds => write!(f, ", {} min left", (seconds + 30) / 60),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Duration, Instant, Stage};

    #[test]
    fn the_time_left_follows_the_pace_of_the_present_pass() {
        let (start, mut stage) = (Instant::now(), Stage::default());
        let at = |seconds: u64| start + Duration::from_secs(seconds);
        let mut told = |fraction: f64, seconds: u64| {
            stage.advance((fraction, at(seconds)));
            stage.progress(at(seconds)).to_string()
        };
        assert_eq!([told(0.0, 0), told(0.5, 10)], ["working 0%", "working 50%, 10 s left"]);
        assert_eq!([told(0.0, 20), told(0.25, 80)], ["working 0%", "working 25%, 3 min left"]);
    }
}
