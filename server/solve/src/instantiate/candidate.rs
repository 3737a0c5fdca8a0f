//! The finite structure that a model of the ground clauses suggests.

use std::cell::RefCell;
use std::collections::VecDeque;

use itertools::Itertools;
use pyv_finite::Lit;
use pyv_logic::{Cancel, Signature, Structure, Ticks, Value};
use rustc_hash::FxHashMap;

use super::ground::{Element, Ground};
use super::normal::{Argument, Binder, Node, Predicate};

/// Larger tables would take too long to fill in every round.
const MOST_ENTRIES: f64 = 4e6;
const TICKS_PER_ENTRY: Ticks = Ticks(3);
/// To read an atom or an element from the solver's model.
const TICKS_PER_READING: Ticks = Ticks(40);
/// To evaluate a quantifier's body for one element, less the quantifiers in it.
const TICKS_PER_BODY: Ticks = Ticks(25);

pub(super) struct Candidate<'a> {
    signature: &'a Signature,
    cancel: &'a Cancel,
    /// What the clauses say nothing of is false, or the first element.
    pub structure: Structure,
    /// For each sort and value, the oldest element that has it.
    pub universe: Vec<Vec<Element>>,
    /// For each element, its value if it matters in this model.
    values: Vec<Option<Value>>,
    /// For each element, the next on a chain of true equations that leads to the oldest of its value.
    parents: Vec<Element>,
    /// The truth of quantified formulas, by binder and the values of its free variables.
    known: RefCell<FxHashMap<(usize, u64), bool>>,
}

pub(super) enum Unfit {
    /// The model broke a law of equality, which has now been added.
    Equality,
    TooLarge,
}

/// Equal arguments, which should have given the conclusion.
struct Breach {
    left: Vec<Element>,
    right: Vec<Element>,
    conclusion: Conclusion,
}

enum Conclusion {
    /// The equation that the one pair of arguments makes.
    Itself,
    Implies(Lit, Lit),
    Equal(Element, Element),
}

impl<'a> Candidate<'a> {
    /// Of the model that the solver has just found.
    pub fn new(ground: &mut Ground<'a>, cancel: &'a Cancel) -> Result<Self, Unfit> {
        let mut candidate = Self::with_universe(ground, cancel);
        let sizes = candidate.universe.iter().map(Vec::len).collect_vec();
        let entries = ground
            .signature
            .symbols
            .iter()
            .map(|it| it.arguments.iter().map(|&sort| sizes[sort] as f64).product::<f64>());
        let entries: f64 = entries.sum();
        if entries > MOST_ENTRIES {
            return Err(Unfit::TooLarge);
        }
        (TICKS_PER_ENTRY.scaled(entries) + TICKS_PER_READING * (ground.atoms.len() + ground.elements.len())).spend();
        candidate.structure = Structure::new(ground.signature, sizes);
        let breaches = candidate.fill(ground);
        breaches.iter().for_each(|breach| candidate.mend(ground, breach));
        if breaches.is_empty() { Ok(candidate) } else { Err(Unfit::Equality) }
    }

    fn with_universe(ground: &Ground<'a>, cancel: &'a Cancel) -> Self {
        let mut matters = Vec::new();
        for element in &ground.elements {
            matters.push(
                element.arguments.iter().all(|&it| matters[it]) && element.reason.is_none_or(|it| ground.sat.value(it)),
            );
        }
        let mut equals = vec![Vec::new(); matters.len()];
        for (predicate, arguments, lit) in &ground.atoms {
            if *predicate == Predicate::Equal && arguments.iter().all(|&it| matters[it]) && ground.sat.value(*lit) {
                equals[arguments[0]].push(arguments[1]);
                equals[arguments[1]].push(arguments[0]);
            }
        }
        let mut universe = vec![Vec::new(); ground.signature.sorts.len()];
        let (mut values, mut parents) = (vec![None; matters.len()], vec![0; matters.len()]);
        for oldest in matters.iter().positions(|matters| *matters) {
            if values[oldest].is_some() {
                continue;
            }
            let sort = &mut universe[ground.elements[oldest].sort];
            let mut queue = VecDeque::from([(oldest, oldest)]);
            while let Some((element, parent)) = queue.pop_front() {
                if values[element].is_none() {
                    (values[element], parents[element]) = (Some(sort.len() as Value), parent);
                    queue.extend(equals[element].iter().map(|&next| (next, element)));
                }
            }
            sort.push(oldest);
        }
        let structure = Structure { sizes: Vec::new(), tables: Vec::new() };
        Self { signature: ground.signature, cancel, structure, universe, values, parents, known: RefCell::default() }
    }

    fn fill(&mut self, ground: &Ground) -> Vec<Breach> {
        // For each entry, the atom or application that gave it its value.
        let mut sources = self.structure.tables.iter().map(|table| vec![None; table.len()]).collect_vec();
        let mut breaches = Vec::new();
        let mut breach = |left: &[Element], right: &[Element], conclusion| {
            breaches.push(Breach { left: left.into(), right: right.into(), conclusion });
        };
        for (index, (predicate, arguments, lit)) in ground.atoms.iter().enumerate() {
            if arguments.iter().any(|&it| self.values[it].is_none()) {
                continue;
            }
            let is_true = ground.sat.value(*lit);
            let Predicate::Relation(symbol) = *predicate else {
                if !is_true && self.value(arguments[0]) == self.value(arguments[1]) {
                    breach(&arguments[..1], &arguments[1..], Conclusion::Itself);
                }
                continue;
            };
            let entry = self.entry(symbol, arguments.iter().map(|&it| self.value(it)));
            let (_, others, other) = &ground.atoms[*sources[symbol][entry].get_or_insert(index)];
            self.structure.tables[symbol][entry] = is_true.into();
            if ground.sat.value(*other) != is_true {
                breach(
                    arguments,
                    others,
                    if is_true { Conclusion::Implies(*lit, *other) } else { Conclusion::Implies(*other, *lit) },
                );
            }
        }
        for (element, info) in ground.elements.iter().enumerate() {
            if let (Some(symbol), Some(value)) = (info.symbol, self.values[element]) {
                let entry = self.entry(symbol, info.arguments.iter().map(|&it| self.value(it)));
                let other = *sources[symbol][entry].get_or_insert(element);
                self.structure.tables[symbol][entry] = value;
                if self.value(other) != value {
                    breach(&info.arguments, &ground.elements[other].arguments, Conclusion::Equal(element, other));
                }
            }
        }
        breaches
    }

    fn mend(&self, ground: &mut Ground, breach: &Breach) {
        let mut clause = Vec::new();
        for (&left, &right) in breach.left.iter().zip(&breach.right).filter(|(left, right)| left != right) {
            let (up, down) = (self.chain(left), self.chain(right));
            let shared = up.iter().rev().zip(down.iter().rev()).take_while(|(a, b)| a == b).count();
            let path = up[1..=up.len() - shared].iter().chain(down[..down.len() - shared].iter().rev());
            path.tuple_windows().for_each(|(&via, &next)| ground.add_transitivity([left, via, next]));
            clause.push(!ground.equal(left, right));
        }
        match breach.conclusion {
            Conclusion::Itself => return,
            Conclusion::Implies(premise, conclusion) => clause.extend([!premise, conclusion]),
            Conclusion::Equal(a, b) => clause.push(ground.equal(a, b)),
        }
        ground.add(clause);
    }

    fn chain(&self, element: Element) -> Vec<Element> {
        std::iter::successors(Some(element), |&it| Some(self.parents[it]).filter(|&parent| parent != it)).collect()
    }

    pub fn matters(&self, element: Element) -> bool {
        self.values.get(element).is_some_and(Option::is_some)
    }

    fn value(&self, element: Element) -> Value {
        self.values[element].unwrap_or(0)
    }

    fn entry(&self, symbol: usize, arguments: impl Iterator<Item = Value>) -> usize {
        let sizes = self.signature.symbols[symbol].arguments.iter().map(|&sort| self.structure.sizes[sort]);
        sizes.zip(arguments).fold(0, |entry, (size, value)| entry * size + value as usize)
    }

    fn apply(&self, symbol: usize, arguments: &[Argument], values: &[Element]) -> Value {
        self.structure.tables[symbol][self.entry(symbol, arguments.iter().map(|it| self.argument(it, values)))]
    }

    fn argument(&self, argument: &Argument, values: &[Element]) -> Value {
        match argument {
            Argument::Slot(slot) => self.value(values[*slot]),
            Argument::Apply(symbol, arguments) => self.apply(*symbol, arguments, values),
        }
    }

    /// Overwrites the slots that `node` binds. Once cancelled, its answers mean nothing.
    pub fn holds(&self, node: &Node, values: &mut [Element]) -> bool {
        match node {
            Node::Literal(positive, Predicate::Relation(symbol), arguments) => {
                (self.apply(*symbol, arguments, values) != 0) == *positive
            }
            Node::Literal(positive, Predicate::Equal, arguments) => {
                (self.argument(&arguments[0], values) == self.argument(&arguments[1], values)) == *positive
            }
            Node::Junction(all, parts) => parts.iter().all(|part| self.holds(part, values) == *all) == *all,
            Node::Quantified(binder) => {
                // Remembering costs about as much as a few literals.
                let is_dear = binder.is_nested || self.universe[binder.sort].len() > 6;
                let key = is_dear.then(|| self.key(binder, values)).flatten();
                if let Some(known) = key.and_then(|key| self.known.borrow().get(&key).copied()) {
                    return known;
                }
                if binder.is_nested && self.cancel.is_stopped() {
                    return true;
                }
                let is_uniform = self.universe[binder.sort].iter().all(|&element| {
                    TICKS_PER_BODY.spend();
                    values[binder.slot] = element;
                    self.holds(&binder.body, values) == binder.is_universal
                });
                self.known.borrow_mut().extend(key.map(|key| (key, is_uniform == binder.is_universal)));
                is_uniform == binder.is_universal
            }
        }
    }

    fn key(&self, binder: &Binder, values: &[Element]) -> Option<(usize, u64)> {
        let mut digits = binder.free.iter().map(|&slot| self.value(values[slot]) as u64);
        let key = digits.try_fold(0_u64, |key, digit| key.checked_mul(self.values.len() as u64)?.checked_add(digit));
        Some((binder.id, key?))
    }
}
