//! Applies all the remedies that the data call for.

use crate::data::Dataset;
use crate::feedback::{Choice, Control, Notice, Result};
use crate::input::Files;
use crate::model::Fit;
use crate::settings::{Input, Remedy, Spec};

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
