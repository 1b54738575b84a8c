//! `gr1synth check`: only decides.

use anyhow::Result;
use clap::Args;

use super::Exit;
use super::args::{SolveArgs, SpecArgs};
use super::report::ReportArgs;

#[derive(Debug, Args)]
pub(super) struct Check {
    #[command(flatten)]
    spec: SpecArgs,
    #[command(flatten)]
    solve: SolveArgs,
    #[command(flatten)]
    report: ReportArgs,
}

pub(super) fn run(args: &Check) -> Result<Exit> {
    let (mut report, options) = (args.report.begin(false), args.solve.start());
    let spec = report.time("read", || args.spec.read(&options.limits))?;
    let decision = gr1synth::check(&spec, &options)?;
    report.realizable(decision.realizable);
    report.finish(Some(&decision.stats))?;
    Ok(Exit::of(decision.realizable))
}
