//! A transition system, compiled once for use at every size.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use pyv_logic::{Cancel, Mutability, Signature, Sort, SortId, Structure, Symbol, SymbolId, System, Term, Value, Var};

use crate::action::Action;
use crate::compile::compile;
use crate::enumerations::find_enumerations;
use crate::orders::{Order, find_orders};
use crate::states::Layouts;
use crate::words::value_of;
use crate::{Enumeration, Formula, Layout, MAX_WIDTH, Numbers, State, literals_in};

/// A relation, or the graph of a function, whose result is then the last column.
#[derive(Clone, Debug)]
pub struct Table {
    pub sorts: Vec<SortId>,
    pub is_function: bool,
    /// Then it is a relation, whose last column has the digits.
    pub is_number: bool,
    pub mutability: Mutability,
    /// The element that it names, if it is a value of an enumeration.
    pub names: Option<usize>,
}

/// The symbols that it reads, and the formula.
pub(crate) type Conjunct = (BTreeSet<SymbolId>, Formula);

pub struct Space {
    pub system: System,
    /// The system's signature, with a constant for each parameter.
    pub(crate) with_parameters: Signature,
    /// One for each symbol, and then one for each parameter. Transitions share parameters.
    pub(crate) tables: Vec<Table>,
    pub(crate) axioms: Formula,
    pub(crate) derived: Formula,
    pub init: Formula,
    initial_conjuncts: OnceLock<Option<Vec<Conjunct>>>,
    pub(crate) actions: Vec<Action>,
    /// For each sort, the relation that the axioms make a total order of it.
    pub(crate) orders: Vec<Option<Order>>,
    /// One for each sort.
    pub enumerations: Vec<Enumeration>,
    /// If it stores any. Every list of sizes then ends with the width.
    pub numbers: Option<Numbers>,
    /// Stops all grounding, for good.
    pub(crate) cancel: Cancel,
    layouts: Layouts,
}

impl Space {
    /// `None` if the system is too large once written out.
    ///
    /// Once `cancel` stops, grounding does, and no query of this space gets an answer.
    pub fn new(system: &System, cancel: &Cancel) -> Option<Arc<Self>> {
        let (mut signature, enumerations) = (system.signature.clone(), find_enumerations(system));
        let actions =
            (0..system.transitions.len()).map(|index| Action::new(system, &enumerations, index, &mut signature));
        let actions = actions.collect::<Option<Vec<_>>>()?;
        let all = |formulas: &[Term]| compile(&signature, &enumerations, &[], &Term::and(formulas.iter().cloned()));
        let digits = signature.sorts.len();
        let mut tables: Vec<Table> = signature.symbols.iter().map(|it| Table::new(it, digits)).collect();
        for (element, &symbol) in enumerations.iter().flat_map(|it| it.values.iter().enumerate()) {
            tables[symbol].names = Some(element);
        }
        let literals = || literals_in(system.formulas().chain([&Term::Int(0)])).into_iter().collect();
        let mut space = Arc::new(Self {
            initial_conjuncts: OnceLock::new(),
            numbers: tables.iter().any(|it| it.is_number).then(|| Numbers { digits, literals: literals() }),
            tables,
            axioms: all(&system.axioms)?,
            derived: all(&system.derived)?,
            init: all(&system.inits)?,
            actions,
            orders: vec![None; signature.sorts.len()],
            enumerations,
            with_parameters: signature,
            system: system.clone(),
            cancel: cancel.clone(),
            layouts: Layouts::default(),
        });
        let orders = find_orders(&space);
        Arc::get_mut(&mut space)?.orders = orders;
        Some(space)
    }

    /// `None` if the closed term is too large once written out.
    pub fn compile(&self, term: &Term) -> Option<Formula> {
        self.compile_open(&[], term)
    }

    /// For [`Formula::holds_at`] only. The parameters have named sorts.
    pub fn compile_open(&self, parameters: &[Var], term: &Term) -> Option<Formula> {
        compile(&self.system.signature, &self.enumerations, parameters, term)
    }

    /// Of all that an initial state must satisfy. `None` if one is too large by itself.
    pub(crate) fn initial_conjuncts(&self) -> Option<&[Conjunct]> {
        let compile = || {
            let System { axioms, derived, inits, .. } = &self.system;
            let conjuncts = axioms.iter().chain(derived).chain(inits).flat_map(Term::conjuncts);
            conjuncts.map(|it| Some((it.symbols(), self.compile(&it)?))).collect()
        };
        self.initial_conjuncts.get_or_init(compile).as_deref()
    }

    /// The table of each symbol.
    pub fn tables(&self) -> &[Table] {
        &self.tables[..self.system.signature.symbols.len()]
    }

    /// The symbols of sort `int`.
    pub(crate) fn number_tables(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.tables().len()).filter(|&it| self.tables[it].is_number)
    }

    /// The mutable functions into an enumeration, such as a program counter.
    pub(crate) fn location_tables(&self) -> impl Iterator<Item = usize> {
        let is_location = |it: &Table| {
            it.is_function
                && it.mutability == Mutability::Mutable
                && it.sorts.last().is_some_and(|&sort| self.is_enumeration(sort))
        };
        (0..self.tables().len()).filter(move |&it| is_location(&self.tables[it]))
    }

    pub fn is_ordered(&self, sort: SortId) -> bool {
        self.orders[sort].is_some()
    }

    /// Whether a table is the total order of some sort.
    pub(crate) fn is_order(&self, table: usize) -> bool {
        self.orders.iter().flatten().any(|it| it.table == table)
    }

    pub fn is_enumeration(&self, sort: SortId) -> bool {
        !self.enumerations[sort].values.is_empty()
    }

    /// The nearest sizes that the enumerations and the numbers allow. The width may be left out, for the least.
    pub fn fit(&self, sizes: &[usize]) -> Vec<usize> {
        let fit = |(&size, it): (&usize, &Enumeration)| {
            if it.is_closed { it.values.len() } else { size.max(it.values.len()) }
        };
        let width = self.numbers.as_ref().map(|it| self.width(sizes).clamp(it.least_width(), MAX_WIDTH));
        sizes.iter().zip(&self.enumerations).map(fit).chain(width).collect()
    }

    /// The smallest sizes of the same width as these.
    pub fn least_sizes(&self, sizes: &[usize]) -> Vec<usize> {
        self.fit(&[&vec![1; self.enumerations.len()][..], &[self.width(sizes)]].concat())
    }

    /// The number of digits, or 0 if the sizes have none.
    pub fn width(&self, sizes: &[usize]) -> usize {
        sizes.get(self.enumerations.len()).copied().unwrap_or(0)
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
        self.layouts.get(&self.tables, sizes)
    }

    /// The bits of a state, which leaves out the parameters.
    pub(crate) fn state_bits(&self, layout: &Layout) -> usize {
        layout.offsets[self.tables().len()]
    }

    pub fn structure(&self, state: &State) -> Structure {
        let table = |(index, table): (usize, &Table)| {
            state.bits[state.layout.bits(index)].chunks(table.width(&state.layout)).map(|it| table.value(it)).collect()
        };
        let sizes = state.layout.sizes[..self.enumerations.len()].to_vec();
        Structure { sizes, tables: self.tables().iter().enumerate().map(table).collect() }
    }
}

impl Table {
    /// A mutable relation with no arguments.
    pub(crate) const FLAG: Self =
        Self { sorts: Vec::new(), is_function: false, is_number: false, mutability: Mutability::Mutable, names: None };

    /// The number of bits that hold its value at one tuple of arguments.
    pub(crate) fn width(&self, layout: &Layout) -> usize {
        self.sorts.last().filter(|_| self.is_function || self.is_number).map_or(1, |&sort| layout.sizes[sort])
    }

    /// What those bits stand for.
    pub(crate) fn value(&self, cell: &[bool]) -> Value {
        if self.is_number {
            value_of(cell.iter().copied())
        } else if self.is_function {
            cell.iter().position(|&bit| bit).unwrap_or(0) as Value
        } else {
            Value::from(cell[0])
        }
    }

    fn new(symbol: &Symbol, digits: SortId) -> Self {
        let (result, table) = match symbol.result {
            Sort::Bool => (None, Self::FLAG),
            Sort::Int => (Some(digits), Self { is_number: true, ..Self::FLAG }),
            Sort::Named(sort) => (Some(sort), Self { is_function: true, ..Self::FLAG }),
        };
        Self { sorts: symbol.arguments.iter().copied().chain(result).collect(), mutability: symbol.mutability, ..table }
    }
}
