//! The ground clauses so far. Each follows from the problem, or only names a witness, so their
//! refutation refutes the problem for sorts of any size.

use pyv_finite::{Lit, Sat};
use pyv_logic::{Signature, Sort, SortId, Ticks};
use rustc_hash::{FxHashMap, FxHashSet};

use super::normal::{Argument, Binder, Node, Predicate};

/// To look up or make an atom, and put it in a clause.
const TICKS_PER_ATOM: Ticks = Ticks(150);

/// An index into [`Ground::elements`]. Different ones may be equal in a model.
pub(super) type Element = usize;

pub(super) struct ElementInfo {
    pub sort: SortId,
    pub symbol: Option<usize>,
    /// Of the function, or of the existential that this is the witness of.
    pub arguments: Vec<Element>,
    /// A witness matters only where this is true.
    pub reason: Option<Lit>,
    /// For a witness, an index into [`Ground::instances`].
    pub witnessed: Option<usize>,
    /// How many functions and witnesses are nested in it, constants aside.
    pub depth: usize,
}

/// A quantified formula, closed by elements.
pub(super) struct Closure {
    /// Implies the formula.
    pub lit: Lit,
    /// The elements that it has been instantiated with. An existential has at most one.
    pub instances: Vec<Element>,
}

/// A binder, closed by `arguments`, and instantiated or witnessed by `element`.
pub(super) struct Instance {
    pub binder: usize,
    pub arguments: Vec<Element>,
    pub element: Element,
}

/// What a clause says. One without a source is a law of equality.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    /// One of the problem's formulas and hypotheses.
    Root(usize),
    /// An index into [`Ground::instances`].
    Instance(usize),
}

pub(super) struct Ground<'a> {
    pub signature: &'a Signature,
    pub sat: Sat,
    /// An element's arguments come before it.
    pub elements: Vec<ElementInfo>,
    pub atoms: Vec<(Predicate, Vec<Element>, Lit)>,
    pub closures: Vec<Closure>,
    pub instances: Vec<Instance>,
    /// All that `sat` has been given.
    pub clauses: Vec<(Option<Source>, Vec<Lit>)>,
    /// Of the clauses that are being added.
    source: Option<Source>,
    applications: FxHashMap<(usize, Vec<Element>), Element>,
    atom_lits: FxHashMap<(Predicate, Vec<Element>), Lit>,
    closure_ids: FxHashMap<(usize, Vec<Element>), usize>,
    triangles: FxHashSet<[Element; 3]>,
    truth: Lit,
}

impl<'a> Ground<'a> {
    pub fn new(signature: &'a Signature) -> Self {
        let mut sat = Sat::default();
        let truth = sat.fresh();
        sat.add(&[truth]);
        let (elements, atoms, closures, applications, atom_lits, closure_ids, triangles) = Default::default();
        let (instances, clauses, source) = (Vec::new(), vec![(None, vec![truth])], None);
        Self {
            signature,
            sat,
            elements,
            atoms,
            closures,
            instances,
            clauses,
            source,
            applications,
            atom_lits,
            closure_ids,
            triangles,
            truth,
        }
    }

    pub fn add(&mut self, clause: Vec<Lit>) {
        self.sat.add(&clause);
        self.clauses.push((self.source, clause));
    }

    pub fn require_root(&mut self, index: usize, unless: &[Lit], root: &Node) {
        self.require_for(Source::Root(index), unless, root, &[]);
    }

    fn require_for(&mut self, source: Source, unless: &[Lit], node: &Node, values: &[Element]) {
        self.source = Some(source);
        self.require(unless, node, values);
        self.source = None;
    }

    /// Makes `node` hold unless one of `unless` does. `values` has an element for each free slot.
    fn require(&mut self, unless: &[Lit], node: &Node, values: &[Element]) {
        let parts = match node {
            Node::Junction(true, parts) => return parts.iter().for_each(|part| self.require(unless, part, values)),
            Node::Junction(false, parts) => parts,
            other => std::slice::from_ref(other),
        };
        let mut clause = unless.to_vec();
        clause.extend(parts.iter().map(|part| self.lit(part, values)));
        self.add(clause);
    }

    /// A literal that implies `node`.
    fn lit(&mut self, node: &Node, values: &[Element]) -> Lit {
        match node {
            Node::Literal(positive, predicate, arguments) => {
                let arguments = arguments.iter().map(|argument| self.element(argument, values)).collect();
                let atom = self.atom(*predicate, arguments);
                if *positive { atom } else { !atom }
            }
            Node::Junction(..) => {
                let gate = self.sat.fresh_reluctant();
                self.require(&[!gate], node, values);
                gate
            }
            Node::Quantified(binder) => {
                let closure = self.closure(binder, values);
                self.closures[closure].lit
            }
        }
    }

    pub fn closure(&mut self, binder: &Binder, values: &[Element]) -> usize {
        *self.closure_ids.entry((binder.id, binder.arguments(values))).or_insert_with(|| {
            self.closures.push(Closure { lit: self.sat.fresh_reluctant(), instances: Vec::new() });
            self.closures.len() - 1
        })
    }

    /// Asserts a universal of the element in its slot, or an existential of a new element, which it puts there.
    pub fn instantiate(&mut self, binder: &Binder, values: &mut [Element]) {
        let closure = self.closure(binder, values);
        let lit = self.closures[closure].lit;
        let (index, arguments) = (self.instances.len(), binder.arguments(values));
        if !binder.is_universal {
            let witness = self.add_element(binder.sort, None, arguments.clone());
            (self.elements[witness].reason, self.elements[witness].witnessed) = (Some(lit), Some(index));
            values[binder.slot] = witness;
        }
        self.instances.push(Instance { binder: binder.id, arguments, element: values[binder.slot] });
        self.closures[closure].instances.push(values[binder.slot]);
        self.require_for(Source::Instance(index), &[!lit], &binder.body, values);
    }

    pub fn atom(&mut self, predicate: Predicate, mut arguments: Vec<Element>) -> Lit {
        TICKS_PER_ATOM.spend();
        if predicate == Predicate::Equal {
            arguments.sort_unstable();
            if arguments[0] == arguments[1] {
                return self.truth;
            }
        }
        *self.atom_lits.entry((predicate, arguments)).or_insert_with_key(|(_, arguments)| {
            let lit = self.sat.fresh_reluctant();
            self.atoms.push((predicate, arguments.clone(), lit));
            lit
        })
    }

    pub fn equal(&mut self, a: Element, b: Element) -> Lit {
        self.atom(Predicate::Equal, vec![a, b])
    }

    pub fn add_transitivity(&mut self, [a, b, c]: [Element; 3]) {
        if self.triangles.insert([a.min(c), b, a.max(c)]) {
            let clause = [!self.equal(a, b), !self.equal(b, c), self.equal(a, c)];
            self.add(clause.into());
        }
    }

    fn element(&mut self, argument: &Argument, values: &[Element]) -> Element {
        let (symbol, arguments) = match argument {
            Argument::Slot(slot) => return values[*slot],
            Argument::Apply(symbol, arguments) => (*symbol, arguments),
        };
        let key = (symbol, arguments.iter().map(|it| self.element(it, values)).collect::<Vec<_>>());
        self.applications.get(&key).copied().unwrap_or_else(|| {
            let Sort::Named(sort) = self.signature.symbols[symbol].result else {
                unreachable!("normal forms have arguments of named sorts only");
            };
            let element = self.add_element(sort, Some(symbol), key.1.clone());
            self.applications.insert(key, element);
            element
        })
    }

    /// No sort is empty.
    pub fn inhabit_sorts(&mut self) {
        for sort in 0..self.signature.sorts.len() {
            if self.elements.iter().all(|it| it.sort != sort) {
                self.add_element(sort, None, Vec::new());
            }
        }
    }

    fn add_element(&mut self, sort: SortId, symbol: Option<usize>, arguments: Vec<Element>) -> Element {
        let depth = self.depth_above(&arguments);
        self.elements.push(ElementInfo { sort, symbol, arguments, reason: None, witnessed: None, depth });
        self.elements.len() - 1
    }

    pub fn depth_above(&self, arguments: &[Element]) -> usize {
        arguments.iter().map(|&it| self.elements[it].depth + 1).max().unwrap_or(0)
    }

    /// The least depth of an application that requiring `node` would add.
    pub fn growth(&self, node: &Node, values: &[Element]) -> Option<usize> {
        match node {
            Node::Literal(.., arguments) => arguments.iter().find_map(|it| self.existing(it, values).err()),
            Node::Junction(_, parts) => parts.iter().filter_map(|part| self.growth(part, values)).min(),
            Node::Quantified(_) => None,
        }
    }

    fn existing(&self, argument: &Argument, values: &[Element]) -> Result<Element, usize> {
        match argument {
            Argument::Slot(slot) => Ok(values[*slot]),
            Argument::Apply(symbol, arguments) => {
                let key = (*symbol, arguments.iter().map(|it| self.existing(it, values)).collect::<Result<_, _>>()?);
                self.applications.get(&key).copied().ok_or_else(|| self.depth_above(&key.1))
            }
        }
    }
}

impl Binder {
    pub fn arguments(&self, values: &[Element]) -> Vec<Element> {
        self.free.iter().map(|&slot| values[slot]).collect()
    }
}
