//! Makes a model small: fewest elements, then fewest tuples, and numbers near zero.

use pyv_logic::{Cancel, Ticks};

use crate::{Lit, Unrolling};

/// Showing that a number can be no smaller may be hard, and is never worth more than this.
const NUMBERS_PATIENCE: Ticks = Ticks::millions(100);
/// Numbers of this many digits are all small, and among those it matters more not to be negative.
const SMALL_DIGITS: usize = 3;

impl Unrolling {
    /// Its sorts, and then its numbers.
    pub fn shrink(&mut self, assumptions: &mut Vec<Lit>, cancel: &Cancel) {
        self.shrink_sorts(assumptions, cancel);
        self.shrink_numbers(assumptions, cancel);
    }

    /// Replaces the last model, which satisfies `assumptions`, by one in which no sort can shrink.
    /// Adds the assumptions that fix those sizes.
    pub fn shrink_sorts(&mut self, assumptions: &mut Vec<Lit>, cancel: &Cancel) {
        let sorts = self.sizes().len();
        loop {
            let sizes = self.sizes().to_vec();
            assumptions.extend((0..sorts).filter_map(|sort| Some(!self.has_more_than(sort, sizes[sort])?)));
            let smaller: Vec<Lit> = (0..sorts)
                .filter(|&sort| sizes[sort] > 1)
                .filter_map(|sort| Some(!self.has_more_than(sort, sizes[sort] - 1)?))
                .collect();
            if !self.improve(assumptions, smaller, cancel) {
                return assumptions.extend(self.has_sizes(&sizes));
            }
        }
    }

    /// Replaces the last model by one whose first state has a minimal set of tuples in the relations
    /// whose tables pass `counts`. `assumptions` must fix the sizes.
    pub fn shrink_tuples(&mut self, assumptions: &[Lit], counts: impl Fn(usize) -> bool, cancel: &Cancel) {
        loop {
            let bits = self.agrees(0, &self.state(0), &counts);
            let (present, absent): (Vec<Lit>, Vec<Lit>) = bits.into_iter().partition(|lit| lit.is_pos());
            let fewer = present.into_iter().map(|lit| !lit).collect();
            if !self.improve(&[assumptions, &absent].concat(), fewer, cancel) {
                return;
            }
        }
    }

    /// Replaces the last model, which satisfies `assumptions`, by one whose numbers are near zero, the highest
    /// digits first. Adds the assumptions that keep them so.
    pub fn shrink_numbers(&mut self, assumptions: &mut Vec<Lit>, cancel: &Cancel) {
        let (width, cancel) = (self.space.width(&self.layout.sizes), cancel.within(NUMBERS_PATIENCE));
        let Some(sign) = width.checked_sub(1) else {
            return;
        };
        let numbers = self.numbers(width);
        for digit in (SMALL_DIGITS..sign).rev().chain([sign]).chain((0..SMALL_DIGITS).rev()) {
            for &(state, first) in numbers.iter().take_while(|_| !cancel.is_stopped()) {
                // In a small number the high digits repeat the sign.
                let [own, negative] = [digit, sign].map(|it| self.states[state][first + it]);
                let [is_set, is_negative] = [digit, sign].map(|it| self.model.1[state][first + it]);
                let (wish, is_met) = match digit == sign {
                    true => (!negative, !is_negative),
                    false => (self.encoder.circuit.iff(own, negative), is_set == is_negative),
                };
                assumptions.push(self.encoder.lit(wish));
                if !is_met && self.solve(assumptions, &cancel) != Some(true) {
                    assumptions.pop();
                }
            }
        }
    }

    /// The state and the first bit of each number, but for those that are as in the state before.
    fn numbers(&self, width: usize) -> Vec<(usize, usize)> {
        let tables = (0..self.space.tables.len()).filter(|&it| self.space.tables[it].is_number);
        let firsts = tables.flat_map(|it| self.layout.bits(it).step_by(width));
        let all = (0..self.states.len()).flat_map(|state| firsts.clone().map(move |first| (state, first)));
        all.filter(|&(state, first)| state == 0 || self.states[state][first] != self.states[state - 1][first]).collect()
    }

    /// Looks for a model in which one of `gains` holds too.
    fn improve(&mut self, assumptions: &[Lit], gains: Vec<Lit>, cancel: &Cancel) -> bool {
        if gains.is_empty() {
            return false;
        }
        let gain = self.one_of(gains);
        let found = self.solve(&[assumptions, &[gain]].concat(), cancel);
        self.retire(gain);
        found == Some(true)
    }
}
