//! Likely values for a number that a step or an initial condition leaves free.
//!
//! Random digits would seldom make two numbers meet, or get past a guard such as `x < p & p <= x + 1`. So a guess
//! is a small distance from zero, from a number that the state has, or from one that the model's text has.

use pyv_logic::Value;

use crate::words::{Direct, Gates, Word, digit_of, extended};
use crate::{Lanes, Layout, Space, Truth, work};

pub(crate) struct Guesser {
    width: usize,
    /// The first bit of each number in a state.
    stored: Vec<usize>,
    literals: Vec<Value>,
}

impl Guesser {
    pub fn new(space: &Space, layout: &Layout) -> Self {
        let width = space.width(&layout.sizes);
        let stored = space.number_tables().flat_map(|it| layout.bits(it).step_by(width)).collect();
        Self { width, stored, literals: space.numbers.iter().flat_map(|it| &it.literals).copied().collect() }
    }

    /// One for each lane of a block. `own` is the first bit of the number that it replaces, which it mostly stays near.
    pub fn guess(&self, bits: &[Lanes], own: Option<usize>, rng: &mut fastrand::Rng) -> Word<Lanes> {
        (work::PROGRAM_CHOICE * self.width).spend();
        let (other, literal) = (rng.choice(&self.stored).copied(), rng.choice(&self.literals).copied().unwrap_or(0));
        let mut coin = || Lanes::random(rng);
        let (is_own, is_other, is_literal) = (coin() | coin(), coin(), coin() & coin());
        let digit = |position: usize| {
            let near = |first: Option<usize>, lanes: Lanes, otherwise: Lanes| {
                first.map_or(otherwise, |first| lanes.select(bits[first + position], otherwise))
            };
            near(own, is_own, near(other, is_other, is_literal & Lanes::splat(digit_of(literal, position))))
        };
        let base: Word<Lanes> = (0..self.width).map(digit).collect();
        // From -4 to 3, and mostly 0 or 1.
        let is_negative = coin() & coin();
        let distance = [coin(), (coin() & coin()) ^ is_negative, is_negative];
        Direct::default().add(self.width, &base, |position| extended(&distance, position), false)
    }
}

/// The same for one initial state, where there are no other numbers yet.
pub(crate) fn first_guess(literals: &[Value], rng: &mut fastrand::Rng) -> Value {
    match rng.u8(..8) {
        0 => rng.i64(-3..0),
        1 => rng.choice(literals).map_or(0, |it| it.saturating_add(rng.i64(-1..=1))),
        2 | 3 => rng.i64(0..10),
        _ => rng.i64(0..4),
    }
}
