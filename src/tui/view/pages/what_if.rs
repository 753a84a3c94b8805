//! An item's covariates as a form, with the score that they predict.

use super::{Content, pending, table};
use crate::base::text::{pad, width};
use crate::inference::Estimate;
use crate::report::document::Grid;
use crate::settings::RankBy;
use crate::tui::app::App;
use crate::tui::app::shown::Shown;
use crate::tui::app::what_if::WhatIf;
use crate::tui::view::style::{FAINT, PLAIN, SELECTED, STRONG, WARNING, pointed, prose, span};

/// The form shows this many fields around the current one, so that the prediction stays in sight.
const MOST_FIELDS: usize = 8;

pub fn content(app: &App, shown: &Shown, what_if: &WhatIf, room: usize) -> (String, Content) {
    let WhatIf { item, fields, current } = what_if;
    let mut lines = prose("Type a number, or pick a level with ←→. ↑↓ go to the next field.", room, FAINT);
    let names = fields.iter().map(|field| width(&field.column)).max().unwrap_or(0).min(24);
    for (index, field) in fields.iter().enumerate().skip((current + 1).saturating_sub(MOST_FIELDS)).take(MOST_FIELDS) {
        let value = if field.choices.is_empty() {
            field.text.value().to_owned()
        } else {
            format!("‹ {} ›", field.text.value())
        };
        let was =
            if field.text.value() == field.original { String::new() } else { format!("  was {}", field.original) };
        let spans = vec![
            span(format!(" {}  ", pad(&field.column, names)), PLAIN),
            span(pad(&value, 18), if index == *current { SELECTED } else { STRONG }),
            span(was, FAINT),
        ];
        lines.push(pointed(spans, index == *current, false));
    }
    lines.push(Default::default());
    let axis = app.settings.scale.of(shown.estimates(), RankBy::Score);
    let row = |name: &str, score: Estimate, rank: usize| {
        vec![name.to_owned(), axis.text(score.value, 2), axis.interval(score, 2), rank.to_string()]
    };
    match shown.fit().map(|fit| what_if.predict(fit, &app.settings)) {
        Some(Ok(predictions)) => {
            let now = app.row(*item).and_then(|row| row.score).zip(shown.order(RankBy::Score).rank(*item));
            let mut rows: Vec<Vec<String>> =
                now.map(|(score, rank)| row("As it is", score, rank)).into_iter().collect();
            let (changed, newcomer) = (&predictions[0], &predictions[1]);
            // It does not compete with its own present self.
            let passed_itself = usize::from(now.is_some_and(|(score, _)| score.value > changed.score.value + 1e-8));
            if changed.base.is_some() {
                rows.push(row("With these values", changed.score, changed.rank - passed_itself));
            }
            rows.push(row("A new item with these values", newcomer.score, newcomer.rank));
            lines.extend(table(&Grid::new(
                &["<", "Score", &format!("{} interval", app.settings.level().percent()), "Rank"],
                rows,
            )));
            lines.extend(changed.notes.iter().flat_map(|note| prose(note, room, WARNING)));
            lines.push(Default::default());
            lines.extend(prose(
                "The item keeps its intrinsic score; a new item's is unknown. This follows how scores go with \
                 covariates, and does not show that changing one would cause the change.",
                room,
                FAINT,
            ));
        }
        other => lines.extend(pending(other.and_then(Result::err), app, room)),
    }
    (format!("What if {} were different?", shown.name(*item)), Content::Sheet(lines))
}
