//! Formulas in the form that grounds and evaluates fastest: no nested terms, negation at the
//! atoms, and every quantifier as far in as it goes.

use pyv_logic::{SortId, Value};

use crate::numbers::{Number, Operands, Test, quantified_width};
use crate::words::Direct;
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
    /// The sort of digits, which is the one after the system's own.
    pub(crate) digits: SortId,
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
    Compare {
        positive: bool,
        test: Test,
        sides: Box<[Number; 2]>,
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
        range: Range,
        body: Box<Node>,
    },
}

/// Of a quantifier.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Range {
    Elements(SortId),
    Numbers,
}

impl Range {
    pub fn len(self, sizes: &[usize], width: usize) -> usize {
        match self {
            Self::Elements(sort) => sizes[sort],
            Self::Numbers => 1 << quantified_width(width),
        }
    }
}

impl Formula {
    /// Where a one-state formula holds.
    pub fn holds<T: Truth>(&self, states: &States<T>) -> T {
        self.holds_at(states, &[])
    }

    /// The same, with an element for each of its parameters.
    pub fn holds_at<T: Truth>(&self, states: &States<T>, arguments: &[Value]) -> T {
        let mut values: Vec<usize> = (0..self.slots).collect();
        values[self.named..].iter_mut().zip(arguments).for_each(|(slot, &element)| *slot = element as usize);
        let mut evaluator = Evaluator { states, values, width: self.width(&states.layout.sizes), steps: 0 };
        let truth = evaluator.holds(&self.root, T::ALL);
        (work::EVALUATION + work::EVALUATION_STEP * evaluator.steps).spend();
        truth
    }

    /// Roughly the number of gates that grounding makes, or as many as take the time of evaluating it.
    pub fn ground_size(&self, sizes: &[usize]) -> f64 {
        self.root.ground_size(sizes, self.width(sizes), &mut vec![1.0; self.named])
    }

    pub(crate) fn width(&self, sizes: &[usize]) -> usize {
        sizes.get(self.digits).copied().unwrap_or(0)
    }
}

struct Evaluator<'a, T> {
    states: &'a States<T>,
    values: Vec<usize>,
    width: usize,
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
            Kind::Compare { positive, test, sides } => self.compare(*test, sides).signed(*positive),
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
            Kind::Quantified { all, slot, range, body } => {
                let mut open = care;
                for element in 0..range.len(&self.states.layout.sizes, self.width) {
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

    /// Out of line, so that it costs the other formulas nothing.
    #[inline(never)]
    fn compare(&self, test: Test, sides: &[Number; 2]) -> T {
        let (States { layout, bits }, width) = (self.states, self.width);
        let gates: f64 = sides.iter().map(|it| it.gates(width)).sum();
        (work::COMPARISON + work::COMPARISON_GATE.scaled(gates)).spend();
        test.apply(&mut Direct::default(), sides, &Operands { layout, states: &[bits], values: &self.values, width })
    }
}

impl Node {
    /// `ranges` has the number of values of each slot in scope.
    fn ground_size(&self, sizes: &[usize], width: usize, ranges: &mut Vec<f64>) -> f64 {
        let inside = match &self.kind {
            Kind::Atom { .. } | Kind::Equal { .. } => return 0.0,
            Kind::Compare { sides, .. } => {
                return ranges.iter().product::<f64>() * sides.iter().map(|it| it.gates(width)).sum::<f64>();
            }
            Kind::Iff(left, right) => left.ground_size(sizes, width, ranges) + right.ground_size(sizes, width, ranges),
            Kind::Junction { parts, .. } => parts.iter().map(|part| part.ground_size(sizes, width, ranges)).sum(),
            Kind::Quantified { range, body, .. } => {
                ranges.push(range.len(sizes, width) as f64);
                let size = body.ground_size(sizes, width, ranges);
                ranges.pop();
                size
            }
        };
        let gates: f64 = self.free.iter().map(|&slot| ranges[slot]).product();
        inside + gates.max(ranges.iter().product::<f64>() / STEPS_PER_GATE)
    }
}
