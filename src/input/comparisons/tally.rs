//! The one form that every layout yields: sides, their members, and how they placed.

use super::aggregate::{self, Packing};
use super::entries::Entry;
use super::events::{self, Finish, Remarks};
use crate::data::{Contests, Crossing, LineUps, Record, RowOrder, Teams, Turns};
use crate::feedback::Result;
use crate::input::interner::Interner;
use crate::input::table::RowNumber;

/// Events between numbered sides. Those of just two are counted as they come, which is the fast path.
#[derive(Default)]
pub struct Tally {
    pub entries: Vec<Entry>,
    /// The first of those, in their order.
    pub turns: Vec<Turns>,
    pub finishes: Vec<Finish>,
    /// The members of each side. With none, a side is its own only member.
    pub line_ups: Option<LineUps>,
    pub contexts: Interner,
    pub packing: Packing,
    pub margins: Option<Vec<f64>>,
    /// Whether the items that an event does not list came last in it.
    pub are_unlisted_last: bool,
}

pub struct Gathered {
    pub contests: Contests,
    pub crossing: Crossing,
    pub row_order: RowOrder,
    pub remarks: Remarks,
}

impl Tally {
    fn members(&self, sides: impl Iterator<Item = u32>) -> Vec<u32> {
        match &self.line_ups {
            Some(line_ups) => sides.flat_map(|side| line_ups.members(side)).copied().collect(),
            None => sides.collect(),
        }
    }

    /// The members in each event, with how often it occurs. An event's finishes must stand together.
    pub fn fields(&self) -> impl Iterator<Item = (Vec<u32>, u32)> {
        let pairs = self.entries.iter().map(|entry| (self.members(entry.pair().into_iter()), entry.count));
        let events = self.finishes.chunk_by(|x, y| x.event == y.event);
        pairs.chain(events.map(|event| (self.members(event.iter().map(|finish| finish.entrant)), 1)))
    }

    /// Side a's, in the events of two.
    pub fn side_record(&self) -> Record {
        let mut counts = [0; 3];
        for entry in &self.entries {
            counts[entry.verdict() as usize] += u64::from(entry.count);
        }
        let [wins, losses, ties] = counts.map(|count| count as f64);
        Record { wins, losses, ties }
    }

    /// The events of two, with one more contest term, which is 1 and comes first.
    pub fn with_leading_term(&self) -> Option<Self> {
        let (one, mut contexts, mut numbers) = (1_f64.to_le_bytes(), Interner::default(), Vec::new());
        // A bare row's context is just its weight.
        let mut bare = Vec::new();
        aggregate::push_unit(&mut bare, 1.0);
        for context in std::iter::once(&bare[..]).chain(self.contexts.iter()) {
            numbers.push(contexts.intern(&[&one[..], context].concat()).ok()? + 1);
        }
        let mut entries = self.entries.clone();
        for entry in &mut entries {
            entry.context = numbers[entry.context as usize];
        }
        let packing = Packing { terms: self.packing.terms + 1, ..self.packing };
        let (line_ups, margins) = (self.line_ups.clone(), self.margins.clone());
        Some(Self { entries, contexts, packing, line_ups, margins, ..Self::default() })
    }

    /// `items` gives each member's item among `ids`. Teams may add to the `terms`. `locate` says where a row stands.
    pub fn gather(
        mut self,
        items: &[u32],
        ids: &[String],
        terms: &mut Vec<String>,
        locate: impl Fn(RowNumber) -> String,
    ) -> Result<Gathered> {
        let teams = self.line_ups.take().map(|line_ups| line_ups.distinct(items));
        let sides = teams.as_ref().map_or(items, |(_, of_side)| of_side);
        let with_members = |events: Contests, terms: &mut Vec<String>| match &teams {
            Some((line_ups, _)) => Teams::new(events, line_ups.clone(), terms).into(),
            None => events,
        };
        if self.finishes.is_empty() {
            let (mut pairs, crossing) = aggregate::pairs(self.entries, sides, &self.contexts, self.packing)?;
            pairs.margins = self.margins;
            self.turns.iter_mut().for_each(|part| part.renumber(sides));
            let contests = with_members(pairs.into(), terms);
            let row_order = RowOrder::Matches(self.turns, contests.clone());
            return Ok(Gathered { contests, crossing, row_order, remarks: Remarks::default() });
        }
        for finish in &mut self.finishes {
            finish.entrant = sides[finish.entrant as usize];
        }
        if self.are_unlisted_last {
            events::add_unlisted(&mut self.finishes)?;
        }
        let name = |side: u32| match &teams {
            Some((all, _)) => Vec::from_iter(all.members(side).iter().map(|item| &*ids[*item as usize])).join(" & "),
            None => ids[side as usize].clone(),
        };
        let placed = events::gather(self.finishes, name, &self.contexts, self.packing, locate)?;
        let contests = with_members(placed.orders.into(), terms);
        let row_order = RowOrder::Events(placed.first_rows, contests.clone());
        Ok(Gathered { contests, crossing: placed.crossing, row_order, remarks: placed.remarks })
    }
}
