//! Recognises sides that are teams: numbered columns, or several names in one cell.

use super::profile::{Holds, share};
use super::sides::Candidate;
use super::{Evidence, names};
use crate::data::header::words;
use crate::feedback::Result;
use crate::input::layout::paired_columns::{Marks, Pair};
use crate::input::layout::{Sides, members, paired_columns};
use crate::input::table::Table;
use crate::settings::Columns;
use foldhash::{HashMap, HashSet};

const SEPARATORS: [&str; 7] = ["/", " & ", "+", ";", "|", " and ", ","];

/// Each side's columns, a member to a column.
pub type Numbered = [Vec<usize>; 2];

/// The paired columns, with those whose sides go by names of their own, as in `green_1,green_2,orange_1,orange_2`.
pub fn pairs(table: &Table) -> Result<Vec<Pair>> {
    let (mut pairs, given) = (paired_columns::find(&table.header), Columns::default());
    let evidence = Evidence::new(table, &[], &given)?;
    let is_partners = |pair: &&Pair| pair.sides == Marks::Ordered && evidence.holds(pair.columns[0]) == Holds::Text;
    let partners = Vec::from_iter(pairs.iter().filter(is_partners).take(8).cloned());
    for (index, own) in partners.iter().enumerate() {
        for other in &partners[index + 1..] {
            let (own_words, other_words) = (words(&own.stem), words(&other.stem));
            let differing = Vec::from_iter(own_words.iter().zip(&other_words).filter(|(one, other)| one != other));
            let overlap =
                evidence.profile(own.columns[0]).zip(evidence.profile(other.columns[0])).map(|(a, b)| a.overlap(b));
            if let [(first, second)] = differing[..]
                && paired_columns::of(&pairs, [own.columns[0], other.columns[0]]).is_none()
                && overlap > Some(0.5)
                && [&own.stem, &other.stem].iter().all(|stem| names::as_outcome(stem) == names::Naming::Silent)
                && is_line_up(&evidence, &[own.columns.to_vec(), other.columns.to_vec()])
            {
                pairs.retain(|pair| ![own.columns, other.columns].contains(&pair.columns));
                pairs.extend(paired_columns::with_marks(&table.header, &[(first, second, Marks::Colours)]));
                return Ok(pairs);
            }
        }
    }
    Ok(pairs)
}

/// The stem less what tells one member from another.
fn family(pair: &Pair) -> Vec<String> {
    let is_index = |word: &String| word.parse::<u8>().is_ok() || ["a", "b", "partner"].contains(&word.as_str());
    words(&pair.stem).into_iter().filter(|word| !is_index(word)).collect()
}

/// Whether a side's members are different names, and some turn up in more than one column.
fn is_line_up(evidence: &Evidence, sides: &Numbered) -> bool {
    let columns = sides.concat();
    let mut places: HashMap<&str, HashSet<usize>> = HashMap::default();
    let mut distinct = 0;
    for row in evidence.sample.rows() {
        let cells: Vec<(usize, &str)> =
            columns.iter().map(|column| (*column, row.get(*column))).filter(|(_, cell)| !cell.is_empty()).collect();
        distinct += usize::from(cells.iter().map(|(_, cell)| cell).collect::<HashSet<_>>().len() == cells.len());
        for (column, cell) in cells {
            places.entry(cell).or_default().insert(column);
        }
    }
    share(distinct, evidence.sample.len()) > 0.9
        && (places.values().any(|seen| seen.len() > 1) || evidence.sample.len() < 3)
}

/// The likeliest of the groups to name the members, as one side against the other.
pub fn candidate<'a>(evidence: &Evidence<'a>, groups: &[(Numbered, bool)]) -> Option<Candidate<'a>> {
    let named = groups.iter().filter(|(_, names_members)| *names_members);
    let merit = |sides: &Numbered| {
        let stem = paired_columns::of(evidence.pairs, [sides[0][0], sides[1][0]])
            .map(|pair| family(pair).join(" "))
            .unwrap_or_default();
        let values = evidence.profile(sides[0][0]).map_or(0, |profile| profile.counts.len());
        (evidence.holds(sides[0][0]) == Holds::Text && !names::is_code(&stem), names::as_side(&stem), values)
    };
    let (sides, _) = named.max_by_key(|(sides, _)| merit(sides))?;
    let mut candidate = Candidate::new(evidence, Sides::Teams(sides.clone()), names::Naming::Sure, 0.0);
    candidate.score = 10.0;
    Some(candidate)
}

/// Groups of paired columns that differ only by a member's number, each with whether it names the members.
pub fn numbered(evidence: &Evidence) -> Vec<(Numbered, bool)> {
    let mut groups: Vec<Vec<&Pair>> = Vec::new();
    for pair in evidence.pairs {
        let is_alike = |other: &Pair| other.marks == pair.marks && family(other) == family(pair);
        match groups.iter_mut().find(|group| is_alike(group[0])) {
            Some(group) => group.push(pair),
            None => groups.push(vec![pair]),
        }
    }
    let mut found = Vec::new();
    for group in groups.into_iter().filter(|group| group.len() > 1) {
        if let Some(group) = by_mark_position(group) {
            let sides: Numbered = [0, 1].map(|side| group.iter().map(|pair| pair.columns[side]).collect());
            let stem = family(group[0]).join(" ");
            let is_text = sides[0].iter().all(|column| matches!(evidence.holds(*column), Holds::Text | Holds::Nothing));
            let is_named = names::as_side(&stem) == names::Naming::Sure || names::is_code(&stem);
            let is_outcome =
                names::as_outcome(&stem) > names::Naming::Silent || names::as_score(&stem) > names::Naming::Silent;
            if group.len() > 1 && (is_text || is_named) && !is_outcome {
                let names_members = is_line_up(evidence, &sides);
                found.push((sides, names_members));
            }
        }
    }
    found
}

/// In `team1_player2` either digit could mark the side; the one that comes first does.
fn by_mark_position(mut group: Vec<&Pair>) -> Option<Vec<&Pair>> {
    let number_at = |pair: &Pair| pair.stem.find(|c: char| c.is_ascii_digit());
    if group[0].marks[0] == "1" {
        let latest = group.iter().map(|pair| number_at(pair)).max()?;
        group.retain(|pair| number_at(pair) == latest);
    }
    let mut columns: Vec<usize> = group.iter().flat_map(|pair| pair.columns).collect();
    columns.sort_unstable();
    if columns.windows(2).any(|two| two[0] == two[1]) { None } else { Some(group) }
}

/// What stands between members, if these ids are line-ups. `Smith, Ann` and `openai/gpt` are not:
/// no part of them is now first and now second, with different partners.
pub fn separator<'a>(ids: impl Iterator<Item = &'a str> + Clone) -> Option<&'static str> {
    let distinct: HashSet<&str> = ids.filter(|id| !id.is_empty()).collect();
    SEPARATORS.into_iter().find(|separator| {
        let joined: Vec<&str> = distinct.iter().copied().filter(|id| id.contains(separator)).collect();
        let mut places: HashMap<&str, [usize; 2]> = HashMap::default();
        for id in &joined {
            for (index, member) in members(id, separator).enumerate() {
                places.entry(member).or_default()[index.min(1)] += 1;
            }
        }
        let mixing = places.values().filter(|[first, later]| *first > 0 && *later > 0).count();
        let are_lists = joined.iter().all(|id| id.starts_with('['));
        joined.len() * 2 > distinct.len() && (are_lists || mixing * 10 > places.len())
    })
}
