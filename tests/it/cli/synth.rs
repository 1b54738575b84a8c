//! The main job, and the report.

use super::{Folder, Ran};

#[test]
fn the_shipped_specifications_get_a_controller_and_no_warning() {
    let folder = Folder::new();
    for name in ["arbiter", "amba", "genbuf", "lift", "robot", "maze"] {
        for engine in ["explicit", "symbolic"] {
            let report = folder
                .run(&format!("specs/{name}.gr1 --engine {engine} --json --stats -o c.json"))
                .json();
            assert_eq!(
                (&report["verdict"], &report["warnings"]),
                (&"realizable".into(), &serde_json::json!([])),
                "{name}"
            );
            assert!(
                report["stats"]["engine"] == engine && report["stats"]["seconds"]["solve"].is_f64()
            );
            assert!(report["controller"]["states"].as_u64().unwrap() <= 500, "{name}: {report}");
            folder.run(&format!("verify specs/{name}.gr1 c.json")).expect(0, "verified");
        }
    }
}

#[test]
fn the_arbiter_has_at_most_two_states_for_each_client() {
    let folder = Folder::new();
    for clients in 1..=8 {
        let report =
            folder.run(&format!("specs/arbiter.gr1 -D N={clients} --json -o c.json")).json();
        assert!(report["controller"]["states"].as_u64().unwrap() <= 2 * clients, "{report}");
    }
}

#[test]
fn thirty_free_inputs_make_a_small_game() {
    let text = "env x[30]: bool; sys any, was: bool;
        guarantee always any <-> exists i in 0..29: x[i];
        guarantee always was' <-> forall i in 0..29: x[i];";
    let report = Folder::with("s.gr1", text).run("s.gr1 --engine explicit --json").json();
    assert!(report["game"]["vertices"].as_u64().unwrap() < 20, "{report}");
    assert_eq!(report["controller"]["states"], 2);
}

#[test]
fn wide_integers_are_added_and_compared_in_little_work() {
    let text = "env a, b: 0..1048575; sys total: 0..2097150; sys larger: bool;
        guarantee always total = a + b & (larger <-> a > b);";
    let folder = Folder::with("s.gr1", text);
    let report = folder.run("s.gr1 --json --stats").json();
    assert!(
        report["verdict"] == "realizable" && report["stats"]["work"].as_u64().unwrap() < 200_000,
        "{report}"
    );
    folder.run("s.gr1 -o c.json --memory 400M --timeout 3").expect(3, "error");
    assert!(!folder.path("c.json").exists());
}

#[test]
fn long_paths_go_to_the_explicit_engine_and_many_variables_do_not() {
    let folder = Folder::new();
    for (arguments, engine) in
        [("specs/maze.gr1 -D N=128", "explicit"), ("specs/genbuf.gr1 -D N=8", "symbolic")]
    {
        assert_eq!(
            folder.run(&format!("check {arguments} --json --stats")).json()["stats"]["engine"],
            engine
        );
    }
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let folder = Folder::new();
    let race = "specs/genbuf.gr1 -D N=16 -f aag";
    let builder = "specs/amba.gr1 --engine explicit -f aag";
    for command in [race, builder] {
        let written = [1, 2, 5].map(|threads| {
            let ran = folder.run(&format!("{command} --threads {threads}")).expect(0, "aag ");
            (ran.stdout, ran.stderr)
        });
        assert!(written.iter().all(|other| *other == written[0]), "{command}");
    }
}

#[test]
fn a_format_takes_standard_output_and_flags_may_come_first() {
    let ran = Folder::new().run("-f dot -D N=3 synth specs/arbiter.gr1");
    assert!(
        ran.stdout.contains("digraph")
            && ran.stdout.contains("req[2]")
            && ran.stderr.starts_with("realizable\n")
    );
}

#[test]
fn an_unrealizable_run_points_to_explain_and_keeps_an_earlier_file() {
    let folder = Folder::with("c.json", "earlier");
    folder
        .run("specs/unrealizable/printer.gr1 -o c.json")
        .expect(1, "gr1synth explain specs/unrealizable/printer.gr1");
    assert_eq!(folder.read("c.json"), "earlier");
}

#[test]
fn a_missing_graphviz_is_named_with_the_way_to_install_it() {
    let folder = Folder::new();
    Ran::of(folder.command("specs/arbiter.gr1 -o c.json -o c.svg").env("PATH", ""))
        .expect(2, "apt install graphviz");
    assert!(!folder.path("c.json").exists());
}

#[test]
#[ignore = "needs Graphviz"]
fn pictures_are_drawn() {
    let folder = Folder::new();
    folder.run("specs/robot.gr1 -o c.svg -o c.PNG -o c.pdf").expect(0, "wrote c.pdf");
    assert!(folder.read("c.svg").contains("<svg"));
    for (name, magic) in [("c.PNG", &b"\x89PNG"[..]), ("c.pdf", b"%PDF")] {
        assert!(std::fs::read(folder.path(name)).unwrap().starts_with(magic));
    }
}

#[test]
fn a_converted_game_has_the_verdict_at_its_start() {
    let folder = Folder::new();
    for (name, winner) in [("lift", "1"), ("unrealizable/printer", "2")] {
        folder
            .run(&format!("convert specs/{name}.gr1 -o x.game.json -o x.dot"))
            .expect(0, "wrote x.dot");
        assert_eq!(folder.run("solve x.game.json --json").json()["winning"][winner][0], 0);
    }
    assert!(folder.read("x.dot").contains("paper=true"));
}

#[test]
fn cheap_warnings_name_their_line() {
    let text = "env a, idle: bool;\nsys n: 0..3;\nguarantee always a -> n < 9;\nassume always eventually a;\nassume always !a;";
    let report = Folder::with("s.gr1", text).run("s.gr1 --json").json();
    let found = report["warnings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|warning| format!("{} {}", warning["kind"], warning["line"]));
    assert_eq!(
        found.collect::<Vec<_>>(),
        [
            r#""unsatisfiable-assumptions" 4"#,
            r#""unused-variable" 1"#,
            r#""constant-comparison" 3"#
        ]
    );
}

#[test]
#[ignore = "needs the corpus in GR1SYNTH_CORPUS"]
fn hollow_reports_get_their_warnings() {
    let reports =
        std::path::PathBuf::from(std::env::var_os("GR1SYNTH_CORPUS").unwrap()).join("reports");
    for (name, kind) in [
        ("block-assumption.spc", "starves-assumption"),
        ("no-first-input.slugsin", "unsatisfiable-assumptions"),
    ] {
        assert_eq!(
            Ran::of(Folder::new().command("--json").arg(reports.join(name))).json()["warnings"][0]
                ["kind"],
            kind
        );
    }
}

#[test]
fn examples_completions_and_the_manual_page_print() {
    let folder = Folder::new();
    for line in folder.run("example").stdout.lines().filter(|line| line.starts_with("  ")) {
        let name = line.split_whitespace().next().unwrap();
        assert_eq!(
            folder.run(&format!("example {name}")).stdout,
            folder.read(&format!("specs/{name}.gr1"))
        );
    }
    folder.run("example nothing").expect(2, "arbiter");
    folder.run("completions bash").expect(0, "--engine");
    folder.run("man").expect(0, ".SH SIMULATE");
    folder.run("--help").expect(0, "Examples:");
}
