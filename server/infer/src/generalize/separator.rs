//! What the learners that use `pyv-separate` do with a separator: limit it, strengthen it, and make it a term.

use pyv_finite::Table;
use pyv_logic::{Cancel, Sort, Term, Var};
use pyv_separate::{Limits, Literal, Positives, Refuter, Separation, Separator};

use super::learner::Generalization;
use crate::tuning;

pub fn limits(literals: usize) -> Limits {
    Limits { literals, variables: (literals + 1).max(tuning::OUTER_VARIABLES) }
}

/// Keeps in `found` any separator that it has.
pub fn generalization(tables: &[Table], separation: Separation, found: &mut Option<Separator>) -> Generalization {
    match separation {
        Separation::Found(separator) => Generalization::Found(term(tables, found.insert(separator))),
        Separation::TooLarge => Generalization::TooLarge,
        Separation::Impossible => Generalization::Impossible,
        Separation::Paused => Generalization::Paused,
    }
}

/// As strong as a few edits can make it. `scope` has the sorts that may be said of a witness.
pub fn strengthen(
    tables: &[Table],
    separator: &Separator,
    scope: &[bool],
    positives: &mut Positives,
    cancel: &Cancel,
) -> Option<Term> {
    let mut best: Option<Separator> = None;
    for _ in 0..tuning::MAX_EDITS {
        match stronger(tables, best.as_ref().unwrap_or(separator), scope, positives, cancel) {
            Some(better) => best = Some(better),
            None => break,
        }
    }
    best.map(|it| term(tables, &it))
}

fn stronger(
    tables: &[Table],
    separator: &Separator,
    scope: &[bool],
    positives: &mut Positives,
    cancel: &Cancel,
) -> Option<Separator> {
    let is_true = |it: &Separator, positives: &mut Positives| {
        !cancel.is_stopped() && positives.refute(&mut Refuter::new(it)).is_none()
    };
    let mut edits = separator.without_a_disjunct(tables);
    if separator.outer.len() < tuning::MAX_SPLIT_VARIABLES {
        edits.extend(separator.with_a_variable_split());
    }
    if let Some(edited) = edits.into_iter().find(|it| is_true(it, positives)) {
        return Some(edited);
    }
    // What is true of every witness is a universal lemma, and better learnt as one.
    let is_news = |(it, of_all): &(Separator, Separator)| {
        positives.soon_refute(&mut Refuter::new(of_all)) && is_true(it, positives)
    };
    separator.with_a_conjunct(tables, scope).into_iter().find(is_news).map(|(edited, _)| edited)
}

fn term(tables: &[Table], separator: &Separator) -> Term {
    let var = |(sort, id)| Var { id, sort: Sort::Named(sort), name: "X".into() };
    let vars: Vec<Var> = separator.sorts().into_iter().zip(0..).map(var).collect();
    let literal = |literal: &Literal| {
        let mut arguments: Vec<Term> = literal.atom.arguments.iter().map(|&it| Term::Var(vars[it].clone())).collect();
        let atom = match literal.atom.table {
            Some(table) if !tables[table].is_function => Term::app(table, 0, arguments),
            Some(table) => {
                let result = arguments.remove(arguments.len() - 1);
                Term::app(table, 0, arguments).equals(result)
            }
            None => arguments.remove(0).equals(arguments.remove(0)),
        };
        if literal.positive { atom } else { atom.negate() }
    };
    let cubes = separator.cubes.iter().map(|cube| Term::and(cube.iter().map(literal)));
    let mut body = Term::or(separator.clause.iter().map(literal).chain(cubes));
    let (outer, inner) = vars.split_at(separator.outer.len());
    for (&(quantifier, _), var) in separator.inner.iter().zip(inner).rev() {
        body = Term::quantified(quantifier, vec![var.clone()], body);
    }
    Term::forall(outer.to_vec(), body)
}
