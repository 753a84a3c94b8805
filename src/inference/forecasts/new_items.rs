//! Scores for new items, and for changed ones that inherit an existing item's intrinsic score.

use super::covariate_values::{Value, Values};
use super::new_items_spread::SpreadLaw;
use crate::base::text::listing;
use crate::data::{ItemIndex, header};
use crate::feedback::{Control, Result};
use crate::inference::Estimate;
use crate::inference::intervals::error_law::ErrorLaw;
use crate::inference::terms::contrast::Linear;
use crate::model::Fit;
use crate::settings::{Level, RankBy, Threshold};
use nalgebra::DVector;

/// How far past the fitted items' values, as a share of their range, a prediction gets a note.
const FAR: f64 = 0.25;

/// An item to score: a new one, or a changed form of a fitted one.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Candidate {
    name: String,
    base: Option<String>,
    values: Vec<(String, String)>,
}

impl Candidate {
    /// A new item, whose intrinsic score is unknown.
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), base: None, values: Vec::new() }
    }

    /// Inherits this item's intrinsic score, and its covariates where none is set.
    pub fn base(self, item: &str) -> Self {
        Self { base: Some(item.to_owned()), ..self }
    }

    /// Sets a column's value, as the items file would write it.
    pub fn set(mut self, column: &str, value: impl ToString) -> Self {
        self.values.push((column.to_owned(), value.to_string()));
        self
    }
}

/// A predicted score.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prediction {
    /// The candidate's name.
    pub name: String,
    /// The id of the item whose intrinsic score it inherits.
    pub base: Option<String>,
    /// The score, with an interval for the candidate's own true score.
    pub score: Estimate,
    /// The rank that this score would take among the fitted items.
    pub rank: usize,
    /// The chance of beating the opponent, or else an item of average score.
    pub win_probability: Estimate,
    /// Whether the base's intrinsic score passes the threshold.
    pub unexplained: Option<bool>,
    /// What had to be assumed.
    pub notes: Vec<String>,
    pub(crate) id: String,
}

/// How to predict.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Predictions {
    pub(crate) level: Level,
    pub(crate) threshold: Threshold,
    pub(crate) against: Option<String>,
}

impl Predictions {
    /// The intervals' level.
    pub fn level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// What a changed item inherits.
    pub fn threshold(self, threshold: Threshold) -> Self {
        Self { threshold, ..self }
    }

    /// The fitted item that win probabilities are against.
    pub fn against(self, item: &str) -> Self {
        Self { against: Some(item.to_owned()), ..self }
    }
}

/// A candidate with its base found and its values.
#[derive(Clone)]
pub struct Resolved {
    pub id: String,
    pub name: String,
    pub base: Option<ItemIndex>,
    pub values: Values,
}

/// A score as a form in the fit, plus what the fit does not know of it.
struct Forecast {
    /// The item whose intrinsic score it inherits.
    base: Option<ItemIndex>,
    linear: Linear,
    /// What the soft threshold takes off.
    shift: f64,
    /// Its variance beyond the form's: so many times τ², and the rest.
    spreads: f64,
    unknown_variance: f64,
    unexplained: Option<bool>,
    notes: Vec<String>,
}

/// What all intervals of one call share.
struct Scope<'a> {
    level: Level,
    spread: Option<SpreadLaw<'a>>,
}

impl Fit {
    /// Φ⁻¹(1 − 0.025/n)·se, which keeps the chance of marking any item falsely under 5%.
    pub(crate) fn threshold(&self, se: f64) -> f64 {
        let law = ErrorLaw { degrees: self.covariance().degrees(None) };
        law.critical(0.05 / self.terms().complete_items() as f64) * se
    }

    fn forecast(&self, base: Option<ItemIndex>, values: &Values, threshold: Threshold) -> Forecast {
        let mut notes = Vec::new();
        let place = base.and_then(|base| self.place_with(RankBy::Intrinsic, base).ok());
        if let (Some(base), None) = (base, place) {
            let base = self.dataset().label(base);
            notes.push(format!("{base} has no intrinsic score to pass on, so this is scored as new"));
        }
        let inherited = place.map_or_else(|| self.zero().coefficients, |place| self.features(place));
        let mut unused = Vec::new();
        let mut linear = Linear {
            parameters: Vec::new(),
            coefficients: self.estimates().encode(values, inherited.clone(), &mut unused) - inherited,
        };
        if !unused.is_empty() {
            let mut causes: Vec<&String> = Vec::new();
            for (_, cause) in &unused {
                if !causes.contains(&cause) {
                    causes.push(cause);
                }
            }
            notes.push(format!(
                "{}: {} stands in",
                listing(causes, 4),
                if place.is_some() { "the base's value" } else { "the mean" }
            ));
        }
        for (feature, column) in self.terms().features.iter().zip(1..) {
            let standard = linear.coefficients[column] + place.map_or(0.0, |place| self.basis()[(place.row(), column)]);
            let (value, (least, most)) = (feature.centre + standard * feature.scale, feature.range);
            let name = &self.terms().active[feature.active].name;
            let note = format!("{name} is far outside the fitted items' range, where the line is untested");
            if (value - value.clamp(least, most)).abs() > FAR * (most - least) && !notes.contains(&note) {
                notes.push(note);
            }
        }
        linear.coefficients[0] = f64::from(place.is_none());
        let of_line = (&self.estimates().projection().inverse_gram * &linear.coefficients).dot(&linear.coefficients);
        // In `shrunk` the coefficients' own covariance allows for other items.
        let mut spreads = if self.tau().is_some() { 0.0 } else { of_line };
        let Some(place) = place else {
            // In `shrunk` the fitted items' own mean is a draw too; in `care` the intercept's term above has it.
            let of_mean = if self.tau().is_some() { 1.0 / self.design().items() as f64 } else { 0.0 };
            spreads += 1.0 + of_mean;
            // A mean that stands in for a value leaves out what that value would have explained.
            let terms = self.terms();
            let is_unused = |active: usize| unused.iter().any(|(index, _)| *index == active);
            let lost = DVector::from_fn(linear.coefficients.len(), |column, _| {
                if column > 0 && is_unused(terms.features[column - 1].active) {
                    self.estimates().coefficients()[column]
                } else {
                    0.0
                }
            });
            let unknown_variance = (&terms.gram * &lost).dot(&lost) / terms.complete_items() as f64;
            return Forecast { base: None, linear, shift: 0.0, spreads, unknown_variance, unexplained: None, notes };
        };
        linear.parameters.push((place.row(), 1.0));
        let intrinsic = self.estimates().value(RankBy::Intrinsic, place).unwrap_or(0.0);
        let limit = self.threshold(self.variance(RankBy::Intrinsic, place).unwrap_or(0.0).sqrt());
        let shift = if threshold == Threshold::Soft { -intrinsic.clamp(-limit, limit) } else { 0.0 };
        Forecast {
            base,
            linear,
            shift,
            spreads,
            unknown_variance: 0.0,
            unexplained: Some(intrinsic.abs() > limit),
            notes,
        }
    }

    /// `linear` is the forecast's form or its lead over an opponent, and `origin` is added to it.
    fn forecast_estimate(
        &self,
        forecast: &Forecast,
        linear: &Linear,
        origin: f64,
        variance: f64,
        scope: &Scope,
    ) -> Estimate {
        let known = variance + forecast.unknown_variance;
        let total = known + forecast.spreads * self.new_item_variance();
        let mut doubt = self.allowance(linear, variance);
        if let (Some(spread), None) = (self.spread_error(), forecast.base) {
            doubt = doubt.with_at_most(spread.degrees);
        }
        // The threshold moves the estimate and teaches nothing, so the interval covers it both ways.
        let [plain, shifted] = [0.0, forecast.shift].map(|shift| {
            let estimate = Estimate::new(self.value_of(linear) + origin + shift, total, doubt, scope.level);
            let Some(law) = &scope.spread else { return estimate };
            let stretch = doubt.law.critical(scope.level.alpha()) / ErrorLaw::NORMAL.critical(scope.level.alpha());
            law.widen(estimate, known * stretch * stretch, forecast.spreads, scope.level)
        });
        Estimate { lower: plain.lower.min(shifted.lower), upper: plain.upper.max(shifted.upper), ..shifted }
    }

    fn forecast_score(&self, forecast: &Forecast, scope: &Scope) -> Estimate {
        let variance = self.simple_variance(&forecast.linear) + self.zero_point_excess(&forecast.linear);
        self.forecast_estimate(forecast, &forecast.linear, self.estimates().zero_point().shift, variance, scope)
    }

    /// The chance of a win by a lead, with any grades' coefficients taken as known.
    fn chance_at(&self, lead: Estimate) -> Estimate {
        if self.design().grades().is_none() {
            return lead.probability();
        }
        let chance = |lead: f64| self.estimates().chances(lead)[0];
        let se = lead.se * (chance(lead.value + 1e-5) - chance(lead.value - 1e-5)) / 2e-5;
        Estimate { value: chance(lead.value), se, lower: chance(lead.lower), upper: chance(lead.upper), p: lead.p }
    }

    fn scope(&self, level: Level) -> Scope<'_> {
        Scope { level, spread: if self.tau().is_none() { Some(self.spread_law()) } else { None } }
    }

    pub(crate) fn predict_unseen(&self, item: ItemIndex, level: Level) -> Estimate {
        self.forecast_score(
            &self.forecast(None, &self.estimates().values_of(item), Threshold::None),
            &self.scope(level),
        )
    }

    pub(crate) fn predict_resolved(&self, candidates: Vec<Resolved>, options: &Predictions) -> Result<Vec<Prediction>> {
        if self.score_fit().field_level().is_none() {
            return self.predict_scores(candidates, options);
        }
        let mut predictions = self.predict_scores(candidates.clone(), options)?;
        for (own, plain) in predictions.iter_mut().zip(self.unfielded().predict_scores(candidates, options)?) {
            own.win_probability = plain.win_probability;
        }
        Ok(predictions)
    }

    fn predict_scores(&self, candidates: Vec<Resolved>, options: &Predictions) -> Result<Vec<Prediction>> {
        let dataset = self.dataset();
        let forecasts: Vec<Forecast> = candidates
            .iter()
            .map(|candidate| self.forecast(candidate.base, &candidate.values, options.threshold))
            .collect();
        let opponent =
            options.against.as_ref().map(|item| self.place_with(RankBy::Score, dataset.find(item)?)).transpose()?;
        let mut gaps: Vec<Linear> = forecasts.iter().map(|forecast| forecast.linear.clone()).collect();
        if let Some(opponent) = opponent {
            let (matchups, rival) = (self.design().matchups(dataset), self.design().item(opponent));
            for (gap, candidate) in gaps.iter_mut().zip(&candidates) {
                gap.parameters.push((opponent.row(), -1.0));
                for fitted in &matchups {
                    let (matchup, cell) = (&fitted.matchup, candidate.values.get(&fitted.matchup.column));
                    let own = cell.and_then(|cell| matchup.value(cell.number, cell.level.as_deref()));
                    let own = own.or_else(|| matchup.values[candidate.base?]);
                    let lead = matchup.lead(own, matchup.values[rival]);
                    gap.parameters.extend(lead.into_iter().flat_map(|part| fitted.weights(part)));
                }
            }
        }
        let gap_variances = if opponent.is_some() {
            self.variances_of(&gaps, &Control::default())?
        } else {
            gaps.iter().map(|gap| self.simple_variance(gap)).collect()
        };
        let scope = self.scope(options.level);
        let mut scores: Vec<f64> = self.estimates().ranked(RankBy::Score).map(|(_, score)| score).collect();
        scores.sort_unstable_by(|x, y| y.total_cmp(x));
        let predict = |(index, (candidate, forecast)): (usize, (Resolved, Forecast))| {
            let score = self.forecast_score(&forecast, &scope);
            Prediction {
                id: candidate.id,
                name: candidate.name,
                base: forecast.base.map(|base| dataset.id(base).to_owned()),
                score,
                rank: 1 + scores.partition_point(|other| *other > score.value + 1e-8),
                win_probability: self.chance_at(self.forecast_estimate(
                    &forecast,
                    &gaps[index],
                    0.0,
                    gap_variances[index],
                    &scope,
                )),
                unexplained: forecast.unexplained,
                notes: forecast.notes,
            }
        };
        Ok(candidates.into_iter().zip(forecasts).enumerate().map(predict).collect())
    }

    /// Scores new or changed items from their covariates.
    pub fn predict(&self, candidates: &[Candidate], options: &Predictions) -> Result<Vec<Prediction>> {
        let (dataset, used) = (self.dataset(), self.estimates().used_columns());
        let resolve = |candidate: &Candidate| {
            let base = candidate.base.as_ref().map(|base| dataset.find(base)).transpose()?;
            let mut values = base.map(|base| self.estimates().values_of(base)).unwrap_or_default();
            for (name, text) in &candidate.values {
                let column = header::find("item covariate", name, dataset.covariates())?;
                if let Some(used) = used.iter().find(|used| used.column == column) {
                    values.insert(column, Value::parse(text, used, dataset.covariates[column].name())?);
                }
            }
            Ok(Resolved { id: candidate.name.clone(), name: candidate.name.clone(), base, values })
        };
        self.predict_resolved(candidates.iter().map(resolve).collect::<Result<_>>()?, options)
    }
}
