//! One goal at one size as a SAT problem, which is grounded once and then asked about any state.
//!
//! `pyv-finite` renumbers elements to fit the orders and enumerations that it finds in the axioms. A run must keep its
//! elements, so the system that is posed here has no axioms and no immutable symbols. Parameters are constants of it.

use std::sync::Arc;

use itertools::Itertools;
use pyv_finite::{Formula, Lit, Space, State, Unrolling};
use pyv_logic::{Cancel, Mutability, Sort, Structure, Symbol, System, Term, Transition, Value};

use crate::goal::Conditions;
use crate::wishes::Cell;
use crate::{Obstacle, Refusal};

/// Grounding this many takes about a second, and cannot be interrupted.
const MOST_GATES: f64 = 2e6;
/// Each wish that cannot be met costs a call of the solver. After this many, the remaining ones are dropped.
const MOST_FAILED_WISHES: usize = 200;

/// A list of literals that hold together.
pub(crate) type Facts = Vec<Lit>;

/// The sizes of the sorts, and the binary digits of a number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Scale {
    pub sizes: Vec<usize>,
    pub digits: usize,
}

pub(crate) struct Query {
    pub scale: Scale,
    space: Arc<Space>,
    unrolling: Unrolling,
    /// How many of the posed symbols are the model's. The rest stand for the variables.
    symbols: usize,
    conditions: Conditions,
    /// For each conjunct, the literal under which it holds.
    switches: Vec<Lit>,
    /// By state and symbol.
    bits: [Vec<Vec<Lit>>; 2],
}

impl Query {
    pub fn new(system: &System, conditions: Conditions, scale: Scale, cancel: &Cancel) -> Result<Self, Refusal> {
        let symbols = system.signature.symbols.len();
        let space = Space::new(&posed(system, &conditions), &Cancel::default()).ok_or(Refusal::TooLarge)?;
        let constants = (conditions.variables.iter().zip(symbols..))
            .map(|(var, symbol)| (var.id, Term::app(symbol, 0, Vec::new())))
            .collect_vec();
        let compiled = conditions.conjuncts.iter().map(|it| space.compile(&it.substitute(&constants)));
        let compiled: Vec<Formula> = compiled.collect::<Option<_>>().ok_or(Refusal::TooLarge)?;
        let bounds = space.fit(&[&scale.sizes[..], &[scale.digits]].concat());
        if space.ground_size(&bounds) + compiled.iter().map(|it| it.ground_size(&bounds)).sum::<f64>() > MOST_GATES {
            return Err(Refusal::TooLarge);
        }

        let mut unrolling = Unrolling::of_transition(&space, bounds, 0);
        for lit in unrolling.has_sizes(&scale.sizes) {
            unrolling.sat_mut().add(&[lit]);
        }
        // Only a model tells how the bits are laid out.
        if !unrolling.solve(&[], cancel).ok_or(Refusal::Stopped)? {
            let conjunct = Term::and(system.derived.iter().cloned());
            return Err(Refusal::Blocked(Obstacle { conjunct, is_update: false, holds_alone: false, digits: None }));
        }
        let State { layout, bits } = unrolling.state(0);
        let all_set = State { layout, bits: vec![true; bits.len()] };
        let bits = [0, 1].map(|state| {
            (0..space.tables().len()).map(|symbol| unrolling.agrees(state, &all_set, |it| it == symbol)).collect()
        });
        let switches = compiled.iter().map(|it| unrolling.assume(it, 0)).collect();
        Ok(Self { scale, space, unrolling, symbols, conditions, switches, bits })
    }

    /// That state 0 or 1 has these values.
    pub fn facts(&self, state: usize, cells: impl IntoIterator<Item = Cell>) -> Facts {
        let mut facts = Vec::new();
        for Cell { symbol, index, value } in cells {
            let bits = &self.bits[state][symbol];
            let signed = |lit: Lit, is_set: bool| if is_set { lit } else { !lit };
            match self.space.system.signature.symbols[symbol].result {
                Sort::Bool => facts.push(signed(bits[index], value != 0)),
                Sort::Named(sort) => facts.push(bits[index * self.scale.sizes[sort] + value as usize]),
                Sort::Int => {
                    let digits = bits[index * self.scale.digits..][..self.scale.digits].iter().enumerate();
                    facts.extend(digits.map(|(place, &lit)| signed(lit, (value >> place) & 1 == 1)));
                }
            }
        }
        facts
    }

    /// The cells that give the parameters these values.
    pub fn arguments_as_cells(&self, arguments: &[Value]) -> Vec<Cell> {
        arguments.iter().zip(self.symbols..).map(|(&value, symbol)| Cell { symbol, index: 0, value }).collect()
    }

    /// Whether the goal can be met. If so, [`Query::state`] and [`Query::arguments`] tell how.
    pub fn solve(&mut self, given: &[Lit], cancel: &Cancel) -> Result<bool, Refusal> {
        self.unrolling.solve(&[&self.switches, given].concat(), cancel).ok_or(Refusal::Stopped)
    }

    /// Replaces the last solution, which must satisfy `given`, by one with numbers near zero.
    pub fn shrink_numbers(&mut self, given: &[Lit], cancel: &Cancel) {
        self.unrolling.shrink_numbers(&mut [&self.switches, given].concat(), cancel);
    }

    /// Replaces the last solution, which must satisfy `given`, by one that meets the wishes that it can.
    pub fn grant(&mut self, given: &[Lit], state: usize, wishes: &[Cell], cancel: &Cancel) -> Result<(), Refusal> {
        let mut wishes = wishes.iter().map(|&it| self.facts(state, [it])).collect_vec();
        for failures in 0.. {
            let assumed = given.iter().chain(wishes.iter().flatten()).copied().collect_vec();
            if self.solve(&assumed, cancel)? {
                self.shrink_numbers(&assumed, cancel);
                break;
            }
            let core = self.unrolling.core();
            let Some(last) = wishes.iter().rposition(|wish| wish.iter().any(|it| core.contains(it))) else { break };
            wishes.remove(last);
            if failures >= MOST_FAILED_WISHES {
                wishes.truncate(last);
            }
        }
        Ok(())
    }

    /// Runs `search` with a literal under which it may [`Query::exclude`] solutions. They are allowed again afterwards.
    pub fn with_exclusions<T>(&mut self, search: impl FnOnce(&mut Self, Lit) -> T) -> T {
        let switch = self.unrolling.sat_mut().fresh_reluctant();
        let found = search(self, switch);
        self.unrolling.retire(switch);
        found
    }

    pub fn exclude(&mut self, switch: Lit, facts: &[Lit]) {
        self.unrolling.sat_mut().add(&facts.iter().chain([&switch]).map(|&it| !it).collect_vec());
    }

    /// State 0 or 1 of the last solution.
    pub fn state(&self, index: usize) -> Structure {
        let mut state = self.space.structure(&self.unrolling.state(index));
        state.tables.truncate(self.symbols);
        state
    }

    /// The values of the first `count` variables in the last solution.
    pub fn arguments(&self, count: usize) -> Vec<Value> {
        let tables = self.space.structure(&self.unrolling.state(0)).tables;
        tables[self.symbols..][..count].iter().map(|it| it[0]).collect()
    }

    /// Why the goal cannot be met under `given`.
    pub fn obstacle(&mut self, given: &[Lit], cancel: &Cancel) -> Result<Obstacle, Refusal> {
        let mut is_possible =
            |switches: &[Lit]| self.unrolling.solve(&[switches, given].concat(), cancel).ok_or(Refusal::Stopped);
        let mut index = 0;
        while index + 1 < self.switches.len() && is_possible(&self.switches[..=index])? {
            index += 1;
        }
        let conjunct = self.conditions.conjuncts.get(index).cloned().unwrap_or(Term::Bool(false));
        let holds_alone = index > 0 && is_possible(&self.switches[index..=index])?;
        let signature = &self.space.system.signature;
        let is_open_number =
            |it: &Term| matches!(it, Term::Var(_) | Term::App { state: 1, .. }) && it.sort(signature) == Sort::Int;
        let digits = conjunct.contains(&is_open_number).then_some(self.scale.digits);
        Ok(Obstacle { is_update: conjunct.reads_next_state(), holds_alone, digits, conjunct })
    }
}

/// It has one transition, which may do anything to what the goal modifies.
fn posed(system: &System, conditions: &Conditions) -> System {
    let mut signature = system.signature.clone();
    signature.symbols.iter_mut().filter(|it| !it.is_mutable()).for_each(|it| it.mutability = Mutability::Mutable);
    signature.symbols.extend(conditions.variables.iter().map(|var| Symbol {
        name: var.name.to_string(),
        arguments: Vec::new(),
        result: var.sort,
        mutability: Mutability::Mutable,
        annotations: Vec::new(),
    }));
    let modifies = conditions.modifies.clone();
    let free_step = Transition { name: String::new(), parameters: Vec::new(), modifies, body: Term::Bool(true) };
    System { signature, derived: system.derived.clone(), transitions: vec![free_step], ..System::default() }
}
