//! The unknowns and the constraints of a step, in each manner of taking a transition.

use pyv_logic::SortId;

use crate::action::Action;
use crate::circuit::Wire;
use crate::ground::{Universe, ground};
use crate::step_program::{Builder, StepProgram};
use crate::{Formula, Layout, Space};

/// A sort, and one of its elements.
pub(crate) type Element = (SortId, usize);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Manner {
    Plain,
    /// Each parameter takes only values with which the later ones can still meet a guard.
    LookingAhead,
    /// The same, and it builds this spare element and stores it.
    Building(Element),
}

struct Step<'a> {
    space: &'a Space,
    layout: &'a Layout,
    action: &'a Action,
    built: Option<Element>,
    builder: Builder,
    /// The bits before the step, and then those after it.
    states: Vec<Vec<Wire>>,
}

impl StepProgram {
    pub fn new(space: &Space, layout: &Layout, action: &Action, manner: Manner) -> Self {
        let built = if let Manner::Building(element) = manner { Some(element) } else { None };
        let mut step = Step { space, layout, action, built, builder: Builder::new(), states: Vec::new() };
        step.add_unknowns();
        if let Some(element) = built {
            step.keep_axioms();
            step.require_stored(element);
        }
        for (formula, state) in [(&action.body, 0), (&action.derived, 1)] {
            let wire = step.ground(formula, state);
            step.builder.require(wire);
        }
        for guard in if manner == Manner::Plain { &[] } else { action.guards(space) } {
            let guard = step.ground(guard, 0);
            step.builder.look_ahead(guard);
        }
        step.builder.finish()
    }
}

impl Step<'_> {
    /// The parameters, the rows of the element that is built, and the next state.
    fn add_unknowns(&mut self) {
        let Self { space, layout, action, .. } = *self;
        let mut bits: Vec<Wire> = (0..space.state_bits(layout)).map(|_| self.builder.circuit.input()).collect();
        bits.resize(layout.offsets[space.tables.len()], Wire::FALSE);
        action.parameters.iter().for_each(|&table| self.add_table(table, &mut bits));
        self.builder.end_parameters();
        if let Some(element) = self.built {
            self.add_rows(element, &mut bits);
        }
        let before = bits.clone();
        action.changes.iter().for_each(|&table| self.add_table(table, &mut bits));
        self.states = vec![before, bits];
    }

    /// The one that names the element which is built has no choice, so what reads it reads that element's rows alone.
    fn add_table(&mut self, table: usize, bits: &mut [Wire]) {
        let Self { space, layout, action, .. } = *self;
        self.builder.add_cells(space, layout, table, layout.bits(table), bits);
        if let Some((_, element)) = self.built.filter(|&(sort, _)| action.holder_of(space, sort) == Some(table)) {
            let own = layout.offsets[table] + element;
            self.builder.require(bits[own]);
            layout.bits(table).for_each(|bit| bits[bit] = Wire::constant(bit == own));
        }
    }

    /// A spare element is no function's value, so a guard that reads the rows of those does not wait for these cells.
    fn add_rows(&mut self, element: Element, bits: &mut [Wire]) {
        let Self { space, layout, .. } = *self;
        for table in 0..space.tables().len() {
            space.bits_that_yield(layout, table, element).into_iter().for_each(|bit| bits[bit] = Wire::FALSE);
        }
        for table in space.row_tables(element.0) {
            self.builder.add_cells(space, layout, table, space.bits_with(layout, table, element).into_iter(), bits);
        }
    }

    /// The parts of them that read none of the new rows hold already.
    fn keep_axioms(&mut self) {
        let mut parts = vec![self.ground(&self.space.axioms, 0)];
        while let Some(part) = parts.pop() {
            match self.builder.circuit.parts(part.gate()).filter(|_| part.is_positive()).cloned() {
                Some(conjuncts) => parts.extend(conjuncts.iter()),
                None if part == Wire::FALSE || self.builder.reads_next_state(part) => self.builder.require(part),
                None => {}
            }
        }
    }

    /// A step that kept no trace of the element would only use it up.
    fn require_stored(&mut self, element: Element) {
        let Self { space, layout, action, .. } = *self;
        let places = action.changes.iter().flat_map(|&table| match space.tables[table].is_function {
            true => space.bits_that_yield(layout, table, element),
            false => space.bits_with(layout, table, element),
        });
        let is_stored = self.builder.circuit.or(&mut places.map(|bit| self.states[1][bit]).collect::<Vec<_>>());
        self.builder.check_at_the_end(is_stored);
    }

    /// If grounding was stopped, the program never fires.
    fn ground(&mut self, formula: &Formula, state: usize) -> Wire {
        let present: Vec<Vec<Wire>> = self.layout.sizes.iter().map(|&size| vec![Wire::TRUE; size]).collect();
        let universe = Universe { layout: self.layout, present: &present, states: &self.states[state..] };
        ground(&mut self.builder.circuit, universe, formula, &self.space.cancel).unwrap_or(Wire::FALSE)
    }
}
