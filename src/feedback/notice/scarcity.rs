//! All that too few games do to a ranking, in one notice.

use super::{Explanation, Finding, note, warning};
use crate::base::text::{counted, grouped, listing};
use crate::feedback::Pairing;
use crate::settings::{Model, flags};

/// What helps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sparing {
    Guided,
    /// It would score every item, and change little else.
    GuidedIfWanted,
    MinGames(u32),
    Nothing,
}

#[derive(Debug)]
pub struct Scarcity {
    /// Items with no finite score: those that are above the ranking, and the others.
    pub above: Vec<String>,
    /// Whether some of the former have lost, to one another.
    pub have_lost: bool,
    pub unscored: Vec<String>,
    /// Ranked items with fewer than `enough` games: how many, and those of them among the leaders.
    pub thin: usize,
    pub thin_leaders: Vec<String>,
    pub enough: u32,
    /// The share of the scores' spread that is noise, where it makes likely ranks too narrow.
    pub noise: Option<f64>,
    /// Where opponents were mostly alike, and earlier results may have made them so.
    pub pairing: Option<Pairing>,
    pub remedy: Sparing,
}

impl Scarcity {
    fn parts(&self) -> Vec<String> {
        let mut parts = Vec::new();
        let count = self.above.len() + self.unscored.len();
        if !self.above.is_empty() {
            let (count, above) = (counted(count, "item"), listing(&self.above, 3));
            parts.push(match self.have_lost {
                true => format!("{count} cannot be scored, among them {above}, whom no ranked item has beaten"),
                false => format!("{count} cannot be scored, among them the unbeaten {above}"),
            });
        } else if count > 0 {
            parts.push(format!("{} cannot be scored ({})", counted(count, "item"), listing(&self.unscored, 3)));
        }
        if self.thin > 0 {
            let have = if self.thin == 1 { "item has" } else { "items have" };
            let mut part = format!("{} ranked {have} under {} games", grouped(self.thin as f64), self.enough);
            if !self.thin_leaders.is_empty() {
                part += &format!(" (near the top: {})", listing(&self.thin_leaders, 3));
            }
            parts.push(part);
        }
        if let Some(noise) = self.noise {
            parts.push(format!(
                "{:.0}% of the scores' spread is noise, so likely ranks may be too narrow",
                100.0 * noise
            ));
        }
        let stretched = self.pairing.map(|pairing| match pairing {
            Pairing::ByResults => "earlier results chose the pairs, which stretches care's scores",
            _ => "items mostly met their like, which stretches care's scores if results chose the pairs",
        });
        parts.extend(stretched.map(String::from));
        parts
    }
}

impl Finding for Scarcity {
    fn explain(&self) -> Explanation {
        let has_unscored = !self.above.is_empty() || !self.unscored.is_empty();
        let code = match (has_unscored, self.noise) {
            (true, _) => "unscored-items",
            (false, Some(_)) => "noisy-ranks",
            (false, None) if self.pairing.is_some() => "like-meets-like",
            (false, None) => "few-games",
        };
        let text = self.parts().join(", and ");
        match self.remedy {
            Sparing::Guided | Sparing::GuidedIfWanted => {
                let lead = if has_unscored { "to score every item," } else { "to allow for that," };
                let remedy = flags::MODEL.to(Model::Guided);
                match self.remedy {
                    Sparing::Guided => warning(code, text).advise(lead, remedy).automatic(),
                    _ => note(code, text).advise(lead, remedy),
                }
            }
            Sparing::MinGames(games) => {
                note(code, text).advise("to list them apart,", flags::MIN_GAMES.to(games)).automatic()
            }
            Sparing::Nothing => note(code, text),
        }
    }

    fn concerns(&self, _: &str) -> bool {
        false
    }
}
