//! The covariate sets tried, side by side.

use super::Content;
use crate::base::text::{pad, width};
use crate::report::numbers::{p_value, percent};
use crate::tui::app::App;
use crate::tui::app::history::Entry;
use crate::tui::view::style::{FAINT, line, prose};

pub fn content(app: &App, room: usize) -> (String, Content) {
    let longest = app.history.iter().map(|entry| width(&entry.description)).max().unwrap_or(0);
    let has_errors = room >= 100;
    let losses = if has_errors { 15 } else { 10 };
    let names = room.saturating_sub(20 + 2 * losses).min(longest + 2).max(10);
    let columns = |name: &str, share: &str, adequacy: &str, games: &str, items: &str| {
        format!("{}{share:>9}{adequacy:>9}{games:>losses$}{items:>losses$}", pad(name, names))
    };
    let row = |entry: &Entry| {
        let share = entry.explained_share.map(percent).unwrap_or_default();
        match &entry.appraisal {
            None => columns(&entry.description, &share, "…", "…", "…"),
            Some(Err(error)) => format!("{}{share:>9}  {}", pad(&entry.description, names), error.cause()),
            Some(Ok(appraisal)) => {
                let [games, items] = appraisal.loss.as_ref().map_or_else(Default::default, |set| {
                    [set.comparisons, set.items].map(|loss| {
                        if has_errors {
                            format!("{:.4} ±{:.3}", loss.loss, loss.se)
                        } else {
                            format!("{:.4}", loss.loss)
                        }
                    })
                });
                columns(
                    &entry.description,
                    &share,
                    &appraisal.adequacy.map(|test| p_value(test.p)).unwrap_or_default(),
                    &games,
                    &items,
                )
            }
        }
    };
    let mut head = prose(
        "The latest is first; enter restores one. Loss is cross-validated log loss, on held-out games and held-out \
         items: lower is better. A small p says that the covariates do not explain everything.",
        room,
        FAINT,
    );
    head.extend([
        line("", FAINT),
        line(format!("  {}", columns("", "", "explain", "loss on", "loss on")), FAINT),
        line(format!("  {}", columns("Set", "explained", "all? p", "games", "items")), FAINT),
    ]);
    ("Covariate sets tried".to_owned(), Content::List { head, rows: app.history.iter().map(row).collect() })
}
