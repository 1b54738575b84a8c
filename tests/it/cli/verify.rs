//! `verify` on files with a fault put in.

use serde_json::{Value, json};

use super::Folder;

fn with_fault(folder: &Folder, name: &str, fault: impl Fn(&mut Value)) {
    let mut machine: Value = serde_json::from_str(&folder.read(name)).unwrap();
    machine["states"].as_array_mut().unwrap().iter_mut().for_each(fault);
    folder.write("faulty.json", &machine.to_string());
}

#[test]
fn each_kind_of_fault_is_named_with_its_run() {
    let folder = Folder::new();
    folder.run("specs/arbiter.gr1 -o c.json").expect(0, "wrote");
    let only = |when: Value, grants: [bool; 2]| json!({"when": when, "emit": {"grant[0]": grants[0], "grant[1]": grants[1]}, "to": 0});
    let cases = [
        (json!([only(json!([{}]), [true, true])]), 1, "breaks the guarantee `mutex`"),
        (json!([only(json!([{}]), [false, false])]), 1, "never meets the guarantee `served[0]`"),
        (json!([only(json!([{"req[0]": [false]}]), [false, false])]), 1, "no transition"),
        (
            json!([only(json!([{}]), [false, false]), only(json!([{}]), [false, false])]),
            2,
            "overlaps",
        ),
    ];
    for (transitions, code, message) in cases {
        with_fault(&folder, "c.json", |state| state["transitions"] = transitions.clone());
        let ran = folder.run("verify specs/arbiter.gr1 faulty.json").expect(code, message);
        assert!(
            code == 2 || ran.stdout.contains("step  req[0]  req[1]  |  grant[0]  grant[1]"),
            "{}",
            ran.stdout
        );
    }
    folder.run("verify specs/arbiter.gr1 c.json --moore").expect(1, "--moore");
}

#[test]
fn a_circuit_is_verified_in_each_mode_and_refuted_against_more_guarantees() {
    let folder = Folder::new();
    folder.write(
        "more.gr1",
        &(folder.read("specs/lift.gr1") + "guarantee roams: always eventually floor = 1;"),
    );
    for init in ["respond", "all", "any"] {
        folder.run(&format!("specs/lift.gr1 --init {init} -o c.aig")).expect(0, "wrote");
        folder.run(&format!("verify specs/lift.gr1 c.aig --init {init}")).expect(0, "verified");
        folder.run(&format!("verify more.gr1 c.aig --init {init}")).expect(1, "`roams`");
    }
}

#[test]
fn a_counterstrategy_is_verified_and_a_kinder_one_is_not() {
    let folder = Folder::new();
    folder
        .run("explain specs/unrealizable/printer.gr1 -o e.json -o e.dot")
        .expect(1, "wrote e.dot");
    folder.run("verify specs/unrealizable/printer.gr1 e.json").expect(0, "counterstrategy wins");
    with_fault(&folder, "e.json", |state| state["emit"]["submit"] = false.into());
    folder.run("verify specs/unrealizable/printer.gr1 faulty.json").expect(1, "wrong");
}
