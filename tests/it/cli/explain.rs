//! The repairs that `explain` prints.

use super::Folder;

/// An input that must stay within 2..=5, with `{}` for one of those two bounds.
const BOUNDED: [(&str, &str); 5] = [
    ("s.gr1", "env n: 0..7; guarantee always {};\n"),
    ("s.spectra", "spec S env Int(0..7) n; gar alw {};\n"),
    ("s.spc", "ENV: n [0,7];\nSYS: b;\nSYSTRANS: []({});\n"),
    ("s.structuredslugs", "[INPUT]\nn:0...7\n[OUTPUT]\nb\n[SYS_TRANS]\n{}\n"),
    ("s.slugsin", "[INPUT]\nn@0.0.7\nn@1\nn@2\n[OUTPUT]\nb\n[SYS_TRANS]\n{}\n"),
];

#[test]
fn an_integer_gets_the_loosest_bound_in_every_language() {
    for (name, template) in BOUNDED {
        for (infix, prefix, shown, harmless) in
            [("n < 6", "! & n@2 n@1", "n <= 5", 0..6), ("n >= 2", "| n@2 n@1", "n > 1", 2..8)]
        {
            let is_prefix = name == "s.slugsin";
            let text = template.replace("{}", if is_prefix { prefix } else { infix });
            let folder = Folder::with(name, &text);
            let report = folder.run(&format!("explain {name} --json")).json();
            let repairs = report["repairs"].as_array().unwrap();
            let repair = repairs[0].as_str().unwrap();
            assert!(repairs.len() == 1 && (is_prefix || repair.contains(shown)), "{repairs:?}");

            // The repair leaves the environment every value that is harmless, and no other.
            folder.write(name, &format!("{text}{repair}\n"));
            for n in 0..8 {
                folder.write("t.csv", &format!("n\n{n}\n{n}\n"));
                let ran = folder.run(&format!("simulate {name} --trace t.csv"));
                assert_eq!(
                    ran.code,
                    Some(if harmless.contains(&n) { 0 } else { 2 }),
                    "{repair}: {n}"
                );
            }
        }
    }
}

#[test]
fn repairs_of_several_lines_are_set_apart() {
    Folder::with("s.spc", "ENV: a b c;\nSYS: d;\nSYSTRANS: [](!(a' & b' & c'));\n")
        .run("explain s.spc")
        .expect(1, "  ENVTRANS: [](!(a' & b'));\n\nor\n\n  ENVINIT: !(a & c);");
}
