//! What each command does: load, fit, report.

use super::answer::{Answer, Caller};
use super::arguments::{Command, Data, Design, Simulate};
use super::fitting::{Covariates, Fitted, Read, refuse_groups, with_files, with_fit};
use super::options::{Shared, origin};
use crate::base::text::{quoted, shell_word};
use crate::data::ItemTable;
use crate::feedback::{Error, Result};
use crate::inference::{Backtest, Goal, Home, Order, Predictions, RankTests, Suggestions, Validation};
use crate::input::fixtures::find_side;
use crate::model::Fitter;
use crate::report::save::{Existing, save};
use crate::report::{
    self, CompareReport, FitReport, Format, PredictReport, Report, SimulationReport, TopKReport, ValidationReport,
};
use crate::settings::{Fixtures, Origin, RankBy, Threshold, flags};
use crate::simulate::{Contested, Paper, league};
use crate::workflows::Groups;
use anyhow::Context;
use clap::CommandFactory;
use std::path::PathBuf;

pub fn fit(files: &[PathBuf], shared: &Shared, top: Option<u32>, k: Option<u32>, caller: Caller) -> Result<Answer> {
    with_files(files, shared, caller, |mut fitted| {
        if let (Some(files), Some(column)) = (fitted.files.take(), &fitted.settings.groups) {
            let (Fitted { fit, settings, .. }, control) = (&fitted, fitted.control());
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
        let mut report = FitReport::new(&fitted.fit, &fitted.settings, None, fitted.control())?;
        let usual = if shared.output.format == Some(Format::Svg) { report::figure::USUAL_ITEMS } else { usize::MAX };
        report.keep_top(top.map_or(usual, |top| top as usize));
        let (mut answer, is_moving) = (fitted.answer(&report)?, report.moving_fit().is_some());
        if let Some(kept) = answer.kept.as_mut().filter(|_| is_moving) {
            kept.moving_fit = Some((fitted.fit, fitted.settings));
        }
        Ok(answer)
    })
}

fn top_k(mut fitted: Fitted, k: usize, items: &[String]) -> Result<Answer> {
    fitted.settings.k = k;
    let (Fitted { fit, settings, .. }, control) = (&fitted, fitted.control());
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

fn cross_validate(data: &Data, folds: usize, caller: Caller) -> Result<Answer> {
    let read = Read::new(&data.files, &data.shared, Covariates::AllUnlessNamed, caller)?;
    let control = caller.control;
    let options = Validation { folds, seed: read.settings.bootstrap.seed };
    let whole = Fitter::default().estimate(&read.dataset, &read.settings.spec, control)?;
    let result = options.run_watched(&whole, true, control)?;
    read.answer(&ValidationReport { options, result: &result, notices: whole.notices() })
}

fn search(fitted: &Fitted, folds: usize) -> Result<Answer> {
    let Fitted { settings, files: Some(files), .. } = fitted else { return Ok(Answer::default()) };
    let options = Validation { folds, seed: settings.bootstrap.seed };
    let searched = options.search_watched(files, &settings.input, &settings.spec, fitted.control())?;
    fitted.answer(&report::SearchReport { options, searched: &searched })
}

fn history(Data { files, shared }: &Data, items: &[String], caller: Caller) -> Result<Answer> {
    if let [first, .., last] = &files[..]
        && first.exists()
        && matches!(origin(last, caller.frames), Origin::Path(_))
        && !last.exists()
        && last.extension().is_none()
    {
        let word = last.to_string_lossy();
        let cause = format!("{} is no file; if it is an item, pass --item {}", quoted(&word), shell_word(&word));
        return Err(Error::usage(cause));
    }
    with_fit(files, shared, caller, |fitted| {
        fitted.answer(&report::HistoryReport::new(&fitted.fit, &fitted.settings, items, fitted.control())?)
    })
}

fn check(mut fitted: Fitted, k: Option<u32>) -> Result<Answer> {
    fitted.settings.k = k.map_or(fitted.settings.k, |k| k as usize);
    let Fitted { fit, settings, files: Some(files), .. } = &fitted else { return Ok(Answer::default()) };
    let findings = settings.audit().watched(files, &settings.input, fit, fitted.control())?;
    fitted.answer(&report::CheckReport { fit, findings: &findings })
}

fn compare(words: &[PathBuf], home: Option<&str>, shared: &Shared, caller: Caller) -> Result<Answer> {
    let Some((files @ [_, ..], [first, second])) = words.split_last_chunk() else {
        return Err(Error::usage("compare takes a file and two items: carerank compare FILE A B"));
    };
    with_fit(files, shared, caller, |fitted| {
        let Fitted { fit, settings, .. } = &fitted;
        let side = |word: &PathBuf| find_side(fit.dataset(), &word.to_string_lossy());
        let sides = [side(first)?, side(second)?];
        let home = match home.map(|name| find_side(fit.dataset(), name)).transpose()? {
            None => Home::Neither,
            Some(side) if side == sides[0] => Home::First,
            Some(side) if side == sides[1] => Home::Second,
            Some(_) => return Err(Error::usage("--home names one of the two that are compared")),
        };
        let comparison = fit.compare_sides(sides, home, settings.level(), fitted.control())?;
        fitted.answer(&CompareReport { fit, settings, comparison })
    })
}

fn forecast(data: &Data, fixtures: Fixtures, k: Option<u32>, caller: Caller) -> Result<Answer> {
    let k = k.map_or(fixtures.k, |k| k as usize);
    let (read, outlook) = Read::outlook(data, fixtures.top(k), caller)?;
    read.answer(&report::ForecastReport { outlook: &outlook, listed: usize::MAX })
}

fn next(files: &[PathBuf], shared: &Shared, goal: &Goal, count: Option<usize>, caller: Caller) -> Result<Answer> {
    match (!files.is_empty()).then(|| Read::new(files, shared, Covariates::Named, caller)) {
        Some(Ok(read)) => {
            let Read { dataset, settings, .. } = &read;
            let suggestions = goal.suggest_watched(dataset, &settings.spec, count.unwrap_or(20), caller.control)?;
            read.answer(&report::NextReport { dataset, suggestions: &suggestions })
        }
        Some(Err(error)) if !error.lacks_results() => Err(error),
        Some(Err(error)) if !shared.has(&flags::ITEMS) => {
            Err(error.advise("to start from a list of items,", &flags::ITEMS))
        }
        _ => {
            let settings = shared.settings(files, caller.frames)?;
            let dataset = &settings.input.load_items()?;
            let suggestions = Suggestions::in_rounds(dataset, count.unwrap_or(dataset.len()), settings.bootstrap.seed)?;
            let report = report::NextReport { dataset, suggestions: &suggestions };
            let mut answer = shared.output.answer(&report, None, caller)?;
            answer.remarks.clone_from(&dataset.reading.detected);
            Ok(answer)
        }
    }
}

pub fn run(command: Command, caller: Caller) -> anyhow::Result<Answer> {
    Ok(match command {
        Command::Fit { top, k, data } => fit(&data.files, &data.shared, top, k, caller)?,
        Command::TopK { k, item, data } => {
            with_fit(&data.files, &data.shared, caller, |fitted| top_k(fitted, k, &item))?
        }
        Command::Compare { words, home, shared } => compare(&words, home.as_deref(), &shared, caller)?,
        Command::Forecast { k, forecast: asked, data } => forecast(&data, asked.fixtures(caller.frames)?, k, caller)?,
        Command::Predict { new, base, soft_threshold, against, data: Data { files, shared } } => {
            with_fit(&files, &shared, caller, |mut fitted| {
                fitted.settings.threshold = if soft_threshold { Threshold::Soft } else { Threshold::None };
                let Fitted { fit, settings, .. } = &fitted;
                let table = ItemTable::open(&origin(&new, caller.frames), &settings.input.dialect.for_items())?;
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
        Command::CrossValidate { folds, search: false, data } => cross_validate(&data, folds, caller)?,
        Command::CrossValidate { folds, search: true, data } => {
            refuse_groups(&data.shared)?;
            with_files(&data.files, &data.shared, caller, |fitted| search(&fitted, folds))?
        }
        Command::Check { k, data } => {
            refuse_groups(&data.shared)?;
            with_files(&data.files, &data.shared, caller, |fitted| check(fitted, k))?
        }
        Command::Next { k, item, count, files, shared } => {
            let goal = k.map(Goal::Top).or(item.map(Goal::Item)).unwrap_or(Goal::Ranking);
            next(&files, &shared, &goal, count, caller)?
        }
        Command::History { item, data } => history(&data, &item, caller)?,
        Command::Backtest { from, every, data } => {
            let read = Read::new(&data.files, &data.shared, Covariates::Named, caller)?;
            let forecasts = Backtest { from, every }.run_watched(&read.dataset, &read.settings.spec, caller.control)?;
            read.answer(&report::BacktestReport { forecasts })?
        }
        Command::Simulate(options) => simulate(&options, caller)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut super::Arguments::command(), "carerank", &mut script);
            Answer::of(String::from_utf8(script)?)
        }
        Command::Man => Answer::of(super::manual::page()?),
    })
}

fn simulate(options: &Simulate, caller: Caller) -> anyhow::Result<Answer> {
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
    let Some(folder) = &options.out else { return Ok(options.output.answer(&report, None, caller)?) };
    let files = report.tables().map(|(name, _)| (name, folder.join(format!("{name}.csv"))));
    if let Some((_, path)) = files.iter().find(|(_, path)| path.exists()) {
        anyhow::bail!("{} exists, and nothing was written; name another folder", path.display());
    }
    std::fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
    for (name, path) in &files {
        save(path, &report::csv(&report, Some(name))?, Existing::Keep)
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    let [comparisons, items] = [3, 2].map(|table| shell_word(&files[table].1.to_string_lossy()));
    let (mut answer, command) = (Answer::default(), format!("carerank {comparisons} --items {items}"));
    answer.remarks.push(format!("wrote simulated data with its truth; explore it with: {command}"));
    Ok(answer)
}
