//! The command line, as clap reads it.

use super::options::{OfForecasts, Output, Shared};
use crate::base::random::DEFAULT_SEED;
use crate::data::clock::Period;
use crate::simulate::Contested;
use clap::{Args, Parser, Subcommand, ValueEnum};
use std::path::PathBuf;

const FILES: &str = "The comparisons: files, a folder or a quoted pattern, in CSV, JSON, a workbook, Parquet or PGN, \
                     perhaps in gzip; - for standard input; @demo, @seasons or @cards for simulated data";

const PERIODS: &[(&str, Period)] =
    &[("week", Period::Week), ("month", Period::Month), ("quarter", Period::Quarter), ("year", Period::Year)];
const EXAMPLES: &str = "\
Examples:
  carerank                                    explore the simulated demo league
  carerank votes.csv                          explore your own comparisons
  carerank games.csv --items teams.csv        with covariates to toggle
  carerank fit @demo --covariates 'log(payroll),region' --advantage --neutral neutral
  carerank top-k @demo --k 10 --simultaneous
  carerank fit @demo --auto --format html > ranking.html
  carerank fit votes.jsonl.gz --se robust --scale elo --format json

Exit status: 0 on success, 1 on bad data, 2 on bad usage.";

/// Rank items from pairwise comparisons, and see how sure the ranking is.
///
/// With no command, opens the explorer on FILE, or on a simulated league if there is none.
/// Where there is no terminal, or --format is given, it prints what `fit` prints.
#[derive(Parser)]
#[command(
    name = "carerank",
    version,
    args_conflicts_with_subcommands = true,
    after_help = EXAMPLES,
    max_term_width = 100
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub explore: Explore,
}

#[derive(Args)]
pub struct Explore {
    #[arg(value_name = "FILE", help = FILES)]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub shared: Shared,
    #[command(flatten)]
    pub forecast: OfForecasts,
    /// K of the top-K test [default: 10]
    #[arg(long, help_heading = "Explorer", value_parser = clap::value_parser!(u32).range(1..))]
    pub k: Option<u32>,
    /// Draw with ASCII characters only
    #[arg(long, help_heading = "Explorer")]
    pub ascii: bool,
    /// Leave the mouse to the terminal
    #[arg(long, help_heading = "Explorer")]
    pub no_mouse: bool,
}

#[derive(Args)]
pub struct Data {
    #[arg(value_name = "FILE", required = true, help = FILES)]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub shared: Shared,
}

#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Print the ranking, its intervals and the coefficients
    #[command(after_help = "Example:\n  carerank fit @demo --covariates 'log(payroll),squad_age' --top 10")]
    Fit {
        /// List only the first N items [default: all, and 40 in svg]
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
        top: Option<u32>,
        /// Give each item's chance of being among the best K [default: 10, or 1 with few items]
        #[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
        k: Option<u32>,
        #[command(flatten)]
        data: Data,
    },
    /// Give each item's chance of the top K, and test it
    #[command(after_help = "Example:\n  carerank top-k @demo --k 10 --simultaneous")]
    TopK {
        /// How many places the top has
        #[arg(long)]
        k: usize,
        /// Test only this item, by id or name (repeatable)
        #[arg(long, value_name = "ID")]
        item: Vec<String>,
        #[command(flatten)]
        data: Data,
    },
    /// Compare two items: difference, chance to win and record
    #[command(
        after_help = "Example:\n  carerank compare games.csv Boston Detroit",
        override_usage = "carerank compare [OPTIONS] <FILE>... <A> <B>"
    )]
    Compare {
        /// The files of comparisons, and then the two items, by id or name; a line-up is like Ash+Elm
        #[arg(value_name = "FILE... A B", required = true)]
        words: Vec<PathBuf>,
        /// Give this one of the two the advantage; needs --advantage
        #[arg(long, value_name = "ID")]
        home: Option<String>,
        #[command(flatten)]
        shared: Shared,
    },
    /// Give the chances in the contests that are still to be played
    #[command(after_help = "Example:\n  carerank forecast games.csv --advantage --standings --k 4")]
    Forecast {
        /// How many places the top of an event or of the standings has [default: 3]
        #[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
        k: Option<u32>,
        #[command(flatten)]
        forecast: OfForecasts,
        #[command(flatten)]
        data: Data,
    },
    /// Predict new or changed items' scores from their covariates
    #[command(
        after_help = "Example:\n  carerank predict games.csv --items teams.csv --covariates payroll --new promoted.csv"
    )]
    Predict {
        /// The items to score, with the columns of the items file
        #[arg(long, value_name = "FILE")]
        new: PathBuf,
        /// The column that names the item whose intrinsic score a row inherits [default: base]
        #[arg(long, value_name = "COLUMN")]
        base: Option<String>,
        /// Inherit only what passes the paper's soft threshold
        #[arg(long)]
        soft_threshold: bool,
        /// Give the chance of beating this item [default: an average one]
        #[arg(long, value_name = "ID")]
        against: Option<String>,
        #[command(flatten)]
        data: Data,
    },
    /// Find which covariates help on held-out data
    #[command(visible_alias = "cv", after_help = "Example:\n  carerank cv @demo --covariates 'log(payroll),kit_hue'")]
    CrossValidate {
        /// The number of folds
        #[arg(long, default_value_t = 5, value_name = "N")]
        folds: usize,
        /// Search for the terms that help most: columns, curves, products and matchups
        #[arg(long)]
        search: bool,
        #[command(flatten)]
        data: Data,
    },
    /// Check the ranking: its scale, judges, top and reliability
    #[command(after_help = "Example:\n  carerank check votes.csv --judge worker --k 5")]
    Check {
        /// How many places the top has [default: 10]
        #[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
        k: Option<u32>,
        #[command(flatten)]
        data: Data,
    },
    /// List the best comparisons to make next; as CSV, a form
    #[command(after_help = "Example:\n  carerank next @demo --k 10 --count 20 --format csv")]
    Next {
        /// Settle the top K
        #[arg(long)]
        k: Option<usize>,
        /// Settle this item's place, by id or name
        #[arg(long, value_name = "ID", conflicts_with = "k")]
        item: Option<String>,
        /// How many comparisons [default: 20; with no results, as many as there are items]
        #[arg(long, value_name = "N")]
        count: Option<usize>,
        /// The results so far, as for fit; with --items there need be none
        #[arg(value_name = "FILE", required_unless_present = "items")]
        files: Vec<PathBuf>,
        #[command(flatten)]
        shared: Shared,
    },
    /// Trace items' scores over time
    #[command(after_help = "Example:\n  carerank history @seasons --time date --format svg")]
    History {
        /// Trace this item, by id or name (repeatable) [default: the best three]
        #[arg(long, value_name = "ID")]
        item: Vec<String>,
        #[command(flatten)]
        data: Data,
    },
    /// Test forecasts: refit on the past, and forecast what follows
    #[command(after_help = "Example:\n  carerank backtest @seasons --time date --from 2023-01-01 --every quarter")]
    Backtest {
        /// The first cut [default: four cuts in the last fifth of the contests]
        #[arg(long, value_name = "DATE")]
        from: Option<String>,
        /// The time between cuts [default: quarter, or one season or round]
        #[arg(long, value_name = "PERIOD", value_parser = super::options::one_of(PERIODS))]
        every: Option<Period>,
        #[command(flatten)]
        data: Data,
    },
    /// Make data from the model, with the truth beside it
    #[command(after_help = "Example:\n  carerank simulate --design paper --density 0.4 --games 5 --out study")]
    Simulate(Simulate),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    Man,
}

impl Command {
    /// Its files of comparisons and the options that go with them, if it reads any.
    pub fn data(&self) -> Option<(&[PathBuf], &Shared)> {
        match self {
            Self::Fit { data, .. }
            | Self::TopK { data, .. }
            | Self::Forecast { data, .. }
            | Self::Predict { data, .. }
            | Self::CrossValidate { data, .. }
            | Self::Check { data, .. }
            | Self::History { data, .. }
            | Self::Backtest { data, .. } => Some((&data.files, &data.shared)),
            Self::Next { files, shared, .. } => Some((files, shared)),
            Self::Compare { words, shared, .. } => Some((&words[..words.len().saturating_sub(2)], shared)),
            Self::Simulate(_) | Self::Completions { .. } | Self::Man => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Design {
    /// Named teams, an uneven schedule, draws and a home advantage
    League,
    /// Section 5.1 of Fan, Hou and Yu
    Paper,
}

#[derive(Args)]
pub struct Simulate {
    /// What to simulate
    #[arg(long, value_enum, default_value_t = Design::League)]
    pub design: Design,
    /// In a league, the kind of contest
    #[arg(long, value_enum, default_value_t = Contested::Pairs)]
    pub kind: Contested,
    /// The number of items [default: 60 in a league, 200 in the paper's design]
    #[arg(long, value_name = "N")]
    pub n: Option<usize>,
    /// Games for each team on average in a league [default: 120]; for each pair that meets in the paper's design, its
    /// L [default: 25]
    #[arg(long, value_name = "N")]
    pub games: Option<u64>,
    /// In the paper's design, the number of covariates [default: 5]
    #[arg(long, value_name = "N")]
    pub d: Option<usize>,
    /// In the paper's design, the chance that a pair meets, its p [default: 0.5]
    #[arg(long, value_name = "P")]
    pub density: Option<f64>,
    /// The same seed gives the same data
    #[arg(long, default_value_t = DEFAULT_SEED, value_name = "N")]
    pub seed: u64,
    /// Write comparisons.csv, items.csv, truth.csv and coefficients.csv into this folder
    #[arg(long, value_name = "FOLDER", conflicts_with_all = ["format", "table"])]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub output: Output,
}
