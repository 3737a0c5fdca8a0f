//! Rewrites a learnt lemma the way a person would put it.

use itertools::Itertools;
use pyv_logic::{Quantifier, Signature, Term, Var};

/// Pushes the inner quantifiers in, puts terms for the variables that only name them, and turns
/// clauses into implications. `lemma` is prenex, with negation at the atoms.
pub(crate) fn readable(signature: &Signature, lemma: &Term) -> Term {
    let (mut vars, mut body) = match lemma {
        Term::Quantified(Quantifier::Forall, vars, body) => (vars.clone(), push_in(body)),
        _ => (Vec::new(), push_in(lemma)),
    };
    vars.retain(|var| eliminate(Quantifier::Forall, var, &body).map(|simpler| body = simpler).is_none());
    Term::forall(vars, phrase(signature, &body))
}

fn push_in(term: &Term) -> Term {
    match term {
        Term::Quantified(quantifier, vars, body) => {
            vars.iter().rev().fold(push_in(body), |body, var| bind(*quantifier, var, body))
        }
        _ => term.clone(),
    }
}

/// The conjuncts of a term if `all`, else its disjuncts.
fn parts(all: bool, term: &Term) -> Vec<Term> {
    match (all, term) {
        (true, Term::And(list)) | (false, Term::Or(list)) => list.iter().flat_map(|it| parts(all, it)).collect(),
        _ => vec![term.clone()],
    }
}

fn join(all: bool, list: impl IntoIterator<Item = Term>) -> Term {
    if all { Term::and(list) } else { Term::or(list) }
}

fn bind(quantifier: Quantifier, var: &Var, body: Term) -> Term {
    let all = quantifier == Quantifier::Forall;
    if !body.has_free(var.id) {
        return body;
    }
    if let alike @ [_, _, ..] = &parts(all, &body)[..] {
        return join(all, alike.iter().map(|part| bind(quantifier, var, part.clone())));
    }
    let (mut inside, mut outside): (Vec<_>, Vec<_>) =
        parts(!all, &body).into_iter().partition(|it| it.has_free(var.id));
    if !outside.is_empty() {
        outside.push(bind(quantifier, var, join(!all, inside)));
        return join(!all, outside);
    }
    match eliminate(quantifier, var, &body).ok_or_else(|| (inside.len() == 1).then(|| inside.remove(0))) {
        Ok(simpler) => simpler,
        Err(Some(Term::Quantified(same, vars, body))) if same == quantifier => match eliminate(same, var, &body) {
            Some(simpler) => Term::quantified(same, vars, simpler),
            None => Term::quantified(same, [vec![var.clone()], vars].concat(), *body),
        },
        Err(_) => Term::quantified(quantifier, vec![var.clone()], body),
    }
}

/// `exists X. f(Y) = X & p(X)` is `p(f(Y))`, and so is `forall X. f(Y) != X | p(X)`.
fn eliminate(quantifier: Quantifier, var: &Var, body: &Term) -> Option<Term> {
    let all = quantifier == Quantifier::Forall;
    let mut list = parts(!all, body);
    let definitions = list.iter().enumerate().filter_map(|(index, part)| {
        let Term::Equal(left, right) = (if all { part.clone().negate() } else { part.clone() }) else {
            return None;
        };
        let is_var = |term: &Term| matches!(term, Term::Var(it) if it.id == var.id);
        let value = if is_var(&right) { *left } else { is_var(&left).then_some(*right)? };
        (!value.has_free(var.id)).then_some((index, value))
    });
    let (index, value) = definitions.min_by_key(|(_, value)| value.children().count()).filter(|_| list.len() > 1)?;
    list.remove(index);
    Some(join(!all, list).substitute(&[(var.id, value)]))
}

fn phrase(signature: &Signature, term: &Term) -> Term {
    let phrased = |all: bool| parts(all, term).iter().map(|it| phrase(signature, it)).collect_vec();
    match term {
        Term::Or(_) => implication(signature, phrased(false)),
        Term::And(_) => Term::and(phrased(true).into_iter().sorted_by_key(lateness)),
        Term::Quantified(Quantifier::Exists, vars, body) => {
            // Witnesses that go together are introduced together.
            let mut list = parts(true, body);
            match list
                .iter()
                .position(|it| matches!(it, Term::Quantified(Quantifier::Exists, ..)))
                .map(|at| list.remove(at))
            {
                Some(Term::Quantified(_, more, rest)) => {
                    list.push(*rest);
                    phrase(signature, &Term::exists([&vars[..], &more].concat(), Term::and(list)))
                }
                _ => Term::exists(vars.clone(), phrase(signature, body)),
            }
        }
        Term::Equal(left, right) if weight(left) > weight(right) => (**right).clone().equals((**left).clone()),
        _ => term.map_children(|it| phrase(signature, it)),
    }
}

/// Applications go to the left of an equation, and constants to the right.
fn weight(term: &Term) -> usize {
    match term {
        Term::App { arguments, .. } if arguments.is_empty() => 2,
        Term::App { .. } => 0,
        _ => 1,
    }
}

/// Facts come before their absence, equations after both, and quantifiers last.
fn lateness(term: &Term) -> usize {
    match term {
        Term::App { .. } => 0,
        Term::Not(inner) => lateness(inner) + 1,
        Term::Equal(..) => 2,
        _ => 4,
    }
}

fn implication(signature: &Signature, disjuncts: Vec<Term>) -> Term {
    let (mut given, mut claimed): (Vec<_>, Vec<_>) = disjuncts.into_iter().partition(|it| matches!(it, Term::Not(_)));
    // What is said of the state is the point of the lemma. Side conditions go before the arrow.
    let is_point = |it: &Term| lateness(it) == 4 || it.mentions_mutable(signature);
    if claimed.iter().any(is_point) {
        given.extend(claimed.extract_if(.., |it| !is_point(it)));
    }
    let mut given = given.into_iter().map(Term::negate).sorted_by_key(|it| (lateness(it), !is_point(it))).collect_vec();
    if claimed.is_empty() && given.last().is_some_and(|it| lateness(it) > 0 || !is_point(it)) {
        claimed.extend(given.pop().map(Term::negate));
    }
    claimed.sort_by_key(lateness);
    match (given.is_empty(), claimed.is_empty()) {
        (true, _) => Term::or(claimed),
        (_, true) => Term::and(given).negate(),
        _ => Term::and(given).implies(Term::or(claimed)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::Fixture;
    use crate::names::name_variables;

    #[test]
    fn lemmas_read_as_a_person_writes_them() {
        let fixture = Fixture::new(
            "sort node sort net_id sort round immutable relation le(round, round) immutable constant first: round
             mutable function id(node): net_id mutable relation up(node) mutable relation has(node, round)
             mutable relation heard(net_id)",
        );
        for (learnt, expected) in [
            ("forall A, B, C. up(A) | !has(A, B) | le(B, C)", "has(N, R1) & !le(R1, R2) -> up(N)"),
            ("forall A, B. A = B | !up(A) | !up(B)", "up(N1) & up(N2) -> N1 = N2"),
            ("forall A, B. B = A | !up(A) | !up(B)", "up(N1) & up(N2) -> N1 = N2"),
            ("exists A. exists B. up(A) & has(A, B)", "exists N:node, R:round. up(N) & has(N, R)"),
            ("forall A, B. !up(A) | !has(A, B)", "!(up(N) & has(N, R))"),
            ("forall A, B. first != B | !has(A, B)", "!has(N, first)"),
            ("forall A, B. first = B | !has(A, B)", "has(N, R) -> R = first"),
            ("forall A, B. id(A) != B | !up(A) | heard(B)", "up(N) -> heard(id(N))"),
            (
                "forall A. exists B. !up(A) | !le(B, first) & has(A, B)",
                "up(N) -> exists R:round. has(N, R) & !le(R, first)",
            ),
            ("exists A. exists B. id(A) = B & heard(B)", "exists N:node. heard(id(N))"),
            (
                "forall A. exists B. forall C. !heard(A) | !up(C) | has(C, B)",
                "heard(NI) -> exists R:round. forall N:node. up(N) -> has(N, R)",
            ),
        ] {
            let (model, signature) = (&fixture.model, &fixture.model.system.signature);
            let term = readable(signature, &model.parse_formula(learnt).unwrap());
            assert_eq!(pyv_logic::print(signature, &name_variables(signature, &model.names, &term)), expected);
        }
    }
}
