//! What kind of contest the options and the layout make of the rows, and what they rule out.

use crate::base::limits;
use crate::base::text::quoted;
use crate::data::cell::composed;
use crate::feedback::{Error, Result};
use crate::input::layout::orders::OrderLayout;
use crate::input::layout::played::{Played, Stop};
use crate::input::layout::{BETWEEN_MEMBERS, Duels, Layout, Sides, parts, shown};
use crate::settings::{Columns, Input, Ties, Unlisted};
use std::borrow::Cow;

#[derive(Clone, Debug, Default)]
pub struct Kind {
    /// Where ties and grades are modelled: the margins at which a win moves up a grade.
    pub margins: Option<Vec<f64>>,
    /// Where sides are teams: what stands between their members.
    pub separator: Option<String>,
    pub whole_teams: bool,
    pub unlisted: Option<Unlisted>,
}

pub fn check_margins(margins: &[f64]) -> Result<()> {
    let rise = margins.is_sorted_by(|x, y| x < y) && margins.iter().all(|margin| *margin > 0.0 && margin.is_finite());
    if rise && margins.len() <= limits::MARGINS {
        return Ok(());
    }
    Err(Error::usage(format!(
        "margins must be above 0 and rising, like 2,3, and at most {} in number",
        limits::MARGINS
    )))
}

/// The grade of a win by this margin.
pub fn grade(margins: &[f64], margin: f64) -> f64 {
    // Scores such as 0.3 and 0.1 differ by a little under 0.2.
    1.0 + margins.partition_point(|least| *least <= margin.abs() * (1.0 + 1e-12)) as f64
}

fn check_orders(input: &Input, orders: &OrderLayout) -> Result<()> {
    let cause = if input.ties != Ties::Half || !input.margins.is_empty() || !input.columns.grades.is_empty() {
        "finishing orders have shared places, and no ties, margins or grades to choose a model for"
    } else if input.advantage {
        "finishing orders have no side a to have an advantage; a contest covariate can be a column such as the \
         starting grid"
    } else if !input.contest.is_empty() && !matches!(orders, OrderLayout::Entrants { .. }) {
        "a contest covariate of finishing orders must vary by entrant, which needs a row for each"
    } else if (input.columns.game.is_some() && !matches!(orders, OrderLayout::Events { .. }))
        || input.columns.repeats.is_some()
        || input.columns.outcome.is_some()
    {
        "finishing orders have no outcome column, and no rows that repeat a game"
    } else {
        return Ok(());
    };
    Err(Error::usage(cause))
}

impl Kind {
    pub fn new(input: &Input, layout: &Layout, columns: &Columns) -> Result<Self> {
        if let Layout::Orders(orders) = layout {
            check_orders(input, orders)?;
        }
        let margins = match (columns.grades.len(), &input.margins[..]) {
            (0, []) if input.ties != Ties::Model => None,
            (0, margins) => Some(margins.to_vec()),
            (1, _) => {
                return Err(Error::usage("grades are two values or more, from side a's clearest win to side b's"));
            }
            (count, []) => Some((2..=count / 2).map(|grade| grade as f64).collect()),
            _ => return Err(Error::usage("grades and margins both say how clear a win is; give one of them")),
        };
        check_margins(margins.as_deref().unwrap_or_default())?;
        let has_columns = matches!(layout, Layout::Duels(Duels { sides: Sides::Teams(_), .. }));
        let are_gathered = has_columns || columns.member.is_some() || input.share.is_some();
        if are_gathered && !has_columns && columns.separator.is_some() {
            return Err(Error::usage("members have a row each, or share a cell and have no shares; not both"));
        }
        let separator = if are_gathered { Some(BETWEEN_MEMBERS.to_owned()) } else { columns.separator.clone() };
        if separator.as_ref().is_some_and(String::is_empty) || (input.whole_teams && separator.is_none()) {
            return Err(Error::usage(
                "the sides are no teams; name a column for each member, or what stands between them",
            ));
        }
        let is_plain_order = matches!(layout, Layout::Orders(_)) && (separator.is_none() || input.whole_teams);
        match input.unlisted {
            Some(Unlisted::Last) if !is_plain_order || !input.contest.is_empty() => Err(Error::usage(
                "the unlisted can come last only in finishing orders of single items, with no contest covariates",
            )),
            unlisted => Ok(Self { margins, separator, whole_teams: input.whole_teams, unlisted }),
        }
    }

    pub fn has_grades(&self) -> bool {
        self.margins.as_ref().is_some_and(|margins| !margins.is_empty())
    }

    pub fn grade(&self, played: Played) -> Result<f64, Stop> {
        let margin = match played {
            Played::Scored([a, b]) => a - b,
            Played::Lead(lead) => lead,
            _ if played.amounts()[..2] == [0.0; 2] => 0.0,
            _ => {
                return Err(Stop::Fatal(Error::usage(
                    "this row says who won and not by how much; margins need scores",
                )));
            }
        };
        Ok(grade(self.margins.as_deref().unwrap_or_default(), margin))
    }

    /// The members of a side with their shares, in an order that does not depend on how they were listed.
    pub fn line_up<'a>(&'a self, side: &'a str) -> Result<Vec<(Cow<'a, str>, u64)>> {
        let Some(separator) = &self.separator else { return Ok(vec![(Cow::Borrowed(side), 0)]) };
        let part = |(name, share): (&'a str, f64)| (composed(name), if self.whole_teams { 0 } else { share.to_bits() });
        let mut line_up = Vec::from_iter(parts(side, separator).map(part));
        if !(1..=limits::MEMBERS).contains(&line_up.len()) {
            let (most, side) = (limits::MEMBERS, quoted(&shown(side)));
            return Err(Error::data(format!("a team has 1 to {most} members who play, and {side} does not")));
        }
        line_up.sort_unstable();
        Ok(line_up)
    }

    pub fn are_apart(&self, [a, b]: [&str; 2]) -> Result<bool> {
        if self.separator.is_none() { Ok(a != b) } else { Ok(self.line_up(a)? != self.line_up(b)?) }
    }
}
