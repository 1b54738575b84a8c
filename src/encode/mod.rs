//! From a specification to bits: first as gates, then as decision diagrams.

mod netlist;

pub(crate) use netlist::{Bit, Netlist, Role, Rule, When};
