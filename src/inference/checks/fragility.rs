//! How few contests, or judges, hold the top in place? Influence proposes them, and a refit confirms.

use crate::data::{Dataset, ItemIndex, Record};
use crate::feedback::{Control, Result};
use crate::inference::Order;
use crate::model::likelihood::{self, Likelihood};
use crate::model::{Fit, Fitter};
use crate::settings::{RankBy, StandardErrors};
use nalgebra::DMatrix;

/// So many items on each side of the line are tried against each other.
const NEIGHBOURS: usize = 3;
const MOST_HALVINGS: usize = 7;

/// The fewest contests or judges whose removal was found to change the top. Fewer may exist.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fragility {
    /// How many places the top has.
    pub k: usize,
    /// Whether whole judges are removed, and not single contests.
    pub of_judges: bool,
    /// How many; None if removing up to half changed nothing.
    pub count: Option<f64>,
    /// The item that then enters the top, and the one that leaves it.
    pub change: Option<[String; 2]>,
}

/// What can be removed: `count` times one result of a cell, or all of a judge's cells once.
struct Unit {
    /// How much each removal narrows the gap.
    influence: f64,
    count: f64,
    cells: Vec<(usize, Record)>,
}

struct Search<'a> {
    fit: &'a Fit,
    /// The fit's contests, perhaps with the judges as clusters.
    dataset: &'a Dataset,
    of_judges: bool,
    likelihood: &'a dyn Likelihood,
    control: &'a Control,
}

fn top(order: &Order, k: usize) -> Vec<ItemIndex> {
    order.above.iter().copied().chain(order.leaders().take(k)).collect()
}

impl Search<'_> {
    /// A vector over the fit's parameters as one over the dataset's, with 0 for what is not fitted.
    fn spread(&self, values: &[f64]) -> Vec<f64> {
        let design = self.fit.design();
        let items = self.dataset.items().map(|item| design.place(item).map(|place| place.row()));
        items.chain(design.indices_of(self.dataset)).map(|index| index.map_or(0.0, |index| values[index])).collect()
    }

    /// Those that narrow the gap, the strongest first. Without a contest the estimate moves by about −S·gradient.
    fn units(&self, direction: &[f64]) -> Vec<Unit> {
        let (contests, parameters) = (self.dataset.contests(), self.spread(self.fit.score_fit().parameters()));
        let (direction, mut entries, mut units) = (self.spread(direction), Vec::new(), Vec::new());
        if self.of_judges {
            units.extend(self.dataset.crossing.names.iter().map(|_| Unit {
                influence: 0.0,
                count: 1.0,
                cells: Vec::new(),
            }));
        }
        for (cell, record) in contests.records().iter().enumerate() {
            let is_fitted =
                contests.entrants(cell).iter().all(|item| self.fit.design().place(ItemIndex(*item)).is_some());
            let results = [Record::WIN, Record::WIN.reversed(), Record::TIE].into_iter().zip(record.amounts());
            for (result, count) in results.filter(|(_, count)| *count > 0.0) {
                self.likelihood.gradient(cell, result.times(contests.tags().weight(cell)), &parameters, &mut entries);
                let along: f64 = entries.drain(..).map(|(index, value)| value * direction[index as usize]).sum();
                let influence = if is_fitted { along } else { 0.0 };
                if self.of_judges {
                    let unit = &mut units[contests.clusters()[cell] as usize];
                    unit.influence += count * influence;
                    unit.cells.push((cell, result.times(count)));
                } else if influence > 0.0 {
                    units.push(Unit { influence, count, cells: vec![(cell, result)] });
                }
            }
        }
        units.retain(|unit| unit.influence > 0.0);
        units.sort_by(|x, y| y.influence.total_cmp(&x.influence));
        units
    }

    /// Who enters and who leaves the top once the first `count` are removed.
    fn change(&self, units: &[Unit], mut count: f64, k: usize, before: &[ItemIndex]) -> Result<Option<[ItemIndex; 2]>> {
        let mut records = self.dataset.contests().records().to_vec();
        for unit in units {
            for (cell, result) in &unit.cells {
                records[*cell].add(result.times(-unit.count.min(count)));
            }
            count = (count - unit.count).max(0.0);
        }
        let rest = self.dataset.with_records(&records);
        let spec = self.fit.estimates().spec_for_refits().unanchored().model(self.fit.model());
        // What is left may be too little to rank, which is no change of the top.
        let Ok(refit) = Fitter::default().estimate(&rest, &spec, &self.control.quiet()) else {
            return self.control.check().map(|()| None);
        };
        let order = Order::new(&refit, RankBy::Score);
        let after = top(&order, k.max(before.len()));
        let after = &after[..before.len().min(after.len())];
        let Some(leaves) = before.iter().find(|item| !after.contains(item)) else { return Ok(None) };
        // Drawing level is not passing.
        let enters = after.iter().find(|item| !before.contains(item) && order.rank(**item) != order.rank(*leaves));
        Ok(enters.map(|enters| [*enters, *leaves]))
    }

    fn run(&self, k: usize) -> Result<Fragility> {
        let (order, design) = (Order::new(self.fit.estimates(), RankBy::Score), self.fit.design());
        let first = k.saturating_sub(NEIGHBOURS);
        let places = order.leaders().take(k + NEIGHBOURS).skip(first).filter_map(|item| design.place(item));
        let rows: Vec<usize> = places.map(|place| place.row()).collect();
        let fit = self.fit.score_fit();
        let units = DMatrix::from_fn(fit.seen().len(), rows.len(), |row, column| f64::from(row == rows[column]));
        let covariance = fit.plain().covariance(StandardErrors::Model, self.control)?;
        let columns = covariance.times(fit.on_parameters(units), self.control)?;
        let (scores, mut best) = (self.fit.score_fit().scores(), (f64::INFINITY, Vec::new()));
        for (inside, outside) in
            (0..k - first).flat_map(|inside| (k - first..rows.len()).map(move |outside| (inside, outside)))
        {
            let units = self.units((columns.column(inside) - columns.column(outside)).as_slice());
            let (mut gap, mut count) = (scores[rows[inside]] - scores[rows[outside]], 0.0);
            for unit in &units {
                let taken = unit.count.min((gap / unit.influence).ceil().max(0.0));
                (gap, count) = (gap - taken * unit.influence, count + taken);
            }
            if count < best.0 {
                best = (count, units);
            }
        }
        let (before, units) = (top(&order, k), best.1);
        let all = if self.of_judges { self.dataset.crossing.names.len() as f64 } else { self.dataset.comparisons() };
        let most = (all / 2.0).floor().min(units.iter().map(|unit| unit.count).sum::<f64>().ceil());
        let (mut enough, mut too_few) = (best.0.ceil().max(1.0).min(most), 0.0);
        let mut change = self.change(&units, enough, k, &before)?;
        while change.is_none() && enough < most {
            (too_few, enough) = (enough, (2.0 * enough).min(most));
            change = self.change(&units, enough, k, &before)?;
        }
        for _ in 0..MOST_HALVINGS {
            let middle = ((too_few + enough) / 2.0).ceil();
            if change.is_none() || middle == enough {
                break;
            }
            match self.change(&units, middle, k, &before)? {
                None => too_few = middle,
                found => (enough, change) = (middle, found),
            }
        }
        let change = change.map(|items| items.map(|item| self.dataset.label(item).to_owned()));
        Ok(Fragility { k, of_judges: self.of_judges, count: change.as_ref().map(|_| enough), change })
    }
}

impl Fit {
    /// `judged` is the fit's dataset with the judges as its clusters, if it is they who are removed.
    pub(crate) fn fragility(&self, k: usize, judged: Option<&Dataset>, control: &Control) -> Result<Fragility> {
        control.begin("testing the top")?;
        let dataset = judged.unwrap_or(self.dataset());
        let likelihood = likelihood::of(dataset.contests(), dataset.len());
        Search { fit: self, dataset, of_judges: judged.is_some(), likelihood: &*likelihood, control }.run(k)
    }
}
