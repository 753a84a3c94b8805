//! A value that a worker computes, tied to the key that it was asked for under.

use crate::feedback::{Control, Error, Progress, Result, lock};
use crate::tui::Event;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex};

/// Equal when it is the very same allocation.
pub struct Same<T>(pub Arc<T>);

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

struct State<V> {
    value: Option<Arc<V>>,
    error: Option<Error>,
    is_done: bool,
}

/// A running job's side of a task.
pub struct Job<V> {
    pub control: Control,
    state: Mutex<State<V>>,
    wake: Sender<Event>,
}

impl<V> Job<V> {
    /// Shows a first part of the answer while the rest is computed.
    pub fn publish(&self, value: V) {
        lock(&self.state).value = Some(Arc::new(value));
        let _ = self.wake.send(Event::Job);
    }

    fn finish(&self, result: Result<V>) {
        let mut state = lock(&self.state);
        match result {
            Ok(value) => state.value = Some(Arc::new(value)),
            Err(error) => state.error = Some(error),
        }
        state.is_done = true;
        let _ = self.wake.send(Event::Job);
    }
}

/// A new key cancels the old job and forgets where it writes, so a stale result has nowhere to land.
pub struct Task<K, V> {
    current: Option<(K, Arc<Job<V>>)>,
    wake: Sender<Event>,
}

impl<K: PartialEq, V: Send + Sync + 'static> Task<K, V> {
    pub fn new(wake: &Sender<Event>) -> Self {
        Self { current: None, wake: wake.clone() }
    }

    /// Starts `work`, unless it has been started under this key.
    pub fn want(&mut self, key: K, work: impl FnOnce(&Job<V>) -> Result<V> + Send + 'static) {
        if self.key() == Some(&key) {
            return;
        }
        self.clear();
        let job = Arc::new(Job {
            control: Control::default(),
            state: Mutex::new(State { value: None, error: None, is_done: false }),
            wake: self.wake.clone(),
        });
        let worker = job.clone();
        if let Err(error) = std::thread::Builder::new().stack_size(8 << 20).spawn(move || worker.finish(work(&worker)))
        {
            job.finish(Err(Error::numerical(format!("no thread could be started: {error}"))));
        }
        self.current = Some((key, job));
    }

    pub fn key(&self) -> Option<&K> {
        self.current.as_ref().map(|(key, _)| key)
    }

    pub fn clear(&mut self) {
        if let Some((_, job)) = self.current.take() {
            job.control.cancel();
        }
    }

    pub fn keep_if(&mut self, is_current: impl FnOnce(&K) -> bool) {
        if !self.key().is_some_and(is_current) {
            self.clear();
        }
    }

    /// Gives up a job that is still running; a finished one is kept.
    pub fn abandon(&mut self) {
        if self.progress().is_some() {
            self.clear();
        }
    }

    pub fn value(&self) -> Option<Arc<V>> {
        lock(&self.current.as_ref()?.1.state).value.clone()
    }

    pub fn error(&self) -> Option<Error> {
        lock(&self.current.as_ref()?.1.state).error.clone()
    }

    /// None unless a job is running.
    pub fn progress(&self) -> Option<Progress> {
        let job = &self.current.as_ref()?.1;
        if lock(&job.state).is_done { None } else { Some(job.control.progress()) }
    }
}

impl<K, V> Drop for Task<K, V> {
    fn drop(&mut self) {
        if let Some((_, job)) = &self.current {
            job.control.cancel();
        }
    }
}
