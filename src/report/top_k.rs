//! The report of `top-k`.

use super::document::{Block, Field, Grid, Report, Value};
use super::numbers::{self, p_value, rank_range};
use super::wording;
use crate::base::text::counted;
use crate::feedback::{Caution, Notice, Result};
use crate::inference::{ItemTest, LikelyRanks, Order, RankTests, TopK};
use crate::model::Fit;
use crate::settings::{Bootstrap, Settings};

pub struct TopKReport<'a> {
    fit: &'a Fit,
    options: &'a Bootstrap,
    /// None where there are too many items to test them all.
    tests: Option<&'a RankTests>,
    likely: &'a LikelyRanks,
    k: usize,
    items: Vec<ItemTest>,
}

impl<'a> TopKReport<'a> {
    pub fn new(
        fit: &'a Fit,
        settings: &'a Settings,
        tests: Option<&'a RankTests>,
        likely: &'a LikelyRanks,
    ) -> Result<Self> {
        let (order, k) = (Order::new(fit.estimates(), settings.by()), settings.k);
        let items = match tests {
            Some(tests) => tests.top_k(k)?,
            None => order.listing().map(|item| ItemTest::new(fit.estimates(), &order, item, None)).collect(),
        };
        Ok(Self { fit, options: &settings.bootstrap, tests, likely, k, items })
    }
}

impl Report for TopKReport<'_> {
    fn name(&self) -> &'static str {
        "The top K"
    }

    fn fields(&self) -> Vec<Field> {
        let options = self.options;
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
                ("chance", &|item| self.likely.chance_of(item.index, self.k).into()),
                ("likely_rank_lower", &|item| self.likely.range_of(item.index).map(|(best, _)| best).into()),
                ("likely_rank_upper", &|item| self.likely.range_of(item.index).map(|(_, worst)| worst).into()),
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
            ("likely_draws", self.likely.draws().into()),
            ("items", items),
        ]
    }

    fn blocks(&self) -> Vec<Block> {
        let options = self.options;
        let row = |item: &ItemTest| {
            let of = |field: fn(TopK) -> String| item.test.map(field).unwrap_or_default();
            vec![
                item.rank.map(|rank| rank.to_string()).unwrap_or_default(),
                item.name.clone(),
                self.likely.chance_of(item.index, self.k).map(numbers::chance).unwrap_or_default(),
                self.likely.range_of(item.index).map(|(best, worst)| rank_range(best, worst)).unwrap_or_default(),
                if item.rank.is_none() {
                    format!("not ranked ({})", item.status.name())
                } else {
                    of(|test| test.verdict.name().to_owned())
                },
                of(|test| p_value(test.p_in)),
                of(|test| p_value(test.p_out)),
                of(|test| test.standing.best_rank.to_string()),
                of(|test| test.standing.worst_rank.to_string()),
                of(|test| rank_range(test.standing.rank_lower, test.standing.rank_upper)),
            ]
        };
        let mut heading = format!("Top {} by {}", self.k, wording::ranked(self.fit.estimates(), options.by));
        let mut guide = format!(
            "Chance is the share of {} that put the item in the top {}.",
            counted(self.likely.draws(), "draw"),
            self.k
        );
        if let Some([inside, undecided, outside]) = self.tests.map(|tests| tests.counts(self.k)) {
            let scope = if options.simultaneous { "for all tested items together" } else { "for each item alone" };
            heading += &format!(": {inside} surely in, {undecided} undecided, {outside} surely out");
            guide += &format!(
                " Quote it for how likely that is, and the verdict for what is proven: that must hold against every \
                 rival at once, so it claims less. Its level is {} {scope}. A small p in shows that the item is in, \
                 and a small p out that it is out. Best and worst are one-sided bounds on the rank.",
                options.level.percent()
            );
        }
        let is_of_all = self.tests.is_none_or(RankTests::is_of_all);
        let listed = self.items.iter().filter(|item| !is_of_all || item.rank.is_some());
        let headings = ["#", "<Item", "Chance", "Likely", "<Verdict", "p in", "p out", "Best", "Worst", "Strict"];
        let estimates = self.fit.estimates();
        let mut blocks = vec![
            Block::Paragraph(wording::title(estimates)),
            Block::Heading(heading),
            Block::Paragraph(guide),
            Block::Grid(Grid::new(&headings, listed.map(row))),
        ];
        blocks.extend(
            wording::unscored(estimates, &Order::new(estimates, options.by)).map(|line| Block::Paragraph(line + ".")),
        );
        blocks
    }

    fn notices(&self) -> Vec<Notice> {
        let own = self.tests.map_or_else(|| vec![Notice::new(Caution::NoRankIntervals)], RankTests::notices);
        own.into_iter().chain(self.likely.notice()).chain(self.fit.notices()).collect()
    }
}
