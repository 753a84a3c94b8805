//! Two items, head to head.

use super::{Estimate, Level};
use crate::control::Control;
use crate::data::{ItemIndex, Record};
use crate::error::{Error, Result};
use crate::model::{Fit, RankBy};
use crate::notice::Notice;

/// One item against another, from the first one's side.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The difference of their scores.
    pub difference: Estimate,
    /// The difference of their intrinsic scores, if there are covariates and both have them.
    pub intrinsic_difference: Option<Estimate>,
    /// The chance that the first wins, with every contest covariate at 0 and a tie as half a win.
    pub win_probability: Estimate,
    /// Their games against each other.
    pub record: Record,
    /// Those of [`Fit::notices`] that bear on these two, and any doubts about them alone.
    pub notices: Vec<Notice>,
    pub(crate) items: [ItemIndex; 2],
}

impl Fit {
    /// Compares two items, each given by id or name.
    pub fn compare(&self, first: &str, second: &str, level: Level) -> Result<Comparison> {
        let dataset = self.dataset();
        self.compare_items([dataset.find(first)?, dataset.find(second)?], level, &Control::default())
    }

    pub(crate) fn compare_items(&self, items: [ItemIndex; 2], level: Level, control: &Control) -> Result<Comparison> {
        if items[0] == items[1] {
            return Err(Error::usage("both names are the same item; give two different ones"));
        }
        let gap = |by: RankBy| -> Result<_> {
            let mut linear = self.zero();
            for (item, weight) in items.into_iter().zip([1.0, -1.0]) {
                self.add_part(&mut linear, by, self.place_with(by, item)?, weight);
            }
            Ok(linear)
        };
        let mut linears = vec![gap(RankBy::Score)?];
        if self.has_covariates()
            && let Ok(intrinsic) = gap(RankBy::Intrinsic)
        {
            linears.push(intrinsic);
        }
        let variances = self.variances_of(&linears, control)?;
        let estimate = |index: usize| self.estimate(&linears[index], variances[index], level);
        Ok(Comparison {
            difference: estimate(0),
            intrinsic_difference: if linears.len() > 1 { Some(estimate(1)) } else { None },
            win_probability: estimate(0).probability(),
            record: self.dataset().contests().head_to_head(items[0], items[1]),
            notices: self.notices_about(items),
            items,
        })
    }
}
