//! The public specifications in the folder that `GR1SYNTH_CORPUS` names, and our version-1 samples.

use std::path::Path;

use gr1synth::{ReadOptions, Spec};

use super::{from_environment, run};

/// The rows of an index, without its header.
fn rows(index: &Path) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(index).unwrap();
    let rows: Vec<_> =
        text.lines().skip(1).map(|row| row.split('\t').map(Into::into).collect()).collect();
    assert!(!rows.is_empty());
    rows
}

fn verdict(code: Option<i32>) -> &'static str {
    match code {
        Some(0) => "realizable",
        Some(1) => "unrealizable",
        Some(2) => "invalid",
        Some(3) => "undecided",
        _ => "crashed",
    }
}

#[test]
#[ignore = "needs GR1SYNTH_CORPUS"]
fn every_indexed_file_is_read_and_none_gets_a_wrong_verdict() {
    let corpus = from_environment("GR1SYNTH_CORPUS");
    let mut faults = Vec::new();
    for row in rows(&corpus.join("index.tsv")) {
        let (path, expected) = (corpus.join(&row[0]), row[1].as_str());
        if expected == "unknown" {
            Spec::read(&path, &ReadOptions::default()).unwrap();
            continue;
        }
        // What a peer decides within a second must be decided. The others get a moment each, which
        // is enough for most.
        let is_quick =
            row.get(3).and_then(|seconds| seconds.parse().ok()).is_some_and(|s: f64| s < 1.0);
        let timeout = if is_quick || expected == "invalid" { "60" } else { "0.4" };
        let run = run(&["check", path.to_str().unwrap(), "--timeout", timeout], "");
        let found = verdict(run.code);
        if found != expected && (found, timeout) != ("undecided", "0.4") {
            faults.push(format!("{}: {found}, not {expected}\n{}", row[0], run.stderr));
        }
        if row[2] == "uses weights" {
            run.assert_fails(2, "--energy");
            let mut options = ReadOptions::default();
            options.energy = Some(20);
            Spec::read(&path, &options).unwrap();
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
#[ignore = "needs GR1SYNTH_CORPUS"]
fn every_report_gets_its_result_from_check_and_from_synthesis() {
    let reports = from_environment("GR1SYNTH_CORPUS").join("reports");
    for row in rows(&reports.join("index.tsv")) {
        let path = reports.join(&row[0]);
        for command in ["check", "synth"] {
            let mut arguments = vec![command, path.to_str().unwrap()];
            arguments.extend(row[1].split_whitespace());
            let run = run(&arguments, "");
            assert_eq!(verdict(run.code), row[2], "{arguments:?}\n{}", run.stderr);
        }
    }
}

#[test]
fn the_samples_of_version_one_keep_their_meaning() {
    for extension in ["spectra", "slugsin", "structuredslugs", "spc"] {
        let path = format!("{}/tests/formats/v1.{extension}", env!("CARGO_MANIFEST_DIR"));
        assert!(run(&["synth", &path], "").is_realizable(), "{path}");
        // Each is a hoist that needs its fairness assumption, which is the only line with `blocked`
        // negated and no other variable.
        let text = std::fs::read_to_string(&path).unwrap();
        let unfair: String = ["GF !blocked", "[]<>!blocked", "\n! blocked\n", "\n!blocked\n"]
            .into_iter()
            .zip(["GF true", "[]<>True", "\n1\n", "\nTRUE\n"])
            .fold(text, |text, (fair, void)| text.replace(fair, void));
        assert!(!super::realizable(&unfair), "{path}");
        assert!(super::variables(&unfair).contains(&"level: 0..2".into()), "{path}");
    }
}
