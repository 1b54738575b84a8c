//! The `.gr1` language through the library: its meaning, errors, limits, encodings and writer.

mod encodings;
mod errors;
mod limits;
mod meaning;
mod mutations;
mod shipped;
mod writer;

use gr1synth::{Error, Language, Limits, ReadOptions, Spec};

/// The first line of most texts here.
const DECLARATIONS: &str = "const N = 2; env a, b, r[N]: bool; env n: 0..3; env k: {idle, off}; \
                            sys o, g[N]: bool; sys x: -1..4; sys m, m2: {idle, busy};\n";

fn parse(text: &str) -> Result<Spec, Error> {
    let mut options = ReadOptions::default();
    options.language = Some(Language::Gr1);
    Spec::parse(text, &options)
}

fn written(spec: &Spec) -> String {
    spec.write(Language::Gr1, &Limits::default()).unwrap()
}

/// The message for a text that must be refused as bad input.
fn refusal(text: &str) -> String {
    match parse(text) {
        Err(Error::Invalid(errors)) => errors.to_string(),
        other => panic!("{:?} for {:.200}", other.map(drop), text),
    }
}
