//! The DOT and the table that we write.

use gr1synth::Format;

use super::Folder;
use super::cases::{CASES, HOSTILE_NAMES};

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_every_machine_with_its_names_as_text() {
    let folder = Folder::new();
    for case in CASES.iter().filter(|case| case.label.contains("Explicit") && case.name != "types")
    {
        folder.write("graph.dot", case.write(Format::Dot));
        assert_eq!(folder.run("dot", &["-Tjson", "-o", "graph.json", "graph.dot"]), "");
        let drawing = folder.read("graph.json");
        let texts = drawing.lines().filter_map(|line| line.trim().strip_prefix("\"text\": "));
        let texts: String =
            texts.map(|text| serde_json::from_str::<String>(text).unwrap()).collect();
        assert!(texts.contains("start"), "{}", case.label);
        for (name, _) in HOSTILE_NAMES.iter().filter(|_| case.name == "i_amp") {
            assert!(texts.contains(name), "{name} is not in {texts}");
        }
    }
}

#[test]
fn hostile_names_stay_whole_in_the_plain_formats() {
    for case in CASES.iter().filter(|case| case.name == "i_amp") {
        let [table, aiger, json] = [Format::Table, Format::Aag, Format::Json]
            .map(|format| String::from_utf8(case.write(format)).unwrap());
        let json: serde_json::Value = serde_json::from_str(&json).unwrap();
        for (k, (name, _)) in HOSTILE_NAMES.iter().enumerate() {
            assert_eq!(json[["inputs", "outputs"][k / 4]][k % 4]["name"], *name);
            assert!(
                aiger.contains(&format!("{} {name}\n", k % 4)) && table.contains(name),
                "{name}"
            );
        }
    }
}
