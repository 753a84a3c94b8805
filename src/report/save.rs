//! Writes a file whole or not at all.

use std::io::{self, Write};
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existing {
    /// Fail with [`io::ErrorKind::AlreadyExists`].
    Keep,
    Replace,
}

/// Why a file was not saved.
pub fn unwritable(path: &Path, error: &io::Error) -> String {
    let cause = match error.kind() {
        io::ErrorKind::NotFound => "its folder does not exist".to_owned(),
        kind => kind.to_string(),
    };
    format!("cannot write {}: {cause}", path.display())
}

/// The file at the end need not exist.
fn through_links(path: &Path) -> io::Result<std::path::PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..40 {
        let Ok(target) = std::fs::read_link(&path) else { return Ok(path) };
        path = path.parent().unwrap_or(Path::new("")).join(target);
    }
    Err(io::Error::other("its links go round in a circle"))
}

/// The text goes to a temporary file beside `path`, which then takes its name in one step.
pub fn save(path: &Path, text: &str, existing: Existing) -> io::Result<()> {
    // What is replaced is the file that a link leads to, and it keeps its permissions.
    let path = &if existing == Existing::Replace { through_links(path)? } else { path.to_owned() };
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Created as any file is, so that the umask decides who may read it.
    let mut file =
        tempfile::Builder::new().prefix(".carerank").make_in(folder, |path| std::fs::File::create_new(path))?;
    if let Ok(replaced) = std::fs::metadata(path) {
        file.as_file().set_permissions(replaced.permissions())?;
    }
    file.write_all(text.as_bytes())?;
    file.as_file().sync_all()?;
    let persisted = if existing == Existing::Keep { file.persist_noclobber(path) } else { file.persist(path) };
    persisted.map(drop).map_err(|failure| failure.error)
}

#[cfg(all(test, unix))]
mod tests {
    use super::{Existing, save};
    use std::os::unix::fs::{PermissionsExt, symlink};

    #[test]
    fn replacing_keeps_a_link_and_a_mode() {
        let folder = tempfile::tempdir().unwrap();
        let [file, link] = ["private.csv", "link.csv"].map(|name| folder.path().join(name));
        std::fs::write(&file, "old").unwrap();
        std::fs::set_permissions(&file, PermissionsExt::from_mode(0o600)).unwrap();
        symlink("private.csv", &link).unwrap();
        save(&link, "new", Existing::Replace).unwrap();
        assert!(link.is_symlink());
        assert_eq!(std::fs::read_to_string(&file).unwrap(), "new");
        assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o600);
    }
}
