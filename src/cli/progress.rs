//! A line of progress on standard error, for work that takes long enough to wonder about.

use crate::feedback::Control;
use std::io::{IsTerminal, Write, stderr};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

pub fn watched<T>(control: &Control, work: impl FnOnce(&Control) -> T) -> T {
    if !stderr().is_terminal() {
        return work(control);
    }
    let (running, ended) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut shown = false;
            while ended.recv_timeout(Duration::from_millis(if shown { 150 } else { 600 }))
                == Err(RecvTimeoutError::Timeout)
            {
                shown = stderr().write_all(format!("\r{}\x1b[K", control.progress()).as_bytes()).is_ok();
            }
            if shown {
                let _ = write!(stderr(), "\r\x1b[K");
            }
        });
        let _running = running;
        work(control)
    })
}
