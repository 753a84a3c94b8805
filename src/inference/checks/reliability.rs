//! How much of the scores' spread is signal.

use crate::base::random::{Stream, generator};
use crate::data::Record;
use crate::feedback::{Control, Result};
use crate::inference::terms::cross_validation::take_share;
use crate::model::{Fit, Fitter};
use crate::settings::{Model, RankBy, Spec};
use rayon::prelude::*;

const SPLITS: u64 = 4;

fn centred(values: &[f64]) -> Vec<f64> {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().map(|value| value - mean).collect()
}

impl Fit {
    /// Scale separation reliability: the share of the scores' variance that is not error.
    pub(crate) fn separation(&self) -> f64 {
        let (places, scores): (Vec<_>, Vec<f64>) = self.estimates().ranked(RankBy::Score).unzip();
        let count = scores.len() as f64;
        let spread = centred(&scores).iter().map(|score| score * score).sum::<f64>() / (count - 1.0);
        let error = places.iter().map(|place| self.covariance().variance(*place)).sum::<f64>() / count;
        // Shrunk scores have had their error taken out already.
        if self.model().has_prior() { spread / (spread + error) } else { (1.0 - error / spread).max(0.0) }
    }

    /// The correlation of the scores from two random halves of the contests, as the mean of a few splits. The halves
    /// are fitted by `shrunk` without item covariates, which scores every item and by its own contests alone.
    pub(crate) fn split_half(&self, seed: u64, control: &Control) -> Result<Option<f64>> {
        control.begin("splitting in halves")?;
        let (dataset, spec) = (self.dataset(), Spec::default().model(Model::Shrunk));
        let correlation = |split: u64| {
            let (mut rng, mut left) =
                (generator(seed, Stream::Folds, 1 + split), dataset.contests().records().to_vec());
            let taken: Vec<Record> = left.iter_mut().map(|record| take_share(record, 0.5, &mut rng)).collect();
            let [one, other] = [left, taken].map(|records| {
                let half = dataset.with_records(&records);
                if half.contests().cells() == 0 {
                    None
                } else {
                    Fitter::default().estimate(&half, &spec, &control.quiet()).ok()
                }
            });
            let (one, other) = (one?, other?);
            let both = |item| Some((one.item_value(RankBy::Score, item)?, other.item_value(RankBy::Score, item)?));
            let ranked = self.estimates().ranked(RankBy::Score).map(|(place, _)| self.design().item(place));
            let (x, y): (Vec<f64>, Vec<f64>) = ranked.filter_map(both).unzip();
            let (x, y, dot) = (centred(&x), centred(&y), crate::model::algebra::dot);
            Some(dot(&x, &y) / (dot(&x, &x) * dot(&y, &y)).sqrt()).filter(|value| x.len() > 2 && value.is_finite())
        };
        let found: Vec<f64> = (0..SPLITS).into_par_iter().filter_map(correlation).collect();
        control.check()?;
        Ok(if found.is_empty() { None } else { Some(found.iter().sum::<f64>() / found.len() as f64) })
    }
}
