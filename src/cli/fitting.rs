//! What the commands share: from the arguments to a dataset or a fit.

use super::answer::{Answer, Caller};
use super::arguments::Data;
use super::options::{Output, Shared};
use crate::data::Dataset;
use crate::feedback::{AuditNote, Control, Error, Notice, Result};
use crate::inference::Outlook;
use crate::input::Files;
use crate::model::Fit;
use crate::report::Report;
use crate::report::document::Chosen;
use crate::settings::{Fixtures, Input, RankBy, Settings, Spec, flags};
use crate::workflows::Tuned;
use std::path::PathBuf;

/// Which of the comparisons' own columns a command wants as covariates. Finding them takes a pass over the rows.
#[derive(Clone, Copy, PartialEq)]
pub enum Covariates {
    Named,
    AllUnlessNamed,
}

fn load(files: &Files, input: &Input, spec: &Spec, wanted: Covariates, control: &Control) -> Result<Dataset> {
    if wanted == Covariates::AllUnlessNamed && spec.covariates.is_empty() {
        return files.load(input, control);
    }
    Ok(files.read_for(input, &spec.covariates, control)?.0)
}

/// The opened files, and the settings after `--without-flagged` and `--auto` have had their say.
struct Opened {
    files: Files,
    settings: Settings,
    choices: Vec<Notice>,
    /// The fit that `--auto` ended with.
    tuned: Option<Fit>,
}

impl Opened {
    fn new(paths: &[PathBuf], shared: &Shared, caller: Caller) -> Result<Self> {
        let (settings, control) = (shared.settings(paths, caller.frames)?, caller.control);
        shared.output.resolve()?;
        let files = Files::open(&settings.input, control)?;
        let mut opened = Self { files, settings, choices: Vec::new(), tuned: None };
        if opened.settings.leaves_out_flagged {
            opened.leave_out_flagged(control)?;
        }
        if opened.settings.is_auto {
            let spec = &opened.settings.spec;
            let load = |input: &Input| load(&opened.files, input, spec, Covariates::Named, control);
            let tuned = Tuned::fresh(load, &opened.settings, control)?;
            (opened.settings.input, opened.settings.spec, opened.tuned) = (tuned.input, tuned.spec, Some(tuned.fit));
            opened.choices.splice(..0, tuned.choices);
        }
        Ok(opened)
    }

    fn load(&self, wanted: Covariates, control: &Control) -> Result<Dataset> {
        load(&self.files, &self.settings.input, &self.settings.spec, wanted, control)
    }

    fn fit(&self, control: &Control) -> Result<Fit> {
        Fit::watched(&self.load(Covariates::Named, control)?, &self.settings.spec, control)
    }

    /// Adds the filters that leave out the flagged judges, and says what that moves.
    fn leave_out_flagged(&mut self, control: &Control) -> Result<()> {
        let fit = self.fit(control)?;
        let findings = self.settings.audit().of_judges(&self.files, &self.settings.input, &fit, control)?;
        for remedy in findings.notices.iter().filter_map(Notice::remedy) {
            remedy.apply(&mut self.settings.input, &mut self.settings.spec);
        }
        let (names, moves) = (findings.flagged(), findings.moves_in_words(fit.dataset()));
        self.choices.push(Notice::new(AuditNote::JudgesLeftOut { names, moves }));
        Ok(())
    }
}

/// The data of a command that makes its own fits.
pub struct Read<'a> {
    pub dataset: Dataset,
    pub settings: Settings,
    choices: Vec<Notice>,
    output: &'a Output,
    caller: Caller<'a>,
}

impl<'a> Read<'a> {
    pub fn new(paths: &[PathBuf], shared: &'a Shared, wanted: Covariates, caller: Caller<'a>) -> Result<Self> {
        refuse_groups(shared)?;
        let opened = Opened::new(paths, shared, caller)?;
        let dataset = opened.load(wanted, caller.control)?;
        Ok(Self { dataset, settings: opened.settings, choices: opened.choices, output: &shared.output, caller })
    }

    /// For a forecast, which reads the results as it needs them.
    pub fn outlook(data: &'a Data, fixtures: Fixtures, caller: Caller<'a>) -> Result<(Self, Outlook)> {
        refuse_groups(&data.shared)?;
        let Opened { files, settings, choices, .. } = Opened::new(&data.files, &data.shared, caller)?;
        let fixtures = Fixtures { seed: settings.bootstrap.seed, is_auto: settings.is_auto, ..fixtures };
        let outlook = fixtures.watched(&files, &settings.input, &settings.spec, caller.control)?;
        Ok((Self { dataset: outlook.coming.clone(), settings, choices, output: &data.shared.output, caller }, outlook))
    }

    pub fn answer(&self, report: &dyn Report) -> Result<Answer> {
        let answer =
            self.output.answer(&Chosen { report, choices: &self.choices }, Some(&self.dataset), self.caller)?;
        Ok(answer.under(&self.settings))
    }
}

/// A command's fit, and how it came about.
pub struct Fitted<'a> {
    pub fit: Fit,
    pub settings: Settings,
    /// Kept only for the commands that read them again.
    pub files: Option<Files>,
    choices: Vec<Notice>,
    output: &'a Output,
    caller: Caller<'a>,
}

impl<'a> Fitted<'a> {
    pub fn control(&self) -> &'a Control {
        self.caller.control
    }

    pub fn answer(&self, report: &dyn Report) -> Result<Answer> {
        let answer =
            self.output.answer(&Chosen { report, choices: &self.choices }, Some(self.fit.dataset()), self.caller)?;
        Ok(answer.under(&self.settings))
    }
}

pub fn refuse_groups(shared: &Shared) -> Result<()> {
    if shared.has(&flags::BY) {
        Err(Error::usage("--by belongs to fit; for one group here, use --where"))
    } else {
        Ok(())
    }
}

pub fn with_fit(
    paths: &[PathBuf],
    shared: &Shared,
    caller: Caller,
    answer: impl FnOnce(Fitted) -> Result<Answer>,
) -> Result<Answer> {
    refuse_groups(shared)?;
    with_files(paths, shared, caller, |fitted| answer(Fitted { files: None, ..fitted }))
}

pub fn with_files(
    paths: &[PathBuf],
    shared: &Shared,
    caller: Caller,
    answer: impl FnOnce(Fitted) -> Result<Answer>,
) -> Result<Answer> {
    let asked = shared.settings(paths, caller.frames)?;
    if asked.by() == RankBy::Explained && asked.spec.covariates.is_empty() {
        return Err(Error::usage("--rank-by explained needs something that explains; name it with --covariates"));
    }
    let mut opened = Opened::new(paths, shared, caller)?;
    let fit = match opened.tuned.take() {
        Some(fit) => fit,
        None => opened.fit(caller.control)?,
    };
    let Opened { files, settings, choices, .. } = opened;
    answer(Fitted { fit, settings, choices, files: Some(files), output: &shared.output, caller })
}
