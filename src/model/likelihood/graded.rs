//! Ties and grades: a result of grade g = 0, ±1, ±2, … has the utility g·η/2 + δ_|g|, with
//! η = θ_a − θ_b + wᵀγ. With ties alone this is Davidson's model.

use super::laplacian::Laplacian;
use super::logistic::chances;
use super::pairs::BradleyTerry;
use super::{Derivatives, HeadToHead, Likelihood};
use crate::base::limits;
use crate::data::{Grades, Record};
use crate::feedback::Unestimable;
use crate::model::algebra::{Shape, WIDTH, add_scaled, dot, largest, part_length, sum_of_parts};
use nalgebra::DMatrix;
use rayon::prelude::*;
use std::sync::Arc;

/// The ties, and each grade of win.
const MOST_GRADES: usize = limits::MARGINS + 2;

/// The grades with e^δ of each, the base last.
struct Scale {
    grades: Vec<(u8, f64)>,
    top: u8,
}

/// The law of one contest's result, by the grades of a [`Scale`].
struct ErrorLaw {
    /// The chances of each grade for side a and for side b; a tie's is half under each.
    chances: [[f64; 2]; MOST_GRADES],
    /// Of g/2.
    mean: f64,
    variance: f64,
}

impl Scale {
    fn new(grades: &Grades, coefficients: &[f64]) -> Self {
        let others = grades.others.iter().zip(coefficients).map(|((grade, _), value)| (*grade, value.exp()));
        let grades: Vec<(u8, f64)> = others.chain([(grades.base, 1.0)]).collect();
        Self { top: grades.iter().map(|(grade, _)| *grade).max().unwrap_or(1), grades }
    }

    fn position(&self, grade: u8) -> Option<usize> {
        self.grades.iter().position(|(own, _)| *own == grade)
    }

    fn law_at(&self, log_odds: f64) -> ErrorLaw {
        let mut law = ErrorLaw { chances: [[0.0; 2]; MOST_GRADES], mean: 0.0, variance: 0.0 };
        self.set((-log_odds.abs() / 2.0).exp(), log_odds >= 0.0, &mut law);
        law
    }

    /// `step` is e^(−|η|/2): what each grade down from the favourite's best multiplies the odds by.
    #[inline(always)]
    fn set(&self, step: f64, favours_a: bool, law: &mut ErrorLaw) {
        let power = |steps: u8| (0..steps).fold(1.0, |product, _| product * step);
        let mut total = 0.0;
        for ((grade, weight), to) in self.grades.iter().zip(&mut law.chances) {
            let weight = if *grade == 0 { weight / 2.0 } else { *weight };
            let [likelier, rarer] = [self.top - grade, self.top + grade].map(|steps| weight * power(steps));
            *to = if favours_a { [likelier, rarer] } else { [rarer, likelier] };
            total += likelier + rarer;
        }
        let (mut mean, mut variance, share) = (0.0, 0.0, 1.0 / total);
        for ((grade, _), both) in self.grades.iter().zip(&mut law.chances) {
            *both = both.map(|weight| weight * share);
            mean += f64::from(*grade) / 2.0 * (both[0] - both[1]);
        }
        for ((grade, _), [own, other]) in self.grades.iter().zip(&law.chances) {
            let half = f64::from(*grade) / 2.0;
            variance += own * (half - mean).powi(2) + other * (half + mean).powi(2);
        }
        (law.mean, law.variance) = (mean, variance.max(1e-300));
    }

    /// The covariance of g/2 with a grade's indicator.
    #[inline(always)]
    fn covariance(&self, law: &ErrorLaw, index: usize) -> f64 {
        let [own, other] = law.chances[index];
        f64::from(self.grades[index].0) / 2.0 * (own - other) - law.mean * (own + other)
    }

    /// The covariance of the points with g/2, which is their expectation's derivative by η.
    fn slope_of_points(&self, law: &ErrorLaw) -> f64 {
        let mut slope = 0.0;
        for ((grade, _), [own, other]) in self.grades.iter().zip(law.chances).filter(|((grade, _), _)| *grade > 0) {
            slope += (f64::from(*grade) / 2.0 * (own + other) - law.mean * (own - other)) / 2.0;
        }
        slope
    }

    fn outcomes(&self, law: &ErrorLaw) -> [f64; 3] {
        let mut outcomes = [0.0; 3];
        for ((grade, _), [own, other]) in self.grades.iter().zip(law.chances) {
            if *grade == 0 {
                outcomes[2] = own + other;
            } else {
                (outcomes[0], outcomes[1]) = (outcomes[0] + own, outcomes[1] + other);
            }
        }
        outcomes
    }
}

impl ErrorLaw {
    #[inline(always)]
    fn of_grade(&self, index: usize) -> f64 {
        self.chances[index][0] + self.chances[index][1]
    }
}

/// The chances of a win, a loss and a tie. `coefficients` are the grades' δ.
pub fn outcome_chances(grades: Option<&Grades>, coefficients: &[f64], log_odds: f64) -> [f64; 3] {
    let Some(grades) = grades else { return [chances(log_odds).0, chances(log_odds).1, 0.0] };
    let scale = Scale::new(grades, coefficients);
    scale.outcomes(&scale.law_at(log_odds))
}

/// What one contest at these log-odds says about them.
pub fn outcome_information(grades: Option<&Grades>, coefficients: &[f64], log_odds: f64) -> f64 {
    let (win, loss) = chances(log_odds);
    grades.map_or(win * loss, |grades| Scale::new(grades, coefficients).law_at(log_odds).variance)
}

pub struct Graded {
    plain: BradleyTerry,
    grades: Grades,
}

/// What some cells add to the derivatives.
struct Part {
    gradient: Vec<f64>,
    /// For each δ: its regression on g/2 in each cell.
    slopes: Vec<Vec<f64>>,
    /// The information on the δ that those regressions leave.
    corner: DMatrix<f64>,
}

impl Graded {
    pub fn new(plain: BradleyTerry, grades: Grades) -> Self {
        Self { plain, grades }
    }

    /// Where the δ start among the parameters.
    fn first(&self) -> usize {
        self.plain.shape().size()
    }

    fn scale(&self, parameters: &[f64]) -> Scale {
        Scale::new(&self.grades, &parameters[self.first()..])
    }

    /// Observed less expected: of g/2, and through `visit` of each δ's indicator.
    #[inline(always)]
    fn residuals(&self, cell: usize, record: Record, law: &ErrorLaw, mut visit: impl FnMut(usize, f64)) -> f64 {
        let own = self.plain.pairs.tags.grade(cell);
        for (index, (grade, _)) in self.grades.others.iter().enumerate() {
            let observed =
                if *grade == 0 { record.ties } else { f64::from(*grade == own) * (record.wins + record.losses) };
            visit(index, observed - record.games() * law.of_grade(index));
        }
        f64::from(own) / 2.0 * (record.wins - record.losses) - record.games() * law.mean
    }

    /// `roots` are e^(θ/2), if they are all that η depends on.
    fn part(&self, first: usize, weights: &mut [f64], parameters: &[f64], roots: Option<&[f64]>) -> Part {
        let (scale, count, pairs, offset) =
            (self.scale(parameters), self.grades.others.len(), &self.plain.pairs, self.first());
        let (mut gradient, mut law) = (vec![0.0; parameters.len()], scale.law_at(0.0));
        let (mut slopes, mut corner) = (vec![vec![0.0; weights.len()]; count], vec![0.0; count * count]);
        for (index, (cell, weight)) in (first..).zip(weights).enumerate() {
            let (record, [a, b]) = (pairs.records[cell], pairs.sides[cell].map(|side| side as usize));
            match roots {
                Some(roots) => {
                    scale.set(roots[a].min(roots[b]) / roots[a].max(roots[b]), roots[a] >= roots[b], &mut law)
                }
                None => law = scale.law_at(self.plain.log_odds(cell, parameters)),
            }
            let residual = self.residuals(cell, record, &law, |grade, residual| gradient[offset + grade] += residual);
            gradient[a] += residual;
            gradient[b] -= residual;
            for (to, values) in gradient[self.plain.scores..].iter_mut().zip(&pairs.terms) {
                *to += residual * values[cell];
            }
            *weight = record.games() * law.variance;
            for (one, slopes) in slopes.iter_mut().enumerate() {
                slopes[index] = scale.covariance(&law, one) / law.variance;
                for other in 0..count {
                    let shared = law.of_grade(one) * (f64::from(one == other) - law.of_grade(other));
                    corner[one * count + other] +=
                        record.games() * (shared - slopes[index] * scale.covariance(&law, other));
                }
            }
        }
        Part { gradient, slopes, corner: DMatrix::from_vec(count, count, corner) }
    }

    /// [`Self::part`] in closed form, where the only δ is the ties'.
    fn davidson_part(&self, first: usize, weights: &mut [f64], parameters: &[f64], roots: Option<&[f64]>) -> Part {
        let (pairs, tie_odds) = (&self.plain.pairs, parameters[self.first()].exp());
        let (mut gradient, mut slopes) = (vec![0.0; parameters.len()], vec![0.0; weights.len()]);
        let (mut surplus_ties, mut corner) = (0.0, 0.0);
        for (cell, (weight, slope)) in (first..).zip(weights.iter_mut().zip(&mut slopes)) {
            let (record, [a, b]) = (pairs.records[cell], pairs.sides[cell].map(|side| side as usize));
            let (own, other) = match roots {
                Some(roots) => (roots[a], roots[b]),
                None => {
                    let (win, loss) = chances(self.plain.log_odds(cell, parameters));
                    (win.sqrt(), loss.sqrt())
                }
            };
            let odds = [own * own, other * other, tie_odds * own * other];
            let share = 1.0 / (odds[0] + odds[1] + odds[2]);
            let [win, loss, tie] = odds.map(|odds| odds * share);
            let (mean, variance) = ((win - loss) / 2.0, (win * loss + tie * (win + loss) / 4.0).max(1e-300));
            let residual = (record.wins - record.losses) / 2.0 - record.games() * mean;
            gradient[a] += residual;
            gradient[b] -= residual;
            for (to, values) in gradient[self.plain.scores..].iter_mut().zip(&pairs.terms) {
                *to += residual * values[cell];
            }
            surplus_ties += record.ties - record.games() * tie;
            (*weight, *slope) = (record.games() * variance, -mean * tie / variance);
            corner += record.games() * tie * (win + loss + *slope * mean);
        }
        gradient[self.first()] = surplus_ties;
        Part { gradient, slopes: vec![slopes], corner: DMatrix::from_element(1, 1, corner) }
    }

    fn losses_on(&self, scale: &Scale, cell: usize, parameters: &[f64]) -> [f64; 3] {
        let law = scale.law_at(self.plain.log_odds(cell, parameters));
        let [win, loss] =
            scale.position(self.plain.pairs.tags.grade(cell)).map_or([0.0; 2], |index| law.chances[index]);
        [win, loss, scale.position(0).map_or(0.0, |index| law.of_grade(index))].map(|chance| -chance.max(1e-300).ln())
    }
}

impl Likelihood for Graded {
    fn shape(&self) -> Shape {
        Shape { terms: self.plain.shape().terms + self.grades.others.len(), ..self.plain.shape() }
    }

    fn log_likelihood(&self, parameters: &[f64]) -> f64 {
        let (scale, length) = (self.scale(parameters), part_length(self.plain.pairs.len()));
        let part = |(part, records): (usize, &[Record])| -> f64 {
            let loss =
                |(cell, record): (usize, &Record)| dot(&record.amounts(), &self.losses_on(&scale, cell, parameters));
            (part * length..).zip(records).map(loss).sum()
        };
        -self.plain.pairs.records.par_chunks(length).enumerate().map(part).collect::<Vec<f64>>().iter().sum::<f64>()
    }

    fn derivatives(&self, parameters: &[f64], spare: Vec<f64>) -> Derivatives {
        let (cells, count) = (self.plain.pairs.len(), self.grades.others.len());
        let roots =
            self.plain.strengths(parameters).map(|strengths| Vec::from_iter(strengths.into_iter().map(f64::sqrt)));
        let (mut weights, length) = (if spare.len() == cells { spare } else { vec![0.0; cells] }, part_length(cells));
        let parts = weights.par_chunks_mut(length).enumerate();
        let is_davidson = self.grades.base == 1 && matches!(self.grades.others[..], [(0, _)]);
        let of_part = if is_davidson { Self::davidson_part } else { Self::part };
        let parts: Vec<Part> =
            parts.map(|(part, weights)| of_part(self, part * length, weights, parameters, roots.as_deref())).collect();
        let (mut gradients, mut slopes, mut corner) =
            (Vec::new(), vec![Vec::with_capacity(cells); count], DMatrix::zeros(count, count));
        for part in parts {
            gradients.push(part.gradient);
            corner += part.corner;
            for (all, own) in slopes.iter_mut().zip(part.slopes) {
                all.extend(own);
            }
        }
        let curvature = Laplacian::extended(self.plain.pairs.clone(), self.plain.scores, weights, slopes, corner);
        Derivatives { gradient: sum_of_parts(gradients, parameters.len()), curvature: Arc::new(curvature) }
    }

    fn reach(&self, step: &[f64]) -> f64 {
        f64::from(self.scale(step).top) * self.plain.reach(step) + largest(step[self.first()..].iter().copied())
    }

    fn reach_bound(&self, step: &[f64]) -> f64 {
        f64::from(self.scale(step).top) * self.plain.reach_bound(step) + largest(step[self.first()..].iter().copied())
    }

    fn add_cell_product(
        &self,
        cell: usize,
        parameters: &[f64],
        factor: f64,
        x: &[[f64; WIDTH]],
        to: &mut [[f64; WIDTH]],
    ) {
        let (scale, count, first) = (self.scale(parameters), self.grades.others.len(), self.first());
        let (law, factor) =
            (scale.law_at(self.plain.log_odds(cell, parameters)), factor * self.plain.pairs.records[cell].games());
        let (mut along, mut pull, mut mean) = ([0.0; WIDTH], [0.0; WIDTH], [0.0; WIDTH]);
        for (index, value) in self.plain.direction(cell) {
            add_scaled(&mut along, value, &x[index]);
        }
        add_scaled(&mut pull, law.variance, &along);
        for grade in 0..count {
            add_scaled(&mut pull, scale.covariance(&law, grade), &x[first + grade]);
            add_scaled(&mut mean, law.of_grade(grade), &x[first + grade]);
        }
        for (index, value) in self.plain.direction(cell) {
            add_scaled(&mut to[index], factor * value, &pull);
        }
        for grade in 0..count {
            add_scaled(&mut to[first + grade], factor * scale.covariance(&law, grade), &along);
            add_scaled(&mut to[first + grade], factor * law.of_grade(grade), &x[first + grade]);
            add_scaled(&mut to[first + grade], -factor * law.of_grade(grade), &mean);
        }
    }

    fn gradient(&self, cell: usize, record: Record, parameters: &[f64], entries: &mut Vec<(u32, f64)>) {
        let law = self.scale(parameters).law_at(self.plain.log_odds(cell, parameters));
        let residual = self
            .residuals(cell, record, &law, |grade, residual| entries.push(((self.first() + grade) as u32, residual)));
        self.plain.push_direction(cell, residual, entries);
    }

    fn losses(&self, cell: usize, parameters: &[f64], _: Option<&dyn Fn(u32) -> bool>) -> [f64; 3] {
        self.losses_on(&self.scale(parameters), cell, parameters)
    }

    fn head_to_heads(&self, parameters: &[f64], visit: &mut dyn FnMut(HeadToHead)) {
        let scale = self.scale(parameters);
        self.plain.head_to_heads(parameters, &mut |meeting| {
            let law = scale.law_at(meeting.lead);
            let [win, loss, tie] = scale.outcomes(&law);
            let log_odds = ((win + tie / 2.0) / (loss + tie / 2.0)).ln();
            visit(HeadToHead { log_odds, slope: scale.slope_of_points(&law), tie, ..meeting });
        });
    }

    fn hopeless(&self, term: usize) -> Option<Unestimable> {
        self.plain.hopeless(term)
    }
}
