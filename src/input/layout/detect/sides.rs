//! Proposes the sides, and scores each proposal: sides share one pool of names that recur.

use super::names::{self, Naming};
use super::profile::{Holds, determination, share};
use super::{Evidence, own_rows};
use crate::data::header::key;
use crate::feedback::Result;
use crate::input::layout::opponents::Opponents;
use crate::input::layout::paired_columns::{Pair, of};
use crate::input::layout::scoreline::scoreline;
use crate::input::layout::sides::split;
use crate::input::layout::{Id, Log, Sides};
use foldhash::HashMap;
use std::borrow::Cow;

/// Columns past these are sides only if their names say so.
const SEARCHED_COLUMNS: usize = 40;
/// With more rows than this in which an item meets itself, the columns describe the sides and do not name them.
const USUAL_SELF_MATCHES: f64 = 0.1;

pub struct Candidate<'a> {
    pub sides: Sides,
    pub score: f64,
    pub naming: Naming,
    /// Row by row of the sample.
    pub ids: Vec<[Cow<'a, str>; 2]>,
    /// Where each side has a row of its own.
    pub own_rows: Option<(Log, Opponents)>,
    /// Whether the ids are for people to read.
    pub is_readable: bool,
}

impl<'a> Candidate<'a> {
    /// `prior` is what the names are worth.
    pub fn new(evidence: &Evidence<'a>, sides: Sides, naming: Naming, prior: f64) -> Self {
        let ids: Vec<_> = evidence.sample.rows().map(|row| sides.read(&row)).collect();
        let is_text = sides.columns().iter().any(|column| evidence.holds(*column) == Holds::Text);
        let is_code = sides.columns().iter().any(|column| names::is_code(&evidence.header.names[*column]));
        let score = prior + pool_score(&ids) + if is_text { 0.3 } else { 0.0 };
        Self { sides, score, naming, ids, own_rows: None, is_readable: is_text && !is_code }
    }

    fn cells(&self) -> impl Iterator<Item = &str> {
        self.ids.iter().flatten().map(|id| &**id)
    }

    pub fn meets_itself(&self) -> bool {
        self_matches(&self.ids) > USUAL_SELF_MATCHES
    }

    /// Whether knowing this one's id tells the other's.
    pub fn determines(&self, other: &Self) -> bool {
        determination(self.cells().zip(other.cells())) > 0.95
    }
}

fn self_matches(ids: &[[Cow<str>; 2]]) -> f64 {
    share(ids.iter().filter(|[a, b]| a == b && !a.is_empty()).count(), ids.len())
}

/// Up to about 3.5 for short names that recur on both sides and never meet themselves.
pub fn pool_score(ids: &[[Cow<str>; 2]]) -> f64 {
    let mut counts: HashMap<&str, [usize; 2]> = HashMap::default();
    for pair in ids.iter().filter(|pair| pair.iter().all(|id| !id.is_empty())) {
        for (side, id) in pair.iter().enumerate() {
            counts.entry(id).or_default()[side] += 1;
        }
    }
    let cells: usize = counts.values().flatten().sum();
    let shared: usize = counts.values().filter(|[a, b]| *a > 0 && *b > 0).flatten().sum();
    let recurrence = share(cells, counts.len());
    let words = share(counts.keys().map(|id| id.split_whitespace().count()).sum(), counts.len());
    let mut score = 2.0 * share(shared, cells) + (2.0 * (recurrence - 1.0)).clamp(0.0, 1.0);
    score += 0.05 * (counts.len().max(1) as f64).log2();
    score -= 6.0 * (self_matches(ids) - USUAL_SELF_MATCHES).max(0.0);
    score -= 3.0 * (1.0 - share(cells, 2 * ids.len()));
    // Answers and comments are long, and are seldom the same twice.
    if words > 8.0 {
        score -= if recurrence < 1.5 { 5.0 } else { 1.0 };
    }
    score
}

fn marked<'a>(evidence: &Evidence<'a>, pair: &Pair) -> Option<Candidate<'a>> {
    let profiles = [evidence.profile(pair.columns[0])?, evidence.profile(pair.columns[1])?];
    let naming = names::as_side(&pair.stem);
    let is_text = profiles.iter().any(|profile| profile.holds == Holds::Text);
    let is_result = names::is_wins(pair) || names::pair_as_scores(pair) > Naming::Silent;
    let may_name = naming == Naming::Sure || profiles.iter().all(|profile| profile.may_name());
    let has_scorelines = profiles[0].cells.iter().take(20).all(|cell| scoreline(cell).is_some());
    if !may_name
        || (is_result && !is_text)
        || (has_scorelines && naming < Naming::Sure)
        || names::as_outcome(&pair.stem) > Naming::Qualified
    {
        return None;
    }
    let mut prior = match naming {
        Naming::Sure => 3.0 + 0.2 * names::readability(&pair.stem),
        Naming::Hinted if is_text => 2.0,
        _ if names::as_outcome(&pair.stem) == Naming::Qualified => 0.0,
        _ if is_text || names::is_code(&pair.stem) => 1.0,
        _ => -1.5,
    };
    if profiles.iter().all(|profile| profile.is_zero_or_one() || !profile.may_name()) {
        prior -= 3.0;
    }
    Some(Candidate::new(evidence, Sides::plain(pair.columns), naming, prior))
}

/// Two pairs that name the items only together: a kind and its level, or a first and a last name.
fn compound<'a>(evidence: &Evidence<'a>, [one, other]: [&Pair; 2], single: &[Candidate]) -> Option<Candidate<'a>> {
    let sides = Sides::Two([0, 1].map(|side| Id(vec![one.columns[side], other.columns[side]])));
    let columns = sides.columns();
    if one.marks != other.marks
        || !columns.iter().all(|column| evidence.profile(*column).is_some_and(|own| own.may_name()))
    {
        return None;
    }
    let says = |pair: &Pair, words: &[&str]| words.iter().any(|word| key(&pair.stem).contains(word));
    let (given, family) = (["first", "given", "forename"], ["last", "family", "surname"]);
    if says(one, &given) && says(other, &family) {
        return Some(Candidate::new(evidence, sides, Naming::Hinted, 3.0));
    }
    let is_result = |pair: &Pair| names::is_wins(pair) || names::pair_as_scores(pair) > Naming::Silent;
    let meets_itself = |pair: &Pair, above: f64| {
        let [a, b] = pair.columns.map(|column| evidence.sample.cells(column));
        share(a.zip(b).filter(|(a, b)| a == b).count(), evidence.sample.len()) > above
    };
    // The text comes first, whatever the columns' order.
    let order = |pair: &Pair| (evidence.holds(pair.columns[0]) != Holds::Text, key(&pair.stem));
    let has_few_levels = evidence.profile(other.columns[0])?.counts.len() <= 50;
    if order(one).0
        || order(one) >= order(other)
        || is_result(one)
        || is_result(other)
        || !has_few_levels
        || !meets_itself(one, USUAL_SELF_MATCHES)
        || !meets_itself(other, 0.0)
    {
        return None;
    }
    let candidate = Candidate::new(evidence, sides, Naming::Hinted, 1.5);
    // Where one pair of columns names the items, these two only describe them.
    let names_them = |own: &Candidate| own.is_readable && own.score > 2.5 && own.determines(&candidate);
    if self_matches(&candidate.ids) < 0.02 && !single.iter().any(names_them) { Some(candidate) } else { None }
}

fn one_cell<'a>(evidence: &Evidence<'a>, column: usize) -> Option<Candidate<'a>> {
    let profile = evidence.profile(column)?;
    let first = profile.cells.iter().take(20);
    let is_two_names = |cell: &&&str| split(cell).is_some_and(|[a, _]| super::profile::number(a).is_none());
    if profile.holds != Holds::Text || first.clone().filter(is_two_names).count() * 5 < first.count() * 4 {
        return None;
    }
    // A dash or an `at` joins many things besides sides, so the pool has to show it.
    let says_versus =
        profile.cells.iter().take(20).any(|cell| cell.to_lowercase().contains(" v") || cell.contains(" @ "));
    Some(Candidate::new(evidence, Sides::OneCell(column), Naming::Hinted, if says_versus { 1.0 } else { -0.5 }))
}

/// The best first.
pub fn propose<'a>(evidence: &Evidence<'a>) -> Result<Vec<Candidate<'a>>> {
    // `judge1` and `judge2` are no sides where there is a panel of them, with a number in each cell.
    let is_on_panel =
        |column: usize| names::is_voter(evidence.name(column)) && evidence.holds(column) == Holds::Integers;
    let has_panel = evidence.columns().filter(|column| is_on_panel(*column)).count() > 4;
    let pairs = evidence.pairs.iter().filter(|pair| !(has_panel && is_on_panel(pair.columns[0])));
    let mut candidates: Vec<Candidate> = pairs.filter_map(|pair| marked(evidence, pair)).collect();
    let is_settled = candidates.iter().any(|found| {
        found.naming == Naming::Sure && self_matches(&found.ids) <= USUAL_SELF_MATCHES && found.score > 3.0
    });
    if !is_settled {
        let (pairs, mut compounds) = (evidence.pairs.iter().take(SEARCHED_COLUMNS), Vec::new());
        for one in pairs.clone() {
            compounds.extend(pairs.clone().filter_map(|other| compound(evidence, [one, other], &candidates)));
        }
        candidates.extend(compounds);
        let searched: Vec<usize> = evidence.columns().take(SEARCHED_COLUMNS).collect();
        candidates.extend(searched.iter().filter_map(|column| one_cell(evidence, *column)));
        candidates.extend(own_rows::propose(evidence)?);
        for (index, a) in searched.iter().enumerate() {
            candidates.extend(searched[index + 1..].iter().filter_map(|b| unmarked(evidence, [*a, *b])));
        }
    }
    candidates.sort_by(|x, y| y.score.total_cmp(&x.score));
    candidates.truncate(8);
    // Of wrestlers and their stables, the wrestlers meet.
    for index in 0..candidates.len() {
        let own = &candidates[index];
        let is_finer = |other: &Candidate| other.score > 2.5 && other.determines(own) && !own.determines(other);
        if own.naming == Naming::Silent && candidates.iter().any(is_finer) {
            candidates[index].score -= 1.5;
        }
    }
    prefer_names_to_their_ids(&mut candidates);
    candidates.sort_by(|x, y| y.score.total_cmp(&x.score));
    Ok(candidates)
}

/// The likeliest text that goes one to one with the best ids is what people call the items.
fn prefer_names_to_their_ids(candidates: &mut [Candidate]) {
    let Some((best, others)) = candidates.split_first_mut() else { return };
    if best.is_readable || best.own_rows.is_some() {
        return;
    }
    for other in others {
        let is_plain = other.sides.as_plain().is_some() && other.score > 2.5;
        if other.is_readable && is_plain && other.determines(best) && best.determines(other) {
            (other.score, other.naming) = (best.score + 0.1, best.naming);
            return;
        }
    }
}

/// Two columns whose names say nothing, and that hold some of the same values.
fn unmarked<'a>(evidence: &Evidence<'a>, columns: [usize; 2]) -> Option<Candidate<'a>> {
    let [a, b] = [evidence.profile(columns[0])?, evidence.profile(columns[1])?];
    let says_result = |column: &usize| {
        let name = &evidence.header.names[*column];
        names::as_outcome(name) > Naming::Qualified || names::as_score(name) > Naming::Silent || names::is_voter(name)
    };
    let is_marked = of(evidence.pairs, columns).is_some();
    if is_marked
        || a.holds != b.holds
        || !a.may_name()
        || a.is_zero_or_one()
        || columns.iter().any(says_result)
        || a.overlap(b) == 0.0
    {
        return None;
    }
    let has_another_partner = evidence.pairs.iter().any(|pair| columns.iter().any(|own| pair.columns.contains(own)));
    let prior = -2.0 * f64::from(a.is_numeric()) - f64::from(has_another_partner);
    Some(Candidate::new(evidence, Sides::plain(columns), Naming::Silent, prior))
}
