//! Prenex formulas whose matrix is in k-term pseudo-DNF: a clause, or one of some cubes.

use itertools::Itertools;
use pyv_finite::{States, Table, Truth};
use pyv_logic::{Mutability, Quantifier, SortId};

use crate::work;

/// Arguments are variables, by their position in the prefix.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom {
    /// `None` for equality. A function is read as its graph, so terms never nest.
    pub table: Option<usize>,
    pub arguments: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal {
    pub atom: Atom,
    pub positive: bool,
}

/// `forall outer. inner. clause | cubes[0] | cubes[1] | ...`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Separator {
    pub outer: Vec<SortId>,
    pub inner: Vec<(Quantifier, SortId)>,
    pub clause: Vec<Literal>,
    pub cubes: Vec<Vec<Literal>>,
}

impl Atom {
    /// Every atom over variables of these sorts.
    pub(crate) fn all(tables: &[Table], sorts: &[SortId]) -> Vec<Self> {
        let of_sort = |&sort: &SortId| sorts.iter().positions(move |&it| it == sort);
        let applications = tables.iter().enumerate().flat_map(|(index, table)| {
            let tuples = table.sorts.iter().map(of_sort).multi_cartesian_product();
            tuples.map(move |arguments| Self { table: Some(index), arguments })
        });
        let pairs = (0..sorts.len()).tuple_combinations().filter(|&(left, right)| sorts[left] == sorts[right]);
        // Equations come first, so that they win over an order relation that would say the same.
        let equations = pairs.map(|(left, right)| Self { table: None, arguments: vec![left, right] });
        let atoms: Vec<Self> = equations.chain(applications).collect();
        (work::ATOM * atoms.len()).spend();
        atoms
    }

    #[inline]
    pub(crate) fn value<T: Truth>(&self, states: &States<T>, values: &[usize]) -> T {
        match self.table {
            Some(table) => states.bits[states.layout.bit(table, self.arguments.iter().map(|&var| values[var]))],
            None => T::splat(values[self.arguments[0]] == values[self.arguments[1]]),
        }
    }

    pub(crate) fn is_mutable(&self, tables: &[Table]) -> bool {
        self.table.is_some_and(|table| tables[table].mutability != Mutability::Immutable)
    }

    /// Whether it reads a variable at or after `first`.
    pub(crate) fn reaches(&self, first: usize) -> bool {
        self.arguments.iter().any(|&var| var >= first)
    }
}

impl Literal {
    #[inline]
    pub(crate) fn value<T: Truth>(&self, states: &States<T>, values: &[usize]) -> T {
        self.atom.value(states, values).signed(self.positive)
    }
}

impl Separator {
    pub fn literals(&self) -> impl Iterator<Item = &Literal> {
        self.clause.iter().chain(self.cubes.iter().flatten())
    }

    pub(crate) fn arguments_mut(&mut self) -> impl Iterator<Item = &mut usize> {
        self.clause.iter_mut().chain(self.cubes.iter_mut().flatten()).flat_map(|it| &mut it.atom.arguments)
    }

    /// The sort of each variable.
    pub fn sorts(&self) -> Vec<SortId> {
        self.outer.iter().copied().chain(self.inner.iter().map(|&(_, sort)| sort)).collect()
    }

    pub(crate) fn uses(&self, var: usize) -> bool {
        self.literals().any(|it| it.atom.arguments.contains(&var))
    }

    /// The same formula without unused variables, and without cubes of one literal.
    pub(crate) fn tidy(mut self) -> Self {
        self.clause.extend(self.cubes.extract_if(.., |cube| cube.len() <= 1).flatten());
        let used: Vec<bool> = (0..self.outer.len() + self.inner.len()).map(|var| self.uses(var)).collect();
        let mut is_used = used.iter();
        self.outer.retain(|_| is_used.next() == Some(&true));
        self.inner.retain(|_| is_used.next() == Some(&true));
        self.arguments_mut().for_each(|var| *var = used[..*var].iter().filter(|&&it| it).count());
        self
    }
}
