//! A weighted mean, with a standard error over independent units.

#[derive(Clone, Default)]
pub struct Mean {
    weight: f64,
    sum: f64,
    squares: f64,
    /// Empty where every comparison is its own unit.
    units: Vec<Unit>,
}

#[derive(Clone, Copy, Default)]
struct Unit {
    weight: f64,
    sum: f64,
    /// How many independent units it stands for.
    copies: f64,
}

impl Mean {
    pub fn add(&mut self, unit: Option<usize>, weight: f64, value: f64) {
        self.add_copies(unit, 1.0, weight, value);
    }

    /// For a unit that occurred so many times, all of which are in `weight`.
    pub fn add_copies(&mut self, unit: Option<usize>, copies: f64, weight: f64, value: f64) {
        self.weight += weight;
        self.sum += weight * value;
        self.squares += weight * value * value;
        if let Some(unit) = unit {
            self.units.resize(self.units.len().max(unit + 1), Unit::default());
            let own = &mut self.units[unit];
            *own = Unit { weight: own.weight + weight, sum: own.sum + weight * value, copies };
        }
    }

    pub fn with_error(&self) -> (f64, f64) {
        let mean = self.sum / self.weight;
        let (mut count, mut squares) = (0.0, 0.0);
        for unit in self.units.iter().filter(|unit| unit.weight > 0.0) {
            count += unit.copies;
            squares += (unit.sum - unit.weight * mean).powi(2) / unit.copies;
        }
        if count == 0.0 {
            (count, squares) = (self.weight, self.squares - mean * self.sum);
        }
        (mean, (squares.max(0.0) * count / (count - 1.0).max(1.0)).sqrt() / self.weight)
    }
}
