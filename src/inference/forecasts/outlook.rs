//! The chances in contests that are still to be played, and in the season that they end.

use super::duels::{self, Chances, Duel, Forecaster};
use super::runs::{Runs, Tally};
use super::standings::Season;
use crate::base::text::quoted;
use crate::data::{Dataset, ItemIndex, Slate};
use crate::feedback::{Control, Error, ForecastNote, Notice, Result};
use crate::model::Fit;
use crate::settings::{Fixtures, Model, flags};

/// A contest between two sides, from side a's view. The members of a line-up are joined by ` + `.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fixture {
    /// The ids of side a and side b.
    pub ids: [String; 2],
    /// Their names.
    pub names: [String; 2],
    /// As it is written, if the row has one.
    pub date: Option<String>,
    /// Unless ties are modelled a tie is half a win, and this is the expected points.
    pub win_probability: f64,
    /// Where ties are modelled.
    pub tie_probability: Option<f64>,
    /// The chance that side b wins.
    pub loss_probability: f64,
}

/// One entrant's chances in an event of many.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entrant {
    /// What the event is called, or where its row stands.
    pub event: String,
    /// The members of a line-up are joined by ` + `.
    pub id: String,
    /// The same for their names.
    pub name: String,
    /// The chance that it comes first.
    pub win_probability: f64,
    /// The chance that it makes the top K.
    pub chance: f64,
    /// From 1.
    pub expected_place: f64,
    pub(crate) cell: usize,
}

/// One row of the standings. Those who end level on points share the chances of their places.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prospect {
    /// The item's id.
    pub id: String,
    /// Its name.
    pub name: String,
    /// Its contests so far.
    pub played: f64,
    /// Its fixtures.
    pub left: usize,
    /// Its points so far.
    pub points: f64,
    /// Its mean points at the end.
    pub expected_points: f64,
    /// The chance of the title.
    pub first: f64,
    /// The chance of the top K.
    pub chance: f64,
    /// The chance of the last place.
    pub last: f64,
}

/// The result of [`Fixtures::forecast`]. Its chances are averaged over the errors of the scores.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outlook {
    /// The contests between two sides, in the order of the rows.
    pub fixtures: Vec<Fixture>,
    /// The events in the order of the rows, and the entrants of each likewise.
    pub entrants: Vec<Entrant>,
    /// If they were asked for, with the most expected points first.
    pub standings: Vec<Prospect>,
    /// How often the fixtures were played, for the entrants and the standings.
    pub runs: usize,
    /// The model that made the forecasts.
    pub model: Model,
    /// Those of the fixtures, and then those of the fit.
    pub notices: Vec<Notice>,
    pub(crate) k: usize,
    /// With a cell for each fixture.
    pub(crate) coming: Dataset,
}

/// The ids and the names of a side's members.
fn called(dataset: &Dataset, side: u32) -> [String; 2] {
    let members = dataset.contests().parts(side);
    let joined = |names: &[String]| Vec::from_iter(members.iter().map(|(item, _)| &*names[*item as usize])).join(" + ");
    [joined(&dataset.names.ids.raw), joined(&dataset.names.labels.raw)]
}

/// By cell: the lead of side a, or each entrant's strength.
fn forms(slate: &Slate) -> Vec<Vec<Duel>> {
    let contests = slate.coming.contests();
    let mut forms = Vec::from_iter((0..contests.cells()).map(|cell| duels::strengths(contests, cell)));
    for (form, unpooled) in forms.iter_mut().flatten().zip(&slate.unpooled) {
        form.unpooled = *unpooled;
    }
    if contests.orders().is_none() {
        for duel in duels::duels(contests) {
            let unpooled = slate.unpooled[contests.entries(duel.cell)].iter().sum();
            forms[duel.cell].push(Duel { unpooled, ..duel });
        }
    }
    forms
}

fn newcomers(fit: &Fit, slate: &Slate) -> Result<Option<ForecastNote>> {
    let unscored = Vec::from_iter(slate.entrants().into_iter().filter(|item| fit.design().place(*item).is_none()));
    if let Some(item) = unscored.iter().find(|item| slate.played.record(**item).games() > 0.0) {
        let error =
            Error::data(format!("{} has results, but no score in this model", quoted(slate.played.label(*item))));
        return Err(error.advise("to score every item,", flags::MODEL.to(Model::Guided)));
    }
    let (names, have_covariates) = (slate.played.labels(unscored), fit.has_covariates());
    let seem_filtered = 2 * names.len() > slate.entrants().len() && !fit.dataset().reading.filters.is_empty();
    Ok(if names.is_empty() { None } else { Some(ForecastNote::Newcomers { names, have_covariates, seem_filtered }) })
}

impl Outlook {
    /// The fit is to the slate's results.
    pub(crate) fn new(
        fit: &Fit,
        slate: &Slate,
        (wanted, season): (&Fixtures, Option<&Season>),
        control: &Control,
    ) -> Result<Self> {
        let notices = Vec::from_iter(newcomers(fit, slate)?.map(Notice::new).into_iter().chain(slate.notices.clone()));
        let (fixtures, entrants, standings) = Default::default();
        let (model, k, coming) = (fit.model(), wanted.k, slate.coming.clone());
        let mut this = Self { fixtures, entrants, standings, runs: 0, model, notices, k, coming };
        let (forecaster, forms) = (Forecaster::new(fit, &slate.coming, control)?, forms(slate));
        let contests = slate.coming.contests();
        if contests.orders().is_none() {
            this.add_fixtures(slate, &forecaster.chances(&forms.concat(), control)?, fit.design().grades().is_some());
        }
        if contests.orders().is_some() || season.is_some() {
            let tally =
                Runs::new(&forecaster, (contests, &forms), season, k).play(wanted.runs, wanted.seed, control)?;
            this.add_entrants(slate, &tally);
            this.standings = season.map(|season| prospects(slate, season, &tally)).unwrap_or_default();
            this.runs = tally.runs;
        }
        Ok(this)
    }

    fn add_fixtures(&mut self, slate: &Slate, chances: &[Chances], has_ties: bool) {
        for (cell, Chances([win, loss, tie])) in chances.iter().enumerate() {
            let sides = slate.coming.contests().of_sides().entrants(cell);
            let [[a, a_name], [b, b_name]] = [0, 1].map(|side| called(&slate.coming, sides[side]));
            self.fixtures.push(Fixture {
                ids: [a, b],
                names: [a_name, b_name],
                date: Some(slate.dates[cell].clone()).filter(|date| !date.is_empty()),
                win_probability: *win,
                tie_probability: Some(*tie).filter(|_| has_ties),
                loss_probability: *loss,
            });
        }
    }

    fn add_entrants(&mut self, slate: &Slate, tally: &Tally) {
        let Some(orders) = slate.coming.contests().orders() else { return };
        for (cell, event) in slate.events.iter().enumerate() {
            for entry in orders.events.span(cell) {
                let [id, name] = called(&slate.coming, orders.events.entries[entry]);
                let [win_probability, counted, expected_place] = tally.finishes[entry];
                // The chance to win has less error than any that is counted.
                let chance = if self.k == 1 { win_probability } else { counted.max(win_probability) };
                let event = event.clone();
                self.entrants.push(Entrant { event, id, name, win_probability, chance, expected_place, cell });
            }
        }
    }

    /// The seat of an item in each of its fixtures, as a cell and a side.
    pub(crate) fn seats_of(&self, item: ItemIndex) -> impl Iterator<Item = (usize, usize)> {
        let contests = self.coming.contests();
        let holds = move |side: &u32| contests.parts(*side).iter().any(|(member, _)| *member == item.0);
        (0..contests.cells())
            .filter_map(move |cell| Some((cell, contests.of_sides().entrants(cell).iter().position(holds)?)))
    }
}

fn prospects(slate: &Slate, season: &Season, tally: &Tally) -> Vec<Prospect> {
    let (dataset, contests, mut prospects) = (&slate.coming, slate.coming.contests(), Vec::new());
    let mut left = vec![0; dataset.len()];
    for cell in 0..contests.cells() {
        contests.entrants(cell).iter().for_each(|item| left[*item as usize] += 1);
    }
    for (row, item) in season.items.iter().enumerate() {
        let [expected_points, first, chance, last] = tally.fortunes[row];
        let (id, name) = (dataset.id(*item).to_owned(), dataset.label(*item).to_owned());
        let (played, points, left) = (season.played[row], season.points[row], left[item.row()]);
        prospects.push(Prospect { id, name, played, left, points, expected_points, first, chance, last });
    }
    prospects.sort_by(|x, y| y.expected_points.total_cmp(&x.expected_points));
    prospects
}
