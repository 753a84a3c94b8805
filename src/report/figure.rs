//! The ranking as an SVG figure: a dot and an interval for each item, on one axis.

use super::numbers::rank_range;
use super::{FitReport, wording};
use crate::base::text::{clip, counted, grouped, printable, width};
use crate::inference::Order;

/// How many items a figure shows unless told otherwise.
pub const USUAL_ITEMS: usize = 40;
const ROW: f64 = 18.0;
const PLOT: f64 = 380.0;
const TOP: f64 = 36.0;
/// A generous width for one character at the figure's font size.
const CHARACTER: f64 = 7.2;

/// Text made safe inside an XML element.
pub fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

pub fn text(x: f64, y: f64, anchor: &str, content: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{}</text>", escaped(content))
}

pub fn line([x1, y1]: [f64; 2], [x2, y2]: [f64; 2], stroke: &str) -> String {
    format!("<line x1=\"{x1:.1}\" y1=\"{y1:.1}\" x2=\"{x2:.1}\" y2=\"{y2:.1}\" stroke=\"{stroke}\"/>")
}

/// About five round values that cover the range.
pub fn ticks(low: f64, high: f64) -> Vec<(f64, String)> {
    let rough = (high - low).max(1e-6) / 6.0;
    let power = 10_f64.powf(rough.log10().floor());
    let step = power * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= rough).unwrap_or(10.0);
    let (first, decimals) = ((low / step).floor() as i64, (-step.log10()).ceil().max(0.0) as usize);
    (first..=((high / step).ceil() as i64).max(first + 1))
        .map(|index| index as f64 * step)
        .map(|value| (value, format!("{value:.decimals$}").replace('-', "−")))
        .collect()
}

pub fn ranking(report: &FitReport, most: usize) -> String {
    let (settings, estimates) = (report.settings, report.fit.estimates());
    let axis = settings.scale.of(estimates, settings.by());
    let items: Vec<_> = report.items.iter().filter(|item| item.rank.is_some()).take(most).collect();
    let (low, high) = items
        .iter()
        .filter_map(|item| item.part(settings.by()))
        .map(|estimate| axis.estimate(estimate))
        .map(|estimate| (estimate.lower, estimate.upper))
        .reduce(|x, y| (x.0.min(y.0), x.1.max(y.1)))
        .unwrap_or((-1.0, 1.0));
    let ticks = ticks(low, high);
    let (low, high) = (ticks[0].0, ticks[ticks.len() - 1].0);
    let left = 66.0 + CHARACTER * items.iter().map(|item| width(&item.name).min(40)).max().unwrap_or(0).max(4) as f64;
    let (x, bottom, right) =
        (|value: f64| left + PLOT * (value - low) / (high - low), TOP + ROW * items.len() as f64, left + PLOT + 96.0);
    let has_ranks = items.iter().any(|item| report.likely_range(item).is_some());
    let mut parts = vec![format!(
        "<g font-weight=\"bold\">{}{}",
        text(42.0, 24.0, "end", "Rank"),
        text(52.0, 24.0, "start", "Item")
    )];
    parts.push(if has_ranks { text(right - 10.0, 24.0, "end", "Likely ranks") } else { String::new() } + "</g>");
    for (value, label) in &ticks {
        parts.push(line(
            [x(*value), TOP],
            [x(*value), bottom + 4.0],
            if *value == axis.at(0.0) { "#888" } else { "#ddd" },
        ));
        parts.push(text(x(*value), bottom + 18.0, "middle", label));
    }
    parts.push(line([left, bottom], [left + PLOT, bottom], "#000"));
    for (row, item) in items.iter().enumerate() {
        let y = TOP + ROW * (row as f64 + 0.5);
        parts.push(text(52.0, y + 4.0, "start", &clip(&item.name, 40)));
        let (Some(rank), Some(estimate)) =
            (item.rank, item.part(settings.by()).map(|estimate| axis.estimate(estimate)))
        else {
            continue;
        };
        parts.push(text(42.0, y + 4.0, "end", &rank.to_string()));
        parts.push(line([x(estimate.lower), y], [x(estimate.upper), y], "#000"));
        parts.push(format!("<circle cx=\"{:.1}\" cy=\"{y:.1}\" r=\"3\"/>", x(estimate.value)));
        parts.extend(
            report.likely_range(item).map(|(best, worst)| text(right - 10.0, y + 4.0, "end", &rank_range(best, worst))),
        );
    }
    let rough = if report.is_estimated() { " of estimated width" } else { "" };
    let label = format!(
        "{} ({}), with {} intervals{rough}",
        wording::heading(settings.by()),
        settings.scale.unit(),
        settings.level().percent()
    );
    parts.push(text(left + PLOT / 2.0, bottom + 38.0, "middle", &label));
    let shown = format!(
        "{} of {} shown",
        grouped(items.iter().filter(|item| item.rank.is_some()).count() as f64),
        counted(estimates.design().items(), "item")
    );
    let terms = estimates.term_names();
    let terms = if terms.is_empty() { String::new() } else { format!(" · {}", terms.join(", ")) };
    let mut caption = format!("{shown} · {}{terms}", wording::headline(estimates)[2..].join(" · "));
    let unscored = wording::unscored(estimates, &Order::new(estimates, settings.by()));
    for part in wording::zero_point(estimates).into_iter().chain(unscored) {
        caption += &format!(" · {part}");
    }
    let caption = textwrap::wrap(&caption, (right / 6.0) as usize);
    let lines: String = caption
        .iter()
        .zip(0..)
        .map(|(part, row)| text(10.0, bottom + 60.0 + 13.0 * f64::from(row), "start", part))
        .collect();
    parts.push(format!("<g font-size=\"10\" fill=\"#555\">{lines}</g>"));
    document([right, bottom + 58.0 + 13.0 * caption.len() as f64], &label, &parts)
}

pub fn document([right, height]: [f64; 2], label: &str, parts: &[String]) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{right:.0}\" height=\"{height:.0}\" viewBox=\"0 0 \
         {right:.0} {height:.0}\" font-family=\"Helvetica, Arial, sans-serif\" \
         font-size=\"12\">\n<title>{}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}\n</svg>\n",
        escaped(label),
        parts.join("\n")
    )
}
