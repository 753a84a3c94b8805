//! The other names that the comparisons have for their items: ids beside names, or names beside ids.

use super::plan::Plan;
use crate::data::cell::{composed, folded, is_missing};
use crate::data::header::key;
use crate::feedback::{Control, Notice, Result, RowNote};
use crate::input::layout::detect::is_code;
use crate::input::layout::paired_columns::Pair;
use crate::input::table::Table;
use crate::settings::{Columns, SideColumns};
use foldhash::HashMap;
use std::collections::BTreeSet;
use std::ops::ControlFlow;

pub struct Aliases {
    /// By the spelling in the sides' columns.
    pub of_id: HashMap<String, String>,
    /// Whether they are for people to read, and the sides are not.
    pub are_names: bool,
}

/// The stem less the word that makes it an id or a name.
fn subject(pair: &Pair) -> String {
    let key = key(&pair.stem);
    ["name", "id", "code"].iter().fold(key, |rest, word| rest.replace(word, ""))
}

pub fn find(table: &Table, plan: &Plan, control: &Control, notices: &mut Vec<Notice>) -> Result<Vec<Aliases>> {
    let Some(sides) = plan.duels().and_then(|duels| duels.sides.as_plain()) else { return Ok(Vec::new()) };
    let Some(own) = plan.pairs.iter().find(|pair| pair.columns == sides) else { return Ok(Vec::new()) };
    let is_twin = |pair: &&Pair| {
        pair.columns != sides
            && pair.marks == own.marks
            && subject(pair) == subject(own)
            && is_code(&pair.stem) != is_code(&own.stem)
    };
    let mut all = Vec::new();
    for twin in plan.pairs.iter().filter(is_twin).take(2) {
        let (mut of_id, mut shared) = (HashMap::<String, String>::default(), BTreeSet::new());
        table.each(&[sides, twin.columns].concat(), control, |row| {
            for (own, other) in sides.into_iter().zip(twin.columns) {
                let (id, alias) = (composed(row.get(own)), composed(row.get(other)));
                match of_id.get(&*id) {
                    _ if is_missing(&alias) => {}
                    None => {
                        of_id.insert(id.into_owned(), alias.into_owned());
                    }
                    Some(first) if *first != alias && folded(first) != folded(&alias) => {
                        shared.insert(id.into_owned());
                    }
                    Some(_) => {}
                }
            }
            Ok(ControlFlow::Continue(()))
        })?;
        if key(&twin.stem).ends_with("id") && !shared.is_empty() {
            let sides = Some(SideColumns::Two(twin.columns.map(|column| table.header.names[column].clone())));
            let by_ids = Columns { sides, ..plan.columns.clone() };
            notices.push(Notice::new(RowNote::Namesakes { names: Vec::from_iter(shared), by_ids: Box::new(by_ids) }));
        }
        all.push(Aliases { of_id, are_names: is_code(&own.stem) });
    }
    Ok(all)
}
