//! Can this fit be trusted?

pub mod cautions;
pub mod diagnostics;
pub mod fragility;
pub mod judges;
pub mod one_scale;
pub mod reliability;
pub mod scarcity;
