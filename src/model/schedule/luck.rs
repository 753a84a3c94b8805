//! Did results choose the pairs? If they did, an item meets a stronger field after a lucky result than before it.
//!
//! Each sign of that is a contest term, and gets the score test. A sign is what follows a contest less what went
//! before it, so on a schedule that was fixed beforehand it has the mean 0 however poor the fit is.

use crate::data::{Contests, Lists, Record, Sequence};
use crate::feedback::{Control, Pairing, Result};
use crate::model::algebra::dot;
use crate::model::contest_terms::TermsApart;
use crate::model::likelihood;
use crate::model::newton::{Problem, Start};
use crate::model::prior::Shrinkage;
use std::sync::Arc;

/// How much of a field's weight is left a contest further away: for promotion, for ratings, and for ladders.
const MEMORIES: [f64; 3] = [1.0, 0.85, 0.5];
/// The last sign is whether the next contest comes sooner than the last one did, as in a knock-out.
const SIGNS: usize = MEMORIES.len() + 1;
/// Values of z: beyond doubt among these signs; notable; and enough once the whole has shown the same.
const SURE: f64 = 3.2;
const NOTABLE: f64 = 2.0;
const HINTED: f64 = 1.0;
/// In contests for each item.
const SHORT_START: usize = 7;
/// The spread of the weak prior under which the test's scores are fitted.
const SPREAD: f64 = 1.5;
/// In shuffled rows, the variance of the gaps between an item's contests is their squared mean. In rounds it is
/// a sixth of that.
const REGULAR: f64 = 0.5;
/// The least correlation of opponents' results so far that no schedule made beforehand gives.
const STRICT: f64 = 0.6;

/// Contests as they were played.
pub struct Play {
    contests: Sequence,
    items: usize,
    /// Each item's contests in order: the cell, and its turn among all.
    careers: Lists<(u32, u32)>,
    has_fine_dates: bool,
}

#[derive(Default)]
pub struct Evidence {
    /// z for luck leading to stronger fields, and to playing on. Both are negative if the latest row is first.
    fields: f64,
    playing_on: f64,
    fields_change: bool,
    shows_order: bool,
}

impl Evidence {
    fn strength(&self) -> f64 {
        self.fields.abs().max(self.playing_on.abs())
    }

    fn is_backwards(&self) -> bool {
        self.strength() > SURE && self.fields + self.playing_on < 0.0
    }

    /// Where an item's fields change at all, something moves it, and results are the first suspect.
    pub fn pairing(&self) -> Pairing {
        if self.strength() > SURE {
            Pairing::ByResults
        } else if self.shows_order && self.fields > if self.fields_change { 0.0 } else { NOTABLE } {
            Pairing::PerhapsByResults
        } else if self.shows_order {
            Pairing::Beforehand
        } else {
            Pairing::Untold
        }
    }

    pub fn outweighs(&self, other: &Self) -> bool {
        (self.pairing(), self.strength()) > (other.pairing(), other.strength())
    }
}

/// For each value, those after it less those before it, each weighted by `memory` to the power of its distance.
fn later_less_earlier(values: &[f64], memory: f64) -> Vec<f64> {
    let (mut differences, mut earlier, mut later) = (vec![0.0; values.len()], 0.0, 0.0);
    for (index, mirror) in (0..values.len()).zip((0..values.len()).rev()) {
        differences[index] -= earlier;
        differences[mirror] += later;
        earlier = memory * (earlier + values[index]);
        later = memory * (later + values[mirror]);
    }
    differences
}

impl Play {
    pub fn new(contests: Sequence, items: usize, is_dated: bool) -> Self {
        let times = &contests.tags().times;
        let mut cells: Vec<u32> = (0..contests.cells() as u32).collect();
        cells.sort_by(|x, y| times[*x as usize].total_cmp(&times[*y as usize]));
        let mut entries = Vec::new();
        for (cell, turn) in cells.iter().zip(0..) {
            entries.extend(contests.entrants(*cell as usize).iter().map(|item| (*item as usize, (*cell, turn))));
        }
        let dates = cells.chunk_by(|x, y| times[*x as usize] == times[*y as usize]).count();
        let has_fine_dates = is_dated && 2 * dates * items >= entries.len();
        Self { careers: Lists::grouped(items, entries.iter().copied()), contests, items, has_fine_dates }
    }

    /// For each entry of the careers, the mean score of the others in the contest, less the item's usual one.
    fn fields(&self, scores: &[f64]) -> Vec<f64> {
        let mut totals = Vec::new();
        for cell in 0..self.contests.cells() {
            let entrants = self.contests.entrants(cell);
            totals.push((entrants.iter().map(|item| scores[*item as usize]).sum::<f64>(), (entrants.len() - 1).max(1)));
        }
        let mut fields = Vec::new();
        for (career, own) in self.careers.iter().zip(scores) {
            let first = fields.len();
            for (cell, _) in career {
                let (total, others) = totals[*cell as usize];
                fields.push((total - own) / others as f64);
            }
            let usual = fields[first..].iter().sum::<f64>() / career.len() as f64;
            fields[first..].iter_mut().for_each(|field| *field -= usual);
        }
        fields
    }

    /// The turns from each of an item's contests to its next, with a usual wait before the first and after the last.
    fn waits(&self, item: usize) -> Vec<f64> {
        let (career, turns) = (self.careers.get(item), self.contests.cells() as f64);
        let usual = turns / career.len().max(1) as f64;
        let mut marks = vec![-usual];
        marks.extend(career.iter().map(|(_, turn)| f64::from(*turn)));
        marks.push(turns + usual);
        marks.windows(2).map(|two| (two[1] - two[0]).max(1.0)).collect()
    }

    /// Each sign's value for each entry of the careers.
    fn signs(&self, fields: &[f64]) -> [Vec<f64>; SIGNS] {
        let mut signs: [Vec<f64>; SIGNS] = Default::default();
        for item in 0..self.items {
            for (sign, memory) in signs.iter_mut().zip(MEMORIES) {
                sign.extend(later_less_earlier(&fields[self.careers.span(item)], memory));
            }
            signs[SIGNS - 1].extend(self.waits(item).windows(2).map(|two| (two[0] / two[1]).ln()));
        }
        signs
    }

    /// Whether an item's field is surely like its last one.
    fn do_fields_change(&self, fields: &[f64]) -> bool {
        let (mut sum, mut squares) = (0.0, 0.0);
        for own in (0..self.items).map(|item| &fields[self.careers.span(item)]).filter(|own| own.len() > 2) {
            let (count, variance) = (own.len() as f64, dot(own, own) / own.len() as f64);
            // Values that are centred have the covariance −variance/(count − 1) in any order.
            sum += dot(own, &own[1..]) + variance;
            squares += count * variance * variance;
        }
        sum > 4.0 * squares.sqrt()
    }

    fn has_rounds(&self) -> bool {
        let (mut squares, mut degrees) = (0.0, 0.0);
        for item in (0..self.items).filter(|item| self.careers.get(*item).len() > 2) {
            let waits = self.waits(item);
            let inner = &waits[1..waits.len() - 1];
            let usual = inner.iter().sum::<f64>() / inner.len() as f64;
            squares += inner.iter().map(|wait| (wait / usual - 1.0).powi(2)).sum::<f64>();
            degrees += (inner.len() - 1) as f64;
        }
        squares < REGULAR * degrees
    }

    pub fn evidence(&self, control: &Control) -> Result<Evidence> {
        if self.contests.cells() < 2 {
            return Ok(Evidence::default());
        }
        let plain = likelihood::of(&self.contests, self.items);
        let prior = Arc::new(Shrinkage::plain(plain.shape(), SPREAD));
        let optimum = Problem { prior: Some(prior), ..Problem::new(&*plain) }.maximise(Start::default(), control)?;
        let fields = self.fields(optimum.scores());
        let signs = self.signs(&fields);
        let mut entry_of = foldhash::HashMap::default();
        for item in 0..self.items {
            for (entry, (cell, _)) in self.careers.span(item).zip(self.careers.get(item)) {
                entry_of.insert((*cell as usize, item as u32), entry);
            }
        }
        let signed = self.contests.with_entrant_terms(SIGNS, &|sign, cell, item| signs[sign][entry_of[&(cell, item)]]);
        let parameters = [optimum.scores(), &[0.0; SIGNS], optimum.terms()].concat();
        let derivatives = likelihood::of(&signed, self.items).derivatives(&parameters, Vec::new());
        let apart = TermsApart::nearly(&derivatives.curvature, control)?;
        let dispersion = plain.dispersion(optimum.parameters()).max(0.1);
        let z = |sign: usize| {
            let slope = dot(apart.directions.column(sign).as_slice(), &derivatives.gradient);
            slope / (dispersion * apart.information[(sign, sign)] + 1e-3).sqrt()
        };
        let mut of_fields: Vec<f64> = (0..MEMORIES.len()).map(z).collect();
        of_fields.sort_by(f64::total_cmp);
        let (least, most) = (of_fields[0], of_fields[MEMORIES.len() - 1]);
        let fields_change = self.do_fields_change(&fields);
        Ok(Evidence {
            fields: if least < -SURE && -least > most { least } else { most },
            playing_on: z(SIGNS - 1),
            fields_change,
            shows_order: fields_change || self.has_fine_dates || self.has_rounds(),
        })
    }

    /// The contests that are in the first of so many parts of their entrants' careers: of either one's, or of half
    /// the field's.
    fn first_part(&self, parts: usize, is_backwards: bool) -> Contests {
        let mut votes = vec![0; self.contests.cells()];
        for career in self.careers.iter() {
            let count = career.len().div_ceil(parts);
            let early = if is_backwards { &career[career.len() - count..] } else { &career[..count] };
            for (cell, _) in early {
                votes[*cell as usize] += 1;
            }
        }
        let mut records = self.contests.records().to_vec();
        for (cell, record) in records.iter_mut().enumerate() {
            if 2 * votes[cell] < self.contests.entrants(cell).len() {
                *record = Record::default();
            }
        }
        self.contests.with_records(&records)
    }

    /// Whether entrants meet those with like results so far. Where rounds are paired strictly so, the signs follow
    /// from the scores alone, and their tests may see nothing, or the wrong direction.
    fn pairs_like_records(&self, is_backwards: bool) -> bool {
        let (plain, times) = (likelihood::of(&self.contests, self.items), &self.contests.tags().times);
        let mut cells = Vec::from_iter(0..self.contests.cells());
        cells.sort_by(|x, y| times[*x].total_cmp(&times[*y]));
        if is_backwards {
            cells.reverse();
        }
        let even = vec![0.0; plain.shape().size()];
        let (mut records, mut gains, mut products, mut squares) = (even.clone(), Vec::new(), 0.0, 0.0);
        for cell in cells {
            let so_far = Vec::from_iter(self.contests.entrants(cell).iter().map(|item| records[*item as usize]));
            products += (so_far.iter().sum::<f64>().powi(2) - dot(&so_far, &so_far)) / (so_far.len() - 1) as f64;
            squares += dot(&so_far, &so_far);
            plain.gradient(cell, self.contests.records()[cell], &even, &mut gains);
            for (item, gain) in gains.drain(..) {
                records[item as usize] += gain;
            }
        }
        products > STRICT * squares
    }

    /// The earliest contests, up to where results start to choose the pairs.
    pub fn before_luck(&self, evidence: &Evidence, control: &Control) -> Result<Contests> {
        let is_backwards =
            !self.pairs_like_records(false) && (evidence.is_backwards() || self.pairs_like_records(true));
        let sign = if is_backwards { -1.0 } else { 1.0 };
        let mut contests = self.first_part(3, is_backwards);
        loop {
            let early = Self::new(contests, self.items, false);
            contests = early.first_part(2, is_backwards);
            // Half of a short start would show no circles at all, so it takes more to give it up.
            let bar = if early.careers.entries.len() < SHORT_START * self.items { SURE } else { HINTED };
            let has_luck = early.pairs_like_records(is_backwards) || sign * early.evidence(control)?.fields > bar;
            if contests.cells() == early.contests.cells() || !has_luck {
                return Ok(early.contests);
            }
        }
    }
}
