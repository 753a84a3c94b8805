//! Proposes the columns that give the result, and scores each on the sample: it belongs to the
//! sides, explains nearly every row, and agrees with the other columns that give one.

use super::names::{self, Naming};
use super::profile::{Holds, determination, number, share};
use super::sides::Candidate;
use super::{Evidence, own_rows};
use crate::data::header::{key, words};
use crate::feedback::Result;
use crate::input::layout::outcome::{Coding, Subject, TIE_KEYS, is_tie_word};
use crate::input::layout::paired_columns::{self, Marks, Pair};
use crate::input::layout::played::{Played, Stop, Verdict};
use crate::input::layout::rule::{OutcomeColumn, Rule, Setup};
use crate::input::layout::scoreline::scoreline;
use crate::input::layout::{ResultColumns, Sides};

/// How many rows each proposal is tried on.
const TRIED_ROWS: usize = 400;

pub struct Reading {
    pub result: ResultColumns,
    pub score: f64,
    pub naming: Naming,
    /// Row by row of the sample.
    pub played: Vec<Option<Played>>,
    /// The share of the rows with a result that it understands.
    pub explained: f64,
    /// The number of the others.
    pub unexplained: usize,
    /// Whether the lower number wins, as with places. Such a reading is only ever offered.
    pub is_reversed: bool,
    /// Whether its values are the sides' ids, or their columns' names.
    pub names_the_sides: bool,
}

/// Where two readings part ways, of the rows that both decide.
pub struct Disagreement {
    pub rows: usize,
    pub of: usize,
    /// One has a tie wherever they do, as with a shoot-out.
    pub only_ties: bool,
}

impl Disagreement {
    /// Whether a slip of the pen would explain it.
    fn is_stray(&self) -> bool {
        self.rows * 100 <= self.of || (self.rows == 1 && self.of >= 20)
    }
}

impl Reading {
    /// Whether these are scores that agree with `winners`, and are level where it is blank.
    /// Fixtures not yet played may all stand at 0–0.
    fn adds_draws_to(&self, winners: &Self) -> bool {
        let (mut draws, mut others) = (0, 0);
        for (own, winner) in self.played.iter().zip(&winners.played) {
            match (own, winner) {
                (Some(Played::Scored([a, b])), None) if a == b => draws += usize::from(*a != 0.0),
                (Some(_), None) | (None, Some(_)) => others += 1,
                _ => {}
            }
        }
        draws > 2 * others && self.score >= super::ACCEPTED_RESULT && self.against(winners).is_stray()
    }
    pub fn against(&self, other: &Self) -> Disagreement {
        let mut found = Disagreement { rows: 0, of: 0, only_ties: true };
        for (own, other) in self.played.iter().zip(&other.played) {
            let (Some(own), Some(other)) = (own, other) else { continue };
            let is_many = |played: &Played| played.amounts().iter().sum::<f64>() > 1.0;
            found.of += 1;
            if own.verdict() != other.verdict() || is_many(own) != is_many(other) {
                found.rows += 1;
                found.only_ties &= own.verdict() == Verdict::Tie || other.verdict() == Verdict::Tie;
            }
        }
        found
    }
}

pub struct Search<'a, 'e> {
    evidence: &'a Evidence<'e>,
    sides: &'a Candidate<'e>,
    /// The pairs that belong to the sides, side a's column first.
    pairs: Vec<Pair>,
    marks: Option<Marks>,
}

impl<'a, 'e> Search<'a, 'e> {
    pub fn new(evidence: &'a Evidence<'e>, sides: &'a Candidate<'e>) -> Self {
        let (header, taken) = (evidence.header, sides.sides.columns());
        let own = sides.sides.leading().and_then(|columns| paired_columns::of(evidence.pairs, columns));
        let mut pairs = evidence.pairs.to_vec();
        if let Some([a, b]) = sides.sides.leading() {
            if own.is_some_and(|own| own.columns != [a, b]) {
                for pair in pairs.iter_mut().filter(|pair| pair.sides != Marks::WinnerFirst) {
                    pair.columns.reverse();
                }
            }
            // `Local` and `Goles Local`; or `PTS` twice, once after each side.
            let marks = own.map_or(Marks::Ordered, |own| own.sides);
            let mut more = paired_columns::with_marks(header, &[(&header.keys[a], &header.keys[b], marks)]);
            if a.max(b) + 1 < header.len()
                && header.names[a.max(b) + 1] == format!("{} (2)", header.names[a.min(b) + 1])
            {
                let stem = header.names[a.min(b) + 1].clone();
                more.push(Pair {
                    columns: [a + 1, b + 1],
                    term: stem.clone(),
                    stem,
                    marks: Default::default(),
                    sides: marks,
                });
            }
            more.retain(|pair| pairs.iter().all(|known| known.columns != pair.columns));
            pairs.extend(more);
        }
        pairs.retain(|pair| pair.columns.iter().all(|column| !taken.contains(column)));
        Self { evidence, sides, pairs, marks: own.map(|own| own.sides) }
    }

    fn rule(&self, result: &ResultColumns) -> Result<Rule> {
        let Evidence { table, pairs, given, .. } = *self.evidence;
        let ids = &self.sides.ids[..self.sides.ids.len().min(TRIED_ROWS)];
        Setup { table, pairs, sides: &self.sides.sides, ids, given }.rule(result, &mut Vec::new())
    }

    /// Reads the sample so, and takes from `prior` for what is not explained.
    fn tried(&self, result: ResultColumns, rule: &Rule, naming: Naming, prior: f64) -> Result<Reading> {
        let opponents = match (&result, &self.sides.sides, &self.sides.own_rows) {
            (ResultColumns::OwnScore(score), Sides::Own(side), Some((log, _))) => {
                Some(own_rows::opponents(self.evidence, side, &log.game, Some(*score))?)
            }
            _ => None,
        };
        let (mut played, mut bad) = (Vec::new(), 0);
        for (row, [a, b]) in self.evidence.sample.rows().zip(&self.sides.ids).take(TRIED_ROWS) {
            let opposing = opponents.as_ref().and_then(|opponents| opponents.of(&row).ok()??.1);
            let read = rule.read(&row, [a, b], opposing, None);
            bad += usize::from(!b.is_empty() && matches!(read, Err(Stop::Bad(_) | Stop::Fatal(_))));
            played.push(if a == b { None } else { read.ok() });
        }
        let decided = played.iter().flatten().count();
        let explained = share(decided, decided + bad);
        let mut score = prior - 4.0 * (0.9 - explained).max(0.0) - 1.5 * (1.0 - share(decided + bad, played.len()));
        // A venue repeats the host, and a score may be written from the winner's view.
        let has = |verdict| played.iter().flatten().any(|played| played.verdict() == verdict);
        if !(has(Verdict::Win) && has(Verdict::Loss)) && self.marks != Some(Marks::WinnerFirst) {
            score -= if naming < Naming::Hinted { 3.0 } else { (decided as f64 / 10.0).min(1.5) };
        }
        Ok(Reading {
            result,
            score,
            naming,
            played,
            explained,
            unexplained: bad,
            is_reversed: false,
            names_the_sides: false,
        })
    }

    /// A result that the user named.
    pub fn given(&self, result: &ResultColumns) -> Result<Reading> {
        let rule = self.rule(result)?;
        let reading = self.tried(result.clone(), &rule, Naming::Sure, 5.0)?;
        let names_the_sides = rule.outcome().is_some_and(|outcome| self.names_the_sides(outcome));
        Ok(Reading { names_the_sides, score: reading.score.max(super::ACCEPTED_RESULT), ..reading })
    }

    fn plain(&self, result: ResultColumns, naming: Naming, prior: f64) -> Result<Reading> {
        let rule = self.rule(&result)?;
        self.tried(result, &rule, naming, prior)
    }

    fn names_the_sides(&self, outcome: &OutcomeColumn) -> bool {
        let keys: Vec<&String> =
            self.sides.sides.columns().iter().map(|side| &self.evidence.header.keys[*side]).collect();
        let mut first = self.evidence.sample.cells(outcome.column).take(50);
        (*outcome.coding() == Coding::Ids && outcome.choice.explained > 0.5)
            || first.any(|cell| keys.contains(&&key(cell)))
    }

    fn outcome(&self, column: usize) -> Result<Option<Reading>> {
        let Some(profile) = self.evidence.profile(column) else { return Ok(None) };
        let naming = names::as_outcome(&self.evidence.header.names[column]);
        let first = || profile.cells.iter().zip(&self.sides.ids).take(30);
        let holds_ids = first().filter(|(cell, [a, b])| *cell == a || *cell == b).count() * 2 > first().count();
        let has_few_values = (1..=12).contains(&profile.counts.len()) && profile.holds != Holds::Fractions;
        let has_scorelines = profile.holds == Holds::Text && first().any(|(cell, _)| scoreline(cell).is_some());
        if naming < Naming::Hinted && !holds_ids && !has_few_values && !has_scorelines {
            return Ok(None);
        }
        let result = ResultColumns::Outcome(column);
        let rule = self.rule(&result)?;
        let Some(outcome) = rule.outcome().filter(|outcome| outcome.names.subject != Subject::Draw) else {
            return Ok(None);
        };
        if outcome.choice.explained < 0.5
            && naming < Naming::Sure
            && !matches!(outcome.coding(), Coding::Given(_) | Coding::Grades(_))
        {
            return Ok(None);
        }
        // Words and ids say who won themselves; numbers and flags say so only under a telling name.
        let is_clock = has_scorelines && first().all(|(cell, _)| cell.len() != 3 && cell.contains(':'));
        let speaks_for_itself = match outcome.coding() {
            Coding::Ids => {
                profile.holds == Holds::Text || (!profile.is_zero_or_one() && outcome.choice.codings.len() == 1)
            }
            Coding::Given(_) => profile.holds == Holds::Text,
            Coding::Grades(_) => true,
            Coding::Sides => !is_clock && (has_scorelines || self.names_the_sides(outcome)),
            _ => false,
        };
        let has_subject = matches!(outcome.names.subject, Subject::SideA | Subject::SideB);
        let is_soft = matches!(outcome.coding(), Coding::Soft { .. });
        let prior = match naming {
            Naming::Sure => 5.0,
            Naming::Usual if has_scorelines => 3.6,
            Naming::Usual => 4.5,
            Naming::Hinted if speaks_for_itself || has_subject => 3.4,
            Naming::Hinted if !is_soft => 2.6,
            Naming::Silent if speaks_for_itself => 2.6,
            Naming::Silent if profile.holds == Holds::Text && !is_clock => 1.8,
            _ => 1.0,
        };
        let names_the_sides = self.names_the_sides(outcome);
        Ok(Some(Reading { names_the_sides, ..self.tried(result, &rule, naming, prior)? }))
    }

    /// `g1_winner` and `g2_winner`, and no third.
    fn twice(&self, singles: &[Reading]) -> Option<[usize; 2]> {
        const ORDERS: [&str; 12] =
            ["1", "2", "0", "ab", "ba", "swapped", "swap", "reversed", "reverse", "forward", "original", "flipped"];
        let base = |column: &usize| {
            let words = words(&self.evidence.header.names[*column]);
            words.into_iter().filter(|word| !ORDERS.contains(&word.as_str()) && word != "3").collect::<Vec<_>>()
        };
        let usable = singles.iter().filter(|single| single.naming >= Naming::Hinted && single.explained > 0.5);
        let columns: Vec<usize> = usable.flat_map(|single| single.result.columns()).collect();
        let is_words = |column: &usize| self.evidence.profile(*column).is_some_and(|profile| !profile.is_zero_or_one());
        for column in &columns {
            let alike: Vec<usize> = columns.iter().copied().filter(|other| base(other) == base(column)).collect();
            if let [one, other] = alike[..]
                && alike.iter().all(is_words)
                && self.pairs.iter().all(|pair| pair.columns != [one, other] || self.evidence.holds(one) == Holds::Text)
            {
                return Some([one, other]);
            }
        }
        None
    }

    /// Whether each side always has the same number there, as with an id or a rating.
    fn is_about_the_items(&self, pair: &Pair) -> bool {
        let [a, b] = pair.columns.map(|column| self.evidence.sample.cells(column));
        let cells: Vec<(&str, &str)> =
            a.zip(b).zip(&self.sides.ids).flat_map(|((x, y), [a, b])| [(&**a, x), (&**b, y)]).collect();
        let items: foldhash::HashSet<&str> = cells.iter().map(|(id, _)| *id).collect();
        let values: foldhash::HashSet<&str> = cells.iter().map(|(_, value)| *value).collect();
        cells.len() >= 2 * items.len() + 4 && values.len() > 2 && determination(cells.into_iter()) > 0.98
    }

    fn numbers(&self, pair: &Pair) -> Result<Option<Reading>> {
        let [Some(a), Some(b)] = pair.columns.map(|column| self.evidence.profile(column)) else { return Ok(None) };
        let (is_wins, naming) = (names::is_wins(pair), names::pair_as_scores(pair));
        // `label_0` and `label_1`, which share one win.
        let is_one_win = |(x, y): (&&str, &&str)| {
            number(x).zip(number(y)).is_none_or(|(x, y)| x + y == 1.0 && [0.0, 0.5, 1.0].contains(&x))
        };
        let shares_a_win =
            names::as_outcome(&pair.stem) > Naming::Qualified && a.cells.iter().zip(&b.cells).all(is_one_win);
        let is_named = is_wins || shares_a_win || naming == Naming::Sure;
        let is_usable = |holds: Holds| {
            holds == Holds::Integers
                || (is_named && holds != Holds::Text)
                || (naming > Naming::Silent && holds == Holds::Fractions)
        };
        if !is_usable(a.holds) || !is_usable(b.holds) || names::is_code(&pair.stem) {
            return Ok(None);
        }
        let foreign = if self.marks.is_some_and(|marks| marks != pair.sides) { 0.5 } else { 0.0 };
        let constant = if self.is_about_the_items(pair) { 2.5 } else { 0.0 };
        if is_wins {
            let ties = self.evidence.header.with_keys(&TIE_KEYS).collect();
            let has_dates = self.evidence.columns().any(|column| self.evidence.holds(column) == Holds::Dates);
            // Beside dates, numbers of wins may be each side's standing before the game.
            let has_losses =
                self.pairs.iter().any(|other| other.marks == pair.marks && key(&other.stem).contains("loss"));
            let prior = if a.is_zero_or_one() && b.is_zero_or_one() {
                4.0
            } else if has_dates && has_losses {
                1.5
            } else if has_dates {
                3.4
            } else {
                4.4
            };
            return self
                .plain(ResultColumns::Counts { wins: pair.columns, ties }, Naming::Sure, prior - constant)
                .map(Some);
        }
        if naming == Naming::Silent && ["rank", "place", "position"].iter().any(|word| key(&pair.stem).ends_with(word))
        {
            let mut reading = self.plain(ResultColumns::Scores(pair.columns), naming, 0.9 - foreign - constant)?;
            reading.is_reversed = true;
            return Ok(Some(reading));
        }
        let prior = match naming {
            _ if pair.sides == Marks::WinnerFirst => return Ok(None),
            Naming::Sure => 3.5,
            _ if shares_a_win => 3.5,
            Naming::Hinted if a.holds == Holds::Integers => 2.2,
            Naming::Qualified => 1.0,
            _ => 1.5,
        };
        self.plain(ResultColumns::Scores(pair.columns), naming, prior - foreign - constant).map(Some)
    }

    /// With a winner and a loser, other columns can only mark draws.
    fn beside_a_winner(&self) -> Result<Reading> {
        let header = self.evidence.header;
        let says_draws =
            |column: &usize| header.keys[*column] == "result" && self.evidence.sample.cells(*column).any(is_tie_word);
        let draws = header.with_keys(&TIE_KEYS).next().or(self.evidence.columns().find(says_draws));
        // `Winner/tie` leaves it to the scores.
        let may_tie =
            self.sides.sides.columns().iter().any(|side| words(&header.names[*side]).contains(&"tie".to_owned()));
        let scores = self
            .pairs
            .iter()
            .find(|pair| pair.sides == Marks::WinnerFirst && names::pair_as_scores(pair) == Naming::Sure);
        let result = match (draws, scores) {
            (Some(column), _) => ResultColumns::Outcome(column),
            (None, Some(scores)) if may_tie => ResultColumns::Scores(scores.columns),
            _ => ResultColumns::SideAWins,
        };
        let reading = self.plain(result, Naming::Sure, 4.0)?;
        Ok(Reading { score: 4.0, ..reading })
    }

    /// The best first.
    pub fn propose(&self) -> Result<Vec<Reading>> {
        let is_winner_first = |columns| {
            self.evidence.pairs.iter().any(|pair| pair.columns == columns && pair.sides == Marks::WinnerFirst)
        };
        if self.sides.sides.leading().is_some_and(is_winner_first) {
            return Ok(vec![self.beside_a_winner()?]);
        }
        let (taken, mut readings) = (self.sides.sides.columns(), Vec::new());
        let is_half_of_a_result = |column: usize| {
            let is_result = |pair: &Pair| names::is_wins(pair) || names::pair_as_scores(pair) > Naming::Silent;
            self.pairs.iter().any(|pair| pair.columns.contains(&column) && is_result(pair))
        };
        for column in self.evidence.columns().filter(|column| !taken.contains(column)) {
            let (name, Some(profile)) = (&self.evidence.header.names[column], self.evidence.profile(column)) else {
                continue;
            };
            // A scoreline for each side is its record so far.
            let is_record =
                self.pairs.iter().any(|pair| pair.columns.contains(&column) && Some(pair.sides) == self.marks)
                    && profile.cells.iter().take(20).all(|cell| scoreline(cell).is_some());
            if !is_record && (!is_half_of_a_result(column) || profile.holds == Holds::Text) {
                readings.extend(self.outcome(column)?);
            }
            let is_wide =
                profile.cells.iter().filter_map(|cell| number(cell)).filter(|lead| lead.abs() > 2.0).count() > 1;
            if profile.is_numeric()
                && profile.range.0 < 0.0
                && names::is_lead(name)
                && (is_wide || key(name) != "result")
            {
                readings.push(self.plain(ResultColumns::Difference(column), Naming::Usual, 3.2)?);
            }
            if self.sides.own_rows.is_some() && profile.is_numeric() && names::as_score(name) == Naming::Sure {
                readings.push(self.plain(ResultColumns::OwnScore(column), Naming::Sure, 3.5)?);
            }
        }
        if let Some(both) = self.twice(&readings) {
            let is_one_of_them =
                |reading: &Reading| both.iter().any(|column| reading.result == ResultColumns::Outcome(*column));
            let prior = readings
                .iter()
                .filter(|reading| is_one_of_them(reading))
                .map(|reading| reading.score)
                .fold(0.0, f64::max);
            readings.retain(|reading| !is_one_of_them(reading));
            readings.push(self.plain(ResultColumns::Twice(both), Naming::Hinted, prior)?);
        }
        if self.sides.own_rows.is_none() {
            for pair in &self.pairs {
                readings.extend(self.numbers(pair)?);
            }
        }
        corroborate(&mut readings);
        readings.sort_by(|x, y| y.score.total_cmp(&x.score));
        if let Some(fuller) = readings.iter().position(|other| other.adds_draws_to(&readings[0])) {
            (readings[fuller].score, readings[fuller].naming) = (readings[0].score, readings[0].naming);
            readings[fuller].names_the_sides = readings[0].names_the_sides;
            readings.swap(0, fuller);
        }
        Ok(readings)
    }
}

/// Columns that agree on every row are unlikely both to be something else.
fn corroborate(readings: &mut [Reading]) {
    let support = |own: &Reading| {
        let agrees = |other: &&Reading| {
            let is_independent = own.result.columns().iter().all(|column| !other.result.columns().contains(column));
            let found = own.against(other);
            is_independent && other.score >= 1.4 && found.of * 2 > own.played.len() && found.is_stray()
        };
        // A handful of rows agree by chance.
        let weight = (own.played.len() as f64 / 12.0).min(1.0);
        if readings.iter().any(|other| agrees(&other)) { weight } else { 0.0 }
    };
    let supports: Vec<f64> = readings.iter().map(support).collect();
    for (reading, support) in readings.iter_mut().zip(supports) {
        reading.score += support;
    }
}
