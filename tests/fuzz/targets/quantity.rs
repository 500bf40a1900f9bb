#![no_main]

use mushnet::io::Quantity::*;

libfuzzer_sys::fuzz_target!(|text: &str| {
    for quantity in [
        Fraction,
        Length,
        Pressure,
        Temperature,
        CoolingRate,
        LiquidusSlope,
    ] {
        for result in [
            quantity.parse("key", text),
            quantity.parse_unit("key", text),
        ] {
            assert!(result.map_or_else(|error| error.is_bad_input(), f64::is_finite));
        }
    }
});
