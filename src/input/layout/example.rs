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

/// "Alder, then Birch = Cedar, then 17 more", from each side's place.
pub fn order_in_words(mut placings: Vec<(String, f64)>) -> String {
    placings.retain(|(_, place)| *place != super::place::ABSENT);
    placings.sort_by(|x, y| x.1.total_cmp(&y.1));
    let shown = &placings[..placings.len().min(3)];
    let tier = |tier: &[(String, f64)]| Vec::from_iter(tier.iter().map(|(side, _)| clip(side, 24))).join(" = ");
    let mut parts: Vec<String> = shown.chunk_by(|x, y| x.1 == y.1).map(tier).collect();
    if placings.len() > shown.len() {
        parts.push(format!("{} more", placings.len() - shown.len()));
    }
    parts.join(", then ")
}
