//! Pools: many coefficients that share one estimated spread, of which each contest has only a few.

use super::{ItemIndex, LineUps, Part, merged};
use std::sync::Arc;

#[derive(Debug)]
pub enum PoolKind {
    /// An edge m_uv = −m_vu for each two levels.
    Versus {
        levels: Vec<String>,
        /// Where each item has one level, its score holds how that level does in general, and so each level's
        /// edges are made to add up to 0.
        is_balanced: bool,
    },
    /// A gap from its usual score for each of the first `items` in each setting.
    Settings { names: Vec<String>, items: usize },
}

#[derive(Debug)]
pub struct Pool {
    pub name: String,
    pub column: String,
    pub kind: PoolKind,
}

/// The coefficient of one level against another, and its sign.
pub fn edge(own: usize, other: usize) -> Option<Part> {
    let (low, high) = (own.min(other), own.max(other));
    if low == high { None } else { Some(((high * (high - 1) / 2 + low) as u32, if own == low { 1.0 } else { -1.0 })) }
}

/// The two levels of each coefficient, in their order.
pub fn edges(levels: usize) -> impl Iterator<Item = [usize; 2]> + Clone {
    (0..levels).flat_map(|high| (0..high).map(move |low| [low, high]))
}

impl Pool {
    /// How many coefficients it has.
    pub fn len(&self) -> usize {
        match &self.kind {
            PoolKind::Versus { levels, .. } => levels.len() * (levels.len() - 1) / 2,
            PoolKind::Settings { names, items } => names.len() * items,
        }
    }

    /// Empty unless it is of settings.
    pub fn settings(&self) -> &[String] {
        if let PoolKind::Settings { names, .. } = &self.kind { names } else { &[] }
    }

    /// Empty unless it is of edges.
    pub fn levels(&self) -> &[String] {
        if let PoolKind::Versus { levels, .. } = &self.kind { levels } else { &[] }
    }

    /// The coefficient of an item in a setting.
    pub fn gap(&self, setting: usize, item: ItemIndex) -> Option<usize> {
        match self.kind {
            PoolKind::Settings { items, .. } if item.row() < items => Some(setting * items + item.row()),
            _ => None,
        }
    }

    fn balanced_levels(&self) -> Option<usize> {
        if let PoolKind::Versus { levels, is_balanced: true } = &self.kind { Some(levels.len()) } else { None }
    }

    /// m_uv − r_u + r_v, with r_u the mean of u's edges. It is an orthogonal projection.
    pub fn balance<const W: usize>(&self, coefficients: &mut [[f64; W]]) {
        let Some(levels) = self.balanced_levels() else { return };
        let mut means = vec![[0.0; W]; levels];
        for ([low, high], row) in edges(levels).zip(&*coefficients) {
            for lane in 0..W {
                means[low][lane] += row[lane] / levels as f64;
                means[high][lane] -= row[lane] / levels as f64;
            }
        }
        for ([low, high], row) in edges(levels).zip(coefficients) {
            for lane in 0..W {
                row[lane] -= means[low][lane] - means[high][lane];
            }
        }
    }

    /// The weights on the coefficients that give this much of one of them, once it is balanced.
    pub fn balanced(&self, (index, weight): Part) -> Vec<Part> {
        let mut parts = vec![(index, weight)];
        let Some(levels) = self.balanced_levels() else { return parts };
        let high = (1 + 8 * index as usize).isqrt().div_ceil(2);
        let low = index as usize - high * (high - 1) / 2;
        for (level, sign) in [(low, -1.0), (high, 1.0)] {
            let own = (0..levels).filter_map(|other| edge(level, other));
            parts.extend(own.map(|(index, side)| (index, sign * side * weight / levels as f64)));
        }
        merged(parts)
    }
}

/// A pool in some contests: what it adds to the strength of each entry, which is one side in one cell.
#[derive(Clone, Debug)]
pub struct Pooled {
    pub pool: Arc<Pool>,
    /// The distinct sums of coefficients.
    sums: Arc<LineUps>,
    pub by_entry: Vec<u32>,
}

impl Pooled {
    pub fn new(pool: Arc<Pool>, entries: impl Iterator<Item = Vec<Part>>) -> Self {
        let (mut sums, mut known, mut by_entry) = (LineUps::default(), foldhash::HashMap::default(), Vec::new());
        for parts in entries.map(merged) {
            let key = Vec::from_iter(parts.iter().map(|(index, weight)| (*index, weight.to_bits())));
            by_entry.push(*known.entry(key).or_insert_with(|| {
                sums.push(parts);
                sums.len() as u32 - 1
            }));
        }
        Self { pool, sums: Arc::new(sums), by_entry }
    }

    pub fn parts(&self, entry: usize) -> impl Iterator<Item = Part> {
        self.sums.parts(self.by_entry[entry])
    }

    /// For contests that have only these entries.
    pub fn select(&self, entries: &[usize]) -> Self {
        let by_entry = entries.iter().map(|entry| self.by_entry[*entry]).collect();
        Self { pool: self.pool.clone(), sums: self.sums.clone(), by_entry }
    }
}
