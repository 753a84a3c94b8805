//! What a newcomer needs, and below that every key and what each number on the screen means.

use super::{Content, section};
use crate::base::text::pad;
use crate::tui::bindings::BINDINGS;
use crate::tui::view::style::{FAINT, PLAIN, hanging, prose};

const FIRST_KEYS: &[(&str, &str)] = &[
    ("↑↓  tab", "Move in a pane, and to the next pane"),
    ("enter  esc", "Open an item's details, and go back"),
    ("/", "Find an item"),
    ("space", "In pane 1, test whether a column explains the scores"),
    ("d", "See how your file was read, and any warnings"),
    ("e", "Save the ranking as a web page or a table"),
    (":", "Do anything else: type a word, such as compare"),
    ("u  q", "Undo, and quit"),
];
const FIRST_READING: &[(&str, &str)] = &[
    ("Score", "An item's strength: the higher, the more it wins"),
    ("├──●──┤", "The score, with the range that the data support"),
    ("Likely", "The ranks that the item probably has"),
    ("┌ │ └", "Items that the data cannot put in order"),
];
const RANKING: &[(&str, &str)] = &[
    (
        "Likely",
        "The ranks that the item probably has: scores are drawn from the fit, and this holds the level's share of its \
         ranks.",
    ),
    ("┌ │ └", "A tier: a run of items that the data cannot order. Any of them could be its first."),
    ("Top 10", "Its chance of being among the best K, from the same draws."),
    (
        "Score",
        "An item's strength, in log-odds around an average of 0. A lead of 1 wins 73% of games, and a lead of 2 wins \
         88%.",
    ),
    ("Explained", "The part of the score that the covariates in use account for."),
    ("Intrinsic", "The rest: how much better the item is than its covariates suggest. With * it is surely not 0."),
    (
        "├──●──┤",
        "The estimate and its interval, on one axis for the rows on screen; ┊ is 0. With ~ the width is an estimate.",
    ),
    ("▲3 ▼3", "The places gained or lost since the last change."),
    (
        "Strict",
        "The ranks that the data allow. They hold against every rival at once, so they are wider than the likely ones.",
    ),
    ("prov.", "Provisional: it has a score, and fewer games than the options ask for a rank."),
    ("idle", "With time on: it has a score, and has not played for too long to have a rank."),
    (
        "W–L–T",
        "Wins, losses, and ties if there are any. In finishing orders, 1st–not counts first places and the rest.",
    ),
    ("care", "The model that takes the results as they are. Covariates split a score, and never move it."),
    ("shrunk", "The model that pulls scores toward what the covariates predict, most where games are few."),
    ("guided", "Like shrunk, but toward items with a like schedule, such as an item's own division."),
    (
        "above",
        "No finite score, being unbeaten by the ranked items. Likewise below (winless), unlinked (neither) and unseen \
         (no games). The model shrunk (m) scores them.",
    ),
];
const COVARIATES: &[(&str, &str)] = &[
    ("explain", "In the top line: the share of the scores' variance that the covariates account for."),
    (
        "would add",
        "What that share would gain with this covariate (exactly in care). A contest covariate shows the p-value \
         that it would have. (4) counts a text column's levels.",
    ),
    ("[+]", "A matchup, a curve or a product that was found to help on held-out data. Space turns it on."),
    ("higher(x)", "A matchup: the edge that an item has over any other with less x, beyond their scores."),
    ("versus(x)", "A matchup: an edge for each level of x against each other. ± is a typical one; enter maps them."),
    ("after", "It seems to be known only after the contest, so it would give the result away."),
    ("advantage", "What side a gains by its place: at home, with white, or shown first or on the left."),
    ("tie", "With ties modelled: the log of how much likelier a tie is than a win, between equals."),
    (
        "estimate",
        "The change in score for one more unit of the covariate; ±se is its standard error. A level is measured from \
         the commonest one.",
    ),
    (
        "p these",
        "Do these items' scores line up with the covariate? Small means yes; with enough games even noise does.",
    ),
    (
        "p new",
        "Would the effect hold for other items like these? Small means yes. This is usually the one that you want.",
    ),
    ("of 12", "The last p-value before it, allowing for the 12 terms that you tried, or saw tried in pane 1."),
    ("explain all?", "Tests whether every intrinsic score is 0. In the other models, their spread (tau) stands here."),
];
const TOP_K: &[(&str, &str)] = &[
    ("surely in", "At the level, its rank is K or better. Surely out: it is worse than K."),
    (
        "best, worst",
        "Bounds on the rank, each sure on its own side. The verdict rests on them. Strict guards both sides at once, \
         so it is a little wider.",
    ),
    ("undecided", "The data allow both. More games would settle it."),
    ("in? out?", "The p-values behind the verdict: a small one settles that question."),
    ("together", "The level holds for all items at once (s). Otherwise about 1 verdict in 20 may be wrong at 95%."),
];

pub fn content(room: usize) -> (String, Content) {
    let entries = |heading: &str, entries: &[(&str, &str)]| {
        section(heading, entries.iter().flat_map(|(term, meaning)| hanging(&pad(term, 13), meaning, room, PLAIN)))
    };
    let keys: Vec<(&str, &str)> = BINDINGS.iter().map(|binding| (binding.label, binding.help)).collect();
    let sections = vec![
        entries("Every key", &keys),
        entries("The ranking", RANKING),
        entries("Covariates and coefficients", COVARIATES),
        entries("The strict top-K test", TOP_K),
    ];
    let mut cover = vec![entries("Keys to start with", FIRST_KEYS), entries("Reading the ranking", FIRST_READING)];
    cover[1].push(Default::default());
    cover[1].extend(prose("Scroll down for every key, and for what each number means.", room, FAINT));
    ("Help".to_owned(), Content::Covered { cover, sections })
}
