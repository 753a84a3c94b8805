//! What a [`Fit`](crate::Fit) can say: intervals, tests, the bootstrap, predictions and checks.

mod adequacy;
mod bootstrap;
mod candidate_sets;
mod candidates;
mod cautions;
mod coefficients;
mod compare;
mod contrast;
pub mod diagnostics;
mod doubt;
mod estimate;
mod law;
mod likely;
mod maxima;
mod mean;
mod members;
mod predict;
mod rank_tests;
mod ranking;
mod scarcity;
mod spread;
mod validate;
mod values;

pub use bootstrap::Bootstrap;
pub use coefficients::{Coefficient, CoefficientKind, JointTest};
pub use compare::Comparison;
pub use contrast::Contrast;
pub use estimate::{Estimate, Level, Test};
pub use likely::LikelyRanks;
pub use predict::{Candidate, Prediction, Predictions, Threshold};
pub use rank_tests::{ItemTest, RankTests, Standing, TopK, Verdict};
pub use ranking::{Item, Order};
pub use validate::{CrossValidation, Loss, SetLoss, Validation};
