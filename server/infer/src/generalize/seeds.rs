//! Likely lemmas that can be read off the model, and that a learner would take too long to reach.

use std::sync::Arc;

use pyv_finite::Space;
use pyv_logic::{Sort, Term, Var};
use pyv_transform::quorum_witnesses;

use crate::api::Ablation;
use crate::lemma::{Lemma, Origin};
use crate::problem::Problem;

/// Like any lemma, one is pushed only once something rests on it.
pub fn seeds(problem: &Problem) -> Vec<Arc<Lemma>> {
    let (space, system) = (&problem.space, &problem.space.system);
    if !problem.options.uses(Ablation::Seeds) {
        return Vec::new();
    }
    let lemma = |term: Term| {
        let is_in_epr = problem.edges.admit(system, &term) && problem.edges.admit(system, &term.clone().negate());
        problem
            .lemmas
            .make(term, Origin::Learnt { is_in_epr })
            .filter(|it| problem.can_ground(it) && !problem.is_rejected(it))
    };
    type_invariants(space)
        .into_iter()
        .chain(quorum_witnesses(system))
        .filter(|it| !it.binds(Sort::Int))
        .filter_map(lemma)
        .collect()
}

/// That mutable symbols keep to the named values of an enumeration which no axiom closes. Each has a literal for each value.
fn type_invariants(space: &Space) -> Vec<Term> {
    let mut lemmas = Vec::new();
    let symbols = space.system.signature.symbols.iter().zip(space.tables()).enumerate();
    for (symbol, (_, table)) in symbols.filter(|(_, (it, table))| it.is_mutable() && !table.is_number) {
        let var = |(&sort, id)| Var { id, sort: Sort::Named(sort), name: "X".into() };
        let vars: Vec<Var> = table.sorts.iter().zip(0..).map(var).collect();
        let mut arguments: Vec<Term> = vars.iter().cloned().map(Term::Var).collect();
        let atom = match arguments.pop_if(|_| table.is_function) {
            Some(result) => Term::app(symbol, 0, arguments).equals(result),
            None => Term::app(symbol, 0, arguments),
        };
        for (var, enumeration) in vars.iter().zip(table.sorts.iter().map(|&sort| &space.enumerations[sort])) {
            if !enumeration.is_closed && !enumeration.values.is_empty() {
                let is_named = |&value: &usize| Term::Var(var.clone()).equals(Term::app(value, 0, Vec::new()));
                let disjuncts = [atom.clone().negate()].into_iter().chain(enumeration.values.iter().map(is_named));
                lemmas.push(Term::forall(vars.clone(), Term::or(disjuncts)));
            }
        }
    }
    lemmas
}
