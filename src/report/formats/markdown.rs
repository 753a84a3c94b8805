//! Markdown in which users' text stays text.

use crate::base::text::printable;
use crate::report::document::{Align, Block};

fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for c in printable(text).chars() {
        if "\\`*_[]<>|&~$#!".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

/// Text that opens a line could also start a list.
fn opening(text: &str) -> String {
    let text = escaped(text);
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    let starts_list = if digits == 0 {
        text.starts_with(['-', '+', '='])
    } else {
        text[digits..].starts_with(". ") || text[digits..].starts_with(") ")
    };
    if starts_list { format!("{}\\{}", &text[..digits], &text[digits..]) } else { text }
}

fn row<'a>(cells: impl Iterator<Item = &'a String>) -> String {
    format!("| {} |", cells.map(|cell| escaped(cell)).collect::<Vec<_>>().join(" | "))
}

pub fn write(blocks: &[Block], warnings: &[String]) -> String {
    let block = |block: &Block| match block {
        Block::Heading(heading) => format!("## {}", escaped(heading)),
        Block::Paragraph(paragraph) => opening(paragraph),
        Block::Grid(grid) => {
            let rule: String =
                grid.columns.iter().map(|(_, align)| if *align == Align::Left { "---|" } else { "---:|" }).collect();
            let head = [row(grid.columns.iter().map(|(heading, _)| heading)), format!("|{rule}")];
            head.into_iter().chain(grid.rows.iter().map(|cells| row(cells.iter()))).collect::<Vec<_>>().join("\n")
        }
    };
    let mut parts: Vec<String> = blocks.iter().map(block).collect();
    if !warnings.is_empty() {
        parts.push("## Warnings".to_owned());
        parts.push(warnings.iter().map(|warning| format!("- {}", opening(warning))).collect::<Vec<_>>().join("\n"));
    }
    parts.join("\n\n") + "\n"
}
