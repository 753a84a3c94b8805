//! Where an item stands in the graph of wins.

/// Whether an item has a fitted score, and why not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Status {
    /// A chain of wins leads from it into the fitted items, and none leads back.
    Above,
    /// It has a score.
    Fitted,
    /// A chain of wins leads from the fitted items to it, and none leads back.
    Below,
    /// No chain of wins joins it to the fitted items in either direction.
    Unlinked,
    /// It is in no comparison that was used.
    Unseen,
    /// It has a score, and too few games for a rank. See [`Spec::min_games`](crate::Spec::min_games).
    Provisional,
    /// Where scores move with time: it has a score, and has not played for too long to have a rank.
    Idle,
}

impl Status {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Above => "above",
            Self::Fitted => "fitted",
            Self::Below => "below",
            Self::Unlinked => "unlinked",
            Self::Unseen => "unseen",
            Self::Provisional => "provisional",
            Self::Idle => "idle",
        }
    }

    pub(crate) fn meaning(self) -> &'static str {
        match self {
            Self::Above => "unbeaten by the ranked items",
            Self::Fitted => "ranked",
            Self::Below => "winless against the ranked items",
            Self::Unlinked => "no chain of wins links it to the ranked items",
            Self::Unseen => "in no comparison",
            Self::Provisional => "too few games for a rank",
            Self::Idle => "idle for too long to have a rank",
        }
    }
}
