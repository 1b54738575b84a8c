//! Random specifications through the library, against the brute-force oracle.
//!
//! `GR1SYNTH_CASES` sets how many each test draws, and `GR1SYNTH_SEED` the first seed.

use std::collections::BTreeMap;

use fastrand::Rng;
use gr1synth::{Engine, Format, Init, Language, Limits, Options, ReadOptions, Spec, Strategy};
use serde_json::Value;

use crate::oracle::{Flaw, Game, Mode, Model, seeds};

pub const ENGINES: [Engine; 2] = [Engine::Explicit, Engine::Symbolic];

/// One model in one mode in which it is valid.
pub struct Case<'a> {
    pub seed: u64,
    pub mode: Mode,
    pub game: &'a Game<'a>,
    pub spec: Spec,
    pub is_realizable: bool,
}

impl std::fmt::Display for Case<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "seed {}, {:?}\n{}", self.seed, self.mode, self.game.model)
    }
}

fn parse(text: &str, mode: Mode) -> gr1synth::Result<Spec> {
    let mut options = ReadOptions::default();
    options.moore = mode.moore;
    options.init = match mode.init {
        "all" => Init::All,
        "any" => Init::Any,
        _ => Init::Respond,
    };
    Spec::parse(text, &options)
}

pub fn for_each_case(usual: u64, mut test: impl FnMut(&Case)) {
    for seed in seeds(usual) {
        let model = Model::random(seed);
        let (game, text) = (Game::new(&model), model.to_string());
        for mode in Mode::all() {
            match (parse(&text, mode), game.is_realizable(mode)) {
                (Ok(spec), Some(is_realizable)) => {
                    test(&Case { seed, mode, game: &game, spec, is_realizable });
                }
                (Err(gr1synth::Error::Invalid(_)), None) => {}
                (spec, _) => panic!("seed {seed}, {mode:?}: {:?}\n{text}", spec.map(drop)),
            }
        }
    }
}

pub fn options(engine: Engine) -> Options {
    let mut options = Options::default();
    options.engine = engine;
    options
}

impl Case<'_> {
    /// Some cases run with every technique forced.
    pub fn options(&self, engine: Engine) -> Options {
        let mut options = options(engine);
        options.stress_kernel = self.seed % 5 == 4;
        options
    }

    /// Synthesizes from `spec`, holds the result against the oracle, and returns the controller.
    fn controller(&self, spec: &Spec, engine: Engine) -> Option<Value> {
        self.controller_with(spec, &options(engine))
    }

    fn controller_with(&self, spec: &Spec, options: &Options) -> Option<Value> {
        let engine = options.engine;
        let synthesis = gr1synth::synthesize(spec, options)
            .unwrap_or_else(|error| panic!("{engine:?}: {error}\n{self}"));
        assert_eq!(synthesis.controller.is_some(), self.is_realizable, "{engine:?}, {self}");
        let bytes = synthesis.controller?.write(Format::Json, &Limits::default()).unwrap();
        let json: Value = serde_json::from_slice(&bytes).unwrap();
        assert_eq!(self.game.judge(&json, self.mode), Ok(()), "{engine:?}, {self}{json}");
        Some(json)
    }
}

#[test]
fn verdicts_agree_with_the_oracle() {
    let (mut realizable, mut all) = (0, 0);
    for_each_case(100, |case| {
        for engine in ENGINES.into_iter().chain([Engine::Auto]) {
            let decision = gr1synth::check(&case.spec, &case.options(engine))
                .unwrap_or_else(|error| panic!("{engine:?}: {error}\n{case}"));
            assert_eq!(decision.realizable, case.is_realizable, "{engine:?}, {case}");
        }
        realizable += usize::from(case.is_realizable);
        all += 1;
    });
    assert!(all < 500 || (all / 3..2 * all / 3).contains(&realizable), "{realizable} of {all}");
}

#[test]
fn controllers_win_the_oracle_s_game() {
    for_each_case(60, |case| {
        for engine in ENGINES {
            case.controller(&case.spec, engine);
        }
    });
}

#[test]
fn nothing_changes_when_the_kernel_collects_and_sifts_at_every_chance() {
    for_each_case(20, |case| {
        for engine in ENGINES {
            let mut options = options(engine);
            options.stress_kernel = true;
            case.controller_with(&case.spec, &options);
        }
    });
}

#[test]
fn written_text_means_the_same() {
    for_each_case(40, |case| {
        let text = case.spec.write(Language::Gr1, &Limits::default()).unwrap();
        let spec = parse(&text, case.mode).unwrap_or_else(|error| panic!("{error}\n{case}"));
        case.controller(&spec, Engine::Explicit);
    });
}

/// Drops a transition, or changes its target or one of its outputs. Does nothing if there is none.
fn put_fault(controller: &mut Value, game: &Game, rng: &mut Rng) {
    let states = controller["states"].as_array().unwrap().len() as u32;
    let list = match controller["starts"].is_array() && (states == 0 || rng.u32(0..4) == 0) {
        true => &mut controller["starts"],
        false => &mut controller["states"][rng.u32(0..states) as usize]["transitions"],
    };
    let list = list.as_array_mut().unwrap();
    let Some(k) = rng.choice(0..list.len()) else { return };
    let outputs: Vec<_> =
        game.model.variables.iter().filter(|variable| variable.is_output).collect();
    match (rng.u32(0..8), rng.choice(outputs)) {
        (0, _) => drop(list.remove(k)),
        (1..4, _) | (_, None) => list[k]["to"] = rng.u32(0..states).into(),
        (_, Some(output)) => {
            list[k]["emit"][&output.name] = output.sort.json(rng.i64(output.sort.values()))
        }
    }
}

#[test]
fn the_verifier_agrees_with_the_oracle_on_faulty_controllers() {
    let mut seen = BTreeMap::new();
    for_each_case(80, |case| {
        let Some(right) = case.controller(&case.spec, Engine::Explicit) else { return };
        let mut rng = Rng::with_seed(case.seed);
        for _ in 0..6 {
            let mut json = right.clone();
            put_fault(&mut json, case.game, &mut rng);
            let flaw = case.game.judge(&json, case.mode).err();
            let violation =
                Strategy::from_bytes(&case.spec, "faulty.json", json.to_string().as_bytes())
                    .and_then(|strategy| strategy.verify(&Limits::default()))
                    .unwrap_or_else(|error| panic!("{error}\n{case}{json}"));
            assert_eq!(
                violation.is_some(),
                flaw.is_some(),
                "{flaw:?}, {violation:?}, {case}{json}"
            );
            *seen.entry(flaw).or_insert(0) += 1;
        }
    });
    let kinds =
        [None, Some(Flaw::Stuck), Some(Flaw::Peeks), Some(Flaw::Safety), Some(Flaw::Liveness)];
    let is_small = seen.values().sum::<u32>() < 1000;
    assert!(is_small || kinds.iter().all(|kind| seen.contains_key(kind)), "{seen:?}");
}
