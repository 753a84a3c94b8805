//! One replicate of the calibration study: draw a world, fit it, and see what the intervals caught.

use super::world::{Twist, World, normal};
use carerank::{
    Bootstrap, Candidate, Estimate, Fit, Input, ItemTest, Level, Model, Notice, Predictions, RankBy, Result, Spec,
    StandardErrors, Tuned, Verdict,
};
use nalgebra::{DMatrix, DVector};
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

const COEFFICIENT: f64 = 0.5;
const INTRINSIC_SPREAD: f64 = 0.5;
/// With 799 draws, the level 0.95 is met exactly on one side and on two.
const DRAWS: usize = 799;
/// The ranges of stated chances, by their upper ends.
pub const CHANCES: [f64; 5] = [0.05, 0.35, 0.65, 0.95, 1.0];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Options {
    /// Whatever `--auto` chooses.
    Auto,
    /// This model, with the errors that suit the twist.
    Suited(Model),
    /// `care` with the model's errors, which do not.
    Unsuited,
}

#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub world: World,
    pub options: Options,
}

/// Shares of one replicate; NaN where there was nothing to count.
pub struct Outcome {
    /// Of score, intrinsic, coefficient, difference and prediction intervals, likely ranks and strict ones.
    pub coverage: [f64; 7],
    /// By [`CHANCES`]: how many items, the sum of their chances to be in the best quarter, and how many are.
    pub chances: [[f64; 3]; CHANCES.len()],
    /// Whether `p_new` took the noise covariate for real.
    pub noise: f64,
    /// False verdicts `in` and `out` among equal items, for each alone; then any, for all together.
    pub size: [f64; 3],
    /// True verdicts `in` and `out` on the best quarter.
    pub power: [f64; 2],
    /// Whether the fit warned about its intervals.
    pub warned: f64,
}

fn share(hits: impl IntoIterator<Item = bool>) -> f64 {
    let (hits, count) = hits.into_iter().fold((0.0, 0.0), |(hits, count), hit| (hits + f64::from(hit), count + 1.0));
    hits / count
}

fn covers(estimate: Option<Estimate>, truth: f64) -> bool {
    estimate.is_some_and(|estimate| (estimate.lower..=estimate.upper).contains(&truth))
}

fn doubts_intervals(notice: &Notice) -> bool {
    let codes = ["many-ties", "dependent-rows", "few-clusters", "collapsed-errors", "uncertain-spread"];
    codes.contains(&notice.code()) || notice.to_string().contains("too narrow")
}

fn number(id: &str) -> usize {
    id[1..].parse().expect("ids are numbered")
}

impl Cell {
    fn fit(&self, x: &DMatrix<f64>, scores: &DVector<f64>, rng: &mut ChaCha8Rng) -> Result<Fit> {
        let items: String =
            (0..self.world.items).map(|item| format!("i{item},{},{}\n", x[(item, 0)], x[(item, 1)])).collect();
        let input =
            Input::bytes("games", self.world.file(scores, rng)).items_bytes("items", format!("id,real,noise\n{items}"));
        let spec = Spec::default().covariates(["real", "noise"]);
        let input = if self.world.twist == Twist::Margins { input.margins(&[2.0, 3.0]) } else { input };
        let (input, spec) = match (self.options, self.world.twist) {
            (Options::Auto, _) => return Ok(Tuned::new(&input, &spec)?.fit),
            (Options::Unsuited, _) => (input, spec.model(Model::Care)),
            (Options::Suited(model), Twist::Ties) => (input, spec.model(model).standard_errors(StandardErrors::Robust)),
            (Options::Suited(model), Twist::Davidson) => (input.ties(carerank::Ties::Model), spec.model(model)),
            (Options::Suited(model), Twist::Voters(_)) => (input.cluster("voter"), spec.model(model)),
            (Options::Suited(model), _) => (input, spec.model(model)),
        };
        Fit::new(&input.load()?, &spec)
    }

    pub fn replicate(&self, seed: u64) -> Result<Outcome> {
        let (mut rng, level, last) = (ChaCha8Rng::seed_from_u64(seed), Level::default(), self.world.items);
        // The last item is the new one, which plays no game.
        let x = DMatrix::from_fn(last + 1, 2, |_, _| normal(&mut rng));
        let all = x.column(0) * COEFFICIENT + DVector::from_fn(last + 1, |_, _| INTRINSIC_SPREAD * normal(&mut rng));
        let fit = self.fit(&x, &all, &mut rng)?;
        let mut items = fit.ranking(RankBy::Score, level);
        items.retain(|item| item.intrinsic.is_some());
        items.sort_by_key(|item| number(&item.id));
        let fitted: Vec<usize> = items.iter().map(|item| number(&item.id)).collect();
        let ranked: Vec<usize> = items.iter().filter(|item| item.rank.is_some()).map(|item| number(&item.id)).collect();
        let zero = all.select_rows(&ranked).mean();
        let (scores, mut centred) = (all.select_rows(&fitted).add_scalar(-zero), x.select_rows(&fitted));
        for mut column in centred.column_iter_mut() {
            column.add_scalar_mut(-column.mean());
        }
        // `care` estimates the least-squares line through these items; `shrunk`, the line that made them.
        let line = match fit.model() {
            Model::Care => {
                centred.tr_mul(&centred).try_inverse().expect("normal covariates are not collinear")
                    * centred.tr_mul(&scores)
            }
            _ => DVector::from_vec(vec![COEFFICIENT, 0.0]),
        };
        let (intrinsic, coefficients) = (scores.add_scalar(-scores.mean()) - &centred * &line, fit.coefficients(level));
        let new = Candidate::new("new").set("real", x[(last, 0)]).set("noise", x[(last, 1)]);
        let (options, k) = (Bootstrap::default().draws(DRAWS).seed(seed), (ranked.len() / 4).max(1));
        let (likely, rows) = (fit.likely_ranks(&options)?, fit.rank_tests(&options)?.top_k(k)?);
        let (mut chances, mut tested) = ([[0.0; 3]; CHANCES.len()], Vec::new());
        for ItemTest { id, test, .. } in &rows {
            let (Some(test), Some(range), Some(chance)) = (test, likely.range(id)?, likely.chance(id, k)?) else {
                continue;
            };
            let rank = 1 + ranked.iter().filter(|other| all[**other] > all[number(id)]).count();
            let bin = &mut chances[CHANCES.partition_point(|end| *end < chance)];
            *bin = [bin[0] + 1.0, bin[1] + chance, bin[2] + f64::from(rank <= k)];
            tested.push((test, range, rank));
        }
        let power = |verdict: Verdict| {
            let truly = tested.iter().filter(|(.., rank)| (*rank <= k) == (verdict == Verdict::In));
            share(truly.map(|(test, ..)| test.verdict == verdict))
        };
        let mut differences = Vec::new();
        for one in 0..(items.len() / 2).min(5) {
            let other = items.len() - 1 - one;
            let found = fit.compare(&items[one].id, &items[other].id, level)?.difference;
            differences.push(covers(Some(found), scores[one] - scores[other]));
        }
        Ok(Outcome {
            coverage: [
                share(items.iter().zip(&scores).map(|(item, truth)| covers(item.score, *truth))),
                share(items.iter().zip(&intrinsic).map(|(item, truth)| covers(item.intrinsic, *truth))),
                share(coefficients.iter().zip(&line).map(|(row, truth)| covers(Some(row.estimate), *truth))),
                share(differences),
                share([covers(Some(fit.predict(&[new], &Predictions::default())?[0].score), all[last] - zero)]),
                share(tested.iter().map(|(_, (best, worst), rank)| (best..=worst).contains(&rank))),
                share(
                    tested
                        .iter()
                        .map(|(test, _, rank)| (test.standing.rank_lower..=test.standing.rank_upper).contains(rank)),
                ),
            ],
            chances,
            noise: share(coefficients[1].new_items.map(|new| new.p <= 0.05)),
            size: self.size(&x, &options, &mut rng)?,
            power: [power(Verdict::In), power(Verdict::Out)],
            warned: share([fit.notices().iter().any(doubts_intervals)]),
        })
    }

    /// The hardest null: all items are equal, so none is surely behind the best or ahead of the worst.
    fn size(&self, x: &DMatrix<f64>, options: &Bootstrap, rng: &mut ChaCha8Rng) -> Result<[f64; 3]> {
        let fit = self.fit(x, &DVector::zeros(self.world.items), rng)?;
        let wrong = |options: &Bootstrap| -> Result<[f64; 2]> {
            let standings: Vec<_> =
                fit.rank_tests(options)?.top_k(1)?.iter().filter_map(|row| Some(row.test?.standing)).collect();
            Ok([
                share(standings.iter().map(|standing| standing.worst_rank < standings.len())),
                share(standings.iter().map(|standing| standing.best_rank > 1)),
            ])
        };
        let ([inside, outside], together) = (wrong(options)?, wrong(&options.clone().simultaneous())?);
        Ok([inside, outside, together[0].max(together[1]).ceil()])
    }
}
