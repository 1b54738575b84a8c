//! `explain` on random specifications, against the brute-force oracle.

mod games;

use std::collections::BTreeSet;

use gr1synth::{Engine, Explanation, Failure, Format, Limits, Warning};
use serde_json::Value;

use crate::oracle::{Constraint, Game, Model, Property, Sort, Symbol, Term};
use crate::properties::{Case, ENGINES, for_each_case};
use games::{against, has_run, same_steps};

fn keeping(model: &Model, keep: impl Fn(&Constraint) -> bool) -> Model {
    let constraints = model.constraints.iter().filter(|c| keep(c)).cloned().collect();
    Model { constraints, ..model.clone() }
}

fn is_realizable(case: &Case, model: &Model) -> bool {
    Game::new(model).is_realizable(case.mode).unwrap()
}

fn explain(case: &Case) -> Explanation {
    let engine = ENGINES[case.seed as usize % 2];
    let explanation = gr1synth::explain(&case.spec, &case.options(engine))
        .unwrap_or_else(|error| panic!("{error}\n{case}"));
    assert_eq!(explanation.realizable, case.is_realizable, "{case}");
    explanation
}

/// All assumptions and the named guarantees. With `fixed`, the others still bind the first step.
fn with_guarantees(model: &Model, names: &[&str], fixed: bool) -> Model {
    let kept = |constraint: &Constraint| match &constraint.property {
        _ if !constraint.is_guarantee || names.contains(&constraint.name.as_str()) => {
            Some(constraint.clone())
        }
        Property::Initially(term) | Property::Always(term) if fixed && !term.has_prime() => {
            Some(Constraint { property: Property::Initially(term.clone()), ..constraint.clone() })
        }
        _ => None,
    };
    Model { constraints: model.constraints.iter().filter_map(kept).collect(), ..model.clone() }
}

/// Reads back the few shapes that a repair can have.
fn repair(model: &Model, text: &str) -> Constraint {
    fn term(model: &Model, text: &str) -> Term {
        let infix = |operator: &'static str| {
            let (a, b) = text.split_once(&format!(" {operator} "))?;
            Some(Term(Symbol::Infix(operator), vec![term(model, a), term(model, b)]))
        };
        if let Some(inner) = text.strip_prefix("!(") {
            return Term(Symbol::Prefix("!"), vec![term(model, inner.trim_end_matches(')'))]);
        }
        let names = model.variables.iter().filter_map(|variable| match variable.sort {
            Sort::Enum(names) => names.iter().zip(0..).find(|(name, _)| **name == text),
            _ => None,
        });
        let name = names.map(|(name, number)| Term(Symbol::Name(name, number), Vec::new())).next();
        ["->", "&", "=", "!=", "<=", ">"].into_iter().find_map(infix).or(name).unwrap_or_else(
            || match (text.strip_prefix('!'), text.strip_suffix('\''), text.parse()) {
                (Some(rest), ..) => Term(Symbol::Prefix("!"), vec![term(model, rest)]),
                (_, Some(rest), _) => Term(Symbol::Prime, vec![term(model, rest)]),
                (.., Ok(number)) => Term(Symbol::Int(number), Vec::new()),
                _ => Term(
                    Symbol::Var(
                        model
                            .variables
                            .iter()
                            .position(|v| v.name == text && !v.is_output)
                            .unwrap(),
                    ),
                    Vec::new(),
                ),
            },
        )
    }
    let body = |prefix: &str| Some(term(model, text.strip_prefix(prefix)?.trim_end_matches(';')));
    let property = (body("assume always eventually ").map(Property::AlwaysEventually))
        .or_else(|| body("assume always ").map(Property::Always))
        .or_else(|| body("assume initially ").map(Property::Initially));
    Constraint { name: "repair".into(), is_guarantee: false, property: property.unwrap() }
}

#[test]
fn cores_are_unrealizable_and_minimal_and_repairs_repair() {
    let (mut kinds, mut repairs) = (BTreeSet::new(), 0);
    for_each_case(120, |case| {
        if case.is_realizable {
            return;
        }
        let (model, explanation) = (case.game.model, explain(case));
        let core: Vec<&str> = explanation.core.iter().map(|member| member.name.as_str()).collect();
        let fixed = case.mode.init == "all" && explanation.failure != Some(Failure::NoStart);
        assert!(explanation.core_is_minimal);
        assert!(!is_realizable(case, &with_guarantees(model, &core, fixed)), "{core:?} {case}");
        // With no start at all under `all`, the core is the least that leaves none.
        for dropped in core.iter().filter(|_| case.mode.init != "all" || fixed) {
            let rest: Vec<&str> = core.iter().copied().filter(|name| name != dropped).collect();
            assert!(
                is_realizable(case, &with_guarantees(model, &rest, fixed)),
                "{core:?} {dropped} {case}"
            );
        }
        assert!(explanation.failing.iter().all(|name| core.contains(&name.as_str())), "{case}");
        if let Some(Failure::Safety { steps }) = explanation.failure {
            assert_eq!(steps, explanation.play.as_ref().map(|play| play.steps.len()), "{case}");
        }
        if explanation.failure == Some(Failure::Liveness) {
            assert!(
                explanation.play.as_ref().unwrap().loop_start.is_some()
                    && !explanation.failing.is_empty(),
                "{case}"
            );
        }
        kinds.insert(format!("{:?}", explanation.failure).chars().take(10).collect::<String>());

        for text in &explanation.repairs {
            let mut mended = model.clone();
            mended.constraints.push(repair(model, text));
            assert!(is_realizable(case, &mended) && has_run(&Game::new(&mended)), "{text} {case}");
            repairs += 1;
        }
        for flags in &explanation.realizable_with {
            let mut mode = case.mode;
            match flags.strip_prefix("with --init ") {
                Some(init) => mode.init = init,
                None => mode.moore = false,
            }
            assert_eq!(case.game.is_realizable(mode), Some(true), "{flags} {case}");
        }
    });
    assert_eq!(kinds.len(), 3, "{kinds:?}");
    assert!(repairs > 10);
}

#[test]
fn counterstrategies_win() {
    for_each_case(120, |case| {
        for engine in ENGINES {
            let found = gr1synth::counterstrategy(&case.spec, &case.options(engine))
                .unwrap_or_else(|error| panic!("{engine:?}: {error}\n{case}"));
            assert_eq!(found.is_none(), case.is_realizable, "{engine:?}, {case}");
            let Some(found) = found else { continue };
            let bytes = found.write(Format::Json, &Limits::default()).unwrap();
            let machine: Value = serde_json::from_slice(&bytes).unwrap();
            assert_eq!(
                against(case.game, &machine, case.mode).is_realizable(case.mode),
                Some(false),
                "{engine:?}, {machine}, {case}"
            );
            let saved = gr1synth::Strategy::from_bytes(&case.spec, "saved", &bytes).unwrap();
            assert!(saved.verify(&Limits::default()).unwrap().is_none(), "{engine:?}, {case}");
        }
    });
}

fn is_true(case: &Case, warning: &Warning, engine: Engine) -> bool {
    let model = case.game.model;
    let is_named = |constraint: &Constraint| warning.subjects.contains(&constraint.name);
    let without = keeping(model, |constraint| !is_named(constraint));
    match warning.kind {
        "unsatisfiable-assumptions" => !has_run(&Game::new(&keeping(model, is_named))),
        "stops-environment" | "starves-assumption" => {
            let controller = gr1synth::synthesize(&case.spec, &case.options(engine))
                .unwrap()
                .controller
                .unwrap();
            let machine = serde_json::from_slice(
                &controller.write(Format::Json, &Limits::default()).unwrap(),
            )
            .unwrap();
            !has_run(&against(case.game, &machine, case.mode))
        }
        "needless-assumption" => is_realizable(case, &without),
        "implied-guarantee" => {
            same_steps(case.game, &Game::new(&without))
                && is_realizable(case, &without) == case.is_realizable
        }
        "vacuous-premise" => {
            // If the premise never holds, then guaranteeing so changes nothing for a run that gets anywhere.
            let mut stricter = model.clone();
            let premise = model
                .constraints
                .iter()
                .filter(|c| is_named(c))
                .flat_map(|c| c.property.terms())
                .next()
                .unwrap();
            let is_response = model
                .constraints
                .iter()
                .any(|c| is_named(c) && matches!(c.property, Property::Whenever(..)));
            let premise = match premise {
                _ if is_response => premise,
                Term(Symbol::Infix("->"), operands) => &operands[0],
                _ => return true,
            };
            let property = Property::Always(Term(Symbol::Prefix("!"), vec![premise.clone()]));
            stricter.constraints.push(Constraint {
                name: "never".into(),
                is_guarantee: true,
                property,
            });
            same_steps(case.game, &Game::new(&stricter))
        }
        "not-well-separated" => {
            games::can_force_failure(&Game::new(&keeping(model, |c| !c.is_guarantee)), case.mode)
        }
        "unused-variable" | "constant-comparison" => warning.line.is_some(),
        other => panic!("the manual lists no warning `{other}`"),
    }
}

#[test]
fn each_warning_is_true() {
    let mut kinds = BTreeSet::new();
    for_each_case(120, |case| {
        for warning in explain(case).warnings {
            assert!(is_true(case, &warning, ENGINES[case.seed as usize % 2]), "{warning}\n{case}");
            kinds.insert(warning.kind);
        }
    });
    assert_eq!(kinds.len(), 9, "{kinds:?}");
}
