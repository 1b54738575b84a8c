//! Every algorithm against the others, the textbook fixpoint, and the problems that reduce to games.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use fastrand::Rng;
use gr1synth::game::generate::{Grid, Random, WorstCase, orthogonal_vectors, triangle};
use gr1synth::game::{Algorithm, Game, Player, Vertex};
use gr1synth::{Error, Limit, Limits};

use super::{game, winning};

type Set = Vec<bool>;

/// νZ. ⋀_l μY. ⋁_t νX. (U_l ∧ pre Z) ∨ pre Y ∨ (¬L_t ∧ pre X), with no sets read as one full set.
fn triple_fixpoint(game: &Game) -> Vec<u32> {
    let n = game.len();
    let sets = |sets: Vec<Vec<Vertex>>| -> Vec<Set> {
        let flags = |set: &Vec<Vertex>| game.vertices().map(|v| set.contains(&v)).collect();
        if sets.is_empty() { vec![vec![true; n]] } else { sets.iter().map(flags).collect() }
    };
    let assumptions = sets(game.assumptions().map(Iterator::collect).collect());
    let guarantees = sets(game.guarantees().map(Iterator::collect).collect());
    let pre = |set: &Set, v: usize| {
        let mut inside = game.successors(Vertex(v as u32)).iter().map(|w| set[w.index()]);
        match game.player(Vertex(v as u32)) {
            Player::One => inside.any(|inside| inside),
            Player::Two => inside.all(|inside| inside),
        }
    };
    let fix = |start: bool, step: &dyn Fn(&Set) -> Set| {
        let mut set = vec![start; n];
        loop {
            match step(&set) {
                next if next == set => return set,
                next => set = next,
            }
        }
    };
    let z = fix(true, &|z| {
        let y_of = |u: &Set| {
            fix(false, &|y| {
                let x_of = |l: &Set| {
                    fix(true, &|x| {
                        (0..n)
                            .map(|v| u[v] && pre(z, v) || pre(y, v) || !l[v] && pre(x, v))
                            .collect()
                    })
                };
                let xs: Vec<Set> = assumptions.iter().map(x_of).collect();
                (0..n).map(|v| xs.iter().any(|x| x[v])).collect()
            })
        };
        let ys: Vec<Set> = guarantees.iter().map(y_of).collect();
        (0..n).map(|v| ys.iter().all(|y| y[v])).collect()
    });
    (0..n as u32).filter(|&v| z[v as usize]).collect()
}

/// Small and sparse, with dead ends, empty sets and no sets among them.
fn random_game(seed: u64) -> Game {
    let mut rng = Rng::with_seed(seed);
    let mut family = Random::new(seed as usize % 24);
    (family.seed, family.degree) = (seed, rng.usize(1..5));
    (family.assumptions, family.guarantees) = (rng.usize(..4), rng.usize(..4));
    family.density = [0.0, 0.1, 0.3, 0.3, 0.5, 0.5, 0.8, 1.0][rng.usize(..8)];
    family.dead_ends = [0.0, 0.0, 0.05, 0.3][rng.usize(..4)];
    family.build(&Limits::default()).unwrap()
}

/// Edges mostly go to near neighbours, which makes dominions that come off one after the other.
/// With `hubs`, some vertices have so many edges that the levels differ from the whole graph.
fn layered_game(seed: u64, hubs: bool) -> Game {
    let mut rng = Rng::with_seed(seed);
    let n = rng.u32(40..110);
    let (mut vertices, mut hub) = (Vec::new(), Vec::new());
    for v in 0..n {
        let player = if rng.u8(..3) > 0 { Player::One } else { Player::Two };
        hub.push(hubs && v >= n / 2 && rng.u8(..4) > 0);
        let successors: Vec<u32> = match player {
            _ if !hub[v as usize] => {
                (0..rng.u8(1..4)).map(|_| rng.u32(v.max(2) - 2..n.min(v + 2))).collect()
            }
            Player::One => (0..n).filter(|_| rng.u8(..8) > 0).collect(),
            Player::Two => (rng.u32(n / 4..=n / 2)..n).collect(),
        };
        vertices.push((player, successors.into_iter().map(Vertex)));
    }
    let mut game = Game::new(vertices).unwrap();
    let (assumptions, guarantees) = (rng.u8(..3), rng.u8(1..3));
    let mut set =
        || (0..n).filter(|&v| hub[v as usize] || rng.bool()).map(Vertex).collect::<Vec<_>>();
    game = (0..assumptions).fold(game, |game, _| game.with_assumption(set()).unwrap());
    (0..guarantees).fold(game, |game, _| game.with_guarantee(set()).unwrap())
}

fn count_split(games: impl Iterator<Item = Game>) -> usize {
    let split = |game: &Game| {
        let region = winning(game);
        assert_eq!(region, triple_fixpoint(game), "{game:?}");
        !region.is_empty() && region.len() < game.len()
    };
    games.filter(split).count()
}

#[test]
fn all_algorithms_agree_with_the_triple_fixpoint() {
    assert!(count_split((0..4000).map(random_game)) > 1000);
}

#[test]
fn they_agree_where_dominions_come_off_one_by_one() {
    assert!(count_split((0..300).map(|seed| layered_game(seed, false))) > 200);
    assert!(count_split((0..300).map(|seed| layered_game(seed, true))) > 200);
}

#[test]
fn they_agree_on_every_game_of_one_vertex() {
    let sets: [&[&[u32]]; 3] = [&[], &[&[]], &[&[0]]];
    for (player, successors) in [(1, &[][..]), (1, &[0]), (2, &[]), (2, &[0])] {
        for (assumptions, guarantees) in sets.iter().flat_map(|l| sets.map(|u| (l, u))) {
            let met = |sets: &[&[u32]]| sets.iter().all(|set| !set.is_empty());
            let wins = match successors {
                [] => player == 2,
                _ => !met(assumptions) || met(guarantees),
            };
            let game = game(&[(player, successors)], assumptions, guarantees);
            assert_eq!(winning(&game) == [0], wins, "{game:?}");
        }
    }
}

#[test]
fn the_reduction_to_buchi_games_keeps_the_winners() {
    for game in (0..600).map(random_game) {
        let reduced = game.to_buchi(&Limits::default()).unwrap();
        assert_eq!(reduced.guarantees().len(), game.guarantees().len().min(1));
        let (region, n) = (winning(&game), game.len() as u32);
        let copies = 0..game.guarantees().len().max(1) as u32;
        let expected: Vec<u32> =
            copies.flat_map(|l| region.iter().map(move |v| l * n + v)).collect();
        assert_eq!(winning(&reduced), expected, "{game:?}");
    }
}

#[test]
fn a_bounded_progress_measure_finds_every_dominion_within_its_bound() {
    let mut partial = 0;
    for seed in 0..300 {
        let mut family = Random::new(7);
        (family.seed, family.degree, family.assumptions, family.density) = (seed, 3, 0, 0.4);
        family.dead_ends = 0.05;
        let game = family.build(&Limits::default()).unwrap();
        // A set is a dominion if player 1 wins on it when every other vertex is her dead end.
        let is_dominion = |set: &[Vertex]| {
            let vertex = |v| match set.contains(&v) {
                true => (game.player(v), game.successors(v).to_vec()),
                false => (Player::One, Vec::new()),
            };
            let within = Game::new(game.vertices().map(vertex)).unwrap();
            let within = game.guarantees().try_fold(within, Game::with_guarantee).unwrap();
            triple_fixpoint(&within).len() == set.len()
        };
        let subset = |bits: u32| game.vertices().filter(|v| bits >> v.0 & 1 == 1).collect();
        let dominions: Vec<Vec<Vertex>> =
            (0..128).map(subset).filter(|s: &Vec<_>| is_dominion(s)).collect();
        for bound in 0..=7 {
            let found = game.small_dominion(bound, &Limits::default()).unwrap();
            assert!(dominions.contains(&found), "seed {seed}, bound {bound}");
            let mut small = dominions.iter().filter(|set| set.len() <= bound).flatten();
            assert!(small.all(|v| found.contains(v)), "seed {seed}, bound {bound}");
            partial += usize::from(bound > 0 && Some(&found) != dominions.last());
        }
    }
    assert!(partial > 20, "the bound must matter");
}

#[test]
fn the_papers_figure_has_its_stated_winners() {
    let [a, b, c, d, e, f, g, h, i, j] = std::array::from_fn(|v| v as u32);
    let figure = |from_c: &[u32]| {
        let vertices: [(u8, &[u32]); 10] = [
            (2, &[b]),
            (1, &[a, f]),
            (1, from_c),
            (2, &[c, e]),
            (2, &[d, j]),
            (2, &[a, b, g]),
            (2, &[b, h]),
            (2, &[b, c]),
            (1, &[h, d]),
            (2, &[d, e]),
        ];
        game(&vertices, &[], &[&[a, e, i], &[b, d]])
    };
    // Player 2 wins the dominion {e, j} and d, which its attractor adds.
    assert_eq!(winning(&figure(&[b, g, h, i, d])), [a, b, c, f, g, h, i]);
    // Player 1 needs the dotted edge.
    assert_eq!(winning(&figure(&[g, h, i, d])), [a, b]);
}

#[test]
fn the_triangle_reduction_agrees_with_a_direct_search() {
    let mut answers = [0, 0];
    for seed in 0..400 {
        let (mut rng, n) = (Rng::with_seed(seed), seed as usize % 10);
        let graph: Vec<Vec<usize>> =
            (0..n).map(|_| (0..n).filter(|_| rng.u8(..4) == 0).collect()).collect();
        let next = |v: usize| graph[v].iter().copied().filter(move |&w| w != v);
        let found = (0..n).any(|a| next(a).flat_map(next).flat_map(next).any(|end| end == a));
        let game = triangle(&graph, &Limits::default()).unwrap();
        assert_eq!(!winning(&game).contains(&0), found, "{graph:?}");
        answers[usize::from(found)] += 1;
    }
    assert!(answers.iter().all(|&count| count > 100), "{answers:?}");
}

#[test]
fn the_orthogonal_vectors_reduction_agrees_with_a_direct_search() {
    let mut answers = [0, 0];
    for seed in 0..400 {
        let (mut rng, dimension) = (Rng::with_seed(seed), seed % 7);
        let [left, right]: [Vec<Vec<bool>>; 2] = std::array::from_fn(|_| {
            (0..rng.u8(..6)).map(|_| (0..dimension).map(|_| rng.u8(..3) > 0).collect()).collect()
        });
        let orthogonal = |x: &[bool], y: &[bool]| x.iter().zip(y).all(|(&x, &y)| !(x && y));
        let found = left.iter().any(|x| right.iter().any(|y| orthogonal(x, y)));
        let game = orthogonal_vectors(&left, &right, &Limits::default()).unwrap();
        assert_eq!(!winning(&game).contains(&0), found, "{left:?} {right:?}");
        answers[usize::from(found)] += 1;
    }
    assert!(answers.iter().all(|&count| count > 100), "{answers:?}");
}

#[test]
fn grids_and_worst_cases_have_their_stated_winners() {
    for (assumptions, guarantees) in [(0, 1), (0, 3), (1, 1), (3, 2)] {
        for (width, height) in [(3, 1), (4, 2), (9, 7)] {
            let mut grid = Grid::new(width, height);
            (grid.assumptions, grid.guarantees) = (assumptions, guarantees);
            let game = grid.build(&Limits::default()).unwrap();
            assert_eq!(winning(&game).len(), 2 * width * height, "{grid:?}");
        }
        for (n, dominion, dense) in
            [(0, 1, true), (2, 1, true), (99, 1, false), (240, 1, true), (240, 9, true)]
        {
            let mut family = WorstCase::new(n);
            (family.assumptions, family.guarantees) = (assumptions, guarantees);
            (family.dominion, family.dense) = (dominion, dense);
            let chain = 3 * n / 4 / (dominion + 1) * (dominion + 1);
            let game = family.build(&Limits::default()).unwrap();
            assert!(winning(&game).into_iter().eq(chain as u32..n as u32), "{family:?}");
        }
    }
}

fn work(game: &Game, algorithm: Algorithm) -> f64 {
    game.solve(algorithm, &Limits::default()).unwrap().work() as f64
}

#[test]
fn doubling_the_dense_worst_case_costs_basic_8_times_and_auto_at_most_5_7() {
    for assumptions in [0, 1] {
        let games = [400, 800, 1600].map(|n| {
            let mut family = WorstCase::new(n);
            family.assumptions = assumptions;
            family.build(&Limits::default()).unwrap()
        });
        let bounds = [
            (Algorithm::Basic, 7.4..8.2),
            (Algorithm::Auto, 2.0..5.7),
            (Algorithm::Hierarchical, 2.0..5.7),
        ];
        for (algorithm, bounds) in bounds {
            let [small, medium, large] = games.each_ref().map(|game| work(game, algorithm));
            for ratio in [medium / small, large / medium] {
                assert!(bounds.contains(&ratio), "{algorithm}, k1 = {assumptions}: {ratio}");
            }
        }
    }
}

#[test]
fn auto_does_at_most_twice_the_work_of_basic_where_no_dominion_is_small() {
    for (assumptions, guarantees) in [(0, 1), (0, 8), (1, 1), (2, 3), (10, 12)] {
        let mut grid = Grid::new(60, 60);
        (grid.assumptions, grid.guarantees) = (assumptions, guarantees);
        let mut dense = Random::new(600);
        (dense.assumptions, dense.guarantees, dense.degree) = (assumptions, guarantees, 600);
        for game in [grid.build(&Limits::default()), dense.build(&Limits::default())] {
            let game = game.unwrap();
            assert!(
                work(&game, Algorithm::Auto) <= 2.0 * work(&game, Algorithm::Basic),
                "{grid:?}"
            );
        }
    }
}

/// Chains of dominions in the game itself, and in its inner game: a counter that only advances when
/// player 2 meets the assumption.
#[test]
fn auto_is_linear_on_sparse_chains_of_dominions() {
    let chain = |n| {
        let mut family = WorstCase::new(n);
        family.dense = false;
        family.build(&Limits::default()).unwrap()
    };
    let counter = |n: usize| {
        let n = n as u32;
        let vertex = |v| match v % 2 {
            0 => (Player::Two, vec![Vertex(v), Vertex(v + 1)]),
            _ => (Player::One, vec![Vertex((v + 1) % n)]),
        };
        let game = Game::new((0..n).map(vertex)).unwrap().with_guarantee([Vertex(0)]).unwrap();
        game.with_assumption((1..n).step_by(2).map(Vertex)).unwrap()
    };
    for family in [&chain as &dyn Fn(usize) -> Game, &counter] {
        let [small, large] = [10_000, 40_000].map(|n| work(&family(n), Algorithm::Auto));
        assert!(large / small < 4.5, "{small} and {large}");
    }
    assert_eq!(winning(&counter(200)).len(), 200);
}

#[test]
fn cancelling_ends_every_algorithm() {
    let game = WorstCase::new(400).build(&Limits::default()).unwrap();
    for &algorithm in Algorithm::ALL {
        let flag = Arc::new(AtomicBool::new(false));
        // The first report comes after the first look at the limits.
        let limits = Limits::default().with_cancellation(flag.clone());
        let limits = limits.with_progress(move |_| flag.store(true, Ordering::Relaxed));
        let result = game.solve(algorithm, &limits);
        assert!(matches!(result, Err(Error::Limit(Limit::Cancelled, _))), "{algorithm}");
    }
}
