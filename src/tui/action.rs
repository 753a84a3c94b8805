//! Everything that a user can ask of the explorer.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pane {
    Covariates,
    Ranking,
    Coefficients,
    TopK,
}

impl Pane {
    pub const ALL: [Self; 4] = [Self::Covariates, Self::Ranking, Self::Coefficients, Self::TopK];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Back,
    Forward,
}

impl Way {
    /// One step along a list that wraps around.
    pub fn around(self, index: usize, length: usize) -> usize {
        (index + if self == Self::Forward { 1 } else { length.max(1) - 1 }) % length.max(1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stride {
    Line,
    HalfPage,
    Page,
    End,
}

impl Stride {
    /// Where a cursor lands in a list of `length` rows, `page` of which show at once.
    pub fn from(self, cursor: usize, way: Way, length: usize, page: usize) -> usize {
        let rows = match self {
            Self::Line => 1,
            Self::HalfPage => (page / 2).max(1),
            Self::Page => page.max(1),
            Self::End => usize::MAX,
        };
        let target = if way == Way::Forward { cursor.saturating_add(rows) } else { cursor.saturating_sub(rows) };
        target.min(length.saturating_sub(1))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Move(Stride, Way),
    Sideways(Way),
    Focus(Pane),
    NextPane(Way),
    Zoom,
    Open,
    Back,
    Toggle,
    Log,
    Log1p,
    AllOn,
    AllOff,
    Undo,
    RankBy,
    Model,
    K(Way),
    Level(Way),
    Simultaneous,
    Date(Way),
    Groups,
    Palette,
    Group(Way),
    Next,
    Forecasts,
    Home,
    Options,
    Filter,
    Search,
    NextMatch(Way),
    Mark,
    Anchor,
    Auto,
    WhatIf,
    History,
    Validate,
    Forest,
    Check,
    Export,
    Command,
    Reading,
    Reload,
    Help,
    Suspend,
    Quit,
}
