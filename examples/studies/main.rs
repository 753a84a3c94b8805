//! Reruns the studies in docs/: seeded, with progress on standard error.
//!
//!     cargo run --release --example studies -- paper
//!     cargo run --release --example studies -- calibration
//!     cargo run --release --example studies -- schedules
//!     cargo run --release --example studies -- pokemon FOLDER
//!
//! Tables are printed as Markdown. With --docs they also replace those in docs/, beside the plots.

mod calibration;
mod calibration_tables;
mod contest;
mod measure;
mod output;
mod paper;
mod paper_tables;
mod plot;
mod pokemon;
mod schedule_tables;
mod schedules;
mod world;

use clap::{Parser, Subcommand};
use output::Output;

#[derive(Parser)]
struct Arguments {
    #[command(subcommand)]
    study: Study,
    /// Rewrite the tables and plots in docs/
    #[arg(long, global = true)]
    docs: bool,
}

#[derive(Subcommand)]
enum Study {
    /// The simulations of Fan, Hou and Yu, section 5
    Paper,
    /// The coverage of the intervals, and the size and power of the tests
    Calibration {
        #[arg(long, default_value_t = 2000)]
        replicates: u64,
        /// Only the cells whose name has this in it
        #[arg(long, default_value = "", conflicts_with = "docs")]
        only: String,
    },
    /// The coverage of the intervals on leagues, Swiss rounds, ladders and other real schedules
    Schedules {
        #[arg(long, default_value_t = 300)]
        replicates: u64,
        /// Only the designs whose name has this in it
        #[arg(long, default_value = "", conflicts_with = "docs")]
        only: String,
    },
    /// The paper's Pokémon study
    Pokemon {
        /// A folder with combats.csv and pokemon.csv
        folder: std::path::PathBuf,
    },
}

fn main() -> anyhow::Result<()> {
    let Arguments { study, docs } = Arguments::parse();
    match study {
        Study::Paper => paper_tables::run(&Output::new("paper.md", docs)),
        Study::Calibration { replicates, only } => {
            calibration_tables::run(replicates, &only, &Output::new("calibration.md", docs))
        }
        Study::Schedules { replicates, only } => {
            schedule_tables::run(replicates, &only, &Output::new("calibration.md", docs))
        }
        Study::Pokemon { folder } => pokemon::run(&folder, &Output::new("paper.md", docs)),
    }
}
