//! The rows of a file as items to predict.

use super::covariate_values::Value;
use super::new_items::Resolved;
use crate::base::text::quoted;
use crate::data::ItemTable;
use crate::data::cell::is_missing;
use crate::feedback::{ErrorKind, Result};
use crate::inference::{Prediction, Predictions};
use crate::model::Fit;

impl Fit {
    /// Predicts each row. A row inherits from the item in its `base` column; with none, from
    /// the fitted item of its own id; and otherwise it is new. Returns what was detected beside the rows.
    pub(crate) fn predict_table(
        &self,
        table: &ItemTable,
        base: Option<&str>,
        options: &Predictions,
    ) -> Result<(Vec<Prediction>, String)> {
        let (dataset, header) = (self.dataset(), &table.header);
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
        for used in self.estimates().used_columns() {
            let column = match table.column(dataset.covariates[used.column].name()) {
                Ok(column) => &*table.columns[column],
                // Changed items may list only what changes.
                Err(_) if base.is_some() => continue,
                Err(error) => return Err(error),
            };
            if used.needs_number {
                column.check_numeric()?;
            }
            columns.push((used, column));
        }
        let known = dataset.by_id();
        let resolve = |row: usize| {
            let cell = |column: Option<usize>| {
                column.map(|column| table.columns[column].cells.get(row)).filter(|cell| !cell.is_empty())
            };
            let own = cell(id).map_or_else(|| table.positions[row].to_string(), String::from);
            let named = cell(base).filter(|base| known.contains_key(base) || !is_missing(base));
            let base = named.map(|base| known.get(base).copied().map_or_else(|| dataset.find(base), Ok)).transpose();
            let base =
                base.map_err(|error| error.of_kind(ErrorKind::Data).in_file(&table.name).at(table.positions[row]))?;
            let base =
                base.or_else(|| known.get(own.as_str()).copied().filter(|item| self.design().place(*item).is_some()));
            let values = columns.iter().map(|(used, column)| (used.column, Value::of_row(column, used, row))).collect();
            Ok(Resolved { name: cell(label).unwrap_or(&own).to_owned(), id: own, base, values })
        };
        Ok((self.predict_resolved((0..table.len()).map(resolve).collect::<Result<_>>()?, options)?, detected))
    }
}
