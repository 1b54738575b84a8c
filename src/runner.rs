//! Plays against a controller or a counterstrategy, one step at a time.

use crate::controller::{Logic, Machine, Memory};
use crate::encode::{Legal, Netlist};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::spec::{Evaluator, Init, Past, Run, Side, Spec, Value, VarId, Variable};
use crate::strategy::{Controller, Counterstrategy};

/// A play in progress. The caller is the environment against a controller, and the controller against
/// a counterstrategy. Every move is judged by the specification itself.
#[derive(Debug)]
pub struct Runner<'a> {
    spec: &'a Spec,
    logic: Logic<'a>,
    /// The caller's side.
    side: Side,
    evaluator: Evaluator<'a>,
    /// Each step so far, with its past and the strategy's memory after it.
    history: Vec<(Vec<i64>, Past, Memory)>,
}

impl Controller {
    /// A new play, in which the caller sets the inputs.
    pub fn runner(&self) -> Runner<'_> {
        Runner::new(&self.spec, self.logic(), Side::Env)
    }
}

impl Counterstrategy {
    /// A new play, in which the caller sets the outputs.
    pub fn runner(&self) -> Runner<'_> {
        Runner::new(&self.spec, Logic::Machine(&self.machine), Side::Sys)
    }
}

impl<'a> Runner<'a> {
    fn new(spec: &'a Spec, logic: Logic<'a>, side: Side) -> Self {
        Self { spec, logic, side, evaluator: Evaluator::new(spec), history: Vec::new() }
    }

    /// The variables that the caller sets in each step.
    pub fn variables(&self) -> impl Iterator<Item = &'a Variable> + use<'a> {
        let spec = self.spec;
        spec.owned_by(self.side).map(|var| spec.variable(var))
    }

    /// Makes one step with the caller's values, in the order of [`Self::variables`], and returns the other
    /// side's. An illegal move is an [`Error::Invalid`] that says why, and changes nothing.
    pub fn step(&mut self, values: &[Value]) -> Result<Vec<Value>> {
        let mut step = self.opening().unwrap_or_else(|| self.least_step());
        self.fill(self.side, values, &mut step)?;
        self.advance(step, false)
    }

    /// Makes the first step with both sides' values given, as `--init all` allows against a controller
    /// and `--init any` against a counterstrategy. The play so far is dropped.
    pub fn start(&mut self, inputs: &[Value], outputs: &[Value]) -> Result<()> {
        if !self.picks_start() {
            return Err(Error::invalid(
                "in this --init mode the caller does not pick the whole first step",
            ));
        }
        let mut step = self.least_step();
        self.fill(Side::Env, inputs, &mut step)?;
        self.fill(Side::Sys, outputs, &mut step)?;
        let earlier = std::mem::take(&mut self.history);
        self.advance(step, true).map(drop).inspect_err(|_| self.history = earlier)
    }

    /// Whether [`Self::start`] may be used.
    pub fn picks_start(&self) -> bool {
        self.spec.init == if self.side == Side::Env { Init::All } else { Init::Any }
    }

    /// The inputs of the coming step, if a counterstrategy shows them before the caller moves.
    pub fn offered(&self) -> Option<Vec<Value>> {
        self.opening().map(|step| self.values(self.side.other(), &step))
    }

    /// Takes back the last step, and says whether there was one.
    pub fn undo(&mut self) -> bool {
        self.history.pop().is_some()
    }

    /// Goes back to before the first step.
    pub fn reset(&mut self) {
        self.history.clear();
    }

    /// The number of steps made.
    pub fn steps(&self) -> usize {
        self.history.len()
    }

    /// The steps made, from the one numbered `from`.
    pub fn run(&self, from: usize) -> Run {
        let steps: Vec<Vec<i64>> =
            self.history.iter().skip(from).map(|(step, ..)| step.clone()).collect();
        Run {
            first_step: from,
            ..Run::new(self.spec, &self.spec.var_ids().collect::<Vec<_>>(), &steps)
        }
    }

    /// A source of legal moves for this play.
    pub fn dice(&self, seed: u64, limits: &Limits) -> Result<Dice> {
        let netlist = Netlist::new(self.spec, limits)?;
        Ok(Dice {
            legal: Legal::new(self.spec, netlist, limits),
            random: fastrand::Rng::with_seed(seed),
        })
    }

    /// A legal move for the caller, drawn at random, or `None` if there is none.
    pub fn random_move(&self, dice: &mut Dice) -> Result<Option<Vec<Value>>> {
        let before = self.history.last().map(|(step, past, _)| (past, &step[..]));
        let starts = self
            .history
            .is_empty()
            .then_some(self.logic)
            .filter(|_| self.spec.init != Init::Respond);
        let step = dice.legal.pick(
            self.side,
            before,
            self.opening().as_deref(),
            starts,
            &mut dice.random,
        )?;
        Ok(step.map(|step| self.values(self.side, &step)))
    }

    fn advance(&mut self, mut step: Vec<i64>, given: bool) -> Result<Vec<Value>> {
        let memory = self.history.last().map_or(&Memory::Blank, |(.., memory)| memory);
        let later = match self.logic {
            Logic::Machine(machine) if self.side == Side::Sys => {
                machine.counter(self.spec, memory, &mut step, given)
            }
            logic => logic.step(self.spec, memory, &mut step, given),
        };
        let before = self.history.last().map(|(step, past, _)| (past, &step[..]));
        let (broken, past) = self.evaluator.judge(before, &step);
        // With no answer the other side's values are arbitrary, which matters if this side's rules can read them.
        let is_whole = self.history.is_empty() && self.spec.init != Init::Respond;
        let is_certain =
            later.is_some() || given || !is_whole && (self.side == Side::Env || !self.spec.moore);
        let ours = broken.iter().filter(|&&index| {
            (given || self.spec.constraints[index].side == self.side) && is_certain
        });
        let named: Vec<String> = ours.map(|&index| self.spec.cite_duty(index)).collect();
        match later {
            _ if !named.is_empty() => {
                Err(Error::invalid(format!("that breaks {}", named.join(" and "))))
            }
            None if is_whole => {
                Err(Error::invalid("the other side has no start with these values"))
            }
            None if self.side == Side::Sys => {
                Err(Error::invalid("some legal input would make these outputs break a guarantee"))
            }
            None => Err(Error::invalid("the controller has no transition for these inputs")),
            Some(later) => {
                let answer = self.values(self.side.other(), &step);
                self.history.push((step, past, later));
                Ok(answer)
            }
        }
    }

    /// The coming step with the inputs of a counterstrategy that moves first.
    fn opening(&self) -> Option<Vec<i64>> {
        let Logic::Machine(machine): Logic<'a> = self.logic else { return None };
        let state = Machine::state(
            machine,
            self.history.last().map_or(&Memory::Blank, |(.., memory)| memory),
        )?;
        let mut step = self.least_step();
        machine.write(self.spec, machine.states[state as usize].emit?, &mut step);
        Some(step)
    }

    fn least_step(&self) -> Vec<i64> {
        self.spec.variables.iter().map(|variable| variable.domain.bounds().0).collect()
    }

    fn fill(&self, side: Side, values: &[Value], step: &mut [i64]) -> Result<()> {
        let vars: Vec<VarId> = self.spec.owned_by(side).collect();
        if vars.len() != values.len() {
            return Err(Error::invalid(format!(
                "{} values were given for {} variables",
                values.len(),
                vars.len()
            )));
        }
        for (var, value) in vars.into_iter().zip(values) {
            let Variable { name, domain, .. } = self.spec.variable(var);
            step[var.index()] = domain.number(value).ok_or_else(|| {
                Error::invalid(format!("`{name}` is {domain}, which does not hold {value}"))
            })?;
        }
        Ok(())
    }

    fn values(&self, side: Side, step: &[i64]) -> Vec<Value> {
        self.spec
            .owned_by(side)
            .map(|var| self.spec.variable(var).domain.value(step[var.index()]))
            .collect()
    }
}

/// Draws legal moves for [`Runner::random_move`]. The same seed gives the same moves.
#[derive(Debug)]
pub struct Dice {
    legal: Legal,
    random: fastrand::Rng,
}
