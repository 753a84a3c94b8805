//! Ranks items from pairwise comparisons, and says how sure the ranking is.
//!
//! The model is CARE (Fan, Hou and Yu): Bradley-Terry with item covariates. An [`Input`] loads a
//! [`Dataset`], a [`Spec`] says what to fit, and a [`Fit`] answers every question about it.
//!
//! ```
//! use carerank::{Bootstrap, Fit, Input, Level, RankBy, Spec, Verdict};
//!
//! let games = "team_a,team_b,wins_a,wins_b
//!              Ash,Birch,31,9
//!              Ash,Cedar,35,5
//!              Birch,Cedar,22,18
//!              Cedar,Damson,25,15
//!              Damson,Ash,4,36";
//! let teams = "team,payroll\nAsh,90\nBirch,40\nCedar,45\nDamson,20";
//! let data = Input::bytes("games", games).items_bytes("teams", teams).load()?;
//! let fit = Fit::new(&data, &Spec::default().covariates(["log(payroll)"]))?;
//!
//! let level = Level::default();
//! assert_eq!(fit.ranking(RankBy::Score, level)[0].name, "Ash");
//! assert!(fit.coefficients(level)[0].estimate.lower > 0.0);
//! assert!(fit.compare("Birch", "Cedar", level)?.difference.p > 0.05);
//!
//! let best = fit.rank_tests(&Bootstrap::default())?.top_k(1)?;
//! assert_eq!(best[0].test.map(|test| test.verdict), Some(Verdict::In));
//! # Ok::<(), carerank::Error>(())
//! ```
//!
//! Read [`Fit::notices`] before quoting a number: it says what was skipped, assumed or set
//! aside, where the intervals are rough, and what would help.
//!
//! A [`DatasetBuilder`] takes contests and covariates from memory. With `default-features = false`
//! the crate is this library alone; the features `parquet` and `workbooks` add those formats.

// What only the commands and the explorer call is still checked, in the default build.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod base;
#[cfg(feature = "cli")]
mod cli;
mod data;
mod feedback;
mod inference;
mod input;
mod model;
#[cfg(feature = "cli")]
mod report;
mod settings;
#[cfg(feature = "cli")]
mod simulate;
#[cfg(feature = "cli")]
mod tui;
mod workflows;

pub use data::clock::Period;
pub use data::{Dataset, Record, Status};
pub use feedback::{Error, ErrorKind, Notice, Result, Severity};
pub use inference::{
    Backtest, Candidate, Coefficient, CoefficientKind, Comparison, Contrast, CrossValidation, CurvePoint, Edge,
    Entrant, Estimate, Fixture, Forecasts, Fragility, Goal, Item, ItemTest, JointTest, Judge, LikelyRanks, Loss, Offer,
    Outlook, PastScore, Pools, Prediction, Predictions, Prospect, RankTests, ScaleTest, SetLoss, SettingScore, Spread,
    Standing, Suggestions, Test, TopK, Validation, Verdict, adjusted_p,
};
pub use input::{Contest, DatasetBuilder};
pub use model::Fit;
pub use settings::{
    Bootstrap, DateOrder, Decimal, Fixtures, Input, Level, Model, OrderColumns, Outcome, RankBy, Remedy, Repeats, Spec,
    StandardErrors, Threshold, Ties, Unlisted,
};
pub use workflows::{Across, Audit, Findings, Groups, Searched, Tuned};

/// For this package's own program, Python module, benchmarks and examples. It is no part of the API, and
/// changes without notice.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod internal {
    pub use crate::cli::{embedded, headless, main};
    pub use crate::simulate::{Paper, Seasons, play_pairs};
    pub use crate::tui::Headless;
}
