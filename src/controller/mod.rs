//! Controllers as Mealy machines and as circuits: making them small, and stepping them.

mod circuit;
mod machine;

pub(crate) use circuit::{Circuit, Latch, Start};
pub(crate) use machine::{Cube, EmitId, Guard, GuardId, Machine, State, StateId, Transition};

use crate::spec::Spec;

/// A controller for one specification. It has a machine, a circuit or both.
#[derive(Debug, Clone)]
pub struct Controller {
    pub(crate) spec: Spec,
    pub(crate) machine: Option<Machine>,
    pub(crate) circuit: Option<Circuit>,
}
