//! A machine as a state graph in Graphviz's DOT language.

use std::collections::BTreeMap;

use dot_writer::{Attributes, DotWriter, Scope};

use super::formula;
use super::text::{join, wrap};
use crate::controller::{EmitId, Machine, StateId, Transition};
use crate::error::Result;
use crate::limits::Limits;
use crate::spec::{Side, Spec};

const FONT: &str = "Helvetica";

pub(super) fn write(spec: &Spec, machine: &Machine, limits: &Limits) -> Result<String> {
    let mut bytes = Vec::new();
    draw(spec, machine, &mut DotWriter::from(&mut bytes).digraph(), limits)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn draw(spec: &Spec, machine: &Machine, graph: &mut Scope, limits: &Limits) -> Result<()> {
    let legend = if machine.side == Side::Sys { "inputs / outputs" } else { "outputs / inputs" };
    graph.graph_attributes().set("label", legend, true).set("fontname", FONT, true);
    graph.node_attributes().set("fontname", FONT, true);
    graph.edge_attributes().set("fontname", FONT, true);
    graph.node_named("start").set("shape", "plaintext", false);
    let emit = |emit: EmitId| {
        let values = spec.owned_by(machine.side).zip(machine.emits[emit as usize].iter().copied());
        Some(formula::values(spec, values)).filter(|text| !text.is_empty()).unwrap_or("-".into())
    };
    let mut meter = limits.meter();
    let mut edges = |graph: &mut Scope, from: &str, transitions: &[Transition]| {
        let mut labels = BTreeMap::<StateId, Vec<String>>::new();
        for transition in transitions {
            let when = formula::guard(spec, &machine.guards[transition.when as usize]);
            let label = join([when].into_iter().chain(transition.emit.map(emit)), " / ");
            meter.tick(label.len() as u64)?;
            labels.entry(transition.to).or_default().extend(wrap(&label, &['|', '/', ','], 40));
        }
        for (to, lines) in labels {
            graph.edge(from, to.to_string()).attributes().set("label", &escape(&lines), true);
        }
        Result::<()>::Ok(())
    };
    if let Some(initial) = machine.initial {
        graph.edge("start", initial.to_string());
    }
    edges(graph, "start", &machine.starts)?;
    for (id, state) in machine.states.iter().enumerate() {
        let lines: Vec<_> = [id.to_string()].into_iter().chain(state.emit.map(emit)).collect();
        graph.node_named(id.to_string()).set("label", &escape(&lines), true);
        edges(graph, &id.to_string(), &state.transitions)?;
    }
    Ok(())
}

fn escape(lines: &[String]) -> String {
    let line = |line: &String| line.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;");
    join(lines.iter().map(line), "\\n")
}
