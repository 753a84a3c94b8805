//! The first rows of a file, how it is read, and a question about that.

use super::{Content, pending, section, table};
use crate::base::text::{clip, file_name};
use crate::report::document::Grid;
use crate::report::wording;
use crate::tui::app::App;
use crate::tui::app::picker::Picker;
use crate::tui::view::style::{FAINT, PLAIN, line, prose};
use ratatui::layout::Size;

pub fn content(app: &App, picker: &Picker, size: Size) -> (String, Content) {
    let room = usize::from(size.width);
    let Some(preview) = app.tasks.preview.value() else {
        return ("Reading".to_owned(), Content::Sheet(pending(app.tasks.preview.error(), app, room)));
    };
    let file = &preview.files.table;
    let headings: Vec<String> = preview.names().iter().take(40).map(|name| format!("<{}", clip(name, 18))).collect();
    let mut rows = Vec::new();
    for row in file.sample().iter().flat_map(|sample| sample.rows()).take(if size.height < 24 { 3 } else { 5 }) {
        rows.push((0..headings.len()).map(|column| clip(row.get(column), 18)).collect());
    }
    let mut head = table(&Grid::new(&headings.iter().map(String::as_str).collect::<Vec<_>>(), rows));
    head.push(Default::default());
    match (picker.picked(), &app.shown) {
        ([], Some(shown)) => {
            let reading = &shown.estimates().dataset().reading;
            head.extend(prose(format!("Now: {}.", reading.first_contest), room, PLAIN));
            head.extend(prose(wording::layout_flags(reading), room, FAINT));
        }
        ([], None) => {}
        (picked, _) => head.push(line(format!("Picked: {}", picked.join(", ")), FAINT)),
    }
    let question = picker.question(&preview, app.present_columns());
    head.extend(section(question.text, []));
    (format!("The columns of {}", file_name(&file.name)), Content::List { head, rows: question.answers })
}
