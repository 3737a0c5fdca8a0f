//! Smallest models: fewest elements, then fewest tuples, then numbers near zero.

use itertools::Itertools;
use pyv_logic::{Cancel, Sort, SortId, SymbolId, Term, Ticks, Var};

use crate::outcome::Outcome;
use crate::problem::Problem;
use crate::small::{Search, Small, is_minimized};
use crate::z3::Running;
use crate::{Answer, Query, Settings, Witness, solve};

/// The smallest model so far is still worth confirming when the search has been stopped.
const CONFIRMING_WORK: Ticks = Ticks::millions(500);

/// A model of `query` that is as small as can be found before `cancel` says stop.
///
/// The tuples of a relation marked `@no_minimize` do not count.
pub fn shrink(query: &Query, witness: Witness, cancel: &Cancel) -> Witness {
    by_grounding(query, &witness, cancel).unwrap_or_else(|| by_asking(query, witness, cancel))
}

fn by_grounding(query: &Query, witness: &Witness, cancel: &Cancel) -> Option<Witness> {
    let problem = Problem::new(query);
    let sizes = witness.states[0].sizes.clone();
    let stored = witness.states.iter().flat_map(|it| it.tables.iter().flatten());
    let width = pyv_finite::width_for(stored.chain(&witness.values).copied());
    let search = move |stop: &Cancel| {
        let small = Small::new(&problem, stop)?;
        // Z3's universes are often far too large to ground, while a tiny one will do.
        for bound in 1..=sizes.iter().copied().fold(1, usize::max) {
            let bounds = sizes.iter().map(|&size| size.max(2).min(bound)).collect();
            match small.find(bounds, width, stop) {
                Search::Found(mut found) => {
                    small.shrink(&mut found, stop);
                    return Some(small.outcome(&found, &Cancel::default().within(CONFIRMING_WORK)));
                }
                Search::NoModel => {}
                Search::TooLarge | Search::Stopped => break,
            }
        }
        None
    };
    let Outcome::Sat(mut smaller) = Running::finish(cancel, move |_, stop| search(stop))?? else {
        return None;
    };
    smaller.values.truncate(query.free.len());
    Some(smaller)
}

/// Far slower, but it copes with a query that is too large to ground, or has a quantifier over `int`.
fn by_asking(query: &Query, mut witness: Witness, cancel: &Cancel) -> Witness {
    let mut formulas = query.formulas.to_vec();
    let mut minimize = |least: usize, measure: &dyn Fn(&Witness) -> usize, at_most: &dyn Fn(usize) -> Term| {
        let smaller = (least..measure(&witness)).take_while(|_| !cancel.is_stopped()).find_map(|limit| {
            let formulas = [&formulas[..], &[at_most(limit)]].concat();
            match solve(&Query { formulas: &formulas, ..*query }, Settings::default(), cancel) {
                Answer::Sat(smaller) => Some(smaller),
                _ => None,
            }
        });
        smaller.into_iter().for_each(|smaller| witness = smaller);
        formulas.push(at_most(measure(&witness)));
    };
    for sort in 0..query.signature.sorts.len() {
        minimize(1, &|it| it.states[0].sizes[sort], &|size| at_most_elements(sort, size));
    }
    for (id, symbol) in query.signature.symbols.iter().enumerate().filter(|(_, it)| is_minimized(it)) {
        let tuples = |it: &Witness| it.states[0].tables[id].iter().filter(|&&value| value != 0).count();
        minimize(0, &tuples, &|count| at_most_tuples(id, &symbol.arguments, count));
    }
    witness
}

fn at_most_elements(sort: SortId, size: usize) -> Term {
    at_most(&[sort], size, |_| Term::Bool(true))
}

fn at_most_tuples(relation: SymbolId, sorts: &[SortId], count: usize) -> Term {
    at_most(sorts, count, |tuple| Term::app(relation, 0, tuple))
}

/// There are `count` tuples, and each one that passes `test` is among them.
fn at_most(sorts: &[SortId], count: usize, test: impl Fn(Vec<Term>) -> Term) -> Term {
    let tuple = |index: usize| {
        let ids = (index * sorts.len()) as u32..;
        sorts.iter().zip(ids).map(|(&sort, id)| Var { id, sort: Sort::Named(sort), name: "X".into() }).collect_vec()
    };
    let terms = |index: usize| tuple(index).into_iter().map(Term::Var);
    let listed = (0..count).map(|index| Term::and(terms(count).zip(terms(index)).map(|(a, b)| a.equals(b))));
    let body = test(terms(count).collect()).implies(Term::or(listed));
    Term::exists((0..count).flat_map(tuple).collect(), Term::forall(tuple(count), body))
}
