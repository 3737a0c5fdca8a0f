//! Elements that a step *builds*, such as a log with one more entry.
//!
//! A model says so with immutable tables, and a step that asks for an element whose *rows* in them are just right. A random
//! universe seldom has one. But the rows of an element that no step has looked at can still be anything, so a simulation may
//! fill them in when they are asked for. The execution so far is then one of the new universe too.

use itertools::Itertools;
use pyv_logic::{Mutability, Sort, SortId, Term};

use crate::manner::Element;
use crate::{Block, Lanes, Layout, Space, Truth, work};

/// For each sort that can be built and each element, the lanes in which nothing has looked at it. Other sorts have no entry.
#[derive(Clone, Default)]
pub struct Spares(Vec<Vec<Lanes>>);

impl Space {
    /// Whether it has rows, and only axioms read those of all its elements.
    pub fn can_build(&self, sort: SortId) -> bool {
        let (system, rows) = (&self.system, self.row_tables(sort).collect_vec());
        let reads_bound_row = |formula: &Term, parameters: &[u32]| {
            let is_bound = |it: &Term| matches!(it, Term::Var(var) if var.sort == Sort::Named(sort) && !parameters.contains(&var.id));
            formula.contains(&|it| {
                matches!(it, Term::App { symbol, arguments, .. }
                    if rows.contains(symbol) && arguments.iter().any(|it| it.contains(&is_bound)))
            })
        };
        let mut transitions = system.transitions.iter();
        !rows.is_empty()
            && !self.is_ordered(sort)
            && !self.is_enumeration(sort)
            && rows.iter().all(|&it| self.tables[it].sorts.iter().filter(|&&it| it == sort).count() == 1)
            && !system.inits.iter().chain(&system.derived).any(|it| reads_bound_row(it, &[]))
            && !transitions.any(|it| reads_bound_row(&it.body, &it.parameters.iter().map(|it| it.id).collect_vec()))
    }

    /// The immutable tables that take an element of the sort.
    pub(crate) fn row_tables(&self, sort: SortId) -> impl Iterator<Item = usize> {
        let symbols = self.system.signature.symbols.iter();
        symbols.positions(move |it| it.mutability == Mutability::Immutable && it.arguments.contains(&sort))
    }

    /// The bits of a table that have the element in some column.
    pub(crate) fn bits_with(&self, layout: &Layout, table: usize, element: Element) -> Vec<usize> {
        self.bits_with_it_from(0, layout, table, element)
    }

    /// The bits that say that a function has the element as a value.
    pub(crate) fn bits_that_yield(&self, layout: &Layout, table: usize, element: Element) -> Vec<usize> {
        let arguments = self.system.signature.symbols[table].arguments.len();
        self.bits_with_it_from(arguments, layout, table, element)
    }

    fn bits_with_it_from(&self, column: usize, layout: &Layout, table: usize, (sort, element): Element) -> Vec<usize> {
        let columns = self.tables[table].sorts.iter().zip(&layout.strides[table]).skip(column);
        let strides = columns.filter(|&(&it, _)| it == sort).map(|(_, stride)| stride).collect_vec();
        let has_it = |bit: &usize| {
            strides.iter().any(|&stride| (bit - layout.offsets[table]) / stride % layout.sizes[sort] == element)
        };
        if strides.is_empty() { Vec::new() } else { layout.bits(table).filter(has_it).collect() }
    }
}

impl Spares {
    /// Of initial states: the elements that are no function's value.
    pub fn at_first(space: &Space, block: &Block) -> Self {
        (work::TUPLE * block.bits.len()).spend();
        let is_spare = |element: Element| {
            let bits = (0..space.tables().len()).flat_map(|it| space.bits_that_yield(&block.layout, it, element));
            bits.fold(Lanes::ALL, |spare, bit| spare & !block.bits[bit])
        };
        let elements = |sort: SortId| 0..if space.can_build(sort) { block.layout.sizes[sort] } else { 0 };
        let of_sort = |sort: SortId| elements(sort).map(|it| is_spare((sort, it))).collect();
        Self((0..space.enumerations.len()).map(of_sort).collect())
    }

    /// Then the run builds nothing.
    pub(crate) fn is_empty(&self) -> bool {
        self.0.iter().all(Vec::is_empty)
    }

    pub(crate) fn of(&self, (sort, element): Element) -> Lanes {
        self.0.get(sort).and_then(|it| it.get(element)).copied().unwrap_or(Lanes::NONE)
    }

    pub(crate) fn use_up(&mut self, (sort, element): Element, lanes: Lanes) {
        if let Some(spare) = self.0[sort].get_mut(element) {
            *spare = *spare & !lanes;
        }
    }

    /// Of a block that [`Block::repeat`] has made from one lane of each of some others.
    pub fn repeat(lanes: &[(&Self, usize)]) -> Self {
        let lane = |sort: SortId, element: usize, lane: usize| {
            let (spares, lane) = lanes[lane % lanes.len()];
            spares.0[sort][element].get(lane)
        };
        let of_sort = |(sort, elements): (SortId, &Vec<Lanes>)| {
            (0..elements.len()).map(|element| Lanes::from_fn(|it| lane(sort, element, it))).collect()
        };
        Self(lanes.iter().take(1).flat_map(|(first, _)| &first.0).enumerate().map(of_sort).collect())
    }
}
