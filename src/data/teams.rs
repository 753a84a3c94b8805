//! Contests between teams: pairs of line-ups.

use super::contests::ContestKind;
use super::{ByItem, Contests, Grades, ItemIndex, Lists, Pairs, Record, Tags};
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The contest term for how many more members side a has. Scores have mean zero, so it is an average member's worth.
pub const EXTRA_MEMBER: &str = "extra member";

#[derive(Clone, Debug)]
pub struct Teams {
    /// Its sides are numbers of line-ups.
    pub matches: Arc<Pairs>,
    /// Each one's members, sorted.
    pub line_ups: Arc<Lists>,
}

impl Teams {
    /// If teams differ in size, the contests gain a term, and `terms` its name.
    pub fn new(mut matches: Pairs, line_ups: Lists, terms: &mut Vec<String>) -> Self {
        let size = |line_up: u32| line_ups.get(line_up as usize).len() as f64;
        let extra: Vec<f64> = matches.sides.iter().map(|[a, b]| size(*a) - size(*b)).collect();
        if extra.iter().any(|extra| *extra != 0.0) {
            matches.terms.push(extra);
            terms.push(EXTRA_MEMBER.to_owned());
        }
        Self { matches: Arc::new(matches), line_ups: Arc::new(line_ups) }
    }

    pub fn sides(&self, cell: usize) -> [&[u32]; 2] {
        self.matches.sides[cell].map(|line_up| self.line_ups.get(line_up as usize))
    }

    pub fn differ_in_size(&self) -> bool {
        (0..self.matches.len()).map(|cell| self.sides(cell)).any(|[a, b]| a.len() != b.len())
    }

    pub fn with(&self, matches: Pairs) -> Contests {
        Contests::Teams(Arc::new(Self { matches: Arc::new(matches), line_ups: self.line_ups.clone() }))
    }

    /// Each line-up that has played, with its record.
    fn played(&self) -> impl Iterator<Item = (&[u32], Record)> {
        let records = self.matches.totals(self.line_ups.len());
        self.line_ups.iter().zip(records).filter(|(_, record)| record.games() > 0.0)
    }

    /// A member's record beside each partner, the most played first.
    pub fn partners(&self, member: ItemIndex) -> Vec<(ItemIndex, Record)> {
        let mut partners = BTreeMap::<u32, Record>::new();
        for (members, record) in self.played().filter(|(members, _)| members.contains(&member.0)) {
            for partner in members.iter().filter(|partner| **partner != member.0) {
                partners.entry(*partner).or_default().add(record);
            }
        }
        let mut partners: Vec<_> = partners.into_iter().map(|(partner, record)| (ItemIndex(partner), record)).collect();
        partners.sort_by(|x, y| y.1.games().total_cmp(&x.1.games()));
        partners
    }

    /// The groups of members who only ever play together.
    pub fn inseparable(&self, entrants: usize) -> Vec<Vec<u32>> {
        let mut appearances = vec![Vec::new(); entrants];
        for (line_up, (members, _)) in self.played().enumerate() {
            for member in members {
                appearances[*member as usize].push(line_up);
            }
        }
        let mut groups = BTreeMap::<Vec<usize>, Vec<u32>>::new();
        for (line_ups, member) in appearances.into_iter().zip(0..).filter(|(line_ups, _)| !line_ups.is_empty()) {
            groups.entry(line_ups).or_default().push(member);
        }
        groups.into_values().filter(|group| group.len() > 1).collect()
    }
}

impl ContestKind for Teams {
    fn records(&self) -> &[Record] {
        &self.matches.records
    }

    fn tags(&self) -> &Tags {
        &self.matches.tags
    }

    fn entrants(&self, cell: usize) -> Cow<'_, [u32]> {
        Cow::Owned(self.sides(cell).concat())
    }

    fn term_spreads(&self) -> Vec<f64> {
        self.matches.term_spreads()
    }

    fn totals(&self, entrants: usize) -> ByItem<Record> {
        let mut totals = vec![Record::default(); entrants];
        for (members, record) in self.played() {
            for member in members {
                totals[*member as usize].add(record);
            }
        }
        totals.into()
    }

    fn head_to_head(&self, sides: [&[ItemIndex]; 2]) -> Record {
        let holds = |members: &[u32], wanted: &[ItemIndex]| wanted.iter().all(|item| members.contains(&item.0));
        let mut total = Record::default();
        for (cell, record) in self.records().iter().enumerate() {
            let [a, b] = self.sides(cell);
            if holds(a, sides[0]) && holds(b, sides[1]) {
                total.add(*record);
            } else if holds(b, sides[0]) && holds(a, sides[1]) {
                total.add(record.reversed());
            }
        }
        total
    }

    fn grades(&self) -> Option<Grades> {
        self.matches.grades()
    }

    /// Each line-up has a number through which its wins leave, and the next, through which its losses arrive.
    fn chains_of_wins(&self, entrants: usize) -> Cow<'_, Pairs> {
        let (mut chains, exit) = (Pairs::default(), |line_up: u32| entrants as u32 + 2 * line_up);
        let records = self.matches.totals(self.line_ups.len());
        for ((members, record), line_up) in self.line_ups.iter().zip(records).zip(0..) {
            for member in members.iter().filter(|_| record.games() > 0.0) {
                chains.link([*member, exit(line_up)], Record::WIN);
                chains.link([exit(line_up) + 1, *member], Record::WIN);
            }
        }
        for ([a, b], record) in self.matches.sides.iter().zip(self.records()) {
            for (winner, loser, points) in [(a, b, record.points()), (b, a, record.reversed().points())] {
                if points > 0.0 {
                    chains.link([exit(*winner), exit(*loser) + 1], Record::WIN);
                }
            }
        }
        Cow::Owned(chains)
    }

    fn with_records(&self, records: &[Record]) -> Contests {
        self.with(self.matches.select(|cell| records[cell]))
    }

    fn with_terms(&self, terms: &[usize]) -> Contests {
        self.with(self.matches.keeping_terms(terms))
    }

    fn among(&self, numbers: &[Option<u32>]) -> Contests {
        let mut line_ups = Lists::default();
        for members in self.line_ups.iter() {
            let kept: Option<Vec<u32>> = members.iter().map(|member| numbers[*member as usize]).collect();
            line_ups.push(kept.unwrap_or_default());
        }
        let is_kept =
            |cell: usize| self.matches.sides[cell].iter().all(|side| !line_ups.get(*side as usize).is_empty());
        let matches = self.matches.select(|cell| if is_kept(cell) { self.records()[cell] } else { Record::default() });
        Contests::Teams(Arc::new(Self { matches: Arc::new(matches), line_ups: Arc::new(line_ups) }))
    }
}
