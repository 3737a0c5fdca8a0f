//! Some steps of a system as one incremental SAT problem, over every universe up to a bound.

use std::sync::Arc;

use pyv_logic::{Cancel, Mutability, SortId};

use crate::circuit::Wire;
use crate::encode::Encoder;
use crate::ground::{Universe, ground};
use crate::{Formula, Layout, Lit, Sat, Space, State, work};

/// Every state satisfies the axioms and derived relations, and every step is one transition.
/// The first state is free.
pub struct Unrolling {
    pub(crate) space: Arc<Space>,
    pub(crate) layout: Arc<Layout>,
    pub(crate) encoder: Encoder,
    /// A sort's elements are those up to some index.
    present: Vec<Vec<Wire>>,
    /// The bits of each state, and of the parameters of the step from it.
    pub(crate) states: Vec<Vec<Wire>>,
    /// For each step and transition, whether it is taken.
    taken: Vec<Vec<Lit>>,
    /// The last model: its sizes, and the bits of its states.
    pub(crate) model: (Vec<usize>, Vec<Vec<bool>>),
    /// Grounding was stopped, so some constraint is missing.
    is_incomplete: bool,
}

impl Unrolling {
    /// The bounds are fitted to the enumerations. Every state has the same width: the bound's.
    pub fn new(space: &Arc<Space>, bounds: Vec<usize>, steps: usize) -> Self {
        let mut unrolling = Self::first_state(space, bounds, |_| true);
        (0..steps).for_each(|_| unrolling.add_step());
        unrolling
    }

    /// One step of one transition, and no further step can be added. What the transition leaves alone is the
    /// same bits in both states, so a formula grounds to mostly the same gates in both.
    pub fn of_transition(space: &Arc<Space>, bounds: Vec<usize>, transition: usize) -> Self {
        let action = &space.actions[transition];
        let mut unrolling = Self::first_state(space, bounds, |it| action.parameters.contains(&it));
        unrolling.add_state(|it| action.changes.contains(&it));
        unrolling.require(&mut Vec::new(), &action.body, 0);
        unrolling.require(&mut Vec::new(), &action.derived, 1);
        unrolling
    }

    /// A parameter's table has bits of its own only if it `is_used`.
    fn first_state(space: &Arc<Space>, bounds: Vec<usize>, is_used: impl Fn(usize) -> bool) -> Self {
        let (mut encoder, bounds) = (Encoder::default(), space.fit(&bounds));
        let elements = |(&bound, least): (&usize, usize)| {
            let present: Vec<Wire> =
                (0..bound).map(|index| if index < least { Wire::TRUE } else { encoder.input() }).collect();
            for pair in present.windows(2) {
                encoder.require(&mut vec![encoder.input_lit(pair[0])], !pair[1]);
            }
            present
        };
        let present = bounds.iter().zip(space.least_sizes(&bounds)).map(elements).collect();
        let mut unrolling = Self {
            space: space.clone(),
            layout: space.layout(&bounds),
            encoder,
            present,
            states: Vec::new(),
            taken: Vec::new(),
            model: (bounds, Vec::new()),
            is_incomplete: false,
        };
        unrolling.add_state(|it| it < space.tables().len() || is_used(it));
        unrolling.require(&mut Vec::new(), &space.derived, 0);
        unrolling.require(&mut Vec::new(), &space.axioms, 0);
        unrolling
    }

    /// With no step yet, and an initial first state.
    pub fn from_initial(space: &Arc<Space>, bounds: Vec<usize>) -> Self {
        let mut unrolling = Self::new(space, bounds, 0);
        unrolling.require(&mut Vec::new(), &space.init, 0);
        unrolling
    }

    /// The solver, for constraints on the literals that this unrolling gives out.
    pub fn sat_mut(&mut self) -> &mut Sat {
        &mut self.encoder.sat
    }

    pub fn steps(&self) -> usize {
        self.taken.len()
    }

    /// The size of the SAT problem so far.
    pub fn variables(&self) -> usize {
        self.encoder.sat.variables()
    }

    /// A table that is not new is as in the state before. In the first state, it has its first value.
    fn add_state(&mut self, is_new: impl Fn(usize) -> bool) {
        let (space, mut bits) = (self.space.clone(), Vec::new());
        for (index, table) in space.tables.iter().enumerate() {
            let range = self.layout.bits(index);
            if let Some(before) = self.states.last().filter(|_| !is_new(index)) {
                bits.extend(&before[range]);
            } else if let Some(element) = table.names.or((!is_new(index)).then_some(0)) {
                bits.extend((0..range.len()).map(|bit| Wire::constant(bit == element)));
            } else if let Some(order) = space.orders.iter().flatten().find(|order| order.table == index) {
                let size = self.layout.sizes[table.sorts[0]];
                bits.extend((0..range.len()).map(|bit| Wire::constant(order.relates(bit / size, bit % size))));
            } else {
                bits.extend(range.clone().map(|_| self.encoder.input()));
                if let Some(&result) = table.sorts.last().filter(|_| table.is_function) {
                    bits[range].chunks(table.width(&self.layout)).for_each(|cell| self.require_value(cell, result));
                }
            }
        }
        self.states.push(bits);
    }

    fn require_value(&mut self, cell: &[Wire], sort: SortId) {
        let lits: Vec<Lit> = cell.iter().map(|&wire| self.encoder.input_lit(wire)).collect();
        self.encoder.sat.exactly_one(&lits);
        for (&lit, &present) in lits.iter().zip(&self.present[sort]) {
            self.encoder.require(&mut vec![!lit], present);
        }
    }

    pub fn add_step(&mut self) {
        let (space, from) = (self.space.clone(), self.steps());
        self.add_state(|it| space.tables[it].mutability != Mutability::Immutable);
        self.require(&mut Vec::new(), &space.derived, from + 1);
        let taken: Vec<Lit> = space.actions.iter().map(|_| self.encoder.sat.fresh()).collect();
        self.encoder.sat.exactly_one(&taken);
        for (action, &lit) in space.actions.iter().zip(&taken) {
            self.require(&mut vec![!lit], &action.body, from);
        }
        for index in (0..space.tables().len()).filter(|&it| space.tables[it].mutability == Mutability::Mutable) {
            let writers = space.actions.iter().zip(&taken).filter(|(action, _)| action.changes.contains(&index));
            let mut clause: Vec<Lit> = writers.map(|(_, &lit)| lit).collect();
            let written = self.encoder.sat.fresh();
            clause.push(!written);
            self.encoder.sat.add(&clause);
            for bit in self.layout.bits(index) {
                let [before, after] = [from, from + 1].map(|state| self.encoder.input_lit(self.states[state][bit]));
                self.encoder.sat.add(&[written, before, !after]);
                self.encoder.sat.add(&[written, !before, after]);
            }
        }
        self.taken.push(taken);
    }

    fn ground(&mut self, formula: &Formula, state: usize) -> Wire {
        let universe = Universe { layout: &self.layout, present: &self.present, states: &self.states[state..] };
        let wire = ground(&mut self.encoder.circuit, universe, formula, &self.space.cancel);
        self.is_incomplete |= wire.is_none();
        wire.unwrap_or(Wire::TRUE)
    }

    fn require(&mut self, unless: &mut Vec<Lit>, formula: &Formula, state: usize) {
        let wire = self.ground(formula, state);
        self.encoder.require(unless, wire);
    }

    /// A new literal, under which `formula` holds from `state` on.
    pub fn assume(&mut self, formula: &Formula, state: usize) -> Lit {
        let switch = self.encoder.sat.fresh_reluctant();
        self.require(&mut vec![!switch], formula, state);
        switch
    }

    /// A new literal, under which `formula` is false at `state`.
    pub fn deny(&mut self, formula: &Formula, state: usize) -> Lit {
        let (wire, switch) = (self.ground(formula, state), self.encoder.sat.fresh_reluctant());
        self.encoder.require(&mut vec![!switch], !wire);
        switch
    }

    /// A new literal, under which one of `options` is true.
    pub fn one_of(&mut self, options: impl IntoIterator<Item = Lit>) -> Lit {
        let switch = self.encoder.sat.fresh_reluctant();
        self.encoder.sat.add(&options.into_iter().chain([!switch]).collect::<Vec<_>>());
        switch
    }

    /// Makes a literal false for good, so that the solver can drop the clauses under it.
    pub fn retire(&mut self, switch: Lit) {
        self.encoder.sat.add(&[!switch]);
    }

    pub fn takes(&self, step: usize, transition: usize) -> Lit {
        self.taken[step][transition]
    }

    /// A new literal, under which the first step's parameters take the lowest elements that they can.
    /// Assuming it loses no model up to isomorphism, so long as no element is named but by an enumeration.
    pub fn break_symmetry(&mut self) -> Lit {
        let switch = self.encoder.sat.fresh_reluctant();
        let mut earlier: Vec<usize> = self.space.enumerations.iter().map(|it| it.values.len()).collect();
        for (index, table) in self.space.tables.iter().enumerate().skip(self.space.tables().len()) {
            if let Some(&sort) = table.sorts.first().filter(|&&sort| table.is_function && !self.space.is_ordered(sort))
            {
                earlier[sort] += 1;
                for bit in self.layout.bits(index).skip(earlier[sort]) {
                    self.encoder.require(&mut vec![!switch], !self.states[0][bit]);
                }
            }
        }
        switch
    }

    /// The literal that says that `sort` has more than `size` elements, unless the bound rules that out.
    pub fn has_more_than(&self, sort: SortId, size: usize) -> Option<Lit> {
        self.present[sort].get(size).map(|&wire| self.encoder.input_lit(wire))
    }

    /// The literals that fix the size of every sort.
    pub fn has_sizes(&self, sizes: &[usize]) -> Vec<Lit> {
        let of_sort = |(sort, &size): (usize, &usize)| {
            self.has_more_than(sort, size - 1).into_iter().chain(self.has_more_than(sort, size).map(|lit| !lit))
        };
        sizes.iter().enumerate().flat_map(of_sort).collect()
    }

    /// The literals that make the state at `index` agree with `state` on the tables that pass `filter`.
    pub fn agrees(&self, index: usize, state: &State, filter: impl Fn(usize) -> bool) -> Vec<Lit> {
        let tables = (0..self.space.tables().len()).filter(|&table| filter(table));
        let bits = tables.flat_map(|table| self.bits_within(table, &state.layout.sizes).zip(state.layout.bits(table)));
        bits.map(|(here, there)| self.encoder.input_lit(self.states[index][here].signed(state.bits[there]))).collect()
    }

    /// The bits of a table whose elements are within `sizes`.
    fn bits_within(&self, table: usize, sizes: &[usize]) -> impl Iterator<Item = usize> {
        let mut bits = vec![self.layout.offsets[table]];
        for (&sort, stride) in self.space.tables[table].sorts.iter().zip(&self.layout.strides[table]) {
            bits = bits.iter().flat_map(|bit| (0..sizes[sort]).map(move |element| bit + element * stride)).collect();
        }
        (work::TUPLE * bits.len()).spend();
        bits.into_iter()
    }

    /// `None` if stopped. A model replaces the last one.
    pub fn solve(&mut self, assumptions: &[Lit], cancel: &Cancel) -> Option<bool> {
        if self.is_incomplete {
            return None;
        }
        let found = self.encoder.sat.solve(assumptions, cancel)?;
        if found {
            (work::TUPLE * (self.states.len() * self.states[0].len())).spend();
            let value = |&wire: &Wire| self.encoder.sat.value(self.encoder.input_lit(wire));
            let sizes = self.present.iter().map(|sort| sort.iter().filter(|it| value(it)).count()).collect();
            self.model = (sizes, self.states.iter().map(|bits| bits.iter().map(value).collect()).collect());
        }
        Some(found)
    }

    /// Whether the solver already knows the literal's value, whatever is assumed.
    pub(crate) fn is_fixed(&self, lit: Lit) -> bool {
        self.encoder.sat.is_fixed(lit)
    }

    /// The assumptions that the last refutation rests on.
    pub fn core(&self) -> Vec<Lit> {
        self.encoder.sat.core()
    }

    /// The sort sizes of the last model.
    pub fn sizes(&self) -> &[usize] {
        &self.model.0
    }

    /// A state of the last model.
    pub fn state(&self, index: usize) -> State {
        let (sizes, states) = &self.model;
        let bits = (0..self.space.tables().len()).flat_map(|table| self.bits_within(table, sizes));
        State { layout: self.space.layout(sizes), bits: bits.map(|bit| states[index][bit]).collect() }
    }

    /// The states of the last model.
    pub fn states(&self) -> Vec<State> {
        (0..self.states.len()).map(|index| self.state(index)).collect()
    }
}
