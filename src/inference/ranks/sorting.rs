//! Sorting for the millions of values that draws give, by counting where comparing would take most of the time.

use crate::base::simd::vectorised;

/// With fewer values, comparing each with all is faster.
const LEAST_COUNTED: usize = 256;

/// A number that rises as the value falls, and is the same for 0 and −0.
#[inline(always)]
pub fn falling_key(value: f32) -> u32 {
    flipped((value + 0.0).to_bits())
}

/// Its own inverse.
#[inline(always)]
fn flipped(bits: u32) -> u32 {
    if bits >> 31 == 0 { bits ^ 0x7fff_ffff } else { bits }
}

/// Each value's cell among 2^bits of equal width, from the largest value to the least; and its index.
#[inline(always)]
fn cells(values: &[f32], bits: u32) -> Vec<(u32, u32)> {
    // Adding this to a number under it leaves the rounded number in the low bits.
    const WHOLE: f32 = (1 << 23) as f32;
    let (mut least, mut most) = (u32::MAX, 0);
    for key in values.iter().map(|value| falling_key(*value)) {
        (least, most) = (least.min(key), most.max(key));
    }
    let [high, low] = [least, most].map(|key| f32::from_bits(flipped(key)));
    let (last, mut cells) = ((1 << bits) - 1, vec![(0, 0); values.len()]);
    let scale = if high > low { (last as f32 / (high - low)).min(f32::MAX) } else { 0.0 };
    for (index, (cell, value)) in cells.iter_mut().zip(values).enumerate() {
        let rounded = ((high - value) * scale + WHOLE).to_bits().wrapping_sub(WHOLE.to_bits());
        *cell = (rounded.min(last), index as u32);
    }
    cells
}

#[inline(always)]
fn ranks_by_comparing(values: &[f32]) -> Vec<u32> {
    const LANES: usize = 32;
    let mut ranks = Vec::with_capacity(values.len());
    for part in values.chunks(LANES) {
        let (mut own, mut counts) = ([0.0; LANES], [1; LANES]);
        own[..part.len()].copy_from_slice(part);
        for other in values {
            for lane in 0..LANES {
                counts[lane] += u32::from(*other > own[lane]);
            }
        }
        ranks.extend_from_slice(&counts[..part.len()]);
    }
    ranks
}

/// Each value's rank from the largest; equal ones share theirs.
pub fn ranks_of(values: &[f32]) -> Vec<u32> {
    if values.len() < LEAST_COUNTED {
        return vectorised(
            #[inline(always)]
            || ranks_by_comparing(values),
        );
    }
    // Two rounds of counting sort the values into cells so fine that few of them share one.
    let bits = (values.len().ilog2() + 7).div_ceil(2).min(11);
    let mask = (1 << bits) - 1;
    let mut order = vectorised(
        #[inline(always)]
        || cells(values, 2 * bits),
    );
    let mut spare = order.clone();
    for shift in [0, bits] {
        let digit = |cell: u32| (cell >> shift & mask) as usize;
        let mut starts = vec![0_u32; (1 << bits) + 1];
        for (cell, _) in &order {
            starts[digit(*cell) + 1] += 1;
        }
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        for entry in &order {
            let next = &mut starts[digit(entry.0)];
            spare[*next as usize] = *entry;
            *next += 1;
        }
        std::mem::swap(&mut order, &mut spare);
    }
    let (mut ranks, mut better) = (vec![0; values.len()], 0);
    for together in order.chunk_by_mut(|x, y| x.0 == y.0) {
        if let [(_, alone)] = together {
            better += 1;
            ranks[*alone as usize] = better;
            continue;
        }
        for (key, index) in together.iter_mut() {
            *key = falling_key(values[*index as usize]);
        }
        together.sort_unstable_by_key(|(key, _)| *key);
        for equal in together.chunk_by(|x, y| x.0 == y.0) {
            for (_, index) in equal {
                ranks[*index as usize] = better + 1;
            }
            better += equal.len() as u32;
        }
    }
    ranks
}

/// The value that has `above` others before it, from the largest.
pub fn nth_largest(values: &[f32], above: usize) -> f32 {
    let nth = |mut values: Vec<f32>, above: usize| *values.select_nth_unstable_by(above, |x, y| y.total_cmp(x)).1;
    // The values are in no order, so the first few give a floor that most are under and the answer all but never is.
    let (sample, expected) = (values.len() / 16, above / 16);
    let margin = expected + 4 + 3 * expected.isqrt();
    if 3 * margin < sample {
        let floor = nth(values[..sample].to_vec(), margin);
        let (mut high, mut count) = (vec![0.0; values.len()], 0);
        for value in values {
            high[count] = *value;
            count += usize::from(*value >= floor);
        }
        if count > above {
            high.truncate(count);
            return nth(high, above);
        }
    }
    nth(values.to_vec(), above)
}

#[cfg(test)]
mod tests {
    use super::{nth_largest, ranks_of};
    use proptest::prelude::*;

    /// With ties, a crowd within a millionth, and outliers.
    fn values() -> impl Strategy<Value = Vec<f32>> {
        let value = prop_oneof![-3.0_f32..3.0, (-3..3_i8).prop_map(f32::from), 0.0_f32..1e-6, Just(-0.0), Just(900.0)];
        prop::collection::vec(value, 1..900)
    }

    proptest! {
        #![proptest_config(crate::base::testing::seeded(48))]
        #[test]
        fn a_rank_counts_the_larger_values(values in values()) {
            let count = |own: &f32| 1 + values.iter().filter(|other| *other > own).count() as u32;
            prop_assert_eq!(ranks_of(&values), values.iter().map(count).collect::<Vec<_>>());
        }

        #[test]
        fn the_nth_largest_is_found_in_any_order(values in values(), share in 0.0..0.2) {
            let (mut sorted, above) = (values.clone(), (share * values.len() as f64) as usize);
            sorted.sort_by(|x, y| y.total_cmp(x));
            prop_assert_eq!(nth_largest(&values, above), sorted[above]);
            prop_assert_eq!(nth_largest(&sorted, above), sorted[above]);
        }
    }
}
