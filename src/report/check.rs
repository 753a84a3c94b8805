//! The report of `check`, whose sections the explorer shows too.

use super::document::{Block, Field, Grid, Report, Value};
use super::figure::{document, text};
use super::numbers::{self, chance, p_value, percent};
use crate::base::text::{amount, clip, counted, grouped};
use crate::feedback::{AuditNote, Notice, Result};
use crate::inference::checks::diagnostics::Meeting;
use crate::inference::{Fragility, Judge};
use crate::model::Fit;
use crate::workflows::Findings;

/// Beside the flagged, which are all listed.
const SHOWN_JUDGES: usize = 20;
const JUDGES_LEGEND: &str = "Agrees is the share of its votes for the other judges' favourite, beside the share \
                             expected. Infit is near 1 for a usual judge. Erratic: it follows the others too little, \
                             beyond chance. Side: it favours side a or side b.";
pub const MATRIX_TITLE: &str = "The leaders: % of the points that the row took, and was expected to";

pub struct CheckReport<'a> {
    pub fit: &'a Fit,
    pub findings: &'a Findings,
}

pub fn matrix_cell(meeting: &Meeting) -> String {
    let [observed, expected] =
        [meeting.record.points(), meeting.expected].map(|points| 100.0 * points / meeting.record.games());
    format!("{observed:.0}/{expected:.0}{}", if meeting.p() < 0.01 { "*" } else { " " })
}

fn flag(judge: &Judge) -> &'static str {
    match (judge.is_biased, judge.is_erratic) {
        (true, true) => "side, erratic",
        (true, false) => "side",
        (false, true) => "erratic",
        (false, false) => "",
    }
}

impl CheckReport<'_> {
    fn name(&self, side: u32) -> String {
        self.fit.estimates().side_name(side)
    }

    fn scale(&self) -> Vec<Block> {
        let mut blocks = vec![Block::Heading("Does one scale fit?".to_owned())];
        let Some(test) = &self.findings.scale else {
            let text = match self.fit.dataset().contests().orders() {
                Some(_) => "Finishing orders are not tested; see the leaders' records.",
                None => "It is not tested: that takes pairs that met twice, and loops among them.",
            };
            blocks.push(Block::Paragraph(text.to_owned()));
            return blocks;
        };
        let (p, gap) = (p_value(test.p), 100.0 * test.gap);
        blocks.push(Block::Paragraph(match test.p <= 0.05 {
            true => format!("No (p {p}). A typical pair's win chance is off by {gap:.1} percentage points."),
            false => format!("Nothing says otherwise (p {p})."),
        }));
        blocks.extend(
            test.cycles
                .iter()
                .map(|[a, b, c]| Block::Paragraph(format!("A cycle: {a} beats {b} beats {c} beats {a}."))),
        );
        let row = |meeting: &Meeting| {
            let [a, b] = meeting.sides.map(|side| clip(&self.name(side), 22));
            vec![a, numbers::record(meeting.record), b, percent(meeting.expected / meeting.record.games())]
        };
        if !test.broken.is_empty() {
            blocks.push(Block::Grid(Grid::new(
                &["<Did too well", "Record", "<Against", "Expected"],
                test.broken.iter().map(row),
            )));
        }
        blocks
    }

    fn judges(&self) -> Vec<Block> {
        let (judges, flagged) = (&self.findings.judges, self.findings.flagged().len());
        if judges.is_empty() {
            return Vec::new();
        }
        let row = |judge: &Judge| {
            let [agreement, expected] = [judge.agreement, judge.expected_agreement].map(chance);
            let (side, infit) = (judge.first_side.map(chance).unwrap_or_default(), format!("{:.2}", judge.infit));
            vec![clip(&judge.id, 16), grouped(judge.games), agreement, expected, side, infit, flag(judge).to_owned()]
        };
        let rows = judges.iter().take(flagged + SHOWN_JUDGES).map(row);
        let mut blocks = vec![
            Block::Heading(format!("Who judged badly? {flagged} of {} flagged", counted(judges.len(), "judge"))),
            Block::Grid(Grid::new(&["<Judge", "Games", "Agrees", "Expected", "Side a", "Infit", "<Flag"], rows)),
        ];
        if let Some(hidden @ 1..) = judges.len().checked_sub(flagged + SHOWN_JUDGES) {
            blocks.push(Block::Paragraph(format!("Not shown: {hidden} more, which the CSV table `judges` has.")));
        }
        blocks.push(Block::Paragraph(JUDGES_LEGEND.to_owned()));
        if flagged > 0 {
            let moves = self.findings.moves_in_words(self.fit.dataset());

            blocks.push(Block::Paragraph(format!("Without the flagged: {moves}.")));
        }
        blocks
    }

    fn fragility(&self) -> Vec<Block> {
        let sentence = |found: &Fragility| {
            let top = if found.k == 1 { "First place".to_owned() } else { format!("The top {}", found.k) };
            let unit = if found.of_judges { "judge" } else { super::wording::contest(self.fit.dataset()) };
            Block::Paragraph(match (found.count, &found.change) {
                (Some(count), Some([enters, leaves])) => {
                    format!("{top}: without {}, {enters} replaces {leaves}.", amount(count, unit))
                }
                _ => format!("{top}: no removal of {unit}s was found to change it."),
            })
        };
        let heading = self.findings.fragility.first().map(|_| Block::Heading("How fragile is the top?".to_owned()));
        heading.into_iter().chain(self.findings.fragility.iter().map(sentence)).collect()
    }

    fn reliability(&self) -> Vec<Block> {
        let mut text = format!("Scale separation reliability is {:.2}.", self.findings.separation);
        if let Some(half) = self.findings.split_half {
            text += &format!(" Random halves correlate by {half:.2}");
            text += &if half > 0.0 {
                format!(", which for the whole suggests {:.2}.", stepped_up(half))
            } else {
                ".".to_owned()
            };
            if stepped_up(half) < self.findings.separation - 0.15 {
                text += " The first figure is overstated where games are few or pairs were chosen by earlier results.";
            }
        }
        vec![Block::Heading("How reliable are the scores?".to_owned()), Block::Paragraph(text)]
    }

    /// All but the matrix, with a misfit that is small behind flagged judges.
    pub fn sections(&self) -> Vec<Vec<Block>> {
        let mut sections = vec![self.scale(), self.judges(), self.fragility(), self.reliability()];
        if self
            .findings
            .notices
            .first()
            .is_some_and(|notice| matches!(notice.finding(), Some(AuditNote::Judges { .. })))
        {
            sections.swap(0, 1);
        }
        sections
    }

    fn meetings(&self, meetings: &[Meeting]) -> Value {
        let id = |side: u32| {
            let members = self.fit.design().side(side).into_iter();
            Value::Text(
                Vec::from_iter(members.map(|place| self.fit.dataset().id(self.fit.design().item(place)))).join(" + "),
            )
        };
        Value::sheet(
            meetings,
            &[
                ("a", &|row| id(row.sides[0])),
                ("b", &|row| id(row.sides[1])),
                ("games", &|row| Value::Count(row.record.games())),
                ("observed", &|row| (row.record.points() / row.record.games()).into()),
                ("expected", &|row| (row.expected / row.record.games()).into()),
                ("p", &|row| row.p().into()),
            ],
        )
    }
}

/// By Spearman and Brown.
fn stepped_up(half: f64) -> f64 {
    2.0 * half / (1.0 + half)
}

impl Report for CheckReport<'_> {
    fn name(&self) -> &'static str {
        "Checks"
    }

    fn fields(&self) -> Vec<Field> {
        let (findings, scale) = (self.findings, self.findings.scale.as_ref());
        let judges = Value::sheet(
            &findings.judges,
            &[
                ("id", &|judge| judge.id.as_str().into()),
                ("games", &|judge| Value::Count(judge.games)),
                ("agreement", &|judge| judge.agreement.into()),
                ("expected_agreement", &|judge| judge.expected_agreement.into()),
                ("first_side", &|judge| judge.first_side.into()),
                ("infit", &|judge| judge.infit.into()),
                ("biased", &|judge| judge.is_biased.into()),
                ("erratic", &|judge| judge.is_erratic.into()),
            ],
        );
        let moves = Value::sheet(
            &findings.moves,
            &[
                ("id", &|(item, _)| self.fit.dataset().id(*item).into()),
                ("rank", &|(_, ranks)| ranks[0].into()),
                ("rank_without_flagged", &|(_, ranks)| ranks[1].into()),
            ],
        );
        let fragility = Value::sheet(
            &findings.fragility,
            &[
                ("k", &|found| found.k.into()),
                ("unit", &|found| if found.of_judges { "judges" } else { "contests" }.into()),
                ("count", &|found| found.count.map(Value::Count).into()),
                ("enters", &|found| found.change.as_ref().map(|names| names[0].as_str()).into()),
                ("leaves", &|found| found.change.as_ref().map(|names| names[1].as_str()).into()),
            ],
        );
        vec![
            ("scale_p", scale.map(|test| test.p).into()),
            ("scale_gap", scale.map(|test| test.gap).into()),
            (
                "cycles",
                Value::List(scale.iter().flat_map(|test| &test.cycles).map(|cycle| Value::texts(cycle)).collect()),
            ),
            ("separation_reliability", findings.separation.into()),
            ("split_half", findings.split_half.into()),
            ("broken_pairs", self.meetings(scale.map_or(&[], |test| &test.broken))),
            ("judges", judges),
            ("moves", moves),
            ("fragility", fragility),
            ("matrix", self.meetings(&Vec::from_iter(findings.matrix.iter().flatten().flatten().copied()))),
        ]
    }

    fn blocks(&self) -> Vec<Block> {
        let mut blocks = vec![Block::Paragraph(super::wording::title(self.fit.estimates()))];
        blocks.extend(self.sections().into_iter().flatten());
        let Findings { leaders, matrix, .. } = self.findings;
        let row = |(index, own): (usize, &Vec<Option<Meeting>>)| {
            let name = format!("{} {}", index + 1, clip(self.fit.dataset().label(leaders[index]), 12));
            std::iter::once(name)
                .chain(own.iter().map(|cell| cell.as_ref().map_or("· ".to_owned(), matrix_cell)))
                .collect()
        };
        if matrix.iter().flatten().any(Option::is_some) {
            let headings = ["<", "1 ", "2 ", "3 ", "4 ", "5 ", "6 ", "7 ", "8 "];
            blocks.push(Block::Heading(MATRIX_TITLE.to_owned()));
            blocks.push(Block::Grid(Grid::new(&headings[..=matrix.len()], matrix.iter().enumerate().map(row))));
        }
        blocks
    }

    fn notices(&self) -> Vec<Notice> {
        let mut notices = [self.findings.notices.clone(), self.fit.notices()].concat();
        notices.sort_by_key(|notice| std::cmp::Reverse(notice.severity()));
        notices
    }

    fn figure(&self) -> Result<String> {
        let [left, top, width, height] = [220.0, 54.0, 60.0, 28.0];
        let mut parts = vec![text(10.0, 20.0, "start", MATRIX_TITLE)];
        for ((item, own), row) in self.findings.leaders.iter().zip(&self.findings.matrix).zip(0..) {
            let (y, number) = (top + height * f64::from(row), (row + 1).to_string());
            parts.push(text(
                10.0,
                y + 18.0,
                "start",
                &format!("{number} {}", clip(self.fit.dataset().label(*item), 26)),
            ));
            parts.push(text(left + width * (f64::from(row) + 0.5), top - 8.0, "middle", &number));
            for (meeting, column) in own.iter().zip(0..).filter_map(|(cell, column)| Some((cell.as_ref()?, column))) {
                let (x, colour) =
                    (left + width * f64::from(column), if meeting.gap() > 0.0 { "#0072b2" } else { "#d55e00" });
                let shade = (2.0 * meeting.gap().abs()).min(0.6);
                let place = format!("x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\"");
                parts.push(format!("<rect {place} fill=\"{colour}\" fill-opacity=\"{shade:.2}\"/>"));
                parts.push(text(x + width / 2.0, y + 18.0, "middle", &matrix_cell(meeting)));
            }
        }
        let count = self.findings.matrix.len() as f64;
        Ok(document([(left + width * count + 10.0).max(480.0), top + height * count + 10.0], MATRIX_TITLE, &parts))
    }
}
