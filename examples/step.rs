//! Steps the arbiter while both clients keep asking.
//!
//! `cargo run --example step`

use gr1synth::{Options, ReadOptions, Spec, Value};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let spec = Spec::parse(include_str!("../specs/arbiter.gr1"), &ReadOptions::default())?;
    let controller =
        gr1synth::synthesize(&spec, &Options::default())?.controller.ok_or("unrealizable")?;
    let mut runner = controller.runner();
    for _ in 0..6 {
        runner.step(&[Value::Bool(true), Value::Bool(true)])?;
    }
    println!("{}", runner.run(0));
    Ok(())
}
