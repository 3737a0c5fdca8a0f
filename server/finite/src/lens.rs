//! States as separation sees them: with no digits, and with a relation for each of some comparisons.
//!
//! These relations are computed from a state when it is looked at. No solver and no simulation has to carry them.

use std::sync::Arc;

use pyv_logic::{Definition, Mutability, Sort, SymbolId, tuples};

use crate::states::Layouts;
use crate::{Formula, Space, States, Table, Truth, work};

pub struct Lens {
    space: Arc<Space>,
    /// Those of the space, and then one for each formula.
    tables: Vec<Table>,
    formulas: Vec<Formula>,
    layouts: Layouts,
}

impl Lens {
    /// `None` if an atom has a parameter of no named sort, or cannot be grounded.
    pub fn new(space: &Arc<Space>, atoms: &[Definition]) -> Option<Self> {
        let table = |Definition { parameters, body, .. }: &Definition| {
            let sorts = parameters.iter().map(|it| if let Sort::Named(sort) = it.sort { Some(sort) } else { None });
            let mutability = body.symbols().into_iter().map(|it: SymbolId| space.tables[it].mutability).max();
            let mutability = mutability.unwrap_or(Mutability::Immutable);
            Some(Table { sorts: sorts.collect::<Option<_>>()?, mutability, ..Table::FLAG })
        };
        Some(Self {
            tables: space.tables().iter().cloned().map(Some).chain(atoms.iter().map(table)).collect::<Option<_>>()?,
            formulas: atoms.iter().map(|it| space.compile_open(&it.parameters, &it.body)).collect::<Option<_>>()?,
            space: space.clone(),
            layouts: Layouts::default(),
        })
    }

    /// A table of numbers keeps its place among them, but has no tuples.
    pub fn tables(&self) -> &[Table] {
        &self.tables
    }

    /// Whether it shows each state as it is.
    pub fn is_clear(&self) -> bool {
        self.space.numbers.is_none() && self.formulas.is_empty()
    }

    pub fn view<T: Truth>(&self, states: &States<T>) -> States<T> {
        if self.is_clear() {
            return states.clone();
        }
        let (own, mut sizes) = (self.space.tables(), states.layout.sizes.clone());
        self.space.numbers.iter().for_each(|it| sizes[it.digits] = 0);
        let plain = (0..own.len()).filter(|&it| !own[it].is_number);
        let mut bits: Vec<T> = plain.flat_map(|it| &states.bits[states.layout.bits(it)]).copied().collect();
        for (table, formula) in self.tables[own.len()..].iter().zip(&self.formulas) {
            bits.extend(tuples(&sizes, &table.sorts).map(|tuple| formula.holds_at(states, &tuple)));
        }
        (work::BIT * bits.len()).spend();
        States { layout: self.layouts.get(&self.tables, &sizes), bits }
    }
}
