//! Aligned text for a terminal.

use crate::base::text::{printable, width};
use crate::report::document::{Align, Block, Grid};

pub fn write(blocks: &[Block]) -> String {
    let mut text = String::new();
    for block in blocks {
        match block {
            Block::Heading(heading) => {
                text.push_str(&format!("{}{}\n", if text.is_empty() { "" } else { "\n" }, printable(heading)))
            }
            Block::Paragraph(paragraph) => text.push_str(&(textwrap::fill(&printable(paragraph), 80) + "\n")),
            Block::Grid(grid) => {
                for line in grid.lines() {
                    text.push_str(&(line + "\n"));
                }
            }
        }
    }
    text
}

impl Grid {
    /// The headings, then the rows.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        let headings: Vec<String> = self.columns.iter().map(|(heading, _)| heading.clone()).collect();
        let widest =
            |column: usize| self.rows.iter().chain([&headings]).map(|row| width(&row[column])).max().unwrap_or(0);
        // One very long name may overhang, rather than push every row apart.
        let widths: Vec<usize> = (0..headings.len()).map(|column| widest(column).min(60)).collect();
        let line = move |row: &Vec<String>| {
            let cells = row.iter().zip(&widths).zip(&self.columns).map(|((cell, room), (_, align))| {
                let (cell, gap) = (printable(cell), " ".repeat(room.saturating_sub(width(cell))));
                if *align == Align::Left { format!("{cell}{gap}") } else { format!("{gap}{cell}") }
            });
            cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
        };
        std::iter::once(line(&headings)).chain(self.rows.iter().map(line))
    }
}
