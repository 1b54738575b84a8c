//! Sound files with a few words changed at random: each is read, or refused with a message.

use fastrand::Rng;
use gr1synth::Error;

use super::{parse, written};
use crate::oracle::{Model, seeds};

const SAMPLE: &str = include_str!("../../formats/version-1.gr1");

/// Words and single other characters, spaces among them.
fn pieces(text: &str) -> Vec<&str> {
    let words = text.split_inclusive(|c: char| !c.is_alphanumeric());
    let halves = words.map(|word| word.split_at(word.floor_char_boundary(word.len() - 1)));
    halves.flat_map(|(word, last)| [word, last]).filter(|piece| !piece.is_empty()).collect()
}

#[test]
fn no_change_makes_the_reader_or_the_writer_fail() {
    for seed in seeds(500) {
        let mut rng = Rng::with_seed(seed);
        let text = if rng.bool() { SAMPLE.into() } else { Model::random(seed).to_string() };
        let (mut changed, spare) = (pieces(&text), pieces(&text));
        for _ in 0..rng.u32(1..=3) {
            let (at, piece) = (rng.usize(..changed.len()), spare[rng.usize(..spare.len())]);
            match rng.u32(0..5) {
                0 => drop(changed.remove(at)),
                1 => changed.insert(at, piece),
                2 => changed.insert(at, "'"),
                _ => changed[at] = piece,
            }
        }
        let changed = changed.concat();
        match parse(&changed) {
            Ok(spec) => drop(parse(&written(&spec)).unwrap_or_else(|e| panic!("{changed}\n{e}"))),
            Err(Error::Invalid(errors)) => assert!(errors.to_string().starts_with("error: ")),
            Err(other) => panic!("seed {seed}: {other}\n{changed}"),
        }
    }
}
