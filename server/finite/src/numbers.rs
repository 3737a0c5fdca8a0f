//! Integers in a small universe.
//!
//! A system that stores any has one more sort, after its own, whose elements are binary digits. Its size is the
//! *width*. A symbol of sort `int` is then a relation between its arguments and the digits that are 1. Formulas
//! are computed exactly, and a step whose result would not fit the width is not taken.

use std::collections::BTreeSet;

use pyv_logic::{Arithmetic, SortId, Term, Value};

use crate::Layout;
use crate::words::{Gates, Word, width_of};

/// From -8 to 7: room for a few different numbers on either side of a comparison, and still easy for SAT.
const LEAST_WIDTH: usize = 4;
/// That of a [`Value`].
pub const MAX_WIDTH: usize = Value::BITS as usize;
/// A quantifier over `int` tries every number of one digit more than the width, but of no fewer or more than these.
/// It may then get the wrong answer, which the gates in front of every verdict catch.
const QUANTIFIED_WIDTHS: (usize, usize) = (6, 9);
/// Gates for one digit of a sum or a comparison.
const GATES_PER_DIGIT: f64 = 8.0;

/// What a system that stores integers has besides.
#[derive(Clone, Debug)]
pub struct Numbers {
    /// The sort of digits.
    pub digits: SortId,
    /// The numbers that its text has, in order, and 0.
    pub literals: Vec<Value>,
}

impl Numbers {
    /// No state of the system is narrower.
    pub fn least_width(&self) -> usize {
        width_for(self.literals.iter().copied())
    }
}

/// A width that holds these numbers, the sum or difference of any two, and a little more.
pub fn width_for(values: impl IntoIterator<Item = Value>) -> usize {
    let doubled = values.into_iter().map(|it| width_of(it.saturating_abs().saturating_mul(2).saturating_add(1)));
    doubled.fold(LEAST_WIDTH, usize::max)
}

/// The numbers that are written in some formulas.
pub fn literals_in<'a>(formulas: impl IntoIterator<Item = &'a Term>) -> BTreeSet<Value> {
    let mut literals = BTreeSet::new();
    for formula in formulas {
        formula.visit(&mut |term| literals.extend(if let Term::Int(value) = term { Some(*value) } else { None }));
    }
    literals
}

/// The digits of a variable that a quantifier over `int` binds, in a universe of this width.
pub(crate) fn quantified_width(width: usize) -> usize {
    (width + 1).clamp(QUANTIFIED_WIDTHS.0, QUANTIFIED_WIDTHS.1)
}

/// A term of sort `int`, with no `if` and no nested application.
#[derive(Clone, Debug)]
pub(crate) enum Number {
    Literal(Value),
    /// Its slot holds 0, 1, 2, 3, ... for 0, -1, 1, -2, ...
    Variable(usize),
    Stored {
        table: usize,
        state: usize,
        arguments: Vec<usize>,
    },
    Operation(Arithmetic, Box<Number>, Box<Number>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Test {
    Less,
    Equal,
}

/// Where the numbers of a formula come from.
pub(crate) struct Operands<'a, B> {
    pub layout: &'a Layout,
    /// The bits of each state.
    pub states: &'a [&'a [B]],
    /// Of the slots.
    pub values: &'a [usize],
    pub width: usize,
}

impl Test {
    pub fn apply<G: Gates>(self, gates: &mut G, sides: &[Number; 2], operands: &Operands<G::Bit>) -> G::Bit {
        let [left, right] = sides.each_ref().map(|it| it.word(gates, operands));
        match self {
            Self::Less => gates.is_less(&left, &right),
            Self::Equal => gates.is_equal(&left, &right),
        }
    }
}

impl Number {
    fn word<G: Gates>(&self, gates: &mut G, operands: &Operands<G::Bit>) -> Word<G::Bit> {
        match self {
            Self::Literal(value) => gates.literal(*value),
            Self::Variable(slot) => {
                let index = operands.values[*slot] as Value;
                gates.literal(if index % 2 == 0 { index / 2 } else { -1 - index / 2 })
            }
            Self::Stored { table, state, arguments } => {
                let first = operands.layout.bit(*table, arguments.iter().map(|&slot| operands.values[slot]));
                operands.states[*state][first..first + operands.width].to_vec()
            }
            Self::Operation(operation, left, right) => {
                let (left, right) = (left.word(gates, operands), right.word(gates, operands));
                match operation {
                    Arithmetic::Add => gates.sum(&left, &right),
                    Arithmetic::Subtract => gates.difference(&left, &right),
                    Arithmetic::Multiply => gates.product(&left, &right),
                }
            }
        }
    }

    pub fn slots(&self) -> Vec<usize> {
        match self {
            Self::Literal(_) => Vec::new(),
            Self::Variable(slot) => vec![*slot],
            Self::Stored { arguments, .. } => arguments.clone(),
            Self::Operation(_, left, right) => [left.slots(), right.slots()].concat(),
        }
    }

    /// Roughly the gates that it takes to compute it and compare it.
    pub fn gates(&self, width: usize) -> f64 {
        let (digits, computed) = self.digits(width);
        GATES_PER_DIGIT * (digits / 2.0 + computed)
    }

    /// Those of the result, and those that are added up on the way.
    fn digits(&self, width: usize) -> (f64, f64) {
        match self {
            Self::Literal(value) => (width_of(*value) as f64, 0.0),
            Self::Variable(_) | Self::Stored { .. } => (width as f64, 0.0),
            Self::Operation(operation, left, right) => {
                let ((a, in_left), (b, in_right)) = (left.digits(width), right.digits(width));
                let (digits, rows) =
                    if *operation == Arithmetic::Multiply { (a + b, a.min(b)) } else { (a.max(b) + 1.0, 1.0) };
                (digits, in_left + in_right + rows * digits)
            }
        }
    }
}
