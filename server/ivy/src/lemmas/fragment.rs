//! Tells when `ivy_check` may refuse a proof, as it does any outside its decidable fragment.
//!
//! Ivy's own test is finer, since it keeps apart the arguments of one type. So this one may warn of a proof that passes.

use std::collections::BTreeSet;

use itertools::Itertools;
use pyv_check::sort_edges;
use pyv_logic::{Sort, SortId, Term};
use pyv_model::Model;
use pyv_syntax::Diagnostic;

/// The warning for a model with these lemmas added, at its first claim.
pub fn fragment_warning(model: &Model, lemmas: &[Term]) -> Option<Diagnostic> {
    let system = &model.system;
    let claims = system.claims.iter().map(|it| &it.formula).chain(lemmas);
    let negated = claims.clone().map(|it| it.clone().negate()).collect_vec();
    let bodies = system.transitions.iter().map(|it| &it.body);
    let formulas = system.axioms.iter().chain(bodies).chain(claims).chain(&negated).collect_vec();
    let edges: BTreeSet<(SortId, SortId)> = formulas.iter().flat_map(|it| sort_edges(system, it)).collect();
    let reason = match cycle(&edges) {
        Some(cycle) => {
            let names = cycle.iter().chain(cycle.first()).map(|&it| &system.signature.sorts[it].name).join(" -> ");
            format!("functions and `exists` form the cycle `{names}`")
        }
        None if formulas.iter().any(|it| binds_integer(it)) => "it quantifies over an interpreted type".to_owned(),
        None => return None,
    };
    let message = format!("`ivy_check` may refuse this proof as outside its decidable fragment: {reason}");
    Some(Diagnostic::warning("outside-fragment", model.places.claims.first()?.head, message))
}

fn binds_integer(formula: &Term) -> bool {
    formula.contains(&|it| matches!(it, Term::Quantified(_, vars, _) if vars.iter().any(|var| var.sort == Sort::Int)))
}

fn cycle(edges: &BTreeSet<(SortId, SortId)>) -> Option<Vec<SortId>> {
    let sorts = edges.iter().map(|it| it.0.max(it.1) + 1).max()?;
    crate::graph::find_cycle(sorts, |from| edges.range((from, 0)..(from + 1, 0)).map(|it| it.1).collect())
}
