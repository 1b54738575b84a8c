//! The controllable predecessor: the steps from which the controller can force the next into a set.
//!
//! It is a chain of fused conjoin-and-quantify stages. A bit with no choice in it may be quantified by
//! either player at any point, so each goes where it is cheapest: one that the present step fixes goes
//! last, and one that also reads the next inputs goes with them.
//!
//! Results are exact on every step that a play can reach, and arbitrary elsewhere.

use std::collections::BTreeMap;

use super::functions::{Part, forced, invariant, parts};
use crate::bdd::{Bdd, Var, VarSet, knob};
use crate::encode::{Arena, Conditions, Moves};
use crate::error::Result;
use crate::spec::Side;

#[derive(Debug)]
struct Stage {
    relation: Bdd,
    set: VarSet,
    /// Whether it is ∀ set. relation → f, rather than ∃ set. relation ∧ f.
    for_all: bool,
}

impl Stage {
    fn apply(&self, f: &Bdd) -> Result<Bdd> {
        if self.for_all {
            self.relation.implies_for_all(f, self.set)
        } else {
            self.relation.and_exists(f, self.set)
        }
    }
}

#[derive(Debug)]
pub(crate) struct Dynamics {
    stages: Vec<Stage>,
    /// Which stage is the controller's choice.
    choice: usize,
    /// The bits that the present step fixes, then those that also read the next inputs.
    pub(super) forced: Vec<(usize, Bdd)>,
    /// The outputs that the controller chooses.
    pub(super) free: Vec<usize>,
    /// The monitors that read the next inputs and outputs.
    pub(super) late: Vec<(usize, Bdd)>,
    pub(super) env: Bdd,
    pub(super) invariant: Bdd,
}

impl Dynamics {
    /// Takes the safety conditions out of `conditions`, so that they do not weigh on sifting.
    pub(crate) fn new(arena: &Arena, conditions: &mut Conditions) -> Result<Self> {
        let (manager, moore) = (&arena.manager, arena.spec.moore);
        let invariant = invariant(arena, conditions)?;
        let mut env = manager.all(std::mem::take(&mut conditions[Side::Env].step))?;
        if knob("RE", 1.0) > 0.0 {
            env = smaller(env.restrict(&invariant)?, env);
        }
        let parts = parts(arena, std::mem::take(&mut conditions[Side::Sys].step))?;

        let reads_next =
            |(_, update): &(usize, Bdd)| update.support().iter().any(|var| var.is_next());
        let (late, latched): (Vec<_>, Vec<_>) =
            conditions.monitors.iter().cloned().partition(reads_next);
        let mut latched: BTreeMap<usize, Bdd> = latched.into_iter().collect();
        let unconditional = parts.iter().find(|part| part.outputs.is_empty());
        let care =
            unconditional.map_or(Ok(invariant.clone()), |part| part.holds.and(&invariant))?;
        if knob("LATCH", 1.0) > 0.0 {
            latched.extend(forced(arena, &parts, &care, false, &latched)?);
        }
        let reactive = if moore || knob("REACT", 1.0) == 0.0 {
            Vec::new()
        } else {
            forced(arena, &parts, &care.and(&env)?, true, &latched)?
        };
        let mut latched: Vec<(usize, Bdd)> = latched.into_iter().collect();
        let forced: Vec<(usize, Bdd)> = latched.iter().chain(&reactive).cloned().collect();
        let functions: BTreeMap<usize, &Bdd> =
            forced.iter().map(|(bit, function)| (*bit, function)).collect();
        let free: Vec<usize> =
            arena.bits(Side::Sys).into_iter().filter(|bit| !functions.contains_key(bit)).collect();

        // A part that reads no free output either holds or fails, whatever the controller does.
        let (mut chosen, mut fated) = (Vec::new(), Vec::new());
        for Part { outputs, holds } in parts {
            let known = outputs
                .iter()
                .filter_map(|bit| Some((Var::next(*bit), (*functions.get(bit)?).clone())));
            let known: Vec<(Var, Bdd)> = known.collect();
            if known.len() == outputs.len() {
                fated.push(holds.substitute(&known)?)
            } else {
                chosen.push(holds)
            }
        }
        let inputs = arena.moves_of(Side::Env);
        let fated =
            fated.iter().map(|holds| env.implies_for_all(holds, inputs)?.restrict(&invariant));
        let survives = manager.all(fated.collect::<Result<Vec<_>>>()?)?;
        sort_by_level(arena, &mut chosen);
        let mut sys = manager.all(chosen)?;
        if knob("RS", 1.0) > 0.0 {
            sys = smaller(sys.restrict(&invariant)?, sys);
        }
        if knob("RSE", 0.0) > 0.0 && !moore {
            sys = smaller(sys.restrict(&env)?, sys);
        }

        let stage = |relation: Bdd, bits: &mut dyn Iterator<Item = usize>, for_all: bool| Stage {
            relation,
            set: manager.var_set(bits.map(Var::next)),
            for_all,
        };
        let defined = |bits: &[(usize, Bdd)]| {
            manager.all(
                bits.iter()
                    .map(|(bit, f)| arena.definition(*bit, f))
                    .collect::<Result<Vec<_>>>()?,
            )
        };
        let mut stages = Vec::new();
        if !late.is_empty() {
            stages.push(stage(defined(&late)?, &mut late.iter().map(|(bit, _)| *bit), false));
        }
        let mut inputs_and_reactions =
            arena.bits(Side::Env).into_iter().chain(reactive.iter().map(|(bit, _)| *bit));
        let env_stage = stage(env.and(&defined(&reactive)?)?, &mut inputs_and_reactions, true);
        let choice = stages.len() + usize::from(moore);
        if moore {
            stages.extend([
                env_stage,
                stage(env.implies_for_all(&sys, inputs)?, &mut free.iter().copied(), false),
            ]);
        } else {
            stages.extend([stage(sys, &mut free.iter().copied(), false), env_stage]);
        }

        let level: Vec<usize> = levels(arena);
        latched.sort_by_key(|(bit, _)| std::cmp::Reverse(level[*bit]));
        let (mut cluster, mut bits) = (manager.constant(true), Vec::new());
        let cap = knob("CL", 2000.0) as usize;
        for (bit, function) in &latched {
            let definition = arena.definition(*bit, function)?;
            let grown = cluster.and(&definition)?;
            if grown.size() > cap && !bits.is_empty() {
                stages.push(stage(cluster, &mut bits.drain(..), false));
                cluster = definition;
            } else {
                cluster = grown;
            }
            bits.push(*bit);
        }
        stages.push(stage(cluster.and(&survives)?, &mut bits.drain(..), false));
        if std::env::var("TRACE").is_ok() {
            eprintln!(
                "bits {} latched {} reactive {} free {} stages {:?} work {}",
                manager.bit_count(),
                latched.len(),
                reactive.len(),
                free.len(),
                stages.iter().map(|s| s.relation.size()).collect::<Vec<_>>(),
                manager.work()
            );
        }
        Ok(Self { stages, choice, forced, free, late, env, invariant })
    }

    /// The steps from which the controller can force the next one into `target`.
    pub(crate) fn pre(&self, target: &Bdd) -> Result<Bdd> {
        self.stages.iter().try_fold(target.primed()?, |f, stage| stage.apply(&f))
    }

    /// The moves of a step after the first, in a game with the same winners and winning strategies.
    pub(crate) fn moves(&self, arena: &Arena) -> Result<Moves> {
        let manager = &arena.manager;
        let whole = manager.all(self.stages.iter().map(|stage| stage.relation.clone()))?;
        if !arena.spec.moore {
            return Ok(Moves { opening: self.env.clone(), whole });
        }
        let blind =
            manager.all(self.stages[self.choice..].iter().map(|stage| stage.relation.clone()))?;
        let opening = blind
            .and_exists(&arena.in_range(Side::Sys)?, arena.next_set(|bit| arena.is_hidden(bit)))?;
        // With no legal input, any outputs will do.
        let stuck =
            self.env.exists(arena.moves_of(Side::Env))?.not().and(&arena.in_range(Side::Sys)?)?;
        Ok(Moves { opening: opening.or(&stuck)?, whole })
    }

    /// The choices of the free outputs that lead into `target`. They may read the forced bits' next
    /// values and, unless the controller moves first, the next inputs.
    pub(super) fn choices(&self, target: &Bdd) -> Result<Bdd> {
        let reached = self.stages[..self.choice]
            .iter()
            .try_fold(target.primed()?, |f, stage| stage.apply(&f))?;
        self.stages[self.choice].relation.and(&reached)
    }
}

fn smaller(a: Bdd, b: Bdd) -> Bdd {
    if a.size() < b.size() { a } else { b }
}

fn levels(arena: &Arena) -> Vec<usize> {
    let mut levels = vec![0; arena.manager.bit_count()];
    arena.manager.order().iter().enumerate().for_each(|(level, &bit)| levels[bit] = level);
    levels
}

/// Puts neighbours in the order side by side, so that their partial conjunctions stay small.
fn sort_by_level(arena: &Arena, conjuncts: &mut [Bdd]) {
    let level = levels(arena);
    conjuncts.sort_by_cached_key(|f| {
        f.read(|kernel, f| kernel.branch(f).map(|(var, ..)| level[var.bit()]))
    });
}
