//! The items file: its columns, and their join to the compared items.

mod column;
mod listing;
mod table;

pub use column::{Column, Covariate, Kind};
pub use listing::Listing;
pub use table::ItemTable;
