//! Two items or line-ups, head to head.

use crate::data::{EXTRA_MEMBER, ItemIndex, Record, merged};
use crate::feedback::{AuditNote, Control, Error, Notice, Result, TimeNote};
use crate::inference::Estimate;
use crate::inference::terms::contrast::Linear;
use crate::model::Fit;
use crate::model::algebra::dot;
use crate::model::likelihood::outcome_chances;
use crate::settings::{Level, Model, RankBy, StandardErrors, flags};
use nalgebra::DVector;

/// A sharpness above this moves no chance by as much as a point.
const NOTABLY_TEMPERED: f64 = 0.96;

/// Which side has the advantage.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Home {
    #[default]
    Neither,
    First,
    Second,
}

/// One item against another, from the first one's side.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The difference of their scores.
    pub difference: Estimate,
    /// The difference of their intrinsic scores, if there are covariates and both have them.
    pub intrinsic_difference: Option<Estimate>,
    /// The chance that the first wins, with their matchups, any side's advantage, and every other contest covariate
    /// at 0. Unless ties are modelled a tie is half a win, and this is the expected points. In [`Model::Guided`], and
    /// where scores move with time, it is averaged over the error of the difference.
    pub win_probability: Estimate,
    /// The chance of a tie, where ties are modelled.
    pub tie_probability: Option<f64>,
    /// Their games against each other; in finishing orders, who was ahead.
    pub record: Record,
    /// Those of [`Fit::notices`] that bear on these two, and any doubts about them alone.
    pub notices: Vec<Notice>,
    /// If they cannot be told apart: about how many more games between them would do it, were the difference as
    /// estimated. Infinite where no practical number would.
    pub games_to_decide: Option<f64>,
    /// What their matchups add to the first one's log-odds, if the fit has any.
    pub matchup: Option<Estimate>,
    pub(crate) sides: [Vec<ItemIndex>; 2],
    pub(crate) home: Home,
}

impl Comparison {
    /// Whether their own record goes against the ranking.
    pub(crate) fn is_contradicted(&self) -> bool {
        self.notices.iter().any(|notice| matches!(notice.finding(), Some(AuditNote::Contradiction { .. })))
    }

    /// Whether their matchup makes the one with the lower score the favourite.
    pub(crate) fn is_turned(&self) -> bool {
        self.matchup.is_some()
            && self.home == Home::Neither
            && self.difference.value * (self.win_probability.value - self.loss_probability()) < 0.0
    }

    pub(crate) fn loss_probability(&self) -> f64 {
        (1.0 - self.win_probability.value - self.tie_probability.unwrap_or(0.0)).max(0.0)
    }
}

impl Fit {
    /// Compares two items, each given by id or name.
    pub fn compare(&self, first: &str, second: &str, level: Level) -> Result<Comparison> {
        self.compare_teams(&[first], &[second], level)
    }

    /// The same with the first at home, which needs [`Input::advantage`](crate::Input::advantage). That moves the
    /// chances, and not the difference of the scores.
    pub fn compare_at_home(&self, home: &str, away: &str, level: Level) -> Result<Comparison> {
        let sides = [vec![self.dataset().find(home)?], vec![self.dataset().find(away)?]];
        self.compare_sides(sides, Home::First, level, &Control::default())
    }

    /// Compares two line-ups, where the contests are between teams. A side's strength is the sum of its members'
    /// scores.
    pub fn compare_teams(&self, first: &[&str], second: &[&str], level: Level) -> Result<Comparison> {
        let side = |names: &[&str]| names.iter().map(|name| self.dataset().find(name)).collect::<Result<Vec<_>>>();
        self.compare_sides([side(first)?, side(second)?], Home::Neither, level, &Control::default())
    }

    fn lead(&self, sides: &[Vec<ItemIndex>; 2], by: RankBy) -> Result<Linear> {
        let mut linear = self.zero();
        for (side, weight) in sides.iter().zip([1.0, -1.0]) {
            for item in side {
                self.add_part(&mut linear, by, self.place_with(by, *item)?, weight);
            }
        }
        let extra = sides[0].len() as f64 - sides[1].len() as f64;
        if extra != 0.0 {
            let Some(term) = self.design().contest_terms().iter().position(|name| name == EXTRA_MEMBER) else {
                return Err(Error::data(
                    "the data do not say what an extra member is worth; give line-ups of one size",
                ));
            };
            linear.parameters.push((self.design().items() + term, extra));
        }
        Ok(linear)
    }

    /// The log-odds of a win where there are grades, with its first-order form in the lead and their coefficients.
    fn graded_odds(&self, lead: &Linear) -> (f64, Linear) {
        const STEP: f64 = 1e-5;
        let first = self.design().grade_indices().start;
        let point = [&[self.value_of(lead)], &self.score_fit().parameters()[self.design().grade_indices()]].concat();
        let odds = |index: usize, step: f64| {
            let mut point = point.clone();
            point[index] += step;
            let [win, loss, tie] = outcome_chances(self.design().grades(), &point[1..], point[0]);
            (win / (loss + tie)).ln()
        };
        let slope = |index: usize| (odds(index, STEP) - odds(index, -STEP)) / (2.0 * STEP);
        let of_lead = lead.parameters.iter().map(|(index, weight)| (*index, weight * slope(0)));
        let parameters = of_lead.chain((1..point.len()).map(|index| (first + index - 1, slope(index)))).collect();
        (odds(0, 0.0), Linear { parameters, ..self.zero() })
    }

    /// The information that one more game would add on this lead. Where errors are robust, games so far were worth
    /// more or less than the model says, as with ties or clusters, and later ones are taken to be like them.
    fn worth_of_a_game(&self, lead: &Linear, difference: Estimate, control: &Control) -> Result<f64> {
        let information = self.estimates().information(difference.value);
        if !self.covariance().is_robust() {
            return Ok(information);
        }
        let (indices, weights): (Vec<usize>, Vec<f64>) = lead.parameters.iter().copied().unzip();
        let columns = self.score_fit().covariance(StandardErrors::Model, control)?.columns(&indices, control)?;
        let by_model = dot((columns.select_rows(&indices) * DVector::from_column_slice(&weights)).as_slice(), &weights);
        Ok(information * by_model / difference.se.powi(2))
    }

    /// What the matchups add to the first side's lead. None if the fit has none.
    fn matchup_lead(&self, sides: &[Vec<ItemIndex>; 2]) -> Option<Linear> {
        let (matchups, mut linear) = (self.design().matchups(self.dataset()), self.zero());
        let [own, others] = sides.each_ref().map(|side| merged(side.iter().map(|item| (item.0, 1.0))));
        for fitted in &matchups {
            let mut parts = Vec::new();
            fitted.matchup.add_lead([&own, &others], 1.0, &mut parts);
            linear.parameters.extend(parts.into_iter().flat_map(|part| fitted.weights(part)));
        }
        if matchups.is_empty() { None } else { Some(linear) }
    }

    /// The index of side a's advantage among the parameters.
    pub(crate) fn advantage(&self) -> Option<usize> {
        Some(self.design().items() + self.design().contest_terms().iter().position(|name| name == "advantage")?)
    }

    /// What the ground adds to the first side's lead.
    fn ground(&self, home: Home) -> Result<Option<(usize, f64)>> {
        match (home, self.advantage()) {
            (Home::Neither, _) => Ok(None),
            (_, Some(index)) => Ok(Some((index, if home == Home::First { 1.0 } else { -1.0 }))),
            (_, None) => {
                Err(Error::usage("the fit has no advantage for the home side").advise("", flags::ADVANTAGE.on()))
            }
        }
    }

    fn exact_estimate(&self, linear: &Linear, level: Level, control: &Control) -> Result<Estimate> {
        Ok(self.estimate(linear, self.variances_of(std::slice::from_ref(linear), control)?[0], level))
    }

    /// The first side's chance of a win, that of a tie where it is modelled, and the matchups' part in the lead.
    fn chances_of(
        &self,
        sides: &[Vec<ItemIndex>; 2],
        home: Home,
        level: Level,
        control: &Control,
    ) -> Result<(Estimate, Option<f64>, Option<Estimate>)> {
        let (sharpness, matchup) = (self.sharpness(control)?, self.matchup_lead(sides));
        let (mut lead, mut tempered) = (self.lead(sides, RankBy::Score)?, self.zero());
        tempered.parameters.extend(lead.parameters.iter().map(|(index, weight)| (*index, sharpness * weight)));
        for linear in [&mut lead, &mut tempered] {
            linear.parameters.extend(matchup.iter().flat_map(|matchup| &matchup.parameters));
            linear.parameters.extend(self.ground(home)?);
        }
        let whole = self.exact_estimate(&lead, level, control)?;
        let (mut win, mut tie) = (whole.times(sharpness).probability(), None);
        if (matchup.is_some() || home != Home::Neither) && sharpness < 1.0 {
            win = self.exact_estimate(&tempered, level, control)?.probability();
        }
        if self.design().grades().is_some() {
            let (value, form) = self.graded_odds(&tempered);
            let variance = self.variances_of(std::slice::from_ref(&form), control)?[0];
            let odds = Estimate::new(value, variance, self.allowance(&form, variance), level);
            win = Estimate { p: whole.p, ..odds.probability() };
            tie = Some(self.estimates().chances(whole.value)[2]);
        }
        // Where scores move or are guided, the chances are forecasts, and allow for the scores' errors.
        if self.model() == Model::Guided || self.score_fit().timeline().is_some() {
            let [of_win, _, of_tie] = self.estimates().mean_chances(self.value_of(&tempered), whole.se.powi(2));
            (win.value, tie) = (of_win, tie.map(|_| of_tie));
        }
        Ok((win, tie, matchup.map(|linear| self.exact_estimate(&linear, level, control)).transpose()?))
    }

    pub(crate) fn compare_sides(
        &self,
        sides: [Vec<ItemIndex>; 2],
        home: Home,
        level: Level,
        control: &Control,
    ) -> Result<Comparison> {
        let (all, contests) = (sides.concat(), self.dataset().contests());
        if sides.iter().any(Vec::is_empty) || (all.len() > 2 && contests.teams().is_none()) {
            return Err(Error::usage("each side is one item, or where the contests are between teams, one or more"));
        } else if merged(sides[0].iter().map(|item| (item.0, 1.0))) == merged(sides[1].iter().map(|item| (item.0, 1.0)))
        {
            return Err(Error::usage("both sides are the same item or line-up; give two different ones"));
        }
        let lead = self.lead(&sides, RankBy::Score)?;
        let (difference, mut intrinsic_difference) = (self.exact_estimate(&lead, level, control)?, None);
        if self.has_covariates()
            && let Ok(intrinsic) = self.lead(&sides, RankBy::Intrinsic)
        {
            intrinsic_difference = Some(self.exact_estimate(&intrinsic, level, control)?);
        }
        let (win_probability, tie_probability, matchup) = self.unfielded().chances_of(&sides, home, level, control)?;
        let sharpness = self.sharpness(control)?;
        let (record, mut notices) = (contests.head_to_head([&sides[0], &sides[1]]), self.notices_about(&all));
        if let [first, second] = all[..] {
            notices.splice(..0, self.contradiction([first, second]));
        }
        if sharpness < NOTABLY_TEMPERED {
            notices.push(Notice::new(TimeNote::Tempered { sharpness }));
        }
        let worth = self.worth_of_a_game(&lead, difference, control)?;
        let games_to_decide = super::next_contests::games_to_decide(difference, worth, level, self.looks());
        Ok(Comparison {
            games_to_decide,
            difference,
            intrinsic_difference,
            win_probability,
            tie_probability,
            record,
            notices,
            matchup,
            sides,
            home,
        })
    }
}
