//! How figures are written in the tables.

use anstream::println;
use mushnet::analysis::{Ensemble, Statistics};

/// To three significant digits, or a dash where there is no finite value.
pub fn number(value: Option<f64>) -> String {
    match value.filter(|value| value.is_finite()) {
        None => "-".into(),
        Some(0.0) => "0".into(),
        Some(value) => {
            let places = (2.0 - value.abs().log10().floor()).max(0.0) as usize;
            format!("{value:.places$}")
        }
    }
}

/// The median and its 95 % interval.
pub fn with_interval(statistics: &Statistics) -> String {
    let interval = statistics.median_interval();
    format!(
        "{} ({} to {})",
        number(statistics.median()),
        number(interval.map(|interval| interval.low)),
        number(interval.map(|interval| interval.high)),
    )
}

/// The median and the extremes, to four places.
pub fn with_range(statistics: &Statistics) -> String {
    let [least, median, most] = [0.0, 0.5, 1.0].map(|share| {
        let value = statistics.quantile(share);
        value.map_or("-".into(), |value| format!("{value:.4}"))
    });
    format!("{median} ({least} to {most})")
}

/// A run that failed counts as unknown in the statistics. This says why it did.
pub fn report_failures<T>(ensemble: &Ensemble<T>) {
    for (seed, error) in ensemble.failures() {
        println!("  seed {seed} failed: {error}");
    }
}
