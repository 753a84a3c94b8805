//! Why a row gave no contest.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Skip {
    Filtered,
    Unplayed,
    SelfComparison,
    Weightless,
    DroppedTie,
    RepeatedHeader,
    Total,
    Repeat,
    Alone,
    Unordered,
    Unnamed,
    Bad,
}

impl Skip {
    pub const ALL: [Self; 12] = [
        Self::Filtered,
        Self::Unplayed,
        Self::SelfComparison,
        Self::Weightless,
        Self::DroppedTie,
        Self::RepeatedHeader,
        Self::Total,
        Self::Repeat,
        Self::Alone,
        Self::Unordered,
        Self::Unnamed,
        Self::Bad,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Filtered => "outside the filter",
            Self::Unplayed => "with no result",
            Self::SelfComparison => "comparing an item with itself",
            Self::Weightless => "with a weight or counts of 0",
            Self::DroppedTie => "tied",
            Self::RepeatedHeader => "repeating the header",
            Self::Total => "of totals or markup",
            Self::Repeat => "telling of a game again",
            Self::Alone => "whose game has no row for another side",
            Self::Unordered => "of events with one entrant, or with none placed",
            Self::Unnamed => "with an unknown side, `?`",
            Self::Bad => "not understood",
        }
    }
}
