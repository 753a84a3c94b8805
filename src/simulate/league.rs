//! A made-up league: an uneven schedule, draws, a home advantage, and covariates real and idle.

use super::kinds::Contested;
use super::{Cell, Rows, Simulation, check_rows, coefficients, orthogonal_part, truth};
use crate::base::random::{Stream, generator, normal};
use crate::feedback::{Error, Result};
use crate::model::likelihood::chances;
use chrono::{Days, NaiveDate};
use nalgebra::{DMatrix, DVector};
use rand::RngExt;
use rand::distr::weighted::WeightedIndex;
use rand::seq::SliceRandom;

pub const STEMS: [&str; 20] = [
    "Alder", "Bram", "Cinder", "Dun", "Elm", "Fen", "Gorse", "Hazel", "Iron", "Kestrel", "Lark", "Marl", "Nettle",
    "Otter", "Pike", "Quill", "Rook", "Sedge", "Thorn", "Wren",
];
pub const ENDINGS: [&str; 10] = ["gate", "moor", "haven", "wick", "bridge", "stead", "mere", "cliff", "holt", "vale"];
/// Each region with what it adds to a score.
const REGIONS: [(&str, f64); 4] = [("Coast", 0.0), ("Highlands", -0.3), ("Midlands", 0.25), ("Valleys", 0.0)];
const PER_LOG_PAYROLL: f64 = 0.9;
const PER_YEAR_OF_AGE: f64 = -0.15;
const INTRINSIC_SPREAD: f64 = 0.4;
const ADVANTAGE: f64 = 0.3;
/// The chance of a draw between equals.
const DRAWS: f64 = 0.14;
const NEUTRAL_SHARE: f64 = 0.06;
const SEASONS_IN_DAYS: usize = 3 * 365;

/// `teams` teams that play `games` games each on average.
pub fn league(teams: usize, games: u64, kind: Contested, seed: u64) -> Result<Simulation> {
    if !(8..=100_000).contains(&teams) || games == 0 {
        return Err(Error::usage("a league takes 8 to 100,000 teams, and at least 1 game each"));
    }
    check_rows(teams as f64 * games as f64 / if kind == Contested::Orders { 1.0 } else { 2.0 })?;
    let mut rng = generator(seed, Stream::Truth, 0);
    let mut towns: Vec<String> =
        STEMS.iter().flat_map(|stem| ENDINGS.map(|ending| format!("{stem}{ending}"))).collect();
    towns.shuffle(&mut rng);
    let name = |team: usize| {
        if team < towns.len() {
            towns[team].clone()
        } else {
            format!("{} {}", towns[team % towns.len()], team / towns.len() + 1)
        }
    };
    let names: Vec<String> = (0..teams).map(name).collect();
    let tenths = |value: f64| (value * 10.0).round() / 10.0;
    let payrolls: Vec<f64> = (0..teams).map(|_| tenths((3.4 + 0.6 * normal(&mut rng)).exp())).collect();
    let ages: Vec<f64> = (0..teams).map(|_| tenths(26.0 + 1.8 * normal(&mut rng))).collect();
    let hues: Vec<f64> = (0..teams).map(|_| f64::from(rng.random_range(0..360))).collect();
    // The first region is the commonest, and so the base of a fit.
    let region = |team: usize| team % (REGIONS.len() + 1) % REGIONS.len();
    let covariates = DMatrix::from_fn(teams, 1 + REGIONS.len(), |team, column| match column {
        0 => payrolls[team].ln(),
        1 => ages[team],
        _ => f64::from(region(team) == column - 1),
    });
    let effects: Vec<f64> =
        [PER_LOG_PAYROLL, PER_YEAR_OF_AGE].into_iter().chain(REGIONS[1..].iter().map(|(_, effect)| *effect)).collect();
    let intrinsic = orthogonal_part((0..teams).map(|_| INTRINSIC_SPREAD * normal(&mut rng)).collect(), &covariates);
    let mut scores = &covariates * DVector::from_column_slice(&effects) + DVector::from_column_slice(&intrinsic);
    scores.add_scalar_mut(-scores.mean());
    let team = |team: usize| {
        vec![
            Cell::Text(names[team].clone()),
            Cell::Number(payrolls[team]),
            Cell::Number(ages[team]),
            Cell::Text(REGIONS[region(team)].0.to_owned()),
            Cell::Number(hues[team]),
        ]
    };
    let terms = ["log(payroll)".to_owned(), "squad_age".to_owned()]
        .into_iter()
        .chain(REGIONS[1..].iter().map(|(name, _)| format!("region={name}")));
    let (comparisons, of_contests) = match kind {
        Contested::Pairs => (
            schedule(&names, scores.as_slice(), (teams * games as usize).div_ceil(2), seed)?,
            &[("advantage", ADVANTAGE)][..],
        ),
        _ => (kind.play(&names, scores.as_slice(), teams * games as usize, seed), kind.coefficients()),
    };
    let of_contests = of_contests.iter().map(|(name, value)| ((*name).to_owned(), *value));
    Ok(Simulation {
        comparisons,
        items: Rows::new(&["team", "payroll", "squad_age", "region", "kit_hue"], (0..teams).map(team)),
        truth: truth(&names, scores.as_slice(), &intrinsic),
        coefficients: coefficients(terms.zip(effects).chain([("kit_hue".to_owned(), 0.0)]).chain(of_contests)),
    })
}

fn schedule(names: &[String], scores: &[f64], games: usize, seed: u64) -> Result<Rows> {
    let mut rng = generator(seed, Stream::Games, 0);
    let activity = WeightedIndex::new(names.iter().map(|_| rng.random_range(1.0..4.0)))
        .map_err(|error| Error::usage(error.to_string()))?;
    let first_day = NaiveDate::from_ymd_opt(2021, 1, 1).unwrap_or_default();
    let game = |number: usize| {
        let home: usize = rng.sample(&activity);
        let away = std::iter::repeat_with(|| rng.sample(&activity)).find(|away| *away != home).unwrap_or(home);
        let is_neutral = rng.random_bool(NEUTRAL_SHARE);
        let (win, loss) = chances(scores[home] - scores[away] + if is_neutral { 0.0 } else { ADVANTAGE });
        // A draw takes as much from each side, so the expected points stay the model's.
        let (draw, luck) = (DRAWS * 4.0 * win * loss, rng.random::<f64>());
        let result = if luck < draw {
            "D"
        } else if luck < win + draw / 2.0 {
            "H"
        } else {
            "A"
        };
        let day = first_day + Days::new((number * SEASONS_IN_DAYS / games) as u64);
        [day.to_string(), names[home].clone(), names[away].clone(), result.to_owned()]
            .into_iter()
            .map(Cell::Text)
            .chain([Cell::Flag(is_neutral)])
            .collect()
    };
    Ok(Rows::new(&["date", "home", "away", "result", "neutral"], (0..games).map(game)))
}
