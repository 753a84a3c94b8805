//! A node is an item in a period in which it plays. The contests are between nodes.

use crate::data::clock::{Clock, TimeKind};
use crate::data::{Contests, Lists};
use crate::model::likelihood::{self, Likelihood};
use std::ops::Range;
use std::sync::Arc;

/// An item that plays from the files' first weeks on was most likely playing before them: this many times as much
/// as in those weeks. Without this, the veterans of the first season would all seem to improve as novices do.
const UNSEEN_PAST: f64 = 5.0;

/// log(1 + earlier contests), and the time since the first in quarters of the data's span.
pub type Career = [f64; CAREER];
pub const CAREER: usize = 2;

#[derive(Clone)]
pub struct Nodes {
    /// Each item's periods, in order. An entry's number is its node's.
    chains: Lists,
    /// By period: the mean time of its contests.
    pub times: Vec<f64>,
    /// By node.
    pub careers: Vec<Career>,
    pub games: Vec<f64>,
    /// By item: log(1 + all its contests).
    experience: Vec<f64>,
    pub age_unit: f64,
    /// How many scores a typical lead is made of.
    in_a_lead: f64,
    /// Between nodes.
    pub contests: Contests,
    pub likelihood: Arc<dyn Likelihood>,
    /// For each side of the nodes' contests, that side among the items.
    pub sides: Vec<u32>,
    /// An item that has not played for longer is idle.
    pub patience: f64,
}

/// Each cell's period, and each period's time.
fn periods(contests: &Contests, clock: &Clock) -> (Vec<u32>, Vec<f64>) {
    let times = &contests.tags().times;
    let keys: Vec<f64> = times.iter().map(|time| clock.kind.period_of(*time, clock.last - clock.first)).collect();
    let mut distinct = keys.clone();
    distinct.sort_unstable_by(f64::total_cmp);
    distinct.dedup();
    let of_cell: Vec<u32> = keys.iter().map(|key| distinct.partition_point(|other| other < key) as u32).collect();
    let mut sums = vec![(0.0, 0.0); distinct.len()];
    for ((period, time), record) in of_cell.iter().zip(times).zip(contests.records()) {
        let (sum, games) = &mut sums[*period as usize];
        (*sum, *games) = (*sum + record.games() * (time - clock.first), *games + record.games());
    }
    (of_cell, sums.into_iter().map(|(sum, games)| (clock.first + sum / games).min(clock.last)).collect())
}

/// The gap that 95% of the gaps between an item's periods stay within.
fn long_gap(chains: &Lists, times: &[f64]) -> Option<f64> {
    let pairs = chains.iter().flat_map(|chain| chain.windows(2));
    let mut gaps: Vec<f64> = pairs.map(|two| times[two[1] as usize] - times[two[0] as usize]).collect();
    gaps.sort_unstable_by(f64::total_cmp);
    gaps.get(gaps.len() * 95 / 100).copied()
}

/// Twice a long gap, and no less than a season's break.
fn patience(long_gap: Option<f64>, clock: &Clock) -> f64 {
    let least =
        if clock.kind == TimeKind::Dates { clock.kind.unit().0.min((clock.last - clock.first) / 2.0) } else { 0.0 };
    long_gap.map_or(f64::INFINITY, |gap| least.max(2.0 * gap))
}

impl Nodes {
    pub fn new(contests: &Contests, items: usize, clock: &Clock) -> Self {
        let (periods, times) = periods(contests, clock);
        let mut played = vec![Vec::new(); items];
        for (cell, record) in contests.records().iter().enumerate() {
            for entrant in contests.entrants(cell).iter() {
                played[*entrant as usize].push((periods[cell], record.games()));
            }
        }
        let (mut chains, mut careers, mut experience) = (Lists::default(), Vec::new(), Vec::new());
        let age_unit = if clock.last > clock.first { (clock.last - clock.first) / 4.0 } else { f64::INFINITY };
        for own in &mut played {
            own.sort_by_key(|(period, _)| *period);
            chains.push(own.chunk_by(|x, y| x.0 == y.0).map(|period| period[0].0));
        }
        let (long_gap, mut games) = (long_gap(&chains, &times), Vec::new());
        for own in &played {
            let opening =
                own.iter().take_while(|(period, _)| times[*period as usize] < times[0] + long_gap.unwrap_or(0.0));
            let mut earlier = UNSEEN_PAST * opening.map(|(_, games)| games).sum::<f64>();
            for period in own.chunk_by(|x, y| x.0 == y.0) {
                let age = times[period[0].0 as usize] - times[own[0].0 as usize];
                careers.push([f64::ln_1p(earlier), age / age_unit]);
                games.push(period.iter().map(|(_, games)| games).sum::<f64>());
                earlier += games[games.len() - 1];
            }
            experience.push(earlier.ln_1p());
        }
        let node = |cell: usize, item: u32| {
            let item = item as usize;
            (chains.span(item).start + chains.get(item).partition_point(|period| *period < periods[cell])) as u32
        };
        let between_nodes = contests.renumbered(&node);
        let likelihood = likelihood::of(&between_nodes, careers.len());
        let sides = match contests.teams() {
            Some(teams) => (0..contests.cells()).flat_map(|cell| teams.events.sorted_entrants(cell)).collect(),
            None => (0..items).flat_map(|item| chains.span(item).map(move |_| item as u32)).collect(),
        };
        let patience = patience(long_gap, clock);
        let in_a_lead = 2.0 * contests.teams().map_or(1.0, |teams| teams.line_ups.mean_square());
        Self {
            chains,
            times,
            careers,
            games,
            experience,
            age_unit,
            in_a_lead,
            contests: between_nodes,
            likelihood,
            sides,
            patience,
        }
    }

    pub fn len(&self) -> usize {
        self.careers.len()
    }

    /// At a time that comes just before the node `next`, or after all. The trend stops with the data.
    pub fn career(&self, item: usize, next: usize, time: f64) -> Career {
        let experience = if next == self.chain(item).end { self.experience[item] } else { self.careers[next][0] };
        let age = time.min(self.times[self.times.len() - 1]) - self.time(self.chain(item).start);
        [experience, age.max(0.0) / self.age_unit]
    }

    /// κ = 1/√(1 + π·v/8), with v the variance of a lead between scores that each have this one.
    pub fn softening(&self, variance: f64) -> f64 {
        1.0 / (1.0 + std::f64::consts::PI / 8.0 * self.in_a_lead * variance).sqrt()
    }

    pub fn final_career(&self, item: usize) -> Career {
        self.career(item, self.chain(item).end, f64::INFINITY)
    }

    pub fn items(&self) -> usize {
        self.chains.len()
    }

    #[inline]
    pub fn chain(&self, item: usize) -> Range<usize> {
        self.chains.span(item)
    }

    pub fn period(&self, node: usize) -> usize {
        self.chains.entries[node] as usize
    }

    pub fn time(&self, node: usize) -> f64 {
        self.times[self.period(node)]
    }

    /// The item's first node at or after a time; or the end of its chain.
    pub fn next(&self, item: usize, time: f64) -> usize {
        self.chain(item).start + self.chains.get(item).partition_point(|period| self.times[*period as usize] < time)
    }

    /// Fixed scores as the parameters of the nodes' likelihood.
    pub fn repeated(&self, fixed: &[f64]) -> Vec<f64> {
        let scores = (0..self.items()).flat_map(|item| self.chain(item).map(move |_| fixed[item]));
        scores.chain(fixed[self.items()..].iter().copied()).collect()
    }
}
