//! A dataset's contests as they would be with settings that nobody gave, so that a fit can test for them.

use super::Contests;
use super::clock::Clock;

#[derive(Debug, Default)]
pub struct Trials {
    /// Of the rows; they are drawn at random.
    pub share: f64,
    /// With side a's advantage as the first term.
    pub advantage: Option<Contests>,
    pub time: Option<TimeTrial>,
    /// With the advantage too, where that was tried.
    pub groupings: Vec<Grouping>,
}

#[derive(Debug)]
pub struct TimeTrial {
    pub column: String,
    pub contests: Contests,
    pub clock: Clock,
}

/// The contests clustered by a column.
#[derive(Debug)]
pub struct Grouping {
    pub column: String,
    pub names_voters: bool,
    /// The columns whose groups lie within its own, or hold them.
    pub nested: Vec<String>,
    pub contests: Contests,
}

impl Trials {
    pub fn voter(&self) -> Option<&String> {
        self.groupings.iter().find(|grouping| grouping.names_voters).map(|grouping| &grouping.column)
    }
}
