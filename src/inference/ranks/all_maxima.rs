//! Every item's G at once. In one draw only the few items with the largest ξ can give anyone's maximum.
//!
//! 1/σ is symmetric, so one rival's row updates all items in a pass. An item is settled once no later rival could
//! pass its maximum even at its largest 1/σ, so the result is exact.

use super::sorting::falling_key;
use crate::base::simd::vectorised;
use rayon::prelude::*;

/// Rivals are taken in rounds of this many.
const ROUND: usize = 4;
/// Once no more than one item in this many is open, those go on alone.
const FEW_OPEN: usize = 60;
const LANES: usize = 16;

pub struct Rivals<'a> {
    /// Every member's 1/σ, in order.
    rows: Vec<&'a [f32]>,
    /// The largest in each row.
    largest: Vec<f32>,
}

/// A draw's members from the largest ξ down, of which no more are sorted than are asked for.
struct Descending<'a> {
    draw: &'a [f32],
    /// The key of each one's ξ, then its number.
    sorted: Vec<u64>,
}

impl Descending<'_> {
    #[inline(always)]
    fn get(&mut self, position: usize) -> Option<(f32, usize)> {
        if position >= self.sorted.len() && self.sorted.len() < self.draw.len() {
            self.extend();
        }
        self.known(position).next()
    }

    /// Those that are sorted already, from a position on.
    #[inline(always)]
    fn known(&self, position: usize) -> impl Iterator<Item = (f32, usize)> {
        let members = self.sorted.iter().skip(position).map(|entry| *entry as u32 as usize);
        members.map(|member| (self.draw[member], member))
    }

    /// Adds all down to the least of the lanes' maxima, which is some three for each lane.
    #[inline(always)]
    fn extend(&mut self) {
        let known = self.sorted.len();
        let ceiling = self.known(known.saturating_sub(1)).next().map_or(f32::INFINITY, |(value, _)| value);
        let mut most = [f32::NEG_INFINITY; LANES];
        for values in self.draw.as_chunks::<LANES>().0 {
            raise(&mut most, values.iter().map(|value| if *value < ceiling { *value } else { f32::NEG_INFINITY }));
        }
        let floor = most.into_iter().fold(ceiling, f32::min);
        for (part, values) in self.draw.chunks(64).enumerate() {
            let mut wanted = 0_u64;
            for (index, value) in values.iter().enumerate() {
                wanted |= u64::from((*value >= floor) & (*value < ceiling)) << index;
            }
            while wanted != 0 {
                let index = wanted.trailing_zeros() as usize;
                self.sorted.push(u64::from(falling_key(values[index])) << 32 | (64 * part + index) as u64);
                wanted &= wanted - 1;
            }
        }
        self.sorted[known..].sort_unstable();
    }
}

/// A plain comparison becomes one instruction; `f32::max` also looks for NaN.
#[inline(always)]
fn raise(maxima: &mut [f32], values: impl Iterator<Item = f32>) {
    for (most, value) in maxima.iter_mut().zip(values) {
        *most = if value > *most { value } else { *most };
    }
}

/// Whether a rival with this ξ could still pass an item's maximum.
#[inline(always)]
fn is_open(rival: f32, own: f32, largest: f32, high: f32) -> bool {
    (if rival > own { (rival - own) * largest } else { 0.0 }) > high
}

impl<'a> Rivals<'a> {
    pub fn new(rows: Vec<&'a [f32]>) -> Self {
        // The bits of numbers that are not negative have their order.
        let largest = |row: &&[f32]| f32::from_bits(row.iter().map(|value| value.to_bits()).max().unwrap_or(0));
        Self { largest: rows.par_iter().map(largest).collect(), rows }
    }

    pub fn maxima(&self, draw: &[f32]) -> Vec<f32> {
        let (mut order, mut high) =
            (Descending { draw, sorted: Vec::with_capacity(8 * LANES) }, vec![f32::NEG_INFINITY; draw.len()]);
        vectorised(
            #[inline(always)]
            || {
                let taken = self.take_together(&mut order, &mut high);
                self.finish_alone(&mut order, taken, &mut high);
            },
        );
        high
    }

    /// Returns how many rivals it took.
    #[inline(always)]
    fn take_together(&self, order: &mut Descending, high: &mut [f32]) -> usize {
        let (draw, mut taken) = (order.draw, 0);
        while let Some((value, member)) = order.get(taken) {
            if taken > 0 && taken.is_multiple_of(ROUND) {
                let mut open = 0;
                for ((high, own), largest) in high.iter().zip(draw).zip(&self.largest) {
                    open += u32::from(is_open(value, *own, *largest, *high));
                }
                if open as usize <= draw.len() / FEW_OPEN {
                    break;
                }
            }
            let kept = high[member];
            raise(high, draw.iter().zip(self.rows[member]).map(|(own, inverse)| (value - own) * inverse));
            (high[member], taken) = (kept, taken + 1);
        }
        taken
    }

    #[inline(always)]
    fn finish_alone(&self, order: &mut Descending, taken: usize, high: &mut [f32]) {
        let (draw, Some((next, _))) = (order.draw, order.get(taken)) else { return };
        let parts = high.chunks_mut(64).zip(draw.chunks(64)).zip(self.largest.chunks(64));
        for (part, ((high, own), largest)) in parts.enumerate() {
            let mut open = 0_u64;
            for (index, ((high, own), largest)) in high.iter().zip(own).zip(largest).enumerate() {
                open |= u64::from(is_open(next, *own, *largest, *high)) << index;
            }
            while open != 0 {
                let index = open.trailing_zeros() as usize;
                high[index] = self.alone(64 * part + index, high[index], order.known(taken), draw);
                open &= open - 1;
            }
        }
    }

    /// One item's maximum: by the next rivals if they settle it, and otherwise by all.
    #[inline(always)]
    fn alone(&self, member: usize, mut high: f32, next: impl Iterator<Item = (f32, usize)>, draw: &[f32]) -> f32 {
        let (own, row) = (draw[member], self.rows[member]);
        for (value, other) in next {
            if !is_open(value, own, self.largest[member], high) {
                return high;
            } else if other != member {
                high = high.max((value - own) * self.rows[other][member]);
            }
        }
        let mut lanes = [high; LANES];
        for others in [0..member, member + 1..draw.len()] {
            let (values, more_values) = draw[others.clone()].as_chunks::<LANES>();
            let (inverses, more_inverses) = row[others].as_chunks::<LANES>();
            for (values, inverses) in values.iter().zip(inverses) {
                raise(&mut lanes, values.iter().zip(inverses).map(|(value, inverse)| (value - own) * inverse));
            }
            raise(&mut lanes, more_values.iter().zip(more_inverses).map(|(value, inverse)| (value - own) * inverse));
        }
        lanes.into_iter().fold(high, f32::max)
    }
}

#[cfg(test)]
mod tests {
    use super::Rivals;
    use crate::base::random::{Stream, generator, normal};

    #[test]
    fn the_bound_changes_no_maximum() {
        let mut rng = generator(1, Stream::Truth, 0);
        for (unevenness, grain) in [(0.0, 1e-6), (0.1, 1e-6), (1.0, 1e-6), (3.0, 1e-6), (0.1, 0.5), (0.1, 100.0)] {
            let errors: Vec<f32> = (0..407).map(|_| (unevenness * normal(&mut rng)).exp() as f32).collect();
            let entry = |own: usize, other: usize| f32::from(own != other) / errors[own].hypot(errors[other]);
            let rows: Vec<Vec<f32>> = (0..407).map(|own| (0..407).map(|other| entry(own, other)).collect()).collect();
            let mut drawn = |error: &f32| (error * normal(&mut rng) as f32 / grain).round() * grain;
            let draw: Vec<f32> = errors.iter().map(&mut drawn).collect();
            let found = Rivals::new(rows.iter().map(Vec::as_slice).collect()).maxima(&draw);
            for (own, found) in found.into_iter().enumerate() {
                let others = (0..407).filter(|other| *other != own);
                let gaps = others.map(|other| (draw[other] - draw[own]) * rows[own][other]);
                assert_eq!(found, gaps.fold(f32::NEG_INFINITY, f32::max));
            }
        }
    }
}
