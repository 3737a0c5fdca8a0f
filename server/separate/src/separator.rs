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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    pub sort: SortId,
    /// If it is not quantified after all, but stands for this value of an enumeration.
    pub named: Option<usize>,
}

/// `forall outer. inner. clause | cubes[0] | cubes[1] | ...`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Separator {
    pub outer: Vec<Variable>,
    pub inner: Vec<(Quantifier, SortId)>,
    pub clause: Vec<Literal>,
    pub cubes: Vec<Vec<Literal>>,
}

impl Variable {
    pub fn quantified(sort: SortId) -> Self {
        Self { sort, named: None }
    }
}

impl Atom {
    /// Every atom over these variables, but for those that an enumeration settles.
    pub(crate) fn all(tables: &[Table], vars: &[Variable]) -> Vec<Self> {
        let of_sort = |&sort: &SortId| vars.iter().positions(move |it| it.sort == sort);
        let applications = tables.iter().enumerate().filter(|(_, it)| it.names.is_none()).flat_map(|(index, table)| {
            let tuples = table.sorts.iter().map(of_sort).multi_cartesian_product();
            tuples.map(move |arguments| Self { table: Some(index), arguments })
        });
        let may_be_equal =
            |left: Variable, right: Variable| left.sort == right.sort && left.named.and(right.named).is_none();
        let pairs = (0..vars.len()).tuple_combinations().filter(|&(left, right)| may_be_equal(vars[left], vars[right]));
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

    pub fn is_mutable(&self, tables: &[Table]) -> bool {
        self.table.is_some_and(|table| tables[table].mutability != Mutability::Immutable)
    }

    /// The variable for the value of a function, if that is one of an enumeration.
    pub(crate) fn named_result(&self, tables: &[Table], outer: &[Variable]) -> Option<usize> {
        let result = *self.arguments.last().filter(|_| self.table.is_some_and(|it| tables[it].is_function))?;
        outer.get(result)?.named.map(|_| result)
    }

    /// Whether each quantified outer variable that it reads has a sort of `scope`.
    pub(crate) fn is_in_scope(&self, outer: &[Variable], scope: &[bool]) -> bool {
        self.arguments.iter().filter_map(|&var| outer.get(var)).all(|it| it.named.is_some() || scope[it.sort])
    }

    /// Whether it reads a variable at or after `first`.
    pub(crate) fn reaches(&self, first: usize) -> bool {
        self.arguments.iter().any(|&var| var >= first)
    }
}

impl Literal {
    #[inline]
    pub fn value<T: Truth>(&self, states: &States<T>, values: &[usize]) -> T {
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

    /// The outer ones, and then the inner ones.
    pub fn variables(&self) -> Vec<Variable> {
        self.outer.iter().copied().chain(self.inner.iter().map(|&(_, sort)| Variable::quantified(sort))).collect()
    }

    /// The number of outer variables that testing it must loop over together: those that are read more than
    /// once, or beside an inner variable.
    pub fn width(&self) -> usize {
        let weight = |it: &Literal| 1 + usize::from(it.atom.reaches(self.outer.len()));
        let readers =
            |var: usize| self.literals().filter(|it| it.atom.arguments.contains(&var)).map(weight).sum::<usize>();
        (0..self.outer.len()).filter(|&var| self.outer[var].named.is_none() && readers(var) > 1).count()
    }

    /// Adds an outer variable, and gives its position.
    pub(crate) fn add_variable(&mut self, variable: Variable) -> usize {
        let added = self.outer.len();
        self.arguments_mut().filter(|var| **var >= added).for_each(|var| *var += 1);
        self.outer.push(variable);
        added
    }

    pub(crate) fn uses(&self, var: usize) -> bool {
        self.literals().any(|it| it.atom.arguments.contains(&var))
    }

    /// The same formula without unused variables, and without cubes of one literal.
    pub fn tidy(mut self) -> Self {
        self.clause.extend(self.cubes.extract_if(.., |cube| cube.len() <= 1).flatten());
        let used: Vec<bool> = (0..self.outer.len() + self.inner.len()).map(|var| self.uses(var)).collect();
        let mut is_used = used.iter();
        self.outer.retain(|_| is_used.next() == Some(&true));
        self.inner.retain(|_| is_used.next() == Some(&true));
        self.arguments_mut().for_each(|var| *var = used[..*var].iter().filter(|&&it| it).count());
        self
    }
}
