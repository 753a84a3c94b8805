//! The coefficients, each with its two p-values.

use super::{body, overflow};
use crate::base::text::{pad, width};
use crate::inference::terms::coefficients::Subject;
use crate::inference::{Coefficient, adjusted_p};
use crate::report::numbers::{p_value, plain, significant};
use crate::tui::action::Pane;
use crate::tui::app::coefficients::{CoefficientRow, coefficient_rows};
use crate::tui::app::shown::Shown;
use crate::tui::app::{App, Window};
use crate::tui::view::style::{FAINT, PLAIN, STRONG, WARNING, framed, line, pointed, prose, span, write};
use ratatui::buffer::Buffer;

pub fn draw(buffer: &mut Buffer, window: &mut Window, app: &App, shown: &Shown) {
    let (level, has_focus) = (app.settings.level(), app.focus == Pane::Coefficients);
    let rows = coefficient_rows(shown, level);
    let visible = window.place(body(window), rows.len());
    let adequacy = app.tasks.extras.value().and_then(|extras| extras.adequacy).map(|test| {
        format!("explain all? {}, p {}", if test.p <= level.alpha() { "no" } else { "maybe" }, p_value(test.p))
    });
    let tau = shown.estimates().score_fit().tau().map(|tau| format!("intrinsic spread {tau:.2}"));
    let tau = match shown.estimates().score_fit().timeline() {
        Some(timeline) => Some(format!("drift {:.2} a {}", timeline.drift(), timeline.clock.kind.unit().1)),
        None => tau,
    };
    let footer: Vec<String> =
        adequacy.or(tau).into_iter().chain(Some(overflow(window)).filter(|more| !more.is_empty())).collect();
    let inside = framed(buffer, window.frame, "3 Coefficients, log-odds per unit", &footer.join(" · "), has_focus);
    let room = usize::from(inside.width);
    if rows.is_empty() {
        let text = if shown.fit().is_none() {
            " They come with the intervals."
        } else if shown.fitted.loaded.toggles.is_empty() {
            " None, as there are no covariates."
        } else {
            " None yet: toggle a covariate in pane 1."
        };
        return write(buffer, inside, prose(text, room, FAINT));
    }
    let tried = app.settings.tried.map(|tried| format!("of {tried}")).unwrap_or_default();
    let tried_width = if tried.is_empty() { 0 } else { tried.len().max(6) + 1 };
    let (pools, room) = (app.tasks.pools.value(), room.saturating_sub(tried_width));
    let (has_errors, has_interval) = (room >= 52, room >= 86);
    let (these, new) = if room >= 62 { ("p these items", "p new items") } else { ("p these", "p new") };
    let (these_width, new_width) = (these.len() + 1, new.len().max(6) + 1);
    let length = |row: &CoefficientRow| match row {
        CoefficientRow::Term { coefficient, .. } => significant(coefficient.estimate.value, 3).len() + 1,
        _ => 0,
    };
    let estimates = rows.iter().map(length).max().unwrap_or(0).max(6);
    let figures = |estimate: &str, se: &str, interval: &str| {
        let (se, interval) = (
            if has_errors { format!(" {se:<9}") } else { String::new() },
            if has_interval { format!("{interval:>22}") } else { String::new() },
        );
        format!("{estimate:>estimates$}{se}{interval}")
    };
    let names = room.saturating_sub(1 + figures("", "", "").len() + these_width + new_width).min(32);
    let whole_row = |name: &str, more: &str| {
        let (text, room) = (format!("{name}, {more}"), names + figures("", "", "").len());
        pad(if width(&text) <= room { &text } else { name }, room)
    };
    let p = |p: Option<f64>, width: usize| {
        span(
            format!("{:>width$}", p.map(p_value).unwrap_or_default()),
            if p.is_some_and(|p| p <= level.alpha()) { STRONG } else { FAINT },
        )
    };
    // That for new items is the one to allow for, where there is one.
    let with_ps = |text: String, these: Option<f64>, new: Option<f64>| {
        let adjusted = new.or(these).zip(app.settings.tried).map(|(p, tried)| adjusted_p(p, tried));
        vec![span(text, PLAIN), p(these, these_width), p(new, new_width), p(adjusted, tried_width)]
    };
    let row = |index: usize| {
        let spans = match &rows[index] {
            CoefficientRow::Term { coefficient: Coefficient { name, estimate, new_items, .. }, .. } => {
                let interval = format!("{} to {}", significant(estimate.lower, 3), significant(estimate.upper, 3));
                let text = pad(name, names)
                    + &figures(&significant(estimate.value, 3), &format!("±{}", plain(estimate.se, 2)), &interval);
                with_ps(text, Some(estimate.p), new_items.map(|new| new.p))
            }
            CoefficientRow::Joint(joint) => {
                let whole = if joint.subject == Subject::Levels { "all levels" } else { "as a whole" };
                with_ps(whole_row(&joint.name, whole), Some(joint.test.p), Some(joint.p_new))
            }
            CoefficientRow::Pool(index) => {
                let design = shown.estimates().design();
                let spread = format!("±{:.2}", design.pool_spreads()[*index]);
                let p = pools.as_ref().and_then(|pools| Some(pools.spreads.get(*index)?.p));
                with_ps(whole_row(&design.contests().pooled()[*index].pool.name, &spread), p, None)
            }
            CoefficientRow::SetAside { name, cause } => {
                vec![span(pad(&format!("{name} unused: {cause}"), (room + tried_width).saturating_sub(1)), WARNING)]
            }
        };
        pointed(spans, index == window.cursor && has_focus, has_focus)
    };
    let left = figures("estimate", "±se", &format!("{} interval", level.percent()));
    let left = format!("{left:>0$}", names + figures("", "", "").len());
    let heading = format!(" {left}{these:>these_width$}{new:>new_width$}{tried:>tried_width$}");
    write(buffer, inside, std::iter::once(line(heading, FAINT)).chain(visible.map(row)));
}
