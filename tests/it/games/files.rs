//! Games as JSON, DOT and `petgraph` graphs.

use std::io::Write;
use std::process::{Command, Stdio};

use gr1synth::game::generate::Random;
use gr1synth::game::petgraph::graph::UnGraph;
use gr1synth::game::{Algorithm, Game, Player, Vertex};
use gr1synth::{Error, Limits};

use super::{game, winning};

const VERSION_1: &str = include_str!("../../formats/v1.game.json");

fn read(text: &str) -> Result<Game, Error> {
    Game::from_json("g.json", text.as_bytes(), &Limits::default())
}

fn json(game: &Game) -> String {
    let mut bytes = Vec::new();
    game.write_json(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn a_version_1_file_keeps_its_meaning() {
    let game = read(VERSION_1).unwrap();
    assert_eq!(winning(&game), [0, 1, 2, 3]);
    assert_eq!(game.label(Vertex(3)), Some("door"));
    assert!(json(&game).lines().eq(VERSION_1.lines()));
}

#[test]
fn games_survive_json_and_petgraph() {
    for seed in 0..60 {
        let mut family = Random::new(seed as usize % 12);
        (family.seed, family.dead_ends, family.assumptions) = (seed, 0.2, seed as usize % 3);
        let game = family.build(&Limits::default()).unwrap();

        let graph = game.to_petgraph();
        let mut back = Game::from_petgraph(&graph, |node| graph[node]).unwrap();
        back = game.assumptions().try_fold(back, Game::with_assumption).unwrap();
        assert_eq!(game.guarantees().try_fold(back, Game::with_guarantee).unwrap(), game);

        let labels = game.vertices().map(|v| format!("\"{v}\"\n\\ é “’\0")).collect();
        let game = game.with_labels(labels).unwrap();
        assert_eq!(read(&json(&game)).unwrap(), game);
    }
}

#[test]
fn an_undirected_edge_goes_both_ways() {
    let graph = UnGraph::<(), ()>::from_edges([(0, 1), (1, 2)]);
    let expected = game(&[(2, &[1]), (2, &[0, 2]), (2, &[1])], &[], &[]);
    assert_eq!(Game::from_petgraph(&graph, |_| Player::Two).unwrap(), expected);
}

#[test]
fn fields_come_in_any_order_and_others_are_passed_over() {
    let text = "\u{feff}{\"guarantees\": [[1, 1]], \"note\": {\"a\": []},\r\n\"successors\": [[1, 0, 1], []],
        \"player\": [1, 2], \"version\": 1, \"format\": \"gr1synth-game\"}";
    assert_eq!(read(text).unwrap(), game(&[(1, &[0, 1]), (2, &[])], &[], &[&[1]]));
}

#[test]
fn a_malformed_game_gets_an_error_that_names_the_place() {
    let faults = [
        ("[2,3]", "[2,6]", "vertex 3 has the successor 6, but the vertices are 0 to 5"),
        ("[2,3]", "[2,-1]", "in \"successors\" at vertex 3: invalid value: integer `-1`"),
        ("[2,3]", "[2.5]", "in \"successors\" at vertex 3: invalid type: floating point `2.5`"),
        ("[2,3]", "[4294967296]", "in \"successors\" at vertex 3: invalid value"),
        ("[2,3]", "3", "in \"successors\" at vertex 3: invalid type: integer `3`, expected a list"),
        ("[2,3]", "[2 3]", "in \"successors\" at vertex 3: expected `,` or `]` at line 8"),
        ("[2,3],", "", "vertex 5 has no entry in \"successors\""),
        ("[2,3]", "[],[]", "vertex 6 has an entry in \"successors\" but no player"),
        (
            "[1,2,1,2,",
            "[1,2,0,2,",
            "in \"player\" at vertex 2: invalid value: integer `0`, expected 1 or 2",
        ),
        ("[0,4]", "[0,9]", "assumption 0 holds vertex 9, but the vertices are 0 to 5"),
        ("[2]", "[\"a\"]", "in guarantee 1: invalid type: string"),
        (
            "\"door\"",
            "7",
            "in \"labels\" at vertex 3: invalid type: integer `7`, expected a string",
        ),
        ("\"door\",", "", "vertex 5 has no entry in \"labels\""),
        ("\"guarantees\"", "\"guarantee\"", "did you mean \"guarantees\"?"),
        ("\"guarantees\"", "\"assumptions\"", "\"assumptions\" is given twice"),
        ("\"successors\"", "\"edges\"", "\"successors\" is missing"),
        ("\"version\": 1", "\"version\": 2", "this gr1synth reads version 1, not 2"),
        ("-game", "-controller", "expected \"gr1synth-game\", found \"gr1synth-controller\""),
        ("}", "} x", "not valid JSON: trailing characters"),
        ("{", "[{", "not a game: invalid type: sequence"),
    ];
    for (good, bad, expected) in faults {
        let Err(Error::Invalid(errors)) = read(&VERSION_1.replacen(good, bad, 1)) else {
            panic!("{bad} for {good} passed");
        };
        let message = errors.to_string();
        assert!(message.contains("g.json: ") && message.contains(expected), "{message}");
    }
    let whole = VERSION_1.trim_end();
    assert!((0..whole.len()).all(|end| matches!(read(&whole[..end]), Err(Error::Invalid(_)))));
}

#[test]
fn dot_colours_the_regions_and_marks_the_moves() {
    let (game, limits) = (read(VERSION_1).unwrap(), &Limits::default());
    let solution = game.solve(Algorithm::Auto, limits).unwrap();
    let strategies = [Player::One, Player::Two].map(|p| solution.strategy(p, limits).unwrap());
    let dot = solution.to_dot(&strategies, limits).unwrap();
    let line = |start: &str| dot.lines().find(|line| line.trim().starts_with(start)).unwrap();
    assert!(line("0 [").contains(r#""0\nhall\nL0", shape=ellipse"#));
    assert!(line("3 [").contains("shape=box") && line("3 [").contains("#cfe5f5"));
    assert!(line("4 [").contains("#fbdfc4"));
    assert!(line("0 -> 1").contains("label=\"U0\"") && line("0 -> 3").contains("label=\"U1\""));
    assert!(line("5 -> 4").contains("penwidth") && !line("5 -> 4").contains("label"));
    assert!(["0 -> 4", "5 -> 5", "3 -> 2"].iter().all(|edge| !line(edge).contains("penwidth")));
    assert!(!game.to_dot(limits).unwrap().contains("fillcolor"));
}

#[test]
#[ignore = "needs Graphviz's dot"]
fn labels_stay_text_in_dot() {
    let label = "a\"]; 9 [x=\"\\N &lt; <b>\u{7}\\\n".to_owned() + &"i".repeat(17_000);
    let game = game(&[(1, &[0])], &[], &[]).with_labels(vec![label]).unwrap();
    let mut command = Command::new("dot");
    let mut dot =
        command.arg("-Tsvg").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let text = game.to_dot(&Limits::default()).unwrap();
    dot.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
    let svg = String::from_utf8(dot.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(svg.matches("class=\"node\"").count(), 1);
    assert!(svg.contains(r">a&quot;]; 9 [x=&quot;\N &amp;lt; &lt;b&gt;\u{7}\<"), "{svg}");
}
