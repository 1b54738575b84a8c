//! A model as `.gr1` text, with only the brackets that the manual's table of levels demands.

use std::fmt;

use super::model::{Model, Property, Sort, Symbol, Term};

/// The infix operators, loosest first, from level 1. Binders and `if` have level 0.
const LEVELS: [&[&str]; 8] = [
    &["<->"],
    &["->"],
    &["|"],
    &["^"],
    &["&"],
    &["=", "!=", "<", "<=", ">", ">="],
    &["+", "-"],
    &["*", "/", "%"],
];
const COMPARISON: usize = 6;
const PREFIX: usize = 9;
const POSTFIX: usize = 10;

struct Printer<'a> {
    model: &'a Model,
    /// Tables and `def`s, which follow their uses since order does not matter.
    helpers: Vec<String>,
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (k, variable) in self.variables.iter().enumerate() {
            let base = array_name(&variable.name);
            if self.variables.get(k + 1).is_some_and(|next| array_name(&next.name) == base) {
                continue;
            }
            let size = self.variables.iter().filter(|v| array_name(&v.name) == base).count();
            let name = if base == variable.name { base.into() } else { format!("{base}[{size}]") };
            let sort = match variable.sort {
                Sort::Bool => "bool".into(),
                Sort::Range(min, max) => format!("{min}..{max}"),
                Sort::Enum(names) => format!("{{{}}}", names.join(", ")),
            };
            writeln!(f, "{} {name}: {sort};", if variable.is_output { "sys" } else { "env" })?;
        }
        let mut printer = Printer { model: self, helpers: Vec::new() };
        for constraint in &self.constraints {
            let mut text = |term| printer.term(term, 0);
            let property = match &constraint.property {
                Property::Initially(term) => format!("initially {}", text(term)),
                Property::Always(term) => format!("always {}", text(term)),
                Property::Transition(term) => format!("transition {}", text(term)),
                Property::AlwaysEventually(term) => format!("always eventually {}", text(term)),
                Property::Whenever(p, q) => format!("whenever {} eventually {}", text(p), text(q)),
            };
            let side = if constraint.is_guarantee { "guarantee" } else { "assume" };
            writeln!(f, "{side} {}: {property};", constraint.name)?;
        }
        printer.helpers.iter().try_for_each(|helper| writeln!(f, "{helper}"))
    }
}

fn array_name(name: &str) -> &str {
    name.split_once('[').map_or(name, |(base, _)| base)
}

impl Printer<'_> {
    /// `term` in a place that needs level `least` or a tighter one.
    fn term(&mut self, term: &Term, least: usize) -> String {
        let model = self.model;
        let mut operand = |k: usize, least: usize| self.term(&term.1[k], least);
        let (level, text) = match &term.0 {
            Symbol::Bool(value) => (POSTFIX, value.to_string()),
            Symbol::Int(value) => (if *value < 0 { PREFIX } else { POSTFIX }, value.to_string()),
            Symbol::Name(name, _) => (POSTFIX, name.to_string()),
            Symbol::Var(k) => (POSTFIX, model.variables[*k].name.clone()),
            Symbol::Element(k) => {
                (POSTFIX, format!("{}[{}]", array_name(&model.variables[*k].name), operand(0, 0)))
            }
            Symbol::Table(entries) => {
                let (index, name) = (operand(0, 0), format!("T{}", self.helpers.len()));
                self.helpers.push(format!("const {name}[{}] = {entries:?};", entries.len()));
                (POSTFIX, format!("{name}[{index}]"))
            }
            Symbol::Binder(word, last) => (0, format!("{word} i in 0..{last}: {}", operand(0, 0))),
            Symbol::Bound => (POSTFIX, "i".into()),
            Symbol::Prefix(operator) => (PREFIX, format!("{operator}{}", operand(0, PREFIX))),
            Symbol::Infix(operator) => {
                let level = 1 + LEVELS.iter().position(|row| row.contains(operator)).unwrap();
                let left = level + usize::from(*operator == "->" || level == COMPARISON);
                let right = level + usize::from(*operator != "->");
                (level, format!("{} {operator} {}", operand(0, left), operand(1, right)))
            }
            Symbol::Function(name) => {
                let arguments: Vec<_> = (0..term.1.len()).map(|k| operand(k, 0)).collect();
                (POSTFIX, format!("{name}({})", arguments.join(", ")))
            }
            Symbol::In(ranges) => {
                let member = |&(min, max): &_| {
                    if min == max { format!("{min}") } else { format!("{min}..{max}") }
                };
                let members: Vec<_> = ranges.iter().map(member).collect();
                (
                    COMPARISON,
                    format!("{} in {{{}}}", operand(0, COMPARISON + 1), members.join(", ")),
                )
            }
            Symbol::If => {
                (0, format!("if {} then {} else {}", operand(0, 0), operand(1, 0), operand(2, 0)))
            }
            Symbol::Prime => (POSTFIX, format!("{}'", operand(0, POSTFIX))),
            Symbol::Def if term.1[0].1.is_empty() || term.1[0].is_past() => {
                let (argument, name) = (operand(0, 0), format!("d{}", self.helpers.len()));
                self.helpers.push(format!("def {name}(p) = p;"));
                (POSTFIX, format!("{name}({argument})"))
            }
            Symbol::Def => {
                let (body, name) = (operand(0, 0), format!("d{}", self.helpers.len()));
                self.helpers.push(format!("def {name} = {body};"));
                (POSTFIX, name)
            }
        };
        if level < least { format!("({text})") } else { text }
    }
}
