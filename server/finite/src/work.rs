//! What this crate's inner loops cost. Each weight is about the nanoseconds that a profile shows for it.

use pyv_logic::Ticks;

/// One subformula, through the normal form and into a node.
pub(crate) const COMPILED_NODE: Ticks = Ticks(1500);
/// Starting to evaluate a formula, and then each node visited.
pub(crate) const EVALUATION: Ticks = Ticks(40);
pub(crate) const EVALUATION_STEP: Ticks = Ticks(6);
/// One comparison of numbers, and then each gate of it, evaluated on a block.
pub(crate) const COMPARISON: Ticks = Ticks(40);
pub(crate) const COMPARISON_GATE: Ticks = Ticks(1);
/// One operand of a gate that grounding makes.
pub(crate) const GROUND_OPERAND: Ticks = Ticks(35);
/// One gate of a transition's circuit, scheduled into a program.
pub(crate) const PROGRAM_GATE: Ticks = Ticks(250);
/// One operand of that program, run on a block, and one value of a cell that has a choice.
pub(crate) const PROGRAM_OPERAND: Ticks = Ticks(2);
pub(crate) const PROGRAM_CHOICE: Ticks = Ticks(20);
/// One bit copied: between a state and a block, or out of a model.
pub(crate) const BIT: Ticks = Ticks(1);
/// One bit of a state, looked up by its tuple.
pub(crate) const TUPLE: Ticks = Ticks(10);
/// Looking up the outlooks of a block under one assignment, and reading each bit of them.
pub(crate) const OUTLOOKS: Ticks = Ticks(300);
pub(crate) const OUTLOOK_BIT: Ticks = Ticks(40);

pub(crate) const SAT_VARIABLE: Ticks = Ticks(100);
pub(crate) const SAT_CLAUSE: Ticks = Ticks(120);
pub(crate) const SAT_LITERAL: Ticks = Ticks(10);
pub(crate) const SAT_CALL: Ticks = Ticks(1500);
pub(crate) const SAT_DECISION: Ticks = Ticks(60);
pub(crate) const SAT_PROPAGATION: Ticks = Ticks(50);
/// Analysing a conflict and learning its clause.
pub(crate) const SAT_CONFLICT: Ticks = Ticks(2500);
