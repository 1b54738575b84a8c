//! Random specifications, printed in each language with no more brackets than it needs.

use proptest::prelude::*;

/// Each variable's name, whether it is an input, and its greatest value if it is an integer.
const VARIABLES: [(&str, bool, Option<u8>); 4] =
    [("a", true, None), ("i", true, Some(2)), ("b", false, None), ("n", false, Some(4))];
const COMPARISONS: [&str; 6] = ["=", "!=", "<", "<=", ">", ">="];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Language {
    Gr1,
    Spectra,
    Structured,
    Gr1c,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
    Implies,
    Iff,
}

#[derive(Debug, Clone)]
pub enum Formula {
    /// A variable, whether it is primed, and for an integer a comparison and a number.
    Atom(usize, bool, usize, u8),
    Not(Box<Formula>),
    Binary(Connective, Box<[Formula; 2]>),
}

/// The assumptions and then the guarantees: initial, on steps, and recurring.
#[derive(Debug, Clone)]
pub struct Model(Vec<Vec<Formula>>);

fn formula(atoms: Vec<(usize, bool)>) -> impl Strategy<Value = Formula> {
    use Connective::*;
    let atom = (prop::sample::select(atoms), 0..COMPARISONS.len(), 0..5u8)
        .prop_map(|((var, next), comparison, number)| Formula::Atom(var, next, comparison, number));
    atom.prop_recursive(3, 6, 2, |inner| {
        let connective = prop::sample::select(vec![And, Or, Or, Implies, Implies, Iff]);
        prop_oneof![
            1 => inner.clone().prop_map(|operand| Formula::Not(operand.into())),
            4 => (connective, inner.clone(), inner).prop_map(|(c, a, b)| Formula::Binary(c, [a, b].into())),
        ]
    })
}

pub fn model() -> impl Strategy<Value = Model> {
    let section = |now: std::ops::Range<usize>, next: std::ops::Range<usize>, most| {
        let atoms = now.map(|var| (var, false)).chain(next.map(|var| (var, true)));
        prop::collection::vec(formula(atoms.collect()), 0..=most)
    };
    let sections = vec![
        section(0..2, 0..0, 1),
        section(0..4, 0..2, 1),
        section(0..4, 0..0, 2),
        section(2..4, 0..0, 1),
        section(0..4, 0..4, 3),
        section(0..4, 0..0, 2),
    ];
    sections.prop_map(Model)
}

impl Language {
    /// The level of a connective, and whether it groups to the right.
    fn precedence(self, connective: Connective) -> (u8, bool) {
        match (connective, self) {
            (Connective::Implies, Self::Spectra) => (0, true),
            (Connective::Iff, _) => (1, false),
            (Connective::Implies, _) => (2, self == Self::Gr1),
            (Connective::Or, _) | (Connective::And, Self::Gr1c) => (3, false),
            (Connective::And, _) => (4, false),
        }
    }

    /// `formula` where an operator of level `lowest` or above needs no brackets.
    fn formula(self, formula: &Formula, lowest: u8) -> String {
        const COMPARISON: u8 = 5;
        let (text, level) = match *formula {
            Formula::Atom(var, next, comparison, number) => {
                let (name, _, max) = VARIABLES[var];
                let name = match (next, self) {
                    (false, _) => name.into(),
                    (true, Self::Spectra) => format!("next({name})"),
                    (true, _) => format!("{name}'"),
                };
                let Some(max) = max else { return name };
                (format!("{name} {} {}", COMPARISONS[comparison], number % (max + 1)), COMPARISON)
            }
            Formula::Not(ref operand) => {
                let is_tight = matches!(self, Self::Gr1 | Self::Spectra);
                return format!("!{}", self.formula(operand, COMPARISON + u8::from(is_tight)));
            }
            Formula::Binary(connective, ref operands) => {
                let (level, groups_right) = self.precedence(connective);
                let left = self.formula(&operands[0], level + u8::from(groups_right));
                let right = self.formula(&operands[1], level + u8::from(!groups_right));
                let symbol = ["&", "|", "->", "<->"][connective as usize];
                (format!("{left} {symbol} {right}"), level)
            }
        };
        if level < lowest { format!("({text})") } else { text }
    }

    pub fn write(self, model: &Model) -> String {
        let mut text = String::from(if self == Self::Spectra { "module M\n" } else { "" });
        for (name, is_input, max) in VARIABLES {
            let side = usize::from(!is_input);
            let (owner, header) = (["env", "sys"][side], ["[INPUT]", "[OUTPUT]"][side]);
            text += &match (self, max) {
                (Self::Gr1, None) => format!("{owner} {name}: bool;\n"),
                (Self::Gr1, Some(max)) => format!("{owner} {name}: 0..{max};\n"),
                (Self::Spectra, None) => format!("{owner} boolean {name};\n"),
                (Self::Spectra, Some(max)) => format!("{owner} Int(0..{max}) {name};\n"),
                (Self::Structured, None) => format!("{header}\n{name}\n"),
                (Self::Structured, Some(max)) => format!("{header}\n{name}: 0...{max}\n"),
                (Self::Gr1c, None) => format!("{}: {name};\n", owner.to_uppercase()),
                (Self::Gr1c, Some(max)) => format!("{}: {name} [0,{max}];\n", owner.to_uppercase()),
            };
        }
        for (section, formulas) in model.0.iter().enumerate() {
            let (side, part) = (section / 3, section % 3);
            let [owner, before] = match self {
                Self::Gr1 => [
                    ["assume ", "guarantee "][side],
                    ["initially ", "transition ", "always eventually "][part],
                ],
                Self::Spectra => [["asm ", "gar "][side], ["ini ", "G ", "GF "][part]],
                Self::Structured => {
                    [["[ENV_", "[SYS_"][side], ["INIT]\n", "TRANS]\n", "LIVENESS]\n"][part]]
                }
                Self::Gr1c => [["ENV", "SYS"][side], ["INIT: ", "TRANS: []", "GOAL: []<>"][part]],
            };
            let end = if self == Self::Structured { "" } else { ";" };
            text.extend(
                formulas.iter().map(|f| format!("{owner}{before}{}{end}\n", self.formula(f, 0))),
            );
        }
        text
    }
}

/// A `.gr1` specification with what Slugs and gr1c lack: arithmetic, offsets, enums and monitors.
pub fn rich() -> impl Strategy<Value = String> {
    let over = |atoms: &'static [&str]| {
        let atom = || prop::sample::select(atoms.to_vec());
        let connective = prop::sample::select(vec!["|", "|", "->", "&", "<->"]);
        (atom(), connective, atom()).prop_map(|(a, c, b)| format!("{a} {c} {b}"))
    };
    const INPUTS: &[&str] =
        &["a", "!a", "i < 0", "i * i = 1", "once(a)", "prev(i = 1)", "i % 2 = 0"];
    const STATES: &[&str] = &[
        "a",
        "n + i = 4",
        "n > i + 3",
        "mode = up",
        "n1",
        "prev(n1)",
        "since(a, n = 3)",
        "big > 40 * n",
        "mode != down",
        "big % 2 = 1",
    ];
    const MOVES: &[&str] = &["a'", "i' != i", "n1", "i' + n > 3", "prev(a)", "mode = up"];
    const STEPS: &[&str] = &[
        "a'",
        "n' = n + i",
        "n' = n",
        "mode' != mode",
        "!n1'",
        "big' = big + 1",
        "big' = 0",
        "once(a)",
    ];
    let constraint = prop_oneof![
        over(INPUTS).prop_map(|e| format!("assume initially {e};")),
        over(INPUTS).prop_map(|e| format!("assume always {e};")),
        over(MOVES).prop_map(|e| format!("assume transition {e};")),
        over(STEPS).prop_map(|e| format!("assume always eventually {e};")),
        over(STATES).prop_map(|e| format!("guarantee initially {e};")),
        over(STATES).prop_map(|e| format!("guarantee always {e};")),
        over(STEPS).prop_map(|e| format!("guarantee always {e};")),
        over(STEPS).prop_map(|e| format!("guarantee always eventually {e};")),
        (over(STATES), over(STATES))
            .prop_map(|(p, q)| format!("guarantee whenever {p} eventually {q};")),
    ];
    let variables =
        "env a: bool; env i: -1..1; sys n: 3..5; sys n1: bool; sys mode: {up, down, stop};
        sys big: 0..199; env one: 7..7;\n";
    prop::collection::vec(constraint, 2..8)
        .prop_map(move |lines| format!("{variables}{}", lines.join("\n")))
}
