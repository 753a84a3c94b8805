//! The opened files, which can be read again under other options.

use super::Input;
use super::comparisons::{self, Offers, Plan};
use super::items::Listing;
use super::source::{Origin, Source};
use super::table::{Dialect, Table};
use crate::control::Control;
use crate::data::{Dataset, ItemTable, Names, Observations, Reading};
use crate::error::{Error, Result};
use std::sync::Arc;

pub struct Files {
    pub table: Table,
    items: Option<ItemTable>,
    sources: (Source, Option<Source>),
}

impl Files {
    pub fn open(input: &Input, control: &Control) -> Result<Self> {
        Self::open_with(input, control, Source::open)
    }

    /// Opens the files for many passes, between which they may change on disk.
    pub fn snapshot(input: &Input, earlier: Option<&Self>, control: &Control) -> Result<Self> {
        Self::open_with(input, control, |origin| {
            let source = earlier.and_then(|files| {
                if *origin == input.origin { Some(&files.sources.0) } else { files.sources.1.as_ref() }
            });
            source.map_or_else(|| Source::open(origin)?.snapshot(), |source| source.reopen(origin))
        })
    }

    fn open_with(input: &Input, control: &Control, open: impl Fn(&Origin) -> Result<Source>) -> Result<Self> {
        control.begin("opening")?;
        if input.origin.is_stdin() && input.items.as_ref().is_some_and(Origin::is_stdin) {
            return Err(Error::usage("only one of the files can be standard input"));
        }
        let sources = (open(&input.origin)?, input.items.as_ref().map(open).transpose()?);
        let table = Table::open(&sources.0, &input.dialect, control)?;
        let dialect = Dialect {
            sheet: input.items_sheet.clone(),
            header_line: input.items_header_line,
            ..input.dialect.for_items()
        };
        let items = sources.1.as_ref().map(|source| ItemTable::read(source, &dialect, control)).transpose()?;
        Ok(Self { table, items, sources })
    }

    pub fn read(&self, input: &Input, control: &Control) -> Result<Dataset> {
        control.begin("reading")?;
        let rows = comparisons::read(&self.table, input, control)?;
        let listing = self.items.as_ref().map(|items| Listing::new(items, input, &rows.spellings)).transpose()?;
        let mut reading =
            Reading { file: self.table.name.clone(), notices: self.table.notices(), ..Reading::default() };
        let contest = rows.plan.contest_names();
        let (ids, pairs) =
            rows.finish(listing.as_ref(), &mut reading).map_err(|error| error.in_file(&self.table.name))?;
        let (names, covariates) = match listing {
            Some(listing) => listing.join(ids, &mut reading),
            None => (Names { labels: ids.clone().into(), ids: ids.into() }, Vec::new()),
        };
        let observations = Observations::new(pairs.into(), names.ids.len(), contest);
        Ok(Dataset { names: Arc::new(names), observations, covariates, reading: Arc::new(reading) })
    }

    /// Looks through the comparisons' other columns. Those that describe the items join the
    /// dataset's covariates; those that describe the contests are returned.
    pub fn survey(&self, input: &Input, dataset: &mut Dataset, control: &Control) -> Result<Offers> {
        control.begin("looking for covariates")?;
        let (found, offers) =
            comparisons::survey(&self.table, &Plan::new(&self.table, input, control)?, dataset, control)?;
        for covariate in found {
            if dataset.covariates().all(|name| name != covariate.name()) {
                dataset.covariates.push(covariate);
            }
        }
        Ok(offers)
    }
}
