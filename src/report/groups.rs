//! The report of `fit --by`: the groups side by side.

use super::document::{Block, Field, Grid, Report, Value};
use super::numbers::{Axis, p_value, significant};
use crate::base::text::{clip, grouped, listing};
use crate::feedback::Notice;
use crate::inference::Estimate;
use crate::settings::Settings;
use crate::workflows::{Across, Groups};

pub struct GroupsReport<'a> {
    pub groups: &'a Groups,
    pub settings: &'a Settings,
    /// How many items are listed.
    pub top: usize,
    /// Of the scores.
    pub axis: Axis,
    /// Those of the fit to all groups.
    pub notices: Vec<Notice>,
}

impl GroupsReport<'_> {
    /// A row for each thing and each group that has it.
    fn long(&self, all: &[Across], shown: impl Fn(Estimate) -> Estimate) -> Value {
        let mut rows = Vec::new();
        for own in all {
            rows.extend(
                own.estimates.iter().enumerate().filter_map(|(group, found)| Some((own, group, shown((*found)?)))),
            );
        }
        Value::sheet(
            &rows,
            &[
                ("id", &|(own, ..)| own.id.as_str().into()),
                ("name", &|(own, ..)| own.name.as_str().into()),
                ("group", &|(_, group, _)| self.groups.names[*group].as_str().into()),
                ("rank", &|(own, group, _)| own.ranks.get(*group).copied().flatten().into()),
                ("estimate", &|(.., found)| found.value.into()),
                ("se", &|(.., found)| found.se.into()),
                ("lower", &|(.., found)| found.lower.into()),
                ("upper", &|(.., found)| found.upper.into()),
                ("p_differs", &|(own, ..)| own.p.into()),
            ],
        )
    }

    fn wide(&self, first: &str, all: &[Across], cell: impl Fn(Estimate, Option<usize>) -> String) -> Block {
        let names: Vec<String> = self.groups.names.iter().map(|name| format!(" {}", clip(name, 14))).collect();
        let headings: Vec<&str> =
            [first].into_iter().chain(names.iter().map(String::as_str)).chain(["Differs? p"]).collect();
        let row = |own: &Across| {
            let cells = own.estimates.iter().zip(0..).map(|(found, group)| {
                found.map(|found| cell(found, own.ranks.get(group).copied().flatten())).unwrap_or_default()
            });
            [clip(&own.name, 24)].into_iter().chain(cells).chain([own.p.map(p_value).unwrap_or_default()]).collect()
        };
        Block::Grid(Grid::new(&headings, all.iter().map(row)))
    }

    fn listed(&self) -> &[Across] {
        &self.groups.items[..self.top.min(self.groups.items.len())]
    }
}

impl Report for GroupsReport<'_> {
    fn name(&self) -> &'static str {
        "Rankings by group"
    }

    fn fields(&self) -> Vec<Field> {
        let sizes: Vec<(&String, &f64)> = self.groups.names.iter().zip(&self.groups.comparisons).collect();
        let groups = Value::sheet(
            &sizes,
            &[("name", &|own| own.0.as_str().into()), ("comparisons", &|own| Value::Count(*own.1))],
        );
        vec![
            ("by", self.settings.groups.as_deref().into()),
            ("level", self.settings.level().get().into()),
            ("scale", self.settings.scale.name().into()),
            ("p_differ", self.groups.p.into()),
            ("groups", groups),
            ("coefficients", self.long(&self.groups.coefficients, |found| found)),
            ("items", self.long(self.listed(), |found| self.axis.estimate(found))),
        ]
    }

    fn blocks(&self) -> Vec<Block> {
        let (groups, alpha, axis) = (self.groups, self.settings.level().alpha(), self.axis);
        let sizes =
            groups.names.iter().zip(&groups.comparisons).map(|(name, size)| format!("{name} ({})", grouped(*size)));
        let mut differing: Vec<&Across> = groups.items.iter().filter(|own| own.p.is_some_and(|p| p <= alpha)).collect();
        differing.sort_by(|x, y| x.p.unwrap_or(1.0).total_cmp(&y.p.unwrap_or(1.0)));
        let mut verdict = match groups.p {
            Some(p) if p <= alpha => format!("The groups differ (p {}).", p_value(p)),
            Some(p) => format!("Nothing shows that the groups differ as a whole (p {}).", p_value(p)),
            None => "No item has a score in two groups, so they cannot be compared.".to_owned(),
        };
        if !differing.is_empty() {
            verdict += &format!(
                " These items' scores surely differ between groups: {}.",
                listing(differing.iter().map(|own| &own.name), 12)
            );
        }
        let mut blocks = vec![
            Block::Paragraph(format!("Comparisons in each group: {}.", listing(sizes, 12))),
            Block::Paragraph(verdict),
        ];
        if !groups.coefficients.is_empty() {
            blocks.push(Block::Heading("Coefficients, in log-odds per unit".to_owned()));
            blocks.push(self.wide("<Term", &groups.coefficients, |found, _| significant(found.value, 3)));
        }
        blocks.push(Block::Heading(format!(
            "Rank and score in each group, in {} on one zero point",
            self.settings.scale.unit()
        )));
        blocks.push(self.wide("<Item", self.listed(), |found, rank| {
            format!("{} {:>5}", rank.map(|rank| format!("#{rank}")).unwrap_or_default(), axis.text(found.value, 2))
        }));
        let allowance = "An item's p allows for all the items that are tested, so most are 1.";
        blocks.insert(blocks.len() - 1, Block::Paragraph(allowance.to_owned()));
        if self.top < groups.items.len() {
            blocks.push(Block::Paragraph(format!(
                "Not shown: {} more.",
                grouped((groups.items.len() - self.top) as f64)
            )));
        }
        blocks
    }

    fn notices(&self) -> Vec<Notice> {
        [&self.groups.notices[..], &self.notices].concat()
    }
}
