//! Forecasts of contests that a fit has not seen, by the fit and by Elo.

use crate::data::{Contests, ItemIndex, Pairs, Record};
use crate::feedback::{Control, Result};
use crate::model::algebra::dot;
use crate::model::{Fit, PointEstimates};
use std::collections::btree_map::{BTreeMap, Entry};

const ELO_STEPS: [f64; 7] = [0.02, 0.04, 0.08, 0.12, 0.18, 0.27, 0.4];

/// Contests between two sides, or what an order says about two entrants.
#[derive(Clone)]
pub struct Duel {
    pub time: f64,
    /// Each entrant, with 1 for side a and −1 for side b.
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
    let signed = |sides: [&[u32]; 2]| {
        let sides = sides.into_iter().zip([1.0, -1.0]);
        sides.flat_map(|(side, sign)| side.iter().map(move |item| (ItemIndex(*item), sign))).collect()
    };
    let of_match = |pairs: &Pairs, cell: usize, sides: [&[u32]; 2]| {
        let terms = pairs.terms.iter().map(|values| values[cell]).collect();
        Duel { time: time(cell), cell, entrants: signed(sides), terms, record: pairs.records[cell], event: None }
    };
    for (cell, record) in contests.records().iter().enumerate() {
        match contests {
            Contests::Pairs(pairs) => {
                duels.push(of_match(pairs, cell, [&pairs.sides[cell][..1], &pairs.sides[cell][1..]]))
            }
            Contests::Teams(teams) => duels.push(of_match(&teams.matches, cell, teams.sides(cell))),
            Contests::Orders(orders) => {
                let tiers = orders.tiers(cell).enumerate();
                let mut entries: Vec<(u32, usize, usize)> = tiers
                    .flat_map(|(tier, span)| span.map(move |entry| (orders.events.entries[entry], tier, entry)))
                    .collect();
                entries.sort_unstable();
                for two in entries.windows(2).filter(|two| two[0].1 != two[1].1) {
                    duels.push(Duel {
                        time: time(cell),
                        cell,
                        entrants: signed([&[two[0].0], &[two[1].0]]),
                        terms: orders.terms.iter().map(|values| values[two[0].2] - values[two[1].2]).collect(),
                        record: if two[0].1 < two[1].1 { *record } else { record.reversed() },
                        event: Some(cell),
                    });
                }
            }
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
        for (item, sign) in &duel.entrants {
            lead += sign * estimates.best_guess(*item);
            let Some(place) = fit.design().place(*item) else {
                lead -= sign * timeline.map_or(0.0, |timeline| timeline.level);
                variance += tau * tau;
                continue;
            };
            variance += fit.covariance().variance(place);
            variance += timeline.map_or(0.0, |timeline| timeline.gained(duel.time - timeline.clock.now));
            for (other, other_sign) in duel.entrants.iter().filter(|(other, _)| other != item) {
                if let (Some(full), Some(other)) = (full, fit.design().place(*other)) {
                    variance += sign * other_sign * full.get(place.row(), other.row());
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
        let entrants = Vec::from_iter(duel.entrants.iter().map(|(item, sign)| (*item, sign.to_bits())));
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
        let lead: f64 = duel.entrants.iter().map(|(item, sign)| sign * ratings[item.row()]).sum();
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
            for (item, sign) in &duel.entrants {
                ratings[item.row()] += sign * change;
            }
        }
        if loss < best.0 {
            best = (loss, ratings);
        }
    }
    duels.iter().map(|duel| chances(duel, &best.1)).collect()
}
