//! The lines above and below the panes: the headline, messages, and the keys or a prompt.

use super::hints::{ALWAYS, Hint, hints};
use super::panes::covariates;
use super::style::{ACCENT, BAD, FAINT, Lines, PLAIN, STRONG, WARNING, line, prose, span, write};
use crate::base::text::{clip, counted, listing, width};
use crate::feedback::Severity;
use crate::report::wording;
use crate::settings::{Model, RankBy};
use crate::tui::action::Pane;
use crate::tui::app::prompt::Purpose;
use crate::tui::app::shown::Shown;
use crate::tui::app::{App, Tone};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;

pub fn headline(buffer: &mut Buffer, area: Rect, app: &App) {
    let notices = app.shown.as_ref().map_or(&[][..], |shown| &shown.fitted.notices);
    let warnings = notices.iter().filter(|notice| notice.severity() > Severity::Note).count();
    let (right, style) = match app.progress() {
        Some(progress) if app.is_stale() => (format!("old fit shown; {progress}"), WARNING),
        Some(progress) => (progress.to_string(), ACCENT),
        None if warnings > 0 => (format!("{} (d)", counted(warnings, "warning")), WARNING),
        None if !notices.is_empty() => (format!("{} (d)", counted(notices.len(), "note")), PLAIN),
        None => (String::new(), PLAIN),
    };
    let room = usize::from(area.width).saturating_sub(width(&right) + 3);
    let mut parts =
        app.shown.as_ref().map_or_else(|| vec!["carerank".to_owned()], |shown| wording::headline(shown.estimates()));
    if app.settings.input.is_growing {
        parts.push("following".to_owned());
    }
    parts.extend(app.shown.iter().flat_map(|shown| &shown.fitted.recipe.input.filters).cloned());
    // Words are shortened, and then the counts go, before the model or the filter is cut.
    let is_long = |parts: &[String]| width(&parts.join(" · ")) > room;
    if is_long(&parts) {
        for part in parts.iter_mut().skip(1) {
            *part = part.replace("comparison", "game").replace("covariates explain", "explained");
        }
    }
    for index in [2, 1] {
        if is_long(&parts) && parts.len() > 3 {
            parts.remove(index);
        }
    }
    if is_long(&parts) {
        parts[0] = clip(&parts[0], 16);
    }
    write(buffer, area, [line(format!(" {}", clip(&parts.join(" · "), room)), STRONG)]);
    write(buffer, area, [line(right + " ", style).right_aligned()]);
}

/// What is worth knowing about the panes as they stand.
fn explanation(app: &App) -> String {
    let (Some(shown), true) = (&app.shown, app.pages.is_empty()) else { return String::new() };
    let particular = match app.focus {
        Pane::Covariates => covariates::explanation(app, shown),
        Pane::Ranking if !shown.has_covariates() => shown.low_reliability().map(String::from),
        Pane::Coefficients => app
            .settings
            .tried
            .map(|tried| format!("The last p-value allows for the {tried} terms that were tried or shown in pane 1.")),
        _ => None,
    };
    let is_field = shown.estimates().spec().is_against_field;
    let meaning = wording::meaning(shown.estimates()).filter(|_| app.focus != Pane::TopK);
    let on_even_terms = "A score is strength on even terms. Press r to rank by who wins most.";
    let meaning = meaning.map(|meaning| if is_field { meaning } else { on_even_terms.to_owned() });
    particular.or(meaning).unwrap_or_else(|| usual_explanation(app, shown).to_owned())
}

/// What the last change did, or could do.
fn usual_explanation(app: &App, shown: &Shown) -> &'static str {
    if app.focus == Pane::TopK {
        return "Likely ranks are the probable ones; this test holds against all rivals at once.";
    }
    if app.has_fixtures() && !shown.has_covariates() && !shown.has_moved(app.settings.by()) {
        return "Some contests are still to be played. F forecasts them, and the standings.";
    }
    if !shown.has_covariates() && shown.estimates().dataset().clock.is_some() {
        return "< and > step the date; ▲▼ are places moved. Enter draws an item's history.";
    }
    match (shown.has_covariates(), shown.estimates().model(), app.settings.by()) {
        (false, ..) if shown.has_moved(app.settings.by()) => {
            "▲▼ are the places gained and lost at the last refit. Enter opens an item."
        }
        (false, _, RankBy::Score) if shown.fitted.loaded.dataset.covariates.is_empty() => {
            "┌ └ join items that the data cannot order. To add covariates, type :items."
        }
        (false, _, RankBy::Score) if !app.found.rows.is_empty() && app.focus == Pane::Covariates => {
            "[+] marks a term that was found to help. Space turns the row's term on."
        }
        (false, _, RankBy::Score) => "Toggle a covariate to split each score into explained and intrinsic parts.",
        (false, ..) => "With no covariate on, the intrinsic score is the whole score.",
        (true, Model::Care, _) if !shown.scores_stood_still() => "▲▼ are the places gained and lost at the last refit.",
        (true, Model::Care, _) => {
            if app.settings.by() == RankBy::Explained {
                "Scores stay, and covariates split them. ▲▼: how each rank last moved."
            } else {
                "Scores stay, and covariates split them. ▲▼: how the intrinsic rank moved."
            }
        }
        (true, _, _) => "In this model covariates move the scores too, most of all where games are few.",
    }
}

/// At least one line, and at most `most`.
pub fn status(app: &App, columns: u16, most: u16) -> Lines {
    let room = usize::from(columns).saturating_sub(3);
    let help = app.prompt.as_ref().map(|prompt| match &prompt.purpose {
        Purpose::Search { .. } => {
            "Type part of a name. ↑↓ go through the matches, enter keeps one, esc goes back.".to_owned()
        }
        Purpose::Filter => {
            let columns = app.shown.iter().flat_map(|shown| &shown.fitted.loaded.files.table.header.names);
            format!("Rules like date>=2010-01-01, joined by &&; blank for all rows. Columns: {}", listing(columns, 12))
        }
        Purpose::Export => {
            let subject = app.subject();
            format!("Exports {} as {}. Blank is {}.", subject.words(), subject.endings(), subject.usual_file())
        }
        Purpose::Palette => "Type part of a name, or a setting and its value, as in k 5. Enter takes it.".to_owned(),
        Purpose::Setting(setting) => {
            let (name, purpose) = (setting.name, setting.purpose());
            format!("--{name}: {purpose}. Blank is the default.")
        }
        Purpose::Overwrite(path) => format!("{} exists.", path.display()),
    });
    let styled = |(tone, text): &(Tone, String)| match tone {
        Tone::Plain => prose(text, room, PLAIN),
        Tone::Note => prose(format!("Note: {text}"), room, PLAIN),
        Tone::Warning => prose(format!("! {text}"), room, WARNING),
        Tone::Error => prose(format!("! {text}"), room, BAD.bold()),
    };
    let mut lines: Lines = app.messages.iter().flat_map(styled).collect();
    let is_new_warning =
        app.messages.iter().all(|(tone, _)| matches!(tone, Tone::Note | Tone::Warning)) && help.is_none();
    let text = help.unwrap_or_else(|| explanation(app));
    if lines.is_empty() || (is_new_warning && !text.is_empty()) {
        lines.extend(prose(text, room, FAINT));
    }
    let most = if app.messages.iter().any(|(tone, _)| *tone == Tone::Error) { most * 2 } else { most };
    if lines.len() > most.into() {
        lines.truncate(most.into());
        if let Some(last) = lines.last_mut() {
            last.push_span(" …");
        }
    }
    for line in lines.iter_mut() {
        line.spans.insert(0, " ".into());
    }
    lines
}

/// Returns where the text cursor goes, if a prompt is open.
pub fn keys_or_prompt(buffer: &mut Buffer, area: Rect, app: &App) -> Option<Position> {
    let Some(prompt) = &app.prompt else {
        write(buffer, area, [keys(app, area.width.into())]);
        return None;
    };
    let label = match prompt.purpose {
        Purpose::Search { .. } => " Find: ",
        Purpose::Filter => " Filter: ",
        Purpose::Palette => " Do: ",
        Purpose::Setting(_) => " Set to: ",
        Purpose::Export => " Export to: ",
        Purpose::Overwrite(_) => " Replace it? (y/n) ",
    };
    let scroll = prompt.text.visual_scroll(usize::from(area.width).saturating_sub(label.len() + 1));
    let mut passed = 0;
    let is_hidden = |c: &char| {
        passed += unicode_width::UnicodeWidthChar::width(*c).unwrap_or(0);
        passed <= scroll
    };
    let visible: String = prompt.text.value().chars().skip_while(is_hidden).collect();
    write(buffer, area, [Line::from(vec![span(label, ACCENT.bold()), span(visible, PLAIN)])]);
    let column = (label.len() + prompt.text.visual_cursor().saturating_sub(scroll))
        .min(usize::from(area.width).saturating_sub(1));
    if area.is_empty() { None } else { Some(Position::new(area.x + column as u16, area.y)) }
}

fn keys(app: &App, room: usize) -> Line<'static> {
    let length = |hint: &Hint| width(hint.keys) + hint.word.len() + 3;
    let mut used: usize = ALWAYS.iter().map(length).sum();
    let mut spans = Vec::new();
    let fits = |hint: &Hint| {
        used += length(hint);
        used <= room
    };
    for hint in hints(app).into_iter().take_while(fits).chain(ALWAYS) {
        spans.extend([span(format!(" {}", hint.keys), ACCENT.bold()), span(format!(" {} ", hint.word), PLAIN)]);
    }
    Line::from(spans)
}
