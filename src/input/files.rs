//! The opened files, which can be read again under other options.

use super::comparisons::trials::{self, Sides};
use super::comparisons::{self, Additions, CountedRows, Offers, Plan};
use super::items::Listing;
use super::paths;
use super::source::{MEMORY_BYTES, Source};
use super::table::Table;
use crate::data::{Dataset, ItemTable, Names, Observations, Pairs, Reading, formula, header};
use crate::feedback::{Control, Error, FileNote, Notice, Result};
use crate::settings::{Dialect, FileRole, Input, Matchup, Origin, flags};
use std::sync::Arc;

pub struct Files {
    pub table: Table,
    items: Option<ItemTable>,
    /// The comparisons, then any items file.
    sources: Vec<Source>,
    forms: Forms,
    /// Of the folders and patterns.
    notices: Vec<Notice>,
}

/// What a reading cannot change without opening the files again.
#[derive(PartialEq)]
struct Forms {
    comparisons: Dialect,
    items: Option<(Origin, Dialect)>,
    is_growing: bool,
}

impl Forms {
    fn of(input: &Input) -> Self {
        let (sheet, header_line) = (input.items_sheet.clone(), input.items_header_line);
        let of_items = Dialect { sheet, header_line, ..input.dialect.for_items() };
        let items = input.items.clone().map(|origin| (origin, of_items));
        Self { comparisons: input.dialect.clone(), items, is_growing: input.is_growing }
    }
}

/// The ids, or only the options where a form has named every column like `Rank these [Plum]`.
fn own_labels(ids: &[String]) -> Vec<String> {
    let Some((question, _)) = ids.first().and_then(|id| id.split_once(" [")) else { return ids.to_vec() };
    let option = |id: &String| Some(id.strip_prefix(question)?.strip_prefix(" [")?.strip_suffix(']')?.to_owned());
    let options: Option<Vec<String>> = ids.iter().map(option).collect();
    options.filter(|_| question.contains(' ')).unwrap_or_else(|| ids.to_vec())
}

impl Input {
    /// Reads the files.
    pub fn load(&self) -> Result<Dataset> {
        let control = Control::default();
        Files::open(self, &control)?.load(self, &control)
    }

    /// The items file alone, as a dataset with no contests.
    pub(crate) fn load_items(&self) -> Result<Dataset> {
        let Some((origin, dialect)) = Forms::of(self).items else {
            return Err(Error::usage("with no results, something must list the items").advise("", &flags::ITEMS));
        };
        let (table, mut reading) = (ItemTable::open(&origin, &dialect)?, Reading::default());
        let (names, covariates) = Listing::new(&table, self, &[], &[])?.join(Vec::new(), &mut reading);
        let observations = Observations::new(Pairs::default().into(), names.ids.len(), Vec::new());
        let (names, reading, (crossing, trials, row_order)) = (Arc::new(names), Arc::new(reading), Default::default());
        Ok(Dataset { names, observations, covariates, crossing, trials, row_order, clock: None, reading })
    }
}

impl Files {
    pub fn open(input: &Input, control: &Control) -> Result<Self> {
        Self::open_with(input, control, Source::open)
    }

    /// Opens the files for many passes, between which they may change on disk.
    pub fn snapshot(input: &Input, earlier: Option<&Self>, control: &Control) -> Result<Self> {
        let mut held = 0;
        let files = Self::open_with(input, control, |origin| {
            if let Some(stream) =
                earlier.iter().flat_map(|files| &files.sources).find(|known| known.is_stream_from(origin))
            {
                return Ok(stream.clone());
            }
            let source = Source::open(origin)?;
            held += source.size();
            if held > 4 * MEMORY_BYTES { Ok(source) } else { source.snapshot() }
        })?;
        files.table.expect_many_passes();
        Ok(files)
    }

    fn open_with(input: &Input, control: &Control, mut open: impl FnMut(&Origin) -> Result<Source>) -> Result<Self> {
        control.begin("opening")?;
        if input.origins.iter().any(Origin::is_stdin) && input.items.as_ref().is_some_and(Origin::is_stdin) {
            return Err(Error::usage("only one of the files can be standard input"));
        }
        let mut open = |origin: &Origin, notices: &mut Vec<Notice>| {
            if !input.is_growing {
                return open(origin);
            }
            let (source, is_cut) = Source::so_far(origin)?;
            notices.extend(is_cut.then(|| FileNote::UnfinishedLine.in_file(&source.name, FileRole::Comparisons)));
            Ok(source)
        };
        let (mut sources, mut notices) = (Vec::new(), Vec::new());
        for found in paths::expand(&input.origins, input.items.as_ref(), &mut notices)? {
            let mut source = open(&found.origin, &mut notices)?;
            source.is_one_of_many = found.is_one_of_many;
            sources.push(source);
        }
        let forms = Forms::of(input);
        let table = Table::join(&sources, &forms.comparisons, control)?;
        let mut items = None;
        if let Some((origin, dialect)) = &forms.items {
            let source = open(origin, &mut notices)?;
            items = Some(ItemTable::read(&source, dialect, control)?);
            sources.push(source);
        }
        Ok(Self { table, items, sources, forms, notices })
    }

    pub fn were_opened_for(&self, input: &Input) -> bool {
        self.forms == Forms::of(input)
    }

    /// The dataset, with every covariate that the files hold.
    pub fn load(&self, input: &Input, control: &Control) -> Result<Dataset> {
        let (mut dataset, plan) = self.read(input, control)?;
        self.survey(&plan, &mut dataset, control)?;
        Ok(dataset)
    }

    /// The dataset, and the plan by which it was read.
    pub fn read(&self, input: &Input, control: &Control) -> Result<(Dataset, Arc<Plan>)> {
        control.begin("reading")?;
        let rows = comparisons::read(&self.table, input, control)?;
        let sides = Sides::of(&rows, input);
        let (mut dataset, plan) = self.finish(rows, input)?;
        let additions = self.complete(input, &plan, &mut dataset, control)?;
        trials::add(&self.table, input, (&plan, &additions, sides), &mut dataset, control)?;
        Ok((dataset, plan))
    }

    /// With the comparisons' own columns as covariates too, if these terms need them. That takes a pass over the rows.
    pub fn read_for(&self, input: &Input, terms: &[String], control: &Control) -> Result<(Dataset, Arc<Plan>)> {
        let (mut dataset, plan) = self.read(input, control)?;
        if formula::has_dot(terms) || formula::expand(&dataset, terms).is_err() {
            self.survey(&plan, &mut dataset, control)?;
        }
        Ok((dataset, plan))
    }

    /// Without the trials of settings that nobody gave.
    pub fn read_once(&self, input: &Input, control: &Control) -> Result<(Dataset, Arc<Plan>)> {
        control.begin("reading")?;
        let (mut dataset, plan) = self.finish(comparisons::read(&self.table, input, control)?, input)?;
        self.complete(input, &plan, &mut dataset, control)?;
        Ok((dataset, plan))
    }

    /// Adds the pools and the matchups. Where the items file lacks a matchup's column, the comparisons may hold it.
    fn complete(&self, input: &Input, plan: &Plan, dataset: &mut Dataset, control: &Control) -> Result<Additions> {
        let mut columns = input.contest.iter().filter_map(|term| Matchup::strip(term)).map(|(_, column)| column);
        if columns.any(|column| header::find("column", column, dataset.covariates()).is_err()) {
            self.survey(plan, dataset, control)?;
        }
        let additions = Additions::new(plan, dataset)?;
        additions.complete(dataset).map(|()| additions)
    }

    fn finish(&self, mut rows: CountedRows, input: &Input) -> Result<(Dataset, Arc<Plan>)> {
        let (aliases, plan) = (std::mem::take(&mut rows.aliases), rows.plan.clone());
        let turned = self.items.as_ref().and_then(|items| items.turned_if_across(&rows.spellings));
        let listing = match turned.as_ref().or(self.items.as_ref()) {
            // Where no row is left, the fault is not the items file's, and `finish` names it.
            Some(items) if !rows.spellings.is_empty() => Some(Listing::new(items, input, &rows.spellings, &aliases)?),
            _ => None,
        };
        let mut reading = Reading {
            file: self.table.name.clone(),
            filters: input.filters.clone(),
            notices: [self.notices.clone(), self.table.notices()].concat(),
            ..Reading::default()
        };
        let finished = rows.finish(&self.table, listing.as_ref(), &mut reading);
        let comparisons::Finished { ids, contests, terms, clock, crossing, row_order, .. } =
            finished.map_err(|error| error.in_file(&self.table.name))?;
        let (mut names, covariates) = match listing {
            Some(listing) => listing.join(ids, &mut reading),
            None => (Names { labels: own_labels(&ids).into(), ids: ids.into() }, Vec::new()),
        };
        if let Some(aliases) = aliases.iter().find(|aliases| aliases.are_names && input.label.is_none()) {
            for (id, label) in names.ids.iter().zip(&mut names.labels) {
                if let Some(name) = aliases.of_id.get(id) {
                    label.clone_from(name);
                }
            }
        }
        let observations = Observations::new(contests, names.ids.len(), terms);
        let (names, crossing, reading) = (Arc::new(names), Arc::new(crossing), Arc::new(reading));
        let (trials, row_order) = (Arc::default(), Arc::new(row_order));
        Ok((Dataset { names, observations, covariates, crossing, trials, row_order, clock, reading }, plan))
    }

    /// Looks through the comparisons' other columns. Those that describe the items join the
    /// dataset's covariates; those that describe the contests are returned.
    pub fn survey(&self, plan: &Plan, dataset: &mut Dataset, control: &Control) -> Result<Offers> {
        control.begin("looking for covariates")?;
        let (found, offers) = comparisons::survey(&self.table, plan, dataset, control)?;
        for covariate in found {
            if dataset.covariates().all(|name| name != covariate.name()) {
                dataset.covariates.push(covariate);
            }
        }
        Ok(offers)
    }
}
