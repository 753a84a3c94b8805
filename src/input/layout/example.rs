//! A contest in words, so that a person can check the reading.

use super::played::{Played, Verdict};
use crate::base::text::{amount, clip, grouped};

/// "Alder beat Birch 2–1, at home". `is_at_home` is said of side a.
pub fn in_words(ids: [&str; 2], played: Played, is_at_home: bool) -> String {
    let is_turned = played.verdict() == Verdict::Loss;
    let [a, b] = if is_turned { [ids[1], ids[0]] } else { ids }.map(|id| clip(&super::shown(id), 40));
    let (played, is_tie) = (played.reversed_if(is_turned), played.verdict() == Verdict::Tie);
    let verb = if is_tie { "tied with" } else { "beat" };
    let sentence = match played {
        Played::Scored([own, other]) => format!("{a} {verb} {b} {}–{}", grouped(own), grouped(other)),
        Played::Lead(lead) if !is_tie => format!("{a} beat {b} by {}", grouped(lead)),
        Played::Share(share) => format!("{a} took {} of a win from {b}", grouped(share)),
        Played::Counted(record) if record.games() != 1.0 => {
            let ties = if record.ties > 0.0 { format!(", with {}", amount(record.ties, "tie")) } else { String::new() };
            format!("{a} had {} to {b}'s {}{ties}", amount(record.wins, "win"), grouped(record.losses))
        }
        _ => format!("{a} {verb} {b}"),
    };
    match (is_at_home, is_turned) {
        (false, _) => sentence,
        (true, false) => sentence + ", at home",
        (true, true) => sentence + ", away",
    }
}
