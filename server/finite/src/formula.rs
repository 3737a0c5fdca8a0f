//! Formulas in the form that grounds and evaluates fastest: no nested terms, negation at the
//! atoms, and every quantifier as far in as it goes.

use pyv_logic::{Quantifier, Signature, Sort, SortId, Term, Var};

use crate::{States, Truth};

#[derive(Clone, Debug)]
pub struct Formula {
    pub(crate) root: Node,
    /// The number of variables. Each binder has its own.
    pub(crate) slots: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub kind: Kind,
    /// The free variables, sorted.
    pub free: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Atom {
        positive: bool,
        table: usize,
        state: usize,
        arguments: Vec<usize>,
    },
    Equal {
        positive: bool,
        left: usize,
        right: usize,
    },
    /// A conjunction if `all`, else a disjunction.
    Junction {
        all: bool,
        parts: Vec<Node>,
    },
    Iff(Box<Node>, Box<Node>),
    Quantified {
        all: bool,
        slot: usize,
        sort: SortId,
        body: Box<Node>,
    },
}

impl Formula {
    /// `None` if the term uses `int`, or is too large once written out.
    pub(crate) fn new(signature: &Signature, term: &Term) -> Option<Self> {
        let mut compiler = Compiler { signature, scope: Vec::new(), slots: 0, choices: 0 };
        let root = compiler.formula(term, true)?;
        Some(Self { root, slots: compiler.slots })
    }

    /// Where a one-state formula holds.
    pub fn holds<T: Truth>(&self, states: &States<T>) -> T {
        self.root.holds(states, &mut vec![0; self.slots], T::ALL)
    }

    /// Roughly the number of gates that grounding makes.
    pub fn ground_size(&self, sizes: &[usize]) -> f64 {
        self.root.ground_size(sizes, &mut vec![1.0; self.slots])
    }
}

impl Node {
    fn leaf(kind: Kind, mut free: Vec<usize>) -> Self {
        free.sort_unstable();
        free.dedup();
        Self { kind, free }
    }

    fn junction(all: bool, parts: impl IntoIterator<Item = Node>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part.kind {
                Kind::Junction { all: inner, parts } if inner == all => flat.extend(parts),
                _ => flat.push(part),
            }
        }
        if flat.len() == 1 {
            return flat.remove(0);
        }
        let free = flat.iter().flat_map(|part| &part.free).copied().collect();
        Self::leaf(Kind::Junction { all, parts: flat }, free)
    }

    /// Binds first the variable that shares parts with the fewest others, which keeps scopes narrow.
    fn quantify_all(mut self, all: bool, mut vars: Vec<(usize, SortId)>) -> Self {
        while let Some(best) = (0..vars.len()).rev().min_by_key(|&index| self.neighbours(vars[index].0)) {
            let (slot, sort) = vars.remove(best);
            self = self.quantify(all, slot, sort);
        }
        self
    }

    fn neighbours(&self, slot: usize) -> usize {
        let Kind::Junction { parts, .. } = &self.kind else {
            return 0;
        };
        let near = |other: &&usize| parts.iter().any(|part| part.free.contains(&slot) && part.free.contains(other));
        self.free.iter().filter(near).count()
    }

    fn quantify(self, all: bool, slot: usize, sort: SortId) -> Self {
        if !self.free.contains(&slot) {
            return self;
        }
        let bind = |body: Node| {
            let free = body.free.iter().copied().filter(|&it| it != slot).collect();
            Self { kind: Kind::Quantified { all, slot, sort, body: Box::new(body) }, free }
        };
        match self.kind {
            Kind::Junction { all: inner, parts } if inner == all => {
                Self::junction(all, parts.into_iter().map(|part| part.quantify(all, slot, sort)))
            }
            Kind::Junction { all: inner, parts } => {
                let (mut inside, mut outside): (Vec<_>, Vec<_>) =
                    parts.into_iter().partition(|part| part.free.contains(&slot));
                outside.push(match inside.len() {
                    1 => inside.remove(0).quantify(all, slot, sort),
                    _ => bind(Self::junction(inner, inside)),
                });
                Self::junction(inner, outside)
            }
            _ => bind(self),
        }
    }

    /// The answer is right only where `care` holds, which lets loops end early.
    fn holds<T: Truth>(&self, states: &States<T>, values: &mut [usize], care: T) -> T {
        match &self.kind {
            Kind::Atom { positive, table, arguments, .. } => {
                states.bits[states.layout.bit(*table, arguments.iter().map(|&slot| values[slot]))].signed(*positive)
            }
            Kind::Equal { positive, left, right } => T::splat((values[*left] == values[*right]) == *positive),
            Kind::Iff(left, right) => {
                let right = right.holds(states, values, care);
                left.holds(states, values, care).select(right, !right)
            }
            Kind::Junction { all, parts } => {
                let mut open = care;
                for part in parts {
                    open = open & part.holds(states, values, open).signed(*all);
                    if !open.any() {
                        break;
                    }
                }
                open.signed(*all)
            }
            Kind::Quantified { all, slot, sort, body } => {
                let mut open = care;
                for element in 0..states.layout.sizes[*sort] {
                    values[*slot] = element;
                    open = open & body.holds(states, values, open).signed(*all);
                    if !open.any() {
                        break;
                    }
                }
                open.signed(*all)
            }
        }
    }

    fn ground_size(&self, sizes: &[usize], ranges: &mut [f64]) -> f64 {
        let inside = match &self.kind {
            Kind::Atom { .. } | Kind::Equal { .. } => return 0.0,
            Kind::Iff(left, right) => left.ground_size(sizes, ranges) + right.ground_size(sizes, ranges),
            Kind::Junction { parts, .. } => parts.iter().map(|part| part.ground_size(sizes, ranges)).sum(),
            Kind::Quantified { slot, sort, body, .. } => {
                ranges[*slot] = sizes[*sort] as f64;
                body.ground_size(sizes, ranges)
            }
        };
        inside + self.free.iter().map(|&slot| ranges[slot]).product::<f64>()
    }
}

#[derive(Clone, Copy)]
enum Binding {
    Slot(usize),
    /// A quantifier over `bool` is expanded.
    Truth(bool),
}

/// An `if` copies its condition, so those nested in conditions multiply.
const MOST_CHOICES: usize = 10_000;

struct Compiler<'a> {
    choices: usize,
    signature: &'a Signature,
    scope: Vec<(u32, Binding)>,
    slots: usize,
}

/// Variables that stand for nested terms, and the disjuncts that say when they do not.
#[derive(Default)]
struct Names {
    vars: Vec<(usize, SortId)>,
    unless: Vec<Node>,
}

impl Names {
    fn around(mut self, body: Node) -> Node {
        self.unless.push(body);
        Node::junction(false, self.unless).quantify_all(true, self.vars)
    }
}

impl Compiler<'_> {
    fn formula(&mut self, term: &Term, positive: bool) -> Option<Node> {
        Some(match term {
            Term::Bool(value) => Node::junction(*value == positive, []),
            Term::Var(var) => match self.binding(var)? {
                Binding::Truth(value) => Node::junction(value == positive, []),
                Binding::Slot(_) => return None,
            },
            Term::App { symbol, state, arguments } => self.atom(*symbol, *state, arguments, None, positive)?,
            Term::Not(inner) => self.formula(inner, !positive)?,
            Term::And(parts) | Term::Or(parts) => {
                let parts = parts.iter().map(|part| self.formula(part, positive)).collect::<Option<Vec<_>>>()?;
                Node::junction(matches!(term, Term::And(_)) == positive, parts)
            }
            Term::Implies(a, b) => Node::junction(!positive, [self.formula(a, !positive)?, self.formula(b, positive)?]),
            Term::Equal(a, b) if a.sort(self.signature) == Sort::Bool => {
                let (a, b) = (self.formula(a, true)?, self.formula(b, positive)?);
                let free = [&a.free[..], &b.free].concat();
                Node::leaf(Kind::Iff(Box::new(a), Box::new(b)), free)
            }
            Term::Equal(a, b) => {
                let (a, b) = if matches!(**a, Term::Var(_)) { (b, a) } else { (a, b) };
                let mut names = Names::default();
                let slot = self.name(b, &mut names)?;
                names.around(self.has_value(a, slot, positive)?)
            }
            Term::Ite(condition, then, otherwise) => {
                let branches = [self.formula(then, positive)?, self.formula(otherwise, positive)?];
                self.choice(condition, branches)?
            }
            Term::Quantified(quantifier, vars, body) => {
                self.quantified((*quantifier == Quantifier::Forall) == positive, vars, body, positive)?
            }
            Term::Int(_) | Term::Arithmetic(..) | Term::Compare(..) => return None,
        })
    }

    fn quantified(&mut self, all: bool, vars: &[Var], body: &Term, positive: bool) -> Option<Node> {
        let outer = self.scope.len();
        let (mut slots, mut truths) = (Vec::new(), Vec::new());
        for var in vars {
            match var.sort {
                Sort::Int => return None,
                Sort::Bool => truths.push(self.scope.len()),
                Sort::Named(sort) => slots.push((self.slots, sort)),
            }
            self.scope.push((var.id, Binding::Slot(self.slots)));
            self.slots += 1;
        }
        let mut cases = Vec::new();
        for case in 0..1_u16.checked_shl(truths.len() as u32)? {
            for (bit, &index) in truths.iter().enumerate() {
                self.scope[index].1 = Binding::Truth(case >> bit & 1 == 1);
            }
            cases.push(self.formula(body, positive)?);
        }
        self.scope.truncate(outer);
        Some(Node::junction(all, cases).quantify_all(all, slots))
    }

    fn choice(&mut self, condition: &Term, [then, otherwise]: [Node; 2]) -> Option<Node> {
        self.choices = Some(self.choices + 1).filter(|&choices| choices < MOST_CHOICES)?;
        let then = Node::junction(false, [self.formula(condition, false)?, then]);
        let otherwise = Node::junction(false, [self.formula(condition, true)?, otherwise]);
        Some(Node::junction(true, [then, otherwise]))
    }

    fn has_value(&mut self, term: &Term, slot: usize, positive: bool) -> Option<Node> {
        match term {
            Term::Var(_) => {
                let left = self.name(term, &mut Names::default())?;
                Some(Node::leaf(Kind::Equal { positive, left, right: slot }, vec![left, slot]))
            }
            Term::App { symbol, state, arguments } => self.atom(*symbol, *state, arguments, Some(slot), positive),
            Term::Ite(condition, then, otherwise) => {
                let branches = [self.has_value(then, slot, positive)?, self.has_value(otherwise, slot, positive)?];
                self.choice(condition, branches)
            }
            _ => None,
        }
    }

    fn atom(
        &mut self,
        table: usize,
        state: usize,
        terms: &[Term],
        result: Option<usize>,
        positive: bool,
    ) -> Option<Node> {
        let mut names = Names::default();
        let mut arguments = terms.iter().map(|term| self.name(term, &mut names)).collect::<Option<Vec<_>>>()?;
        arguments.extend(result);
        Some(names.around(Node::leaf(Kind::Atom { positive, table, state, arguments: arguments.clone() }, arguments)))
    }

    /// A variable whose value is that of `term`.
    fn name(&mut self, term: &Term, names: &mut Names) -> Option<usize> {
        let Sort::Named(sort) = term.sort(self.signature) else {
            return None;
        };
        if let Term::Var(var) = term {
            return match self.binding(var)? {
                Binding::Slot(slot) => Some(slot),
                Binding::Truth(_) => None,
            };
        }
        let slot = self.slots;
        self.slots += 1;
        names.vars.push((slot, sort));
        names.unless.push(self.has_value(term, slot, false)?);
        Some(slot)
    }

    fn binding(&self, var: &Var) -> Option<Binding> {
        self.scope.iter().rev().find(|(id, _)| *id == var.id).map(|(_, binding)| *binding)
    }
}
