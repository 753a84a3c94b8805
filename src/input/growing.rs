//! Files that are still being written: when they change, and how much of them is whole.

use super::paths;
use crate::feedback::{Error, Result};
use crate::settings::Origin;
use std::fs::{File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

/// Between looks at the files' sizes and times, which work on every file system.
pub const PAUSE: Duration = Duration::from_millis(250);
/// The end of a line is sought in so many of the last bytes.
const TAIL_BYTES: u64 = 4 << 20;

/// The length of a file up to its last whole line; all of it, if it is not made of lines.
pub fn settled_length(file: &mut File, size: u64) -> io::Result<u64> {
    let (mut head, mut tail, start) = (Vec::new(), Vec::new(), size.saturating_sub(TAIL_BYTES));
    file.by_ref().take(1024).read_to_end(&mut head)?;
    file.seek(SeekFrom::Start(start))?;
    file.by_ref().take(size - start).read_to_end(&mut tail)?;
    let is_binary = head.contains(&0) || head.starts_with(&[0x1f, 0x8b]);
    let opening = head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&head).trim_ascii_start().first();
    let is_closed = matches!((opening, tail.trim_ascii_end().last()), (Some(b'{' | b'['), Some(b'}' | b']')));
    Ok(match tail.iter().rposition(|byte| matches!(byte, b'\n' | b'\r')) {
        Some(last) if !is_binary && !is_closed => start + last as u64 + 1,
        _ => size,
    })
}

/// What changes when a file is written to or replaced.
#[derive(PartialEq)]
struct Stamp {
    size: u64,
    modified: Option<SystemTime>,
    created: Option<SystemTime>,
}

impl From<Metadata> for Stamp {
    fn from(file: Metadata) -> Self {
        Self { size: file.len(), modified: file.modified().ok(), created: file.created().ok() }
    }
}

pub struct Watch {
    origins: Vec<Origin>,
    seen: Vec<(PathBuf, Option<Stamp>)>,
}

impl Watch {
    pub fn new(origins: Vec<Origin>) -> Result<Self> {
        let paths = Vec::from_iter(origins.iter().filter_map(|origin| match origin {
            Origin::Path(path) => Some(path),
            Origin::Memory { .. } | Origin::Frame(_) => None,
        }));
        let is_pipe = |path: &&PathBuf| path.metadata().is_ok_and(|own| !own.is_file() && !own.is_dir());
        if paths.is_empty() || origins.iter().any(Origin::is_stdin) || paths.iter().any(is_pipe) {
            return Err(Error::usage("only files and folders can be followed; have the results written to one"));
        }
        let mut watch = Self { origins, seen: Vec::new() };
        watch.has_changed();
        Ok(watch)
    }

    /// Since this was last asked. A folder or a pattern may have gained a file.
    pub fn has_changed(&mut self) -> bool {
        let mut present = Vec::new();
        for path in self.origins.iter().flat_map(paths::present) {
            let stamp = path.metadata().ok().map(Stamp::from);
            present.push((path, stamp));
        }
        std::mem::replace(&mut self.seen, present) != self.seen
    }
}
