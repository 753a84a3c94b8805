//! Refits on what came before each cut, and forecasts what follows.

use super::duels::{self, Chances, Duel};
use crate::base::limits;
use crate::data::clock::{Clock, Edge, Period, TimeKind, needs_time};
use crate::data::{Dataset, Record};
use crate::feedback::{Control, Error, Notice, Result};
use crate::inference::checks::diagnostics::{CALIBRATION_BINS, CalibrationBin, tally};
use crate::inference::intervals::weighted_mean::Mean;
use crate::inference::terms::covariate_sets::Set;
use crate::inference::terms::cross_validation::{Loss, SetLoss, loss_of};
use crate::model::Fit;
use crate::model::likelihood::chances;
use crate::settings::Spec;

/// With no start given, this many cuts share the last fifth of the contests.
const USUAL_CUTS: usize = 4;

/// How to test forecasts. The default forecasts the last fifth of the contests, in four parts.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Backtest {
    pub(crate) from: Option<String>,
    pub(crate) every: Option<Period>,
}

/// The result of [`Backtest::run`]. Each `gain` is over fixed scores, and each `cost` against moving ones.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Forecasts {
    /// How many contests were forecast.
    pub count: f64,
    /// Of scores that move with time.
    pub moving: Loss,
    /// Of the model `shrunk`, with the same covariates.
    pub fixed: Loss,
    /// Of Elo, with the step that did best before each cut.
    pub elo: Loss,
    /// The factor on the moving scores' log-odds that would have forecast best. Under 1, they were too sure.
    pub calibration_slope: Option<f64>,
    /// Those of the reading.
    pub notices: Vec<Notice>,
    pub(crate) cuts: Vec<Cut>,
    pub(crate) calibration: [CalibrationBin; CALIBRATION_BINS],
}

#[derive(Clone, Debug)]
pub struct Cut {
    pub from: String,
    pub count: f64,
    pub loss: f64,
    pub tau: Option<f64>,
    pub drift: Option<f64>,
}

/// The contests on each side of a cut.
struct Stage<'a> {
    cut: f64,
    past: &'a [Duel],
    next: &'a [Duel],
}

/// Adds each forecaster's loss, and its excess over that of each of the first two.
fn add_losses(tallies: &mut [[Mean; 3]], forecasts: &[Vec<Chances>], index: usize, duel: &Duel) {
    let losses: Vec<f64> = forecasts.iter().map(|own| own[index].loss(duel.record)).collect();
    for (own, means) in losses.iter().zip(tallies) {
        for (mean, reference) in means.iter_mut().zip([0.0, losses[0], losses[1]]) {
            mean.add_copies(duel.event, duel.record.games(), duel.record.games(), own - reference);
        }
    }
}

/// The logistic regression of the results on the forecasts' log-odds, through 0. None if it has no finite slope.
fn calibration_slope(forecasts: &[(f64, Record)]) -> Option<f64> {
    let mut slope = 0.0;
    for _ in 0..30 {
        let (mut gradient, mut information) = (0.0, 0.0);
        for (points, record) in forecasts {
            let log_odds = (points / (1.0 - points)).ln().clamp(-30.0, 30.0);
            let (win, loss) = chances(slope * log_odds);
            gradient += (record.points() - record.games() * win) * log_odds;
            information += record.games() * win * loss * log_odds * log_odds;
        }
        slope += gradient / information;
        if (gradient / information).abs() < 1e-6 {
            return Some(slope);
        }
    }
    None
}

impl Backtest {
    /// The first cut, such as `2023-01-01`.
    pub fn from(self, time: &str) -> Self {
        Self { from: Some(time.to_owned()), ..self }
    }

    /// The time between cuts. After [`Self::from`] it is otherwise a quarter, or one season or round.
    pub fn every(self, period: Period) -> Self {
        Self { every: Some(period), ..self }
    }

    /// The dataset must have been read with [`Input::time`](crate::Input::time).
    pub fn run(&self, dataset: &Dataset, spec: &Spec) -> Result<Forecasts> {
        self.run_watched(dataset, spec, &Control::default())
    }

    fn cuts(&self, clock: &Clock, duels: &[Duel]) -> Result<Vec<f64>> {
        // An order with a weight stands for as many rows; alike pairs are one duel either way.
        let (mut ends, mut total) = (Vec::new(), 0.0);
        for duel in duels {
            total += if duel.event.is_some() { duel.record.games() } else { 1.0 };
            ends.push(total);
        }
        let usual = |cut: usize| {
            let before = total * (4 * USUAL_CUTS + cut) as f64 / (5 * USUAL_CUTS) as f64;
            duels[ends.partition_point(|end| *end <= before)].time
        };
        if duels.is_empty() || (self.from.is_none() && self.every.is_none()) {
            return Ok((0..USUAL_CUTS.min(duels.len())).map(usual).filter(|cut| *cut > clock.first).collect());
        }
        let from = self.from.as_ref().map_or(Ok(usual(0)), |text| clock.kind.parse(text, Edge::Start))?;
        if from <= clock.first || from > clock.last {
            let [first, last] = [clock.first, clock.last].map(|time| clock.kind.text(time));
            return Err(Error::usage(format!(
                "the forecasts must start after {first} and by {last}, as the contests do"
            )));
        }
        let after = |count: i32| match clock.kind {
            TimeKind::Dates => self.every.unwrap_or(Period::Quarter).after(from, count),
            TimeKind::Numbers => clock.stepped(from, count),
        };
        if clock.kind == TimeKind::Numbers && self.every.is_some_and(|period| period != Period::Year) {
            return Err(Error::usage("seasons and rounds have no weeks, months or quarters; leave out the period"));
        }
        let cuts: Vec<f64> = (0..).map(after).take_while(|cut| *cut <= clock.last).take(limits::CUTS + 1).collect();
        if cuts.len() > limits::CUTS {
            return Err(Error::usage("that makes over 1,000 refits; start later, or take a longer period"));
        }
        Ok(cuts)
    }

    fn stages<'a>(&self, clock: &Clock, duels: &'a [Duel]) -> Result<Vec<Stage<'a>>> {
        let (cuts, mut stages) = (self.cuts(clock, duels)?, Vec::new());
        let first_from = |time: f64| duels.partition_point(|duel| duel.time < time);
        for (index, cut) in cuts.iter().enumerate() {
            let (past, later) = duels.split_at(first_from(*cut));
            let next = &later[..cuts.get(index + 1).map_or(duels.len(), |end| first_from(*end)) - past.len()];
            if !next.is_empty() {
                stages.push(Stage { cut: *cut, past, next });
            }
        }
        if stages.is_empty() {
            return Err(Error::data("too few contests come after the first time to test forecasts on"));
        }
        Ok(stages)
    }

    pub(crate) fn run_watched(&self, dataset: &Dataset, spec: &Spec, control: &Control) -> Result<Forecasts> {
        let clock = dataset.clock.as_ref().ok_or_else(|| needs_time("a backtest", Some(dataset)))?;
        let (duels, spec) = (duels::duels(dataset.contests()), spec.for_differences());
        let (mut tallies, mut calibration, mut cuts) = (vec![Default::default(); 3], Default::default(), Vec::new());
        let stages = self.stages(clock, &duels)?;
        let mut outcomes = Vec::new();
        for (done, Stage { cut, past, next }) in stages.iter().enumerate() {
            control.begin("backtesting")?;
            control.advance(done, stages.len())?;
            let (earlier, quiet) = (dataset.before(*cut), control.quiet());
            let (moving, fixed) = rayon::join(
                || Fit::watched(&earlier, &spec, &quiet),
                || Fit::watched(&earlier, &spec.clone().drift(0.0), &quiet),
            );
            let (moving, fixed, mut loss) = (moving?, fixed?, Mean::default());
            let forecasts = [
                duels::by_fit(&fixed, dataset, next, &quiet)?,
                duels::by_fit(&moving, dataset, next, &quiet)?,
                duels::by_elo(fixed.estimates(), dataset, past, next),
            ];
            for (index, duel) in next.iter().enumerate() {
                add_losses(&mut tallies, &forecasts, index, duel);
                outcomes.push((forecasts[1][index].points(), duel.record));
                tally(&mut calibration, duel.record, forecasts[1][index].points());
                loss.add(None, duel.record.games(), forecasts[1][index].loss(duel.record));
            }
            let (from, count) = (clock.kind.text(*cut), next.iter().map(|duel| duel.record.games()).sum());
            cuts.push(Cut { from, count, loss: loss.with_error().0, tau: moving.tau(), drift: moving.drift() });
        }
        let [fixed, moving, elo] = [0, 1, 2].map(|index| loss_of(&tallies[index], true));
        let (count, notices) = (cuts.iter().map(|cut| cut.count).sum(), dataset.reading.notices.clone());
        let calibration_slope = calibration_slope(&outcomes);
        Ok(Forecasts { count, moving, fixed, elo, calibration_slope, notices, cuts, calibration })
    }

    /// Each set's loss on all later contests, and on those of newcomers.
    pub(crate) fn try_sets(&self, dataset: &Dataset, sets: &[Set], control: &Control) -> Result<Vec<SetLoss>> {
        let clock = dataset.clock.as_ref().ok_or_else(|| needs_time("a backtest", Some(dataset)))?;
        let (duels, quiet) = (duels::duels(dataset.contests()), control.quiet());
        let [mut of_all, mut of_new] = [(); 2].map(|()| vec![Default::default(); sets.len()]);
        let stages = self.stages(clock, &duels)?;
        control.begin("backtesting")?;
        for (done, stage) in stages.iter().enumerate() {
            let (earlier, mut forecasts) = (dataset.before(stage.cut), Vec::new());
            for set in sets {
                control.advance(done * sets.len() + forecasts.len(), stages.len() * sets.len())?;
                let own = earlier.keeping(&set.contest);
                forecasts.push(duels::by_fit(&Fit::watched(&own, &set.spec, &quiet)?, dataset, stage.next, &quiet)?);
            }
            for (index, duel) in stage.next.iter().enumerate() {
                add_losses(&mut of_all, &forecasts, index, duel);
                if duel.entrants.iter().any(|(item, _)| earlier.record(*item).games() == 0.0) {
                    add_losses(&mut of_new, &forecasts, index, duel);
                }
            }
        }
        let row = |(index, set): (usize, &Set)| {
            let [comparisons, items] = [&of_all, &of_new].map(|tallies| loss_of(&tallies[index], true));
            SetLoss { name: set.name.clone(), comparisons, items }
        };
        Ok(sets.iter().enumerate().map(row).collect())
    }
}
