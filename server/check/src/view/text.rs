//! A trace as text: the first state in full, then only what each step changes.

use std::fmt::{Display, Formatter, Result};

use itertools::Itertools;

use super::{Change, StepView, SymbolView, TraceView};
use crate::block::STUTTER;

const WIDTH: usize = 96;

impl Display for StepView {
    fn fmt(&self, f: &mut Formatter) -> Result {
        if self.transition == STUTTER {
            return f.write_str(STUTTER);
        }
        let arguments = self.arguments.iter().map(|(name, value)| format!("{name} = {value}"));
        write!(f, "{}({})", self.transition, arguments.format(", "))
    }
}

impl Display for TraceView {
    fn fmt(&self, f: &mut Formatter) -> Result {
        for sort in &self.universe {
            writeln!(f, "sort {}: {}", sort.name, sort.elements.join(", "))?;
        }
        // Empty relations go without saying, unless there is nothing else to say.
        let is_stateless = self.states.iter().all(Vec::is_empty);
        let immutable = self.immutable.iter().filter(|it| !it.is_own_name()).cloned().collect_vec();
        if immutable.iter().any(|symbol| is_stateless || !symbol.rows.is_empty()) {
            writeln!(f, "immutable:")?;
            facts(f, &immutable)?;
        }
        for (index, state) in self.states.iter().enumerate() {
            match index.checked_sub(1).map(|previous| self.steps.get(previous)) {
                None if state.is_empty() => {}
                None => writeln!(f, "state 0:").and_then(|()| facts(f, state))?,
                Some(None) => writeln!(f, "state {index}:").and_then(|()| changes(f, state))?,
                Some(Some(step)) => writeln!(f, "step {index}: {step}").and_then(|()| changes(f, state))?,
            }
        }
        Ok(())
    }
}

/// Each symbol starts a line.
fn facts(f: &mut Formatter, symbols: &[SymbolView]) -> Result {
    let lines =
        symbols.iter().flat_map(|symbol| {
            let facts = symbol.rows.iter().map(|row| symbol.fact(row));
            facts.coalesce(|line, fact| {
                if line.len() + fact.len() < WIDTH { Ok(format!("{line}, {fact}")) } else { Err((line, fact)) }
            })
        });
    indented(f, lines.collect(), "(every relation is empty)")
}

fn changes(f: &mut Formatter, symbols: &[SymbolView]) -> Result {
    let rows = symbols.iter().flat_map(|symbol| symbol.rows.iter().map(move |row| (symbol, row)));
    let lines = rows.filter_map(|(symbol, row)| match row.change {
        Change::Same => None,
        Change::Added => Some(format!("+ {}", symbol.fact(row))),
        Change::Removed => Some(format!("- {}", symbol.fact(row))),
        Change::Changed => Some(format!("~ {} (was {})", symbol.fact(row), row.before.as_deref()?)),
    });
    indented(f, lines.collect(), "(no change)")
}

fn indented(f: &mut Formatter, lines: Vec<String>, if_none: &str) -> Result {
    if lines.is_empty() {
        return writeln!(f, "  {if_none}");
    }
    lines.iter().try_for_each(|line| writeln!(f, "  {line}"))
}
