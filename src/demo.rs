//! The bundled league. It is simulated: `carerank simulate --out assets/demo` made it.

use crate::input::Input;
use crate::random::DEFAULT_SEED;
use crate::simulate::Seasons;

pub fn input() -> Input {
    Input::bytes("simulated league", include_str!("../assets/demo/comparisons.csv"))
        .items_bytes("simulated teams", include_str!("../assets/demo/items.csv"))
}

/// The FILE that stands for a simulated league whose scores drift, and that league's name.
pub const SEASONS: [&str; 2] = ["@seasons", "simulated seasons"];

pub fn seasons() -> Input {
    Input::bytes(SEASONS[1], Seasons::DEMO.play(DEFAULT_SEED).0)
}
