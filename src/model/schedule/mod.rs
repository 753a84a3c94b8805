//! What the schedule says about the items, apart from any result.
//!
//! Where someone who knew the items made like meet like, or let the strong play more, the schedule is news, and a
//! prior that ignores it erases the gaps between divisions. Where earlier results did so, it only repeats them,
//! and taking it for news counts luck twice. `luck` tells the two apart, and `circles` finds who meets whom.

mod circles;
mod luck;

pub use circles::Circles;

use super::algebra::{centre, dot};
use super::design::Design;
use crate::data::{Contests, Dataset};
use crate::feedback::{Control, Pairing, Result};
use luck::{Evidence, Play};

/// With a smaller standard deviation of the log of their games beyond chance, items are about equally active.
const UNEVEN_ACTIVITY: f64 = 0.35;

const MOST_CIRCLES: usize = 256;
const MOST_CIRCLE_ENTRIES: usize = 400_000;

/// One reading of the schedule: the traits by which items may be expected to be alike.
pub struct Traits {
    /// The centred log of each item's games, where those differ notably.
    pub activity: Option<Vec<f64>>,
    pub circles: Circles,
}

impl Traits {
    fn are_plain(&self) -> bool {
        self.circles.is_empty() && self.activity.is_none()
    }
}

pub struct Schedule {
    pub pairing: Pairing,
    /// What is surely news.
    pub least: Traits,
    /// All that may be, where that is more.
    pub most: Option<Traits>,
}

impl Schedule {
    pub fn new(dataset: &Dataset, design: &Design, control: &Control) -> Result<Self> {
        let (items, played) = (design.items(), strongest_evidence(dataset, design, control)?);
        // Where scores move, an item's games so far are part of its career.
        let activity = || if dataset.clock.is_some() { None } else { activity(design.contests(), items) };
        // Where scores move, each circle takes a solve of its own.
        let most = if dataset.clock.is_some() { 0 } else { MOST_CIRCLES.min(MOST_CIRCLE_ENTRIES / items) };
        let all = || Circles::find(design.contests(), items, most, control);
        let pairing = played.as_ref().map_or(Pairing::Untold, |(_, evidence)| evidence.pairing());
        match (pairing, played) {
            (Pairing::ByResults | Pairing::PerhapsByResults, Some((play, evidence))) => {
                let activity = || if pairing == Pairing::ByResults { None } else { activity() };
                let early = Circles::find(&play.before_luck(&evidence, control)?, items, most, control)?;
                // The first rounds of a ladder or of leagues show only part of what their seeding knew.
                let is_seeded = !early.is_empty() || pairing == Pairing::PerhapsByResults;
                let most = if is_seeded { Some(Traits { activity: activity(), circles: all()? }) } else { None };
                Ok(Self { pairing, least: Traits { activity: activity(), circles: early }, most })
            }
            _ => {
                let whole = Traits { activity: activity(), circles: all()? };
                let pairing = if whole.circles.are_closed { Pairing::Beforehand } else { pairing };
                if pairing == Pairing::Beforehand || whole.are_plain() {
                    return Ok(Self { pairing, least: whole, most: None });
                }
                Ok(Self { pairing, least: Traits { activity: None, circles: Circles::none(items) }, most: Some(whole) })
            }
        }
    }

    pub fn has_leagues(&self) -> bool {
        self.least.circles.are_closed || self.most.as_ref().is_some_and(|most| most.circles.are_closed)
    }

    /// Whether pairs drawn at random would look much the same.
    pub fn is_plain(&self) -> bool {
        let are_plain = self.least.are_plain() && self.most.as_ref().is_none_or(Traits::are_plain);
        are_plain && self.pairing != Pairing::ByResults
    }
}

/// Of the rows' order and the dates', the one that shows more.
fn strongest_evidence(dataset: &Dataset, design: &Design, control: &Control) -> Result<Option<(Play, Evidence)>> {
    let dated = match &dataset.trials.time {
        Some(by_time) => Some(by_time.contests.clone()),
        None => dataset.clock.as_ref().map(|_| dataset.contests().clone()),
    };
    let mut strongest: Option<(Play, Evidence)> = None;
    for (sequence, is_dated) in [(dataset.row_order.sequence(), false), (dated, true)] {
        let Some(sequence) = sequence else { continue };
        let play = Play::new(design.among_fitted(&sequence.bare()), design.items(), is_dated);
        let evidence = play.evidence(control)?;
        if strongest.as_ref().is_none_or(|(_, known)| evidence.outweighs(known)) {
            strongest = Some((play, evidence));
        }
    }
    Ok(strongest)
}

fn activity(contests: &Contests, items: usize) -> Option<Vec<f64>> {
    let games: Vec<f64> = contests.totals(items).iter().map(|record| record.games()).collect();
    let mut logs: Vec<[f64; 1]> = games.iter().map(|games| [games.ln_1p()]).collect();
    centre(&mut logs, items);
    // Pairs drawn at random give the logs about this variance.
    let by_chance = 1.0 / (1.0 + games.iter().sum::<f64>() / items as f64);
    let least = (UNEVEN_ACTIVITY.powi(2) + by_chance) * items as f64;
    Some(logs.into_flattened()).filter(|logs| dot(logs, logs) > least)
}
