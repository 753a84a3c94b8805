//! How the items file joined the compared items.

use super::{Explanation, Finding, note, warning};
use crate::base::text::{counted, listing};
use crate::settings::flags;

#[derive(Debug)]
pub enum JoinNote {
    UnnamedIds {
        file: String,
    },
    BlankIds {
        file: String,
        count: usize,
    },
    /// Each compared id, and the file's spelling of it.
    Recased {
        file: String,
        ids: Vec<[String; 2]>,
    },
    /// Each compared id, and the listed one that is most like it.
    Unlisted {
        file: String,
        ids: Vec<(String, Option<String>)>,
    },
}

impl Finding for JoinNote {
    fn concerns(&self, item: &str) -> bool {
        match self {
            Self::Recased { ids, .. } => ids.iter().any(|[id, _]| id == item),
            Self::Unlisted { ids, .. } => ids.iter().any(|(id, _)| id == item),
            _ => true,
        }
    }
    fn explain(&self) -> Explanation {
        match self {
            Self::UnnamedIds { file } => {
                warning("unnamed-ids", format!("{file}: the ids were taken from a column with no name"))
                    .advise("if those are row numbers,", &flags::ID)
            }
            Self::BlankIds { file, count } => {
                note("blank-ids", format!("{file}: skipped {} with no id", counted(*count, "row")))
            }
            Self::Recased { file, ids } => {
                let count = counted(ids.len(), "id");
                let list = listing(ids.iter().map(|[id, listed]| format!("{id} to {listed}")), 4);
                note("joined-ids", format!("{file}: joined {count} in another case or letter form ({list})"))
                    .advise("to keep them apart,", flags::EXACT_IDS.on())
            }
            Self::Unlisted { file, ids } => {
                let shown = ids.iter().map(|(id, near)| match near {
                    Some(near) => format!("{id} ({near}?)"),
                    None => id.clone(),
                });
                let count = counted(ids.len(), "compared item");
                let text = format!("{file} has no row for {count}: {}", listing(shown, 10));
                match &ids[0] {
                    (id, Some(near)) => warning("unlisted-items", text)
                        .advise("if two names are one item,", flags::ALIAS.to(format!("{id}={near}"))),
                    (_, None) => warning("unlisted-items", text + "; to use their covariates, add them"),
                }
            }
        }
    }
}
