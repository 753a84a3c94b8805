//! From the spellings of teams to their members.

use crate::data::LineUps;
use crate::input::layout::parts;

pub fn largest_share(teams: &[String], separator: &str) -> f64 {
    teams.iter().flat_map(|team| parts(team, separator)).map(|(_, share)| share).fold(0.0, f64::max)
}

/// The members' spellings in byte order, and each team's as numbers among them. The `largest` share counts as 1.
pub fn split(teams: &[String], separator: &str, largest: f64) -> (Vec<String>, LineUps) {
    let all = teams.iter().flat_map(|team| parts(team, separator));
    let mut names = Vec::from_iter(all.map(|(name, _)| name));
    names.sort_unstable();
    names.dedup();
    let number = |member: &str| names.partition_point(|name| *name < member) as u32;
    let mut line_ups = LineUps::default();
    for team in teams {
        line_ups.push(parts(team, separator).map(|(member, share)| (number(member), share / largest)));
    }
    (names.into_iter().map(String::from).collect(), line_ups)
}

/// A team's name as one item, whatever the order of its members.
pub fn whole_name(team: &str, separator: &str) -> String {
    let mut names = Vec::from_iter(parts(team, separator).map(|(name, _)| name));
    names.sort_unstable();
    names.join(" / ")
}
