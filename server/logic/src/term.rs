//! Well-sorted terms. A formula is a term of sort `bool`.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::{Signature, Sort, SymbolId};

/// A variable. `id` identifies it and `name` is only for printing.
///
/// Scoping is lexical: an occurrence belongs to the nearest enclosing binder with its `id`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Var {
    pub id: u32,
    pub sort: Sort,
    pub name: Arc<str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Quantifier {
    Forall,
    Exists,
}

impl Quantifier {
    pub fn dual(self) -> Self {
        match self {
            Self::Forall => Self::Exists,
            Self::Exists => Self::Forall,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Comparison {
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Comparison {
    /// The one that holds exactly when this does not.
    pub fn opposite(self) -> Self {
        match self {
            Self::Less => Self::GreaterOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Greater => Self::LessOrEqual,
            Self::GreaterOrEqual => Self::Less,
        }
    }
}

/// Definitions, `let`, `distinct`, `new` and primes are gone by this level.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Term {
    Bool(bool),
    Int(i64),
    Var(Var),
    /// `state` is the index of the state that the symbol is read in, and 0 if it is immutable.
    App {
        symbol: SymbolId,
        state: usize,
        arguments: Vec<Term>,
    },
    Not(Box<Term>),
    And(Vec<Term>),
    Or(Vec<Term>),
    Implies(Box<Term>, Box<Term>),
    /// Equality at any sort, so also `<->`.
    Equal(Box<Term>, Box<Term>),
    Ite(Box<Term>, Box<Term>, Box<Term>),
    Arithmetic(Arithmetic, Box<Term>, Box<Term>),
    Compare(Comparison, Box<Term>, Box<Term>),
    Quantified(Quantifier, Vec<Var>, Box<Term>),
}

impl Term {
    pub fn app(symbol: SymbolId, state: usize, arguments: Vec<Term>) -> Self {
        Self::App { symbol, state, arguments }
    }

    pub fn negate(self) -> Self {
        match self {
            Self::Bool(value) => Self::Bool(!value),
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }

    pub fn and(parts: impl IntoIterator<Item = Term>) -> Self {
        let mut parts: Vec<Term> = parts.into_iter().collect();
        match parts.len() {
            0 => Self::Bool(true),
            1 => parts.remove(0),
            _ => Self::And(parts),
        }
    }

    pub fn or(parts: impl IntoIterator<Item = Term>) -> Self {
        let mut parts: Vec<Term> = parts.into_iter().collect();
        match parts.len() {
            0 => Self::Bool(false),
            1 => parts.remove(0),
            _ => Self::Or(parts),
        }
    }

    pub fn implies(self, conclusion: Term) -> Self {
        Self::Implies(Box::new(self), Box::new(conclusion))
    }

    pub fn equals(self, other: Term) -> Self {
        Self::Equal(Box::new(self), Box::new(other))
    }

    pub fn quantified(quantifier: Quantifier, vars: Vec<Var>, body: Term) -> Self {
        if vars.is_empty() { body } else { Self::Quantified(quantifier, vars, Box::new(body)) }
    }

    pub fn forall(vars: Vec<Var>, body: Term) -> Self {
        Self::quantified(Quantifier::Forall, vars, body)
    }

    pub fn exists(vars: Vec<Var>, body: Term) -> Self {
        Self::quantified(Quantifier::Exists, vars, body)
    }

    pub fn sort(&self, signature: &Signature) -> Sort {
        match self {
            Self::Int(_) | Self::Arithmetic(..) => Sort::Int,
            Self::Var(var) => var.sort,
            Self::App { symbol, .. } => signature.symbols[*symbol].result,
            Self::Ite(_, then, _) => then.sort(signature),
            _ => Sort::Bool,
        }
    }

    /// Whether it is an equation or an inequality between integers.
    pub fn compares_numbers(&self, signature: &Signature) -> bool {
        matches!(self, Self::Equal(left, _) | Self::Compare(_, left, _) if left.sort(signature) == Sort::Int)
    }

    /// The immediate subterms, left to right.
    pub fn children(&self) -> impl Iterator<Item = &Term> {
        let (list, boxed): (&[Term], [Option<&Term>; 3]) = match self {
            Self::Bool(_) | Self::Int(_) | Self::Var(_) => (&[], [None; 3]),
            Self::App { arguments: list, .. } | Self::And(list) | Self::Or(list) => (list, [None; 3]),
            Self::Not(a) | Self::Quantified(_, _, a) => (&[], [Some(a), None, None]),
            Self::Implies(a, b) | Self::Equal(a, b) | Self::Arithmetic(_, a, b) | Self::Compare(_, a, b) => {
                (&[], [Some(a), Some(b), None])
            }
            Self::Ite(a, b, c) => (&[], [Some(a), Some(b), Some(c)]),
        };
        list.iter().chain(boxed.into_iter().flatten())
    }

    /// The same node over new immediate subterms.
    pub fn map_children(&self, mut f: impl FnMut(&Term) -> Term) -> Term {
        let mut boxed = |term: &Term| Box::new(f(term));
        match self {
            Self::Bool(_) | Self::Int(_) | Self::Var(_) => self.clone(),
            Self::App { symbol, state, arguments } => Self::app(*symbol, *state, arguments.iter().map(f).collect()),
            Self::And(parts) => Self::And(parts.iter().map(f).collect()),
            Self::Or(parts) => Self::Or(parts.iter().map(f).collect()),
            Self::Not(a) => Self::Not(boxed(a)),
            Self::Implies(a, b) => Self::Implies(boxed(a), boxed(b)),
            Self::Equal(a, b) => Self::Equal(boxed(a), boxed(b)),
            Self::Ite(a, b, c) => Self::Ite(boxed(a), boxed(b), boxed(c)),
            Self::Arithmetic(op, a, b) => Self::Arithmetic(*op, boxed(a), boxed(b)),
            Self::Compare(op, a, b) => Self::Compare(*op, boxed(a), boxed(b)),
            Self::Quantified(q, vars, a) => Self::Quantified(*q, vars.clone(), boxed(a)),
        }
    }

    /// Calls `f` on every subterm, outermost first.
    pub fn visit<'a>(&'a self, f: &mut impl FnMut(&'a Term)) {
        f(self);
        self.children().for_each(|child| child.visit(f));
    }

    /// Whether some subterm satisfies `test`.
    pub fn contains(&self, test: &impl Fn(&Term) -> bool) -> bool {
        test(self) || self.children().any(|child| child.contains(test))
    }

    /// Whether some quantifier in it ranges over `sort`.
    pub fn binds(&self, sort: Sort) -> bool {
        self.contains(&|term| matches!(term, Self::Quantified(_, vars, _) if vars.iter().any(|it| it.sort == sort)))
    }

    /// Whether a part of a transition says anything of the state after the step. If not, it is a guard.
    pub fn reads_next_state(&self) -> bool {
        self.contains(&|term| matches!(term, Self::App { state: 1, .. }))
    }

    /// Of a transition's body: the conjuncts that read only the old state.
    pub fn guards(&self) -> Vec<Self> {
        self.conjuncts().into_iter().filter(|it| !it.reads_next_state()).collect()
    }

    pub fn reads(&self, symbol: SymbolId, state: usize) -> bool {
        self.contains(&|term| matches!(term, Self::App { symbol: it, state: at, .. } if (*it, *at) == (symbol, state)))
    }

    /// Copies of `vars` with ids from `first_id` on, and this term about those.
    pub fn with_fresh_variables(&self, vars: &[Var], first_id: u32) -> (Vec<Var>, Term) {
        let fresh: Vec<Var> = vars.iter().zip(first_id..).map(|(var, id)| Var { id, ..var.clone() }).collect();
        let bindings: Vec<_> = vars.iter().zip(&fresh).map(|(old, new)| (old.id, Self::Var(new.clone()))).collect();
        (fresh, self.substitute(&bindings))
    }

    pub fn has_quantifier(&self) -> bool {
        self.contains(&|term| matches!(term, Self::Quantified(..)))
    }

    pub fn mentions_mutable(&self, signature: &Signature) -> bool {
        self.contains(&|term| matches!(term, Self::App { symbol, .. } if signature.symbols[*symbol].is_mutable()))
    }

    /// The same term, read `steps` states later.
    pub fn shift(&self, signature: &Signature, steps: usize) -> Term {
        let mut shifted = self.map_children(|child| child.shift(signature, steps));
        if let Self::App { symbol, state, .. } = &mut shifted
            && signature.symbols[*symbol].is_mutable()
        {
            *state += steps;
        }
        shifted
    }

    /// Whether the variable with this id occurs free.
    pub fn has_free(&self, id: u32) -> bool {
        match self {
            Self::Var(var) => var.id == id,
            Self::Quantified(_, vars, _) if vars.iter().any(|var| var.id == id) => false,
            _ => self.children().any(|child| child.has_free(id)),
        }
    }

    /// The symbols that occur, in any state.
    pub fn symbols(&self) -> BTreeSet<SymbolId> {
        let mut symbols = BTreeSet::new();
        self.visit(&mut |term| symbols.extend(if let Self::App { symbol, .. } = term { Some(*symbol) } else { None }));
        symbols
    }

    /// The ids of the free variables.
    pub fn free_ids(&self) -> BTreeSet<u32> {
        let mut free: BTreeSet<u32> = self.children().flat_map(Term::free_ids).collect();
        match self {
            Self::Var(var) => free.extend([var.id]),
            Self::Quantified(_, vars, _) => vars.iter().for_each(|var| _ = free.remove(&var.id)),
            _ => {}
        }
        free
    }

    /// An id above that of every variable in the term, free or bound.
    pub fn fresh_id(&self) -> u32 {
        let mut next = 0;
        self.visit(&mut |term| match term {
            Self::Var(var) => next = next.max(var.id + 1),
            Self::Quantified(_, vars, _) => next = vars.iter().fold(next, |n, var| n.max(var.id + 1)),
            _ => {}
        });
        next
    }

    /// Replaces free variables, by id. Every bound variable is renumbered, so nothing is captured.
    pub fn substitute(&self, bindings: &[(u32, Term)]) -> Term {
        let mut next = bindings.iter().map(|(_, term)| term.fresh_id()).fold(self.fresh_id(), u32::max);
        self.substitute_from(&mut bindings.to_vec(), &mut next)
    }

    fn substitute_from(&self, bindings: &mut Vec<(u32, Term)>, next: &mut u32) -> Term {
        match self {
            Self::Var(var) => {
                bindings.iter().rev().find(|(id, _)| *id == var.id).map_or(self, |(_, term)| term).clone()
            }
            Self::Quantified(quantifier, vars, body) => {
                let outer = bindings.len();
                let mut renamed = vars.clone();
                for var in &mut renamed {
                    let old = std::mem::replace(&mut var.id, *next);
                    *next += 1;
                    bindings.push((old, Self::Var(var.clone())));
                }
                let body = body.substitute_from(bindings, next);
                bindings.truncate(outer);
                Self::Quantified(*quantifier, renamed, Box::new(body))
            }
            _ => self.map_children(|child| child.substitute_from(bindings, next)),
        }
    }

    /// The top-level conjuncts, with universal quantifiers distributed over them.
    pub fn conjuncts(&self) -> Vec<Term> {
        match self {
            Self::Bool(true) => Vec::new(),
            Self::And(parts) => parts.iter().flat_map(Term::conjuncts).collect(),
            Self::Quantified(Quantifier::Forall, vars, body) => {
                let places: HashMap<u32, usize> = vars.iter().enumerate().map(|(place, var)| (var.id, place)).collect();
                let bind = |part: Term| {
                    let used = part.free_ids().into_iter().filter_map(|id| places.get(&id)).sorted();
                    Self::forall(used.map(|&place| vars[place].clone()).collect(), part)
                };
                body.conjuncts().into_iter().map(bind).collect()
            }
            _ => vec![self.clone()],
        }
    }
}
