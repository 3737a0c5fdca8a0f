//! Negation normal form, with each quantifier binding one variable over as little as it can.

use std::collections::BTreeSet;

use itertools::Itertools;
use pyv_logic::{Quantifier, Sort, SortId, Term};

use crate::flat::Flat;

/// `<->` and `if` are written out, which doubles their operands, so there must be a limit.
const MOST_NODES: usize = 200_000;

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
    /// A conjunction if `true`. No part is a junction of the same kind.
    Junction(bool, Vec<Node>),
    Quantified(Box<Binder>),
}

pub(super) struct Binder {
    pub id: usize,
    pub is_universal: bool,
    pub slot: usize,
    pub sort: SortId,
    /// The slots that are free in the whole quantified formula.
    pub free: Vec<usize>,
    /// Whether the body has a quantifier.
    pub is_nested: bool,
    pub body: Node,
}

pub(super) struct Normalizer<'a> {
    flat: &'a Flat<'a>,
    /// A variable's slot is its position here.
    scope: Vec<u32>,
    pub slots: usize,
    nodes: usize,
}

impl<'a> Normalizer<'a> {
    pub fn new(flat: &'a Flat<'a>) -> Self {
        Self { flat, scope: Vec::new(), slots: 0, nodes: 0 }
    }

    /// `None` if the formula is too large, uses `int`, or quantifies over `bool`.
    pub fn formula(&mut self, term: &Term, positive: bool) -> Option<Node> {
        self.nodes = Some(self.nodes + 1).filter(|&nodes| nodes < MOST_NODES)?;
        Some(match term {
            Term::Bool(value) => Node::Junction(*value == positive, Vec::new()),
            Term::Not(inner) => self.formula(inner, !positive)?,
            Term::And(parts) | Term::Or(parts) => {
                let parts: Option<Vec<Node>> = parts.iter().map(|part| self.formula(part, positive)).collect();
                junction(matches!(term, Term::And(_)) == positive, parts?)
            }
            Term::Implies(a, b) => junction(!positive, vec![self.formula(a, !positive)?, self.formula(b, positive)?]),
            Term::Ite(condition, a, b) => self.cases(condition, (a, positive), (b, positive))?,
            Term::Equal(a, b) if a.sort(&self.flat.signature) == Sort::Bool => {
                self.cases(a, (b, positive), (b, !positive))?
            }
            Term::Equal(..) => self.literal(term, Predicate::Equal, positive)?,
            Term::App { symbol, .. } => self.literal(term, Predicate::Relation(*symbol), positive)?,
            Term::Quantified(quantifier, vars, body) => {
                let outer = self.scope.len();
                let named = |sort| if let Sort::Named(sort) = sort { Some(sort) } else { None };
                let mut unbound: Vec<(usize, SortId)> =
                    (outer..).zip(vars).map(|(slot, var)| Some((slot, named(var.sort)?))).collect::<Option<_>>()?;
                self.scope.extend(vars.iter().map(|var| var.id));
                self.slots = self.slots.max(self.scope.len());
                let mut node = self.formula(body, positive)?;
                self.scope.truncate(outer);
                while let Some(index) = unbound.iter().position_min_by_key(|(slot, _)| node.entanglement(*slot)) {
                    node = self.bind((*quantifier == Quantifier::Forall) == positive, unbound.remove(index), node);
                }
                node
            }
            Term::Var(_) | Term::Int(_) | Term::Arithmetic(..) | Term::Compare(..) => return None,
        })
    }

    fn cases(&mut self, condition: &Term, then: (&Term, bool), otherwise: (&Term, bool)) -> Option<Node> {
        let first = junction(false, vec![self.formula(condition, false)?, self.formula(then.0, then.1)?]);
        let second = junction(false, vec![self.formula(condition, true)?, self.formula(otherwise.0, otherwise.1)?]);
        Some(junction(true, vec![first, second]))
    }

    fn literal(&mut self, atom: &Term, predicate: Predicate, positive: bool) -> Option<Node> {
        if let Some(choice @ Term::Ite(condition, then, otherwise)) = first_choice(atom) {
            return self.cases(
                condition,
                (&replace(atom, choice, then), positive),
                (&replace(atom, choice, otherwise), positive),
            );
        }
        Some(Node::Literal(positive, predicate, self.arguments(atom)?))
    }

    fn arguments(&self, term: &Term) -> Option<Vec<Argument>> {
        let argument = |term: &Term| match term {
            Term::Var(var) => self.scope.iter().rposition(|id| *id == var.id).map(Argument::Slot),
            Term::App { symbol, .. } if term.sort(&self.flat.signature) != Sort::Int => {
                Some(Argument::Apply(*symbol, self.arguments(term)?))
            }
            _ => None,
        };
        term.children().map(argument).collect()
    }

    /// Sorts are not empty, so a quantifier may skip any part that does not mention its variable.
    fn bind(&mut self, is_universal: bool, (slot, sort): (usize, SortId), node: Node) -> Node {
        let body = match node {
            node if !node.free().contains(&slot) => return node,
            Node::Junction(all, parts) => {
                let (inside, mut outside): (Vec<Node>, Vec<Node>) =
                    parts.into_iter().partition(|it| it.free().contains(&slot));
                if all == is_universal || inside.len() == 1 {
                    outside.extend(inside.into_iter().map(|part| self.bind(is_universal, (slot, sort), part)));
                    return junction(all, outside);
                } else if !outside.is_empty() {
                    outside.push(self.bind(is_universal, (slot, sort), Node::Junction(all, inside)));
                    return junction(all, outside);
                }
                Node::Junction(all, inside)
            }
            other => other,
        };
        self.nodes += 1;
        let free = body.free().into_iter().filter(|&it| it != slot).collect();
        Node::Quantified(Box::new(Binder {
            id: self.nodes,
            is_universal,
            slot,
            sort,
            free,
            is_nested: body.has_quantifier(),
            body,
        }))
    }
}

impl Node {
    fn free(&self) -> BTreeSet<usize> {
        fn slots(arguments: &[Argument]) -> BTreeSet<usize> {
            let each = arguments.iter().flat_map(|argument| match argument {
                Argument::Slot(slot) => BTreeSet::from([*slot]),
                Argument::Apply(_, inner) => slots(inner),
            });
            each.collect()
        }
        match self {
            Self::Literal(.., arguments) => slots(arguments),
            Self::Junction(_, parts) => parts.iter().flat_map(Self::free).collect(),
            Self::Quantified(binder) => binder.free.iter().copied().collect(),
        }
    }

    fn has_quantifier(&self) -> bool {
        match self {
            Self::Literal(..) => false,
            Self::Junction(_, parts) => parts.iter().any(Self::has_quantifier),
            Self::Quantified(_) => true,
        }
    }

    /// How many variables a binder of `slot` would have in its body.
    fn entanglement(&self, slot: usize) -> usize {
        let parts = if let Self::Junction(_, parts) = self { parts } else { std::slice::from_ref(self) };
        parts.iter().map(Self::free).filter(|free| free.contains(&slot)).flatten().unique().count()
    }
}

/// Literals come first, since they are the cheapest to evaluate.
fn junction(all: bool, parts: Vec<Node>) -> Node {
    let merged = parts.into_iter().flat_map(|part| match part {
        Node::Junction(inner, parts) if inner == all => parts,
        other => vec![other],
    });
    match merged.sorted_by_key(|part| !matches!(part, Node::Literal(..))).exactly_one() {
        Ok(only) => only,
        Err(parts) => Node::Junction(all, parts.collect()),
    }
}

/// An `if` among the arguments, with no other around it.
fn first_choice(term: &Term) -> Option<&Term> {
    term.children().find_map(|child| if matches!(child, Term::Ite(..)) { Some(child) } else { first_choice(child) })
}

fn replace(term: &Term, old: &Term, new: &Term) -> Term {
    if std::ptr::eq(term, old) { new.clone() } else { term.map_children(|child| replace(child, old, new)) }
}
