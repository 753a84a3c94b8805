//! Finds whether a game has several rows: one for each side, for each player, or for each order.

use super::own_rows::LONG_SAMPLE_ROWS;
use super::profile::{Holds, share};
use super::{Evidence, names};
use crate::data::cell::is_any_of;
use crate::feedback::Result;
use crate::input::layout::paired_columns::{self, Marks};
use crate::input::layout::rule::Rule;
use crate::input::layout::{Duels, Id, Log};
use crate::input::table::Sample;
use crate::settings::Repeats;
use foldhash::{HashMap, HashSet};
use std::borrow::Cow;

pub const VOTER_KEYS: [&str; 13] = [
    "voter",
    "voterid",
    "worker",
    "workerid",
    "judge",
    "rater",
    "annotator",
    "user",
    "userid",
    "subject",
    "participant",
    "respondent",
    "observer",
];

/// The rows with one key and pair: each view's results, as amounts for the lower id.
type Views = [Vec<[u64; 3]>; 2];

/// Shares of the rows whose opponent has rows of its own in the sample.
struct Pattern {
    /// Those with a row from the other view.
    mirrored: f64,
    /// Those whose other view has the same results, as often.
    agreeing: f64,
    /// Those with just one row in each view.
    single: f64,
    /// Those in a group of several that all say the same, whatever their views.
    unanimous: f64,
    groups: usize,
}

fn pattern(sample: &Sample, duels: &Duels, rule: &Rule, game: &Id) -> Pattern {
    let mut groups: HashMap<[Cow<str>; 3], Views> = HashMap::default();
    let mut viewers = HashSet::default();
    for row in sample.rows() {
        let [a, b] = duels.sides.read(&row);
        let Ok(played) = rule.read(&row, [&a, &b], None, None) else { continue };
        let is_turned = a > b;
        viewers.insert(a.clone());
        let key = if is_turned { [game.read(&row), b, a] } else { [game.read(&row), a, b] };
        groups.entry(key).or_default()[usize::from(is_turned)]
            .push(played.reversed_if(is_turned).amounts().map(f64::to_bits));
    }
    let (mut eligible, mut all) = (0, 0);
    let [mut mirrored, mut agreeing, mut single, mut unanimous] = [0; 4];
    for ([_, a, b], views) in &mut groups {
        let rows = views[0].len() + views[1].len();
        all += rows;
        let first = views.iter().flatten().next();
        unanimous += rows * usize::from(rows > 1 && views.iter().flatten().all(|result| Some(result) == first));
        if !viewers.contains(a) || !viewers.contains(b) {
            continue;
        }
        views[0].sort_unstable();
        views[1].sort_unstable();
        eligible += rows;
        mirrored += rows * usize::from(views.iter().all(|view| !view.is_empty()));
        agreeing += rows * usize::from(views[0] == views[1]);
        single += rows * usize::from(views.iter().all(|view| view.len() == 1));
    }
    let [mirrored, agreeing, single] = [mirrored, agreeing, single].map(|rows| share(rows, eligible));
    Pattern { mirrored, agreeing, single, unanimous: share(unanimous, all), groups: groups.len() }
}

pub fn find(evidence: &Evidence, duels: &Duels, rule: &Rule) -> Result<Option<Log>> {
    let marks =
        duels.sides.leading().and_then(|columns| paired_columns::of(evidence.pairs, columns)).map(|pair| pair.sides);
    let says_own_result = rule.outcome().is_some_and(|outcome| {
        evidence.sample.cells(outcome.column).take(50).any(|cell| is_any_of(cell, &["l", "loss", "lose", "lost"]))
    });
    let is_own_view = marks == Some(Marks::OwnFirst) || says_own_result;
    // No player is White in one row of a game and Black in another.
    let has_colours = duels.sides.columns().iter().any(|side| evidence.header.keys[*side].contains("white"));
    let taken = [duels.sides.columns(), duels.result.columns()].concat();
    let named = |is_wanted: &dyn Fn(usize, &str) -> bool| -> Vec<usize> {
        let free = evidence.columns().filter(|column| !taken.contains(column));
        free.filter(|column| is_wanted(*column, &evidence.header.names[*column])).take(2).collect()
    };
    let games = named(&|_, name| names::is_game(name));
    let dates = named(&|column, name| evidence.holds(column) == Holds::Dates || name.to_lowercase().contains("date"));
    let questions = named(&|_, name| names::is_question(name));
    let restarts = Vec::from_iter(games.iter().flat_map(|game| evidence.with_restarts(*game)));
    let long;
    let mut sample = evidence.sample;
    if is_own_view && sample.len() >= 20 {
        long = Sample::new(evidence.table, &[&taken[..], &games, &dates, &restarts].concat(), LONG_SAMPLE_ROWS)?;
        sample = &long;
    }
    let log = |game: Id, repeats| Ok(Some(Log { game, repeats }));
    // By chance two rows mirror each other now and then; a whole file of them does not.
    let (enough, least_groups) = if is_own_view { (0.5, 1) } else { (0.95, 4) };
    for column in games.iter().chain(&dates) {
        let game = Id(if games.contains(column) { evidence.with_restarts(*column) } else { vec![*column] });
        let found = pattern(sample, duels, rule, &game);
        let has_voters = evidence.header.with_keys(&VOTER_KEYS).next().is_some();
        if found.groups < least_groups {
            continue;
        } else if games.contains(column) && found.unanimous > 0.9 && found.single < 0.5 && !has_voters {
            // Game numbers may start again in each file.
            return log(Id([&game.0[..], evidence.table.file_column().as_slice()].concat()), Repeats::SameGame);
        } else if !has_colours && found.mirrored >= enough && found.agreeing >= 0.9 * found.mirrored {
            return log(game, Repeats::Mirrored);
        }
    }
    if is_own_view {
        let found = pattern(sample, duels, rule, &Id(Vec::new()));
        if found.agreeing > 0.95 && found.groups > 1 {
            return log(Id(Vec::new()), Repeats::Mirrored);
        }
    } else if marks == Some(Marks::Ordered) {
        for column in questions {
            let game = Id(vec![column]);
            let found = pattern(sample, duels, rule, &game);
            if found.single >= 0.95 && found.groups > 1 {
                return log(game, Repeats::BothOrders);
            }
        }
    }
    // Columns that belong to neither side may tell the games apart together, as a tournament and its day do.
    let is_shared = |column: &usize| evidence.pairs.iter().all(|pair| !pair.columns.contains(column));
    let game = Id(evidence.columns().filter(|column| !taken.contains(column)).filter(is_shared).take(4).collect());
    if !has_colours && evidence.sample.rows().map(|row| game.read(&row)).collect::<HashSet<_>>().len() >= 20 {
        let found = pattern(evidence.sample, duels, rule, &game);
        if found.agreeing >= 0.95 && found.groups >= 20 {
            return log(game, Repeats::Mirrored);
        }
    }
    Ok(None)
}
