//! What columns' names suggest. They are one piece of evidence; the values are the rest.

use crate::data::header::{key, words};
use crate::input::layout::paired_columns::Pair;

/// Stems of the columns that name a side, the most readable first.
const SIDE_STEMS: [&str; 30] = [
    "name",
    "teamname",
    "playername",
    "modelname",
    "",
    "team",
    "player",
    "model",
    "item",
    "candidate",
    "pokemon",
    "fighter",
    "option",
    "side",
    "system",
    "competitor",
    "entity",
    "generator",
    "condition",
    "stimulus",
    "agent",
    "club",
    "p",
    "teamid",
    "playerid",
    "modelid",
    "itemid",
    "id",
    "t",
    "tm",
];
const SIDE_WORDS: [&str; 21] = [
    "racer",
    "helm",
    "applicant",
    "contestant",
    "swimmer",
    "team",
    "player",
    "model",
    "item",
    "candidate",
    "fighter",
    "system",
    "competitor",
    "driver",
    "rider",
    "horse",
    "runner",
    "athlete",
    "entrant",
    "alternative",
    "name",
];
const SCORE_STEMS: [&str; 20] = [
    "score",
    "ftg",
    "goals",
    "goal",
    "points",
    "pts",
    "runs",
    "teamscore",
    "playerscore",
    "teamgoal",
    "teamgoals",
    "g",
    "finalscore",
    "ftscore",
    "ftgoals",
    "teampoints",
    "teampts",
    "scores",
    "sets",
    "frames",
];
const SURE_OUTCOMES: [&str; 7] = ["winner", "outcome", "result", "matchwinner", "gamewinner", "ftr", "wl"];
const USUAL_OUTCOMES: [&str; 26] = [
    "res",
    "winnerid",
    "winnername",
    "verdict",
    "preference",
    "preferred",
    "choice",
    "chosen",
    "vote",
    "judgement",
    "judgment",
    "label",
    "win",
    "won",
    "awins",
    "homewin",
    "awaywin",
    "bwins",
    "selected",
    "y",
    "score",
    "loser",
    "ft",
    "decision",
    "better",
    "scoreft",
];
const OUTCOME_WORDS: [&str; 19] = [
    "winner",
    "win",
    "wins",
    "won",
    "result",
    "outcome",
    "selected",
    "chosen",
    "preferred",
    "preference",
    "choice",
    "verdict",
    "vote",
    "better",
    "loser",
    "score",
    "judgment",
    "judgement",
    "winning",
];
/// Words that make a result another one than the contest's own: a part of it, a series, a forecast.
const OTHER_RESULTS: [&str; 42] = [
    "toss",
    "half",
    "halftime",
    "ht",
    "htr",
    "htg",
    "agg",
    "aggregate",
    "series",
    "tiewinner",
    "set",
    "quarter",
    "q",
    "period",
    "pens",
    "penalty",
    "penalties",
    "shootout",
    "aet",
    "et",
    "ot",
    "predicted",
    "prediction",
    "pred",
    "expected",
    "prob",
    "probability",
    "odds",
    "forecast",
    "favourite",
    "favorite",
    "spread",
    "prev",
    "previous",
    "last",
    "season",
    "career",
    "total",
    "avg",
    "streak",
    "rank",
    "elo",
];

/// How plainly a name says what a column is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Naming {
    Silent,
    /// A telling word, and one that takes it back, as in `toss_winner`.
    Qualified,
    /// A telling word among others.
    Hinted,
    Usual,
    Sure,
}

fn has_word(name: &str, list: &[&str]) -> bool {
    words(name).iter().any(|word| list.contains(&word.as_str()))
}

fn is_qualified(name: &str) -> bool {
    has_word(name, &OTHER_RESULTS) || key(name).contains("agg")
}

pub fn as_side(stem: &str) -> Naming {
    if SIDE_STEMS.contains(&key(stem).as_str()) || ["sidename", "clubname"].contains(&key(stem).as_str()) {
        Naming::Sure
    } else if has_word(stem, &SIDE_WORDS) {
        Naming::Hinted
    } else {
        Naming::Silent
    }
}

/// From 1 for the most readable stem down to 0.
pub fn readability(stem: &str) -> f64 {
    let position = SIDE_STEMS.iter().position(|known| *known == key(stem)).unwrap_or(SIDE_STEMS.len());
    1.0 - position as f64 / SIDE_STEMS.len() as f64
}

pub fn is_code(name: &str) -> bool {
    has_word(name, &["id", "code", "abbr", "abbrev", "abbreviation", "key", "slug", "url", "uuid"])
        || ["id", "code"].iter().any(|word| key(name).ends_with(word))
}

pub fn as_outcome(name: &str) -> Naming {
    // A nested field counts by its last part too.
    let keys = [key(name), key(name.rsplit('.').next().unwrap_or(name))];
    let is_in = |list: &[&str]| keys.iter().any(|key| list.contains(&key.as_str()));
    if is_qualified(name) {
        Naming::Qualified
    } else if is_in(&SURE_OUTCOMES) {
        Naming::Sure
    } else if is_in(&USUAL_OUTCOMES) {
        Naming::Usual
    } else if has_word(name, &OUTCOME_WORDS) {
        Naming::Hinted
    } else {
        Naming::Silent
    }
}

/// Of a pair's stem, or of a side's own score.
pub fn as_score(stem: &str) -> Naming {
    if SCORE_STEMS.contains(&key(stem).as_str()) {
        Naming::Sure
    } else if !["score", "goal", "points", "pts", "runs"].iter().any(|word| key(stem).contains(word)) {
        Naming::Silent
    } else if is_qualified(stem) || ["tot", "aet", "ht"].iter().any(|start| key(stem).starts_with(start)) {
        Naming::Qualified
    } else {
        Naming::Hinted
    }
}

pub fn pair_as_scores(pair: &Pair) -> Naming {
    let is_bare = pair.stem.is_empty() && ["gf", "pf", "for", "scored"].contains(&pair.marks[0].as_str());
    if is_bare { Naming::Sure } else { as_score(&pair.stem) }
}

pub fn is_wins(pair: &Pair) -> bool {
    let stem = key(&pair.stem);
    let is_side = |rest: &str| SIDE_STEMS.contains(&rest) && !is_code(rest) && !rest.ends_with("name");
    let counts_by_mark = stem.is_empty() && matches!(pair.marks[0].as_str(), "wins" | "won" | "win");
    let is_word_and_side =
        |word: &&str| stem.strip_prefix(word).is_some_and(is_side) || stem.strip_suffix(word).is_some_and(is_side);
    counts_by_mark
        || ["win", "wins", "won", "votes", "nwins", "numwins", "wincount", "winner"].iter().any(is_word_and_side)
}

pub fn is_lead(name: &str) -> bool {
    let is_about_score = as_score(name) == Naming::Hinted || words(name).len() == 1;
    let says_difference = ["diff", "margin", "plusminus"].iter().any(|word| key(name).contains(word));
    (says_difference && is_about_score && !is_qualified(name))
        || ["gd", "mov", "result", "homemargin"].contains(&key(name).as_str())
}

pub fn is_game(name: &str) -> bool {
    let key = key(name);
    let rest =
        ["game", "match", "fixture", "bout", "fight", "duel", "battle"].iter().find_map(|word| key.strip_prefix(word));
    rest.is_some_and(|rest| ["", "id", "no", "num", "number", "key", "pk", "code", "uuid"].contains(&rest))
}

pub fn is_question(name: &str) -> bool {
    has_word(name, &["question", "prompt", "instruction", "example", "task", "query"]) || key(name) == "qid"
}

pub fn is_voter(name: &str) -> bool {
    const VOTERS: [&str; 12] = [
        "ballot",
        "respondent",
        "voter",
        "judge",
        "rater",
        "annotator",
        "panelist",
        "juror",
        "jury",
        "from",
        "user",
        "participant",
    ];
    has_word(name, &VOTERS)
}

pub fn is_event(name: &str) -> bool {
    const EVENTS: [&str; 11] =
        ["race", "event", "heat", "track", "contest", "tournament", "stage", "round", "ranking", "session", "trial"];
    let is_run_together = ["raceid", "eventid", "chid"].contains(&key(name).as_str());
    is_game(name) || is_question(name) || is_voter(name) || has_word(name, &EVENTS) || is_run_together
}

/// Of a stretch of time, in each of which games and races may be numbered from 1 again.
pub fn is_period(name: &str) -> bool {
    has_word(name, &["season", "year", "edition", "date", "day", "week"]) && !has_word(name, &["birth", "born"])
}

pub fn says_result(name: &str) -> bool {
    as_outcome(name) > Naming::Qualified || has_word(name, &["status"])
}

pub fn as_place(name: &str) -> Naming {
    const PLACES: [&str; 9] = ["position", "pos", "place", "placing", "placement", "rank", "finish", "plc", "ranking"];
    if has_word(name, &["start", "starting", "grid", "qualifying", "prev", "previous", "post", "lap", "running"]) {
        Naming::Silent
    } else if PLACES.contains(&key(name).as_str()) {
        Naming::Sure
    } else if has_word(name, &PLACES) || key(name) == "result" {
        Naming::Hinted
    } else {
        Naming::Silent
    }
}

/// The place that a name such as `rank_2`, `3rd` or `first choice` stands for.
pub fn place_number(name: &str) -> Option<usize> {
    const ORDINALS: [&str; 6] = ["first", "second", "third", "fourth", "fifth", "sixth"];
    const MEDALS: [&str; 3] = ["gold", "silver", "bronze"];
    const BESIDE: [&str; 11] =
        ["rank", "place", "choice", "position", "pos", "pref", "preference", "st", "nd", "rd", "th"];
    let words = words(name);
    let by_word = |list: &[&str]| words.iter().find_map(|word| list.iter().position(|known| known == word));
    if let Some(index) = by_word(&ORDINALS).or(by_word(&MEDALS)) {
        return Some(index + 1);
    }
    if has_word(name, &BESIDE) { words.iter().find_map(|word| word.parse().ok()) } else { None }
}

/// Of what adds to a score beside goals, in a game that has no column of totals.
pub fn is_part_of_a_score(stem: &str) -> bool {
    has_word(stem, &["behinds"])
}
