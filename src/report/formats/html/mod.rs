//! A page that stands alone, and the same report as a part of a notebook.

mod table;

use super::Context;
use crate::feedback::{Notice, Result, Severity, messages};
use crate::report::document::Block;
use crate::report::figure::escaped;
use crate::report::{HistoryReport, Report};

const STYLE: &str = include_str!("report.css");
const PAGE_STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");
/// The browser itself then refuses any request.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";
/// Of each table in a notebook.
const NOTEBOOK_ROWS: usize = 20;

/// A heading with what follows it.
fn sections(blocks: &[Block]) -> Vec<&[Block]> {
    let mut sections = Vec::from_iter(blocks.chunk_by(|_, next| !matches!(next, Block::Heading(_))));
    // A terminal shows the end of a report, and a page its start, so here the ranking comes first.
    let has_bars = |block: &Block| matches!(block, Block::Grid(grid) if table::has_bars(grid));
    sections.sort_by_key(|section| matches!(section[0], Block::Heading(_)) && !section.iter().any(has_bars));
    sections
}

/// What a message puts between backticks is set as code.
fn with_code(message: &str) -> String {
    let parts = Vec::from_iter(message.split('`').map(escaped));
    if parts.len() % 2 == 0 {
        return parts.join("`");
    }
    let pair = |pair: &[String]| match pair {
        [text, code] => format!("{text}<code>{code}</code>"),
        last => last.concat(),
    };
    parts.chunks(2).map(pair).collect()
}

fn list(heading: &str, class: &str, entries: &[String]) -> String {
    if entries.is_empty() {
        return String::new();
    }
    let entries: String = entries.iter().map(|entry| format!("<li>{}</li>\n", with_code(entry))).collect();
    format!("<section class=\"{class}\">\n<h2>{heading}</h2>\n<ul>\n{entries}</ul>\n</section>\n")
}

fn body(blocks: &[Block], most_rows: usize) -> String {
    let (mut html, mut explained) = (String::new(), Vec::new());
    for section in sections(blocks) {
        html += "<section>\n";
        for block in section {
            html += &match block {
                Block::Heading(heading) => format!("<h2>{}</h2>\n", escaped(heading)),
                Block::Paragraph(paragraph) => format!("<p>{}</p>\n", escaped(paragraph)),
                Block::Grid(grid) => table::write(grid, most_rows) + &table::key(grid, &mut explained),
            };
        }
        html += "</section>\n";
    }
    html
}

fn figures(report: &dyn Report, context: &Context) -> Result<String> {
    let mut all = report.figures();
    if let Some((fit, settings)) = report.moving_fit() {
        all.push(HistoryReport::sketch(fit, settings, context.control)?.figure()?);
    }
    Ok(all.iter().map(|svg| format!("<figure>\n{svg}</figure>\n")).collect())
}

/// The warnings, and then the notes.
fn notices(report: &dyn Report, context: &Context) -> [Vec<String>; 2] {
    let (notes, mut warnings): (Vec<Notice>, _) =
        report.notices().into_iter().partition(|notice| notice.severity() == Severity::Note);
    warnings.sort_by_key(|notice| std::cmp::Reverse(notice.severity()));
    [warnings, notes].map(|notices| messages(&notices, context.audience))
}

pub fn page(report: &dyn Report, context: &Context) -> Result<String> {
    let (blocks, [warnings, notes]) = (report.blocks(), notices(report, context));
    let (summary, rest) = match &blocks[..] {
        [Block::Paragraph(first), rest @ ..] => (first.as_str(), rest),
        all => ("", all),
    };
    let [title, summary, command] = [report.name(), summary, context.command].map(escaped);
    let source = summary.split_once(" · ").map(|(source, _)| format!(": {source}")).unwrap_or_default();
    let (warnings, notes) = (list("Warnings", "warnings", &warnings), list("Notes", "notes", &notes));
    let reading = list("How the data were read", "notes", context.reading);
    let (body, mut figures) = (body(rest, usize::MAX), figures(report, context)?);
    if !figures.is_empty() {
        figures = format!("<section>\n<h2>Figures</h2>\n{figures}</section>\n");
    }
    let version = env!("CARGO_PKG_VERSION");
    Ok(format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<link rel="icon" href="data:,">
<title>{title}{source}</title>
<style>
{STYLE}{PAGE_STYLE}</style>
</head>
<body>
<main class="carerank">
<h1>{title}</h1>
<p class="summary">{summary}</p>
{warnings}{body}{figures}{notes}{reading}<footer>
<p>Made by carerank {version}, with this command:</p>
<pre><code>{command}</code></pre>
</footer>
</main>
<script>
{SCRIPT}</script>
</body>
</html>
"#
    ))
}

/// It takes the notebook's colours, and has no script.
pub fn for_a_notebook(report: &dyn Report, context: &Context) -> Result<String> {
    let [warnings, notes] = notices(report, context);
    let (warnings, notes) = (list("Warnings", "warnings", &warnings), list("Notes", "notes", &notes));
    let (body, figures) = (body(&report.blocks(), NOTEBOOK_ROWS), figures(report, context)?);
    let reading = list("How the data were read", "notes", context.reading);
    // The two other classes keep a notebook from taking text between dollar signs for mathematics.
    let class = "carerank tex2jax_ignore mathjax_ignore";
    Ok(format!("<div class=\"{class}\">\n<style>\n{STYLE}</style>\n{warnings}{body}{figures}{notes}{reading}</div>\n"))
}
