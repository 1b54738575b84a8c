//! Finds the integers behind bits named `n@0.lo.hi`, `n@1` and so on.
//!
//! To Slugs those names mean nothing: only constraints keep the bits in range. So an integer gets
//! the range in its name only if its owner's constraints say the same, and otherwise all the values
//! that its bits can hold.

use rustc_hash::FxHashMap;

use crate::spec::{Domain, ExprId, Exprs, Op, Property, SpecBuilder, VarId};

/// The name of bit `bit` of the integer `name`.
pub(crate) fn bit_name(name: &str, (min, max): (i64, i64), bit: usize) -> String {
    if bit == 0 { format!("{name}@0.{min}.{max}") } else { format!("{name}@{bit}") }
}

/// The integer whose lowest bit is called `first_bit`, if there can be one.
pub(super) fn integer_of(first_bit: &str) -> Option<(&str, Domain)> {
    let (name, range) = first_bit.rsplit_once("@0.")?;
    let (min, max) = range.split_once('.')?;
    let (min, max): (i64, i64) = (min.parse().ok()?, max.parse().ok()?);
    // The margin leaves room to widen the range.
    let fits = -Exprs::MAX_INT / 4 <= min && min < max && max <= Exprs::MAX_INT / 4;
    (fits && !name.is_empty() && bit_name(name, (min, max), 0) == first_bit)
        .then_some((name, Domain::Int { min, max }))
}

/// Drops the constraints that only restate a range, and widens the ranges that none enforces.
pub(super) fn settle_ranges(builder: &mut SpecBuilder) {
    let has_gap = |domain: &Domain| !(span_of(domain) + 1).is_power_of_two();
    if !builder.variables.iter().any(|variable| has_gap(&variable.domain)) {
        return;
    }
    // For each integer, the constraints that state its range at the start and after a step.
    let mut stated: FxHashMap<(VarId, bool), Vec<usize>> = FxHashMap::default();
    for (index, constraint) in builder.constraints.iter().enumerate() {
        let (e, next) = match constraint.property {
            Property::Initially(e) => (e, false),
            Property::Transition(e) => (e, true),
            _ => continue,
        };
        let Some((var, cone)) = sole_integer(&builder.exprs, e, next) else { continue };
        let variable = &builder.variables[var.index()];
        if variable.side == constraint.side && is_range(&builder.exprs, &cone, &variable.domain) {
            stated.entry((var, next)).or_default().push(index);
        }
    }
    let mut restates = vec![false; builder.constraints.len()];
    for (var, variable) in (0..).map(VarId).zip(&mut builder.variables) {
        if let (Some(first), Some(later)) = (stated.get(&(var, false)), stated.get(&(var, true))) {
            first.iter().chain(later).for_each(|&index| restates[index] = true);
        } else if let Domain::Int { min, .. } = variable.domain {
            variable.domain = Domain::Int { min, max: min + ((1 << variable.domain.width()) - 1) };
        }
    }
    let mut restates = restates.into_iter();
    builder.constraints.retain(|_| restates.next() != Some(true));
}

fn span_of(domain: &Domain) -> u64 {
    let (min, max) = domain.bounds();
    max.abs_diff(min)
}

/// The integer that a small formula is about, if it reads nothing else, and the formula's parts
/// with operands first.
fn sole_integer(exprs: &Exprs, root: ExprId, primed: bool) -> Option<(VarId, Vec<ExprId>)> {
    /// A range takes a few operators for each bit.
    const MAX_VISITS: usize = 1024;
    let (mut sole, mut cone, mut stack) = (None, Vec::new(), vec![root]);
    while let Some(e) = stack.pop() {
        match exprs.op(e) {
            Op::Bit { var, next, .. } if next == primed && *sole.get_or_insert(var) == var => {}
            Op::Not | Op::And | Op::Or if cone.len() < MAX_VISITS => {
                stack.extend(exprs.operands(e));
            }
            _ => return None,
        }
        cone.push(e);
    }
    cone.sort_unstable();
    cone.dedup();
    Some((sole?, cone))
}

/// Whether the formula that ends `cone` surely holds of just the values in `domain`.
fn is_range(exprs: &Exprs, cone: &[ExprId], domain: &Domain) -> bool {
    // Every other value first differs from the top one at some bit, and is lower if the top has it.
    let top = span_of(domain);
    value_on(exprs, cone, top, 0) == Some(true)
        && (0..domain.width())
            .all(|bit| value_on(exprs, cone, top ^ 1 << bit, bit) == Some(top >> bit & 1 == 1))
}

/// The formula's value where the bits from `lowest` up are those of `bits`, if that decides it.
fn value_on(exprs: &Exprs, cone: &[ExprId], bits: u64, lowest: usize) -> Option<bool> {
    const UNKNOWN: u8 = 1;
    const TRUE: u8 = 2;
    let mut values: Vec<u8> = Vec::with_capacity(cone.len());
    for &e in cone {
        let operands = exprs.operands(e).iter().map(|a| values[cone.partition_point(|b| b < a)]);
        let value = match exprs.op(e) {
            Op::Bit { bit, .. } if usize::from(bit) < lowest => UNKNOWN,
            Op::Bit { bit, .. } => TRUE * (bits >> bit & 1) as u8,
            Op::Not => TRUE - operands.max()?,
            Op::And => operands.min()?,
            _ => operands.max()?,
        };
        values.push(value);
    }
    values.pop().filter(|&value| value != UNKNOWN).map(|value| value == TRUE)
}
