//! Which covariates help? Cross-validated log loss, on held-out comparisons and on held-out items.

use super::covariate_sets::{Set, sets};
use super::held_out_items::Forecast;
use crate::base::random::{DEFAULT_SEED, Generator, Stream, generator};
use crate::data::{Contests, Dataset, ItemIndex, Record};
use crate::feedback::{Control, Error, ErrorKind, FitNote, Notice, Result};
use crate::inference::intervals::weighted_mean::Mean;
use crate::model::{Fitter, PointEstimates, likelihood};
use crate::settings::Spec;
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
    pub notices: Vec<Notice>,
    /// The notices as the command line words them.
    pub warnings: Vec<String>,
    pub(crate) is_backtest: bool,
    pub(crate) has_variants: bool,
    /// Whether a contest has two sides, so that a coin is a fair rival.
    pub(crate) is_two_sided: bool,
}

/// By cell: the contests that are held out, and the rest.
pub(crate) struct Fold {
    pub held: Vec<Record>,
    pub training: Vec<Record>,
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

    /// Cross-validates the spec's item covariates and the dataset's contest terms. Where scores move with time, the
    /// held-out comparisons are those of the default [`Backtest`](crate::Backtest), and the held-out items its
    /// newcomers.
    pub fn run(&self, dataset: &Dataset, spec: &Spec) -> Result<CrossValidation> {
        let control = Control::default();
        self.run_watched(&Fitter::default().estimate(dataset, spec, &control)?, true, &control)
    }

    /// `whole` is the fit to all the data. Without `variants`, only plain Bradley-Terry and the chosen set.
    pub(crate) fn run_watched(
        &self,
        whole: &PointEstimates,
        variants: bool,
        control: &Control,
    ) -> Result<CrossValidation> {
        self.check()?;
        let (mut notices, dataset) = (Vec::new(), whole.dataset());
        let sets = sets(whole, variants, &mut notices);
        if dataset.clock.is_some() {
            let sets = crate::inference::Backtest::default().try_sets(dataset, &sets, control)?;
            return Ok(CrossValidation {
                sets,
                warnings: crate::feedback::warnings(&notices),
                notices,
                is_backtest: true,
                has_variants: variants,
                is_two_sided: true,
            });
        }
        let (contests, mut rng) = (dataset.contests(), generator(self.seed, Stream::Folds, 0));
        let clusters = contests.clusters();
        let cluster_folds = self.deal_clusters(contests, &mut rng);
        let compared: Vec<ItemIndex> = dataset.compared().collect();
        let mut item_folds = vec![usize::MAX; dataset.len()];
        for (item, fold) in compared.iter().zip(self.deal(compared.len(), &mut rng)) {
            item_folds[item.row()] = fold;
        }
        let mut scorer = Scorer {
            dataset,
            sets: &sets,
            control,
            done: 0,
            total: 2 * self.folds * sets.len(),
            simplified: 0,
            grades: contests.grades().map_or(0, |grades| grades.others.len()),
        };
        let [mut by_comparison, mut by_item] = [(); 2].map(|()| vec![Default::default(); sets.len()]);
        let mut left = contests.records().to_vec();
        for fold in 0..self.folds {
            let Fold { held, training } = self.next_fold(contests, fold, &cluster_folds, &mut left, &mut rng);
            let split = Split { training: contests.with_records(&training), held, focus: None };
            scorer.score(&split, |cell| clusters.get(cell).map(|cluster| *cluster as usize), &mut by_comparison)?;
            let held_item = |cell: usize| {
                contests.entrants(cell).iter().map(|item| *item as usize).find(|item| item_folds[*item] == fold)
            };
            let mut held = contests.records().to_vec();
            for (cell, record) in held.iter_mut().enumerate() {
                if held_item(cell).is_none() {
                    *record = Record::default();
                }
            }
            let training = contests.without(dataset.len(), |item| item_folds[item] == fold);
            let split = Split { training, held, focus: Some(&|item| item_folds[item as usize] == fold) };
            scorer.score(&split, held_item, &mut by_item)?;
        }
        if scorer.simplified > 0 {
            notices.push(Notice::new(FitNote::FoldsSimplified { fits: scorer.simplified }));
        }
        let has_chosen = sets.get(1).is_some_and(|set| set.is_chosen);
        let loss = |means| loss_of(means, has_chosen);
        let rows = sets.iter().zip(&by_comparison).zip(&by_item).map(|((set, comparisons), items)| SetLoss {
            name: set.name.clone(),
            comparisons: loss(comparisons),
            items: loss(items),
        });
        Ok(CrossValidation {
            sets: rows.collect(),
            is_backtest: false,
            has_variants: variants,
            is_two_sided: whole.dataset().contests().orders().is_none() && whole.design().grades().is_none(),
            warnings: crate::feedback::warnings(&notices),
            notices,
        })
    }

    fn deal_clusters(&self, contests: &Contests, rng: &mut Generator) -> Vec<usize> {
        self.deal(contests.clusters().iter().max().map_or(0, |last| *last as usize + 1), rng)
    }

    /// `left` is what the earlier folds have not held out.
    fn next_fold(
        &self,
        contests: &Contests,
        fold: usize,
        cluster_folds: &[usize],
        left: &mut [Record],
        rng: &mut Generator,
    ) -> Fold {
        let hold = |(cell, left): (usize, &mut Record)| match contests.clusters().get(cell) {
            Some(cluster) if cluster_folds[*cluster as usize] == fold => *left,
            Some(_) => Record::default(),
            None => take_share(left, 1.0 / (self.folds - fold) as f64, rng),
        };
        let held: Vec<Record> = left.iter_mut().enumerate().map(hold).collect();
        Fold { training: contests.records().iter().zip(&held).map(|(whole, held)| rest(whole, held)).collect(), held }
    }

    /// Other folds than those of [`Self::run`], so that what they choose is not judged on the same split.
    pub(crate) fn folds_for_choosing(&self, contests: &Contests) -> Result<Vec<Fold>> {
        self.check()?;
        let (mut rng, mut left) = (generator(self.seed, Stream::Folds, 1 << 20), contests.records().to_vec());
        let cluster_folds = self.deal_clusters(contests, &mut rng);
        Ok((0..self.folds).map(|fold| self.next_fold(contests, fold, &cluster_folds, &mut left, &mut rng)).collect())
    }

    fn check(&self) -> Result<()> {
        if !(2..=100).contains(&self.folds) {
            return Err(Error::usage(format!("the folds must number from 2 to 100, not {}", self.folds)));
        }
        Ok(())
    }

    /// A fold for each of `count` things, in shares as equal as can be.
    fn deal(&self, count: usize, rng: &mut Generator) -> Vec<usize> {
        let mut folds: Vec<usize> = (0..count).map(|index| index % self.folds).collect();
        folds.shuffle(rng);
        folds
    }
}

pub(crate) fn loss_of(means: &[Mean; 3], has_chosen: bool) -> Loss {
    let [(loss, se), (excess, gain_se), (cost, cost_se)] = means.each_ref().map(Mean::with_error);
    let (cost, cost_se) = if has_chosen { (Some(cost), Some(cost_se)) } else { (None, None) };
    Loss { loss, se, gain: 0.0 - excess, gain_se, cost, cost_se }
}

/// What is left of a record, without what rounding leaves of nothing.
fn rest(whole: &Record, held: &Record) -> Record {
    let less = |whole: f64, held: f64| if whole - held > 1e-9 * whole { whole - held } else { 0.0 };
    Record {
        wins: less(whole.wins, held.wins),
        losses: less(whole.losses, held.losses),
        ties: less(whole.ties, held.ties),
    }
}

/// Takes each comparison out of `left` with this chance. A fraction of a weight goes as one.
pub(crate) fn take_share(left: &mut Record, chance: f64, rng: &mut Generator) -> Record {
    let mut take = |amount: &mut f64| {
        let whole = match Binomial::new(*amount as u64, chance) {
            Ok(law) if *amount >= 1.0 => rng.sample(law),
            _ => 0,
        };
        let taken = whole as f64 + if amount.fract() > 0.0 && rng.random_bool(chance) { amount.fract() } else { 0.0 };
        *amount -= taken;
        taken
    };
    Record { wins: take(&mut left.wins), losses: take(&mut left.losses), ties: take(&mut left.ties) }
}

/// The contests to fit, and the records on which the fit is judged.
struct Split<'a> {
    training: Contests,
    held: Vec<Record>,
    /// The items that are held out, if items are.
    focus: Option<&'a dyn Fn(u32) -> bool>,
}

struct Scorer<'a> {
    dataset: &'a Dataset,
    sets: &'a [Set],
    control: &'a Control,
    done: usize,
    total: usize,
    /// How many fits had to go without their covariates.
    simplified: usize,
    /// How many coefficients the grades have in the whole dataset.
    grades: usize,
}

impl Scorer<'_> {
    /// Fits every set, and adds its losses on the held games.
    fn score(
        &mut self,
        Split { training, held, focus }: &Split,
        unit: impl Fn(usize) -> Option<usize>,
        tallies: &mut Tallies,
    ) -> Result<()> {
        let contests = self.dataset.contests();
        let training = self.dataset.with_contests(training.clone(), self.dataset.contest_terms().to_vec());
        let (mut fitter, mut forecasts) = (Fitter::default(), Vec::new());
        let mut subset: Option<(&[String], Dataset)> = None;
        for set in self.sets {
            // Sets with the same contest terms share a dataset, and so in `care` a fit.
            subset.take_if(|(terms, _)| *terms != set.contest);
            let (_, dataset) = subset.get_or_insert_with(|| (&set.contest, training.keeping(&set.contest)));
            forecasts.push(self.parameters(&mut fitter, dataset, set)?);
            self.done += 1;
        }
        let likelihood = likelihood::of(contests, self.dataset.len());
        for (cell, record) in held.iter().enumerate().filter(|(_, record)| record.games() > 0.0) {
            let is_held =
                |item: &u32| focus.is_some_and(|focus| focus(*item)) && !matches!(contests, Contests::Orders(_));
            let entrants = contests.entrants(cell);
            let strangers: Vec<u32> = entrants.iter().copied().filter(is_held).collect();
            let of_forecast = |forecast: &mut Forecast| match strangers[..] {
                [] => likelihood.losses(cell, &forecast.parameters, *focus),
                _ => forecast.averaged(&*likelihood, (cell, &entrants), &strangers, self.grades > 0),
            };
            let losses: Vec<[f64; 3]> = forecasts.iter_mut().map(of_forecast).collect();
            for (result, weight) in record.amounts().into_iter().enumerate() {
                if weight == 0.0 {
                    continue;
                }
                let references = [0.0, losses[0][result], losses[1.min(losses.len() - 1)][result]];
                for (own, means) in losses.iter().zip(tallies.iter_mut()) {
                    for (mean, reference) in means.iter_mut().zip(references) {
                        mean.add(unit(cell), weight, own[result] - reference);
                    }
                }
            }
        }
        Ok(())
    }

    /// A score for every item and a coefficient for every contest term of the whole dataset.
    /// An item that the fold leaves without a score gets its covariates' guess, and a term 0.
    fn parameters(&mut self, fitter: &mut Fitter, training: &Dataset, set: &Set) -> Result<Forecast> {
        let terms = self.dataset.contest_terms().len();
        let grades = terms..terms + self.grades;
        if training.contests().cells() == 0 {
            let pooled: usize = self.dataset.contests().pools().map(|pool| pool.len()).sum();
            return Ok(Forecast::even(self.dataset.len() + grades.end + pooled));
        }
        self.control.begin("cross-validating")?;
        self.control.advance(self.done, self.total)?;
        let estimates = match fitter.estimate(training, &set.spec, self.control) {
            Err(error) if error.kind() == ErrorKind::Data => {
                self.simplified += 1;
                fitter.estimate(training, &Spec { covariates: Vec::new(), ..set.spec.clone() }, self.control)
            }
            result => result,
        }?;
        let mut parameters: Vec<f64> = training.items().map(|item| estimates.best_guess(item)).collect();
        for (own, index) in estimates.design().indices_of(self.dataset).into_iter().enumerate() {
            // A grade that the fold never saw is about as common as one contest among them all.
            let unseen = if grades.contains(&own) { -training.comparisons().ln() } else { 0.0 };
            parameters.push(index.map_or(unseen, |index| estimates.score_fit().parameters()[index]));
        }
        Ok(Forecast::new(parameters, &estimates))
    }
}
