//! The rows of a file as items to predict.

use super::predict::Resolved;
use super::values::Value;
use super::{Prediction, Predictions};
use crate::error::{Error, Result};
use crate::input::cell::is_missing;
use crate::input::items::ItemTable;
use crate::model::Fit;
use crate::text::quoted;
use foldhash::HashMap;

impl Fit {
    /// Predicts each row. A row inherits from the item in its `base` column; with none, from
    /// the fitted item of its own id; and otherwise it is new. Returns what was detected beside the rows.
    pub(crate) fn predict_table(
        &self,
        table: &ItemTable,
        base: Option<&str>,
        options: &Predictions,
    ) -> Result<(Vec<Prediction>, String)> {
        let (dataset, header) = (&self.point.dataset, &table.header);
        let base = base.map(|name| table.column(name)).transpose()?.or_else(|| header.with_keys(&["base"]).next());
        let is_covariate = |column: &usize| dataset.covariates().any(|name| name == header.names[*column]);
        let first_free = || {
            header
                .all()
                .into_iter()
                .find(|column| !header.is_unnamed(*column) && Some(*column) != base && !is_covariate(column))
        };
        let id = dataset.reading.id_column.as_ref().and_then(|name| header.find(name).ok()).or_else(first_free);
        let label = id.and_then(|id| table.label_column(id)).filter(|label| Some(*label) != base);
        let role = |column: Option<usize>| column.map_or("none".to_owned(), |column| quoted(&header.names[column]));
        let detected = format!("{}: id {}, base {}", table.name, role(id), role(base));
        let mut columns = Vec::new();
        for active in &self.point.terms().active {
            let column = table.column(dataset.covariates[active.term.column].name());
            // Changed items may list only what changes.
            let column = if base.is_some() { column.ok() } else { Some(column?) }.map(|column| &table.columns[column]);
            column.filter(|_| active.levels.is_empty()).map(|column| column.check_numeric()).transpose()?;
            columns.push(column);
        }
        let known: HashMap<&str, usize> = dataset.ids().zip(0..).collect();
        let resolve = |row: usize| {
            let cell = |column: Option<usize>| {
                column.map(|column| table.columns[column].cells.get(row)).filter(|cell| !cell.is_empty())
            };
            let own = cell(id).map_or_else(|| table.positions[row].to_string(), String::from);
            let named = cell(base).filter(|base| known.contains_key(base) || !is_missing(base));
            let base = named.map(|base| known.get(base).copied().map_or_else(|| dataset.find(base), Ok)).transpose();
            let base =
                base.map_err(|error| Error::data(error.to_string()).in_file(&table.name).at(table.positions[row]))?;
            let base = base
                .or_else(|| known.get(own.as_str()).copied().filter(|item| self.point.design().place(*item).is_some()));
            let value = |(active, column): (_, &Option<&std::sync::Arc<_>>)| {
                column.map_or(Value::Missing, |column| Value::of_row(column, active, row))
            };
            let values = self.point.terms().active.iter().zip(&columns).map(value).collect();
            Ok(Resolved { name: cell(label).unwrap_or(&own).to_owned(), id: own, base, values })
        };
        Ok((self.predict_resolved((0..table.len()).map(resolve).collect::<Result<_>>()?, options)?, detected))
    }
}
