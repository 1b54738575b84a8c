//! The initial, safety and liveness conditions of a specification, as diagrams.

use std::ops::Index;

use super::{Arena, Role, Rule, When};
use crate::bdd::{Bdd, Var};
use crate::error::Result;
use crate::gates::Lit;
use crate::spec::{Init, Side};

/// The diagram of every conjunct of every rule, from which any selection of constraints is cheap.
#[derive(Debug, Clone)]
pub(crate) struct Rules {
    /// Those of the first step read the next values, as if a step led into it.
    pub(crate) conjuncts: Vec<(Rule, Bdd)>,
    monitors: Vec<(usize, Bdd)>,
}

impl Rules {
    pub(crate) fn new(arena: &Arena) -> Result<Self> {
        let netlist = arena.netlist;
        let split = |rule: &Rule| match rule.when {
            When::Recurring => vec![rule.holds],
            When::First | When::Step => netlist.gates.conjuncts(rule.holds),
        };
        let rules = netlist.rules.iter();
        let rules: Vec<Rule> = rules
            .flat_map(|&rule| split(&rule).into_iter().map(move |holds| Rule { holds, ..rule }))
            .collect();
        let monitors = netlist.bits.iter().enumerate().filter_map(|(index, bit)| match bit.role {
            Role::Monitor(update) => Some((index, update)),
            Role::Player(_) => None,
        });
        let (monitors, updates): (Vec<usize>, Vec<Lit>) = monitors.unzip();
        let roots: Vec<Lit> = rules.iter().map(|rule| rule.holds).chain(updates).collect();

        let mut diagrams = arena.diagrams(&roots)?;
        let updates = diagrams.split_off(rules.len());
        for (_, holds) in
            rules.iter().zip(&mut diagrams).filter(|(rule, _)| rule.when == When::First)
        {
            *holds = arena.as_first_step(holds)?;
        }
        Ok(Self {
            conjuncts: rules.into_iter().zip(diagrams).collect(),
            monitors: monitors.into_iter().zip(updates).collect(),
        })
    }

    /// The conditions that the ranges and the constraints that `keep` picks by index make.
    pub(crate) fn select(self, arena: &Arena, keep: impl Fn(usize) -> bool) -> Result<Conditions> {
        let mut first = [Vec::new(), Vec::new()];
        let duties = || Duties {
            first: arena.manager.constant(true),
            step: Vec::new(),
            recurring: Vec::new(),
        };
        let mut sides = [duties(), duties()];
        for (rule, holds) in
            self.conjuncts.into_iter().filter(|(rule, _)| rule.constraint.is_none_or(&keep))
        {
            let side = rule.side as usize;
            match rule.when {
                When::First => first[side].push(holds),
                When::Step => sides[side].step.push(holds),
                When::Recurring => sides[side].recurring.push(holds),
            }
        }
        for (duties, first) in sides.iter_mut().zip(first) {
            duties.first = arena.manager.all(first)?;
        }
        Ok(Conditions { sides, monitors: self.monitors })
    }
}

/// What one side owes.
#[derive(Debug, Clone)]
pub(crate) struct Duties {
    /// On the next values of inputs and outputs.
    pub(crate) first: Bdd,
    /// Conjuncts, on a step and the next inputs and outputs.
    pub(crate) step: Vec<Bdd>,
    /// Sets of steps, in the order of their constraints.
    pub(crate) recurring: Vec<Bdd>,
}

#[derive(Debug, Clone)]
pub(crate) struct Conditions {
    sides: [Duties; 2],
    /// Each monitor's bit and update.
    pub(crate) monitors: Vec<(usize, Bdd)>,
}

impl Index<Side> for Conditions {
    type Output = Duties;

    fn index(&self, side: Side) -> &Duties {
        &self.sides[side as usize]
    }
}

impl std::ops::IndexMut<Side> for Conditions {
    fn index_mut(&mut self, side: Side) -> &mut Duties {
        &mut self.sides[side as usize]
    }
}

/// The rules of one step, each as a single relation.
#[derive(Debug, Clone)]
pub(crate) struct Turn {
    pub(crate) env: Bdd,
    pub(crate) sys: Bdd,
    /// What the monitors become.
    pub(crate) monitors: Bdd,
}

/// One step as two moves, the opening and the reply.
#[derive(Debug, Clone)]
pub(crate) struct Moves {
    /// What the side that moves first may pick.
    pub(crate) opening: Bdd,
    /// The whole steps that may come of it, hidden bits included.
    pub(crate) whole: Bdd,
}

impl Conditions {
    pub(crate) fn new(arena: &Arena) -> Result<Self> {
        Rules::new(arena)?.select(arena, |_| true)
    }

    pub(crate) fn first_turn(&self, arena: &Arena) -> Result<Turn> {
        let cleared: Vec<(Var, bool)> =
            self.monitors.iter().map(|&(bit, _)| (Var::next(bit), false)).collect();
        let (env, sys) = (self[Side::Env].first.clone(), self[Side::Sys].first.clone());
        Ok(Turn { env, sys, monitors: arena.manager.cube(&cleared)? })
    }

    pub(crate) fn later_turn(&self, arena: &Arena) -> Result<Turn> {
        let all = |side: Side| arena.manager.all(self[side].step.iter().cloned());
        let updates = self.monitors.iter().map(|(bit, update)| arena.definition(*bit, update));
        let monitors = arena.manager.all(updates.collect::<Result<Vec<_>>>()?)?;
        Ok(Turn { env: all(Side::Env)?, sys: all(Side::Sys)?, monitors })
    }

    /// The moves of the first step and of the later ones.
    pub(crate) fn moves(&self, arena: &Arena) -> Result<(Moves, Moves)> {
        Ok((self.first_moves(arena)?, self.later_turn(arena)?.moves(arena)?))
    }

    /// Under `--init all` and `any` the first step is picked whole, so every opening has a reply.
    pub(crate) fn first_moves(&self, arena: &Arena) -> Result<Moves> {
        let mut moves = self.first_turn(arena)?.moves(arena)?;
        if arena.spec.init != Init::Respond {
            moves.opening = moves
                .whole
                .exists(arena.next_set(|bit| !arena.is_set_by(arena.spec.opener(), bit)))?;
        }
        Ok(moves)
    }
}

impl Turn {
    pub(crate) fn moves(&self, arena: &Arena) -> Result<Moves> {
        let opening = if arena.spec.moore { self.blind_moves(arena)? } else { self.env.clone() };
        Ok(Moves { opening, whole: self.allowed()? })
    }

    /// The outputs that a Moore controller may pick: those that suit every allowed input.
    pub(crate) fn blind_moves(&self, arena: &Arena) -> Result<Bdd> {
        self.env
            .implies_for_all(&self.sys, arena.moves_of(Side::Env))?
            .and(&arena.in_range(Side::Sys)?)
    }

    /// The steps that both sides allow, with their monitors.
    pub(crate) fn allowed(&self) -> Result<Bdd> {
        self.env.and(&self.sys)?.and(&self.monitors)
    }

    /// Whether the controller can make this turn, as the first, end in the set `winning`.
    pub(crate) fn starts_within(&self, arena: &Arena, winning: &Bdd) -> Result<bool> {
        let (inputs, outputs) = (arena.moves_of(Side::Env), arena.moves_of(Side::Sys));
        let winning = arena.as_first_step(winning)?;
        Ok(match arena.spec.init {
            Init::Respond if arena.spec.moore => {
                !self.env.implies_for_all(&self.sys.and(&winning)?, inputs)?.is_false()
            }
            Init::Respond => self.env.is_within(&self.sys.and_exists(&winning, outputs)?)?,
            Init::All => {
                self.env.meets(&self.sys)? && self.env.and(&self.sys)?.is_within(&winning)?
            }
            Init::Any => self.env.and(&self.sys)?.meets(&winning)?,
        })
    }
}
