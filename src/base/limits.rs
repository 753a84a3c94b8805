//! The sizes past which input is refused. docs/input.md lists them for users.

pub const ITEMS: usize = 1_000_000;
pub const COLUMNS: usize = 10_000;
/// Distinct combinations of pair, outcome, weight, cluster and contest values.
pub const DISTINCT_RESULTS: usize = 20_000_000;
/// All distinct ids together, and likewise all distinct clusters and contest values.
pub const INTERNED_BYTES: usize = 128 << 20;
/// One row, and so one cell.
pub const ROW_BYTES: usize = 16 << 20;
/// A stream out of gzip or standard input.
pub const STREAM_BYTES: u64 = 4 << 30;
/// What has to be held whole: a workbook, an items file, one Parquet column chunk.
pub const HELD_BYTES: usize = 384 << 20;
/// Past this size, gzip may unpack to no more than [`GZIP_RATIO`] times its packed bytes.
pub const GZIP_FREE_BYTES: u64 = 256 << 20;
pub const GZIP_RATIO: u64 = 100;
/// The values in one JSON record, or in a JSON file that is one object.
pub const JSON_VALUES: usize = 1_500_000;
pub const ITEM_CELLS: usize = 20_000_000;
pub const LEVELS: usize = 250;
pub const VERSUS_LEVELS: usize = 40;
pub const SETTINGS: usize = 250;
/// Compared items times settings.
pub const SETTING_SCORES: usize = 1_000_000;
pub const TERMS: usize = 500;
/// Fitted items times terms.
pub const COVARIATE_CELLS: usize = 20_000_000;
pub const DRAWS: usize = 1_000_000;
/// Tested items times draws; on the sparse path, also tested items times fitted items.
pub const DRAW_CELLS: usize = 60_000_000;
/// Above this many fitted items no n×n matrix is formed.
pub const DENSE_ITEMS: usize = 6_000;
/// From this many parameters the n×n work is most of the time, and shorter ways to it are worth their set-up.
pub const LARGE_DENSE: usize = 1_500;

/// The information of an item that single precision holds, and multiplies, without overflow or underflow.
pub(crate) const SINGLE_INFORMATION: std::ops::Range<f64> = 1e-12..1e12;
/// The most that `--dense-limit` may be raised to: one n×n matrix then takes 3.2 GB.
pub const MOST_DENSE_ITEMS: usize = 20_000;
/// Of more rows, about this many are drawn to test whether one voter's tend to agree, or scores drift.
pub const TESTED_ROWS: f64 = 100_000.0;
/// The cells that a thread holds for later passes. A table with more is read again.
pub const HELD_CELLS: usize = 40_000_000;
/// The order of this many first rows is kept, to test whether results chose the pairs.
pub const ORDERED_ROWS: usize = 250_000;
/// Up to this many parameters, errors that are clustered two ways count no contest twice.
pub const TWO_WAY_PARAMETERS: usize = 1000;
/// An n×n matrix is formed only while the large contests hold no more pairs of entrants than this.
pub const DENSE_CROWDING: f64 = 2e8;
pub const ENTRANTS: usize = 200_000;
pub const MEMBERS: usize = 200;
pub const MARGINS: usize = 10;
/// Moving scores have an n×n covariance only up to this much work: n² times the items' active periods.
pub const FILTER_WORK: f64 = 3e11;
/// And up to this many pooled coefficients, each of which takes a solve.
pub const FILTER_POOLED: usize = 300;
/// Their robust covariance, up to this much: the items, times their active periods and the cells.
pub const MOVING_SANDWICH_WORK: usize = 30_000_000;
/// From this many active periods of all the items, memory is what moving scores wait for.
pub const MANY_NODES: usize = 100_000;
pub const CUTS: usize = 1000;
pub const SUGGESTIONS: usize = 10_000;
pub const GROUPS: usize = 40;
/// A check refits some dozens of times, which it does up to these many items and cells.
pub const REFITTED_ITEMS: usize = 2_000;
pub const REFITTED_CELLS: usize = 1_000_000;

/// Contests that one forecast takes, and how often it may play them.
pub const FIXTURES: usize = 1_000_000;
pub const RUNS: usize = 10_000_000;
