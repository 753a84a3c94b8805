//! Both sides' scores in one cell.

use crate::settings::Decimal;

/// No game's score is as high; years are.
const MOST_POINTS: f64 = 1000.0;

fn points(text: &str) -> Option<f64> {
    let text = text.trim().trim_matches('"');
    let points = match text.strip_suffix('½') {
        _ if text == "1/2" => 0.5,
        Some("") => 0.5,
        Some(whole) => whole.parse::<f64>().ok()? + 0.5,
        None => Decimal::Point.parse(text)?,
    };
    if (0.0..MOST_POINTS).contains(&points) { Some(points) } else { None }
}

fn one_score(text: &str) -> Option<[f64; 2]> {
    let (a, b) = text.split_once(['-', '–', '—', ':'])?;
    Some([points(a)?, points(b)?])
}

/// Without what stands in brackets: a tie-break, a half-time score or a shoot-out.
fn unbracketed(text: &str) -> String {
    let mut kept = String::new();
    for (index, piece) in text.split(['(', ')']).enumerate() {
        if index % 2 == 0 {
            kept.push_str(piece);
        }
    }
    kept
}

/// `1-0`, `1/2-1/2`, `3:1`, `[2,1]`, `2-1 (aet)`; of `6-4 3-6 7-5`, the sets won.
pub fn scoreline(text: &str) -> Option<[f64; 2]> {
    if let Some(list) = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
        let (a, b) = list.split_once(',')?;
        return Some([points(a)?, points(b)?]);
    }
    if let Some(scores) = one_score(text) {
        return Some(scores);
    }
    let text = unbracketed(text).replace(" - ", "-");
    let is_remark = |word: &&str| ["aet", "et", "ot", "so"].contains(&word.replace('.', "").to_lowercase().as_str());
    let pieces = text.split([' ', ',', ';']).filter(|piece| !piece.is_empty() && !is_remark(piece));
    let sets: Vec<[f64; 2]> = pieces.map(one_score).collect::<Option<_>>()?;
    let won = |side: usize| sets.iter().filter(|set| set[side] > set[1 - side]).count() as f64;
    match sets[..] {
        [only] => Some(only),
        // Sets never end level; a score and its half-time score may.
        _ if won(0) == won(1) || won(0) + won(1) < sets.len() as f64 => None,
        _ => Some([won(0), won(1)]),
    }
}
