//! The files that a folder or a pattern stands for.

use super::source::io_error;
use crate::feedback::{Error, FileNote, Notice, Result};
use crate::settings::{FileRole, Origin};
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

/// Those of data. Of two files that differ in no more, the earlier is read; the first five are of ballots.
const EXTENSIONS: [&str; 18] = [
    "soc", "soi", "toi", "toc", "blt", "csv", "tsv", "parquet", "jsonl", "ndjson", "json", "xlsx", "xlsm", "xlsb",
    "xls", "ods", "pgn", "txt",
];
const BALLOT_EXTENSIONS: usize = 5;
/// The names of notes about the data.
const ASIDES: [&str; 10] = [
    "readme",
    "license",
    "licence",
    "changelog",
    "citation",
    "info",
    "dataset_info",
    "dataset_infos",
    "dataset_dict",
    "state",
];
/// A link may lead back to a folder above it.
const MOST_DEPTH: usize = 8;

pub struct Found {
    pub origin: Origin,
    pub is_one_of_many: bool,
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The path less its extensions, and their place among those of data.
fn split(path: &Path) -> Option<(PathBuf, (usize, bool))> {
    let name = name(path);
    let (stem, extension) = name.trim_end_matches(".gz").rsplit_once('.')?;
    let place = EXTENSIONS.iter().position(|known| *known == extension)?;
    Some((path.with_file_name(stem), (place, name.ends_with(".gz"))))
}

fn is_aside(path: &Path) -> bool {
    let name = name(path);
    let is_note = name.ends_with(".md") || ASIDES.contains(&name.split('.').next().unwrap_or_default());
    is_note || name.starts_with(['.', '_']) || name.starts_with("~$")
}

/// A folder's files of data; or if it has none, those of its subfolders. What else it holds is `left_out`.
fn in_folder(folder: &Path, depth: usize, left_out: &mut Vec<PathBuf>) -> Result<Vec<PathBuf>> {
    let entries = std::fs::read_dir(folder).and_then(Iterator::collect::<std::io::Result<Vec<_>>>).map_err(io_error)?;
    let paths = entries.iter().map(|entry| entry.path()).filter(|path| !is_aside(path));
    let (folders, files): (Vec<PathBuf>, Vec<PathBuf>) = paths.partition(|path| path.is_dir());
    let is_within = |path: &PathBuf, count: usize| split(path).is_some_and(|(_, (place, _))| place < count);
    // Beside ballots, a table describes them.
    let has_ballots = files.iter().any(|path| is_within(path, BALLOT_EXTENSIONS));
    let count = if has_ballots { BALLOT_EXTENSIONS } else { EXTENSIONS.len() };
    let (mut data, others): (Vec<PathBuf>, Vec<PathBuf>) = files.into_iter().partition(|path| is_within(path, count));
    left_out.extend(others);
    if !data.is_empty() || depth == MOST_DEPTH {
        left_out.extend(folders);
        return Ok(data);
    }
    for folder in folders {
        data.extend(in_folder(&folder, depth + 1, left_out)?);
    }
    Ok(data)
}

fn matching(pattern: &str) -> Result<Vec<PathBuf>> {
    let options = glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let found =
        glob::glob_with(pattern, options).map_err(|error| Error::usage(format!("not a pattern: {}", error.msg)))?;
    let paths = found.collect::<std::result::Result<Vec<_>, _>>().map_err(|error| io_error(error.into()))?;
    Ok(paths.into_iter().filter(|path| path.is_file() && !name(path).starts_with("~$")).collect())
}

/// Those that have the name of another in a better format.
fn copies(paths: &[PathBuf]) -> Vec<PathBuf> {
    let mut best = HashMap::new();
    for (stem, format) in paths.iter().filter_map(|path| split(path)) {
        best.entry(stem).and_modify(|known| *known = format.min(*known)).or_insert(format);
    }
    paths.iter().filter(|path| split(path).is_some_and(|(stem, format)| best[&stem] < format)).cloned().collect()
}

fn shown(paths: &[PathBuf], within: &Path) -> Vec<String> {
    let mut names =
        Vec::from_iter(paths.iter().map(|path| path.strip_prefix(within).unwrap_or(path).display().to_string()));
    names.sort();
    names
}

/// None for a path that names one file.
fn matches(path: &Path, items: Option<&Path>, notes: &mut Vec<FileNote>) -> Result<Option<Vec<PathBuf>>> {
    let (text, mut left_out) = (path.to_string_lossy(), Vec::new());
    let (mut paths, absence) = if path.is_dir() {
        (in_folder(path, 0, &mut left_out)?, "this folder holds no file of data; name one that does")
    } else if !path.exists() && text.contains(['*', '?', '[']) {
        (matching(&text)?, "no file matches this pattern; check the path")
    } else {
        return Ok(None);
    };
    for paths in [&mut paths, &mut left_out] {
        paths.retain(|path| items.is_none_or(|items| identity(path) != items));
    }
    if paths.is_empty() {
        return Err(Error::data(absence));
    }
    if !left_out.is_empty() {
        notes.push(FileNote::LeftOut { names: shown(&left_out, path) });
    }
    let copies = copies(&paths);
    if !copies.is_empty() {
        notes.push(FileNote::Copies { names: shown(&copies, path), are_left_out: true });
    }
    let copies = HashSet::<PathBuf>::from_iter(copies);
    paths.retain(|path| !copies.contains(path));
    paths.sort();
    Ok(Some(paths))
}

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// Each file once. The items file is left out of folders and patterns.
pub fn expand(origins: &[Origin], items: Option<&Origin>, notices: &mut Vec<Notice>) -> Result<Vec<Found>> {
    let items = if let Some(Origin::Path(path)) = items { Some(identity(path)) } else { None };
    let (mut seen, mut found, mut named) = (HashSet::new(), Vec::new(), Vec::new());
    for origin in origins {
        let Origin::Path(path) = origin else {
            found.push(Found { origin: origin.clone(), is_one_of_many: false });
            continue;
        };
        let (name, mut notes) = (path.display().to_string(), Vec::new());
        let many = matches(path, items.as_deref(), &mut notes).map_err(|error| error.in_file(&name))?;
        notices.extend(notes.into_iter().map(|note| note.in_file(&name, FileRole::Comparisons)));
        let is_one_of_many = many.is_some();
        for path in many.unwrap_or_else(|| vec![path.clone()]) {
            if seen.insert(identity(&path)) {
                named.push(path.clone());
                found.push(Found { origin: Origin::Path(path), is_one_of_many });
            }
        }
    }
    if let names @ [first, ..] = &shown(&copies(&named), Path::new(""))[..] {
        let note = FileNote::Copies { names: names.to_vec(), are_left_out: false };
        notices.push(note.in_file(first, FileRole::Comparisons));
    }
    if found.is_empty() {
        return Err(Error::usage("no file of comparisons is named"));
    }
    Ok(found)
}

/// The files that an origin stands for just now.
pub fn present(origin: &Origin) -> Vec<PathBuf> {
    let Origin::Path(path) = origin else { return Vec::new() };
    matches(path, None, &mut Vec::new()).ok().flatten().unwrap_or_else(|| vec![path.clone()])
}
