//! What the library tells its caller besides results: errors, notices and progress.

mod control;
mod error;
mod notice;

pub(crate) use control::{Control, Progress, cached, get_or_try, lock};
pub(crate) use error::Position;
pub use error::{Error, ErrorKind, Result};
pub use notice::*;
