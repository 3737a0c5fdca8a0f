//! Formulas in the form that grounds and evaluates fastest: no nested terms, negation at the
//! atoms, and every quantifier as far in as it goes.

use pyv_logic::SortId;

use crate::{States, Truth, work};

/// Evaluation remembers no instance, as grounding does. This many of its steps take as long as one gate.
const STEPS_PER_GATE: f64 = 50.0;

#[derive(Clone, Debug)]
pub struct Formula {
    pub(crate) root: Node,
    /// The first slots each hold their own number, and stand for the values of enumerations.
    pub(crate) named: usize,
    /// The rest are for variables, by the depth of their quantifier.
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
    /// Where a one-state formula holds.
    pub fn holds<T: Truth>(&self, states: &States<T>) -> T {
        let mut evaluator = Evaluator { states, values: (0..self.slots).collect(), steps: 0 };
        let truth = evaluator.holds(&self.root, T::ALL);
        (work::EVALUATION + work::EVALUATION_STEP * evaluator.steps).spend();
        truth
    }

    /// Roughly the number of gates that grounding makes, or as many as take the time of evaluating it.
    pub fn ground_size(&self, sizes: &[usize]) -> f64 {
        self.root.ground_size(sizes, &mut vec![1.0; self.named])
    }
}

struct Evaluator<'a, T> {
    states: &'a States<T>,
    values: Vec<usize>,
    steps: usize,
}

impl<T: Truth> Evaluator<'_, T> {
    /// The answer is right only where `care` holds, which lets loops end early.
    fn holds(&mut self, node: &Node, care: T) -> T {
        self.steps += 1;
        match &node.kind {
            Kind::Atom { positive, table, arguments, .. } => {
                let tuple = arguments.iter().map(|&slot| self.values[slot]);
                self.states.bits[self.states.layout.bit(*table, tuple)].signed(*positive)
            }
            Kind::Equal { positive, left, right } => T::splat((self.values[*left] == self.values[*right]) == *positive),
            Kind::Iff(left, right) => {
                let right = self.holds(right, care);
                self.holds(left, care).select(right, !right)
            }
            Kind::Junction { all, parts } => {
                let mut open = care;
                for part in parts {
                    open = open & self.holds(part, open).signed(*all);
                    if !open.any() {
                        break;
                    }
                }
                open.signed(*all)
            }
            Kind::Quantified { all, slot, sort, body } => {
                let mut open = care;
                for element in 0..self.states.layout.sizes[*sort] {
                    self.values[*slot] = element;
                    open = open & self.holds(body, open).signed(*all);
                    if !open.any() {
                        break;
                    }
                }
                open.signed(*all)
            }
        }
    }
}

impl Node {
    /// `ranges` has the number of values of each slot in scope.
    fn ground_size(&self, sizes: &[usize], ranges: &mut Vec<f64>) -> f64 {
        let inside = match &self.kind {
            Kind::Atom { .. } | Kind::Equal { .. } => return 0.0,
            Kind::Iff(left, right) => left.ground_size(sizes, ranges) + right.ground_size(sizes, ranges),
            Kind::Junction { parts, .. } => parts.iter().map(|part| part.ground_size(sizes, ranges)).sum(),
            Kind::Quantified { sort, body, .. } => {
                ranges.push(sizes[*sort] as f64);
                let size = body.ground_size(sizes, ranges);
                ranges.pop();
                size
            }
        };
        let gates: f64 = self.free.iter().map(|&slot| ranges[slot]).product();
        inside + gates.max(ranges.iter().product::<f64>() / STEPS_PER_GATE)
    }
}
