//! Results as documents: one file for each report, and one for each format.

mod backtest;
pub mod check;
pub mod command;
mod compare;
pub mod document;
pub mod figure;
mod fit;
mod formats;
mod groups;
mod history;
mod next;
pub mod numbers;
mod predict;
mod ranking_table;
pub mod save;
mod search;
mod simulation;
pub mod terms;
mod top_k;
mod validation;
pub mod wording;

pub use backtest::BacktestReport;
pub use check::CheckReport;
pub use compare::CompareReport;
pub use document::Report;
pub use fit::FitReport;
pub use formats::{Format, write};
pub use groups::GroupsReport;
pub use history::HistoryReport;
pub use next::NextReport;
pub use predict::PredictReport;
pub use search::SearchReport;
pub use simulation::SimulationReport;
pub use top_k::TopKReport;
pub use validation::ValidationReport;
