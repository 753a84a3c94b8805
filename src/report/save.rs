//! Writes a file whole or not at all.

use std::io::{self, Write};
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existing {
    /// Fail with [`io::ErrorKind::AlreadyExists`].
    Keep,
    Replace,
}

/// The text goes to a temporary file beside `path`, which then takes its name in one step.
pub fn save(path: &Path, text: &str, existing: Existing) -> io::Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Created as any file is, so that the umask decides who may read it.
    let mut file =
        tempfile::Builder::new().prefix(".carerank").make_in(folder, |path| std::fs::File::create_new(path))?;
    file.write_all(text.as_bytes())?;
    file.as_file().sync_all()?;
    let persisted = if existing == Existing::Keep { file.persist_noclobber(path) } else { file.persist(path) };
    persisted.map(drop).map_err(|failure| failure.error)
}
