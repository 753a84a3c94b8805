//! Weighs the candidate readings, and takes one, names its rivals, or asks.

use super::names::Naming;
use super::orders::Found;
use super::results::{Reading, Search};
use super::sides::{self, Candidate};
use super::{ACCEPTED_RESULT, ACCEPTED_SIDES, Evidence, line_ups, matrix, orders, own_rows, repeats};
use crate::base::text::{listing, quoted};
use crate::feedback::{Error, ErrorKind, LayoutNote, Result};
use crate::input::layout::example::in_words;
use crate::input::layout::orders::OrderLayout;
use crate::input::layout::paired_columns::{self, Marks, Pair};
use crate::input::layout::rule::Setup;
use crate::input::layout::{Duels, Id, Layout, Log, Matrix, ResultColumns, Sides};
use crate::input::table::Table;
use crate::settings::{Columns, SideColumns, Step, flags};

/// A rival that is no further behind than this is asked about, and otherwise warned of.
const CLEAR_LEAD: f64 = 0.75;
/// What sides gain when an outcome holds their ids, or their columns' names.
const NAMED_BY_OUTCOME: f64 = 2.0;

pub struct Detected {
    pub layout: Layout,
    /// The options that give it.
    pub columns: Columns,
    /// Whether a row that does not fit is likelier the reading's fault than its own.
    pub is_guess: bool,
    pub notes: Vec<LayoutNote>,
}

/// A reading that a person can choose.
#[derive(Clone, Debug)]
pub struct Proposal {
    pub columns: Columns,
    pub description: String,
    /// Its first contest in words.
    pub example: String,
}

/// Sides with the results that they could have, the best first.
struct Contender<'a> {
    sides: Candidate<'a>,
    readings: Vec<Reading>,
}

impl Contender<'_> {
    fn sides_score(&self) -> f64 {
        self.sides.score + if self.readings[0].names_the_sides { NAMED_BY_OUTCOME } else { 0.0 }
    }

    fn score(&self) -> f64 {
        self.sides_score() + self.readings[0].score
    }

    fn is_acceptable(&self) -> bool {
        // Under a name that leaves no doubt, reading the rows will show which value is not understood.
        let is_plain = self.sides.naming == Naming::Sure && self.readings[0].naming == Naming::Sure;
        let is_outcome = matches!(self.readings[0].result, ResultColumns::Outcome(_));
        self.sides_score() >= ACCEPTED_SIDES && (self.readings[0].score >= ACCEPTED_RESULT || (is_plain && is_outcome))
    }

    fn duels(&self, reading: &Reading) -> Duels {
        let log = self.sides.own_rows.as_ref().map(|(log, _)| log.clone());
        Duels { sides: self.sides.sides.clone(), result: reading.result.clone(), log }
    }

    /// With the rows of one game found, unless the options say how they go.
    fn complete(&self, evidence: &Evidence, reading: &Reading) -> Result<Duels> {
        let mut duels = self.duels(reading);
        if let Some(log) = Log::named(evidence.table, evidence.given)? {
            duels.log = Some(log);
        } else if duels.log.is_none() {
            let Evidence { table, pairs, given, .. } = *evidence;
            let setup = Setup { table, pairs, sides: &duels.sides, ids: &self.sides.ids, given };
            duels.log = repeats::find(evidence, &duels, &setup.rule(&duels.result, &mut Vec::new())?)?;
        }
        Ok(duels)
    }

    fn proposal(&self, evidence: &Evidence, reading: &Reading) -> Result<Proposal> {
        let layout = Layout::Duels(self.complete(evidence, reading)?);
        let mut columns = layout.names(evidence.header, evidence.given);
        columns.is_reversed |= reading.is_reversed;
        let first = self.sides.ids.iter().zip(&reading.played).find_map(|([a, b], played)| {
            Some(in_words([a, b], played.as_ref()?.reversed_if(columns.is_reversed), false))
        });
        Ok(Proposal {
            columns,
            description: layout.describe(evidence.header),
            example: first.unwrap_or_else(|| "its values are not understood".to_owned()),
        })
    }
}

/// The sides that the options name, or else those that the evidence suggests.
fn candidates<'a>(evidence: &Evidence<'a>) -> Result<Vec<Candidate<'a>>> {
    let Some(named) = &evidence.given.sides else { return sides::propose(evidence) };
    let mut candidate = match (Sides::named(evidence.table, named)?, Log::named(evidence.table, evidence.given)?) {
        (None, _) => return Ok(Vec::new()),
        (Some(Sides::Own(side)), Some(log)) if !log.game.0.is_empty() => own_rows::candidate(evidence, side, log)?,
        (Some(Sides::Own(_)), _) => return Err(Error::usage("with a row for each side, a column must name the game")),
        (Some(sides), _) => Candidate::new(evidence, sides, Naming::Sure, 0.0),
    };
    (candidate.score, candidate.naming) = (10.0, Naming::Sure);
    Ok(vec![candidate])
}

/// Every candidate that has a result, the best first; and the likeliest sides that have none.
fn contenders<'a>(
    evidence: &'a Evidence<'a>,
    candidates: Vec<Candidate<'a>>,
    excluded: &[usize],
) -> Result<(Vec<Contender<'a>>, Option<Sides>)> {
    let outcome =
        evidence.given.outcome.as_ref().map(|outcome| ResultColumns::named(evidence.table, outcome)).transpose()?;
    let taken = outcome.as_ref().map(ResultColumns::columns).unwrap_or_default();
    let (mut contenders, mut likeliest) = (Vec::<Contender>::new(), None);
    for sides in candidates {
        let is_free = sides.sides.columns().iter().all(|column| !taken.contains(column) && !excluded.contains(column));
        // No result is worth so much that it makes up for this.
        let is_hopeless = contenders.iter().any(|best| best.is_acceptable() && best.sides.score > sides.score + 3.5);
        if evidence.given.sides.is_none()
            && (!is_free || is_hopeless || sides.score < ACCEPTED_SIDES - NAMED_BY_OUTCOME)
        {
            continue;
        }
        let search = Search::new(evidence, &sides);
        let readings = match &outcome {
            Some(result) => vec![search.given(result)?],
            None => search.propose()?,
        };
        if sides.score >= ACCEPTED_SIDES && likeliest.is_none() {
            likeliest = Some(sides.sides.clone());
        }
        if !readings.is_empty() {
            contenders.push(Contender { sides, readings });
        }
    }
    contenders.sort_by(|x, y| y.is_acceptable().cmp(&x.is_acceptable()).then(y.score().total_cmp(&x.score())));
    Ok((contenders, likeliest))
}

impl Found {
    fn columns(&self, evidence: &Evidence) -> Columns {
        let mut columns = Layout::Orders(self.layout.clone()).names(evidence.header, evidence.given);
        columns.is_reversed ^= self.is_reversed;
        if let (OrderLayout::Entrants { entrant, .. }, None) = (&self.layout, &columns.separator) {
            let ids = Vec::from_iter(evidence.sample.rows().map(|row| entrant.read(&row)));
            columns.separator = line_ups::separator(ids.iter().map(|id| &**id)).map(String::from);
        }
        columns
    }

    fn proposal(&self, evidence: &Evidence) -> Proposal {
        let description = self.layout.describe(evidence.header);
        Proposal { columns: self.columns(evidence), description, example: self.example.clone() }
    }
}

/// The readings of every kind, before one is taken.
struct Field<'a> {
    /// The best first, in each.
    pairs: Vec<Contender<'a>>,
    orders: Vec<Found>,
    /// The likeliest, where none has a result.
    sides: Option<Sides>,
}

impl<'a> Field<'a> {
    /// Orders take time to find, so where pairs leave no doubt they are sought only if `is_whole`.
    fn new(evidence: &'a Evidence<'a>, is_whole: bool) -> Result<Self> {
        if evidence.given.sides.is_some() {
            let (pairs, sides) = contenders(evidence, candidates(evidence)?, &[])?;
            return Ok(Self { pairs, orders: Vec::new(), sides });
        }
        let groups = line_ups::numbered(evidence);
        let mut excluded: Vec<usize> = groups.iter().flat_map(|(sides, _)| sides.concat()).collect();
        let (mut pairs, mut sides) = contenders(evidence, candidates(evidence)?, &excluded)?;
        let is_sure = |pairs: &[Contender]| {
            pairs.first().is_some_and(|best| best.is_acceptable() && best.sides.naming == Naming::Sure)
        };
        let is_numbered = |best: &Contender| {
            let marks = best.sides.sides.leading().and_then(|columns| paired_columns::of(evidence.pairs, columns));
            marks.is_none_or(|pair| pair.sides == Marks::Ordered) && evidence.header.len() > 3
        };
        let may_be_orders = !is_sure(&pairs) || is_numbered(&pairs[0]) || is_whole;
        let orders = if may_be_orders { orders::find(evidence, !is_sure(&pairs) || is_whole) } else { Vec::new() };
        if let Some(among) = orders.first().filter(|found| found.lies_among_sides()) {
            excluded.extend(among.layout.columns());
            (pairs, sides) = contenders(evidence, candidates(evidence)?, &excluded)?;
        } else if !is_sure(&pairs)
            && let Some(teams) = line_ups::candidate(evidence, &groups)
        {
            (pairs, sides) = contenders(evidence, vec![teams], &[])?;
        }
        Ok(Self { pairs, orders, sides })
    }

    fn best_pairs(&self) -> Option<&Contender<'a>> {
        self.pairs.first().filter(|best| best.is_acceptable())
    }

    /// The best orders, unless the best pairs have more for them.
    fn best_orders(&self) -> Option<&Found> {
        let yields = |best: &Contender, orders: &Found| {
            let (sides, result) = (best.sides.naming, &best.readings[0]);
            let is_weak = result.naming < Naming::Hinted || result.explained < 0.7;
            sides < Naming::Sure && (is_weak || orders.lies_among_sides())
        };
        self.orders.first().filter(|orders| self.best_pairs().is_none_or(|best| yields(best, orders)))
    }

    /// Those that their own rows do not speak against, the best first.
    fn proposals(&self, evidence: &Evidence, most: usize) -> Result<Vec<Proposal>> {
        let mut pairs: Vec<(f64, &Contender, &Reading)> = Vec::new();
        let is_plausible = |own: &&Contender| own.sides_score() >= ACCEPTED_SIDES && !own.sides.meets_itself();
        for contender in self.pairs.iter().filter(is_plausible) {
            let readable = contender.readings.iter().filter(|reading| reading.explained > 0.8 && reading.score > 0.0);
            pairs.extend(readable.map(|reading| (contender.sides_score() + reading.score, contender, reading)));
        }
        pairs.sort_by(|x, y| y.0.total_cmp(&x.0));
        let of_pairs =
            pairs.into_iter().take(most).map(|(_, contender, reading)| contender.proposal(evidence, reading));
        let mut all = of_pairs.collect::<Result<Vec<_>>>()?;
        let at = if self.best_orders().is_some() { 0 } else { all.len().min(most - 1) };
        all.splice(at..at, self.orders.iter().map(|found| found.proposal(evidence)));
        all.truncate(most);
        Ok(all)
    }
}

/// The readings that a file could have, the best first.
pub fn proposals(table: &Table) -> Result<Vec<Proposal>> {
    let (pairs, given) = (line_ups::pairs(table)?, Columns::default());
    let evidence = Evidence::new(table, &pairs, &given)?;
    Field::new(&evidence, true)?.proposals(&evidence, 6)
}

fn ask(cause: String, proposals: Vec<Proposal>) -> Error {
    let mut error = Error::new(ErrorKind::Layout, cause);
    for Proposal { columns, example, .. } in proposals {
        error = error.advise(format!("if {example},"), columns);
    }
    error
}

fn undetected(evidence: &Evidence, field: &Field) -> Result<Error> {
    let names = &evidence.header.names;
    if names.len() == 1 {
        let error = Error::data("it has one column, and comparisons need two or more");
        return Ok(error.advise("if another character separates them,", &flags::DELIMITER));
    }
    let mut cause = format!("cannot tell which columns hold the comparisons among {}", listing(names, 30));
    if let Some(sides) = &field.sides {
        cause += &format!("; it seems to have {}, but nothing plainly says who won", sides.describe(evidence.header));
    }
    let proposals = field.proposals(evidence, 3)?;
    let lead = if proposals.is_empty() { "to name them," } else { "otherwise" };
    let error = ask(cause, proposals).advise(lead, Step::Layout);
    // A header is text, and its names do not come again below it.
    let is_data = |column: usize| {
        evidence.profile(column).is_some_and(|own| own.counts.contains_key(names[column].as_str()))
            || super::profile::number(&names[column]).is_some()
    };
    Ok(if evidence.columns().any(is_data) {
        error.advise("if there is no header,", flags::HEADER_LINE.to(0_u64))
    } else {
        error
    })
}

pub fn resolve(table: &Table, pairs: &[Pair], given: &Columns) -> Result<Detected> {
    let evidence = Evidence::new(table, pairs, given)?;
    let detected = weigh(&evidence).map_err(|error| error.in_file(&table.name))?;
    let mut columns = detected.layout.columns(&table.header);
    columns.sort_unstable();
    if let Some(twice) = columns.windows(2).find(|two| two[0] == two[1]) {
        let name = quoted(&table.header.names[twice[0]]);
        return Err(Error::usage(format!("the column {name} is given two roles; name a different column for each")));
    }
    table.require(&columns)?;
    Ok(detected)
}

fn weigh<'a>(evidence: &'a Evidence<'a>) -> Result<Detected> {
    let given = evidence.given;
    let sure = |layout: Layout| {
        Ok(Detected { columns: layout.names(evidence.header, given), layout, is_guess: false, notes: Vec::new() })
    };
    if let Some(SideColumns::Orders(columns)) = &given.sides {
        return sure(Layout::Orders(OrderLayout::named(evidence.table, columns, given)?));
    } else if evidence.table.holds_ballots() && given.sides.is_none() {
        let event = Id([&[0], evidence.table.file_column().as_slice()].concat());
        return sure(Layout::Orders(OrderLayout::Entrants { event, entrant: Id(vec![1]), place: 2 }));
    }
    let is_open = given.sides.is_none() && given.outcome.is_none();
    let is_matrix = given.sides == Some(SideColumns::Matrix);
    if (is_open || is_matrix) && matrix::has_row_names(evidence) {
        return sure(Layout::Matrix(Matrix::WithRowNames));
    }
    if is_matrix || (is_open && matrix::is_bare(evidence)) {
        let has_names = evidence.holds(0) == super::Holds::Text;
        return sure(Layout::Matrix(if has_names { Matrix::WithRowNames } else { Matrix::Bare }));
    }
    let field = Field::new(evidence, false)?;
    if let Some(best) = field.best_orders().filter(|_| is_open) {
        // Another question of a survey, or another trait that was judged.
        let is_apart = |other: &&Found| other.layout.is_another_question_than(&best.layout);
        let other = field.orders.iter().find(is_apart).map(|other| other.proposal(evidence));
        let notes = other.map(|Proposal { columns, description, .. }| LayoutNote::OtherOrders { description, columns });
        let (layout, columns) = (Layout::Orders(best.layout.clone()), best.columns(evidence));
        return Ok(Detected { layout, columns, is_guess: true, notes: Vec::from_iter(notes) });
    }
    let Some(best) = field.best_pairs() else { return Err(undetected(evidence, &field)?) };
    let mut detected = settle(evidence, best, &field.pairs[1..])?;
    if given.sides.is_none() && given.separator.is_none() && !matches!(best.sides.sides, Sides::Teams(_)) {
        detected.columns.separator =
            line_ups::separator(best.sides.ids.iter().flatten().map(|id| &**id)).map(String::from);
    }
    Ok(detected)
}

/// Takes the best reading, unless a rival that disagrees is as good.
fn settle(evidence: &Evidence, best: &Contender, others: &[Contender]) -> Result<Detected> {
    let (header, given, used) = (evidence.header, evidence.given, &best.readings[0]);
    let is_rival = |other: &&Contender| {
        let is_same = other.sides.determines(&best.sides) && best.sides.determines(&other.sides);
        let are_readable = other.sides.is_readable && best.sides.is_readable;
        other.is_acceptable() && are_readable && other.score() > best.score() - 0.5 && !is_same
    };
    if let Some(other) = others.iter().find(is_rival) {
        let [own, rival] = [best, other].map(|contender| contender.sides.sides.describe(header));
        let proposals = vec![best.proposal(evidence, used)?, other.proposal(evidence, &other.readings[0])?];
        return Err(ask(format!("it could have {own}, or {rival}, and they are different items"), proposals));
    }
    let mut notes = Vec::new();
    let is_plausible = |other: &&Reading| {
        let speaks_for_itself = other.names_the_sides && other.score > 1.0;
        (other.score >= ACCEPTED_RESULT || speaks_for_itself)
            && other.naming != Naming::Qualified
            && other.explained > 0.5
    };
    for other in best.readings[1..].iter().filter(is_plausible) {
        let found = used.against(other);
        if found.rows == 0 {
            continue;
        }
        let [own, rival] = [used, other].map(|reading| reading.result.describe(header));
        let proposal = best.proposal(evidence, other)?;
        let is_slight = found.only_ties || found.rows * 20 <= found.of;
        if used.score - other.score < CLEAR_LEAD && !is_slight {
            let cause = format!(
                "{own} and {rival} disagree in {} of the first {} rows, and either could be the result",
                found.rows, found.of
            );
            let error = Error::new(ErrorKind::Layout, cause)
                .advise(format!("for {own},"), best.proposal(evidence, used)?.columns);
            return Err(error.advise(format!("for {rival},"), proposal.columns));
        }
        let (differing, of, only_ties, columns) = (found.rows, found.of, found.only_ties, proposal.columns);
        notes.push(LayoutNote::Rival { used: own, other: rival, differing, of, only_ties, columns });
        break;
    }
    if let ResultColumns::Scores(_) = used.result
        && let Some(pair) = evidence.pairs.iter().find(|pair| super::names::is_part_of_a_score(&pair.stem))
        && used.result.columns().iter().all(|column| header.keys[*column].contains("goal"))
    {
        let (used, unused) = (used.result.describe(header), header.names[pair.columns[0]].clone());
        notes.push(LayoutNote::UnusedScores { used, unused });
    }
    let mut duels = best.complete(evidence, used)?;
    // Options that name the sides and the result are the whole reading.
    if given.sides.is_some()
        && given.outcome.is_some()
        && given.game.is_none()
        && given.repeats.is_none()
        && duels.log.is_some()
    {
        notes.push(LayoutNote::CountedTwice { columns: Layout::Duels(duels.clone()).names(header, given) });
        duels.log = None;
    }
    let is_plain = best.sides.naming == Naming::Sure
        && used.naming >= Naming::Usual
        && (used.explained >= 0.7 || used.unexplained == 1);
    let is_given = given.sides.is_some() && given.outcome.is_some();
    let layout = Layout::Duels(duels);
    Ok(Detected { columns: layout.names(header, given), layout, is_guess: !is_plain && !is_given, notes })
}
