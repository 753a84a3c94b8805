//! The items file: its columns, and their join to the compared items.

mod id_column;
mod listing;
mod table;

pub use listing::Listing;
