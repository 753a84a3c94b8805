//! Finds items that share a name, where the sides are names and the file has ids too.

use super::plan::Plan;
use crate::control::Control;
use crate::error::Result;
use crate::input::cell::{folded, is_missing};
use crate::input::table::Table;
use crate::input::table::header::key;
use crate::text::{counted, listing, quoted};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

pub fn warning(table: &Table, plan: &Plan, control: &Control) -> Result<Option<String>> {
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
                Some(first) => shared.extend((first != id && folded(first) != folded(id)).then(|| name.to_owned())),
            }
        }
        Ok(ControlFlow::Continue(()))
    })?;
    let [a, b] = ids.columns.map(|column| quoted(&table.header.names[column]));
    Ok((!shared.is_empty()).then(|| {
        format!(
            "several ids go by {} ({}), each taken as one item; to keep them apart, name {a} and {b} as the sides",
            counted(shared.len(), "name"),
            listing(&shared, 4)
        )
    }))
}
