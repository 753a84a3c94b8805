//! From the files to an outlook: reads the results and the fixtures, fits, and counts the points so far.

use crate::base::limits;
use crate::data::clock::TimeKind;
use crate::data::{Dataset, Slate};
use crate::feedback::{Caution, Control, Error, ForecastNote, Notice, Result, RowNote, Skip, TimeNote};
use crate::inference::Outlook;
use crate::inference::forecasts::standings::{Points, Season};
use crate::input::comparisons::finder;
use crate::input::fixtures::Played;
use crate::input::{Files, Plan};
use crate::model::Fit;
use crate::settings::{Fixtures, Input, Spec, Ties};

/// No season runs for more days than this.
const SEASON_DAYS: f64 = 400.0;

impl Fixtures {
    /// Fits the results, and forecasts the fixtures. With no model given it takes one that scores every item.
    pub fn forecast(&self, input: &Input, spec: &Spec) -> Result<Outlook> {
        let control = Control::default();
        self.watched(&Files::open(input, &control)?, input, spec, &control)
    }

    pub(crate) fn watched(&self, files: &Files, input: &Input, spec: &Spec, control: &Control) -> Result<Outlook> {
        if self.k == 0 {
            return Err(Error::usage("the top has at least one place"));
        } else if self.runs.is_some_and(|runs| !(1..=limits::RUNS).contains(&runs)) {
            return Err(Error::usage("the runs must number from 1 to 10,000,000"));
        } else if !self.among.is_empty() && (self.has_standings || self.origin.is_some()) {
            return Err(Error::usage("a field that is named stands alone, without standings or a file of fixtures"));
        }
        let (mut dataset, mut plan) = files.read_for(input, &spec.covariates, control)?;
        let (mut completed, mut notes) = (input.clone(), Vec::new());
        self.complete(&mut completed, (&dataset, &plan), &mut notes);
        if completed != *input {
            (dataset, plan) = files.read_for(&completed, &spec.covariates, control)?;
        }
        let input = &completed;
        let played = Played { input, plan: &plan, dataset: &dataset, setting: spec.setting.as_deref() };
        let slate = files.slate(self, played, control)?;
        let season = self.has_standings.then(|| self.so_far(files, input, &slate, &mut notes, control)).transpose()?;
        let spec = if spec.model.is_some() { spec.for_differences() } else { spec.for_differences().with_prior() };
        let fit = Fit::watched(&slate.played, &spec, control)?;
        let mut outlook = Outlook::new(&fit, &slate, (self, season.as_ref()), control)?;
        outlook.notices.extend(notes.into_iter().map(Notice::new));
        // The rows that the fit skipped are the fixtures, and the chances allow for few games and many looks already.
        let is_moot = |notice: &Notice| {
            matches!(notice.finding(), Some(RowNote::Skipped { reason: Skip::Unplayed | Skip::Unordered, .. }))
                || matches!(notice.finding(), Some(TimeNote::Anytime))
                || matches!(notice.finding(), Some(Caution::ThinItem { .. }))
        };
        outlook.notices.extend(fit.notices_about(&slate.entrants()).into_iter().filter(|own| !is_moot(own)));
        Ok(outlook)
    }

    /// Ties and the home side may leave a ranking as it is, and yet count in every forecast.
    fn complete(&self, input: &mut Input, (dataset, plan): (&Dataset, &Plan), notes: &mut Vec<ForecastNote>) {
        if plan.duels().is_none() || !self.among.is_empty() {
            return;
        }
        if dataset.overall().ties > 0.0 && dataset.contests().grades().is_none() {
            let is_needed = self.has_standings || self.is_auto;
            notes.push(if is_needed { ForecastNote::ModelledTies } else { ForecastNote::HalfTies });
            input.ties = if is_needed { Ties::Model } else { input.ties };
        }
        if !plan.has_places() || input.advantage {
            return;
        }
        if !plan.has_hosts() {
            notes.push(ForecastNote::NoHosts);
        } else {
            notes.push(if self.is_auto { ForecastNote::AddedAdvantage } else { ForecastNote::EvenTerms });
            if self.is_auto {
                (input.advantage, input.neutral) =
                    (true, plan.neutral().map(|column| plan.header.names[column].clone()));
            }
        }
    }

    /// The season's results, with every tie and nothing that only the fit needs. None if it has not begun.
    fn results(files: &Files, input: &Input, rules: &[String], control: &Control) -> Result<Option<Dataset>> {
        let mut bare = Input { contest: Vec::new(), per: None, clusters: Vec::new(), ..input.clone().ties(Ties::Half) };
        bare.filters.extend_from_slice(rules);
        match files.read_once(&bare, control) {
            Err(error) if error.lacks_results() => Ok(None),
            read => Ok(Some(read?.0)),
        }
    }

    fn so_far(
        &self,
        files: &Files,
        input: &Input,
        slate: &Slate,
        notes: &mut Vec<ForecastNote>,
        control: &Control,
    ) -> Result<Season> {
        let (prices, mut rules) =
            (Points::new(&self.points, slate.coming.contests().orders().is_some())?, self.season.clone());
        if let (true, Some(rule)) = (rules.is_empty(), &slate.season) {
            notes.push(ForecastNote::Season { rule: rule.clone() });
            rules.push(rule.clone());
        }
        let (mut points, mut played) = (vec![0.0; slate.played.len()], vec![0.0; slate.played.len()]);
        let results = Self::results(files, input, &rules, control)?;
        if let Some(results) = &results {
            let rows = Vec::from_iter(results.ids().map(finder(&slate.played)));
            prices.award(results.contests(), |item, own, times| {
                if let Some(row) = rows[item.row()] {
                    points[row] += own * times;
                    played[row] += times;
                }
            });
        }
        let entrants = slate.entrants();
        let takes_part = |item: &_| entrants.binary_search(item).is_ok() || played[item.row()] > 0.0;
        let items = Vec::from_iter(slate.played.items().filter(takes_part));
        let [points, played] = [points, played].map(|all| Vec::from_iter(items.iter().map(|item| all[item.row()])));
        let season = Season { prices, items, points, played };
        if rules.is_empty() && results.is_some_and(|results| seems_long(&results, slate, &season)) {
            notes.push(ForecastNote::SeveralSeasons);
        }
        Ok(season)
    }
}

/// Whether the results span years; or a league's sides, which play alike, have played very unlike.
fn seems_long(results: &Dataset, slate: &Slate, season: &Season) -> bool {
    if let Some(clock) = results.clock.as_ref().filter(|clock| clock.kind == TimeKind::Dates) {
        return clock.last - clock.first > SEASON_DAYS;
    }
    let totals = season.items.iter().zip(&season.played).map(|(item, own)| own + slate.coming.record(*item).games());
    let (least, most) = (totals.clone().fold(f64::INFINITY, f64::min), totals.fold(0.0, f64::max));
    results.contests().orders().is_none() && results.contests().teams().is_none() && most > 1.9 * least + 4.0
}
