//! What the learners that use `pyv-separate` do with a separator: limit it, strengthen it, and make it a term.

use std::sync::{Arc, Mutex};

use pyv_finite::{ControlFlow, Table};
use pyv_logic::{Cancel, Sort, Term, Var};
use pyv_separate::{Limits, Literal, Positives, Refuter, Separation, Separator, Usage, ValueSet, Variable};

use super::learner::Generalization;
use crate::arithmetic::Atoms;
use crate::tuning;

pub fn limits(tables: &[Table], literals: usize) -> Limits {
    // Two messages of the widest kind, which have a field or two in common.
    let two_messages =
        tables.iter().filter(|it| !it.is_number).map(|it| (2 * it.sorts.len()).saturating_sub(2)).max().unwrap_or(0);
    Limits { literals, variables: (literals + 1).max(tuning::OUTER_VARIABLES).max(two_messages) }
}

/// Keeps in `found` any separator that it has.
pub fn generalization(atoms: &Atoms, separation: Separation, found: &mut Option<Separator>) -> Generalization {
    match separation {
        Separation::Found(separator) => Generalization::Found(term(atoms, found.insert(separator))),
        Separation::TooLarge => Generalization::TooLarge,
        Separation::Impossible => Generalization::Impossible,
        Separation::Paused => Generalization::Paused,
    }
}

/// What strengthening may add to a cube.
#[derive(Clone, Default)]
pub struct Conjuncts {
    pub most: usize,
    /// The sorts of the outer variables that they may read.
    pub scope: Vec<bool>,
    pub usage: Vec<Usage>,
}

/// Which values a literal about one value of an enumeration is widened to.
#[derive(Clone)]
pub enum Widening {
    /// All that the samples allow.
    Full,
    /// Those of them that lead to its own, which its proof would ask for. Any other may be false, or hard to prove.
    AlongFlow(Arc<Mutex<ControlFlow>>),
}

impl Widening {
    fn choose(&self, ValueSet { table, own, values }: ValueSet) -> Vec<usize> {
        match self {
            Self::Full => values,
            Self::AlongFlow(flow) => flow.lock().expect("no holder panics").leading_to(table, own, &values),
        }
    }
}

/// As strong as a few edits can make it.
pub fn strengthen(
    atoms: &Atoms,
    separator: &Separator,
    conjuncts: &Conjuncts,
    widening: &Widening,
    positives: &mut Positives,
    cancel: &Cancel,
) -> Term {
    let (tables, mut best, mut samples) = (atoms.tables(), separator.clone(), Samples { positives, cancel });
    let edits = if separator.inner.is_empty() { tuning::CLAUSE_EDITS } else { tuning::EXISTENTIAL_EDITS };
    for _ in 0..edits {
        match more_general(tables, &best).into_iter().find(|it| samples.admit(it)) {
            Some(better) => best = better,
            None => break,
        }
    }
    for (index, literal) in best.clone().literals().enumerate() {
        let mut tighter = atoms.tighter(literal).into_iter().map(|it| best.with_literal(index, it));
        best = tighter.find(|it| samples.admit(it)).unwrap_or(best.clone());
    }
    for _ in 0..conjuncts.most {
        // What is true of every witness is a universal lemma, and better learnt as one.
        let is_news = |(it, of_all): &(Separator, Separator)| {
            samples.positives.soon_refute(&mut Refuter::new(of_all)) && samples.admit(it)
        };
        match best.with_a_conjunct(tables, &conjuncts.usage, &conjuncts.scope).into_iter().find(is_news) {
            Some((better, _)) => best = better,
            None => break,
        }
    }
    term(atoms, &best.with_sets_of_values(tables, samples.positives, cancel, |it| widening.choose(it)))
}

fn more_general(tables: &[Table], separator: &Separator) -> Vec<Separator> {
    let splits = separator.with_a_variable_split().into_iter().filter(|it| it.width() <= tuning::MAX_WIDTH);
    [separator.without_a_disjunct(tables), separator.with_a_value_quantified(tables), splits.collect()].concat()
}

struct Samples<'a> {
    positives: &'a mut Positives,
    cancel: &'a Cancel,
}

impl Samples<'_> {
    fn admit(&mut self, separator: &Separator) -> bool {
        !self.cancel.is_stopped() && self.positives.refute(&mut Refuter::new(separator)).is_none()
    }
}

pub fn term(atoms: &Atoms, separator: &Separator) -> Term {
    let (tables, variables) = (atoms.tables(), separator.variables());
    let var = |index: usize| Var { id: index as u32, sort: Sort::Named(variables[index].sort), name: "X".into() };
    let argument = |&index: &usize| {
        let Variable { sort, named } = variables[index];
        let constant = tables.iter().position(|it| named.is_some() && it.names == named && it.sorts == [sort]);
        constant.map_or(Term::Var(var(index)), |symbol| Term::app(symbol, 0, Vec::new()))
    };
    let literal = |literal: &Literal| {
        let mut arguments: Vec<Term> = literal.atom.arguments.iter().map(argument).collect();
        let atom = match literal.atom.table {
            Some(table) => atoms.term(table, arguments),
            None => arguments.remove(0).equals(arguments.remove(0)),
        };
        if literal.positive { atom } else { atom.negate() }
    };
    let cubes = separator.cubes.iter().map(|cube| Term::and(cube.iter().map(literal)));
    let mut body = Term::or(separator.clause.iter().map(literal).chain(cubes));
    for (depth, &(quantifier, _)) in separator.inner.iter().enumerate().rev() {
        body = Term::quantified(quantifier, vec![var(separator.outer.len() + depth)], body);
    }
    Term::forall((0..separator.outer.len()).filter(|&it| variables[it].named.is_none()).map(var).collect(), body)
}
