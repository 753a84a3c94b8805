//! Each item's opponents with their weights, in an order that keeps a pass over them in cache.
//!
//! A pass over many items waits on memory for each opponent's line. Here the opponents are taken a band of items at
//! a time, and the band's lines fit a core's own cache.

use crate::data::Lists;
use crate::model::algebra::{Line, Multipliers, WIDTH};

const BAND_ITEMS: usize = 12_000;
/// With fewer of an item's opponents in a band, starting on the next item costs more than the cache saves.
const LEAST_RUN: usize = 12;

pub struct Bands {
    items: usize,
    /// A list for each item, band by band.
    opponents: Lists<(u32, f32)>,
}

impl Bands {
    /// How many bands suit so many items and entries.
    pub fn count(items: usize, entries: usize) -> usize {
        items.div_ceil(BAND_ITEMS).min(entries / items / LEAST_RUN).max(1)
    }

    /// Each entry is an item, its opponent and their weight.
    pub fn new(items: usize, bands: usize, entries: impl Iterator<Item = ([u32; 2], f32)> + Clone) -> Self {
        let first_runs: Vec<usize> = (0..items).map(|item| item * bands / items * items).collect();
        let numbered =
            entries.map(|([own, other], weight)| (first_runs[other as usize] + own as usize, (other, weight)));
        Self { items, opponents: Lists::grouped(bands * items, numbered) }
    }

    /// Each item with its opponents in a band, for one band after another.
    #[inline(always)]
    fn runs(&self) -> impl Iterator<Item = (usize, &[(u32, f32)])> {
        (0..self.items).cycle().zip(self.opponents.iter())
    }

    /// Adds to each item's sum its opponents' entries, by weight.
    #[inline(always)]
    pub fn gather<const W: usize>(&self, x: &[Line<f32, W>], sums: &mut [Line<f32, W>]) {
        for (item, opponents) in self.runs() {
            let Line(mut sum) = sums[item];
            for (other, weight) in opponents {
                let Line(other) = &x[*other as usize];
                for lane in 0..W {
                    sum[lane] += weight * other[lane];
                }
            }
            sums[item] = Line(sum);
        }
    }

    /// Adds each entry's weight times a multiplier to its item, and takes it from the opponent.
    #[inline(always)]
    pub fn scatter(&self, multipliers: &mut Multipliers, sums: &mut [Line<f32, WIDTH>]) {
        const AHEAD: usize = 128;
        let (mut drawn, mut taken) = ([Line([0.0; WIDTH]); AHEAD], 0);
        for (item, opponents) in self.runs() {
            let mut own = [0.0; WIDTH];
            for (other, weight) in opponents {
                if taken == 0 {
                    multipliers.fill(&mut drawn);
                }
                let flow: [f32; WIDTH] = std::array::from_fn(|lane| weight * drawn[taken].0[lane]);
                let Line(other) = &mut sums[*other as usize];
                own = std::array::from_fn(|lane| own[lane] + flow[lane]);
                *other = std::array::from_fn(|lane| other[lane] - flow[lane]);
                taken = (taken + 1) % AHEAD;
            }
            sums[item].0 = std::array::from_fn(|lane| sums[item].0[lane] + own[lane]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Bands, Line, Multipliers, WIDTH};
    use crate::base::random::{Stream, generator};
    use crate::model::algebra::Precision;

    const ITEMS: usize = 7;

    fn entries() -> impl Iterator<Item = ([u32; 2], f32)> + Clone {
        (0..20).map(|cell| ([cell % 7, (cell % 7 + 1 + cell % 5) % 7], 1.0 + (cell % 3) as f32))
    }

    #[test]
    fn any_number_of_bands_gathers_the_same_sums() {
        let x: Vec<_> = (0..ITEMS).map(|item| Line([(item * item) as f32])).collect();
        let mut expected = [0.0; ITEMS];
        for ([own, other], weight) in entries() {
            expected[own as usize] += weight * (other * other) as f32;
        }
        for bands in 1..=4 {
            let mut sums = [Line([0.0]); ITEMS];
            Bands::new(ITEMS, bands, entries()).gather(&x, &mut sums);
            assert_eq!(sums.map(|Line([sum])| sum), expected);
        }
    }

    #[test]
    fn scattered_noise_has_the_laplacian_as_its_covariance() {
        const BLOCKS: usize = 1000;
        let mut expected = [[0.0_f32; ITEMS]; ITEMS];
        for (pair, weight) in entries() {
            let [a, b] = pair.map(|item| item as usize);
            for (row, column, sign) in [(a, a, 1.0), (b, b, 1.0), (a, b, -1.0), (b, a, -1.0)] {
                expected[row][column] += sign * weight * weight;
            }
        }
        let bands = Bands::new(ITEMS, 3, entries());
        let mut multipliers = Multipliers::normal(&mut generator(1, Stream::Bootstrap, 0), ITEMS, Precision::Single);
        let mut blocks = vec![[Line([0.0; WIDTH]); ITEMS]; BLOCKS];
        for block in &mut blocks {
            bands.scatter(&mut multipliers, block);
        }
        let draws = (BLOCKS * WIDTH) as f32;
        for (row, column) in (0..ITEMS * ITEMS).map(|entry| (entry / ITEMS, entry % ITEMS)) {
            let products = blocks.iter().flat_map(|block| block[row].0.iter().zip(block[column].0));
            let found = products.map(|(x, y)| x * y).sum::<f32>() / draws;
            let variance = (expected[row][row] * expected[column][column] + expected[row][column].powi(2)) / draws;
            assert!((found - expected[row][column]).abs() < 4.0 * variance.sqrt(), "{row} {column}: {found}");
        }
    }
}
