//! The settings whose value is typed, once the palette has found them.

use super::{App, Tone, paths};
use crate::choice::{DateOrder, Decimal};
use crate::data::term::Transform;
use crate::error::{Error, Result};
use crate::inference::{Level, RankTests};
use crate::input::Origin;
use crate::input::table::{delimiter_name, delimiter_named};
use crate::limits;
use crate::notice::{Change, Remedy};
use crate::report::{Settings, command};
use crate::text::{grouped, listing, quoted};
use crate::tui::jobs::toggles::Source;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Typed {
    Items,
    Id,
    Label,
    Neutral,
    Time,
    AsOf,
    Drift,
    K,
    Level,
    MinGames,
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
pub const TYPED: [(Typed, &str, &str); 21] = [
    (Typed::Items, "items", "a file of covariates, with a row for each item"),
    (Typed::Id, "id", "the items file's column of ids"),
    (Typed::Label, "label", "the items file's column of names to show"),
    (Typed::Neutral, "neutral", "the column that is true where there is no advantage"),
    (Typed::Time, "time", "the column of dates, seasons or rounds, for scores that move"),
    (Typed::AsOf, "as-of", "the date to rank at, with time on"),
    (Typed::Drift, "drift", "how far a score moves in a year, with time on"),
    (Typed::K, "k", "how many places the top has"),
    (Typed::Level, "level", "the confidence level, such as 0.9"),
    (Typed::MinGames, "min-games", "the fewest games that earn a rank"),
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
    pub fn text(self, Settings { input, spec, bootstrap, k, .. }: &Settings) -> String {
        let text = match self {
            Self::Items => input.items.as_ref().and_then(command::path),
            Self::Id => input.id.clone(),
            Self::Label => input.label.clone(),
            Self::Neutral => input.neutral.clone(),
            Self::Time => input.time.clone(),
            Self::AsOf => input.as_of.clone(),
            Self::K => Some(k.to_string()),
            Self::Level => Some(bootstrap.level.get().to_string()),
            Self::MinGames => Some(spec.min_games.to_string()),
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

    /// What has to be there before this setting means anything, if it is not.
    fn lack(self, Settings { input, .. }: &Settings) -> Option<&'static str> {
        match self {
            Self::Id | Self::Label | Self::ItemsHeaderLine | Self::ItemsSheet if input.items.is_none() => {
                Some("there is no items file; to name one, press esc and type :items")
            }
            Self::Neutral if !input.advantage => Some("this file has no sides, so neither has an advantage"),
            Self::AsOf | Self::Drift if input.time.is_none() => {
                Some("no column of dates was found; to name one, press esc and type :time")
            }
            _ => None,
        }
    }

    /// Whether it is a detail of that row of the covariates pane.
    fn belongs_to(self, source: &Source) -> bool {
        matches!(
            (self, source),
            (Self::AsOf | Self::Drift, Source::Time(_)) | (Self::Neutral, Source::Advantage { .. })
        )
    }

    /// Blank text gives the default.
    fn set(self, text: &str, Settings { input, spec, bootstrap, k, .. }: &mut Settings) -> Result<()> {
        let given = if text.is_empty() { None } else { Some(text.to_owned()) };
        let usual = Settings::new(input.clone());
        match self {
            Self::Items if text == "-" => return Err(Error::usage("standard input is the keyboard; name a file")),
            Self::Items => {
                let path = given.map(|text| paths::existing_file(&text, paths::folder_of(input))).transpose()?;
                input.items = path.map(Origin::Path);
                (input.id, input.label, input.items_sheet, input.items_header_line) = (None, None, None, None);
                spec.covariates.clear();
            }
            Self::Id => input.id = given,
            Self::Label => input.label = given,
            Self::Neutral => input.neutral = given,
            Self::Time => Remedy::from(Change::Time(text.to_owned())).apply(input, spec),
            Self::AsOf => input.as_of = given,
            Self::K => *k = count(text)?.unwrap_or(usual.k),
            Self::Level => bootstrap.level = number(text, "a number")?.map_or(Ok(usual.level()), Level::new)?,
            Self::MinGames => spec.min_games = count(text)?.unwrap_or(usual.spec.min_games),
            Self::Drift => spec.drift = number(text, "a number")?,
            Self::Draws => {
                bootstrap.draws = count(text)?.unwrap_or(usual.bootstrap.draws);
                if bootstrap.draws > 0 && bootstrap.check().is_err() {
                    let [least, most] = [bootstrap.fewest_draws(), limits::DRAWS].map(|draws| grouped(draws as f64));
                    return Err(Error::usage(format!("give {least} to {most} draws at this level, or 0 for none")));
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
    /// The settings, with the row of the covariates pane on to which this one belongs.
    fn ready_for(&self, setting: Typed) -> Settings {
        let mut recipe = self.recipe();
        if let Some(loaded) = self.shown.as_ref().map(|shown| &shown.fitted.loaded)
            && let Some(toggle) = loaded.toggles.iter().find(|toggle| setting.belongs_to(&toggle.source))
            && toggle.state(&recipe.input, &recipe.spec.covariates, &loaded.dataset).is_none()
        {
            toggle.set(&mut recipe, Some(Transform::Identity), &loaded.dataset);
        }
        Settings { input: recipe.input, spec: recipe.spec, ..self.settings.clone() }
    }

    pub(super) fn set_typed(&mut self, setting: Typed, text: &str) -> Result<()> {
        // The bundled items show as blank, and enter alone should not take them away.
        if text == setting.text(&self.settings) {
            return Ok(());
        }
        let mut wanted = self.ready_for(setting);
        if let Some(lack) = setting.lack(&wanted) {
            return Err(Error::usage(lack));
        }
        setting.set(text, &mut wanted)?;
        if let (Typed::K, Some(shown)) = (setting, &self.shown) {
            RankTests::check_k(wanted.k, shown.order(wanted.by()).ranked)?;
        }
        let (name, value) = (setting.words().0, setting.text(&wanted));
        self.say(Tone::Plain, format!("{name} is now {}.", if value.is_empty() { "the default" } else { &value }));
        (self.settings.bootstrap, self.settings.k) = (wanted.bootstrap, wanted.k);
        self.change(|recipe| (recipe.input, recipe.spec) = (wanted.input, wanted.spec));
        Ok(())
    }
}
