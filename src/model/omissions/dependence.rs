//! Do the contests of one group agree, or offset each other?
//!
//! With u an item's residual in a contest, the statistic is Σ u·u′ over the pairs of its contests that share a group.
//! That is what clustering adds to the variance Σ u². Its law, were the signs independent, is taken to be the χ² with
//! the same three cumulants.

use crate::data::trials::Grouping;
use crate::data::{Contests, Dataset, consolidate};
use crate::model::sandwich::Clusters;
use crate::model::{ScoreFit, likelihood};
use rayon::prelude::*;
use statrs::distribution::{ContinuousCDF, Normal};

/// For all columns together. Voters are known to differ, so they need less evidence than any other group.
const LEVEL: f64 = 0.01;
const LEVEL_OF_VOTERS: f64 = 0.05;
/// A variance this much too small takes a 95% interval down to 93.5%.
const NOTABLE_EXCESS: f64 = 0.13;
/// One item's alone must be twice too small.
const NOTABLE_FOR_ONE: f64 = 1.0;
/// Two contests of the same pair count for both of its items.
const OVERLAP: f64 = 2.0;

#[derive(Clone, Debug)]
pub enum Dependence {
    /// By one column or two.
    Agreeing(Vec<String>),
    Offsetting(String),
}

/// Of an item's residuals in one group: Σu, Σu², Σu⁴ and Σu⁶.
type Powers = [f64; 4];

#[derive(Clone, Copy, Default)]
struct Sums {
    squares: f64,
    products: f64,
    /// Σ u²·u′² over the ordered pairs in a group, and the same over triples.
    pairs: f64,
    triples: f64,
}

impl Sums {
    fn of_group([sum, squares, fourth, sixth]: Powers) -> Self {
        let triples = squares.powi(3) - 3.0 * squares * fourth + 2.0 * sixth;
        Self { squares, products: sum * sum - squares, pairs: squares * squares - fourth, triples }
    }

    fn add(&mut self, other: &Self) {
        self.squares += other.squares;
        self.products += other.products;
        self.pairs += other.pairs;
        self.triples += other.triples;
    }

    /// The chance of products as large as these, by Wilson and Hilferty's cube root.
    fn p_above(&self, overlap: f64) -> f64 {
        let spread = (2.0 * overlap * self.pairs).sqrt();
        if spread.is_nan() || spread < 1e-6 * self.squares || spread == 0.0 {
            return 1.0;
        }
        let skew = (8.0 * overlap * overlap * self.triples / spread.powi(3)).max(1e-3);
        let root = (1.0 + skew / 2.0 * self.products / spread).cbrt();
        Normal::standard().sf(6.0 / skew * (root - 1.0) + skew / 6.0)
    }
}

/// For each item. `owners` gives the item of each score, in order; where scores move, each spell counts as an item.
fn sums(contests: &Contests, parameters: &[f64], owners: &[u32]) -> Vec<Sums> {
    let items = owners.last().map_or(0, |last| *last as usize + 1);
    let (likelihood, tags) = (likelihood::of(contests, owners.len()), contests.tags());
    let (mut sums, mut powers) = (vec![Sums::default(); items], vec![Powers::default(); items]);
    let (mut entries, mut touched) = (Vec::new(), Vec::new());
    for cells in Clusters::new(contests.clusters().to_vec()).iter() {
        for cell in cells.iter().copied() {
            let weight = tags.weight(cell);
            for (result, amount) in tags.results(cell, contests.records()[cell]) {
                if amount > 0.0 {
                    likelihood.gradient(cell, result.times(weight), parameters, &mut entries);
                    consolidate(&mut entries);
                }
                for (score, residual) in entries.drain(..) {
                    let Some(item) = owners.get(score as usize).map(|item| *item as usize) else { continue };
                    for (sum, power) in powers[item].iter_mut().zip([1, 2, 4, 6]) {
                        *sum += amount / weight * residual.powi(power);
                    }
                    touched.push(item);
                }
            }
        }
        for item in touched.drain(..) {
            sums[item].add(&Sums::of_group(std::mem::take(&mut powers[item])));
        }
    }
    sums
}

/// The sums at the fit. `lead` is the advantage, where the contests have that term beyond the fit's.
fn at_the_fit(fit: &ScoreFit, dataset: &Dataset, grouping: &Grouping, lead: Option<f64>) -> Vec<Sums> {
    let (design, items) = (fit.design(), fit.design().items());
    let contests = design.adopt_with(dataset, &grouping.contests, usize::from(lead.is_some()));
    let (contests, mut parameters, owners) = match fit.timeline() {
        Some(timeline) => timeline.adopt(&contests),
        None => (contests, fit.parameters().to_vec(), Vec::from_iter(0..items as u32)),
    };
    parameters.splice(owners.len()..owners.len(), lead);
    sums(&contests, &parameters, &owners)
}

/// The share that clustering adds to the variance, where that is sure and notable. It is negative if it takes some off.
fn excess(fit: &ScoreFit, dataset: &Dataset, of_items: &[Sums], level: f64) -> Option<f64> {
    let items = of_items.len();
    let (mut all, mut absorbed) = (Sums::default(), 0.0);
    for own in of_items.iter().filter(|own| own.squares > 0.0) {
        all.add(own);
        absorbed += own.pairs / own.squares;
    }
    // Two contests of a group are both drawn with the share's square, so the excess falls by the share.
    let excess = |sums: &Sums| sums.products / sums.squares / dataset.trials.share;
    let stands_out = |own: &Sums| excess(own) > NOTABLE_FOR_ONE && own.p_above(1.0) < level / 5.0 / items as f64;
    // Moving scores have too many spells for one, most likely long past, to decide for all.
    let has_outlier = fit.timeline().is_none() && of_items.iter().any(stands_out);
    if excess(&all) > NOTABLE_EXCESS && all.p_above(OVERLAP) < level || has_outlier {
        return Some(excess(&all).max(f64::MIN_POSITIVE));
    }
    // An item's residuals sum to 0, so its contests offset each other a little in any grouping.
    let opposed = Sums { products: -all.products - OVERLAP * absorbed, triples: 0.0, ..all };
    // Narrower intervals need more evidence than wider ones.
    let is_sure = fit.timeline().is_none() && opposed.p_above(OVERLAP) < level / 5.0;
    if is_sure && excess(&opposed) > NOTABLE_EXCESS { Some(-excess(&opposed)) } else { None }
}

pub fn find(fit: &ScoreFit, dataset: &Dataset, groupings: &[&Grouping], lead: Option<f64>) -> Option<Dependence> {
    let test = |own: &&Grouping| {
        let level = if own.names_voters { LEVEL_OF_VOTERS } else { LEVEL / groupings.len() as f64 };
        excess(fit, dataset, &at_the_fit(fit, dataset, own, lead), level)
    };
    let excesses: Vec<Option<f64>> = groupings.par_iter().map(test).collect();
    let mut found =
        Vec::from_iter(excesses.into_iter().zip(groupings).filter_map(|(excess, own)| Some((excess?, own))));
    found.sort_by(|x, y| y.0.total_cmp(&x.0));
    let (most, first) = *found.first()?;
    if most < 0.0 {
        return Some(Dependence::Offsetting(found.last()?.1.column.clone()));
    }
    let second = found[1..].iter().find(|(excess, own)| *excess > 0.0 && !first.nested.contains(&own.column));
    let chosen = std::iter::once(first).chain(second.map(|(_, own)| *own));
    Some(Dependence::Agreeing(chosen.map(|own| own.column.clone()).collect()))
}
