//! Sets aside the contest terms that cannot be estimated, each with its cause.

use super::Model;
use super::algebra::{Curvature, Solver};
use super::collinear::dependencies;
use super::design::Design;
use super::newton::{Optimum, Problem, Start};
use crate::control::Control;
use crate::error::{ErrorKind, Result};
use crate::input::Games;
use crate::text::listing;
use nalgebra::DMatrix;
use std::sync::Arc;

/// The share of a term's information below which nothing is left of it.
const NEGLIGIBLE: f64 = 1e-10;

/// The causes that show without a fit.
pub fn screen(design: &mut Design, control: &Control) -> Result<()> {
    let causes = design.games.contest.iter().map(|values| one_sided(&design.games, values)).collect();
    set_aside(design, causes);
    if design.contest.is_empty() {
        return Ok(());
    }
    let even = at_even_odds(design);
    let total = |term: usize| even.border[term][design.items() + term];
    // Without cycles every column is a difference of item values; the prior then tells them apart.
    let by_prior = design.model == Model::Shrunk && design.games.len() < design.items() + design.groups.len();
    let information = if by_prior { corner(&even) } else { beyond_items(&even, control)? };
    let cause = |earlier: Vec<usize>| match earlier[..] {
        [] => "the items' own scores account for it wholly; if it describes the items, use it as an item covariate"
            .to_owned(),
        _ => format!("it duplicates {}", listing(earlier.iter().map(|term| &design.contest[*term]), 4)),
    };
    let causes = dependencies(&information, |term| NEGLIGIBLE * total(term))
        .into_iter()
        .map(|earlier| earlier.map(cause))
        .collect();
    set_aside(design, causes);
    Ok(())
}

fn set_aside(design: &mut Design, causes: Vec<Option<String>>) {
    let mut term = 0;
    for cause in causes {
        match cause {
            Some(cause) => design.set_contest_aside(term, cause),
            None => term += 1,
        }
    }
}

fn one_sided(games: &Games, values: &[f64]) -> Option<String> {
    let (mut favoured, mut other) = (0.0, 0.0);
    for (record, value) in games.records.iter().zip(values).filter(|(_, value)| **value != 0.0) {
        let record = if *value > 0.0 { *record } else { record.reversed() };
        favoured += record.points();
        other += record.reversed().points();
    }
    let cause = match (favoured > 0.0, other > 0.0) {
        (true, true) => return None,
        (false, false) => "it is 0 in every fitted comparison",
        (true, false) => {
            "the side that it favours always wins (as in any winner/loser file), so its effect has no finite estimate"
        }
        (false, true) => "the side that it favours always loses, so its effect has no finite estimate",
    };
    Some(cause.to_owned())
}

fn at_even_odds(design: &Design) -> Curvature {
    let weights = design.games.records.iter().map(|record| record.games() / 4.0).collect();
    Curvature::new(design.games.clone(), design.items(), weights, None)
}

fn corner(curvature: &Curvature) -> DMatrix<f64> {
    DMatrix::from_fn(curvature.border.len(), curvature.border.len(), |row, column| {
        curvature.border[column][curvature.items + row]
    })
}

/// The information on the contest terms that the items' scores leave: G − BᵀL⁺B.
fn beyond_items(curvature: &Curvature, control: &Control) -> Result<DMatrix<f64>> {
    let (items, terms) = (curvature.items, curvature.border.len());
    let mut solver = Solver::new(curvature.items_only(), None, control)?;
    // As vᵀHv with v = (−L⁺B; I), the solver's error enters only squared.
    let mut directions = DMatrix::zeros(items + terms, terms);
    let mut products = directions.clone();
    for (term, column) in curvature.border.iter().enumerate() {
        let mut direction: Vec<f64> =
            solver.step(&column[..items], None, 1e-8, control)?.iter().map(|value| -value).collect();
        direction.extend((0..terms).map(|other| f64::from(other == term)));
        directions.column_mut(term).copy_from_slice(&direction);
        products.column_mut(term).copy_from_slice(curvature.times::<1>(direction.as_chunks().0).as_flattened());
    }
    Ok(directions.tr_mul(&products))
}

/// The maximum-likelihood fit, less the terms that make it infinite together with the scores.
pub fn maximise_likelihood(design: &mut Design, start: &Start, control: &Control) -> Result<Optimum> {
    loop {
        let failure = match finite_optimum(design, start, control) {
            Err(error) if error.kind() == ErrorKind::Numerical && !design.contest.is_empty() => error,
            result => return result,
        };
        let mut culprit = design.contest.len() - 1;
        for terms in 0..design.contest.len() {
            let mut fewer = design.clone();
            Arc::make_mut(&mut fewer.games).contest.truncate(terms);
            if finite_optimum(&fewer, &Start::default(), control).is_err() {
                control.check()?;
                culprit = terms.checked_sub(1).ok_or(failure)?;
                break;
            }
        }
        design.set_contest_aside(
            culprit,
            "with the items' scores it predicts some results perfectly, so its effect has no finite estimate"
                .to_owned(),
        );
    }
}

fn finite_optimum(design: &Design, start: &Start, control: &Control) -> Result<Optimum> {
    let optimum = Problem { games: &design.games, items: design.items(), prior: None, within: None }
        .maximise(start.clone(), control)?;
    if !design.games.contest.is_empty() {
        // On the way to infinity the steps drown in rounding, but the information gives it away.
        let even = corner(&at_even_odds(design));
        let information = beyond_items(&optimum.solver.curvature, control)?;
        if dependencies(&information, |term| NEGLIGIBLE * even[(term, term)]).iter().any(Option::is_some) {
            return Err(crate::Error::numerical("a contest term has no finite estimate"));
        }
    }
    Ok(optimum)
}
