//! Forecasts of contests that a fit has not seen, by the fit and by Elo.

use crate::data::{Contests, ItemIndex, Record};
use crate::feedback::{Control, Result};
use crate::model::algebra::dot;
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
    pub record: Record,
    /// Where several come from one order.
    pub event: Option<usize>,
    pub cell: usize,
}

/// In the order of their times. An order's entrants are paired with their neighbours by id, which the result
/// does not decide.
pub fn duels(contests: &Contests) -> Vec<Duel> {
    let (mut duels, time) = (Vec::new(), |cell: usize| contests.tags().times.get(cell).copied().unwrap_or(0.0));
    let mut add = |cell: usize, sides: [u32; 2], terms: Vec<f64>, record: Record| {
        let entrants = contests.lead(sides).into_iter().map(|(item, weight)| (ItemIndex(item), weight)).collect();
        let event = contests.orders().map(|_| cell);
        duels.push(Duel { time: time(cell), cell, entrants, terms, record, event });
    };
    for (cell, record) in contests.records().iter().enumerate() {
        if let Contests::Pairs(pairs) = contests.of_sides() {
            add(cell, pairs.sides[cell], pairs.terms.iter().map(|values| values[cell]).collect(), *record);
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
            add(cell, [one, other], terms, result);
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

/// What the contest terms, which have these names, add to a duel's log-odds.
pub fn term_lead(estimates: &PointEstimates, names: &[String]) -> impl Fn(&Duel) -> f64 + use<> {
    let fitted = |name: &String| estimates.design().contest_terms().iter().position(|kept| kept == name);
    let coefficients: Vec<f64> = names
        .iter()
        .map(|name| fitted(name).map_or(0.0, |term| estimates.score_fit().term_coefficients()[term]))
        .collect();
    move |duel| dot(&duel.terms, &coefficients)
}

/// Averaged over the scores' errors, their drift since the fit, and the spread of newcomers.
pub fn by_fit(fit: &Fit, names: &[String], duels: &[Duel], control: &Control) -> Result<Vec<Chances>> {
    let (estimates, timeline, full) = (fit.estimates(), fit.score_fit().timeline(), fit.covariance().full(control)?);
    let (term_lead, tau) = (term_lead(estimates, names), fit.tau().unwrap_or(0.0));
    let sharpness = fit.sharpness(control)?;
    let forecast = |duel: &Duel| {
        let (mut lead, mut variance) = (0.0, 0.0);
        for (item, weight) in &duel.entrants {
            lead += weight * estimates.best_guess(*item);
            let Some(place) = fit.design().place(*item) else {
                lead -= weight * timeline.map_or(0.0, |timeline| timeline.level);
                variance += (weight * tau).powi(2);
                continue;
            };
            let gained = timeline.map_or(0.0, |timeline| timeline.gained(duel.time - timeline.clock.now));
            variance += weight * weight * (fit.covariance().variance(place) + gained);
            for (other, other_weight) in duel.entrants.iter().filter(|(other, _)| other != item) {
                if let (Some(full), Some(other)) = (full, fit.design().place(*other)) {
                    variance += weight * other_weight * full.get(place.row(), other.row());
                }
            }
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
pub fn by_elo(fixed: &PointEstimates, names: &[String], past: &[Duel], duels: &[Duel]) -> Vec<Chances> {
    let term_lead = term_lead(fixed, names);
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
