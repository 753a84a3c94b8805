//! Small charts drawn with characters.

use super::style::{ACCENT, FAINT, Lines, PLAIN, line, span};
use crate::base::text::{pad, width};
use crate::inference::Estimate;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

/// A range of values laid over a row of cells.
#[derive(Clone, Copy)]
pub struct Ruler {
    pub low: f64,
    pub high: f64,
    pub cells: usize,
}

impl Ruler {
    /// The least range that holds all the values.
    pub fn over(values: impl IntoIterator<Item = f64>, cells: usize) -> Self {
        let (low, high) = values
            .into_iter()
            .filter(|value| value.is_finite())
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)));
        let (low, high) = if low < high {
            (low, high)
        } else if low == high {
            (low - 1.0, high + 1.0)
        } else {
            (-1.0, 1.0)
        };
        Self { low, high, cells: cells.max(1) }
    }

    pub fn cell(&self, value: f64) -> usize {
        (((value - self.low) / (self.high - self.low) * (self.cells - 1) as f64).round().max(0.0) as usize)
            .min(self.cells - 1)
    }

    /// A row that is blank but for the mark at 0.
    fn ground(&self) -> Vec<char> {
        let mut row = vec![' '; self.cells];
        if (self.low..=self.high).contains(&0.0) {
            row[self.cell(0.0)] = '┊';
        }
        row
    }

    pub fn blank(&self) -> String {
        self.ground().into_iter().collect()
    }

    /// ├──●──┤
    pub fn interval(&self, estimate: Estimate) -> String {
        let (mut row, from, to) = (self.ground(), self.cell(estimate.lower), self.cell(estimate.upper));
        for cell in row[from..=to.max(from)].iter_mut() {
            *cell = if *cell == '┊' { '┼' } else { '─' };
        }
        (row[from], row[to]) = ('├', '┤');
        row[self.cell(estimate.value)] = '●';
        row.into_iter().collect()
    }

    /// A bar from 0 to the value.
    pub fn bar(&self, value: f64) -> String {
        let (mut row, zero, end) = (self.ground(), self.cell(0.0), self.cell(value));
        row[if end < zero { end..zero } else { zero + 1..end + 1 }].fill('█');
        row.into_iter().collect()
    }

    /// The two ends' labels, as far apart as the cells.
    pub fn ends(&self, label: impl Fn(f64) -> String) -> String {
        let (low, high) = (label(self.low), label(self.high));
        format!("{low}{}{high}", " ".repeat(self.cells.saturating_sub(width(&low) + width(&high)).max(1)))
    }
}

/// Columns of counts, `height` lines tall. `style` is asked for each column.
pub fn columns(counts: &[f64], height: usize, style: impl Fn(usize) -> Style) -> Lines {
    const EIGHTHS: [&str; 9] = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];
    let most = counts.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let glyph = |level: usize, count: f64| {
        EIGHTHS[((count / most * (8 * height) as f64).ceil() as usize).saturating_sub(8 * level).min(8)]
    };
    (0..height)
        .rev()
        .map(|level| {
            counts.iter().enumerate().map(|(column, count)| Span::styled(glyph(level, *count), style(column))).collect()
        })
        .collect()
}

/// A histogram over the ruler, in which the values that are `marked` stand out.
pub fn histogram(values: impl Iterator<Item = f64>, ruler: Ruler, marked: impl Fn(usize) -> bool) -> Lines {
    let mut counts = vec![0.0; ruler.cells];
    for value in values {
        counts[ruler.cell(value)] += 1.0;
    }
    columns(&counts, 3, |cell| if marked(cell) { ACCENT } else { PLAIN })
}

/// ▲ under a cell, with its label on the side that has room.
pub fn pointer(ruler: Ruler, value: f64, label: &str) -> Line<'static> {
    let cell = ruler.cell(value);
    let text = if cell + 2 + width(label) <= ruler.cells || cell <= width(label) {
        format!("{}▲ {label}", " ".repeat(cell))
    } else {
        format!("{}{label} ▲", " ".repeat(cell - width(label) - 1))
    };
    line(text, PLAIN)
}

/// Rows of a label, a figure and a chart, with the chart's scale below them.
pub fn labelled(
    rows: Vec<(String, String)>,
    room: usize,
    chart: impl FnOnce(usize) -> (Vec<Span<'static>>, String),
) -> Lines {
    let widest = |part: fn(&(String, String)) -> &String| rows.iter().map(|row| width(part(row))).max().unwrap_or(0);
    let (labels, figures) = (widest(|row| &row.0).min(room / 3), widest(|row| &row.1));
    let (charts, scale) = chart(room.saturating_sub(labels + figures + 4).clamp(1, 70));
    let row = |((label, figure), chart): (&(String, String), Span<'static>)| {
        Line::from(vec![span(format!("{}  {}  ", pad(label, labels), pad(figure, figures)), PLAIN), chart])
    };
    let mut lines: Lines = rows.iter().zip(charts).map(row).collect();
    if !scale.is_empty() {
        lines.push(line(" ".repeat(labels + figures + 4) + &scale, FAINT));
    }
    lines
}
