//! Recognises enumerations: sorts with immutable constants that the axioms make distinct.
//!
//! Left to a solver, such constants are a pigeonhole problem at every smaller size, and give each model
//! a factorial number of copies. So they are fixed as the first elements of their sort.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use pyv_logic::{Mutability, Quantifier, Signature, Sort, SortId, SymbolId, System, Term};

/// Two distinct constants of a sort that has other elements are more often `nil` and `head` than an enumeration.
const LEAST_OPEN_VALUES: usize = 3;

/// It has no values if its sort is no enumeration.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Enumeration {
    /// The constant that names each of the first elements.
    pub values: Vec<SymbolId>,
    /// Whether an axiom says that the sort has no other element.
    pub is_closed: bool,
}

/// One for each sort.
pub(crate) fn find_enumerations(system: &System) -> Vec<Enumeration> {
    let (signature, axioms) = (&system.signature, system.axioms.iter().flat_map(Term::conjuncts).collect::<Vec<_>>());
    let pairs = axioms.iter().filter_map(|axiom| distinct_pair(signature, axiom));
    let distinct: BTreeSet<(SymbolId, SymbolId)> = pairs.flat_map(|(a, b)| [(a, b), (b, a)]).collect();
    let are_distinct = |values: &Vec<SymbolId>| {
        values.iter().enumerate().all(|(at, &a)| values[..at].iter().all(|&b| distinct.contains(&(a, b))))
    };
    let of_sort = |sort: SortId| {
        if let Some(values) = axioms.iter().filter_map(|it| listed_elements(signature, sort, it)).find(are_distinct) {
            return Enumeration { values, is_closed: true };
        }
        let values = clique(signature, sort, &distinct);
        // Fixing a total order breaks more symmetry, and the two cannot both be fixed.
        let may_be_ordered = signature.symbols.iter().any(|it| !it.is_mutable() && it.arguments == [sort, sort]);
        let is_enumeration = values.len() >= LEAST_OPEN_VALUES && !may_be_ordered;
        if is_enumeration { Enumeration { values, is_closed: false } } else { Enumeration::default() }
    };
    (0..signature.sorts.len()).map(of_sort).collect()
}

fn constant(signature: &Signature, term: &Term) -> Option<SymbolId> {
    let Term::App { symbol, arguments, .. } = term else {
        return None;
    };
    (arguments.is_empty() && signature.symbols[*symbol].mutability == Mutability::Immutable).then_some(*symbol)
}

/// `a != b`
fn distinct_pair(signature: &Signature, axiom: &Term) -> Option<(SymbolId, SymbolId)> {
    let Term::Not(equation) = axiom else {
        return None;
    };
    let Term::Equal(left, right) = &**equation else {
        return None;
    };
    Some((constant(signature, left)?, constant(signature, right)?)).filter(|(left, right)| left != right)
}

/// The constants of `forall X. X = a | X = b | ...`
fn listed_elements(signature: &Signature, sort: SortId, axiom: &Term) -> Option<Vec<SymbolId>> {
    let Term::Quantified(Quantifier::Forall, vars, body) = axiom else {
        return None;
    };
    (vars.len() == 1 && vars[0].sort == Sort::Named(sort)).then_some(())?;
    let (mut values, mut pending) = (BTreeSet::new(), vec![&**body]);
    while let Some(disjunct) = pending.pop() {
        match disjunct {
            Term::Or(parts) => pending.extend(parts),
            Term::Equal(var, value) | Term::Equal(value, var) if matches!(**var, Term::Var(_)) => {
                values.insert(constant(signature, value)?);
            }
            _ => return None,
        }
    }
    (!values.is_empty()).then(|| values.into_iter().collect())
}

/// Constants of the sort that all differ, chosen greedily from those that differ from the most.
fn clique(signature: &Signature, sort: SortId, distinct: &BTreeSet<(SymbolId, SymbolId)>) -> Vec<SymbolId> {
    let degree = |symbol: SymbolId| distinct.range((symbol, 0)..(symbol + 1, 0)).count();
    let is_of_sort = |&symbol: &SymbolId| signature.symbols[symbol].result == Sort::Named(sort) && degree(symbol) > 0;
    let mut candidates: Vec<SymbolId> = (0..signature.symbols.len()).filter(is_of_sort).collect();
    candidates.sort_by_cached_key(|&symbol| Reverse(degree(symbol)));
    let mut values = Vec::new();
    for candidate in candidates {
        if values.iter().all(|&value| distinct.contains(&(candidate, value))) {
            values.push(candidate);
        }
    }
    values.sort_unstable();
    values
}
