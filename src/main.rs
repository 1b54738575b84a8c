//! The `gr1synth` command.

mod cli;

fn main() -> std::process::ExitCode {
    cli::run()
}
