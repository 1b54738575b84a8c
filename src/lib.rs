//! GR(1) reactive synthesis: from a specification to a verified controller.

mod bdd;
mod controller;
mod diagnostic;
mod emit;
mod encode;
mod engine;
mod error;
mod explain;
pub mod game;
mod gates;
mod limits;
mod options;
mod peer_starts;
mod product;
mod runner;
mod spec;
mod strategy;
mod symbolic;
mod syntax;
mod synthesis;
mod text;
mod trace;
mod verify;

pub use diagnostic::Diagnostics;
pub use emit::{Format, GR1C_VERSION};
pub use error::{Error, Limit, Result};
pub use explain::{Explanation, Failure, Member, Warning};
pub use limits::Limits;
pub use options::{Engine, Options, Stats};
pub use runner::{Dice, Runner};
pub use spec::{Domain, Init, Run, Side, Spec, Value, Variable};
pub use strategy::{Controller, Counterstrategy, Strategy};
pub use syntax::{Language, ReadOptions};
pub use synthesis::{Decision, Synthesis, check, counterstrategy, explain, game_of, synthesize};
pub use verify::Violation;
