//! What the files' paths say of their rows: a name for each file, and the values of folders such as `year=2023`.

use std::collections::HashSet;
use std::path::Path;

fn parts(path: &str) -> Vec<&str> {
    Path::new(path).iter().filter_map(|part| part.to_str()).collect()
}

/// Each file's name, with as many of its folders as it takes to tell them all apart.
pub fn names(paths: &[&str]) -> Vec<String> {
    let all = Vec::from_iter(paths.iter().map(|path| parts(path)));
    let ends = |count: usize| Vec::from_iter(all.iter().map(|own| own[own.len().saturating_sub(count)..].join("/")));
    let longest = all.iter().map(Vec::len).max().unwrap_or(1);
    let is_distinct = |names: &Vec<String>| HashSet::<&String>::from_iter(names).len() == names.len();
    (1..=longest).map(ends).find(is_distinct).unwrap_or_else(|| ends(1))
}

/// The name and the value of each folder of a partition.
pub fn partitions(path: &str) -> Vec<(&str, String)> {
    let folders = parts(path).into_iter().rev().skip(1).rev();
    let value = |text: &str| if text == "__HIVE_DEFAULT_PARTITION__" { String::new() } else { unescaped(text) };
    folders.filter_map(|folder| folder.split_once('=')).map(|(name, text)| (name, value(text))).collect()
}

/// With `%20` as a space.
fn unescaped(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece[2..].bytes())),
            None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
