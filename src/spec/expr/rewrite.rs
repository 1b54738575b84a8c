//! Expressions made anew from others, with different operands or variables.

use super::{ArithError, ExprId, Exprs, Op, VarId};

impl Exprs {
    /// The operator of `e` on other operands, folded again.
    pub(crate) fn with_operands(
        &mut self,
        e: ExprId,
        operands: &[ExprId],
    ) -> Result<ExprId, ArithError> {
        Ok(match (self.op(e), operands) {
            (_, []) => e,
            (Op::Not, &[a]) => self.not(a),
            (Op::And, _) => self.and(operands),
            (Op::Or, _) => self.or(operands),
            (Op::Xor, &[a, b]) => self.xor(a, b),
            (Op::Iff, &[a, b]) => self.iff(a, b),
            (Op::Implies, &[a, b]) => self.implies(a, b),
            (Op::Ite, &[condition, a, b]) => self.ite(condition, a, b),
            (Op::Compare(cmp), &[a, b]) => self.compare(cmp, a, b),
            (Op::Select, [index, options @ ..]) => self.select(*index, options)?,
            (Op::Prev, &[a]) => self.prev(a),
            (Op::Since, &[a, b]) => self.since(a, b),
            (op, _) => self.arith(op, operands)?,
        })
    }

    /// Replaces each variable `v` by `new[v]`, which must be a permutation. Ids stay as they are.
    pub(crate) fn renumber(&mut self, new: &[VarId]) {
        let old = std::mem::take(self);
        for e in (0..old.len() as u32).map(ExprId) {
            let mut op = old.op(e);
            if let Op::Symbol(var, _) | Op::Var { var, .. } | Op::Bit { var, .. } = &mut op {
                *var = new[var.index()];
            }
            let copy = self.intern(op, old.operands(e), old.range(e), old.is_bool(e));
            debug_assert_eq!(copy, e);
        }
    }
}
