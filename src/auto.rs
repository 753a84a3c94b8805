//! Applies remedies: one that is chosen, or all that the data call for.

use crate::choice::{Model, StandardErrors};
use crate::control::Control;
use crate::data::Dataset;
use crate::data::term::Transform;
use crate::error::Result;
use crate::input::{Files, Input};
use crate::model::{Fit, Spec};
use crate::notice::{Change, Choice, Notice, Remedy};

impl Remedy {
    /// Makes the change. One that concerns the bootstrap changes nothing here.
    pub fn apply(&self, input: &mut Input, spec: &mut Spec) {
        for change in self.changes.iter().cloned() {
            match change {
                Change::Cluster(column) => input.clusters = vec![column],
                Change::Decimal(mark) => input.dialect.decimal = Some(mark),
                Change::Errors(errors) => spec.errors = errors,
                Change::Filters(rules) => input.filters.extend(rules),
                Change::ExactIds => input.exact_ids = true,
                Change::Layout(columns) => input.columns = *columns,
                Change::MinGames(games) => spec.min_games = games,
                Change::Model(model) => spec.model = Some(model),
                Change::Neutral(column) => input.neutral = Some(column),
                Change::NoHeader => input.dialect.header_line = Some(0),
                Change::Reverse => input.columns.is_reversed ^= true,
                Change::Reweight(column) => input.reweight = Some(column),
                Change::SkipBadRows => input.skip_bad_rows = true,
                Change::Term { column, transform } => {
                    for term in spec.covariates.iter_mut().chain(&mut input.contest) {
                        if Transform::strip(term).1 == column {
                            *term = transform.name(&column);
                        }
                    }
                }
                Change::Ties(ties) => input.ties = ties,
                Change::Time(column) => {
                    input.time = Some(column);
                    spec.model.take_if(|model| *model == Model::Care);
                }
                Change::Weight(column) => input.weight = Some(column),
                Change::Draws(_) | Change::Open(_) => {}
            }
        }
    }

    /// Whether it would undo something that was asked for.
    pub(crate) fn overrides(&self, spec: &Spec) -> bool {
        self.changes.iter().any(|change| match change {
            Change::Model(_) => spec.model.is_some(),
            Change::Errors(_) => spec.errors != StandardErrors::Model,
            _ => false,
        })
    }
}

/// A fit with the settings that suit its data.
#[derive(Debug)]
#[non_exhaustive]
pub struct Tuned {
    /// The fit.
    pub fit: Fit,
    /// How the files were read for it.
    pub input: Input,
    /// What was fitted.
    pub spec: Spec,
    /// Each setting that was chosen, and why.
    pub choices: Vec<Notice>,
    pub(crate) remedies: Vec<Remedy>,
}

impl Tuned {
    /// Fits, applies a remedy that the data call for, and fits again, until none is left.
    /// What `input` and `spec` set stays.
    pub fn new(input: &Input, spec: &Spec) -> Result<Self> {
        let control = Control::default();
        let files = Files::open(input, &control)?;
        Self::watched(|input| files.load(input, &control), input, spec, &control)
    }

    pub(crate) fn watched(
        load: impl Fn(&Input) -> Result<Dataset>,
        input: &Input,
        spec: &Spec,
        control: &Control,
    ) -> Result<Self> {
        let fit = Fit::watched(&load(input)?, spec, control)?;
        let (mut tuned, mut tried) = (
            Self { fit, input: input.clone(), spec: spec.clone(), choices: Vec::new(), remedies: Vec::new() },
            Vec::new(),
        );
        loop {
            let untried = |reason: Notice| {
                let remedy = reason.automatic_remedy()?;
                if tried.contains(&remedy) || remedy.overrides(spec) { None } else { Some(Choice { remedy, reason }) }
            };
            let Some(choice) = tuned.fit.notices().into_iter().find_map(untried) else { return Ok(tuned) };
            tried.push(choice.remedy.clone());
            let (mut input, mut spec) = (tuned.input.clone(), tuned.spec.clone());
            choice.remedy.apply(&mut input, &mut spec);
            let dataset = if input == tuned.input { Ok(tuned.fit.dataset().clone()) } else { load(&input) };
            // A remedy that fails is passed over, and its notice stays.
            if let Ok(fit) = dataset.and_then(|dataset| Fit::watched(&dataset, &spec, control)) {
                (tuned.fit, tuned.input, tuned.spec) = (fit, input, spec);
                tuned.remedies.push(choice.remedy.clone());
                tuned.choices.push(Notice::new(choice));
            }
            control.check()?;
        }
    }
}
