//! The GR(1) fixpoint, with goals G_j and assumptions A_i:
//!
//! νZ. ⋀_j μY. ⋁_i νX. pre((G_j ∧ Z) ∨ Y ∨ (¬A_i ∧ X))

use super::Dynamics;
use crate::bdd::Bdd;
use crate::controller::{Layer, Pursuit};
use crate::encode::{Arena, Conditions, Turn};
use crate::error::Result;
use crate::spec::Side;

#[derive(Debug)]
pub(crate) struct Solution {
    pub(crate) is_realizable: bool,
    /// The winning region. In an unrealizable game it may be larger, but it misses the start.
    pub(crate) winning: Bdd,
    /// Only if layers were asked for.
    pub(crate) pursuits: Vec<Pursuit>,
}

/// Hears the depth of each layer as it is added, and says whether to go on.
pub(crate) type GoOn<'a> = &'a mut dyn FnMut(usize) -> Result<bool>;

pub(crate) struct Fixpoint<'a> {
    arena: &'a Arena<'a>,
    pub(super) dynamics: &'a Dynamics,
    pub(super) first: Turn,
    pub(super) goals: Vec<Bdd>,
    /// With their indices among the recurring assumptions.
    pub(super) assumptions: Vec<(usize, Bdd)>,
    keeps_layers: bool,
    /// If set, the question is whether any of these steps wins, and not whether the start does.
    pub(crate) somewhere: Option<Bdd>,
    /// The predecessors computed so far.
    pub(crate) pres: u64,
}

impl<'a> Fixpoint<'a> {
    pub(crate) fn new(
        arena: &'a Arena<'a>,
        conditions: &Conditions,
        dynamics: &'a Dynamics,
        keeps_layers: bool,
    ) -> Result<Self> {
        let mut goals: Vec<Bdd> = strongest(&conditions[Side::Sys].recurring)?
            .into_iter()
            .map(|(_, goal)| goal)
            .collect();
        if goals.is_empty() {
            goals.push(arena.manager.constant(true));
        }
        let assumptions = strongest(&conditions[Side::Env].recurring)?;
        let first = conditions.first_turn(arena)?;
        Ok(Self {
            arena,
            dynamics,
            first,
            goals,
            assumptions,
            keeps_layers,
            somewhere: None,
            pres: 0,
        })
    }

    /// Solves the game, from a superset `z` of the winning region. Stops once the start is lost.
    pub(crate) fn solve(&mut self, z: Bdd, go_on: GoOn) -> Result<Option<Solution>> {
        let manager = self.arena.manager.clone();
        manager.iterating(|| self.shrink(z, go_on))
    }

    /// νZ.
    fn shrink(&mut self, mut z: Bdd, go_on: GoOn) -> Result<Option<Solution>> {
        let mut pursuits: Vec<Pursuit> = self
            .goals
            .iter()
            .map(|goal| Pursuit { goal: goal.clone(), layers: Vec::new() })
            .collect();
        // How many goals in a row have left Z as it is. Their layers were all made with the final Z.
        let mut settled = 0;
        z = self.dynamics.widen(&z)?;
        for j in (0..pursuits.len()).cycle() {
            if settled == 0 {
                for depth in 0.. {
                    let may_win = match &self.somewhere {
                        Some(steps) => steps.meets(&z)?,
                        None => self.first.starts_within(self.arena, &z)?,
                    };
                    if !may_win {
                        return Ok(Some(Solution {
                            is_realizable: false,
                            winning: z,
                            pursuits: Vec::new(),
                        }));
                    }
                    // Steps from which Z cannot be kept are cheap to find, and removing them spares the goals.
                    let safe = self.pre(&z)?.and(&z)?;
                    if std::mem::replace(&mut z, safe) == z {
                        break;
                    } else if !go_on(depth)? {
                        return Ok(None);
                    }
                }
            }
            self.arena.manager.limits().report(|| {
                format!("solving: goal {} of {}, {} steps back", j + 1, self.goals.len(), self.pres)
            });
            let Some(y) = self.reach(&mut pursuits[j], &z, go_on)? else { return Ok(None) };
            settled = if y == z { settled + 1 } else { 0 };
            z = y;
            if settled == pursuits.len() {
                break;
            }
        }
        Ok(Some(Solution { is_realizable: true, winning: z, pursuits }))
    }

    /// μY, within `z`. Y grows after each assumption, and by plain steps wherever those will do.
    fn reach(&mut self, pursuit: &mut Pursuit, z: &Bdd, go_on: GoOn) -> Result<Option<Bdd>> {
        let goal = pursuit.goal.and(z)?;
        let mut y = self.arena.manager.constant(false);
        pursuit.layers.clear();
        let (mut depth, mut next, mut in_vain) = (0, 0, 0);
        while y != *z {
            let nearer = goal.or(&y)?;
            let mut layer = Layer { steps: self.pre(&nearer)?.and(z)?, starves: None };
            while layer.steps.is_within(&y)? {
                if in_vain == self.assumptions.len() {
                    return Ok(Some(y));
                }
                let (index, assumption) = self.assumptions[next].clone();
                layer = Layer {
                    steps: self.starve(&nearer, &assumption, z, &y)?,
                    starves: Some(index),
                };
                (next, in_vain) = ((next + 1) % self.assumptions.len(), in_vain + 1);
            }
            (y, depth, in_vain) = (y.or(&layer.steps)?, depth + 1, 0);
            pursuit.layers.extend(self.keeps_layers.then_some(layer));
            if !go_on(depth)? {
                return Ok(None);
            }
        }
        Ok(Some(y))
    }

    /// νX. pre(nearer ∨ (¬assumption ∧ X)) within `z`, or a part of `y` if it adds nothing to that.
    fn starve(&mut self, nearer: &Bdd, assumption: &Bdd, z: &Bdd, y: &Bdd) -> Result<Bdd> {
        let mut x = z.clone();
        loop {
            let smaller = self.pre(&nearer.or(&x.without(assumption)?)?)?.and(&x)?;
            if smaller == x || smaller == *y {
                return Ok(smaller);
            }
            x = smaller;
        }
    }

    fn pre(&mut self, target: &Bdd) -> Result<Bdd> {
        self.pres += 1;
        self.dynamics.pre(target)
    }
}

/// The sets that no other implies, with their indices: visiting a subset visits the set.
fn strongest(sets: &[Bdd]) -> Result<Vec<(usize, Bdd)>> {
    let mut kept: Vec<(usize, Bdd)> = Vec::new();
    'sets: for (index, set) in sets.iter().enumerate().filter(|(_, set)| !set.is_true()) {
        for position in (0..kept.len()).rev() {
            if kept[position].1.is_within(set)? {
                continue 'sets;
            }
            if set.is_within(&kept[position].1)? {
                kept.remove(position);
            }
        }
        kept.push((index, set.clone()));
    }
    Ok(kept)
}
