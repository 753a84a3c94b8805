//! Contests between teams: pairs or orders whose sides are line-ups.

use super::contests::ContestKind;
use super::{ByItem, Contests, Grades, ItemIndex, LineUps, Pairs, Record, Tags};
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The contest term for a side's size. Scores have mean zero, so it is an average member's worth.
pub const EXTRA_MEMBER: &str = "extra member";

#[derive(Clone, Debug)]
pub struct Teams {
    /// Their entrants are numbers of line-ups.
    pub events: Contests,
    pub line_ups: Arc<LineUps>,
    /// Whether scores are centred before they are summed, so that shifting them all moves no lead.
    pub is_centred: bool,
}

impl From<Teams> for Contests {
    fn from(teams: Teams) -> Self {
        Self::Teams(Arc::new(teams))
    }
}

impl Teams {
    /// If sides that meet differ in size, the contests gain a term, and `terms` its name.
    pub fn new(mut events: Contests, line_ups: LineUps, terms: &mut Vec<String>) -> Self {
        // Rounded, since shares that fill a side may add up to a little more or less.
        let size = |line_up: u32| (line_ups.size(line_up) * 1e9).round() / 1e9;
        let is_uneven = |cell: usize| events.entrants(cell).windows(2).any(|two| size(two[0]) != size(two[1]));
        let is_centred = (0..events.cells()).any(is_uneven);
        if is_centred {
            events = events.with_entrant_terms(1, &|_, _, line_up| size(line_up));
            terms.push(EXTRA_MEMBER.to_owned());
        }
        Self { events, line_ups: Arc::new(line_ups), is_centred }
    }

    pub fn with(&self, events: Contests) -> Contests {
        Self { events, ..self.clone() }.into()
    }

    /// Whether some member is on two sides of one contest.
    pub fn share_members(&self) -> bool {
        let seats =
            |cell: usize| self.events.entrants(cell).iter().map(|side| self.line_ups.members(*side).len()).sum();
        (0..self.events.cells()).any(|cell| self.entrants(cell).len() < seats(cell))
    }

    /// Each line-up that has played, with its record.
    fn played(&self) -> impl Iterator<Item = (u32, Record)> {
        (0..).zip(self.events.totals(self.line_ups.len())).filter(|(_, record)| record.games() > 0.0)
    }

    /// A member's record beside each partner, the most played first.
    pub fn partners(&self, member: ItemIndex) -> Vec<(ItemIndex, Record)> {
        let mut partners = BTreeMap::<u32, Record>::new();
        for (line_up, record) in self.played() {
            let members = self.line_ups.members(line_up);
            for partner in members.iter().filter(|partner| **partner != member.0 && members.contains(&member.0)) {
                partners.entry(*partner).or_default().add(record);
            }
        }
        let mut partners: Vec<_> = partners.into_iter().map(|(partner, record)| (ItemIndex(partner), record)).collect();
        partners.sort_by(|x, y| y.1.games().total_cmp(&x.1.games()));
        partners
    }

    /// The groups of members who only ever play together, and for the same shares.
    pub fn inseparable(&self, entrants: usize) -> Vec<Vec<u32>> {
        let mut appearances = vec![Vec::new(); entrants];
        for (line_up, _) in self.played() {
            for (member, share) in self.line_ups.parts(line_up) {
                appearances[member as usize].push((line_up, share.to_bits()));
            }
        }
        let mut groups = BTreeMap::<_, Vec<u32>>::new();
        for (line_ups, member) in appearances.into_iter().zip(0..).filter(|(line_ups, _)| !line_ups.is_empty()) {
            groups.entry(line_ups).or_default().push(member);
        }
        groups.into_values().filter(|group| group.len() > 1).collect()
    }

    /// The number of members that most sides have.
    pub fn usual_size(&self) -> usize {
        let mut games = BTreeMap::<usize, f64>::new();
        for (line_up, record) in self.played() {
            *games.entry(self.line_ups.members(line_up).len()).or_default() += record.games();
        }
        games.into_iter().max_by(|x, y| x.1.total_cmp(&y.1)).map_or(1, |(size, _)| size)
    }
}

impl ContestKind for Teams {
    fn records(&self) -> &[Record] {
        self.events.records()
    }

    fn tags(&self) -> &Tags {
        self.events.tags()
    }

    fn entrants(&self, cell: usize) -> Cow<'_, [u32]> {
        let mut members = Vec::new();
        for side in self.events.entrants(cell).iter() {
            members.extend(self.line_ups.members(*side));
        }
        members.sort_unstable();
        members.dedup();
        Cow::Owned(members)
    }

    fn term_spreads(&self) -> Vec<f64> {
        self.events.term_spreads()
    }

    fn totals(&self, entrants: usize) -> ByItem<Record> {
        let mut totals = vec![Record::default(); entrants];
        for (line_up, record) in self.played() {
            for member in self.line_ups.members(line_up) {
                totals[*member as usize].add(record);
            }
        }
        totals.into()
    }

    fn meetings(&self, is_own: &dyn Fn(u32) -> bool, is_other: &dyn Fn(u32) -> bool) -> Record {
        self.events.meetings(is_own, is_other)
    }

    fn grades(&self) -> Option<Grades> {
        self.events.grades()
    }

    fn differences(&self) -> usize {
        self.events.differences()
    }

    /// Each line-up has a number through which its wins leave, and the next, through which its losses arrive.
    fn chains_of_wins(&self, entrants: usize) -> Cow<'_, Pairs> {
        let (mut chains, exit) = (Pairs::default(), |line_up: u32| entrants as u32 + 2 * line_up);
        let entry = |line_up: u32| exit(line_up) + u32::from((line_up as usize) < self.line_ups.len());
        for (line_up, _) in self.played() {
            for member in self.line_ups.members(line_up) {
                chains.link([*member, exit(line_up)], Record::WIN);
                chains.link([entry(line_up), *member], Record::WIN);
            }
        }
        let between = self.events.chains_of_wins(self.line_ups.len());
        for ([a, b], record) in between.sides.iter().zip(&between.records) {
            for (winner, loser, points) in [(a, b, record.points()), (b, a, record.reversed().points())] {
                if points > 0.0 {
                    chains.link([exit(*winner), entry(*loser)], Record::WIN);
                }
            }
        }
        Cow::Owned(chains)
    }

    fn with_records(&self, records: &[Record]) -> Contests {
        self.with(self.events.with_records(records))
    }

    fn with_terms(&self, terms: &[usize]) -> Contests {
        self.with(self.events.with_terms(terms))
    }

    fn with_entrant_terms(&self, count: usize, value: &dyn Fn(usize, usize, u32) -> f64) -> Contests {
        let of_side = |term: usize, cell: usize, side: u32| {
            self.line_ups.parts(side).map(|(member, share)| share * value(term, cell, member)).sum()
        };
        self.with(self.events.with_entrant_terms(count, &of_side))
    }

    /// A line-up goes with any of its members.
    fn among(&self, numbers: &[Option<u32>]) -> Contests {
        let (mut line_ups, mut kept) = (LineUps::default(), Vec::new());
        for line_up in 0..self.line_ups.len() as u32 {
            let parts = self.line_ups.parts(line_up).map(|(member, share)| Some((numbers[member as usize]?, share)));
            let parts: Option<Vec<_>> = parts.collect();
            kept.push(parts.as_ref().map(|_| line_up));
            line_ups.push(parts.unwrap_or_default());
        }
        Self { events: self.events.among(&kept), line_ups: Arc::new(line_ups), ..*self }.into()
    }

    /// Each side of each cell becomes a line-up of its own. Those of one cell keep the order of their numbers.
    fn renumbered(&self, number: &dyn Fn(usize, u32) -> u32) -> Contests {
        let (mut line_ups, mut firsts) = (LineUps::default(), Vec::new());
        let sides = Vec::from_iter((0..self.events.cells()).map(|cell| self.events.sorted_entrants(cell)));
        for (cell, sides) in sides.iter().enumerate() {
            firsts.push(line_ups.len());
            for side in sides {
                line_ups.push(self.line_ups.parts(*side).map(|(member, share)| (number(cell, member), share)));
            }
        }
        let own = |cell: usize, side: u32| (firsts[cell] + sides[cell].partition_point(|other| *other < side)) as u32;
        Self { events: self.events.renumbered(&own), line_ups: Arc::new(line_ups), is_centred: false }.into()
    }
}
