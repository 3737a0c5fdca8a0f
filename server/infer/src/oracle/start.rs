//! The initial states of the universes up to one bound, as an incremental SAT problem.

use std::sync::Arc;

use pyv_finite::{Space, Unrolling};
use pyv_logic::Cancel;

use super::question::{Initiation, Stopped};
use crate::lemma::Lemma;
use crate::tuning;

pub struct StartSolver {
    start: Unrolling,
    questions: usize,
}

impl StartSolver {
    pub fn new(space: &Arc<Space>, bound: &[usize]) -> Self {
        Self { start: Unrolling::from_initial(space, bound.to_vec()), questions: 0 }
    }

    pub fn is_cluttered(&self) -> bool {
        self.questions > tuning::QUESTIONS_PER_SOLVER
    }

    pub fn initiation(&mut self, lemma: &Lemma, cancel: &Cancel) -> Result<Initiation, Stopped> {
        self.questions += 1;
        let broken = self.start.deny(&lemma.formula, 0);
        let mut answer = Initiation::Holds;
        let patience = if lemma.has_sums { cancel.within(tuning::LARGE_UNIVERSE_PATIENCE) } else { cancel.clone() };
        let found = self.start.solve(&[broken], &patience);
        if found.is_none() && cancel.is_stopped() {
            return Err(Stopped);
        } else if found == Some(true) {
            self.start.shrink(&mut vec![broken], &patience);
            answer = Initiation::FailsIn(self.start.state(0));
        }
        self.start.retire(broken);
        Ok(answer)
    }
}
