//! Files in version 1 of each format, which every later release must read. Never regenerate them.

use super::{Folder, GR1SYNTH, project};

#[test]
fn the_samples_of_version_1_verify() {
    let sample = |name: &str| project(&format!("tests/formats/{name}"));
    for (spec, other, file) in [
        ("pump.gr1", "pump-strict.gr1", "controller-v1.json"),
        ("pump.gr1", "pump-strict.gr1", "controller-all-v1.json"),
        ("pump.gr1", "pump-strict.gr1", "circuit-v1.aag"),
        ("pump.gr1", "pump-strict.gr1", "circuit-v1.aig"),
        ("pump-strict.gr1", "pump.gr1", "counterstrategy-v1.json"),
        ("pump-strict.gr1", "pump.gr1", "counterstrategy-moore-v1.json"),
    ] {
        for (spec, wanted) in [(spec, 0), (other, 1)] {
            let (code, report) =
                Folder::new().attempt(GR1SYNTH, &["verify", &sample(spec), &sample(file)]);
            assert_eq!(code, Some(wanted), "{spec} {file}: {report}");
        }
    }
}
