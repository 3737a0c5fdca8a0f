//! From a term to a [`Formula`].

use pyv_logic::{Comparison, Equivalences, Quantifier, Signature, Sort, Term, Var, miniscope, negation_normal_form};

use crate::formula::{Kind, Node, Range};
use crate::numbers::{Number, Test};
use crate::{Enumeration, Formula, work};

/// `None` if the term is too large once written out. It has no free variables but `parameters`.
pub(crate) fn compile(
    signature: &Signature,
    enumerations: &[Enumeration],
    parameters: &[Var],
    term: &Term,
) -> Option<Formula> {
    let normal = negation_normal_form(signature, term, Equivalences::Keep).ok()?;
    let flat = Flattener { signature, enumerations, next_id: normal.fresh_id() }.formula(&normal);
    let named = enumerations.iter().map(|it| it.values.len()).max().unwrap_or(0);
    let scope = parameters.iter().map(|it| it.id).collect();
    let mut compiler = Compiler { signature, enumerations, named, scope, slots: named + parameters.len() };
    let root = compiler.node(&miniscope(&flat), true)?;
    Some(Formula { root, named, slots: compiler.slots, digits: signature.sorts.len() })
}

/// The element that `term` names, if it is a value of an enumeration.
fn named_element(enumerations: &[Enumeration], term: &Term) -> Option<usize> {
    let Term::App { symbol, .. } = term else {
        return None;
    };
    enumerations.iter().find_map(|it| it.values.binary_search(symbol).ok())
}

/// Gives each nested term a variable, so that `p(f(X))` becomes `forall Y. f(X) != Y | p(Y)`.
struct Flattener<'a> {
    signature: &'a Signature,
    enumerations: &'a [Enumeration],
    next_id: u32,
}

/// Variables that stand for nested terms, and the disjuncts that say when they do not.
#[derive(Default)]
struct Names {
    vars: Vec<Var>,
    unless: Vec<Term>,
}

impl Names {
    fn around(self, body: Term) -> Term {
        Term::forall(self.vars, Term::or(self.unless.into_iter().chain([body])))
    }
}

impl Flattener<'_> {
    fn formula(&mut self, term: &Term) -> Term {
        match term {
            Term::Not(atom) => self.literal(atom, false),
            Term::Equal(left, _) if left.sort(self.signature) != Sort::Bool => self.literal(term, true),
            Term::App { .. } | Term::Compare(..) => self.literal(term, true),
            _ => term.map_children(|child| self.formula(child)),
        }
    }

    fn literal(&mut self, atom: &Term, positive: bool) -> Term {
        let mut names = Names::default();
        let body = match atom {
            _ if atom.compares_numbers(self.signature) => signed(self.arithmetic(atom, &mut names), positive),
            Term::Equal(left, right) => {
                let (term, value) = if self.is_leaf(left) { (right, left) } else { (left, right) };
                let value = self.name(value, &mut names);
                self.has_value(term, value, positive)
            }
            _ => signed(atom.map_children(|argument| self.name(argument, &mut names)), positive),
        };
        names.around(body)
    }

    /// Numbers get no variables, only the arguments of the symbols that store them.
    fn arithmetic(&mut self, term: &Term, names: &mut Names) -> Term {
        match term {
            Term::App { .. } => term.map_children(|argument| self.name(argument, names)),
            _ => term.map_children(|operand| self.arithmetic(operand, names)),
        }
    }

    fn has_value(&mut self, term: &Term, value: Term, positive: bool) -> Term {
        let mut names = Names::default();
        let flat = term.map_children(|argument| self.name(argument, &mut names));
        names.around(signed(flat.equals(value), positive))
    }

    fn is_leaf(&self, term: &Term) -> bool {
        matches!(term, Term::Var(_)) || named_element(self.enumerations, term).is_some()
    }

    /// A leaf whose value is that of `term`.
    fn name(&mut self, term: &Term, names: &mut Names) -> Term {
        if self.is_leaf(term) {
            return term.clone();
        }
        let var = Var { id: self.next_id, sort: term.sort(self.signature), name: "Y".into() };
        self.next_id += 1;
        names.vars.push(var.clone());
        names.unless.push(self.has_value(term, Term::Var(var.clone()), false));
        Term::Var(var)
    }
}

fn signed(atom: Term, positive: bool) -> Term {
    if positive { atom } else { atom.negate() }
}

struct Compiler<'a> {
    signature: &'a Signature,
    enumerations: &'a [Enumeration],
    named: usize,
    /// A variable's slot is its position here, after the named ones.
    scope: Vec<u32>,
    slots: usize,
}

impl Compiler<'_> {
    /// `term` is flat and miniscoped, so only an atom can have `positive` false.
    fn node(&mut self, term: &Term, positive: bool) -> Option<Node> {
        work::COMPILED_NODE.spend();
        let kind = match term {
            Term::Bool(value) => Kind::Junction { all: *value, parts: Vec::new() },
            Term::Not(atom) => return self.node(atom, false),
            Term::App { symbol, state, arguments } => {
                Kind::Atom { positive, table: *symbol, state: *state, arguments: self.slots_of(arguments)? }
            }
            Term::Equal(left, right) if left.sort(self.signature) == Sort::Bool => {
                Kind::Iff(Box::new(self.node(left, true)?), Box::new(self.node(right, true)?))
            }
            Term::Equal(left, right) if term.compares_numbers(self.signature) => {
                self.comparison(positive, Test::Equal, [left, right])?
            }
            Term::Compare(comparison, left, right) => match comparison {
                Comparison::Less => self.comparison(positive, Test::Less, [left, right])?,
                Comparison::Greater => self.comparison(positive, Test::Less, [right, left])?,
                Comparison::LessOrEqual => self.comparison(!positive, Test::Less, [right, left])?,
                Comparison::GreaterOrEqual => self.comparison(!positive, Test::Less, [left, right])?,
            },
            Term::Equal(left, right) => match (self.slot_of(left), &**left) {
                (Some(left), _) => self.equation(positive, left, self.slot_of(right)?),
                (None, Term::App { symbol, state, arguments }) => {
                    let arguments = self.slots_of(arguments.iter().chain([&**right]))?;
                    Kind::Atom { positive, table: *symbol, state: *state, arguments }
                }
                (None, _) => return None,
            },
            Term::And(parts) | Term::Or(parts) => {
                let all = matches!(term, Term::And(_));
                let mut parts: Vec<Node> = parts.iter().map(|part| self.node(part, true)).collect::<Option<_>>()?;
                parts.retain(
                    |it| !matches!(&it.kind, Kind::Junction { all: same, parts } if *same == all && parts.is_empty()),
                );
                Kind::Junction { all, parts }
            }
            Term::Quantified(quantifier, vars, body) => {
                let (id, range) = match vars[..] {
                    [Var { id, sort: Sort::Named(sort), .. }] => (id, Range::Elements(sort)),
                    [Var { id, sort: Sort::Int, .. }] => (id, Range::Numbers),
                    _ => return None,
                };
                let slot = self.named + self.scope.len();
                self.slots = self.slots.max(slot + 1);
                self.scope.push(id);
                let body = Box::new(self.node(body, true)?);
                self.scope.pop();
                Kind::Quantified { all: *quantifier == Quantifier::Forall, slot, range, body }
            }
            _ => return None,
        };
        let free = free_slots(&kind).into_iter().filter(|&slot| slot >= self.named).collect();
        Some(Node { kind, free })
    }

    fn comparison(&self, positive: bool, test: Test, [left, right]: [&Term; 2]) -> Option<Kind> {
        Some(Kind::Compare { positive, test, sides: Box::new([self.number(left)?, self.number(right)?]) })
    }

    fn number(&self, term: &Term) -> Option<Number> {
        Some(match term {
            Term::Int(value) => Number::Literal(*value),
            Term::App { symbol, state, arguments } => {
                Number::Stored { table: *symbol, state: *state, arguments: self.slots_of(arguments)? }
            }
            Term::Arithmetic(operation, left, right) => {
                Number::Operation(*operation, Box::new(self.number(left)?), Box::new(self.number(right)?))
            }
            _ => Number::Variable(self.slot_of(term)?),
        })
    }

    /// One between two values of an enumeration is settled, and so are the axioms that make them distinct.
    fn equation(&self, positive: bool, left: usize, right: usize) -> Kind {
        if left.max(right) < self.named {
            Kind::Junction { all: (left == right) == positive, parts: Vec::new() }
        } else {
            Kind::Equal { positive, left, right }
        }
    }

    fn slot_of(&self, term: &Term) -> Option<usize> {
        let Term::Var(var) = term else {
            return named_element(self.enumerations, term);
        };
        Some(self.named + self.scope.iter().rposition(|&id| id == var.id)?)
    }

    fn slots_of<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Option<Vec<usize>> {
        terms.into_iter().map(|term| self.slot_of(term)).collect()
    }
}

fn free_slots(kind: &Kind) -> Vec<usize> {
    let mut free = match kind {
        Kind::Atom { arguments, .. } => arguments.clone(),
        Kind::Equal { left, right, .. } => vec![*left, *right],
        Kind::Compare { sides, .. } => sides.iter().flat_map(Number::slots).collect(),
        Kind::Junction { parts, .. } => parts.iter().flat_map(|part| &part.free).copied().collect(),
        Kind::Iff(left, right) => [&left.free[..], &right.free].concat(),
        Kind::Quantified { slot, body, .. } => body.free.iter().copied().filter(|it| it != slot).collect(),
    };
    free.sort_unstable();
    free.dedup();
    free
}
