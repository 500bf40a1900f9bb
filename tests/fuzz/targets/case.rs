#![no_main]

use mushnet::io::Case;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    match Case::parse(data) {
        Ok(case) => {
            assert!(case.warnings().iter().all(|warning| !warning.is_empty()));
            // The full form is a case, and its own full form.
            let full = case.to_toml();
            assert_eq!(Case::parse(&full).unwrap().to_toml(), full);
        }
        Err(error) => assert!(error.is_bad_input(), "{error}"),
    }
});
