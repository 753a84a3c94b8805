//! A table with a row for each item, held whole.

use super::{Column, Header, Kind};
use crate::feedback::{Notice, Position, Result};
use std::sync::Arc;

pub struct ItemTable {
    pub name: String,
    pub header: Header,
    pub columns: Vec<Arc<Column>>,
    pub positions: Vec<Position>,
    pub notices: Vec<Notice>,
}

impl ItemTable {
    pub fn len(&self) -> usize {
        self.positions.len()
    }

    pub fn column(&self, name: &str) -> Result<usize> {
        self.header.find(name).map_err(|error| error.in_file(&self.name))
    }

    /// The column of names to show beside the ids in column `id`.
    pub fn label_column(&self, id: usize) -> Option<usize> {
        const KEYS: [&str; 5] = ["name", "label", "title", "displayname", "fullname"];
        let header = &self.header;
        let mut others = header.all().into_iter().filter(|column| *column != id && !header.is_unnamed(*column));
        let is_distinct_text = |column: &usize| {
            let column = &self.columns[*column];
            matches!(column.kind, Kind::Text)
                && column.cells.iter().collect::<foldhash::HashSet<_>>().len() * 10 >= self.len() * 9
        };
        // Numbers and codes say little, so any column that tells the items apart is better to show.
        let is_short_code = |cell: &str| cell.len() <= 5 && !cell.contains(char::is_lowercase);
        let ids_are_codes = !matches!(self.columns[id].kind, Kind::Text)
            || ["id", "code", "key", "slug"].iter().any(|word| header.keys[id].ends_with(word))
            || self.columns[id].cells.iter().all(is_short_code);
        if !header.keys[id].ends_with("name")
            && !KEYS.contains(&header.keys[id].as_str())
            && let Some(named) = header.with_keys(&KEYS).find(|column| *column != id)
        {
            return Some(named);
        }
        let own_name = header.keys[id].trim_end_matches("id").trim_end_matches("code").to_owned() + "name";
        if let Some(named) = others.clone().find(|column| header.keys[*column] == own_name) {
            return Some(named);
        }
        if !ids_are_codes {
            return None;
        }
        let by_suffix = others.clone().filter(|column| header.keys[*column].ends_with("name")).find(is_distinct_text);
        if by_suffix.is_none() && self.len() > 8 { others.find(is_distinct_text) } else { by_suffix }
    }
}
