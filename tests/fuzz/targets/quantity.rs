#![no_main]

use mushnet::io::Case;

libfuzzer_sys::fuzz_target!(|text: &str| {
    for key in [
        "test.strain",
        "grains.size",
        "grains.unit",
        "test.pressure",
        "alloy.melting_temperature",
        "alloy.liquidus_slope",
        "solidification.cooling_rate",
    ] {
        if let Err(error) = Case::default().with(key, text) {
            assert!(error.is_bad_input() && error.key() == Some(key), "{error}");
        }
    }
});
