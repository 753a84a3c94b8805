//! What a [`Fit`](crate::Fit) can say, by the question that it answers.

pub mod checks;
pub mod forecasts;
pub mod intervals;
pub mod ranks;
pub mod terms;

pub use checks::fragility::Fragility;
pub use checks::judges::Judge;
pub use checks::one_scale::ScaleTest;
pub use forecasts::backtest::{Backtest, Forecasts};
pub use forecasts::new_items::{Candidate, Prediction, Predictions};
pub use forecasts::outlook::{Entrant, Fixture, Outlook, Prospect};
pub use intervals::estimate::{Estimate, Test};
pub use ranks::compare::{Comparison, Home};
pub use ranks::history::PastScore;
pub use ranks::likely::LikelyRanks;
pub use ranks::next_contests::{Goal, Suggestions};
pub use ranks::rank_tests::{ItemTest, RankTests, Standing, TopK, Verdict};
pub use ranks::ranking::{Item, Order};
pub use terms::coefficients::{Coefficient, CoefficientKind, JointTest};
pub use terms::contrast::Contrast;
pub use terms::cross_validation::{CrossValidation, Loss, SetLoss, Validation};
pub use terms::effect::CurvePoint;
pub use terms::offers::{Offer, adjusted_p};
pub use terms::pools::{Edge, Pools, SettingScore, Spread};
