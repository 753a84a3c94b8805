//! Linear combinations of the parameters, and the joint test of intrinsic scores.

use crate::base::text::quoted;
use crate::data::{ItemIndex, Place, Status, header};
use crate::feedback::{Control, Error, Result};
use crate::inference::{Estimate, Test};
use crate::model::Fit;
use crate::settings::{Level, Model, RankBy, Step, flags};
use nalgebra::{DMatrix, DVector};

/// A weighted sum of scores, intrinsic scores and coefficients.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Contrast {
    items: Vec<(RankBy, String, f64)>,
    coefficients: Vec<(String, f64)>,
}

impl Contrast {
    /// Adds `weight` times an item's score θ.
    pub fn score(mut self, item: &str, weight: f64) -> Self {
        self.items.push((RankBy::Score, item.to_owned(), weight));
        self
    }

    /// Adds `weight` times an item's intrinsic score α.
    pub fn intrinsic(mut self, item: &str, weight: f64) -> Self {
        self.items.push((RankBy::Intrinsic, item.to_owned(), weight));
        self
    }

    /// Adds `weight` times an item or contest coefficient, in the units that [`Fit::coefficients`] gives.
    pub fn coefficient(mut self, name: &str, weight: f64) -> Self {
        self.coefficients.push((name.to_owned(), weight));
        self
    }
}

/// wᵀ(θ, γ) + cᵀb: every quantity that the fit reports is of this form.
#[derive(Clone)]
pub struct Linear {
    pub parameters: Vec<(usize, f64)>,
    pub coefficients: DVector<f64>,
}

impl Fit {
    pub(crate) fn zero(&self) -> Linear {
        Linear { parameters: Vec::new(), coefficients: DVector::zeros(self.estimates().coefficients().len()) }
    }

    /// The item's place, if it has this part of a score.
    pub(crate) fn place_with(&self, by: RankBy, item: ItemIndex) -> Result<Place> {
        let (name, status) = (quoted(self.dataset().label(item)), self.design().status(item));
        let Some(place) = self.design().place(item) else {
            let error = Error::data(format!("{name} has no fitted score ({})", status.meaning()));
            return Err(match status {
                Status::Unseen => error.advise("to score it from its covariates,", Step::Predict),
                _ => error.advise("to give it one,", flags::MODEL.to(Model::Guided)),
            });
        };
        if self.value(by, place).is_none() {
            let error = Error::data(format!("{name} lacks a covariate, so its score is not split"));
            return Err(error.advise("fill the value in, or", flags::MODEL.to(Model::Guided)));
        }
        Ok(place)
    }

    pub(crate) fn add_part(&self, linear: &mut Linear, by: RankBy, place: Place, weight: f64) {
        if by != RankBy::Explained {
            linear.parameters.push((place.row(), weight));
        }
        match by {
            RankBy::Score => {}
            RankBy::Intrinsic => linear.coefficients -= self.basis().row(place.row()).transpose() * weight,
            RankBy::Explained => linear.coefficients += self.features(place) * weight,
        }
    }

    pub(crate) fn value_of(&self, linear: &Linear) -> f64 {
        let parameters = self.score_fit().seen();
        linear.parameters.iter().map(|(index, weight)| weight * parameters[*index]).sum::<f64>()
            + linear.coefficients.dot(self.estimates().coefficients())
    }

    /// Cov(wᵀ(θ, γ), b), given C·w if w touches a contest term.
    fn cross_of(&self, linear: &Linear, product: Option<&[f64]>) -> DVector<f64> {
        match product {
            Some(product) => self.estimates().projection().coefficients(&product[..self.cross_covariance().nrows()]),
            None => linear.parameters.iter().fold(self.zero().coefficients, |sum, (place, weight)| {
                sum + self.cross_covariance().row(*place).transpose() * *weight
            }),
        }
    }

    /// What measuring a score from the zero point adds to its variance.
    pub(crate) fn zero_point_excess(&self, linear: &Linear) -> f64 {
        let Some((with_scores, own)) = self.zero_covariance() else { return 0.0 };
        let mut shared: f64 =
            linear.parameters.iter().map(|(place, weight)| weight * with_scores[Place::from(*place)]).sum();
        if linear.coefficients.iter().any(|weight| *weight != 0.0) {
            shared += self.estimates().projection().coefficients(&with_scores.raw).dot(&linear.coefficients);
        }
        own - 2.0 * shared
    }

    /// The variance of a form in at most one score, which needs no solve.
    pub(crate) fn simple_variance(&self, linear: &Linear) -> f64 {
        let own: f64 = linear
            .parameters
            .iter()
            .map(|(place, weight)| weight * weight * self.covariance().variance(Place::from(*place)))
            .sum();
        own + (self.cross_of(linear, None) * 2.0 + self.coefficient_covariance() * &linear.coefficients)
            .dot(&linear.coefficients)
    }

    /// The exact covariance of each form with each of `partners` of it.
    fn covariances(
        &self,
        linears: &[Linear],
        partners: impl Fn(usize) -> std::ops::Range<usize>,
        control: &Control,
    ) -> Result<Vec<f64>> {
        let size = self.covariance().size();
        let mut weights = DMatrix::zeros(size, linears.len());
        for (column, linear) in linears.iter().enumerate() {
            for (index, weight) in linear.parameters.iter() {
                weights[(*index, column)] += weight;
            }
        }
        let products = self.covariance().times(weights, control)?;
        let products: Vec<&[f64]> = products.as_slice().chunks(size).collect();
        let crosses: Vec<DVector<f64>> =
            linears.iter().zip(&products).map(|(linear, product)| self.cross_of(linear, Some(product))).collect();
        let between = |one: usize, other: usize| {
            let (x, y) = (&linears[one], &linears[other]);
            let own: f64 = x.parameters.iter().map(|(index, weight)| weight * products[other][*index]).sum();
            own + crosses[one].dot(&y.coefficients)
                + (&crosses[other] + self.coefficient_covariance() * &y.coefficients).dot(&x.coefficients)
        };
        Ok((0..linears.len())
            .flat_map(|one| partners(one).map(move |other| (one, other)))
            .map(|(one, other)| between(one, other))
            .collect())
    }

    /// Each form's exact variance.
    pub(crate) fn variances_of(&self, linears: &[Linear], control: &Control) -> Result<Vec<f64>> {
        Ok(linears
            .chunks(64)
            .map(|some| self.covariances(some, |own| own..own + 1, control))
            .collect::<Result<Vec<_>>>()?
            .concat())
    }

    /// Any linear combination of the parameters, with its exact standard error.
    pub fn contrast(&self, contrast: &Contrast, level: Level) -> Result<Estimate> {
        let mut linear = self.zero();
        for (by, item, weight) in &contrast.items {
            self.add_part(&mut linear, *by, self.place_with(*by, self.dataset().find(item)?)?, *weight);
        }
        let (features, design) = (&self.terms().features, self.design());
        for (name, weight) in &contrast.coefficients {
            let index = header::find(
                "coefficient",
                name,
                features.iter().map(|feature| &feature.name).chain(design.coefficient_names()).map(String::as_str),
            )?;
            match features.get(index) {
                Some(feature) => linear.coefficients[index + 1] += weight / feature.scale,
                None => linear.parameters.push((design.items() + index - features.len(), *weight)),
            }
        }
        if !self.value_of(&linear).is_finite() {
            return Err(Error::usage("a contrast's weights must be finite"));
        }
        let total: f64 = contrast.items.iter().filter(|(by, ..)| *by == RankBy::Score).map(|(.., weight)| weight).sum();
        let (zero_point, mut measured) = (self.estimates().zero_point(), linear.clone());
        for (index, weight) in zero_point.weights.iter().flatten().enumerate() {
            measured.parameters.push((index, -total * weight));
        }
        let variance = self.variances_of(&[measured], &Control::default())?[0];
        Ok(Estimate::new(
            self.value_of(&linear) + total * zero_point.shift,
            variance,
            self.allowance(&linear, variance),
            level,
        ))
    }

    /// The Wald test that these items' intrinsic scores are all 0: the covariates explain them.
    pub fn intrinsic_test(&self, items: &[&str]) -> Result<Test> {
        if items.is_empty() {
            return Err(Error::usage("the test needs at least one item"));
        }
        let intrinsic = |id: &&str| {
            let mut linear = self.zero();
            self.add_part(
                &mut linear,
                RankBy::Intrinsic,
                self.place_with(RankBy::Intrinsic, self.dataset().find(id)?)?,
                1.0,
            );
            Ok(linear)
        };
        let linears = items.iter().map(intrinsic).collect::<Result<Vec<_>>>()?;
        let covariance = DMatrix::from_vec(
            items.len(),
            items.len(),
            self.covariances(&linears, |_| 0..items.len(), &Control::default())?,
        );
        Ok(Test::wald(
            &DVector::from_iterator(items.len(), linears.iter().map(|linear| self.value_of(linear))),
            covariance,
        ))
    }
}
