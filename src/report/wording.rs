//! Sentences that the reports and the explorer share.

use super::numbers::{p_value, percent};
use crate::inference::{Level, Test, TopK, Verdict};
use crate::model::{Estimates, RankBy, StandardErrors};
use crate::text::{amount, counted};
use std::path::Path;

/// The file's name without its folders.
pub fn file_name(path: &str) -> &str {
    Path::new(path).file_name().and_then(|name| name.to_str()).unwrap_or(path)
}

/// The data and the model, in short parts.
pub fn headline(point: &Estimates) -> Vec<String> {
    let mut parts = vec![
        file_name(&point.dataset.reading.file).to_owned(),
        counted(point.design().items(), "item"),
        amount(point.dataset.comparisons(), "comparison"),
        point.design().model.name().to_owned(),
    ];
    parts.extend(Some(errors(point)).filter(|errors| *errors != "model").map(String::from));
    parts.extend(point.explained_share().map(|share| format!("covariates explain {}", percent(share))));
    parts
}

/// The kind of standard errors that was asked for.
pub fn errors(point: &Estimates) -> &'static str {
    match point.spec.errors {
        _ if !point.design().games.clusters.is_empty() => "clustered",
        StandardErrors::Robust => "robust",
        StandardErrors::Model => "model",
    }
}

pub fn part(by: RankBy) -> &'static str {
    match by {
        RankBy::Score => "score",
        RankBy::Intrinsic => "intrinsic score",
        RankBy::Explained => "explained score",
    }
}

pub fn heading(by: RankBy) -> &'static str {
    match by {
        RankBy::Score => "Score",
        RankBy::Intrinsic => "Intrinsic",
        RankBy::Explained => "Explained",
    }
}

pub fn adequacy(test: Test, level: Level) -> String {
    let answer = if test.p <= level.alpha() { "no" } else { "they may" };
    format!(
        "Do the covariates explain everything? {answer} (χ² {:.1} on {} df, p {})",
        test.statistic,
        test.df,
        p_value(test.p)
    )
}

pub fn verdict(name: &str, test: &TopK, k: usize, level: Level) -> String {
    let (level, standing) = (level.percent(), test.standing);
    match test.verdict {
        Verdict::In => format!(
            "{name} is in the top {k}: with {level} confidence its rank is no worse than {} (p {}).",
            standing.worst_rank,
            p_value(test.p_in)
        ),
        Verdict::Out => format!(
            "{name} is not in the top {k}: with {level} confidence its rank is no better than {} (p {}).",
            standing.best_rank,
            p_value(test.p_out)
        ),
        Verdict::Undecided => format!(
            "At {level} the data cannot say whether {name} is in the top {k}: its rank could be as good as {} or as bad as {}.",
            standing.best_rank, standing.worst_rank
        ),
    }
}
