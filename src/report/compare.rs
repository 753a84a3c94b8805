//! The report of `compare`.

use super::Settings;
use super::document::{Block, Field, Grid, Report, Value};
use super::numbers::{self, p_value, percent};
use crate::inference::{Comparison, Estimate};
use crate::model::Fit;
use crate::notice::Notice;

pub struct CompareReport<'a> {
    pub fit: &'a Fit,
    pub settings: &'a Settings,
    pub comparison: Comparison,
}

impl Report for CompareReport<'_> {
    fn fields(&self) -> Vec<Field> {
        let (names, gaps) = (&self.fit.dataset().names, self.settings.scale.gaps());
        let intrinsic = |field: fn(Estimate) -> f64| {
            move |row: &Comparison| row.intrinsic_difference.map(|gap| field(gaps.estimate(gap))).into()
        };
        let pairs = Value::sheet(
            std::slice::from_ref(&self.comparison),
            &[
                ("a", &|row| names.ids[row.items[0]].as_str().into()),
                ("b", &|row| names.ids[row.items[1]].as_str().into()),
                ("a_name", &|row| names.labels[row.items[0]].as_str().into()),
                ("b_name", &|row| names.labels[row.items[1]].as_str().into()),
                ("difference", &|row| gaps.at(row.difference.value).into()),
                ("se", &|row| gaps.length(row.difference.se).into()),
                ("lower", &|row| gaps.at(row.difference.lower).into()),
                ("upper", &|row| gaps.at(row.difference.upper).into()),
                ("p", &|row| row.difference.p.into()),
                ("win_probability", &|row| row.win_probability.value.into()),
                ("win_lower", &|row| row.win_probability.lower.into()),
                ("win_upper", &|row| row.win_probability.upper.into()),
                ("intrinsic_difference", &intrinsic(|gap| gap.value)),
                ("intrinsic_se", &intrinsic(|gap| gap.se)),
                ("intrinsic_p", &intrinsic(|gap| gap.p)),
                ("wins", &|row| Value::Count(row.record.wins)),
                ("losses", &|row| Value::Count(row.record.losses)),
                ("ties", &|row| Value::Count(row.record.ties)),
            ],
        );
        vec![
            ("model", self.fit.model().name().into()),
            ("level", self.settings.level().get().into()),
            ("scale", self.settings.scale.name().into()),
            ("pairs", pairs),
        ]
    }

    fn blocks(&self) -> Vec<Block> {
        let Comparison { difference, intrinsic_difference, win_probability: win, record, items, .. } = self.comparison;
        let (scale, level) = (self.settings.scale, self.settings.level());
        let [first, second] = items.map(|item| self.fit.dataset().label(item));
        let gap = |name: &str, gap: Estimate| {
            vec![
                format!("{name} ({})", scale.unit()),
                scale.gaps().text(gap.value, 3),
                scale.gaps().interval(gap, 3),
                p_value(gap.p),
            ]
        };
        let mut rows = vec![gap("Score difference", difference)];
        rows.extend(intrinsic_difference.map(|difference| gap("Intrinsic difference", difference)));
        let ground = if self.fit.design().contest_terms().is_empty() { "" } else { ", on even terms" };
        rows.push(vec![
            format!("Chance to win{ground}"),
            percent(win.value),
            format!("{} to {}", percent(win.lower), percent(win.upper)),
            String::new(),
        ]);
        let verdict = match difference.p <= level.alpha() {
            true => format!(
                "At {}, {} is the stronger.",
                level.percent(),
                if difference.value > 0.0 { first } else { second }
            ),
            false => format!("At {}, the data cannot tell them apart.", level.percent()),
        };
        let met = match (record.games() > 0.0, record.ties > 0.0) {
            (false, _) => "They never met.".to_owned(),
            (true, ties) => {
                format!("Head to head: {} (wins–losses{}).", numbers::record(record), if ties { "–ties" } else { "" })
            }
        };
        vec![
            Block::Heading(format!("{first} against {second}")),
            Block::Grid(Grid::new(&["<", "Estimate", &format!("{} interval", level.percent()), "p"], rows)),
            Block::Paragraph(format!("{verdict} {met}")),
        ]
    }

    fn notices(&self) -> Vec<Notice> {
        self.comparison.notices.clone()
    }
}
