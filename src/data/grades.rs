//! Results that are more than a win or a loss: ties, and wins of several grades.

use super::Pairs;

/// The grades that some contests have. A tie is grade 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Grades {
    /// The narrowest win, whose coefficient is fixed at 0.
    pub base: u8,
    /// The others, each with the name of its coefficient.
    pub others: Vec<(u8, String)>,
}

impl Grades {
    /// A win moves up a grade at each of `margins`. A grade that no contest has is left out.
    pub fn new(pairs: &Pairs, margins: &[f64]) -> Self {
        let mut occurs = vec![false; margins.len() + 2];
        for (cell, record) in pairs.records.iter().enumerate() {
            occurs[0] |= record.ties > 0.0;
            occurs[usize::from(pairs.tags.grade(cell))] |= record.wins + record.losses > 0.0;
        }
        let base = (1..occurs.len()).find(|grade| occurs[*grade]).unwrap_or(1);
        let name = |grade: usize| if grade == 0 { "tie".to_owned() } else { format!("margin>={}", margins[grade - 2]) };
        let others = (0..occurs.len()).filter(|grade| occurs[*grade] && *grade != base);
        Self { base: base as u8, others: others.map(|grade| (grade as u8, name(grade))).collect() }
    }
}
