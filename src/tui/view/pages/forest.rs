//! All coefficients on one scale: per standard deviation of their terms.

use super::Content;
use crate::inference::{Coefficient, Estimate};
use crate::report::numbers::{p_value, signed};
use crate::tui::app::App;
use crate::tui::app::shown::Shown;
use crate::tui::view::charts::{Ruler, labelled};
use crate::tui::view::style::{ACCENT, FAINT, PLAIN, prose, span};

pub fn content(app: &App, shown: &Shown, room: usize) -> (String, Content) {
    let (level, title) = (app.settings.level(), "Coefficients per standard deviation".to_owned());
    let standardised = |coefficient: Coefficient| {
        let (own, spread) = (coefficient.new_items.unwrap_or(coefficient.estimate), coefficient.spread);
        (
            coefficient.name,
            Estimate {
                value: own.value * spread,
                se: own.se * spread,
                lower: own.lower * spread,
                upper: own.upper * spread,
                p: own.p,
            },
        )
    };
    let mut rows: Vec<(String, Estimate)> =
        shown.fit().iter().flat_map(|fit| fit.coefficients(level)).map(standardised).collect();
    if rows.is_empty() {
        return (
            title,
            Content::Sheet(prose("There are no coefficients yet. Toggle a covariate in pane 1.", room, FAINT)),
        );
    }
    rows.sort_by(|x, y| y.1.value.abs().total_cmp(&x.1.value.abs()));
    let text = format!(
        "The change in score, in log-odds, for one standard deviation more of each term; the largest first. The {} \
         intervals and p-values are those for new items. One that crosses ┊ could be no effect.",
        level.percent()
    );
    let figures = rows
        .iter()
        .map(|(name, estimate)| (name.clone(), format!("{:>6}  p {}", signed(estimate.value, 2), p_value(estimate.p))));
    let chart = labelled(figures.collect(), room, |cells| {
        let ruler = Ruler::over(rows.iter().flat_map(|(_, estimate)| [estimate.lower, estimate.upper, 0.0]), cells);
        (
            rows.iter()
                .map(|(_, estimate)| {
                    span(ruler.interval(*estimate), if estimate.p <= level.alpha() { ACCENT } else { PLAIN })
                })
                .collect(),
            ruler.ends(|value| signed(value, 2)),
        )
    });
    (title, Content::Sheet([prose(text, room, FAINT), vec![Default::default()], chart].concat()))
}
