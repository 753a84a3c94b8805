//! Searches for the terms that help, one at a time: first those of contests, and then those of items.

use crate::data::Dataset;
use crate::feedback::{Control, FitNote, Notice, Result};
use crate::inference::terms::offers::Offers;
use crate::inference::terms::offers::of_contests::{self, MOST_COLUMNS, Trial};
use crate::inference::terms::offers::of_items::{self, Wanted};
use crate::inference::{CrossValidation, Offer, Validation};
use crate::input::Files;
use crate::model::{Fitter, PointEstimates};
use crate::settings::{Input, Matchup, Spec};
use std::collections::BTreeSet;

const ADVANTAGE: &str = "advantage";
/// Of each kind of term.
const MOST_STEPS: usize = 12;

/// The result of [`Validation::search`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Searched {
    /// The input with the contest terms that were chosen.
    pub input: Input,
    /// The spec with the item covariates that were chosen.
    pub spec: Spec,
    /// Each term that was added, in order.
    pub steps: Vec<Offer>,
    /// How many terms were tried, for [`adjusted_p`](crate::adjusted_p).
    pub tried: usize,
    /// Plain Bradley-Terry and the chosen set, on other folds than those that chose it.
    pub validation: CrossValidation,
    /// The columns that were not tried.
    pub notices: Vec<Notice>,
    pub(crate) tried_terms: BTreeSet<String>,
}

struct Search<'a> {
    files: &'a Files,
    validation: Validation,
    input: Input,
    spec: Spec,
    neutral: Option<String>,
    steps: Vec<Offer>,
    tried: BTreeSet<String>,
    notices: Vec<Notice>,
    control: &'a Control,
}

impl Validation {
    /// Adds to what `input` and `spec` have the contest terms, matchups, covariates, curves and products that help
    /// on held-out data, beyond what luck would give among so many.
    pub fn search(&self, input: &Input, spec: &Spec) -> Result<Searched> {
        let control = Control::default();
        self.search_watched(&Files::open(input, &control)?, input, spec, &control)
    }

    pub(crate) fn search_watched(
        &self,
        files: &Files,
        input: &Input,
        spec: &Spec,
        control: &Control,
    ) -> Result<Searched> {
        files.table.expect_many_passes();
        let (input, spec, steps, tried, notices) =
            (input.clone(), spec.clone(), Vec::new(), BTreeSet::new(), Vec::new());
        let mut search =
            Search { files, validation: *self, input, spec, neutral: None, steps, tried, notices, control };
        search.add_contest_terms()?;
        let chosen = search.add_item_terms()?;
        let Search { input, spec, steps, tried, notices, .. } = search;
        let validation = self.run_watched(&chosen, false, control)?;
        Ok(Searched { input, spec, steps, tried: tried.len(), validation, notices, tried_terms: tried })
    }
}

impl Search<'_> {
    fn with(&self, terms: &[String]) -> Input {
        let mut input = self.input.clone();
        for term in terms {
            match term.as_str() {
                ADVANTAGE => (input.advantage, input.neutral) = (true, self.neutral.clone()),
                _ => input.contest.push(term.clone()),
            }
        }
        input
    }

    /// The dataset with every term that the rows offer, and the names of those that it has without them.
    fn read_all_terms(&mut self) -> Result<(Dataset, Vec<String>)> {
        let (files, control) = (self.files, self.control);
        let (mut plain, plan) = files.read_once(&self.input, control)?;
        let (offers, present) = (files.survey(&plan, &mut plain, control)?, plain.term_names());
        self.neutral = offers.neutral;
        let mut terms = Vec::from_iter(Some(ADVANTAGE.to_owned()).filter(|_| offers.advantage));
        for name in offers.contest.iter().filter(|name| !offers.hindsight.contains(name)).take(MOST_COLUMNS) {
            terms.push(name.clone());
            terms.extend(Some(Matchup::Higher.name(name)).filter(|_| offers.paired.contains(name)));
        }
        terms.retain(|term| !present.contains(term));
        if plain.covariates.len().max(offers.contest.len()) > MOST_COLUMNS {
            let (term, cause) =
                ("a contest term".to_owned(), format!("only the first {MOST_COLUMNS} columns give them"));
            self.notices.push(Notice::new(FitNote::NotTried { term: format!("{term} of the later columns"), cause }));
        }
        let mut wide = files.read_once(&self.with(&terms), control);
        if wide.is_err() {
            for term in std::mem::take(&mut terms) {
                match files.read_once(&self.with(std::slice::from_ref(&term)), control) {
                    Ok(_) => terms.push(term),
                    Err(error) => {
                        self.notices.push(Notice::new(FitNote::NotTried { term, cause: error.cause().to_owned() }))
                    }
                }
            }
            wide = files.read_once(&self.with(&terms), control);
        }
        let (mut wide, plan) = wide?;
        files.survey(&plan, &mut wide, control)?;
        Ok((wide, present))
    }

    fn note(&mut self, offers: Offers) -> Option<Offer> {
        self.tried.extend(offers.tried);
        let best = offers.found.into_iter().next()?;
        self.steps.push(best.clone());
        Some(best)
    }

    fn add_contest_terms(&mut self) -> Result<()> {
        let (mut wide, mut present) = self.read_all_terms()?;
        for _ in 0..MOST_STEPS {
            let (dataset, of_rows) = (wide.keeping(&present), wide.term_names());
            let mut terms = Vec::from_iter(of_rows.iter().filter(|term| !present.contains(term)).cloned());
            terms.extend(of_contests::matchups(&wide));
            if terms.is_empty() {
                break;
            }
            let wider = |dataset: &Dataset, term: &str| match of_rows.iter().find(|own| *own == term) {
                Some(term) => Some(wide.keeping(&[&present[..], std::slice::from_ref(term)].concat())),
                None => dataset.with_matchup(term).ok(),
            };
            self.control.begin("trying contest terms")?;
            let offers = Trial::new(&dataset, self.validation, self.control)?.offers(&terms, wider, |_| {})?;
            let Some(Offer { term, .. }) = self.note(offers) else { break };
            if !of_rows.contains(&term) {
                wide = wide.with_matchup(&term)?;
            }
            self.input = self.with(std::slice::from_ref(&term));
            present.push(term);
        }
        Ok(())
    }

    /// Returns the fit of all that was chosen.
    fn add_item_terms(&mut self) -> Result<PointEstimates> {
        let (dataset, mut fitter) = (self.files.load(&self.input, self.control)?, Fitter::default());
        self.control.begin("trying item terms")?;
        let first = fitter.estimate(&dataset, &self.spec.for_differences(), self.control)?;
        for _ in 0..MOST_STEPS {
            let offers = of_items::find(&first.with_covariates(&self.spec.covariates)?, Wanted::All, self.control)?;
            let Some(best) = self.note(offers) else { break };
            best.apply(&mut self.input, &mut self.spec, &dataset);
        }
        fitter.estimate(&dataset, &self.spec, self.control)
    }
}
