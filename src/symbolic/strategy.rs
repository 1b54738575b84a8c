//! From the layers of a solved game to a function for each output, without listing states.
//!
//! The controller keeps a mode: 0 before the first step, and j + 1 while it pursues goal j. In each mode
//! it takes a move into the nearest layer that it can reach.

use super::polish::polish;
use super::{Fixpoint, Solution};
use crate::bdd::{Bdd, Var, VarSet, knob};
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
    let (manager, dynamics) = (&arena.manager, fixpoint.dynamics);
    let Solution { winning, pursuits, .. } = solution;
    let solving_work = manager.work();
    let mode_bits = manager.add_bits((usize::BITS - pursuits.len().leading_zeros()) as usize);
    let forced_outputs =
        dynamics.forced.iter().map(|(bit, _)| *bit).filter(|&bit| !arena.is_hidden(bit));

    // For each bit, its function in each mode. A function reads the next values of earlier bits only.
    let mut table: Vec<(usize, Vec<Bdd>)> = Vec::new();
    let outputs: Vec<usize> = forced_outputs.chain(dynamics.free.iter().copied()).collect();
    let first = first_choices(arena, fixpoint, &winning)?;
    let mut at_first = vec![Vec::new(); outputs.len()];
    determinise(&first, &outputs, &manager.constant(true), &mut at_first)?;
    let mut at_first = at_first.into_iter();
    let mut start_of = |bit: usize| {
        if arena.is_hidden(bit) {
            vec![manager.constant(false)]
        } else {
            at_first.next().unwrap_or_default()
        }
    };
    let fixed = |(bit, function): &(usize, Bdd), start: Vec<Bdd>| {
        (*bit, [start, vec![function.clone(); pursuits.len()]].concat())
    };
    table.extend(dynamics.forced.iter().map(|forced| fixed(forced, start_of(forced.0))));

    let mut chosen: Vec<Vec<Bdd>> = dynamics.free.iter().map(|&bit| start_of(bit)).collect();
    let free = manager.var_set(dynamics.free.iter().map(|&bit| Var::next(bit)));
    let care = if arena.spec.moore { winning.clone() } else { winning.and(&dynamics.env)? }
        .and(&dynamics.invariant)?;
    for (j, pursuit) in pursuits.iter().enumerate() {
        manager
            .limits()
            .report(|| format!("building the controller: goal {} of {}", j + 1, pursuits.len()));
        let targets = targets(fixpoint, pursuit, &winning)?;
        let choices = nearest(arena, targets.iter().map(|target| dynamics.choices(target)), free)?;
        determinise(&choices, &dynamics.free, &care, &mut chosen)?;
        if std::env::var("TRACE").is_ok() {
            eprintln!(
                "mode {j} layers {} choices {} care {} fns {} work {}",
                targets.len(),
                choices.size(),
                care.size(),
                chosen.iter().map(|c| c.last().unwrap().size()).sum::<usize>(),
                manager.work()
            );
        }
    }
    table.extend(dynamics.free.iter().copied().zip(chosen));
    table.extend(dynamics.late.iter().map(|late| fixed(late, vec![manager.constant(false)])));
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

/// In each situation, the choices of the first of `options` that has any there.
pub(super) fn nearest(
    arena: &Arena,
    options: impl Iterator<Item = Result<Bdd>>,
    chosen: VarSet,
) -> Result<Bdd> {
    let (mut choices, mut served) = (arena.manager.constant(false), arena.manager.constant(false));
    for option in options {
        let option = option?;
        choices = served.ite(&choices, &option)?;
        served = served.or(&option.exists(chosen)?)?;
    }
    Ok(choices)
}

/// Appends to each bit's list a function that picks among `choices` wherever `care` holds and there are
/// any. It reads the earlier bits. A function that is on the list already is used again if it will do.
fn determinise(choices: &Bdd, bits: &[usize], care: &Bdd, lists: &mut [Vec<Bdd>]) -> Result<()> {
    let mut choices = choices.clone();
    for (&bit, list) in bits.iter().zip(lists).rev() {
        let (if_false, if_true) =
            (choices.cofactor(Var::next(bit), false)?, choices.cofactor(Var::next(bit), true)?);
        choices = if_false.or(&if_true)?;
        let matters =
            if knob("LOW", 0.0) > 0.0 { choices.clone() } else { if_false.iff(&if_true)?.not() };
        let matters = if knob("DC", 1.0) > 0.0 { matters.and(care)? } else { matters };
        let wanted = if_false.not();
        let function = match list.last() {
            Some(earlier) if list.len() > 1 && matters.is_within(&earlier.iff(&wanted)?)? => {
                earlier.clone()
            }
            _ => [
                wanted.restrict(&matters)?,
                if knob("LOW", 0.0) > 0.0 {
                    wanted.restrict(&matters)?
                } else {
                    if_true.restrict(&matters)?
                },
            ]
            .into_iter()
            .min_by_key(Bdd::size)
            .expect("there are two"),
        };
        list.push(function);
    }
    Ok(())
}

/// The functions of the mode's bits: move on past the goals that the next step meets.
fn mode_updates(
    arena: &Arena,
    mode_bits: &[usize],
    pursuits: &[Pursuit],
) -> Result<Vec<(usize, Vec<Bdd>)>> {
    // Passing several goals at once makes machines smaller, but each one more makes circuits larger.
    let count = pursuits.len();
    let most_passed = if count <= knob("SKIP", 6.0) as usize { count } else { 1 };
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
