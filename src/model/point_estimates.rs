//! A fit's point estimates, which are known well before their errors.

use super::algebra::add_scaled;
use super::design::Design;
use super::likelihood::{outcome_chances, outcome_information};
use super::projection::Projection;
use super::score_fit::{Algebra, ScoreFit};
use super::terms::Terms;
use super::zero_point::ZeroPoint;
use crate::data::{Dataset, ItemIndex, Place, Status};
use crate::feedback::{FitNote, Notice, Result, RowNote, SetAside, TimeNote};
use crate::settings::{Model, RankBy, Spec, StandardErrors};
use nalgebra::DVector;
use std::sync::Arc;

/// The scores, split by the item covariates.
pub struct PointEstimates {
    dataset: Dataset,
    spec: Spec,
    score_fit: Arc<ScoreFit>,
    projection: Projection,
    coefficients: DVector<f64>,
    /// By place; it means nothing for incomplete items.
    explained: DVector<f64>,
    zero_point: ZeroPoint,
}

/// What is left of an exact 0 by rounding.
fn snapped(value: f64) -> f64 {
    if value.abs() < 1e-12 { 0.0 } else { value }
}

impl PointEstimates {
    pub fn new(dataset: &Dataset, spec: &Spec, score_fit: Arc<ScoreFit>, terms: Terms) -> Result<Self> {
        let projection = Projection::new(terms, score_fit.spread())?;
        let coefficients = projection.coefficients(score_fit.scores());
        let features = coefficients.len() - 1;
        let explained = projection.basis().columns(1, features) * coefficients.rows(1, features);
        let zero_point = ZeroPoint::new(dataset, spec, &score_fit)?;
        Ok(Self {
            dataset: dataset.clone(),
            spec: spec.clone(),
            score_fit,
            projection,
            coefficients,
            explained,
            zero_point,
        })
    }

    /// These scores split by other covariates. In `care` that is the other fit; in `shrunk` a
    /// refit would move the scores a little.
    pub fn with_covariates(&self, covariates: &[String]) -> Result<Self> {
        let spec = Spec { covariates: covariates.to_vec(), ..self.spec.clone() };
        let terms = Terms::new(&self.dataset, self.design(), covariates)?;
        Self::new(&self.dataset, &spec, self.score_fit.clone(), terms)
    }

    /// The same with the model's scores, where these are against the field.
    pub fn unfielded(&self) -> Result<Option<Self>> {
        let (Some(beneath), true) = (self.score_fit.beneath(), self.spec.is_against_field) else { return Ok(None) };
        let spec = Spec { is_against_field: false, ..self.spec.clone() };
        let terms = Terms::new(&self.dataset, self.design(), &spec.covariates)?;
        Self::new(&self.dataset, &spec, beneath.clone(), terms).map(Some)
    }

    /// For refits to much the same contests, which keep the pools' spreads.
    pub fn spec_for_refits(&self) -> Spec {
        let pools = self.design().contests().pools().map(|pool| pool.name.clone());
        Spec { pool_spreads: pools.zip(self.design().pool_spreads().iter().copied()).collect(), ..self.spec.clone() }
    }

    pub fn dataset(&self) -> &Dataset {
        &self.dataset
    }

    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    pub fn score_fit(&self) -> &Arc<ScoreFit> {
        &self.score_fit
    }

    pub fn design(&self) -> &Design {
        self.score_fit.design()
    }

    pub fn model(&self) -> Model {
        self.design().model()
    }

    pub fn is_dense(&self) -> bool {
        self.score_fit.algebra() == Algebra::Dense
    }

    pub fn projection(&self) -> &Projection {
        &self.projection
    }

    pub fn terms(&self) -> &Terms {
        &self.projection.terms
    }

    pub fn has_covariates(&self) -> bool {
        !self.terms().features.is_empty()
    }

    /// The intercept, then a coefficient per standard deviation of each feature.
    pub fn coefficients(&self) -> &DVector<f64> {
        &self.coefficients
    }

    /// The chances of a win, a loss and a tie at this difference of scores. Unless ties are
    /// modelled they are half a win each, and the first is the expected points.
    pub fn chances(&self, difference: f64) -> [f64; 3] {
        outcome_chances(self.design().grades(), self.grade_coefficients(), difference)
    }

    /// The same, averaged over a normal error of the difference.
    pub fn mean_chances(&self, difference: f64, variance: f64) -> [f64; 3] {
        // The points are close enough for the logistic curve however wide the law is.
        let spread = variance.max(0.0).sqrt();
        let step = 0.7 / (spread / 1.5).clamp(1.0, 50.0);
        let (count, mut chances, mut total) = ((5.0 / step) as i32, [0.0; 3], 0.0);
        for point in (-count..=count).map(|index| step * f64::from(index)) {
            let weight = (-point * point / 2.0).exp();
            add_scaled(&mut chances, weight, &self.chances(difference + point * spread));
            total += weight;
        }
        chances.map(|chance| chance / total)
    }

    /// What one more contest says about this difference.
    pub fn information(&self, difference: f64) -> f64 {
        outcome_information(self.design().grades(), self.grade_coefficients(), difference)
    }

    fn grade_coefficients(&self) -> &[f64] {
        &self.score_fit.parameters()[self.design().grade_indices()]
    }

    pub fn zero_point(&self) -> &ZeroPoint {
        &self.zero_point
    }

    pub fn errors(&self) -> StandardErrors {
        self.score_fit.effective(self.spec.errors)
    }

    pub fn status(&self, item: ItemIndex) -> Status {
        match self.design().place(item) {
            Some(place) if self.zero_point.is_idle[place] => Status::Idle,
            Some(place) if self.zero_point.is_provisional[place] => Status::Provisional,
            _ => self.design().status(item),
        }
    }

    /// The places that a ranking orders, each with its value.
    pub fn ranked(&self, by: RankBy) -> impl Iterator<Item = (Place, f64)> {
        let established = self.design().places().filter(|place| !self.zero_point.is_provisional[*place]);
        established.filter_map(move |place| Some((place, self.value(by, place)?)))
    }

    /// θ, with mean zero over all fitted items.
    pub fn score(&self, place: Place) -> f64 {
        self.score_fit.scores()[place.row()]
    }

    /// The value at a place among the fitted items. An incomplete item has only a score.
    pub fn value(&self, by: RankBy, place: Place) -> Option<f64> {
        let value = match by {
            RankBy::Score => self.score(place) + self.zero_point.shift,
            _ if !self.terms().complete[place] => return None,
            RankBy::Intrinsic => self.score(place) - self.coefficients[0] - self.explained[place.row()],
            RankBy::Explained => self.explained[place.row()],
        };
        Some(snapped(value))
    }

    pub fn item_value(&self, by: RankBy, item: ItemIndex) -> Option<f64> {
        self.value(by, self.design().place(item)?)
    }

    /// n − d − 1.
    pub fn residual_df(&self) -> usize {
        self.terms().complete_items().saturating_sub(self.coefficients.len())
    }

    /// ‖α‖² and ‖θ − mean‖² over the complete items.
    pub fn sums_of_squares(&self) -> (f64, f64) {
        let (mut of_intrinsic, mut of_scores) = (0.0, 0.0);
        for place in self.design().places() {
            if let Some(intrinsic) = self.value(RankBy::Intrinsic, place) {
                of_intrinsic += intrinsic * intrinsic;
                of_scores += (self.score(place) - self.coefficients[0]).powi(2);
            }
        }
        (of_intrinsic, of_scores)
    }

    pub fn explained_share(&self) -> Option<f64> {
        let (intrinsic, total) = self.sums_of_squares();
        if self.has_covariates() && total > 1e-20 { Some(1.0 - intrinsic / total) } else { None }
    }

    /// The explained share less what as many useless covariates would explain: the adjusted R².
    pub fn share_beyond_chance(&self) -> Option<f64> {
        let (items, left) = (self.terms().complete_items() as f64, self.residual_df() as f64);
        Some(if left == 0.0 { 0.0 } else { 1.0 - (1.0 - self.explained_share()?) * (items - 1.0) / left })
    }

    /// The covariates in the fit, then the contest terms and the pools.
    pub fn term_names(&self) -> Vec<&str> {
        self.terms()
            .active
            .iter()
            .map(|active| &active.name)
            .chain(self.design().contest_terms())
            .chain(self.design().contests().pools().map(|pool| &pool.name))
            .map(String::as_str)
            .collect()
    }

    pub fn set_aside(&self) -> impl Iterator<Item = &SetAside> {
        self.design().set_aside().iter().chain(&self.terms().set_aside)
    }

    /// Namesakes matter little if they have no rank.
    fn weighed(&self, notice: &Notice) -> Notice {
        let Some(RowNote::Namesakes { names, by_ids, .. }) = notice.finding() else { return notice.clone() };
        let is_ranked = |name: &String| self.dataset.find(name).is_ok_and(|item| self.status(item) == Status::Fitted);
        let are_ranked = names.len() > 20 || names.iter().any(is_ranked);
        Notice::new(RowNote::Namesakes { names: names.clone(), by_ids: by_ids.clone(), are_ranked })
    }

    fn separate_groups(&self) -> Option<FitNote> {
        let (groups, model) = (self.design().groups(), self.model());
        let is_large = |counts: &[usize]| counts[1] > 0 && counts[1] * 10 >= counts[0];
        let sizes = Vec::from_iter(groups.iter().map(Vec::len));
        // In `care` a few strays are named among the items that have no score.
        if sizes.len() < 2 || !(model.has_prior() || is_large(&sizes)) {
            return None;
        }
        let is_ranked = |item: &&u32| self.status(ItemIndex(**item)) == Status::Fitted;
        let mut ranked = Vec::from_iter(groups.iter().map(|group| group.iter().filter(is_ranked).count()));
        ranked.sort_unstable_by_key(|count| std::cmp::Reverse(*count));
        Some(FitNote::SeparateGroups { sizes, model, touches_ranks: !model.has_prior() || is_large(&ranked) })
    }

    pub fn notices(&self) -> Vec<Notice> {
        let mut notices: Vec<Notice> = self.set_aside().cloned().map(Notice::new).collect();
        // A doubt about how the file was read outweighs any about the fit.
        notices.extend(self.dataset.reading.notices.iter().map(|notice| self.weighed(notice)));
        notices.extend_from_slice(self.design().notices());
        notices.extend(self.separate_groups().map(Notice::new));
        notices.extend(self.schedule_note().map(Notice::new));
        notices.extend_from_slice(&self.terms().notices);
        if self.spec.is_anytime {
            notices.push(Notice::new(TimeNote::Anytime));
        }
        if self.dataset.clock.is_some()
            && self.spec.drift.is_none()
            && !self.score_fit.timeline().is_some_and(|timeline| timeline.is_drift_evident)
        {
            notices.push(Notice::new(TimeNote::NoDrift));
        }
        if let Some(clock) = self.dataset.clock.as_ref().filter(|clock| clock.now > clock.stepped(clock.end, 1)) {
            let [last, now] = [clock.end, clock.now].map(|time| clock.kind.text(time));
            notices.push(Notice::new(TimeNote::PastTheEnd { last, now }));
        }
        notices
    }
}
