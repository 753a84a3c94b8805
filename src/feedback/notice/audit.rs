//! Findings about whether a ranking can be trusted.

use super::{Explanation, Finding, note, serious, warning};
use crate::base::text::{amount, counted, grouped, join_list, listing, quoted};
use crate::settings::flags;

/// The matchup that helps most.
#[derive(Debug)]
pub struct Mend {
    pub term: String,
    /// The held-out log loss without it, and with it.
    pub losses: [f64; 2],
    /// The contest terms with it.
    pub all: Vec<String>,
}

#[derive(Debug)]
pub enum AuditNote {
    /// By this much win chance, for a typical pair.
    Misfit {
        gap: f64,
        cycle: Option<[String; 3]>,
        mend: Option<Mend>,
    },
    Contradiction {
        names: [String; 2],
        points: f64,
        games: f64,
        expected: f64,
    },
    Judges {
        names: Vec<String>,
        of: usize,
        rules: Vec<String>,
    },
    /// With the largest moves that this made.
    JudgesLeftOut {
        names: Vec<String>,
        moves: String,
    },
    Fragile {
        k: usize,
        votes: f64,
        of: f64,
    },
    /// Items with no contests, and groups beside the largest.
    JoinedFirst {
        unplayed: usize,
        groups: usize,
    },
    LeftOut {
        what: &'static str,
        why: &'static str,
    },
}

impl Finding for AuditNote {
    fn explain(&self) -> Explanation {
        match self {
            Self::Misfit { gap, cycle, mend } => {
                let mut text = format!(
                    "one scale does not fit: a typical pair's win chance is off by {:.1} percentage points",
                    100.0 * gap
                );
                if let Some([a, b, c]) = cycle {
                    text += &format!(", and {a} beats {b}, which beats {c}, which beats {a}");
                }
                text += &match mend {
                    Some(Mend { term, losses: [before, after], .. }) => {
                        format!("; {term} takes the held-out loss from {before:.3} to {after:.3}")
                    }
                    None if *gap < 0.03 => ", which is little".to_owned(),
                    None => "; for a pair that has met often, trust their record".to_owned(),
                };
                let explanation = match gap {
                    0.1.. => serious("misfit", text),
                    0.03.. => warning("misfit", text),
                    _ => note("misfit", text),
                };
                match mend {
                    Some(mend) => explanation.advise("", flags::CONTEST.to(join_list(&mend.all))),
                    None => explanation,
                }
            }
            Self::Contradiction { names: [a, b], points, games, expected } => {
                let (share, expected, games) =
                    (100.0 * points / games, 100.0 * expected / games, amount(*games, "game"));
                let text = format!(
                    "{a} took {share:.0}% of {games} with {b}, where the ranking expects {expected:.0}%; for this \
                     pair, trust their record"
                );
                serious("contradicted-pair", text)
            }
            Self::Judges { names, of, rules } => {
                let (count, of, names) = (names.len(), counted(*of, "judge"), listing(names, 12));
                let text = format!("{count} of {of} favour a side or disagree with the others beyond chance ({names})");
                warning("flagged-judges", text).advise("to leave them out,", flags::WHERE.with_each(rules))
            }
            Self::JudgesLeftOut { names, .. } if names.is_empty() => {
                note("judges-left-out", "no judge is flagged, so none is left out")
            }
            Self::JudgesLeftOut { names, moves } => note(
                "judges-left-out",
                format!("left out {} ({}): {moves}", counted(names.len(), "judge"), listing(names, 12)),
            ),
            Self::Fragile { k, votes, of } => {
                let top = if *k == 1 { "first place".to_owned() } else { format!("top {k}") };
                note(
                    "fragile-top",
                    format!("removing {} of {} changes the {top}", grouped(*votes), amount(*of, "contest")),
                )
            }
            Self::JoinedFirst { unplayed, groups } => {
                let mut parts = Vec::new();
                if *unplayed > 0 {
                    parts.push(format!("{} with no contests", counted(*unplayed, "item")));
                }
                if *groups > 0 {
                    parts.push(format!("{} that never met the rest", counted(*groups, "group")));
                }
                note("joined-first", format!("the first pairs are to place {}, whatever the goal", parts.join(" and ")))
            }
            Self::LeftOut { what, why } => note("left-out", format!("this leaves out {what}, {why}")),
        }
    }
}

#[derive(Debug)]
pub enum GroupNote {
    Unfitted { name: String, cause: String },
}

impl Finding for GroupNote {
    fn explain(&self) -> Explanation {
        let Self::Unfitted { name, cause } = self;
        note("unfitted-group", format!("the group {} is left out: {cause}", quoted(name)))
    }
}
