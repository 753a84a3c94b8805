//! The covariates, each with its state and what it would add.

use super::{body, overflow};
use crate::base::text::{pad, width};
use crate::inference::{CoefficientKind, Offer};
use crate::report::numbers::signed;
use crate::settings::Transform;
use crate::tui::action::Pane;
use crate::tui::app::shown::Shown;
use crate::tui::app::{App, Window};
use crate::tui::jobs::toggles::Source;
use crate::tui::view::style::{ACCENT, FAINT, PLAIN, STRONG, WARNING, framed, line, pointed, prose, span, write};
use ratatui::buffer::Buffer;

/// What the note beside the cursor means, where it is not plain.
pub fn explanation(app: &App, shown: &Shown) -> Option<String> {
    let Source::Offer(Offer { term, kind, before, after, .. }) = &app.toggle_under_cursor()?.source else {
        return of_column(app, shown).map(String::from);
    };
    Some(match kind {
        CoefficientKind::Contest => {
            format!("Found: {term} takes the held-out log loss from {before:.3} to {after:.3}.")
        }
        _ => format!("Found: {term} explains {:.1}% more of held-out scores than its lines.", 100.0 * (before - after)),
    })
}

fn of_column(app: &App, shown: &Shown) -> Option<&'static str> {
    let (loaded, toggle) = (&shown.fitted.loaded, app.toggle_under_cursor()?);
    let row = app.windows[Pane::Covariates as usize].cursor.checked_sub(app.found.rows.len())?;
    let gain = app.tasks.extras.value().and_then(|extras| *extras.gains.get(row)?);
    match toggle.source {
        _ if toggle.state(&app.settings.input, &app.settings.spec.covariates, &loaded.dataset).is_some() => None,
        _ if toggle.is_hindsight(&loaded.offers) => {
            Some("after: it seems known only after the contest, so it gives the result away.")
        }
        Source::Unusable(_) => Some("?: this column cannot be used as it is. Space says why."),
        Source::Text(_, ..2) => Some("same: every compared item has the same value, so it explains nothing."),
        _ if gain.is_some_and(|gain| gain <= -0.005) => {
            Some("Below 0: it adds less than chance would, or items that lack it drop out.")
        }
        _ => None,
    }
}

pub fn draw(buffer: &mut Buffer, window: &mut Window, app: &App, shown: &Shown) {
    let (toggles, has_focus) = (Vec::from_iter(app.toggles()), app.focus == Pane::Covariates);
    let visible = window.place(body(window), toggles.len());
    let inside = framed(buffer, window.frame, "1 Covariates", &overflow(window), has_focus);
    let room = usize::from(inside.width);
    if toggles.is_empty() {
        return write(
            buffer,
            inside,
            prose("None. A file with a row for each item adds them: type :items", room, FAINT),
        );
    }
    let (extras, trials) = (app.tasks.extras.value(), app.tasks.trials.value());
    let row = |index: usize| {
        let (toggle, column) = (toggles[index], index.checked_sub(app.found.rows.len()));
        if matches!(toggle.source, Source::Offer(_)) {
            let name = pad(&format!("[+] {}", toggle.name), room.saturating_sub(1));
            return pointed(vec![span(name, ACCENT)], index == window.cursor, has_focus);
        }
        let state = toggle.state(&app.settings.input, &app.settings.spec.covariates, shown.estimates().dataset());
        let mut name = state.unwrap_or(Transform::Identity).name(&toggle.name);
        let is_set_aside = shown.estimates().set_aside().any(|aside| aside.name == name);
        let gain =
            extras.as_ref().and_then(|extras| *extras.gains.get(column?)?).map(|gain| signed(100.0 * gain, 0) + "%");
        let trial = trials.as_ref().and_then(|trials| *trials.get(column?)?).map(|p| {
            if p < 0.01 { "p<.01".to_owned() } else { format!("p {}", format!("{p:.2}").trim_start_matches('0')) }
        });
        let note = match toggle.source {
            _ if state.is_some() => if is_set_aside { "unused" } else { "" }.to_owned(),
            _ if toggle.is_hindsight(&shown.fitted.loaded.offers) => "after".to_owned(),
            Source::Unusable(_) => "?".to_owned(),
            Source::Text(_, ..2) => "same".to_owned(),
            _ => gain.or(trial).unwrap_or_default(),
        };
        let names = room.saturating_sub(6 + note.len());
        if let Source::Text(_, levels) = toggle.source {
            name = Some(format!("{name} ({levels})")).filter(|counted| width(counted) <= names).unwrap_or(name);
        }
        let mark = if state.is_none() {
            "[ ] "
        } else if is_set_aside {
            "[!] "
        } else {
            "[x] "
        };
        let style = if state.is_none() {
            PLAIN
        } else if is_set_aside {
            WARNING
        } else {
            STRONG
        };
        let name = if note.is_empty() { pad(&name, names + 1) } else { pad(&name, names) + " " };
        pointed(vec![span(mark, style), span(name, style), span(note, FAINT)], index == window.cursor, has_focus)
    };
    write(buffer, inside, std::iter::once(line("would add", FAINT).right_aligned()).chain(visible.map(row)));
}
