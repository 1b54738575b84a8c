//! The game solvers against each other: `cargo bench --bench games [-- memory|sparse|dense]`.
//!
//! It prints the tables of docs/algorithms.md, redraws that page's plot when given `--plot`, and
//! fails if a target is missed.

#[path = "support/plot.rs"]
mod plot;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use gr1synth::game::generate::{Grid, Random, WorstCase};
use gr1synth::game::{Algorithm, Game, Player};
use gr1synth::{Error, Limit, Limits};
use plot::{Axis, Guide, Panel, Series};

fn main() -> Result<ExitCode> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let given = |word: &str| arguments.iter().any(|argument| argument == word);
    // `cargo test --benches` runs this too, unoptimised and without the flag.
    if !given("--bench") {
        return Ok(ExitCode::SUCCESS);
    }
    let wanted = |part| given(part) || arguments.iter().all(|argument| argument.starts_with('-'));
    let mut met = true;
    if wanted("memory") {
        met &= memory()?;
    }
    if wanted("sparse") {
        met &= sparse()?;
    }
    if wanted("dense") {
        met &= dense(given("--plot"))?;
    }
    Ok(if met { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

#[derive(Clone, Copy)]
struct Run {
    seconds: f64,
    work: f64,
}

/// The fastest of up to five runs of each algorithm, or `None` for one that passes its time limit.
/// The algorithms take turns, so that a change in the machine's load meets all alike.
fn measure(game: &Game, algorithms: &[(Algorithm, u64)]) -> Result<Vec<Option<Run>>> {
    let mut best: Vec<Option<Run>> = vec![None; algorithms.len()];
    let mut region = None;
    for round in 0..5 {
        for (best, &(algorithm, limit)) in best.iter_mut().zip(algorithms) {
            if round > 0 && best.is_none_or(|run| run.seconds * f64::from(round) > 2.0) {
                continue;
            }
            let limits = Limits::default().with_timeout(Duration::from_secs(limit));
            let start = Instant::now();
            let solution = match game.solve(algorithm, &limits) {
                Err(Error::Limit(Limit::Time, _)) => continue,
                other => other?,
            };
            let seconds =
                start.elapsed().as_secs_f64().min(best.map_or(f64::MAX, |run| run.seconds));
            *best = Some(Run { seconds, work: solution.work() as f64 });
            let won: Vec<_> = solution.winning(Player::One).collect();
            ensure!(*region.get_or_insert_with(|| won.clone()) == won, "{algorithm} disagrees");
        }
    }
    Ok(best)
}

fn header(title: &str, columns: &[&str]) {
    println!("\n{title}\n\n| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}

/// Seconds to three digits, or a dash.
fn seconds(run: Option<Run>) -> String {
    run.map_or("-".into(), |Run { seconds, .. }| {
        format!("{seconds:.*}", (2.0 - seconds.log10().floor()).clamp(0.0, 5.0) as usize)
    })
}

/// The time of one run over another's. It is NaN, which meets no target, if either is missing.
fn ratio(one: Option<Run>, other: Option<Run>) -> f64 {
    one.zip(other).map_or(f64::NAN, |(one, other)| one.seconds / other.seconds)
}

fn verdict(target: &str, met: bool) -> bool {
    println!("\n{}: {target}", if met { "met" } else { "MISSED" });
    met
}

/// The families of sparse games, by name.
const SPARSE: [(&str, usize, usize); 4] =
    [("grid", 0, 4), ("grid", 1, 1), ("grid", 3, 4), ("random", 2, 2)];

fn sparse_game((family, k1, k2): (&str, usize, usize), vertices: usize) -> Result<(String, Game)> {
    let game = if family == "grid" {
        let side = (vertices as f64 / 2.0).sqrt().ceil() as usize;
        let mut grid = Grid::new(side, side);
        (grid.assumptions, grid.guarantees) = (k1, k2);
        grid.build(&Limits::default())
    } else {
        let mut random = Random::new(vertices);
        (random.assumptions, random.guarantees) = (k1, k2);
        random.build(&Limits::default())
    };
    Ok((format!("{family}, k1 = {k1}, k2 = {k2}"), game?))
}

fn sparse() -> Result<bool> {
    let columns = ["game", "vertices", "auto", "basic", "hierarchical", "auto / basic"];
    header("Sparse games, in seconds (a dash: not run, or over 10 s)", &columns);
    let mut met = true;
    for family in SPARSE {
        for vertices in [20_000, 1_000_000] {
            let (name, game) = sparse_game(family, vertices)?;
            let letter = if vertices < 100_000 { 10 } else { 0 };
            let algorithms =
                [(Algorithm::Auto, 60), (Algorithm::Basic, 60), (Algorithm::Hierarchical, letter)];
            let runs = measure(&game, &algorithms)?;
            let times: Vec<String> = runs.iter().copied().map(seconds).collect();
            let ratio = ratio(runs[0], runs[1]);
            println!("| {name} | {} | {} | {ratio:.2} |", game.len(), times.join(" | "));
            met &= ratio <= 2.0;
        }
    }
    Ok(verdict("auto takes at most twice as long as basic", met))
}

fn dense(redraw: bool) -> Result<bool> {
    const SIZES: [usize; 6] = [375, 750, 1500, 3000, 6000, 12_000];
    let mut columns = vec!["vertices", "edges"];
    columns.extend(Algorithm::ALL.iter().map(|algorithm| algorithm.name()));
    columns.push("basic / auto");
    header("The dense worst case, k1 = k2 = 1, in seconds (a dash: not run)", &columns);
    let mut rows = Vec::new();
    for n in SIZES {
        let game = WorstCase::new(n).build(&Limits::default())?;
        // The cubic algorithms would take minutes on the largest game.
        let limit = |algorithm| match algorithm {
            Algorithm::Basic | Algorithm::ProgressMeasure if n > 6000 => (algorithm, 0),
            _ => (algorithm, 300),
        };
        let runs = measure(&game, &Algorithm::ALL.iter().copied().map(limit).collect::<Vec<_>>())?;
        let times: Vec<String> = runs.iter().copied().map(seconds).collect();
        let lead = Some(ratio(runs[1], runs[0])).filter(|lead| !lead.is_nan());
        let lead = lead.map_or("-".into(), |lead| format!("{lead:.1}"));
        println!("| {n} | {} | {} | {lead} |", game.edge_count(), times.join(" | "));
        rows.push((n as f64, runs));
    }
    if redraw {
        let work = panel("Counted work", "vertices and edges visited", &rows, |run| run.work);
        let time = panel("Time", "seconds", &rows, |run| run.seconds);
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/algorithms.svg");
        std::fs::write(path, plot::figure(&[work, time]))?;
    }
    let leads: Vec<f64> = rows[2..5].iter().map(|(_, runs)| ratio(runs[1], runs[0])).collect();
    let target = "auto is at least 8 times faster than basic at 6,000 vertices, and the lead grows";
    Ok(verdict(target, leads[2] >= 8.0 && leads.is_sorted()))
}

fn panel(
    title: &str,
    unit: &str,
    rows: &[(f64, Vec<Option<Run>>)],
    value: fn(Run) -> f64,
) -> Panel {
    let series = Algorithm::ALL.iter().enumerate().map(|(i, algorithm)| Series {
        name: algorithm.to_string(),
        points: rows.iter().filter_map(|(n, runs)| Some((*n, value(runs[i]?)))).collect(),
        joined: true,
    });
    let series: Vec<Series> = series.collect();
    // A slope beside the last stretch of a line.
    let guide = |label: &str, line: &Series, exponent: i32, shift: f64| {
        let (n, y) = *line.points.last()?;
        let ends = [(n / 4.0, y * shift / 4f64.powi(exponent)), (n, y * shift)];
        Some(Guide { label: label.into(), ends })
    };
    let guides = [guide("n²", &series[0], 2, 0.3), guide("n³", &series[1], 3, 3.0)];
    let axis = |label: &str| Axis { label: label.into(), logarithmic: true };
    let guides = guides.into_iter().flatten().collect();
    Panel { title: title.into(), x: axis("vertices n"), y: axis(unit), series, guides }
}

/// Peak resident memory, which only Linux lets a process read and reset.
fn memory() -> Result<bool> {
    let columns = ["game", "vertices", "edges", "seconds", "peak MiB", "bytes a vertex"];
    header("Sparse games under auto; the last column leaves out 8 bytes an edge", &columns);
    let mut met = true;
    for family in SPARSE {
        if std::fs::write("/proc/self/clear_refs", "5").is_err() {
            println!("\nskipped: this system does not report peak memory");
            return Ok(true);
        }
        let (name, game) = sparse_game(family, 10_000_000)?;
        let start = Instant::now();
        game.solve(Algorithm::Auto, &Limits::default())?;
        let seconds = start.elapsed().as_secs_f64();
        let status = std::fs::read_to_string("/proc/self/status")?;
        let peak = status.split_whitespace().skip_while(|word| *word != "VmHWM:").nth(1);
        let peak = peak.unwrap_or_default().parse::<usize>()? << 10;
        let (n, m) = (game.len(), game.edge_count());
        let each = (peak - 8 * m) / n;
        println!("| {name} | {n} | {m} | {seconds:.2} | {} | {each} |", peak >> 20);
        met &= each <= 100;
    }
    Ok(verdict("at most 100 bytes a vertex beside the edges", met))
}
