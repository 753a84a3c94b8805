//! The cells of the calibration study, and their tables.

use super::calibration::{Cell, Outcome, Twist};
use super::measure::summarise;
use super::output::{Output, replicate};
use anyhow::Result;
use carerank::Model::{Care, Shrunk};
use carerank::StandardErrors::{Model, Robust};
use std::ops::RangeInclusive;

const CELLS: [(carerank::Model, usize, usize, Twist); 25] = [
    (Care, 10, 200, Twist::None),
    (Care, 10, 50, Twist::None),
    (Care, 10, 20, Twist::None),
    (Care, 50, 100, Twist::None),
    (Care, 50, 30, Twist::None),
    (Care, 50, 12, Twist::None),
    (Care, 200, 200, Twist::None),
    (Care, 200, 60, Twist::None),
    (Care, 200, 30, Twist::None),
    (Care, 50, 100, Twist::Uneven),
    (Care, 50, 100, Twist::Ties(Model)),
    (Care, 50, 100, Twist::Ties(Robust)),
    (Care, 50, 30, Twist::Ties(Robust)),
    (Care, 20, 400, Twist::Voters { count: 200, clustered: true }),
    (Care, 20, 400, Twist::Voters { count: 50, clustered: true }),
    (Care, 20, 400, Twist::Voters { count: 10, clustered: true }),
    (Care, 20, 400, Twist::Voters { count: 50, clustered: false }),
    (Shrunk, 10, 200, Twist::None),
    (Shrunk, 10, 6, Twist::None),
    (Shrunk, 50, 100, Twist::None),
    (Shrunk, 50, 12, Twist::None),
    (Shrunk, 200, 30, Twist::None),
    (Shrunk, 50, 100, Twist::Uneven),
    (Shrunk, 50, 100, Twist::Ties(Robust)),
    (Shrunk, 20, 400, Twist::Voters { count: 200, clustered: true }),
];

fn name(cell: &Cell) -> String {
    let twist = match cell.twist {
        Twist::None => String::new(),
        Twist::Uneven => ", uneven".to_owned(),
        Twist::Ties(errors) => format!(", ties{}", if errors == Robust { ", robust" } else { "" }),
        Twist::Voters { count, clustered } => format!(", {count} voters{}", if clustered { ", clustered" } else { "" }),
    };
    format!("{} {}×{}{twist}", if cell.model == Care { "care" } else { "shrunk" }, cell.items, cell.games)
}

/// A percentage with its Monte Carlo error; in bold if, as printed, it is outside the aim.
fn figure(runs: &[Outcome], value: impl Fn(&Outcome) -> f64, aim: RangeInclusive<f64>) -> String {
    let summary = summarise(runs.iter().map(value));
    let percent = (1000.0 * summary.mean).round() / 10.0;
    let mark = if aim.contains(&percent) { "" } else { "**" };
    format!("{mark}{percent:.1}{mark} ±{:.1}", 100.0 * summary.error)
}

pub fn run(replicates: u64, output: &Output) -> Result<()> {
    let (mut coverage, mut tests, mut powers) = (Vec::new(), Vec::new(), Vec::new());
    for ((model, items, games, twist), index) in CELLS.into_iter().zip(0..) {
        let cell = Cell { model, items, games, twist };
        let runs = replicate(&name(&cell), replicates, |number| Ok(cell.replicate(index << 32 | number)?))?;
        let warned = |kind: usize| format!("{:.0}%", 100.0 * summarise(runs.iter().map(|run| run.warned[kind])).mean);
        let row = |figures: Vec<String>| [vec![name(&cell)], figures].concat();
        coverage.push(row((0..6)
            .map(|part| figure(&runs, |run| run.coverage[part], if part < 5 { 94.0..=96.0 } else { 95.0..=100.0 }))
            .chain([warned(0)])
            .collect()));
        tests.push(row((0..4)
            .map(|part| figure(&runs, |run| run.size[part], 0.0..=6.0))
            .chain([figure(&runs, |run| run.noise, 0.0..=6.0), warned(1), warned(2)])
            .collect()));
        powers.push(row((0..4).map(|part| figure(&runs, |run| run.power[part], 0.0..=100.0)).collect()));
    }
    output.table(
        "coverage",
        &["cell", "score", "intrinsic", "coefficient", "difference", "prediction", "rank", "warned"],
        &coverage,
    )?;
    output.table(
        "size",
        &["cell", "in", "out", "in, together", "out, together", "`p_new` on noise", "warned", "warned, together"],
        &tests,
    )?;
    output.table("power", &["cell", "in", "out", "in, together", "out, together"], &powers)
}
