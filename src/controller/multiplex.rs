//! Decision diagrams to gates: a multiplexer for each node, after don't-cares have been spent.

use rustc_hash::FxHashMap;

use crate::bdd::{Bdd, Edge, Kernel, Manager, Var};
use crate::error::Result;
use crate::gates::{Gates, Lit};

/// A small function that equals `f` on `care`, and reads no variable that `f` does not.
/// It tries to do without each variable, those that `is_costly` picks first.
pub(crate) fn simplify(
    manager: &Manager,
    f: &Bdd,
    care: &Bdd,
    is_costly: impl Fn(Var) -> bool,
) -> Result<Bdd> {
    let mut support = f.support();
    let all = (0..manager.bit_count()).flat_map(|bit| [Var::now(bit), Var::next(bit)]);
    let unread = manager.var_set(all.filter(|var| support.binary_search(var).is_err()));
    let care = care.exists(unread)?;
    let (mut on, mut off) = (care.and(f)?, care.without(f)?);
    support.sort_by_key(|&var| !is_costly(var));
    for var in support {
        let set = manager.var_set([var]);
        let wider = on.exists(set)?;
        if !wider.meets(&off)? {
            (on, off) = (wider, off.exists(set)?);
        }
    }
    let candidates = [on.restrict(&on.or(&off)?)?, f.restrict(&care)?, f.clone()];
    Ok(candidates.into_iter().min_by_key(Bdd::size).expect("there are three"))
}

/// Turns diagrams of one kernel into gates, and shares what they share.
pub(crate) struct Multiplexer<'a> {
    kernel: &'a mut Kernel,
    /// What each variable stands for. It must be set before a diagram that reads it is converted.
    pub(crate) signals: FxHashMap<Var, Lit>,
    done: FxHashMap<Edge, Lit>,
}

impl<'a> Multiplexer<'a> {
    pub(crate) fn new(kernel: &'a mut Kernel) -> Self {
        let done = FxHashMap::from_iter([(Edge::FALSE, Lit::FALSE), (Edge::TRUE, Lit::TRUE)]);
        Self { kernel, signals: FxHashMap::default(), done }
    }

    pub(crate) fn convert(&mut self, gates: &mut Gates, f: Edge) -> Result<Lit> {
        if let Some(&lit) = self.done.get(&f) {
            return Ok(lit);
        }
        let (var, low, high) = self.kernel.branch(f).expect("the constants are done");
        let (select, otherwise, then) =
            (self.signals[&var], self.convert(gates, low)?, self.convert(gates, high)?);
        // Where one half implies the other, two gates do the work of three.
        let lit = if !self.kernel.run(|kernel| kernel.meets(low, !high))? {
            let gained = gates.and(select, then);
            gates.or(otherwise, gained)
        } else if !self.kernel.run(|kernel| kernel.meets(high, !low))? {
            let gained = gates.and(!select, otherwise);
            gates.or(then, gained)
        } else {
            gates.ite(select, then, otherwise)
        };
        self.done.extend([(f, lit), (!f, !lit)]);
        self.kernel.tick(4)?;
        Ok(lit)
    }
}
