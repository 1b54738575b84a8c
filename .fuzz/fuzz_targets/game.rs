#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| gr1synth_fuzz::game(bytes));
