//! Every item's G at once. In one draw only the few items with the largest ξ can give anyone's maximum.
//!
//! 1/σ is symmetric, so one rival's row updates all items in a pass. An item is settled once no later rival could
//! pass its maximum even at its largest 1/σ, so the result is exact.

use super::maxima::Maxima;
use crate::model::algebra::vectorised;

/// Rivals are taken in rounds of this many.
const ROUND: usize = 8;
/// Once no more than one item in this many is open, those go on alone.
const FEW_OPEN: usize = 40;

/// `all` has every member in order, and `largest` each one's largest 1/σ.
pub fn maxima(all: &[Maxima], largest: &[f32], draw: &[f32]) -> Vec<f32> {
    let mut order: Vec<(f32, u32)> = draw.iter().copied().zip(0..).collect();
    let (mut sorted, mut high) = (0, vec![f32::NEG_INFINITY; draw.len()]);
    // The rival at a position, sorting no more than is asked for.
    let mut rival = |position: usize| {
        if position >= sorted && sorted < order.len() {
            let (rest, by_value) = (&mut order[sorted..], |x: &(f32, u32), y: &(f32, u32)| y.0.total_cmp(&x.0));
            let more = (3 * sorted).max(128).min(rest.len());
            rest.select_nth_unstable_by(more - 1, by_value);
            rest[..more].sort_unstable_by(by_value);
            sorted += more;
        }
        order.get(position).map(|(value, member)| (*value, *member as usize))
    };
    let is_open = |next: f32, own: f32, largest: f32, high: f32| (next - own).max(0.0) * largest > high;
    let mut taken = 0;
    while let Some((value, member)) = rival(taken) {
        let (row, own) = (&all[member].inverse_errors, high[member]);
        let open = vectorised(
            #[inline(always)]
            || {
                for ((high, own), inverse) in high.iter_mut().zip(draw).zip(row) {
                    let gap = (value - own) * inverse;
                    *high = if gap > *high { gap } else { *high };
                }
                let each = high.iter().zip(draw).zip(largest);
                if taken % ROUND != ROUND - 1 {
                    return u32::MAX;
                }
                each.map(|((high, own), largest)| u32::from(is_open(value, *own, *largest, *high))).sum()
            },
        );
        (high[member], taken) = (own, taken + 1);
        if open as usize <= draw.len() / FEW_OPEN {
            break;
        }
    }
    let Some((next, _)) = rival(taken) else { return high };
    for (member, high) in high.iter_mut().enumerate() {
        let (mut position, mut bound) = (taken, next);
        while is_open(bound, draw[member], largest[member], *high)
            && let Some((value, other)) = rival(position)
        {
            if other != member {
                *high = high.max((value - draw[member]) * all[member].inverse_errors[other]);
            }
            (position, bound) = (position + 1, value);
        }
    }
    high
}

#[cfg(test)]
mod tests {
    use super::{Maxima, maxima};
    use crate::random::{Stream, generator, normal};

    #[test]
    fn the_bound_changes_no_maximum() {
        let mut rng = generator(1, Stream::Truth, 0);
        for unevenness in [0.0, 0.1, 1.0] {
            let errors: Vec<f32> = (0..400).map(|_| (unevenness * normal(&mut rng)).exp() as f32).collect();
            let row = |own: usize| Maxima {
                member: own.into(),
                inverse_errors: (0..400)
                    .map(|other| f32::from(own != other) / errors[own].hypot(errors[other]))
                    .collect(),
                statistics: Vec::new(),
            };
            let all: Vec<Maxima> = (0..400).map(row).collect();
            let largest: Vec<f32> =
                all.iter().map(|own| own.inverse_errors.iter().copied().fold(0.0, f32::max)).collect();
            let draw: Vec<f32> = errors.iter().map(|error| error * normal(&mut rng) as f32).collect();
            for (own, found) in maxima(&all, &largest, &draw).into_iter().enumerate() {
                let gaps = (0..400)
                    .filter(|other| *other != own)
                    .map(|other| (draw[other] - draw[own]) * all[own].inverse_errors[other]);
                assert_eq!(found, gaps.fold(f32::NEG_INFINITY, f32::max));
            }
        }
    }
}
