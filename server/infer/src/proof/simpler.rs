//! Formulas that a reviewer would rather read than a given lemma. Each is smaller, so replacing comes to an end.

use itertools::Itertools;
use pyv_finite::Space;
use pyv_logic::{Quantifier, Sort, Term, Var};

/// They need not be equivalent to `lemma`, which is prenex, with negation at the atoms.
pub fn plainer_forms(space: &Space, lemma: &Term) -> Vec<Term> {
    let (outer, body) = match lemma {
        Term::Quantified(Quantifier::Forall, vars, body) => (&vars[..], &**body),
        _ => (&[][..], lemma),
    };
    let bodies = with_a_witness_named(space, outer, body).into_iter().chain(with_a_bound_named(space, outer, body));
    bodies.map(|body| Term::forall(outer.iter().filter(|it| body.has_free(it.id)).cloned().collect(), body)).collect()
}

fn constants(space: &Space, sort: Sort) -> impl Iterator<Item = Term> {
    let symbols =
        space.system.signature.symbols.iter().positions(move |it| it.arguments.is_empty() && it.result == sort);
    symbols.map(|symbol| Term::app(symbol, 0, Vec::new()))
}

/// `votes(N1, N2)` for `exists N3. votes(N3, N2)`, with the rest of its cube or without.
fn with_a_witness_named(space: &Space, outer: &[Var], body: &Term) -> Vec<Term> {
    let Term::Quantified(Quantifier::Exists, vars, inner) = body else {
        return Vec::new();
    };
    let [witness] = &vars[..] else {
        return Vec::new();
    };
    let variables = outer.iter().filter(|it| it.sort == witness.sort).cloned().map(Term::Var);
    let named = variables.chain(constants(space, witness.sort)).map(|it| inner.substitute(&[(witness.id, it)]));
    named.flat_map(|it| without_a_conjunct(&it).into_iter().chain([it])).collect()
}

/// `next = zero` for `le(next, T)`, where nothing else reads `T`.
fn with_a_bound_named(space: &Space, outer: &[Var], body: &Term) -> Vec<Term> {
    let disjuncts = if let Term::Or(parts) = body { parts } else { std::slice::from_ref(body) };
    let mut forms = Vec::new();
    for var in outer.iter().filter(|it| matches!(it.sort, Sort::Named(sort) if space.is_ordered(sort))) {
        let Ok(index) = disjuncts.iter().positions(|it| it.has_free(var.id)).exactly_one() else {
            continue;
        };
        let atom = if let Term::Not(atom) = &disjuncts[index] { atom } else { &disjuncts[index] };
        let others = atom.children().filter(|it| !it.has_free(var.id) && it.sort(&space.system.signature) == var.sort);
        if let (Term::App { .. }, Ok(bounded)) = (atom, others.exactly_one()) {
            let equations = constants(space, var.sort).map(|constant| constant.equals(bounded.clone()));
            forms.extend(equations.map(|it| Term::or([&disjuncts[..index], &[it], &disjuncts[index + 1..]].concat())));
        }
    }
    forms
}

/// Each is weaker than `term`, which is in negation normal form.
pub fn without_a_conjunct(term: &Term) -> Vec<Term> {
    match term {
        Term::And(parts) => {
            (0..parts.len()).rev().map(|index| Term::and([&parts[..index], &parts[index + 1..]].concat())).collect()
        }
        Term::Or(parts) => {
            let with = |index: usize, part: Term| Term::or([&parts[..index], &[part], &parts[index + 1..]].concat());
            let each = |(index, part)| without_a_conjunct(part).into_iter().map(move |weaker| with(index, weaker));
            parts.iter().enumerate().flat_map(each).collect()
        }
        Term::Quantified(quantifier, vars, body) => {
            without_a_conjunct(body).into_iter().map(|it| Term::quantified(*quantifier, vars.clone(), it)).collect()
        }
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::Fixture;

    #[test]
    fn a_witness_or_a_bound_gets_a_name() {
        let fixture = Fixture::new(
            "sort node sort ticket immutable constant zero: ticket immutable relation le(ticket, ticket)
             axiom le(X, X) & (le(X, Y) & le(Y, Z) -> le(X, Z)) & (le(X, Y) & le(Y, X) -> X = Y) & (le(X, Y) | le(Y, X))
             mutable relation holds(node, ticket) mutable relation votes(node, node) mutable relation leader(node)",
        );
        for (lemma, plainer) in [
            ("forall N, T, U. !holds(N, T) | le(T, U)", "!holds(N, T) | zero = T"),
            (
                "forall A, B. exists C. !leader(A) | !leader(B) | votes(C, B) & leader(C)",
                "!leader(A) | !leader(B) | votes(A, B)",
            ),
        ] {
            let forms = plainer_forms(&fixture.space, &fixture.model.parse_formula(lemma).unwrap());
            let texts = forms.iter().map(|it| pyv_logic::print(&fixture.model.system.signature, it)).collect_vec();
            assert!(texts.iter().any(|it| it == plainer), "{texts:#?}");
        }
    }
}
