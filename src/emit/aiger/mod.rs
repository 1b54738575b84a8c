//! Circuits in the AIGER format, version 1.9, as text (`.aag`) and binary (`.aig`).

mod model;
mod parse;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use model::{export_model, export_safety_model};
pub(crate) use read::read_circuit;
pub(super) use write::write;

use super::text::printable;
use crate::spec::{Domain, Side, Spec};

/// The symbol of each bit of the variables of `side`.
fn symbols(spec: &Spec, side: Side) -> Vec<String> {
    let mut symbols = Vec::new();
    for variable in spec.owned_by(side).map(|var| spec.variable(var)) {
        let name = printable(&variable.name);
        match variable.domain {
            Domain::Bool => symbols.push(name),
            _ => symbols.extend((0..variable.domain.width()).map(|k| format!("{name}@{k}"))),
        }
    }
    symbols
}
