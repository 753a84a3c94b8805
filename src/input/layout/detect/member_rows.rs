//! Recognises a row for each member of a side.

use super::profile::{Holds, share};
use super::{Evidence, names};
use crate::feedback::Result;
use crate::input::layout::{Id, Layout};
use crate::input::table::Table;
use crate::settings::Columns;
use foldhash::{HashMap, HashSet};

/// Whether the sides are mere labels, such as red and blue: a member who plays again is often on another.
fn are_labels(evidence: &Evidence, side: &Id, member: usize) -> bool {
    let (mut latest, mut again, mut stayed) = (HashMap::default(), 0, 0);
    for row in evidence.sample.rows() {
        if let Some(before) = latest.insert(row.get(member), side.read(&row)) {
            again += 1;
            stayed += usize::from(before == side.read(&row));
        }
    }
    if again == 0 { evidence.holds(side.0[0]) == Holds::Integers } else { share(stayed, again) < 0.8 }
}

/// The column that names each row's member. Two clubs that meet are themselves the items, unless members are `wanted`.
pub fn member(table: &Table, layout: &Layout, is_wanted: bool) -> Result<Option<String>> {
    let Some([contest, side]) = layout.own_side() else { return Ok(None) };
    let given = Columns::default();
    let evidence = Evidence::new(table, &[], &given)?;
    let rows = evidence.sample.rows();
    let sides = HashSet::from_iter(rows.clone().map(|row| [contest.read(&row), side.read(&row)])).len();
    if share(sides, evidence.sample.len()) > 0.9 {
        return Ok(None);
    }
    let taken = [layout.columns(&table.header), contest.0.clone()].concat();
    let naming = |column: &usize| names::as_side(&table.header.names[*column]).min(names::Naming::Hinted);
    let names_members = |column: &usize| {
        let Some(profile) = evidence.profile(*column) else { return false };
        let seats = HashSet::from_iter(rows.clone().map(|row| (contest.read(&row), row.get(*column))));
        let recurs = profile.holds == Holds::Text && profile.counts.len() < profile.filled;
        let is_named = naming(column) > names::Naming::Silent;
        profile.may_name() && (is_named || recurs) && share(seats.len(), evidence.sample.len()) > 0.97
    };
    let found = evidence.columns().filter(|column| !taken.contains(column)).filter(names_members);
    let best = found.min_by_key(|column| std::cmp::Reverse((naming(column), evidence.holds(*column) == Holds::Text)));
    let is_wanted = is_wanted || matches!(layout, Layout::Orders(_));
    let best = best.filter(|column| is_wanted || are_labels(&evidence, side, *column));
    Ok(best.map(|column| table.header.names[column].clone()))
}
