//! Simulated files, written once into the target folder.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy)]
pub struct Workload {
    name: &'static str,
    items: usize,
    rows: usize,
    /// Opponents are at most this far apart in a fixed order of the items, if it is given.
    reach: Option<usize>,
}

const fn random(name: &'static str, items: usize, rows: usize) -> Workload {
    Workload { name, items, rows, reach: None }
}

pub const SMALL: Workload = random("small", 783, 50_000);
pub const ARENA: Workload = random("arena", 129, 1_670_000);
pub const MEDIUM: Workload = random("medium", 5_000, 1_000_000);
pub const MEDIUM_MORE_ROWS: Workload = random("medium_10x_rows", 5_000, 10_000_000);
pub const MEDIUM_MORE_ITEMS: Workload = random("medium_10x_items", 50_000, 1_000_000);
pub const LARGE: Workload = random("large", 100_000, 10_000_000);
/// Badly conditioned: players meet only others of their own era.
pub const LADDER: Workload = Workload { name: "ladder", items: 50_000, rows: 1_000_000, reach: Some(100) };

impl std::fmt::Display for Workload {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}

pub struct Files {
    pub games: String,
    pub items: String,
    pub covariates: &'static str,
    /// The keys that take the explorer's cursor to the first of those covariates.
    pub to_first_number: &'static str,
}

impl Workload {
    pub fn files(&self) -> Files {
        let text = |path: PathBuf| path.to_string_lossy().into_owned();
        if let Some(folder) = std::env::var_os("CARERANK_POKEMON").map(PathBuf::from)
            && self.name == SMALL.name
        {
            let covariates = "HP,Attack,Defense,Sp. Atk,Sp. Def,Speed,Generation,Legendary";
            return Files {
                games: text(folder.join("combats.csv")),
                items: text(folder.join("pokemon.csv")),
                covariates,
                to_first_number: "jj",
            };
        }
        let [games, items] =
            ["", "-items"].map(|suffix| Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{self}{suffix}.csv")));
        // The items are written last, so a run that was cut short is made again.
        if !items.exists() {
            self.write(&games, &items).unwrap();
        }
        Files {
            games: text(games),
            items: text(items),
            covariates: "v0,v1,v2,v3,v4,v5,v6,v7,v8,v9",
            to_first_number: "",
        }
    }

    fn write(&self, games: &Path, items: &Path) -> std::io::Result<()> {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        // Few items get names as long as those of language models.
        let name = |item: usize| {
            if self.items < 200 { format!("model-{}-{item}", "x".repeat(item % 17)) } else { item.to_string() }
        };
        let (mut listing, mut scores) = ("id,v0,v1,v2,v3,v4,v5,v6,v7,v8,v9\n".to_owned(), Vec::new());
        for item in 0..self.items {
            let draws: [f64; 11] = std::array::from_fn(|_| rng.sample(StandardNormal));
            scores.push(0.15 * draws[..10].iter().sum::<f64>() + 0.5 * draws[10]);
            listing += &(draws[..10].iter().fold(name(item), |row, value| format!("{row},{value:.4}")) + "\n");
        }
        let mut file = BufWriter::new(std::fs::File::create(games)?);
        writeln!(file, "model_a,model_b,winner")?;
        for _ in 0..self.rows {
            let a = rng.random_range(0..self.items);
            let near =
                self.reach.map_or(0..self.items, |reach| a.saturating_sub(reach)..(a + reach + 1).min(self.items));
            let b = std::iter::repeat_with(|| rng.random_range(near.clone())).find(|b| *b != a).unwrap_or(a);
            let winner =
                if rng.random_bool(1.0 / (1.0 + f64::exp(scores[b] - scores[a]))) { "model_a" } else { "model_b" };
            writeln!(file, "{},{},{winner}", name(a), name(b))?;
        }
        file.flush()?;
        std::fs::write(items, listing)
    }
}

const CONTESTANTS: usize = 1000;

fn strength(item: usize) -> f64 {
    3.0 * item as f64 / CONTESTANTS as f64
}

fn written_once(name: &str, rows: impl FnOnce(&mut ChaCha8Rng) -> String) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    if !path.exists() {
        std::fs::write(&path, rows(&mut ChaCha8Rng::seed_from_u64(1))).unwrap();
    }
    path
}

/// A million games by Davidson's model.
pub fn games_with_ties() -> PathBuf {
    written_once("ties.csv", |rng| {
        let mut rows = "model_a,model_b,winner\n".to_owned();
        for _ in 0..1_000_000 {
            let [a, b] = rand::seq::index::sample_array(rng, CONTESTANTS).unwrap();
            let (win, tie) = (f64::exp((strength(a) - strength(b)) / 2.0), 0.75);
            let winner = match rng.random_range(0.0..win + tie + 1.0 / win) {
                luck if luck < win => "model_a",
                luck if luck < win + tie => "tie",
                _ => "model_b",
            };
            rows += &format!("{a},{b},{winner}\n");
        }
        rows
    })
}

/// A million entrants in races of this size, by Plackett-Luce.
pub fn races(field: usize) -> PathBuf {
    written_once(&format!("races-of-{field}.csv"), |rng| {
        let mut rows = "race,driver,position\n".to_owned();
        for race in 0..1_000_000 / field {
            let mut times = Vec::new();
            for item in rand::seq::index::sample(rng, CONTESTANTS, field) {
                times.push((-rng.random::<f64>().ln() / strength(item).exp(), item));
            }
            times.sort_by(|one, other| one.0.total_cmp(&other.0));
            for (place, (_, item)) in (1..).zip(times) {
                rows += &format!("{race},d{item},{place}\n");
            }
        }
        rows
    })
}

/// Votes as JSON Lines, each with a voter and two conversations of about so many bytes.
pub fn votes(count: usize, bytes: usize) -> PathBuf {
    written_once(&format!("{count}-votes-of-{bytes}.jsonl"), |rng| {
        let (mut rows, answer) = (String::new(), r#"A line, \"quoted\", of an answer.\n"#.repeat(bytes / 35));
        for _ in 0..count {
            let [a, b] = rand::seq::index::sample_array(rng, CONTESTANTS / 8).unwrap();
            let winner =
                if rng.random_bool(1.0 / (1.0 + f64::exp(strength(8 * b) - strength(8 * a)))) { "a" } else { "b" };
            let judge = rng.random_range(0..count / 5);
            rows += &format!(r#"{{"model_a":"m{a}","model_b":"m{b}","winner":"model_{winner}","judge":"u{judge}""#);
            for side in ["a", "b"].into_iter().filter(|_| bytes > 0) {
                rows += &format!(r#","conversation_{side}":[{{"role":"assistant","content":"{answer}"}}]"#);
            }
            rows += "}\n";
        }
        rows
    })
}
