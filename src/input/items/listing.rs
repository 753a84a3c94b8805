//! Joins the items file to the compared items: by id, never by row order.

use super::id_column;
use crate::base::text::{could_be_one, near_matches, quoted};
use crate::data::cell::folded;
use crate::data::{ByItem, Column, Covariate, ItemTable, Kind, Names, Reading};
use crate::feedback::{Error, JoinNote, Notice, Result};
use crate::input::comparisons::Aliases;
use crate::settings::{Input, flags};
use foldhash::{HashMap, HashSet};
use std::sync::Arc;

/// The items file, indexed by its ids.
pub struct Listing<'a> {
    table: &'a ItemTable,
    id: usize,
    label: Option<usize>,
    rows: HashMap<&'a str, u32>,
    /// Empty if ids must match exactly.
    rows_by_fold: HashMap<String, Vec<u32>>,
    blank_ids: usize,
    /// What this file calls the compared items, if not by their ids.
    aliases: Option<&'a Aliases>,
}

impl<'a> Listing<'a> {
    pub fn new(table: &'a ItemTable, input: &Input, compared: &[String], aliases: &'a [Aliases]) -> Result<Self> {
        let (id, aliases) = id_column::choose(table, input, compared, aliases)?;
        let label = match &input.label {
            Some(name) => Some(table.column(name)?),
            None => table.label_column(id),
        };
        let (rows, rows_by_fold) = (HashMap::default(), HashMap::default());
        let mut this = Self { table, id, label, rows, rows_by_fold, blank_ids: 0, aliases };
        // The comparisons' own names are whole, where this file may have only a first name.
        if aliases.is_some_and(|aliases| !aliases.are_names) && input.label.is_none() {
            this.label = None;
        }
        for (row, text) in table.columns[id].cells.iter().enumerate() {
            if text.is_empty() {
                this.blank_ids += 1;
            } else if let Some(first) = this.rows.get(text) {
                this.check_repeat(*first as usize, row)?;
            } else {
                this.rows.insert(text, row as u32);
                if !input.exact_ids {
                    this.rows_by_fold.entry(folded(text)).or_default().push(row as u32);
                }
            }
        }
        Ok(this)
    }

    fn named_columns(&self) -> impl Iterator<Item = usize> {
        self.table.header.all().into_iter().filter(|column| !self.table.header.is_unnamed(*column))
    }

    fn check_repeat(&self, first: usize, again: usize) -> Result<()> {
        let ItemTable { columns, positions, name, .. } = self.table;
        let differs = |column: &&Arc<Column>| {
            column.cells.get(first) != column.cells.get(again)
                && column.number(first).is_none_or(|value| Some(value) != column.number(again))
        };
        let Some(column) = self.named_columns().map(|column| &columns[column]).find(differs) else { return Ok(()) };
        let (id, ids) = (quoted(columns[self.id].cells.get(again)), quoted(&columns[self.id].name));
        let [there, here] = [first, again].map(|row| quoted(column.cells.get(row)));
        let (earlier, column) = (positions[first], quoted(&column.name));
        let error =
            Error::data(format!("the id {id} is on {earlier} too, with another {column} ({there} there, {here} here)"));
        let error = error.advise(format!("keep one of the rows, or if {ids} is not the id column,"), &flags::ID);
        Err(error.in_file(name).at(positions[again]))
    }

    /// Whether the file has several ids that fold to `key`.
    pub fn lists_several(&self, key: &str) -> bool {
        self.rows_by_fold.get(key).is_some_and(|rows| rows.len() > 1)
    }

    /// Gives each compared item its row, and adds the items that only this file has.
    pub fn join(self, mut ids: Vec<String>, reading: &mut Reading) -> (Names, Vec<Covariate>) {
        let table = self.table;
        let listed = &table.columns[self.id].cells;
        let alias = |id| self.aliases.and_then(|aliases| aliases.of_id.get(id)).unwrap_or(id);
        let keys: Vec<&String> = ids.iter().map(alias).collect();
        let mut rows: Vec<Option<u32>> = keys.iter().map(|key| self.rows.get(key.as_str()).copied()).collect();
        let mut taken: HashSet<u32> = rows.iter().flatten().copied().collect();
        let mut recased = Vec::new();
        for (id, row) in keys.into_iter().zip(&mut rows).filter(|(_, row)| row.is_none()) {
            if let Some(&[only]) = self.rows_by_fold.get(&folded(id)).map(Vec::as_slice)
                && taken.insert(only)
            {
                *row = Some(only);
                let spelling = listed.get(only as usize);
                if id.parse::<f64>().is_err() {
                    recased.push([id.clone(), spelling.to_owned()]);
                }
            }
        }
        let mut unseen: Vec<(&str, u32)> =
            self.rows.iter().filter(|(_, row)| !taken.contains(row)).map(|(id, row)| (*id, *row)).collect();
        unseen.sort_unstable();
        let unmatched: Vec<&str> =
            ids.iter().zip(&rows).filter(|(_, row)| row.is_none()).map(|(id, _)| id.as_str()).collect();
        self.report(recased, &unmatched, &unseen, reading);
        ids.extend(unseen.iter().map(|(id, _)| (*id).to_owned()));
        rows.extend(unseen.iter().map(|(_, row)| Some(*row)));
        let label = |(id, row): (&String, &Option<u32>)| {
            let label = self.label.zip(*row).map(|(column, row)| table.columns[column].cells.get(row as usize));
            label.filter(|label| !label.is_empty()).unwrap_or(id).to_owned()
        };
        let labels = ids.iter().zip(&rows).map(label).collect();
        let rows = Arc::new(ByItem::from(rows));
        let offered = self.named_columns().filter(|column| *column != self.id && Some(*column) != self.label);
        (
            Names { ids: ids.into(), labels },
            offered.map(|column| Covariate::new(table.columns[column].clone(), rows.clone())).collect(),
        )
    }

    fn report(&self, recased: Vec<[String; 2]>, unmatched: &[&str], unseen: &[(&str, u32)], reading: &mut Reading) {
        let ItemTable { name, header, notices, .. } = self.table;
        let label = self.label.map(|column| format!(", label {}", quoted(&header.names[column]))).unwrap_or_default();
        reading.detected.push(format!("{name}: id {}{label}", quoted(&header.names[self.id])));
        reading.id_column = Some(header.names[self.id].clone());
        reading.notices.extend_from_slice(notices);
        let mut notify = |note: JoinNote| reading.notices.push(Notice::new(note));
        if header.is_unnamed(self.id) && !matches!(self.table.columns[self.id].kind, Kind::Text) {
            notify(JoinNote::UnnamedIds { file: name.clone() });
        }
        if self.blank_ids > 0 {
            notify(JoinNote::BlankIds { file: name.clone(), count: self.blank_ids });
        }
        if !recased.is_empty() {
            notify(JoinNote::Recased { file: name.clone(), ids: recased });
        }
        if !unmatched.is_empty() {
            notify(JoinNote::Unlisted { file: name.clone(), ids: with_twins(unmatched, unseen) });
        }
    }
}

/// Each id with the unseen one that is most like it. Those that have one can be mended, so they come first.
fn with_twins(unmatched: &[&str], unseen: &[(&str, u32)]) -> Vec<(String, Option<String>)> {
    let searched = (2_000_000 / unseen.len().max(1)).clamp(1, 200);
    let mut ids: Vec<(String, Option<String>)> = unmatched.iter().map(|id| ((*id).to_owned(), None)).collect();
    for (id, twin) in ids.iter_mut().take(searched) {
        let near = near_matches(id, unseen.iter().map(|(id, _)| *id));
        *twin = near.into_iter().find(|near| could_be_one(id, near)).map(String::from);
    }
    ids.sort_by(|x, y| (x.1.is_none(), &x.0).cmp(&(y.1.is_none(), &y.0)));
    ids
}
