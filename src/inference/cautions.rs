//! Finds where the intervals should not be taken at their word.
//! docs/calibration.md has the coverage behind each threshold.

use super::{Level, RankTests};
use crate::choice::Model;
use crate::data::{ItemIndex, Place};
use crate::model::Fit;
use crate::notice::{self, Caution, Notice};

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
    /// Everything that was skipped, assumed or set aside, and every reason to doubt the intervals.
    pub fn notices(&self) -> Vec<Notice> {
        let mut notices = self.estimates().notices();
        notices.extend(self.cautions().into_iter().map(Notice::new));
        notices
    }

    /// [`Self::notices`] as the command line words them.
    pub fn warnings(&self) -> Vec<String> {
        notice::warnings(&self.notices())
    }

    /// The fitted items whose games say little, because they are few or one-sided; the least first.
    pub(crate) fn thin_items(&self) -> Vec<ItemIndex> {
        let information = |place: &Place| self.score_fit().own_information(*place);
        let mut thin: Vec<Place> =
            self.design().places().filter(|place| information(place) < THIN_INFORMATION).collect();
        thin.sort_by(|x, y| information(x).total_cmp(&information(y)));
        thin.into_iter().map(|place| self.design().item(place)).collect()
    }

    /// Where τ is taken as known and should not be.
    fn spread_caution(&self, tie_share: f64) -> Option<Caution> {
        let is_shrunk = self.model() == Model::Shrunk;
        if self.estimates().residual_df() < FEW_ITEMS && (is_shrunk || self.has_covariates()) {
            Some(Caution::UncertainSpread { items: self.terms().complete_items(), model: self.model() })
        } else if is_shrunk && tie_share > MANY_TIES && self.covariance().is_robust() {
            Some(Caution::UnderratedSpread)
        } else {
            None
        }
    }

    /// With many items a coefficient's error is so small that the scores' slight bias shows in it.
    fn bias_caution(&self) -> Option<Caution> {
        if self.model() != Model::Care {
            return None;
        }
        let mut terms = Vec::new();
        for row in self.coefficients(Level::default()) {
            if self.score_fit().inflation() * row.estimate.value.abs() > NOTABLE_BIAS * row.estimate.se {
                terms.push(row.name);
            }
        }
        if terms.is_empty() { None } else { Some(Caution::Overstated { share: self.score_fit().inflation(), terms }) }
    }

    fn cautions(&self) -> Vec<Caution> {
        let (dataset, covariance, model) = (self.dataset(), self.covariance(), self.model());
        let mut cautions = Vec::new();
        if let Some(accuracy) = covariance.accuracy() {
            let (draws, typical, worst) = (accuracy.draws, accuracy.typical, accuracy.worst);
            cautions.push(Caution::EstimatedErrors { draws, typical, worst, model });
        }
        if let Some(clusters @ ..FEW_CLUSTERS) = covariance.clusters() {
            cautions.push(Caution::FewClusters { clusters, enough: FEW_CLUSTERS });
        }
        if !covariance.starved().is_empty() {
            let items = covariance.starved().iter().map(|place| self.design().item(*place));
            cautions.push(Caution::CollapsedErrors { names: dataset.labels(items) });
        }
        let overall = dataset.overall();
        let tie_share = overall.ties / overall.games();
        if covariance.lacks_residuals() || overall.wins == 0.0 {
            cautions.push(Caution::NoVariation);
        } else if tie_share > MANY_TIES && !covariance.is_robust() {
            cautions.push(Caution::ManyTies { share: tie_share });
        }
        cautions.extend(self.spread_caution(tie_share));
        cautions.extend(self.bias_caution());
        let thin = self.thin_items();
        if !thin.is_empty() {
            cautions.push(Caution::ThinItems { names: dataset.labels(thin), model });
        }
        cautions
    }
}

impl RankTests {
    /// Where false verdicts are more frequent than the level says.
    pub(crate) fn caution(&self) -> Option<Notice> {
        let caution = match self.covariance.clusters() {
            Some(clusters @ ..FEW_CLUSTERS_FOR_RANKS) => {
                Caution::FewClustersForRanks { clusters, enough: FEW_CLUSTERS_FOR_RANKS }
            }
            _ if self.options.simultaneous && self.covariance.is_robust() => Caution::RobustTogether,
            _ => return None,
        };
        Some(Notice::new(caution))
    }
}
