//! Turns a transition, which is a relation, into a program that picks a successor.
//!
//! The unknowns (parameters, then the bits of the next state) are cells, filled in one at a time.
//! Each constraint is checked at the last cell that it reads, which takes a value that satisfies it.
//! An update such as `r'(X) <-> r(X) | X = x` then never fails, and a guard steers its parameters.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::circuit::{Circuit, Wire};
use crate::manner::Element;
use crate::{Layout, Space, work};

pub(crate) struct StepProgram {
    /// The number of values: the constant, the bits of the state, then cells and gates.
    pub values: usize,
    /// The first has no value to choose. It holds the constraints on the old state alone.
    pub cells: Vec<Cell>,
    /// Each element that the step may look at, and the value that says whether it does.
    pub touches: Vec<(Element, usize)>,
    pub gates: Vec<Gate>,
    pub operands: Vec<Wire>,
}

#[derive(Default)]
pub(crate) struct Cell {
    /// One value that is free, or several of which exactly one is true.
    pub outputs: Vec<usize>,
    pub is_bit: bool,
    /// Its position, if it is a digit of a number. The digits of one number follow each other, the lowest first.
    pub digit: Option<usize>,
    /// Where it goes in the state. A parameter goes nowhere.
    pub first_bit: Option<usize>,
    /// The gates to run before it is filled.
    pub gates: Range<usize>,
    /// For each of its values, whether the constraints then hold. A bit has false, and then true.
    pub allowed: Vec<Wire>,
}

pub(crate) struct Gate {
    pub output: usize,
    pub operands: Range<usize>,
}

#[derive(Default)]
pub(crate) struct Builder {
    pub circuit: Circuit,
    cells: Vec<Cell>,
    /// The number of cells before those of the next state.
    parameters: usize,
    /// The cells that pick a branch of a disjunction. They are filled just after the parameters.
    branches: Vec<Cell>,
    constraints: Vec<Wire>,
    /// These go in a last cell, which has no value to choose.
    last_checks: Vec<Wire>,
    touches: Vec<(Element, usize)>,
    /// For each gate, the first and last cell of the next state that it reads.
    spans: Vec<Option<(usize, usize)>>,
}

impl Builder {
    pub fn new() -> Self {
        Self { cells: vec![Cell::default()], ..Self::default() }
    }

    /// Makes unknowns of a table's `own` bits, and puts them among `bits`.
    pub fn add_cells(
        &mut self,
        space: &Space,
        layout: &Layout,
        index: usize,
        own: impl Iterator<Item = usize>,
        bits: &mut [Wire],
    ) {
        let table = &space.tables[index];
        let width = if table.is_number { 1 } else { table.width(layout) };
        for first in own.step_by(width) {
            bits[first..first + width].fill_with(|| self.circuit.input());
            let outputs: Vec<usize> = bits[first..first + width].iter().map(|wire| wire.gate()).collect();
            let first_bit = (index < space.tables().len()).then_some(first);
            self.spans.resize(self.circuit.gates(), None);
            for &output in &outputs {
                self.spans[output] = first_bit.map(|_| (self.cells.len(), self.cells.len()));
            }
            if let Some(&sort) = table.sorts.last().filter(|_| table.is_function) {
                self.touches.extend(outputs.iter().enumerate().map(|(element, &output)| ((sort, element), output)));
            }
            let digit = table.is_number.then(|| (first - layout.offsets[index]) % table.width(layout));
            self.cells.push(Cell { outputs, is_bit: !table.is_function, digit, first_bit, ..Cell::default() });
        }
    }

    /// The cells so far are the parameters.
    pub fn end_parameters(&mut self) {
        self.parameters = self.cells.len();
    }

    pub fn require(&mut self, wire: Wire) {
        self.split(&mut Vec::new(), wire);
    }

    /// Requires something that is to steer no cell.
    pub fn check_at_the_end(&mut self, wire: Wire) {
        self.last_checks.push(wire);
    }

    /// Adds that the guard can be met by some value of its last parameter, then of its last two, and so on. Random guesses
    /// would seldom get all the fields of a message right.
    pub fn look_ahead(&mut self, mut guard: Wire) {
        while !self.reads_next_state(guard) {
            let last_read = self.last_outputs();
            let (index, _) = last_read[guard.gate()];
            if index == 0 || self.cells[index].is_bit {
                return;
            }
            let is_read = |gate: usize| last_read[gate].0 == index;
            let values = self.cells[index].outputs.iter();
            let mut options: Vec<Wire> =
                values.map(|&it| cofactor(&mut self.circuit, guard, &is_read, Some(it))).collect();
            guard = self.circuit.or(&mut options);
            self.constraints.push(guard);
        }
    }

    /// The rows of an element that is built count as a part of it.
    pub fn reads_next_state(&mut self, wire: Wire) -> bool {
        self.span(wire).is_some()
    }

    fn span(&mut self, wire: Wire) -> Option<(usize, usize)> {
        for gate in self.spans.len()..self.circuit.gates() {
            let operands = self.circuit.operands(gate).into_iter().flat_map(|it| it.iter());
            let span = operands.filter_map(|it| self.spans[it.gate()]).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
            self.spans.push(span);
        }
        self.spans[wire.gate()]
    }

    /// Breaks "one of `unless`, or else `wire`" into constraints that each settle one cell.
    fn split(&mut self, unless: &mut Vec<Wire>, wire: Wire) {
        let base = unless.len();
        let operands = self.circuit.parts(wire.gate()).cloned();
        if let Some(operands) = operands.as_ref().filter(|_| wire.is_positive()) {
            return operands.iter().for_each(|&operand| self.split(unless, operand));
        }
        let mut options: Vec<Wire> = operands.iter().flat_map(|it| it.iter().map(|&operand| !operand)).collect();
        options.sort_by_cached_key(|&option| self.span(option).map(|(_, last)| last));
        let reading = options.iter().filter(|&&option| self.span(option).is_some()).count();
        let first = options.last().and_then(|&option| self.first_settled(option));
        let runner_up = options.len().checked_sub(2).and_then(|index| self.span(options[index]));
        let is_guarded = |first: usize| runner_up.is_none_or(|(_, last)| last < first);
        if reading == 1 || first.is_some_and(is_guarded) {
            // Every option but the last is known before the last one's cells are filled.
            let last = options.remove(options.len() - 1);
            unless.extend(options);
            self.split(unless, last);
        } else if first.is_some() {
            let picks: Vec<Wire> = options.iter().map(|_| self.circuit.input()).collect();
            self.branches.push(Cell { outputs: picks.iter().map(|it| it.gate()).collect(), ..Cell::default() });
            for (option, pick) in options.into_iter().zip(picks) {
                unless.push(!pick);
                self.split(unless, option);
                unless.pop();
            }
        } else {
            self.constraints.push(self.circuit.or(&mut [unless, &[wire][..]].concat()));
        }
        unless.truncate(base);
    }

    /// For a conjunction that settles several cells, the first of them.
    fn first_settled(&mut self, wire: Wire) -> Option<usize> {
        let (_, last) = self.span(wire)?;
        let operands = self.circuit.parts(wire.gate()).filter(|_| wire.is_positive())?.clone();
        let settled = operands.iter().filter_map(|&it| self.first_settled(it).or_else(|| Some(self.span(it)?.1)));
        settled.min().filter(|&first| first < last)
    }

    pub fn finish(mut self) -> StepProgram {
        (work::PROGRAM_GATE * self.circuit.gates()).spend();
        self.cells.splice(self.parameters..self.parameters, std::mem::take(&mut self.branches));
        self.cells.push(Cell::default());
        let last_read = self.last_outputs();
        // Grouped by output, a cell's constraints are mostly the same gates for each of its values.
        let mut groups: Vec<BTreeMap<usize, Vec<Wire>>> = vec![BTreeMap::new(); self.cells.len()];
        for &constraint in &self.constraints {
            let (cell, output) = last_read[constraint.gate()];
            groups[cell].entry(output).or_default().push(constraint);
        }
        groups[self.cells.len() - 1].insert(0, std::mem::take(&mut self.last_checks));
        for (index, (cell, groups)) in self.cells.iter_mut().zip(groups).enumerate() {
            let mut groups: Vec<Wire> = groups.into_values().map(|mut it| self.circuit.and(&mut it)).collect();
            let all = self.circuit.and(&mut groups);
            let is_read = |gate: usize| last_read.get(gate).is_none_or(|&(cell, _)| cell == index);
            cell.allowed = match cell.outputs[..] {
                [] => vec![all],
                [output] if cell.is_bit => {
                    [None, Some(output)].map(|one| cofactor(&mut self.circuit, all, &is_read, one)).to_vec()
                }
                _ => cell.outputs.iter().map(|&one| cofactor(&mut self.circuit, all, &is_read, Some(one))).collect(),
            };
        }
        let (mut gates, mut operands) = (Vec::new(), Vec::new());
        let mut is_scheduled = vec![false; self.circuit.gates()];
        for cell in &mut self.cells {
            let mut pending: Vec<usize> = cell.allowed.iter().map(|it| it.gate()).collect();
            let mut needed = Vec::new();
            while let Some(gate) = pending.pop() {
                if let Some(inputs) = self.circuit.operands(gate)
                    && !std::mem::replace(&mut is_scheduled[gate], true)
                {
                    needed.push((gate, inputs));
                    pending.extend(inputs.iter().map(|it| it.gate()));
                }
            }
            needed.sort_unstable();
            cell.gates = gates.len()..gates.len() + needed.len();
            for (output, inputs) in needed {
                gates.push(Gate { output, operands: operands.len()..operands.len() + inputs.len() });
                operands.extend(inputs.iter());
            }
        }
        StepProgram { values: self.circuit.gates(), cells: self.cells, touches: self.touches, gates, operands }
    }

    /// For each gate, the last cell that it reads, and the last output of that.
    fn last_outputs(&self) -> Vec<(usize, usize)> {
        let mut last = vec![(0, 0); self.circuit.gates()];
        for (index, cell) in self.cells.iter().enumerate() {
            cell.outputs.iter().for_each(|&output| last[output] = (index, output));
        }
        for gate in 0..self.circuit.gates() {
            if let Some(operands) = self.circuit.operands(gate) {
                last[gate] = operands.iter().map(|it| last[it.gate()]).max().unwrap_or_default();
            }
        }
        last
    }
}

/// `wire` with the outputs of one cell false, but for `one`. `reads_cell` tells the gates that depend on them.
fn cofactor(circuit: &mut Circuit, wire: Wire, reads_cell: &impl Fn(usize) -> bool, one: Option<usize>) -> Wire {
    let (mut known, mut pending) = (FxHashMap::<usize, Wire>::default(), vec![wire.gate()]);
    let value = |known: &FxHashMap<usize, Wire>, wire: Wire| {
        if reads_cell(wire.gate()) { Some(known.get(&wire.gate())?.signed(wire.is_positive())) } else { Some(wire) }
    };
    while let Some(gate) = pending.pop() {
        if !reads_cell(gate) || known.contains_key(&gate) {
            continue;
        }
        let Some(operands) = circuit.operands(gate).cloned() else {
            known.insert(gate, Wire::constant(Some(gate) == one));
            continue;
        };
        (work::GROUND_OPERAND * operands.len()).spend();
        match operands.iter().map(|&it| value(&known, it)).collect::<Option<Vec<_>>>() {
            Some(mut operands) => _ = known.insert(gate, circuit.and(&mut operands)),
            None => pending.extend([gate].into_iter().chain(operands.iter().map(|it| it.gate()))),
        }
    }
    value(&known, wire).unwrap_or(wire)
}
