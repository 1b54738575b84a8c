//! Tests through the library and the binary, in one crate so that they link once.

mod cli;
mod emit;
mod explain;
mod fuzz;
mod games;
mod language;
mod oracle;
mod peers;
mod properties;
