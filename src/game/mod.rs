//! Generalized Büchi and GR(1) games on explicit graphs, with no specification in sight.
//!
//! The algorithms are those of Chatterjee, Dvořák, Henzinger and Loitzenbauer, *Conditionally
//! Optimal Algorithms for Generalized Büchi Games*, called "the paper" throughout.

mod algorithms;
mod attractors;
mod clock;
mod definition;
mod graph;
mod hierarchy;
mod ranks;
mod solution;
mod subgame;

pub use algorithms::Algorithm;
pub use definition::Game;
pub use graph::{Player, Vertex};
pub use solution::Solution;
