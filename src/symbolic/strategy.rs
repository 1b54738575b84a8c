//! From the layers of a solved game to a function for each output, without listing states.
//!
//! The controller keeps a mode: 0 before the first step, and j + 1 while it pursues goal j. In each mode
//! it takes a move into the nearest layer that it can reach.

use super::decide::{Decider, nearest, preferring};
use super::polish::polish;
use super::{Fixpoint, Solution};
use crate::bdd::{Bdd, Var};
use crate::controller::{Certificate, Circuit, Pursuit};
use crate::encode::{Arena, Plan};
use crate::error::Result;
use crate::spec::{Init, Side};

/// A controller for a realizable game that was solved with layers, and the proof that it wins.
pub(crate) fn circuit(
    arena: &Arena,
    fixpoint: &Fixpoint,
    solution: Solution,
) -> Result<(Circuit, Certificate)> {
    arena.manager.iterating(|| extract(arena, fixpoint, solution))
}

fn extract(
    arena: &Arena,
    fixpoint: &Fixpoint,
    solution: Solution,
) -> Result<(Circuit, Certificate)> {
    let (manager, dynamics) = (&arena.manager, fixpoint.dynamics);
    let Solution { winning, pursuits, .. } = solution;
    let solving_work = manager.work();
    let free = manager.var_set(dynamics.free.iter().map(|&bit| Var::next(bit)));
    let care = if arena.spec.moore { winning.clone() } else { winning.and(&dynamics.env)? }
        .and(&dynamics.invariant)?;

    // For each bit, its function for each goal. A function reads the next values of earlier bits only.
    let fixed = |(bit, function): &(usize, Bdd)| (*bit, vec![function.clone(); pursuits.len()]);
    let mut table: Vec<(usize, Vec<Bdd>)> = dynamics.forced.iter().map(fixed).collect();
    table.extend(dynamics.free.iter().map(|&bit| (bit, Vec::new())));
    let (choices, prefers_clear) =
        (manager.constant(false), lookahead(&pursuits) == pursuits.len());
    let mut decider = Decider {
        arena,
        choices,
        care: &care,
        prefers_clear,
        budget: Plan::LEAST_BUDGET + solving_work / 4,
    };
    for (j, pursuit) in pursuits.iter().enumerate() {
        manager
            .limits()
            .report(|| format!("building the controller: goal {} of {}", j + 1, pursuits.len()));
        let mut choices = nearest(
            arena,
            targets(fixpoint, pursuit, &winning)?.iter().map(|target| dynamics.choices(target)),
            free,
        )?;
        for later in j + 1..j + lookahead(&pursuits) {
            let better = choices.and(&dynamics.choices(&pursuits[later % pursuits.len()].goal)?)?;
            choices = preferring(&better, &choices, free)?;
        }
        decider.choices = choices.restrict_if_smaller(&care)?;
        for (bit, functions) in table[dynamics.forced.len()..].iter_mut().rev() {
            let function = decider.decide(*bit, &reusable(functions))?;
            functions.push(function);
        }
    }
    table.extend(dynamics.late.iter().map(fixed));

    // The first step comes last, so that it can be made like a later one from the step of all zeros.
    let first = first_choices(arena, fixpoint, &winning)?;
    let (mut choices, outputs) = (first.clone(), arena.moves_of(Side::Sys));
    if arena.spec.init == Init::All {
        // The least outputs, which a machine lists first among its starts, so that both forms agree.
        let vars = arena.spec.owned_by(Side::Sys);
        for bit in vars.flat_map(|var| arena.netlist.bits_of[var.index()].clone().rev()) {
            choices =
                preferring(&choices.without(&manager.var(Var::next(bit))?)?, &choices, outputs)?;
        }
    }
    for pursuit in pursuits[..lookahead(&pursuits)].iter().filter(|_| !arena.spec.moore) {
        let better = choices.and(&arena.as_first_step(&pursuit.goal)?)?;
        choices = preferring(&better, &choices, outputs)?;
    }
    let mut decider = Decider { choices, care: &manager.constant(true), ..decider };
    for (bit, functions) in table.iter_mut().rev() {
        let at_first = functions[0]
            .assign(|var| (!var.is_next() || arena.is_hidden(var.bit())).then_some(false))?;
        let function = match arena.is_hidden(*bit) {
            true => {
                if at_first.is_false() {
                    functions[0].clone()
                } else {
                    manager.constant(false)
                }
            }
            false => decider.decide(*bit, &[(&functions[0], at_first)])?,
        };
        functions.insert(0, function);
    }
    // Added only now, so that they are still on top when the functions of all modes are joined.
    let mode_bits = manager.add_bits((usize::BITS - pursuits.len().leading_zeros()) as usize);
    table.extend(mode_updates(arena, &mode_bits, &pursuits)?);

    let functions = table
        .into_iter()
        .map(|(bit, by_mode)| Ok((bit, Plan::by_code(arena, &mode_bits, by_mode)?)));
    let mut plan = Plan { functions: functions.collect::<Result<_>>()?, covered: first };
    let invariants = match polish(&mut plan, arena, fixpoint, &mode_bits, solving_work)? {
        Some(reachable) => (1..=pursuits.len())
            .map(|mode| {
                reachable.and_exists(
                    &arena.code(&mode_bits, mode, Var::now)?,
                    manager.var_set(mode_bits.iter().map(|&bit| Var::now(bit))),
                )
            })
            .collect::<Result<_>>()?,
        None => vec![winning.and(&dynamics.invariant)?; pursuits.len()],
    };
    Ok((plan.into_circuit(arena, &mode_bits)?, Certificate { mode_bits, pursuits, invariants }))
}

/// The winning first steps, as a relation on inputs and outputs, or on outputs alone if they come first.
fn first_choices(arena: &Arena, fixpoint: &Fixpoint, winning: &Bdd) -> Result<Bdd> {
    let first = &fixpoint.first;
    let good = first.sys.and(&arena.as_first_step(winning)?)?;
    if arena.spec.moore && arena.spec.init == Init::Respond {
        first.env.implies_for_all(&good, arena.moves_of(Side::Env))
    } else {
        first.env.and(&good)
    }
}

/// The sets that the fixpoint aimed at, each holding the one before.
fn targets(fixpoint: &Fixpoint, pursuit: &Pursuit, winning: &Bdd) -> Result<Vec<Bdd>> {
    let mut nearer = pursuit.goal.and(winning)?;
    let mut targets = vec![nearer.clone()];
    for layer in &pursuit.layers {
        let starved = fixpoint.assumptions.iter().find(|(index, _)| Some(*index) == layer.starves);
        targets.push(nearer.clone());
        if let Some((_, assumption)) = starved {
            targets.push(nearer.or(&layer.steps.without(assumption)?)?);
        }
        nearer = nearer.or(&layer.steps)?;
    }
    targets.dedup();
    Ok(targets)
}

/// The last few distinct functions of a bit, smallest first.
fn reusable(functions: &[Bdd]) -> Vec<(&Bdd, Bdd)> {
    const MOST: usize = 3;
    let mut known: Vec<(&Bdd, Bdd)> = Vec::new();
    for function in functions.iter().rev() {
        if known.len() < MOST && known.iter().all(|(other, _)| *other != function) {
            known.push((function, function.clone()));
        }
    }
    known.sort_by_cached_key(|(function, _)| function.size());
    known
}

/// How many goals, from the present one on, a step tries to meet and may pass at once. That makes a
/// controller prompt and its machine small, but with many goals it makes the circuit large.
fn lookahead(pursuits: &[Pursuit]) -> usize {
    const FEW_GOALS: usize = 6;
    if pursuits.len() <= FEW_GOALS { pursuits.len() } else { 1 }
}

/// The functions of the mode's bits: move on past the goals that the next step meets.
fn mode_updates(
    arena: &Arena,
    mode_bits: &[usize],
    pursuits: &[Pursuit],
) -> Result<Vec<(usize, Vec<Bdd>)>> {
    let (count, most_passed) = (pursuits.len(), lookahead(pursuits));
    let goals =
        pursuits.iter().map(|pursuit| pursuit.goal.primed()).collect::<Result<Vec<Bdd>>>()?;
    let update = |k: usize, from: usize| {
        let bit_of = |j: usize| arena.manager.constant((j % count + 1) >> k & 1 == 1);
        (from..from + most_passed).rev().try_fold(bit_of(from + most_passed), |later, j| {
            goals[j % count].ite(&later, &bit_of(j))
        })
    };
    let modes = || std::iter::once(0).chain(0..count);
    mode_bits
        .iter()
        .enumerate()
        .map(|(k, &bit)| Ok((bit, modes().map(|from| update(k, from)).collect::<Result<_>>()?)))
        .collect()
}
