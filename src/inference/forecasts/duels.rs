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
    /// The sum of the squared shares of those whose score in the setting is in no pool.
    pub unpooled: f64,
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
            unpooled: 0.0,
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

/// Each entrant of an order, as if it met a side of no strength.
pub fn strengths(contests: &Contests, cell: usize) -> Vec<Duel> {
    let Some(orders) = contests.orders() else { return Vec::new() };
    let strength = |entry: usize| {
        let members = contests.parts(orders.events.entries[entry]);
        Duel {
            time: orders.tags.times.get(cell).copied().unwrap_or(0.0),
            entrants: members.into_iter().map(|(item, share)| (ItemIndex(item), share)).collect(),
            terms: orders.terms.iter().map(|values| values[entry]).collect(),
            pooled: contests.pooled_lead([entry]),
            unpooled: 0.0,
            record: Record::default(),
            event: Some(cell),
            cell,
        }
    };
    contests.entries(cell).map(strength).collect()
}

/// The chances of a win, a loss and, where ties are modelled, a tie.
#[derive(Clone, Copy)]
pub struct Chances(pub [f64; 3]);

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

/// What a fit expects of a duel, and the errors of that.
pub struct Lead {
    pub mean: f64,
    /// On the errors of the fit's parameters.
    pub weights: Vec<(usize, f64)>,
    /// That of the scores in its setting which are in no pool.
    pub own_variance: f64,
}

pub struct Forecaster<'a> {
    pub fit: &'a Fit,
    coefficients: Coefficients,
    sharpness: f64,
    setting_variance: f64,
}

impl<'a> Forecaster<'a> {
    /// For duels of the dataset `whole`.
    pub fn new(fit: &'a Fit, whole: &Dataset, control: &Control) -> Result<Self> {
        let spreads = fit.design().contests().pools().zip(fit.design().pool_spreads());
        let setting_variance = spreads.filter(|(pool, _)| !pool.settings().is_empty()).map(|(_, own)| own * own).sum();
        let coefficients = Coefficients::new(fit.estimates(), whole);
        Ok(Self { fit, coefficients, sharpness: fit.sharpness(control)?, setting_variance })
    }

    pub fn lead(&self, duel: &Duel) -> Lead {
        let (fit, mut weights) = (self.fit, Vec::from_iter(self.coefficients.of_pools(duel)));
        let added = self.coefficients.of_terms(duel).chain(weights.iter().copied());
        let of_terms: f64 = added.map(|(index, weight)| weight * fit.score_fit().parameters()[index]).sum();
        let mut of_scores = 0.0;
        for (item, weight) in &duel.entrants {
            of_scores += weight * fit.estimates().best_guess(*item);
            match fit.design().place(*item) {
                Some(place) => weights.push((place.row(), *weight)),
                None => of_scores -= weight * fit.score_fit().timeline().map_or(0.0, |timeline| timeline.level),
            }
        }
        Lead {
            mean: self.sharpness * of_scores + of_terms,
            weights,
            own_variance: duel.unpooled * self.setting_variance,
        }
    }

    /// The variance of an item's score at a time that the fit's errors do not hold: a newcomer's, or the drift.
    pub fn unseen_variance(&self, item: ItemIndex, time: f64) -> f64 {
        match (self.fit.design().place(item), self.fit.score_fit().timeline()) {
            (None, _) => self.fit.tau().map_or(self.fit.new_item_variance(), |tau| tau * tau),
            (Some(_), Some(timeline)) => timeline.gained((time - timeline.clock.now).max(0.0)),
            (Some(_), None) => 0.0,
        }
    }

    /// Averaged over the errors of the scores and the pools, the drift since the fit, and the spread of newcomers.
    pub fn chances(&self, duels: &[Duel], control: &Control) -> Result<Vec<Chances>> {
        let (fit, full) = (self.fit, self.fit.covariance().full(control)?);
        let given_the_rest = fit.score_fit().conditional_variances();
        let forecast = |duel: &Duel| {
            let Lead { mean, weights, own_variance: mut variance } = self.lead(duel);
            for (item, weight) in &duel.entrants {
                variance += weight * weight * self.unseen_variance(*item, duel.time);
            }
            for (index, weight) in &weights {
                variance += weight
                    * match full {
                        Some(full) => weights.iter().map(|(other, by)| by * full.get(*index, *other)).sum::<f64>(),
                        None if *index < fit.design().items() => weight * fit.covariance().variance((*index).into()),
                        None => weight * given_the_rest[*index],
                    };
            }
            Chances(fit.estimates().mean_chances(mean, variance))
        };
        Ok(duels.iter().map(forecast).collect())
    }
}

pub fn by_fit(fit: &Fit, whole: &Dataset, duels: &[Duel], control: &Control) -> Result<Vec<Chances>> {
    Forecaster::new(fit, whole, control)?.chances(duels, control)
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
