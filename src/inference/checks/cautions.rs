//! Finds where the intervals should not be taken at their word.
//! docs/calibration.md has the coverage behind each threshold.

use crate::data::ItemIndex;
use crate::feedback::{self, Caution, Notice, Omission};
use crate::inference::RankTests;
use crate::model::Fit;
use crate::model::likelihood::chances;
use crate::model::omissions::Dependence;
use crate::model::time::Drift;
use crate::settings::{Level, Model, StandardErrors};

const FEW_CLUSTERS: usize = 6;
const FEW_TEXTBOOK_CLUSTERS: usize = 30;
/// The bootstrap's maximum lies far in the tail, where an estimated variance matters for longer.
const FEW_TEXTBOOK_CLUSTERS_FOR_RANKS: usize = 100;
/// Results with under this share of the model's variance take a 95% interval up to 96.5%.
const LOW_DISPERSION: f64 = 0.86;
/// An item's games weigh p(1−p) each; this is as much as five even games.
const THIN_INFORMATION: f64 = 1.25;

impl Fit {
    /// Everything that was skipped, assumed or set aside, and every reason to doubt the intervals.
    pub fn notices(&self) -> Vec<Notice> {
        let mut notices = self.estimates().notices();
        notices.extend(self.omitted_terms());
        notices.extend(self.scarcity().map(Notice::new));
        notices.extend(self.dependence().map(Notice::new));
        notices.extend(self.cautions().into_iter().map(Notice::new));
        notices
    }

    /// [`Self::notices`] as the command line words them.
    pub fn warnings(&self) -> Vec<String> {
        feedback::warnings(&self.notices())
    }

    pub(crate) fn notices_about(&self, items: &[ItemIndex]) -> Vec<Notice> {
        let dataset = self.dataset();
        let mut notices = self.estimates().notices();
        notices.extend(self.omitted_terms());
        notices.extend(self.dependence().map(Notice::new));
        notices.extend(self.cautions().into_iter().map(Notice::new));
        let names = items.iter().flat_map(|item| [dataset.id(*item), dataset.label(*item)]);
        notices.retain(|notice| names.clone().any(|name| notice.concerns(name)));
        for item in items.iter().copied().filter(|item| self.is_thin(*item)) {
            notices.push(Notice::new(Caution::ThinItem { name: dataset.label(item).to_owned() }));
        }
        notices
    }

    /// Side a's advantage, if the data show one that the fit lacks; and whether it would move the scores.
    pub(crate) fn omitted_advantage(&self) -> Option<(Notice, bool)> {
        let advantage = self.score_fit().omissions(self.dataset()).advantage?;
        Some((Notice::new(Omission::Advantage { chance: chances(advantage.lead).0 }), advantage.moves_scores))
    }

    fn omitted_terms(&self) -> Vec<Notice> {
        let mut notices = Vec::new();
        if let Some((notice, true)) = self.omitted_advantage() {
            notices.push(notice);
        }
        let (dataset, drift) = (self.dataset(), self.score_fit().omissions(self.dataset()).drift);
        if let (Some(trial), Some(drift)) = (&dataset.trials.time, drift) {
            let (column, forecasts_better) = (trial.column.clone(), drift == Drift::Foretelling);
            notices.push(Notice::new(Omission::Drift { column, forecasts_better }));
        }
        notices
    }

    fn dependence(&self) -> Option<Omission> {
        Some(match self.score_fit().omissions(self.dataset()).dependence.clone()? {
            Dependence::Agreeing(columns) => Omission::AgreeingRows { columns },
            Dependence::Offsetting(column) => Omission::OffsettingRows { column },
        })
    }

    /// Whether a fitted item's games say little, because they are few or one-sided.
    pub(crate) fn is_thin(&self, item: ItemIndex) -> bool {
        self.design().place(item).is_some_and(|place| self.score_fit().own_information(place) < THIN_INFORMATION)
    }

    /// Where an interval is so far off centre that a reader would wonder.
    fn bias_caution(&self) -> Option<Caution> {
        if self.model() != Model::Care {
            return None;
        }
        let mut terms = Vec::new();
        for row in self.coefficients(Level::default()) {
            if self.score_fit().inflation() * row.estimate.value.abs() > row.estimate.se {
                terms.push(row.name);
            }
        }
        if terms.is_empty() { None } else { Some(Caution::Overstated { share: self.score_fit().inflation(), terms }) }
    }

    fn cluster_cautions(&self, cautions: &mut Vec<Caution>) {
        let covariance = self.covariance();
        match (covariance.clusters(), covariance.errors()) {
            (Some(clusters @ ..FEW_TEXTBOOK_CLUSTERS), StandardErrors::Sandwich) => {
                cautions.push(Caution::TextbookClusters { clusters });
            }
            (Some(clusters @ ..FEW_CLUSTERS), _) => cautions.push(Caution::FewClusters { clusters }),
            _ => {}
        }
        if covariance.counts_twice() {
            cautions.push(Caution::CrossedClusters);
        }
    }

    fn cautions(&self) -> Vec<Caution> {
        let (dataset, covariance, model) = (self.dataset(), self.covariance(), self.model());
        let mut cautions = Vec::new();
        if let Some(accuracy) = covariance.accuracy() {
            let (draws, typical, worst) = (accuracy.draws, accuracy.typical, accuracy.worst);
            let is_corrected = covariance.errors() == StandardErrors::Robust;
            cautions.push(Caution::EstimatedErrors { draws, typical, worst, model, is_corrected });
        }
        self.cluster_cautions(&mut cautions);
        if !self.collapsed().is_empty() {
            let items = self.collapsed().iter().map(|place| self.design().item(*place));
            cautions.push(Caution::CollapsedErrors { names: dataset.labels(items) });
        }
        let (overall, has_many_ties) = (dataset.overall(), self.score_fit().dispersion() < LOW_DISPERSION);
        if covariance.lacks_residuals() || overall.wins == 0.0 {
            cautions.push(Caution::NoVariation);
        } else if has_many_ties && !covariance.is_robust() && !dataset.contests().tags().shares.is_empty() {
            cautions.push(Caution::SoftResults);
        } else if has_many_ties && !covariance.is_robust() {
            cautions.push(Caution::ManyTies { share: overall.ties / overall.games() });
        } else if has_many_ties
            && self.spread_error().is_some_and(|spread| spread.degrees < 0.5 * self.design().items() as f64)
        {
            cautions.push(Caution::UnderratedSpread);
        }
        cautions.extend(self.bias_caution());
        cautions
    }
}

impl RankTests {
    /// Where false verdicts are more frequent than the level says.
    pub(crate) fn caution(&self) -> Option<Notice> {
        let has_few_clusters = self.covariance.clusters().is_some_and(|count| count < FEW_TEXTBOOK_CLUSTERS_FOR_RANKS);
        let is_rough =
            self.covariance.errors() == StandardErrors::Sandwich && (has_few_clusters || self.options.simultaneous);
        if is_rough { Some(Notice::new(Caution::TextbookVerdicts)) } else { None }
    }
}
