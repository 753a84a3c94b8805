//! The items that a model fits, and the contests among them.

use super::graph;
use super::likelihood::{self, Likelihood};
use super::newton::Optimum;
use super::sandwich::Clusters;
use super::schedule::Schedule;
use crate::data::{ByItem, ByPlace, Contests, Crossing, Dataset, Grades, ItemIndex, Place, Record, Status};
use crate::feedback::{Control, Error, FitNote, Notice, Result, SetAside, Unestimable, Unrankable, get_or_try};
use crate::settings::{Model, flags};
use std::sync::{Arc, OnceLock};

#[derive(Clone)]
pub struct Design {
    model: Model,
    statuses: ByItem<Status>,
    places: ByItem<Option<Place>>,
    fitted: ByPlace<ItemIndex>,
    /// Between places.
    contests: Contests,
    likelihood: Arc<dyn Likelihood>,
    unpooled: Arc<dyn Likelihood>,
    /// By pool; empty until they are estimated.
    pool_spreads: Vec<f64>,
    /// The names of the contest terms that are kept.
    terms: Vec<String>,
    grades: Option<Grades>,
    crowding: f64,
    crossing: Arc<Crossing>,
    groups: Arc<Vec<Vec<u32>>>,
    set_aside: Vec<SetAside>,
    notices: Vec<Notice>,
    schedule: Arc<OnceLock<Schedule>>,
}

/// The weighted contests among the items that have a place.
fn among(contests: &Contests, places: &ByItem<Option<Place>>, compared: usize) -> Contests {
    let numbers: Vec<Option<u32>> = places.iter().map(|place| place.map(|place| place.0)).collect();
    let keeps_numbers = numbers.iter().take(compared).all(Option::is_some);
    if keeps_numbers { contests.weighted() } else { contests.among(&numbers).weighted() }
}

/// With the pools, and without.
fn likelihoods(contests: &Contests, items: usize) -> (Arc<dyn Likelihood>, Arc<dyn Likelihood>) {
    let unpooled = likelihood::of(&contests.with_pooled(Vec::new()), items);
    (if contests.pooled().is_empty() { unpooled.clone() } else { likelihood::of(contests, items) }, unpooled)
}

/// A team's contests go with any member that has no score, which can leave others without one.
fn settle(dataset: &Dataset, statuses: &mut ByItem<Status>) {
    loop {
        let left = dataset.contests().without(dataset.len(), |item| statuses.raw[item] != Status::Fitted);
        let played: Vec<f64> = left.totals(dataset.len()).iter().map(Record::games).collect();
        let mut is_settled = true;
        for (status, now) in statuses.iter_mut().zip(graph::statuses(&left.chains_of_wins(dataset.len()), &played)) {
            if *status == Status::Fitted && now != Status::Fitted {
                (*status, is_settled) = (if now == Status::Unseen { Status::Unlinked } else { now }, false);
            }
        }
        if is_settled {
            return;
        }
    }
}

impl Design {
    pub fn new(dataset: &Dataset, wanted: Option<Model>) -> Result<Self> {
        let (wins, are_teams) =
            (dataset.contests().chains_of_wins(dataset.len()), dataset.contests().teams().is_some());
        let wanted = if are_teams { wanted.or(Some(Model::Shrunk)) } else { wanted };
        let played: Vec<f64> = dataset.items().map(|item| dataset.record(item).games()).collect();
        let mut statuses: ByItem<Status> = graph::statuses(&wins, &played).into();
        if are_teams && wanted == Some(Model::Care) {
            settle(dataset, &mut statuses);
        }
        let count = |status: Status| statuses.iter().filter(|found| **found == status).count();
        let (rankable, compared) = (count(Status::Fitted), played.len() - count(Status::Unseen));
        let groups = if count(Status::Fitted) < compared && (are_teams || count(Status::Unlinked) > 0) {
            graph::groups(&wins, &played)
        } else {
            vec![dataset.compared().map(|item| item.0).collect()]
        };
        let model = wanted.unwrap_or(if rankable < 2 || rankable * 2 < compared { Model::Shrunk } else { Model::Care });
        if model == Model::Care && rankable < 2 {
            let cause = "no two items have beaten each other, even through others, so the model care can rank none";
            return Err(Error::data(cause).advise("", flags::MODEL.to(Model::Guided)));
        }
        let mut notices = Vec::new();
        if model.has_prior() {
            if wanted.is_none() {
                notices.push(Notice::new(FitNote::FellBack { model, cause: Unrankable::Items { rankable, compared } }));
            }
            for item in dataset.compared() {
                statuses[item] = Status::Fitted;
            }
        }
        let fitted: ByPlace<ItemIndex> = dataset.items().filter(|item| statuses[*item] == Status::Fitted).collect();
        let mut places: ByItem<Option<Place>> = vec![None; dataset.len()].into();
        for (place, item) in fitted.iter_enumerated() {
            places[*item] = Some(place);
        }
        let contests = among(dataset.contests(), &places, compared);
        let inseparable = contests.teams().map(|teams| teams.inseparable(fitted.len())).unwrap_or_default();
        if !inseparable.is_empty() {
            let names = |group: &Vec<u32>| dataset.labels(group.iter().map(|place| fitted[Place(*place)]));
            let note = Notice::new(FitNote::Inseparable { groups: inseparable.iter().map(names).collect() });
            if model == Model::Care {
                return Err(
                    Error::data(note.cause()).advise("to share their strength out,", flags::MODEL.to(Model::Guided))
                );
            }
            notices.push(note);
        }
        let grades = contests.grades();
        let (likelihood, unpooled) = likelihoods(&contests, fitted.len());
        Ok(Self {
            likelihood,
            unpooled,
            pool_spreads: Vec::new(),
            model,
            statuses,
            places,
            fitted,
            crowding: contests.crowding(),
            contests,
            grades,
            terms: dataset.contest_terms().to_vec(),
            crossing: dataset.crossing.clone(),
            groups: Arc::new(groups),
            set_aside: Vec::new(),
            notices,
            schedule: Arc::default(),
        })
    }

    pub fn model(&self) -> Model {
        self.model
    }

    /// The same design for the other model that has a prior.
    pub fn with_model(&self, model: Model) -> Self {
        let renamed = |notice: &Notice| match notice.finding() {
            Some(FitNote::FellBack { cause, .. }) => Notice::new(FitNote::FellBack { model, cause: *cause }),
            _ => notice.clone(),
        };
        Self { model, notices: self.notices.iter().map(renamed).collect(), ..self.clone() }
    }

    pub fn add_notice(&mut self, notice: Notice) {
        self.notices.push(notice);
    }

    /// `dataset` is the one that the design was made for.
    pub fn schedule(&self, dataset: &Dataset, control: &Control) -> Result<&Schedule> {
        get_or_try(&self.schedule, || Schedule::new(dataset, self, control))
    }

    /// The schedule, if a fit has needed it.
    pub fn known_schedule(&self) -> Option<&Schedule> {
        self.schedule.get()
    }

    /// Contests between items, as those between the places of the fitted ones.
    pub fn among_fitted(&self, contests: &Contests) -> Contests {
        among(contests, &self.places, usize::MAX)
    }

    /// How many items are fitted.
    pub fn items(&self) -> usize {
        self.fitted.len()
    }

    pub fn fitted(&self) -> &ByPlace<ItemIndex> {
        &self.fitted
    }

    pub fn places(&self) -> impl Iterator<Item = Place> + Clone + use<> {
        (0..self.items()).map(Place::from)
    }

    pub fn item(&self, place: Place) -> ItemIndex {
        self.fitted[place]
    }

    pub fn place(&self, item: ItemIndex) -> Option<Place> {
        self.places[item]
    }

    pub fn status(&self, item: ItemIndex) -> Status {
        self.statuses[item]
    }

    pub fn with_status(&self, status: Status) -> impl Iterator<Item = ItemIndex> {
        self.statuses.keys().filter(move |item| self.statuses[*item] == status)
    }

    pub fn contests(&self) -> &Contests {
        &self.contests
    }

    pub fn likelihood(&self) -> &dyn Likelihood {
        &*self.likelihood
    }

    /// For what must be finite without a prior.
    pub fn unpooled(&self) -> &dyn Likelihood {
        &*self.unpooled
    }

    pub fn pool_spreads(&self) -> &[f64] {
        &self.pool_spreads
    }

    pub fn set_pool_spreads(&mut self, spreads: Vec<f64>) {
        self.pool_spreads = spreads;
    }

    pub fn is_clustered(&self) -> bool {
        !self.contests.clusters().is_empty()
    }

    pub fn is_reweighted(&self) -> bool {
        !self.contests.tags().weights.is_empty()
    }

    /// By cluster column.
    pub fn clusters(&self) -> Vec<Clusters> {
        Clusters::ways(&self.contests, &self.crossing)
    }

    /// Another reading of the dataset's contests, as this design would take it.
    pub fn adopt(&self, dataset: &Dataset, contests: &Contests) -> Contests {
        self.adopt_with(dataset, contests, 0)
    }

    /// The same for contests that have `more` terms before the dataset's.
    pub fn adopt_with(&self, dataset: &Dataset, contests: &Contests, more: usize) -> Contests {
        let all = dataset.contest_terms();
        let is_kept = |term: &usize| *term < more || self.terms.contains(&all[term - more]);
        let kept = Vec::from_iter((0..more + all.len()).filter(is_kept));
        among(&contests.with_terms(&kept), &self.places, dataset.compared().count())
    }

    /// False where every residual is 0, as when all games are ties.
    pub fn has_residuals(&self, optimum: &Optimum) -> bool {
        let squares = likelihood::squared_gradients(self.likelihood(), &self.contests, optimum.parameters());
        let trace = |diagonal: &[f64]| diagonal[..self.items()].iter().sum::<f64>();
        trace(squares.diagonal()) > 1e-12 * trace(&optimum.information().diagonal())
    }

    pub fn contest_terms(&self) -> &[String] {
        &self.terms
    }

    pub fn crowding(&self) -> f64 {
        self.crowding
    }

    pub fn grades(&self) -> Option<&Grades> {
        self.grades.as_ref()
    }

    /// Those of the parameters between the scores and the pools: the contest terms, then the grades.
    pub fn coefficient_names(&self) -> impl Iterator<Item = &String> + Clone {
        self.terms.iter().chain(self.grades.iter().flat_map(|grades| &grades.others).map(|(_, name)| name))
    }

    /// The root mean square of each contest term over the comparisons, and 1 for each grade.
    pub fn term_spreads(&self) -> Vec<f64> {
        let mut spreads = self.contests.term_spreads();
        spreads.resize(self.coefficient_names().count(), 1.0);
        spreads
    }

    /// The places on a side of a head-to-head.
    pub fn side(&self, side: u32) -> Vec<Place> {
        self.contests.parts(side).into_iter().map(|(member, _)| Place(member)).collect()
    }

    /// The items of each group that never met the others, the largest first.
    pub fn groups(&self) -> &[Vec<u32>] {
        &self.groups
    }

    pub fn set_aside(&self) -> &[SetAside] {
        &self.set_aside
    }

    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    pub fn set_term_aside(&mut self, term: usize, cause: Unestimable) {
        let others: Vec<usize> = (0..self.terms.len()).filter(|other| *other != term).collect();
        self.contests = self.contests.with_terms(&others);
        (self.likelihood, self.unpooled) = likelihoods(&self.contests, self.items());
        self.set_aside.push(SetAside { name: self.terms.remove(term), cause });
    }
}
