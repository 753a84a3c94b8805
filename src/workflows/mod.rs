//! Questions that take both the rows and several fits.

mod audit;
mod auto;
mod first_pairs;
mod fixtures;
mod groups;
mod search;

pub use audit::{Audit, Findings};
pub use auto::Tuned;
pub use groups::{Across, Groups};
pub use search::Searched;
