//! The study of real schedules: its designs, and what the intervals caught in one replicate.

use super::contest::Contest;
use carerank::{Bootstrap, CoefficientKind, Fit, Level, RankBy, Result, Spec, Tuned};

pub type Design = fn(u64) -> Contest;

pub const DESIGNS: &[(&str, Design)] = &[
    ("pairs at random, 40×30", |seed| Contest::new(40, 1.0, seed).at_random(600)),
    ("one star in a close field, 40×20", |seed| Contest::new(40, 0.4, seed).with_star(2.2).at_random(400)),
    ("a tour where the strong play more, 60×30", |seed| Contest::new(60, 1.0, seed).tour(900)),
    ("an arena with strong newcomers, 40×35", |seed| Contest::new(40, 0.5, seed).arena(700)),
    ("4 divisions of 12, with 48 cup games", |seed| Contest::new(48, 1.2, seed).leagues(12, 1, 0).at_random(48)),
    ("20 divisions of 10, with 150 cup games", |seed| Contest::new(200, 1.2, seed).leagues(10, 1, 0).at_random(150)),
    ("promotion and relegation, 3 seasons", |seed| Contest::new(48, 1.2, seed).leagues(12, 3, 2)),
    ("Swiss, 64×9", |seed| Contest::new(64, 1.0, seed).swiss(9, 1)),
    ("Swiss, latest row first", |seed| Contest::new(64, 1.0, seed).swiss(9, 1).latest_first()),
    ("Swiss, rows shuffled", |seed| Contest::new(64, 1.0, seed).swiss(9, 1).shuffled()),
    ("adaptive judging, 100×20", |seed| Contest::new(100, 1.5, seed).swiss(20, 1)),
    ("adaptive judging, rows shuffled", |seed| Contest::new(100, 1.5, seed).swiss(20, 1).shuffled()),
    ("8 knock-out cups of 32", |seed| Contest::new(32, 1.0, seed).cups(8)),
    ("a ladder in random first order, 40×25", |seed| Contest::new(40, 1.0, seed).ladder(500, 100.0)),
    ("a seeded ladder, 40×25", |seed| Contest::new(40, 1.0, seed).ladder(500, 0.5)),
    ("matchmade doubles, 48×30", |seed| Contest::new(48, 0.8, seed).swiss(30, 2)),
    ("seeded heats of six, 48×12", |seed| Contest::new(48, 1.2, seed).heats(12, true)),
    ("heats by the standings, 48×8", |seed| Contest::new(48, 1.0, seed).heats(8, false)),
    ("the better seed listed first, 60×20", |seed| Contest::new(60, 1.0, seed).seeds_first(600)),
    ("longer answers from better items, 60×20", |seed| Contest::new(60, 1.0, seed).lengths(600)),
    ("a drift of 0.2 over 3 years, 20×144", |seed| Contest::new(20, 0.7, seed).drifting(36, 40, 0.2)),
];

/// Shares of one replicate; NaN where there was nothing to count.
pub struct Caught {
    pub scores: f64,
    /// The score of the item that is shown first.
    pub leader: f64,
    pub likely_ranks: f64,
    /// Whether a contest term, which has no effect, got p < 0.05.
    pub false_term: f64,
    /// Of the scores' intervals.
    pub width: f64,
}

pub fn caught(contest: &Contest, fit: &Fit) -> Result<Caught> {
    let mut items = fit.ranking(RankBy::Score, Level::default());
    items.retain(|item| item.rank.is_some());
    let truth = |id: &str| contest.scores[id[1..].parse::<usize>().expect("ids are numbered")];
    let (count, likely) = (items.len() as f64, fit.likely_ranks(&Bootstrap::default().draws(399))?);
    let zero = items.iter().map(|item| truth(&item.id)).sum::<f64>() / count;
    let mut caught = Caught { scores: 0.0, leader: f64::NAN, likely_ranks: 0.0, false_term: f64::NAN, width: 0.0 };
    // The leader comes last.
    for item in items.iter().rev() {
        let (Some(score), Some((best, worst))) = (item.score, likely.range(&item.id)?) else { continue };
        let rank = 1 + items.iter().filter(|other| truth(&other.id) > truth(&item.id)).count();
        caught.leader = f64::from((score.lower..=score.upper).contains(&(truth(&item.id) - zero)));
        caught.scores += caught.leader / count;
        caught.likely_ranks += f64::from((best..=worst).contains(&rank)) / count;
        caught.width += (score.upper - score.lower) / count;
    }
    for term in fit.coefficients(Level::default()).iter().filter(|term| term.kind == CoefficientKind::Contest) {
        caught.false_term = f64::from(term.estimate.p < 0.05);
    }
    Ok(caught)
}

pub fn tuned(contest: &Contest, spec: Spec) -> Result<Fit> {
    Ok(Tuned::new(&contest.input(), &spec)?.fit)
}

/// Whether, with `--auto`, the covariate's interval for new items holds its coefficient.
pub fn catches_slope(contest: &Contest) -> Result<f64> {
    let Some(slope) = contest.slope else { return Ok(f64::NAN) };
    let found = tuned(contest, Spec::default().covariates(["x"]))?.coefficients(Level::default())[0].new_items;
    Ok(found.map_or(f64::NAN, |found| f64::from((found.lower..=found.upper).contains(&slope))))
}
