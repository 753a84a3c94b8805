//! Finds items that share a name, where the sides are names and the file has ids too.

use super::plan::Plan;
use crate::control::Control;
use crate::data::cell::{folded, is_missing};
use crate::data::header::key;
use crate::error::Result;
use crate::input::layout::Layout;
use crate::input::table::Table;
use crate::notice::{Change, Notice, RowNote};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

pub fn notice(table: &Table, plan: &Plan, control: &Control) -> Result<Option<Notice>> {
    let Some(sides) = plan.pairs.iter().find(|pair| pair.columns == plan.sides) else { return Ok(None) };
    let id_stem = key(&sides.stem).replace("name", "") + "id";
    let Some(ids) = plan.pairs.iter().find(|pair| pair.marks == sides.marks && key(&pair.stem) == id_stem) else {
        return Ok(None);
    };
    let (mut first_ids, mut shared) = (BTreeMap::<String, String>::new(), BTreeSet::new());
    table.each(&[plan.sides, ids.columns].concat(), control, |row| {
        for (name, id) in [0, 1]
            .map(|side| (row.get(plan.sides[side]), row.get(ids.columns[side])))
            .into_iter()
            .filter(|(_, id)| !is_missing(id))
        {
            match first_ids.get(name) {
                None => drop(first_ids.insert(name.to_owned(), id.to_owned())),
                Some(first) if first != id && folded(first) != folded(id) => drop(shared.insert(name.to_owned())),
                Some(_) => {}
            }
        }
        Ok(ControlFlow::Continue(()))
    })?;
    if shared.is_empty() {
        return Ok(None);
    }
    let sides = ids.columns.map(|column| table.header.names[column].clone());
    let Layout::Rows { result, .. } = &plan.layout else { return Ok(None) };
    let by_ids = Change::Layout(sides, result.named(&table.header));
    Ok(Some(Notice::new(RowNote::Namesakes { names: Vec::from_iter(shared), by_ids })))
}
