//! A transition system, compiled once for use at every size.

use std::collections::BTreeSet;
use std::sync::{Arc, RwLock};

use pyv_logic::{Cancel, evaluate, tuples};
use pyv_logic::{Mutability, Signature, Sort, SortId, Step, Structure, Symbol, SymbolId, System, Term, Trace, Value};
use rustc_hash::FxHashMap;

use crate::compile::compile;
use crate::enumerations::find_enumerations;
use crate::orders::{Order, find_orders};
use crate::{Enumeration, Formula, Layout, State};

/// A relation, or the graph of a function, whose result is then the last column.
#[derive(Clone, Debug)]
pub struct Table {
    pub sorts: Vec<SortId>,
    pub is_function: bool,
    pub mutability: Mutability,
    /// The element that it names, if it is a value of an enumeration.
    pub names: Option<usize>,
}

pub struct Space {
    pub system: System,
    /// One for each symbol, and then one for each parameter. Transitions share parameters.
    pub(crate) tables: Vec<Table>,
    pub(crate) axioms: Formula,
    pub(crate) derived: Formula,
    pub init: Formula,
    /// The conjuncts of those three, each with the symbols that it reads.
    pub(crate) initial_conjuncts: Vec<(BTreeSet<SymbolId>, Formula)>,
    pub(crate) actions: Vec<Action>,
    /// For each sort, the relation that the axioms make a total order of it.
    pub(crate) orders: Vec<Option<Order>>,
    /// One for each sort.
    pub enumerations: Vec<Enumeration>,
    /// Stops all grounding, for good.
    pub(crate) cancel: Cancel,
    layouts: RwLock<FxHashMap<Vec<usize>, Arc<Layout>>>,
}

pub(crate) struct Action {
    /// Reads its parameters as constants of state 0.
    pub body: Formula,
    /// The constraints of the derived relations that it can bear on.
    pub derived: Formula,
    pub parameters: Vec<usize>,
    /// The tables that it may change: in the order in which the body first reads them, then the derived ones.
    pub changes: Vec<usize>,
}

impl Space {
    /// `None` if the system uses `int`, or is too large once written out.
    ///
    /// Once `cancel` stops, grounding does, and no query of this space gets an answer.
    pub fn new(system: &System, cancel: &Cancel) -> Option<Arc<Self>> {
        let (mut signature, enumerations) = (system.signature.clone(), find_enumerations(system));
        let actions =
            (0..system.transitions.len()).map(|index| Action::new(system, &enumerations, index, &mut signature));
        let actions = actions.collect::<Option<Vec<_>>>()?;
        let all = |formulas: &[Term]| compile(&signature, &enumerations, &Term::and(formulas.iter().cloned()));
        let mut tables: Vec<Table> = signature.symbols.iter().map(Table::new).collect::<Option<_>>()?;
        for (element, &symbol) in enumerations.iter().flat_map(|it| it.values.iter().enumerate()) {
            tables[symbol].names = Some(element);
        }
        let conjuncts = system.axioms.iter().chain(&system.derived).chain(&system.inits).flat_map(Term::conjuncts);
        let compiled = |it: Term| Some((it.symbols(), compile(&signature, &enumerations, &it)?));
        let mut space = Arc::new(Self {
            initial_conjuncts: conjuncts.map(compiled).collect::<Option<_>>()?,
            tables,
            axioms: all(&system.axioms)?,
            derived: all(&system.derived)?,
            init: all(&system.inits)?,
            actions,
            orders: vec![None; signature.sorts.len()],
            enumerations,
            system: system.clone(),
            cancel: cancel.clone(),
            layouts: RwLock::default(),
        });
        let orders = find_orders(&space);
        Arc::get_mut(&mut space)?.orders = orders;
        Some(space)
    }

    /// `None` if the closed term uses `int`, or is too large once written out.
    pub fn compile(&self, term: &Term) -> Option<Formula> {
        compile(&self.system.signature, &self.enumerations, term)
    }

    /// The table of each symbol.
    pub fn tables(&self) -> &[Table] {
        &self.tables[..self.system.signature.symbols.len()]
    }

    pub fn is_ordered(&self, sort: SortId) -> bool {
        self.orders[sort].is_some()
    }

    /// The nearest sizes that the enumerations allow.
    pub fn fit(&self, sizes: &[usize]) -> Vec<usize> {
        let fit = |(&size, it): (&usize, &Enumeration)| {
            if it.is_closed { it.values.len() } else { size.max(it.values.len()) }
        };
        sizes.iter().zip(&self.enumerations).map(fit).collect()
    }

    /// Whether a table keeps its first value throughout an execution, however it is declared.
    pub fn is_rigid(&self, table: usize) -> bool {
        self.actions.iter().all(|it| !it.changes.contains(&table))
    }

    pub fn can_change(&self, transition: usize, table: usize) -> bool {
        self.actions[transition].changes.contains(&table)
    }

    /// Whether a transition can change the truth of `term`.
    pub fn affects(&self, transition: usize, term: &Term) -> bool {
        term.contains(&|it| matches!(it, Term::App { symbol, .. } if self.can_change(transition, *symbol)))
    }

    /// Roughly the number of gates and bits in one step at these sizes.
    pub fn ground_size(&self, sizes: &[usize]) -> f64 {
        let sizes = &self.fit(sizes);
        let formulas = self.actions.iter().map(|it| &it.body).chain([&self.axioms, &self.derived, &self.init]);
        let bits = self.tables.iter().map(|table| table.sorts.iter().map(|&sort| sizes[sort] as f64).product::<f64>());
        formulas.map(|formula| formula.ground_size(sizes)).chain(bits).sum()
    }

    pub(crate) fn layout(&self, sizes: &[usize]) -> Arc<Layout> {
        if let Some(layout) = self.layouts.read().expect("no holder panics").get(sizes) {
            return layout.clone();
        }
        let layout = Arc::new(Layout::new(&self.tables, sizes.to_vec()));
        self.layouts.write().expect("no holder panics").entry(sizes.to_vec()).or_insert(layout).clone()
    }

    /// The bits of a state, which leaves out the parameters.
    pub(crate) fn state_bits(&self, layout: &Layout) -> usize {
        layout.offsets[self.tables().len()]
    }

    pub fn structure(&self, state: &State) -> Structure {
        let table = |(index, table): (usize, &Table)| {
            let bits = &state.bits[state.layout.bits(index)];
            let value = |cell: &[bool]| match table.is_function {
                true => cell.iter().position(|&bit| bit).unwrap_or(0) as Value,
                false => Value::from(cell[0]),
            };
            bits.chunks(table.width(&state.layout)).map(value).collect()
        };
        Structure { sizes: state.layout.sizes.clone(), tables: self.tables().iter().enumerate().map(table).collect() }
    }

    /// Names the step between each two of `states`, by the plain evaluator. `None` if there is none, or if stopped.
    pub fn trace(&self, states: &[State], cancel: &Cancel) -> Option<Trace> {
        let states: Vec<Structure> = states.iter().map(|state| self.structure(state)).collect();
        let steps = states.windows(2).map(|pair| self.step_between(pair, cancel)).collect::<Option<_>>()?;
        Some(Trace { states, steps })
    }

    fn step_between(&self, pair: &[Structure], cancel: &Cancel) -> Option<Step> {
        let signature = &self.system.signature;
        // `bool` is ranged over as one more sort, of two elements.
        let sizes = [&pair[0].sizes[..], &[2]].concat();
        let range = |sort: Sort| if let Sort::Named(sort) = sort { sort } else { sizes.len() - 1 };
        self.system.transitions.iter().enumerate().find_map(|(index, transition)| {
            if transition.framed(signature).any(|symbol| pair[0].tables[symbol] != pair[1].tables[symbol]) {
                return None;
            }
            let sorts: Vec<SortId> = transition.parameters.iter().map(|var| range(var.sort)).collect();
            let arguments = tuples(&sizes, &sorts).take_while(|_| !cancel.is_stopped()).find(|arguments| {
                let bindings: Vec<_> = transition.parameters.iter().map(|var| var.id).zip(arguments.clone()).collect();
                evaluate(signature, pair, &bindings, &transition.body, cancel) == Ok(1)
            })?;
            Some(Step { transition: index, arguments })
        })
    }
}

impl Table {
    /// The number of bits that hold its value at one tuple of arguments.
    pub(crate) fn width(&self, layout: &Layout) -> usize {
        self.sorts.last().filter(|_| self.is_function).map_or(1, |&sort| layout.sizes[sort])
    }

    fn new(symbol: &Symbol) -> Option<Self> {
        let mut sorts = symbol.arguments.clone();
        match symbol.result {
            Sort::Int => return None,
            Sort::Bool => {}
            Sort::Named(sort) => sorts.push(sort),
        }
        Some(Self { sorts, is_function: symbol.result != Sort::Bool, mutability: symbol.mutability, names: None })
    }
}

impl Action {
    /// Adds to `signature` the parameters that no earlier transition needed.
    fn new(system: &System, enumerations: &[Enumeration], index: usize, signature: &mut Signature) -> Option<Self> {
        let (transition, symbols) = (&system.transitions[index], &system.signature.symbols);
        let (mut parameters, mut bindings) = (Vec::new(), Vec::new());
        for var in &transition.parameters {
            let is_spare = |id: &usize| signature.symbols[*id].result == var.sort && !parameters.contains(id);
            let table = (symbols.len()..signature.symbols.len()).find(is_spare).unwrap_or_else(|| {
                signature.symbols.push(Symbol {
                    name: String::new(),
                    arguments: Vec::new(),
                    result: var.sort,
                    mutability: Mutability::Mutable,
                    annotations: Vec::new(),
                });
                signature.symbols.len() - 1
            });
            parameters.push(table);
            bindings.push((var.id, Term::app(table, 0, Vec::new())));
        }
        let mut written = Vec::new();
        transition.body.visit(&mut |term| match term {
            Term::App { symbol, state: 1, .. } if transition.modifies.contains(symbol) => written.push(*symbol),
            _ => {}
        });
        let derived = (0..symbols.len()).filter(|&id| symbols[id].mutability == Mutability::Derived);
        let mut changes = Vec::new();
        for table in written.into_iter().chain(transition.modifies.iter().copied()).chain(derived) {
            if !changes.contains(&table) {
                changes.push(table);
            }
        }
        let is_changed = |term: &Term| matches!(term, Term::App { symbol, .. } if changes.contains(symbol));
        let derived = Term::and(system.derived.iter().filter(|it| it.contains(&is_changed)).cloned());
        let [body, derived] =
            [transition.body.substitute(&bindings), derived].map(|it| compile(signature, enumerations, &it));
        Some(Self { body: body?, derived: derived?, parameters, changes })
    }
}
