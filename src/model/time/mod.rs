//! Scores that move: θ_i(t) = x_iᵀβ + c_i(t)ᵀγ + u_i(t), with c_i the item's career so far and u_i a random walk.
//!
//! `nodes` gives each item a score for each period in which it plays, `system` finds their mode, `spreads`
//! estimates τ and the drift, and a [`Timeline`] answers for any time.

mod errors;
mod evidence;
mod filter;
mod nodes;
mod noise;
mod sharpness;
mod spreads;
mod system;
mod timeline;

pub use errors::MovingErrors;
pub use evidence::{Drift, plain_drift};
pub use timeline::{Form, Timeline};

use super::design::Design;
use super::newton::Optimum;
use super::prior::Regressors;
use crate::data::clock::{Clock, needs_time};
use crate::data::{Dataset, EXTRA_MEMBER};
use crate::feedback::{Control, Error, Result};
use crate::settings::{Model, Spec};
use evidence::Evidence;
use nodes::Nodes;
use std::sync::Arc;
use system::{Spreads, Walks};

/// With a larger p-value against no drift, a note says that none shows.
const DRIFT_P: f64 = 0.1;

/// Refuses the settings that do not go with time, or without it.
pub fn check(dataset: &Dataset, spec: &Spec) -> Result<()> {
    if dataset.clock.is_none() {
        return if spec.drift.is_some() { Err(needs_time("a drift", Some(dataset))) } else { Ok(()) };
    }
    let cause = if spec.model == Some(Model::Care) {
        "scores that move with time need a prior, which the model care lacks; leave out the model, or the time"
    } else if spec.drift.is_some_and(|drift| drift != 0.0 && !(1e-6..=100.0).contains(&drift)) {
        "the drift must be 0, or from 0.000001 to 100"
    } else {
        return Ok(());
    };
    Err(Error::usage(cause))
}

/// Whether scores may move: the contests are of several periods, and the drift is not fixed at 0.
pub fn moves(dataset: &Dataset, spec: &Spec) -> bool {
    let has_periods = |clock: &Clock| {
        let [first, last] = [clock.first, clock.last].map(|time| clock.kind.period_of(time, clock.last - clock.first));
        first < last
    };
    dataset.clock.as_ref().is_some_and(|clock| spec.drift.map_or(has_periods(clock), |drift| drift > 0.0))
}

/// `fixed` is a rough fit of fixed scores, with its τ.
pub fn fit(
    dataset: &Dataset,
    design: &Design,
    regressors: &Regressors,
    (fixed, tau): (&Optimum, f64),
    drift: Option<f64>,
    control: &Control,
) -> Result<Timeline> {
    let clock = dataset.clock.as_ref().ok_or_else(|| needs_time("a drift", Some(dataset)))?;
    let nodes = Nodes::new(design.contests(), design.items(), clock);
    let mut start = nodes.repeated(fixed.parameters());
    let span = (clock.last - clock.first).max(f64::MIN_POSITIVE);
    let evidence = Evidence::new(&nodes, &start, 1.0 + 1.0 / (design.items() - 1) as f64);
    let rate = match drift {
        Some(drift) => drift * drift / clock.kind.unit().0,
        None if evidence.rate.is_finite() => evidence.rate.clamp(0.01 / span, 2.0 / span),
        None => 1.0 / span,
    };
    let walks = Arc::new(Walks::new(nodes, regressors.clone()));
    start.resize(walks.size(), 0.0);
    control.begin("estimating the drift")?;
    let found = spreads::estimate(&walks, Spreads { tau, rate, softening: 1.0 }, drift.is_none(), start, control)?;
    control.begin("fitting")?;
    let extra_member = design.contest_terms().iter().position(|term| term == EXTRA_MEMBER);
    Timeline::new(&walks, found, clock.clone(), evidence.p <= DRIFT_P, extra_member, control)
}
