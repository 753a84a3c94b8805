//! The table of the study of real schedules.

use super::measure::summarise;
use super::output::{Output, replicate};
use super::schedules::{Caught, DESIGNS, catches_slope, caught, tuned};
use anyhow::Result;
use carerank::{Model, Spec};

struct Run {
    auto: Caught,
    slope: f64,
    covers_both: bool,
    shrunk: Caught,
    is_shrunk_warned: bool,
}

pub fn run(replicates: u64, only: &str, output: &Output) -> Result<()> {
    let mut rows = Vec::new();
    for ((name, design), index) in DESIGNS.iter().zip(0..).filter(|((name, _), _)| name.contains(only)) {
        let runs = replicate(name, replicates, |number| {
            let contest = design(index << 32 | number);
            let (auto, shrunk) =
                (tuned(&contest, Spec::default())?, tuned(&contest, Spec::default().model(Model::Shrunk))?);
            Ok(Run {
                covers_both: auto.notices().iter().any(|notice| notice.code() == "both-readings"),
                is_shrunk_warned: shrunk.notices().iter().any(|notice| notice.code() == "shrunk-unsuited"),
                auto: caught(&contest, &auto)?,
                slope: catches_slope(&contest)?,
                shrunk: caught(&contest, &shrunk)?,
            })
        })?;
        let mean = |value: fn(&Run) -> f64| summarise(runs.iter().map(value)).mean;
        let percent = |value: fn(&Run) -> f64| match mean(value) {
            share if share.is_nan() => String::new(),
            share => format!("{:.1}", 100.0 * share),
        };
        rows.push(vec![
            (*name).to_owned(),
            percent(|run| run.auto.scores),
            percent(|run| run.auto.leader),
            percent(|run| run.auto.likely_ranks),
            percent(|run| run.slope),
            percent(|run| run.auto.false_term),
            format!("{:.2}", mean(|run| run.auto.width)),
            percent(|run| f64::from(run.covers_both)),
            percent(|run| run.shrunk.scores),
            percent(|run| f64::from(run.is_shrunk_warned)),
        ]);
    }
    let parts =
        ["design", "score", "leader", "likely", "coefficient", "false term", "width", "both", "`shrunk`", "warned"];
    output.table("schedules", &parts, &rows)
}
