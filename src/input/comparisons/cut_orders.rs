//! Finds pairs that were cut from finishing orders, and so are far from independent.

use super::Plan;
use crate::feedback::{Result, RowNote};
use crate::input::layout::played::Verdict;
use crate::input::table::Table;
use foldhash::{HashMap, HashSet};

const SEARCHED_COLUMNS: usize = 20;
/// One round-robin of three in four has no cycle by chance, so that it takes many to show anything.
const LEAST_TRIPLES: usize = 30;

/// A column under each of whose values every two items meet once, and never in a cycle.
pub fn find(table: &Table, plan: &Plan) -> Result<Option<RowNote>> {
    let (Some(duels), true) = (plan.duels(), plan.clusters.is_empty()) else { return Ok(None) };
    let (taken, sample) = (plan.layout.columns(&plan.header), table.sample()?);
    let mut columns = table.own_columns().filter(|column| !taken.contains(column)).take(SEARCHED_COLUMNS).peekable();
    if columns.peek().is_none() {
        return Ok(None);
    }
    let games: Vec<_> =
        sample.rows().filter_map(|row| Some((duels.told(&row, &plan.header, None).ok()?, row))).collect();
    for column in columns {
        let (mut triples, mut fitting) = (0, 0);
        for group in games.chunk_by(|x, y| x.1.get(column) == y.1.get(column)).filter(|group| group.len() >= 3) {
            let (mut points, mut pairs) = (HashMap::<&str, i32>::default(), HashSet::default());
            let leads = group.iter().map(|(game, _)| {
                let lead = i32::from(game.played.verdict() == Verdict::Win)
                    - i32::from(game.played.verdict() == Verdict::Loss);
                (&*game.ids[0], &*game.ids[1], lead)
            });
            for (a, b, lead) in leads.clone() {
                *points.entry(a).or_default() += lead;
                *points.entry(b).or_default() -= lead;
                pairs.insert([a.min(b), a.max(b)]);
            }
            let is_complete = pairs.len() == group.len() && 2 * pairs.len() == points.len() * (points.len() - 1);
            if is_complete && leads.clone().all(|(a, b, lead)| (points[a] - points[b]).signum() == lead) {
                (triples, fitting) = (triples + group.len() * (points.len() - 2) / 3, fitting + group.len());
            }
        }
        if triples >= LEAST_TRIPLES
            && fitting * 100 >= games.len() * 95
            && games[0].1.get(column) != games[games.len() - 1].1.get(column)
        {
            return Ok(Some(RowNote::CutOrders { column: plan.header.names[column].clone() }));
        }
    }
    Ok(None)
}
