//! The fit on screen, and what is read off it.

use super::App;
use crate::data::{ByItem, ItemIndex};
use crate::inference::{Item, Order, RankTests};
use crate::model::{Fit, PointEstimates};
use crate::report::wording;
use crate::settings::RankBy;
use crate::tui::jobs::fitting::{Fitted, Rankings};
use foldhash::HashMap;
use std::cell::OnceCell;
use std::sync::Arc;

/// The rankings before the last change, and each present item's number in them.
struct Before {
    rankings: Arc<Rankings>,
    /// None if the items are the same.
    numbers: Option<ByItem<Option<ItemIndex>>>,
}

pub struct Shown {
    pub fitted: Fitted,
    /// Which opening of the files it comes from.
    pub reading: u64,
    before: Option<Before>,
    /// By item: the score variances that were solved for, on the sparse path.
    pub exact: HashMap<ItemIndex, f64>,
    /// It takes a pass over all items, which is too much for every frame.
    low_reliability: OnceCell<Option<String>>,
}

impl Shown {
    pub fn after(previous: Option<Self>, fitted: Fitted, reading: u64) -> Self {
        let low_reliability = OnceCell::new();
        let Some(previous) = previous else {
            return Self { fitted, reading, before: None, exact: HashMap::default(), low_reliability };
        };
        let covariance = |fitted: &Fitted| fitted.fit.as_ref().map(|fit| Arc::as_ptr(fit.covariance()));
        let exact =
            if covariance(&fitted) == covariance(&previous.fitted) { previous.exact } else { HashMap::default() };
        if Arc::ptr_eq(&previous.fitted.rankings, &fitted.rankings) {
            return Self { fitted, reading, before: previous.before, exact, low_reliability };
        }
        let (old, new) = (previous.fitted.estimates().dataset(), fitted.estimates().dataset());
        let mut numbers = None;
        if !Arc::ptr_eq(&old.names, &new.names) {
            let known = old.by_id();
            numbers = Some(new.ids().map(|id| known.get(id).copied()).collect());
        }
        Self {
            fitted,
            reading,
            before: Some(Before { rankings: previous.fitted.rankings, numbers }),
            exact,
            low_reliability,
        }
    }

    pub fn estimates(&self) -> &PointEstimates {
        self.fitted.estimates()
    }

    pub fn fit(&self) -> Option<&Arc<Fit>> {
        self.fitted.fit.as_ref()
    }

    pub fn order(&self, by: RankBy) -> &Order {
        self.fitted.rankings.order(by)
    }

    pub fn name(&self, item: ItemIndex) -> &str {
        self.estimates().dataset().label(item)
    }

    pub fn has_covariates(&self) -> bool {
        self.estimates().has_covariates()
    }

    pub fn low_reliability(&self) -> Option<&str> {
        self.low_reliability.get_or_init(|| wording::low_reliability(self.fit()?)).as_deref()
    }

    /// Whether the last change left every score as it was.
    pub fn scores_stood_still(&self) -> bool {
        self.before
            .as_ref()
            .is_none_or(|before| Arc::ptr_eq(before.rankings.estimates.score_fit(), self.estimates().score_fit()))
    }

    pub fn has_moved(&self, by: RankBy) -> bool {
        !self.scores_stood_still() && self.order(by).leaders().any(|item| self.movement(by, item).unwrap_or(0) != 0)
    }

    /// The places that the item has risen since the last change.
    pub fn movement(&self, by: RankBy, item: ItemIndex) -> Option<i64> {
        let Before { rankings, numbers } = self.before.as_ref()?;
        let old = numbers.as_ref().map_or(Some(item), |numbers| numbers[item])?;
        // With no covariates nothing was explained, and so there was no order to move from.
        if by == RankBy::Explained && !rankings.estimates.has_covariates() {
            return None;
        }
        Some(rankings.order(by).rank(old)? as i64 - self.order(by).rank(item)? as i64)
    }

    /// Whether the item's interval is an estimate that has not been replaced by a solve.
    pub fn is_rough(&self, item: ItemIndex) -> bool {
        !self.estimates().is_dense()
            && self.estimates().design().place(item).is_some()
            && !self.exact.contains_key(&item)
    }

    /// What goes before such an interval. The explained part's is always exact.
    pub fn rough_mark(&self, by: RankBy, item: ItemIndex) -> &'static str {
        if self.is_rough(item) && by != RankBy::Explained { "~" } else { "" }
    }
}

impl App {
    /// The item's row, once the errors are known.
    pub fn row(&self, item: ItemIndex) -> Option<Item> {
        let shown = self.shown.as_ref()?;
        Some(shown.fit()?.row(
            item,
            shown.order(self.settings.by()),
            self.settings.level(),
            shown.exact.get(&item).copied(),
        ))
    }

    /// The bootstrap that has tested this item under the present settings, if any has.
    pub fn tests_of(&self, item: ItemIndex) -> Option<Arc<RankTests>> {
        let alone = || {
            // One item's test does not hold for all together, so it stands in only where that is not run.
            if self.settings.bootstrap.simultaneous && self.tasks.ranks.key().is_some() {
                return None;
            }
            self.tasks.inspection.value()?.tests.clone()
        };
        let has_item = |tests: &Arc<RankTests>| tests.standing_of(item).is_some();
        self.tasks.ranks.value().filter(has_item).or_else(|| alone().filter(has_item))
    }

    /// The bootstrap of all items, once it is complete.
    pub fn all_tests(&self) -> Option<Arc<RankTests>> {
        self.tasks.ranks.value().filter(|tests| tests.is_of_all())
    }

    /// Whether the fit on screen is not the one that the settings now ask for.
    pub fn is_stale(&self) -> bool {
        self.shown.as_ref().is_some_and(|Shown { fitted, reading, .. }| {
            *reading != self.reading
                || fitted.recipe.input != self.settings.input
                || fitted.recipe.spec != self.settings.spec
        })
    }
}
