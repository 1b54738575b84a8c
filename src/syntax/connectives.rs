//! Runs of Boolean connectives that all group to the left, as in Slugs and gr1c.

use crate::spec::{ExprId, Exprs, Op};

/// Joins `first` and `rest`. `levels` lists the connectives of each level, loosest first, out of
/// `Iff`, `Implies`, `Or` and `And`.
pub(super) fn join(
    exprs: &mut Exprs,
    first: ExprId,
    rest: &[(Op, ExprId)],
    levels: &[&[Op]],
) -> ExprId {
    let Some((level, tighter)) = levels.split_first().filter(|_| !rest.is_empty()) else {
        return first;
    };
    let start = rest.iter().position(|link| level.contains(&link.0)).unwrap_or(rest.len());
    // The operands of the `&` or `|` in progress, which stays one flat expression.
    let mut run = vec![join(exprs, first, &rest[..start], tighter)];
    let mut groups = rest[start..].chunk_by(|_, link| !level.contains(&link.0)).peekable();
    while let Some(group) = groups.next() {
        let (op, operand) = group[0];
        run.push(join(exprs, operand, &group[1..], tighter));
        let goes_on = groups.peek().is_some_and(|next| next[0].0 == op);
        let joined = match op {
            Op::And | Op::Or if goes_on => continue,
            Op::And => exprs.and(&run),
            Op::Or => exprs.or(&run),
            Op::Implies => exprs.implies(run[0], run[1]),
            _ => exprs.iff(run[0], run[1]),
        };
        run.clear();
        run.push(joined);
    }
    run[0]
}
