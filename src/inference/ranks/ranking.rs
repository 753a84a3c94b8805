//! Items in rank order, with their scores and intervals.

use crate::data::{ByItem, Dataset, ItemIndex, Place, Record, Status};
use crate::feedback::Result;
use crate::inference::Estimate;
use crate::inference::intervals::estimate::Allowance;
use crate::model::{Fit, PointEstimates};
use crate::settings::{Level, RankBy};

/// Values this close share a rank; the fit is not more exact than that.
const SAME: f64 = 1e-8;

/// Every item of the dataset in the order of the listings.
pub struct Order {
    /// The ranked items, then the provisional ones, then the rest by their status.
    pub items: Vec<ItemIndex>,
    /// 0 where there is none.
    ranks: ByItem<u32>,
    pub ranked: usize,
    /// Those that are unbeaten by the ranked ones.
    pub above: Vec<ItemIndex>,
}

impl Order {
    /// Whether any of the items above the ranking has lost, to another of them.
    pub fn have_lost_above(&self, dataset: &Dataset) -> bool {
        self.above.iter().any(|item| dataset.record(*item).losses > 0.0)
    }

    pub fn new(estimates: &PointEstimates, by: RankBy) -> Self {
        let (dataset, design) = (estimates.dataset(), estimates.design());
        let mut valued: Vec<_> = estimates.ranked(by).map(|(place, value)| (value, design.item(place))).collect();
        valued.sort_unstable_by(|x, y| y.0.total_cmp(&x.0));
        let mut ranks: ByItem<u32> = vec![0; dataset.len()].into();
        let mut ranked = Vec::with_capacity(valued.len());
        for equal in valued.chunk_by_mut(|x, y| x.0 - y.0 < SAME) {
            let rank = ranked.len() as u32 + 1;
            equal.sort_unstable_by_key(|(_, item)| *item);
            for (_, item) in equal {
                ranks[*item] = rank;
                ranked.push(*item);
            }
        }
        let merit = |item: ItemIndex| match design.place(item) {
            Some(place) => estimates.score(place),
            None => dataset.record(item).wins - dataset.record(item).losses,
        };
        let mut rest: Vec<ItemIndex> = dataset.items().filter(|item| ranks[*item] == 0).collect();
        let group = |item: &ItemIndex| (design.place(*item).is_none(), estimates.status(*item));
        rest.sort_by(|x, y| group(x).cmp(&group(y)).then(merit(*y).total_cmp(&merit(*x))));
        let above = rest.iter().copied().filter(|item| design.status(*item) == Status::Above).collect();
        Self { items: [&ranked[..], &rest].concat(), ranks, ranked: ranked.len(), above }
    }

    /// As programs get them: those that are `above` first.
    pub fn listing(&self) -> impl Iterator<Item = ItemIndex> {
        let above: foldhash::HashSet<ItemIndex> = self.above.iter().copied().collect();
        self.above.iter().copied().chain(self.iter().filter(move |item| !above.contains(item)))
    }

    pub fn rank(&self, item: ItemIndex) -> Option<usize> {
        match self.ranks[item] {
            0 => None,
            rank => Some(rank as usize),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = ItemIndex> + Clone {
        self.items.iter().copied()
    }

    /// The ranked items alone, the best first.
    pub fn leaders(&self) -> impl Iterator<Item = ItemIndex> + Clone {
        self.iter().take(self.ranked)
    }
}

/// One row of a ranking. Scores are in log-odds, with mean zero over the ranked items unless one is the anchor.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Item {
    /// The id, as the comparisons write it.
    pub id: String,
    /// The label from the items file, or else the id.
    pub name: String,
    /// Whether it is fitted, and why not.
    pub status: Status,
    /// From 1; equal values share a rank.
    pub rank: Option<usize>,
    /// θ. In a model with a prior, an unseen item has the score that its covariates predict.
    pub score: Option<Estimate>,
    /// α, if the item has every covariate.
    pub intrinsic: Option<Estimate>,
    /// (x − x̄)ᵀβ, likewise.
    pub explained: Option<Estimate>,
    /// Whether α passes the threshold Φ⁻¹(1 − 0.025/n)·se: the covariates do not explain this item.
    pub unexplained: Option<bool>,
    /// Over all its comparisons, those with unfitted items too.
    pub record: Record,
    pub(crate) index: ItemIndex,
}

impl Item {
    pub(crate) fn part(&self, by: RankBy) -> Option<Estimate> {
        match by {
            RankBy::Score => self.score,
            RankBy::Intrinsic => self.intrinsic,
            RankBy::Explained => self.explained,
        }
    }

    pub(crate) fn is_predicted(&self) -> bool {
        self.status == Status::Unseen && self.score.is_some()
    }
}

impl Fit {
    /// Every item in rank order, after those that are [`Status::Above`] and before the other unranked ones.
    pub fn ranking(&self, by: RankBy, level: Level) -> Vec<Item> {
        let order = Order::new(self.estimates(), by);
        order.listing().map(|item| self.row(item, &order, level, None)).collect()
    }

    /// One item by id or name, ranked by score.
    pub fn item(&self, id: &str, level: Level) -> Result<Item> {
        Ok(self.row(self.dataset().find(id)?, &Order::new(self.estimates(), RankBy::Score), level, None))
    }

    /// `variance` is measured from the mean of all fitted items.
    fn part(&self, by: RankBy, place: Place, mut variance: f64, level: Level) -> Option<Estimate> {
        let (value, anchor) = (self.value(by, place)?, self.estimates().zero_point().anchor);
        if !self.has_doubts() && self.zero_covariance().is_none() {
            return Some(Estimate::new(value, variance, Allowance::NONE, level));
        }
        let mut linear = self.zero();
        self.add_part(&mut linear, by, place, 1.0);
        if by == RankBy::Score {
            if anchor == Some(place) {
                return Some(Estimate::new(value, 0.0, Allowance::NONE, level));
            }
            variance = (variance + self.zero_point_excess(&linear)).max(self.covariance().variance_error(place));
            linear.parameters.extend(anchor.map(|anchor| (anchor.row(), -1.0)));
        }
        Some(Estimate::new(value, variance, self.allowance(&linear, variance), level))
    }

    /// `exact` is the score's variance, where it has been solved for and the table's is an estimate.
    pub(crate) fn row(&self, item: ItemIndex, order: &Order, level: Level, exact: Option<f64>) -> Item {
        let (dataset, design) = (self.dataset(), self.design());
        let part = |by: RankBy| {
            let place = design.place(item)?;
            let variance =
                exact.map_or_else(|| self.variance(by, place), |exact| self.variance_given(by, place, exact))?;
            self.part(by, place, variance, level)
        };
        let is_predicted = design.model().has_prior() && design.status(item) == Status::Unseen;
        let intrinsic = part(RankBy::Intrinsic);
        let unexplained = match intrinsic {
            Some(intrinsic) if self.has_covariates() => Some(intrinsic.value.abs() > self.threshold(intrinsic.se)),
            _ => None,
        };
        Item {
            id: dataset.id(item).to_owned(),
            name: dataset.label(item).to_owned(),
            status: self.estimates().status(item),
            rank: order.rank(item),
            score: if is_predicted { Some(self.predict_unseen(item, level)) } else { part(RankBy::Score) },
            intrinsic,
            explained: part(RankBy::Explained),
            unexplained,
            record: dataset.record(item),
            index: item,
        }
    }
}
