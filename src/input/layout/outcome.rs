//! The ways in which an outcome column says who won.

use super::paired_columns::{self, Marks, Pair};
use super::played::{Played, Verdict};
use super::scoreline::scoreline;
use crate::data::Header;
use crate::data::cell::{boolean, composed, folded, is_missing};
use crate::data::header::{key, words};
use crate::settings::Decimal;

pub const TIE_KEYS: [&str; 17] = [
    "isdraw",
    "istie",
    "ties",
    "tie",
    "draws",
    "draw",
    "tied",
    "drawn",
    "winnertie",
    "tiecount",
    "tiecounts",
    "nties",
    "numties",
    "tiebothbad",
    "tiesbothbad",
    "bothbad",
    "winnertiebothbad",
];
const FIRSTS: [&str; 7] = ["a", "1", "left", "first", "white", "home", "red"];
const SECONDS: [&str; 8] = ["b", "2", "right", "second", "black", "away", "blue", "visitor"];
/// Words of an outcome that name neither side.
const FILLERS: [&str; 24] = [
    "model",
    "player",
    "team",
    "p",
    "response",
    "output",
    "answer",
    "option",
    "system",
    "assistant",
    "candidate",
    "item",
    "side",
    "win",
    "wins",
    "won",
    "winner",
    "is",
    "better",
    "much",
    "slightly",
    "preferred",
    "vote",
    "the",
];

/// One vocabulary. A file keeps to one, since `A` and `0` mean different things in different ones.
#[derive(Clone, Debug, PartialEq)]
pub enum Coding {
    /// The winner's id.
    Ids,
    /// `model_a`, `left`, `A>B`, `1-0`, a side's column name.
    Sides,
    /// H, D, A.
    HomeAway,
    /// 1, 0, 0.5; true, false; win, loss.
    Share,
    /// 1, 0, −1.
    Signed,
    /// 1, X, 2.
    OneTwo,
    /// Any number between side a's win and side b's, as a part of a win.
    Soft { a: f64, b: f64 },
    /// A mark of a draw, beside a nominal winner and loser.
    Drawn,
    /// Side a's value, side b's value, and the values of a tie.
    Given(Vec<String>),
    /// From side a's clearest win to side b's.
    Grades(Vec<String>),
}

/// What the names and the order of the columns say about an outcome's values.
#[derive(Clone, Debug, Default)]
pub struct SideNames {
    keys: [String; 2],
    /// What the columns' names mark them as, if anything.
    pub marked: Option<Marks>,
    /// Side a is the one that is usually second, such as away.
    swapped: bool,
    /// Side a's column comes after side b's.
    pub is_a_later: bool,
    /// The sides have no columns whose order could change.
    pub is_one_cell: bool,
    pub subject: Subject,
}

/// Whom an outcome column speaks of, by its name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Subject {
    #[default]
    Winner,
    /// `loser`, `rejected`.
    Loser,
    /// `home_win`, `is_A_selected`.
    SideA,
    /// `away_win`.
    SideB,
    /// `draw`.
    Draw,
}

impl SideNames {
    /// `sides` are the sides' columns, if each has one.
    pub fn new(header: &Header, pairs: &[Pair], sides: Option<[usize; 2]>, outcome: usize) -> Self {
        const LOSER: [&str; 8] = ["loser", "losing", "lost", "reject", "worse", "worst", "notchosen", "defeated"];
        let mut names = Self { is_one_cell: sides.is_none(), ..Self::default() };
        let mut marks = [String::new(), String::new()];
        if let Some(sides) = sides {
            names.keys = sides.map(|column| header.keys[column].clone());
            names.is_a_later = sides[0] > sides[1];
            if let Some(pair) = paired_columns::of(pairs, sides) {
                (names.marked, names.swapped, marks) = (Some(pair.sides), pair.columns != sides, pair.marks.clone());
                marks.rotate_left(usize::from(names.swapped));
            }
        }
        let (name, words) = (header.keys[outcome].as_str(), words(&header.names[outcome]));
        let subject = ["wins", "win", "won"].iter().find_map(|word| name.strip_suffix(word));
        let speaks_of = |side: usize| {
            let is_side = |text: &str| !text.is_empty() && (text == names.keys[side] || text == marks[side]);
            subject.is_some_and(is_side) || words.iter().any(|word| is_side(word))
        };
        let says_loss = LOSER.iter().any(|word| name.contains(word)) && !name.contains("won") && !name.contains("win");
        names.subject = match (speaks_of(0), speaks_of(1)) {
            _ if TIE_KEYS.contains(&name) || names.marked == Some(Marks::WinnerFirst) && name == "result" => {
                Subject::Draw
            }
            (false, true) if says_loss => Subject::SideA,
            _ if says_loss => Subject::Loser,
            (true, false) => Subject::SideA,
            (false, true) => Subject::SideB,
            _ => Subject::Winner,
        };
        names
    }

    /// Whether the column's name turns this vocabulary round.
    pub fn reverses(&self, coding: &Coding) -> bool {
        match self.subject {
            Subject::Loser => !matches!(coding, Coding::Given(_) | Coding::Grades(_) | Coding::Drawn),
            Subject::SideB => matches!(coding, Coding::Share | Coding::Signed | Coding::Soft { a: 1.0, b: 0.0 }),
            Subject::Winner | Subject::SideA | Subject::Draw => false,
        }
    }

    /// A scoreline follows the columns' order where home and away, or nothing, mark them; otherwise the marks, such
    /// as White and Black.
    pub fn follows_the_columns(&self) -> bool {
        matches!(self.marked, None | Some(Marks::HomeFirst))
    }

    fn lists_b_first(&self) -> bool {
        if self.follows_the_columns() { self.is_a_later } else { self.swapped }
    }
}

pub fn is_tie_word(text: &str) -> bool {
    const TIES: [&str; 17] = [
        "tie",
        "tied",
        "draw",
        "drawn",
        "tiebothbad",
        "bothbad",
        "tiebothgood",
        "bothgood",
        "both",
        "equal",
        "same",
        "neither",
        "nopreference",
        "equallygood",
        "equallybad",
        "aboutthesame",
        "botharebad",
    ];
    text == "=" || TIES.contains(&key(text).as_str())
}

/// The first of these values that the number is: side a's win, side b's win, a tie.
fn valued(text: &str, values: &[f64]) -> Option<Verdict> {
    let number = Decimal::Point.parse(text).or_else(|| Decimal::Comma.parse(text))?;
    values.iter().position(|value| *value == number).map(|index| Verdict::ALL[index])
}

fn among(word: &str, lists: [&[&str]; 3]) -> Option<Verdict> {
    lists.iter().position(|words| words.contains(&word)).map(|index| Verdict::ALL[index])
}

impl Coding {
    /// The vocabularies to try, the likeliest first.
    pub fn candidates(names: &SideNames) -> Vec<Self> {
        if names.subject == Subject::Draw {
            return vec![Self::Drawn, Self::Ids, Self::Sides, Self::Share];
        }
        let at_home = names.marked == Some(Marks::HomeFirst) || names.keys.iter().any(|key| key.contains("home"));
        let (first, second) = if at_home { (Self::HomeAway, Self::Sides) } else { (Self::Sides, Self::HomeAway) };
        let soft = [Self::Soft { a: 1.0, b: 0.0 }, Self::Soft { a: 1.0, b: 2.0 }];
        [Self::Ids, first, second, Self::Share, Self::Signed, Self::OneTwo].into_iter().chain(soft).collect()
    }

    /// What `text` means in a row between these two.
    pub fn decode(&self, text: &str, ids: [&str; 2], names: &SideNames) -> Option<Played> {
        let played = match self {
            Self::Drawn if text.is_empty() => Played::Decided(Verdict::Win),
            _ if text.is_empty() => return None,
            Self::Ids => Played::Decided(by_id(text, ids)?),
            Self::Grades(values) => {
                let from_middle = (values.len() - 1) as f64 / 2.0 - position(values, text)? as f64;
                Played::Lead(from_middle.abs().ceil().copysign(from_middle))
            }
            Self::Sides if let Some(scores) = scoreline(text) => {
                Played::Scored(scores).reversed_if(names.lists_b_first())
            }
            Self::Soft { a, b } if let Some(number) = Decimal::Point.parse(text).or(Decimal::Comma.parse(text)) => {
                // Rounded, so that 2 − 1.9 is the 0.1 that it looks like.
                match ((number - b) / (a - b) * 1e12).round() / 1e12 {
                    share @ (0.0 | 0.5 | 1.0) => Played::Decided(Verdict::of_lead(share - 0.5)),
                    share @ 0.0..1.0 => Played::Share(share),
                    _ => return None,
                }
                .reversed_if(*b == 2.0 && names.swapped)
            }
            _ => match self.word(text, names) {
                Some(verdict) => Played::Decided(verdict),
                None if is_tie_word(text) && !matches!(self, Self::Given(_)) => Played::Decided(Verdict::Tie),
                None => return None,
            },
        };
        Some(played.reversed_if(names.reverses(self)))
    }

    fn word(&self, text: &str, names: &SideNames) -> Option<Verdict> {
        let oriented = |verdict: Verdict| if names.swapped { verdict.reversed() } else { verdict };
        match self {
            Self::Given(values) => Some(Verdict::ALL[position(values, text)?.min(2)]),
            Self::Ids | Self::Soft { .. } | Self::Grades(_) => None,
            Self::Sides => match among(&key(text), [&[&names.keys[0]], &[&names.keys[1]], &[]]) {
                Some(verdict) if !key(text).is_empty() => Some(verdict),
                _ => by_side(text).map(oriented),
            },
            Self::HomeAway => {
                among(&key(text), [&["h", "home", "homewin"], &["a", "v", "away", "awaywin"], &["d", "t"]])
                    .map(oriented)
            }
            Self::Share => by_own_result(text),
            Self::Drawn => match Decimal::Point.quantity(text) {
                Some(0.0) => Some(Verdict::Win),
                Some(1.0) => Some(Verdict::Tie),
                _ => among(&key(text), [&["win", "won", "w"], &[], &["d"]]),
            },
            Self::Signed => valued(text, &[1.0, -1.0, 0.0]),
            Self::OneTwo => {
                valued(text, &[1.0, 2.0, 1.5]).or_else(|| among(&key(text), [&[], &[], &["x"]])).map(oriented)
            }
        }
    }

    /// Whether its values could mean either side, were it not for custom.
    pub fn is_by_position(&self) -> bool {
        matches!(self, Self::Share | Self::Signed | Self::OneTwo | Self::Soft { .. })
    }

    pub fn describe(&self, names: &SideNames) -> String {
        match self {
            Self::Ids if names.reverses(self) => "the loser's id".to_owned(),
            Self::Share | Self::Signed | Self::Soft { .. } if names.reverses(self) => "1 b wins".to_owned(),
            _ if names.reverses(self) => "the losing side".to_owned(),
            Self::Drawn => "true a tie, false a wins".to_owned(),
            Self::Ids => "the winner's id".to_owned(),
            Self::Sides => "the winning side".to_owned(),
            Self::HomeAway => "H home wins, D tie, A away wins".to_owned(),
            Self::Share => "1 a wins, 0 b wins, 0.5 tie".to_owned(),
            Self::Signed => "1 a wins, -1 b wins, 0 tie".to_owned(),
            Self::OneTwo => "1 a wins, 2 b wins, X tie".to_owned(),
            Self::Soft { a, b } => format!("{a} a wins, {b} b wins, and between them a part of a win"),
            Self::Grades(values) => {
                format!("in grades, from {} for a to {} for b", values[0], values[values.len() - 1])
            }
            Self::Given(values) => format!("{} a wins, {} b wins", values[0], values[1]),
        }
    }
}

/// Exactly, or else in any case.
fn position(values: &[String], text: &str) -> Option<usize> {
    let exact = values.iter().position(|value| value == text);
    exact.or_else(|| values.iter().position(|value| folded(value) == folded(text)))
}

fn by_id(text: &str, [a, b]: [&str; 2]) -> Option<Verdict> {
    for (text, a, b) in [(text, a, b), (&composed(text), &composed(a), &composed(b))] {
        if text == a || text == b {
            return Some(if text == a { Verdict::Win } else { Verdict::Loss });
        }
    }
    if is_tie_word(text) {
        return Some(Verdict::Tie);
    }
    match [a, b].map(|id| !is_missing(text) && folded(id) == folded(text)) {
        [true, false] => Some(Verdict::Win),
        [false, true] => Some(Verdict::Loss),
        _ => None,
    }
}

/// For the side that is usually first: `model_a`, `Home team win`, `[[B>A]]`, `W/L`.
fn by_side(text: &str) -> Option<Verdict> {
    let plain = text.trim_matches(['[', ']']);
    if let Some((better, worse)) = plain.split_once('>').or_else(|| plain.split_once('<').map(|(x, y)| (y, x))) {
        let [better, worse] = [better, worse].map(|side| by_side(side.trim_matches(['<', '>', ' '])));
        return if better? == worse?.reversed() { better } else { None };
    }
    if let Some((one, other)) = plain.split_once(['=', '~']) {
        return if by_side(one)? == by_side(other)?.reversed() { Some(Verdict::Tie) } else { None };
    }
    if let Some((own, other)) = plain.split_once('/').filter(|_| plain.starts_with(char::is_alphabetic)) {
        return by_own_result(own).filter(|own| Some(own.reversed()) == by_own_result(other));
    }
    let mut rest = key(plain);
    let is_bare_number = rest.bytes().all(|byte| byte.is_ascii_digit());
    // The longest filler at either end goes, until a side is left.
    loop {
        if let Some(verdict) = among(&rest, [&FIRSTS, &SECONDS, &[]]) {
            return if is_bare_number { None } else { Some(verdict) };
        }
        let shorter = FILLERS.iter().flat_map(|filler| [rest.strip_prefix(filler), rest.strip_suffix(filler)]);
        rest = shorter.flatten().min_by_key(|shorter| shorter.len())?.to_owned();
    }
}

/// For the side whose row it is: `1`, `true`, `W`, `L 2-3`.
fn by_own_result(text: &str) -> Option<Verdict> {
    if matches!(text, "1/2" | "½") {
        return Some(Verdict::Tie);
    }
    if let Some(won) = boolean(text) {
        return Some(if won { Verdict::Win } else { Verdict::Loss });
    }
    let (word, rest) = text.split_once([' ', ',']).unwrap_or((text, ""));
    if !rest.is_empty() && word.contains(char::is_alphabetic) && scoreline(rest.trim()).is_none() {
        return None;
    }
    let lists: [&[&str]; 3] = [&["w", "win", "won", "victory"], &["l", "loss", "lose", "lost", "defeat"], &["d", "t"]];
    valued(text, &[1.0, 0.0, 0.5]).or_else(|| among(&key(word), lists))
}
