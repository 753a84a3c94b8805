//! Cross-validation, as the command reports it.

use super::{Content, pending, section, table};
use crate::notice::Audience;
use crate::report::document::Block;
use crate::report::{Report, ValidationReport};
use crate::tui::app::App;
use crate::tui::view::style::{FAINT, Lines, WARNING, hanging, prose};

pub fn content(app: &App, room: usize) -> (String, Content) {
    let lines = app.tasks.validation.value().map_or_else(
        || pending(app.tasks.validation.error(), app, room),
        |result| {
            let report = ValidationReport { options: app.validation(), result: &result, notices: Vec::new() };
            let block = |block: &Block| match block {
                Block::Heading(heading) => [vec![Default::default()], section(heading, [])].concat(),
                Block::Paragraph(text) => prose(text, room, FAINT),
                Block::Grid(grid) => table(grid),
            };
            report
                .blocks()
                .iter()
                .flat_map(block)
                .chain(
                    result
                        .notices
                        .iter()
                        .flat_map(|notice| hanging("! ", notice.message(Audience::Explorer), room, WARNING)),
                )
                .collect::<Lines>()
        },
    );
    ("Which covariates help?".to_owned(), Content::Sheet(lines))
}
