//! GenBuchiGameBasic: generalized Büchi games in O(k · b · m), where b is the smallest target's size.

use fixedbitset::FixedBitSet;

use crate::game::clock::{Clock, Step};
use crate::game::graph::Vertex;
use crate::game::subgame::{Subgame, first_found};

pub(super) fn solve(live: &mut Subgame, targets: &[FixedBitSet], clock: &mut Clock) -> Step<()> {
    // The bound on the number of passes comes from the target that is tried first.
    let mut targets: Vec<&FixedBitSet> = targets.iter().collect();
    targets.sort_by_cached_key(|target| target.count_ones(..));
    live.peel(clock, |live, clock| search(live, targets.iter().copied(), clock))
}

/// The complement of the first attractor that misses a vertex, which is a player-2 dominion.
pub(super) fn search<'a>(
    live: &Subgame,
    targets: impl IntoIterator<Item = &'a FixedBitSet>,
    clock: &mut Clock,
) -> Step<Vec<Vertex>> {
    first_found(targets, |target| live.avoiding(target, clock))
}
