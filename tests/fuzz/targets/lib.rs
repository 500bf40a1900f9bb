//! What must hold for any input: no panic, no NaN, and every refusal counts as bad input.

use mushnet::io::{CurveReader, GrainsReader, TemperatureUnit};

/// Reads `start` and `data` as grains. The length of `data` picks the settings.
pub fn grains(start: &str, data: &[u8]) {
    let microns = GrainsReader::new().with_unit(1e-6);
    let reader = match data.len() % 8 {
        0 => GrainsReader::new(),
        1 => microns.with_columns(2, "y").with_decimal_comma(true),
        2 => microns
            .with_width(1e-3)
            .with_height(1e-3)
            .with_periodic(true),
        3 => microns.with_height(1e-3),
        _ => microns,
    };
    match reader.read_bytes("fuzz", &[start.as_bytes(), data].concat()) {
        Ok(reading) => {
            let sample = reading.value();
            let area: f64 = sample.grains().iter().map(|grain| grain.area()).sum();
            assert!((area / sample.domain().area() - 1.0).abs() <= 1e-3);
        }
        Err(error) => assert!(error.is_bad_input(), "{error}"),
    }
}

/// Reads `start` and `data` as a curve. The length of `data` picks the settings.
pub fn curve(start: &str, data: &[u8]) {
    let reader = match data.len() % 4 {
        0 => CurveReader::new().with_unit(TemperatureUnit::Celsius),
        1 => CurveReader::new()
            .with_columns("T", 2)
            .with_decimal_comma(false),
        _ => CurveReader::new(),
    };
    match reader.read_bytes("fuzz", &[start.as_bytes(), data].concat()) {
        Ok(reading) => {
            let points = reading.value().points();
            assert!(points.is_sorted_by(|a, b| a.0 >= b.0 && a.1 <= b.1));
        }
        Err(error) => assert!(error.is_bad_input(), "{error}"),
    }
}
