//! Items, contests and covariates: what `input` makes and `model` fits. It knows neither.

pub mod cell;
pub mod clock;
mod contests;
mod covariate;
mod dataset;
mod grades;
pub mod header;
mod index;
mod item_table;
mod lists;
mod orders;
mod pairs;
pub mod reading;
mod record;
mod sequence;
mod status;
mod tags;
mod teams;
pub mod term;

pub use contests::{ContestKind, Contests};
pub use covariate::{Cells, Column, Covariate, Kind};
pub use dataset::{Dataset, Names, Observations};
pub use grades::Grades;
pub use header::Header;
pub use index::{ByItem, ByMember, ByPlace, ItemIndex, Member, Place};
pub use item_table::ItemTable;
pub use lists::Lists;
pub use orders::{Finish, Orders};
pub use pairs::Pairs;
pub use reading::Reading;
pub use record::Record;
pub use sequence::{RowOrder, Sequence, Turn, Turns};
pub use status::Status;
pub use tags::{Crossing, Tags};
pub use teams::{EXTRA_MEMBER, Teams};
