//! The report of `simulate`.

use super::document::{Block, Field, Grid, Report, Sheet, Value};
use crate::feedback::Notice;
use crate::simulate::{Cell, Rows, Simulation};

pub struct SimulationReport<'a> {
    pub simulation: &'a Simulation,
    pub seed: u64,
}

impl SimulationReport<'_> {
    /// The comparisons come last, which makes them the table of CSV.
    pub fn tables(&self) -> [(&'static str, &Rows); 4] {
        let Simulation { comparisons, items, truth, coefficients } = self.simulation;
        [("coefficients", coefficients), ("truth", truth), ("items", items), ("comparisons", comparisons)]
    }
}

impl Report for SimulationReport<'_> {
    fn name(&self) -> &'static str {
        "Simulated data"
    }

    fn fields(&self) -> Vec<Field> {
        let value = |cell: &Cell| match cell {
            Cell::Text(text) => text.as_str().into(),
            // Rounding hides the last bits, in which platforms' exp and ln differ.
            Cell::Number(number) if number.fract() == 0.0 => Value::Count(*number),
            Cell::Number(number) => Value::Count((number * 1e10).round() / 1e10),
            Cell::Flag(flag) => Value::Flag(*flag),
        };
        let sheet = |table: &Rows| Sheet {
            columns: table.header.clone(),
            rows: table.rows.iter().map(|row| row.iter().map(value).collect()).collect(),
        };
        let tables = self.tables().map(|(name, table)| (name, Value::Sheet(Box::new(sheet(table)))));
        [("simulated", true.into()), ("seed", Value::Integer(self.seed))].into_iter().chain(tables).collect()
    }

    fn blocks(&self) -> Vec<Block> {
        let text = |cell: &Cell| match cell {
            Cell::Text(text) => text.clone(),
            Cell::Number(number) => ((number * 1e4).round() / 1e4 + 0.0).to_string(),
            Cell::Flag(flag) => flag.to_string(),
        };
        let mut blocks = vec![Block::Paragraph(format!("Simulated data, from the seed {}.", self.seed))];
        for (name, table) in self.tables().into_iter().filter(|(_, table)| !table.rows.is_empty()) {
            let headings: Vec<String> = table
                .header
                .iter()
                .zip(&table.rows[0])
                .map(|(name, cell)| if matches!(cell, Cell::Number(_)) { name.clone() } else { format!("<{name}") })
                .collect();
            let grid = Grid::new(
                &headings.iter().map(String::as_str).collect::<Vec<_>>(),
                table.rows.iter().map(|row| row.iter().map(text).collect()),
            );
            blocks.extend([Block::Heading(name.to_owned()), Block::Grid(grid)]);
        }
        blocks
    }

    fn notices(&self) -> Vec<Notice> {
        Vec::new()
    }
}
