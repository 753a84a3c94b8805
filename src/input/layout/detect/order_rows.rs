//! Suggests the shapes in which each row is a whole order or a choice.

use super::Evidence;
use super::names::{self, Naming};
use super::orders::{Suggestion, place};
use super::profile::{Holds, share};
use crate::data::cell::is_missing;
use crate::data::header::{key, words};
use crate::input::layout::order_reader::distinct_parts;
use crate::input::layout::orders::OrderLayout;
use crate::input::table::Row;
use foldhash::HashSet;

pub fn among_sides(evidence: &Evidence) -> Vec<Suggestion> {
    let families = families(evidence);
    let mut all = choices(evidence, &families);
    all.extend(places(evidence));
    all.extend(slots(evidence, &families));
    all
}

pub fn others(evidence: &Evidence) -> Vec<Suggestion> {
    let mut all = Vec::from_iter(choices_in_header(evidence));
    all.extend(evidence.columns().filter_map(|column| one_cell(evidence, column)));
    all.extend(ranks(evidence));
    all
}

/// Whether each row holds different names in these columns, which come from one pool.
fn share_a_pool(evidence: &Evidence, columns: &[usize]) -> bool {
    let profiles: Vec<_> = columns.iter().filter_map(|column| evidence.profile(*column)).collect();
    let is_distinct = |row: &Row| {
        let cells = Vec::from_iter(columns.iter().map(|column| row.get(*column)));
        let names = Vec::from_iter(cells.iter().filter(|cell| !is_missing(cell) && !key(cell).ends_with("ervote")));
        HashSet::from_iter(&names).len() == names.len()
    };
    let overlaps = |index: usize| {
        (0..profiles.len()).any(|other| other != index && profiles[index].overlap(profiles[other]) > 0.0)
    };
    columns.len() >= 3
        && profiles.iter().take(3).all(|profile| profile.may_name())
        && (0..3).all(overlaps)
        && share(evidence.sample.rows().filter(is_distinct).count(), evidence.sample.len()) > 0.7
}

/// Columns whose names differ only in one number or letter.
struct Family {
    /// The rest of the name.
    stem: String,
    indices: Vec<String>,
    columns: Vec<usize>,
}

fn families(evidence: &Evidence) -> Vec<Family> {
    let mut families = Vec::<Family>::new();
    for column in evidence.columns() {
        let mut words = words(evidence.name(column));
        let Some(at) = words.iter().rposition(|word| word.len() == 1 || word.parse::<u8>().is_ok()) else { continue };
        let (index, stem) = (words.remove(at), words.join(" "));
        match families.iter_mut().find(|family| family.stem == stem) {
            Some(family) => {
                family.indices.push(index);
                family.columns.push(column);
            }
            None => families.push(Family { stem, indices: vec![index], columns: vec![column] }),
        }
    }
    families
}

fn places(evidence: &Evidence) -> Option<Suggestion> {
    let numbered = evidence.columns().filter_map(|column| Some((names::place_number(evidence.name(column))?, column)));
    let mut found = Vec::from_iter(numbered);
    // `first_name` and its like stand beside the places.
    if found.iter().filter(|(_, column)| evidence.holds(*column) == Holds::Text).count() >= 3 {
        found.retain(|(_, column)| matches!(evidence.holds(*column), Holds::Text | Holds::Nothing));
    }
    found.sort_unstable();
    let is_consecutive = found.iter().zip(1..).all(|((place, _), expected)| *place == expected);
    let columns: Vec<usize> = found.into_iter().map(|(_, column)| column).collect();
    let prior = if evidence.holds(*columns.first()?) == Holds::Text { 4.0 } else { 1.0 };
    let is_found = is_consecutive && share_a_pool(evidence, &columns);
    if is_found { Some(Suggestion::new(OrderLayout::Places(columns), prior)) } else { None }
}

fn slots(evidence: &Evidence, families: &[Family]) -> Vec<Suggestion> {
    let mut found = Vec::new();
    for sides in families.iter().filter(|family| share_a_pool(evidence, &family.columns)) {
        let is_text = evidence.holds(sides.columns[0]) == Holds::Text;
        for ranks in families.iter().filter(|other| other.indices == sides.indices && other.stem != sides.stem) {
            let is_reversed = names::as_place(&ranks.stem) == Naming::Silent;
            if (is_text || names::is_code(&sides.stem))
                && (!is_reversed || names::as_score(&ranks.stem) >= Naming::Hinted)
            {
                let layout = OrderLayout::Slots { names: sides.columns.clone(), ranks: ranks.columns.clone() };
                found.push(Suggestion {
                    layout,
                    is_reversed,
                    prior: 4.5 + f64::from(is_text) / 2.0 - f64::from(is_reversed) / 4.0,
                });
            }
        }
    }
    found
}

fn says(evidence: &Evidence, column: usize, telling: &[&str]) -> bool {
    telling.iter().any(|word| evidence.header.keys[column].contains(word))
}

/// The column that names the worst, beside one that names the best.
fn worst_beside(evidence: &Evidence, best: usize) -> Option<usize> {
    let all = Vec::from_iter(evidence.columns().filter(|column| says(evidence, *column, &["worst", "least"])));
    let twin = evidence.header.keys[best].replace("best", "worst").replace("most", "least");
    all.iter().find(|column| evidence.header.keys[**column] == twin).or(all.first().filter(|_| all.len() == 1)).copied()
}

fn choices(evidence: &Evidence, families: &[Family]) -> Vec<Suggestion> {
    let mut found = Vec::new();
    for Family { columns: options, indices, .. } in families.iter().filter(|family| family.columns.len() > 1) {
        let is_text = evidence.holds(options[0]) == Holds::Text;
        let is_pool = share_a_pool(evidence, options);
        for best in evidence
            .columns()
            .filter(|column| !options.contains(column) && !says(evidence, *column, &["worst", "least"]))
        {
            let is_named = says(evidence, best, &["best", "most"]) || names::says_result(evidence.name(best));
            if !(is_named || is_text && is_pool) {
                continue;
            }
            let is_option = |row: &Row, option: &usize| {
                row.get(*option) == row.get(best) || evidence.header.keys[*option] == key(row.get(best))
            };
            let picks = |row: &Row| {
                options.iter().any(|option| is_option(row, option))
                    || (is_named && indices.contains(&key(row.get(best))))
            };
            let filled = Vec::from_iter(evidence.sample.rows().filter(|row| !is_missing(row.get(best))));
            let (picked, worst) =
                (share(filled.iter().filter(|row| picks(row)).count(), filled.len()), worst_beside(evidence, best));
            let with_picks = [&[best], worst.as_slice(), options].concat();
            let options = match picked {
                _ if 3 * filled.len() < evidence.sample.len() => continue,
                0.8.. if is_pool => options.clone(),
                ..0.05 if worst.is_some() && share_a_pool(evidence, &with_picks) => with_picks,
                _ => continue,
            };
            let prior = 4.3 + 0.1 * f64::from(is_named) + 0.1 * f64::from(says(evidence, best, &["overall"]));
            found.push(Suggestion::new(OrderLayout::Choice { options, best, worst }, prior));
        }
    }
    found
}

/// `price.aldo`, `price.brisk`, … beside a column that holds `aldo`.
fn choices_in_header(evidence: &Evidence) -> Option<Suggestion> {
    for best in evidence.columns().filter(|column| names::says_result(evidence.name(*column))) {
        let Some(picks) = evidence.profile(best).filter(|own| own.holds == Holds::Text && own.counts.len() > 2) else {
            continue;
        };
        for at_start in [true, false] {
            let shared = |column: usize| {
                if at_start {
                    words(evidence.name(column)).first().cloned()
                } else {
                    words(evidence.name(column)).pop()
                }
            };
            for first in evidence.columns().filter(|column| evidence.holds(*column) != Holds::Text) {
                let options = Vec::from_iter(
                    evidence.columns().filter(|column| *column != best && shared(*column) == shared(first)),
                );
                if options.first() != Some(&first) || options.len() < picks.counts.len() {
                    continue;
                }
                let labels = Vec::from_iter(distinct_parts(evidence.header, &options).iter().map(|label| key(label)));
                if picks.counts.keys().all(|pick| labels.contains(&key(pick))) {
                    return Some(Suggestion::new(
                        OrderLayout::Choice { options, best, worst: worst_beside(evidence, best) },
                        4.0,
                    ));
                }
            }
        }
    }
    None
}

fn one_cell(evidence: &Evidence, column: usize) -> Option<Suggestion> {
    let profile = evidence.profile(column).filter(|profile| profile.holds == Holds::Text)?;
    let is_plain = |cell: &&&str| {
        cell.len() < 499 && cell.split(['>', '=', ';', ',']).all(|name| name.len() < 100 && !name.contains('<'))
    };
    let with = |marks: &[char]| {
        share(profile.cells.iter().filter(is_plain).filter(|cell| cell.contains(marks)).count(), profile.filled)
    };
    let is_named = says(evidence, column, &["rank", "order", "preference", "ballot"]);
    let is_order = (with(&['>', '=']) > if is_named { 0.3 } else { 0.8 } && with(&['>']) > 0.0)
        || (is_named && with(&[';', ',', '|']) > 0.5);
    if is_order { Some(Suggestion::new(OrderLayout::OneCell(column), 3.5)) } else { None }
}

/// Whether these are one order's ranks. Shared places leave gaps, and never lift a rank above the number before it.
pub fn are_ranks<'a>(orders: impl Iterator<Item = Vec<&'a str>>, least_distinct: f64) -> bool {
    let (mut fitting, mut filled, mut distinct, mut cells) = (0, 0, 0, 0);
    for order in orders {
        let mut ranks = Vec::from_iter(order.into_iter().filter_map(place).filter(|rank| *rank != 0.0));
        ranks.sort_by(f64::total_cmp);
        filled += usize::from(!ranks.is_empty());
        fitting += usize::from(!ranks.is_empty() && ranks.iter().zip(1..).all(|(rank, most)| *rank <= f64::from(most)));
        cells += ranks.len();
        distinct += ranks.chunk_by(|x, y| x == y).count();
    }
    share(fitting, filled) > 0.85 && share(distinct, cells) >= least_distinct && distinct > filled
}

/// Whether a column holds only places up to `most`.
pub fn holds_ranks(evidence: &Evidence, column: usize, most: usize) -> bool {
    let Some(profile) = evidence.profile(column) else { return false };
    let ranks = Vec::from_iter(profile.counts.keys().filter_map(|cell| place(cell)));
    2 * ranks.len() > profile.counts.len()
        && ranks.iter().all(|rank| (0.0..=most as f64).contains(rank) && (2.0 * rank).fract() == 0.0)
        && !names::is_code(evidence.name(column))
}

/// Each run of such columns as a question, where several are; or else all of them as one.
fn ranks(evidence: &Evidence) -> Vec<Suggestion> {
    let is_item = |column: &usize| {
        holds_ranks(evidence, *column, evidence.header.len()) && !names::is_event(evidence.name(*column))
    };
    let all = Vec::from_iter(evidence.columns().filter(is_item));
    let is_question = |columns: &&[usize]| {
        let orders = evidence.sample.rows().map(|row| columns.iter().map(|column| row.get(*column)).collect());
        columns.len() >= 3 && are_ranks(orders, 0.0)
    };
    let mut questions = Vec::from_iter(all.chunk_by(|x, y| x + 1 == *y).filter(is_question));
    if questions.len() < 2 && is_question(&&all[..]) {
        questions = vec![&all[..]];
    }
    let suggestion =
        |columns: &[usize]| Suggestion::new(OrderLayout::Ranks(columns.to_vec()), 2.0 + 1e-3 * columns.len() as f64);
    questions.into_iter().map(suggestion).collect()
}
