//! Contests that are still to be played.

use super::{Dataset, ItemIndex};
use crate::feedback::Notice;

pub struct Slate {
    /// The results so far, with any newcomers among the items.
    pub played: Dataset,
    /// The same items, with a cell for each fixture in the order of the rows. Its results mean nothing.
    pub coming: Dataset,
    /// By cell: what the event is called, and its date as it is written. Either may be blank.
    pub events: Vec<String>,
    pub dates: Vec<String>,
    /// By entry: the sum of the squared shares of the members whose score in the fixture's setting nothing tells.
    pub unpooled: Vec<f64>,
    /// The rule for the rows of the fixtures' season, if a column names it and the file holds others too.
    pub season: Option<String>,
    pub notices: Vec<Notice>,
}

impl Slate {
    /// The items that are in some fixture, in their order.
    pub fn entrants(&self) -> Vec<ItemIndex> {
        let contests = self.coming.contests();
        let mut entrants = Vec::from_iter((0..contests.cells()).flat_map(|cell| contests.entrants(cell).into_owned()));
        entrants.sort_unstable();
        entrants.dedup();
        entrants.into_iter().map(ItemIndex).collect()
    }
}
