//! Whether a controller, as JSON, wins a model's game: every run of the two together is looked at.

use std::collections::HashMap;

use serde_json::Value;

use super::game::{Game, Mode, Outcome};
use super::model::{Sort, Variable};

/// Why a controller is wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Flaw {
    /// A legal input matches no transition, or an allowed first step is missing.
    Stuck,
    /// An input matches two transitions of a state.
    Ambiguous,
    /// An output depends on its own step's inputs, under `--moore`.
    Peeks,
    Safety,
    Liveness,
}

/// A step of the product, between nodes, with the liveness constraints that it meets.
#[derive(Clone, Copy)]
struct Edge {
    from: usize,
    to: usize,
    met: u64,
}

/// The pairs of a controller's state and a game's position that runs reach.
#[derive(Default)]
struct Product {
    nodes: Vec<(usize, usize)>,
    numbers: HashMap<(usize, usize), usize>,
    edges: Vec<Edge>,
}

impl Product {
    fn node(&mut self, state: &Value, position: usize) -> usize {
        let pair = (state.as_u64().expect("a state's number") as usize, position);
        *self.numbers.entry(pair).or_insert_with(|| {
            self.nodes.push(pair);
            self.nodes.len() - 1
        })
    }
}

impl Game<'_> {
    pub fn judge(&self, controller: &Value, mode: Mode) -> Result<(), Flaw> {
        let mut product = Product::default();
        if mode.init == "respond" {
            product.node(&controller["initial"], 0);
        } else {
            self.start(list(&controller["starts"]), mode, &mut product)?;
        }
        let mut from = 0;
        while let Some(&(state, position)) = product.nodes.get(from) {
            let transitions = list(&controller["states"][state]["transitions"]);
            let mut first_output = None;
            for (input, row) in self.moves[position].iter().enumerate() {
                let mut matching = transitions.iter().filter(|t| self.matches(t, input));
                let transition = matching.next();
                if matching.next().is_some() {
                    return Err(Flaw::Ambiguous);
                }
                // No assumption here reads the outputs of the step that it judges.
                if matches!(row[0], Outcome::BreaksAssumption) {
                    continue;
                }
                let transition = transition.ok_or(Flaw::Stuck)?;
                let output = self.emitted(transition);
                if mode.moore && *first_output.get_or_insert(output) != output {
                    return Err(Flaw::Peeks);
                }
                let Outcome::Legal { to, met } = row[output] else { return Err(Flaw::Safety) };
                let to = product.node(&transition["to"], to);
                product.edges.push(Edge { from, to, met });
            }
            from += 1;
        }
        let starves = |&goal: &u64| {
            let edges = product.edges.iter().copied().filter(|edge| edge.met & goal == 0);
            has_fair_run(edges.collect(), product.nodes.len(), &self.assumptions)
        };
        if self.guarantees.iter().any(starves) { Err(Flaw::Liveness) } else { Ok(()) }
    }

    fn start(&self, starts: &[Value], mode: Mode, product: &mut Product) -> Result<(), Flaw> {
        for (input, row) in self.moves[0].iter().enumerate() {
            let mut missing: Vec<bool> =
                row.iter().map(|outcome| matches!(outcome, Outcome::Legal { .. })).collect();
            for start in starts.iter().filter(|start| self.matches(start, input)) {
                let output = self.emitted(start);
                missing[output] = false;
                match row[output] {
                    Outcome::BreaksAssumption => {}
                    Outcome::BreaksGuarantee => return Err(Flaw::Safety),
                    Outcome::Legal { to, .. } => drop(product.node(&start["to"], to)),
                }
            }
            if mode.init == "all" && missing.contains(&true) {
                return Err(Flaw::Stuck);
            }
        }
        if product.nodes.is_empty() { Err(Flaw::Stuck) } else { Ok(()) }
    }

    fn side(&self, is_output: bool) -> impl Iterator<Item = &Variable> {
        self.model.variables.iter().filter(move |variable| variable.is_output == is_output)
    }

    fn matches(&self, transition: &Value, input: usize) -> bool {
        list(&transition["when"]).iter().any(|cube| {
            self.side(false).zip(&self.inputs[input]).all(|(variable, &value)| {
                let allows = |entry: &Value| match entry.as_array() {
                    Some(pair) => {
                        (number(variable, &pair[0])..=number(variable, &pair[1])).contains(&value)
                    }
                    None => number(variable, entry) == value,
                };
                cube.get(&variable.name).is_none_or(|entries| list(entries).iter().any(allows))
            })
        })
    }

    /// The place of a transition's outputs among all valuations.
    fn emitted(&self, transition: &Value) -> usize {
        let values: Vec<i64> =
            self.side(true).map(|v| number(v, &transition["emit"][&v.name])).collect();
        self.outputs.iter().position(|other| *other == values).expect("outputs within their types")
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().expect("a list")
}

fn number(variable: &Variable, value: &Value) -> i64 {
    let number = match variable.sort {
        Sort::Bool => value.as_bool().map(i64::from),
        Sort::Range(..) => value.as_i64(),
        Sort::Enum(names) => names.iter().position(|name| value == name).map(|k| k as i64),
    };
    number.unwrap_or_else(|| panic!("{value} is no value of {}", variable.name))
}

/// Whether an endless run along `edges` meets each of `assumptions` again and again.
fn has_fair_run(mut edges: Vec<Edge>, nodes: usize, assumptions: &[u64]) -> bool {
    loop {
        let before = edges.len();
        for assumed in assumptions {
            // Keep the edges after which the assumption can still be met.
            let mut can_meet = vec![false; nodes];
            let mut grew = true;
            while std::mem::take(&mut grew) {
                for edge in &edges {
                    if !can_meet[edge.from] && (edge.met & assumed != 0 || can_meet[edge.to]) {
                        (can_meet[edge.from], grew) = (true, true);
                    }
                }
            }
            edges.retain(|edge| can_meet[edge.to]);
        }
        if edges.len() == before {
            return before > 0;
        }
    }
}
