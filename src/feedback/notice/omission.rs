//! What a fit leaves out, though the data show it.

use super::{Explanation, Finding, note, warning};
use crate::base::text::quoted;
use crate::settings::flags;

#[derive(Debug)]
pub enum Omission {
    /// With side a's chance between equals.
    Advantage {
        chance: f64,
    },
    Drift {
        column: String,
        forecasts_better: bool,
    },
    AgreeingRows {
        columns: Vec<String>,
    },
    OffsettingRows {
        column: String,
    },
}

impl Finding for Omission {
    fn explain(&self) -> Explanation {
        match self {
            Self::Advantage { chance } => {
                let text = format!("the side counts: between equals, side a takes about {:.0}%", 100.0 * chance);
                warning("unused-advantage", text).advise("to allow for that,", flags::ADVANTAGE.on()).automatic()
            }
            Self::Drift { column, forecasts_better } => {
                let text = format!("scores plainly change with {}, and these blend all times", quoted(column));
                let (lead, remedy) = ("to rank as of the last,", flags::TIME.to(column.clone()));
                match forecasts_better {
                    true => warning("drifting-scores", text).advise(lead, remedy).automatic(),
                    false => note("drifting-scores", text).advise(lead, remedy),
                }
            }
            Self::AgreeingRows { columns } => {
                let names = Vec::from_iter(columns.iter().map(|column| quoted(column))).join(" or one ");
                let text = format!("the rows of one {names} tend to agree, and the intervals take them as independent");
                warning("dependent-rows", text)
                    .advise("to allow for that,", flags::CLUSTER.with_each(columns))
                    .automatic()
            }
            Self::OffsettingRows { column } => {
                let name = quoted(column);
                let text = format!("the rows of one {name} offset each other, so the intervals are wider than need be");
                warning("paired-rows", text).advise("to use that,", flags::CLUSTER.to(column.clone())).automatic()
            }
        }
    }
}
