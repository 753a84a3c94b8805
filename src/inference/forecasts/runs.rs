//! Plays the fixtures many times. Each run draws the scores once, so its fixtures share their errors.

use super::duels::{Duel, Forecaster, Lead};
use super::standings::{Fortune, Season, add_table};
use crate::base::random::{Bulk, Stream, bulk, generator, normal};
use crate::feedback::{Control, Result};
use crate::model::algebra::add_scaled;
use foldhash::HashMap;
use rand::RngExt;
use rand_distr::Exp1;
use rayon::prelude::*;

/// The runs are as many as play about so many entries, within these bounds.
const ENTRIES: usize = 10_000_000;
const RUNS: [usize; 2] = [2_048, 100_000];
/// The same for the draws of the scores, each of which costs the square of their number.
const PRODUCTS: usize = 20_000_000_000;
const LEAST_DRAWS: usize = 1_024;
/// The draws in one thread's piece of work.
const PIECE: usize = 32;

/// Sums over runs, for one entrant of an event: its chances to win and to make the top, and its place.
pub type Finish = [f64; 3];

/// One entrant of one fixture.
struct Seat {
    /// Its row in the table, or else among the entrants.
    row: usize,
    weight: f64,
    /// The spread of what its score has done unseen since its last fixture.
    step: f64,
}

/// The lead of one side over the other, or an entrant's strength.
struct Form {
    lead: Lead,
    seats: Vec<Seat>,
}

/// What is played, in the order of time.
struct Game {
    /// One for a pair; else one for each entrant.
    forms: Vec<Form>,
    first_entry: usize,
    /// The rows of each side's members.
    sides: Vec<Vec<usize>>,
}

pub struct Runs<'a> {
    forecaster: &'a Forecaster<'a>,
    season: Option<&'a Season>,
    games: Vec<Game>,
    rows: usize,
    entries: usize,
    k: usize,
    /// From scores to the log-odds that one entrant is ahead of another.
    scale: f64,
}

/// Means over the runs.
pub struct Tally {
    pub runs: usize,
    /// By entry; empty for pairs.
    pub finishes: Vec<Finish>,
    /// By row of the table.
    pub fortunes: Vec<Fortune>,
}

impl Tally {
    fn add(&mut self, other: &Self) {
        self.runs += other.runs;
        for (sums, added) in self.finishes.iter_mut().zip(&other.finishes) {
            add_scaled(sums, 1.0, added);
        }
        for (sums, added) in self.fortunes.iter_mut().zip(&other.fortunes) {
            add_scaled(sums, 1.0, added);
        }
    }
}

/// One thread's memory.
struct Run {
    rng: Bulk,
    /// By row.
    unseen: Vec<f64>,
    points: Vec<f64>,
    order: Vec<usize>,
    /// Each entrant's time to finish, with its index.
    times: Vec<(f64, usize)>,
    tally: Tally,
}

impl<'a> Runs<'a> {
    /// `fixtures` has the forms of each cell of `contests`.
    pub fn new(
        forecaster: &'a Forecaster,
        (contests, fixtures): (&crate::data::Contests, &[Vec<Duel>]),
        season: Option<&'a Season>,
        k: usize,
    ) -> Self {
        let mut rows: HashMap<u32, usize> =
            season.iter().flat_map(|own| &own.items).map(|item| item.0).zip(0..).collect();
        let mut row = |item: u32| {
            let next = rows.len();
            *rows.entry(item).or_insert(next)
        };
        let (mut cells, mut games, mut reached) = (Vec::from_iter(0..fixtures.len()), Vec::new(), HashMap::default());
        cells.sort_by(|x, y| fixtures[*x][0].time.total_cmp(&fixtures[*y][0].time));
        for cell in cells {
            let mut forms = Vec::new();
            for duel in &fixtures[cell] {
                let mut seats = Vec::new();
                for (item, weight) in &duel.entrants {
                    let variance = forecaster.unseen_variance(*item, duel.time);
                    let gained = variance - reached.insert(*item, variance).unwrap_or(0.0);
                    seats.push(Seat { row: row(item.0), weight: *weight, step: gained.max(0.0).sqrt() });
                }
                forms.push(Form { lead: forecaster.lead(duel), seats });
            }
            let members = |side: &u32| Vec::from_iter(contests.parts(*side).into_iter().map(|(item, _)| row(item)));
            let sides = contests.of_sides().entrants(cell).iter().map(members).collect();
            games.push(Game { forms, first_entry: contests.entries(cell).start, sides });
        }
        let entries = if contests.orders().is_some() { fixtures.iter().map(Vec::len).sum() } else { 0 };
        let scale = forecaster.fit.estimates().points_scale();
        Self { forecaster, season, games, rows: rows.len(), entries, k, scale }
    }

    fn empty_tally(&self) -> Tally {
        let rows = if self.season.is_some() { self.rows } else { 0 };
        Tally { runs: 0, finishes: vec![[0.0; 3]; self.entries], fortunes: vec![[0.0; 4]; rows] }
    }

    pub fn play(&self, runs: Option<usize>, seed: u64, control: &Control) -> Result<Tally> {
        let (covariance, mut total) = (self.forecaster.fit.covariance(), self.empty_tally());
        let work = self.rows + self.games.iter().map(|game| game.sides.len()).sum::<usize>();
        let pairs = runs.unwrap_or((ENTRIES / work).clamp(RUNS[0], RUNS[1])).div_ceil(2);
        let size = self.forecaster.fit.score_fit().parameters().len();
        let repeats = pairs.div_ceil((PRODUCTS / size.pow(2)).max(LEAST_DRAWS));
        let draws = pairs.div_ceil(repeats).next_multiple_of(covariance.batch());
        control.begin("playing the fixtures")?;
        for first in (0..draws).step_by(covariance.batch()) {
            control.advance(first, draws)?;
            let batch = covariance.draws(seed, first, covariance.batch(), &control.quiet())?;
            let piece = |(index, errors): (usize, &[f32])| {
                let mut run = self.start(bulk(&mut generator(seed, Stream::Seasons, (first / PIECE + index) as u64)));
                for errors in errors.chunks(batch.nrows()) {
                    control.check()?;
                    // Each draw is played with its opposite too, so that the errors' mean is just 0.
                    for sign in [1.0, -1.0].repeat(repeats) {
                        self.play_once(&mut run, errors, sign);
                    }
                }
                Ok(run.tally)
            };
            let pieces = batch.as_slice().par_chunks(PIECE * batch.nrows()).enumerate().map(piece);
            for tally in pieces.collect::<Result<Vec<Tally>>>()? {
                total.add(&tally);
            }
        }
        for sum in total.finishes.as_flattened_mut().iter_mut().chain(total.fortunes.as_flattened_mut()) {
            *sum /= total.runs as f64;
        }
        Ok(total)
    }

    fn start(&self, rng: Bulk) -> Run {
        let (unseen, points, order) = (vec![0.0; self.rows], vec![0.0; self.rows], Vec::from_iter(0..self.rows));
        Run { rng, unseen, points, order, times: Vec::new(), tally: self.empty_tally() }
    }

    fn play_once(&self, run: &mut Run, errors: &[f32], sign: f64) {
        run.unseen.fill(0.0);
        if let Some(season) = self.season {
            run.points.copy_from_slice(&season.points);
        }
        for game in &self.games {
            run.times.clear();
            for (index, form) in game.forms.iter().enumerate() {
                let value = run.draw(form, errors, sign);
                run.times.push((value, index));
            }
            if self.entries == 0 { self.play_pair(run, game) } else { self.play_field(run, game) }
        }
        if self.season.is_some() {
            add_table(&run.points, self.k, &mut run.order, &mut run.tally.fortunes);
        }
        run.tally.runs += 1;
    }

    fn award(&self, points: &mut [f64], members: &[usize], place: usize, field: usize) {
        let Some(season) = self.season else { return };
        for row in members {
            points[*row] += season.prices.of(place, field);
        }
    }

    fn play_pair(&self, run: &mut Run, game: &Game) {
        let [win, loss, _] = self.forecaster.fit.estimates().chances(run.times[0].0);
        let lot: f64 = run.rng.random();
        let results = match (lot < win, lot < win + loss) {
            (true, _) => [0, 1],
            (false, true) => [1, 0],
            (false, false) => [2, 2],
        };
        for (members, result) in game.sides.iter().zip(results) {
            self.award(&mut run.points, members, result, 2);
        }
    }

    /// Plackett-Luce's orders are those of exponential times, with the strengths as their rates.
    fn play_field(&self, run: &mut Run, game: &Game) {
        let finishes = &mut run.tally.finishes[game.first_entry..];
        let (best, mut total) = (run.times.iter().map(|(own, _)| *own).fold(f64::NEG_INFINITY, f64::max), 0.0);
        for (value, _) in &mut run.times {
            *value = (self.scale * (*value - best)).max(-600.0).exp();
            total += *value;
        }
        for (value, index) in &mut run.times {
            finishes[*index][0] += *value / total;
            *value = run.rng.sample::<f64, _>(Exp1) / *value;
        }
        run.times.sort_unstable_by(|x, y| x.0.total_cmp(&y.0));
        for (place, (_, index)) in run.times.iter().enumerate() {
            finishes[*index][1] += f64::from(place < self.k);
            finishes[*index][2] += (place + 1) as f64;
            self.award(&mut run.points, &game.sides[*index], place, game.sides.len());
        }
    }
}

impl Run {
    fn draw(&mut self, Form { lead, seats }: &Form, errors: &[f32], sign: f64) -> f64 {
        let error: f64 = lead.weights.iter().map(|(index, weight)| weight * f64::from(errors[*index])).sum();
        let mut value = lead.mean + sign * error;
        if lead.own_variance > 0.0 {
            value += lead.own_variance.sqrt() * normal(&mut self.rng);
        }
        for seat in seats {
            if seat.step > 0.0 {
                self.unseen[seat.row] += seat.step * normal(&mut self.rng);
            }
            value += seat.weight * self.unseen[seat.row];
        }
        value
    }
}
