//! GR(1) reactive synthesis: from a specification to a verified controller.

mod controller;
mod diagnostic;
mod emit;
mod encode;
mod error;
pub mod game;
mod gates;
mod limits;
mod spec;
mod syntax;
mod text;

pub use controller::Controller;
pub use diagnostic::Diagnostics;
pub use emit::Format;
pub use error::{Error, Limit, Result};
pub use limits::Limits;
pub use spec::{Domain, Init, Side, Spec, Value, Variable};
pub use syntax::{Language, ReadOptions};
