//! Warnings about where the intervals should not be taken at their word.
//! docs/calibration.md has the coverage behind each threshold.

use crate::model::{Fit, Model};
use crate::text::{counted, listing};

const FEW_CLUSTERS: usize = 30;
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
        let overall = dataset.results.overall();
        let tie_share = overall.ties / overall.games();
        if covariance.lacks_residuals || overall.wins == 0.0 {
            warnings.push("the results show no variation, so robust errors and the bootstrap would claim certainty; the model's variance is used for both".to_owned());
        } else if tie_share > MANY_TIES && !covariance.is_robust() {
            warnings.push(format!("{:.0}% of the comparisons are ties, so the model's intervals are too wide; --se robust allows for ties", 100.0 * tie_share));
        }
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
