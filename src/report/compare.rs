//! The report of `compare`.

use super::document::{Block, Field, Grid, Report, Value};
use super::numbers::{self, p_value, percent};
use super::wording;
use crate::data::{ByItem, ItemIndex};
use crate::feedback::Notice;
use crate::inference::{Comparison, Estimate, Home};
use crate::model::Fit;
use crate::settings::Settings;

pub struct CompareReport<'a> {
    pub fit: &'a Fit,
    pub settings: &'a Settings,
    pub comparison: Comparison,
}

impl Report for CompareReport<'_> {
    fn name(&self) -> &'static str {
        "Head to head"
    }

    fn fields(&self) -> Vec<Field> {
        let (names, gaps) = (&self.fit.dataset().names, self.settings.scale.gaps(self.fit.estimates()));
        let intrinsic = |field: fn(Estimate) -> f64| {
            move |row: &Comparison| row.intrinsic_difference.map(|gap| field(gaps.estimate(gap))).into()
        };
        let side = |names: &ByItem<String>, side: &[ItemIndex]| {
            Value::Text(side.iter().map(|item| names[*item].as_str()).collect::<Vec<_>>().join(" + "))
        };
        let pairs = Value::sheet(
            std::slice::from_ref(&self.comparison),
            &[
                ("a", &|row| side(&names.ids, &row.sides[0])),
                ("b", &|row| side(&names.ids, &row.sides[1])),
                ("a_name", &|row| side(&names.labels, &row.sides[0])),
                ("b_name", &|row| side(&names.labels, &row.sides[1])),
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
                ("tie_probability", &|row| row.tie_probability.into()),
                ("loss_probability", &|row| row.loss_probability().into()),
                ("games_to_decide", &|row| {
                    row.games_to_decide.filter(|games| games.is_finite()).map(Value::Count).into()
                }),
                ("expected_points", &|row| {
                    (row.win_probability.value + row.tie_probability.unwrap_or(0.0) / 2.0).into()
                }),
                ("matchup", &|row| row.matchup.map(|lead| gaps.at(lead.value)).into()),
                ("matchup_se", &|row| row.matchup.map(|lead| gaps.length(lead.se)).into()),
                ("home", &|row| match row.home {
                    Home::Neither => Value::Null,
                    Home::First => side(&names.ids, &row.sides[0]),
                    Home::Second => side(&names.ids, &row.sides[1]),
                }),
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
        let Comparison { difference, intrinsic_difference, win_probability: win, record, ref sides, .. } =
            self.comparison;
        let (scale, level) = (self.settings.scale, self.settings.level());
        let [first, second] = sides.each_ref().map(|side| self.fit.dataset().labels(side.iter().copied()).join(" & "));
        let gap = |name: &str, gap: Estimate| {
            vec![
                format!("{name} ({})", scale.unit()),
                scale.gaps(self.fit.estimates()).text(gap.value, 3),
                scale.gaps(self.fit.estimates()).interval(gap, 3),
                p_value(gap.p),
            ]
        };
        let mut rows = vec![gap("Score difference", difference)];
        rows.extend(intrinsic_difference.map(|difference| gap("Intrinsic difference", difference)));
        rows.extend(self.comparison.matchup.map(|lead| gap("Their matchup adds", lead)));
        let ground = match self.comparison.matchup {
            _ if self.comparison.home == Home::First => ", at home",
            _ if self.comparison.home == Home::Second => ", away",
            Some(_) => ", with their matchup",
            None if self.fit.design().contest_terms().is_empty() => "",
            None => ", on even terms",
        };
        rows.push(vec![
            format!("{}{ground}", wording::chance(self.fit.estimates())),
            percent(win.value),
            format!("{} to {}", percent(win.lower), percent(win.upper)),
            String::new(),
        ]);
        if let Some(tie) = self.comparison.tie_probability {
            for (name, chance) in [("Chance of a tie", tie), ("Chance to lose", self.comparison.loss_probability())] {
                rows.push(vec![name.to_owned(), percent(chance), String::new(), String::new()]);
            }
        }
        let verdict = match difference.p <= level.alpha() {
            true => format!(
                "At {}, {} is the stronger.",
                level.percent(),
                if difference.value > 0.0 { &first } else { &second }
            ),
            false => {
                let more =
                    wording::more_games(self.comparison.games_to_decide.unwrap_or(f64::INFINITY), "between them");
                format!("At {}, the data cannot tell them apart. {more}", level.percent())
            }
        };
        let verdict = if self.comparison.is_contradicted() {
            verdict + " That is by all their games; their own record says otherwise."
        } else {
            verdict
        };
        let verdict = match self.comparison.is_turned() {
            true => format!(
                "{verdict} Yet their matchup favours {}.",
                if difference.value > 0.0 { &second } else { &first }
            ),
            false => verdict,
        };
        let verdict = match intrinsic_difference {
            Some(gap) if gap.p <= level.alpha() => {
                let ahead = if gap.value > 0.0 { &first } else { &second };
                format!("{verdict} That is by score. {ahead} is further ahead of what its covariates predict.")
            }
            _ => verdict,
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
