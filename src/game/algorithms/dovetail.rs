//! The default: the search for a small dominion and the search for any take turns.
//!
//! The large search runs until its work would pay for the small search's next level, then waits for
//! that level. The first dominion found is removed. So a round costs a constant times the levels
//! tried, and a level tried in vain proves that whatever is removed is large enough to pay for it.

use fixedbitset::FixedBitSet;

use super::dual::Duals;
use super::{buchi_hierarchical, gr1_hierarchical};
use crate::game::attractors::Attractors;
use crate::game::clock::{Clock, Step, Stop};
use crate::game::graph::Vertex;
use crate::game::hierarchy::{Hierarchy, is_thin, level_size};
use crate::game::subgame::Subgame;

/// The search that is not winning gets one part of work for this many of the other's.
const SHARE: u64 = 4;
/// Building a level visits each of its vertices and edges about this often.
const BUILDING: u64 = 4;

/// Solves a generalized Büchi game in O(k · n²).
pub(in crate::game) fn buchi(
    live: &mut Subgame,
    targets: &[FixedBitSet],
    clock: &mut Clock,
) -> Step<()> {
    let graph = live.graph;
    let passes = BUILDING + targets.len() as u64;
    let levels = (1..).take_while(|&level| is_thin(graph, level));
    let mut race = Race::new(levels.map(|level| passes.saturating_mul(level_size(graph, level))));
    let mut hierarchy = Hierarchy::default();
    let mut attractors = Attractors::new(targets);
    live.peel(clock, |live, clock| {
        race.round(
            clock,
            |level, clock| buchi_hierarchical::search(&mut hierarchy, live, targets, level, clock),
            |clock| attractors.search(live, clock, |outside, _| Ok(outside)),
        )
    })
}

/// Solves a GR(1) game in O(k1 · k2 · n^2.5).
pub(super) fn gr1(
    live: &mut Subgame,
    assumptions: &[FixedBitSet],
    guarantees: &[FixedBitSet],
    clock: &mut Clock,
) -> Step<()> {
    let graph = live.graph;
    let (k1, k2) = (assumptions.len() as u64, guarantees.len() as u64);
    let mut race = Race::new((1..=gr1_hierarchical::last_level(graph.len())).map(|level| {
        (BUILDING + (k1 << level)).saturating_mul(k2).saturating_mul(level_size(graph, level))
    }));
    let mut hierarchy = Hierarchy::default();
    let mut attractors = Attractors::new(guarantees);
    let (mut small_duals, mut large_duals) = (Duals::new(assumptions), Duals::new(assumptions));
    live.peel(clock, |live, clock| {
        let small = |level, clock: &mut Clock| {
            let mut search = |live: &Subgame, clock: &mut Clock| {
                gr1_hierarchical::search_small(live, guarantees, &mut small_duals, level, clock)
            };
            if is_thin(graph, level) {
                hierarchy.search(live, level, clock, search)
            } else {
                search(live, clock)
            }
        };
        race.round(clock, small, |clock| {
            attractors.search(live, clock, |outside, clock| {
                large_duals.dominion(graph, &outside, clock, |dual, targets, clock| {
                    buchi(dual, targets, clock)?;
                    Ok(dual.vertices().collect())
                })
            })
        })
    })
}

/// The standing of the two searches from round to round.
struct Race {
    /// A bound, up to a constant, on the work of each level of the small search, from level 1.
    prices: Vec<u64>,
    /// The level at which the small search won the last round, or 0. Up to there it goes first.
    lead: usize,
    /// The work of the small search since the large one last won.
    streak: u64,
    /// The streak at which the large search next gets a share of it all at once. It starts afresh
    /// each round, so without that it might never finish a pass that would end the game.
    retry: u64,
}

impl Race {
    fn new(prices: impl Iterator<Item = u64>) -> Self {
        Self { prices: prices.collect(), lead: 0, streak: 0, retry: 0 }
    }

    /// The first dominion that either search finds. Only `large` can tell that there is none.
    fn round(
        &mut self,
        clock: &mut Clock,
        mut small: impl FnMut(u32, &mut Clock) -> Step<Vec<Vertex>>,
        large: impl FnOnce(&mut Clock) -> Step<Vec<Vertex>>,
    ) -> Step<Vec<Vertex>> {
        let mut allowance = 0;
        if self.streak >= self.retry {
            allowance = self.streak / SHARE;
            self.retry = 2 * self.streak;
        }
        // The work that the large search does before the level after the first `tried`.
        let wait = |tried: usize| match self.prices.get(tried) {
            Some(_) if tried < self.lead => 0,
            Some(price) => price.saturating_mul(SHARE),
            None => u64::MAX,
        };
        let (mut tried, mut spent, mut found) = (0, 0, Vec::new());
        let turn = |clock: &mut Clock| loop {
            tried += 1;
            let before = clock.work();
            found = small(tried as u32, clock)?;
            spent += clock.work() - before;
            if !found.is_empty() {
                return Err(Stop::Overtaken);
            } else if wait(tried) > 0 {
                return Ok(wait(tried));
            }
        };
        let result = clock.interleave(wait(0).saturating_add(allowance), turn, large);
        if found.is_empty() {
            (self.lead, self.streak, self.retry) = (0, 0, 0);
            return result;
        }
        self.lead = tried;
        self.streak += spent;
        Ok(found)
    }
}
