//! An SVG figure of lines with their bands: scores over time, or against a covariate.

use super::figure::{document, line, text, ticks};
use crate::base::text::clip;
use crate::inference::Estimate;

const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#000"];
/// The plot's left, top, width and height.
const PLOT: [f64; 4] = [56.0, 36.0, 520.0, 300.0];

pub struct Trend {
    pub name: String,
    pub points: Vec<(f64, Estimate)>,
}

/// `marks` gives the labelled places on the horizontal axis, for its two ends.
pub fn figure(title: &str, trends: &[Trend], marks: impl Fn([f64; 2]) -> Vec<(f64, String)>) -> String {
    let [left, top, width, height] = PLOT;
    let [mut first, mut low] = [f64::INFINITY; 2];
    let [mut last, mut high] = [f64::NEG_INFINITY; 2];
    for (at, score) in trends.iter().flat_map(|trend| &trend.points) {
        (first, last) = (first.min(*at), last.max(*at));
        (low, high) = (low.min(score.lower), high.max(score.upper));
    }
    if first > last {
        [first, last, low, high] = [0.0, 1.0, -1.0, 1.0];
    }
    let ticks = ticks(low, high);
    let (low, high) = (ticks[0].0, ticks[ticks.len() - 1].0);
    let x = |at: f64| left + width * (at - first) / (last - first).max(1e-9);
    let y = |score: f64| top + height * (high - score) / (high - low);
    let mut parts = vec![text(left, 22.0, "start", title)];
    for (value, label) in &ticks {
        parts.push(line([left, y(*value)], [left + width, y(*value)], "#ddd"));
        parts.push(text(left - 6.0, y(*value) + 4.0, "end", label));
    }
    for (at, label) in marks([first, last]).into_iter().filter(|(at, _)| (first..=last).contains(at)) {
        parts.push(line([x(at), top + height], [x(at), top + height + 5.0], "#000"));
        parts.push(text(x(at), top + height + 18.0, "middle", &label));
    }
    let mut bottom = top + height;
    for (index, Trend { name, points }) in trends.iter().enumerate() {
        let path = |part: fn(Estimate) -> f64| {
            points.iter().map(move |(at, score)| format!("{:.1},{:.1} ", x(*at), y(part(*score))))
        };
        let band: String = path(|score| score.upper).chain(path(|score| score.lower).rev()).collect();
        let (curve, colour) = (path(|score| score.value).collect::<String>(), COLOURS[index % COLOURS.len()]);
        let row = top + 10.0 + 18.0 * index as f64;
        let name = text(left + width + 12.0, row, "start", &clip(name, 26));
        parts.push(format!("<g fill=\"{colour}\"><polygon points=\"{band}\" fill-opacity=\"0.15\"/>{name}</g>"));
        parts.push(format!("<polyline points=\"{curve}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\"/>"));
        bottom = bottom.max(row);
    }
    let for_names = if trends.iter().all(|trend| trend.name.is_empty()) { 30.0 } else { 200.0 };
    document([left + width + for_names, bottom + 32.0], title, &parts)
}
