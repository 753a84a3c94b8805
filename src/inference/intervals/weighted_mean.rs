//! A weighted mean, with a standard error over independent units.

#[derive(Clone, Default)]
pub struct Mean {
    weight: f64,
    sum: f64,
    squares: f64,
    /// Each unit's weight and sum; empty where every comparison is its own unit.
    units: Vec<(f64, f64)>,
}

impl Mean {
    pub fn add(&mut self, unit: Option<usize>, weight: f64, value: f64) {
        self.weight += weight;
        self.sum += weight * value;
        self.squares += weight * value * value;
        if let Some(unit) = unit {
            self.units.resize(self.units.len().max(unit + 1), (0.0, 0.0));
            self.units[unit] = (self.units[unit].0 + weight, self.units[unit].1 + weight * value);
        }
    }

    pub fn with_error(&self) -> (f64, f64) {
        let mean = self.sum / self.weight;
        let (count, squares) = match self.units.iter().filter(|(weight, _)| *weight > 0.0).count() {
            0 => (self.weight, self.squares - mean * self.sum),
            count => (count as f64, self.units.iter().map(|(weight, sum)| (sum - weight * mean).powi(2)).sum()),
        };
        (mean, (squares.max(0.0) * count / (count - 1.0).max(1.0)).sqrt() / self.weight)
    }
}
