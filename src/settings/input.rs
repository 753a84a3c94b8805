//! What to read, and how.

use super::{
    Columns, DateOrder, Decimal, Dialect, OrderColumns, Origin, Outcome, Repeats, SideColumns, Ties, Unlisted,
};
use std::path::PathBuf;

/// The files to read and how to read them. Whatever is not set is detected.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Input {
    pub(crate) origins: Vec<Origin>,
    /// Whether the files are still being written.
    pub(crate) is_growing: bool,
    pub(crate) dialect: Dialect,
    pub(crate) columns: Columns,
    pub(crate) ties: Ties,
    pub(crate) margins: Vec<f64>,
    pub(crate) whole_teams: bool,
    pub(crate) share: Option<String>,
    pub(crate) unlisted: Option<Unlisted>,
    pub(crate) weight: Option<String>,
    pub(crate) reweight: Option<String>,
    pub(crate) clusters: Vec<String>,
    pub(crate) filters: Vec<String>,
    pub(crate) date_order: Option<DateOrder>,
    pub(crate) time: Option<String>,
    pub(crate) as_of: Option<String>,
    pub(crate) advantage: bool,
    pub(crate) neutral: Option<String>,
    pub(crate) contest: Vec<String>,
    pub(crate) per: Option<String>,
    pub(crate) skip_bad_rows: bool,
    pub(crate) aliases: Vec<String>,
    pub(crate) exact_ids: bool,
    pub(crate) items: Option<Origin>,
    pub(crate) items_sheet: Option<String>,
    pub(crate) items_header_line: Option<u64>,
    pub(crate) id: Option<String>,
    pub(crate) label: Option<String>,
}

impl Input {
    /// Comparisons in a file, in a folder's files, in those that match a pattern such as `games/*.csv`,
    /// or on standard input if the path is `-`.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self::files([path])
    }

    /// Several such, joined by column name. The column `file` then holds each row's file's name.
    pub fn files<P: Into<PathBuf>>(paths: impl IntoIterator<Item = P>) -> Self {
        Self::new(paths.into_iter().map(|path| Origin::Path(path.into())).collect())
    }

    /// Comparisons in memory, in any format that a file may have. Messages call them `name`.
    pub fn bytes(name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self::new(vec![Origin::Memory { name: name.to_owned(), bytes: bytes.into().into() }])
    }

    pub(super) fn new(origins: Vec<Origin>) -> Self {
        Self {
            origins,
            is_growing: false,
            dialect: Dialect::default(),
            columns: Columns::default(),
            ties: Ties::Half,
            margins: Vec::new(),
            whole_teams: false,
            share: None,
            unlisted: None,
            weight: None,
            reweight: None,
            clusters: Vec::new(),
            filters: Vec::new(),
            date_order: None,
            time: None,
            as_of: None,
            advantage: false,
            neutral: None,
            contest: Vec::new(),
            per: None,
            skip_bad_rows: false,
            aliases: Vec::new(),
            exact_ids: false,
            items: None,
            items_sheet: None,
            items_header_line: None,
            id: None,
            label: None,
        }
    }

    /// A file with a row for each item and its covariates.
    pub fn items_file(self, path: impl Into<PathBuf>) -> Self {
        Self { items: Some(Origin::Path(path.into())), ..self }
    }

    /// Like [`Self::items_file`], from memory.
    pub fn items_bytes(self, name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self { items: Some(Origin::Memory { name: name.to_owned(), bytes: bytes.into().into() }), ..self }
    }

    /// The items file's column of ids.
    pub fn id(self, column: &str) -> Self {
        Self { id: Some(column.to_owned()), ..self }
    }

    /// The items file's column of names to show.
    pub fn label(self, column: &str) -> Self {
        Self { label: Some(column.to_owned()), ..self }
    }

    /// The columns that name the two sides. `kind+level` is an id made of two columns.
    pub fn sides(self, a: &str, b: &str) -> Self {
        self.with_sides(SideColumns::Two([a.to_owned(), b.to_owned()]))
    }

    /// The column that names both sides, as in `Ash vs Elm`.
    pub fn sides_in(self, column: &str) -> Self {
        self.with_sides(SideColumns::OneCell(column.to_owned()))
    }

    /// The column that names a row's own side, where each side has a row. It needs [`Self::game`].
    pub fn side(self, column: &str) -> Self {
        self.with_sides(SideColumns::Own(column.to_owned()))
    }

    /// The table is a square matrix of its rows' wins over its columns.
    pub fn matrix(self) -> Self {
        self.with_sides(SideColumns::Matrix)
    }

    /// The columns that name the members of each side. A side's strength is the sum of its members' scores.
    pub fn teams(self, a: &[&str], b: &[&str]) -> Self {
        self.with_sides(SideColumns::Teams([a, b].map(|side| side.iter().map(|column| (*column).to_owned()).collect())))
    }

    /// The sides' cells name several members, with this between them.
    pub fn separator(mut self, separator: &str) -> Self {
        self.columns.separator = Some(separator.to_owned());
        self
    }

    /// The column that names each row's member, where a side has a row for each.
    pub fn member(mut self, column: &str) -> Self {
        self.columns.member = Some(column.to_owned());
        self
    }

    /// The column, or the stem of the members' columns, that says how much each member played. Its largest value
    /// counts as a whole member.
    pub fn share(self, column: &str) -> Self {
        Self { share: Some(column.to_owned()), ..self }
    }

    /// What it means that an order leaves an item out, or gives it a blank or 0 for a rank.
    pub fn unlisted(self, unlisted: Unlisted) -> Self {
        Self { unlisted: Some(unlisted), ..self }
    }

    /// Ranks each line-up as one item, and not its members.
    pub fn whole_teams(self) -> Self {
        Self { whole_teams: true, ..self }
    }

    /// The table holds finishing orders.
    pub fn orders(self, columns: OrderColumns) -> Self {
        self.with_sides(SideColumns::Orders(columns))
    }

    fn with_sides(mut self, sides: SideColumns) -> Self {
        self.columns.sides = Some(sides);
        self
    }

    /// How a row says who won.
    pub fn outcome(mut self, outcome: Outcome) -> Self {
        self.columns.outcome = Some(outcome);
        self
    }

    /// The values of the outcome column that mean a win for side a, a win for side b, and a tie.
    pub fn outcome_values(mut self, a: &str, b: &str, ties: &[&str]) -> Self {
        self.columns.outcome_values = [a, b].iter().chain(ties).map(|value| (*value).to_owned()).collect();
        self
    }

    /// Turns every result round: the lower score wins, or the side that is not named.
    pub fn reverse(mut self) -> Self {
        self.columns.is_reversed = true;
        self
    }

    /// The column that the rows of one game share, which then counts once.
    pub fn game(mut self, column: &str) -> Self {
        self.columns.game = Some(column.to_owned());
        self
    }

    /// How several rows tell of one game. With [`Self::game`] alone it is [`Repeats::SameGame`].
    pub fn repeats(mut self, repeats: Repeats) -> Self {
        self.columns.repeats = Some(repeats);
        self
    }

    /// The values of the outcome column, from side a's clearest win to side b's. A middle one is a tie.
    pub fn grades(mut self, values: &[&str]) -> Self {
        self.columns.grades = values.iter().map(|value| (*value).to_owned()).collect();
        self
    }

    /// A win moves up a grade at each of these margins of score, and ties are modelled.
    pub fn margins(self, margins: &[f64]) -> Self {
        Self { margins: margins.to_vec(), ..self }
    }

    /// What a tie counts for.
    pub fn ties(self, ties: Ties) -> Self {
        Self { ties, ..self }
    }

    /// A column that says how many times each row counts.
    pub fn weight(self, column: &str) -> Self {
        Self { weight: Some(column.to_owned()), ..self }
    }

    /// A column of weights that are not repeats, such as those that balance the pairs. Only their
    /// ratios matter, and standard errors are then robust.
    pub fn reweight(self, column: &str) -> Self {
        Self { reweight: Some(column.to_owned()), ..self }
    }

    /// A column whose equal values mark rows that may depend on each other, such as a voter.
    /// Standard errors are then cluster-robust.
    pub fn cluster(self, column: &str) -> Self {
        Self { clusters: vec![column.to_owned()], ..self }
    }

    /// Two such columns, like a voter and a prompt: rows may depend on each other if they share either.
    pub fn cluster_both(self, one: &str, other: &str) -> Self {
        Self { clusters: vec![one.to_owned(), other.to_owned()], ..self }
    }

    /// Keeps the rows that pass a rule such as `date>=2010-01-01`. Rules add up.
    pub fn filter(mut self, rule: &str) -> Self {
        self.filters.push(rule.to_owned());
        self
    }

    /// The column of dates, seasons or round numbers. Scores then move with time, in [`Model::Shrunk`](crate::Model).
    pub fn time(self, column: &str) -> Self {
        Self { time: Some(column.to_owned()), ..self }
    }

    /// Ranks as of this time, such as `2020-06-30`, and uses nothing later. It needs [`Self::time`].
    pub fn as_of(self, time: &str) -> Self {
        Self { as_of: Some(time.to_owned()), ..self }
    }

    /// Adds the contest term `advantage`: 1 for side a, or 0 where the `neutral` column is true.
    pub fn advantage(self, neutral: Option<&str>) -> Self {
        Self { advantage: true, neutral: neutral.map(str::to_owned), ..self }
    }

    /// Adds a contest term in favour of side a: a column, or the stem of two paired columns. Or adds a matchup
    /// of those or of an item covariate: `higher(x)` for numbers, or `versus(x)` for levels.
    pub fn contest(mut self, term: &str) -> Self {
        self.contest.push(term.to_owned());
        self
    }

    /// A column of settings, such as a surface. Each item then has a score in each, near to its usual one.
    pub fn per(self, column: &str) -> Self {
        Self { per: Some(column.to_owned()), ..self }
    }

    /// Counts and passes over the rows that cannot be understood, which are otherwise an error.
    pub fn skip_bad_rows(self) -> Self {
        Self { skip_bad_rows: true, ..self }
    }

    /// The byte between cells of delimited text.
    pub fn delimiter(mut self, byte: u8) -> Self {
        self.dialect.delimiter = Some(byte);
        self
    }

    /// The text encoding of both files, such as `windows-1250`.
    pub fn encoding(mut self, name: &str) -> Self {
        self.dialect.encoding = Some(name.to_owned());
        self
    }

    /// The decimal mark of both files.
    pub fn decimal(mut self, mark: Decimal) -> Self {
        self.dialect.decimal = Some(mark);
        self
    }

    /// The order of day and month in dates such as 01/02/2024.
    pub fn date_order(self, order: DateOrder) -> Self {
        Self { date_order: Some(order), ..self }
    }

    /// The header's line, from 1. With 0 there is none, and the columns are `column1`, `column2`, ….
    pub fn header_line(mut self, line: u64) -> Self {
        self.dialect.header_line = Some(line);
        self
    }

    /// Like [`Self::header_line`], for the items file.
    pub fn items_header_line(self, line: u64) -> Self {
        Self { items_header_line: Some(line), ..self }
    }

    /// The workbook's sheet, by name or number.
    pub fn sheet(mut self, sheet: &str) -> Self {
        self.dialect.sheet = Some(sheet.to_owned());
        self
    }

    /// Like [`Self::sheet`], for the items file.
    pub fn items_sheet(self, sheet: &str) -> Self {
        Self { items_sheet: Some(sheet.to_owned()), ..self }
    }

    /// Takes two names as one item, by a rule such as `Zaire=DR Congo`. It goes by the second. Rules add up.
    pub fn alias(mut self, rule: &str) -> Self {
        self.aliases.push(rule.to_owned());
        self
    }

    /// Keeps ids apart that differ only in case, or as `7.0` does from `7`.
    pub fn exact_ids(self) -> Self {
        Self { exact_ids: true, ..self }
    }
}
