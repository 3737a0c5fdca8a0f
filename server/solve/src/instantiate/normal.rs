//! A formula in normal form, as a tree that is quick to evaluate and to instantiate.

use itertools::Itertools;
use pyv_logic::{Equivalences, Quantifier, Signature, Sort, SortId, Term, Var, miniscope, negation_normal_form};
use rustc_hash::FxHashMap;

use crate::flat::Flat;

pub(super) enum Argument {
    Slot(usize),
    Apply(usize, Vec<Argument>),
}

/// What an atom says of its arguments.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Predicate {
    Equal,
    Relation(usize),
}

pub(super) enum Node {
    Literal(bool, Predicate, Vec<Argument>),
    /// A conjunction if `true`. Literals come first, since they are the cheapest to evaluate.
    Junction(bool, Vec<Node>),
    Quantified(Box<Binder>),
}

pub(super) struct Binder {
    /// An index into [`Compiler::binders`].
    pub id: usize,
    pub is_universal: bool,
    pub slot: usize,
    pub sort: SortId,
    /// The slots that are free in the whole quantified formula.
    pub free: Vec<usize>,
    /// Whether the body has a quantifier.
    pub is_nested: bool,
    /// Whether it has an existential or a function, whose instances bring in new elements.
    pub is_generating: bool,
    pub body: Node,
}

/// What a [`Binder`] was made of.
pub(super) struct Original<'a> {
    pub formula: &'a Term,
    /// The id of the variable in each of its free slots.
    pub free: Vec<u32>,
}

/// Negation normal form with miniscoping, in which variables keep their ids. `None` if it is too large.
pub(super) fn normal_form(signature: &Signature, formula: &Term) -> Option<Term> {
    // Negation normal form gives variables new ids, but keeps their names. So the name carries the id.
    let mut originals = FxHashMap::default();
    let tagged = map_vars(formula, &mut |var| {
        let tagged = Var { name: var.id.to_string().into(), ..var.clone() };
        originals.insert(tagged.name.clone(), var.clone());
        tagged
    });
    let normal = negation_normal_form(signature, &tagged, Equivalences::Expand).ok()?;
    Some(miniscope(&map_vars(&normal, &mut |var| originals[&var.name].clone())))
}

fn map_vars(term: &Term, f: &mut impl FnMut(&Var) -> Var) -> Term {
    match term {
        Term::Var(var) => Term::Var(f(var)),
        Term::Quantified(quantifier, vars, body) => {
            Term::Quantified(*quantifier, vars.iter().map(&mut *f).collect(), map_vars(body, f).into())
        }
        _ => term.map_children(|child| map_vars(child, f)),
    }
}

pub(super) struct Compiler<'a> {
    flat: &'a Flat<'a>,
    /// A variable's slot is its position here.
    scope: Vec<u32>,
    pub slots: usize,
    pub binders: Vec<Original<'a>>,
}

impl<'a> Compiler<'a> {
    pub fn new(flat: &'a Flat<'a>) -> Self {
        Self { flat, scope: Vec::new(), slots: 0, binders: Vec::new() }
    }

    /// `None` if the formula uses `int`.
    pub fn node(&mut self, normal: &'a Term) -> Option<Node> {
        Some(match normal {
            Term::Bool(value) => Node::Junction(*value, Vec::new()),
            Term::Not(atom) => self.literal(atom, false)?,
            Term::And(parts) | Term::Or(parts) => {
                let mut parts: Vec<Node> = parts.iter().map(|part| self.node(part)).collect::<Option<_>>()?;
                parts.sort_by_key(|part| !matches!(part, Node::Literal(..)));
                Node::Junction(matches!(normal, Term::And(_)), parts)
            }
            Term::Quantified(quantifier, vars, body) => {
                let ([Var { id, sort: Sort::Named(sort), .. }], slot) = (&vars[..], self.scope.len()) else {
                    return None;
                };
                let free = self.scope.iter().positions(|&id| normal.has_free(id)).collect_vec();
                self.binders.push(Original { formula: normal, free: free.iter().map(|&it| self.scope[it]).collect() });
                let count = self.binders.len();
                self.scope.push(*id);
                self.slots = self.slots.max(self.scope.len());
                let body = self.node(body)?;
                self.scope.pop();
                let (is_universal, is_nested) = (*quantifier == Quantifier::Forall, self.binders.len() > count);
                Node::Quantified(Box::new(Binder {
                    id: count - 1,
                    is_universal,
                    slot,
                    sort: *sort,
                    free,
                    is_nested,
                    is_generating: normal.contains(&|it| self.makes_element(it)),
                    body,
                }))
            }
            atom => self.literal(atom, true)?,
        })
    }

    fn makes_element(&self, term: &Term) -> bool {
        match term {
            Term::Quantified(quantifier, ..) => *quantifier == Quantifier::Exists,
            Term::App { arguments, .. } => {
                !arguments.is_empty() && term.sort(&self.flat.problem.signature) != Sort::Bool
            }
            _ => false,
        }
    }

    fn literal(&self, atom: &Term, positive: bool) -> Option<Node> {
        let predicate = match atom {
            Term::Equal(..) => Predicate::Equal,
            _ => Predicate::Relation(self.flat.symbol_of(atom)?),
        };
        Some(Node::Literal(positive, predicate, self.arguments(atom)?))
    }

    fn arguments(&self, term: &Term) -> Option<Vec<Argument>> {
        let argument = |term: &Term| {
            if let Term::Var(var) = term
                && let Some(slot) = self.scope.iter().rposition(|id| *id == var.id)
            {
                return Some(Argument::Slot(slot));
            }
            let symbol = self.flat.symbol_of(term).filter(|&it| self.flat.signature.symbols[it].result != Sort::Int)?;
            Some(Argument::Apply(symbol, self.arguments(term)?))
        };
        term.children().map(argument).collect()
    }
}
