//! The pages that open over the panes.

use super::Window;
use super::options::OptionRow;
use super::picker::Picker;
use super::what_if::WhatIf;

pub enum Page {
    Help,
    /// Of the selected item.
    Details,
    Check,
    History,
    Validation,
    Search,
    /// Of the pool with this index.
    Pool(usize),
    Groups,
    Next,
    Forecasts,
    Palette,
    Forest,
    /// Of the feature with this index.
    Scatter(usize),
    Command,
    Options,
    /// A column for this setting.
    Columns(OptionRow),
    WhatIf(WhatIf),
    Picker(Picker),
}

impl Page {
    /// Whether it has rows to choose from.
    pub fn is_list(&self) -> bool {
        matches!(self, Self::Palette | Self::History | Self::Options | Self::Columns(_) | Self::Picker(_))
    }
}

/// An open page. In a list the window's cursor is the chosen row; in text, the first line shown.
pub struct View {
    pub page: Page,
    pub window: Window,
}

impl View {
    pub fn new(page: Page) -> Self {
        // Until it is drawn its length is unknown, and keys typed ahead must still move in it.
        Self { page, window: Window { length: usize::MAX, ..Window::default() } }
    }
}
