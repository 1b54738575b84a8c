//! A finite run, or a loop, as a table of steps.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use super::{Side, Spec, Value, VarId, Variable};

/// Some steps, over some variables. Displaying it gives a table.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Run {
    /// The columns: inputs, then outputs.
    pub variables: Vec<Variable>,
    /// A row for each step. A value is missing where its side has no move.
    pub steps: Vec<Vec<Option<Value>>>,
    /// If the run is infinite, the step that follows the last.
    pub loop_start: Option<usize>,
    /// The number of the first row's step. It is 0 unless this is the tail of a longer run.
    pub first_step: usize,
}

impl Run {
    pub(crate) fn new(spec: &Spec, shown: &[VarId], steps: &[Vec<i64>]) -> Self {
        let mut shown = shown.to_vec();
        shown.sort_by_key(|&var| (spec.variable(var).side, var));
        let row = |step: &Vec<i64>| {
            shown
                .iter()
                .map(|&var| Some(spec.variable(var).domain.value(step[var.index()])))
                .collect()
        };
        Self {
            steps: steps.iter().map(row).collect(),
            variables: shown.iter().map(|&var| spec.variable(var).clone()).collect(),
            loop_start: None,
            first_step: 0,
        }
    }

    /// Leaves out the move of `side` in the last step.
    pub(crate) fn blank_last(&mut self, side: Side) {
        let cells = self.steps.last_mut().into_iter().flatten().zip(&self.variables);
        cells.filter(|(_, variable)| variable.side == side).for_each(|(cell, _)| *cell = None);
    }
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let inputs = self.variables.iter().filter(|variable| variable.side == Side::Env).count();
        let row = |first: String, mut cells: Vec<String>| {
            if inputs > 0 && inputs < cells.len() {
                cells.insert(inputs, "|".into());
            }
            [vec![first], cells].concat()
        };
        let mut rows = vec![row(
            "step".into(),
            self.variables.iter().map(|variable| variable.name.clone()).collect(),
        )];
        for (index, step) in self.steps.iter().enumerate() {
            rows.push(row(
                (self.first_step + index).to_string(),
                step.iter()
                    .map(|value| value.as_ref().map_or("?".into(), Value::to_string))
                    .collect(),
            ));
        }
        let widths: Vec<usize> = (0..rows[0].len())
            .map(|column| rows.iter().map(|row| row[column].width()).max().unwrap_or(0))
            .collect();
        let mut lines: Vec<String> = Vec::new();
        for (index, row) in rows.iter().enumerate() {
            let cells = row
                .iter()
                .zip(&widths)
                .map(|(cell, width)| format!("  {cell}{}", " ".repeat(width - cell.width())));
            let mark = if self.loop_start.map(|start| start + 1) == Some(index) {
                "  <- the loop starts here"
            } else {
                ""
            };
            lines.push((cells.collect::<String>() + mark).trim_end().into());
        }
        lines.extend(
            self.loop_start.map(|start| format!("  ... and back to step {start}, for ever")),
        );
        f.write_str(&lines.join("\n"))
    }
}
