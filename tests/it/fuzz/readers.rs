//! What each reader must do with any bytes: refuse them clearly, or return something that works.
//!
//! The targets in `fuzz/` call these too.

use std::sync::LazyLock;
use std::time::Duration;

use gr1synth::game::{Algorithm, Game};
use gr1synth::{Error, Language, Limits, Options, ReadOptions, Result, Run, Spec, Strategy};

/// The specification that the sample strategies in `tests/formats/` belong to.
static PUMP: LazyLock<Spec> = LazyLock::new(|| {
    Spec::parse(include_str!("../../formats/pump.gr1"), &ReadOptions::default()).unwrap()
});

fn limits() -> Limits {
    Limits::default().with_timeout(Duration::from_millis(300)).with_memory(1500 << 20)
}

/// The result, unless it is a refusal. An internal error is a finding.
fn accepted<T>(result: Result<T>) -> Option<T> {
    match result {
        Err(Error::Internal(message)) => panic!("{message}"),
        Err(error) => {
            assert!(!error.to_string().is_empty());
            None
        }
        Ok(value) => Some(value),
    }
}

/// Reads a specification, and holds its verified result against that of its `.gr1` translation.
pub fn specification(name: &str, bytes: &[u8]) {
    let (mut reading, mut options) = (ReadOptions::default(), Options::default());
    (reading.limits, reading.energy, options.limits) = (limits(), Some(3), limits());
    let Some(spec) = accepted(Spec::from_bytes(name, bytes, &reading)) else { return };
    let Some(synthesis) = accepted(gr1synth::synthesize(&spec, &options)) else { return };
    let Some(text) = accepted(spec.write(Language::Gr1, &options.limits)) else { return };
    let again = Spec::from_bytes("again.gr1", text.as_bytes(), &reading);
    if let Err(error @ Error::Invalid(_)) = &again {
        panic!("{error}\n{text}");
    }
    if let Some(decision) = accepted(again.and_then(|spec| gr1synth::check(&spec, &options))) {
        assert_eq!(decision.realizable, synthesis.controller.is_some(), "{text}");
    }
}

/// Reads a controller, a counterstrategy or a circuit, and verifies it.
pub fn strategy(name: &str, bytes: &[u8]) {
    let mut reading = ReadOptions::default();
    (reading.init, reading.moore) =
        accepted(Strategy::recorded_mode(name, bytes)).unwrap_or_default();
    let spec = Spec::parse(include_str!("../../formats/pump.gr1"), &reading).unwrap();
    if let Some(strategy) = accepted(Strategy::from_bytes(&spec, name, bytes)) {
        let violation = accepted(strategy.verify(&limits())).flatten();
        assert!(violation.is_none_or(|violation| !violation.to_string().is_empty()));
    }
}

/// Reads a game, and solves it in two ways.
pub fn game(bytes: &[u8]) {
    let Some(game) = accepted(Game::from_json("game.json", bytes, &limits())) else { return };
    let solve = |algorithm: Algorithm| accepted(game.solve(algorithm, &limits()));
    if let (Some(a), Some(b)) = (solve(Algorithm::Basic), solve(Algorithm::Hierarchical)) {
        assert!(game.vertices().all(|v| a.winner(v) == b.winner(v)));
    }
}

/// Reads a trace, and reads back what it is written as.
pub fn trace(bytes: &[u8]) {
    if let Some(run) = accepted(Run::from_csv(&PUMP, "trace.csv", bytes)) {
        let again = Run::from_csv(&PUMP, "again.csv", &run.to_csv()).unwrap();
        assert_eq!(again.steps, run.steps);
        assert!(!run.to_vcd().is_empty());
    }
}
