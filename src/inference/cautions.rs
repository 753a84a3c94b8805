//! Warnings about where the intervals should not be taken at their word.
//! docs/calibration.md has the coverage behind each threshold.

use super::{Level, RankTests};
use crate::model::{Fit, Model};
use crate::text::{counted, listing};

const FEW_CLUSTERS: usize = 30;
/// The bootstrap's maximum lies far in the tail, where an estimated variance matters for longer.
const FEW_CLUSTERS_FOR_RANKS: usize = 100;
/// Degrees of freedom under which the spread of intrinsic scores is itself uncertain.
const FEW_ITEMS: usize = 25;
/// A bias of this many standard errors takes a 95% interval down to 94%.
const NOTABLE_BIAS: f64 = 0.3;
const MANY_TIES: f64 = 0.15;
/// An item's games weigh p(1−p) each; this is as much as 20 even games.
const THIN_INFORMATION: f64 = 5.0;

impl Fit {
    /// The fitted items whose games say little, because they are few or one-sided; the least first.
    pub(crate) fn thin_items(&self) -> Vec<usize> {
        let information = &self.point.core.optimum.solver.curvature.degrees;
        let mut thin: Vec<usize> =
            (0..information.len()).filter(|place| information[*place] < THIN_INFORMATION).collect();
        thin.sort_by(|x, y| information[*x].total_cmp(&information[*y]));
        thin.into_iter().map(|place| self.point.design().fitted[place]).collect()
    }

    /// Where τ is taken as known and should not be.
    fn spread_caution(&self, tie_share: f64) -> Option<String> {
        let (is_shrunk, items) = (self.model() == Model::Shrunk, counted(self.point.terms().complete_items(), "item"));
        let are_few = self.point.residual_df() < FEW_ITEMS;
        if is_shrunk && are_few {
            Some(format!("with only {items} their spread is uncertain, so shrunk's intervals may be a little narrow"))
        } else if is_shrunk && tie_share > MANY_TIES && self.covariance.is_robust() {
            Some(
                "with many ties shrunk underrates the items' spread, so its robust intervals are a little narrow"
                    .to_owned(),
            )
        } else {
            (are_few && !self.point.terms().features.is_empty()).then(|| {
                format!(
                    "with only {items} their spread is uncertain, so intervals for new items may be a little narrow"
                )
            })
        }
    }

    /// With many items a coefficient's error is so small that the scores' slight bias shows in it.
    fn bias_caution(&self) -> Option<String> {
        let coefficients = if self.model() == Model::Care { self.coefficients(Level::default()) } else { Vec::new() };
        let biased: Vec<&str> = coefficients
            .iter()
            .filter(|row| self.point.core.inflation() * row.estimate.value.abs() > NOTABLE_BIAS * row.estimate.se)
            .map(|row| row.name.as_str())
            .collect();
        (!biased.is_empty()).then(|| {
format!(
"care overstates coefficients by about {:.0}% with this many games an item, which the intervals of {} do not allow for; --model shrunk avoids most of it",
(100.0 * self.point.core.inflation()).max(1.0),
listing(biased, 3)
)
})
    }

    /// Everything that was skipped, assumed or set aside, and every reason to doubt the intervals.
    pub fn warnings(&self) -> Vec<String> {
        let (dataset, covariance) = (&self.point.dataset, &self.covariance);
        let mut warnings = self.point.warnings();
        if let Some((_, accuracy)) = &covariance.estimated {
            warnings.push(format!(
                "items' standard errors are estimates from {}: typically within {:.2}%, and {:.2}% for the worst item (one Monte Carlo standard error); coefficients' errors are exact{}",
                counted(accuracy.draws, "draw"),
                100.0 * accuracy.typical,
                100.0 * accuracy.worst,
                if self.model() == Model::Shrunk { " given tau, which rests on an estimated determinant" } else { "" }
            ));
        }
        if let Some(clusters) = covariance.clusters().filter(|clusters| *clusters < FEW_CLUSTERS) {
            warnings.push(format!(
                "there are only {}; under about {FEW_CLUSTERS}, clustered intervals are too narrow",
                counted(clusters, "cluster")
            ));
        }
        if !covariance.starved.is_empty() {
            let names =
                listing(covariance.starved.iter().map(|place| dataset.label(self.point.design().fitted[*place])), 3);
            let count = counted(covariance.starved.len(), "item");
            warnings.push(format!("the robust intervals of {count} ({names}) are far too narrow, as their games lie in one or two clusters or are nearly all ties"));
        }
        let overall = dataset.results.overall();
        let tie_share = overall.ties / overall.games();
        if covariance.lacks_residuals || overall.wins == 0.0 {
            warnings.push("the results show no variation, so robust errors and the bootstrap would claim certainty; the model's variance is used for both".to_owned());
        } else if tie_share > MANY_TIES && !covariance.is_robust() {
            warnings.push(format!("{:.0}% of the comparisons are ties, so the model's intervals are too wide; --se robust allows for ties", 100.0 * tie_share));
        }
        warnings.extend(self.spread_caution(tie_share).into_iter().chain(self.bias_caution()));
        let thin = self.thin_items();
        if !thin.is_empty() {
            let effect = match self.model() {
                Model::Shrunk => "their scores lean on the prior",
                Model::Care => "their scores and intervals are rough, and --model shrunk is steadier",
            };
            let names = listing(thin.iter().map(|item| dataset.label(*item)), 3);
            warnings.push(format!(
                "too few or too one-sided games for {} ({names}): {effect}",
                counted(thin.len(), "item")
            ));
        }
        warnings
    }
}

impl RankTests {
    /// Where false verdicts are more frequent than the level says.
    pub(crate) fn caution(&self) -> Option<String> {
        let covariance = &self.covariance;
        match covariance.clusters().filter(|clusters| *clusters < FEW_CLUSTERS_FOR_RANKS) {
            Some(clusters) => Some(format!(
                "with {}, top-K verdicts are wrong more often than the level says; about {FEW_CLUSTERS_FOR_RANKS} are needed",
                counted(clusters, "cluster")
            )),
            None => (self.options.simultaneous && covariance.is_robust()).then(|| {
                "with robust errors, simultaneous verdicts are wrong a little more often than the level says".to_owned()
            }),
        }
    }
}
