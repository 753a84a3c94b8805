//! Columns whose names say that they matter, and that no option names.

use super::plan::Plan;
use super::rule::Rule;
use crate::data::Header;
use crate::input::Input;
use crate::input::layout::TIE_KEYS;
use crate::notice::{RowNote, Setting};

pub const NEUTRAL_KEYS: [&str; 5] = ["neutral", "neutralsite", "neutralvenue", "neutralground", "isneutral"];
const VOTER_KEYS: [&str; 12] = [
    "voter",
    "voterid",
    "worker",
    "workerid",
    "judge",
    "rater",
    "annotator",
    "user",
    "userid",
    "subject",
    "participant",
    "respondent",
];
const WEIGHT_KEYS: [&str; 6] = ["weight", "weights", "count", "freq", "frequency", "n"];

pub fn notes(header: &Header, plan: &Plan, input: &Input) -> Vec<RowNote> {
    let first = |keys: &[&str]| header.with_keys(keys).next().map(|column| header.names[column].clone());
    let mut notes = Vec::new();
    if let Some(column) = header.with_keys(&TIE_KEYS).next()
        && !plan.layout.columns(header).contains(&column)
    {
        let column = header.names[column].clone();
        match plan.rule {
            Rule::Counts(_) => notes.push(RowNote::UnusedTies { column, setting: Setting::TieCounts }),
            Rule::SideAWins => notes.push(RowNote::UnusedTies { column, setting: Setting::Outcome }),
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
        && matches!(plan.rule, Rule::SideAWins | Rule::Outcome { .. })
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
