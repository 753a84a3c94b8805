//! A grid as a table, with its intervals drawn and its columns explained.

use crate::base::text::counted;
use crate::report::document::{Align, Grid, Legend, Role};
use crate::report::figure::escaped;

/// With fewer rows, nobody needs to search.
const LONG: usize = 12;

pub fn has_bars(grid: &Grid) -> bool {
    grid.legends.iter().any(|legend| matches!(legend.role, Role::Bars(..)))
}

fn legend<'a>(grid: &'a Grid, heading: &str) -> Option<&'a Legend> {
    grid.legends.iter().find(|legend| legend.heading == heading)
}

/// The two ends of an axis.
#[derive(Clone, Copy)]
struct Axis(f64, f64);

impl Axis {
    fn around(bars: &[Option<[f64; 3]>]) -> Self {
        let values = bars.iter().flatten().flatten().copied().filter(|value| value.is_finite());
        Self(values.clone().fold(f64::INFINITY, f64::min), values.fold(f64::NEG_INFINITY, f64::max))
    }

    fn percent(self, value: f64) -> f64 {
        (100.0 * (value - self.0) / (self.1 - self.0).max(1e-12)).clamp(0.0, 100.0)
    }

    fn bar(self, ends: [f64; 3], origin: f64) -> String {
        let [lower, value, upper] = ends.map(|end| self.percent(end));
        let mut marks = String::new();
        if (self.0..=self.1).contains(&origin) {
            marks += &format!("<u style=\"left:{:.1}%\"></u>", self.percent(origin));
        }
        marks += &format!("<i style=\"left:{lower:.1}%;width:{:.1}%\"></i>", upper - lower);
        format!("<span class=\"bar\" aria-hidden=\"true\">{marks}<b style=\"left:{value:.1}%\"></b></span>")
    }
}

struct Column<'a> {
    role: &'a Role,
    class: String,
    axis: Option<Axis>,
}

impl<'a> Column<'a> {
    fn new(grid: &'a Grid, heading: &str, align: Align) -> Self {
        let role = legend(grid, heading).map_or(&Role::Main, |legend| &legend.role);
        let class = match (role, align) {
            (Role::Minor, _) => " class=\"minor\"",
            (Role::Bars(..), _) => " class=\"interval\"",
            (_, Align::Left) => " class=\"text\"",
            (_, Align::Right) => "",
        };
        let axis = if let Role::Bars(bars, _) = role { Some(Axis::around(bars)) } else { None };
        Self { role, class: class.to_owned(), axis }
    }

    fn cell(&self, row: usize, text: &str) -> String {
        // A space that stands in for a mark keeps the digits in line.
        let mut content = escaped(text.trim()) + if text.ends_with(' ') { "&ensp;" } else { "" };
        if let (Role::Bars(bars, origin), Some(axis)) = (self.role, self.axis)
            && let Some(ends) = bars[row]
        {
            content = format!("<div>{}<span>{content}</span></div>", axis.bar(ends, *origin));
        }
        format!("<td{}>{content}</td>", self.class)
    }
}

pub fn write(grid: &Grid, most_rows: usize) -> String {
    if grid.rows.is_empty() {
        return String::new();
    }
    let columns = Vec::from_iter(grid.columns.iter().map(|(heading, align)| Column::new(grid, heading, *align)));
    let mut html = String::new();
    if columns.iter().any(|column| *column.role == Role::Minor) {
        html += "<label class=\"more\"><input type=\"checkbox\"> Show all columns</label>\n";
    }
    // A matrix, whose corner is blank, has an order that means something.
    let is_list = grid.columns.first().is_some_and(|(heading, _)| !heading.is_empty());
    let class = match is_list {
        true if has_bars(grid) || grid.rows.len() > LONG => "sortable searchable",
        true => "sortable",
        false => "matrix",
    };
    html += &format!("<div class=\"scroll\" tabindex=\"0\">\n<table class=\"{class}\">\n<thead><tr>");
    for (column, (heading, _)) in columns.iter().zip(&grid.columns) {
        html += &format!("<th scope=\"col\"{}>{}</th>", column.class, escaped(heading));
    }
    html += "</tr></thead>\n<tbody>\n";
    let (band, mut is_shaded) = (columns.iter().position(|column| *column.role == Role::Band), false);
    for (index, row) in grid.rows.iter().enumerate().take(most_rows) {
        is_shaded ^= band.is_some_and(|band| index == 0 || row[band] != grid.rows[index - 1][band]);
        html += if is_shaded { "<tr class=\"shaded\">" } else { "<tr>" };
        html.extend(columns.iter().zip(row).map(|(column, text)| column.cell(index, text)));
        html += "</tr>\n";
    }
    html += "</tbody>\n</table>\n</div>\n";
    if grid.rows.len() > most_rows {
        html += &format!("<p>The result's frame has {}.</p>\n", counted(grid.rows.len() - most_rows, "more row"));
    }
    html
}

/// The meanings of the columns that no table before it had.
pub fn key(grid: &Grid, explained: &mut Vec<String>) -> String {
    let mut entries = String::new();
    for Legend { heading, meaning, .. } in grid.columns.iter().filter_map(|(heading, _)| legend(grid, heading)) {
        if !meaning.is_empty() && !explained.contains(heading) {
            entries += &format!("<dt>{}</dt><dd>{}</dd>\n", escaped(heading), escaped(meaning));
            explained.push(heading.clone());
        }
    }
    if entries.is_empty() { entries } else { format!("<dl>\n{entries}</dl>\n") }
}
