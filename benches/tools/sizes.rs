//! The sizes of our controllers: states beside Slugs, and gates beside ABC.

use std::path::PathBuf;

use anyhow::Result;

use crate::process::{converted, ours, peer, theirs};
use crate::{geometric_mean, header, name};

const SLUGS_SECONDS: u64 = 10;

pub fn states(files: &[PathBuf]) -> Result<()> {
    let (slugs, folder) = (peer("SLUGS")?, tempfile::tempdir()?);
    let target = folder.path().join("controller.json");
    header(&["file", "our states", "Slugs' states"]);
    let (mut ratios, mut missed) = (Vec::new(), 0);
    for file in files {
        let Some(text) = converted(file, "slugsin", folder.path())? else { continue };
        let run =
            theirs(&slugs, &["--explicitStrategy".as_ref(), text.as_os_str()], SLUGS_SECONDS)?;
        let theirs = run.text.lines().filter(|line| line.starts_with("State ")).count();
        if run.code == Some(0) && theirs > 0 {
            let ours = ours(&text, &["--json", "-o", &target.to_string_lossy()])?.report()["controller"]["states"].as_f64();
            println!(
                "| {} | {} | {theirs} |",
                name(file),
                ours.map_or("too many".into(), |states| states.to_string())
            );
            ratios.extend(ours.map(|ours| theirs as f64 / ours));
            missed += usize::from(ours.is_none());
        }
    }
    println!(
        "\nOver {} files Slugs has {:.1} times our states by geometric mean; we wrote none for {missed} more",
        ratios.len(),
        geometric_mean(&ratios)
    );
    Ok(())
}

pub fn gates(files: &[PathBuf]) -> Result<()> {
    let (abc, folder) = (peer("ABC")?, tempfile::tempdir()?);
    let target = folder.path().join("controller.aig").to_string_lossy().into_owned();
    header(&[
        "file",
        "check (s)",
        "verified circuit (s)",
        "ratio",
        "latches",
        "AND gates",
        "after dc2",
    ]);
    for file in files {
        let (check, synth) = (ours(file, &["check"])?, ours(file, &["-o", &target])?);
        let mut counts = Vec::new();
        if synth.code == Some(0) {
            let script = format!("read_aiger {target}; print_stats; dc2; print_stats");
            let text = theirs(&abc, &["-c".as_ref(), script.as_ref()], 600)?.text;
            let after = |label: &str| -> Vec<String> {
                let numbers =
                    text.split(label).skip(1).filter_map(|rest| rest.split_whitespace().next());
                numbers.map(String::from).collect()
            };
            counts.extend(after("lat =").into_iter().take(1).chain(after("and =")));
        }
        counts.resize(3, String::new());
        println!(
            "| {} | {} | {} | {:.1} | {} |",
            name(file),
            check.time(),
            synth.time(),
            synth.seconds / check.seconds,
            counts.join(" | ")
        );
    }
    Ok(())
}
