//! Rank intervals and the top-K test, from the multiplier bootstrap.

use super::Order;
use super::bootstrap::{Bootstrap, p_value};
use super::maxima::{Maxima, Sampler};
use crate::control::Control;
use crate::data::{ByMember, ItemIndex, Member, Status};
use crate::error::{Error, Result};
use crate::limits;
use crate::model::{Covariance, Fit, PointEstimates};
use crate::notice::{Caution, Notice, Setting};
use crate::text::{counted, grouped};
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
}

struct Tested {
    /// With `one_sided` sorted, and empty if the test is simultaneous.
    maxima: Maxima,
    standing: Standing,
}

/// A finished bootstrap, which answers for any K without drawing again.
pub struct RankTests {
    estimates: Arc<PointEstimates>,
    pub(super) covariance: Arc<Covariance>,
    pub(crate) options: Bootstrap,
    /// The items asked for; all if none.
    chosen: Vec<ItemIndex>,
    /// The ranked items and their values.
    members: ByMember<ItemIndex>,
    values: ByMember<f64>,
    /// In the members' order.
    tested: Vec<Tested>,
    /// The sorted maximum over all tested items, if the test is simultaneous.
    joint: Option<Vec<f32>>,
}

impl std::fmt::Debug for RankTests {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("RankTests").field("options", &self.options).finish_non_exhaustive()
    }
}

/// z_k = (value_k − value_m)/σ_mk for each other member.
fn leads<'a>(values: &'a ByMember<f64>, maxima: &'a Maxima) -> impl Iterator<Item = (Member, f64)> + 'a {
    let own = values[maxima.member];
    let others = values.keys().filter(|other| *other != maxima.member);
    others.map(move |other| (other, (values[other] - own) * f64::from(maxima.inverse_errors[other.row()])))
}

fn sorted(mut values: Vec<f32>) -> Vec<f32> {
    values.sort_unstable_by(f32::total_cmp);
    values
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
        if options.draws > limits::DRAWS {
            let cause = format!("the limit is {}", counted(limits::DRAWS, "draw"));
            return Err(Error::usage(cause).advise("", Setting::Draws));
        }
        let position = options.draws.saturating_sub(1 + options.allowed_hits()?);
        let design = self.design();
        let (mut places, mut values, mut members) = (ByMember::new(), ByMember::new(), ByMember::new());
        for (place, item) in design.fitted().iter_enumerated() {
            if let Some(value) = self.value(options.by, place) {
                places.push(place);
                values.push(value);
                members.push(*item);
            }
        }
        let tested: Vec<Member> =
            members.keys().filter(|member| chosen.is_empty() || chosen.contains(&members[*member])).collect();
        let most = self.most_tested(options.draws);
        if tested.len() > most {
            let (items, draws) = (counted(tested.len(), "item"), counted(options.draws, "draw"));
            let error = Error::usage(format!("{items} are too many to test with {draws}"));
            let error = error.advise(format!("to choose up to {},", grouped(most as f64)), Setting::TestedItem);
            return Err(error.advise("or", Setting::Draws));
        }
        let sampler = Sampler { fit: self, by: options.by, places: &places, values: &values, control };
        let all = if tested.is_empty() { Vec::new() } else { sampler.run(&tested, options.draws, options.seed)? };
        let jointly = |side: fn(&Maxima) -> &Vec<f32>| {
            let larger = |most: Vec<f32>, maxima: &Maxima| {
                most.iter().zip(side(maxima)).map(|(most, own)| most.max(*own)).collect()
            };
            if options.simultaneous {
                Some(sorted(all.iter().fold(vec![f32::NEG_INFINITY; options.draws], larger)))
            } else {
                None
            }
        };
        let (joint, joint_two_sided) = (jointly(|maxima| &maxima.one_sided), jointly(|maxima| &maxima.two_sided));
        let stand = |mut maxima: Maxima| {
            let (one_sided, mut two_sided) =
                (std::mem::take(&mut maxima.one_sided), std::mem::take(&mut maxima.two_sided));
            if joint.is_none() {
                maxima.one_sided = sorted(one_sided);
                two_sided.select_nth_unstable_by(position, f32::total_cmp);
            }
            let critical = f64::from(joint.as_ref().unwrap_or(&maxima.one_sided)[position]);
            let two_sided_critical = f64::from(joint_two_sided.as_ref().unwrap_or(&two_sided)[position]);
            let beyond =
                |sign: f64, critical: f64| leads(&values, &maxima).filter(|(_, lead)| sign * lead > critical).count();
            let [(best_rank, worst_rank), (rank_lower, rank_upper)] = [critical, two_sided_critical]
                .map(|critical| (1 + beyond(1.0, critical), values.len() - beyond(-1.0, critical)));
            Tested {
                maxima,
                standing: Standing { rank_lower, rank_upper, best_rank, worst_rank, critical, two_sided_critical },
            }
        };
        let tested = all.into_par_iter().map(stand).collect();
        Ok(RankTests {
            estimates: self.estimates().clone(),
            covariance: self.covariance().clone(),
            options: options.clone(),
            chosen,
            members,
            values,
            tested,
            joint,
        })
    }
}

impl RankTests {
    fn find(&self, item: ItemIndex) -> Option<&Tested> {
        self.tested
            .binary_search_by_key(&item, |tested| self.members[tested.maxima.member])
            .ok()
            .map(|index| &self.tested[index])
    }

    pub(crate) fn is_of_all(&self) -> bool {
        self.chosen.is_empty()
    }

    pub(crate) fn standing_of(&self, item: ItemIndex) -> Option<Standing> {
        self.find(item).map(|tested| tested.standing)
    }

    /// The rank bounds of an item given by id or name, if it was tested.
    pub fn standing(&self, item: &str) -> Result<Option<Standing>> {
        Ok(self.standing_of(self.estimates.dataset().find(item)?))
    }

    /// The sorted bootstrap statistics that the item's test rests on.
    pub(crate) fn statistics(&self, item: ItemIndex) -> &[f32] {
        self.joint.as_deref().or(self.find(item).map(|tested| &tested.maxima.one_sided[..])).unwrap_or_default()
    }

    /// The item's rank in each draw, if few items were tested.
    pub(crate) fn drawn_ranks(&self, item: ItemIndex) -> &[u32] {
        self.find(item).map_or(&[], |tested| &tested.maxima.ranks)
    }

    /// The items that the two-sided test cannot tell from this one, the closest first.
    pub(crate) fn rivals(&self, item: ItemIndex) -> Vec<ItemIndex> {
        let Some(Tested { maxima, standing }) = self.find(item) else { return Vec::new() };
        let mut close: Vec<(Member, f64)> =
            leads(&self.values, maxima).filter(|(_, lead)| lead.abs() <= standing.two_sided_critical).collect();
        close.sort_by(|x, y| x.1.abs().total_cmp(&y.1.abs()));
        close.into_iter().map(|(member, _)| self.members[member]).collect()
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
        let Tested { maxima, standing } = self.find(item)?;
        let mut leads: Vec<f64> = leads(&self.values, maxima).map(|(_, lead)| lead).collect();
        let statistic = *leads.select_nth_unstable_by(k - 1, |x, y| y.total_cmp(x)).1;
        let drawn = self.statistics(item);
        let p = |threshold: f64| {
            p_value(drawn.len() - drawn.partition_point(|value| f64::from(*value) < threshold), drawn.len())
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
        let (order, dataset) = (Order::new(&self.estimates, self.options.by), self.estimates.dataset());
        let row = |item: ItemIndex| ItemTest {
            id: dataset.id(item).to_owned(),
            name: dataset.label(item).to_owned(),
            status: self.estimates.design().status(item),
            rank: order.rank(item),
            test: self.test(item, k),
        };
        Ok(order.iter().filter(|item| self.chosen.is_empty() || self.chosen.contains(item)).map(row).collect())
    }

    /// What a reader of the verdicts must know, beyond [`Fit::notices`].
    pub fn notices(&self) -> Vec<Notice> {
        let (design, mut notices) = (self.estimates.design(), Vec::new());
        let names = self.estimates.dataset().labels(design.with_status(Status::Above));
        if !names.is_empty() {
            notices.push(Notice::new(Caution::UncountedAbove { names }));
        }
        notices.extend(self.caution());
        if self.members.len() < design.items() {
            notices.push(Notice::new(Caution::UncountedIncomplete { items: design.items() - self.members.len() }));
        }
        notices
    }

    /// [`Self::notices`] as the command line words them.
    pub fn warnings(&self) -> Vec<String> {
        crate::notice::warnings(&self.notices())
    }
}
