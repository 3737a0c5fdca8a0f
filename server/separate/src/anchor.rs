//! The state that a separator must exclude, and the constraints that all prefixes share.
//!
//! The leading universal block has one variable for each element of the state, and the separator
//! must be false there when each variable is its own element. A separator uses few of them, so one
//! SAT problem stands for every universal block at once, with no symmetric copies. The values of an
//! enumeration are among them, but are never quantified.

use std::sync::{Arc, RwLock, RwLockReadGuard};

use fixedbitset::FixedBitSet;
use pyv_finite::{Block, Lanes, State, Table, Truth};

use crate::{Atom, Literal, Positives, Refuter, Variable, work};

/// Wider literals are tried last. A state has many of them, and one mostly stands in for a plain equation.
const NARROW_ARITY: usize = 4;

/// Where a separator may use a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    Anywhere,
    /// Negated, and over the outer variables.
    AsPremise,
    Nowhere,
}

impl Atom {
    /// Whether it may have either sign, and read inner variables.
    pub(crate) fn may_go_anywhere(&self, usage: &[Usage]) -> bool {
        self.table.is_none_or(|it| usage[it] == Usage::Anywhere)
    }
}

pub struct Anchor {
    pub(crate) tables: Vec<Table>,
    pub(crate) usage: Vec<Usage>,
    pub(crate) state: State,
    pub(crate) variables: Vec<Variable>,
    /// The element of each variable.
    pub(crate) elements: Vec<usize>,
    /// The negation of the state's diagram.
    pub(crate) literals: Vec<Literal>,
    /// For each variable, the literals that read it.
    readers: Vec<Vec<usize>>,
    /// Positive states to try before all others, because they resemble this one.
    nearby: Vec<Arc<Block>>,
    /// The related constraints: what any prefix has learnt so far.
    examples: RwLock<Vec<Arc<Example>>>,
}

/// A positive state, with a value for each of the anchor's variables.
pub(crate) struct Example {
    pub state: State,
    pub values: Vec<usize>,
    /// The anchor's literals that are true here. The fewer, the more this example tells.
    pub differences: FixedBitSet,
}

impl Anchor {
    /// `usage` has an entry for each table.
    pub fn new(tables: &[Table], usage: Vec<Usage>, state: State, nearby: Vec<Arc<Block>>) -> Self {
        let universe =
            state.layout.sizes.iter().enumerate().flat_map(|(sort, &size)| (0..size).map(move |it| (sort, it)));
        let variable = |(sort, element): (usize, usize)| {
            let is_named = tables.iter().any(|it| it.names == Some(element) && it.sorts == [sort]);
            (Variable { sort, named: is_named.then_some(element) }, element)
        };
        let (variables, elements): (Vec<_>, Vec<_>) = universe.map(variable).unzip();
        let mut literals: Vec<Literal> = (Atom::all(tables, &variables).into_iter())
            .filter(|atom| atom.table.is_none_or(|it| usage[it] != Usage::Nowhere))
            .map(|atom| Literal { positive: !atom.value(&state, &elements), atom })
            .filter(|it| !it.positive || it.atom.may_go_anywhere(&usage))
            // `f(X) != a` serves for each `f(X) = b`, and strengthening widens it to a set of values.
            .filter(|it| !it.positive || it.atom.named_result(tables, &variables).is_none())
            .collect();
        literals.sort_by_key(|it| it.atom.arguments.len().max(NARROW_ARITY));
        let reading =
            |var: usize| (0..literals.len()).filter(|&it| literals[it].atom.arguments.contains(&var)).collect();
        let readers = (0..variables.len()).map(reading).collect();
        Self {
            tables: tables.to_vec(),
            usage,
            state,
            variables,
            elements,
            literals,
            readers,
            nearby,
            examples: RwLock::default(),
        }
    }

    pub fn usage(&self) -> &[Usage] {
        &self.usage
    }

    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The element of each variable.
    pub fn elements(&self) -> &[usize] {
        &self.elements
    }

    /// The negation of the state's diagram.
    pub fn literals(&self) -> &[Literal] {
        &self.literals
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    /// The most telling known example that refutes a separator whose outer literals are `chosen`.
    pub(crate) fn related(&self, chosen: &[usize], refuter: &mut Refuter) -> Option<Arc<Example>> {
        let examples = self.examples();
        (work::LITERAL * examples.len()).spend();
        let mut best: Option<(usize, &Arc<Example>)> = None;
        for example in examples.iter().filter(|it| chosen.iter().all(|&literal| !it.differences.contains(literal))) {
            let differences = example.differences.count_ones(..);
            if best.is_none_or(|(fewest, _)| differences < fewest)
                && refuter.inner_fails(&example.state, &example.values)
            {
                best = Some((differences, example));
            }
        }
        best.map(|(_, example)| example.clone())
    }

    /// How many quantified variables these literals read. Past 128 variables some count as one, which only loosens a limit.
    pub(crate) fn variables_in(&self, literals: &[usize]) -> usize {
        let arguments = literals.iter().flat_map(|&it| &self.literals[it].atom.arguments);
        let quantified = arguments.filter(|&&var| self.variables[var].named.is_none());
        quantified.fold(0_u128, |used, var| used | 1 << (var % 128)).count_ones() as usize
    }

    pub(crate) fn examples(&self) -> RwLockReadGuard<'_, Vec<Arc<Example>>> {
        self.examples.read().expect("no holder panics")
    }

    /// Looks through the positive states for one that refutes a separator, and shares it with the other prefixes.
    pub(crate) fn new_example(
        &self,
        refuter: &mut Refuter,
        positives: &mut Positives,
        rng: &mut fastrand::Rng,
    ) -> Option<Arc<Example>> {
        let (before, after) = self.nearby.split_at(rng.usize(..=self.nearby.len()));
        let near = after.iter().chain(before).find_map(|it| Some((it, refuter.refute(it)?)));
        let (block, lanes) = near.or_else(|| positives.refute(refuter))?;
        let example = Arc::new(self.example(block, lanes, &refuter.assignment(), rng));
        self.examples.write().expect("no holder panics").push(example.clone());
        Some(example)
    }

    /// Turns a refutation into an example that is as like the anchor as comes cheaply, by picking
    /// one of `lanes`, and values for the variables that have none.
    pub(crate) fn example(
        &self,
        block: &Block,
        lanes: Lanes,
        fixed: &[Option<usize>],
        rng: &mut fastrand::Rng,
    ) -> Example {
        let sizes = &block.layout.sizes;
        let first_guess = |var: usize| self.elements[var].min(sizes[self.variables[var].sort] - 1);
        let mut values: Vec<usize> = (0..fixed.len()).map(|var| fixed[var].unwrap_or(first_guess(var))).collect();
        let start = rng.usize(..self.literals.len().max(1));
        let mut lane = self.likest_lane(block, lanes, &values, start);
        for _ in 0..2 {
            for var in (0..fixed.len()).filter(|&var| fixed[var].is_none() && sizes[self.variables[var].sort] > 1) {
                let differences = |&element: &usize| {
                    values[var] = element;
                    (work::LITERAL * self.readers[var].len()).spend();
                    self.readers[var].iter().filter(|&&it| self.literals[it].value(block, &values).get(lane)).count()
                };
                values[var] = (0..sizes[self.variables[var].sort]).min_by_key(differences).unwrap_or(0);
            }
            lane = self.likest_lane(block, lanes, &values, start);
        }
        let state = block.lane(lane);
        let mut differences = FixedBitSet::with_capacity(self.literals.len());
        differences.extend((0..self.literals.len()).filter(|&it| self.literals[it].value(&state, &values)));
        (work::LITERAL * self.literals.len()).spend();
        Example { state, values, differences }
    }

    /// A lane whose differences include no other lane's.
    fn likest_lane(&self, block: &Block, mut lanes: Lanes, values: &[usize], start: usize) -> usize {
        (work::LITERAL * self.literals.len()).spend();
        for literal in self.literals[start..].iter().chain(&self.literals[..start]) {
            let agreeing = lanes & !literal.value(block, values);
            if agreeing.any() {
                lanes = agreeing;
            }
        }
        lanes.first().unwrap_or(0)
    }
}
