//! Finds the layout by evidence: each candidate reading is tried on the first rows, and scored.
//!
//! One that is clearly ahead is used. Where two plausible ones disagree, both are named.

mod entrants;
mod line_ups;
mod matrix;
mod member_rows;
mod names;
mod order_rows;
mod orders;
mod own_rows;
mod profile;
mod repeats;
mod results;
mod sides;
mod verdict;

pub use line_ups::pairs;
pub use member_rows::member;
pub use names::{is_code, is_voter, says_result};
pub use repeats::VOTER_KEYS;
pub use verdict::{Detected, Proposal, proposals, resolve};

use super::paired_columns::Pair;
use super::{Duels, Sides};
use crate::data::Header;
use crate::feedback::Result;
use crate::input::table::{Sample, Table};
use crate::settings::Columns;
use profile::{Holds, Profile};
use std::borrow::Cow;
use std::cell::OnceCell;

/// Wider tables are searched only by their columns' names.
const PROFILED_COLUMNS: usize = 300;
/// The least scores of sides and of a result that are used unasked.
const ACCEPTED_SIDES: f64 = 1.0;
const ACCEPTED_RESULT: f64 = 2.0;

/// The sides of each row of the sample.
pub fn sampled_ids<'a>(table: &'a Table, pairs: &[Pair], duels: &Duels) -> Result<Vec<[Cow<'a, str>; 2]>> {
    let (sample, given) = (table.sample()?, Columns::default());
    let mut ids: Vec<_> = sample.rows().map(|row| duels.sides.read(&row)).collect();
    if let (Sides::Own(side), Some(log)) = (&duels.sides, &duels.log) {
        let evidence = Evidence::new(table, pairs, &given)?;
        for (own, [_, opponent]) in ids.iter_mut().zip(own_rows::candidate(&evidence, side.clone(), log.clone())?.ids) {
            own[1] = Cow::Owned(opponent.into_owned());
        }
    }
    Ok(ids)
}

/// All that detection goes by.
struct Evidence<'a> {
    table: &'a Table,
    header: &'a Header,
    sample: &'a Sample,
    pairs: &'a [Pair],
    given: &'a Columns,
    profiles: Vec<OnceCell<Profile<'a>>>,
}

impl<'a> Evidence<'a> {
    fn new(table: &'a Table, pairs: &'a [Pair], given: &'a Columns) -> Result<Self> {
        let sample = table.sample()?;
        if sample.len() == 0 {
            return Err(table.no_rows());
        }
        let profiles = table.own_columns().map(|_| OnceCell::new()).collect();
        Ok(Self { table, header: &table.header, sample, pairs, given, profiles })
    }

    /// Those that are searched by their values.
    fn columns(&self) -> impl Iterator<Item = usize> + use<'a> {
        let header = self.header;
        // With no header at all, every column is as good as another.
        let has_names = self.table.own_columns().any(|column| !header.is_unnamed(column));
        let is_telling = |column: usize| {
            column < PROFILED_COLUMNS || names::as_outcome(&header.names[column]) >= names::Naming::Usual
        };
        self.table
            .own_columns()
            .filter(move |column| (!has_names || !header.is_unnamed(*column)) && is_telling(*column))
    }

    fn profile(&self, column: usize) -> Option<&Profile<'a>> {
        Some(self.profiles.get(column)?.get_or_init(|| Profile::new(self.sample.cells(column).collect())))
    }

    fn name(&self, column: usize) -> &'a str {
        &self.header.names[column]
    }

    /// How many values these columns have together.
    fn distinct(&self, columns: &[usize]) -> usize {
        let id = super::Id(columns.to_vec());
        foldhash::HashSet::from_iter(self.sample.rows().map(|row| id.read(&row))).len()
    }

    /// A game's number, with the columns within whose values it starts again.
    fn with_restarts(&self, game: usize) -> Vec<usize> {
        let mut columns = vec![game];
        let is_wider = |column: &usize| names::is_period(self.name(*column)) || names::is_event(self.name(*column));
        for column in
            self.columns().filter(|column| *column != game && !names::is_voter(self.name(*column))).filter(is_wider)
        {
            let (before, after) = (self.distinct(&columns), self.distinct(&[&columns[..], &[column]].concat()));
            if after * 10 > before * 11 && after * 3 <= self.sample.len() * 2 {
                columns.push(column);
            }
        }
        columns
    }

    fn holds(&self, column: usize) -> Holds {
        self.profile(column).map_or(Holds::Nothing, |profile| profile.holds)
    }
}
