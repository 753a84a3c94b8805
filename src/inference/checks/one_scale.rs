//! Does one scale fit? Tests whether the games of one pair miss their expectation together.

use super::diagnostics::Meeting;
use crate::data::{Contests, ItemIndex, Part, Place, Record, consolidate};
use crate::feedback::{AuditNote, Control, Notice, Result};
use crate::inference::intervals::error_law::ErrorLaw;
use crate::model::{Fit, PointEstimates};
use crate::settings::StandardErrors;
use foldhash::HashMap;
use statrs::distribution::{ChiSquared, ContinuousCDF};

const SHOWN: usize = 10;
/// Added to a pair's variance, so that two freak upsets do not decide the test.
const STEADYING: f64 = 0.5;
/// A pair's share of ties is blended with this many games at the overall share.
const TIE_PRIOR_GAMES: f64 = 10.0;

/// The test that one score for each item explains every pair's record.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ScaleTest {
    /// Against the model, with contests taken as independent.
    pub p: f64,
    /// How far a typical pair's true chance is from the model's, as a probability.
    pub gap: f64,
    /// Where the test rejects: items of which each surely beats the next, and the last the first.
    pub cycles: Vec<[String; 3]>,
    /// The pairs that are off beyond chance among so many, the worst first and from the side that did better.
    pub(crate) broken: Vec<Meeting>,
}

impl Meeting {
    /// Observed less expected, in points for each game.
    pub fn gap(&self) -> f64 {
        (self.record.points() - self.expected) / self.record.games()
    }

    /// By the likelihood ratio, with half a point given back for the steps of a small record.
    pub fn p(&self) -> f64 {
        let step = 0.5_f64.min(self.gap().abs() * self.record.games()).copysign(self.gap());
        let record = Record { wins: self.record.wins - step, losses: self.record.losses + step, ..self.record };
        ErrorLaw::NORMAL.p(Self { record, ..*self }.deviance().max(0.0).sqrt())
    }
}

/// Through the most broken pairs.
fn cycles(estimates: &PointEstimates, meetings: &[Meeting], worst: &[Meeting]) -> Vec<[String; 3]> {
    let mut beaten: HashMap<u32, Vec<u32>> = HashMap::default();
    for Meeting { sides: [a, b], record, .. } in meetings {
        if (record.wins - record.losses).abs() > 2.0 * (record.wins + record.losses).sqrt() {
            let (winner, loser) = if record.wins > record.losses { (a, b) } else { (b, a) };
            beaten.entry(*winner).or_default().push(*loser);
        }
    }
    let (beats, mut found) =
        (|a: u32, b: u32| beaten.get(&a).is_some_and(|all| all.contains(&b)), Vec::<[u32; 3]>::new());
    for [a, b] in worst.iter().map(|meeting| meeting.sides).filter(|[a, b]| beats(*a, *b)) {
        if let Some(c) = beaten.get(&b).and_then(|all| all.iter().find(|c| beats(**c, a)))
            && !found.iter().any(|known| [a, b, *c].iter().all(|side| known.contains(side)))
        {
            found.push([a, b, *c]);
        }
    }
    found.into_iter().map(|cycle| cycle.map(|side| estimates.side_name(side))).collect()
}

impl Fit {
    /// For each meeting, the weights on the pools' parameters in its mean lead.
    fn pooled_leads(&self, meetings: &[Meeting]) -> HashMap<[u32; 2], Vec<Part>> {
        let (contests, first) = (self.design().contests(), self.design().first_pooled() as u32);
        let (Contests::Pairs(pairs), 1..) = (contests.of_sides(), self.design().pooled()) else {
            return HashMap::default();
        };
        let games: HashMap<[u32; 2], f64> = meetings.iter().map(|own| (own.sides, own.record.games())).collect();
        let mut leads: HashMap<[u32; 2], Vec<Part>> = HashMap::default();
        for (cell, (sides, record)) in pairs.sides.iter().zip(&pairs.records).enumerate() {
            let Some(share) = games.get(sides).map(|all| record.games() / all) else { continue };
            let (lead, parts) = (leads.entry(*sides).or_default(), contests.pooled_lead([2 * cell, 2 * cell + 1]));
            lead.extend(parts.into_iter().map(|(index, weight)| (first + index, share * weight)));
            consolidate(lead);
        }
        leads
    }

    /// The share of each pair's residual that the fit absorbed.
    fn leverages(&self, meetings: &[Meeting], control: &Control) -> Result<Vec<f64>> {
        let covariance = self.score_fit().plain().covariance(StandardErrors::Model, control)?;
        let full = if self.score_fit().timeline().is_none() { covariance.full(control)? } else { None };
        let pooled = if full.is_some() { self.pooled_leads(meetings) } else { HashMap::default() };
        let leverage = |meeting: &Meeting| {
            let mut lead = self.design().contests().lead(meeting.sides);
            lead.extend(pooled.get(&meeting.sides).into_iter().flatten());
            let of_member = |(own, weight): &(u32, f64)| match full {
                Some(full) => {
                    weight * lead.iter().map(|(other, by)| by * full.get(*own as usize, *other as usize)).sum::<f64>()
                }
                None => weight * weight / self.score_fit().own_information(Place(*own)),
            };
            let variance: f64 = lead.iter().map(of_member).sum();
            (meeting.slope.powi(2) / (meeting.variance - meeting.ties / 4.0) * variance).clamp(0.0, 1.0)
        };
        Ok(meetings.iter().map(leverage).collect())
    }

    /// Tests whether one scale fits. None for orders, and where no pair that met twice lies on a loop.
    pub fn scale_test(&self) -> Result<Option<ScaleTest>> {
        self.scale_test_watched(&Control::default())
    }

    pub(crate) fn scale_test_watched(&self, control: &Control) -> Result<Option<ScaleTest>> {
        if self.dataset().contests().orders().is_some() {
            return Ok(None);
        }
        control.begin("testing the scale")?;
        let (overall, mut meetings) = (self.dataset().overall(), Vec::new());
        self.estimates()
            .meetings(|_| true, |meeting| meetings.extend(Some(meeting).filter(|own| own.record.games() >= 2.0)));
        let (mut excess, mut mean, mut variance, mut squares, mut all_games) = (0.0, 0.0, 0.0, 0.0, 0.0);
        for (meeting, leverage) in meetings.iter().zip(self.leverages(&meetings, control)?) {
            let (Record { wins, losses, ties }, games) = (meeting.record, meeting.record.games());
            let tie_share = (ties + TIE_PRIOR_GAMES * overall.ties / overall.games()) / (games + TIE_PRIOR_GAMES);
            let expected_ties = if self.design().grades().is_some() { meeting.ties } else { games * tie_share };
            let own = (meeting.variance - expected_ties / 4.0).max(0.05 * meeting.variance) * (1.0 - 1.0 / games);
            // Products of different games' residuals, whose mean is 0 however few they are. Where the games' chances
            // differ, the squares are taken about their mean, which adds that spread.
            let chance = meeting.expected / games;
            let singles = wins * (1.0 - chance).powi(2) + losses * chance * chance + ties * (0.5 - chance).powi(2);
            let spread = games * chance * (1.0 - chance) - meeting.variance;
            let products = (meeting.gap() * games).powi(2) - singles + spread + leverage * own;
            let weight = 1.0 / (own + STEADYING);
            excess += weight * products;
            mean += weight * own * (1.0 - leverage);
            variance += 2.0 * (weight * own).powi(2) * (1.0 - leverage) * games / (games - 1.0);
            (squares, all_games) = (squares + products / (games - 1.0), all_games + games);
        }
        let scale = variance / (2.0 * mean);
        let (Ok(law), true) = (ChiSquared::new(mean / scale), mean > 0.3) else { return Ok(None) };
        let (p, count) = (law.sf((mean + excess).max(0.0) / scale), meetings.len() as f64);
        let better = |meeting: &Meeting| meeting.seen_by(meeting.sides[usize::from(meeting.gap() < 0.0)]);
        let mut worst: Vec<Meeting> = meetings.iter().filter(|meeting| meeting.p() < 0.05).map(better).collect();
        worst.sort_by(|x, y| y.deviance().total_cmp(&x.deviance()));
        worst.truncate(SHOWN);
        let cycles = if p <= 0.05 { cycles(self.estimates(), &meetings, &worst) } else { Vec::new() };
        worst.retain(|meeting| meeting.p() * count < 0.05);
        Ok(Some(ScaleTest { p, gap: (squares / all_games).max(0.0).sqrt(), cycles, broken: worst }))
    }

    /// From the first one's side.
    pub(crate) fn meeting(&self, items: [ItemIndex; 2]) -> Option<Meeting> {
        let (a, b, mut found) = (self.design().place(items[0])?.0, self.design().place(items[1])?.0, None);
        if self.dataset().contests().teams().is_none() {
            self.estimates()
                .meetings(|sides| sides == [a, b] || sides == [b, a], |meeting| found = Some(meeting.seen_by(a)));
        }
        found
    }

    /// Where two items' record is far from what their scores say, surely and by five points or more.
    pub(crate) fn contradiction(&self, items: [ItemIndex; 2]) -> Option<Notice> {
        let meeting = self.meeting(items).filter(|meeting| meeting.p() < 0.01 && meeting.gap().abs() >= 0.05)?;
        let (names, Meeting { record, expected, .. }) =
            (items.map(|item| self.dataset().label(item).to_owned()), meeting);
        Some(Notice::new(AuditNote::Contradiction { names, points: record.points(), games: record.games(), expected }))
    }
}
