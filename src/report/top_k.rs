//! The report of `top-k`.

use super::document::{Block, Field, Grid, Report, Value};
use super::numbers::{p_value, rank_range};
use super::wording;
use crate::error::Result;
use crate::inference::{ItemTest, RankTests, TopK};
use crate::model::Fit;
use crate::notice::Notice;
use crate::text::counted;

pub struct TopKReport<'a> {
    fit: &'a Fit,
    tests: &'a RankTests,
    k: usize,
    items: Vec<ItemTest>,
}

impl<'a> TopKReport<'a> {
    pub fn new(fit: &'a Fit, tests: &'a RankTests, k: usize) -> Result<Self> {
        Ok(Self { fit, tests, k, items: tests.top_k(k)? })
    }
}

impl Report for TopKReport<'_> {
    fn fields(&self) -> Vec<Field> {
        let options = &self.tests.options;
        let of = |field: fn(TopK) -> Value| move |item: &ItemTest| item.test.map(field).into();
        let items = Value::sheet(
            &self.items,
            &[
                ("id", &|item| item.id.as_str().into()),
                ("name", &|item| item.name.as_str().into()),
                ("status", &|item| item.status.name().into()),
                ("rank", &|item| item.rank.into()),
                ("verdict", &of(|test| test.verdict.name().into())),
                ("p_in", &of(|test| test.p_in.into())),
                ("p_out", &of(|test| test.p_out.into())),
                ("critical", &of(|test| test.standing.critical.into())),
                ("best_rank", &of(|test| test.standing.best_rank.into())),
                ("worst_rank", &of(|test| test.standing.worst_rank.into())),
                ("rank_lower", &of(|test| test.standing.rank_lower.into())),
                ("rank_upper", &of(|test| test.standing.rank_upper.into())),
                ("se_estimated", &|_| self.fit.has_estimated_errors().into()),
            ],
        );
        vec![
            ("model", self.fit.model().name().into()),
            ("k", self.k.into()),
            ("level", options.level.get().into()),
            ("rank_by", options.by.name().into()),
            ("simultaneous", options.simultaneous.into()),
            ("bootstrap", options.draws.into()),
            ("seed", Value::Integer(options.seed)),
            ("items", items),
        ]
    }

    fn blocks(&self) -> Vec<Block> {
        let options = &self.tests.options;
        let row = |item: &ItemTest| {
            let of = |field: fn(TopK) -> String| item.test.map(field).unwrap_or_default();
            vec![
                item.rank.map(|rank| rank.to_string()).unwrap_or_default(),
                item.name.clone(),
                item.test.map_or_else(
                    || format!("not ranked ({})", item.status.name()),
                    |test| test.verdict.name().to_owned(),
                ),
                of(|test| p_value(test.p_in)),
                of(|test| p_value(test.p_out)),
                of(|test| test.standing.best_rank.to_string()),
                of(|test| test.standing.worst_rank.to_string()),
                of(|test| rank_range(test.standing.rank_lower, test.standing.rank_upper)),
            ]
        };
        let [inside, undecided, outside] = self.tests.counts(self.k);
        let scope = if options.simultaneous { "for all tested items together" } else { "for each item alone" };
        vec![
            Block::Paragraph(wording::headline(self.fit.estimates()).join(" · ")),
            Block::Heading(format!(
                "Top {} by {}: {inside} surely in, {undecided} undecided, {outside} surely out",
                self.k,
                wording::part(options.by)
            )),
            Block::Paragraph(format!(
                "The level is {} {scope}, from {}. A small p in shows that the item is in, and a small p out that it \
                 is out. Best and worst are one-sided bounds on the rank.",
                options.level.percent(),
                counted(options.draws, "draw")
            )),
            Block::Grid(Grid::new(
                &["#", "<Item", "<Verdict", "p in", "p out", "Best", "Worst", "Ranks"],
                self.items.iter().map(row),
            )),
        ]
    }

    fn notices(&self) -> Vec<Notice> {
        [self.tests.notices(), self.fit.notices()].concat()
    }
}
