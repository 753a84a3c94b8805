//! One replicate of the calibration study: draw a world, fit it, and see what the intervals caught.

use super::measure::logistic;
use carerank::{
    Bootstrap, Candidate, Estimate, Fit, Input, Level, Model, Predictions, RankBy, Result, Spec, StandardErrors,
    Verdict,
};
use nalgebra::{DMatrix, DVector};
use rand::distr::weighted::WeightedIndex;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use statrs::distribution::{ContinuousCDF, Normal};

const COEFFICIENT: f64 = 0.5;
const INTRINSIC_SPREAD: f64 = 0.5;
/// The chance of a tie between equals that makes 35% of all games ties.
const TIES: f64 = 0.43;
/// The share of a game's luck that is its voter's taste for the two items.
const TASTE: f64 = 0.3;
/// With 499 draws, the level 0.95 is met exactly.
const DRAWS: usize = 499;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Twist {
    None,
    /// Some items play many times as often as others.
    Uneven,
    Ties(StandardErrors),
    Voters {
        count: usize,
        clustered: bool,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub model: Model,
    pub items: usize,
    /// For each item, on average.
    pub games: usize,
    pub twist: Twist,
}

/// Shares of one replicate; NaN where there was nothing to count.
pub struct Outcome {
    /// Of score, intrinsic, coefficient, difference, prediction and rank intervals.
    pub coverage: [f64; 6],
    /// Whether `p_new` took the noise covariate for real.
    pub noise: f64,
    /// False verdicts `in` and `out` among equal items: for each alone, then for all together.
    pub size: [f64; 4],
    /// True verdicts `in` and `out` on the best quarter, likewise.
    pub power: [f64; 4],
    /// Whether the fit warned about its intervals; and whether it or a test warned, for each alone and together.
    pub warned: [f64; 3],
}

fn share(hits: impl IntoIterator<Item = bool>) -> f64 {
    let (hits, count) = hits.into_iter().fold((0.0, 0.0), |(hits, count), hit| (hits + f64::from(hit), count + 1.0));
    hits / count
}

fn covers(estimate: Option<Estimate>, truth: f64) -> bool {
    estimate.is_some_and(|estimate| (estimate.lower..=estimate.upper).contains(&truth))
}

fn is_caution(warning: String) -> bool {
    ["intervals", "prior", "verdicts"].iter().any(|word| warning.contains(word))
}

fn normal(rng: &mut ChaCha8Rng) -> f64 {
    rng.sample(StandardNormal)
}

impl Cell {
    fn fit(&self, x: &DMatrix<f64>, scores: &DVector<f64>, rng: &mut ChaCha8Rng) -> Result<Fit> {
        let activity = (0..self.items).map(|_| if self.twist == Twist::Uneven { normal(rng).exp() } else { 1.0 });
        let activity = WeightedIndex::new(activity).expect("activities are positive");
        let voters = if let Twist::Voters { count, .. } = self.twist { count } else { 0 };
        let tastes = DMatrix::from_fn(voters, self.items, |_, _| normal(rng));
        let mut games = if voters > 0 { "a,b,outcome,voter\n" } else { "a,b,outcome\n" }.to_owned();
        for _ in 0..self.items * self.games / 2 {
            let a: usize = rng.sample(&activity);
            let b = std::iter::repeat_with(|| rng.sample(&activity)).find(|b| *b != a).unwrap_or(a);
            let chance = logistic(scores[a] - scores[b]);
            let voter = if voters > 0 { Some(rng.random_range(0..voters)) } else { None };
            // Uniform either way, so tastes make games dependent and leave each one's chance as it is.
            let luck = match voter {
                Some(voter) => Normal::standard().cdf(
                    (TASTE / 2.0).sqrt() * (tastes[(voter, a)] - tastes[(voter, b)])
                        + (1.0 - TASTE).sqrt() * normal(rng),
                ),
                None => rng.random(),
            };
            let tie = if matches!(self.twist, Twist::Ties(_)) { TIES * 4.0 * chance * (1.0 - chance) } else { 0.0 };
            let outcome = if luck < tie { 0.5 } else { f64::from(luck < chance + tie / 2.0) };
            games += &format!("i{a},i{b},{outcome}{}\n", voter.map(|voter| format!(",{voter}")).unwrap_or_default());
        }
        let items: String =
            (0..self.items).map(|item| format!("i{item},{},{}\n", x[(item, 0)], x[(item, 1)])).collect();
        let input = Input::bytes("games", games).items_bytes("items", format!("id,real,noise\n{items}"));
        let input =
            if matches!(self.twist, Twist::Voters { clustered: true, .. }) { input.cluster("voter") } else { input };
        let errors = if let Twist::Ties(errors) = self.twist { errors } else { StandardErrors::Model };
        Fit::new(
            &input.load()?,
            &Spec::default().model(self.model).covariates(["real", "noise"]).standard_errors(errors),
        )
    }

    pub fn replicate(&self, seed: u64) -> Result<Outcome> {
        let (mut rng, level) = (ChaCha8Rng::seed_from_u64(seed), Level::default());
        // The last item is the new one, which plays no game.
        let x = DMatrix::from_fn(self.items + 1, 2, |_, _| normal(&mut rng));
        let all =
            x.column(0) * COEFFICIENT + DVector::from_fn(self.items + 1, |_, _| INTRINSIC_SPREAD * normal(&mut rng));
        let fit = self.fit(&x, &all, &mut rng)?;
        let mut items: Vec<_> =
            fit.ranking(RankBy::Score, level).into_iter().filter(|item| item.rank.is_some()).collect();
        items.sort_by(|one, other| one.id.cmp(&other.id));
        let number = |id: &str| id[1..].parse::<usize>().expect("ids are numbered");
        let fitted: Vec<usize> = items.iter().map(|item| number(&item.id)).collect();
        let mean = all.select_rows(&fitted).mean();
        let (scores, mut centred) = (all.select_rows(&fitted).add_scalar(-mean), x.select_rows(&fitted));
        for mut column in centred.column_iter_mut() {
            column.add_scalar_mut(-column.mean());
        }
        // `care` estimates the least-squares line through these items; `shrunk`, the line that made them.
        let line = match self.model {
            Model::Care => {
                centred.tr_mul(&centred).try_inverse().expect("normal covariates are not collinear")
                    * centred.tr_mul(&scores)
            }
            _ => DVector::from_vec(vec![COEFFICIENT, 0.0]),
        };
        let (intrinsic, coefficients) = (&scores - &centred * &line, fit.coefficients(level));
        let new = Candidate::new("new").set("real", x[(self.items, 0)]).set("noise", x[(self.items, 1)]);
        let true_rank = |id: &str| 1 + fitted.iter().filter(|other| all[**other] > all[number(id)]).count();
        let options =
            [Bootstrap::default(), Bootstrap::default().simultaneous()].map(|options| options.draws(DRAWS).seed(seed));
        let k = (items.len() / 4).max(1);
        let tests = [fit.rank_tests(&options[0])?, fit.rank_tests(&options[1])?];
        let [alone, together] = [tests[0].top_k(k)?, tests[1].top_k(k)?];
        let tested = |rows: &[carerank::ItemTest]| {
            rows.iter().filter_map(|row| Some((row.test?, true_rank(&row.id)))).collect::<Vec<_>>()
        };
        let power = |rows: &[carerank::ItemTest], verdict: Verdict| {
            share(
                tested(rows)
                    .iter()
                    .filter(|(_, rank)| (*rank <= k) == (verdict == Verdict::In))
                    .map(|(test, _)| test.verdict == verdict),
            )
        };
        let differences = (0..(items.len() / 2).min(5)).map(|pair| {
            Ok(covers(
                Some(fit.compare(&items[2 * pair].id, &items[2 * pair + 1].id, level)?.difference),
                scores[2 * pair] - scores[2 * pair + 1],
            ))
        });
        Ok(Outcome {
            coverage: [
                share(items.iter().zip(&scores).map(|(item, truth)| covers(item.score, *truth))),
                share(items.iter().zip(&intrinsic).map(|(item, truth)| covers(item.intrinsic, *truth))),
                share(coefficients.iter().zip(&line).map(|(row, truth)| covers(Some(row.estimate), *truth))),
                share(differences.collect::<Result<Vec<_>>>()?),
                share([covers(Some(fit.predict(&[new], &Predictions::default())?[0].score), all[self.items] - mean)]),
                share(
                    tested(&alone)
                        .iter()
                        .map(|(test, rank)| (test.standing.rank_lower..=test.standing.rank_upper).contains(rank)),
                ),
            ],
            noise: share(coefficients[1].new_items.map(|new| new.p <= 0.05)),
            size: self.size(&x, &options, &mut rng)?,
            power: [
                power(&alone, Verdict::In),
                power(&alone, Verdict::Out),
                power(&together, Verdict::In),
                power(&together, Verdict::Out),
            ],
            warned: [Vec::new(), tests[0].warnings(), tests[1].warnings()]
                .map(|more| share([[fit.warnings(), more].concat().into_iter().any(is_caution)])),
        })
    }

    /// The hardest null: all items are equal, so none is surely behind the best or ahead of the worst.
    fn size(&self, x: &DMatrix<f64>, options: &[Bootstrap; 2], rng: &mut ChaCha8Rng) -> Result<[f64; 4]> {
        let fit = self.fit(x, &DVector::zeros(self.items), rng)?;
        let wrong = |options: &Bootstrap| -> Result<[f64; 2]> {
            let standings: Vec<_> =
                fit.rank_tests(options)?.top_k(1)?.iter().filter_map(|row| Some(row.test?.standing)).collect();
            Ok([
                share(standings.iter().map(|standing| standing.worst_rank < standings.len())),
                share(standings.iter().map(|standing| standing.best_rank > 1)),
            ])
        };
        let ([inside, outside], together) = (wrong(&options[0])?, wrong(&options[1])?.map(f64::ceil));
        Ok([inside, outside, together[0], together[1]])
    }
}
