//! Model-checks a strategy against its specification, on diagrams.

use super::Conduct;
use super::fault::{Fault, Flaw};
use super::search::Graph;
use super::strategy::{Play, Strategy};
use crate::bdd::{Bdd, Var};
use crate::encode::{Arena, Conditions, Turn};
use crate::error::Result;
use crate::spec::{Init, Side};

type Checked<T> = Result<std::result::Result<T, Fault>>;

pub(super) struct Model<'a> {
    arena: &'a Arena<'a>,
    conditions: &'a Conditions,
    strategy: &'a Strategy<'a>,
}

impl<'a> Model<'a> {
    pub(super) fn new(
        arena: &'a Arena<'a>,
        conditions: &'a Conditions,
        strategy: &'a Strategy<'a>,
    ) -> Self {
        Self { arena, conditions, strategy }
    }

    /// Checks the first step, and returns where it can end.
    pub(super) fn first_steps(&self) -> Checked<Bdd> {
        let (arena, strategy) = (self.arena, self.strategy);
        let (turn, play) = (self.conditions.first_turn(arena)?, strategy.first()?);
        let allowed = turn.env.and(&turn.sys)?;
        let is_whole = arena.spec.init != Init::Respond;
        let started =
            play.moves.and(&if is_whole { turn.allowed()? } else { self.legal(&turn)? })?;
        let hidden = arena.next_set(|bit| arena.is_hidden(bit));
        let replies = arena.next_set(|bit| !arena.is_set_by(Side::Env, bit));
        let broken = (Flaw::Breaks, play.moves.and(&turn.env)?.without(&turn.sys)?);
        let no_start = |is_flawed: bool| (Flaw::NoStart, arena.manager.constant(is_flawed));
        let flaws = match (arena.spec.init, strategy.side) {
            (Init::Respond, _) => self.flaws(&turn, &play)?,
            (Init::All, Side::Sys) if strategy.takes_start => {
                vec![
                    no_start(allowed.is_false()),
                    broken,
                    (Flaw::MissesStart, allowed.without(&started.exists(hidden)?)?),
                ]
            }
            (Init::All, Side::Sys) => {
                let unanswered = allowed.exists(replies)?.without(&started.exists(replies)?)?;
                vec![no_start(allowed.is_false()), (Flaw::Breaks, play.moves.and(&unanswered)?)]
            }
            (Init::Any, Side::Sys) if strategy.picks_among_starts => {
                vec![no_start(started.is_false())]
            }
            (Init::Any, Side::Sys) => vec![broken, no_start(started.is_false())],
            (Init::All, Side::Env) => vec![no_start(started.is_false() && !allowed.is_false())],
            (Init::Any, Side::Env) => {
                vec![(Flaw::MissesStart, allowed.without(&started.exists(hidden)?)?)]
            }
        };
        Ok(
            match flaws
                .into_iter()
                .find_map(|(flaw, steps)| Some((flaw, steps.pick(arena.blank())?)))
            {
                Some((flaw, last)) => Err(Fault { flaw, path: Vec::new(), last: Some(last) }),
                None => Ok(started.unprimed()?),
            },
        )
    }

    /// Checks every step that can follow `started`, and every infinite run.
    pub(super) fn later_steps(&self, started: &Bdd) -> Checked<Conduct> {
        let (arena, manager) = (self.arena, &self.arena.manager);
        let turn = self.conditions.later_turn(arena)?;
        let play = self.strategy.later(&turn.env)?;
        let graph = Graph::new(arena, play.moves.and(&self.legal(&turn)?)?);
        let reachable = graph.reachable(started)?;
        let play =
            Play { opening: play.opening.and(&reachable)?, moves: play.moves.and(&reachable)? };
        let flaws = self.flaws(&turn, &play)?;

        // Each way to lose an infinite run: a set that it avoids, and sets that it visits infinitely often.
        let [assumptions, guarantees] =
            [Side::Env, Side::Sys].map(|side| &self.conditions[side].recurring[..]);
        let nothing = manager.constant(false);
        let owed = self.conditions[self.strategy.side].recurring.iter().enumerate();
        let visited = if self.strategy.side == Side::Sys { assumptions } else { &[] };
        let mut losses: Vec<(Option<usize>, &Bdd, &[Bdd])> =
            owed.map(|(index, set)| (Some(index), set, visited)).collect();
        losses.extend((self.strategy.side == Side::Env).then_some((None, &nothing, guarantees)));
        let losses = losses.into_iter().map(|(index, avoided, visited)| {
            Ok((index, graph.fair(&reachable.without(avoided)?, visited)?, visited))
        });
        let next = arena.next_set(|_| true);
        let flawed =
            flaws.iter().map(|(_, steps)| steps.exists(next)).collect::<Result<Vec<Bdd>>>()?;

        if self.strategy.picks_among_starts {
            let cycles =
                losses.clone().map(|loss: Result<_>| Ok(loss?.1)).collect::<Result<Vec<Bdd>>>()?;
            let doomed =
                graph.reaching(&manager.any(flawed.iter().cloned().chain(cycles))?, &reachable)?;
            if !started.is_within(&doomed)? {
                return conduct(&graph, &reachable.without(&doomed)?, assumptions).map(Ok);
            }
        }
        for ((flaw, steps), from) in
            flaws.into_iter().zip(&flawed).filter(|(_, from)| !from.is_false())
        {
            if let Some(path) = graph.path(started, from, &reachable)? {
                let last = steps.and(&graph.only(&path[path.len() - 1])?)?.pick(arena.blank());
                return Ok(Err(Fault { flaw, path, last }));
            }
        }
        for loss in losses {
            let (unmet, fair, visited) = loss?;
            if !fair.is_false() {
                let (path, start) = graph.lasso(started, &fair, visited)?;
                return Ok(Err(Fault { flaw: Flaw::Loops { unmet, start }, path, last: None }));
            }
        }
        conduct(&graph, &reachable, assumptions).map(Ok)
    }

    /// The steps that the strategy has to reckon with. A counterstrategy need not answer outputs that
    /// were picked blind and suit only some inputs.
    fn legal(&self, turn: &Turn) -> Result<Bdd> {
        if self.strategy.side == Side::Env && self.arena.spec.moore {
            turn.allowed()?.and(&turn.blind_moves(self.arena)?)
        } else {
            turn.allowed()
        }
    }

    /// The steps in which the strategy goes wrong, by kind.
    fn flaws(&self, turn: &Turn, play: &Play) -> Result<Vec<(Flaw, Bdd)>> {
        let (arena, side) = (self.arena, self.strategy.side);
        // What the other side may do, and what this side must keep then.
        let (theirs, mine) = match side {
            Side::Sys => (turn.env.clone(), &turn.sys),
            Side::Env if arena.spec.moore => (turn.blind_moves(arena)?, &turn.env),
            Side::Env => (turn.sys.clone(), &turn.env),
        };
        let (theirs, answer) =
            (theirs.and(&play.opening)?, arena.next_set(|bit| !arena.is_set_by(side.other(), bit)));
        let made = if side == Side::Env && !arena.spec.moore {
            play.opening.clone()
        } else {
            play.moves.and(&theirs)?
        };
        let mut flaws = vec![
            (Flaw::Breaks, made.without(mine)?),
            (Flaw::MissesMove, theirs.without(&play.moves.exists(answer)?)?),
        ];
        if side == Side::Sys && arena.spec.moore {
            flaws.push((Flaw::Peeks, peeking(arena, &made)?));
        }
        Ok(flaws)
    }
}

/// The moves that set an output which, from the same step, other inputs would have left clear.
pub(super) fn peeking(arena: &Arena, moves: &Bdd) -> Result<Bdd> {
    let next = arena.next_set(|_| true);
    let peeks = |bit: usize| {
        let set = arena.manager.var(Var::next(bit))?;
        moves.and(&set)?.and(&moves.and_exists(&set.not(), next)?)
    };
    arena.manager.any(arena.bits(Side::Sys).into_iter().map(peeks).collect::<Result<Vec<_>>>()?)
}

pub(super) fn conduct(graph: &Graph, reachable: &Bdd, assumptions: &[Bdd]) -> Result<Conduct> {
    if !graph.fair(reachable, assumptions)?.is_false() {
        return Ok(Conduct::Fair);
    }
    for met in 0..assumptions.len() {
        if graph.fair(reachable, &assumptions[..met])?.is_false() {
            return Ok(met.checked_sub(1).map_or(Conduct::Stops, Conduct::Starves));
        }
    }
    Ok(assumptions.len().checked_sub(1).map_or(Conduct::Stops, Conduct::Starves))
}
