//! The items that a model fits, and the games among them.

use super::Model;
use super::graph::{self, Status};
use crate::error::{Error, Result};
use crate::input::{Dataset, Games};
use crate::text::{counted, grouped, listing, quoted};
use std::sync::Arc;

#[derive(Clone)]
pub struct Design {
    pub model: Model,
    /// By item of the dataset.
    pub statuses: Vec<Status>,
    /// Each item's place among the fitted ones.
    pub places: Vec<Option<u32>>,
    /// The dataset's item at each place.
    pub fitted: Vec<usize>,
    /// Between places.
    pub games: Arc<Games>,
    /// The names of the contest terms that are kept.
    pub contest: Vec<String>,
    /// The sizes of the groups that never met, the largest first.
    pub groups: Vec<usize>,
    pub set_aside: Vec<SetAside>,
    pub warnings: Vec<String>,
}

/// A term that cannot be estimated, and why.
#[derive(Clone, Debug)]
pub struct SetAside {
    pub name: String,
    pub cause: String,
}

impl SetAside {
    pub fn warning(&self) -> String {
        format!("{} is set aside: {}", quoted(&self.name), self.cause)
    }
}

impl Design {
    pub fn new(dataset: &Dataset, wanted: Option<Model>) -> Result<Self> {
        let all = &dataset.results.games;
        let played: Vec<f64> = dataset.results.totals.iter().map(|record| record.games()).collect();
        let mut statuses = graph::statuses(all, &played);
        let count = |status: Status| statuses.iter().filter(|found| **found == status).count();
        let (rankable, compared) = (count(Status::Fitted), played.len() - count(Status::Unseen));
        let groups = if count(Status::Unlinked) > 0 {
            graph::groups(all, &played).iter().map(Vec::len).collect()
        } else {
            vec![compared]
        };
        let model = wanted.unwrap_or(if rankable < 2 || rankable * 2 < compared { Model::Shrunk } else { Model::Care });
        let mut warnings = Vec::new();
        if model == Model::Care && rankable < 2 {
            return Err(Error::data(
                "no two items have beaten each other, even through others, so the model care can rank none; use --model shrunk",
            ));
        }
        if model == Model::Shrunk {
            if wanted.is_none() {
                let rankable =
                    if rankable < 2 { "none".to_owned() } else { format!("only {}", grouped(rankable as f64)) };
                warnings.push(format!("using the model shrunk: care could rank {rankable} of the {}, as wins do not lead both ways between them", counted(compared, "item")));
            }
            statuses.iter_mut().filter(|status| **status != Status::Unseen).for_each(|status| *status = Status::Fitted);
        }
        if groups.len() > 1 {
            let order = if model == Model::Shrunk {
                "between them the order comes from the prior alone"
            } else {
                "only one of them is ranked"
            };
            warnings.push(format!(
                "{} groups never met (of {} items); {order}",
                grouped(groups.len() as f64),
                listing(groups.iter().map(usize::to_string), 6)
            ));
        }
        for status in [Status::Above, Status::Below, Status::Unlinked] {
            let names: Vec<&str> =
                (0..played.len()).filter(|item| statuses[*item] == status).map(|item| dataset.label(item)).collect();
            if !names.is_empty() {
                let (count, names) = (counted(names.len(), "item"), listing(names, 4));
                warnings.push(format!(
                    "no finite score for {count} marked {} ({}): {names}; --model shrunk ranks every item",
                    status.name(),
                    status.meaning()
                ));
            }
        }
        let fitted: Vec<usize> = (0..played.len()).filter(|item| statuses[*item] == Status::Fitted).collect();
        let mut places = vec![None; played.len()];
        fitted.iter().zip(0..).for_each(|(item, place)| places[*item] = Some(place));
        let is_whole = fitted.len() == compared && fitted.last().is_some_and(|last| last + 1 == compared);
        let games = if is_whole { all.clone() } else { Arc::new(among(all, &places)) };
        Ok(Self {
            model,
            statuses,
            places,
            fitted,
            games,
            contest: dataset.results.contest.clone(),
            groups,
            set_aside: Vec::new(),
            warnings,
        })
    }

    pub fn items(&self) -> usize {
        self.fitted.len()
    }

    pub fn place(&self, item: usize) -> Option<usize> {
        self.places[item].map(|place| place as usize)
    }

    /// The root mean square of each contest term over the comparisons.
    pub fn contest_spreads(&self) -> Vec<f64> {
        let spread = |values: &Vec<f64>| {
            let cells = self.games.records.iter().map(|record| record.games()).zip(values);
            let (squares, games) =
                cells.fold((0.0, 0.0), |sums, (games, value)| (sums.0 + games * value * value, sums.1 + games));
            f64::sqrt(squares / games)
        };
        self.games.contest.iter().map(spread).collect()
    }

    pub fn set_contest_aside(&mut self, term: usize, cause: String) {
        Arc::make_mut(&mut self.games).contest.remove(term);
        self.set_aside.push(SetAside { name: self.contest.remove(term), cause });
    }
}

fn among(games: &Games, places: &[Option<u32>]) -> Games {
    let mut kept = games.select(|cell| {
        games.pairs[cell].iter().all(|item| places[*item as usize].is_some()).then(|| games.records[cell])
    });
    kept.pairs.iter_mut().flatten().for_each(|item| *item = places[*item as usize].unwrap_or_default());
    kept
}
