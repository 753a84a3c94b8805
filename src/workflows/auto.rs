//! Applies all the remedies that the data call for.

use crate::data::Dataset;
use crate::feedback::{Choice, Control, Notice, Result};
use crate::inference::{Estimate, Order};
use crate::input::Files;
use crate::model::{Fit, Fitter, PointEstimates};
use crate::settings::{Input, Level, RankBy, Remedy, Settings, Spec};
use std::sync::Arc;

const LEADERS: usize = 10;
/// Of a score, in its standard errors; and of an interval's width, as a log.
const NOTABLE_SHIFT: f64 = 0.25;
const NOTABLE_STRETCH: f64 = 0.05;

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
        let asked = Settings { input: input.clone(), spec: spec.clone(), ..Settings::default() };
        Self::fresh(|input| files.load(input, &control), &asked, &control)
    }

    pub(crate) fn fresh(load: impl Fn(&Input) -> Result<Dataset>, asked: &Settings, control: &Control) -> Result<Self> {
        let mut fitter = Fitter::default();
        Self::watched(load, |dataset, spec| fitter.estimate(dataset, spec, control), asked, control)
    }

    /// `estimate` should remember its fits, as some remedies change only the errors or the listing.
    pub(crate) fn watched(
        load: impl Fn(&Input) -> Result<Dataset>,
        mut estimate: impl FnMut(&Dataset, &Spec) -> Result<PointEstimates>,
        asked: &Settings,
        control: &Control,
    ) -> Result<Self> {
        let mut fit = |dataset: &Dataset, spec: &Spec| {
            control.begin("fitting")?;
            Fit::with_errors(Arc::new(estimate(dataset, spec)?), control)
        };
        let (input, spec, mut tried) = (asked.input.clone(), asked.spec.clone(), Vec::new());
        let mut tuned =
            Self { fit: fit(&load(&input)?, &spec)?, input, spec, choices: Vec::new(), remedies: Vec::new() };
        loop {
            let Some(choice) = untried(tuned.reasons(), asked, &mut tried) else { return Ok(tuned) };
            let (mut input, mut spec) = (tuned.input.clone(), tuned.spec.clone());
            choice.remedy.apply(&mut input, &mut spec);
            let mut dataset = if input == tuned.input { Ok(tuned.fit.dataset().clone()) } else { load(&input) };
            let mut choices = vec![choice];
            // What the reading itself then calls for, such as the neutral column, needs no fit in between.
            let notices = dataset.as_ref().map(|dataset| dataset.reading.notices.clone()).unwrap_or_default();
            if let Some(more) = untried(notices, asked, &mut tried) {
                more.remedy.apply(&mut input, &mut spec);
                dataset = load(&input);
                choices.push(more);
            }
            // A remedy that fails is passed over, and its notice stays.
            if let Ok(fit) = dataset.and_then(|dataset| fit(&dataset, &spec)) {
                (tuned.fit, tuned.input, tuned.spec) = (fit, input, spec);
                tuned.remedies.extend(choices.iter().map(|choice| choice.remedy.clone()));
                tuned.choices.extend(choices.into_iter().map(Notice::new));
            }
            control.check()?;
        }
    }

    /// An advantage is taken even where it moves no score, as it is part of every forecast.
    fn reasons(&self) -> Vec<Notice> {
        self.fit.omitted_advantage().map(|(notice, _)| notice).into_iter().chain(self.fit.notices()).collect()
    }

    /// Whether the leaders, their scores or their intervals are notably other than in this fit.
    pub(crate) fn differs_from(&self, plain: &Fit) -> bool {
        let [own, others] = [&self.fit, plain].map(leaders);
        let mut pairs = Vec::new();
        for (id, estimate) in &others {
            match own.iter().find(|(own, _)| own == id) {
                Some((_, own)) => pairs.push((own, estimate)),
                None => return true,
            }
        }
        // The zero point may move without a leader's standing.
        let shift = pairs.iter().map(|(own, other)| own.value - other.value).sum::<f64>() / pairs.len() as f64;
        let differs = |(own, other): &(&Estimate, &Estimate)| {
            let stretch = (own.upper - own.lower) / (other.upper - other.lower);
            (own.value - other.value - shift).abs() > NOTABLE_SHIFT * other.se || stretch.ln().abs() > NOTABLE_STRETCH
        };
        own.len() != others.len() || pairs.iter().any(differs)
    }
}

fn untried(reasons: Vec<Notice>, asked: &Settings, tried: &mut Vec<Remedy>) -> Option<Choice> {
    let choice = |reason: Notice| Some(Choice { remedy: reason.automatic_remedy(asked)?, reason });
    let found = reasons.into_iter().filter_map(choice).find(|choice| !tried.contains(&choice.remedy))?;
    tried.push(found.remedy.clone());
    Some(found)
}

fn leaders(fit: &Fit) -> Vec<(String, Estimate)> {
    let order = Order::new(fit.estimates(), RankBy::Score);
    let rows = order.leaders().take(LEADERS).map(|item| fit.row(item, &order, Level::default(), None));
    rows.filter_map(|row| Some((row.id, row.score?))).collect()
}
