//! Forecasts of contests that a fit has not seen, by the fit and by Elo.

use crate::data::{Contests, Dataset, ItemIndex, Part, Record};
use crate::feedback::{Control, Result};
use crate::model::{Fit, PointEstimates};
use std::cmp::Ordering;
use std::collections::btree_map::{BTreeMap, Entry};

const ELO_STEPS: [f64; 7] = [0.02, 0.04, 0.08, 0.12, 0.18, 0.27, 0.4];

/// Contests between two sides, or what an order says about two entrants.
#[derive(Clone)]
pub struct Duel {
    pub time: f64,
    /// Each entrant, with its share: positive for side a, and negative for side b.
    pub entrants: Vec<(ItemIndex, f64)>,
    pub terms: Vec<f64>,
    /// Weights on the pools' coefficients, which are numbered from 0.
    pub pooled: Vec<Part>,
    pub record: Record,
    /// Where several come from one order.
    pub event: Option<usize>,
    pub cell: usize,
}

/// In the order of their times. An order's entrants are paired with their neighbours by id, which the result
/// does not decide.
pub fn duels(contests: &Contests) -> Vec<Duel> {
    let (mut duels, time) = (Vec::new(), |cell: usize| contests.tags().times.get(cell).copied().unwrap_or(0.0));
    let mut add = |cell: usize, (sides, entries): ([u32; 2], [usize; 2]), terms: Vec<f64>, record: Record| {
        let entrants = contests.lead(sides).into_iter().map(|(item, weight)| (ItemIndex(item), weight)).collect();
        let event = contests.orders().map(|_| cell);
        duels.push(Duel {
            time: time(cell),
            cell,
            entrants,
            terms,
            pooled: contests.pooled_lead(entries),
            record,
            event,
        });
    };
    for (cell, record) in contests.records().iter().enumerate() {
        if let Contests::Pairs(pairs) = contests.of_sides() {
            let terms = pairs.terms.iter().map(|values| values[cell]).collect();
            add(cell, (pairs.sides[cell], [2 * cell, 2 * cell + 1]), terms, *record);
        }
        let Some(orders) = contests.orders() else { continue };
        let mut entries = Vec::new();
        for (tier, span) in orders.tiers(cell).enumerate() {
            entries.extend(span.map(|entry| (orders.events.entries[entry], tier, entry)));
        }
        entries.sort_unstable();
        for &[(one, own_tier, own_entry), (other, tier, entry)] in entries.array_windows() {
            let result = match own_tier.cmp(&tier) {
                Ordering::Less => *record,
                Ordering::Greater => record.reversed(),
                Ordering::Equal if orders.is_tie(cell) => Record::TIE.times(record.wins),
                Ordering::Equal => continue,
            };
            let terms = orders.terms.iter().map(|values| values[own_entry] - values[entry]).collect();
            add(cell, ([one, other], [own_entry, entry]), terms, result);
        }
    }
    duels.sort_by(|x, y| x.time.total_cmp(&y.time));
    duels
}

/// The chances of a win, a loss and, where ties are modelled, a tie.
#[derive(Clone, Copy)]
pub struct Chances([f64; 3]);

impl Chances {
    pub fn points(self) -> f64 {
        self.0[0] + self.0[2] / 2.0
    }

    /// The mean log loss of these results. A tie that has no chance of its own is half a win.
    pub fn loss(self, record: Record) -> f64 {
        let [win, loss, tie] = self.0.map(|chance| -chance.max(1e-300).ln());
        let tie = if self.0[2] > 0.0 { tie } else { (win + loss) / 2.0 };
        (record.wins * win + record.losses * loss + record.ties * tie) / record.games()
    }
}

/// The terms and pools of a dataset's duels, as weights on the parameters of a fit to some of it.
struct Coefficients {
    indices: Vec<Option<usize>>,
    first_pooled: usize,
}

impl Coefficients {
    fn new(estimates: &PointEstimates, whole: &Dataset) -> Self {
        let indices = estimates.design().indices_of(whole);
        Self { first_pooled: indices.len() - whole.contests().pools().map(|pool| pool.len()).sum::<usize>(), indices }
    }

    fn of_terms(&self, duel: &Duel) -> impl Iterator<Item = (usize, f64)> {
        self.indices.iter().zip(&duel.terms).filter_map(|(index, value)| Some(((*index)?, *value)))
    }

    fn of_pools(&self, duel: &Duel) -> impl Iterator<Item = (usize, f64)> {
        let indices = &self.indices[self.first_pooled..];
        duel.pooled.iter().filter_map(|(index, weight)| Some((indices[*index as usize]?, *weight)))
    }
}

/// What the terms and pools add to the log-odds of a duel of the dataset `whole`.
pub fn term_lead(estimates: &PointEstimates, whole: &Dataset) -> impl Fn(&Duel) -> f64 + use<> {
    let (coefficients, fit) = (Coefficients::new(estimates, whole), estimates.score_fit().clone());
    move |duel| {
        let weights = coefficients.of_terms(duel).chain(coefficients.of_pools(duel));
        weights.map(|(index, weight)| weight * fit.parameters()[index]).sum()
    }
}

/// Averaged over the errors of the scores and the pools, the drift since the fit, and the spread of newcomers.
pub fn by_fit(fit: &Fit, whole: &Dataset, duels: &[Duel], control: &Control) -> Result<Vec<Chances>> {
    let (estimates, timeline, full) = (fit.estimates(), fit.score_fit().timeline(), fit.covariance().full(control)?);
    let (term_lead, coefficients) = (term_lead(estimates, whole), Coefficients::new(estimates, whole));
    let (sharpness, tau) = (fit.sharpness(control)?, fit.tau().unwrap_or(0.0));
    let given_the_rest = fit.score_fit().conditional_variances();
    let forecast = |duel: &Duel| {
        let (mut lead, mut variance, mut weights) = (0.0, 0.0, Vec::from_iter(coefficients.of_pools(duel)));
        for (item, weight) in &duel.entrants {
            lead += weight * estimates.best_guess(*item);
            let Some(place) = fit.design().place(*item) else {
                lead -= weight * timeline.map_or(0.0, |timeline| timeline.level);
                variance += (weight * tau).powi(2);
                continue;
            };
            variance += weight * weight * timeline.map_or(0.0, |own| own.gained(duel.time - own.clock.now));
            weights.push((place.row(), *weight));
        }
        for (index, weight) in &weights {
            variance += match full {
                Some(full) => weight * weights.iter().map(|(other, by)| by * full.get(*index, *other)).sum::<f64>(),
                None if *index < fit.design().items() => weight * weight * fit.covariance().variance((*index).into()),
                None => weight * weight * given_the_rest[*index],
            };
        }
        Chances(estimates.mean_chances(sharpness * lead + term_lead(duel), variance))
    };
    Ok(duels.iter().map(forecast).collect())
}

/// Duels that are alike but for their result as one, as pairs are from the start. An order then moves the ratings
/// the same whether it has a weight or is repeated.
fn merged(duels: &[Duel]) -> Vec<Duel> {
    let (mut merged, mut known) = (Vec::<Duel>::new(), BTreeMap::<_, usize>::new());
    for duel in duels {
        let entrants = Vec::from_iter(duel.entrants.iter().map(|(item, weight)| (*item, weight.to_bits())));
        let key = (duel.time.to_bits(), entrants, Vec::from_iter(duel.terms.iter().map(|value| value.to_bits())));
        match known.entry(key) {
            Entry::Occupied(index) => merged[*index.get()].record.add(duel.record),
            Entry::Vacant(index) => {
                index.insert(merged.len());
                merged.push(duel.clone());
            }
        }
    }
    merged.sort_by(|x, y| x.time.total_cmp(&y.time).then(x.entrants[0].0.cmp(&y.entrants[0].0)));
    merged
}

/// With the step that best forecast the past, and the terms and the chance of a tie of a fit to it.
pub fn by_elo(fixed: &PointEstimates, whole: &Dataset, past: &[Duel], duels: &[Duel]) -> Vec<Chances> {
    let (coefficients, parameters) = (Coefficients::new(fixed, whole), fixed.score_fit().parameters());
    // The pools were fitted to that very past, so they would make any step seem too long.
    let term_lead = |duel: &Duel| coefficients.of_terms(duel).map(|(index, by)| by * parameters[index]).sum::<f64>();
    let of_orders = fixed.dataset().contests().orders().map(|_| merged(past));
    let past = of_orders.as_deref().unwrap_or(past);
    let chances = |duel: &Duel, ratings: &[f64]| {
        let lead: f64 = duel.entrants.iter().map(|(item, weight)| weight * ratings[item.row()]).sum();
        Chances(fixed.chances(lead + term_lead(duel)))
    };
    let mut best = (f64::INFINITY, vec![0.0; fixed.dataset().len()]);
    for step in ELO_STEPS {
        let (mut loss, mut ratings) = (0.0, vec![0.0; fixed.dataset().len()]);
        for duel in past {
            let (expected, games) = (chances(duel, &ratings), duel.record.games());
            loss += games * expected.loss(duel.record);
            // Many games at once move a rating no further than they would one by one.
            let change = (step * games).min(2.0) * (duel.record.points() / games - expected.points());
            for (item, weight) in &duel.entrants {
                ratings[item.row()] += weight * change;
            }
        }
        if loss < best.0 {
            best = (loss, ratings);
        }
    }
    duels.iter().map(|duel| chances(duel, &best.1)).collect()
}
