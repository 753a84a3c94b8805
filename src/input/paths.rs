//! The files that a folder or a pattern stands for.

use super::source::io_error;
use crate::feedback::{Error, Result};
use crate::settings::Origin;
use std::path::{Path, PathBuf};

/// In a folder, other files are taken to be notes about the data.
const EXTENSIONS: [&str; 17] = [
    "csv", "tsv", "txt", "json", "jsonl", "ndjson", "parquet", "xlsx", "xlsm", "xlsb", "xls", "ods", "pgn", "soc",
    "soi", "toc", "toi",
];

pub struct Found {
    pub origin: Origin,
    pub is_one_of_many: bool,
}

fn is_data(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_aside = [".", "_", "~$", "readme", "license", "licence"].iter().any(|start| name.starts_with(start));
    let extension = name.trim_end_matches(".gz").rsplit('.').next().unwrap_or_default();
    path.is_file() && !is_aside && EXTENSIONS.contains(&extension)
}

/// None for a path that names one file.
fn matches(path: &Path) -> Result<Option<Vec<PathBuf>>> {
    let text = path.to_string_lossy();
    let (mut paths, absence) = if path.is_dir() {
        let entries =
            std::fs::read_dir(path).and_then(Iterator::collect::<std::io::Result<Vec<_>>>).map_err(io_error)?;
        let paths: Vec<PathBuf> = entries.iter().map(|entry| entry.path()).filter(|path| is_data(path)).collect();
        (paths, "this folder holds no file of data; name one that does")
    } else if !path.exists() && text.contains(['*', '?', '[']) {
        let found = glob::glob(&text).map_err(|error| Error::usage(format!("not a pattern: {}", error.msg)))?;
        let paths = found.collect::<std::result::Result<Vec<_>, _>>().map_err(|error| io_error(error.into()))?;
        (paths.into_iter().filter(|path| path.is_file()).collect(), "no file matches this pattern; check the path")
    } else {
        return Ok(None);
    };
    if paths.is_empty() {
        return Err(Error::data(absence));
    }
    paths.sort();
    Ok(Some(paths))
}

/// Each file once. The items file is left out of folders and patterns.
pub fn expand(origins: &[Origin], items: Option<&Origin>) -> Result<Vec<Found>> {
    let identity = |origin: &Origin| match origin {
        Origin::Path(path) => Origin::Path(path.canonicalize().unwrap_or_else(|_| path.clone())),
        Origin::Memory { .. } => origin.clone(),
    };
    let (items, mut seen, mut found) = (items.map(identity), Vec::new(), Vec::new());
    for origin in origins {
        let many = match origin {
            Origin::Path(path) => matches(path).map_err(|error| error.in_file(&path.display().to_string()))?,
            Origin::Memory { .. } => None,
        };
        let is_one_of_many = many.is_some();
        for origin in many.map_or(vec![origin.clone()], |paths| paths.into_iter().map(Origin::Path).collect()) {
            let own = identity(&origin);
            let is_items = is_one_of_many && Some(&own) == items.as_ref();
            if !is_items && !seen.contains(&own) {
                seen.push(own);
                found.push(Found { origin, is_one_of_many });
            }
        }
    }
    if found.is_empty() {
        return Err(Error::usage("no file of comparisons is named"));
    }
    Ok(found)
}
