//! The first rows of a file, and a question about its columns.

use super::{Content, section, table};
use crate::report::document::Grid;
use crate::report::wording::file_name;
use crate::text::clip;
use crate::tui::app::picker::Picker;
use crate::tui::view::style::{FAINT, PLAIN, line, prose};
use ratatui::layout::Size;

pub fn content(picker: &Picker, size: Size) -> (String, Content) {
    let (file, columns) = (&picker.preview.files.table, &picker.preview.columns);
    let headings: Vec<String> = file.header.names.iter().take(40).map(|name| format!("<{}", clip(name, 18))).collect();
    let rows = (0..columns[0].len())
        .map(|row| columns.iter().take(headings.len()).map(|cells| clip(&cells[row], 18)).collect());
    let mut head = prose(
        "The columns that hold the comparisons could not be told from their names. These are the first rows:",
        size.width.into(),
        PLAIN,
    );
    head.extend(table(&Grid::new(&headings.iter().map(String::as_str).collect::<Vec<_>>(), rows)));
    head.push(line(
        if picker.picked.is_empty() { String::new() } else { format!("Picked: {}", picker.picked.join(", ")) },
        FAINT,
    ));
    let (question, answers) = picker.question();
    head.extend(section(question, []));
    (format!("Pick the columns of {}", file_name(&file.name)), Content::List { head, rows: answers })
}
