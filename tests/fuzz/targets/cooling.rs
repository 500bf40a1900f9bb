#![no_main]

use mushnet::io::{CoolingReader, TemperatureUnit};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let reader = match data.len() % 4 {
        0 => CoolingReader::new(),
        1 => CoolingReader::new().with_columns(2, "T").with_time_unit(60.0),
        _ => CoolingReader::new().with_unit(TemperatureUnit::Celsius),
    };
    match reader.read_bytes("fuzz", data) {
        Ok(reading) => {
            let points = reading.value().points();
            assert!(points.is_sorted_by(|a, b| a.0 < b.0 && a.1 >= b.1));
        }
        Err(error) => assert!(error.is_bad_input(), "{error}"),
    }
});
