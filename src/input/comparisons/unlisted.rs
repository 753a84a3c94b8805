//! What it means that an order leaves an item out, where nobody has said.

use super::aggregate::Context;
use super::plan::Plan;
use super::tally::Tally;
use crate::feedback::RowNote;
use crate::input::layout::Layout;
use crate::input::layout::detect::is_voter;
use crate::input::layout::orders::OrderLayout;
use crate::settings::Unlisted;

/// With this share of ballots naming one item alone, they are no mere slips.
const SINGLE_SHARE: f64 = 0.02;

/// Who leads by its share of won pairs: if the unlisted took no part, and if they came last.
fn leaders(tally: &Tally, items: usize) -> [Option<usize>; 2] {
    let mut sums = vec![[0.0; 3]; items];
    for event in tally.finishes.chunk_by(|x, y| x.event == y.event) {
        let weight = Context::numbered(event[0].context, &tally.contexts, tally.packing).unit;
        let mut places = Vec::from_iter(event.iter().map(|finish| finish.place).filter(|place| place.is_finite()));
        places.sort_by(f64::total_cmp);
        for finish in event.iter().filter(|finish| finish.place.is_finite()) {
            let above = places.partition_point(|place| *place < finish.place);
            let below = places.len() - places.partition_point(|place| *place <= finish.place);
            let (lead, [won, pairs, over_all]) = (below as f64 - above as f64, &mut sums[finish.entrant as usize]);
            *won += weight * lead;
            *pairs += weight * (places.len() - 1) as f64;
            *over_all += weight * (lead + items as f64);
        }
    }
    // The added pairs keep an item of one lucky event from leading.
    let usual = sums.iter().map(|[_, pairs, _]| pairs).sum::<f64>() / items as f64;
    let best = |merit: &dyn Fn([f64; 3]) -> f64| (0..items).max_by(|x, y| merit(sums[*x]).total_cmp(&merit(sums[*y])));
    [best(&|[won, pairs, _]| won / (pairs + 0.1 * usual)), best(&|[_, _, over_all]| over_all)]
}

/// Settles it where the ballots show it, and says so where they do not and it decides who leads.
pub fn judge(plan: &Plan, tally: &mut Tally, spellings: &[String]) -> Option<RowNote> {
    let Layout::Orders(layout) = &plan.layout else { return None };
    if plan.kind.unlisted.is_some() || tally.line_ups.is_some() || !plan.contest.is_empty() {
        return None;
    }
    let used = match layout {
        OrderLayout::Ranks(_) | OrderLayout::Events { .. } => Unlisted::Last,
        OrderLayout::Places(_) | OrderLayout::OneCell(_) => Unlisted::Absent,
        OrderLayout::Entrants { event, .. } if event.0.iter().any(|own| is_voter(&plan.header.names[*own])) => {
            Unlisted::Absent
        }
        _ => return None,
    };
    let (mut singles, mut all) = (0.0, 0.0);
    for event in tally.finishes.chunk_by(|x, y| x.event == y.event) {
        let weight = Context::numbered(event[0].context, &tally.contexts, tally.packing).unit;
        all += weight;
        singles += if event.len() == 1 && event[0].place.is_finite() { weight } else { 0.0 };
    }
    let is_small = tally.finishes.chunk_by(|x, y| x.event == y.event).count() * spellings.len()
        <= crate::base::limits::DISTINCT_RESULTS;
    let [if_absent, if_last] = leaders(tally, spellings.len());
    if used == Unlisted::Absent && singles > SINGLE_SHARE * all && is_small {
        tally.are_unlisted_last = true;
        let rival = if_absent.filter(|_| if_absent != if_last).map(|leader| spellings[leader].clone());
        return Some(RowNote::UnlistedLast { singles, rival });
    }
    let (other, leader) =
        if used == Unlisted::Last { (Unlisted::Absent, if_absent) } else { (Unlisted::Last, if_last) };
    let leader = leader.filter(|_| if_absent != if_last)?;
    Some(RowNote::UnlistedUnclear { other, leader: spellings[leader].clone() })
}
