//! The bundled data. They are simulated: `carerank simulate --out assets/demo` made the first.

use super::Seasons;
use crate::base::random::DEFAULT_SEED;
use crate::settings::{Input, Origin};
use std::path::{Path, PathBuf};

/// The FILE that stands for each.
const DEMO: &str = "@demo";
const SEASONS: &str = "@seasons";
const CARDS: &str = "@cards";
const CARDS_NAME: &str = "simulated card games";
const SEASONS_NAME: &str = "simulated seasons";

/// The files that a command names.
pub fn input_for(files: &[PathBuf]) -> Input {
    if files.is_empty() || files == [Path::new(DEMO)] {
        Input::bytes("simulated league", include_str!("../../assets/demo/comparisons.csv"))
            .items_bytes("simulated teams", include_str!("../../assets/demo/items.csv"))
    } else if files == [Path::new(SEASONS)] {
        Input::bytes(SEASONS_NAME, Seasons::DEMO.play(DEFAULT_SEED).0)
    } else if files == [Path::new(CARDS)] {
        let [games, decks] = super::cards::play(DEFAULT_SEED);
        Input::bytes(CARDS_NAME, games).items_bytes("simulated decks", decks)
    } else {
        Input::files(files)
    }
}

/// How a command names a file.
pub fn argument_for(origin: &Origin) -> String {
    match origin {
        Origin::Memory { name, .. } if name == SEASONS_NAME => SEASONS.to_owned(),
        Origin::Memory { name, .. } if name == CARDS_NAME => CARDS.to_owned(),
        _ => origin.path().unwrap_or_else(|| DEMO.to_owned()),
    }
}
