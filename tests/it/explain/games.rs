//! Questions about runs and strategies, each put to the oracle as a game of its own.

use std::collections::HashSet;

use serde_json::Value;

use crate::oracle::{Game, Mode, Outcome};

const ANY: Mode = Mode { init: "any", moore: false };

fn like<'a>(game: &Game<'a>, moves: Vec<Vec<Vec<Outcome>>>) -> Game<'a> {
    let (inputs, outputs) = (game.inputs.clone(), game.outputs.clone());
    Game {
        model: game.model,
        inputs,
        outputs,
        moves,
        assumptions: game.assumptions.clone(),
        guarantees: game.guarantees.clone(),
    }
}

/// Whether some run meets all assumptions and guarantees: the controller makes every move and owes everything.
pub fn has_run(game: &Game) -> bool {
    let legal = |rows: &Vec<Vec<Outcome>>| {
        vec![
            rows.iter()
                .flatten()
                .copied()
                .filter(|outcome| matches!(outcome, Outcome::Legal { .. }))
                .collect(),
        ]
    };
    let mut alone = like(game, game.moves.iter().map(legal).collect());
    let always_met = alone.assumptions.pop().unwrap();
    alone.guarantees.append(&mut alone.assumptions);
    alone.assumptions.push(always_met);
    alone.is_realizable(ANY).unwrap()
}

/// Whether from some step the controller wins though its only goal is never met.
pub fn can_force_failure(game: &Game, mode: Mode) -> bool {
    let mut hopeless = like(game, game.moves.clone());
    hopeless.guarantees = vec![0];
    let anywhere: Vec<Outcome> =
        (1..game.moves.len()).map(|to| Outcome::Legal { to, met: 0 }).collect();
    hopeless.moves[0] =
        vec![[anywhere, vec![Outcome::BreaksGuarantee; game.outputs.len()]].concat()];
    hopeless.is_realizable(Mode { moore: mode.moore, ..ANY }).unwrap()
}

/// Whether two games allow the same finite runs, and blame the same side for the others.
pub fn same_steps(a: &Game, b: &Game) -> bool {
    let (mut stack, mut seen) = (vec![(0, 0)], HashSet::new());
    while let Some((here, there)) = stack.pop() {
        for pair in a.moves[here].iter().flatten().zip(b.moves[there].iter().flatten()) {
            match pair {
                (Outcome::Legal { to: x, .. }, Outcome::Legal { to: y, .. }) => {
                    stack.extend(seen.insert((*x, *y)).then_some((*x, *y)))
                }
                (x, y) if std::mem::discriminant(x) != std::mem::discriminant(y) => return false,
                _ => {}
            }
        }
    }
    true
}

/// The game in which one side follows a saved machine. Any other step is the environment's loss.
pub fn against<'a>(game: &Game<'a>, machine: &Value, mode: Mode) -> Game<'a> {
    let mut positions = vec![(0, machine["initial"].as_u64())];
    let mut moves = Vec::new();
    while let Some(&(position, state)) = positions.get(moves.len()) {
        let state = state.map(|state| &machine["states"][state as usize]);
        let transitions =
            state.map_or(&machine["starts"], |state| &state["transitions"]).as_array().unwrap();
        let mut rows = game.moves[position].clone();
        for (row, inputs) in rows.iter_mut().zip(&game.inputs) {
            for (outcome, outputs) in row.iter_mut().zip(&game.outputs) {
                let mut sides = [inputs.iter(), outputs.iter()];
                let variables = game.model.variables.iter();
                let step: Value = variables
                    .map(|v| {
                        (
                            v.name.clone(),
                            v.sort.json(*sides[usize::from(v.is_output)].next().unwrap()),
                        )
                    })
                    .collect();
                let emits = |owner: &Value| {
                    owner["emit"]
                        .as_object()
                        .into_iter()
                        .flatten()
                        .all(|(name, value)| step[name] == *value)
                };
                let taken = transitions
                    .iter()
                    .find(|transition| emits(transition) && matches(&transition["when"], &step));
                *outcome = match (*outcome, taken) {
                    _ if !state.is_none_or(emits) => Outcome::BreaksAssumption,
                    (Outcome::Legal { to, met }, Some(taken)) => {
                        let next = (to, taken["to"].as_u64());
                        positions.extend((!positions.contains(&next)).then_some(next));
                        Outcome::Legal {
                            to: positions.iter().position(|other| *other == next).unwrap(),
                            met,
                        }
                    }
                    (Outcome::Legal { .. }, None) => {
                        let must_cover = state.is_none()
                            && mode.init == "any"
                            && machine["format"] == "gr1synth-counterstrategy";
                        assert!(!must_cover, "no start for {step}");
                        Outcome::BreaksAssumption
                    }
                    (other, _) => other,
                };
            }
        }
        moves.push(rows);
    }
    like(game, moves)
}

fn matches(guard: &Value, step: &Value) -> bool {
    let allows = |allowed: &Value, value: &Value| match allowed.as_array() {
        Some(ends) => (ends[0].as_i64()..=ends[1].as_i64()).contains(&value.as_i64()),
        None => allowed == value,
    };
    let holds = |(name, allowed): (&String, &Value)| {
        allowed.as_array().unwrap().iter().any(|allowed| allows(allowed, &step[name]))
    };
    guard.as_array().unwrap().iter().any(|cube| cube.as_object().unwrap().iter().all(holds))
}
