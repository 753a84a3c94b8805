//! Can this ranking be trusted? Runs the checks of scale, judges, fragility and reliability.

use crate::base::limits;
use crate::base::random::DEFAULT_SEED;
use crate::data::{Contests, Dataset, ItemIndex};
use crate::feedback::{AuditNote, Control, Error, ErrorKind, Mend, Notice, Result};
use crate::inference::checks::diagnostics::Meeting;
use crate::inference::checks::judges;
use crate::inference::terms::offers::of_contests;
use crate::inference::{Fragility, Judge, Offer, Order, ScaleTest, Validation};
use crate::input::comparisons::filter::{IS_NOT, rule};
use crate::input::{Files, Plan};
use crate::model::{Fit, Fitter};
use crate::settings::{Input, RankBy, Settings, Spec};

const LEADERS: usize = 8;
/// A top that changes without this share of the contests is worth a note.
const FRAGILE_SHARE: f64 = 0.001;

/// What to check. The default takes the top 10, and a column named like `judge`, `voter` or `worker`.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Audit {
    pub(crate) k: usize,
    pub(crate) judge: Option<String>,
    pub(crate) seed: u64,
}

impl Default for Audit {
    fn default() -> Self {
        Self { k: 10, judge: None, seed: DEFAULT_SEED }
    }
}

/// The result of [`Audit::run`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Findings {
    /// None for orders, and where too few pairs met twice.
    pub scale: Option<ScaleTest>,
    /// The flagged first. Empty without a judge column.
    pub judges: Vec<Judge>,
    /// Of the first place and of the top K, by contests and by judges.
    pub fragility: Vec<Fragility>,
    /// Scale separation reliability.
    pub separation: f64,
    /// The correlation of scores from random halves of the contests.
    pub split_half: Option<f64>,
    /// The most serious first. That of the judges has the remedy that leaves them out.
    pub notices: Vec<Notice>,
    /// Items with their rank, and their rank without the flagged judges; the largest move first.
    pub(crate) moves: Vec<(ItemIndex, [usize; 2])>,
    pub(crate) leaders: Vec<ItemIndex>,
    /// By leader and leader.
    pub(crate) matrix: Vec<Vec<Option<Meeting>>>,
}

/// The contests with the judges as their clusters.
struct Judged {
    column: String,
    dataset: Dataset,
    /// The same cells, with side a's place as their first term.
    sides: Option<Contests>,
}

impl Settings {
    pub fn audit(&self) -> Audit {
        Audit { k: self.k, judge: self.judge.clone(), seed: self.bootstrap.seed }
    }
}

impl Audit {
    /// How many places the top has.
    pub fn k(self, k: usize) -> Self {
        Self { k, ..self }
    }

    /// The column that names each row's judge.
    pub fn judge(self, column: &str) -> Self {
        Self { judge: Some(column.to_owned()), ..self }
    }

    /// Reads the files, fits, and checks the fit.
    pub fn run(&self, input: &Input, spec: &Spec) -> Result<Findings> {
        let control = Control::default();
        let files = Files::open(input, &control)?;
        self.watched(&files, input, &Fit::watched(&files.load(input, &control)?, spec, &control)?, &control)
    }

    fn read_judges(&self, files: &Files, input: &Input, fit: &Fit, control: &Control) -> Result<Option<Judged>> {
        let input = Input { clusters: Vec::new(), ..input.clone() };
        let plan = Plan::new(&files.table, &input, control)?;
        let Some(column) = self.judge.as_ref().or(plan.voter()) else { return Ok(None) };
        let adds_sides = plan.has_places() && !input.advantage;
        let by_judge = Input { advantage: plan.has_places() || input.advantage, ..input }.cluster(column);
        let read = match files.read_once(&by_judge, control) {
            // Nobody asked for this column, and the fit has a notice of its fault.
            Err(error) if self.judge.is_none() && error.kind() == ErrorKind::Data => return Ok(None),
            read => read?.0,
        };
        if read.crossing.names.len() < 2 || read.names.ids != fit.dataset().names.ids {
            return Ok(None);
        }
        let kept: Vec<usize> = (usize::from(adds_sides)..read.contest_terms().len()).collect();
        let mut dataset = read.with_contests(read.contests().with_terms(&kept), fit.dataset().contest_terms().to_vec());
        dataset.covariates = fit.dataset().covariates.clone();
        Ok(Some(Judged {
            column: column.clone(),
            dataset,
            sides: Some(read.contests().clone()).filter(|_| plan.has_places()),
        }))
    }

    /// Only the judges, for leaving the flagged out.
    pub(crate) fn of_judges(&self, files: &Files, input: &Input, fit: &Fit, control: &Control) -> Result<Findings> {
        let judged = if fit.dataset().clock.is_none() { self.read_judges(files, input, fit, control)? } else { None };
        let judged = judged.ok_or_else(|| {
            Error::usage("judges are flagged without time, by a column that names two or more; name it with --judge")
        })?;
        let mut findings = Findings::default();
        findings.add_judges(&judged, fit, control).map(|()| findings)
    }

    pub(crate) fn watched(&self, files: &Files, input: &Input, fit: &Fit, control: &Control) -> Result<Findings> {
        let order = Order::new(fit.estimates(), RankBy::Score);
        let mut findings =
            Findings { scale: fit.scale_test_watched(control)?, separation: fit.separation(), ..Findings::default() };
        if let Some(test) = findings.scale.as_ref().filter(|test| test.p <= 0.05) {
            let (cycle, mend) = (test.cycles.first().cloned(), self.mend(files, input, control)?);
            findings.notices.push(Notice::new(AuditNote::Misfit { gap: test.gap, cycle, mend }));
        }
        findings.leaders = order.leaders().take(LEADERS).collect();
        findings.matrix = matrix(fit, &findings.leaders);
        let what = "the judges, the top's fragility and the split halves";
        let is_large =
            fit.design().items() > limits::REFITTED_ITEMS || fit.design().contests().cells() > limits::REFITTED_CELLS;
        if fit.dataset().clock.is_some() || is_large {
            let why = if is_large {
                "which take dozens of refits; filter the rows to get them"
            } else {
                "which need fixed scores"
            };
            findings.notices.push(Notice::new(AuditNote::LeftOut { what, why }));
        } else {
            let judged = self.read_judges(files, input, fit, control)?;
            if let Some(judged) = &judged {
                findings.add_judges(judged, fit, control)?;
            }
            let (fragility, split_half) = rayon::join(
                || self.fragility(fit, judged.as_ref(), order.ranked, control),
                || fit.split_half(self.seed, &control.quiet()),
            );
            (findings.fragility, findings.split_half) = (fragility?, split_half?);
        }
        let of = fit.dataset().comparisons();
        for Fragility { k, count, .. } in findings.fragility.iter().filter(|found| !found.of_judges) {
            let votes = count.filter(|votes| *votes <= FRAGILE_SHARE * of);
            findings.notices.extend(votes.map(|votes| Notice::new(AuditNote::Fragile { k: *k, votes, of })));
        }
        findings.notices.sort_by_key(|notice| std::cmp::Reverse(notice.severity()));
        Ok(findings)
    }

    fn mend(&self, files: &Files, input: &Input, control: &Control) -> Result<Option<Mend>> {
        let (mut dataset, plan) = files.read_once(input, control)?;
        files.survey(&plan, &mut dataset, control)?;
        let offers = of_contests::find(&dataset, Validation::default().seed(self.seed), control, |_| {})?;
        let Some(Offer { term, before, after, .. }) = offers.found.into_iter().next() else { return Ok(None) };
        let all = [&input.contest[..], std::slice::from_ref(&term)].concat();
        Ok(Some(Mend { term, losses: [before, after], all }))
    }

    fn fragility(
        &self,
        fit: &Fit,
        judged: Option<&Judged>,
        ranked: usize,
        control: &Control,
    ) -> Result<Vec<Fragility>> {
        let mut found = Vec::new();
        for k in std::iter::once(1).chain(Some(self.k).filter(|k| (2..ranked).contains(k))) {
            found.push(fit.fragility(k, None, control)?);
            if let Some(judged) = judged {
                found.push(fit.fragility(k, Some(&judged.dataset), control)?);
            }
        }
        Ok(found)
    }
}

fn matrix(fit: &Fit, leaders: &[ItemIndex]) -> Vec<Vec<Option<Meeting>>> {
    let places: Vec<u32> = leaders.iter().filter_map(|item| Some(fit.design().place(*item)?.0)).collect();
    let (mut matrix, seat) =
        (vec![vec![None; places.len()]; places.len()], |side| places.iter().position(|own| *own == side));
    if fit.dataset().contests().teams().is_none() {
        fit.estimates().meetings(
            |sides| sides.iter().all(|side| places.contains(side)),
            |meeting| {
                if let [Some(a), Some(b)] = meeting.sides.map(seat) {
                    (matrix[a][b], matrix[b][a]) = (Some(meeting), Some(meeting.seen_by(meeting.sides[1])));
                }
            },
        );
    }
    matrix
}

impl Findings {
    pub(crate) fn flagged(&self) -> Vec<String> {
        self.judges.iter().filter(|judge| judge.is_flagged()).map(|judge| judge.id.clone()).collect()
    }

    fn add_judges(&mut self, Judged { column, dataset, sides }: &Judged, fit: &Fit, control: &Control) -> Result<()> {
        let spec = fit.estimates().spec_for_refits().unanchored();
        self.judges = judges::assess(dataset, sides.as_ref(), &spec, control)?;
        let (names, of) = (self.flagged(), self.judges.len());
        if !names.is_empty() && names.len() < of {
            let rest = judges::of_judges(dataset, |judge| !self.judges[judge].is_flagged());
            let refit = Fitter::default().estimate(&rest, &spec, control)?;
            let [before, after] = [&**fit.estimates(), &refit].map(|estimates| Order::new(estimates, RankBy::Score));
            self.moves =
                before.leaders().filter_map(|item| Some((item, [before.rank(item)?, after.rank(item)?]))).collect();
            self.moves.retain(|(_, [from, to])| from != to);
            self.moves.sort_by_key(|(_, [from, to])| std::cmp::Reverse(from.abs_diff(*to)));
        }
        if !names.is_empty() {
            let rules = names.iter().map(|name| rule(column, IS_NOT, name)).collect();
            // They may be the cause of a misfit, so they go before one that is no more serious.
            self.notices.insert(0, Notice::new(AuditNote::Judges { names, of, rules }));
        }
        self.judges.sort_by(|x, y| y.is_flagged().cmp(&x.is_flagged()).then(y.infit.total_cmp(&x.infit)));
        Ok(())
    }

    pub(crate) fn moves_in_words(&self, dataset: &Dataset) -> String {
        if self.moves.is_empty() {
            return "no rank moves".to_owned();
        }
        let in_words =
            |(item, [from, to]): &(ItemIndex, [usize; 2])| format!("{} from {from} to {to}", dataset.label(*item));
        crate::base::text::listing(self.moves.iter().map(in_words), 8)
    }
}
