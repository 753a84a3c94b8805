//! Items in rank order, with their scores and intervals.

use super::{Estimate, Level};
use crate::error::Result;
use crate::input::Record;
use crate::model::{Estimates, Fit, Model, RankBy, Status};

/// Values this close share a rank; the fit is not more exact than that.
const SAME: f64 = 1e-8;

/// Every item of the dataset in the order of the listings.
pub struct Order {
    /// `above` first, then the ranked items, then the rest.
    pub items: Vec<u32>,
    /// By item.
    ranks: Vec<u32>,
    pub ranked: usize,
}

impl Order {
    pub fn new(point: &Estimates, by: RankBy) -> Self {
        let design = point.design();
        let mut valued: Vec<(f64, u32)> =
            (0..design.items()).filter_map(|place| Some((point.value(by, place)?, place as u32))).collect();
        valued.sort_unstable_by(|x, y| y.0.total_cmp(&x.0));
        let (mut ranks, mut ranked) = (vec![0; design.statuses.len()], Vec::with_capacity(design.statuses.len()));
        for equal in valued.chunk_by_mut(|x, y| x.0 - y.0 < SAME) {
            let rank = ranked.len() as u32 + 1;
            equal.sort_unstable_by_key(|(_, place)| *place);
            for (_, place) in equal {
                ranks[design.fitted[*place as usize]] = rank;
                ranked.push(design.fitted[*place as usize] as u32);
            }
        }
        let merit = |item: usize| {
            let record = point.dataset.results.totals[item];
            design.place(item).map_or(record.wins - record.losses, |place| point.scores()[place])
        };
        let mut rest: Vec<usize> = (0..ranks.len()).filter(|item| ranks[*item] == 0).collect();
        rest.sort_by(|x, y| design.statuses[*x].cmp(&design.statuses[*y]).then(merit(*y).total_cmp(&merit(*x))));
        let (above, below) = rest.split_at(rest.partition_point(|item| design.statuses[*item] == Status::Above));
        let items =
            above.iter().map(|item| *item as u32).chain(ranked).chain(below.iter().map(|item| *item as u32)).collect();
        Self { items, ranks, ranked: valued.len() }
    }

    pub fn rank(&self, item: usize) -> Option<usize> {
        Some(self.ranks[item] as usize).filter(|rank| *rank > 0)
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> + Clone {
        self.items.iter().map(|item| *item as usize)
    }

    /// The ranked items alone, the best first.
    pub fn leaders(&self) -> impl Iterator<Item = usize> + Clone {
        self.iter().filter(|item| self.ranks[*item] > 0)
    }
}

/// One row of a ranking. Scores are in log-odds, with mean zero over the fitted items.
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
    /// θ. In [`Model::Shrunk`] an unseen item has the score that its covariates predict.
    pub score: Option<Estimate>,
    /// α, if the item has every covariate.
    pub intrinsic: Option<Estimate>,
    /// (x − x̄)ᵀβ, likewise.
    pub explained: Option<Estimate>,
    /// Whether α passes the threshold Φ⁻¹(1 − 0.025/n)·se: the covariates do not explain this item.
    pub unexplained: Option<bool>,
    /// Over all its comparisons, those with unfitted items too.
    pub record: Record,
    pub(crate) index: usize,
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
        let order = Order::new(&self.point, by);
        order.iter().map(|item| self.row(item, &order, level, None)).collect()
    }

    /// One item by id or name, ranked by score.
    pub fn item(&self, id: &str, level: Level) -> Result<Item> {
        Ok(self.row(self.point.dataset.find(id)?, &Order::new(&self.point, RankBy::Score), level, None))
    }

    /// `exact` is the score's variance, where it has been solved for and the table's is an estimate.
    pub(crate) fn row(&self, item: usize, order: &Order, level: Level, exact: Option<f64>) -> Item {
        let (dataset, design) = (&self.point.dataset, self.point.design());
        let part = |by: RankBy| {
            let place = design.place(item)?;
            let variance =
                exact.map_or_else(|| self.variance(by, place), |exact| self.variance_given(by, place, exact))?;
            Some(Estimate::new(self.point.value(by, place)?, variance, level))
        };
        let is_predicted = design.model == Model::Shrunk && design.statuses[item] == Status::Unseen;
        let intrinsic = part(RankBy::Intrinsic);
        let has_covariates = !self.point.terms().features.is_empty();
        Item {
            id: dataset.names.ids[item].clone(),
            name: dataset.label(item).to_owned(),
            status: design.statuses[item],
            rank: order.rank(item),
            score: if is_predicted { Some(self.predict_unseen(item, level)) } else { part(RankBy::Score) },
            intrinsic,
            explained: part(RankBy::Explained),
            unexplained: intrinsic
                .filter(|_| has_covariates)
                .map(|intrinsic| intrinsic.value.abs() > self.threshold(intrinsic.se)),
            record: dataset.results.totals[item],
            index: item,
        }
    }
}
