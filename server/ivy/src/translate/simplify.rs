//! Constructors that fold what is plain at a glance, so that an update reads as a person would write it.

use pyv_logic::{Comparison, Quantifier, Term, Var};

pub fn not(term: Term) -> Term {
    term.negate()
}

pub fn and(parts: impl IntoIterator<Item = Term>) -> Term {
    connect(parts, true)
}

pub fn or(parts: impl IntoIterator<Item = Term>) -> Term {
    connect(parts, false)
}

/// A conjunction if `unit` is true, and otherwise a disjunction.
fn connect(parts: impl IntoIterator<Item = Term>, unit: bool) -> Term {
    let flat: Vec<Term> = parts.into_iter().flat_map(|it| operands(it, unit)).collect();
    // As in `p & !p`, which `if p { p := false }` leaves.
    let is_opposed = matches!(&flat[..], [Term::Not(a), b] | [b, Term::Not(a)] if **a == *b);
    match unit {
        _ if is_opposed || flat.contains(&Term::Bool(!unit)) => Term::Bool(!unit),
        true => Term::and(flat),
        false => Term::or(flat),
    }
}

fn operands(term: Term, unit: bool) -> Vec<Term> {
    match (term, unit) {
        (Term::And(parts), true) | (Term::Or(parts), false) => parts,
        (Term::Bool(value), _) if value == unit => Vec::new(),
        (other, _) => vec![other],
    }
}

pub fn implies(premise: Term, conclusion: Term) -> Term {
    match (premise, conclusion) {
        (Term::Bool(true), conclusion) => conclusion,
        (Term::Bool(false), _) | (_, Term::Bool(true)) => Term::Bool(true),
        (premise, Term::Bool(false)) => not(premise),
        (premise, conclusion) => premise.implies(conclusion),
    }
}

pub fn equal(left: Term, right: Term) -> Term {
    match (left, right) {
        (left, right) if left == right => Term::Bool(true),
        (Term::Bool(true), other) | (other, Term::Bool(true)) => other,
        (Term::Bool(false), other) | (other, Term::Bool(false)) => not(other),
        (left, right) => left.equals(right),
    }
}

pub fn compare(comparison: Comparison, left: Term, right: Term) -> Term {
    Term::Compare(comparison, Box::new(left), Box::new(right))
}

pub fn ite(condition: Term, then: Term, otherwise: Term) -> Term {
    match (condition, then, otherwise) {
        (Term::Bool(true), only, _) | (Term::Bool(false), _, only) => only,
        (_, then, otherwise) if then == otherwise => then,
        (condition, Term::Bool(true), otherwise) => or([otherwise, condition]),
        (condition, Term::Bool(false), otherwise) => and([otherwise, not(condition)]),
        (condition, then, Term::Bool(true)) => or([not(condition), then]),
        (condition, then, Term::Bool(false)) => and([condition, then]),
        (outer, Term::Ite(inner, then, rest), otherwise) if *rest == otherwise => {
            ite(and([outer, *inner]), *then, otherwise)
        }
        (condition, then, otherwise) => Term::Ite(Box::new(condition), Box::new(then), Box::new(otherwise)),
    }
}

/// The value after a branch. What both sides start with, such as the value before it, is written once.
pub fn merge(condition: &Term, then: Term, otherwise: Term) -> Term {
    for unit in [false, true] {
        let (mut left, mut right) = (operands(then.clone(), unit), operands(otherwise.clone(), unit));
        let shared = left.iter().zip(&right).take_while(|(a, b)| a == b).count();
        if shared > 0 && left.len().max(right.len()) > 1 {
            let [then, otherwise] = [left.split_off(shared), right.split_off(shared)].map(|it| connect(it, unit));
            let rest = match (then, unit) {
                (then, true) if otherwise == Term::Bool(true) => not(and([condition.clone(), not(then)])),
                (then, _) => ite(condition.clone(), then, otherwise),
            };
            return connect(left.into_iter().chain([rest]), unit);
        }
    }
    ite(condition.clone(), then, otherwise)
}

/// No sort is empty, so a variable that does not occur can go.
pub fn quantified(quantifier: Quantifier, mut vars: Vec<Var>, body: Term) -> Term {
    let free = body.free_ids();
    vars.retain(|it| free.contains(&it.id));
    match body {
        Term::Quantified(same, inner, body) if same == quantifier => {
            Term::Quantified(same, [vars, inner].concat(), body)
        }
        body if quantifier == Quantifier::Forall => {
            without_alternation(&vars, &body).unwrap_or_else(|| Term::forall(vars, body))
        }
        body => Term::quantified(quantifier, vars, body),
    }
}

/// Miniscoping: `forall X. exists Y. p(Y) & q(X)` is `(exists Y. p(Y)) & forall X. q(X)`. Ivy's implicit `forall` makes
/// such formulas, whose alternation would cost the solvers a Skolem function.
fn without_alternation(universals: &[Var], body: &Term) -> Option<Term> {
    let Term::Quantified(Quantifier::Exists, existentials, inner) = body else { return None };
    let Term::And(parts) = &**inner else { return None };
    let mentions = |part: &Term, vars: &[Var]| part.free_ids().iter().any(|id| vars.iter().any(|it| it.id == *id));
    let (witnessed, rest): (Vec<Term>, Vec<Term>) = parts.iter().cloned().partition(|it| mentions(it, existentials));
    if universals.is_empty() || witnessed.iter().any(|it| mentions(it, universals)) {
        return None;
    }
    Some(and([
        Term::quantified(Quantifier::Exists, existentials.clone(), and(witnessed)),
        forall(universals.to_vec(), and(rest)),
    ]))
}

pub fn forall(vars: Vec<Var>, body: Term) -> Term {
    quantified(Quantifier::Forall, vars, body)
}

/// `condition -> formula`, within the formula's outer `forall`. No variable of that may occur in the condition.
pub fn guarded(condition: Term, formula: Term) -> Term {
    match formula {
        formula if condition == Term::Bool(true) => formula,
        Term::Quantified(Quantifier::Forall, vars, body) => forall(vars, guarded(condition, *body)),
        Term::Implies(premise, conclusion) => implies(and([condition, *premise]), *conclusion),
        formula => implies(condition, formula),
    }
}

/// Folds the top of a term whose children are folded.
pub fn fold(term: Term) -> Term {
    match term {
        Term::Not(inner) => not(*inner),
        Term::And(parts) => and(parts),
        Term::Or(parts) => or(parts),
        Term::Implies(premise, conclusion) => implies(*premise, *conclusion),
        Term::Equal(left, right) => equal(*left, *right),
        Term::Ite(condition, then, otherwise) => ite(*condition, *then, *otherwise),
        Term::Quantified(quantifier, vars, body) => quantified(quantifier, vars, *body),
        other => other,
    }
}

/// Rebuilds a term from the leaves up. `replace` sees each subterm once its children are done.
pub fn rewrite(term: &Term, replace: &mut impl FnMut(Term) -> Term) -> Term {
    let rebuilt = term.map_children(|child| rewrite(child, replace));
    fold(replace(rebuilt))
}

pub fn size(term: &Term) -> usize {
    1 + term.children().map(size).sum::<usize>()
}
