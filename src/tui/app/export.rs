//! Writes the view to a file.

use super::prompt::{Prompt, Purpose};
use super::{App, Tone};
use crate::error::Error;
use crate::report::save::{Existing, save};
use crate::report::{self, FitReport, Format, TopKReport, figure};
use crate::text::counted;
use crate::tui::action::Pane;
use std::path::PathBuf;

impl App {
    /// The ranking and coefficients; with the top-K pane in focus, the verdicts.
    pub(super) fn export(&mut self, path: PathBuf, existing: Existing) {
        let path = path
            .strip_prefix("~")
            .ok()
            .zip(std::env::home_dir())
            .map_or_else(|| path.clone(), |(rest, home)| home.join(rest));
        let format = match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
            Some("csv") => Format::Csv,
            Some("json") => Format::Json,
            Some("md" | "markdown") => Format::Markdown,
            Some("svg") => Format::Svg,
            _ => {
                self.prompt = Some(Prompt::new(Purpose::Export, &path.to_string_lossy()));
                return self.say(Tone::Error, "End the name in .csv, .json, .md or .svg.");
            }
        };
        let is_busy = self.is_stale() || self.tasks.export.key().is_some();
        let (Some(fit), false) = (self.shown.as_ref().and_then(|shown| shown.fit().cloned()), is_busy) else {
            return self.say(
                Tone::Error,
                "Nothing was written: a fit or an export is still running. Try again when it has ended.",
            );
        };
        if existing == Existing::Keep && path.symlink_metadata().is_ok() {
            self.prompt = Some(Prompt::new(Purpose::Overwrite(path), ""));
            return;
        }
        let (settings, ranks, focus) = (self.settings.clone(), self.all_tests(), self.focus);
        self.tasks.export.want(path.clone(), move |job| {
            let (options, control) = (&settings.bootstrap, &job.control);
            let (text, what) = match (focus, format) {
                (_, Format::Svg) => {
                    let mut report = FitReport::new(&fit, &settings, ranks, control)?;
                    report.keep_top(figure::USUAL_ITEMS);
                    let what = format!("a figure of the first {}", counted(report.items.len(), "item"));
                    (report::write(&report, format, None)?, what)
                }
                (Pane::TopK, _) if options.draws > 0 => {
                    let tests = fit.tests_unasked(ranks, options, control)?;
                    let likely = fit.likely_ranks_watched(options, control)?;
                    let report = TopKReport::new(&fit, &settings, tests.as_deref(), &likely)?;
                    (report::write(&report, format, None)?, format!("the top-{} verdicts", settings.k))
                }
                (Pane::Coefficients, Format::Csv) => {
                    let report = FitReport::new(&fit, &settings, ranks, control)?;
                    (report::write(&report, format, Some("coefficients"))?, "the coefficients".to_owned())
                }
                _ => {
                    let report = FitReport::new(&fit, &settings, ranks, control)?;
                    let what = format!("the ranking of {}", counted(report.items.len(), "item"));
                    (report::write(&report, format, None)?, what)
                }
            };
            save(&path, &text, existing).map_err(|error| {
                let cause = if error.kind() == std::io::ErrorKind::NotFound {
                    "its folder does not exist".to_owned()
                } else {
                    error.kind().to_string()
                };
                Error::data(format!("cannot write {}: {cause}; press e to try another path", path.display()))
            })?;
            Ok(format!("Wrote {what} to {}.", path.display()))
        });
    }
}
