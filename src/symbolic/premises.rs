//! Gives the premises of guarantees bits of their own, where that makes the controller's relation small.
//!
//! In `premise(now) -> duty(next)` the controller's choice depends on the present step through one
//! truth value. Left as it is, the premise is evaluated alongside the target of a predecessor, and its
//! partial results multiply the target's width. As a bit, it is put in after the choice.

use crate::bdd::{Bdd, Var};
use crate::encode::{Arena, Definitions};
use crate::error::{Result, unless_too_large};

/// A premise on fewer variables is no wider than a bit.
const LEAST_VARIABLES: usize = 3;
/// A smaller relation does no harm, and more bits than this do.
const LEAST_NODES: usize = 200;
const MOST_BITS: usize = 24;
/// The attempt's budget must outlast a sifting that falls within it, which takes some 70 for each node.
const WORK_PER_NODE: u64 = 300;

/// A relation that is `whole`, the conjunction of `conjuncts`, once its new bits follow their definitions.
pub(super) fn name_premises(
    arena: &Arena,
    whole: Bdd,
    conjuncts: &[Bdd],
) -> Result<(Bdd, Definitions)> {
    let (size, is_stressed) = (whole.size(), arena.manager.is_stressed());
    if size >= LEAST_NODES || is_stressed {
        let attempt = || named(arena, conjuncts, if is_stressed { 1 } else { LEAST_VARIABLES });
        let named =
            unless_too_large(arena.manager.within(50_000 + WORK_PER_NODE * size as u64, attempt))?;
        if let Some(named) =
            named.flatten().filter(|(relation, _)| 2 * relation.size() <= size || is_stressed)
        {
            return Ok(named);
        }
    }
    Ok((whole, Vec::new()))
}

fn named(arena: &Arena, conjuncts: &[Bdd], least: usize) -> Result<Option<(Bdd, Definitions)>> {
    let (now, next) = (arena.now_set(), arena.next_set(|_| true));
    // Each rule forbids its premise and its breach together.
    let (mut kept, mut rules): (Vec<Bdd>, Vec<(Bdd, Bdd)>) = (Vec::new(), Vec::new());
    for conjunct in conjuncts {
        let broken = conjunct.not();
        let (premise, breach) = (broken.exists(next)?, broken.exists(now)?);
        if premise.support().len() < least || premise.and(&breach)? != broken {
            kept.push(conjunct.clone());
        } else if let Some(rule) = rules.iter_mut().find(|rule| rule.1 == breach) {
            rule.0 = rule.0.or(&premise)?;
        } else if let Some(rule) = rules.iter_mut().find(|rule| rule.0 == premise) {
            rule.1 = rule.1.or(&breach)?;
        } else if rules.len() < MOST_BITS {
            rules.push((premise, breach));
        } else {
            return Ok(None);
        }
    }
    if rules.is_empty() {
        return Ok(None);
    }
    let tops: Vec<usize> =
        rules.iter().map(|(_, breach)| breach.top().map_or(0, Var::bit)).collect();
    let mut definitions = Vec::new();
    for (bit, (premise, breach)) in arena.helper_bits(&tops).into_iter().zip(rules) {
        kept.push(arena.manager.var(Var::next(bit))?.and(&breach)?.not());
        definitions.push((bit, premise));
    }
    Ok(Some((arena.manager.all_in_order(kept)?, definitions)))
}
