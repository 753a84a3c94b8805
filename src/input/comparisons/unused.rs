//! Columns whose names say that they matter, and that no option names.

use super::plan::Plan;
use crate::input::Input;
use crate::input::layout::detect::VOTER_KEYS;
use crate::input::layout::outcome::TIE_KEYS;
use crate::input::layout::rule::Rule;
use crate::notice::{RowNote, Setting};

pub const NEUTRAL_KEYS: [&str; 5] = ["neutral", "neutralsite", "neutralvenue", "neutralground", "isneutral"];

const WEIGHT_KEYS: [&str; 6] = ["weight", "weights", "count", "freq", "frequency", "n"];

pub fn notes(plan: &Plan, input: &Input) -> Vec<RowNote> {
    let header = &plan.header;
    let first = |keys: &[&str]| header.with_keys(keys).next().map(|column| header.names[column].clone());
    let mut notes = Vec::new();
    if let Some(column) = header.with_keys(&TIE_KEYS).next()
        && !plan.layout.columns(header).contains(&column)
    {
        let column = header.names[column].clone();
        match plan.rule() {
            Some(Rule::Counts(_)) => notes.push(RowNote::UnusedTies { column, setting: Setting::TieCounts }),
            Some(Rule::SideAWins) => notes.push(RowNote::UnusedTies { column, setting: Setting::Outcome }),
            _ => {}
        }
    }
    if input.advantage
        && input.neutral.is_none()
        && let Some(column) = first(&NEUTRAL_KEYS)
    {
        notes.push(RowNote::UnusedNeutral { column });
    }
    if input.weight.is_none()
        && matches!(plan.rule(), Some(Rule::SideAWins | Rule::Outcome(_)))
        && let Some(column) = first(&WEIGHT_KEYS)
    {
        notes.push(RowNote::UnusedWeight { column });
    }
    if input.cluster.is_none()
        && let Some(column) = first(&VOTER_KEYS)
    {
        notes.push(RowNote::UnusedVoter { column });
    }
    notes
}
