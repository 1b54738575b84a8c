//! `gr1synth solve` and `gr1synth generate`, through the binary.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

const HOUSE: &str = include_str!("../../formats/v1.game.json");

/// The exit code, standard output and standard error.
fn run(arguments: &str, input: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_gr1synth"));
    command.args(arguments.split(' ')).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn solve(flags: &str, game: &str) -> Value {
    let (code, out, errors) = run(&format!("solve - --json {flags}"), game);
    assert_eq!(code, 0, "{errors}");
    serde_json::from_str(&out).unwrap()
}

#[test]
fn solve_gives_the_regions_and_the_strategies() {
    let report = solve("--strategies --stats", HOUSE);
    assert_eq!(report["winning"], json!({"1": [0, 1, 2, 3], "2": [4, 5]}));
    let moves = json!([[1, null, 0, null, null, null], [3, null, 0, null, null, null]]);
    assert_eq!(report["strategies"]["1"], json!({"memory": 2, "moves": moves}));
    assert_eq!(report["strategies"]["2"]["moves"], json!([[null, null, null, null, null, 4]]));
    assert!(report["stats"]["seconds"]["solve"].is_number() && report["stats"]["work"].is_u64());

    let (_, dot, _) = run("solve - -f dot", HOUSE);
    assert!(dot.starts_with("digraph") && dot.contains("fillcolor") && dot.contains("penwidth"));
}

#[test]
fn the_manual_shows_what_solve_prints() {
    let manual = include_str!("../../../docs/games.md").replace("\r\n", "\n");
    assert!(manual.contains(&run("solve - --strategies", HOUSE).1));
}

#[test]
fn every_algorithm_solves_every_family_alike() {
    let families = [
        "random 60 --seed 3 --dead-ends 0.1",
        "random 0",
        "triangle 8 --density 0.3",
        "orthogonal-vectors 6",
        "grid 5 --height 3 --assumptions 2",
        "worst-case 80 --dominion 3 --assumptions 0",
        "worst-case 40 --sparse",
    ];
    for family in families {
        let (code, game, errors) = run(&format!("generate {family}"), "");
        assert_eq!(code, 0, "{errors}");
        assert_eq!(run(&format!("generate {family} -f json"), "").1, game);
        let expected = solve("--strategies", &game);
        for algorithm in ["basic", "hierarchical", "progress-measure"] {
            let report = solve(&format!("--strategies --algorithm {algorithm}"), &game);
            assert_eq!(report["winning"], expected["winning"], "{family}, {algorithm}");
        }
    }
}

#[test]
fn bad_input_exits_2_and_a_game_too_large_3() {
    let cases = [
        ("solve -", &HOUSE.replace("[2,3]", "[2,9]")[..], 2, "vertex 3 has the successor 9"),
        ("generate grid 4 --seed 1", "", 2, "--seed is only for random"),
        ("generate grid 0", "", 2, "a grid needs"),
        ("generate random 9 --density 2", "", 2, "from 0 to 1"),
        ("generate worst-case 1000000", "", 3, "at most"),
        ("generate grid 9000 --memory 100M", "", 3, "--memory"),
    ];
    for (arguments, input, expected, message) in cases {
        let (code, out, errors) = run(arguments, input);
        assert!(code == expected && out.is_empty() && errors.contains(message), "{errors}");
    }
}
