//! The game solver as a library and as commands.

mod checker;
mod commands;
mod files;
mod solvers;

use gr1synth::Limits;
use gr1synth::game::{Algorithm, Game, Player, Vertex};

/// Player 1's winning region, on which all algorithms agree and both strategies pass the checker.
fn winning(game: &Game) -> Vec<u32> {
    let limits = &Limits::default();
    let regions = Algorithm::ALL.iter().map(|&algorithm| {
        let solution = game.solve(algorithm, limits).unwrap();
        for player in [Player::One, Player::Two] {
            let strategy = solution.strategy(player, limits).unwrap();
            assert!(game.vertices().all(|v| strategy.covers(v) == (solution.winner(v) == player)));
            assert_eq!(strategy.check(limits).unwrap(), None, "{algorithm}, {player}: {game:?}");
        }
        solution.winning(Player::One).map(|v| v.0).collect()
    });
    let mut regions: Vec<Vec<u32>> = regions.collect();
    assert!(regions.iter().all(|region| *region == regions[0]), "{regions:?}: {game:?}");
    regions.swap_remove(0)
}

/// A game from each vertex's owner and successors, its assumptions and its guarantees.
fn game(vertices: &[(u8, &[u32])], assumptions: &[&[u32]], guarantees: &[&[u32]]) -> Game {
    let set = |numbers: &[u32]| numbers.iter().copied().map(Vertex).collect::<Vec<_>>();
    let owner = |number| if number == 1 { Player::One } else { Player::Two };
    let game =
        Game::new(vertices.iter().map(|&(player, list)| (owner(player), set(list)))).unwrap();
    let game = assumptions.iter().fold(game, |game, l| game.with_assumption(set(l)).unwrap());
    guarantees.iter().fold(game, |game, u| game.with_guarantee(set(u)).unwrap())
}
