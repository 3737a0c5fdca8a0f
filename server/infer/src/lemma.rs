//! A goal, or a formula that may help to prove one.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use pyv_finite::{Formula, Space};
use pyv_logic::{Sort, Term, Var};
use pyv_separate::{Literal, Separator};

use crate::prefixes::Category;

pub(crate) struct Lemma {
    /// Unique in the process, so that solvers can remember a lemma before any frame holds it.
    pub id: usize,
    pub term: Term,
    pub formula: Formula,
    pub origin: Origin,
    /// The number of atoms.
    pub size: usize,
    /// The transitions that can break it.
    pub transitions: Vec<usize>,
}

pub(crate) enum Origin {
    /// An index into the system's claims.
    Goal(usize),
    Learnt(Separator, Category),
    /// From an earlier run, with its text.
    Recalled(String),
}

impl Lemma {
    /// `None` if the term uses `int`.
    pub fn new(space: &Space, term: Term, origin: Origin) -> Option<Arc<Self>> {
        static NEXT_ID: AtomicUsize = AtomicUsize::new(0);
        let mut size = 0;
        term.visit(&mut |it| size += usize::from(matches!(it, Term::App { .. } | Term::Equal(..))));
        Some(Arc::new(Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            formula: space.compile(&term)?,
            transitions: (0..space.system.transitions.len()).filter(|&it| space.affects(it, &term)).collect(),
            term,
            origin,
            size,
        }))
    }

    pub fn learnt(space: &Space, separator: Separator, category: Category) -> Arc<Self> {
        Self::new(space, term(space, &separator), Origin::Learnt(separator, category)).expect("a separator has no int")
    }

    pub fn claim(&self) -> Option<usize> {
        if let Origin::Goal(claim) = self.origin { Some(claim) } else { None }
    }
}

fn term(space: &Space, separator: &Separator) -> Term {
    let vars: Vec<Var> = separator
        .sorts()
        .into_iter()
        .zip(0..)
        .map(|(it, id)| Var { id, sort: Sort::Named(it), name: "X".into() })
        .collect();
    let literal = |literal: &Literal| {
        let mut arguments: Vec<Term> = literal.atom.arguments.iter().map(|&it| Term::Var(vars[it].clone())).collect();
        let atom = match literal.atom.table {
            Some(table) if !space.tables()[table].is_function => Term::app(table, 0, arguments),
            Some(table) => {
                let result = arguments.remove(arguments.len() - 1);
                Term::app(table, 0, arguments).equals(result)
            }
            None => arguments.remove(0).equals(arguments.remove(0)),
        };
        if literal.positive { atom } else { atom.negate() }
    };
    let cubes = separator.cubes.iter().map(|cube| Term::and(cube.iter().map(literal)));
    let matrix = Term::or(separator.clause.iter().map(literal).chain(cubes));
    let (outer, inner) = vars.split_at(separator.outer.len());
    let quantifiers = separator.inner.iter().zip(inner).rev();
    Term::forall(
        outer.to_vec(),
        quantifiers.fold(matrix, |body, (it, var)| Term::quantified(it.0, vec![var.clone()], body)),
    )
}
