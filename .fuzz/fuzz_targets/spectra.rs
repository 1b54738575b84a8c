#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| gr1synth_fuzz::specification("fuzz.spectra", bytes));
