//! Monte Carlo summaries.

#[derive(Clone, Copy, Debug)]
pub struct Summary {
    pub mean: f64,
    pub deviation: f64,
    /// The Monte Carlo standard error of the mean.
    pub error: f64,
}

/// Over independent replicates. One that has no value (NaN) is left out.
pub fn summarise(values: impl IntoIterator<Item = f64>) -> Summary {
    let values: Vec<f64> = values.into_iter().filter(|value| !value.is_nan()).collect();
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let deviation = (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0)).sqrt();
    Summary { mean, deviation, error: deviation / count.sqrt() }
}

pub fn logistic(x: f64) -> f64 {
    1.0 / (1.0 + (-x).exp())
}
