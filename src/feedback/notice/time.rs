//! Findings about scores that move with time, and results that arrive over it.

use super::{Explanation, Finding, note, serious};
use crate::base::text::quoted;

#[derive(Debug)]
pub enum TimeNote {
    Versions { first: String, last: String, count: usize },
    NoDrift,
    Anytime,
    Tempered { sharpness: f64 },
    PastTheEnd { last: String, now: String },
    Hindsight { term: String },
}

impl Finding for TimeNote {
    fn explain(&self) -> Explanation {
        match self {
            Self::Versions { first, last, count } => {
                note("versions", format!("the versions {first} to {last} were put in order, as the times 1 to {count}"))
            }
            Self::NoDrift => {
                note("no-drift", "the results show no clear drift; intervals allow for as much as they could hide")
            }
            Self::Anytime => note("anytime", "intervals and verdicts are widened, to hold however often you look"),
            Self::Tempered { sharpness } => {
                let share = 100.0 * sharpness;
                let text =
                    format!("chances take {share:.0}% of the difference, which best forecast the latest contests");
                note("tempered-chances", text)
            }
            Self::PastTheEnd { last, now } => {
                note("past-the-end", format!("the last contest is of {last}, so scores as of {now} are forecasts"))
            }
            Self::Hindsight { term } => serious(
                "hindsight",
                format!(
                    "{} seems to be known only after the contest, so it gives the result away; leave it out",
                    quoted(term)
                ),
            ),
        }
    }
}
