//! Our own engines against each other, and the shipped families at growing sizes.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::plot::{Panel, Series};
use crate::process::ours;
use crate::{header, logarithmic, name, save_plot};

const FAMILIES: [(&str, &str, &[u32]); 3] = [
    ("amba", "masters", &[2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128]),
    ("genbuf", "senders", &[5, 10, 20, 40, 100, 200, 400, 800, 1600]),
    ("maze", "side", &[64, 128, 256, 512, 1024, 2048, 4096]),
];

pub fn engines(files: &[PathBuf]) -> Result<()> {
    header(&[
        "file",
        "auto (s)",
        "picked",
        "symbolic (s)",
        "explicit (s)",
        "within twice the better + 10 ms",
    ]);
    for file in files {
        let run = |engine: &str| ours(file, &["check", "--json", "--stats", "--engine", engine]);
        let (auto, symbolic, explicit) = (run("auto")?, run("symbolic")?, run("explicit")?);
        let is_near = auto.seconds <= 2.0 * symbolic.seconds.min(explicit.seconds) + 0.01;
        let report = auto.report();
        let picked = report["stats"]["engine"].as_str().unwrap_or_default();
        println!(
            "| {} | {} | {picked} | {} | {} | {} |",
            name(file),
            auto.time(),
            symbolic.time(),
            explicit.time(),
            if is_near { "yes" } else { "no" }
        );
    }
    Ok(())
}

/// Each family grows until a cap stops it.
pub fn families() -> Result<()> {
    header(&["specification", "N", "verdict (s)", "MiB", "verified controller (s)", "MiB"]);
    let mut panels = Vec::new();
    for (family, unit, sizes) in FAMILIES {
        let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("specs/{family}.gr1"));
        let mut series = ["check", "synth"].map(|name| Series {
            name: name.into(),
            points: Vec::new(),
            joined: true,
        });
        for (done, &size) in sizes.iter().enumerate() {
            let mut cells = Vec::new();
            for series in series.iter_mut().filter(|series| series.points.len() == done) {
                let run = ours(&file, &[&series.name, "-D", &format!("N={size}")])?;
                series.points.extend((run.code == Some(0)).then_some((size.into(), run.seconds)));
                cells.extend([run.time(), format!("{:.0}", run.mebibytes)]);
            }
            if !cells.is_empty() {
                cells.resize(4, String::new());
                println!("| {family} | {size} | {} |", cells.join(" | "));
            }
        }
        panels.push(Panel {
            title: format!("specs/{family}.gr1"),
            x: logarithmic(unit),
            y: logarithmic("seconds"),
            series: series.into(),
            guides: Vec::new(),
        });
    }
    save_plot(&panels)
}
