//! What to compare next: pairs are chosen one by one for the largest fall in the variance that matters.

use crate::base::limits;
use crate::data::{Dataset, ItemIndex, Status};
use crate::feedback::{AuditNote, Control, Error, Notice, Result};
use crate::inference::intervals::error_law::ErrorLaw;
use crate::inference::{Estimate, RankTests};
use crate::model::algebra::dense::inner;
use crate::model::{Fit, PointEstimates};
use crate::settings::{Level, Spec, StandardErrors};
use nalgebra::{DMatrix, DVector};

/// Pairs are chosen among this many items: those whose place is most in doubt.
const SHORTLIST: usize = 300;
/// More games than this are no practical number.
pub const PRACTICAL_GAMES: f64 = 1e5;

/// What further comparisons should settle.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Goal {
    /// Every item's place.
    Ranking,
    /// Which items are the best K.
    Top(usize),
    /// The place of the item with this id or name.
    Item(String),
}

/// The result of [`Goal::suggest`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Suggestions {
    /// The ids for side a and side b of each comparison, the most useful first. A pair may recur.
    pub pairs: Vec<[String; 2]>,
    /// What was left out.
    pub notices: Vec<Notice>,
    /// With the first side's expected points.
    pub(crate) items: Vec<([ItemIndex; 2], f64)>,
}

/// The games between two sides that would bring this difference, as it stands, to the edge of the level. Each
/// adds this `information`.
pub fn games_to_decide(difference: Estimate, information: f64, level: Level) -> Option<f64> {
    let critical = ErrorLaw::NORMAL.critical(level.alpha());
    let spread = (difference.upper - difference.value) / critical;
    let games = (((critical / difference.value).powi(2) - spread.powi(-2)) / information).ceil().max(1.0);
    if difference.p <= level.alpha() {
        None
    } else {
        Some(if games <= PRACTICAL_GAMES { games } else { f64::INFINITY })
    }
}

/// Items in sets that contests have joined.
struct Links(Vec<usize>);

impl Links {
    fn root(&mut self, mut item: usize) -> usize {
        while self.0[item] != item {
            self.0[item] = self.0[self.0[item]];
            item = self.0[item];
        }
        item
    }

    fn of(dataset: &Dataset) -> Self {
        let mut links = Self((0..dataset.len()).collect());
        for cell in 0..dataset.contests().cells() {
            for two in dataset.contests().entrants(cell).windows(2) {
                let [one, other] = [two[0], two[1]].map(|item| links.root(item as usize));
                links.0[one] = other;
            }
        }
        links
    }
}

/// What is known of one item, and how much its variance matters.
#[derive(Clone, Copy)]
struct Candidate {
    item: ItemIndex,
    score: f64,
    variance: f64,
    stake: f64,
    group: usize,
}

fn density(gap: f64, variance: f64) -> f64 {
    // The floor keeps some order among those that are all far from the line.
    (-gap * gap / (2.0 * variance)).exp() / variance.sqrt() + 1e-9 / (1.0 + gap * gap / variance)
}

/// The best of each group that is to be joined, then the rest by what is at stake.
fn shortlist(mut all: Vec<Candidate>, focus: Option<ItemIndex>) -> Vec<Candidate> {
    let worth = |own: &Candidate| if Some(own.item) == focus { f64::INFINITY } else { own.stake * own.variance };
    all.sort_by(|x, y| worth(y).total_cmp(&worth(x)));
    let mut seen = foldhash::HashSet::default();
    let (mut first, rest): (Vec<_>, Vec<_>) =
        all.into_iter().partition(|own| seen.len() < SHORTLIST / 2 && seen.insert(own.group));
    first.extend(rest.into_iter().take(SHORTLIST - first.len()));
    first
}

/// With C the covariance and U the stakes, a game along d lowers tr(U·C) by w·dᵀCUCd/(1 + w·dᵀCd).
fn choose(
    estimates: &PointEstimates,
    list: &mut [Candidate],
    mut covariance: DMatrix<f64>,
    stakes: &DMatrix<f64>,
    count: usize,
    control: &Control,
) -> Result<Vec<[usize; 2]>> {
    let (size, mut gains) = (list.len(), inner(&covariance, &inner(stakes, &covariance)));
    let noise = |a: usize, b: usize| 1.0 / estimates.information(list[a].score - list[b].score).max(1e-12);
    let noise = DMatrix::from_fn(size, size, noise);
    let along = |matrix: &DMatrix<f64>, a: usize, b: usize| matrix[(a, a)] + matrix[(b, b)] - 2.0 * matrix[(b, a)];
    let (mut chosen, mut balance) = (Vec::new(), vec![0; size]);
    let members = |group: &usize| list.iter().filter(|own| own.group == *group).count();
    let main = list.iter().map(|own| own.group).max_by_key(members).unwrap_or(0);
    for done in 0..count {
        control.advance(done, count)?;
        // Whatever joins another group to the largest comes first.
        let mut best = ((false, f64::NEG_INFINITY), 0, 1);
        for a in 0..size {
            for b in a + 1..size {
                let joins = (list[a].group == main) != (list[b].group == main);
                let worth = (joins, along(&gains, a, b) / (noise[(b, a)] + along(&covariance, a, b)));
                if worth > best.0 {
                    best = (worth, a, b);
                }
            }
        }
        let (_, a, b) = best;
        let (factor, own) = (1.0 / (noise[(b, a)] + along(&covariance, a, b)), along(&gains, a, b));
        let change: DVector<f64> = covariance.column(a) - covariance.column(b);
        let cross: DVector<f64> = gains.column(a) - gains.column(b) - &change * (factor * own / 2.0);
        covariance.ger(-factor, &change, &change, 1.0);
        gains.ger(-factor, &change, &cross, 1.0);
        gains.ger(-factor, &cross, &change, 1.0);
        let joined = [list[a].group, list[b].group];
        for own in list.iter_mut().filter(|own| joined.contains(&own.group)) {
            own.group = main;
        }
        let sides = if balance[a] <= balance[b] { [a, b] } else { [b, a] };
        (balance[sides[0]], balance[sides[1]]) = (balance[sides[0]] + 1, balance[sides[1]] - 1);
        chosen.push(sides);
    }
    Ok(chosen)
}

impl Goal {
    /// The `count` comparisons that would best settle it, by a model with a prior. Items that have no contests,
    /// and groups that never met, are joined first; those that [`Spec::min_games`] leaves unranked are left out.
    pub fn suggest(&self, dataset: &Dataset, spec: &Spec, count: usize) -> Result<Suggestions> {
        self.suggest_watched(dataset, spec, count, &Control::default())
    }

    fn candidates(&self, fit: &Fit, focus: Option<ItemIndex>) -> Result<Vec<Candidate>> {
        let (dataset, mut links) = (fit.dataset(), Links::of(fit.dataset()));
        let is_ranked = |item: ItemIndex| match fit.estimates().status(item) {
            Status::Idle | Status::Provisional => false,
            Status::Unseen => fit.estimates().spec().min_games == 0,
            _ => true,
        };
        let is_available = |item: &ItemIndex| Some(*item) == focus || is_ranked(*item);
        let candidate = |item: ItemIndex| Candidate {
            item,
            score: fit.estimates().best_guess(item),
            variance: fit
                .design()
                .place(item)
                .map_or(fit.new_item_variance(), |place| fit.covariance().variance(place)),
            stake: 1.0,
            group: links.root(item.row()),
        };
        let mut all: Vec<Candidate> = dataset.items().filter(is_available).map(candidate).collect();
        all.sort_by(|x, y| y.score.total_cmp(&x.score));
        let line = match self {
            Self::Top(k) => {
                RankTests::check_k(*k, all.len()).map(|()| Some(((all[k - 1].score + all[*k].score) / 2.0, 0.0)))?
            }
            _ => all.iter().find(|own| Some(own.item) == focus).map(|own| (own.score, own.variance)),
        };
        for own in &mut all {
            own.stake = line.map_or(1.0, |(score, variance)| density(own.score - score, own.variance + variance));
        }
        Ok(all)
    }

    pub(crate) fn suggest_watched(
        &self,
        dataset: &Dataset,
        spec: &Spec,
        count: usize,
        control: &Control,
    ) -> Result<Suggestions> {
        if dataset.contests().teams().is_some() {
            return Err(Error::usage(
                "comparisons are suggested between two items, and these are between teams; rank them whole",
            ));
        } else if !(1..=limits::SUGGESTIONS).contains(&count) {
            return Err(Error::usage("the comparisons to suggest must number from 1 to 10,000"));
        }
        let focus = if let Self::Item(name) = self { Some(dataset.find(name)?) } else { None };
        let fit = Fit::watched(dataset, &spec.unanchored().with_prior(), control)?;
        let all = self.candidates(&fit, focus)?;
        let (listed, mut list, mut notices) = (all.len(), shortlist(all, focus), dataset.reading.notices.clone());
        let is_played = |own: &&Candidate| fit.design().place(own.item).is_some();
        let unplayed = list.len() - list.iter().filter(is_played).count();
        let groups = list.iter().filter(is_played).map(|own| own.group).collect::<foldhash::HashSet<_>>().len();
        if unplayed > 0 || groups > 1 {
            notices.push(Notice::new(AuditNote::JoinedFirst { unplayed, groups: groups.saturating_sub(1) }));
        }
        let mut leave_out = |what, why| notices.push(Notice::new(AuditNote::LeftOut { what, why }));
        if dataset.items().any(|item| Some(item) != focus && dataset.record(item).games() < f64::from(spec.min_games)) {
            leave_out("the items with too few games", "as they have no rank to settle");
        }
        if listed > list.len() {
            leave_out("all but the 300 items that are most in doubt", "so ask again once these are compared");
        }
        control.begin("choosing")?;
        // A few clusters give a covariance of too low a rank to plan by.
        let model = fit.score_fit().covariance(StandardErrors::Model, control)?;
        let full = model.full(control)?;
        if full.is_none() {
            leave_out("the covariance between items", "as they are too many");
        }
        let covariance = DMatrix::from_fn(list.len(), list.len(), |a, b| {
            match (full, [a, b].map(|own| fit.design().place(list[own].item))) {
                (Some(full), [Some(a), Some(b)]) => full.get(a.row(), b.row()),
                _ => f64::from(a == b) * list[a].variance,
            }
        });
        let mut stakes = DMatrix::from_diagonal(&DVector::from_iterator(list.len(), list.iter().map(|own| own.stake)));
        // The focus is first in the list, and what matters is each difference from it.
        if focus.is_some() {
            stakes[(0, 0)] = list[1..].iter().map(|own| own.stake).sum();
            for (index, own) in list.iter().enumerate().skip(1) {
                (stakes[(0, index)], stakes[(index, 0)]) = (-own.stake, -own.stake);
            }
        }
        let chosen = choose(fit.estimates(), &mut list, covariance, &stakes, count, control)?;
        let with_points = |[a, b]: [usize; 2]| {
            let [win, _, tie] = fit.estimates().chances(list[a].score - list[b].score);
            ([list[a].item, list[b].item], win + tie / 2.0)
        };
        let items: Vec<_> = chosen.into_iter().map(with_points).collect();
        let pairs = items.iter().map(|(sides, _)| sides.map(|item| dataset.id(item).to_owned())).collect();
        Ok(Suggestions { pairs, notices, items })
    }
}
