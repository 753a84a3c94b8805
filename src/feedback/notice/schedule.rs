//! What the way in which items were paired means for the model.

use super::{Explanation, Finding, note, warning};
use crate::settings::{Model, flags};

/// What set who met whom, from the least that the rows show to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Pairing {
    /// The rows show no order of play.
    Untold,
    /// Chance, or knowledge from outside the results.
    Beforehand,
    PerhapsByResults,
    ByResults,
}

/// Why one normal law for all items does not suit them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Misfit {
    LikeMeetsLike,
    ChosenByResults,
    UnevenActivity,
    FarAhead,
}

impl Misfit {
    fn cause(self) -> &'static str {
        match self {
            Self::LikeMeetsLike => "items mostly met their like, and shrunk pulls such groups together",
            Self::ChosenByResults => "earlier results chose the pairs, where shrunk puts scores too close together",
            Self::UnevenActivity => "those that play often differ from the rest, and shrunk takes all to be alike",
            Self::FarAhead => "the leader is far ahead, and shrunk pulls its score down too far",
        }
    }
}

#[derive(Debug)]
pub enum ScheduleNote {
    /// `guided` stands in for `shrunk`, which no one had asked for by name.
    Guided(Misfit),
    Unsuited(Misfit),
    BothReadings(Pairing),
}

impl Finding for ScheduleNote {
    fn explain(&self) -> Explanation {
        match self {
            Self::Guided(misfit) => {
                note("guided-by-schedule", format!("using the model guided and not shrunk: {}", misfit.cause()))
            }
            Self::Unsuited(misfit) => {
                warning("shrunk-unsuited", format!("these intervals cover too little: {}", misfit.cause()))
                    .advise("to allow for that,", flags::MODEL.to(Model::Guided))
            }
            Self::BothReadings(Pairing::Untold) => note(
                "both-readings",
                "the rows show no order of play, so nothing tells whether results or prior knowledge set who met \
                 whom; the intervals cover both, and rows in order or with dates would narrow them",
            ),
            Self::BothReadings(_) => note(
                "both-readings",
                "nothing tells how far results, and how far prior knowledge, set who met whom; the intervals cover \
                 both",
            ),
        }
    }
}
