//! Interpreted types, all of which become `int`: their ranges, numerals and operators.

use pyv_logic::{Arithmetic, Comparison, Term};

use super::simplify::{and, compare, ite};
use crate::program::Operator;
use crate::syntax::ast::Theory;

/// A power of two that fits an `i64` with room for a sum. Larger ones are products of it.
const WORD_BITS: u32 = 60;

impl Theory {
    /// That an integer is a value of this theory.
    pub fn has(self, value: &Term) -> Term {
        let is_natural = compare(Comparison::GreaterOrEqual, value.clone(), Term::Int(0));
        match self {
            Self::Int => Term::Bool(true),
            Self::Nat => is_natural,
            Self::Bits(bits) => and([is_natural, compare(Comparison::Less, value.clone(), power_of_two(bits))]),
        }
    }

    /// The error completes "pyv does not support".
    pub fn numeral(self, digits: &str) -> Result<Term, String> {
        let (radix, rest) = match digits.split_at_checked(2) {
            Some(("0x", rest)) => (16, rest),
            Some(("0o", rest)) => (8, rest),
            Some(("0b", rest)) => (2, rest),
            _ => (10, digits),
        };
        let value = i64::from_str_radix(rest, radix)
            .map_err(|_| format!("the numeral `{digits}`, which is no 64-bit integer"))?;
        Ok(Term::Int(match self {
            Self::Bits(bits) if bits < i64::BITS - 1 => value % (1 << bits),
            _ => value,
        }))
    }

    /// The error completes "pyv does not support".
    pub fn apply(self, operator: Operator, left: Term, right: Term) -> Result<Term, String> {
        let is_less = compare(Comparison::Less, left.clone(), right.clone());
        let exact = |operator| arithmetic(operator, left.clone(), right.clone());
        Ok(match (operator, self) {
            (Operator::Less, _) => is_less,
            (Operator::Divide, _) => return Err("division".to_owned()),
            (Operator::Multiply, Self::Bits(_)) => return Err("products of bit vectors".to_owned()),
            (Operator::Multiply, _) => exact(Arithmetic::Multiply),
            (Operator::Add, Self::Int | Self::Nat) => exact(Arithmetic::Add),
            (Operator::Subtract, Self::Int) => exact(Arithmetic::Subtract),
            (Operator::Subtract, Self::Nat) => ite(is_less, Term::Int(0), exact(Arithmetic::Subtract)),
            (Operator::Add, Self::Bits(bits)) => {
                let (sum, modulus) = (exact(Arithmetic::Add), power_of_two(bits));
                ite(
                    compare(Comparison::Less, sum.clone(), modulus.clone()),
                    sum.clone(),
                    arithmetic(Arithmetic::Subtract, sum, modulus),
                )
            }
            (Operator::Subtract, Self::Bits(bits)) => {
                let difference = exact(Arithmetic::Subtract);
                ite(is_less, arithmetic(Arithmetic::Add, difference.clone(), power_of_two(bits)), difference)
            }
        })
    }
}

fn arithmetic(operator: Arithmetic, left: Term, right: Term) -> Term {
    Term::Arithmetic(operator, Box::new(left), Box::new(right))
}

fn power_of_two(bits: u32) -> Term {
    match bits.checked_sub(WORD_BITS) {
        Some(rest @ 1..) => arithmetic(Arithmetic::Multiply, Term::Int(1 << WORD_BITS), power_of_two(rest)),
        _ => Term::Int(1 << bits),
    }
}
