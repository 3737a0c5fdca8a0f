//! Chooses among the equivalent forms of a learnt lemma.

use itertools::Itertools;
use pyv_finite::Space;
use pyv_logic::{Equivalences, Quantifier, Signature, Term, Var, miniscope, negation_normal_form};

use super::values::ValueSet;

/// Pushes the inner quantifiers in, puts terms for the variables that only name them, and turns
/// clauses into implications. `lemma` has no connective but `!`, `&` and `|`.
pub fn phrase(space: &Space, lemma: &Term) -> Term {
    let signature = &space.system.signature;
    let (outer, body) = match lemma {
        Term::Quantified(Quantifier::Forall, vars, body) => (vars.clone(), &**body),
        _ => (Vec::new(), lemma),
    };
    let body =
        with_memberships(space, &negation_normal_form(signature, body, Equivalences::Keep).unwrap_or(body.clone()));
    let (outer, body) = eliminate_all(Quantifier::Forall, outer, inline_names(&miniscope(&body)));
    let (outer, body) = with_premises_in_front(outer, &body);
    Term::forall(outer, arrange(signature, &body))
}

/// `(forall X. !p(X)) | q` is `p(X) -> q`. An alternation reads better with its universals in front, too.
fn with_premises_in_front(mut outer: Vec<Var>, body: &Term) -> (Vec<Var>, Term) {
    let (mut waiting, mut disjuncts) = (parts(false, body), Vec::new());
    let mut next_id = Term::forall(outer.clone(), body.clone()).fresh_id();
    waiting.reverse();
    while let Some(disjunct) = waiting.pop() {
        match disjunct {
            Term::Quantified(Quantifier::Forall, vars, inner) if is_premise(&inner) || inner.has_quantifier() => {
                let (fresh, opened) = inner.with_fresh_variables(&vars, next_id);
                outer.extend(fresh);
                next_id = opened.fresh_id().max(next_id + vars.len() as u32);
                waiting.extend(parts(false, &opened).into_iter().rev());
            }
            other => disjuncts.push(other),
        }
    }
    (outer, Term::or(disjuncts))
}

fn is_premise(body: &Term) -> bool {
    parts(false, body).iter().all(|it| matches!(it, Term::Not(_)))
}

/// Writes each set of values as a disjunction of equations, which miniscoping leaves whole if it is negated.
fn with_memberships(space: &Space, term: &Term) -> Term {
    match ValueSet::excluded_by(space, term) {
        Some(set) => set.smaller_complement(space).map_or_else(|| set.membership().negate(), |it| it.membership()),
        None => term.map_children(|it| with_memberships(space, it)),
    }
}

/// Joins quantifiers that follow one another, and drops those whose variable only names a term.
fn inline_names(term: &Term) -> Term {
    let Term::Quantified(quantifier, vars, body) = term else {
        return term.map_children(inline_names);
    };
    let (vars, body) = match inline_names(body) {
        Term::Quantified(same, more, rest) if same == *quantifier => ([&vars[..], &more].concat(), *rest),
        body => (vars.clone(), body),
    };
    let (vars, body) = eliminate_all(*quantifier, vars, body);
    Term::quantified(*quantifier, vars, body)
}

fn eliminate_all(quantifier: Quantifier, mut vars: Vec<Var>, mut body: Term) -> (Vec<Var>, Term) {
    vars.retain(|var| eliminate(quantifier, var, &body).map(|simpler| body = simpler).is_none());
    (vars, body)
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

fn arrange(signature: &Signature, term: &Term) -> Term {
    let arranged = |all: bool| parts(all, term).iter().map(|it| arrange(signature, it)).collect_vec();
    match term {
        Term::Or(_) => implication(signature, arranged(false)),
        Term::And(_) => Term::and(arranged(true).into_iter().sorted_by_key(lateness)),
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
                    arrange(signature, &Term::exists([&vars[..], &more].concat(), Term::and(list)))
                }
                _ => Term::exists(vars.clone(), arrange(signature, body)),
            }
        }
        Term::Equal(left, right) if weight(left) > weight(right) => (**right).clone().equals((**left).clone()),
        _ => term.map_children(|it| arrange(signature, it)),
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
        Term::Not(inner) if !matches!(**inner, Term::Compare(..)) => lateness(inner) + 1,
        Term::Not(_) | Term::Equal(..) | Term::Compare(..) => 2,
        Term::Or(parts) if parts.iter().all(|it| matches!(it, Term::Equal(..))) => 2,
        _ => 4,
    }
}

fn implication(signature: &Signature, disjuncts: Vec<Term>) -> Term {
    // An inequality reads as well either way round, so it is a conclusion only for want of another.
    let is_inequality = |it: &Term| matches!(it.clone().negate(), Term::Compare(..)) || matches!(it, Term::Compare(..));
    let (mut inequalities, others): (Vec<_>, Vec<_>) = disjuncts.into_iter().partition(is_inequality);
    let (mut given, mut claimed): (Vec<_>, Vec<_>) = others.into_iter().partition(|it| matches!(it, Term::Not(_)));
    // What is said of the state is the point of the lemma. Side conditions go before the arrow.
    let is_point = |it: &Term| lateness(it) == 4 || it.mentions_mutable(signature);
    let is_exclusion = |it: &Term| matches!(it, Term::Equal(..)) && given.len() > 1;
    if !claimed.iter().any(|it| is_point(it) || is_exclusion(it)) {
        let last = inequalities.iter().position_max_by_key(|it| (is_point(it), it.symbols().len()));
        claimed.extend(last.map(|it| inequalities.remove(it)));
    }
    given.extend(inequalities);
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
    use crate::wording::names::name_variables;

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
            ("forall A. exists B. forall C. !has(C, A) | heard(B)", "has(N, R) -> exists NI:net_id. heard(NI)"),
            ("exists A. exists B. id(A) = B & heard(B)", "exists N:node. heard(id(N))"),
            (
                "forall A. exists B. forall C. !heard(A) | !up(C) | has(C, B)",
                "heard(NI) -> exists R:round. forall N:node. up(N) -> has(N, R)",
            ),
        ] {
            let (model, signature) = (&fixture.model, &fixture.model.system.signature);
            let term = phrase(&fixture.space, &model.parse_formula(learnt).unwrap());
            assert_eq!(pyv_logic::print(signature, &name_variables(signature, &model.names, &term)), expected);
        }
    }
}
