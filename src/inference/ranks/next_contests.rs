//! What to compare next: whose place is at stake, and the contests that would settle it.

use super::planner::{Candidate, Planner};
use crate::base::limits;
use crate::data::{Dataset, ItemIndex, Status};
use crate::feedback::{AuditNote, Control, Error, Notice, Result};
use crate::inference::intervals::anytime::Mixture;
use crate::inference::intervals::error_law::ErrorLaw;
use crate::inference::{Estimate, RankTests};
use crate::model::Fit;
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
    /// Where the contests are between teams, each is a line-up, as in `Ash / Elm`.
    pub pairs: Vec<[String; 2]>,
    /// What was left out.
    pub notices: Vec<Notice>,
    /// With the first side's expected points.
    pub(crate) items: Vec<([Vec<ItemIndex>; 2], f64)>,
}

/// The games between two sides that would bring this difference, as it stands, to the edge of the level. Each
/// adds this `information`.
pub fn games_to_decide(difference: Estimate, information: f64, level: Level, looks: Option<Mixture>) -> Option<f64> {
    let critical = ErrorLaw::NORMAL.critical(level.alpha());
    let (needed, present) = match looks {
        Some(mixture) => (mixture.precision_to_decide(difference.value, level.alpha()), difference.se.powi(-2)),
        None => ((critical / difference.value).powi(2), (critical / (difference.upper - difference.value)).powi(2)),
    };
    let games = ((needed - present) / information).ceil().max(1.0);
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
        if !(1..=limits::SUGGESTIONS).contains(&count) {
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
        let size = dataset.contests().teams().map_or(1, |teams| teams.usual_size()).min(list.len() / 2);
        if size == 0 {
            return Err(Error::data("under two items have a rank to settle; lower the least number of games"));
        }
        let (mut items, mut balance) = (Vec::new(), vec![0; list.len()]);
        let mut planner = Planner::new(fit.estimates(), &mut list, covariance, &stakes);
        for done in 0..count {
            control.advance(done, count)?;
            let (mut sides, mut lead) = planner.next(size);
            // Side a's place goes to those who have had it less.
            let [own, others] = sides.each_ref().map(|side| side.iter().map(|seat| balance[*seat]).sum::<i32>());
            if own > others {
                sides.reverse();
                lead = -lead;
            }
            for (side, change) in sides.iter().zip([1, -1]) {
                side.iter().for_each(|seat| balance[*seat] += change);
            }
            let mut sides = sides.map(|side| Vec::from_iter(side.into_iter().map(|seat| planner.list[seat].item)));
            sides.iter_mut().for_each(|side| side.sort_unstable());
            let [win, _, tie] = fit.estimates().chances(lead);
            items.push((sides, win + tie / 2.0));
        }
        let ids = |side: &Vec<ItemIndex>| Vec::from_iter(side.iter().map(|item| dataset.id(*item))).join(" / ");
        let pairs = items.iter().map(|(sides, _)| sides.each_ref().map(ids)).collect();
        Ok(Suggestions { pairs, notices, items })
    }
}
