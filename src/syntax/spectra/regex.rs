//! Regular expressions over conditions on a step, with Brzozowski's derivatives.
//!
//! Unions and intersections are kept as sorted sets, so an expression has finitely many derivatives.

use rustc_hash::FxHashMap;

use crate::spec::ExprId;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Re(u32);

impl Re {
    pub(super) const NOTHING: Self = Self(0);
    pub(super) const EVERYTHING: Self = Self(1);
    pub(super) const EMPTY_WORD: Self = Self(2);
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum Node {
    /// One step in which the condition has that value.
    Step(ExprId, bool),
    Then(Re, Re),
    /// A union if true, else an intersection.
    Set(bool, Vec<Re>),
    Not(Re),
    Repeat(Re, u64, Option<u64>),
}

#[derive(Debug)]
pub(super) struct Regexes {
    /// Each with whether it matches the empty word, and how deep a derivative of it recurses.
    nodes: Vec<(Node, bool, usize)>,
    table: FxHashMap<Node, Re>,
    /// The work done since [`Self::take_work`].
    work: u64,
}

/// The values of the conditions that have been looked at in one step.
pub(super) type Letter = FxHashMap<ExprId, bool>;

impl Regexes {
    pub(super) fn new() -> Self {
        let mut regexes = Self { nodes: Vec::new(), table: FxHashMap::default(), work: 0 };
        regexes.intern(Node::Set(true, Vec::new()));
        regexes.intern(Node::Set(false, Vec::new()));
        regexes.intern(Node::Repeat(Re::NOTHING, 0, Some(0)));
        regexes
    }

    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    pub(super) fn is_nullable(&self, re: Re) -> bool {
        self.nodes[re.0 as usize].1
    }

    pub(super) fn depth(&self, re: Re) -> usize {
        self.nodes[re.0 as usize].2
    }

    pub(super) fn step(&mut self, condition: ExprId, value: bool) -> Re {
        self.intern(Node::Step(condition, value))
    }

    pub(super) fn then(&mut self, a: Re, b: Re) -> Re {
        match (a, b) {
            (Re::NOTHING, _) | (_, Re::NOTHING) => Re::NOTHING,
            (Re::EMPTY_WORD, other) | (other, Re::EMPTY_WORD) => other,
            _ => self.intern(Node::Then(a, b)),
        }
    }

    pub(super) fn set(&mut self, is_union: bool, operands: &[Re]) -> Re {
        let mut members = Vec::new();
        for &operand in operands {
            match &self.nodes[operand.0 as usize].0 {
                Node::Set(same, inner) if *same == is_union => members.extend(inner),
                Node::Set(_, inner) if inner.is_empty() => return operand,
                _ => members.push(operand),
            }
        }
        self.work += members.len() as u64;
        members.sort_unstable();
        members.dedup();
        if let [only] = members[..] { only } else { self.intern(Node::Set(is_union, members)) }
    }

    pub(super) fn not(&mut self, re: Re) -> Re {
        match (re, &self.nodes[re.0 as usize].0) {
            (Re::NOTHING, _) => Re::EVERYTHING,
            (Re::EVERYTHING, _) => Re::NOTHING,
            (_, Node::Not(inner)) => *inner,
            _ => self.intern(Node::Not(re)),
        }
    }

    pub(super) fn repeat(&mut self, re: Re, least: u64, most: Option<u64>) -> Re {
        match (if self.is_nullable(re) { 0 } else { least }, most) {
            (_, Some(0)) => Re::EMPTY_WORD,
            (1, Some(1)) => re,
            (least, _) => self.intern(Node::Repeat(re, least, most)),
        }
    }

    /// What must follow `letter` for the whole to match `re`, or else a condition that `letter`
    /// has yet to decide. `memo` is for this one letter.
    pub(super) fn derive(
        &mut self,
        re: Re,
        letter: &Letter,
        memo: &mut FxHashMap<Re, Re>,
    ) -> Result<Re, ExprId> {
        self.work += 4;
        if let Some(&known) = memo.get(&re) {
            return Ok(known);
        }
        let derivative = match self.nodes[re.0 as usize].0.clone() {
            Node::Step(condition, value) => {
                let holds =
                    condition == ExprId::TRUE || *letter.get(&condition).ok_or(condition)?;
                if holds == value { Re::EMPTY_WORD } else { Re::NOTHING }
            }
            Node::Then(a, b) => {
                let rest = self.derive(a, letter, memo)?;
                let rest = self.then(rest, b);
                let skipped =
                    if self.is_nullable(a) { self.derive(b, letter, memo)? } else { Re::NOTHING };
                self.set(true, &[rest, skipped])
            }
            Node::Set(is_union, members) => {
                self.work += members.len() as u64;
                let members = members.into_iter().map(|member| self.derive(member, letter, memo));
                let members = members.collect::<Result<Vec<Re>, _>>()?;
                self.set(is_union, &members)
            }
            Node::Not(inner) => {
                let inner = self.derive(inner, letter, memo)?;
                self.not(inner)
            }
            Node::Repeat(_, _, Some(0)) => Re::NOTHING,
            Node::Repeat(inner, least, most) => {
                let rest = self.derive(inner, letter, memo)?;
                let others = self.repeat(inner, least.saturating_sub(1), most.map(|most| most - 1));
                self.then(rest, others)
            }
        };
        memo.insert(re, derivative);
        Ok(derivative)
    }

    fn intern(&mut self, node: Node) -> Re {
        if let Some(&re) = self.table.get(&node) {
            return re;
        }
        let (nullable, depth) = (|re: &Re| self.is_nullable(*re), |re: &Re| self.depth(*re));
        let (is_nullable, below) = match &node {
            Node::Step(..) => (false, 0),
            Node::Then(a, b) => (nullable(a) && nullable(b), depth(a).max(depth(b))),
            Node::Set(is_union, members) => (
                if *is_union { members.iter().any(nullable) } else { members.iter().all(nullable) },
                members.iter().map(depth).max().unwrap_or(0),
            ),
            Node::Not(inner) => (!nullable(inner), depth(inner)),
            Node::Repeat(inner, least, _) => (*least == 0, depth(inner)),
        };
        let re = Re(self.nodes.len() as u32);
        self.work += 8;
        self.nodes.push((node.clone(), is_nullable, below + 1));
        self.table.insert(node, re);
        re
    }
}
