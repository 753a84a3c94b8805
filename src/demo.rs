//! The bundled league. It is simulated: `carerank simulate --out assets/demo` made it.

use crate::input::Input;

pub fn input() -> Input {
    Input::bytes("simulated league", include_str!("../assets/demo/comparisons.csv"))
        .items_bytes("simulated teams", include_str!("../assets/demo/items.csv"))
}
