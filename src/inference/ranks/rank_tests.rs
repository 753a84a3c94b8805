//! Rank intervals and the top-K test, from the multiplier bootstrap.

use super::bootstrap::p_value;
use super::draw_table::DrawTable;
use super::maxima::{Errors, Maxima, Sampler};
use super::members::Members;
use super::sorting::nth_largest;
use crate::base::limits;
use crate::base::simd::vectorised;
use crate::base::text::{counted, grouped};
use crate::data::{ByMember, ItemIndex, Member, Status};
use crate::feedback::{Caution, Control, Error, Notice, Result};
use crate::inference::Order;
use crate::model::{Covariance, Fit, PointEstimates};
use crate::settings::{Bootstrap, RankBy, Step, flags};
use rayon::prelude::*;
use std::sync::Arc;

/// Whether an item is among the best K.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It surely is.
    In,
    /// The data allow both.
    Undecided,
    /// It surely is not.
    Out,
}

impl Verdict {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::In => "in",
            Self::Undecided => "undecided",
            Self::Out => "out",
        }
    }
}

/// The ranks that an item could have.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Standing {
    /// The lower end of the two-sided rank interval.
    pub rank_lower: usize,
    /// Its upper end.
    pub rank_upper: usize,
    /// A one-sided bound: the rank is no better than this.
    pub best_rank: usize,
    /// A one-sided bound: the rank is no worse than this.
    pub worst_rank: usize,
    /// The one-sided statistic's quantile at the level.
    pub critical: f64,
    pub(crate) two_sided_critical: f64,
}

impl Standing {
    pub(crate) fn verdict(&self, k: usize) -> Verdict {
        if self.best_rank > k {
            Verdict::Out
        } else if self.worst_rank <= k {
            Verdict::In
        } else {
            Verdict::Undecided
        }
    }
}

/// One item's top-K test.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TopK {
    /// The verdict, which never disagrees with the p-values.
    pub verdict: Verdict,
    /// Small when the item is surely in the top K.
    pub p_in: f64,
    /// Small when it is surely not.
    pub p_out: f64,
    /// The bounds behind the verdict.
    pub standing: Standing,
    /// z_(K), the K-th largest standardised lead over the item.
    pub(crate) statistic: f64,
}

/// A row of [`RankTests::top_k`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ItemTest {
    /// The id, as the comparisons write it.
    pub id: String,
    /// The label from the items file, or else the id.
    pub name: String,
    /// Whether it is fitted, and why not.
    pub status: Status,
    /// Its rank by the estimates.
    pub rank: Option<usize>,
    /// None for an item without a rank.
    pub test: Option<TopK>,
    pub(crate) index: ItemIndex,
}

impl ItemTest {
    pub(crate) fn new(estimates: &PointEstimates, order: &Order, item: ItemIndex, test: Option<TopK>) -> Self {
        let (id, name) = (estimates.dataset().id(item).to_owned(), estimates.dataset().label(item).to_owned());
        Self { id, name, status: estimates.status(item), rank: order.rank(item), test, index: item }
    }
}

struct Tested {
    errors: Errors,
    standing: Standing,
}

/// A finished bootstrap, which answers for any K without drawing again.
pub struct RankTests {
    estimates: Arc<PointEstimates>,
    pub(crate) covariance: Arc<Covariance>,
    pub(crate) options: Bootstrap,
    /// The items asked for; all if none.
    chosen: Vec<ItemIndex>,
    members: Members,
    /// In the members' order.
    tested: Vec<Tested>,
    /// Each tested item's; or if the test is simultaneous, one row with the maxima over them.
    statistics: DrawTable<f32>,
}

impl std::fmt::Debug for RankTests {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("RankTests").field("options", &self.options).finish_non_exhaustive()
    }
}

/// z_k = (value_k − value_m)/σ_mk for each other member.
fn leads<'a>(values: &'a ByMember<f64>, errors: &'a Errors) -> impl Iterator<Item = (Member, f64)> + 'a {
    let own = values[errors.member];
    let others = values.keys().filter(|other| *other != errors.member);
    others.map(move |other| (other, (values[other] - own) * f64::from(errors.inverse_errors[other.row()])))
}

/// The one-sided and the two-sided statistic that so many draws pass.
fn critical_values(statistics: &[f32], hits: usize) -> [f64; 2] {
    let two_sided: Vec<f32> = statistics.as_chunks().0.iter().map(|[own, mirrored]| own.max(*mirrored)).collect();
    [
        nth_largest(statistics, (2 * hits).min(statistics.len() - 1)),
        nth_largest(&two_sided, hits.min(two_sided.len() - 1)),
    ]
    .map(f64::from)
}

/// The best and the worst rank that the leads beyond a critical value leave to an item.
fn bounds(values: &ByMember<f64>, errors: &Errors, critical: f64) -> (usize, usize) {
    let (own, mut better, mut worse) = (values[errors.member], 0, 0);
    vectorised(
        #[inline(always)]
        || {
            for (value, inverse_error) in values.iter().zip(&errors.inverse_errors) {
                let lead = (value - own) * f64::from(*inverse_error);
                better += usize::from(lead > critical);
                worse += usize::from(-lead > critical);
            }
        },
    );
    // Its lead over itself is 0.
    let itself = usize::from(critical < 0.0);
    (1 + better - itself, values.len() + itself - worse)
}

impl Fit {
    /// Runs the bootstrap.
    pub fn rank_tests(&self, options: &Bootstrap) -> Result<RankTests> {
        let chosen = options.items.iter().map(|item| self.dataset().find(item)).collect::<Result<_>>()?;
        self.rank_tests_of(chosen, options, &Control::default())
    }

    /// Whether to bootstrap every item unasked. Too many draws for any item are left to be refused.
    pub(crate) fn can_test_all(&self, draws: usize) -> bool {
        draws > limits::DRAWS || (self.estimates().is_dense() && self.design().items() <= self.most_tested(draws))
    }

    /// The tests of all items: those that are `known`, or new ones unless they would take too long.
    pub(crate) fn tests_unasked(
        &self,
        known: Option<Arc<RankTests>>,
        options: &Bootstrap,
        control: &Control,
    ) -> Result<Option<Arc<RankTests>>> {
        if known.is_some() || options.draws == 0 || !self.can_test_all(options.draws) {
            return Ok(known);
        }
        Ok(Some(Arc::new(self.rank_tests_of(Vec::new(), options, control)?)))
    }

    /// Whether a bootstrap of every item stays within the limits, however long it takes.
    pub(crate) fn can_test_all_on_request(&self, draws: usize) -> bool {
        draws > limits::DRAWS || self.estimates().ranked(RankBy::Score).count() <= self.most_tested(draws)
    }

    /// The most items that one bootstrap can test.
    fn most_tested(&self, draws: usize) -> usize {
        let by_size = if self.estimates().is_dense() { usize::MAX } else { limits::DRAW_CELLS / self.design().items() };
        by_size.min(limits::DRAW_CELLS / draws.max(1))
    }

    pub(crate) fn rank_tests_of(
        &self,
        chosen: Vec<ItemIndex>,
        options: &Bootstrap,
        control: &Control,
    ) -> Result<RankTests> {
        options.check()?;
        let hits = options.allowed_hits()?;
        let members = Members::new(self.estimates(), options.by);
        let (values, is_chosen) =
            (&members.values, |member: &Member| chosen.is_empty() || chosen.contains(&members.items[*member]));
        let tested: Vec<Member> = values.keys().filter(is_chosen).collect();
        let most = self.most_tested(options.draws);
        if tested.len() > most {
            let (items, draws) = (counted(tested.len(), "item"), counted(options.draws, "draw"));
            let error = Error::usage(format!("{items} are too many to test with {draws}"));
            let error = error.advise(format!("to choose up to {},", grouped(most as f64)), Step::TestedItem);
            return Err(error.advise("or for fewer draws,", &flags::BOOTSTRAP));
        }
        let sampler = Sampler { fit: self, members: &members, control };
        let draws = if tested.is_empty() { 0 } else { options.draws };
        let Maxima { tested, mut statistics } = sampler.run(&tested, draws, options.seed)?;
        let mut shared = None;
        if options.simultaneous && !tested.is_empty() {
            for tile in &mut statistics.tiles {
                *tile = vec![std::array::from_fn(|lane| tile.iter().map(|own| own[lane]).fold(f32::MIN, f32::max))];
            }
            shared = Some(critical_values(&statistics.of(0), hits));
        }
        let stand = |(index, errors): (usize, Errors)| {
            let [critical, two_sided_critical] = shared.unwrap_or_else(|| critical_values(&statistics.of(index), hits));
            let (best_rank, worst_rank) = bounds(values, &errors, critical);
            let (rank_lower, rank_upper) = bounds(values, &errors, two_sided_critical);
            Tested {
                errors,
                standing: Standing { rank_lower, rank_upper, best_rank, worst_rank, critical, two_sided_critical },
            }
        };
        let tested = tested.into_par_iter().enumerate().map(stand).collect();
        Ok(RankTests {
            estimates: self.estimates().clone(),
            covariance: self.covariance().clone(),
            options: options.clone(),
            chosen,
            members,
            tested,
            statistics,
        })
    }
}

impl RankTests {
    fn position(&self, item: ItemIndex) -> Option<usize> {
        self.tested.binary_search_by_key(&item, |tested| self.members.items[tested.errors.member]).ok()
    }

    fn find(&self, item: ItemIndex) -> Option<&Tested> {
        Some(&self.tested[self.position(item)?])
    }

    pub(crate) fn is_of_all(&self) -> bool {
        self.chosen.is_empty()
    }

    pub(crate) fn standings(&self) -> impl Iterator<Item = (ItemIndex, Standing)> {
        self.tested.iter().map(|tested| (self.members.items[tested.errors.member], tested.standing))
    }

    pub(crate) fn standing_of(&self, item: ItemIndex) -> Option<Standing> {
        self.find(item).map(|tested| tested.standing)
    }

    /// The rank bounds of an item given by id or name, if it was tested.
    pub fn standing(&self, item: &str) -> Result<Option<Standing>> {
        Ok(self.standing_of(self.estimates.dataset().find(item)?))
    }

    /// The bootstrap statistics that the item's test rests on.
    pub(crate) fn statistics(&self, item: ItemIndex) -> Vec<f32> {
        match self.position(item) {
            Some(_) if self.options.simultaneous => self.statistics.of(0),
            Some(position) => self.statistics.of(position),
            None => Vec::new(),
        }
    }

    /// The items that the two-sided test cannot tell from this one, the closest first.
    pub(crate) fn rivals(&self, item: ItemIndex) -> Vec<ItemIndex> {
        let Some(Tested { errors, standing }) = self.find(item) else { return Vec::new() };
        let mut close: Vec<(Member, f64)> =
            leads(&self.members.values, errors).filter(|(_, lead)| lead.abs() <= standing.two_sided_critical).collect();
        close.sort_by(|x, y| x.1.abs().total_cmp(&y.1.abs()));
        close.into_iter().map(|(member, _)| self.members.items[member]).collect()
    }

    /// How many tested items are in, undecided and out.
    pub(crate) fn counts(&self, k: usize) -> [usize; 3] {
        [Verdict::In, Verdict::Undecided, Verdict::Out]
            .map(|verdict| self.tested.iter().filter(|tested| tested.standing.verdict(k) == verdict).count())
    }

    /// None for an untested item, or a K outside 1 to n − 1.
    pub(crate) fn test(&self, item: ItemIndex, k: usize) -> Option<TopK> {
        if !(1..self.members.len()).contains(&k) {
            return None;
        }
        let Tested { errors, standing } = self.find(item)?;
        let mut leads: Vec<f64> = leads(&self.members.values, errors).map(|(_, lead)| lead).collect();
        let statistic = *leads.select_nth_unstable_by(k - 1, |x, y| y.total_cmp(x)).1;
        let drawn = self.statistics(item);
        let p = |threshold: f64| {
            // A draw and its mirror image count half each.
            let hits = drawn.iter().filter(|value| f64::from(**value) >= threshold).count();
            p_value(hits.div_ceil(2), drawn.len() / 2)
        };
        Some(TopK {
            verdict: standing.verdict(k),
            p_in: p(-statistic),
            p_out: p(statistic),
            standing: *standing,
            statistic,
        })
    }

    pub(crate) fn check_k(k: usize, ranked: usize) -> Result<()> {
        if !(1..ranked).contains(&k) {
            return Err(Error::usage(format!(
                "K must be from 1 to {}, as {} are ranked, and is {k}",
                ranked.saturating_sub(1),
                counted(ranked, "item")
            )));
        }
        Ok(())
    }

    /// The top-K test of each item that was asked for, in rank order.
    pub fn top_k(&self, k: usize) -> Result<Vec<ItemTest>> {
        Self::check_k(k, self.members.len())?;
        let is_chosen = |item: &ItemIndex| self.chosen.is_empty() || self.chosen.contains(item);
        let order = Order::new(&self.estimates, self.options.by);
        Ok(order
            .listing()
            .filter(is_chosen)
            .map(|item| ItemTest::new(&self.estimates, &order, item, self.test(item, k)))
            .collect())
    }

    /// What a reader of the verdicts must know, beyond [`Fit::notices`].
    pub fn notices(&self) -> Vec<Notice> {
        let mut notices = Vec::from_iter(self.caution());
        let items = self.estimates.ranked(RankBy::Score).count() - self.members.len();
        if items > 0 {
            notices.push(Notice::new(Caution::UncountedIncomplete { items }));
        }
        notices
    }

    /// [`Self::notices`] as the command line words them.
    pub fn warnings(&self) -> Vec<String> {
        crate::feedback::warnings(&self.notices())
    }
}
