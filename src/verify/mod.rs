//! Does this controller, or this counterstrategy, win? Shares no code with the solvers.
//!
//! The first step is always checked on diagrams. The later ones are walked one by one where the inputs
//! are few, which takes linear time however long the paths are, and are model-checked on diagrams
//! otherwise. A circuit that comes with a certificate needs neither search. All these share `encode`
//! with the solvers, so seeded runs are also replayed through the plain evaluator.

mod certificate;
mod fault;
mod model;
mod replay;
mod search;
mod strategy;
mod walk;

pub(crate) use certificate::check_certificate;
pub use fault::Violation;
pub(crate) use search::Graph;

use crate::controller::Logic;
use crate::encode::{Arena, Conditions};
use crate::error::Result;
use crate::spec::Side;
use model::Model;
use strategy::Strategy;

/// What the runs of a correct controller leave the environment.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Conduct {
    /// Some run meets every assumption.
    Fair,
    /// Every run ends with no legal input.
    Stops,
    /// No run meets the recurring assumptions up to the one with this index.
    Starves(usize),
}

pub(crate) fn verify(
    arena: &Arena,
    logic: Logic,
) -> Result<std::result::Result<Conduct, Violation>> {
    arena.manager.limits().report(|| "verifying".into());
    let conditions = Conditions::new(arena)?;
    let strategy = Strategy::new(arena, logic)?;
    let model = Model::new(arena, &conditions, &strategy);
    let started = match model.first_steps()? {
        Ok(started) => started,
        Err(fault) => return Ok(Err(fault.describe(arena, strategy.side))),
    };
    let is_controller = strategy.side == Side::Sys;
    let walked =
        if is_controller { walk::walk(arena, &conditions, &strategy, &started)? } else { None };
    let conduct = match walked {
        Some(conduct) => conduct,
        // The walk only says yes. A fault is found again here, with its run.
        None => match model.later_steps(&started)? {
            Ok(conduct) => conduct,
            Err(fault) => return Ok(Err(fault.describe(arena, strategy.side))),
        },
    };
    if is_controller && !strategy.picks_among_starts {
        replay::replay(arena, &conditions, logic, &started)?;
    }
    Ok(Ok(conduct))
}

/// The verifier's word on a result of our own, for which a fault is a bug.
pub(crate) fn vouch(arena: &Arena, logic: Logic) -> Result<Conduct> {
    verify(arena, logic)?.map_err(|violation| {
        crate::Error::Internal(format!("our own result failed verification: {violation}"))
    })
}
