//! Judges item terms by how well they predict each item's score from all the other items.

use super::{Offer, Offers};
use crate::data::formula::{self, Product};
use crate::data::term::Term;
use crate::data::{Dataset, Kind};
use crate::feedback::{Control, Result};
use crate::inference::CoefficientKind;
use crate::model::PointEstimates;
use crate::model::algebra::dense::inner;
use crate::model::terms::Terms;
use crate::settings::Transform;
use nalgebra::{DMatrix, DVector};
use statrs::distribution::{ContinuousCDF, FisherSnedecor};

/// The chance that any of the terms is offered, if none matters.
const ALPHA: f64 = 0.03;
/// Of the scores' variance.
const LEAST_GAIN: f64 = 0.002;
/// Curves and products are tried of so many columns: those in use, and then those that help most alone.
const MOST_CROSSED: usize = 12;
const LEAST_ITEMS_A_TERM: usize = 4;
/// A term whose items times features² pass this is not tried.
const MOST_WORK: usize = 200_000_000;

/// Whether plain columns are offered too, or only curves and products.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    All,
    Shapes,
}

struct Candidate {
    product: Product,
    /// It is judged by what it adds to these.
    margins: Vec<Product>,
}

struct Judged {
    before: f64,
    after: f64,
    p: f64,
}

/// The sums of the squared residuals of least squares: as they are, and with each row left out of its own fit.
fn squares(basis: &DMatrix<f64>, scores: &DVector<f64>) -> Option<[f64; 2]> {
    let weights = basis * inner(basis, basis).cholesky()?.inverse();
    let residuals = scores - &weights * basis.tr_mul(scores);
    let leverages = weights.component_mul(basis).column_sum();
    // An item that is alone in its level can only be predicted by the mean.
    let left_out =
        |row: usize| if leverages[row] > 0.999 { scores[row] } else { residuals[row] / (1.0 - leverages[row]) };
    Some([residuals.norm_squared(), (0..scores.len()).map(|row| left_out(row).powi(2)).sum()])
}

struct Trial<'a> {
    estimates: &'a PointEstimates,
    present: Vec<Product>,
}

impl Trial<'_> {
    fn dataset(&self) -> &Dataset {
        self.estimates.dataset()
    }

    /// The column's term that is in use, or else its plain one.
    fn term_of(&self, column: usize) -> (Term, bool) {
        let used = self.present.iter().filter_map(Product::single).find(|term| term.column == column);
        (used.unwrap_or(Term { column, transform: Transform::Identity }), used.is_some())
    }

    fn judge(&self, Candidate { product, margins }: &Candidate) -> Option<Judged> {
        let (dataset, design) = (self.dataset(), self.estimates.design());
        let levels = |term: &Term| match dataset.covariates[term.column].is_categorical(term.transform) {
            true => dataset.covariates[term.column].column.levels(),
            false => 1,
        };
        let size = self.estimates.terms().features.len() + product.0.iter().map(levels).product::<usize>();
        if size * LEAST_ITEMS_A_TERM > design.items() || size * size * design.items() > MOST_WORK {
            return None;
        }
        let names = Vec::from_iter(self.present.iter().chain(margins).chain([product]).map(|own| own.name(dataset)));
        let terms = Terms::new(dataset, design, &names).ok()?;
        let added = terms.columns_of(|active| Some(&terms.active[active].name) == names.last()).len();
        let (rows, columns) = (terms.complete_items(), terms.basis.ncols());
        let mut scores = DVector::from_column_slice(self.estimates.score_fit().scores());
        let mean = scores.dot(&terms.basis.column(0)) / rows as f64;
        scores = scores.add_scalar(-mean).component_mul(&terms.basis.column(0));
        let [plain, before] = squares(&terms.basis.columns(0, columns - added).into_owned(), &scores)?;
        let [wider, after] = squares(&terms.basis, &scores)?;
        let (added, left, total) = (added as f64, rows.checked_sub(columns)? as f64, scores.norm_squared());
        let statistic = (plain - wider).max(0.0) / added / (wider / left).max(1e-12 * total);
        let p = FisherSnedecor::new(added, left).ok().filter(|_| statistic.is_finite())?.sf(statistic);
        Some(Judged { before: before / total, after: after / total, p })
    }

    /// Each column that is not in use, as it is and by its log.
    fn lines(&self) -> Vec<Candidate> {
        let mut all = Vec::new();
        for (column, covariate) in self.dataset().covariates.iter().enumerate() {
            if !covariate.is_usable() || self.term_of(column).1 {
                continue;
            }
            let line =
                |transform| Candidate { product: Product(vec![Term { column, transform }]), margins: Vec::new() };
            all.push(line(Transform::Identity));
            if self.has_shape(column) {
                all.push(line(Transform::Log));
            }
        }
        all
    }

    fn has_shape(&self, column: usize) -> bool {
        let column = &self.dataset().covariates[column].column;
        matches!(column.kind, Kind::Number) && column.levels() > 2
    }

    /// The curves and products of these columns.
    fn shapes(&self, columns: &[usize]) -> Vec<Candidate> {
        let mut all = Vec::new();
        for (index, column) in columns.iter().enumerate() {
            let own = Product(vec![self.term_of(*column).0]);
            if self.has_shape(*column) && own.0[0].transform == Transform::Identity {
                let product = Product(vec![Term { column: *column, transform: Transform::Curve }]);
                all.push(Candidate { product, margins: vec![own.clone()] });
            }
            for other in columns[index + 1..].iter().map(|other| Product(vec![self.term_of(*other).0])) {
                let product = Product(vec![own.0[0], other.0[0]]).straightened();
                all.push(Candidate { product, margins: vec![own.clone(), other] });
            }
        }
        all.retain(|candidate| !self.present.contains(&candidate.product));
        all
    }
}

pub fn find(estimates: &PointEstimates, wanted: Wanted, control: &Control) -> Result<Offers> {
    let dataset = estimates.dataset();
    let trial = Trial { estimates, present: formula::expand(dataset, &estimates.spec().covariates)? };
    let judge = |candidates: Vec<Candidate>| {
        let mut judged = Vec::new();
        for candidate in candidates {
            control.check()?;
            judged.extend(trial.judge(&candidate).map(|own| (candidate, own)));
        }
        Ok(judged)
    };
    let mut judged: Vec<(Candidate, Judged)> = judge(trial.lines())?;
    judged.sort_by(|x, y| x.1.p.total_cmp(&y.1.p));
    let mut columns = Vec::new();
    for term in trial.present.iter().chain(judged.iter().map(|(own, _)| &own.product)).filter_map(Product::single) {
        if columns.len() < MOST_CROSSED && !columns.contains(&term.column) {
            columns.push(term.column);
        }
    }
    if wanted == Wanted::Shapes {
        judged.clear();
    }
    judged.extend(judge(trial.shapes(&columns))?);
    let (mut offers, count) = (Offers::default(), judged.len());
    for (Candidate { product, margins }, Judged { before, after, p }) in judged {
        let (term, margins) = (product.name(dataset), margins.iter().map(|own| own.name(dataset)).collect());
        offers.tried.push(term.clone());
        if super::adjusted_p(p, count) <= ALPHA && before - after > LEAST_GAIN {
            offers.add(Offer { term, kind: CoefficientKind::Item, before, after, margins });
        }
    }
    Ok(offers)
}
