//! The coefficients, each with its two p-values.

use super::{body, overflow};
use crate::base::text::pad;
use crate::inference::Coefficient;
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
    let (has_errors, has_interval) = (room >= 52, room >= 86);
    let (these, new) = if room >= 62 { ("p these items", "p new items") } else { ("p these", "p new") };
    let (these_width, new_width) = (these.len() + 1, new.len().max(6) + 1);
    let figures = |estimate: &str, se: &str, interval: &str| {
        let (se, interval) = (
            if has_errors { format!(" {se:<9}") } else { String::new() },
            if has_interval { format!("{interval:>22}") } else { String::new() },
        );
        format!("{estimate:>9}{se}{interval}")
    };
    let names = room.saturating_sub(1 + figures("", "", "").len() + these_width + new_width).min(32);
    let p = |p: Option<f64>, width: usize| {
        span(
            format!("{:>width$}", p.map(p_value).unwrap_or_default()),
            if p.is_some_and(|p| p <= level.alpha()) { STRONG } else { FAINT },
        )
    };
    let row = |index: usize| {
        let spans = match &rows[index] {
            CoefficientRow::Term { coefficient: Coefficient { name, estimate, new_items, .. }, .. } => {
                let interval = format!("{} to {}", significant(estimate.lower, 3), significant(estimate.upper, 3));
                let text = pad(name, names)
                    + &figures(&significant(estimate.value, 3), &format!("±{}", plain(estimate.se, 2)), &interval);
                vec![span(text, PLAIN), p(Some(estimate.p), these_width), p(new_items.map(|new| new.p), new_width)]
            }
            CoefficientRow::Joint(joint) => {
                let text = pad(&format!("{}, all levels", joint.name), names + figures("", "", "").len());
                vec![span(text, PLAIN), p(Some(joint.test.p), these_width), p(Some(joint.p_new), new_width)]
            }
            CoefficientRow::SetAside { name, cause } => {
                vec![span(pad(&format!("{name} unused: {cause}"), room.saturating_sub(1)), WARNING)]
            }
        };
        pointed(spans, index == window.cursor && has_focus, has_focus)
    };
    let heading = format!(
        " {}{}{these:>these_width$}{new:>new_width$}",
        pad("", names),
        figures("estimate", "±se", &format!("{} interval", level.percent()))
    );
    write(buffer, inside, std::iter::once(line(heading, FAINT)).chain(visible.map(row)));
}
