//! Tests a fit for what it leaves out: a side's advantage, drift, and rows that go together.
//! Each test needs only the fit's residuals in the dataset's trials. docs/auto.md has the rules.

mod advantage;
mod dependence;

pub use advantage::Advantage;
pub use dependence::Dependence;

use super::ScoreFit;
use super::time::{self, Drift};
use crate::data::Dataset;

#[derive(Clone, Debug)]
pub struct Omissions {
    pub advantage: Option<Advantage>,
    pub drift: Option<Drift>,
    pub dependence: Option<Dependence>,
}

impl Omissions {
    pub(super) fn find(fit: &ScoreFit, dataset: &Dataset) -> Self {
        let (trials, design) = (&dataset.trials, fit.design());
        let drift = || {
            let trial = trials.time.as_ref()?;
            time::plain_drift(&design.adopt(dataset, &trial.contests), design.items(), &trial.clock, fit.parameters())
        };
        let (advantage, drift) = rayon::join(|| advantage::find(fit, dataset), drift);
        // While the scores lack those, the rows of a season or of a ground seem to agree.
        let only_voters = advantage.is_some_and(|own| own.moves_scores) || drift == Some(Drift::Foretelling);
        let groupings = Vec::from_iter(trials.groupings.iter().filter(|own| own.names_voters || !only_voters));
        let lead = trials.advantage.as_ref().map(|_| advantage.map_or(0.0, |own| own.lead));
        Self { advantage, drift, dependence: dependence::find(fit, dataset, &groupings, lead) }
    }
}
