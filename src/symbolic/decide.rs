//! Turns a relation of allowed moves into a small function for each output, one output after another.

use crate::bdd::{Bdd, Var, VarSet};
use crate::controller::simplify;
use crate::encode::Arena;
use crate::error::{Result, unless_too_large};

/// In each situation, the choices of the first of `options` that has any there.
pub(super) fn nearest(
    arena: &Arena,
    options: impl DoubleEndedIterator<Item = Result<Bdd>>,
    chosen: VarSet,
) -> Result<Bdd> {
    options.rev().try_fold(arena.manager.constant(false), |later, option| {
        preferring(&option?, &later, chosen)
    })
}

/// `better` in the situations in which it has a choice, and `otherwise` in the others.
pub(super) fn preferring(better: &Bdd, otherwise: &Bdd, chosen: VarSet) -> Result<Bdd> {
    better.exists(chosen)?.ite(better, otherwise)
}

pub(super) struct Decider<'a> {
    pub(super) arena: &'a Arena<'a>,
    /// The moves allowed, on the bits that are not yet decided. Bits are decided last first, and each
    /// function reads the earlier bits.
    pub(super) choices: Bdd,
    /// The situations that matter.
    pub(super) care: &'a Bdd,
    /// Whether a bit is set only where it must be. That is regular, and so makes machines small.
    /// Otherwise it is whatever makes its function small.
    pub(super) prefers_clear: bool,
    /// The work that simplifying one function may take. It is halved each time that it proves too little.
    pub(super) budget: u64,
}

impl Decider<'_> {
    /// The function of `bit`. `known` holds functions to use again if they will do, each with what it comes to here.
    pub(super) fn decide(&mut self, bit: usize, known: &[(&Bdd, Bdd)]) -> Result<Bdd> {
        let var = Var::next(bit);
        let (may_clear, may_set) =
            (self.choices.cofactor(var, false)?, self.choices.cofactor(var, true)?);
        self.choices = may_clear.or(&may_set)?;
        let on = may_set.without(&may_clear)?;
        let off = may_clear.without(&may_set)?;
        let loose = self.between(&on, &off, known)?;
        if !self.prefers_clear {
            return Ok(loose);
        }
        let clear = self.between(&on, &may_clear, known)?;
        Ok(if clear.size() <= 5 * loose.size() + 30 { clear } else { loose })
    }

    /// A small function that, where it matters, is true on `on` and false on `off`.
    fn between(&mut self, on: &Bdd, off: &Bdd, known: &[(&Bdd, Bdd)]) -> Result<Bdd> {
        for (function, value) in known {
            if !on.without(value)?.meets(self.care)? && !off.and(value)?.meets(self.care)? {
                return Ok((*function).clone());
            }
        }
        let (manager, matters) = (&self.arena.manager, on.or(off)?);
        let function = on.restrict(&matters)?.restrict_if_smaller(self.care)?;
        let small = || simplify(manager, on, &matters.and(self.care)?, |var| !var.is_next());
        match unless_too_large(manager.within(self.budget, small))? {
            Some(small) if small.size() <= function.size() => return Ok(small),
            Some(_) => {}
            None => self.budget /= 2,
        }
        Ok(function)
    }
}
