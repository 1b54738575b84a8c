//! The strategy checker must reject what does not win.

use fastrand::Rng;
use gr1synth::Limits;
use gr1synth::game::generate::Random;
use gr1synth::game::{Algorithm, Game, Player, Strategy, Vertex};

use super::game;

fn flaw(
    game: &Game,
    player: Player,
    region: &[u32],
    choice: fn(usize, u32) -> Option<u32>,
) -> String {
    let choice = |memory, v: Vertex| choice(memory, v.0).map(Vertex);
    let strategy = Strategy::new(game, player, region.iter().copied().map(Vertex), choice).unwrap();
    strategy.check(&Limits::default()).unwrap().map_or("none".into(), |flaw| flaw.to_string())
}

#[test]
fn each_kind_of_flaw_of_player_1_is_named() {
    let star = game(&[(1, &[1, 2]), (2, &[0]), (2, &[0])], &[&[0]], &[&[1], &[2]]);
    let flaw = |region, choice| flaw(&star, Player::One, region, choice);
    assert_eq!(flaw(&[0, 1, 2], |memory, _| Some(1 + memory as u32)), "none");
    assert_eq!(flaw(&[0, 1, 2], |_, _| None), "at vertex 0, there is no move for memory 0");
    assert_eq!(
        flaw(&[0, 1, 2], |_, _| Some(7)),
        "at vertex 0, the move to 7 for memory 0 is not an edge"
    );
    assert_eq!(flaw(&[1], |_, _| None), "at vertex 1, the play can leave the region for vertex 0");
    assert_eq!(
        flaw(&[0, 1, 2], |_, _| Some(1)),
        "at vertex 0, the play can enter a cycle that misses guarantee 1 and meets every assumption"
    );
}

#[test]
fn each_kind_of_flaw_of_player_2_is_named() {
    let vertices: [(u8, &[u32]); 4] = [(2, &[1, 2, 3]), (1, &[0]), (1, &[0]), (1, &[0])];
    let star = game(&vertices, &[&[1], &[2, 3]], &[&[3]]);
    let flaw = |choice| flaw(&star, Player::Two, &[0, 1, 2, 3], choice);
    assert_eq!(flaw(|memory, _| Some([1, 2][memory])), "none");
    assert_eq!(
        flaw(|_, _| Some(1)),
        "at vertex 0, the play can enter a cycle that misses assumption 1"
    );
    assert_eq!(
        flaw(|memory, _| Some([1, 3][memory])),
        "at vertex 0, the play can enter a cycle that meets every guarantee"
    );
}

/// The strategy as a game in which only the opponent has a choice, with a vertex for each memory.
fn plays(game: &Game, strategy: &Strategy) -> Game {
    let n = game.len() as u32;
    let pairs =
        || (0..strategy.memory()).flat_map(|memory| game.vertices().map(move |v| (memory, v)));
    let pair = |memory: usize, v: Vertex| Vertex(memory as u32 * n + v.0);
    let vertex = |(memory, v)| {
        let allowed = move |w: &&Vertex| {
            game.player(v) != strategy.player() || strategy.choice(memory, v) == Some(**w)
        };
        let next = move |&w| pair(strategy.update(memory, w), w);
        (game.player(v), game.successors(v).iter().filter(allowed).map(next))
    };
    let copies =
        |set: Vec<Vertex>| pairs().filter(move |(_, v)| set.contains(v)).map(|(m, v)| pair(m, v));
    let mut plays = Game::new(pairs().map(vertex)).unwrap();
    plays = game.assumptions().fold(plays, |g, l| g.with_assumption(copies(l.collect())).unwrap());
    game.guarantees().fold(plays, |g, u| g.with_guarantee(copies(u.collect())).unwrap())
}

#[test]
fn a_changed_strategy_passes_exactly_if_it_still_wins() {
    let limits = &Limits::default();
    let mut verdicts = [0, 0];
    for seed in 0..2000 {
        let mut rng = Rng::with_seed(seed);
        let mut family = Random::new(10);
        (family.seed, family.assumptions, family.guarantees) =
            (seed, rng.usize(..3), rng.usize(..3));
        let game = family.build(limits).unwrap();
        let solution = game.solve(Algorithm::Auto, limits).unwrap();
        for player in [Player::One, Player::Two] {
            let good = solution.strategy(player, limits).unwrap();
            let choice = |memory, v| match rng.bool() {
                true => good.choice(memory, v),
                false => rng.choice(game.successors(v)).copied(),
            };
            let changed = Strategy::new(&game, player, solution.winning(player), choice).unwrap();
            let plays = plays(&game, &changed);
            let outcome = plays.solve(Algorithm::Basic, limits).unwrap();
            let wins = outcome.winning(player).count()
                == solution.winning(player).count() * changed.memory();
            assert_eq!(changed.check(limits).unwrap().is_none(), wins, "seed {seed}, {player}");
            verdicts[usize::from(wins)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 500), "{verdicts:?}");
}
