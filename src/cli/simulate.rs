//! `gr1synth simulate`: plays against the controller, or against the counterstrategy.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use clap::Args;
use gr1synth::{Dice, Error, Options, Run, Runner, Spec, Stats, Strategy, Value, Variable};

use super::args::{SolveArgs, SpecArgs};
use super::outputs::OutputArgs;
use super::report::{Report, ReportArgs, run_as_json};
use super::{Exit, console, files, guard, prompt, verify};

const FORMATS: &str = "csv and vcd";

#[derive(Debug, Args)]
#[command(mut_arg("outputs", |arg| arg.help("Write the run as .csv or .vcd; may be repeated")))]
pub(super) struct Simulate {
    #[command(flatten)]
    spec: SpecArgs,
    /// Play against this saved controller or counterstrategy, and build none
    #[arg(long, value_name = "FILE")]
    controller: Option<PathBuf>,
    /// Take your moves from this CSV file, and show no prompt
    #[arg(long, value_name = "FILE", conflicts_with_all = ["random", "seed"])]
    trace: Option<PathBuf>,
    /// Make this many legal moves at random, and show no prompt
    #[arg(long, alias = "steps", value_name = "STEPS")]
    random: Option<usize>,
    /// The seed of random moves
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    solve: SolveArgs,
    #[command(flatten)]
    report: ReportArgs,
}

/// A play, with what the user's moves are drawn from.
pub(super) struct Play<'a> {
    pub(super) spec: &'a Spec,
    pub(super) runner: Runner<'a>,
    pub(super) dice: Dice,
    /// Whether the user is the environment.
    pub(super) sets_inputs: bool,
}

pub(super) fn run(args: &Simulate) -> Result<Exit> {
    let (mut report, options) = (args.report.begin(args.output.takes_stdout()), args.solve.start());
    let inputs: Vec<&Path> = [Some(&args.spec.path), args.controller.as_ref(), args.trace.as_ref()]
        .into_iter()
        .flatten()
        .map(PathBuf::as_path)
        .collect();
    let outputs = args.output.plan(&inputs, FORMATS, |name| {
        ["csv", "vcd"].into_iter().position(|known| known == name).map(|index| index == 0)
    })?;
    let (spec, strategy, stats) = opponent(args, &options, &mut report)?;
    let (runner, sets_inputs) = match &strategy {
        Strategy::Controller(controller) => (controller.runner(), true),
        Strategy::Counterstrategy(counterstrategy) => (counterstrategy.runner(), false),
        _ => return Err(anyhow!("this kind of strategy cannot be played")),
    };
    let is_prompted = args.trace.is_none() && args.random.is_none();
    // A person may think for as long as they like.
    let limits = if is_prompted { gr1synth::Limits::default() } else { options.limits };
    let mut play =
        Play { spec: &spec, dice: runner.dice(args.seed, &limits)?, runner, sets_inputs };
    let verdict = if sets_inputs { "realizable" } else { "unrealizable" };

    let mut outcome = Ok(());
    if is_prompted {
        guard::relieve();
        prompt::run(&mut play, verdict, args.output.takes_stdout() || report.is_json())?;
        report.field("verdict", verdict);
    } else {
        report.verdict(verdict);
        outcome = match &args.trace {
            Some(path) => play.follow(path),
            None => play.at_random(args.random.unwrap_or_default()),
        };
        if outputs.is_empty() && !report.is_json() {
            report.line(play.runner.run(0).to_string());
        }
        if let Some(stuck) = play.stuck()? {
            report.field("stuck", if sets_inputs { "environment" } else { "controller" });
            report.line(stuck);
        }
    }
    let run = play.runner.run(0);
    if report.is_json() {
        report.field("run", run_as_json(&run));
    }
    if outcome.is_ok() {
        outputs
            .write(|&is_csv| Ok(if is_csv { run.to_csv() } else { run.to_vcd() }))?
            .into_iter()
            .for_each(|line| report.line(line));
    }
    report.finish(stats.as_ref())?;
    outcome.map(|()| Exit::of(sets_inputs))
}

/// The strategy to play against, with the figures of solving unless it was a saved one.
fn opponent(
    args: &Simulate,
    options: &Options,
    report: &mut Report,
) -> Result<(Spec, Strategy, Option<Stats>)> {
    if let Some(path) = &args.controller {
        let (spec, strategy) =
            report.time("read", || verify::load(&args.spec, path, &options.limits))?;
        console::note("note: a saved strategy is played as it is; `gr1synth verify` checks it");
        return Ok((spec, strategy, None));
    }
    let spec = report.time("read", || args.spec.read(&options.limits))?;
    let synthesis = gr1synth::synthesize(&spec, options)?;
    let strategy = match synthesis.controller {
        Some(controller) => Strategy::Controller(controller.into()),
        None => {
            let found =
                report.time("counterstrategy", || gr1synth::counterstrategy(&spec, options))?;
            Strategy::Counterstrategy(found.context("neither side wins")?.into())
        }
    };
    Ok((spec, strategy, Some(synthesis.stats)))
}

impl Play<'_> {
    pub(super) fn at_random(&mut self, steps: usize) -> Result<()> {
        for _ in 0..steps {
            let Some(values) = self.runner.random_move(&mut self.dice)? else { break };
            self.runner.step(&values)?;
        }
        Ok(())
    }

    /// Says so if the user has no legal move.
    pub(super) fn stuck(&mut self) -> Result<Option<String>> {
        let step = self.runner.steps();
        let offered = self
            .runner
            .offered()
            .map(|inputs| format!(" against {}", assignments(self.spec.inputs(), &inputs)));
        Ok(self.runner.random_move(&mut self.dice)?.is_none().then(|| match self.sets_inputs {
            true => format!(
                "The environment has no legal move in step {step}, so the controller has won."
            ),
            false => format!(
                "The controller has no legal move in step {step}{}, so the environment has won.",
                offered.unwrap_or_default()
            ),
        }))
    }

    /// Makes one move. A first step is given whole if the user may pick it and has set all of it.
    pub(super) fn make(
        &mut self,
        value: impl Fn(&Variable) -> Option<Value>,
    ) -> gr1synth::Result<Option<String>> {
        let all = |variables: &mut dyn Iterator<Item = &Variable>| {
            variables
                .map(|variable| value(variable).ok_or_else(|| variable.name().to_owned()))
                .collect::<Result<Vec<Value>, String>>()
        };
        match (all(&mut self.spec.inputs()), all(&mut self.spec.outputs())) {
            (Ok(inputs), Ok(outputs)) if self.runner.steps() == 0 && self.runner.picks_start() => {
                self.runner.start(&inputs, &outputs).map(|()| None)
            }
            (inputs, outputs) => match if self.sets_inputs { inputs } else { outputs } {
                Ok(values) => self.runner.step(&values).map(|_| None),
                Err(missing) => Ok(Some(missing)),
            },
        }
    }

    fn follow(&mut self, path: &Path) -> Result<()> {
        let (name, bytes) = files::read(path)?;
        let trace = Run::from_csv(self.spec, &name, &bytes)?;
        let column: std::collections::HashMap<&str, usize> =
            trace.variables.iter().map(Variable::name).zip(0..).collect();
        for (step, row) in trace.steps.iter().enumerate() {
            match self.make(|variable| row[*column.get(variable.name())?].clone()) {
                Ok(None) => {}
                Ok(Some(missing)) => {
                    return Err(anyhow!("{name}, step {step}: there is no value for `{missing}`"));
                }
                Err(error @ Error::Invalid(_)) => {
                    return Err(anyhow!("{name}, step {step}: {}", error.headline()));
                }
                Err(error) => return Err(error.into()),
            }
        }
        Ok(())
    }
}

/// "a=true n=3".
pub(super) fn assignments<'a>(
    variables: impl Iterator<Item = &'a Variable>,
    values: &[Value],
) -> String {
    variables
        .zip(values)
        .map(|(variable, value)| format!("{}={value}", variable.name()))
        .collect::<Vec<_>>()
        .join(" ")
}
