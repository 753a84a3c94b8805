//! The rarer settings, which have no row on the options page: the palette finds them, and their value is typed.

use super::App;
use crate::choice::{DateOrder, Decimal};
use crate::error::{Error, Result};
use crate::input::Origin;
use crate::input::table::{delimiter_name, delimiter_named};
use crate::limits;
use crate::report::{Settings, command};
use crate::text::{listing, quoted};
use std::path::PathBuf;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Typed {
    Items,
    Id,
    Label,
    Neutral,
    AsOf,
    Drift,
    Draws,
    Seed,
    DenseLimit,
    Delimiter,
    Encoding,
    Decimal,
    DateOrder,
    HeaderLine,
    Sheet,
    ItemsHeaderLine,
    ItemsSheet,
}

/// Each setting with the name of its flag, and what to type.
pub const TYPED: [(Typed, &str, &str); 17] = [
    (Typed::Items, "items", "a file of covariates, with a row for each item"),
    (Typed::Id, "id", "the items file's column of ids"),
    (Typed::Label, "label", "the items file's column of names to show"),
    (Typed::Neutral, "neutral", "the column that is true where there is no advantage"),
    (Typed::AsOf, "as-of", "the date to rank at, with time on"),
    (Typed::Drift, "drift", "how far a score moves in a year, with time on"),
    (Typed::Draws, "bootstrap", "the number of draws behind the ranks; 0 for none"),
    (Typed::Seed, "seed", "the number from which the random draws start"),
    (Typed::DenseLimit, "dense-limit", "above this many items, errors are estimated"),
    (Typed::Delimiter, "delimiter", "the character between cells, or tab"),
    (Typed::Encoding, "encoding", "the text's encoding, such as windows-1250"),
    (Typed::Decimal, "decimal", "the decimal mark, point or comma"),
    (Typed::DateOrder, "date-order", "of day, month and year: dmy, mdy or ymd"),
    (Typed::HeaderLine, "header-line", "the header's line; 0 if there is none"),
    (Typed::Sheet, "sheet", "the workbook's sheet, by name or number"),
    (Typed::ItemsHeaderLine, "items-header-line", "the header's line in the items file"),
    (Typed::ItemsSheet, "items-sheet", "the items workbook's sheet"),
];

/// A typed path, in which `~` is the home folder as in a shell.
pub fn path(text: &str) -> PathBuf {
    let path = PathBuf::from(text);
    match (path.strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path,
    }
}

fn number<T: FromStr>(text: &str, kind: &str) -> Result<Option<T>> {
    if text.is_empty() {
        return Ok(None);
    }
    text.parse().map(Some).map_err(|_| Error::usage(format!("{} is not {kind}", quoted(text))))
}

fn count<T: FromStr>(text: &str) -> Result<Option<T>> {
    number(text, "a whole number from 0 up")
}

fn word<T: Copy>(text: &str, words: &[(&str, T)]) -> Result<Option<T>> {
    match words.iter().find(|(word, _)| word.eq_ignore_ascii_case(text)) {
        Some((_, value)) => Ok(Some(*value)),
        None if text.is_empty() => Ok(None),
        None => Err(Error::usage(format!("type one of {}", listing(words.iter().map(|(word, _)| word), words.len())))),
    }
}

impl Typed {
    /// Its name, and what to type.
    pub fn words(self) -> (&'static str, &'static str) {
        TYPED.iter().find(|(known, ..)| *known == self).map_or(("", ""), |(_, name, purpose)| (name, purpose))
    }

    /// Blank where nothing was given.
    pub fn text(self, Settings { input, spec, bootstrap, .. }: &Settings) -> String {
        let text = match self {
            Self::Items => input.items.as_ref().and_then(command::path),
            Self::Id => input.id.clone(),
            Self::Label => input.label.clone(),
            Self::Neutral => input.neutral.clone(),
            Self::AsOf => input.as_of.clone(),
            Self::Drift => spec.drift.map(|drift| drift.to_string()),
            Self::Draws => Some(bootstrap.draws.to_string()),
            Self::Seed => Some(bootstrap.seed.to_string()),
            Self::DenseLimit => Some(spec.dense_limit.to_string()),
            Self::Delimiter => input.dialect.delimiter.map(delimiter_name),
            Self::Encoding => input.dialect.encoding.clone(),
            Self::Decimal => input.dialect.decimal.map(|mark| mark.name().to_owned()),
            Self::DateOrder => input.date_order.map(|order| order.name().to_owned()),
            Self::HeaderLine => input.dialect.header_line.map(|line| line.to_string()),
            Self::Sheet => input.dialect.sheet.clone(),
            Self::ItemsHeaderLine => input.items_header_line.map(|line| line.to_string()),
            Self::ItemsSheet => input.items_sheet.clone(),
        };
        text.unwrap_or_default()
    }

    /// What has to be on before this setting means anything, if it is off.
    pub fn lack(self, Settings { input, .. }: &Settings) -> Option<&'static str> {
        match self {
            Self::Id | Self::Label | Self::ItemsHeaderLine | Self::ItemsSheet if input.items.is_none() => {
                Some("There is no items file. To name one, press : and type items.")
            }
            Self::Neutral if !input.advantage => Some("Turn the advantage on first, in pane 1."),
            Self::AsOf | Self::Drift if input.time.is_none() => Some("Turn time on first, in pane 1."),
            _ => None,
        }
    }

    /// Blank text gives the default.
    fn set(self, text: &str, Settings { input, spec, bootstrap, .. }: &mut Settings) -> Result<()> {
        let given = if text.is_empty() { None } else { Some(text.to_owned()) };
        let usual = Settings::new(input.clone());
        match self {
            Self::Items if text == "-" => return Err(Error::usage("standard input is the keyboard; name a file")),
            Self::Items => {
                input.items = given.map(|text| Origin::Path(path(&text)));
                (input.id, input.label, input.items_sheet, input.items_header_line) = (None, None, None, None);
                spec.covariates.clear();
            }
            Self::Id => input.id = given,
            Self::Label => input.label = given,
            Self::Neutral => input.neutral = given,
            Self::AsOf => input.as_of = given,
            Self::Drift => spec.drift = number(text, "a number")?,
            Self::Draws => {
                bootstrap.draws = count(text)?.unwrap_or(usual.bootstrap.draws);
                if bootstrap.draws > 0 {
                    bootstrap.check()?;
                }
            }
            Self::Seed => bootstrap.seed = count(text)?.unwrap_or(usual.bootstrap.seed),
            Self::DenseLimit => {
                spec.dense_limit = count(text)?.unwrap_or(usual.spec.dense_limit);
                if spec.dense_limit > limits::MOST_DENSE_ITEMS {
                    return Err(Error::usage(format!("the most is {}", limits::MOST_DENSE_ITEMS)));
                }
            }
            Self::Delimiter => input.dialect.delimiter = given.as_deref().map(delimiter_named).transpose()?,
            Self::Encoding => input.dialect.encoding = given,
            Self::Decimal => input.dialect.decimal = word(text, Decimal::NAMED)?,
            Self::DateOrder => input.date_order = word(text, DateOrder::NAMED)?,
            Self::HeaderLine => input.dialect.header_line = count(text)?,
            Self::Sheet => input.dialect.sheet = given,
            Self::ItemsHeaderLine => input.items_header_line = count(text)?,
            Self::ItemsSheet => input.items_sheet = given,
        }
        Ok(())
    }
}

impl App {
    pub(super) fn set_typed(&mut self, setting: Typed, text: &str) -> Result<()> {
        // The bundled items show as blank, and enter alone should not take them away.
        if text == setting.text(&self.settings) {
            return Ok(());
        }
        let mut wanted = self.settings.clone();
        setting.set(text, &mut wanted)?;
        self.settings.bootstrap = wanted.bootstrap;
        self.change(|recipe| (recipe.input, recipe.spec) = (wanted.input, wanted.spec));
        Ok(())
    }
}
