//! The report of `fit`: the ranking, its intervals and the coefficients.

use super::document::{Block, Field, Report, Value};
use super::{figure, wording};
use crate::data::ItemIndex;
use crate::feedback::{Caution, Control, Notice, Result};
use crate::inference::{Estimate, Item, LikelyRanks, Pools, RankTests, Standing, Test};
use crate::model::Fit;
use crate::settings::{RankBy, Settings};
use std::sync::Arc;

pub struct FitReport<'a> {
    pub fit: &'a Fit,
    pub settings: &'a Settings,
    pub items: Vec<Item>,
    pub ranks: Option<foldhash::HashMap<ItemIndex, Standing>>,
    pub likely: Option<LikelyRanks>,
    /// How many items have a score, and how many a rank, whether or not they are listed.
    pub scored: usize,
    pub ranked: usize,
    pub(super) adequacy: Option<Test>,
    pub(super) pools: Pools,
    /// Why there are no rank intervals, though draws were asked for.
    omission: Option<Notice>,
}

impl<'a> FitReport<'a> {
    /// `ranks` is the bootstrap of all items under these settings, if it has been run already.
    pub fn new(fit: &'a Fit, settings: &'a Settings, ranks: Option<Arc<RankTests>>, control: &Control) -> Result<Self> {
        let options = &settings.bootstrap;
        let is_too_large = options.draws > 0 && !fit.can_test_all(options.draws);
        // The tests' draws are freed before those of the likely ranks are made.
        let ranks = fit.tests_unasked(ranks, options, control)?.map(|tests| tests.standings().collect());
        let omission = if is_too_large { Some(Notice::new(Caution::NoRankIntervals)) } else { None };
        let likely = if options.draws > 0 { Some(fit.likely_ranks_watched(options, control)?) } else { None };
        let items = fit.ranking(settings.by(), settings.level());
        let scored = items.iter().filter(|item| item.score.is_some()).count();
        let ranked = items.iter().filter(|item| item.rank.is_some()).count();
        Ok(Self {
            fit,
            settings,
            items,
            ranks,
            likely,
            scored,
            ranked,
            adequacy: fit.estimates().adequacy(control)?,
            pools: fit.pools_watched(settings.level(), control)?,
            omission,
        })
    }

    /// Keeps the first items. Those with no score take no place from those that have one.
    pub fn keep_top(&mut self, count: usize) {
        let mut spare = count.saturating_sub(self.scored);
        self.items.retain(|item| {
            let is_kept = item.score.is_some() || spare > 0;
            spare -= usize::from(item.score.is_none() && is_kept);
            is_kept
        });
        self.items.truncate(count);
    }

    /// K of the chances. With few items, the first place is what is in question.
    pub fn k(&self) -> usize {
        if self.settings.k < self.ranked { self.settings.k } else { 1 }
    }

    pub fn likely_range(&self, item: &Item) -> Option<(usize, usize)> {
        self.likely.as_ref()?.range_of(item.index)
    }

    pub fn tier(&self, item: &Item) -> Option<usize> {
        self.likely.as_ref()?.tier_of(item.index)
    }

    pub fn chance(&self, item: &Item) -> Option<f64> {
        self.likely.as_ref()?.chance_of(item.index, self.k())
    }

    pub fn standing(&self, item: &Item) -> Option<Standing> {
        self.ranks.as_ref()?.get(&item.index).copied()
    }

    pub fn is_estimated(&self) -> bool {
        self.fit.has_estimated_errors()
    }

    fn data_field(&self) -> Value {
        let (dataset, design) = (self.fit.dataset(), self.fit.design());
        Value::Object(vec![
            ("rows", Value::Integer(dataset.reading.rows)),
            ("skipped_rows", Value::Integer(dataset.reading.skipped_rows())),
            ("comparisons", Value::Count(dataset.comparisons())),
            ("items", dataset.len().into()),
            ("compared_items", dataset.compared().count().into()),
            ("fitted_items", design.items().into()),
            ("detected", Value::texts(&dataset.reading.detected)),
            ("first_contest", dataset.reading.first_contest.as_str().into()),
            ("layout", Value::Text(wording::layout_flags(&dataset.reading))),
        ])
    }

    fn fit_field(&self) -> Value {
        let adequacy = self.adequacy.map(|test| {
            Value::Object(vec![("statistic", test.statistic.into()), ("df", test.df.into()), ("p", test.p.into())])
        });
        let accuracy = self.fit.covariance().accuracy().map(|accuracy| {
            Value::Object(vec![
                ("draws", accuracy.draws.into()),
                ("typical", accuracy.typical.into()),
                ("worst", accuracy.worst.into()),
            ])
        });
        Value::Object(vec![
            ("log_likelihood", self.fit.log_likelihood().into()),
            ("explained_share", self.fit.explained_share().into()),
            ("adequacy", adequacy.into()),
            ("tau", self.fit.tau().into()),
            ("drift", self.fit.drift().into()),
            ("drift_lower", self.fit.drift_interval(self.settings.level()).map(|[lower, _]| lower).into()),
            ("drift_upper", self.fit.drift_interval(self.settings.level()).map(|[_, upper]| upper).into()),
            ("experience", self.fit.score_fit().timeline().map(|timeline| timeline.trends()[0]).into()),
            ("ageing", self.fit.score_fit().timeline().map(|timeline| timeline.trends()[1]).into()),
            ("standard_errors", wording::errors(self.fit.estimates()).into()),
            ("anytime", self.fit.looks().is_some().into()),
            ("clusters", self.fit.covariance().clusters().into()),
            ("se_accuracy", accuracy.into()),
        ])
    }

    fn item_sheet(&self) -> Value {
        let of = |by: RankBy, field: fn(Estimate) -> f64| {
            move |item: &Item| {
                item.part(by).map(|part| field(self.settings.scale.of(self.fit.estimates(), by).estimate(part))).into()
            }
        };
        Value::sheet(
            &self.items,
            &[
                ("id", &|item| item.id.as_str().into()),
                ("name", &|item| item.name.as_str().into()),
                ("status", &|item| item.status.name().into()),
                ("rank", &|item| item.rank.into()),
                ("rank_lower", &|item| self.standing(item).map(|standing| standing.rank_lower).into()),
                ("rank_upper", &|item| self.standing(item).map(|standing| standing.rank_upper).into()),
                ("score", &of(RankBy::Score, |part| part.value)),
                ("se", &of(RankBy::Score, |part| part.se)),
                ("lower", &of(RankBy::Score, |part| part.lower)),
                ("upper", &of(RankBy::Score, |part| part.upper)),
                ("intrinsic", &of(RankBy::Intrinsic, |part| part.value)),
                ("intrinsic_se", &of(RankBy::Intrinsic, |part| part.se)),
                ("intrinsic_p", &of(RankBy::Intrinsic, |part| part.p)),
                ("explained", &of(RankBy::Explained, |part| part.value)),
                ("wins", &|item| Value::Count(item.record.wins)),
                ("losses", &|item| Value::Count(item.record.losses)),
                ("ties", &|item| Value::Count(item.record.ties)),
                ("intrinsic_lower", &of(RankBy::Intrinsic, |part| part.lower)),
                ("intrinsic_upper", &of(RankBy::Intrinsic, |part| part.upper)),
                ("explained_se", &of(RankBy::Explained, |part| part.se)),
                ("unexplained", &|item| item.unexplained.into()),
                ("predicted", &|item| item.is_predicted().into()),
                ("se_estimated", &|item| (self.is_estimated() && self.fit.design().place(item.index).is_some()).into()),
                ("likely_rank_lower", &|item| self.likely_range(item).map(|(best, _)| best).into()),
                ("likely_rank_upper", &|item| self.likely_range(item).map(|(_, worst)| worst).into()),
                ("chance", &|item| self.chance(item).into()),
                ("tier", &|item| self.tier(item).into()),
            ],
        )
    }
}

impl Report for FitReport<'_> {
    fn name(&self) -> &'static str {
        "Ranking"
    }

    fn fields(&self) -> Vec<Field> {
        let options = &self.settings.bootstrap;
        let summary = [
            ("model", self.fit.model().name().into()),
            ("level", options.level.get().into()),
            ("scale", self.settings.scale.name().into()),
            ("rank_by", options.by.name().into()),
            ("simultaneous", options.simultaneous.into()),
            ("bootstrap", options.draws.into()),
            ("seed", Value::Integer(options.seed)),
            ("k", self.k().into()),
            ("likely_draws", self.likely.as_ref().map(LikelyRanks::draws).into()),
            ("min_games", (self.settings.spec.min_games as usize).into()),
            (
                "anchor",
                self.fit
                    .estimates()
                    .zero_point()
                    .anchor
                    .map(|place| self.fit.dataset().id(self.fit.design().item(place)))
                    .into(),
            ),
            ("as_of", wording::as_of(self.fit.dataset()).as_deref().into()),
            ("setting", wording::setting(self.fit.estimates()).into()),
            ("field", self.fit.score_fit().field_level().is_some().into()),
            ("terms_tried", self.settings.tried.into()),
            ("data", self.data_field()),
            ("fit", self.fit_field()),
        ];
        summary.into_iter().chain(self.sheets()).collect()
    }

    fn sheets(&self) -> Vec<Field> {
        self.term_sheets().into_iter().chain([("items", self.item_sheet())]).collect()
    }

    fn blocks(&self) -> Vec<Block> {
        let mut blocks = vec![Block::Paragraph(wording::title(self.fit.estimates()))];
        blocks.extend(
            self.fit
                .tau()
                .map(|tau| Block::Paragraph(format!("The spread of intrinsic scores, tau, is {tau:.3} log-odds."))),
        );
        blocks.extend(wording::drift(self.fit, self.settings.level()).map(Block::Paragraph));
        blocks.extend(self.term_blocks());
        blocks.extend(self.ranking_blocks());
        blocks
    }

    fn notices(&self) -> Vec<Notice> {
        let few_draws = self.likely.as_ref().and_then(LikelyRanks::notice);
        self.fit.notices().into_iter().chain(self.omission.clone()).chain(few_draws).collect()
    }

    fn figure(&self) -> Result<String> {
        Ok(figure::ranking(self, usize::MAX))
    }

    fn figures(&self) -> Vec<String> {
        [vec![figure::ranking(self, figure::USUAL_ITEMS)], self.curve_figures()].concat()
    }

    fn moving_fit(&self) -> Option<(&Fit, &Settings)> {
        let scores = self.fit.score_fit();
        // Where errors are estimates, a trace would take longer than the fit.
        let is_traced = scores.timeline().is_some() && scores.field_level().is_none() && !self.is_estimated();
        if is_traced { Some((self.fit, self.settings)) } else { None }
    }
}
