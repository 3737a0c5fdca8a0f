//! Finds the relations that the axioms make total orders.
//!
//! Fixing such a relation to the order of the indices removes every symmetry of its sort.

use std::sync::Arc;

use pyv_logic::{Mutability, Sort, SortId, Term, Ticks, Var};

use crate::{Space, Unrolling};

/// A step with more gates than this takes too long to ground for what an order saves.
const MOST_GATES: f64 = 1e6;
/// For one sort. The usual axioms take under a hundredth of this, and hard ones must not hold up the search.
const PATIENCE: Ticks = Ticks::millions(200);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Order {
    pub table: usize,
    pub is_strict: bool,
}

impl Order {
    pub fn relates(self, left: usize, right: usize) -> bool {
        left < right || left == right && !self.is_strict
    }
}

/// The test is at small sizes only. A wrong guess hides some states, and so costs time, not soundness.
pub(crate) fn find_orders(space: &Arc<Space>) -> Vec<Option<Order>> {
    let sorts = space.system.signature.sorts.len();
    (0..sorts)
        .map(|sort| {
            let tables = space.tables().iter().enumerate();
            let mut binary = tables
                .filter(|(_, it)| it.mutability == Mutability::Immutable && !it.is_function && it.sorts == [sort, sort])
                .peekable();
            binary.peek().filter(|_| !space.is_enumeration(sort))?;
            let mut bounds = vec![2; sorts];
            bounds[sort] = 4;
            let bounds = space.fit(&bounds);
            let mut query = (space.ground_size(&bounds) < MOST_GATES).then(|| Unrolling::new(space, bounds, 0))?;
            let cancel = space.cancel.within(PATIENCE);
            let large = query.has_more_than(sort, 2)?;
            query.solve(&[large], &cancel)?.then_some(())?;
            binary.flat_map(|(table, _)| [false, true].map(|is_strict| Order { table, is_strict })).find(|&order| {
                space.compile(&laws(order, sort).negate()).is_some_and(|broken| {
                    let broken = query.assume(&broken, 0);
                    query.solve(&[broken], &cancel) == Some(false)
                })
            })
        })
        .collect()
}

fn laws(order: Order, sort: SortId) -> Term {
    let vars: Vec<Var> = (0..3).map(|id| Var { id, sort: Sort::Named(sort), name: "X".into() }).collect();
    let var = |index: usize| Term::Var(vars[index].clone());
    let below = |left: usize, right: usize| Term::app(order.table, 0, vec![var(left), var(right)]);
    let laws = Term::and([
        below(0, 0).equals(Term::Bool(!order.is_strict)),
        Term::or([var(0).equals(var(1)), below(0, 1).equals(below(1, 0).negate())]),
        Term::and([below(0, 1), below(1, 2)]).implies(below(0, 2)),
    ]);
    Term::forall(vars, laws)
}
