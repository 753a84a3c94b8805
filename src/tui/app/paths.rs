//! Paths as they are typed in a prompt.

use crate::base::text::quoted;
use crate::feedback::{Error, Result};
use crate::settings::{Input, Origin};
use std::path::{MAIN_SEPARATOR, Path, PathBuf, is_separator};

/// `~` is the home folder, as in a shell.
pub fn expanded(text: &str) -> PathBuf {
    let path = PathBuf::from(text);
    match (path.strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path,
    }
}

/// The folder of the open file, where its items file most often is.
pub fn folder_of(input: &Input) -> Option<&Path> {
    match input.origins.first()? {
        Origin::Path(path) if path.is_dir() => Some(path),
        Origin::Path(path) => path.parent(),
        Origin::Memory { .. } | Origin::Frame(_) => None,
    }
}

/// From the working folder, and then from the other one.
fn places(text: &str, other: Option<&Path>) -> Vec<PathBuf> {
    let path = expanded(text);
    let mut places = vec![Path::new(".").join(&path)];
    places.extend(other.map(|folder| folder.join(path)));
    places
}

pub fn existing_file(text: &str, other: Option<&Path>) -> Result<PathBuf> {
    match places(text, other).into_iter().find(|path| path.is_file()) {
        Some(path) => Ok(path.strip_prefix(".").unwrap_or(&path).to_owned()),
        None => Err(Error::usage(format!("there is no file {}; tab completes a name", quoted(text)))),
    }
}

/// The text, lengthened by what all the names that fit it share, and those names.
pub fn completed(text: &str, other: Option<&Path>) -> (String, Vec<String>) {
    let (folder, start) = text.split_at(text.rfind(is_separator).map_or(0, |place| place + 1));
    let mut names = Vec::new();
    for place in places(folder, other) {
        for entry in std::fs::read_dir(place).into_iter().flatten().flatten() {
            let Ok(mut name) = entry.file_name().into_string() else { continue };
            let is_hidden = name.starts_with('.') && start.is_empty();
            if !name.starts_with(start) || is_hidden || name.contains(char::is_control) {
                continue;
            }
            if entry.path().is_dir() {
                name.push(MAIN_SEPARATOR);
            }
            names.push(name);
        }
    }
    names.sort();
    names.dedup();
    let mut shared = names.first().map_or(start, String::as_str).to_owned();
    while !names.iter().all(|name| name.starts_with(&shared)) {
        shared.pop();
    }
    (format!("{folder}{shared}"), names)
}
