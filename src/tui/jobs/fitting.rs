//! The job that reads and fits, with what it remembers between runs.

use super::task::Job;
use super::toggles::{Toggle, toggles};
use super::usefulness::Usefulness;
use crate::data::Dataset;
use crate::feedback::{Control, Error, ErrorKind, Notice, Result, lock};
use crate::inference::Order;
use crate::input::{Files, Offers};
use crate::model::{Fit, Fitter, PointEstimates};
use crate::settings::{Input, RankBy, Settings, Spec};
use crate::workflows::Tuned;
use std::sync::{Arc, Mutex, OnceLock};

/// How many cells the remembered datasets may hold, beyond the latest two.
const REMEMBERED_CELLS: usize = 5_000_000;

/// All that decides a fit.
#[derive(Clone, Debug, PartialEq)]
pub struct Recipe {
    pub input: Input,
    pub spec: Spec,
}

#[derive(Clone)]
pub struct Loaded {
    pub files: Arc<Files>,
    input: Input,
    pub dataset: Dataset,
    pub offers: Offers,
    pub toggles: Vec<Toggle>,
}

/// The three orders of a fit's items, each sorted when first needed.
pub struct Rankings {
    pub estimates: Arc<PointEstimates>,
    orders: [OnceLock<Arc<Order>>; 3],
}

impl Rankings {
    pub fn order(&self, by: RankBy) -> &Arc<Order> {
        self.orders[by as usize].get_or_init(|| Arc::new(Order::new(&self.estimates, by)))
    }
}

#[derive(Clone)]
pub struct Fitted {
    pub recipe: Recipe,
    pub loaded: Arc<Loaded>,
    pub rankings: Arc<Rankings>,
    /// None while the errors are being computed.
    pub fit: Option<Arc<Fit>>,
    pub notices: Vec<Notice>,
}

impl Fitted {
    pub fn estimates(&self) -> &Arc<PointEstimates> {
        &self.rankings.estimates
    }
}

pub enum Outcome {
    Fitted(Box<Fitted>),
    /// The files opened, but it is not known how to read them.
    Undetected(Arc<Files>, Error),
}

#[derive(Default)]
pub struct Engine {
    /// The latest first.
    loaded: Vec<Arc<Loaded>>,
    fitter: Fitter,
    usefulness: Usefulness,
}

pub struct FitJob {
    pub engine: Arc<Mutex<Engine>>,
    pub recipe: Recipe,
    pub files: Option<Arc<Files>>,
    pub reopen: bool,
    pub by: RankBy,
    pub previous: Option<Arc<Rankings>>,
}

impl Engine {
    fn load(&mut self, files: &Arc<Files>, input: &Input, control: &Control) -> Result<Arc<Loaded>> {
        let loaded =
            match self.loaded.iter().position(|known| Arc::ptr_eq(&known.files, files) && known.input == *input) {
                Some(index) => self.loaded.remove(index),
                None => {
                    let (mut dataset, plan) = files.read(input, control)?;
                    let offers = files.survey(&plan, &mut dataset, control)?;
                    Arc::new(Loaded {
                        files: files.clone(),
                        input: input.clone(),
                        toggles: toggles(&dataset, &offers, input),
                        dataset,
                        offers,
                    })
                }
            };
        self.loaded.retain(|known| Arc::ptr_eq(&known.files, files));
        self.loaded.insert(0, loaded.clone());
        self.loaded.truncate((REMEMBERED_CELLS / loaded.dataset.contests().cells()).clamp(2, 32));
        Ok(loaded)
    }
}

/// Through the engine, so that neither the fit on screen nor the tuned one is made twice.
pub fn tuned(engine: &Mutex<Engine>, files: &Arc<Files>, asked: &Settings, control: &Control) -> Result<Tuned> {
    Tuned::watched(
        |input| Ok(lock(engine).load(files, input, control)?.dataset.clone()),
        |dataset, spec| lock(engine).fitter.estimate(dataset, spec, control),
        asked,
        control,
    )
}

impl FitJob {
    pub fn run(self, job: &Job<Outcome>) -> Result<Outcome> {
        let (control, Recipe { input, spec }) = (&job.control, &self.recipe);
        control.begin("fitting")?;
        let files = match &self.files {
            Some(files) if !self.reopen && files.were_opened_for(input) => files.clone(),
            earlier => Arc::new(Files::snapshot(input, earlier.as_deref(), control)?),
        };
        let mut engine = lock(&self.engine);
        let loaded = match engine.load(&files, input, control) {
            Err(error) if error.kind() == ErrorKind::Layout && self.previous.is_none() => {
                return Ok(Outcome::Undetected(files, error));
            }
            loaded => loaded?,
        };
        control.begin("fitting")?;
        let estimates = Arc::new(engine.fitter.estimate(&loaded.dataset, spec, control)?);
        let toggles = engine.usefulness.sorted(&loaded.toggles, &estimates);
        let loaded = Arc::new(Loaded { toggles, ..(*loaded).clone() });
        drop(engine);
        let rankings = Arc::new(Rankings { estimates: estimates.clone(), orders: Default::default() });
        if let Some(previous) = self.previous
            && Arc::ptr_eq(previous.estimates.score_fit(), estimates.score_fit())
            && previous.estimates.spec().min_games == spec.min_games
        {
            rankings.orders[RankBy::Score as usize].get_or_init(|| previous.order(RankBy::Score).clone());
        }
        let mut fitted = Fitted {
            recipe: self.recipe.clone(),
            loaded,
            rankings: rankings.clone(),
            fit: None,
            notices: estimates.notices(),
        };
        let sort = || [self.by, RankBy::Intrinsic].map(|by| rankings.order(by).ranked);
        let fit = if estimates.score_fit().known_covariance(estimates.errors()).is_some() {
            // A plain thread, since rayon's may all be busy with a bootstrap.
            std::thread::scope(|scope| {
                scope.spawn(sort);
                Fit::with_errors(estimates, control)
            })
        } else {
            sort();
            job.publish(Outcome::Fitted(Box::new(fitted.clone())));
            Fit::with_errors(estimates, control)
        }?;
        fitted.notices = fit.notices();
        fitted.fit = Some(Arc::new(fit));
        Ok(Outcome::Fitted(Box::new(fitted)))
    }
}
