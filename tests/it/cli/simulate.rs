//! `simulate` on traces, at random, and at the prompt.

use std::process::Command;
use std::time::Duration;

use super::{Folder, PROGRAM, Ran};

const DOOR: &str = "env key: bool; env level: -2..2; sys door: {shut, ajar};
    assume gentle: always abs(level' - level) <= 1;
    guarantee always door = ajar <-> key & level < 0;";
const PLAYED: &str = "step,key,level,door\n0,true,0,shut\n1,true,-1,ajar\n2,false,-2,shut\n";

#[test]
fn a_trace_reads_the_same_however_it_was_saved() {
    let folder = Folder::with("s.gr1", DOOR);
    for trace in [
        "key,level\ntrue,0\ntrue,-1\nfalse,-2",
        "\u{feff}Door test;\r\n\r\nlevel;key\r\n0;TRUE\r\n;\r\n\u{2212}1; 1\r\n-2;\"0\"\r\n",
        "time\tkey\tlevel\r5\t1\t0\r6\t1\t-1\r7\tFalse\t-2\r",
        PLAYED,
    ] {
        folder.write("t.csv", trace);
        assert_eq!(
            folder.run("simulate s.gr1 --trace t.csv -f csv").expect(0, "realizable").stdout,
            PLAYED
        );
    }
    let waves = folder.run("simulate s.gr1 --trace t.csv -f vcd").stdout;
    assert!(
        waves.contains("$var integer 3 v1 level $end")
            && waves.ends_with("#1\nb111 v1\n1v2\n#2\n0v0\nb110 v1\n0v2\n#3\n"),
        "{waves}"
    );
}

#[test]
fn a_bad_trace_is_refused_with_its_place() {
    let folder = Folder::with("s.gr1", DOOR);
    for (trace, message) in [
        ("key,level\n1,0\n1,2\n", "step 1: that breaks the assumption `gentle` (line 2)"),
        ("key,level\n1,0\n\n1,7\n", "line 4: `level` cannot be \"7\""),
        ("key,levle\n1,0\n", "no variable \"levle\""),
        ("key\n1\n", "no value for `level`"),
        ("1,0\n", "no header row"),
    ] {
        folder.write("t.csv", trace);
        folder.run("simulate s.gr1 --trace t.csv").expect(2, message);
    }
}

#[test]
fn random_runs_follow_their_seed_and_replay_as_traces() {
    let folder = Folder::new();
    for (spec, code) in [
        ("genbuf.gr1 -D N=12", 0),
        ("lift.gr1 --init all", 0),
        ("robot.gr1 --init any", 0),
        ("unrealizable/printer.gr1", 1),
    ] {
        let run = |flags: &str| {
            folder
                .run(&format!("simulate specs/{spec} {flags} -f csv"))
                .expect(code, "\n49,")
                .stdout
        };
        let first = run("--random 50 --seed 1");
        folder.write("t.csv", &first);
        assert_eq!(run("--trace t.csv"), first);
        assert_eq!(run("--random 50 --seed 1"), first);
    }
    let random = |seed: u32| {
        folder.run(&format!("simulate specs/lift.gr1 --random 50 --seed {seed}")).stdout
    };
    assert_ne!(random(1), random(2));
}

#[test]
fn it_says_when_a_side_has_no_move() {
    let folder = Folder::with(
        "s.gr1",
        "env n: 0..2; sys b: bool; assume initially n = 0; assume always n' = n + 1;",
    );
    folder
        .run("simulate s.gr1 --random 9")
        .expect(0, "The environment has no legal move in step 3");
    folder
        .run("simulate specs/unrealizable/junction.gr1 --random 9")
        .expect(1, "The controller has no legal move in step 0");
}

#[test]
#[ignore = "needs tmux"]
fn the_prompt_works_in_a_terminal() {
    let folder = Folder::with("s.gr1", DOOR);
    let tmux = |arguments: &[&str]| {
        Ran::of(
            Command::new("tmux")
                .arg("-S")
                .arg(folder.path("socket"))
                .args(arguments)
                .current_dir(folder.0.path()),
        )
        .stdout
    };
    let wait_for = |text: &str| {
        let shows = |_: &u32| {
            std::thread::sleep(Duration::from_millis(50));
            tmux(&["capture-pane", "-p"]).contains(text)
        };
        assert!(
            (0..600).any(|round| shows(&round)),
            "no `{text}` in:\n{}",
            tmux(&["capture-pane", "-p"])
        );
    };
    tmux(&[
        "new-session",
        "-d",
        "-x",
        "120",
        "-y",
        "60",
        &format!("'{PROGRAM}' simulate s.gr1 -o run.csv; sleep 30"),
    ]);
    for (keys, shown) in [
        (&[][..], "step 0>"),
        (&["key le", "Tab"], "step 0> key level="),
        (&["0", "Enter"], "step 1>"),
        (&["level=2", "Enter"], "Not played: that breaks the assumption `gentle`"),
        (&["Up", "BSpace", "-1", "Enter"], "step 2>"),
        (&["Enter"], "step 3>"),
        (&["undo", "Enter"], "Took back one step."),
        (&["!key level=-2", "Enter"], "2     false  -2"),
        (&["quit", "Enter"], "wrote run.csv"),
    ] {
        tmux(&[&["send-keys"], keys].concat());
        wait_for(shown);
    }
    tmux(&["kill-server"]);
    assert_eq!(folder.read("run.csv"), PLAYED);
}

#[test]
fn its_figures_are_those_of_the_engine() {
    for file in ["specs/arbiter.gr1", "specs/unrealizable/printer.gr1"] {
        let command = format!("simulate {file} --random 1 --engine explicit --json --stats");
        let report = Folder::new().run(&command).json();
        assert_eq!(report["stats"]["engine"], "explicit");
        assert!(report["stats"]["seconds"]["solve"].is_f64());
    }
}
