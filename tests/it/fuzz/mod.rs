//! A quick, seeded share of the fuzzing: the samples of each format with a few bytes changed.

mod readers;

use fastrand::Rng;

use crate::oracle::seeds;

fn changed(sample: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = sample.to_vec();
    for _ in 0..rng.u32(1..=3) {
        let (at, from) = (rng.usize(..bytes.len()), rng.usize(..sample.len()));
        let piece = &sample[from..sample.len().min(from + rng.usize(1..12))];
        match rng.u32(0..5) {
            0 => bytes[at] = rng.u8(..),
            1 => bytes[at] = piece[0],
            2 => drop(bytes.drain(at..(at + piece.len()).min(bytes.len() - 1))),
            3 => drop(bytes.splice(at..at, piece.iter().copied())),
            _ => drop(bytes.splice(at..at, rng.u64(..).to_string().bytes())),
        }
    }
    bytes
}

#[test]
fn no_change_to_a_sample_breaks_its_reader() {
    let samples = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats")).unwrap();
    for entry in samples.map(Result::unwrap) {
        let (name, sample) = (entry.file_name(), std::fs::read(entry.path()).unwrap());
        let name = name.to_str().unwrap();
        for seed in seeds(100) {
            println!("{name}, seed {seed}");
            let bytes = changed(&sample, &mut Rng::with_seed(seed));
            match name.split_once('.').unwrap().1 {
                "game.json" => readers::game(&bytes),
                "json" | "aag" | "aig" => readers::strategy(name, &bytes),
                "csv" => readers::trace(&bytes),
                _ => readers::specification(name, &bytes),
            }
        }
    }
}
