//! Arithmetic on numbers in two's complement, as circuits or on many states side by side.
//!
//! A result is as wide as it may need to be, so no operation overflows.

use pyv_logic::Value;

use crate::Truth;
use crate::circuit::{Circuit, Wire};

/// The digits of a number: the least significant first, and the sign last. It is never empty.
pub(crate) type Word<B> = Vec<B>;

/// The fewest digits that hold `value`.
pub(crate) fn width_of(value: Value) -> usize {
    (Value::BITS - (value ^ (value >> (Value::BITS - 1))).leading_zeros()) as usize + 1
}

/// A digit of `value`, however far past its sign.
pub(crate) fn digit_of(value: Value, position: usize) -> bool {
    value >> position.min(Value::BITS as usize - 1) & 1 == 1
}

/// The number that at most 64 digits stand for.
pub(crate) fn value_of(digits: impl DoubleEndedIterator<Item = bool>) -> Value {
    let mut digits = digits.rev().map(Value::from);
    let sign = -digits.next().unwrap_or(0);
    digits.fold(sign, |value, digit| value << 1 | digit)
}

/// The digit at `position`. Those past the end repeat the sign.
pub(crate) fn extended<B: Copy>(word: &[B], position: usize) -> B {
    word[position.min(word.len() - 1)]
}

pub(crate) trait Gates {
    type Bit: Copy + std::ops::Not<Output = Self::Bit>;

    fn constant(&self, value: bool) -> Self::Bit;

    fn both(&mut self, left: Self::Bit, right: Self::Bit) -> Self::Bit;

    /// Says that the bit is best treated as a whole, not by the gates that make it.
    fn sealed(&mut self, bit: Self::Bit) -> Self::Bit {
        bit
    }

    fn either(&mut self, left: Self::Bit, right: Self::Bit) -> Self::Bit {
        !self.both(!left, !right)
    }

    fn same(&mut self, left: Self::Bit, right: Self::Bit) -> Self::Bit {
        let (forwards, backwards) = (self.either(!left, right), self.either(left, !right));
        self.both(forwards, backwards)
    }

    fn majority(&mut self, [a, b, c]: [Self::Bit; 3]) -> Self::Bit {
        let (both, either) = (self.both(a, b), self.either(a, b));
        let with_third = self.both(either, c);
        self.either(both, with_third)
    }

    fn literal(&self, value: Value) -> Word<Self::Bit> {
        (0..width_of(value)).map(|position| self.constant(digit_of(value, position))).collect()
    }

    fn sum(&mut self, left: &[Self::Bit], right: &[Self::Bit]) -> Word<Self::Bit> {
        self.add(left.len().max(right.len()) + 1, left, |position| extended(right, position), false)
    }

    fn difference(&mut self, left: &[Self::Bit], right: &[Self::Bit]) -> Word<Self::Bit> {
        self.add(left.len().max(right.len()) + 1, left, |position| !extended(right, position), true)
    }

    /// The lowest `width` digits of a sum, by ripple carry.
    fn add(
        &mut self,
        width: usize,
        left: &[Self::Bit],
        right: impl Fn(usize) -> Self::Bit,
        has_carry: bool,
    ) -> Word<Self::Bit> {
        let mut carry = self.constant(has_carry);
        let digit = |position: usize| {
            let (a, b) = (extended(left, position), right(position));
            let agree = self.same(a, b);
            let digit = self.same(agree, carry);
            carry = self.majority([a, b, carry]);
            self.sealed(digit)
        };
        (0..width).map(digit).collect()
    }

    /// By shifting and adding. The sign of the shorter operand has a negative weight.
    fn product(&mut self, left: &[Self::Bit], right: &[Self::Bit]) -> Word<Self::Bit> {
        let (long, short) = if left.len() < right.len() { (right, left) } else { (left, right) };
        let mut total = self.literal(0);
        for (shift, &digit) in short.iter().enumerate() {
            let mut row = vec![self.constant(false); shift];
            row.extend(long.iter().map(|&it| self.both(it, digit)));
            let is_sign = shift + 1 == short.len();
            let addend = |position: usize| if is_sign { !extended(&row, position) } else { extended(&row, position) };
            total = self.add(row.len() + 1, &total, addend, is_sign);
        }
        total
    }

    fn is_less(&mut self, left: &[Self::Bit], right: &[Self::Bit]) -> Self::Bit {
        let sign = left.len().max(right.len()) - 1;
        let mut is_less = self.constant(false);
        for position in 0..=sign {
            let (a, b) = (extended(left, position), extended(right, position));
            is_less = self.majority(if position == sign { [a, !b, is_less] } else { [!a, b, is_less] });
        }
        self.sealed(is_less)
    }

    /// It is left unsealed, so that a step can solve it for the new value one digit at a time.
    fn is_equal(&mut self, left: &[Self::Bit], right: &[Self::Bit]) -> Self::Bit {
        let digits = (0..left.len().max(right.len())).map(|it| self.same(extended(left, it), extended(right, it)));
        let digits = digits.collect();
        self.all(digits)
    }

    fn all(&mut self, bits: Vec<Self::Bit>) -> Self::Bit {
        bits.into_iter().fold(self.constant(true), |all, it| self.both(all, it))
    }
}

impl Gates for Circuit {
    type Bit = Wire;

    fn constant(&self, value: bool) -> Wire {
        Wire::constant(value)
    }

    fn both(&mut self, left: Wire, right: Wire) -> Wire {
        self.and(&mut [left, right])
    }

    fn sealed(&mut self, bit: Wire) -> Wire {
        self.seal(bit);
        bit
    }

    fn all(&mut self, mut bits: Vec<Wire>) -> Wire {
        self.and(&mut bits)
    }
}

/// Gates that give their value at once.
pub(crate) struct Direct<T>(std::marker::PhantomData<T>);

impl<T> Default for Direct<T> {
    fn default() -> Self {
        Self(std::marker::PhantomData)
    }
}

impl<T: Truth> Gates for Direct<T> {
    type Bit = T;

    fn constant(&self, value: bool) -> T {
        T::splat(value)
    }

    #[inline]
    fn both(&mut self, left: T, right: T) -> T {
        left & right
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_operation_overflows() {
        let mut gates = Direct::<bool>::default();
        let samples = (-9..9).chain([-129, -128, 127, 128, Value::from(i32::MIN), Value::from(i32::MAX)]);
        for (a, b) in samples.clone().flat_map(|a| samples.clone().map(move |b| (a, b))) {
            let (left, right) = (gates.literal(a), gates.literal(b));
            let words = [gates.sum(&left, &right), gates.difference(&left, &right), gates.product(&left, &right)];
            assert_eq!(words.map(|it| value_of(it.into_iter())), [a + b, a - b, a * b], "{a} {b}");
            assert_eq!((gates.is_less(&left, &right), gates.is_equal(&left, &right)), (a < b, a == b), "{a} {b}");
        }
        for extreme in [Value::MIN, Value::MAX] {
            assert_eq!(value_of(gates.literal(extreme).into_iter()), extreme);
        }
    }
}
