//! Which covariates help? Cross-validated log loss, on held-out comparisons and on held-out items.

use super::mean::Mean;
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::input::{Dataset, Games, Record, Results};
use crate::model::likelihood::log_loss;
use crate::model::{Estimates, Fitter, Model, Spec};
use crate::random::{DEFAULT_SEED, Generator, Stream, generator};
use crate::text::counted;
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_distr::Binomial;

/// How to cross-validate. The default is 5 folds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Validation {
    pub(crate) folds: usize,
    pub(crate) seed: u64,
}

impl Default for Validation {
    fn default() -> Self {
        Self { folds: 5, seed: DEFAULT_SEED }
    }
}

/// Mean log loss per held-out comparison. A coin's is ln 2 = 0.693.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Loss {
    /// The loss; lower is better.
    pub loss: f64,
    /// Its standard error.
    pub se: f64,
    /// Plain Bradley-Terry's loss less this one, on the same comparisons.
    pub gain: f64,
    /// The standard error of that paired difference.
    pub gain_se: f64,
    /// This loss less the chosen set's: what leaving a covariate out costs. None without a chosen set.
    pub cost: Option<f64>,
    /// The standard error of that paired difference.
    pub cost_se: Option<f64>,
}

/// How well one set of covariates predicts.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SetLoss {
    /// The set in words.
    pub name: String,
    /// On held-out comparisons.
    pub comparisons: Loss,
    /// On the comparisons of held-out items, which are known by their covariates alone.
    pub items: Loss,
}

/// The result of [`Validation::run`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CrossValidation {
    /// Plain Bradley-Terry, then the chosen set, then that set without each covariate.
    /// With none chosen, each item covariate alone.
    pub sets: Vec<SetLoss>,
    /// What could not be done as asked.
    pub warnings: Vec<String>,
}

struct Set {
    name: String,
    is_chosen: bool,
    spec: Spec,
    /// Which of the dataset's contest terms it keeps.
    contest: Vec<usize>,
}

/// Each set's loss, and its excess over that of each of the first two sets.
type Tallies = Vec<[Mean; 3]>;

impl Validation {
    /// The number of folds, from 2 to 100.
    pub fn folds(self, folds: usize) -> Self {
        Self { folds, ..self }
    }

    /// The seed of the split.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Cross-validates the spec's item covariates and the dataset's contest terms.
    pub fn run(&self, dataset: &Dataset, spec: &Spec) -> Result<CrossValidation> {
        let control = Control::default();
        self.run_watched(&Fitter::default().estimate(dataset, spec, &control)?, true, &control)
    }

    /// `whole` is the fit to all the data. Without `variants`, only plain Bradley-Terry and the chosen set.
    pub(crate) fn run_watched(&self, whole: &Estimates, variants: bool, control: &Control) -> Result<CrossValidation> {
        if !(2..=100).contains(&self.folds) {
            return Err(Error::usage(format!("the folds must number from 2 to 100, not {}", self.folds)));
        }
        let mut warnings = Vec::new();
        let (dataset, sets) = (&whole.dataset, sets(whole, variants, &mut warnings));
        let (games, mut rng) = (&*dataset.results.games, generator(self.seed, Stream::Folds, 0));
        let cluster_folds = self.deal(games.clusters.iter().max().map_or(0, |last| *last as usize + 1), &mut rng);
        let compared: Vec<usize> =
            (0..dataset.len()).filter(|item| dataset.results.totals[*item].games() > 0.0).collect();
        let mut item_folds = vec![usize::MAX; dataset.len()];
        compared.iter().zip(self.deal(compared.len(), &mut rng)).for_each(|(item, fold)| item_folds[*item] = fold);
        let mut scorer =
            Scorer { dataset, sets: &sets, control, done: 0, total: 2 * self.folds * sets.len(), simplified: 0 };
        let [mut by_comparison, mut by_item] = [(); 2].map(|()| vec![Default::default(); sets.len()]);
        let mut left = games.records.clone();
        for fold in 0..self.folds {
            let hold = |(cell, left): (usize, &mut Record)| match games.clusters.get(cell) {
                Some(cluster) if cluster_folds[*cluster as usize] == fold => *left,
                Some(_) => Record::default(),
                None => take_share(left, 1.0 / (self.folds - fold) as f64, &mut rng),
            };
            let held: Vec<Record> = left.iter_mut().enumerate().map(hold).collect();
            scorer.score(
                &held,
                |cell| games.clusters.get(cell).map(|cluster| *cluster as usize),
                &mut by_comparison,
            )?;
            let held_item = |cell: usize| {
                games.pairs[cell].into_iter().map(|item| item as usize).find(|item| item_folds[*item] == fold)
            };
            let held: Vec<Record> =
                (0..games.len()).map(|cell| held_item(cell).map(|_| games.records[cell]).unwrap_or_default()).collect();
            scorer.score(&held, held_item, &mut by_item)?;
        }
        if scorer.simplified > 0 {
            warnings.push(format!(
                "in {} a fold had too little left for its covariates, so they were left out there",
                counted(scorer.simplified, "fit")
            ));
        }
        let has_chosen = sets.get(1).is_some_and(|set| set.is_chosen);
        let loss = |means: &[Mean; 3]| {
            let [(loss, se), (excess, gain_se), (cost, cost_se)] = means.each_ref().map(Mean::with_error);
            Loss {
                loss,
                se,
                gain: 0.0 - excess,
                gain_se,
                cost: has_chosen.then_some(cost),
                cost_se: has_chosen.then_some(cost_se),
            }
        };
        let rows = sets.iter().zip(&by_comparison).zip(&by_item).map(|((set, comparisons), items)| SetLoss {
            name: set.name.clone(),
            comparisons: loss(comparisons),
            items: loss(items),
        });
        Ok(CrossValidation { sets: rows.collect(), warnings })
    }

    /// A fold for each of `count` things, in shares as equal as can be.
    fn deal(&self, count: usize, rng: &mut Generator) -> Vec<usize> {
        let mut folds: Vec<usize> = (0..count).map(|index| index % self.folds).collect();
        folds.shuffle(rng);
        folds
    }
}

/// Takes each comparison out of `left` with this chance. A fraction of a weight goes as one.
fn take_share(left: &mut Record, chance: f64, rng: &mut Generator) -> Record {
    let mut take = |amount: &mut f64| {
        let whole =
            Binomial::new(*amount as u64, chance).ok().filter(|_| *amount >= 1.0).map_or(0, |law| rng.sample(law));
        let taken = whole as f64 + if amount.fract() > 0.0 && rng.random_bool(chance) { amount.fract() } else { 0.0 };
        *amount -= taken;
        taken
    };
    Record { wins: take(&mut left.wins), losses: take(&mut left.losses), ties: take(&mut left.ties) }
}

fn sets(whole: &Estimates, variants: bool, warnings: &mut Vec<String>) -> Vec<Set> {
    let (dataset, design) = (&whole.dataset, whole.design());
    let covariates: Vec<String> = whole.terms().active.iter().map(|active| active.name.clone()).collect();
    let contest: Vec<usize> = (0..dataset.results.contest.len())
        .filter(|term| design.contest.contains(&dataset.results.contest[*term]))
        .collect();
    // A fold may break the graph apart, so `care` keeps its fallback.
    let spec = |covariates: Vec<String>| Spec {
        model: Some(design.model).filter(|model| *model == Model::Shrunk),
        covariates,
        ..whole.spec.clone()
    };
    let mut sets = vec![Set {
        name: "plain Bradley-Terry".to_owned(),
        is_chosen: false,
        spec: Spec { model: None, ..spec(Vec::new()) },
        contest: Vec::new(),
    }];
    let count = covariates.len() + contest.len();
    if count > 0 || design.model == Model::Shrunk {
        let name = if count > 0 { "the chosen covariates" } else { "shrunk, no covariates" };
        sets.push(Set {
            name: name.to_owned(),
            is_chosen: true,
            spec: spec(covariates.clone()),
            contest: contest.clone(),
        });
    }
    if variants && (count > 1 || (count == 1 && design.model == Model::Shrunk)) {
        for name in covariates.iter().chain(&design.contest) {
            let contest = contest.iter().copied().filter(|term| dataset.results.contest[*term] != *name).collect();
            sets.push(Set {
                name: format!("without {name}"),
                is_chosen: false,
                spec: spec(covariates.iter().filter(|other| *other != name).cloned().collect()),
                contest,
            });
        }
    } else if variants && count == 0 {
        for name in dataset.covariates() {
            match whole.with_covariates(&[name.to_owned()]) {
                Ok(_) => sets.push(Set {
                    name: format!("{name} alone"),
                    is_chosen: false,
                    spec: spec(vec![name.to_owned()]),
                    contest: Vec::new(),
                }),
                Err(error) => warnings.push(format!("{name} was not tried: {error}")),
            }
        }
    }
    sets
}

struct Scorer<'a> {
    dataset: &'a Dataset,
    sets: &'a [Set],
    control: &'a Control,
    done: usize,
    total: usize,
    /// How many fits had to go without their covariates.
    simplified: usize,
}

impl Scorer<'_> {
    /// Fits every set without the `held` games, and adds its losses on them.
    fn score(&mut self, held: &[Record], unit: impl Fn(usize) -> Option<usize>, tallies: &mut Tallies) -> Result<()> {
        let games = &self.dataset.results.games;
        let rest = |whole: f64, held: f64| if whole - held > 1e-9 * whole { whole - held } else { 0.0 };
        let training = games.select(|cell| {
            let (whole, held) = (games.records[cell], held[cell]);
            Some(Record {
                wins: rest(whole.wins, held.wins),
                losses: rest(whole.losses, held.losses),
                ties: rest(whole.ties, held.ties),
            })
        });
        let cells: Vec<usize> = (0..held.len()).filter(|cell| held[*cell].games() > 0.0).collect();
        let (mut fitter, mut subset, mut all) = (Fitter::default(), None, Vec::new());
        for set in self.sets {
            let (_, dataset) = match subset.take() {
                Some((contest, dataset)) if contest == &set.contest => subset.insert((contest, dataset)),
                _ => subset.insert((&set.contest, self.subset(&training, &set.contest))),
            };
            all.push(self.log_odds(&mut fitter, dataset, set, &cells)?);
            self.done += 1;
        }
        for (index, cell) in cells.iter().enumerate() {
            let Record { wins, losses, ties } = held[*cell];
            for (weight, share) in
                [(wins, 1.0), (losses, 0.0), (ties, 0.5)].into_iter().filter(|(weight, _)| *weight > 0.0)
            {
                let loss = |set: usize| log_loss(all[set][index]) + (1.0 - share) * all[set][index];
                let references = [0.0, loss(0), loss(1.min(all.len() - 1))];
                for (own, means) in (0..all.len()).map(loss).zip(tallies.iter_mut()) {
                    means
                        .iter_mut()
                        .zip(references)
                        .for_each(|(mean, reference)| mean.add(unit(*cell), weight, own - reference));
                }
            }
        }
        Ok(())
    }

    fn subset(&self, training: &Games, contest: &[usize]) -> Dataset {
        let games = Games {
            pairs: training.pairs.clone(),
            records: training.records.clone(),
            contest: contest.iter().map(|term| training.contest[*term].clone()).collect(),
            clusters: Vec::new(),
        };
        let names = contest.iter().map(|term| self.dataset.results.contest[*term].clone()).collect();
        Dataset { results: Results::new(games, self.dataset.len(), names), ..self.dataset.clone() }
    }

    /// The log-odds of each cell. An item that the fold leaves without a score gets its covariates' guess.
    fn log_odds(&mut self, fitter: &mut Fitter, training: &Dataset, set: &Set, cells: &[usize]) -> Result<Vec<f64>> {
        if training.results.games.len() == 0 {
            return Ok(vec![0.0; cells.len()]);
        }
        self.control.begin("cross-validating")?;
        self.control.advance(self.done, self.total)?;
        let point = match fitter.estimate(training, &set.spec, self.control) {
            Err(error) if error.kind() == ErrorKind::Data => {
                self.simplified += 1;
                fitter.estimate(training, &Spec { covariates: Vec::new(), ..set.spec.clone() }, self.control)
            }
            result => result,
        }?;
        let scores: Vec<f64> = (0..training.len()).map(|item| point.best_guess(item)).collect();
        let all = &self.dataset.results;
        let values =
            |name: &String| all.contest.iter().position(|other| other == name).map(|term| &all.games.contest[term]);
        let contest: Vec<(&Vec<f64>, &f64)> =
            point.design().contest.iter().filter_map(values).zip(point.core.optimum.contest()).collect();
        let odds = |cell: &usize| {
            let [a, b] = all.games.pairs[*cell].map(|item| scores[item as usize]);
            a - b + contest.iter().map(|(values, gamma)| values[*cell] * **gamma).sum::<f64>()
        };
        Ok(cells.iter().map(odds).collect())
    }
}
