//! From the spellings of teams to their members, and to line-ups.

use crate::data::Lists;
use crate::input::layout::members;

/// The members' spellings in byte order, and each team's as numbers among them.
pub fn split(teams: &[String], separator: &str) -> (Vec<String>, Lists) {
    let mut names: Vec<&str> = teams.iter().flat_map(|team| members(team, separator)).collect();
    names.sort_unstable();
    names.dedup();
    let mut lists = Lists::default();
    for team in teams {
        lists.push(members(team, separator).map(|member| names.partition_point(|name| *name < member) as u32));
    }
    (names.into_iter().map(String::from).collect(), lists)
}

/// The distinct line-ups, and that of each team. `items` gives the item of each member's spelling.
pub fn distinct(teams: &Lists, items: &[u32]) -> (Lists, Vec<u32>) {
    let line_up = |members: &[u32]| {
        let mut line_up: Vec<u32> = members.iter().map(|member| items[*member as usize]).collect();
        line_up.sort_unstable();
        line_up.dedup();
        line_up
    };
    let all: Vec<Vec<u32>> = teams.iter().map(line_up).collect();
    let mut sorted: Vec<&Vec<u32>> = all.iter().collect();
    sorted.sort_unstable();
    sorted.dedup();
    let mut line_ups = Lists::default();
    for line_up in &sorted {
        line_ups.push(line_up.iter().copied());
    }
    (line_ups, all.iter().map(|own| sorted.partition_point(|other| *other < own) as u32).collect())
}

/// A team's name as one item, whatever the order of its members.
pub fn whole_name(team: &str, separator: &str) -> String {
    let mut names: Vec<&str> = members(team, separator).collect();
    names.sort_unstable();
    names.join(" / ")
}
