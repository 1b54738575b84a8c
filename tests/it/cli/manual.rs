//! Runs the examples in the README and the tutorials.
//!
//! A `gr1` block whose first line is `// NAME` is saved under that name. In a `console` block each
//! `$ gr1synth` line is run, and must print the lines that follow it, where `...` stands for any lines.

use super::{Folder, project};

fn matches(expected: &[&str], printed: &[&str]) -> bool {
    match expected.split_first() {
        None => printed.iter().all(|line| line.is_empty()),
        Some((&"...", rest)) => {
            (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..]))
        }
        Some((line, rest)) => {
            printed.first().is_some_and(|first| first.trim_end() == *line)
                && matches(rest, &printed[1..])
        }
    }
}

#[test]
fn the_examples_print_what_the_manual_shows() {
    for page in ["README.md", "docs/tutorial.md", "docs/debugging.md"] {
        let (folder, text) = (Folder::new(), std::fs::read_to_string(project(page)).unwrap());
        let mut commands = 0;
        for block in text.split("```").skip(1).step_by(2) {
            if let Some(spec) = block.strip_prefix("gr1\n").filter(|spec| spec.starts_with("// ")) {
                folder.write(&spec.lines().next().unwrap()[3..], spec);
            }
            for example in block
                .strip_prefix("console")
                .into_iter()
                .flat_map(|block| block.split("\n$ gr1synth ").skip(1))
            {
                let lines: Vec<&str> = example.trim_end().lines().collect();
                let ran = folder.run(lines[0]);
                let printed = ran.stdout + &ran.stderr;
                assert!(
                    matches(&lines[1..], &printed.lines().collect::<Vec<_>>()),
                    "{page}: gr1synth {}\n{printed}",
                    lines[0]
                );
                commands += 1;
            }
        }
        assert!(commands > 0, "{page}");
    }
}
