//! GR(1)GameBasic: GR(1) games by O(k2 · n) generalized Büchi games.

use fixedbitset::FixedBitSet;

use super::dual::Duals;
use crate::game::clock::{Clock, Step};
use crate::game::graph::Vertex;
use crate::game::subgame::{Subgame, first_found};

/// `inner` gives player 1's winning region of a generalized Büchi game.
pub(super) fn solve(
    live: &mut Subgame,
    assumptions: &[FixedBitSet],
    guarantees: &[FixedBitSet],
    clock: &mut Clock,
    inner: impl Fn(&mut Subgame, &[FixedBitSet], &mut Clock) -> Step<Vec<Vertex>>,
) -> Step<()> {
    let mut duals = Duals::new(assumptions);
    live.peel(clock, |live, clock| search(live, guarantees, &mut duals, clock, &inner))
}

/// A set where player 2 can avoid one guarantee for ever while he meets every assumption.
pub(super) fn search(
    live: &Subgame,
    guarantees: &[FixedBitSet],
    duals: &mut Duals,
    clock: &mut Clock,
    inner: impl Fn(&mut Subgame, &[FixedBitSet], &mut Clock) -> Step<Vec<Vertex>>,
) -> Step<Vec<Vertex>> {
    first_found(guarantees, |guarantee| {
        duals.dominion(live.graph, &live.avoiding(guarantee, clock)?, clock, &inner)
    })
}
