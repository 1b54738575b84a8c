//! The symbolic engine: the GR(1) fixpoint on diagrams, and its strategies.

mod choices;
mod counter;
mod decide;
mod dynamics;
mod fixpoint;
mod functions;
mod polish;
mod premises;
mod strategy;

pub(crate) use counter::counterstrategy;
pub(crate) use dynamics::Dynamics;
pub(crate) use fixpoint::{Fixpoint, Solution};
pub(crate) use strategy::circuit;
