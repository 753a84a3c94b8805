//! Sets aside the contest terms that cannot be estimated, each with its cause.

use super::algebra::{Curvature, Information, Prior, ScoresAlone, Shape, Solver, largest};
use super::collinear::dependencies;
use super::design::Design;
use super::likelihood::{self, Likelihood};
use super::newton::{Optimum, Problem, Start};
use super::prior::Shrinkage;
use crate::feedback::{Control, Error, ErrorKind, Result, Unestimable};
use crate::settings::{Model, flags};
use nalgebra::DMatrix;
use std::sync::Arc;

/// The share of a term's information below which nothing is left of it.
const NEGLIGIBLE: f64 = 1e-10;

/// The causes that show without a fit.
pub fn screen(design: &mut Design, control: &Control) -> Result<()> {
    let causes = (0..design.contest_terms().len()).map(|term| design.unpooled().hopeless(term)).collect();
    set_aside(design, causes);
    if design.contest_terms().is_empty() {
        return Ok(());
    }
    let even = at_even_odds(design.unpooled());
    let totals = even.diagonal()[design.items()..].to_vec();
    // Without cycles every column is a difference of item values; the prior then tells them apart.
    let has_cycles = design.contests().differences() >= design.items() + design.groups().len();
    let information = if design.model().has_prior() && !has_cycles {
        border(&even).rows(design.items(), totals.len()).into_owned()
    } else {
        TermsApart::new(&even, None, control)?.information
    };
    let cause = |earlier: Vec<usize>| match earlier[..] {
        [] => Unestimable::AbsorbedByScores,
        _ => Unestimable::Duplicates(
            earlier.iter().filter_map(|term| design.contest_terms().get(*term).cloned()).collect(),
        ),
    };
    let found = dependencies(&information, |term| NEGLIGIBLE * totals[term]);
    let causes = found.into_iter().take(design.contest_terms().len()).map(|earlier| earlier.map(cause)).collect();
    set_aside(design, causes);
    Ok(())
}

fn set_aside(design: &mut Design, causes: Vec<Option<Unestimable>>) {
    let mut term = 0;
    for cause in causes {
        match cause {
            Some(cause) => design.set_term_aside(term, cause),
            None => term += 1,
        }
    }
}

pub fn at_even_odds(likelihood: &dyn Likelihood) -> Arc<dyn Curvature> {
    likelihood.derivatives(&vec![0.0; likelihood.shape().size()], Vec::new()).curvature
}

fn times(curvature: &Arc<dyn Curvature>, columns: &DMatrix<f64>) -> DMatrix<f64> {
    let information = Information { contests: curvature.clone(), prior: None };
    let mut products = Vec::new();
    for column in columns.as_slice().chunks(columns.nrows()) {
        products.extend(information.times::<1>(column.as_chunks().0).into_flattened());
    }
    DMatrix::from_vec(columns.nrows(), columns.ncols(), products)
}

/// A column for each term, with 1 in its own row.
fn term_units(curvature: &Arc<dyn Curvature>) -> DMatrix<f64> {
    let shape = curvature.shape();
    DMatrix::from_fn(shape.size(), shape.terms, |row, term| f64::from(row == shape.scores + term))
}

/// The terms' columns.
fn border(curvature: &Arc<dyn Curvature>) -> DMatrix<f64> {
    times(curvature, &term_units(curvature))
}

/// The contest terms, apart from what the items' scores can account for.
pub struct TermsApart {
    /// A column for each term: v = (−L⁺B; I), with L the scores' information and B the terms' border.
    pub directions: DMatrix<f64>,
    /// G − BᵀL⁺B. As vᵀHv, the solver's error enters only squared.
    pub information: DMatrix<f64>,
}

impl TermsApart {
    /// With a faint prior on the scores, so that items that hardly met do no harm.
    pub fn nearly(curvature: &Arc<dyn Curvature>, control: &Control) -> Result<Self> {
        let prior = Shrinkage::plain(Shape { terms: 0, ..curvature.shape() }, 10.0);
        Self::new(curvature, Some(Arc::new(prior)), control)
    }

    fn new(curvature: &Arc<dyn Curvature>, prior: Option<Arc<dyn Prior>>, control: &Control) -> Result<Self> {
        let scores = curvature.shape().scores;
        let of_scores = Information { contests: Arc::new(ScoresAlone(curvature.clone())), prior };
        let (mut solver, mut directions) = (Solver::new(of_scores, None, control)?, term_units(curvature));
        for (term, column) in border(curvature).column_iter().enumerate() {
            let absorbed = solver.step(&column.as_slice()[..scores], None, 1e-8, control)?;
            for (score, value) in absorbed.iter().enumerate() {
                directions[(score, term)] = -value;
            }
        }
        Ok(Self { information: directions.tr_mul(&times(curvature, &directions)), directions })
    }
}

/// The maximum-likelihood fit without the pools, less the terms that make it infinite together with the scores.
pub fn maximise_likelihood(design: &mut Design, start: &Start, control: &Control) -> Result<Optimum> {
    loop {
        let terms = design.contest_terms().len();
        let failure = match finite_optimum(design.unpooled(), start, control) {
            Err(error) if error.kind() == ErrorKind::Numerical && terms > 0 => error,
            result => return result,
        };
        let mut culprit = terms - 1;
        for count in 0..terms {
            let fewer = design.contests().with_terms(&Vec::from_iter(0..count)).with_pooled(Vec::new());
            if finite_optimum(&*likelihood::of(&fewer, design.items()), &Start::default(), control).is_err() {
                control.check()?;
                culprit = count.checked_sub(1).ok_or(failure)?;
                break;
            }
        }
        design.set_term_aside(culprit, Unestimable::Separates);
    }
}

fn finite_optimum(likelihood: &dyn Likelihood, start: &Start, control: &Control) -> Result<Optimum> {
    let optimum = Problem::new(likelihood).maximise(start.clone(), control)?;
    if !optimum.terms().is_empty() {
        // On the way to infinity the steps drown in rounding, but the information gives it away.
        let even = at_even_odds(likelihood);
        let totals = &even.diagonal()[optimum.scores().len()..];
        let information = TermsApart::new(&optimum.information().contests, None, control)?.information;
        if dependencies(&information, |term| NEGLIGIBLE * totals[term]).iter().any(Option::is_some) {
            let error = Error::numerical(
                "wins and losses never cross, so the coefficients of ties or grades have no finite estimate",
            );
            return Err(error.advise("", flags::MODEL.to(Model::Guided)));
        }
    }
    Ok(optimum)
}

/// The graph of wins cannot show whether the members of teams have scores that are finite and distinct.
pub fn check_members(design: &Design, optimum: Result<Optimum>, control: &Control) -> Result<Optimum> {
    /// No finite estimate makes a result this sure.
    const SURE_LOG_ODDS: f64 = 25.0;
    let refusal = || {
        let cause = "these line-ups do not give every member a finite score of its own in the model care";
        Error::data(cause).advise("", flags::MODEL.to(Model::Guided))
    };
    let optimum = optimum.map_err(|error| if error.kind() == ErrorKind::Numerical { refusal() } else { error })?;
    // Only a matrix of full rank can be solved for a vector in general position.
    let general: Vec<[f64; 1]> =
        (0..optimum.shape().size()).map(|index| [(index as f64 * index as f64).sin()]).collect();
    let size = optimum.solver().solve(general, 1e-6, control).map(|solved| largest(solved.into_flattened()));
    control.check()?;
    if design.unpooled().reach(optimum.parameters()) > SURE_LOG_ODDS || !size.is_ok_and(|size| size < 1e8) {
        return Err(refusal());
    }
    Ok(optimum)
}
