//! The paper's simulations, replicated and set beside its figures.

use super::measure::{Summary, summarise};
use super::output::{Output, replicate};
use super::paper::{COVARIATES, DESIGNS, Errors, ITEMS, Schedule, errors, standardised};
use super::plot::{Panel, Series, figure};
use anyhow::Result;
use carerank::internal::Paper;
use statrs::distribution::{Continuous, ContinuousCDF, Normal};

const SHARES: [f64; 6] = [0.370, 0.390, 0.415, 0.449, 0.486, 0.531];
const WITHOUT: [f64; 6] = [110.325, 113.453, 118.796, 125.149, 134.796, 146.286];
/// Each c, with the paper's errors with covariates and without.
const BENT: [(f64, [f64; 6], [f64; 6]); 2] = [
    (20.0, [4.160, 7.173, 12.411, 18.871, 27.797, 39.372], [201.799, 204.962, 209.903, 216.580, 225.813, 237.060]),
    (100.0, [49.074, 51.679, 56.958, 63.858, 72.375, 84.260], [102.936, 105.463, 111.269, 117.639, 125.958, 138.484]),
];

fn spread(summary: Summary, decimals: usize) -> String {
    format!("{:.decimals$} ± {:.decimals$}", summary.mean, summary.deviation)
}

fn design(index: usize) -> String {
    format!("({}, {})", DESIGNS[index].0, DESIGNS[index].1)
}

/// 200 replicates of each design.
fn sweep(paper: &Paper, instance: u64, bend: f64) -> Result<Vec<Vec<Errors>>> {
    let run = |(index, &(density, games, _)): (usize, &(f64, u64, f64))| {
        let seed = |number: u64| (instance * 10 + index as u64) * 1000 + number;
        replicate(&format!("instance {instance}, c = {bend}, {}", design(index)), 200, |number| {
            Ok(errors(paper, Schedule { density, games, seed: seed(number) }, bend)?)
        })
    };
    DESIGNS.iter().enumerate().map(run).collect()
}

pub fn run(output: &Output) -> Result<()> {
    let papers =
        [1, 2, 3].map(|seed| Paper::new(ITEMS, COVARIATES, seed)).into_iter().collect::<Result<Vec<_>, _>>()?;
    let sweeps =
        papers.iter().zip(1..).map(|(paper, instance)| sweep(paper, instance, 0.0)).collect::<Result<Vec<_>>>()?;
    rates(&sweeps, output)?;
    let of = |runs: &[Errors], value: fn(&Errors) -> f64| summarise(runs.iter().map(value));
    let prediction = |(index, runs): (usize, &Vec<Errors>)| {
        let (with, theirs) = (of(runs, |run| run.prediction[0]), DESIGNS[index].2);
        let gap = format!("{:+.1}%", 100.0 * (with.mean / theirs - 1.0));
        vec![
            design(index),
            spread(with, 3),
            format!("{theirs:.3}"),
            gap,
            spread(of(runs, |run| run.prediction[1]), 1),
            format!("{:.1}", WITHOUT[index]),
        ]
    };
    output.table(
        "prediction",
        &["(p, L)", "with covariates", "paper", "gap", "without", "paper"],
        &sweeps[0].iter().enumerate().map(prediction).collect::<Vec<_>>(),
    )?;
    let truth = 1.0 - papers[0].intrinsic.norm_squared() / papers[0].scores().norm_squared();
    let share = |(index, runs): (usize, &Vec<Errors>)| {
        vec![
            design(index),
            spread(of(runs, |run| run.explained_share), 3),
            format!("{truth:.3}"),
            format!("{:.3}", SHARES[index]),
        ]
    };
    output.table(
        "share",
        &["(p, L)", "explained share", "true share", "paper"],
        &sweeps[0].iter().enumerate().map(share).collect::<Vec<_>>(),
    )?;
    let mut rows = Vec::new();
    for (bend, with, without) in BENT {
        for (index, runs) in sweep(&papers[0], 1, bend)?.iter().enumerate() {
            let (ours, plain) =
                (spread(of(runs, |run| run.prediction[0]), 2), spread(of(runs, |run| run.prediction[1]), 1));
            rows.push(vec![
                format!("{bend}, {}", design(index)),
                ours,
                format!("{:.2}", with[index]),
                plain,
                format!("{:.1}", without[index]),
            ]);
        }
    }
    output.table("non-linear", &["c, (p, L)", "with covariates", "paper", "without", "paper"], &rows)?;
    laws(&papers[0], output)
}

fn rates(sweeps: &[Vec<Vec<Errors>>], output: &Output) -> Result<()> {
    let scarcity = |index: usize| (DESIGNS[index].0 * DESIGNS[index].1 as f64).sqrt().recip();
    let parts: [fn(&Errors) -> f64; 2] = [|run| run.intrinsic, |run| run.coefficients];
    let row = |(index, runs): (usize, &Vec<Errors>)| {
        let figures = parts
            .map(|part| summarise(runs.iter().map(part)))
            .map(|summary| [spread(summary, 3), format!("{:.3}", summary.mean / scarcity(index))]);
        [vec![design(index), format!("{:.3}", scarcity(index))], figures.concat()].concat()
    };
    output.table(
        "rates",
        &["(p, L)", "1/√(pL)", "‖α̂ − α‖∞", "× √(pL)", "‖β̂ − β‖/‖β‖", "× √(pL)"],
        &sweeps[0].iter().enumerate().map(row).collect::<Vec<_>>(),
    )?;
    let panel = |title: &str, part: fn(&Errors) -> f64, top: f64| {
        let line = |sweep: &Vec<Vec<Errors>>| {
            Series::Line(
                sweep
                    .iter()
                    .enumerate()
                    .map(|(index, runs)| (scarcity(index), summarise(runs.iter().map(part)).mean))
                    .collect(),
            )
        };
        Panel {
            title: title.to_owned(),
            x_label: "1/√(pL)",
            x: (0.0, 1.0),
            y: (0.0, top),
            series: sweeps.iter().map(line).collect(),
        }
    };
    output.plot(
        "rates.svg",
        &figure(
            &[
                panel("Largest error of an intrinsic score", parts[0], 0.4),
                panel("Relative error of the coefficients", parts[1], 0.16),
            ],
            2,
        ),
    )
}

fn laws(paper: &Paper, output: &Output) -> Result<()> {
    const REPLICATES: u64 = 250;
    let (normal, effective) = (Normal::standard(), ITEMS as f64 / ((COVARIATES + 1) as f64 * (ITEMS as f64).ln()));
    let (mut quantiles, mut histograms, mut rows) = (Vec::new(), Vec::new(), Vec::new());
    for (index, (factor, games)) in
        [1.25, 2.0].into_iter().flat_map(|factor| [2, 6, 20].map(|games| (factor, games))).enumerate()
    {
        let title = format!("p = {:.3}, L = {games}", factor / effective);
        let runs = replicate(&title, REPLICATES, |number| {
            Ok(standardised(
                paper,
                Schedule { density: factor / effective, games, seed: 100_000 + index as u64 * 1000 + number },
            )?)
        })?;
        let [first, by_truth, by_estimate] = [0, 1, 2].map(|part| summarise(runs.iter().map(|run| run[part])));
        let mut sorted: Vec<f64> = runs.iter().map(|run| (run[0] - first.mean) / first.deviation).collect();
        sorted.sort_by(f64::total_cmp);
        let points: Vec<(f64, f64)> = sorted
            .into_iter()
            .enumerate()
            .map(|(rank, value)| (normal.inverse_cdf((rank as f64 + 0.5) / REPLICATES as f64), value))
            .collect();
        let correlation = points.iter().map(|(x, y)| x * y).sum::<f64>()
            / (points.iter().map(|(x, _)| x * x).sum::<f64>() * (REPLICATES - 1) as f64).sqrt();
        rows.push(vec![title.clone(), format!("{correlation:.3}"), spread(by_truth, 2), spread(by_estimate, 2)]);
        let series = vec![Series::Dots(points), Series::Guide(vec![(-4.0, -4.0), (4.0, 4.0)])];
        quantiles.push(Panel {
            title: title.clone(),
            x_label: "normal quantile",
            x: (-4.0, 4.0),
            y: (-4.0, 4.0),
            series,
        });
        if index == 0 || index == 5 {
            let steps = |part: usize| {
                let density = |low: f64| {
                    runs.iter().filter(|run| (low..low + 0.5).contains(&run[part])).count() as f64
                        / (0.5 * REPLICATES as f64)
                };
                Series::Line(
                    (-8..8)
                        .map(|bin| f64::from(bin) / 2.0)
                        .flat_map(|low| [(low, density(low)), (low + 0.5, density(low))])
                        .collect(),
                )
            };
            let bell =
                Series::Guide((-40..=40).map(|step| f64::from(step) / 10.0).map(|x| (x, normal.pdf(x))).collect());
            histograms.push(Panel {
                title,
                x_label: "true error (blue), estimated error (orange)",
                x: (-4.0, 4.0),
                y: (0.0, 0.6),
                series: vec![steps(1), steps(2), bell],
            });
        }
    }
    output.table(
        "normality",
        &["design", "Q-Q correlation of α̂₁", "contrast, true error", "contrast, estimated error"],
        &rows,
    )?;
    output.plot("quantiles.svg", &figure(&quantiles, 3))?;
    output.plot("contrast.svg", &figure(&histograms, 2))
}
