//! Who meets whom: the leading eigenvectors of W = D⁻¹·A, with A the items' meetings and D their totals.
//!
//! Divisions, regions and bands of ability each give an eigenvalue near 1. Pairs drawn at random give none above
//! 2√(d − 1)/d, for d meetings an item.

use crate::base::random::{Stream, generator, normal};
use crate::data::{Contests, Pairs, Record};
use crate::feedback::{Control, Result};
use crate::model::algebra::dense::inner;
use crate::model::algebra::{Curvature, ScoresAlone, WIDTH, add_product, by_blocks, centre_columns};
use crate::model::likelihood;
use nalgebra::{DMatrix, DVector};
use std::sync::Arc;

/// Under this eigenvalue, an item's opponents say next to nothing about it.
const LEAST_EDGE: f64 = 0.25;
/// The vectors are filtered in this many rounds, each by a Chebyshev polynomial of this degree.
const ROUNDS: usize = 4;
const DEGREE: usize = 7;
/// In a large field, each team is set against so many others only.
const MOST_RIVALS: usize = 30;
const FEW_MEETINGS: f64 = 12.0;
/// Of the first vector's weight.
const FAINT: f64 = 0.06;
/// In closed groups the median gap between two opponents' traits is under this share of the mean gap.
const CLOSED: f64 = 0.2;

pub struct Circles {
    /// A centred column for each eigenvector, scaled by how far it stands out. Their variances sum to at most 1.
    pub columns: DMatrix<f64>,
    /// Whether there are more than these, which stand out nearly as far.
    pub are_cut_short: bool,
    /// Whether most contests are within groups that few contests join, which results alone do not bring about.
    pub are_closed: bool,
}

/// D − A, up to a factor. Partners do not count as having met.
fn laplacian(contests: &Contests, items: usize) -> Arc<dyn Curvature> {
    let mut met = contests.bare();
    if let Some(teams) = contests.teams() {
        let mut pairs = Pairs::default();
        for (cell, record) in contests.records().iter().enumerate() {
            let sides = teams.events.sorted_entrants(cell);
            for (seat, side) in sides.iter().enumerate() {
                for rival in sides[seat + 1..].iter().take(MOST_RIVALS) {
                    let [own, others] = [side, rival].map(|side| teams.line_ups.members(*side));
                    let meetings = own.iter().flat_map(|a| others.iter().map(move |b| [*a, *b]));
                    for sides in meetings.filter(|[a, b]| a != b) {
                        pairs.link(sides, Record::WIN.times(record.games() / others.len() as f64));
                    }
                }
            }
        }
        met = pairs.into();
    }
    Arc::new(ScoresAlone(crate::model::contest_terms::at_even_odds(&*likelihood::of(&met, items))))
}

/// How many others an item has met on average, each as often as it did.
fn meetings(contests: &Contests, items: usize) -> f64 {
    let mut total = 0.0;
    for (cell, record) in contests.records().iter().enumerate() {
        let [count, sides] = [contests, contests.of_sides()].map(|own| own.entrants(cell).len() as f64);
        total += record.games() * count * (count - count / sides);
    }
    total / items as f64
}

/// E^(−½)·(A − d·dᵀ/Σd)·E^(−½), with d the diagonal of D. With E = D it has the eigenvalues of W, but for the
/// constant vector's. E is raised for items that played little, or every few that only met each other would count.
struct Walk {
    laplacian: Arc<dyn Curvature>,
    degrees: DVector<f64>,
    /// E^(−½).
    scales: DVector<f64>,
}

impl Walk {
    /// `met` is the mean of the items' meetings.
    fn new(laplacian: Arc<dyn Curvature>, met: f64) -> Self {
        let degrees = DVector::from_column_slice(laplacian.diagonal());
        let least = degrees.mean() * f64::min(0.5, FEW_MEETINGS / met);
        Self { laplacian, scales: degrees.map(|degree| 1.0 / degree.max(least).sqrt()), degrees }
    }

    fn scaled(&self, mut vectors: DMatrix<f64>) -> DMatrix<f64> {
        for mut column in vectors.column_iter_mut() {
            column.component_mul_assign(&self.scales);
        }
        vectors
    }

    fn times(&self, vectors: &DMatrix<f64>, control: &Control) -> Result<DMatrix<f64>> {
        let scaled = self.scaled(vectors.clone());
        let mut product = by_blocks(&scaled, |block| {
            let mut flows = vec![[0.0; WIDTH]; block.len()];
            add_product(&*self.laplacian, &block, &mut flows);
            for ((flow, own), degree) in flows.iter_mut().zip(&block).zip(&self.degrees) {
                *flow = std::array::from_fn(|lane| degree * own[lane] - flow[lane]);
            }
            control.check().map(|()| flows)
        })?;
        product.ger(-1.0 / self.degrees.sum(), &self.degrees, &scaled.tr_mul(&self.degrees), 1.0);
        Ok(self.scaled(product))
    }

    /// Damps the eigenvalues from −1 to `edge` against those above.
    fn filtered(&self, vectors: DMatrix<f64>, edge: f64, control: &Control) -> Result<DMatrix<f64>> {
        let step = |x: &DMatrix<f64>| Ok((self.times(x, control)? * 2.0 + x * (1.0 - edge)) / (1.0 + edge));
        let (mut current, mut last): (DMatrix<f64>, _) = (step(&vectors)?, vectors);
        for _ in 1..DEGREE {
            (current, last) = (step(&current)? * 2.0 - last, current);
        }
        Ok(current)
    }

    /// The largest eigenvalues, in order, each with its vector.
    fn leading(&self, count: usize, edge: f64, control: &Control) -> Result<Vec<(f64, DVector<f64>)>> {
        let (items, mut rng) = (self.scales.len(), generator(0, Stream::Circles, 0));
        let mut basis = DMatrix::identity(items, count);
        if count < items {
            basis = DMatrix::from_fn(items, count, |_, _| normal(&mut rng));
            for _ in 0..ROUNDS {
                basis = self.filtered(basis, edge, control)?.qr().q();
            }
        }
        let eigen = inner(&basis, &self.times(&basis, control)?).symmetric_part().symmetric_eigen();
        let vectors = self.scaled(basis * eigen.eigenvectors);
        let mut found: Vec<_> = eigen.eigenvalues.iter().copied().zip(vectors.column_iter().map(Into::into)).collect();
        found.sort_by(|x, y| y.0.total_cmp(&x.0));
        Ok(found)
    }
}

impl Circles {
    pub fn none(items: usize) -> Self {
        Self { columns: DMatrix::zeros(items, 0), are_cut_short: false, are_closed: false }
    }

    pub fn is_empty(&self) -> bool {
        self.columns.is_empty()
    }

    /// Among many items it finds about `most` at most.
    pub fn find(contests: &Contests, items: usize, most: usize, control: &Control) -> Result<Self> {
        let met = meetings(contests, items);
        if met < 3.0 {
            return Ok(Self::none(items));
        }
        let edge = (2.0 * (met - 1.0).sqrt() / met).max(LEAST_EDGE);
        // Were each item like the mean of its opponents, an eigenvector would have the weight 1/(1 − λ).
        let weight = |value: f64| 2.0 * (value - edge).max(0.0) / (1.05 - value);
        let (walk, most) = (Walk::new(laplacian(contests, items), met), most.max(2 * WIDTH));
        let mut count = if items <= 8 * WIDTH { items } else { WIDTH };
        let (mut found, are_cut_short) = loop {
            let found = walk.leading(count, edge, control)?;
            let are_more = count < items && weight(found[count - 1].0) > 2.0 * FAINT * weight(found[0].0).max(1.0);
            if !are_more || 2 * count > most {
                break (found, are_more);
            }
            count = items.min(2 * count);
        };
        // The faintest would cost as much as the others, and change nothing.
        let faint = FAINT * weight(found[0].0).max(1.0);
        found.retain(|(value, _)| weight(*value) > faint);
        let mut columns = DMatrix::from_fn(items, found.len(), |item, column| found[column].1[item]);
        centre_columns(&mut columns, items);
        let total = found.iter().map(|(value, _)| weight(*value).powi(2)).sum::<f64>().max(1.0);
        for (mut column, (value, _)) in columns.column_iter_mut().zip(&found) {
            column *= weight(*value) * (items as f64 / total).sqrt() / column.norm();
        }
        Ok(Self { are_closed: are_closed(&*walk.laplacian, &columns), columns, are_cut_short })
    }
}

fn are_closed(laplacian: &dyn Curvature, columns: &DMatrix<f64>) -> bool {
    if columns.is_empty() {
        return false;
    }
    let (traits, mut gaps) = (columns.transpose(), Vec::new());
    laplacian.links(&mut |[a, b], weight| {
        gaps.push((traits.column(a as usize).metric_distance(&traits.column(b as usize)).powi(2), weight));
    });
    let total: f64 = gaps.iter().map(|(_, weight)| weight).sum();
    let mean = gaps.iter().map(|(gap, weight)| gap * weight).sum::<f64>() / total;
    gaps.iter().filter(|(gap, _)| *gap <= CLOSED * mean + 1e-9).map(|(_, weight)| weight).sum::<f64>() > total / 2.0
}
