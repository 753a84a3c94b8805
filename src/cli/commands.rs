//! What each command does: load, fit, report.

use super::arguments::{Command, Data, Design, Simulate};
use super::fitting::{Covariates, Fitted, Read, refuse_groups, with_files, with_fit};
use super::options::Shared;
use super::progress::watched;
use crate::base::text::{quoted, shell_word};
use crate::data::ItemTable;
use crate::feedback::{Control, Error, Notice, Result};
use crate::inference::{Backtest, Goal, Home, Order, Predictions, RankTests, Suggestions, Validation};
use crate::input::fixtures::find_side;
use crate::model::Fitter;
use crate::report::save::{Existing, save};
use crate::report::{
    self, CompareReport, FitReport, Format, PredictReport, SimulationReport, TopKReport, ValidationReport,
};
use crate::settings::{Fixtures, Origin, RankBy, Threshold, flags};
use crate::simulate::{Contested, Paper, league};
use crate::workflows::Groups;
use anyhow::Context;
use clap::CommandFactory;
use std::path::PathBuf;

/// What a command has to say: results for standard output, the rest for standard error.
#[derive(Default)]
pub struct Answer {
    pub results: String,
    /// What was detected or done.
    pub remarks: Vec<String>,
    pub notices: Vec<Notice>,
    /// What `--auto` would mend.
    pub for_auto: Option<String>,
}

pub fn fit(files: &[PathBuf], shared: &Shared, top: Option<u32>, k: Option<u32>) -> Result<Answer> {
    with_files(files, shared, |mut fitted| {
        if let (Some(files), Some(column)) = (fitted.files.take(), &fitted.settings.groups) {
            let Fitted { fit, settings, control, .. } = &fitted;
            let groups = Groups::watched(&files, &settings.input, fit, column, settings.level(), control)?;
            let top = top.map_or(usize::MAX, |top| top as usize);
            let axis = settings.scale.of(fit.estimates(), RankBy::Score);
            return fitted.answer(&report::GroupsReport {
                groups: &groups,
                settings,
                axis,
                top,
                notices: fit.notices(),
            });
        }
        fitted.settings.k = k.map_or(fitted.settings.k, |k| k as usize);
        let mut report = FitReport::new(&fitted.fit, &fitted.settings, None, fitted.control)?;
        let usual = if shared.output.format == Some(Format::Svg) { report::figure::USUAL_ITEMS } else { usize::MAX };
        report.keep_top(top.map_or(usual, |top| top as usize));
        fitted.answer(&report)
    })
}

fn top_k(mut fitted: Fitted, k: usize, items: &[String]) -> Result<Answer> {
    fitted.settings.k = k;
    let Fitted { fit, settings, control, .. } = &fitted;
    let options = &settings.bootstrap;
    RankTests::check_k(k, Order::new(fit.estimates(), settings.by()).ranked)?;
    let chosen: Vec<_> = items.iter().map(|item| fit.dataset().find(item)).collect::<Result<_>>()?;
    let mut tests = None;
    if !chosen.is_empty() || fit.can_test_all_on_request(options.draws) {
        tests = Some(fit.rank_tests_of(chosen, options, control)?);
    }
    let likely = fit.likely_ranks_watched(options, control)?;
    fitted.answer(&TopKReport::new(fit, settings, tests.as_ref(), &likely)?)
}

fn cross_validate(data: &Data, folds: usize, control: &Control) -> Result<Answer> {
    let read = Read::new(&data.files, &data.shared, Covariates::AllUnlessNamed, control)?;
    let options = Validation { folds, seed: read.settings.bootstrap.seed };
    let whole = Fitter::default().estimate(&read.dataset, &read.settings.spec, control)?;
    let result = options.run_watched(&whole, true, control)?;
    read.answer(&ValidationReport { options, result: &result, notices: whole.notices() })
}

fn search(fitted: &Fitted, folds: usize) -> Result<Answer> {
    let Fitted { settings, files: Some(files), control, .. } = fitted else { return Ok(Answer::default()) };
    let options = Validation { folds, seed: settings.bootstrap.seed };
    let searched = options.search_watched(files, &settings.input, &settings.spec, control)?;
    fitted.answer(&report::SearchReport { options, searched: &searched })
}

fn history(Data { files, shared }: &Data, items: &[String]) -> Result<Answer> {
    if let [first, .., last] = &files[..]
        && first.exists()
        && !last.exists()
        && last.extension().is_none()
    {
        let word = last.to_string_lossy();
        let cause = format!("{} is no file; if it is an item, pass --item {}", quoted(&word), shell_word(&word));
        return Err(Error::usage(cause));
    }
    with_fit(files, shared, |fitted| {
        fitted.answer(&report::HistoryReport::new(&fitted.fit, &fitted.settings, items, fitted.control)?)
    })
}

fn check(mut fitted: Fitted, k: Option<u32>) -> Result<Answer> {
    fitted.settings.k = k.map_or(fitted.settings.k, |k| k as usize);
    let Fitted { fit, settings, files: Some(files), control, .. } = &fitted else { return Ok(Answer::default()) };
    let findings = settings.audit().watched(files, &settings.input, fit, control)?;
    fitted.answer(&report::CheckReport { fit, findings: &findings })
}

fn compare(words: &[PathBuf], home: Option<&str>, shared: &Shared) -> Result<Answer> {
    let Some((files @ [_, ..], [first, second])) = words.split_last_chunk() else {
        return Err(Error::usage("compare takes a file and two items: carerank compare FILE A B"));
    };
    with_fit(files, shared, |fitted| {
        let Fitted { fit, settings, .. } = &fitted;
        let side = |word: &PathBuf| find_side(fit.dataset(), &word.to_string_lossy());
        let sides = [side(first)?, side(second)?];
        let home = match home.map(|name| find_side(fit.dataset(), name)).transpose()? {
            None => Home::Neither,
            Some(side) if side == sides[0] => Home::First,
            Some(side) if side == sides[1] => Home::Second,
            Some(_) => return Err(Error::usage("--home names one of the two that are compared")),
        };
        let comparison = fit.compare_sides(sides, home, settings.level(), fitted.control)?;
        fitted.answer(&CompareReport { fit, settings, comparison })
    })
}

fn forecast(data: &Data, fixtures: Fixtures, k: Option<u32>, control: &Control) -> Result<Answer> {
    let k = k.map_or(fixtures.k, |k| k as usize);
    let (read, outlook) = Read::outlook(data, fixtures.top(k), control)?;
    read.answer(&report::ForecastReport { outlook: &outlook, listed: usize::MAX })
}

fn next(files: &[PathBuf], shared: &Shared, goal: &Goal, count: Option<usize>, control: &Control) -> Result<Answer> {
    match (!files.is_empty()).then(|| Read::new(files, shared, Covariates::Named, control)) {
        Some(Ok(read)) => {
            let Read { dataset, settings, .. } = &read;
            let suggestions = goal.suggest_watched(dataset, &settings.spec, count.unwrap_or(20), control)?;
            read.answer(&report::NextReport { dataset, suggestions: &suggestions })
        }
        Some(Err(error)) if !error.lacks_results() => Err(error),
        Some(Err(error)) if !shared.has(&flags::ITEMS) => {
            Err(error.advise("to start from a list of items,", &flags::ITEMS))
        }
        _ => {
            let settings = shared.settings(files)?;
            let dataset = &settings.input.load_items()?;
            let suggestions = Suggestions::in_rounds(dataset, count.unwrap_or(dataset.len()), settings.bootstrap.seed)?;
            let answer = shared.output.answer(&report::NextReport { dataset, suggestions: &suggestions }, None)?;
            Ok(Answer { remarks: dataset.reading.detected.clone(), ..answer })
        }
    }
}

pub fn run(command: Command) -> anyhow::Result<Answer> {
    Ok(match command {
        Command::Fit { top, k, data } => fit(&data.files, &data.shared, top, k)?,
        Command::TopK { k, item, data } => with_fit(&data.files, &data.shared, |fitted| top_k(fitted, k, &item))?,
        Command::Compare { words, home, shared } => compare(&words, home.as_deref(), &shared)?,
        Command::Forecast { k, forecast: asked, data } => {
            watched(|control| forecast(&data, asked.fixtures()?, k, control))?
        }
        Command::Predict { new, base, soft_threshold, against, data: Data { files, shared } } => {
            with_fit(&files, &shared, |mut fitted| {
                fitted.settings.threshold = if soft_threshold { Threshold::Soft } else { Threshold::None };
                let Fitted { fit, settings, .. } = &fitted;
                let table = ItemTable::open(&Origin::Path(new), &settings.input.dialect.for_items())?;
                let options =
                    Predictions { level: settings.level(), threshold: settings.threshold, against: against.clone() };
                let (mut predictions, detected) = fit.predict_table(&table, base.as_deref(), &options)?;
                predictions.sort_by(|x, y| y.score.value.total_cmp(&x.score.value));
                let report =
                    PredictReport { fit, settings, against: against.as_deref(), predictions, notices: table.notices };
                let mut answer = fitted.answer(&report)?;
                answer.remarks.push(detected);
                Ok(answer)
            })?
        }
        Command::CrossValidate { folds, search: false, data } => {
            watched(|control| cross_validate(&data, folds, control))?
        }
        Command::CrossValidate { folds, search: true, data } => {
            refuse_groups(&data.shared)?;
            with_files(&data.files, &data.shared, |fitted| search(&fitted, folds))?
        }
        Command::Check { k, data } => {
            refuse_groups(&data.shared)?;
            with_files(&data.files, &data.shared, |fitted| check(fitted, k))?
        }
        Command::Next { k, item, count, files, shared } => {
            let goal = k.map(Goal::Top).or(item.map(Goal::Item)).unwrap_or(Goal::Ranking);
            watched(|control| next(&files, &shared, &goal, count, control))?
        }
        Command::History { item, data } => history(&data, &item)?,
        Command::Backtest { from, every, data } => watched(|control| {
            let read = Read::new(&data.files, &data.shared, Covariates::Named, control)?;
            let forecasts = Backtest { from, every }.run_watched(&read.dataset, &read.settings.spec, control)?;
            read.answer(&report::BacktestReport { forecasts })
        })?,
        Command::Simulate(options) => simulate(&options)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut super::Arguments::command(), "carerank", &mut script);
            Answer { results: String::from_utf8(script)?, ..Answer::default() }
        }
        Command::Man => Answer { results: super::manual::page()?, ..Answer::default() },
    })
}

fn simulate(options: &Simulate) -> anyhow::Result<Answer> {
    let Simulate { design, n, games, d, density, seed, .. } = *options;
    let simulation = match design {
        Design::League if d.is_some() || density.is_some() => {
            Err(Error::usage("--d and --density belong to --design paper"))
        }
        Design::League => league(n.unwrap_or(60), games.unwrap_or(120), options.kind, seed),
        Design::Paper if options.kind != Contested::Pairs => Err(Error::usage("--kind belongs to --design league")),
        Design::Paper => Paper::new(n.unwrap_or(200), d.unwrap_or(5), seed)?.simulate(
            density.unwrap_or(0.5),
            games.unwrap_or(25),
            seed,
        ),
    }?;
    let report = SimulationReport { simulation: &simulation, seed };
    let Some(folder) = &options.out else { return Ok(options.output.answer(&report, None)?) };
    let files = report.tables().map(|(name, _)| (name, folder.join(format!("{name}.csv"))));
    if let Some((_, path)) = files.iter().find(|(_, path)| path.exists()) {
        anyhow::bail!("{} exists, and nothing was written; name another folder", path.display());
    }
    std::fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
    for (name, path) in &files {
        save(path, &report::write(&report, Format::Csv, Some(name))?, Existing::Keep)
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    let [comparisons, items] = [3, 2].map(|table| shell_word(&files[table].1.to_string_lossy()));
    Ok(Answer {
        remarks: vec![format!(
            "wrote simulated data with its truth; explore it with: carerank {comparisons} --items {items}"
        )],
        ..Answer::default()
    })
}
