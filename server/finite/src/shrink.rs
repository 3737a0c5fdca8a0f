//! Makes a model small: fewest elements, then fewest tuples.

use pyv_logic::Cancel;

use crate::{Lit, Unrolling};

impl Unrolling {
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
