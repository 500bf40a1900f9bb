#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| mushnet_fuzz::curve("PROLOG 1\n", data));
