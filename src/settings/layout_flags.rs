//! The flags that name the sides and the result mean something only together. This joins and parts them.

use super::flags::*;
use super::{Columns, Given, OrderColumns, Outcome, Repeats, Setting, SideColumns};
use crate::base::text::split_list;

struct Flags<'a>(&'a Given);

impl Flags<'_> {
    fn each(&self, wanted: &Setting) -> Vec<String> {
        self.0.iter().filter(|(setting, _)| *setting == wanted).flat_map(|(_, values)| values.clone()).collect()
    }

    fn one(&self, wanted: &Setting) -> Option<String> {
        self.each(wanted).pop()
    }

    fn list(&self, wanted: &Setting) -> Option<Vec<String>> {
        Some(split_list(&self.one(wanted)?))
    }

    fn orders(&self) -> Option<OrderColumns> {
        if let Some(event) = self.one(&EVENT) {
            return Some(OrderColumns::Entrants { event, entrant: self.one(&ENTRANT)?, place: self.one(&PLACE)? });
        } else if let Some(events) = self.list(&EVENTS) {
            return Some(OrderColumns::Events { entrant: self.one(&ENTRANT)?, events });
        } else if let Some(names) = self.list(&SLOTS) {
            return Some(OrderColumns::Slots { names, ranks: self.list(&SLOT_RANKS)? });
        } else if let Some(options) = self.list(&OPTIONS) {
            return Some(OrderColumns::Choice { options, best: self.one(&BEST)?, worst: self.one(&WORST) });
        }
        let in_rows = self.list(&RANKS).map(OrderColumns::Ranks).or(self.list(&PLACES).map(OrderColumns::Places));
        in_rows.or(self.one(&ORDER).map(OrderColumns::OneCell))
    }

    fn sides(&self) -> Option<SideColumns> {
        let named = [[&WINNER, &A], [&LOSER, &B]].map(|[one, other]| [self.each(one), self.each(other)].concat());
        match named.each_ref().map(Vec::as_slice) {
            [[a], [b]] => Some(SideColumns::Two([a.clone(), b.clone()])),
            [[_, ..], _] => Some(SideColumns::Teams(named)),
            _ if self.one(&MATRIX).is_some() => Some(SideColumns::Matrix),
            _ if let Some(column) = self.one(&SIDES) => Some(SideColumns::OneCell(column)),
            _ if let Some(column) = self.one(&SIDE) => Some(SideColumns::Own(column)),
            _ => self.orders().map(SideColumns::Orders),
        }
    }

    fn outcome(&self) -> Option<Outcome> {
        match &self.each(&OUTCOME)[..] {
            [only] => Some(Outcome::Column(only.clone())),
            [one, other] => Some(Outcome::Twice(one.clone(), other.clone())),
            _ if self.one(&WINNER).is_some() => Some(Outcome::SideAWins),
            _ if let Some(a) = self.one(&SCORE_A) => Some(Outcome::Scores(a, self.one(&SCORE_B)?)),
            _ if let Some(a) = self.one(&WINS_A) => {
                Some(Outcome::Counts(a, self.one(&WINS_B)?, self.each(&TIE_COUNTS)))
            }
            _ => self.one(&SCORE).map(Outcome::OwnScore).or(self.one(&DIFFERENCE).map(Outcome::Difference)),
        }
    }
}

impl Columns {
    pub(super) fn take_layout(&mut self, given: &Given) -> Result<(), String> {
        let flags = Flags(given);
        if flags.each(&OUTCOME).len() > 2 {
            return Err("--outcome is given once, or twice for a pair judged in both orders".to_owned());
        }
        if flags.one(&ENTRANT).is_some() && flags.one(&EVENT).or(flags.one(&EVENTS)).is_none() {
            return Err("--entrant needs --event".to_owned());
        }
        (self.sides, self.outcome) = (flags.sides(), flags.outcome());
        self.repeats = flags.one(&MIRRORED).map(|_| Repeats::Mirrored);
        self.repeats = self.repeats.or(flags.one(&BOTH_ORDERS).map(|_| Repeats::BothOrders));
        Ok(())
    }

    /// What one of the flags is given, to name this layout.
    pub(super) fn layout_values(&self, wanted: &Setting) -> Vec<String> {
        let mut values = Vec::new();
        let mut give = |setting: &Setting, columns: &[String]| {
            if setting == wanted {
                values.extend_from_slice(columns);
            }
        };
        let (one, on) = (std::slice::from_ref, [String::new()]);
        let [first, second] = if self.outcome == Some(Outcome::SideAWins) { [&WINNER, &LOSER] } else { [&A, &B] };
        match &self.sides {
            Some(SideColumns::Two([a, b])) => {
                give(first, one(a));
                give(second, one(b));
            }
            Some(SideColumns::Teams([a, b])) => {
                give(first, a);
                give(second, b);
            }
            Some(SideColumns::OneCell(column)) => give(&SIDES, one(column)),
            Some(SideColumns::Own(column)) => give(&SIDE, one(column)),
            Some(SideColumns::Matrix) => give(&MATRIX, &on),
            Some(SideColumns::Orders(OrderColumns::Entrants { event, entrant, place })) => {
                give(&EVENT, one(event));
                give(&ENTRANT, one(entrant));
                give(&PLACE, one(place));
            }
            Some(SideColumns::Orders(OrderColumns::Events { entrant, events })) => {
                give(&ENTRANT, one(entrant));
                give(&EVENTS, events);
            }
            Some(SideColumns::Orders(OrderColumns::Slots { names, ranks })) => {
                give(&SLOTS, names);
                give(&SLOT_RANKS, ranks);
            }
            Some(SideColumns::Orders(OrderColumns::Ranks(columns))) => give(&RANKS, columns),
            Some(SideColumns::Orders(OrderColumns::Places(columns))) => give(&PLACES, columns),
            Some(SideColumns::Orders(OrderColumns::OneCell(column))) => give(&ORDER, one(column)),
            Some(SideColumns::Orders(OrderColumns::Choice { options, best, worst })) => {
                give(&OPTIONS, options);
                give(&BEST, one(best));
                give(&WORST, worst.as_slice());
            }
            None => {}
        }
        match &self.outcome {
            Some(Outcome::Column(column)) => give(&OUTCOME, one(column)),
            Some(Outcome::Twice(first, second)) => give(&OUTCOME, &[first.clone(), second.clone()]),
            Some(Outcome::Scores(a, b)) => {
                give(&SCORE_A, one(a));
                give(&SCORE_B, one(b));
            }
            Some(Outcome::OwnScore(column)) => give(&SCORE, one(column)),
            Some(Outcome::Difference(column)) => give(&DIFFERENCE, one(column)),
            Some(Outcome::Counts(a, b, ties)) => {
                give(&WINS_A, one(a));
                give(&WINS_B, one(b));
                give(&TIE_COUNTS, ties);
            }
            Some(Outcome::SideAWins) | None => {}
        }
        match self.repeats {
            Some(Repeats::Mirrored) => give(&MIRRORED, &on),
            Some(Repeats::BothOrders) => give(&BOTH_ORDERS, &on),
            Some(Repeats::SameGame) | None => {}
        }
        values
    }
}
