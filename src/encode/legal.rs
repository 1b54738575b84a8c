//! Draws legal moves at a point of a play, without trying valuations.

use super::{Arena, Netlist, Role, When, diagrams};
use crate::bdd::{Bdd, Upkeep, Var};
use crate::controller::Logic;
use crate::error::Result;
use crate::gates::{Gates, Lit};
use crate::limits::{Limits, on_deep_stack};
use crate::spec::{Init, Side, Spec};

#[derive(Debug)]
pub(crate) struct Legal {
    spec: Spec,
    netlist: Netlist,
    order: Vec<usize>,
    limits: Limits,
    /// The steps that were last seen, each with the values of all its bits.
    seen: Vec<(Vec<i64>, Vec<bool>)>,
}

impl Legal {
    pub(crate) fn new(spec: &Spec, netlist: Netlist, limits: &Limits) -> Self {
        let order = super::initial_order(spec, &netlist, super::Layout::Forward);
        Self { spec: spec.clone(), netlist, order, limits: limits.clone(), seen: Vec::new() }
    }

    /// A step after `steps` in which the move of `side` is legal. `opening` holds the other side's move, if
    /// that came first. A first step must also be one of those that `starts` can make.
    pub(crate) fn pick(
        &mut self,
        side: Side,
        steps: &[&[i64]],
        opening: Option<&[i64]>,
        starts: Option<Logic>,
        random: &mut fastrand::Rng,
    ) -> Result<Option<Vec<i64>>> {
        self.limits.check()?;
        self.follow(steps);
        let mut job = || {
            let arena =
                Arena::new(&self.spec, &self.netlist, &self.order, Upkeep::usual(), &self.limits);
            let [env, sys] = self.rules(&arena)?;
            let mut legal = match side {
                _ if steps.is_empty() && self.spec.init != Init::Respond => env.and(&sys)?,
                Side::Env => env,
                Side::Sys if self.spec.moore => env
                    .implies_for_all(&sys, arena.moves_of(Side::Env))?
                    .and(&arena.in_range(side)?)?,
                Side::Sys => sys,
            };
            if let Some(opening) = opening {
                let values: Vec<i64> =
                    self.spec.owned_by(side.other()).map(|var| opening[var.index()]).collect();
                legal = legal.and(&arena.emit(side.other(), &values)?)?;
            }
            if let Some(starts) = starts {
                legal = legal.and(&covered(&arena, starts)?)?;
            }
            Ok(legal
                .pick(arena.blank().iter().map(|_| random.bool()).collect())
                .map(|valuation| arena.next_step(&valuation)))
        };
        // Starting a thread costs more than a small step does.
        if self.order.len() > 500 { on_deep_stack(job) } else { job() }
    }

    /// Brings `seen` up to `steps`, which differ from the last call's at their end only, if they share it.
    fn follow(&mut self, steps: &[&[i64]]) {
        let shared =
            self.seen.iter().zip(steps).take_while(|((ours, _), theirs)| ours == *theirs).count();
        self.seen.truncate(shared);
        for step in &steps[shared..] {
            let mut bits = vec![false; self.netlist.bits.len()];
            for ((variable, range), value) in
                self.spec.variables.iter().zip(&self.netlist.bits_of).zip(*step)
            {
                range.clone().enumerate().for_each(|(k, bit)| {
                    bits[bit] = (value - variable.domain.bounds().0) >> k & 1 == 1
                });
            }
            if let Some((_, before)) = self.seen.last() {
                let mut values = vec![false; self.netlist.gates.len()];
                for (index, bit) in self.netlist.bits.iter().enumerate() {
                    (values[bit.now.node()], values[bit.next.node()]) =
                        (before[index], bits[index]);
                }
                self.netlist.gates.simulate(&mut values);
                for (value, bit) in bits.iter_mut().zip(&self.netlist.bits) {
                    if let Role::Monitor(update) = bit.role {
                        *value = update.value(&values);
                    }
                }
            }
            self.seen.push((step.to_vec(), bits));
        }
    }

    /// What each side owes in the coming step. The last step is folded into the gates first, so the
    /// diagrams are small however large the whole relation is.
    fn rules(&self, arena: &Arena) -> Result<[Bdd; 2]> {
        let (netlist, before) = (&self.netlist, self.seen.last());
        let mut gates = Gates::default();
        let coming = gates.signals(netlist.bits.len());
        let signals = netlist.bits.iter().enumerate().flat_map(|(index, bit)| match before {
            Some((_, before)) => {
                [(bit.now, Lit::constant(before[index])), (bit.next, coming[index])]
            }
            None => [(bit.now, if arena.is_hidden(index) { Lit::FALSE } else { coming[index] }); 2],
        });
        let rules: Vec<_> = netlist
            .rules
            .iter()
            .filter(|rule| rule.when == if before.is_some() { When::Step } else { When::First })
            .collect();
        let holds = gates.import(
            &netlist.gates,
            signals,
            &rules.iter().map(|rule| rule.holds).collect::<Vec<Lit>>(),
        );
        let roots = [Side::Env, Side::Sys].map(|side| {
            let owed = rules.iter().zip(&holds).filter(|(rule, _)| rule.side == side);
            gates.all(&owed.map(|(_, &holds)| holds).collect::<Vec<Lit>>())
        });
        let both =
            diagrams(&arena.manager, &gates, coming.into_iter().zip((0..).map(Var::next)), &roots)?;
        Ok([both[0].clone(), both[1].clone()])
    }
}

/// The first steps that a strategy has a start for.
fn covered(arena: &Arena, logic: Logic) -> Result<Bdd> {
    match logic {
        Logic::Machine(machine) => {
            let guards = machine
                .starts
                .iter()
                .map(|start| arena.guard(&machine.guards[start.when as usize]));
            arena.manager.any(guards.collect::<Result<Vec<_>>>()?)
        }
        Logic::Circuit(circuit) => {
            let inputs = circuit
                .inputs
                .iter()
                .copied()
                .zip(arena.bits(Side::Env).into_iter().map(Var::next));
            let covered = circuit.start.as_ref().map_or(Lit::TRUE, |start| start.is_covered);
            Ok(diagrams(&arena.manager, &circuit.gates, inputs, &[covered])?.swap_remove(0))
        }
    }
}
