//! The quantified premises of a proof that the user has begun, as atoms for the lemmas that it lacks.

use itertools::Itertools;
use pyv_logic::{Definition, Equivalences, Quantifier, Sort, System, Term, negation_normal_form};

use crate::canonical::numbered;

/// One for each part of an `invariant` that keeps it from being a universal clause: `exists Q. forall N. ...` before the
/// arrow, or the negation of `exists X. ...` after it. Their name is for the log, and no model can have it.
pub fn stated_premises(system: &System) -> Vec<Definition> {
    let invariants = system.claims.iter().filter(|it| !it.is_safety);
    let normal =
        invariants.filter_map(|it| negation_normal_form(&system.signature, &it.formula, Equivalences::Keep).ok());
    let premise = |part: Term| {
        let (parameters, body) = numbered(&part.negate());
        let is_finite = parameters.iter().all(|it| matches!(it.sort, Sort::Named(_))) && !body.binds(Sort::Int);
        is_finite.then(|| Definition { name: "stated?".into(), parameters, body })
    };
    let parts = normal.flat_map(|it| it.children().flat_map(existential_parts).collect_vec());
    parts.filter_map(premise).unique_by(|it| it.body.clone()).collect()
}

/// The largest subformulas that are only quantifiers down to an `exists`.
fn existential_parts(term: &Term) -> Vec<Term> {
    if is_existential(term) { vec![term.clone()] } else { term.children().flat_map(existential_parts).collect() }
}

fn is_existential(term: &Term) -> bool {
    matches!(term, Term::Quantified(quantifier, _, body) if *quantifier == Quantifier::Exists || is_existential(body))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_premise_that_two_invariants_share_is_one_atom_and_a_safety_property_gives_none() {
        let source = "sort node sort team immutable relation on(node, team) mutable relation signed(node, node)
            mutable relation boss(node) mutable relation paid(node)
            safety paid(N) -> exists M. boss(M)
            invariant (exists T. forall M. on(M, T) -> signed(M, N)) -> boss(N)
            invariant paid(A) & (exists U. forall B. on(B, U) -> signed(B, A)) -> boss(A)
            invariant boss(N) -> forall M. paid(M)";
        let model = pyv_model::analyze(source).model.unwrap();
        let [atom] = &stated_premises(&model.system)[..] else { panic!() };
        let outline = |it: &Term| crate::Outline::new(&model.system.signature, it).unwrap();
        let expected = model.parse_formula("forall N. exists T. forall M. on(M, T) -> signed(M, N)").unwrap();
        assert!(outline(&Term::forall(atom.parameters.clone(), atom.body.clone())).matches(&outline(&expected)));
    }
}
