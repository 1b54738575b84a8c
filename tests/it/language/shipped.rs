//! The files in `specs/`, the manual's example and the sample of version 1 are what they claim.

use std::path::Path;

use gr1synth::{Options, ReadOptions, Spec};

use super::{parse, written};

/// Each realizable file, with a size other than its own.
const REALIZABLE: [(&str, u32); 6] =
    [("amba", 1), ("arbiter", 5), ("genbuf", 5), ("lift", 4), ("maze", 21), ("robot", 9)];

fn text(path: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

fn is_realizable(spec: &Spec) -> bool {
    gr1synth::check(spec, &Options::default()).unwrap().realizable
}

#[test]
fn the_examples_are_realizable_at_other_sizes_too() {
    for (name, size) in REALIZABLE {
        let (text, mut options) = (text(&format!("specs/{name}.gr1")), ReadOptions::default());
        assert!(is_realizable(&Spec::parse(&text, &options).unwrap()), "{name}");
        options.defines.push(("N".into(), size.to_string()));
        assert!(is_realizable(&Spec::parse(&text, &options).unwrap()), "{name} with {size}");
    }
}

#[test]
fn no_example_is_won_by_breaking_its_assumptions() {
    // Only that can meet an impossible goal, even with every other guarantee gone.
    for (name, _) in REALIZABLE {
        let whole = written(&parse(&text(&format!("specs/{name}.gr1"))).unwrap());
        let (assumed, _) = whole.split_once("\nguarantee").unwrap();
        let impossible = parse(&format!("{assumed} guarantee always eventually false;")).unwrap();
        assert!(!is_realizable(&impossible), "{name}");
    }
}

#[test]
fn one_assumption_mends_each_unrealizable_example() {
    for name in ["junction", "printer"] {
        let text = text(&format!("specs/unrealizable/{name}.gr1"));
        assert!(!is_realizable(&parse(&text).unwrap()), "{name}");
        assert!(is_realizable(&parse(&text.replace("// assume", "assume")).unwrap()), "{name}");
    }
}

#[test]
fn the_manual_s_example_is_realizable() {
    let manual = text("docs/language.md");
    let example = manual.split("```").nth(1).and_then(|block| block.strip_prefix("gr1")).unwrap();
    assert!(is_realizable(&parse(example).unwrap()));
}

#[test]
fn version_1_is_still_read() {
    let sample = text("tests/formats/version-1.gr1");
    let spec = parse(&sample).unwrap();
    let outputs: Vec<_> = spec.outputs().map(|v| format!("{}: {}", v.name(), v.domain())).collect();
    assert_eq!(
        outputs,
        ["grant[0][0]: bool", "grant[1][0]: bool", "mode: {idle, busy}", "level: -1..1"]
    );
    assert!(is_realizable(&spec));
}
