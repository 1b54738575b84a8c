//! Follows a strategy from the start, with a state for each class of steps and goal that it reaches.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::build::Vertices;
use super::explorer::{Branch, ContextId, Explorer, Midstep, Replies, START};
use crate::bdd::{Edge, Var};
use crate::controller::{Draft, EmitId, GuardId, Interner, Machine, State, StateId, Transition};
use crate::encode::{Arena, Moves};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::spec::{Init, Side};

/// A strategy on a product: head for the current goal by least rank, and move on at the goal.
pub(super) struct Ranked<'a> {
    pub(super) vertices: Vertices,
    pub(super) goals: &'a [FixedBitSet],
    pub(super) ranks: Vec<Vec<u32>>,
}

/// The draft of a strategy of `side` that is given as relations. Where they leave a choice, it takes the least.
pub(crate) fn draft_of_moves(
    arena: &Arena,
    side: Side,
    opener: Side,
    (first, later): (Moves, Moves),
    limits: &Limits,
) -> Result<Draft> {
    Drafter::new(arena, Explorer::new(arena, opener, first, later, &[], limits)?, side, None).run()
}

pub(super) struct Drafter<'a> {
    arena: &'a Arena<'a>,
    explorer: Explorer,
    side: Side,
    ranked: Option<Ranked<'a>>,
    /// Each state's class and goal.
    states: Interner<(ContextId, usize)>,
    guards: Interner<Edge>,
    emits: Interner<Box<[i64]>>,
    replies: Replies,
}

impl<'a> Drafter<'a> {
    pub(super) fn new(
        arena: &'a Arena<'a>,
        explorer: Explorer,
        side: Side,
        ranked: Option<Ranked<'a>>,
    ) -> Self {
        let (states, guards, emits) = Default::default();
        Self { arena, explorer, side, ranked, states, guards, emits, replies: Replies::default() }
    }

    pub(super) fn run(mut self) -> Result<Draft> {
        let (initial, starts) = match (self.arena.spec.init, self.side) {
            (Init::Respond, _) => (Some(self.states.intern((START, 0))), Vec::new()),
            (Init::All, Side::Sys) | (Init::Any, Side::Env) => (None, self.every_start()?),
            _ => (None, self.one_start()?),
        };
        let mut states = Vec::new();
        while let Some(&(class, goal)) = self.states.items.get(states.len()) {
            let state = if self.side == self.explorer.opener {
                self.open(class, goal)?
            } else {
                self.reply(class, goal)?
            };
            self.explorer.kernel.tick(4 * state.transitions.len() as u64)?;
            states.push(state);
        }
        let machine = Machine {
            side: self.side,
            initial,
            starts,
            states,
            guards: Vec::new(),
            emits: self.emits.items,
        };
        Ok(Draft { machine, guards: self.guards.items, kernel: self.explorer.kernel })
    }

    /// A state that moves second.
    fn reply(&mut self, class: ContextId, goal: usize) -> Result<State> {
        let mut moves = Vec::new();
        for branch in self.explorer.openings(class, true)? {
            let (values, to) = self.best_reply(branch.to, goal)?;
            moves.push((branch.guard, self.emit(&values), self.state(to, goal)));
        }
        Ok(State { emit: None, transitions: self.transitions(moves, true)? })
    }

    /// A state that moves first. A controller repeats its outputs on each transition.
    fn open(&mut self, class: ContextId, goal: usize) -> Result<State> {
        let opening = self.best_opening(class, goal)?.ok_or_else(lost)?;
        let emit = self.emit(&self.explorer.witness(opening.guard));
        let mut moves = Vec::new();
        for branch in self.explorer.reply_branches(opening.to)? {
            moves.push((self.visible(branch.guard)?, emit, self.state(branch.to.context, goal)));
        }
        let is_controller = self.side == Side::Sys;
        Ok(State {
            emit: (!is_controller).then_some(emit),
            transitions: self.transitions(moves, is_controller)?,
        })
    }

    fn one_start(&mut self) -> Result<Vec<Transition>> {
        let Some(opening) = self.best_opening(START, 0)? else { return Ok(Vec::new()) };
        let (mut values, class) = self.best_reply(opening.to, 0)?;
        let opened = self.explorer.witness(opening.guard);
        self.arena.bits(self.explorer.opener).into_iter().for_each(|bit| values[bit] = opened[bit]);
        let visible = (0..values.len()).filter(|&bit| !self.arena.is_hidden(bit));
        let literals: Vec<(Var, bool)> = visible.map(|bit| (Var::next(bit), values[bit])).collect();
        let step = self.explorer.kernel.run(|kernel| kernel.cube(&literals))?;
        self.starts(vec![(step, class)])
    }

    fn every_start(&mut self) -> Result<Vec<Transition>> {
        let mut groups = Vec::new();
        for opening in self.explorer.openings(START, true)? {
            for reply in self.explorer.reply_branches(opening.to)? {
                let guard = self.visible(reply.guard)?;
                groups.push((
                    self.explorer.kernel.run(|kernel| kernel.and(opening.guard, guard))?,
                    reply.to.context,
                ));
            }
        }
        self.starts(groups)
    }

    /// The starts for sets of first steps. A controller needs one for each valuation of its outputs.
    fn starts(&mut self, groups: Vec<(Edge, ContextId)>) -> Result<Vec<Transition>> {
        const MOST_STARTS: usize = 1 << 22;
        let outputs = self.arena.bits(Side::Sys);
        let output_set = self.explorer.kernel.var_set(outputs.iter().map(|&bit| Var::next(bit)));
        let mut moves = Vec::new();
        for (mut steps, class) in groups {
            let to = self.state(class, 0);
            if self.side == Side::Env {
                moves.push((std::mem::replace(&mut steps, Edge::FALSE), 0, to));
            }
            while steps != Edge::FALSE {
                let values = self.explorer.witness(steps);
                let literals: Vec<(Var, bool)> =
                    outputs.iter().map(|&bit| (Var::next(bit), values[bit])).collect();
                let inputs = self.explorer.kernel.run(|kernel| {
                    let emitted = kernel.cube(&literals)?;
                    let inputs = kernel.and_exists(steps, emitted, output_set)?;
                    steps = kernel.and(steps, !emitted)?;
                    Ok(inputs)
                })?;
                moves.push((inputs, self.emit(&values), to));
                if moves.len() > MOST_STARTS {
                    return Err(Error::too_large(
                        "there are too many first steps to list; use --engine symbolic and a circuit format",
                    ));
                }
            }
        }
        self.transitions(moves, self.side == Side::Sys)
    }

    fn best_opening(&mut self, class: ContextId, goal: usize) -> Result<Option<Branch>> {
        let Some(Ranked { vertices, ranks, .. }) = &mut self.ranked else {
            return self.explorer.least_opening(class);
        };
        let openings = self.explorer.openings(class, true)?.into_iter();
        let rank = |branch: &Branch| {
            (
                ranks[goal][vertices.midstep(class, branch.to).index()],
                self.explorer.witness(branch.guard),
            )
        };
        Ok(openings.min_by_key(rank))
    }

    fn best_reply(&mut self, midstep: Midstep, goal: usize) -> Result<(Vec<bool>, ContextId)> {
        self.explorer.replies(midstep, self.ranked.is_none(), &mut self.replies)?;
        let Replies { classes, .. } = &self.replies;
        let rank = |&index: &usize| {
            // Among the nearest, it is the one that meets the goals after this one too.
            let rank = |Ranked { vertices, goals, ranks }: &mut Ranked| {
                let v = vertices.class(classes[index]).index();
                let ahead = (goal..goal + goals.len())
                    .take(64)
                    .map(|later| !goals[later % goals.len()].contains(v));
                (
                    ranks[goal][v],
                    ahead.fold(0u64, |misses, is_missed| 2 * misses + u64::from(is_missed)),
                )
            };
            (self.ranked.as_mut().map(rank), self.replies.values(index))
        };
        let best = (0..classes.len()).min_by_key(rank).ok_or_else(lost)?;
        Ok((self.replies.values(best).to_vec(), classes[best]))
    }

    /// The state on arriving at `class`, past every goal that it meets.
    fn state(&mut self, class: ContextId, mut goal: usize) -> StateId {
        if let Some(Ranked { vertices, goals, .. }) = &mut self.ranked {
            let v = vertices.class(class).index();
            for _ in 0..goals.len() {
                if goals[goal].contains(v) {
                    goal = (goal + 1) % goals.len();
                }
            }
        }
        self.states.intern((class, goal))
    }

    fn emit(&mut self, values: &[bool]) -> EmitId {
        let vars = self.arena.spec.owned_by(self.side);
        self.emits.intern(vars.map(|var| self.arena.value(var, |bit| values[bit])).collect())
    }

    /// A guard without the hidden bits, which follow from the others.
    fn visible(&mut self, guard: Edge) -> Result<Edge> {
        let kernel = &mut self.explorer.kernel;
        let hidden = kernel.var_set(
            (0..kernel.bit_count()).filter(|&bit| self.arena.is_hidden(bit)).map(Var::next),
        );
        kernel.run(|kernel| kernel.and_exists(guard, Edge::TRUE, hidden))
    }

    /// One transition for all the guards with the same outputs and target.
    fn transitions(
        &mut self,
        moves: Vec<(Edge, EmitId, StateId)>,
        emits: bool,
    ) -> Result<Vec<Transition>> {
        let mut guards: FxHashMap<(EmitId, StateId), Edge> = FxHashMap::default();
        for (guard, emit, to) in moves {
            let union = guards.entry((emit, to)).or_insert(Edge::FALSE);
            *union = self.explorer.kernel.run(|kernel| kernel.or(*union, guard))?;
        }
        let mut guards: Vec<((EmitId, StateId), Edge)> = guards.into_iter().collect();
        guards.sort_unstable();
        let transition = |((emit, to), guard)| {
            let when: GuardId = self.guards.intern(guard);
            Transition { when, emit: emits.then_some(emit), to }
        };
        Ok(guards.into_iter().map(transition).collect())
    }
}

fn lost() -> Error {
    Error::Internal("the strategy leads to a step with no move".into())
}
