//! What the tests share.

use carerank::{Dataset, Estimate, Fit, Input, Item, Level, RankBy, Spec};
use proptest::test_runner::{Config, RngSeed};
use std::path::PathBuf;

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

#[track_caller]
pub fn close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance * expected.abs().max(1.0), "found {found}, expected {expected}");
}

pub fn games(text: impl Into<Vec<u8>>) -> Input {
    Input::bytes("games", text)
}

/// A file of `tests/data`.
pub fn sample(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name)
}

pub fn tempting(name: &str) -> Input {
    Input::file(sample("statistics").join(name))
}

pub fn codes(notices: &[carerank::Notice]) -> Vec<&'static str> {
    notices.iter().map(carerank::Notice::code).collect()
}

/// An item's wins, losses and ties.
#[track_caller]
pub fn record(fit: &Fit, id: &str) -> [f64; 3] {
    let record = fit.item(id, level()).unwrap().record;
    [record.wins, record.losses, record.ties]
}

/// `A>B A=C` as a file.
pub fn results(list: &str) -> String {
    let row = |result: &str| match result.split_once('>') {
        Some((winner, loser)) => format!("{winner},{loser},model_a\n"),
        None => result.replace('=', ",") + ",tie\n",
    };
    "model_a,model_b,winner\n".to_owned() + &list.split_whitespace().map(row).collect::<String>()
}

#[track_caller]
pub fn fit(input: Input, spec: Spec) -> Fit {
    Fit::new(&input.load().unwrap(), &spec).unwrap()
}

#[track_caller]
pub fn plain(input: Input) -> Fit {
    fit(input, Spec::default())
}

pub fn with(covariates: &[&str]) -> Spec {
    Spec::default().covariates(covariates.iter().copied())
}

/// The message of a failure to load or to fit.
#[track_caller]
pub fn refusal(input: Input, spec: Spec) -> String {
    input.load().and_then(|data: Dataset| Fit::new(&data, &spec)).unwrap_err().to_string()
}

pub fn level() -> Level {
    Level::default()
}

pub fn ranking(fit: &Fit) -> Vec<Item> {
    fit.ranking(RankBy::Score, level())
}

#[track_caller]
pub fn score(fit: &Fit, id: &str) -> Estimate {
    fit.item(id, level()).unwrap().score.unwrap()
}

#[track_caller]
pub fn mentions(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "expected {parts:?} in: {text}");
}

#[track_caller]
pub fn warns(fit: &Fit, parts: &[&str]) {
    let warnings = fit.warnings();
    assert!(
        warnings.iter().any(|warning| parts.iter().all(|part| warning.contains(part))),
        "expected {parts:?} in one of {warnings:#?}"
    );
}

/// The same items in the same order, with the same figures.
#[track_caller]
pub fn same(found: &Fit, expected: &Fit) {
    let outline =
        |fit: &Fit| ranking(fit).into_iter().map(|item| (item.id, item.rank, item.status)).collect::<Vec<_>>();
    assert_eq!(outline(found), outline(expected));
    let figures = |fit: &Fit| {
        let items = ranking(fit).into_iter().flat_map(|item| [item.score, item.intrinsic]).flatten();
        items
            .chain(fit.coefficients(level()).into_iter().map(|row| row.estimate))
            .flat_map(|estimate| [estimate.value, estimate.se])
            .collect::<Vec<_>>()
    };
    assert_eq!(figures(found).len(), figures(expected).len());
    for (found, expected) in figures(found).into_iter().zip(figures(expected)) {
        close(found, expected, 1e-8);
    }
}

/// A folder for files, and the program run in it.
pub struct Desk(pub tempfile::TempDir);

pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn file(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.0.path().join(name);
        std::fs::write(&path, content).unwrap();
        path
    }

    pub fn command(&self, arguments: &str) -> assert_cmd::Command {
        let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_carerank"));
        command.current_dir(self.0.path()).env("COLUMNS", "100").args(shlex::split(arguments).unwrap());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        let output = self.command(arguments).output().unwrap();
        Run {
            code: output.status.code().unwrap(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    #[track_caller]
    pub fn out(&self, arguments: &str) -> String {
        let run = self.run(arguments);
        assert_eq!(run.code, 0, "{arguments}: {}", run.err);
        run.out
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_str(&self.out(&format!("{arguments} --format json"))).unwrap()
    }

    /// Checks that it fails with this status and one line that has all the parts.
    #[track_caller]
    pub fn fails(&self, arguments: &str, code: i32, parts: &[&str]) {
        let run = self.run(arguments);
        assert_eq!((run.code, run.out.as_str(), run.err.lines().count()), (code, "", 1), "{arguments}: {}", run.err);
        mentions(&run.err, parts);
    }
}
