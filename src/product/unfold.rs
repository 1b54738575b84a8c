//! Lists the states of a circuit.

use super::draft_of_moves;
use crate::controller::{Circuit, Draft};
use crate::encode::{Arena, Conditions, Moves, Wiring};
use crate::error::Result;
use crate::spec::{Init, Side};

/// The machine that behaves as `circuit` does for as long as the assumptions hold.
pub(crate) fn unfold(arena: &Arena, circuit: &Circuit) -> Result<Draft> {
    let mut conditions = Conditions::new(arena)?;
    // What the circuit does is all that matters of the guarantees, but for the first steps to list.
    conditions[Side::Sys].step.clear();
    let (first, later) = (conditions.first_turn(arena)?, conditions.later_turn(arena)?);
    drop(conditions);
    let wiring = Wiring::with_hints(arena, circuit);

    let (definitions, covered) = wiring.first(arena.spec.init == Init::All)?;
    let whole = arena.constrained(&first.allowed()?.and(&covered)?, &definitions)?;
    let first = Moves {
        opening: whole.exists(arena.next_set(|bit| !arena.is_set_by(Side::Env, bit)))?,
        whole,
    };
    let whole = arena.constrained(&later.env.and(&later.monitors)?, &wiring.later()?)?;
    let later = Moves { opening: later.env, whole };
    draft_of_moves(arena, Side::Sys, Side::Env, (first, later), &arena.manager.limits())
}
