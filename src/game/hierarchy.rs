//! The hierarchical graph decomposition: level i keeps O(2^i · n) edges, enough to show every
//! player-2 dominion whose attractor has at most 2^i vertices.

use std::borrow::Cow;

use super::clock::{Clock, Step};
use super::graph::{Graph, Lists, Player, Vertex};
use super::subgame::Subgame;

/// Neighbour lists that forget a removed vertex when a scan meets it, so each costs once.
struct Shrinking {
    lists: Lists,
    /// Where each list now starts.
    starts: Vec<u32>,
}

impl Shrinking {
    fn new(lists: &Lists, clock: &mut Clock) -> Step<Self> {
        clock.reserve(lists.bytes() + 4 * lists.offsets.len())?;
        clock.tick(lists.entries.len())?;
        Ok(Self { lists: lists.clone(), starts: lists.offsets.clone() })
    }

    /// The first `count` live neighbours of `v`.
    fn first(
        &mut self,
        v: Vertex,
        count: usize,
        live: &Subgame,
        clock: &mut Clock,
    ) -> Step<&[Vertex]> {
        let (start, end) = (self.starts[v.index()] as usize, self.lists.range(v).end);
        let list = &mut self.lists.entries[start..end];
        let (mut scanned, mut kept) = (0, 0);
        while kept < count && scanned < list.len() {
            if live.contains(list[scanned]) {
                list[kept] = list[scanned];
                kept += 1;
            }
            scanned += 1;
        }
        if kept < scanned {
            list.copy_within(..kept, scanned - kept);
            self.starts[v.index()] += (scanned - kept) as u32;
        }
        clock.tick(1 + scanned)?;
        Ok(&list[scanned - kept..scanned])
    }
}

/// Builds the levels of one subgame as it shrinks.
#[derive(Default)]
pub(super) struct Hierarchy {
    /// Successors and predecessors, copied on first use.
    lists: Option<(Shrinking, Shrinking)>,
}

impl Hierarchy {
    /// The paper's G_i: the live edges that leave a vertex with at most 2^i of them, and the first
    /// 2^i that enter each vertex.
    pub(super) fn graph<'g>(
        &mut self,
        live: &Subgame<'g>,
        level: u32,
        clock: &mut Clock,
    ) -> Step<Graph<'g>> {
        let (graph, width) = (live.graph, 1 << level);
        let (successors, predecessors) = match &mut self.lists {
            Some(lists) => lists,
            empty => empty.insert((
                Shrinking::new(&graph.successors, clock)?,
                Shrinking::new(&graph.predecessors, clock)?,
            )),
        };
        clock.reserve(8 * level_size(graph, level) as usize)?;
        let mut entering = Lists::default();
        for v in graph.vertices() {
            let list =
                predecessors.first(v, if live.contains(v) { width } else { 0 }, live, clock)?;
            entering.push(list.iter().copied().filter(|&u| live.degree(u) > width));
        }
        let of_wide = entering.transposed(graph.vertices(), clock)?;
        let mut edges = Lists::default();
        for v in graph.vertices() {
            let list = match live.degree(v) {
                degree if degree <= width => successors.first(v, degree, live, clock)?,
                _ => of_wide.of(v),
            };
            edges.push(list.iter().copied());
        }
        Graph::new(Cow::Borrowed(&graph.players), Cow::Owned(edges), clock)
    }

    /// Runs `search` on G_i without player 1's attractor of Z_i, the vertices whose missing edges
    /// matter. A set that is closed for player 1 there is closed for her in `live`.
    pub(super) fn search<T>(
        &mut self,
        live: &Subgame,
        level: u32,
        clock: &mut Clock,
        search: impl FnOnce(&Subgame, &mut Clock) -> Step<T>,
    ) -> Step<T> {
        let graph = self.graph(live, level, clock)?;
        let mut thin = Subgame::whole(&graph, clock)?;
        // Removed vertices have no edges in G_i, so they go too.
        let unsure = graph.vertices().filter(|&v| {
            graph.successors.of(v).is_empty()
                || graph.player(v) == Player::One && live.degree(v) > 1 << level
        });
        thin.attract(Player::One, unsure, clock)?;
        search(&thin, clock)
    }
}

/// ⌈log2 `size`⌉, but at least 1.
pub(super) fn level_of(size: usize) -> u32 {
    size.max(2).next_power_of_two().ilog2()
}

/// A bound on the vertices and edges of a level.
pub(super) fn level_size(graph: &Graph, level: u32) -> u64 {
    let (n, m) = (graph.len() as u64, graph.edge_count() as u64);
    n + m.min((2 * n) << level)
}

/// Whether a level is enough smaller than the whole graph to be worth building. If not, the whole
/// graph has O(2^i · n) edges itself, and searching it instead keeps every bound.
pub(super) fn is_thin(graph: &Graph, level: u32) -> bool {
    (4 * graph.len() as u64) << level < graph.edge_count() as u64
}
