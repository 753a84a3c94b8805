//! Column names, and finding one whatever its case and spacing.

use super::cell::{composed, trimmed};
use crate::base::text::{quoted, unknown};
use crate::feedback::{Error, FileNote, Result};
use foldhash::HashMap;

#[derive(Clone, Debug)]
pub struct Header {
    pub names: Vec<String>,
    pub keys: Vec<String>,
    unnamed: Vec<bool>,
}

/// What pandas calls an index that has no name.
pub const UNNAMED_INDEX: &str = "__index_level_0__";

pub fn is_key_char(c: char) -> bool {
    c.is_alphanumeric() || c == '#'
}

/// A name in lower case without spaces or punctuation.
pub fn key(name: &str) -> String {
    composed(name).chars().filter(|c| is_key_char(*c)).flat_map(char::to_lowercase).collect()
}

/// A name's words in lower case, cut at punctuation, capitals and digits.
pub fn words(name: &str) -> Vec<String> {
    let (mut words, mut previous): (Vec<String>, _) = (Vec::new(), ' ');
    let mut chars = name.chars().peekable();
    while let Some(c) = chars.next() {
        let ends_capitals = previous.is_uppercase() && chars.peek().is_some_and(|next| next.is_lowercase());
        let is_new = !previous.is_alphanumeric()
            || c.is_numeric() != previous.is_numeric()
            || (c.is_uppercase() && (previous.is_lowercase() || ends_capitals));
        match words.last_mut() {
            _ if !c.is_alphanumeric() => {}
            Some(word) if !is_new => word.extend(c.to_lowercase()),
            _ => words.push(c.to_lowercase().collect()),
        }
        previous = c;
    }
    words
}

/// The one of `names` that `wanted` means: exactly, or else by its key.
pub fn find<'a>(noun: &str, wanted: &str, names: impl Iterator<Item = &'a str> + Clone) -> Result<usize> {
    if let Some(exact) = names.clone().position(|name| name == wanted.trim()) {
        return Ok(exact);
    }
    let wanted_key = key(wanted);
    let alike: Vec<(usize, &str)> =
        names.clone().enumerate().filter(|(_, name)| !wanted_key.is_empty() && key(name) == wanted_key).collect();
    match alike[..] {
        [(only, _)] => Ok(only),
        [(_, one), (_, other), ..] => Err(Error::usage(format!(
            "{} could be {} or {}; write it exactly",
            quoted(wanted),
            quoted(one),
            quoted(other)
        ))),
        [] => Err(Error::usage(unknown(noun, wanted, names))),
    }
}

impl Header {
    /// Names every column: a blank one by its number, a repeated one with a count.
    pub fn new(cells: &[String], notes: &mut Vec<FileNote>) -> Self {
        let mut seen: HashMap<String, usize> = HashMap::default();
        let mut header = Self { names: Vec::new(), keys: Vec::new(), unnamed: Vec::new() };
        for (index, cell) in cells.iter().enumerate() {
            let cell = composed(trimmed(cell)).replace(['\r', '\n'], " ");
            let mut name = if cell.is_empty() { format!("column{}", index + 1) } else { cell.clone() };
            let count = *seen.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
            if count > 1 {
                name = format!("{name} ({count})");
                notes.push(FileNote::RepeatedColumn { name: cell.clone(), renamed: name.clone() });
            }
            header.unnamed.push(cell.is_empty() || cell.starts_with("Unnamed: ") || cell.starts_with("__index_level_"));
            header.keys.push(key(&name));
            header.names.push(name);
        }
        header
    }

    pub fn push(&mut self, name: &str) {
        self.names.push(name.to_owned());
        self.keys.push(key(name));
        self.unnamed.push(false);
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn all(&self) -> Vec<usize> {
        (0..self.len()).collect()
    }

    /// Whether the column has no name of its own, like the index that R and pandas write.
    pub fn is_unnamed(&self, column: usize) -> bool {
        self.unnamed[column]
    }

    pub fn find(&self, wanted: &str) -> Result<usize> {
        find("column", wanted, self.names.iter().map(String::as_str))
    }

    /// The columns with these keys, in the keys' order. A nested field counts by its last part too.
    pub fn with_keys<'a>(&'a self, keys: &'a [&str]) -> impl Iterator<Item = usize> + 'a {
        let last_part = |column: usize| self.names[column].rsplit_once('.').map(|(_, last)| key(last));
        let whole =
            keys.iter().flat_map(move |wanted| (0..self.len()).filter(move |column| self.keys[*column] == *wanted));
        whole.chain((0..self.len()).filter(move |column| {
            last_part(*column).is_some_and(|last| keys.contains(&last.as_str()))
                && !keys.contains(&self.keys[*column].as_str())
        }))
    }
}
