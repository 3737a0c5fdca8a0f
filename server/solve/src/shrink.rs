//! Smallest models.

use pyv_logic::{Cancel, Sort, SortId, Term, Var};

use crate::{Answer, Query, Settings, Witness, solve};

pub fn shrink(query: &Query, mut witness: Witness, cancel: &Cancel) -> Witness {
    let mut formulas = query.formulas.to_vec();
    for sort in 0..query.signature.sorts.len() {
        for size in 1..=witness.states[0].sizes[sort] {
            formulas.push(at_most_elements(sort, size));
            if size == witness.states[0].sizes[sort] {
                break;
            }
            if let Answer::Sat(smaller) = solve(&Query { formulas: &formulas, ..*query }, Settings::default(), cancel) {
                witness = smaller;
                break;
            }
            formulas.pop();
        }
    }
    witness
}

pub(crate) fn at_most_elements(sort: SortId, size: usize) -> Term {
    let var = |id: usize| Var { id: id as u32, sort: Sort::Named(sort), name: "X".into() };
    let is_one_of = Term::or((0..size).map(|id| Term::Var(var(size)).equals(Term::Var(var(id)))));
    Term::exists((0..size).map(var).collect(), Term::forall(vec![var(size)], is_one_of))
}
