//! Writes the view to a file.

use super::page::Page;
use super::prompt::{Prompt, Purpose};
use super::{App, Tone};
use crate::base::text::counted;
use crate::feedback::{Control, Error, Result};
use crate::inference::{CrossValidation, Outlook, RankTests, Suggestions, Validation};
use crate::model::Fit;
use crate::report::command::{self, Command};
use crate::report::save::{Existing, save, unwritable};
use crate::report::{self, Context, FitReport, Format, TopKReport, figure};
use crate::settings::{Audience, RankBy, Settings};
use crate::tui::action::Pane;
use crate::workflows::{Findings, Groups};
use std::path::PathBuf;
use std::sync::Arc;

/// What is in view. A page's result is None until it has come.
pub enum Subject {
    Ranking,
    Coefficients,
    Verdicts,
    Checks(Option<Arc<Findings>>),
    Groups(Option<Arc<Groups>>),
    Pairs(Option<Arc<Suggestions>>),
    Forecasts(Option<Arc<Outlook>>),
    Losses(Option<Arc<CrossValidation>>, Validation),
}

impl Subject {
    pub fn words(&self) -> &'static str {
        match self {
            Self::Ranking => "the ranking",
            Self::Coefficients => "the coefficients",
            Self::Verdicts => "the verdicts",
            Self::Checks(_) => "the checks",
            Self::Groups(_) => "the groups",
            Self::Pairs(_) => "the pairs",
            Self::Forecasts(_) => "the forecasts",
            Self::Losses(..) => "the losses",
        }
    }

    /// The one that gives it, or else opens the view that it is a page of.
    fn command(&self) -> Command {
        match self {
            Self::Ranking | Self::Coefficients => Command::Fit,
            Self::Verdicts => Command::TopK,
            Self::Forecasts(_) => Command::Forecast,
            Self::Checks(_) => Command::Check,
            Self::Groups(_) => Command::Groups,
            Self::Losses(..) => Command::CrossValidate,
            Self::Pairs(_) => Command::Explore,
        }
    }

    pub fn usual_file(&self) -> &'static str {
        match self {
            Self::Ranking | Self::Coefficients | Self::Verdicts => "ranking.csv",
            Self::Checks(_) => "checks.md",
            Self::Groups(_) => "groups.csv",
            Self::Pairs(_) => "pairs.csv",
            Self::Forecasts(_) => "forecasts.csv",
            Self::Losses(..) => "losses.csv",
        }
    }

    pub fn endings(&self) -> &'static str {
        match self {
            Self::Groups(_) | Self::Pairs(_) | Self::Forecasts(_) | Self::Losses(..) => ".html, .csv, .json or .md",
            _ => ".html, .csv, .json, .md or .svg",
        }
    }
}

struct Export {
    subject: Subject,
    fit: Arc<Fit>,
    settings: Settings,
    ranks: Option<Arc<RankTests>>,
}

impl Export {
    /// The document, and what it holds.
    fn write(self, format: Format, control: &Control) -> Result<(String, String)> {
        let Self { subject, fit, settings, ranks } = self;
        let (fit, settings, mut what) = (&*fit, &settings, subject.words().to_owned());
        let (options, audience) = (&settings.bootstrap, Audience::CommandLine);
        let command = command::line(settings, subject.command());
        let reading = report::wording::reading(&fit.dataset().reading, audience);
        let context = Context { sheet: None, command: &command, reading: &reading, audience, control };
        let text = match &subject {
            Subject::Checks(Some(findings)) => {
                let table = if findings.judges.is_empty() { "matrix" } else { "judges" };
                if format == Format::Csv {
                    what = format!("the checks' table `{table}`");
                }
                report::write(
                    &report::CheckReport { fit, findings },
                    format,
                    &Context { sheet: Some(table), ..context },
                )?
            }
            Subject::Groups(Some(groups)) => {
                let axis = settings.scale.of(fit.estimates(), RankBy::Score);
                let report = report::GroupsReport { groups, settings, axis, top: usize::MAX, notices: fit.notices() };
                report::write(&report, format, &context)?
            }
            Subject::Pairs(Some(suggestions)) => {
                report::write(&report::NextReport { dataset: fit.dataset(), suggestions }, format, &context)?
            }
            Subject::Forecasts(Some(outlook)) => {
                report::write(&report::ForecastReport { outlook, listed: usize::MAX }, format, &context)?
            }
            Subject::Losses(Some(result), options) => {
                let report = report::ValidationReport { options: *options, result, notices: fit.estimates().notices() };
                report::write(&report, format, &context)?
            }
            Subject::Checks(None)
            | Subject::Groups(None)
            | Subject::Pairs(None)
            | Subject::Forecasts(None)
            | Subject::Losses(None, _) => {
                return Err(Error::usage("nothing was written, as this page has no result yet"));
            }
            Subject::Verdicts if format != Format::Svg && options.draws > 0 => {
                let (tests, likely) =
                    (fit.tests_unasked(ranks, options, control)?, fit.likely_ranks_watched(options, control)?);
                what = format!("the top-{} verdicts", settings.k);
                report::write(&TopKReport::new(fit, settings, tests.as_deref(), &likely)?, format, &context)?
            }
            Subject::Coefficients if format == Format::Csv => {
                let context = Context { sheet: Some("coefficients"), ..context };
                report::write(&FitReport::new(fit, settings, ranks, control)?, format, &context)?
            }
            Subject::Ranking | Subject::Coefficients | Subject::Verdicts => {
                let mut report = FitReport::new(fit, settings, ranks, control)?;
                let ranked = report.ranked;
                what = format!("the ranking of {}", counted(ranked, "item"));
                if format == Format::Svg {
                    report.keep_top(figure::USUAL_ITEMS);
                    what = format!("a figure of the first {}", counted(report.items.len(), "item"));
                } else if matches!(format, Format::Csv | Format::Json) && ranked < report.items.len() {
                    what += &format!(", and {} unranked,", report.items.len() - ranked);
                }
                report::write(&report, format, &context)?
            }
        };
        Ok((text, what))
    }
}

impl App {
    pub fn subject(&self) -> Subject {
        match (self.page(), self.focus) {
            (Some(Page::Check), _) => Subject::Checks(self.tasks.audit.value()),
            (Some(Page::Groups), _) => Subject::Groups(self.tasks.groups.value()),
            (Some(Page::Next), _) => Subject::Pairs(self.tasks.next.value()),
            (Some(Page::Forecasts), _) => Subject::Forecasts(self.tasks.outlook.value()),
            (Some(Page::Validation), _) => Subject::Losses(self.tasks.validation.value(), self.validation()),
            (_, Pane::TopK) => Subject::Verdicts,
            (_, Pane::Coefficients) => Subject::Coefficients,
            (_, Pane::Covariates | Pane::Ranking) => Subject::Ranking,
        }
    }

    pub(super) fn export(&mut self, path: PathBuf, existing: Existing) {
        let subject = self.subject();
        let Some(format) =
            Format::of_file(&path).filter(|format| *format != Format::Svg || subject.endings().contains("svg"))
        else {
            self.prompt = Some(Prompt::new(Purpose::Export, &path.to_string_lossy()));
            return self.say(Tone::Error, format!("End the name in {}.", subject.endings()));
        };
        let is_busy = self.is_stale() || self.tasks.export.key().is_some();
        let (Some(fit), false) = (self.shown.as_ref().and_then(|shown| shown.fit().cloned()), is_busy) else {
            let text = "Nothing was written: a fit or an export is still running. Try again when it has ended.";
            return self.say(Tone::Error, text);
        };
        if existing == Existing::Keep && path.symlink_metadata().is_ok() {
            self.prompt = Some(Prompt::new(Purpose::Overwrite(path), ""));
            return;
        }
        let export = Export { subject, fit, settings: self.settings.clone(), ranks: self.all_tests() };
        self.tasks.export.want(path.clone(), move |job| {
            let (text, what) = export.write(format, &job.control)?;
            save(&path, &text, existing)
                .map_err(|error| Error::data(unwritable(&path, &error) + "; press e to try another path"))?;
            Ok(format!("Wrote {what} to {}.", path.display()))
        });
    }
}
