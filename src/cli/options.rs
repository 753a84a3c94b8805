//! The options that the explorer and the commands share, and the [`Settings`] that they give.

use super::layout::LayoutFlags;
use crate::choice::{DateOrder, Decimal, Model, StandardErrors, Ties};
use crate::demo::{SEASONS, seasons};
use crate::error::Result;
use crate::inference::{Bootstrap, Level};
use crate::input::table::{Dialect, delimiter_named};
use crate::input::{Input, Origin};
use crate::limits;
use crate::model::{RankBy, Spec};
use crate::notice::FileRole;
use crate::random::DEFAULT_SEED;
use crate::report::command::DEMO;
use crate::report::{Format, Scale, Settings};
use crate::text::split_list;
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::path::{Path, PathBuf};

const PARTS: &[(&str, RankBy)] =
    &[("score", RankBy::Score), ("intrinsic", RankBy::Intrinsic), ("explained", RankBy::Explained)];
const ERRORS: &[(&str, StandardErrors)] =
    &[("model", StandardErrors::Model), ("robust", StandardErrors::Robust), ("sandwich", StandardErrors::Sandwich)];
const TIES: &[(&str, Ties)] = &[("half", Ties::Half), ("model", Ties::Model), ("drop", Ties::Drop)];
const FORMATS: &[(&str, Format)] = &[
    ("table", Format::Table),
    ("json", Format::Json),
    ("csv", Format::Csv),
    ("markdown", Format::Markdown),
    ("svg", Format::Svg),
];

/// Reads a word as one of the library's enums, which stay free of clap.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|(word, _)| *word))
        .map(|word| choices.iter().find(|(known, _)| *known == word).unwrap_or(&choices[0]).1)
}

#[derive(Args)]
#[command(next_help_heading = "Rows")]
struct Rows {
    /// Keep the rows that pass, such as 'date>=2010-01-01' (repeatable; = != < <= > >=)
    #[arg(long = "where", value_name = "RULE")]
    filters: Vec<String>,
    /// The column that says how many times a row counts
    #[arg(long, value_name = "COLUMN")]
    weight: Option<String>,
    /// The column of weights that are not repeats, such as those that balance the pairs
    #[arg(long, value_name = "COLUMN")]
    reweight: Option<String>,
    /// Count a tie as half a win each, give it a chance of its own in the model, or leave it out
    #[arg(long, default_value = "half", value_parser = one_of(TIES))]
    ties: Ties,
    /// Move a win up a grade at each of these margins of score, such as 2,3; ties are then modelled
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    margins: Vec<f64>,
    /// Rank each line-up as one item, and not its members
    #[arg(long)]
    whole_teams: bool,
    /// Rank each group of this column side by side, and test whether they differ (fit and the explorer)
    #[arg(long, value_name = "COLUMN")]
    by: Option<String>,
    /// The column that names each row's judge [default: one named like judge, voter or worker]
    #[arg(long, value_name = "COLUMN")]
    judge: Option<String>,
    /// Leave out the judges that check flags, and say what moves
    #[arg(long)]
    without_flagged: bool,
    /// Count and pass over the rows that are not understood
    #[arg(long)]
    skip_bad_rows: bool,
    /// Keep ids apart that differ only in case, or as 7.0 does from 7
    #[arg(long)]
    exact_ids: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Covariates")]
struct Covariates {
    /// A file with a row for each item, joined by id
    #[arg(long, value_name = "FILE")]
    items: Option<PathBuf>,
    /// Its column of ids
    #[arg(long, value_name = "COLUMN")]
    id: Option<String>,
    /// Its column of names to show
    #[arg(long, value_name = "COLUMN")]
    label: Option<String>,
    /// Item covariates, such as 'log(Attack),Type 1'; also log1p(x) and factor(x)
    #[arg(long, value_name = "LIST")]
    covariates: Vec<String>,
    /// Contest covariates in favour of side a: columns, or the stems of paired columns (len for len_a and len_b)
    #[arg(long, value_name = "LIST")]
    contest: Vec<String>,
    /// Estimate side a's advantage, such as playing at home
    #[arg(long)]
    advantage: bool,
    /// The column that is true where there is no advantage
    #[arg(long, value_name = "COLUMN", requires = "advantage")]
    neutral: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Time")]
struct Time {
    /// Let scores move with this column of dates, seasons or round numbers
    #[arg(long, value_name = "COLUMN")]
    time: Option<String>,
    /// Rank as of this time, and use nothing later [default: the last]
    #[arg(long, value_name = "DATE", requires = "time")]
    as_of: Option<String>,
    /// The standard deviation of a score's change in a year, season or round [default: estimated]
    #[arg(long, value_name = "LOG-ODDS", requires = "time")]
    drift: Option<f64>,
}

#[derive(Args)]
#[command(next_help_heading = "Fit")]
struct Fitting {
    /// Choose the settings that suit the data, and say which and why
    #[arg(long)]
    auto: bool,
    /// [default: care; but for teams, with --time, and where care could rank under half of the items, shrunk, or
    /// guided if the schedule calls for it]
    #[arg(long, value_parser = one_of(&[("care", Model::Care), ("shrunk", Model::Shrunk), ("guided", Model::Guided)]))]
    model: Option<Model>,
    /// Standard errors: robust suits data with many ties; sandwich is its textbook form, to match other programs
    #[arg(long, default_value = "model", value_parser = one_of(ERRORS))]
    se: StandardErrors,
    /// Make standard errors robust to dependence within this column's values, such as a voter (once or twice)
    #[arg(long, value_name = "COLUMN")]
    cluster: Vec<String>,
    /// List items with fewer games apart, as provisional; they still inform the fit
    #[arg(long, default_value_t = 0, value_name = "N", hide_default_value = true)]
    min_games: u32,
    /// Fix this item's score, on the scale in use, and measure the others from it [default value: 0, or 1000 in Elo]
    #[arg(long, value_name = "ITEM[=VALUE]")]
    anchor: Option<String>,
    /// The confidence level
    #[arg(long, default_value_t = 0.95)]
    level: f64,
    /// The bootstrap's draws; 0 skips likely ranks and rank intervals
    #[arg(long, default_value_t = 2000, value_name = "N")]
    bootstrap: usize,
    /// The same seed gives the same output
    #[arg(long, default_value_t = DEFAULT_SEED, value_name = "N")]
    seed: u64,
    /// Make rank intervals and verdicts hold for all tested items together
    #[arg(long)]
    simultaneous: bool,
    /// The part of the score that is ranked
    #[arg(long, default_value = "score", value_name = "PART", value_parser = one_of(PARTS))]
    rank_by: RankBy,
    /// Show scores in log-odds, or as 1000 + 400/ln 10 × score
    #[arg(long, default_value = "logit", value_parser = one_of(&[("logit", Scale::Logit), ("elo", Scale::Elo)]))]
    scale: Scale,
    /// Above this many items, estimate their standard errors and form no n×n matrix
    #[arg(
        long,
        default_value_t = limits::DENSE_ITEMS as u32,
        value_name = "N",
        value_parser = clap::value_parser!(u32).range(..=limits::MOST_DENSE_ITEMS as i64)
    )]
    dense_limit: u32,
}

#[derive(Args)]
#[command(next_help_heading = "File form (detected unless given)")]
struct Form {
    /// The character between cells, or tab
    #[arg(long, value_name = "CHAR", value_parser = delimiter_named)]
    delimiter: Option<u8>,
    /// The text encoding, such as windows-1250
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The decimal mark
    #[arg(long, value_name = "MARK", value_parser = one_of(Decimal::NAMED))]
    decimal: Option<Decimal>,
    /// The order of day and month in dates such as 01/02/2024
    #[arg(long, value_name = "ORDER", value_parser = one_of(DateOrder::NAMED))]
    date_order: Option<DateOrder>,
    /// The header's line; 0 if there is none, and the columns are then column1, column2, …
    #[arg(long, value_name = "N")]
    header_line: Option<u64>,
    /// The same, for the items file
    #[arg(long, value_name = "N", requires = "items")]
    items_header_line: Option<u64>,
    /// The workbook's sheet, by name or number
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The same, for the items file
    #[arg(long, value_name = "NAME", requires = "items")]
    items_sheet: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// svg is for fit, history and check [default: table]
    #[arg(long, value_parser = one_of(FORMATS))]
    pub format: Option<Format>,
    /// Print this table of the JSON as CSV, such as coefficients
    #[arg(long, value_name = "NAME")]
    pub table: Option<String>,
}

#[derive(Args)]
pub struct Shared {
    #[command(flatten)]
    covariates: Covariates,
    #[command(flatten)]
    fitting: Fitting,
    #[command(flatten)]
    time: Time,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    rows: Rows,
    #[command(flatten)]
    layout: LayoutFlags,
    #[command(flatten)]
    form: Form,
}

impl Shared {
    pub fn settings(&self, files: &[PathBuf]) -> Result<Settings> {
        let Fitting { model, se, level, bootstrap, seed, simultaneous, rank_by, scale, dense_limit, .. } = self.fitting;
        Ok(Settings {
            spec: Spec {
                needs_prior: false,
                model,
                covariates: lists(&self.covariates.covariates),
                errors: se,
                dense_limit: dense_limit as usize,
                min_games: self.fitting.min_games,
                drift: self.time.drift,
                anchor: self.fitting.anchor.as_deref().map(|text| anchor(text, scale)),
            },
            bootstrap: Bootstrap {
                draws: bootstrap,
                seed,
                by: rank_by,
                level: Level::new(level)?,
                simultaneous,
                items: Vec::new(),
            },
            scale,
            is_auto: self.fitting.auto,
            judge: self.rows.judge.clone(),
            groups: self.rows.by.clone(),
            ..Settings::new(self.input(files)?)
        })
    }

    pub fn leaves_out_flagged(&self) -> bool {
        self.rows.without_flagged
    }

    pub fn has_groups(&self) -> bool {
        self.rows.by.is_some()
    }

    fn input(&self, files: &[PathBuf]) -> Result<Input> {
        let Self { covariates, rows, form, .. } = self;
        let base = if files.is_empty() || files == [Path::new(DEMO)] {
            crate::demo::input()
        } else if files == [Path::new(SEASONS[0])] {
            seasons()
        } else {
            Input::files(files)
        };
        Ok(Input {
            dialect: Dialect {
                delimiter: form.delimiter,
                encoding: form.encoding.clone(),
                decimal: form.decimal,
                header_line: form.header_line,
                sheet: form.sheet.clone(),
                role: FileRole::Comparisons,
            },
            columns: self.layout.columns()?,
            ties: rows.ties,
            margins: rows.margins.clone(),
            whole_teams: rows.whole_teams,
            weight: rows.weight.clone(),
            reweight: rows.reweight.clone(),
            clusters: self.fitting.cluster.clone(),
            filters: rows.filters.clone(),
            date_order: form.date_order,
            time: self.time.time.clone(),
            as_of: self.time.as_of.clone(),
            advantage: covariates.advantage,
            neutral: covariates.neutral.clone(),
            contest: lists(&covariates.contest),
            skip_bad_rows: rows.skip_bad_rows,
            exact_ids: rows.exact_ids,
            items: covariates.items.clone().map(Origin::Path).or(base.items),
            items_sheet: form.items_sheet.clone(),
            items_header_line: form.items_header_line,
            id: covariates.id.clone(),
            label: covariates.label.clone(),
            origins: base.origins,
        })
    }
}

fn lists(lists: &[String]) -> Vec<String> {
    lists.iter().flat_map(|list| split_list(list)).collect()
}

/// The item, and its score in log-odds.
fn anchor(text: &str, scale: Scale) -> (String, f64) {
    if let Some((item, value)) = text.rsplit_once('=')
        && let Ok(value) = value.trim().parse()
    {
        return (item.to_owned(), scale.plain(RankBy::Score).log_odds(value));
    }
    (text.to_owned(), 0.0)
}
