//! The selected item against the marked one, in place of the top-K pane.

use crate::base::text::{clip, width};
use crate::inference::{Comparison, Home};
use crate::report::numbers::{self, p_value, percent};
use crate::report::wording::chance;
use crate::settings::Audience;
use crate::tui::action::Pane;
use crate::tui::app::shown::Shown;
use crate::tui::app::{App, Window};
use crate::tui::view::style::{FAINT, PLAIN, STRONG, WARNING, framed, line, prose, write};
use ratatui::buffer::Buffer;
use ratatui::layout::Margin;

pub fn draw(buffer: &mut Buffer, window: &mut Window, app: &App, shown: &Shown) {
    let Some([selected, marked]) = app.duel() else { return };
    let inside = framed(
        buffer,
        window.frame,
        &format!("4 Against ◆{}", shown.name(marked)),
        "esc clears the mark",
        app.focus == Pane::TopK,
    )
    .inner(Margin::new(1, 0));
    let (room, gaps) = (usize::from(inside.width), app.settings.scale.gaps(shown.estimates()));
    let lines = match (app.tasks.duel.value(), app.tasks.duel.error()) {
        (Some(duel), _) => {
            let gap = duel.difference;
            let verdict = if gap.p > app.settings.level().alpha() {
                "too close to call"
            } else if gap.value > 0.0 {
                "surely stronger"
            } else {
                "surely weaker"
            };
            let ground = match duel.home {
                Home::Neither => "",
                Home::First => ", at home",
                Home::Second => ", away",
            };
            let lead = format!("{} ({})", gaps.text(gap.value, 2), gaps.interval(gap, 2));
            vec![
                line(clip(shown.name(selected), room.saturating_sub(width(ground))) + ground, STRONG),
                line(format!("{verdict}, p {}", p_value(gap.p)), PLAIN),
                line(format!("{} {lead}", if width(&lead) + 9 <= room { "by score" } else { "by" }), PLAIN),
                line(chances(shown, &duel), PLAIN),
                if let Some(matchup) = duel.matchup.filter(|own| own.value != 0.0 && !duel.is_contradicted()) {
                    let record = numbers::record(duel.record);
                    let met = if duel.record.games() > 0.0 { format!("; record {record}") } else { String::new() };
                    let style = if duel.is_turned() { WARNING } else { PLAIN };
                    line(format!("with a matchup of {}{met}", gaps.text(matchup.value, 2)), style)
                } else if duel.is_contradicted() {
                    line(format!("yet their record: {}!", numbers::record(duel.record)), WARNING)
                } else if duel.record.games() > 0.0 {
                    line(format!("their record: {}", numbers::record(duel.record)), PLAIN)
                } else {
                    line("they never met", PLAIN)
                },
            ]
        }
        (_, Some(error)) => prose(error.message(Audience::Explorer), room, WARNING),
        _ => prose("Comparing…", room, FAINT),
    };
    write(buffer, inside, lines);
}

fn chances(shown: &Shown, duel: &Comparison) -> String {
    let win = duel.win_probability;
    if let Some(tie) = duel.tie_probability {
        let [win, tie, loss] = [win.value, tie, duel.loss_probability()].map(numbers::chance);
        return format!("wins {win}, ties {tie}, loses {loss}");
    }
    let word = match chance(shown.estimates()) {
        "Expected points" => "points",
        "Chance to be ahead" => "ahead",
        _ => "wins",
    };
    format!("{word} {} ({} to {})", percent(win.value), percent(win.lower), percent(win.upper))
}
