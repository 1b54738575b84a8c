//! Reads a specification, builds its controller, and prints it as Verilog.
//!
//! `cargo run --example synthesize -- specs/lift.gr1`

use gr1synth::{Format, Options, ReadOptions, Spec};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("give the path of a specification")?;
    let spec = Spec::read(path, &ReadOptions::default())?;
    let options = Options::default();
    match gr1synth::synthesize(&spec, &options)?.controller {
        Some(controller) => {
            print!("{}", String::from_utf8(controller.write(Format::Verilog, &options.limits)?)?)
        }
        None => {
            for member in gr1synth::explain(&spec, &options)?.core {
                println!("unrealizable with {} on line {}", member.name, member.line);
            }
        }
    }
    Ok(())
}
