//! Progress, and where tables and plots go.

use anyhow::{Context, Result};
use rayon::prelude::*;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

/// Runs replicates 0, 1, … in parallel; each seeds itself from its number.
pub fn replicate<T: Send>(label: &str, count: u64, run: impl Fn(u64) -> Result<T> + Sync) -> Result<Vec<T>> {
    let done = AtomicU64::new(0);
    let counted = |number| {
        let done = done.fetch_add(1, Ordering::Relaxed) + 1;
        if done.is_multiple_of((count / 20).max(1)) {
            eprint!("\r{label}: {done} of {count}");
        }
        run(number).with_context(|| format!("{label}, replicate {number}"))
    };
    let results = (0..count).into_par_iter().map(counted).collect();
    eprintln!();
    results
}

pub struct Output {
    /// The page to rewrite, if any.
    page: Option<PathBuf>,
}

impl Output {
    pub fn new(page: &str, rewrite: bool) -> Self {
        let page = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(page);
        Self { page: if rewrite { Some(page) } else { None } }
    }

    /// In the page, the table stands between `<!-- name -->` and `<!-- end -->`.
    pub fn table(&self, name: &str, headings: &[&str], rows: &[Vec<String>]) -> Result<()> {
        let body: String = rows.iter().map(|row| format!("| {} |\n", row.join(" | "))).collect();
        let table = format!("| {} |\n|---|{}\n{body}", headings.join(" | "), "---:|".repeat(headings.len() - 1));
        println!("{name}\n\n{table}");
        let Some(page) = &self.page else { return Ok(()) };
        let (text, opening) = (std::fs::read_to_string(page)?, format!("<!-- {name} -->\n"));
        let (before, rest) =
            text.split_once(&opening).with_context(|| format!("{} has no place for {name}", page.display()))?;
        let end = rest.find("<!-- end -->").context("a table's place is not closed")?;
        Ok(std::fs::write(page, format!("{before}{opening}\n{table}\n{}", &rest[end..]))?)
    }

    pub fn plot(&self, name: &str, svg: &str) -> Result<()> {
        if let Some(page) = &self.page {
            std::fs::write(page.with_file_name("images").join(name), svg)?;
        }
        Ok(())
    }
}
