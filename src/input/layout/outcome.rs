//! The ways in which an outcome column says who won.

use crate::choice::Decimal;
use crate::data::cell::{boolean, composed, folded, is_missing};
use crate::data::header::key;

/// The result of one comparison for side a.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Win,
    Loss,
    Tie,
}

impl Verdict {
    pub const ALL: [Self; 3] = [Self::Win, Self::Loss, Self::Tie];
    pub fn reversed(self) -> Self {
        match self {
            Self::Win => Self::Loss,
            Self::Loss => Self::Win,
            Self::Tie => Self::Tie,
        }
    }

    pub fn of_scores(a: f64, b: f64) -> Self {
        if a > b {
            Self::Win
        } else if a < b {
            Self::Loss
        } else {
            Self::Tie
        }
    }
}

/// One vocabulary. A file keeps to one, since `A` and `0` mean different things in different ones.
#[derive(Clone, Debug, PartialEq)]
pub enum Coding {
    /// The winner's id.
    Ids,
    /// `model_a`, `left`, `1-0`, a side's column name.
    Sides,
    /// H, D, A.
    HomeAway,
    /// 1, 0, 0.5; true, false; win, loss.
    Share,
    /// 1, 0, −1.
    Signed,
    /// 1, X, 2.
    OneTwo,
    /// A flag that is true for a draw, beside a nominal winner and loser.
    Drawn,
    /// Side a's value, side b's value, and the values of a tie.
    Given(Vec<String>),
}

/// What the names and the order of the columns say about an outcome's values.
#[derive(Clone, Debug)]
pub struct SideNames {
    pub keys: [String; 2],
    /// Side a is the one that is usually second, such as away.
    pub swapped: bool,
    /// Side a's column comes after side b's.
    pub is_a_later: bool,
    pub outcome: Subject,
}

/// Whom an outcome column speaks of, by its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Winner,
    /// `loser`, `rejected`.
    Loser,
    /// `away_win`.
    SideB,
    /// `draw`.
    Draw,
}

impl SideNames {
    /// Whether the column's name turns this vocabulary round.
    pub fn reverses(&self, coding: &Coding) -> bool {
        match self.outcome {
            Subject::Loser => !matches!(coding, Coding::Given(_) | Coding::Drawn),
            Subject::SideB => matches!(coding, Coding::Share | Coding::Signed),
            Subject::Winner | Subject::Draw => false,
        }
    }
}

pub fn is_tie_word(text: &str) -> bool {
    const TIES: [&str; 12] = [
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
    ];
    text == "=" || TIES.contains(&key(text).as_str())
}

impl Coding {
    /// The vocabularies to try, the likeliest first.
    pub fn candidates(sides: &SideNames) -> Vec<Self> {
        if sides.outcome == Subject::Draw {
            return vec![Self::Drawn];
        }
        let at_home = sides.keys.iter().any(|key| key.contains("home"));
        let (first, second) = if at_home { (Self::HomeAway, Self::Sides) } else { (Self::Sides, Self::HomeAway) };
        vec![Self::Ids, first, second, Self::Share, Self::Signed, Self::OneTwo]
    }

    /// What `text` means in a row between `a` and `b`.
    pub fn decode(&self, text: &str, ids: [&str; 2], sides: &SideNames) -> Option<Verdict> {
        let verdict = match self {
            Self::Drawn if text.is_empty() => Verdict::Win,
            _ if text.is_empty() => return None,
            Self::Ids => Self::decode_id(text, ids)?,
            _ => self.decode_word(text, sides)?,
        };
        Some(if sides.reverses(self) { verdict.reversed() } else { verdict })
    }

    fn decode_id(text: &str, [a, b]: [&str; 2]) -> Option<Verdict> {
        let side = |is_a: bool, is_b: bool| match (is_a, is_b) {
            (true, _) => Some(Verdict::Win),
            (_, true) => Some(Verdict::Loss),
            _ => None,
        };
        if let Some(verdict) = side(text == a, text == b) {
            return Some(verdict);
        }
        if let Some(verdict) = side(composed(text) == composed(a), composed(text) == composed(b)) {
            return Some(verdict);
        }
        if is_tie_word(text) {
            return Some(Verdict::Tie);
        }
        let [is_a, is_b] = [a, b].map(|id| !is_missing(text) && folded(id) == folded(text));
        side(is_a && !is_b, is_b && !is_a)
    }

    fn decode_word(&self, text: &str, sides: &SideNames) -> Option<Verdict> {
        let word = key(text);
        let number = Decimal::Point.parse(text).or_else(|| Decimal::Comma.parse(text));
        let among = |wins: &[&str], losses: &[&str], ties: &[&str]| {
            let lists = [(wins, Verdict::Win), (losses, Verdict::Loss), (ties, Verdict::Tie)];
            lists.into_iter().find(|(words, _)| words.contains(&word.as_str())).map(|(_, verdict)| verdict)
        };
        let valued = |values: &[f64]| {
            Verdict::ALL.into_iter().zip(values).find(|(_, value)| number == Some(**value)).map(|(verdict, _)| verdict)
        };
        let oriented = |verdict: Verdict| if sides.swapped { verdict.reversed() } else { verdict };
        let verdict = match self {
            Self::Given(values) => {
                let index = values
                    .iter()
                    .position(|value| value == text)
                    .or_else(|| values.iter().position(|value| folded(value) == folded(text)))?;
                Some(Verdict::ALL[index.min(2)])
            }
            Self::Ids => None,
            Self::Sides => among(&[&sides.keys[0]], &[&sides.keys[1]], &[]).or_else(|| {
                let firsts = [
                    "a",
                    "modela",
                    "left",
                    "first",
                    "white",
                    "home",
                    "red",
                    "model1",
                    "player1",
                    "playera",
                    "team1",
                    "teama",
                    "p1",
                    "responsea",
                ];
                let seconds = [
                    "b",
                    "modelb",
                    "right",
                    "second",
                    "black",
                    "away",
                    "blue",
                    "model2",
                    "player2",
                    "playerb",
                    "team2",
                    "teamb",
                    "p2",
                    "responseb",
                ];
                // In chess White's score comes first; elsewhere, that of the side listed first.
                let is_turned =
                    if sides.keys.iter().any(|key| key.contains("white")) { sides.swapped } else { sides.is_a_later };
                among(&firsts, &seconds, &[])
                    .map(oriented)
                    .or_else(|| scoreline(text).map(|verdict| if is_turned { verdict.reversed() } else { verdict }))
            }),
            Self::HomeAway => among(&["h", "home", "homewin"], &["a", "away", "awaywin"], &["d", "t"]).map(oriented),
            Self::Share if matches!(text, "1/2" | "½") => Some(Verdict::Tie),
            Self::Share => valued(&[1.0, 0.0, 0.5])
                .or_else(|| boolean(text).map(|won| if won { Verdict::Win } else { Verdict::Loss }))
                .or_else(|| among(&["w", "win", "won"], &["l", "loss", "lose", "lost"], &["d", "t"])),
            Self::Drawn => Decimal::Point
                .quantity(text)
                .and_then(|flag| {
                    [(0.0, Verdict::Win), (1.0, Verdict::Tie)].into_iter().find(|(value, _)| *value == flag)
                })
                .map(|(_, verdict)| verdict),
            Self::Signed => valued(&[1.0, -1.0, 0.0]),
            Self::OneTwo => valued(&[1.0, 2.0]).or_else(|| among(&[], &[], &["x"])).map(oriented),
        };
        if verdict.is_none() && is_tie_word(text) { Some(Verdict::Tie) } else { verdict }
    }

    pub fn describe(&self, sides: &SideNames) -> String {
        match self {
            Self::Ids if sides.reverses(self) => "the loser's id".to_owned(),
            Self::Share | Self::Signed if sides.reverses(self) => "1 b wins".to_owned(),
            _ if sides.reverses(self) => "the losing side".to_owned(),
            Self::Drawn => "true a tie, false a wins".to_owned(),
            Self::Ids => "the winner's id".to_owned(),
            Self::Sides => "the winning side".to_owned(),
            Self::HomeAway => "H home wins, D tie, A away wins".to_owned(),
            Self::Share => "1 a wins, 0 b wins, 0.5 tie".to_owned(),
            Self::Signed => "1 a wins, -1 b wins, 0 tie".to_owned(),
            Self::OneTwo => "1 a wins, 2 b wins, X tie".to_owned(),
            Self::Given(values) => format!("{} a wins, {} b wins", values[0], values[1]),
        }
    }
}

/// `1-0`, `1/2-1/2`, `3:1`.
pub fn scoreline(text: &str) -> Option<Verdict> {
    let (a, b) = text.split_once(['-', '–', ':'])?;
    let points = |text: &str| if matches!(text.trim(), "1/2" | "½") { Some(0.5) } else { Decimal::Point.parse(text) };
    Some(Verdict::of_scores(points(a)?, points(b)?))
}

/// The vocabularies that explain the most rows of a sample, and the share that they explain.
/// Each row is side a, side b and the outcome.
pub fn best_codings(rows: &[[&str; 3]], sides: &SideNames) -> (Vec<Coding>, f64) {
    let mut played: Vec<&[&str; 3]> = rows
        .iter()
        .filter(|[a, b, outcome]| {
            sides.outcome == Subject::Draw || !is_missing(outcome) || outcome == a || outcome == b
        })
        .collect();
    played.sort_unstable_by_key(|row| row[2]);
    let explained = |coding: &Coding| -> usize {
        let is_understood = |[a, b, outcome]: &[&str; 3]| coding.decode(outcome, [a, b], sides).is_some();
        if *coding == Coding::Ids {
            // Once a run of one word has failed a few times, the rest of it is not folded in vain.
            let run = |same: &[&[&str; 3]]| {
                let is_hopeless = !same.iter().take(8).any(|row| is_understood(row));
                same.iter()
                    .filter(|row| if is_hopeless { row[..2].contains(&row[2]) } else { is_understood(row) })
                    .count()
            };
            return played.chunk_by(|x, y| x[2] == y[2]).map(run).sum();
        }
        played.chunk_by(|x, y| x[2] == y[2]).filter(|same| is_understood(same[0])).map(<[_]>::len).sum()
    };
    let counts: Vec<_> = Coding::candidates(sides).into_iter().map(|coding| (explained(&coding), coding)).collect();
    let most = counts.iter().map(|(count, _)| *count).max().unwrap_or(0);
    let mut best: Vec<Coding> =
        counts.into_iter().filter(|(count, _)| *count == most).map(|(_, coding)| coding).collect();
    // `a` in a row between A and B is a side rather than a careless id.
    if best[0] == Coding::Ids && !played.iter().any(|[a, b, outcome]| outcome == a || outcome == b) {
        best.rotate_left(1);
    }
    (best, most as f64 / played.len().max(1) as f64)
}
