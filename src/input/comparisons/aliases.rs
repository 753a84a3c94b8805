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

/// The columns of the sides, and the pairs that name them again.
fn twins(plan: &Plan) -> Option<(&Pair, Vec<&Pair>)> {
    let sides = plan.duels()?.sides.as_plain()?;
    let own = plan.pairs.iter().find(|pair| pair.columns == sides)?;
    let is_twin = |pair: &&Pair| {
        pair.columns != sides
            && pair.marks == own.marks
            && subject(pair) == subject(own)
            && is_code(&pair.stem) != is_code(&own.stem)
    };
    Some((own, plan.pairs.iter().filter(is_twin).take(2).collect()))
}

pub fn columns(plan: &Plan) -> Vec<usize> {
    twins(plan).into_iter().flat_map(|(_, twins)| twins).flat_map(|twin| twin.columns).collect()
}

pub fn find(table: &Table, plan: &Plan, control: &Control, notices: &mut Vec<Notice>) -> Result<Vec<Aliases>> {
    let Some((own, twins)) = twins(plan) else { return Ok(Vec::new()) };
    let (sides, mut all) = (own.columns, Vec::new());
    for twin in twins {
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
            notices.push(Notice::new(RowNote::Namesakes {
                names: Vec::from_iter(shared),
                by_ids: Box::new(by_ids),
                are_ranked: true,
            }));
        }
        all.push(Aliases { of_id, are_names: is_code(&own.stem) });
    }
    Ok(all)
}
