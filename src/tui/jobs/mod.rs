//! The explorer's background work. Keys never wait for any of it.

pub mod fitting;
pub mod preview;
pub mod studies;
pub mod task;
pub mod toggles;
mod usefulness;

use super::Event;
use crate::data::{ItemIndex, Observations};
use crate::feedback::Progress;
use crate::inference::terms::offers::Offers;
use crate::inference::{
    Comparison, CrossValidation, Goal, Home, LikelyRanks, Outlook, PastScore, Pools, RankTests, Suggestions,
};
use crate::input::Files;
use crate::model::{Covariance, Fit, PointEstimates, ScoreFit};
use crate::settings::{Bootstrap, Fixtures, Level, StandardErrors};
use crate::workflows::{Audit, Findings, Groups, Searched, Tuned};
use fitting::{Outcome, Recipe};
use std::path::PathBuf;
use std::sync::mpsc::Sender;
use studies::{Appraisal, Checks, Extras, Inspection};
use task::{Same, Task};

/// What a bootstrap depends on. In `care` the scores' does not depend on the covariates.
#[derive(PartialEq)]
pub enum Drawn {
    /// With the least games for a rank, and whether it must hold at every look.
    Scores(Same<Covariance>, u32, bool),
    Split(Same<Fit>),
}

/// An item's history, and then any marked rival's.
type Paths = Vec<Vec<PastScore>>;

/// Each task with the key that says whether its result is current.
pub struct Tasks {
    /// The key counts reloads too.
    pub fit: Task<(Recipe, u64), Outcome>,
    pub ranks: Task<(Drawn, Bootstrap), RankTests>,
    pub likely: Task<(Drawn, Bootstrap), LikelyRanks>,
    pub auto: Task<Recipe, Tuned>,
    pub prepared: Task<Same<Covariance>, ()>,
    pub extras: Task<Same<Fit>, Extras>,
    pub trials: Task<(Same<ScoreFit>, StandardErrors), Vec<Option<f64>>>,
    pub inspection: Task<(Drawn, Bootstrap, ItemIndex), Inspection>,
    pub duel: Task<(Same<Fit>, [ItemIndex; 2], Home, Level), Comparison>,
    pub exact: Task<(Same<Covariance>, Vec<ItemIndex>), studies::Variances>,
    pub paths: Task<(Same<Fit>, Vec<ItemIndex>, Level), Paths>,
    pub audit: Task<(Same<Fit>, Audit), Findings>,
    pub groups: Task<(Recipe, String, Level, Same<Files>), Groups>,
    pub next: Task<(Same<Fit>, Goal), Suggestions>,
    pub outlook: Task<(Same<Fit>, Fixtures), Outlook>,
    pub checks: Task<Same<ScoreFit>, Checks>,
    pub validation: Task<Same<PointEstimates>, CrossValidation>,
    pub search: Task<(Recipe, u64), Searched>,
    pub matchups: Task<Same<Observations>, Offers>,
    pub shapes: Task<Same<PointEstimates>, Offers>,
    pub pools: Task<(Same<Covariance>, Level, bool), Pools>,
    pub appraisal: Task<(Recipe, u64), Appraisal>,
    pub preview: Task<Same<Files>, preview::Preview>,
    pub export: Task<PathBuf, String>,
}

impl Tasks {
    pub fn new(wake: &Sender<Event>) -> Self {
        Self {
            fit: Task::new(wake),
            ranks: Task::new(wake),
            likely: Task::new(wake),
            auto: Task::new(wake),
            prepared: Task::new(wake),
            extras: Task::new(wake),
            trials: Task::new(wake),
            inspection: Task::new(wake),
            duel: Task::new(wake),
            exact: Task::new(wake),
            paths: Task::new(wake),
            audit: Task::new(wake),
            groups: Task::new(wake),
            next: Task::new(wake),
            outlook: Task::new(wake),
            checks: Task::new(wake),
            validation: Task::new(wake),
            search: Task::new(wake),
            matchups: Task::new(wake),
            shapes: Task::new(wake),
            pools: Task::new(wake),
            appraisal: Task::new(wake),
            preview: Task::new(wake),
            export: Task::new(wake),
        }
    }

    /// That of the running job which the user is most likely waiting for.
    pub fn progress(&self) -> Option<Progress> {
        let all = [
            self.fit.progress(),
            self.auto.progress(),
            self.export.progress(),
            self.preview.progress(),
            self.search.progress(),
            self.validation.progress(),
            self.appraisal.progress(),
            self.inspection.progress(),
            self.paths.progress(),
            self.checks.progress(),
            self.audit.progress(),
            self.groups.progress(),
            self.next.progress(),
            self.outlook.progress(),
            self.duel.progress(),
            self.likely.progress(),
            self.ranks.progress(),
            self.exact.progress(),
            self.pools.progress(),
            self.matchups.progress(),
        ];
        let minor =
            self.prepared.progress().or(self.extras.progress()).or(self.trials.progress()).or(self.shapes.progress());
        all.into_iter().flatten().next().or(minor.map(|_| Progress::at("refining")))
    }
}
