//! Builds a game from a `petgraph` graph, solves it, checks the strategy and plays it.

use gr1synth::Limits;
use gr1synth::game::petgraph::graph::{DiGraph, NodeIndex};
use gr1synth::game::{Algorithm, Game, Player, Vertex};

fn main() -> gr1synth::Result<()> {
    // A robot must keep visiting the kitchen and the garden. Player 2 works the garden door.
    let mut house = DiGraph::<&str, ()>::new();
    let [hall, kitchen, door, garden, cellar] =
        ["hall", "kitchen", "door", "garden", "cellar"].map(|room| house.add_node(room));
    house.extend_with_edges([(hall, kitchen), (kitchen, hall), (hall, cellar), (cellar, cellar)]);
    house.extend_with_edges([(hall, door), (door, door), (door, garden), (garden, hall)]);

    let vertex = |room: NodeIndex| Vertex(room.index() as u32);
    let name = |v: Vertex| house[NodeIndex::new(v.index())];
    let game =
        Game::from_petgraph(&house, |room| if room == door { Player::Two } else { Player::One })?
            // The door does not stay shut for ever.
            .with_assumption(house.node_indices().filter(|&room| room != door).map(vertex))?
            .with_guarantee([vertex(kitchen)])?
            .with_guarantee([vertex(garden)])?;

    let limits = Limits::default();
    let solution = game.solve(Algorithm::Auto, &limits)?;
    for player in [Player::One, Player::Two] {
        println!("{player} wins from {:?}", solution.winning(player).map(name).collect::<Vec<_>>());
    }

    let strategy = solution.strategy(Player::One, &limits)?;
    assert_eq!(strategy.check(&limits)?, None);
    let (mut memory, mut at) = (0, vertex(hall));
    for _ in 0..8 {
        memory = strategy.update(memory, at);
        println!("{:8} heading for guarantee {memory}", name(at));
        // At the door it is player 2's move, and he opens it.
        at = strategy.choice(memory, at).unwrap_or(vertex(garden));
    }
    Ok(())
}
