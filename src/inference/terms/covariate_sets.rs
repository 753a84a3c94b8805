//! The sets of covariates that cross-validation tries.

use crate::feedback::{FitNote, Notice};
use crate::model::PointEstimates;
use crate::settings::Spec;

pub struct Set {
    pub name: String,
    pub is_chosen: bool,
    pub spec: Spec,
    /// The names of the dataset's contest terms and pools that it keeps.
    pub contest: Vec<String>,
}

/// Plain Bradley-Terry and the chosen set. `variants` adds that set without each covariate or,
/// if it has none, each item covariate alone.
pub fn sets(whole: &PointEstimates, variants: bool, notices: &mut Vec<Notice>) -> Vec<Set> {
    let covariates: Vec<String> = whole.terms().active.iter().map(|active| active.name.clone()).collect();
    let contest = Vec::from_iter(whole.term_names()[covariates.len()..].iter().map(|name| (*name).to_owned()));
    let moves = whole.dataset().clock.is_some();
    // A backtest must know nothing of what comes later, not even a spread.
    let spec = if moves { whole.spec().for_differences() } else { whole.spec_for_refits().for_differences() };
    let is_shrunk = whole.model().has_prior();
    // A fold may break the graph apart, so `care` keeps its fallback.
    let model = if is_shrunk { Some(whole.model()) } else { None };
    let set = |name: &str, covariates: Vec<String>, contest: Vec<String>| Set {
        name: name.to_owned(),
        is_chosen: false,
        spec: Spec { model, covariates, ..spec.clone() },
        contest,
    };
    let mut sets = vec![set("plain Bradley-Terry", Vec::new(), Vec::new())];
    sets[0].spec.model = None;
    if moves {
        (sets[0].name, sets[0].spec.drift) = ("plain fixed scores".to_owned(), Some(0.0));
    }
    let count = covariates.len() + contest.len();
    if count > 0 || is_shrunk {
        let bare = format!("{}, no covariates", if moves { "time" } else { whole.model().name() });
        let name = if count > 0 { "the chosen covariates" } else { &bare };
        sets.push(Set { is_chosen: true, ..set(name, covariates.clone(), contest.clone()) });
    }
    if variants && (count > 1 || (count == 1 && is_shrunk)) {
        for name in covariates.iter().chain(&contest) {
            let covariates = covariates.iter().filter(|other| *other != name).cloned().collect();
            let contest = contest.iter().filter(|other| *other != name).cloned().collect();
            sets.push(set(&format!("without {name}"), covariates, contest));
        }
    } else if variants && count == 0 {
        for name in whole.dataset().covariates() {
            let term = name.to_owned();
            match whole.with_covariates(std::slice::from_ref(&term)) {
                Ok(_) => sets.push(set(&format!("{name} alone"), vec![term], Vec::new())),
                Err(error) => notices.push(Notice::new(FitNote::NotTried { term, cause: error.cause().to_owned() })),
            }
        }
    }
    sets
}
