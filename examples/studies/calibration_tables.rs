//! The cells of the calibration study, and their tables.

use crate::calibration::Options::{Auto, Suited, Unsuited};
use crate::calibration::{CHANCES, Cell, Options, Outcome};
use crate::measure::summarise;
use crate::output::{Output, replicate};
use crate::world::{Twist, World};
use anyhow::Result;
use carerank::Model::{Care, Shrunk};
use std::ops::RangeInclusive;

const CELLS: &[(usize, usize, Twist, &[Options])] = &[
    (10, 200, Twist::None, &[Auto, Suited(Shrunk)]),
    (10, 50, Twist::None, &[Auto]),
    (10, 20, Twist::None, &[Auto]),
    (10, 6, Twist::None, &[Suited(Shrunk)]),
    (50, 200, Twist::None, &[Suited(Care)]),
    (50, 100, Twist::None, &[Auto, Suited(Care)]),
    (50, 30, Twist::None, &[Auto, Suited(Care)]),
    (50, 12, Twist::None, &[Auto, Suited(Care)]),
    (200, 200, Twist::None, &[Auto]),
    (200, 30, Twist::None, &[Auto, Suited(Care)]),
    (50, 100, Twist::Uneven, &[Auto, Suited(Care)]),
    (50, 100, Twist::Newcomers, &[Auto, Suited(Care)]),
    (40, 100, Twist::Bridge, &[Auto, Suited(Care)]),
    (50, 100, Twist::Ties, &[Suited(Care), Unsuited]),
    (50, 30, Twist::Ties, &[Suited(Care)]),
    (20, 400, Twist::Voters(200), &[Auto, Suited(Care), Suited(Shrunk)]),
    (20, 400, Twist::Voters(50), &[Auto, Unsuited]),
    (20, 400, Twist::Voters(10), &[Auto, Suited(Care)]),
    (50, 100, Twist::Davidson, &[Auto]),
    (50, 30, Twist::Davidson, &[Auto, Suited(Care)]),
    (50, 100, Twist::Margins, &[Auto]),
    (50, 15, Twist::Margins, &[Auto]),
    (50, 60, Twist::Orders, &[Auto]),
    (50, 10, Twist::Orders, &[Auto]),
    (50, 60, Twist::Shared, &[Auto]),
    (50, 100, Twist::Doubles, &[Auto, Suited(Care)]),
    (50, 20, Twist::Doubles, &[Auto]),
];

fn name(cell: &Cell) -> String {
    let options = match (cell.options, cell.world.twist) {
        (Auto, _) => "auto",
        (Unsuited, _) => "care, default errors",
        (Suited(Care), Twist::Ties) => "care, robust",
        (Suited(Care), Twist::Voters(_)) => "care, clustered",
        (Suited(_), Twist::Voters(_)) => "shrunk, clustered",
        (Suited(Care), _) => "care",
        (Suited(_), _) => "shrunk",
    };
    let twist = match cell.world.twist {
        Twist::None => String::new(),
        Twist::Voters(count) => format!(", {count} voters"),
        other => format!(", {other:?}").to_lowercase(),
    };
    format!("{}×{}{twist}: {options}", cell.world.items, cell.world.games)
}

/// A percentage with its Monte Carlo error; in bold if, as printed, it is outside the aim.
fn figure(runs: &[Outcome], value: impl Fn(&Outcome) -> f64, aim: RangeInclusive<f64>) -> String {
    let summary = summarise(runs.iter().map(value));
    let percent = (1000.0 * summary.mean).round() / 10.0;
    let mark = if aim.contains(&percent) { "" } else { "**" };
    format!("{mark}{percent:.1}{mark} ±{:.1}", 100.0 * summary.error)
}

/// The share that was in the top, for the mean chance that was stated.
fn reliability(runs: &[Outcome], bin: usize) -> String {
    let [items, stated, inside] = [0, 1, 2].map(|part| runs.iter().map(|run| run.chances[bin][part]).sum::<f64>());
    if items < 100.0 {
        String::new()
    } else {
        format!("{:.1} for {:.1}", 100.0 * inside / items, 100.0 * stated / items)
    }
}

pub fn run(replicates: u64, only: &str, output: &Output) -> Result<()> {
    let (mut coverage, mut chances, mut tests) = (Vec::new(), Vec::new(), Vec::new());
    for ((items, games, twist, options), index) in CELLS.iter().zip(0..) {
        let world = World { items: *items, games: *games, twist: *twist };
        for cell in
            options.iter().map(|options| Cell { world, options: *options }).filter(|cell| name(cell).contains(only))
        {
            let runs = replicate(&name(&cell), replicates, |number| Ok(cell.replicate(index << 32 | number)?))?;
            let [mut covered, mut stated, mut tested] = [(); 3].map(|()| vec![name(&cell)]);
            for part in 0..7 {
                covered.push(figure(
                    &runs,
                    |run| run.coverage[part],
                    if part < 6 { 93.5..=96.5 } else { 95.0..=100.0 },
                ));
            }
            covered.push(format!("{:.0}%", 100.0 * summarise(runs.iter().map(|run| run.warned)).mean));
            stated.extend((0..CHANCES.len()).map(|bin| reliability(&runs, bin)));
            tested.extend((0..3).map(|part| figure(&runs, |run| run.size[part], 0.0..=7.0)));
            tested.push(figure(&runs, |run| run.noise, 0.0..=7.0));
            tested.extend((0..2).map(|part| figure(&runs, |run| run.power[part], 0.0..=100.0)));
            coverage.push(covered);
            chances.push(stated);
            tests.push(tested);
        }
    }
    let parts = ["cell", "score", "intrinsic", "coefficient", "difference", "prediction", "likely", "strict", "warned"];
    output.table("coverage", &parts, &coverage)?;
    output.table("chances", &["cell", "0–5%", "5–35%", "35–65%", "65–95%", "95–100%"], &chances)?;
    output.table("size", &["cell", "in", "out", "together", "`p_new` on noise", "power, in", "power, out"], &tests)
}
